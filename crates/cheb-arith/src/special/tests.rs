//! Special functions, against another library's values and against identities.

use cheb_poly::Random;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Bessel, Cylinder, Special};
use crate::interval::{Endpoint, Round};
use crate::{Big, Interval};

fn enclosed(value: &BigRational, bits: u32) -> Interval<Big> {
    let [lo, hi] = [Round::Down, Round::Up].map(|round| Big::zero(bits).rational(value, round));
    Interval::between(lo, hi)
}

fn function(name: &str, order: &str) -> Special {
    let bessel = |kind| {
        Special::Bessel(Bessel::new(kind, &enclosed(&order.parse().unwrap(), 4000)).unwrap())
    };
    match name {
        "J" => bessel(Cylinder::J),
        "Y" => bessel(Cylinder::Y),
        "I" => bessel(Cylinder::I),
        "K" => bessel(Cylinder::K),
        "Ai" | "Bi" => Special::Airy { is_second: name == "Bi", is_slope: false },
        "erf" => Special::Erf,
        "erfc" => Special::Erfc,
        _ => Special::ReciprocalGamma,
    }
}

/// A decimal with 50 digits, and its rounding error.
fn decimal(text: &str) -> Interval<Big> {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap();
    let exponent = exponent.parse::<i32>().unwrap() - fraction.len() as i32;
    let mantissa = enclosed(&format!("{whole}{fraction}").parse::<BigInt>().unwrap().into(), 256);
    let power = mantissa.constant(10.0).powi(exponent.unsigned_abs());
    let value = if exponent < 0 { mantissa.over(&power) } else { mantissa.times(&power) };
    value.plus(&value.by(1e-49).either_way())
}

fn at(function: &Special, x: f64, bits: u32, length: usize) -> Option<Vec<Interval<Big>>> {
    function.coefficients(&Interval::point(x).with_bits(bits), length)
}

#[test]
fn values_and_slopes_are_those_of_mpmath() {
    for line in include_str!("values.txt").lines().skip(1) {
        let [name, order, x, value, slope] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (function, x, known) =
            (function(name, order), x.parse().unwrap(), [value, slope].map(decimal));
        let scale = known[0].log2_size().max(known[1].log2_size());
        let in_doubles = function.coefficients(&Interval::point(x), 2).unwrap();
        let in_doubles = in_doubles.iter().map(Interval::in_big_floats).collect();
        let double_bits = if scale.abs() < 900.0 { 26.0 } else { f64::NEG_INFINITY };
        for (found, bits) in [(in_doubles, double_bits), (at(&function, x, 160, 2).unwrap(), 135.0)]
        {
            for (found, known) in found.iter().zip(&known) {
                assert!(found.intersection(known).is_some(), "{line}: {:?}", found.doubles());
                assert!(
                    found.diameter().log2_size() <= scale - bits,
                    "{line}: {:?}",
                    found.doubles()
                );
            }
        }
    }
}

#[test]
fn coefficients_over_an_interval_hold_those_at_its_points() {
    let mut random = Random::new(1);
    let names = ["J", "J", "Y", "Y", "I", "K", "Ai", "Bi", "erf", "erfc", "rgamma"];
    let orders = ["0", "1", "2", "-1", "17", "1/2", "-1/2", "1/7", "9/10", "-8/3", "121/3"];
    for _ in 0..3000 {
        let (name, order) = (names[random.below(names.len())], orders[random.below(orders.len())]);
        let function = function(name, order);
        let x = random.normal() * (10.0 * random.uniform() - 3.0).exp2();
        let x = if function.is_entire() { x } else { x.abs() };
        let mut gap = || match random.below(12) {
            0 => f64::INFINITY,
            1 => 0.0,
            _ => (6.0 - 24.0 * random.uniform().powi(2)).exp2(),
        };
        let side = Interval::between(x - gap(), x + gap());
        let (over, at) =
            (function.coefficients(&side, 5).unwrap(), at(&function, x, 80, 5).unwrap());
        for (k, (over, at)) in over.iter().zip(at).enumerate() {
            assert!(
                over.intersection(&at.doubles()).is_some(),
                "{name} {order} at {x} in {side:?}, {k}: {over:?}"
            );
        }
    }
}

/// With the remainder bounded on the way, Taylor's formula must lead from one value to another.
#[test]
fn higher_coefficients_predict_a_nearby_value() {
    const LENGTH: usize = 12;
    for (name, order) in [
        ("J", "0"),
        ("J", "-3"),
        ("I", "2"),
        ("Y", "5/2"),
        ("K", "1"),
        ("Ai", "0"),
        ("erfc", "0"),
        ("rgamma", "0"),
    ] {
        let function = function(name, order);
        for x in
            [-3.0, 0.0, 0.75, 2.0, 20.0].into_iter().filter(|&x| x > 0.0 || function.is_entire())
        {
            let step = 1.0 / 1024.0;
            let way = Interval::between(x, x + step).with_bits(200);
            let rest = function.coefficients(&way, LENGTH + 1).unwrap().remove(LENGTH);
            let terms = at(&function, x, 200, LENGTH).unwrap();
            let predicted = terms.iter().rev().fold(rest, |sum, c| sum.by(step).plus(c));
            let value = at(&function, x + step, 200, 1).unwrap().remove(0);
            assert!(predicted.intersection(&value).is_some(), "{name} {order} at {x}");
            assert!(
                predicted.diameter().log2_size() < value.log2_size() - 70.0,
                "{name} {order} at {x}"
            );
        }
    }
}

/// `J_1 Y_0 - J_0 Y_1 = 2/(πx)` at any order, and `Γ(1/2)² = π`.
#[test]
fn identities_hold_to_hundreds_of_digits() {
    let value = |name, order, x| at(&function(name, order), x, 1500, 1).unwrap().remove(0);
    let assert_is_one = |found: Interval<Big>| {
        assert!(found.contains(1.0) && found.diameter().log2_size() < -1400.0)
    };
    for ([low, high], x) in [(["0", "1"], 25.0), (["301/3", "304/3"], 90.0), (["40", "41"], 2000.0)]
    {
        let wronskian = value("J", high, x)
            .times(&value("Y", low, x))
            .minus(&value("J", low, x).times(&value("Y", high, x)));
        assert_is_one(wronskian.times(&wronskian.pi()).by(0.5 * x));
    }
    let inverse = value("rgamma", "0", 0.5);
    assert_is_one(inverse.powi(2).times(&inverse.pi()));
}

#[test]
fn far_factors_hold_the_scaled_values() {
    for (name, rate) in [("J", 0.0), ("Y", 0.0), ("I", -1.0), ("K", 1.0)] {
        for (order, least) in
            [("0", 2.1), ("1/3", 3.0), ("-5/2", 7.1), ("1", 16.0), ("20", 42.1), ("20", 900.0)]
        {
            let function = function(name, order);
            let factor = function.bessel().unwrap().far_factor(least).unwrap();
            for x in (0..40).map(|k| least * 1.1f64.powi(k)) {
                let (value, x) =
                    (at(&function, x, 64, 1).unwrap().remove(0), Interval::point(x).with_bits(64));
                let scaled = value.times(&x.root()).times(&x.by(rate).exp()).doubles();
                assert!(scaled.is_within(&factor), "{name} {order}: {scaled:?} {factor:?}");
            }
        }
    }
}
