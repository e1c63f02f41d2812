//! Formulas far out, where one coordinate is `±t` for some `t ≥ R` and no other is larger.
//!
//! Each step is written `exp(a·t) · t^b · g`. At each point there are numbers `a`, `b` and `g` in three intervals
//! for which that holds. A sum takes the growth of its larger term, so that `∞ - ∞` is avoided unless the terms
//! cancel. An equation whose `g` keeps its sign has no zero. Proofs rest on every constant in this file.

use cheb_arith::Interval;
use cheb_arith::special::{Cylinder, Special};

use crate::evaluator::{Domain, Evaluator};
use crate::taylor::{Chebyshevs, Enclosed};
use crate::{Function, Step};

/// From the first figure on, `1/Γ(u)`, `erfc u`, `Ai u` and `-Ai' u` are positive and below the second figure times
/// `exp(-u)`.
const DECAYING_FROM: f64 = 2.0;
const DECAY_FACTOR: f64 = 11.0;

#[derive(Clone, Copy)]
struct Growth {
    a: Interval,
    b: Interval,
    g: Interval,
}

/// The sum, which is one number if it is exact. Then equal growths are seen to be equal.
fn plus(x: Interval, y: Interval) -> Interval {
    let sum = x.lo() + y.lo();
    let is_exact =
        x.width() == 0.0 && y.width() == 0.0 && sum - x.lo() == y.lo() && sum - y.lo() == x.lo();
    match () {
        () if x.is_zero() => y,
        () if y.is_zero() => x,
        () if is_exact => Interval::point(sum),
        () => x + y,
    }
}

/// The product, likewise.
fn times(x: Interval, y: Interval) -> Interval {
    let product = x.lo() * y.lo();
    let is_exact = x.width() == 0.0 && y.width() == 0.0 && x.lo().mul_add(y.lo(), -product) == 0.0;
    if is_exact && (1e-100..1e100).contains(&product.abs()) {
        Interval::point(product)
    } else {
        x * y
    }
}

impl Growth {
    fn plain(g: Interval) -> Self {
        Self { a: g.constant(0.0), b: g.constant(0.0), g }
    }

    fn scaled(self, factor: Interval) -> Self {
        Self { g: times(self.g, factor), ..self }
    }

    fn times(self, other: Self) -> Self {
        Self { a: plus(self.a, other.a), b: plus(self.b, other.b), g: times(self.g, other.g) }
    }

    /// The `p`-th power, given that of `g`.
    fn power(self, p: Interval, g: Interval) -> Self {
        Self { a: times(self.a, p), b: times(self.b, p), g }
    }
}

/// The arithmetic of growths for `t` from this number on, which is above `e`.
#[derive(Clone, Copy)]
struct Far(Interval);

impl Far {
    /// An upper bound on `exp(a·t) · t^b`.
    fn largest(self, a: f64, b: f64) -> Option<f64> {
        let (a, b) = (Interval::new(a, a)?, Interval::new(b, b)?);
        let logarithm = match (a * self.0 + b).hi() {
            _ if a.is_zero() && b.is_zero() => return Some(1.0),
            _ if a.is_positive() => return None,
            ..=0.0 => a * self.0 + b * self.0.ln()?,
            // It peaks at t = -b/a.
            _ => b * ((b * (-a).recip()?).ln()? - b.constant(1.0)),
        };
        Some(logarithm.exp().hi())
    }

    fn range(self, f: Growth) -> Interval {
        let most = self.largest(f.a.hi(), f.b.hi()).unwrap_or(f64::INFINITY);
        let least = self.largest(-f.a.lo(), -f.b.lo()).and_then(|inverse| match inverse {
            1.0 => Some(1.0),
            _ => Some(Interval::new(inverse, inverse)?.recip()?.lo().max(0.0)),
        });
        times(f.g, Interval::between(least.unwrap_or(0.0), most))
    }

