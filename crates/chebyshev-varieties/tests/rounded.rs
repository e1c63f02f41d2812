//! Systems whose irrational constants are rounded, at coordinates that are zero or tiny.

use std::f64::consts::SQRT_2;

use chebyshev_varieties::expr::Equations;
use chebyshev_varieties::{Options, Problem, Status, solve};

/// Each solution is real and as expected to 14 digits, so a zero is exact.
fn assert_solutions(text: &str, expected: &[&[f64]]) {
    let problem = Problem::from(text.parse::<Equations>().unwrap());
    let report = solve(&problem, &Options::default()).unwrap();
    assert_eq!(report.status(), Status::Numerical, "{text}");
    assert_eq!(report.solutions().len(), expected.len(), "{text}");
    for (solution, expected) in report.solutions().iter().zip(expected) {
        for (x, exact) in solution.point().iter().zip(*expected) {
            assert!((x - exact).norm() <= 1e-14 * exact.abs(), "{text}: {x:e}");
        }
    }
}

#[test]
fn a_further_equation_holds_where_a_coordinate_cancels() {
    assert_solutions("x^2 + y^2 = 2; x + y = sqrt(2); y = 0", &[&[SQRT_2, 0.0]]);
    assert_solutions("x^2 = 2; y = x - sqrt(2) + 1e-120; y = 1e-120", &[&[SQRT_2, 1e-120]]);
}

#[test]
fn a_further_equation_fails_at_a_tiny_coordinate() {
    assert_solutions("x = pi*1e-100; y = 1; x*y = 2e-100", &[]);
    assert_solutions("x^2 + y^2 = pi; x + y = sqrt(pi); x*y = 1e-90", &[]);
    assert_solutions("x^2 = 2; y = x - sqrt(2); z = 1e-280*x; y = 1", &[]);
}

#[test]
fn poles_are_told_from_roots_near_zero() {
    assert_solutions("x^2 + y^2 = 2; (x + y - sqrt(2))/y", &[&[0.0, SQRT_2]]);
    assert_solutions("x*(x - 1)/(x - pi*1e-150)", &[&[0.0], &[1.0]]);
}

#[test]
fn nearly_proportional_equations_leave_no_noise_in_a_zero() {
    let text = "sqrt(2)*x + y = sqrt(6); x + 0.707106*y = sqrt(3)";
    assert_solutions(text, &[&[3f64.sqrt(), 0.0]]);
}

#[test]
fn a_coordinate_that_cancels_does_not_hide_a_tiny_one() {
    let (text, z) = ("x^2 = 2; y = x - sqrt(2); z = 1e-170*x", 1e-170 * SQRT_2);
    assert_solutions(text, &[&[-SQRT_2, -2.0 * SQRT_2, -z], &[SQRT_2, 0.0, z]]);
}
