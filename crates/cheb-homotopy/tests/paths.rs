//! The tracker, monodromy and the parameter homotopy.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use cheb_homotopy::{
    Derivatives, GenericSystem, Homotopy, Note, Options, PathEnd, Scalar, Status, solve, track,
};
use cheb_poly::{Basis, Random, Support, System};
use num_complex::Complex64;

/// From `x^5 = 1` to `(x - 1/2)³ (x + 2) = 0`, which loses one root to infinity.
struct Quintic;

impl Homotopy for Quintic {
    fn variables(&self) -> usize {
        1
    }

    fn evaluate<S: Scalar>(&self, x: &[S], tau: &S, out: &mut Derivatives<'_, S>) {
        let (x, number) = (|| x[0].clone(), |value: f64| tau.constant(value));
        let (gamma, rest, shifted) =
            (tau.constant(Complex64::cis(1.1)), number(1.0) - tau.clone(), || x() - number(0.5));
        let (target, start) = (
            shifted() * shifted() * shifted() * (x() + number(2.0)),
            gamma.clone() * (x() * x() * x() * x() * x() - number(1.0)),
        );
        let slopes = (
            shifted() * shifted() * (number(4.0) * x() + number(5.5)),
            gamma * number(5.0) * x() * x() * x() * x(),
        );
        out.set_value(0, rest.clone() * target.clone() + tau.clone() * start.clone());
        out.set_jacobian(0, 0, rest * slopes.0 + tau.clone() * slopes.1);
        out.set_rate(0, start - target);
    }
}

#[test]
fn every_kind_of_end_is_reported() {
    let starts: Vec<_> = (0..5).map(|k| vec![Complex64::cis(TAU * f64::from(k) / 5.0)]).collect();
    let paths = track(&Quintic, &starts, &Options::default()).unwrap();
    let ending_at = |x: f64| {
        paths.iter().filter(move |path| (path.point()[0] - x).norm() < 1e-14).map(|path| path.end())
    };
    assert_eq!(ending_at(-2.0).collect::<Vec<_>>(), [PathEnd::Regular]);
    assert_eq!(
        ending_at(0.5).filter(|end| matches!(end, PathEnd::Singular { winding: 3, .. })).count(),
        3
    );
    assert_eq!(paths.iter().filter(|path| path.end() == PathEnd::Diverged).count(), 1);
    assert!(track(&Quintic, &[vec![]], &Options::default()).is_err());
    let stray = track(&Quintic, &[vec![f64::NAN.into()]], &Options::default()).unwrap();
    assert!(matches!(stray[0].end(), PathEnd::Lost { .. }));
}

fn on_columns(basis: Basis, columns: &[&[i64]], seed: u64) -> System {
    let (mut random, origin) = (Random::new(seed), vec![0; columns[0].len()]);
    let equation = |_| -> Vec<_> {
        columns
            .iter()
            .map(|a| a.to_vec())
            .chain([origin.clone()])
            .map(|a| (a, random.normal()))
            .collect()
    };
    System::from_terms(basis, (0..origin.len()).map(equation)).unwrap()
}

#[test]
fn monodromy_reaches_the_count_in_each_basis_and_under_each_symmetry() {
    let running: &[&[i64]] = &[&[1, 2], &[1, 1], &[2, 3]];
    let cases: [(&str, &[&[i64]], usize); 8] = [
        ("cosine", running, 3),
        // Two matroid components, so the degree is only 6.
        ("cosine", &[&[1, 0, 0], &[0, 1, 0], &[0, 0, 1], &[2, 3, 0]], 12),
        ("cosine", &[&[4, 0], &[0, 3]], 24),
        ("cosine", &[&[3, -3], &[3, 3], &[6, 0]], 54),
        ("monomial", &[&[2, 0], &[0, 4], &[2, 2]], 12),
        ("tensor", running, 7),
        ("A2", running, 11),
        ("G2", &[&[1, 0], &[0, 1]], 1),
    ];
    for ((basis, columns, count), seed) in
        cases.into_iter().flat_map(|case| (0..4).map(move |seed| (case, seed)))
    {
        let system = on_columns(basis.parse().unwrap(), columns, seed);
        let report = solve(&system, &Options::default().seed(seed)).unwrap();
        assert_eq!(
            (report.solutions().len(), report.paths()),
            (count, &*vec![PathEnd::Regular; count]),
            "{basis} {columns:?}"
        );
        for (solution, f) in report
            .solutions()
            .iter()
            .flat_map(|solution| system.equations().iter().map(move |f| (solution, f)))
        {
            // Far out, a root system's basis functions cannot themselves be evaluated in doubles.
            if solution.point().iter().any(|x| x.norm() > 100.0) {
                assert!(solution.is_certified());
                continue;
            }
            let value = |a: &[i32]| {
                system
                    .basis()
                    .evaluate(&a.iter().map(|&k| k.into()).collect::<Vec<_>>(), solution.point())
                    .unwrap()
            };
            let terms: Vec<_> = f.terms().map(|(a, c)| c.rounded() * value(a)).collect();
            assert!(
                terms.iter().sum::<Complex64>().norm()
                    < 1e-10 * terms.iter().map(|term| term.norm()).sum::<f64>()
            );
        }
    }
}

#[test]
fn decaying_coefficients_lose_no_root() {
    let (exponents, mut random) = (Support::Euclidean(12).exponents(2).unwrap(), Random::new(2));
    let equation = |_| -> Vec<_> {
        let decay = |a: &[i64]| 10f64.powf(-1.2 * (a[0] as f64).hypot(a[1] as f64));
        exponents
            .columns()
            .into_iter()
            .map(|a| (a.to_vec(), decay(&a.to_vec()) * random.normal()))
            .collect()
    };
    let report = solve(
        &System::from_terms(Basis::Tensor, (0..2).map(equation)).unwrap(),
        &Options::default(),
    )
    .unwrap();
    assert_eq!(
        (Some(report.solutions().len()), report.status()),
        (report.expected(), Status::Certified)
    );
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let system = Support::Euclidean(14).random_system(2, 8).unwrap();
    let [one, three] =
        [1, 3].map(|threads| solve(&system, &Options::default().threads(threads)).unwrap());
    assert_eq!(one, three);
}

#[test]
fn a_generic_system_serves_its_family_only() {
    let columns: &[&[i64]] = &[&[3, 1], &[1, 4], &[4, 2]];
    let generic =
        GenericSystem::new(&on_columns(Basis::Tensor, columns, 0), &Options::default()).unwrap();
    assert!(generic.is_complete() && generic.paths() == 22);
    assert_eq!(
        generic
            .solve(&on_columns(Basis::Tensor, columns, 1), &Options::default())
            .unwrap()
            .solutions()
            .len(),
        22
    );
    assert!(
        generic
            .solve(&on_columns(Basis::Tensor, &[&[3, 1], &[2, 2]], 1), &Options::default())
            .is_err()
    );
    assert!(generic.solve(&on_columns(Basis::Cosine, columns, 1), &Options::default()).is_err());
}

#[test]
fn a_cancelled_run_keeps_what_it_found_and_says_so() {
    let stop = |progress: &cheb_roots::Progress| {
        if progress.solutions > 50 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let report =
        solve(&Support::Total(25).random_system(2, 0).unwrap(), &Options::default().progress(stop))
            .unwrap();
    assert_eq!((report.status(), report.notes()), (Status::Incomplete, &[Note::Cancelled][..]));
    assert!((51..625).contains(&report.solutions().len()));
}
