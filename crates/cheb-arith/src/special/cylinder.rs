//! Bessel functions of two neighbouring orders `ν ≥ 0` and `ν + 1`, at a positive point.
//!
//! Small arguments take power series. Large ones take Hankel's expansion at the lowest orders, and then
//! whichever recurrence is stable.

use std::f64::consts::LN_2;

use super::gamma;
use crate::Interval;
use crate::interval::{Endpoint, Round};

/// The four kinds of Bessel function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cylinder {
    /// Of the first kind.
    J,
    /// Of the second kind.
    Y,
    /// Modified, of the first kind.
    I,
    /// Modified, of the second kind.
    K,
}

use Cylinder::{I, J, K, Y};

/// Hankel's expansion is used only from here on, where its remainder for orders up to 2 is less than the second
/// figure times the first term that is left out (10.17.14, 10.40.11). Proofs rest on both.
const LEAST_FOR_HANKEL: f64 = 9.0;
const HANKEL_REMAINDER: f64 = 4.0;

/// It gives all bits once the argument is this share of them. In doubles, `J` and `Y` change over where the
/// series has lost as much as it lacks. Tuned.
const HANKEL_SHARE: f64 = 0.36;
const OSCILLATING_IN_DOUBLES: f64 = 13.0;

impl Cylinder {
    pub(super) fn is_modified(self) -> bool {
        matches!(self, I | K)
    }

    /// Whether the power series is used.
    pub(super) fn is_small(self, x: f64, bits: u32) -> bool {
        x < match self {
            _ if bits > 53 => LEAST_FOR_HANKEL + HANKEL_SHARE * f64::from(bits),
            K => LEAST_FOR_HANKEL,
            _ => OSCILLATING_IN_DOUBLES,
        }
    }

    /// The functions of orders `μ + n` and `μ + n + 1`, for `0 ≤ μ < 1` and a thin, positive `x`. Unless `μ` is
    /// zero, it must not hold zero.
    pub(super) fn pair<E: Endpoint>(
        self,
        mu: &Interval<E>,
        n: u32,
        x: &Interval<E>,
    ) -> [Interval<E>; 2] {
        let is_small = self.is_small(x.lo.double(Round::Down), x.lo.precision());
        let orders = |first: u32| [0, 1].map(|k| mu.shifted((first + k).into()));
        let lowest = match self {
            J | I if is_small => return orders(n).map(|order| self.series(&order, x)),
            I => {
                // The Wronskian, 10.28.2.
                let ([first, second], ratio) =
                    (K.pair(mu, n, x), self.ratios(mu, n, n, x).remove(0));
                let value = second.plus(&ratio.times(&first)).times(x).inverse();
                return [value.clone(), value.times(&ratio)];
            }
            _ if !is_small => orders(0).map(|order| self.hankel(&order, x)),
            _ if mu.is_zero() => [0, 1].map(|order| self.logarithmic(order, x)),
            _ => orders(0).map(|order| self.by_reflection(&order, x)),
        };
        self.raised(lowest, mu, n, x)
    }

    fn first_kind(self) -> Self {
        if self.is_modified() { I } else { J }
    }

    /// `∓x²/4`.
    pub(super) fn series_argument<E: Endpoint>(self, x: &Interval<E>) -> Interval<E> {
        x.powi(2).by(if self.is_modified() { 0.25 } else { -0.25 })
    }

    /// `J` or `I` of any order that is no negative integer, by 10.2.2 and 10.25.2.
    fn series<E: Endpoint>(self, order: &Interval<E>, x: &Interval<E>) -> Interval<E> {
        let (next, power) = (order.shifted(1.0), x.by(0.5).logarithm().times(order));
        let factor = match next.is_positive() {
            true => power.minus(&gamma::logarithm(&next, 1)[0]).exp(),
            false => power.exp().times(&gamma::reciprocal(&next, 1)[0]),
        };
        hypergeometric(&next, &self.series_argument(x), false)[0].times(&factor)
    }

    /// `Y` or `K` of an order that is no integer, by 10.2.3 and 10.27.4.
    fn by_reflection<E: Endpoint>(self, order: &Interval<E>, x: &Interval<E>) -> Interval<E> {
        let [own, opposite] =
            [order, &order.negated()].map(|order| self.first_kind().series(order, x));
        let (sine, cosine) = order.sin_cos_pi();
        match self {
            Y => own.times(&cosine).minus(&opposite).over(&sine),
            _ => opposite.minus(&own).times(&x.pi().by(0.5)).over(&sine),
        }
    }

