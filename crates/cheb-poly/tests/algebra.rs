//! Division, powers, calculus and fast products against exact arithmetic.

use cheb_poly::{DenseSeries, Error, Field, Random, Second, TSeries, USeries};
use ndarray::{Array2, ArrayD, array};
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{One, Pow, ToPrimitive, Zero};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn rational() -> impl Strategy<Value = BigRational> {
    (-9..9).prop_map(|n: i32| BigRational::new(n.into(), 4.into()))
}

fn list() -> impl Strategy<Value = Vec<BigRational>> {
    prop::collection::vec(rational(), 0..8)
}

fn rounded(series: &TSeries<BigRational>) -> TSeries {
    TSeries::new(series.coefficients().iter().map(|c| c.to_f64().unwrap()).collect())
}

#[track_caller]
fn assert_near(found: &TSeries, exact: &TSeries<BigRational>) {
    let exact = rounded(exact);
    let size = exact.coefficients().iter().fold(1.0, |most, c| c.abs().max(most));
    approx::assert_abs_diff_eq!(found, &exact, epsilon = 1e-12 * size);
}

/// Doubles multiply these exactly, term by term.
fn small_integers(random: &mut Random, count: usize) -> Vec<f64> {
    (0..count).map(|_| random.below(19) as f64 - 9.0).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(2), ..Default::default() })]

    #[test]
    fn division_undoes_the_product(a in list(), b in list()) {
        let (f, g) = (TSeries::new(a), TSeries::new(b));
        prop_assume!(g.degree().is_some());
        let (q, r) = f.div_rem(&g).unwrap();
        prop_assert!(r.degree() < g.degree());
        prop_assert_eq!(&q * &g + &r, f.clone());
        let second = f.to_kind::<Second>().div_rem(&g.to_kind()).unwrap();
        prop_assert_eq!(second, (q.to_kind(), r.to_kind()));
        assert_near(&rounded(&f).div_rem(&rounded(&g)).unwrap().0, &q);
    }

    #[test]
    fn powers_and_factors_commute_with_evaluation(a in list(), x in rational(), n in 0..5usize) {
        let f = USeries::new(a.clone());
        let value = f.evaluate(x.clone());
        prop_assert_eq!(f.pow(n).unwrap().evaluate(x.clone()), Pow::pow(&value, n));
        prop_assert_eq!(f.times_x().evaluate(x.clone()), &x * value);
        let product: BigRational = a.iter().map(|root| &x - root).product();
        prop_assert_eq!(USeries::from_roots(&a).unwrap().evaluate(x), product);
        assert_near(&rounded(&f.to_kind()).pow(n).unwrap(), &f.pow(n).unwrap().to_kind());
    }

    #[test]
    fn integrals_have_their_constants(a in list(), constants in list(), x in rational()) {
        let (f, order) = (TSeries::from_monomials(&a), constants.len());
        let integral = f.nth_integral(&constants, x.clone()).unwrap();
        prop_assert_eq!(integral.nth_derivative(order).unwrap(), f.clone());
        for (k, constant) in constants.iter().enumerate() {
            prop_assert_eq!(&integral.nth_derivative(order - 1 - k).unwrap().evaluate(x.clone()), constant);
        }
        let term = |(m, k): (&BigRational, i32)| m * (Pow::pow(&x, k) - BigRational::one()) / BigRational::from_integer(k.into());
        prop_assert_eq!(f.integral_over(One::one(), x.clone()).unwrap(), a.iter().zip(1..).map(term).sum());
    }

    #[test]
    fn a_change_of_interval_keeps_the_function(a in list(), ends in [rational(), rational(), rational(), rational()], x in rational()) {
        let [lo, hi, from, to] = ends;
        prop_assume!(lo != hi && from != to);
        let unit = |lo: &BigRational, hi: &BigRational| (&x + &x - lo - hi) / (hi - lo);
        let (old, new) = (unit(&lo, &hi), unit(&from, &to));
        let f = USeries::new(a);
        prop_assert_eq!(f.change_interval([lo, hi], [from, to]).unwrap().evaluate(new), f.evaluate(old));
    }

    #[test]
    fn each_root_is_an_eigenvalue_of_the_companion(roots in list()) {
        let (first, second) = (TSeries::from_roots(&roots).unwrap(), USeries::from_roots(&roots).unwrap());
        for root in &roots {
            let t = |k| TSeries::<BigRational>::polynomial(k).unwrap().evaluate(root.clone());
            let u = |k| USeries::<BigRational>::polynomial(k).unwrap().evaluate(root.clone());
            let cases: [(_, &dyn Fn(usize) -> BigRational); 2] = [(first.companion(), &t), (second.companion(), &u)];
            for (matrix, basis) in cases {
                for (k, column) in matrix.unwrap().columns().into_iter().enumerate() {
                    let image: BigRational = column.iter().enumerate().map(|(j, c)| c * basis(j)).sum();
                    prop_assert_eq!(image, root * basis(k));
                }
            }
        }
    }

    #[test]
    fn tensor_series_integrate_and_restrict(c in prop::collection::vec(rational(), 12), x in rational(), y in rational()) {
        let f = DenseSeries::new(ArrayD::from_shape_vec(vec![3, 4], c).unwrap()).unwrap();
        let line = f.fixed(1, y.clone()).unwrap().to_series().unwrap();
        prop_assert_eq!(line.evaluate(x.clone()), f.evaluate(&[x.clone(), y.clone()]).unwrap());
        let integral = f.integral(0, x.clone()).unwrap();
        prop_assert_eq!(integral.derivative(0), f.clone());
        prop_assert!(integral.evaluate(&[x, y]).unwrap().is_zero());
        let line = line.to_dense().unwrap();
        prop_assert_eq!((&f + &line).to_sparse(), f.to_sparse() + line.to_sparse());
    }

    #[test]
    fn fast_products_are_near_the_exact_ones(m in 0..600usize, n in 0..600usize, seed: u64) {
        let mut random = Random::new(seed);
        let [f, g] = [m, n].map(|count| TSeries::new(small_integers(&mut random, count)));
        let (fast, exact) = (f.fast_product(&g).unwrap(), &f * &g);
        prop_assert_eq!(fast.degree(), exact.degree());
        approx::assert_abs_diff_eq!(fast, exact, epsilon = 5e-12);
    }
}

