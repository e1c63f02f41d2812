//! The eigenvalue method and Aberth's iteration, on either back end.

use std::f64::consts::PI;

use cheb_poly::{Basis, Support, System};
use cheb_solve::{Error, MacaulayMatrix, Options, Report, Status, solve, solve_univariate};
use num_complex::Complex64;

/// The backward error, by term-by-term evaluation.
fn residual(system: &System, point: &[Complex64]) -> f64 {
    let relative = |f: &cheb_poly::Equation| {
        let term = |(a, c): (&[i32], &cheb_poly::Coefficient)| {
            c.rounded()
                * system
                    .basis()
                    .evaluate(&a.iter().map(|&k| k.into()).collect::<Vec<_>>(), point)
                    .unwrap()
        };
        f.terms().map(term).sum::<Complex64>().norm()
            / f.terms().map(|t| term(t).norm()).sum::<f64>()
    };
    system.equations().iter().map(relative).fold(0.0, f64::max)
}

/// Without tracked paths, the eigenvalues themselves gave every root.
#[track_caller]
fn assert_direct(system: &System, report: &Report, count: usize) {
    assert_eq!(
        (report.solutions().len(), report.status(), report.paths().len()),
        (count, Status::Certified, 0)
    );
    assert!(report.solutions().iter().all(|solution| residual(system, solution.point()) < 1e-11));
}

#[test]
fn dense_systems_have_their_volume_many_roots() {
    for (support, m, count) in [
        (Support::Total(60), 1, 60),
        (Support::Total(1), 2, 1),
        (Support::Euclidean(10), 2, 152),
        (Support::Max(2), 3, 48),
        (Support::Total(2), 4, 16),
    ] {
        let system = support.random_system(m, 1).unwrap();
        assert_direct(&system, &solve(&system, &Options::default()).unwrap(), count);
    }
}

#[test]
fn example_6_4() {
    let system = Support::Euclidean(30).random_system(2, 0).unwrap();
    let matrix = MacaulayMatrix::new(&system).unwrap();
    assert_eq!((matrix.view().dim(), matrix.numerical_rank()), ((1560, 2953), Some(1557)));
    let report = solve(&system, &Options::default()).unwrap();
    assert_eq!(
        (report.solutions().len(), report.status(), report.paths().len()),
        (1396, Status::Certified, 0)
    );
    assert!(report.solutions().iter().all(|solution| solution.residual() < 1e-12));
}

#[test]
fn the_rows_of_the_matrix_vanish_at_a_root() {
    let system = Support::Max(2).random_system(2, 5).unwrap();
    let (matrix, report) =
        (MacaulayMatrix::new(&system).unwrap(), solve(&system, &Options::default()).unwrap());
    let exponents = (0..=5).flat_map(|i| (0..=5).map(move |j| [i, j])).filter(|a| *a != [5, 5]);
    let values: Vec<_> = exponents
        .map(|a| Basis::Tensor.evaluate(&a, report.solutions()[3].point()).unwrap())
        .collect();
    assert_eq!(matrix.view().ncols(), values.len());
    let size: f64 = values.iter().map(|value| value.norm()).sum();
    assert!(
        matrix.view().rows().into_iter().all(|row| row
            .iter()
            .zip(&values)
            .map(|(m, v)| m * v)
            .sum::<Complex64>()
            .norm()
            < 1e-12 * size)
    );
}

#[test]
fn both_univariate_methods_find_the_chebyshev_points() {
    let system = System::from_terms(Basis::Tensor, [[(vec![150], 1.0)]]).unwrap();
    for report in [
        solve(&system, &Options::default()).unwrap(),
        solve_univariate(&system, &Options::default()).unwrap(),
    ] {
        assert_eq!((report.status(), report.paths().len()), (Status::Certified, 0));
        for (solution, k) in report.solutions().iter().zip(0..) {
            assert!(
                (solution.real_point().unwrap()[0] + (PI * (f64::from(k) + 0.5) / 150.0).cos())
                    .abs()
                    < 2e-15
            );
        }
    }
}

#[test]
fn guesses_from_windings_lead_to_the_eigenvalues() {
    for (degree, seed) in [(64, 0), (131, 1), (400, 2)] {
        let system = Support::Total(degree).random_system(1, seed).unwrap();
        let by_aberth = solve_univariate(&system, &Options::default()).unwrap();
        assert_direct(&system, &by_aberth, degree);
        for root in solve(&system, &Options::default()).unwrap().solutions() {
            let gaps = by_aberth.solutions().iter().map(|one| one.point()[0] - root.point()[0]);
            assert!(gaps.map(Complex64::norm).any(|gap| gap < 1e-12));
        }
    }
}

#[test]
fn other_bases_and_complex_coefficients() {
    let terms = |c: [f64; 4]| [vec![0, 0], vec![1, 2], vec![1, 1], vec![2, 3]].into_iter().zip(c);
    for (basis, count) in
        [(Basis::Cosine, 3), (Basis::Monomial, 2), (Basis::Tensor, 7), ("A2".parse().unwrap(), 11)]
    {
        let system =
            System::from_terms(basis, [terms([1.0, 1.5, 2.0, 3.0]), terms([-1.0, 4.0, 5.5, -7.0])])
                .unwrap();
        let report = solve(&system, &Options::default()).unwrap();
        assert!(
            report.solutions().len() == count && report.status() > Status::Incomplete,
            "{basis}"
        );
        assert!(
            report.solutions().iter().all(|solution| residual(&system, solution.point()) < 1e-11)
        );
    }
    let system =
        System::from_terms(Basis::Tensor, [[(vec![4], Complex64::ONE), (vec![0], Complex64::I)]])
            .unwrap();
    let report = solve(&system, &Options::default()).unwrap();
    assert_eq!((report.solutions().len(), report.status()), (4, Status::Certified));
}

#[test]
fn a_matrix_too_large_is_refused_with_its_size() {
    let refusal = solve(&Support::Euclidean(100).random_system(2, 0).unwrap(), &Options::default());
    assert!(matches!(refusal, Err(Error::TooLarge(message)) if message.contains("GiB")));
}
