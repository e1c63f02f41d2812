//! The inverses of single steps: which arguments can give a value.

use std::f64::consts::PI;

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::special::Special;

use crate::taylor::Enclosed;
use crate::{Function, Step};

/// A bound has moved if less than this share of its width is left. Smaller gains are kept, and not passed on. Tuned.
const MOVED: f64 = 0.95;

/// A periodic function is inverted only up to this size, where doubles count its periods. Proofs rest on it.
const MAX_ANGLE: f64 = 1e12;

/// What remains to be done about one step.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    /// Its bound is narrower than its arguments make it.
    pub is_tight: bool,
    /// Its bound has moved since the steps that read it were evaluated.
    pub has_moved: bool,
}

pub(crate) fn has_moved<E: Endpoint>(now: &Interval<E>, before: &Interval<E>) -> bool {
    match before.width() {
        f64::INFINITY => now != before,
        width => now.width() < MOVED * width,
    }
}

/// The bounds on all steps, on their way back from the equations.
pub(crate) struct Narrowing<'a, E> {
    pub values: &'a mut [Interval<E>],
    pub marks: &'a mut [Mark],
    pub is_varying: &'a [bool],
}

impl<E: Endpoint> Narrowing<'_, E> {
    /// `None` means that nothing is left. Constants are evaluated only once, so they stay as they are.
    #[inline]
    pub(crate) fn restrict(&mut self, step: usize, bound: &Interval<E>) -> Option<()> {
        let narrower = self.values[step].intersection(bound)?;
        if self.is_varying[step] && narrower != self.values[step] {
            self.marks[step].is_tight = true;
            self.marks[step].has_moved |= has_moved(&narrower, &self.values[step]);
            self.values[step] = narrower;
        }
        Some(())
    }

    /// Narrows the arguments of one step to those that can give its value. A step with no inverse at hand leaves
    /// them as they are, which is always sound.
    #[inline]
    pub(crate) fn arguments(&mut self, step: &Step, value: &Interval<E>) -> Option<()> {
        match *step {
            Step::Add(a, b) => {
                self.restrict(a, &sum(value, &self.values[b].negated()))?;
                self.restrict(b, &sum(value, &self.values[a].negated()))
            }
            Step::Subtract(a, b) => {
                self.restrict(a, &sum(value, &self.values[b]))?;
                self.restrict(b, &sum(&self.values[a], &value.negated()))
            }
            Step::Multiply(a, b) => {
                for (own, other) in
                    [(a, b), (b, a)].into_iter().filter(|pair| self.is_varying[pair.0])
                {
                    self.restrict(own, &factor(value, &self.values[other], &self.values[own])?)?;
                }
                Some(())
            }
            Step::Negate(a) => self.restrict(a, &value.negated()),
            Step::Reciprocal(a) => self.restrict(a, &value.recip()?),
            Step::Power(a, 1..) | Step::RealPower(a, _) if value.is_zero() => {
                self.restrict(a, value)
            }
            Step::Power(a, n @ 1..) => self.restrict(a, &root(value, n, &self.values[a])?),
            Step::RealPower(a, b) => self.real_power(a, b, value),
            Step::Min(a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(own, other)| match self
                .values[other]
                .intersection(value)
            {
                Some(_) => self.restrict(own, &value.hull(&value.span(f64::MAX, f64::INFINITY))),
                None => self.restrict(own, value),
            }),
            Step::Apply(function, a) => {
                self.restrict(a, &preimage(function, value, &self.values[a])?)
            }
            Step::Special(ref special, a) => match &special.function {
                // These limits are never reached.
                Special::Erf => (value.abs().lower() < value.constant(1.0).lower()).then_some(()),
                function if value.is_zero() => {
                    let zeros =
                        function.zeros().into_iter().map(|part| value.span(part.lo(), part.hi()));
                    self.restrict(a, &within_any(&self.values[a], zeros)?)
                }
                function if !function.is_entire() => {
                    self.restrict(a, &value.span(0.0, f64::INFINITY))
                }
                _ => Some(()),
            },
            _ => Some(()),
        }
    }

    fn real_power(&mut self, base: usize, exponent: usize, value: &Interval<E>) -> Option<()> {
        let (x, y) = (self.values[base].clone(), self.values[exponent].clone());
        // Only an integer exponent allows a negative base.
        if !x.is_positive() && y.intersection(&y.integers(Round::Up)).is_some() {
            return Some(());
        }
        if !y.contains(0.0) {
            self.restrict(base, &value.powf(&y.recip()?)?)?;
        }
        match x.is_positive() {
            true => self.restrict(exponent, &factor(&value.ln()?, &x.ln()?, &y)?),
            false => Some(()),
        }
    }
}

/// A sum in which adding zero costs no rounding, so that `tanh x - 1 = 0` asks for exactly 1.
#[inline]
fn sum<E: Endpoint>(a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
    match (a.is_zero(), b.is_zero()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.plus(b),
    }
}

