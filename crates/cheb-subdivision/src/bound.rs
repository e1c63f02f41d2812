//! Upper bounds that rounding, overflow and underflow cannot make false.
//!
//! This is the fast twin of `cheb_arith`'s `Upper`, for numbers that are scaled to be near 1. Proofs rest on
//! every other constant in this file than [`TYPICAL_ERROR`].

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};

use cheb_arith::Interval;

/// The relative error of one operation on doubles.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// An error is typically this share of its bound. Tuned, and for estimates only.
pub(crate) const TYPICAL_ERROR: f64 = 1e-3;

/// Added to each product, to cover what it and its neighbours lost to underflow. It is far from the
/// subnormal numbers, which are slow.
const UNDERFLOW: f64 = 1e-290;

/// Covers the terms of higher order in `(1 + ROUNDOFF)^count - 1`, for any count below `10^13`.
const HIGHER_ORDERS: f64 = 1.01;

/// The roundings that are allowed to the exponential.
const EXP_ROUNDINGS: usize = 8;

/// An upper bound on a nonnegative number.
///
/// Every operation rounds up. An overflow or a NaN is passed on, and then fails every test.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound(f64);

impl Bound {
    /// `|value|`, which is exact.
    #[inline(always)]
    pub(crate) fn of(value: f64) -> Self {
        Self(value.abs())
    }

    /// From a sum of products of nonnegative numbers, computed in doubles with at most `roundings` of
    /// them on the way from any term to the result.
    #[inline(always)]
    pub(crate) fn computed(value: f64, roundings: usize) -> Self {
        Self(value.abs() * (1.0 + (roundings + 2) as f64 * f64::EPSILON) + UNDERFLOW)
    }

    /// The error of that many roundings of a number of this size.
    #[inline(always)]
    pub(crate) fn roundings(self, count: usize) -> Self {
        self * (HIGHER_ORDERS * ROUNDOFF * count as f64)
    }

    /// A bound on the number over `|divisor|`.
    #[inline(always)]
    pub(crate) fn over(self, divisor: f64) -> Self {
        Self::computed(self.0 / divisor, 1)
    }

    pub(crate) fn power(self, exponent: usize) -> Self {
        // Whatever the order of the products, they take fewer roundings than the exponent.
        Self::computed(self.0.powi(exponent as i32), exponent)
    }

    pub(crate) fn exp(self) -> Self {
        Self::computed(self.0.exp(), EXP_ROUNDINGS)
    }

    /// A bound on what is left of a sum without a term of this size.
    #[inline(always)]
    pub(crate) fn without(self, term: f64) -> Self {
        Self::computed(self.0 - term.abs(), 1)
    }

    /// Whether the number is proved to be less than `limit`.
    #[inline(always)]
    pub(crate) fn is_below(self, limit: f64) -> bool {
        (self.0 < limit) & (limit < f64::INFINITY)
    }

    /// A positive lower bound on `|value|` less the number, if there is one.
    #[inline(always)]
    pub(crate) fn margin_under(self, value: f64) -> Option<f64> {
        let margin = (value.abs() - self.0) * (1.0 - 2.0 * f64::EPSILON) - UNDERFLOW;
        Self::default().is_below(margin).then_some(margin)
    }

    /// The points within this distance of `centre`, unless something is not finite.
    #[inline(always)]
    pub(crate) fn around(self, centre: f64) -> Option<Interval> {
        (self.0 + centre.abs()).is_finite().then(|| Interval::point(centre).widened(&self.0))
    }

    /// The bound as a plain number, for steering a search. No proof may rest on it.
    #[inline(always)]
    pub(crate) fn estimate(self) -> f64 {
        self.0
    }
}

impl Add for Bound {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0) * (1.0 + 2.0 * f64::EPSILON))
    }
}

impl AddAssign for Bound {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The product with the absolute value of a number.
impl Mul<f64> for Bound {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self::computed(self.0 * factor, 1)
    }
}

impl Mul for Bound {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self * other.0
    }
}

impl Sum for Bound {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use cheb_poly::Random;
    use num_rational::BigRational;

    use super::*;

    fn exact(x: f64) -> BigRational {
        BigRational::from_float(x).unwrap()
    }

    #[test]
    fn every_operation_bounds_the_exact_result_across_the_range_of_doubles() {
        let mut random = Random::new(1);
        for _ in 0..3000 {
            let spread = [2.0, 60.0, 1023.0][random.below(3)];
            let mut draw = || (spread * (2.05 * random.uniform() - 1.05)).exp2();
            let (a, b) = (draw(), draw());
            let (large, small) = (a.max(b), a.min(b));
            for (bound, value) in [
                (Bound::of(a) + Bound::of(-b), exact(a) + exact(b)),
                (Bound::of(a) * -b, exact(a) * exact(b)),
                (Bound::of(large).without(-small), exact(large) - exact(small)),
                (Bound::of(a).power(5), exact(a).pow(5)),
                (Bound::computed(a * b + a, 2), exact(a) * exact(b) + exact(a)),
            ] {
                assert!(bound.0 == f64::INFINITY || exact(bound.0) >= value, "{a:e} {b:e}");
            }
            let quotient = Bound::of(a).over(b).0;
            assert!(!quotient.is_finite() || exact(quotient) * exact(b) >= exact(a));
            let margin = Bound::of(a).margin_under(b);
            assert!(margin.is_none_or(|margin| exact(margin) <= exact(b) - exact(a)));
        }
    }

    #[test]
    fn what_is_not_finite_proves_nothing() {
        let (infinite, one) = (Bound::of(f64::INFINITY), Bound::of(1.0));
        for bound in [infinite, infinite * 0.0, infinite.without(f64::INFINITY), one.over(0.0)] {
            assert!(!(bound + one).is_below(f64::INFINITY) && !bound.is_below(f64::MAX));
            assert!(bound.margin_under(f64::MAX).is_none() && bound.around(0.0).is_none());
        }
        for value in [f64::INFINITY, f64::NAN] {
            assert!(!one.is_below(value) && one.margin_under(value).is_none());
        }
    }
}
