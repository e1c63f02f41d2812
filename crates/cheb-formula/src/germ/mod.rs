//! One equation in one variable next to a rational point `p`, where it may be undefined or have a
//! multiple zero.
//!
//! With `x = p ± t` and `0 < t ≤ w`, each step is written `t^v·g(t)`, with bounds on the Taylor
//! coefficients of `g` both at 0, where they are exact if they can be, and over `[0, w]`. If `g(0)` is
//! exactly zero, `g/t` is a divided difference, so its coefficients are those of `g` moved down by one.
//! That cancels the zeros of a numerator and a denominator. If the equation's `g` keeps its sign, there
//! is no root on that side.

mod both;

use std::cmp::Ordering;

use cheb_arith::exact::public_rational;
use cheb_arith::interval::Endpoint;
use cheb_arith::{Big, Interval};
use num_rational::{BigRational, Rational64};
use num_traits::{CheckedAdd, CheckedMul, One, Signed, ToPrimitive, Zero};

use crate::exact::{BITS, Exact};
use crate::gradient::slope;
use crate::special::SpecialFunction;
use crate::taylor::{Enclosed, tighten};
use crate::{Formulas, Function, Step, taylor};
use both::Both;

/// The coefficients that are carried. Each cancellation uses one up. Tuned.
const LENGTH: usize = 16;

/// `log t` is written `t^(-1/16)` times `t^(1/16)·log t`, which lies in `[-16/e, 0]` for `t ≤ 1`.
/// Proofs rest on the bound.
const LOGARITHM_ORDER: i64 = 16;
const LOGARITHM_BOUND: f64 = 6.0;

/// `exp u ≥ u^8/8!` for `u > 0`, which shows how fast it grows or decays. Proofs rest on it.
const GROWTH_ORDER: u32 = 8;
const GROWTH_FACTORIAL: u32 = 40_320;

/// Orders stay below this, so that their sums and differences cannot overflow. A limit.
const MAX_ORDER: i64 = 1 << 30;

/// `t^order` times a function with this jet. A jet of one entry only bounds that function, where it is
/// defined.
#[derive(Clone, Debug)]
struct Germ {
    order: Rational64,
    jet: Vec<Both>,
}

impl Germ {
    fn negated(&self) -> Self {
        Self { order: self.order, jet: taylor::negation(&self.jet) }
    }
}

/// The arithmetic of germs on `0 < t ≤ w`. `None` means that no bound is known.
struct Side {
    /// `[0, w]`.
    t: Interval<Big>,
}

impl Side {
    fn germ(&self, mut order: Rational64, mut jet: Vec<Both>) -> Germ {
        let at: Vec<_> = jet.iter().map(|c| c.at.enclosure()).collect();
        let mut over: Vec<_> = jet.iter().map(|c| c.over.clone()).collect();
        tighten(&mut over, &at, &self.t);
        jet.iter_mut().zip(over).for_each(|(c, over)| c.over = over);
        let zeros = jet.iter().take_while(|c| c.at.sign() == Some(Ordering::Equal)).count();
        let zeros = zeros.min(jet.len() - 1);
        order += zeros as i64;
        Germ { order, jet: jet.split_off(zeros) }
    }

    fn bounded(order: Rational64, over: Interval<Big>) -> Germ {
        Germ { order, jet: vec![Both::within(over)] }
    }

    fn enclose(&self, value: Rational64) -> Interval<Big> {
        self.t.number(Some(&BigRational::new((*value.numer()).into(), (*value.denom()).into())))
    }

    /// The range of `t^order`.
    fn scale(&self, order: Rational64) -> Interval<Big> {
        match order.is_zero() {
            true => self.t.constant(1.0),
            false => Enclosed::powf(&self.t, &self.enclose(order)),
        }
    }

    fn range(&self, a: &Germ) -> Interval<Big> {
        self.scale(a.order).times(&a.jet[0].over)
    }

    /// The jet of `a / t^order`, for an order that is at most its own.
    fn lowered(&self, a: &Germ, order: Rational64) -> Option<Vec<Both>> {
        let excess = a.order.checked_add(&-order)?;
        Some(match excess.is_integer().then(|| excess.to_u32()).flatten() {
            Some(0) => a.jet.clone(),
            Some(n) => {
                let t = Both { at: a.jet[0].at.ratio(0, 1), over: self.t.clone() };
                taylor::product(&taylor::power(&taylor::identity(t, a.jet.len()), n), &a.jet)
            }
            None => vec![Both::within(self.scale(excess).times(&a.jet[0].over))],
        })
    }