/// The hull of the members of `x` that lie in any of the parts.
fn within_any<E: Endpoint>(
    x: &Interval<E>,
    parts: impl IntoIterator<Item = Interval<E>>,
) -> Option<Interval<E>> {
    parts.into_iter().filter_map(|part| x.intersection(&part)).reduce(|a, b| a.hull(&b))
}

/// The members of `x` that give `product` with some member of `other`.
#[inline]
fn factor<E: Endpoint>(
    product: &Interval<E>,
    other: &Interval<E>,
    x: &Interval<E>,
) -> Option<Interval<E>> {
    if !other.contains(0.0) {
        return Some(product.times(&other.recip()?));
    }
    if product.contains(0.0) {
        return Some(x.clone());
    }
    let sides = other.ends().map(|end| {
        Interval::point(end.exactly(0.0)).hull(&Interval::between(end.clone(), end.clone()))
    });
    within_any(x, sides.iter().filter_map(|side| Some(product.times(&side.recip()?))))
}

/// The members of `x` whose absolute value is in `size`.
fn with_either_sign<E: Endpoint>(size: &Interval<E>, x: &Interval<E>) -> Option<Interval<E>> {
    within_any(x, [size.clone(), size.negated()])
}

/// The members of `x` whose `n`-th power is in `y`.
fn root<E: Endpoint>(y: &Interval<E>, n: u32, x: &Interval<E>) -> Option<Interval<E>> {
    let size = |y: &Interval<E>| if n == 2 { y.sqrt() } else { y.powf(&y.ratio(1, n)) };
    match n {
        1 => Some(y.clone()),
        3 => Some(y.cbrt()),
        _ if n.is_multiple_of(2) => with_either_sign(&size(y)?, x),
        _ => {
            within_any(x, size(y).into_iter().chain(size(&y.negated()).map(|size| size.negated())))
        }
    }
}

/// The hull of the members of `x` that are in `parts` up to a multiple of `halves·π`. The parts lie within one
/// period of 0, so the five nearest copies reach more than a period past each end.
fn periodic<E: Endpoint>(
    x: &Interval<E>,
    parts: &[Interval<E>],
    halves: f64,
) -> Option<Interval<E>> {
    let (pi, mut ends) = (x.number(None), x.ends().map(E::clone));
    for (side, end) in ends.iter_mut().enumerate() {
        let place = end.double(Round::Near);
        if place.abs() < MAX_ANGLE {
            let nearest = (place / (halves * PI)).round();
            let shifts =
                (-2..=2).map(|k| pi.scaled(&end.exactly(halves * (nearest + f64::from(k)))));
            let copies = shifts.flat_map(|shift| parts.iter().map(move |part| part.plus(&shift)));
            *end = within_any(x, copies)?.ends()[side].clone();
        }
    }
    let [lo, hi] = ends;
    (lo <= hi).then(|| Interval::between(lo, hi))
}

/// A superset of the members of `x` at which the function has a value in `y`.
fn preimage<E: Endpoint>(
    function: Function,
    y: &Interval<E>,
    x: &Interval<E>,
) -> Option<Interval<E>> {
    let quarter_turn = || y.number(None).scaled(&y.lower().exactly(0.5));
    let integers = || {
        let [lo, hi] = [y.lower().integer(Round::Up), y.upper().integer(Round::Down)];
        (lo <= hi).then(|| Interval::between(lo, hi))
    };
    match function {
        Function::Sinh | Function::Tanh | Function::Atan | Function::Asinh | Function::Atanh
            if y.is_zero() =>
        {
            Some(y.clone())
        }
        Function::Exp => y.ln(),
        Function::Log => Some(y.exp()),
        Function::Sqrt => Some(y.powi(2)),
        Function::Cbrt => Some(y.powi(3)),
        Function::Abs => with_either_sign(y, x),
        Function::Asin => Some(y.sin()),
        Function::Acos => Some(y.cos()),
        Function::Sinh => Some(y.asinh()),
        Function::Cosh => with_either_sign(&y.acosh()?, x),
        Function::Tanh => y.atanh(),
        Function::Asinh => Some(y.sinh()),
        Function::Acosh => Some(y.cosh()),
        Function::Atanh => Some(y.tanh()),
        Function::Atan => {
            let inside = quarter_turn().lower().clone();
            let end = |side: usize, limit: f64| match y.ends()[side].absolute() < inside {
                true => Interval::point(y.ends()[side].clone()).tan().ends()[side].clone(),
                false => inside.exactly(limit),
            };
            Some(Interval::between(end(0, f64::NEG_INFINITY), end(1, f64::INFINITY)))
        }
        Function::Cos => periodic(x, &[y.acos()?, y.acos()?.negated()], 2.0),
        Function::Sin => {
            let angle = y.asin()?;
            periodic(x, &[y.number(None).minus(&angle), angle], 2.0)
        }
        Function::Tan => periodic(x, &[y.atan()], 1.0),
        Function::Floor => Some(integers()?.plus(&y.span(0.0, 1.0))),
        Function::Round => Some(integers()?.plus(&y.span(-0.5, 0.5))),
        Function::Sign => Some(integers()?.times(&y.span(0.0, f64::INFINITY))),
    }
}