    fn sum(self, f: Growth, h: Growth) -> Option<Growth> {
        let led_by = |f: Growth, h: Growth| {
            let share = self.range(Growth { a: plus(h.a, -f.a), b: plus(h.b, -f.b), g: h.g });
            Growth { g: plus(f.g, share), ..f }
        };
        let both = [led_by(f, h), led_by(h, f)].into_iter();
        both.min_by_key(|sum| (!sum.g.is_bounded(), sum.g.contains(0.0)))
    }

    /// `exp u`, for an unbounded `u`.
    fn exponential(self, u: Growth) -> Growth {
        let rate = self.range(Growth { b: plus(u.b, u.b.constant(-1.0)), ..u });
        Growth { a: rate, ..Growth::plain(rate.constant(1.0)) }
    }

    /// `a·t + b·ln t + ln g`, where `ln R ≤ ln t ≤ t^(1/ln R) · ln R`.
    fn logarithm(self, u: Growth) -> Option<Growth> {
        let (log, zero) = (self.0.ln()?, u.a.constant(0.0));
        let slow = Growth { a: zero, b: log.recip()?.hull(&zero), g: u.b * log };
        let fast = Growth { a: zero, b: zero.constant(1.0), g: u.a };
        [slow, fast]
            .into_iter()
            .filter(|term| !term.g.is_zero())
            .try_fold(Growth::plain(u.g.ln()?), |sum, term| self.sum(term, sum))
    }

    /// The function of `u`, whose values are `x`.
    fn function(self, function: Function, u: Growth, x: Interval) -> Option<Growth> {
        let size = Growth { g: u.g.abs(), ..u };
        match function {
            Function::Abs => Some(size),
            Function::Sqrt => Some(u.power(x.constant(0.5), u.g.sqrt()?)),
            Function::Cbrt => Some(u.power(x.ratio(1, 3), u.g.cbrt())),
            Function::Log if !x.is_bounded() || x.contains(0.0) => self.logarithm(u),
            _ if !x.is_bounded() => match function {
                Function::Exp => Some(self.exponential(u)),
                Function::Cosh | Function::Sinh => {
                    let rest = (-x.abs() - x.abs()).exp();
                    let sign = if function == Function::Cosh {
                        x.constant(1.0)
                    } else {
                        x.apply(Function::Sign)
                    };
                    let twice =
                        if function == Function::Cosh { sign + rest } else { sign - sign * rest };
                    Some(self.exponential(size).scaled(twice.scaled(&0.5)))
                }
                Function::Floor | Function::Round => self.sum(u, Growth::plain(x.span(-1.0, 0.5))),
                _ => None,
            },
            // By the mean value theorem, f(u) = u·f'(s) for an s between 0 and u.
            Function::Sin
            | Function::Tan
            | Function::Sinh
            | Function::Tanh
            | Function::Atan
            | Function::Asinh
                if x.contains(0.0) && x.magnitude() < 1.0 =>
            {
                Some(u.scaled(crate::gradient::slope(function, &x, &x.apply(function))))
            }
            _ => None,
        }
    }