    /// The jet of `a` itself, if it stays bounded.
    fn plain(&self, a: &Germ) -> Option<Vec<Both>> {
        (!a.order.is_negative()).then(|| self.lowered(a, Rational64::zero()))?
    }

    fn sum(&self, a: &Germ, b: &Germ) -> Option<Germ> {
        if let Some((_, other)) = [(a, b), (b, a)].iter().find(|pair| pair.0.jet[0].over.is_zero())
        {
            return Some((*other).clone());
        }
        let order = a.order.min(b.order);
        Some(self.germ(order, taylor::sum(&self.lowered(a, order)?, &self.lowered(b, order)?)))
    }

    fn product(&self, a: &Germ, b: &Germ) -> Option<Germ> {
        Some(self.germ(moderate(a.order.checked_add(&b.order)?)?, taylor::product(&a.jet, &b.jet)))
    }

    fn power(&self, a: &Germ, exponent: Rational64) -> Option<Germ> {
        let like = &a.jet[0];
        let rational = BigRational::new((*exponent.numer()).into(), (*exponent.denom()).into());
        let order = moderate(a.order.checked_mul(&exponent)?)?;
        let constant = taylor::constant(like.number(Some(&rational)), a.jet.len());
        Some(match taylor::real_power(&a.jet, &constant) {
            Some(jet) => self.germ(order, jet),
            None if exponent.is_integer() => {
                let power = like.over.powi(exponent.abs().to_u32()?);
                Self::bounded(order, if exponent.is_negative() { power.recip()? } else { power })
            }
            None => Self::bounded(order, like.over.powf(&self.enclose(exponent))?),
        })
    }

    fn logarithm(&self, a: &Germ) -> Option<Germ> {
        self.t.is_within(&self.t.span(0.0, 1.0)).then_some(())?;
        let order = Rational64::new(1, LOGARITHM_ORDER);
        let of_power = self.t.span(-LOGARITHM_BOUND, 0.0).times(&self.enclose(a.order));
        Some(Self::bounded(-order, of_power.plus(&self.scale(order).times(&a.jet[0].over.ln()?))))
    }

    /// `exp`, `sinh` or `cosh` of an argument that grows without bound and keeps its sign.
    fn growth(&self, function: Function, a: &Germ) -> Option<Germ> {
        let is_negative = a.jet[0].sign().filter(|sign| sign.is_ne())?.is_lt();
        let order = moderate(a.order.checked_mul(&i64::from(GROWTH_ORDER).into())?)?;
        // For |u| ≥ 1, each of exp |u|, cosh u and |sinh u| is at least a quarter of exp |u|.
        self.range(a).intersection(&self.t.span(-1.0, 1.0)).is_none().then_some(())?;
        let least = a.jet[0].over.powi(GROWTH_ORDER).times(&self.t.ratio(1, 4 * GROWTH_FACTORIAL));
        let large = least.hull(&self.t.span(f64::MAX, f64::INFINITY));
        Some(match function {
            Function::Exp if is_negative => Self::bounded(-order, large.recip()?),
            Function::Sinh if is_negative => Self::bounded(order, large.negated()),
            _ => Self::bounded(order, large),
        })
    }

