//! Intervals, against exact and correctly rounded answers.

use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Elementary, Endpoint, Interval, Round};
use crate::Big;

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

fn holds(bound: Interval, value: &BigRational) -> bool {
    (bound.lo() == f64::NEG_INFINITY || exact(bound.lo()) <= *value)
        && (bound.hi() == f64::INFINITY || *value <= exact(bound.hi()))
}

/// An interval at any scale, with one of its members.
fn interval_and_member(scales: std::ops::Range<i32>) -> impl Strategy<Value = (Interval, f64)> {
    (-1.0..1.0f64, scales, -60..2, 0.0..=1.0f64).prop_map(|(x, scale, narrowness, share)| {
        let lo = x * 2f64.powi(scale);
        let hi = lo + 2f64.powi(scale + narrowness);
        (Interval::new(lo, hi).unwrap(), (lo + share * (hi - lo)).clamp(lo, hi))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(2), ..Default::default() })]

    #[test]
    fn arithmetic_holds_the_exact_result((a, x) in interval_and_member(-600..600), (b, y) in interval_and_member(-600..600), n in 0..6u32) {
        let (x, y) = (exact(x), exact(y));
        prop_assert!(holds(a + b, &(&x + &y)) && holds(a - b, &(&x - &y)) && holds(a * b, &(&x * &y)));
        prop_assert!(holds(a.powi(n), &x.pow(n as i32)) && holds(a.recip().unwrap(), &x.recip()));
    }

    #[test]
    fn elementary_functions_hold_the_correctly_rounded_value((a, x) in interval_and_member(-30..12)) {
        let (precise, point) = (Big::zero(160).exactly(x), Interval::new(x, x).unwrap());
        let holds = |bound: Interval, value: &Big| value.exactly(bound.lo()) <= *value && *value <= value.exactly(bound.hi());
        for a in [a, point] {
            let [[sine, _], [cosine, _]] = precise.sin_cos_bounds();
            prop_assert!(holds(a.sin(), &sine) && holds(a.cos(), &cosine));
            for (function, bound, is_defined) in [
                (Elementary::Sqrt, a.sqrt(), x >= 0.0),
                (Elementary::Exp, Some(a.exp()), true),
                (Elementary::Log, a.ln(), x > 0.0),
                (Elementary::Tan, Some(a.tan()), true),
                (Elementary::Sinh, Some(a.sinh()), true),
                (Elementary::Cosh, Some(a.cosh()), true),
                (Elementary::Tanh, Some(a.tanh()), true),
                (Elementary::Asin, a.asin(), x.abs() <= 1.0),
                (Elementary::Acos, a.acos(), x.abs() <= 1.0),
                (Elementary::Atan, Some(a.atan()), true),
                (Elementary::Asinh, Some(a.asinh()), true),
                (Elementary::Acosh, a.acosh(), x >= 1.0),
                (Elementary::Atanh, a.atanh(), x.abs() < 1.0),
                (Elementary::Cbrt, Some(a.cbrt()), true),
            ] {
                prop_assert!(!is_defined || holds(bound.unwrap(), &precise.apply(function, Round::Near)), "{function:?}");
            }
        }
    }
}

#[test]
fn only_proved_digits_are_written() {
    let root = Interval::new(2.0, 2.0).unwrap().with_bits(100).sqrt().unwrap();
    assert_eq!(root.decimal(20).as_deref(), Some("1.4142135623730950488"));
    assert_eq!([0, 31, u32::MAX].map(|digits| root.decimal(digits)), [None, None, None]);
    for hi in [1.5, f64::INFINITY] {
        assert_eq!(Interval::new(1.0, hi).unwrap().with_bits(0).decimal(2), None);
    }
}
