//! Polytopes with closed forms, and random ones.

use cheb_polytope::Polytope;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn cube(d: usize) -> Polytope {
    Polytope::down_closure([vec![1; d]]).unwrap()
}

pub(crate) fn axis(d: usize, i: usize, length: i64) -> Vec<i64> {
    (0..d).map(|j| if i == j { length } else { 0 }).collect()
}

pub(crate) fn cross_polytope(d: usize) -> Polytope {
    Polytope::new((0..d).flat_map(|i| [axis(d, i, 1), axis(d, i, -1)])).unwrap()
}

pub(crate) fn cyclic(n: usize, d: usize) -> Polytope {
    Polytope::new((0..n as i64).map(|t| (1..=d as u32).map(|k| t.pow(k)).collect::<Vec<_>>()))
        .unwrap()
}

/// The hull of the permutations of `1..=n`, which has dimension `n − 1`.
pub(crate) fn permutohedron(n: usize) -> Polytope {
    let mut orders = vec![vec![]];
    for k in 0..n {
        let longer =
            |p: Vec<i64>| (0..=k).map(move |i| [&p[..i], &[k as i64 + 1], &p[i..]].concat());
        orders = orders.into_iter().flat_map(longer).collect();
    }
    Polytope::new(orders).unwrap()
}

/// Points of a small grid, so that many lie on one hyperplane, mapped to a space that may be larger.
pub(crate) fn random_polytope() -> impl Strategy<Value = Polytope> {
    let parts = (1usize..=5, 0usize..=2).prop_flat_map(|(d, extra)| {
        (vec(vec(-1i64..=1, d), 1..=16), vec(vec(-2i64..=2, d + 1), extra))
    });
    parts.prop_map(|(points, forms)| {
        let lift = |p: &Vec<i64>| -> Vec<i64> {
            let value = |form: &Vec<i64>| p.iter().chain(&[1]).zip(form).map(|(x, c)| x * c).sum();
            forms.iter().map(value).chain(p.iter().copied()).collect()
        };
        Polytope::new(points.iter().map(lift)).unwrap()
    })
}

pub(crate) fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() }
}
