//! Bessel functions of a real order on an interval.

use super::Cylinder::{self, I, J, K, Y};
use super::cylinder::hypergeometric;
use super::ode::Equation;
use super::{Pair, gamma, joined, reflected};
use crate::interval::{Endpoint, Round};
use crate::{Big, Interval};

/// The largest size of an order. The work is proportional to it.
pub const MAX_ORDER: u32 = 100_000;

/// `Y` rises up to its order, and up to this in any case (10.21.3). From there on, Schläfli's integrals (10.9.6,
/// 10.9.7) keep `|J|` and `|Y|` below the second figure. Proofs rest on both.
const RISING_TO: f64 = 0.89;
const LARGEST_WAVE: f64 = 2.1;

/// Past this, `I` and `K` are only bounded by their values here. A limit.
const FAR: f64 = 1e7;

/// Where the function is monotone, its ends are computed unless the interval is this much shorter than the scale on
/// which it changes. Tuned.
const THIN: f64 = 1e-4;

/// A Bessel function of a fixed order.
#[derive(Clone, Debug)]
pub struct Bessel {
    kind: Cylinder,
    is_negative: bool,
    /// The size of the order is their sum. The fraction is zero, or strictly between 0 and 1.
    whole: u32,
    fraction: Interval<Big>,
}

impl Pair for Bessel {
    fn at<E: Endpoint>(&self, x: &Interval<E>) -> [Interval<E>; 2] {
        self.kind.pair(&x.rounded(&self.fraction), self.whole, x)
    }

    fn loss(&self, x: f64, bits: u32) -> f64 {
        let rate = match self.kind {
            J | Y if self.kind.is_small(x, bits) => 1.5,
            K if self.kind.is_small(x, bits) => 3.0,
            _ => 0.0,
        };
        rate * x + f64::from(self.whole + 1).log2()
    }
}

impl Bessel {
    /// For an order that lies in this interval, which limits the accuracy. `None` if that holds an integer and other
    /// numbers, or is past [`MAX_ORDER`].
    pub fn new(kind: Cylinder, order: &Interval<Big>) -> Option<Self> {
        let (size, is_negative) = (order.abs(), order.negated().is_positive());
        let whole = size.lo.double(Round::Down).floor();
        let fraction = size.shifted(-whole);
        let is_clear = fraction.is_zero() || fraction.is_strictly_within(&size.span(0.0, 1.0));
        (is_clear && size.hi <= size.hi.exactly(MAX_ORDER.into())).then(|| Self {
            kind,
            is_negative: is_negative && kind != K,
            whole: whole as u32,
            fraction,
        })
    }

    /// Which of the four it is.
    pub fn kind(&self) -> Cylinder {
        self.kind
    }

    /// The whole part of the size of the order.
    pub fn degree(&self) -> u32 {
        self.whole
    }

    pub(super) fn is_entire(&self) -> bool {
        matches!(self.kind, J | I) && self.fraction.is_zero()
    }

    /// Whether it is defined and continuous at 0.
    pub fn is_finite_at_zero(&self) -> bool {
        self.is_entire() || matches!(self.kind, J | I) && !self.is_negative
    }

    /// `J` and `Y` have no positive zero below their order (10.21.3), and `I` and `K` have none at all.
    pub(super) fn zeros(&self) -> Vec<Interval> {
        let (origin, far) =
            (Interval::point(0.0), Interval::between(self.whole.into(), f64::INFINITY));
        match self.kind {
            _ if self.is_negative && !self.fraction.is_zero() => vec![origin.everything()],
            J | Y => vec![-far, origin, far],
            I => vec![origin],
            K => Vec::new(),
        }
    }

    /// The values of `√x J`, `√x Y`, `√x exp(-x) I` or `√x exp(x) K` for all `x ≥ least`, if that is at least twice
    /// the next order.
    ///
    /// `K` is Hankel's first term with its remainder (10.40.11). `I` follows by the Wronskian (10.28.2), in which the
    /// ratio of neighbouring orders lies between `1 - (ν + 1)/x` and 1 (Amos, Math. Comp. 28, 1974).
    pub fn far_factor(&self, least: f64) -> Option<Interval> {
        let (x, order) = (Interval::new(least, least)?, self.size(&Interval::point(0.0)));
        (least >= order.shifted(1.0).by(2.0).hi).then_some(())?;
        let (one, scale) = (x.constant(1.0), x.pi().by(0.5).root());
        let second_kind = |order: Interval| {
            let share = order.powi(2).shifted(-0.25).abs().over(&x);
            (one + (share * share.exp()).either_way()).clipped(0.0, f64::INFINITY) * scale
        };
        Some(match self.kind {
            J | Y => {
                (one - order.over(&x).powi(2)).root().root().times(&scale).inverse().either_way()
            }
            K => second_kind(order),
            I => {
                let ratio = (one - order.shifted(1.0).over(&x)).hull(&one);
                let own = (second_kind(order + one) + ratio * second_kind(order)).inverse();
                // A negative order adds less than K, by 10.27.2.
                own + (second_kind(order) * x.by(-2.0).exp())
                    .either_way()
                    .by(self.is_negative.into())
            }
        })
    }

