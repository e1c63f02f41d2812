//! Conversions between the public big numbers, of `num-bigint`, and those of `malachite`, which do the
//! arithmetic.

use malachite_base::num::conversion::traits::PowerOf2Digits;
use malachite_nz::{integer::Integer, natural::Natural};
use num_bigint::{BigInt, Sign};
#[cfg(feature = "floats")]
use {malachite_q::Rational, num_rational::BigRational, num_traits::ToPrimitive};

/// The same number as a `num-bigint` integer.
pub fn to_public(value: &Integer) -> BigInt {
    if let Ok(small) = i64::try_from(value) {
        return small.into();
    }
    let digits: Vec<u32> = value.unsigned_abs_ref().to_power_of_2_digits_asc(32);
    BigInt::new(if *value < 0 { Sign::Minus } else { Sign::Plus }, digits)
}

/// The same number as a `malachite` integer.
pub fn from_public(value: &BigInt) -> Integer {
    if let Ok(small) = i64::try_from(value) {
        return small.into();
    }
    let magnitude = Natural::from_power_of_2_digits_asc(32, value.iter_u32_digits());
    Integer::from_sign_and_abs(value.sign() != Sign::Minus, magnitude.expect("digits have 32 bits"))
}

/// The same number as a `num-rational` fraction.
#[cfg(feature = "floats")]
pub fn public_rational(value: &Rational) -> BigRational {
    let numerator = Integer::from_sign_and_abs_ref(*value >= 0u32, value.numerator_ref());
    BigRational::new_raw(to_public(&numerator), to_public(&value.denominator_ref().into()))
}

/// The same number as a `malachite` fraction.
#[cfg(feature = "floats")]
pub fn exact_rational(value: &BigRational) -> Rational {
    Rational::from_integers(from_public(value.numer()), from_public(value.denom()))
}

/// `log2 |value|`, whatever its size.
#[cfg(feature = "floats")]
pub fn log2_rational(value: &BigRational) -> f64 {
    let log2 = |n: &BigInt| {
        let dropped = n.bits().saturating_sub(64);
        (n.magnitude() >> dropped).to_f64().unwrap_or(f64::NAN).log2() + dropped as f64
    };
    log2(value.numer()) - log2(value.denom())
}