    /// `Y` or `K` of order 0 or 1, by 10.8.1 and 10.31.1.
    fn logarithmic<E: Endpoint>(self, order: u32, x: &Interval<E>) -> Interval<E> {
        let (half, n) = (x.by(0.5), f64::from(order));
        let [plain, weighted] =
            hypergeometric(&x.constant(n + 1.0), &self.series_argument(x), true);
        let digamma = gamma::logarithm(&x.constant(1.0), 2).remove(1);
        let factor = half.logarithm().minus(&digamma).shifted(-0.5 * n);
        let sum = plain.times(&factor).minus(&weighted.by(0.5)).times(&half.powi(order));
        let pole = x.inverse().by(n);
        match self {
            Y => sum.minus(&pole).by(2.0).over(&x.pi()),
            _ => sum.by(2.0 * n - 1.0).plus(&pole),
        }
    }

    /// `J`, `Y` or `K` of an order up to 2, by 10.17.3, 10.17.4 and 10.40.2.
    fn hankel<E: Endpoint>(self, order: &Interval<E>, x: &Interval<E>) -> Interval<E> {
        let (square, step) = (order.powi(2), x.inverse().by(0.5));
        let (mut term, mut sums) = (x.constant(1.0), [x.constant(0.0), x.constant(0.0)]);
        for k in 0u32.. {
            let (slot, count) = (&mut sums[k as usize % 2], f64::from(k) + 1.0);
            *slot = if self == K || k % 4 < 2 { slot.plus(&term) } else { slot.minus(&term) };
            let factor = square.shifted(-(count - 0.5) * (count - 0.5)).times(&step);
            term = term.times(&factor).over(&x.constant(count));
            if term.log2_size() < -f64::from(x.lo.precision())
                || count > 2.0 * x.lo.double(Round::Near)
            {
                break;
            }
        }
        let [even, odd] = sums.map(|sum| sum.plus(&term.by(HANKEL_REMAINDER).either_way()));
        if self == K {
            return even.plus(&odd).times(&x.pi().times(&step).root()).times(&x.negated().exp());
        }
        // The phase is turned after its sine is taken, which is exact at any size. Y lags J by a quarter turn.
        let lag = order.by(0.5).shifted(if self == J { 0.25 } else { 0.75 });
        let ((sine, cosine), (lag_sine, lag_cosine)) = (x.sin_cos(), lag.sin_cos_pi());
        let along = cosine.times(&lag_cosine).plus(&sine.times(&lag_sine));
        let across = sine.times(&lag_cosine).minus(&cosine.times(&lag_sine));
        even.times(&along).minus(&odd.times(&across)).times(&step.by(4.0).over(&x.pi()).root())
    }

    /// From orders `μ`, `μ + 1` to `μ + n`, `μ + n + 1`, for `J`, `Y` or `K`.
    fn raised<E: Endpoint>(
        self,
        mut pair: [Interval<E>; 2],
        mu: &Interval<E>,
        n: u32,
        x: &Interval<E>,
    ) -> [Interval<E>; 2] {
        let (step, size) = (x.inverse().by(2.0), x.lo.double(Round::Down));
        let factor = |k: u32| mu.shifted(k.into()).times(&step);
        let oscillating = if self == K { 0 } else { n.min((size - 3.0) as u32) };
        if oscillating > 0 && pair.iter().all(Interval::is_bounded) {
            // Intervals would grow at each step. But an error made at order k arrives at order m times
            // (πx/2)(J_k Y_m - Y_k J_m), and J² + Y² rises with the order and is below 2/(π √(x² - m²)) (Watson,
            // Theory of Bessel Functions, 13.73 and 13.74).
            let mut error = x.constant(0.0);
            let mut rounded = |value: &Interval<E>| {
                error = error.plus(&Interval::point(value.diameter()));
                Interval::point(value.middle())
            };
            pair = pair.each_ref().map(&mut rounded);
            for k in 1..=oscillating {
                pair = [pair[1].clone(), rounded(&factor(k).times(&pair[1]).minus(&pair[0]))];
            }
            let share = x.constant(f64::from(oscillating) + 2.0).over(x);
            let error = error.over(&share.powi(2).negated().shifted(1.0).root()).either_way();
            pair = pair.map(|value| value.plus(&error));
        } else if oscillating > 0 {
            return [x.everything(), x.everything()];
        }
        if self == J && oscillating < n {
            let ratios = self.ratios(mu, oscillating + 1, n, x);
            return ratios.iter().fold(pair, |[_, last], ratio| [last.clone(), last.times(ratio)]);
        }
        // Past its last zero, Y is carried by the ratio of neighbours, whose recurrence contracts.
        let mut ratio = None;
        for k in oscillating + 1..=n {
            let next = if self == K {
                factor(k).times(&pair[1]).plus(&pair[0])
            } else if f64::from(k) < size + 1.0 {
                factor(k).times(&pair[1]).minus(&pair[0])
            } else {
                let down = ratio.as_ref().map_or_else(|| pair[0].over(&pair[1]), Interval::inverse);
                ratio.insert(factor(k).minus(&down)).times(&pair[1])
            };
            pair = [pair[1].clone(), next];
        }
        pair
    }