    fn function(&self, function: Function, a: &Germ) -> Option<Germ> {
        let zero = Rational64::zero();
        if let Some(jet) = self.plain(a).and_then(|jet| taylor::function(function, &jet))
            && (jet.len() > 1 || a.order.is_zero())
        {
            return Some(self.germ(zero, jet));
        }
        let range = self.range(a);
        let values = range.apply(function);
        let special = match function {
            Function::Sqrt => self.power(a, Rational64::new(1, 2)),
            Function::Abs => Some(match taylor::function(function, &a.jet) {
                Some(jet) => Germ { order: a.order, jet },
                None => Self::bounded(a.order, a.jet[0].over.abs()),
            }),
            // acosh a = 2 asinh √((a - 1)/2).
            Function::Acosh => {
                let number = |top: i32, bottom: i32| {
                    self.constant(&BigRational::new(top.into(), bottom.into()))
                };
                let half = self.product(&self.sum(a, &number(-1, 1))?, &number(1, 2))?;
                let root = self.power(&half, Rational64::new(1, 2))?;
                self.product(&self.function(Function::Asinh, &root)?, &number(2, 1))
            }
            Function::Cbrt => {
                let order = moderate(a.order / 3)?;
                Some(match taylor::function(function, &a.jet) {
                    Some(jet) => Germ { order, jet },
                    None => Self::bounded(order, a.jet[0].over.cbrt()),
                })
            }
            Function::Sign | Function::Floor | Function::Round => self.level(function, a, &values),
            Function::Log if !a.order.is_zero() => self.logarithm(a),
            Function::Exp | Function::Sinh | Function::Cosh if a.order.is_negative() => {
                self.growth(function, a)
            }
            // By the mean value theorem, f(a) = a·f'(s) for an s between 0 and a.
            Function::Sin
            | Function::Tan
            | Function::Sinh
            | Function::Tanh
            | Function::Asin
            | Function::Atan
            | Function::Asinh
            | Function::Atanh
                if a.order.is_positive() && values.is_bounded() =>
            {
                Some(Self::bounded(a.order, slope(function, &range, &values).times(&a.jet[0].over)))
            }
            _ => None,
        };
        special.or(Some(Self::bounded(zero, values)))
    }

    fn constant(&self, value: &BigRational) -> Germ {
        let value = Both { at: Exact::of(value), over: self.t.number(Some(value)) };
        Germ { order: Rational64::zero(), jet: taylor::constant(value, LENGTH) }
    }

    /// The sign of `a - b`, if it has one all over this side.
    fn compare(&self, a: &Germ, b: &Germ) -> Option<Ordering> {
        self.sum(a, &b.negated())?.jet[0].sign().filter(|sign| sign.is_ne())
    }

    /// A function with jumps, if `a` stays on one side of the only one among these values.
    fn level(&self, function: Function, a: &Germ, values: &Interval<Big>) -> Option<Germ> {
        let [lo, hi] = values.ends().map(Big::to_rational);
        let (lo, hi) = (lo?, hi?);
        let jump = match function {
            _ if lo == hi => return Some(self.constant(&lo)),
            Function::Sign => BigRational::zero(),
            _ if &hi - &lo > BigRational::one() => return None,
            Function::Floor => hi.clone(),
            _ => (&lo + &hi) / BigRational::from_integer(2.into()),
        };
        Some(self.constant(if self.compare(a, &self.constant(&jump))?.is_gt() { &hi } else { &lo }))
    }

    fn special(&self, special: &SpecialFunction, a: &Germ) -> Option<Germ> {
        let (function, range, zero) = (&special.function, self.range(a), Rational64::zero());
        // A zero of a high or a fractional order is taken out as a power.
        let by_power = || {
            let bessel = function.bessel().filter(|_| a.order.is_positive())?;
            let exact = special.rational_order.as_ref()?;
            let order =
                Rational64::new(exact.numer().to_i32()?.into(), exact.denom().to_i32()?.into());
            let order = if function.is_entire() { order.abs() } else { order };
            (!function.is_entire() || bessel.degree() as usize >= LENGTH / 2).then_some(())?;
            self.product(&self.power(a, order)?, &Self::bounded(zero, bessel.over_power(&range)?))
        };
        by_power()
            .or_else(|| Some(self.germ(zero, taylor::special(function, &self.plain(a)?)?)))
            .or_else(|| Some(Self::bounded(zero, function.coefficients(&range, 1)?.remove(0))))
    }

    /// Whether the step is undefined all over this side.
    fn is_undefined(&self, step: &Step, germs: &[Option<Germ>], varies: &[bool]) -> Option<bool> {
        let is_negative = |a: &Germ| a.jet[0].sign().is_some_and(Ordering::is_lt);
        let one = || self.constant(&BigRational::one());
        Some(match *step {
            Step::Apply(Function::Log | Function::Sqrt, a) => is_negative(germs[a].as_ref()?),
            Step::RealPower(a, b) => {
                let exponent = self.range(germs[b].as_ref().filter(|_| !varies[b])?).doubles();
                exponent.lo().ceil() > exponent.hi() && is_negative(germs[a].as_ref()?)
            }
            Step::Special(ref special, a) => {
                !special.function.is_entire() && is_negative(germs[a].as_ref()?)
            }
            Step::Apply(Function::Acosh, a) => self.compare(germs[a].as_ref()?, &one())?.is_lt(),
            Step::Apply(Function::Asin | Function::Acos | Function::Atanh, a) => {
                self.compare(&self.power(germs[a].as_ref()?, 2.into())?, &one())?.is_gt()
            }
            _ => false,
        })
    }

