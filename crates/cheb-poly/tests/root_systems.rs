//! Weyl groups and generalised Chebyshev polynomials against their definitions.

use cheb_poly::{Basis, Error, Random, RootSystem, System};
use ndarray::{Array1, Array2};
use num_complex::Complex64;
use num_rational::BigRational;
use num_traits::ToPrimitive;

const NAMES: [&str; 11] = ["A1", "A2", "A3", "A4", "B2", "B3", "C2", "C3", "D3", "D4", "G2"];

fn named(name: &str) -> RootSystem {
    name.parse().unwrap()
}

fn value(terms: &[(Vec<u32>, BigRational)], t: &[Complex64]) -> Complex64 {
    let monomial = |e: &[u32]| t.iter().zip(e).map(|(t, &k)| t.powu(k)).product::<Complex64>();
    terms.iter().map(|(e, c)| monomial(e) * c.to_f64().unwrap()).sum()
}

#[test]
fn a_regular_orbit_has_the_order_of_the_group_and_is_closed_under_reflections() {
    for system in NAMES.map(named) {
        let orbit = system.orbit(&vec![1; system.rank()]).unwrap();
        assert_eq!(orbit.len() as u64, system.weyl_order(), "{system}");
        for reflection in system.simple_reflections() {
            assert_eq!(reflection.dot(&reflection), Array2::eye(system.rank()));
            for weight in &orbit {
                assert!(orbit.contains(&reflection.dot(&Array1::from(weight.clone())).to_vec()));
            }
        }
    }
}

#[test]
fn polynomials_carry_fundamental_orbit_sums_to_orbit_sums() {
    let mut random = Random::new(1);
    for system in NAMES.map(named) {
        let n = system.rank();
        let x: Vec<_> = (0..n).map(|_| random.phase()).collect();
        let fundamental = Array2::<i64>::eye(n);
        let sum = |weight: &[i64]| system.orbit_sum(weight, &x).unwrap();
        let t: Vec<_> = fundamental.rows().into_iter().map(|row| sum(&row.to_vec())).collect();
        let alphas: Vec<Vec<i64>> =
            (0..8).map(|_| (0..n).map(|_| random.below(1 + 6 / n) as i64).collect()).collect();
        for (alpha, terms) in alphas.iter().zip(system.chebyshev_polynomials(&alphas).unwrap()) {
            assert!((value(&terms, &t) - sum(alpha)).norm() < 1e-6, "{system} {alpha:?}");
        }
    }
}

#[test]
fn example_6_6() {
    let text = |alpha: [i64; 2]| -> Vec<String> {
        let terms = named("A2").chebyshev_polynomial(&alpha).unwrap();
        terms.iter().map(|(e, c)| format!("{c} {}{}", e[0], e[1])).collect()
    };
    assert_eq!(text([0, 0]), ["6 00"]);
    assert_eq!(text([1, 1]), ["-3 00", "1/4 11"]);
    assert_eq!(text([1, 2]), ["-1/2 01", "1/8 12", "-1/2 20"]);
    assert_eq!(text([2, 3]), ["-7/2 01", "-1/8 04", "3/4 12", "3/4 20", "1/32 23", "-3/16 31"]);
}

#[test]
fn the_recurrences_of_a2_hold() {
    let (x, y) = (Complex64::new(0.3, 1.1), Complex64::new(-0.7, 0.4));
    let t = |a, b| value(&named("A2").chebyshev_polynomial(&[a, b]).unwrap(), &[x, y]);
    for a in 0..6 {
        assert!((t(a + 2, 0) - x / 2.0 * t(a + 1, 0) + 2.0 * t(a, 1)).norm() < 1e-9);
        assert!((t(0, a + 2) - y / 2.0 * t(0, a + 1) + 2.0 * t(1, a)).norm() < 1e-9);
        for (a, b) in (1..6).map(|b| (a + 1, b)) {
            assert!(
                (t(a + 1, b) - x / 2.0 * t(a, b) + t(a - 1, b + 1) + t(a, b - 1)).norm() < 1e-9
            );
            assert!(
                (t(a, b + 1) - y / 2.0 * t(a, b) + t(a + 1, b - 1) + t(a - 1, b)).norm() < 1e-9
            );
        }
    }
}

#[test]
fn names_round_trip_and_bad_requests_are_refused() {
    for name in NAMES {
        assert_eq!(name.to_lowercase().parse::<Basis>().unwrap().to_string(), name);
    }
    for name in ["", "A", "A0", "B1", "D2", "G3", "E8", "é2", "A-1"] {
        assert_eq!(name.parse::<Basis>(), Err(Error::UnknownBasis(name.into())));
    }
    assert!(matches!("A17".parse::<Basis>(), Err(Error::TooLarge { .. })));
    assert!(matches!(named("B16").orbit(&[1; 16]), Err(Error::TooLarge { .. })));
    assert!(matches!(named("A2").orbit(&[i64::MIN, 0]), Err(Error::TooLarge { .. })));
    assert!(matches!(named("G2").chebyshev_polynomial(&[9999, 9999]), Err(Error::TooLarge { .. })));
    assert_eq!(named("A2").chebyshev_polynomial(&[1, -1]), Err(Error::NegativeExponent(-1)));
    let one_variable = System::from_terms(Basis::RootSystem(named("A2")), [[(vec![1], 1.0)]]);
    assert!(matches!(one_variable, Err(Error::Shape(_))));
}