    /// For `J` or `I` on a bounded interval near 0: the values of the function over `x^ν`, or over `x^|ν|`
    /// if the order `ν` is an integer.
    pub fn over_power<E: Endpoint>(&self, x: &Interval<E>) -> Option<Interval<E>> {
        (matches!(self.kind, J | I) && x.is_within(&x.span(-2.0, 2.0))).then_some(())?;
        let order = self.size(x).by(if self.is_negative && !self.is_entire() { -1.0 } else { 1.0 });
        let sum = hypergeometric(&order.shifted(1.0), &self.kind.series_argument(x), false);
        let factor =
            gamma::reciprocal(&order.shifted(1.0), 1)[0].times(&x.constant(0.5).powf(&order)?);
        Some(sum[0].times(&factor).by(if self.is_entire() { self.integer_sign() } else { 1.0 }))
    }

    fn size<E: Endpoint>(&self, like: &Interval<E>) -> Interval<E> {
        like.rounded(&self.fraction).shifted(self.whole.into())
    }

    /// The factor between an integer order and its size, by 10.4.1 and 10.27.1.
    fn integer_sign(&self) -> f64 {
        if self.is_negative && self.kind != I && self.whole % 2 == 1 { -1.0 } else { 1.0 }
    }

    pub(super) fn coefficients<E: Endpoint>(
        &self,
        x: &Interval<E>,
        length: usize,
    ) -> Option<Vec<Interval<E>>> {
        let scaled = |all: Vec<Interval<E>>, factor: &Interval<E>| -> Vec<_> {
            all.iter().map(|c| c.times(factor)).collect()
        };
        let mut all = if self.is_entire() {
            let side =
                |x: &Interval<E>| Some(self.on_positive(&x.part(1.0, f64::INFINITY)?, length));
            let left = side(&x.negated()).map(|all| reflected(all, self.whole % 2 == 1));
            joined(joined(left, side(x)), x.part(-1.0, 1.0).map(|x| self.around_zero(&x, length)))?
        } else {
            let x = x.intersection(&x.span(0.0, f64::INFINITY))?;
            (!x.is_zero() || self.is_finite_at_zero()).then_some(())?;
            self.on_positive(&x, length)
        };
        if self.is_negative && self.fraction.is_zero() {
            all = scaled(all, &x.constant(self.integer_sign()));
        } else if self.is_negative {
            // 10.4.7, 10.4.8 and 10.27.2.
            let (sine, cosine) = x.rounded(&self.fraction).sin_cos_pi();
            let [sine, cosine] =
                [sine, cosine].map(|c| c.by(if self.whole % 2 == 1 { -1.0 } else { 1.0 }));
            let (own, kind, factor) = match self.kind {
                J => (cosine, Y, sine.negated()),
                Y => (cosine, J, sine),
                _ => (x.constant(1.0), K, sine.by(2.0).over(&x.pi())),
            };
            let other =
                Self { kind, is_negative: false, ..self.clone() }.coefficients(x, length)?;
            all = scaled(all, &own)
                .iter()
                .zip(scaled(other, &factor))
                .map(|(a, b)| a.plus(&b))
                .collect();
        }
        Some(all)
    }

    /// An integer order on part of `[-1, 1]`, where each derivative is a combination of the neighbouring orders
    /// (10.6.1, 10.29.1).
    fn around_zero<E: Endpoint>(&self, x: &Interval<E>, length: usize) -> Vec<Interval<E>> {
        let (w, sign) = (self.kind.series_argument(x), if self.kind == J { -1.0 } else { 1.0 });
        let value = |order: i64| {
            let n = order.unsigned_abs() as u32;
            let next = x.constant(f64::from(n) + 1.0);
            let factor = gamma::reciprocal(&next, 1)[0].times(&x.by(0.5).powi(n));
            hypergeometric(&next, &w, false)[0].times(&factor).by(if order < 0 && n % 2 == 1 {
                sign
            } else {
                1.0
            })
        };
        let (n, reach) = (i64::from(self.whole), length as i64 - 1);
        let (mut row, mut all): (Vec<_>, _) =
            ((n - reach..=n + reach).map(value).collect(), Vec::new());
        for k in 1..=length {
            all.push(row[row.len() / 2].clone());
            let share = x.constant(2.0 * k as f64).inverse();
            row = row
                .windows(3)
                .map(|three| three[0].plus(&three[2].by(sign)).times(&share))
                .collect();
        }
        all
    }

