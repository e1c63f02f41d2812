//! Double-double: about 32 digits at a small multiple of the cost of doubles.
//!
//! The operations are written out, since those of libraries are not inlined, and so get no vector or fused
//! instructions.

use malachite_float::Float;

use super::{Big, Real, power_of_two};

/// The unevaluated sum of two doubles.
#[derive(Clone, Copy, Debug)]
pub struct DoubleDouble(pub(super) f64, pub(super) f64);

impl DoubleDouble {
    /// Zero.
    pub const ZERO: Self = Self(0.0, 0.0);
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
        Self(value, 0.0)
    }

    fn with_big(&self, value: &Big) -> Self {
        let high = value.to_f64();
        Self(high, value.minus(&value.with(high)).to_f64())
    }

    /// Exact, however far apart the two parts are.
    fn to_big(&self) -> Big {
        let (high, low) = (Float::from(self.0), Float::from(self.1));
        let gap = high.get_exponent().zip(low.get_exponent()).map_or(0, |(a, b)| a.abs_diff(b));
        Big::new(high.add_prec(low, (u64::from(gap) + 54).max(128)).0, 128)
    }

    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (high, low) = (two_sum(self.0, other.0), two_sum(self.1, other.1));
        let sum = ordered_sum(high.0, high.1 + low.0);
        ordered_sum(sum.0, sum.1 + low.1)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self(-other.0, -other.1))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (Self(a, b), Self(c, d)) = (*self, *other);
        let high = a * c;
        ordered_sum(high, b.mul_add(c, a.mul_add(d, a.mul_add(c, -high))))
    }

    fn over(&self, other: &Self) -> Self {
        let first = self.with(self.0 / other.0);
        let rest = self.minus(&first.times(other));
        first.plus(&self.with(rest.0 / other.0))
    }

    #[inline(always)]
    fn shift(&self, exponent: i64) -> Self {
        let factor = power_of_two(exponent as f64);
        Self(self.0 * factor, self.1 * factor)
    }

    fn log2(&self) -> f64 {
        self.0.abs().log2()
    }
}

/// The rounded sum and its error.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> DoubleDouble {
    let sum = a + b;
    let part = sum - a;
    DoubleDouble(sum, (a - (sum - part)) + (b - part))
}

/// The same, for `|a| ≥ |b|`.
#[inline(always)]
fn ordered_sum(a: f64, b: f64) -> DoubleDouble {
    let sum = a + b;
    DoubleDouble(sum, b - (sum - a))
}
