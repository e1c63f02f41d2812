//! Conversions between the public big integers and those that do the arithmetic.

use malachite_base::num::conversion::traits::PowerOf2Digits;
use malachite_nz::{integer::Integer, natural::Natural};
use num_bigint::{BigInt, Sign};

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
