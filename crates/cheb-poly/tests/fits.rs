//! Least squares against exact normal equations, and on points that determine little.

use approx::assert_abs_diff_eq;
use cheb_poly::{Error, FitOptions, Random, TSeries, fit, fit_terms};
use num_rational::BigRational;
use num_traits::ToPrimitive;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn on_unit_interval() -> FitOptions {
    FitOptions::default().interval([-1.0, 1.0])
}

fn equispaced(count: usize) -> Vec<f64> {
    (0..count).map(|k| 2.0 * k as f64 / (count - 1) as f64 - 1.0).collect()
}

/// Gauss and Jordan's elimination on the normal equations, in rationals.
fn exact_fit(x: &[f64], y: &[f64], weights: &[f64], degrees: &[usize]) -> TSeries {
    let (exact, n) = (|x: f64| BigRational::from_float(x).unwrap(), degrees.len());
    let mut rows = vec![vec![BigRational::default(); n + 1]; n];
    for ((&x, &y), &w) in x.iter().zip(y).zip(weights) {
        let t = |&k: &usize| TSeries::<BigRational>::polynomial(k).unwrap().evaluate(exact(x));
        let row: Vec<_> = degrees.iter().map(t).chain([exact(y)]).map(|v| v * exact(w)).collect();
        for (i, j) in (0..n).flat_map(|i| (0..=n).map(move |j| (i, j))) {
            rows[i][j] += &row[i] * &row[j];
        }
    }
    for k in 0..n {
        let pivot: Vec<_> = rows[k].iter().map(|entry| entry / &rows[k][k]).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(entry, p)| entry - p * &row[k]).collect();
        }
        rows[k] = pivot;
    }
    let mut coefficients = vec![0.0; degrees[n - 1] + 1];
    degrees.iter().zip(&rows).for_each(|(&k, row)| coefficients[k] = row[n].to_f64().unwrap());
    TSeries::new(coefficients)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(3), ..Default::default() })]

    /// The points crowd into an eighth of the interval or more, with condition numbers up to about 1e8.
    #[test]
    fn fits_are_the_exact_ones(seed: u64, degree in 0..7usize, step in 1..3usize, spread in 1..9usize) {
        let mut random = Random::new(seed);
        let x: Vec<_> = (0..16).map(|k| 1.0 - (k * spread) as f64 / 64.0).collect();
        let mut draw = |_| 1.0 + random.below(16) as f64;
        let [y, weights] = [(); 2].map(|()| (0..16).map(&mut draw).collect::<Vec<_>>());
        let degrees: Vec<_> = (degree % step..=degree).step_by(step).collect();
        let found = fit_terms(&x, &y, &degrees, &on_unit_interval().weights(&weights[..])).unwrap();
        let exact = exact_fit(&x, &y, &weights, &degrees);
        let size = exact.coefficients().iter().fold(0.0, |most, c| c.abs().max(most));
        prop_assert_eq!(found.rank(), degrees.len());
        assert_abs_diff_eq!(found.series(), &exact, epsilon = 1e-13 * size);
    }
}

#[test]
fn equispaced_points_keep_a_small_residual_and_tell_their_rank() {
    // The ranks are those of numpy's singular values.
    for (count, degree, rank) in [(1000, 200, 201), (200, 199, 173), (2000, 1000, 917)] {
        let x = equispaced(count);
        let y: Vec<_> = x.iter().map(|x| (9.0 * x).sin()).collect();
        let found = fit(&x, &y, degree, &FitOptions::default()).unwrap();
        assert!(found.rank().abs_diff(rank) <= 1, "{}", found.rank());
        assert_eq!(found.is_full_rank(), rank > degree);
        // What lies below the default tolerance is left out.
        let (error, tolerance) = (found.approximation().error(), count as f64 * f64::EPSILON);
        assert!(error < tolerance, "{error:e}");
        assert!(found.series().coefficients().iter().all(|c| c.abs() < 1.0));
    }
}

#[test]
fn an_open_fit_has_the_least_norm() {
    // p(1) = 5 with the least c_0² + (c_1² + c_2²) / 2.
    let found = fit(&[1.0, 1.0], &[4.0, 6.0], 2, &on_unit_interval()).unwrap();
    assert_eq!((found.rank(), found.approximation().is_converged()), (1, false));
    assert_abs_diff_eq!(found.series(), &TSeries::new(vec![1.0, 2.0, 2.0]), epsilon = 1e-3);
    assert_abs_diff_eq!(found.residual(), 2f64.sqrt(), epsilon = 1e-14);
}

#[test]
fn scales_and_zero_weights_do_no_harm() {
    for (size, weight) in [(1e-290, 1e300), (1e290, 1e-300), (0.0, 1.0)] {
        let y = [size, 3.0 * size, 1e300, 7.0 * size];
        let options = FitOptions::default().weights([weight, -weight, 0.0, weight]);
        let line = fit(&[10.0, 11.0, 12.0, 13.0], &y, 1, &options).unwrap();
        assert_abs_diff_eq!(
            line.approximation().evaluate(&[12.0]).unwrap(),
            5.0 * size,
            epsilon = 1e-14 * size
        );
        assert!(line.approximation().error() <= 1e-14 * size);
    }
}

#[test]
fn bad_input_is_refused() {
    let (x, plain) = ([0.0, 1.0], FitOptions::default);
    let message = |x: &[f64], y: &[f64], options| fit(x, y, 1, &options).unwrap_err().to_string();
    assert_eq!(message(&[], &[], plain()), "the fit has no point with a weight other than 0");
    assert_eq!(message(&x, &[1.0], plain()), "there are 1 value(s) for 2 point(s)");
    assert_eq!(
        message(&x, &[1.0, f64::NAN], plain()),
        "the value at index 1 is not a finite number"
    );
    assert_eq!(
        message(&x, &x, plain().interval([0.0, 0.5])),
        "1.0 is outside the interval [0.0, 0.5]"
    );
    assert_eq!(
        message(&[2.0; 2], &x, plain()),
        "the points are all the same, so the fit needs an interval"
    );
    assert_eq!(
        message(&x, &x, plain().tolerance(f64::NAN)),
        "the tolerance is not a finite number"
    );
    assert!(matches!(fit(&x, &x, usize::MAX, &plain()), Err(Error::TooLarge { .. })));
    assert!(matches!(fit_terms(&x, &x, &[usize::MAX], &plain()), Err(Error::TooLarge { .. })));
    assert!(matches!(fit_terms(&x, &x, &[], &plain()), Err(Error::Shape(_))));
}