    fn step(self, step: &Step, growths: &[Growth], values: &[Interval]) -> Option<Growth> {
        let one = Interval::point(1.0);
        let power = |f: Growth, n: u32| {
            f.power(Interval::point(n.into()), if f.g == one { one } else { f.g.powi(n) })
        };
        match *step {
            Step::Add(a, b) => self.sum(growths[a], growths[b]),
            Step::Subtract(a, b) => self.sum(growths[a], Growth { g: -growths[b].g, ..growths[b] }),
            Step::Multiply(a, b) => Some(growths[a].times(growths[b])),
            Step::Negate(a) => Some(Growth { g: -growths[a].g, ..growths[a] }),
            Step::Reciprocal(a) => Some(growths[a].power(-one, growths[a].g.recip()?)),
            Step::Power(a, n) => Some(power(growths[a], n)),
            Step::RealPower(a, b) if growths[a].g.is_positive() => match values[b].is_bounded() {
                true => Some(growths[a].power(values[b], growths[a].g.powf(&values[b])?)),
                false => {
                    let logarithm = self.function(Function::Log, growths[a], values[a]);
                    Some(
                        self.exponential(
                            logarithm
                                .or_else(|| Some(Growth::plain(values[a].ln()?)))?
                                .times(growths[b]),
                        ),
                    )
                }
            },
            // All k roots lie in [-1, 1], in pairs ±r.
            Step::Chebyshev(a, k @ 1..) | Step::SecondKind(a, k @ 1..)
                if values[a].abs().lo() > 1.0 =>
            {
                let share = (one - values[a].recip()?.powi(2)).hull(&one).powi(k / 2);
                let half = if matches!(step, Step::Chebyshev(..)) { 0.5 } else { 1.0 };
                Some(power(growths[a].scaled(one.constant(2.0)), k).scaled(share.scaled(&half)))
            }
            Step::Apply(function, a) => self.function(function, growths[a], values[a]),
            Step::Special(ref special, a) if let Some(bessel) = special.function.bessel() => {
                let (u, factor) = (growths[a], bessel.far_factor(values[a].lo())?);
                let waning = u.power(one.constant(-0.5), u.g.sqrt()?.recip()?).scaled(factor);
                (!values[a].is_bounded()).then(|| match bessel.kind() {
                    Cylinder::I => waning.times(self.exponential(u)),
                    Cylinder::K => waning.times(self.exponential(u.scaled(-one))),
                    Cylinder::J | Cylinder::Y => waning,
                })
            }
            Step::Special(ref special, a) if values[a].lo() >= DECAYING_FROM => {
                let factor = match special.function {
                    Special::Airy { is_second: false, is_slope: true } => -DECAY_FACTOR,
                    Special::Airy { is_second: false, .. }
                    | Special::Erfc
                    | Special::ReciprocalGamma => DECAY_FACTOR,
                    _ => return None,
                };
                let exponent = growths[a].scaled(one.span(f64::NEG_INFINITY, -1.0));
                (!values[a].is_bounded())
                    .then(|| self.exponential(exponent).scaled(one.constant(factor)))
            }
            _ => None,
        }
    }
}

impl Evaluator<'_, f64> {
    /// Whether it is proved that no zero in the box `x` has, for some `t ≥ reach ≥ 3`, each coordinate that has a
    /// ratio equal to `t` times a member of that.
    pub fn is_empty_far_out(
        &mut self,
        x: &[Interval],
        reach: f64,
        ratios: &[Option<Interval>],
    ) -> bool {
        let (far, formulas) = (Far(Interval::point(reach)), self.formulas);
        let mut growths: Vec<_> = self.values.iter().map(|&value| Growth::plain(value)).collect();
        self.chebyshevs = Chebyshevs::new();
        for place in 0..self.varying.len() {
            let index = self.varying[place];
            if self.step(index, x) == Domain::Empty {
                return true;
            }
            let growth = match formulas.steps[index] {
                Step::Variable(j) => {
                    ratios[j].map(|g| Growth { b: g.constant(1.0), ..Growth::plain(g) })
                }
                ref step => far.step(step, &growths, &self.values),
            };
            let range = growth.map_or(self.values[index], |growth| far.range(growth));
            let Some(range) = range.intersection(&self.values[index]) else { return true };
            // A growth that tells neither the sign nor a bound is worth less than a range that tells the sign.
            let is_better = |growth: &Growth| {
                !growth.g.contains(0.0)
                    || range.contains(0.0)
                    || growth.g.is_bounded() && !range.is_bounded()
            };
            (self.values[index], growths[index]) =
                (range, growth.filter(is_better).unwrap_or(Growth::plain(range)));
        }
        formulas
            .outputs
            .iter()
            .any(|&output| !growths[output].g.contains(0.0) || !self.values[output].contains(0.0))
    }
}
