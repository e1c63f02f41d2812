//! Criterion benchmarks of the library. `cargo xtask bench` compares the command with its peers.
#![allow(missing_docs, reason = "criterion's macros make public functions")]

// A dependency between unpublished crates would stop `cargo package --workspace`.
#[path = "../xtask/src/systems.rs"]
mod systems;

use std::time::Duration;

use chebyshev_varieties::ndarray::array;
use chebyshev_varieties::poly::{FitOptions, Random, TSeries, fit};
use chebyshev_varieties::variety::{Family, Variety};
use chebyshev_varieties::{
    Equations, Method, Options, Problem, Region, Status, Support, minimize, roots, solve,
};
use criterion::{Criterion, criterion_group, criterion_main};
use systems::{
    Formula, PLANE, SERIES, SIAM, SIAM_GRADIENT, cosine_example, interpolated, ripples, waves,
};

fn random(support: Support, variables: usize) -> Problem {
    support.random_system(variables, 0).unwrap().into()
}

fn in_unit_box(problem: Problem) -> Problem {
    let region = Region::cube(problem.variables().len(), -1.0, 1.0).unwrap();
    problem.in_box(region)
}

fn smooth(formulas: &[Formula<'_>], degree: usize) -> Problem {
    interpolated(formulas, degree).unwrap().into()
}

fn solvers(criterion: &mut Criterion) {
    let ([f, g], [.., (_, chebfun, degree)]) = (ripples(100), SERIES);
    for (name, problem) in [
        ("eigen/euclidean-10", random(Support::Euclidean(10), 2).method(Method::Eigen)),
        ("eigen/euclidean-30", random(Support::Euclidean(30), 2).method(Method::Eigen)),
        ("homotopy/euclidean-30", random(Support::Euclidean(30), 2)),
        ("homotopy/euclidean-60", random(Support::Euclidean(60), 2)),
        ("homotopy/cosine-example", cosine_example().unwrap().into()),
        ("aberth/degree-2000", random(Support::Total(2000), 1)),
        ("aberth/interpolant-1700", smooth(&[&waves(1700)], 1700)),
        ("box/interpolant-400", in_unit_box(smooth(&[&waves(400)], 400))),
        ("box/interpolant-chebfun", in_unit_box(smooth(&[&chebfun], degree))),
        ("box/interpolant-100000", in_unit_box(smooth(&[&waves(100_000)], 100_000))),
        ("box/interpolants-100", in_unit_box(smooth(&[&f, &g], 100))),
        ("box/noise-tails-300", in_unit_box(smooth(&[&PLANE[0], &PLANE[1]], 300))),
        ("box/euclidean-30", in_unit_box(random(Support::Euclidean(30), 2))),
        ("box/total-10-in-3", in_unit_box(random(Support::Total(10), 3))),
        ("box/siam-problem-4", in_unit_box(Equations::new(&SIAM_GRADIENT).unwrap().into())),
    ] {
        let run = || {
            assert_eq!(solve(&problem, &Options::default()).unwrap().status(), Status::Certified)
        };
        criterion.bench_function(name, |bencher| bencher.iter(run));
    }
}

fn extrema(criterion: &mut Criterion) {
    let problem = Problem::single(SIAM, &[[-1.0, 1.0]; 2]).unwrap();
    let least = || minimize(&problem, &Options::default()).unwrap();
    criterion.bench_function("minimize/siam-problem-4", |bencher| bencher.iter(least));
}

fn certificates(criterion: &mut Criterion) {
    let (system, options) =
        (Support::Euclidean(30).random_system(2, 0).unwrap(), Options::default());
    let report = solve(&system.clone().into(), &options).unwrap();
    let points: Vec<_> =
        report.solutions().iter().map(|solution| solution.point().to_vec()).collect();
    criterion.bench_function("certify/euclidean-30", |bencher| {
        bencher.iter(|| roots::certify(&system, &points, &options).unwrap())
    });
}

fn varieties(criterion: &mut Criterion) {
    let surface = array![[3, 1, 4], [1, 4, 2]];
    let equations = || Variety::new(Family::Tensor, surface.view()).unwrap().equations().unwrap();
    criterion.bench_function("variety/equation-of-degree-22", |bencher| bencher.iter(equations));
    let sparse = array![[9, 2, 5, 11, 0], [1, 12, 4, 7, 3]];
    let degree = || Variety::new(Family::Tensor, sparse.view()).unwrap().degree().unwrap();
    criterion.bench_function("variety/degree-191", |bencher| bencher.iter(degree));
}

fn series(criterion: &mut Criterion) {
    let mut random = Random::new(0);
    let f = TSeries::new((0..=1000).map(|_| random.normal()).collect());
    let x: Vec<_> = (0..10_000).map(|k| f64::from(k) / 5000.0 - 1.0).collect();
    let (y, options) = (f.evaluate_many(&x), FitOptions::default());
    criterion.bench_function("series/values-1000", |bencher| bencher.iter(|| f.evaluate_many(&x)));
    let product = || f.fast_product(&f).unwrap();
    criterion.bench_function("series/product-1000", |bencher| bencher.iter(product));
    let least_squares = || fit(&x, &y, 1000, &options).unwrap();
    criterion.bench_function("series/fit-1000", |bencher| bencher.iter(least_squares));
}

criterion_group! {
    name = workloads;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = solvers, extrema, certificates, varieties, series
}
criterion_main!(workloads);
