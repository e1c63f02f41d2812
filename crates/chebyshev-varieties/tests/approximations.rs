//! Roots and extrema of approximations, against closed forms.

use std::f64::consts::PI;

use chebyshev_varieties::poly::{Interpolant, InterpolationOptions, interpolate};
use chebyshev_varieties::subdivision::solve_interpolants;
use chebyshev_varieties::{Approximation, Options, Region, Status};

fn of(f: impl Fn(&[f64]) -> f64 + Sync, sides: &[[f64; 2]]) -> Interpolant {
    interpolate(f, &Region::new(sides.iter().copied()).unwrap(), &InterpolationOptions::default())
        .unwrap()
}

#[track_caller]
fn assert_roots(f: &Interpolant, known: impl IntoIterator<Item = f64>, tolerance: f64) {
    let (report, known) = (f.roots(&Options::default()).unwrap(), Vec::from_iter(known));
    assert_eq!(
        (report.status(), report.solutions().len()),
        (Status::Numerical, known.len()),
        "{report:?}"
    );
    assert!(
        report
            .solutions()
            .iter()
            .zip(known)
            .all(|(found, x)| (found.point()[0].re - x).abs() <= tolerance)
    );
}

#[test]
fn roots_at_the_ends_and_multiple_ones_are_listed_once() {
    let integers = |last: i32| (0..=last).map(f64::from);
    assert_roots(&of(|x| (PI * x[0]).sin(), &[[0.0, 300.0]]), integers(300), 1e-11);
    assert_roots(&of(|x| (PI * x[0]).sin().powi(2), &[[0.0, 7.0]]), integers(7), 1e-10);
    assert_roots(
        &of(|x| (PI * x[0]).cos(), &[[0.0, 40.0]]).derivative(0).unwrap(),
        integers(40),
        1e-10,
    );
    assert_roots(&of(|x| x[0].sin().powi(3), &[[-1.0, 2.0]]), [0.0], 1e-4);
    assert_roots(&of(|x| 1e-9 + x[0] * x[0], &[[-1.0, 2.0]]), [], 0.0);
    assert_roots(&of(|_| 3.0, &[[-1.0, 2.0]]), [], 0.0);
}

#[test]
fn a_stretch_that_cannot_be_told_from_zero_is_unresolved() {
    for f in [of(|x| (-x[0] * x[0]).exp(), &[[0.0, 12.0]]), of(|_| 0.0, &[[0.0, 12.0]])] {
        let report = f.roots(&Options::default()).unwrap();
        assert_eq!((report.status(), report.solutions().len()), (Status::Incomplete, 0));
        assert!(report.unresolved().iter().any(|cell| cell[0][0] < 7.0 && cell[0][1] == 12.0));
    }
}

#[test]
fn two_approximations_have_their_common_zeros() {
    let sides = [[0.0, 2.0], [-3.0, 3.0]];
    let (f, g) = (of(|x| (PI * x[0]).sin(), &sides), of(|x| x[1].exp() - 1.0 - x[0], &sides));
    let report = solve_interpolants(&[&f, &g], &Options::default()).unwrap();
    let points: Vec<_> = report.solutions().iter().filter_map(|root| root.real_point()).collect();
    assert_eq!((report.status(), points.len()), (Status::Numerical, 3));
    assert!(
        points
            .iter()
            .zip([0.0, 1.0, 2.0])
            .all(|(p, x)| (p[0] - x).abs() + (p[1] - f64::ln_1p(x)).abs() < 1e-11)
    );
    assert!(f.roots(&Options::default()).is_err());
}

#[test]
fn extrema_are_found_inside_and_on_the_boundary() {
    let options = Options::default();
    for m in 1..=3 {
        let f = of(|x| x.iter().map(|x| x * (-x).exp()).product(), &vec![[-0.1, 4.0]; m]);
        let (least, most) = (f.min(&options).unwrap(), f.max(&options).unwrap());
        let lowest = -0.1 * (1.1 - m as f64).exp();
        assert!((most.value() - (-(m as f64)).exp()).abs() <= most.error() && most.error() < 1e-10);
        assert!((least.value() - lowest).abs() <= least.error() && least.point().contains(&-0.1));
        assert!(most.point().iter().all(|x| (x - 1.0).abs() < 1e-9));
    }
}
