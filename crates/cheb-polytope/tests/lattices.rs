//! Normal forms against their definitions, and the matroid against its circuits.

use cheb_polytope::{
    hermite_form, integer_kernel, lattice_index, matroid_components, rank, smith_form,
};
use ndarray::{Array2, ArrayView2, Axis, array};
use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn product(a: ArrayView2<'_, BigInt>, b: ArrayView2<'_, BigInt>) -> Array2<BigInt> {
    let entry = |(i, j)| a.row(i).iter().zip(b.column(j)).map(|(x, y)| x * y).sum();
    Array2::from_shape_fn((a.nrows(), b.ncols()), entry)
}

fn determinant(a: ArrayView2<'_, BigInt>) -> BigInt {
    let n = a.nrows();
    let term = |j: usize| {
        let others: Vec<_> = (0..n).filter(|&k| k != j).collect();
        let minor = a.select(Axis(1), &others).select(Axis(0), &Vec::from_iter(1..n));
        determinant(minor.view()) * &a[[0, j]] * if j.is_multiple_of(2) { 1 } else { -1 }
    };
    if n == 0 { 1.into() } else { (0..n).map(term).sum() }
}

fn is_unimodular(a: ArrayView2<'_, BigInt>) -> bool {
    determinant(a).pow(2) == 1.into()
}

fn matrices(entry: impl Strategy<Value = i64> + Clone) -> impl Strategy<Value = Array2<i64>> {
    (0usize..=4, 0usize..=6).prop_flat_map(move |shape| {
        proptest::collection::vec(entry.clone(), shape.0 * shape.1)
            .prop_map(move |entries| Array2::from_shape_vec(shape, entries).unwrap())
    })
}

fn sparse() -> impl Strategy<Value = Array2<i64>> {
    matrices(prop_oneof![Just(0), -4i64..=4])
}

#[test]
fn known_invariants() {
    let smith = smith_form(array![[2, 4, 4], [-6, 6, 12], [10, -4, -16]].view()).unwrap();
    assert_eq!(smith.invariant_factors(), [2, 6, 12].map(BigInt::from));
    let kernel = integer_kernel(array![[1, 1, 2], [2, 1, 3]].view()).unwrap();
    assert_eq!(kernel, array![[1, 1, -1]].mapv(BigInt::from));
    let a = array![[1, 0, 0, 2, 0], [0, 1, 0, 3, 0], [0, 0, 1, 0, 0]];
    assert_eq!(matroid_components(a.view()).unwrap(), [vec![0, 1, 3], vec![2]]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(400)
    })]

    #[test]
    fn normal_forms_meet_their_definitions(a in prop_oneof![sparse(), matrices(any::<i64>())]) {
        let big = a.mapv(BigInt::from);
        let hermite = hermite_form(a.view()).unwrap();
        let h = hermite.form();
        prop_assert!(is_unimodular(hermite.transform()));
        prop_assert_eq!(product(hermite.transform(), big.view()), h);
        let lead = |i: usize| h.row(i).iter().position(|x| *x != BigInt::ZERO);
        for i in 0..h.nrows() {
            prop_assert_eq!(lead(i).is_some(), i < hermite.rank());
            if let Some(j) = lead(i) {
                prop_assert!(h[[i, j]] > BigInt::ZERO && (i == 0 || lead(i - 1) < Some(j)));
                prop_assert!((0..i).all(|k| BigInt::ZERO <= h[[k, j]] && h[[k, j]] < h[[i, j]]));
            }
        }

        let smith = smith_form(a.view()).unwrap();
        let factors = smith.invariant_factors();
        prop_assert!(is_unimodular(smith.left()) && is_unimodular(smith.right()));
        prop_assert!(factors.windows(2).all(|pair| &pair[1] % &pair[0] == BigInt::ZERO));
        let entry = |(i, j)| factors.get(i).filter(|_| i == j).cloned().unwrap_or_default();
        let diagonal = product(product(smith.left(), big.view()).view(), smith.right());
        prop_assert_eq!(diagonal, Array2::from_shape_fn(a.dim(), entry));
        prop_assert_eq!(rank(a.view()).unwrap(), factors.len());
        let index = (factors.len() == a.nrows()).then(|| factors.iter().product());
        prop_assert_eq!(lattice_index(a.view()).unwrap(), index);
    }

    #[test]
    fn the_kernel_basis_spans_every_integer_relation(a in sparse()) {
        let kernel = integer_kernel(a.view()).unwrap();
        prop_assert_eq!(kernel.nrows() + rank(a.view()).unwrap(), a.ncols());
        let images = product(a.mapv(BigInt::from).view(), kernel.t());
        prop_assert!(images.iter().all(|x| *x == BigInt::ZERO));
        let small = kernel.mapv(|x| i64::try_from(x).unwrap());
        prop_assert_eq!(lattice_index(small.view()).unwrap(), Some(1.into()));
    }

    #[test]
    fn components_join_the_columns_of_each_circuit(a in sparse()) {
        let n = a.ncols();
        let members = |set: u32| -> Vec<usize> { (0..n).filter(|j| set >> j & 1 == 1).collect() };
        let free = |set: u32| {
            rank(a.select(Axis(1), &members(set)).view()).unwrap() == set.count_ones() as usize
        };
        let circuits: Vec<u32> = (1..1 << n)
            .filter(|&set| !free(set) && members(set).iter().all(|j| free(set ^ 1 << j)))
            .collect();
        let joined = |j: usize| circuits.iter().filter(|&c| c >> j & 1 == 1).fold(1 << j, |s, c| s | c);
        let mut expected: Vec<_> = (0..n).filter(|j| free(1 << j)).map(joined).map(members).collect();
        expected.sort();
        expected.dedup();
        prop_assert_eq!(matroid_components(a.view()).unwrap(), expected);
    }
}