#[test]
fn long_products_in_each_type() {
    fn both<C: Field>(number: impl Fn(f64, f64) -> C) -> (USeries<C>, USeries<C>) {
        let parts = small_integers(&mut Random::new(1), 600);
        let numbers: Vec<_> = parts.chunks(2).map(|z| number(z[0], z[1])).collect();
        let (f, g) = (USeries::new(numbers[..140].to_vec()), USeries::new(numbers[140..].to_vec()));
        (f.fast_product(&g).unwrap(), &f * &g)
    }
    let (fast, exact) = both(Complex64::new);
    approx::assert_abs_diff_eq!(fast, exact, epsilon = 1e-9);
    let (fast, exact) = both(|re, im| Complex::new(re as f32, im as f32));
    approx::assert_abs_diff_eq!(fast, exact, epsilon = 0.1);
    let (fast, exact) = both(|re, _| BigRational::from_float(re).unwrap());
    assert_eq!(fast, exact);

    let decaying = TSeries::new((0..200).map(|k| 0.5f64.powi(k)).collect());
    assert_eq!(decaying.fast_product(&decaying).unwrap().coefficients()[398], 0.5f64.powi(399));
    // The operator keeps the digits of every coefficient.
    assert_eq!((&decaying * &decaying).coefficients()[300], 99.0 * 0.5f64.powi(301));
}

#[test]
fn many_roots_lose_few_digits() {
    let roots = cheb_poly::Nodes::FirstKind.points(500, [-1.0, 1.0]).unwrap();
    let scaled = TSeries::from_roots(&roots).unwrap().scaled(&2f64.powi(499));
    approx::assert_abs_diff_eq!(scaled, TSeries::polynomial(500).unwrap(), epsilon = 1e-11);
}

#[test]
fn many_points_have_the_bits_of_single_ones() {
    let mut random = Random::new(3);
    let points = Array2::from_shape_simple_fn((75, 3), || random.normal() / 2.0);
    let x = points.column(0).to_vec();
    for count in [0, 1, 2, 41] {
        let f = TSeries::new((0..count).map(|_| random.normal()).collect());
        assert_eq!(f.evaluate_many(&x), x.iter().map(|&x| f.evaluate(x)).collect::<Vec<_>>());
        let f = f.to_kind::<Second>();
        assert_eq!(f.evaluate_many(&x), x.iter().map(|&x| f.evaluate(x)).collect::<Vec<_>>());
    }
    let f =
        DenseSeries::new(ArrayD::from_shape_simple_fn(vec![4, 3, 5], || random.normal())).unwrap();
    let singly: Vec<_> =
        points.rows().into_iter().map(|x| f.evaluate(&x.to_vec()).unwrap()).collect();
    assert_eq!(f.evaluate_many(points.view()).unwrap(), singly);
    let axes = [&x[..2], &x[2..40], &x[40..46]];
    for (k, value) in f.evaluate_grid(&axes).unwrap().indexed_iter() {
        let point = [axes[0][k[0]], axes[1][k[1]], axes[2][k[2]]];
        approx::assert_relative_eq!(*value, f.evaluate(&point).unwrap(), max_relative = 1e-11);
    }
    assert_eq!(f.evaluate_grid(&[&x[..2], &[], &x[..1]]).unwrap().shape(), [2, 0, 1]);
}

