//! Double-double numbers, alone or side by side, with the few operations that a fit needs.
//!
//! A sum is accurate relative to its terms only, which is all that a normwise error needs.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::{Scalar, Simd};

/// The unevaluated sum `hi + lo` in each lane.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd = Scalar> {
    pub simd: S,
    pub hi: S::f64s,
    pub lo: S::f64s,
}

impl Wide {
    pub(super) fn new(hi: f64, lo: f64) -> Self {
        Self { simd: Scalar::new(), hi, lo }
    }

    #[inline(always)]
    pub(super) fn splat<S: Simd>(self, simd: S) -> Wide<S> {
        Wide { simd, hi: simd.splat_f64s(self.hi), lo: simd.splat_f64s(self.lo) }
    }
}

impl<S: Simd> Wide<S> {
    /// Products are left unnormalised: `lo` is a few units in the last place of `hi` at most.
    #[inline(always)]
    pub(super) fn times(self, factor: S::f64s) -> Self {
        let simd = self.simd;
        let hi = simd.mul_f64s(self.hi, factor);
        let error = simd.mul_add_f64s(self.hi, factor, simd.neg_f64s(hi));
        Self { simd, hi, lo: simd.mul_add_f64s(self.lo, factor, error) }
    }

    #[inline(always)]
    fn normalised(simd: S, large: S::f64s, small: S::f64s) -> Self {
        let hi = simd.add_f64s(large, small);
        Self { simd, hi, lo: simd.sub_f64s(small, simd.sub_f64s(hi, large)) }
    }
}

impl From<f64> for Wide {
    fn from(hi: f64) -> Self {
        Self::new(hi, 0.0)
    }
}

/// Knuth's two-sum of the high parts, with the low parts added to its error.
impl<S: Simd> Add for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let simd = self.simd;
        let sum = simd.add_f64s(self.hi, other.hi);
        let part = simd.sub_f64s(sum, self.hi);
        let own_error = simd.sub_f64s(self.hi, simd.sub_f64s(sum, part));
        let error = simd.add_f64s(own_error, simd.sub_f64s(other.hi, part));
        Self::normalised(simd, sum, simd.add_f64s(error, simd.add_f64s(self.lo, other.lo)))
    }
}

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { hi: self.simd.neg_f64s(self.hi), lo: self.simd.neg_f64s(self.lo), ..self }
    }
}

impl<S: Simd> Sub for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<S: Simd> Mul for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = self.times(other.hi);
        Self { lo: self.simd.mul_add_f64s(self.hi, other.lo, product.lo), ..product }
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let first = self.hi / other.hi;
        Self::normalised(self.simd, first, (self - other.times(first)).hi / other.hi)
    }
}
