//! Bounds on non-negative numbers, which no overflow, underflow or NaN can make false.
//!
//! The direction of a bound is in its type, and only sound combinations exist: an upper bound is
//! divided by a lower one, and a test holds only if an upper bound is below a lower one. Whatever is
//! not finite gives the bound that says nothing, infinity from above and zero from below.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

use num_complex::Complex64;

use super::{Arithmetic, Big, Real, power_of_two};

/// The units in the last place that are allowed to the platform's `exp2`, and to the modulus of a rounded
/// number. Proofs rest on them.
const EXP2_ULPS: f64 = 8.0;
const MODULUS_ULPS: f64 = 4.0;

/// `mantissa · 2^exponent`, with a mantissa in `[1, 2)` unless it is zero or infinite.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Magnitude<const UP: bool> {
    exponent: i64,
    mantissa: f64,
}

/// A bound from above. Its operations round up.
pub type Upper = Magnitude<true>;

/// A bound from below. Its operations round down.
pub type Lower = Magnitude<false>;

/// The largest exponent. It is within the range of [`Big`].
const MAX_EXPONENT: i64 = 1 << 29;

/// A term this many bits below another is within the margin of one rounding. Proofs rest on it.
const NEGLIGIBLE_BITS: i64 = 60;

/// A logarithm up to [`MAX_EXPONENT`] is rounded by less than this. Proofs rest on it.
const LOG2_ERROR: f64 = 1e-6;

impl<const UP: bool> Magnitude<UP> {
    /// Zero, exactly.
    pub const ZERO: Self = Self { exponent: -MAX_EXPONENT - 1, mantissa: 0.0 };

    /// The bound that holds for every number.
    pub const UNKNOWN: Self =
        if UP { Self { exponent: MAX_EXPONENT + 1, mantissa: f64::INFINITY } } else { Self::ZERO };

    /// `|value|`, exactly.
    #[inline]
    pub fn of(value: f64) -> Self {
        Self::new(value.abs(), 0)
    }

    /// `2^log2`.
    pub fn exp2(log2: f64) -> Self {
        if log2 == f64::NEG_INFINITY {
            return Self::ZERO;
        }
        if log2.is_nan() {
            return Self::UNKNOWN;
        }
        let log2 = log2.clamp(-2.0 * MAX_EXPONENT as f64, 2.0 * MAX_EXPONENT as f64);
        Self::within(EXP2_ULPS, (log2 - log2.floor()).exp2(), log2.floor() as i64)
    }

    /// `|z|` in one lane.
    #[inline]
    pub fn modulus(z: &impl Arithmetic, lane: usize) -> Self {
        let (mantissa, exponent) = z.split(lane);
        Self::norm(mantissa).shifted(exponent)
    }

    /// `|z|`, for any `z` whose parts are within a relative `2^-52` of these.
    #[inline]
    pub fn norm(z: Complex64) -> Self {
        if !z.is_finite() {
            return Self::UNKNOWN;
        }
        let (large, small) = (z.re.abs().max(z.im.abs()), z.re.abs().min(z.im.abs()));
        let ratio = if small == 0.0 { 0.0 } else { small / large };
        Self::of(large) * Self::within(MODULUS_ULPS, (1.0 + ratio * ratio).sqrt(), 0)
    }

    /// Times `2^exponent`.
    #[inline]
    #[must_use]
    pub fn shifted(self, exponent: i64) -> Self {
        Self::new(self.mantissa, self.exponent.saturating_add(exponent))
    }

    /// The larger bound.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    /// The smaller bound.
    #[inline]
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// The logarithm, rounded to nearest. It may steer, and is no bound.
    pub fn log2(self) -> f64 {
        self.mantissa.log2() + self.exponent as f64
    }