    /// With the size of the order, on an interval without negative members.
    fn on_positive<E: Endpoint>(&self, x: &Interval<E>, length: usize) -> Vec<Interval<E>> {
        let (order, inverse) = (self.size(x), x.inverse());
        let mut equation = Equation { p: Vec::new(), r: Vec::new() };
        for k in 0..length.saturating_sub(2).max(1) as u32 {
            let sign = if k % 2 == 0 { 1.0 } else { -1.0 };
            equation.p.push(inverse.powi(k + 1).by(-sign));
            equation.r.push(inverse.powi(k + 2).times(&order.powi(2)).by(sign * f64::from(k + 1)));
        }
        equation.r[0] = equation.r[0].shifted(if self.kind.is_modified() { 1.0 } else { -1.0 });
        // 10.6.2 and 10.29.2.
        let with_slope = |[value, next]: [Interval<E>; 2], inverse: &Interval<E>| {
            let slope = order.times(inverse).times(&value).plus(&next.by(if self.kind == I {
                1.0
            } else {
                -1.0
            }));
            [value, slope]
        };
        let at = |x: &E| with_slope(self.accurately(x), &Interval::point(x.clone()).inverse());
        let reach = if self.monotone_part(x).as_ref() == Some(x) { THIN } else { 1.0 };
        let is_moderate =
            x.is_positive() && (!self.kind.is_modified() || x.hi <= x.hi.exactly(FAR));
        let near = is_moderate.then(|| equation.near_middle(x, reach, at)).flatten();
        equation.continued(near.unwrap_or_else(|| with_slope(self.range(x), &inverse)), length)
    }

    /// The members up to which the functions of this order and the next are monotone.
    fn monotone_part<E: Endpoint>(&self, x: &Interval<E>) -> Option<Interval<E>> {
        x.intersection(&x.span(0.0, self.turning_point()))
    }

    /// `J` rises up to its order (10.21.3), and `J_0` falls for longer. `I` always rises, and `K` falls.
    fn turning_point(&self) -> f64 {
        match self.kind {
            I | K => f64::INFINITY,
            J if !self.fraction.is_zero() => self.size(&Interval::point(0.0)).lo.max(0.0),
            _ => self.size(&Interval::point(0.0)).lo.max(RISING_TO),
        }
    }

    /// This order and the next on a wide interval.
    fn range<E: Endpoint>(&self, x: &Interval<E>) -> [Interval<E>; 2] {
        let ends = self.monotone_part(x).map(|x| {
            let [lo, hi] = x.ends().map(|end| self.at_end(end));
            lo.iter().zip(&hi).map(|(lo, hi)| lo.hull(hi)).collect()
        });
        let waves = x
            .part(self.turning_point(), f64::INFINITY)
            .filter(|_| !self.kind.is_modified())
            .map(|x| {
                let bound = |next: f64| {
                    // |J| is at most 1 (10.14.1), and J² + Y² at most 2/(π √(x² - ν²)).
                    let room = x.powi(2).minus(&self.size(&x).shifted(next).powi(2));
                    let envelope = room.root().times(&x.pi()).inverse().by(2.0).root().either_way();
                    match self.kind {
                        _ if room.is_positive() => envelope,
                        J => x.span(-1.0, 1.0),
                        _ if next == 0.0 => x.span(-LARGEST_WAVE, LARGEST_WAVE),
                        // The next order may still be rising.
                        _ => self.at_end(&x.lo)[1].hull(&x.span(-LARGEST_WAVE, LARGEST_WAVE)),
                    }
                };
                vec![bound(0.0), bound(1.0)]
            });
        let both = joined(ends, waves).and_then(|both| both.try_into().ok());
        both.unwrap_or_else(|| [x.everything(), x.everything()])
    }

    /// This order and the next at a number, or their limits at 0 or far out, for a hull with another end.
    fn at_end<E: Endpoint>(&self, end: &E) -> [Interval<E>; 2] {
        let x = Interval::point(end.exactly(0.0));
        let huge = x.span(f64::MAX, f64::INFINITY);
        match self.kind {
            I | K if *end > end.exactly(FAR) => {
                let limit = if self.kind == I { huge } else { x };
                self.accurately(&end.exactly(FAR)).map(|value| value.hull(&limit))
            }
            _ if *end > x.lo => self.accurately(end),
            J | I => [x.constant(f64::from(self.whole == 0 && self.fraction.is_zero())), x],
            Y => [huge.negated(), huge.negated()],
            K => [huge.clone(), huge],
        }
    }
}
