//! Floating point in any precision.

use malachite_base::num::basic::traits::Zero;
use malachite_base::num::conversion::traits::{RoundingFrom, SciMantissaAndExponent};
use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_float::Float;
use malachite_q::Rational;
use num_rational::BigRational;

use super::Real;
use crate::exact::{exact_rational, public_rational};

/// A number is not written as a fraction past this exponent, which bounds the memory. A limit.
const MAX_FRACTION_EXPONENT: i32 = 1 << 20;

/// A binary floating-point number of any precision, with a 30-bit exponent. It is the opaque end of a precise
/// [`Interval`](crate::Interval).
#[derive(Clone, Debug)]
pub struct Big {
    pub(crate) value: Float,
    pub(crate) bits: u32,
}

impl Big {
    pub(crate) fn new(value: Float, bits: u32) -> Self {
        Self { value, bits }
    }

    /// The number of this many bits that is nearest to `value · 2^shift`.
    pub(super) fn nearest(value: &BigRational, shift: i64, bits: u32) -> Self {
        Self::new(Float::from_rational_prec(exact_rational(value) << shift, bits.into()).0, bits)
    }

    /// The argument of `x + i·self`, correctly rounded to `bits`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn atan2(&self, x: &Self, bits: u32) -> Self {
        Self::new(self.value.atan2_prec_round_ref_ref(&x.value, bits.into(), Nearest).0, bits)
    }

    /// Zero, whose sums and products are rounded to this positive number of bits.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn zero(bits: u32) -> Self {
        Self::new(Float::ZERO, bits)
    }

    /// The exact value, unless it is infinite or its exponent is past ±2^20.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn to_rational(&self) -> Option<BigRational> {
        let is_moderate =
            self.value.get_exponent().is_none_or(|exponent| exponent.abs() < MAX_FRACTION_EXPONENT);
        is_moderate.then(|| Rational::try_from(&self.value).ok())?.as_ref().map(public_rational)
    }

    fn combine(&self, other: &Self, operation: impl Fn(&Float, &Float, u64) -> Float) -> Self {
        let bits = self.bits.max(other.bits);
        Self::new(operation(&self.value, &other.value, bits.into()), bits)
    }
}

impl Real for Big {
    const BOUNDED: bool = false;

    fn bits(&self) -> u32 {
        self.bits
    }

    fn with(&self, value: f64) -> Self {
        Self::new(Float::from(value), self.bits)
    }

    fn with_big(&self, value: &Big) -> Self {
        Self::new(Float::from_float_prec_ref(&value.value, self.bits.into()).0, self.bits)
    }

    fn to_big(&self) -> Big {
        self.clone()
    }

    fn to_f64(&self) -> f64 {
        let exponent = self.value.get_exponent().unwrap_or(0);
        let rounded = f64::rounding_from(&self.value, Nearest).0;
        if exponent > 1024 { rounded * f64::INFINITY } else { rounded }
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b, bits| a.add_prec_ref_ref(b, bits).0)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b, bits| a.sub_prec_ref_ref(b, bits).0)
    }

    fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b, bits| a.mul_prec_ref_ref(b, bits).0)
    }

    fn over(&self, other: &Self) -> Self {
        self.combine(other, |a, b, bits| a.div_prec_ref_ref(b, bits).0)
    }

    fn shift(&self, exponent: i64) -> Self {
        Self::new(&self.value << exponent, self.bits)
    }

    fn log2(&self) -> f64 {
        if !self.value.is_normal() {
            return self.to_f64().abs().log2();
        }
        let (mantissa, exponent): (f64, i32) = (&self.value).sci_mantissa_and_exponent();
        mantissa.log2() + f64::from(exponent)
    }
}
