//! Decimal expansions of high-precision numbers.

use std::f64::consts::LOG2_10;

use malachite_base::num::arithmetic::traits::{Abs, Pow};
use malachite_base::num::conversion::traits::RoundingFrom;
use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_nz::natural::Natural;
use malachite_q::Rational;

use crate::number::{Big, Real};

/// The bits that are carried beyond those of the digits. Tuned.
const GUARD_BITS: u32 = 96;

/// The multiples of those bits to try in turn, and whether a number that cannot be told from zero is then `0`.
/// The later ones are for ill-conditioned solutions and for small numbers. The last has the digits of any
/// number that the one before tells from zero.
const TRIES: [(u32, bool); 4] = [(1, false), (2, false), (4, true), (6, true)];

/// Several numbers to this many significant digits, or `None` if some stay too uncertain.
///
/// `enclose` gives each with `log2` of a bound on its error, computed with at least so many bits. It is also
/// told whether that precision decides what is zero.
pub fn decimals(
    digits: u32,
    enclose: impl Fn(u32, bool) -> Option<Vec<(Big, f64)>>,
) -> Option<Vec<String>> {
    let bits = (f64::from(digits) * LOG2_10) as u32 + GUARD_BITS;
    let mut written: Vec<Option<String>> = Vec::new();
    for (multiple, may_vanish) in TRIES {
        let Some(numbers) = enclose(multiple * bits, may_vanish) else { continue };
        written.resize(numbers.len(), None);
        for (text, (value, error)) in written.iter_mut().zip(&numbers) {
            *text = text.take().or_else(|| decimal(value, *error, digits, may_vanish));
        }
        if written.iter().all(Option::is_some) {
            return written.into_iter().collect();
        }
    }
    None
}

/// `value` to this many significant digits, given `log2` of a bound on its error, or `None` if the
/// error is too large for that. With `may_vanish`, a value within its error of zero is `0`.
pub(crate) fn decimal(
    value: &Big,
    log2_error: f64,
    digits: u32,
    may_vanish: bool,
) -> Option<String> {
    let size = value.log2();
    if !(size < f64::INFINITY && log2_error < f64::INFINITY) {
        return None;
    }
    if size == f64::NEG_INFINITY && log2_error == size || may_vanish && size <= log2_error + 1.0 {
        return Some("0".into());
    }
    if log2_error > size - f64::from(digits) * LOG2_10 - 2.0 {
        return None;
    }
    let exact = Rational::try_from(&value.value).ok()?;
    let sign = if exact < 0u32 { "-" } else { "" };
    let exact = exact.abs();
    // The estimate is at most one too small, and rounding up to a power of ten adds one more.
    let lowest = (size / LOG2_10 - 1e-6).floor() as i64;
    let (exponent, text) = (lowest..lowest + 3).find_map(|exponent| {
        let scaled = &exact * Rational::from(10u32).pow(i64::from(digits) - 1 - exponent);
        let text = Natural::rounding_from(scaled, Nearest).0.to_string();
        (text.len() == digits as usize).then_some((exponent, text))
    })?;
    Some(match exponent {
        -5..0 => format!("{sign}0.{}{text}", "0".repeat((-1 - exponent) as usize)),
        0.. if exponent + 1 < i64::from(digits) => {
            let (whole, fraction) = text.split_at(exponent as usize + 1);
            format!("{sign}{whole}.{fraction}")
        }
        0.. if exponent + 1 == i64::from(digits) => format!("{sign}{text}"),
        _ if digits == 1 => format!("{sign}{text}e{exponent}"),
        _ => format!("{sign}{}.{}e{exponent}", &text[..1], &text[1..]),
    })
}

#[test]
fn digits_need_a_finite_bound() {
    let third = Big::zero(200).with(1.0).over(&Big::zero(200).with(3.0));
    assert_eq!(decimal(&third, -190.0, 5, true).as_deref(), Some("0.33333"));
    for bound in [f64::NAN, f64::INFINITY, -10.0] {
        assert_eq!(decimal(&third, bound, 5, true), None);
    }
    assert_eq!(decimal(&third.with(f64::NAN), -190.0, 5, true), None);
}