    fn step(
        &self,
        step: &Step,
        x: &Germ,
        germs: &[Option<Germ>],
        varies: &[bool],
        chebyshevs: &mut taylor::Chebyshevs<Both>,
    ) -> Option<Germ> {
        let (of, zero) = (|a: usize| germs[a].as_ref(), Rational64::zero());
        let constant =
            |value| Germ { order: zero, jet: taylor::constant(x.jet[0].number(value), LENGTH) };
        match *step {
            Step::Variable(_) => Some(x.clone()),
            Step::Number(ref number) => Some(constant(Some(&**number))),
            Step::Pi => Some(constant(None)),
            Step::Add(a, b) => self.sum(of(a)?, of(b)?),
            Step::Subtract(a, b) => self.sum(of(a)?, &of(b)?.negated()),
            Step::Multiply(a, b) => self.product(of(a)?, of(b)?),
            Step::Negate(a) => Some(of(a)?.negated()),
            Step::Reciprocal(a) => self.power(of(a)?, (-1).into()),
            Step::Power(_, 0) => Some(constant(Some(&BigRational::from_integer(1.into())))),
            Step::Power(a, n) => self.power(of(a)?, i64::from(n).into()),
            Step::RealPower(a, b) => match (&of(b)?.jet[0].at, of(b)?.order.is_zero()) {
                (Exact::Rational(exponent), true) if !varies[b] => {
                    let exponent = public_rational(exponent);
                    let parts = (exponent.numer().to_i32()?, exponent.denom().to_i32()?);
                    self.power(of(a)?, Rational64::new(parts.0.into(), parts.1.into()))
                }
                _ => {
                    // A negative base has powers at integer exponents, which this would miss.
                    of(a)?.jet[0].sign().filter(|sign| sign.is_gt())?;
                    let logarithm = self.function(Function::Log, of(a)?)?;
                    self.function(Function::Exp, &self.product(of(b)?, &logarithm)?)
                }
            },
            Step::Chebyshev(a, k) => {
                Some(self.germ(zero, chebyshevs.of(a, &self.plain(of(a)?)?, k)[0].clone()))
            }
            Step::SecondKind(a, k) => {
                Some(self.germ(zero, chebyshevs.of(a, &self.plain(of(a)?)?, k + 1)[1].clone()))
            }
            Step::Apply(function, a) => self.function(function, of(a)?),
            Step::Special(ref special, a) => self.special(special, of(a)?),
            Step::Min(a, b) => Some(match self.compare(of(a)?, of(b)?) {
                Some(order) => of(if order.is_lt() { a } else { b })?.clone(),
                None => Self::bounded(zero, self.range(of(a)?).least(&self.range(of(b)?))),
            }),
        }
    }
}

fn moderate(order: Rational64) -> Option<Rational64> {
    (order.numer().abs() < MAX_ORDER && *order.denom() < MAX_ORDER).then_some(order)
}

impl Formulas {
    /// If the one equation is proved to have no root between `point`, left out, and `point + reach`:
    /// the power of the distance that it behaves like there, or 0 if it is undefined there.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn order_beside(&self, point: &BigRational, reach: &Big) -> Option<Rational64> {
        let zero = Big::zero(BITS);
        let side = Side { t: Interval::between(zero.clone(), reach.absolute()) };
        let centre = Interval::point(zero.clone()).number(Some(point));
        let offsets = if *reach < zero { side.t.negated() } else { side.t.clone() };
        let mut jet =
            taylor::identity(Both { at: Exact::of(point), over: centre.plus(&offsets) }, LENGTH);
        if *reach < zero {
            jet[1] = jet[1].negated();
        }
        let (x, varies) = (side.germ(Rational64::zero(), jet), self.varying());
        let mut germs = Vec::with_capacity(self.steps.len());
        let mut chebyshevs = taylor::Chebyshevs::new();
        for step in &self.steps {
            if side.is_undefined(step, &germs, &varies) == Some(true) {
                return Some(Rational64::zero());
            }
            germs.push(side.step(step, &x, &germs, &varies, &mut chebyshevs));
        }
        let germ = germs.swap_remove(self.outputs[0])?;
        germ.jet[0].sign().filter(|sign| sign.is_ne()).map(|_| germ.order)
    }
}