    /// For `J` or `I`, the function of order `μ + k + 1` over that of order `μ + k`, for `k` from `first` to
    /// `last`. These are the continued fractions 10.10.1 and 10.33.1, whose tails lie in `[0, 1]`: those of `J`
    /// once the order is past `x`.
    fn ratios<E: Endpoint>(
        self,
        mu: &Interval<E>,
        first: u32,
        last: u32,
        x: &Interval<E>,
    ) -> Vec<Interval<E>> {
        let (step, size) = (x.inverse().by(2.0), x.hi.double(Round::Up));
        let mut depth = if self == J { last.max(size.ceil() as u32) } else { last };
        let mut gained = 0.0;
        while gained < f64::from(x.lo.precision()) * LN_2 {
            depth += 1;
            let share = f64::from(depth) / size;
            gained += 2.0 * if self == J { share.acosh() } else { share.asinh() };
        }
        let (mut ratio, mut all) = (x.span(0.0, 1.0), Vec::new());
        for k in (first..=depth).rev() {
            let factor = mu.shifted(f64::from(k) + 1.0).times(&step);
            ratio = if self == J { factor.minus(&ratio) } else { factor.plus(&ratio) }.inverse();
            all.extend((k <= last).then(|| ratio.clone()));
        }
        all.reverse();
        all
    }
}

/// `Σ t_k` for `t_k = w^k / (k! (b)_k)` and, if it is wanted, `Σ h_k t_k` for `h_k = Σ_(j<k) 1/(j + 1) + 1/(b + j)`.
///
/// Once `b + k ≥ 1` and each term is at most a quarter of the one before, what is left of either sum is at most
/// `|t_k| (|h_k| + 1)`.
pub(super) fn hypergeometric<E: Endpoint>(
    b: &Interval<E>,
    w: &Interval<E>,
    is_weighted: bool,
) -> [Interval<E>; 2] {
    let (mut term, mut weight) = (w.constant(1.0), w.constant(0.0));
    let (mut sums, mut largest) = ([term.clone(), weight.clone()], 0.0f64);
    let (least, size) = (b.lo.double(Round::Down), w.doubles().magnitude());
    for k in (1u32..).map(f64::from) {
        let divisor = b.shifted(k - 1.0);
        term = term.times(w).over(&divisor.by(k));
        if !term.is_bounded() {
            return [w.everything(), w.everything()];
        }
        sums[0] = sums[0].plus(&term);
        if is_weighted {
            weight = weight.plus(&w.constant(k).inverse()).plus(&divisor.inverse());
            sums[1] = sums[1].plus(&term.times(&weight));
        }
        largest = largest.max(term.log2_size());
        // A fifth leaves room for the rounding of this test.
        let is_falling = least + k >= 1.5 && 5.0 * size <= (k + 1.0) * (least + k);
        if is_falling && term.log2_size() < largest - f64::from(w.lo.precision()) {
            break;
        }
    }
    let rest = term.times(&weight.abs().shifted(1.0)).either_way();
    sums.map(|sum| sum.plus(&rest))
}
