//! Real numbers with more digits than a double.

use std::fmt::Debug;

use malachite_base::num::basic::traits::Zero;
use malachite_base::num::conversion::traits::{
    PowerOf2Digits, RoundingFrom, SciMantissaAndExponent,
};
use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_float::Float;
use malachite_nz::natural::Natural;
use malachite_q::Rational;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use qd::Quad;

use super::power_of_two;

/// A real type whose operations have a relative error of at most `2^-bits`.
pub trait Real: Clone + Debug + Send + Sync + 'static {
    /// Whether the type has the exponent range of a double.
    const BOUNDED: bool;

    fn bits(&self) -> u32;
    /// `value`, in the precision of `self`.
    fn with(&self, value: f64) -> Self;
    fn with_big(&self, value: &Big) -> Self;
    fn to_big(&self) -> Big;
    fn to_f64(&self) -> f64;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    /// Multiplies by `2^exponent`.
    fn shift(&self, exponent: i64) -> Self;
    /// `log2 |x|`.
    fn log2(&self) -> f64;

    /// `value · 2^shift`, rounded twice.
    fn with_rational(&self, value: &BigRational, shift: i64) -> Self {
        let exact = exact_rational(value) << shift;
        let bits = self.bits() + 16;
        self.with_big(&Big::new(Float::from_rational_prec(exact, bits.into()).0, bits))
    }
}

/// The unevaluated sum of two doubles.
#[derive(Clone, Copy, Debug)]
pub struct DoubleDouble(pub(super) Quad);

impl DoubleDouble {
    pub const ZERO: Self = Self(Quad(0.0, 0.0));
}

impl Real for DoubleDouble {
    const BOUNDED: bool = true;

    /// The sum and the product used here err by less than `6·2^-106` (Joldes, Muller and Popescu's
    /// bounds for double-word arithmetic); 100 leaves room for the quotient.
    fn bits(&self) -> u32 {
        100
    }

    #[inline(always)]
    fn with(&self, value: f64) -> Self {
        Self(Quad(value, 0.0))
    }

    fn with_big(&self, value: &Big) -> Self {
        let high = value.to_f64();
        Self(Quad(high, value.minus(&value.with(high)).to_f64()))
    }

    /// Exact, however far apart the two parts are.
    fn to_big(&self) -> Big {
        let (high, low) = (Float::from(self.0.0), Float::from(self.0.1));
        let gap = high.get_exponent().zip(low.get_exponent()).map_or(0, |(a, b)| a.abs_diff(b));
        Big::new(high.add_prec(low, (u64::from(gap) + 54).max(128)).0, 128)
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.0.0
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        // Written out, since the library's is not inlined, and so gets no vector or fused instructions.
        let (high, low) = (two_sum(self.0.0, other.0.0), two_sum(self.0.1, other.0.1));
        let sum = ordered_sum(high.0, high.1 + low.0);
        Self(ordered_sum(sum.0, sum.1 + low.1))
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self(Quad(-other.0.0, -other.0.1)))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (Quad(a, b), Quad(c, d)) = (self.0, other.0);
        let high = a * c;
        Self(ordered_sum(high, b.mul_add(c, a.mul_add(d, a.mul_add(c, -high)))))
    }

    fn over(&self, other: &Self) -> Self {
        let first = self.with(self.0.0 / other.0.0);
        let rest = self.minus(&first.times(other));
        first.plus(&self.with(rest.0.0 / other.0.0))
    }

    #[inline(always)]
    fn shift(&self, exponent: i64) -> Self {
        let factor = power_of_two(exponent as f64);
        Self(Quad(self.0.0 * factor, self.0.1 * factor))
    }

    fn log2(&self) -> f64 {
        self.0.0.abs().log2()
    }
}

/// The rounded sum and its error.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> Quad {
    let sum = a + b;
    let part = sum - a;
    Quad(sum, (a - (sum - part)) + (b - part))
}

/// The same, for `|a| ≥ |b|`.
#[inline(always)]
fn ordered_sum(a: f64, b: f64) -> Quad {
    let sum = a + b;
    Quad(sum, b - (sum - a))
}

/// A binary floating-point number of any precision, with a 30-bit exponent.
#[derive(Clone, Debug)]
pub struct Big {
    pub(crate) value: Float,
    pub(crate) bits: u32,
}

impl Big {
    pub(crate) fn new(value: Float, bits: u32) -> Self {
        Self { value, bits }
    }

    pub fn zero(bits: u32) -> Self {
        Self::new(Float::ZERO, bits)
    }

    /// The exact value, unless it is infinite or its exponent is past ±2^20.
    pub fn to_rational(&self) -> Option<BigRational> {
        let is_moderate = self.value.get_exponent().is_none_or(|exponent| exponent.abs() < 1 << 20);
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

pub fn public_rational(value: &Rational) -> BigRational {
    let integer = |n: &Natural, sign| {
        BigInt::new(sign, PowerOf2Digits::<u32>::to_power_of_2_digits_asc(n, 32))
    };
    let sign = if *value < 0u32 { Sign::Minus } else { Sign::Plus };
    BigRational::new_raw(
        integer(value.numerator_ref(), sign),
        integer(value.denominator_ref(), Sign::Plus),
    )
}

pub fn exact_rational(value: &BigRational) -> Rational {
    let natural = |n: &BigInt| {
        Natural::from_power_of_2_digits_asc(32, n.iter_u32_digits()).expect("digits have 32 bits")
    };
    let positive = value.numer().sign() != Sign::Minus;
    Rational::from_sign_and_naturals(positive, natural(value.numer()), natural(value.denom()))
}

/// `log2 |value|`, whatever its size.
pub(crate) fn log2_rational(value: &BigRational) -> f64 {
    let log2 = |n: &BigInt| {
        let dropped = n.bits().saturating_sub(64);
        (n.magnitude() >> dropped).to_f64().unwrap_or(f64::NAN).log2() + dropped as f64
    };
    log2(value.numer()) - log2(value.denom())
}
