//! The error function and its complement. The thresholds are tuned.

use super::Pair;
use crate::Interval;
use crate::interval::{Endpoint, Round};

/// The series is used while `x²` is below this share of the bits.
const SERIES_SHARE: f64 = 0.1;

/// Past this the complement is only bounded by its value here, where the exponential still has all its digits.
const FAR: f64 = 9e3;

/// `erf x` and `erfc x`, for `x ≥ 0`.
struct Both;

impl Pair for Both {
    fn at<E: Endpoint>(&self, x: &Interval<E>) -> [Interval<E>; 2] {
        let (square, bits) = (x.powi(2), f64::from(x.lo.precision()));
        let (bell, size) =
            (square.negated().exp().over(&x.pi().root()), square.hi.double(Round::Up));
        if size < SERIES_SHARE * bits {
            // 7.6.2. Once each term is at most half the one before, the rest is at most the last.
            let (mut term, mut sum, mut k) = (x.constant(1.0), x.constant(1.0), 0.0);
            while k < 2.0 * size || term.log2_size() > sum.log2_size() - bits {
                k += 1.0;
                term = term.times(&square).over(&x.constant(k + 0.5));
                sum = sum.plus(&term);
            }
            let erf = sum.plus(&term.either_way()).times(&bell).times(&x.by(2.0));
            let erfc = erf.negated().shifted(1.0);
            return [erf, erfc];
        }
        // 7.9.1, whose every tail is positive.
        let depth = 0.07 * bits * bits / size + bits / (2.0 + (size / bits).log2().max(0.0)) + 4.0;
        let tail = (1..=depth as u32).rev().fold(x.span(0.0, f64::INFINITY), |tail, k| {
            x.plus(&tail).inverse().by(0.5 * f64::from(k))
        });
        let erfc = bell.over(&x.plus(&tail));
        [erfc.negated().shifted(1.0), erfc]
    }

    fn loss(&self, x: f64, bits: u32) -> f64 {
        (1.5 * x * x).min(2.0 * SERIES_SHARE * f64::from(bits))
    }
}

fn value<E: Endpoint>(x: &E, is_complement: bool) -> Interval<E> {
    let (size, far) = (x.absolute(), x.exactly(FAR));
    let [mut erf, mut erfc] = Both.accurately(if size < far { &size } else { &far });
    if size > far {
        (erf.hi, erfc.lo) = (x.exactly(1.0), x.exactly(0.0));
    }
    match (is_complement, *x < x.exactly(0.0)) {
        (false, false) => erf,
        (false, true) => erf.negated(),
        (true, false) => erfc,
        (true, true) => erf.shifted(1.0),
    }
}

pub(super) fn coefficients<E: Endpoint>(
    x: &Interval<E>,
    is_complement: bool,
    length: usize,
) -> Vec<Interval<E>> {
    let mut range = value(&x.lo, is_complement);
    if x.lo < x.hi {
        range = range.hull(&value(&x.hi, is_complement));
    }
    let (least, sign) = if is_complement { (0.0, -1.0) } else { (-1.0, 1.0) };
    let mut all = vec![range.clipped(least, least + 2.0)];
    // The slope g satisfies g' = -2xg.
    let mut slopes =
        [x.constant(0.0), x.powi(2).negated().exp().over(&x.pi().root()).by(2.0 * sign)];
    for k in 1..length {
        let [before, last] = slopes;
        let share = x.constant(k as f64).inverse();
        all.push(last.times(&share));
        let next = x.times(&last).plus(&before).times(&share).by(-2.0);
        slopes = [last, next];
    }
    all
}