#[test]
fn tails_are_cut() {
    let f = TSeries::new(vec![1.0, 1e-9, 2.0, -1e-9, 1e-12]);
    assert_eq!(f.chopped(1e-9).coefficients(), [1.0, 1e-9, 2.0]);
    assert_eq!(f.chopped(5.0).degree(), None);
    assert_eq!(f.truncated(1).coefficients(), [1.0, 1e-9]);
    assert_eq!(f.truncated(usize::MAX), f);
    let g = DenseSeries::new(array![[1.0, 2.0, 1e-9], [1e-9, 0.0, 0.0]].into_dyn()).unwrap();
    assert_eq!(g.chopped(1e-8).degrees(), [0, 1]);
    assert_eq!(g.truncated(&[usize::MAX, 0]).unwrap().degrees(), [1, 0]);
}

#[test]
fn bad_input_is_refused() {
    let (f, zero) = (TSeries::new(vec![1.0, 2.0]), TSeries::<f64>::default());
    assert_eq!(f.div_rem(&zero), Err(Error::ZeroDivisor));
    assert!(zero.companion().is_err());
    assert!(matches!(f.div_rem(&TSeries::new(vec![f64::NAN])), Err(Error::NotFinite(_))));
    assert!(matches!(f.pow(usize::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(f.pow(1 << 20), Err(Error::NotFinite(_))));
    assert_eq!(zero.pow(usize::MAX), Ok(zero.clone()));
    assert_eq!(f.nth_derivative(usize::MAX), Ok(zero));
    assert!(matches!(f.nth_integral(&[0.0], f64::NAN), Err(Error::NotFinite(_))));
    assert!(matches!(f.nth_integral(&vec![0.0; 1 << 16], 0.0), Err(Error::TooLarge { .. })));
    assert!(matches!(f.integral_over(0.0, f64::INFINITY), Err(Error::NotFinite(_))));
    for entry in [f64::NAN, 1e200] {
        let g = TSeries::new(vec![entry; 200]);
        assert!(matches!(g.fast_product(&g), Err(Error::NotFinite(_))));
    }
    assert!(matches!(TSeries::from_roots(&[f64::NAN]), Err(Error::NotFinite(_))));
    assert!(matches!(TSeries::from_roots(&[0.0; 1075]), Err(Error::TooLarge { .. })));
    assert_eq!(USeries::from_roots(&[0.0; 1074]).unwrap().degree(), Some(1074));
    assert!(matches!(f.change_interval([1.0, 1.0], [0.0, 1.0]), Err(Error::Region(_))));
    assert!(matches!(f.change_interval([0.0, 1.0], [0.0, f64::NAN]), Err(Error::Region(_))));
    let long = TSeries::<f64>::polynomial(1 << 20).unwrap();
    assert!(matches!(long.companion(), Err(Error::TooLarge { .. })));
    assert!(matches!(
        long.div_rem(&TSeries::polynomial(1 << 19).unwrap()),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(long.fast_product(&f), Err(Error::TooLarge { .. })));
    assert!(matches!(long.nth_derivative(1 << 19), Err(Error::TooLarge { .. })));
    let grid = long.to_dense().unwrap().evaluate_grid(&[vec![0.0; 1 << 20]]);
    assert!(matches!(grid, Err(Error::TooLarge { .. })));
    let dense = f.to_dense().unwrap();
    assert!(matches!(dense.fixed(0, f64::NAN), Err(Error::NotFinite(_))));
    assert!(matches!(dense.evaluate_grid(&[[f64::NAN]]), Err(Error::NotFinite(_))));
    assert!(matches!(dense.evaluate_many(array![[f64::NAN]].view()), Err(Error::NotFinite(_))));
    assert!(matches!(dense.integral(1, 0.0), Err(Error::Shape(_))));
    assert!(matches!(dense.evaluate_many(Array2::zeros((1, 2)).view()), Err(Error::Shape(_))));
}