    /// The same bound or a weaker one, as a double.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.exponent {
            _ if self.mantissa == 0.0 => 0.0,
            1024.. if UP => f64::INFINITY,
            1024.. => f64::MAX,
            ..-1022 if UP => f64::MIN_POSITIVE,
            ..-1022 => 0.0,
            exponent => self.mantissa * f64::from_bits(((exponent + 1023) as u64) << 52),
        }
    }

    /// The same bound, exactly.
    pub fn to_big(self) -> Big {
        Big::zero(64).with(self.mantissa).shift(self.exponent)
    }

    #[inline(always)]
    fn new(mantissa: f64, exponent: i64) -> Self {
        // These are the bits of a positive normal number, far from the ends of the range.
        let bits = mantissa.to_bits();
        if (1..2047).contains(&(bits >> 52)) && exponent.unsigned_abs() < MAX_EXPONENT as u64 / 2 {
            return Self::of_normal(bits, exponent + (bits >> 52) as i64 - 1023);
        }
        Self::unusual(mantissa, exponent)
    }

    #[inline(always)]
    fn of_normal(bits: u64, exponent: i64) -> Self {
        Self { exponent, mantissa: f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52) }
    }

    #[inline(never)]
    fn unusual(mantissa: f64, exponent: i64) -> Self {
        if mantissa == 0.0 {
            return Self::ZERO;
        }
        if !(mantissa > 0.0 && mantissa.is_finite()) {
            return Self::UNKNOWN;
        }
        let lift = if mantissa.is_normal() { 0 } else { 64 };
        let bits = (mantissa * power_of_two(lift as f64)).to_bits();
        let exponent = exponent.saturating_add((bits >> 52) as i64 - 1023 - lift);
        if exponent > MAX_EXPONENT {
            Self::UNKNOWN
        } else if exponent >= -MAX_EXPONENT {
            Self::of_normal(bits, exponent)
        } else if UP {
            Self { exponent: -MAX_EXPONENT, mantissa: 1.0 }
        } else {
            Self::ZERO
        }
    }

    /// From a normal mantissa that errs by at most `ulps` units in the last place.
    #[inline]
    fn within(ulps: f64, mantissa: f64, exponent: i64) -> Self {
        let margin = (ulps + 1.0) * f64::EPSILON;
        Self::new(mantissa * if UP { 1.0 + margin } else { 1.0 - margin }, exponent)
    }
}

/// `2^-times`, for up to [`NEGLIGIBLE_BITS`].
#[inline(always)]
fn halved(times: i64) -> f64 {
    f64::from_bits(((1023 - times) as u64) << 52)
}

impl<const UP: bool> Default for Magnitude<UP> {
    fn default() -> Self {
        Self::UNKNOWN
    }
}

impl Upper {
    /// Whether the number that this bounds is proved to be less than the one that `other` does.
    #[inline]
    pub fn is_below(self, other: Lower) -> bool {
        (self.exponent, self.mantissa) < (other.exponent, other.mantissa)
    }

    /// The bound as a number in its own right, such as a radius or a weight that is chosen to be it.
    #[inline]
    pub fn itself(self) -> Lower {
        Lower::new(self.mantissa, self.exponent)
    }

    /// A number that the logarithm does not exceed.
    pub fn log2_above(self) -> f64 {
        self.log2() + LOG2_ERROR
    }

    /// The largest of some bounds, or zero.
    pub fn largest(bounds: impl IntoIterator<Item = Self>) -> Self {
        bounds.into_iter().fold(Self::ZERO, Self::max)
    }
}

impl Lower {
    /// The bound as a number in its own right, such as a radius that is chosen to be it.
    #[inline]
    pub fn itself(self) -> Upper {
        Upper::new(self.mantissa, self.exponent)
    }

    /// The difference, or zero if that may not be positive.
    #[inline]
    #[must_use]
    pub fn minus(self, other: Upper) -> Self {
        if !other.is_below(self) {
            return Self::ZERO;
        }
        let gap = (self.exponent - other.exponent).min(NEGLIGIBLE_BITS);
        Self::within(1.0, self.mantissa - other.mantissa * halved(gap), self.exponent)
    }
}

impl<const UP: bool> Add for Magnitude<UP> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = (self.max(other), self.min(other));
        let gap = (large.exponent - small.exponent).min(NEGLIGIBLE_BITS);
        let sum = large.mantissa + small.mantissa * halved(gap);
        Self::within(1.0, sum, large.exponent)
    }
}

impl<const UP: bool> Sum for Magnitude<UP> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or(Self::ZERO)
    }
}

impl<const UP: bool> Mul for Magnitude<UP> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::within(1.0, self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

/// The factor is exact.
impl<const UP: bool> Mul<f64> for Magnitude<UP> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        self * Self::of(factor)
    }
}

macro_rules! quotient {
    ($dividend:ty, $divisor:ty) => {
        impl Div<$divisor> for $dividend {
            type Output = Self;

            #[inline]
            fn div(self, other: $divisor) -> Self {
                Self::within(1.0, self.mantissa / other.mantissa, self.exponent - other.exponent)
            }
        }
    };
}

quotient!(Upper, Lower);
quotient!(Lower, Upper);
