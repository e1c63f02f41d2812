//! `cargo bench -p cheb-variety`: a large equation, a large degree, and the root counts of a solve.
#![allow(missing_docs, reason = "criterion's macros make an undocumented public function")]

use cheb_poly::{Basis, Random, System};
use cheb_variety::{Family, Variety, count_solutions, root_bound};
use criterion::{Criterion, criterion_group, criterion_main};
use ndarray::{Array2, array};

fn varieties(criterion: &mut Criterion) {
    // A variety remembers its figures, so each run makes a new one.
    let tensor = |a: Array2<i64>| Variety::new(Family::Tensor, a.view()).unwrap();
    criterion.bench_function("equation of degree 22", |bench| {
        bench.iter(|| tensor(array![[3, 1, 4], [1, 4, 2]]).equations().unwrap());
    });
    criterion.bench_function("degree 191", |bench| {
        bench.iter(|| tensor(array![[9, 2, 5, 11, 0], [1, 12, 4, 7, 3]]).degree().unwrap());
    });
}

fn root_counts(criterion: &mut Criterion) {
    let mut random = Random::new(0);
    let square = (0..=30).flat_map(|i| (0..=30).map(move |j| vec![i, j]));
    let disc = square.filter(|e| e[0] * e[0] + e[1] * e[1] <= 900);
    let equation = |()| disc.clone().map(|e| (e, random.normal())).collect::<Vec<_>>();
    let system = System::from_terms(Basis::Tensor, [(); 2].map(equation)).unwrap();
    criterion.bench_function("root bound, Euclidean degree 30", |bench| {
        bench.iter(|| root_bound(&system).unwrap());
    });
    criterion.bench_function("solution count, Euclidean degree 30", |bench| {
        bench.iter(|| count_solutions(&system, 0).unwrap());
    });
}

criterion_group!(benches, varieties, root_counts);
criterion_main!(benches);
