//! Series against closed forms and against arithmetic on monomials.

use approx::assert_abs_diff_eq;
use cheb_poly::{DenseSeries, Second, SparseSeries, TSeries, USeries};
use ndarray::array;
use num_complex::Complex64;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn rationals(entries: &[i32]) -> Vec<BigRational> {
    entries.iter().map(|&n| BigRational::new(n.into(), 3.into())).collect()
}

fn horner(monomials: &[BigRational], x: &BigRational) -> BigRational {
    monomials.iter().rev().fold(BigRational::default(), |sum, m| sum * x + m)
}

fn short_list() -> impl Strategy<Value = Vec<BigRational>> {
    prop::collection::vec(-9..9, 0..8).prop_map(|entries| rationals(&entries))
}

fn sparse_series() -> impl Strategy<Value = SparseSeries<BigRational>> {
    let term = (prop::collection::vec(0..5usize, 3), -9..9);
    prop::collection::vec(term, 0..6).prop_map(|terms| {
        SparseSeries::new(3, terms.into_iter().map(|(a, c)| (a, rationals(&[c]).remove(0))))
            .unwrap()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn operations_commute_with_evaluation(a in short_list(), b in short_list(), x in -7..7) {
        let x = rationals(&[x]).remove(0);
        let (f, g) = (USeries::from_monomials(&a), USeries::from_monomials(&b));
        let (fx, gx) = (horner(&a, &x), horner(&b, &x));
        prop_assert_eq!((&f * &g).evaluate(x.clone()), &fx * &gx);
        prop_assert_eq!((&f - &g).evaluate(x.clone()), &fx - &gx);
        prop_assert_eq!(f.compose(&g).unwrap().evaluate(x.clone()), horner(&a, &gx));
        let t = TSeries::from_monomials(&a);
        prop_assert_eq!(t.to_kind::<Second>(), f.clone());
        prop_assert_eq!(horner(&t.to_monomials(), &x), fx.clone());
        prop_assert_eq!(horner(&f.to_monomials(), &x), fx);
    }

    #[test]
    fn calculus_agrees_with_monomials(a in short_list()) {
        let slopes: Vec<_> =
            a.iter().zip(0..).skip(1).map(|(m, k)| m * BigRational::from_integer(k.into())).collect();
        let f = TSeries::from_monomials(&a);
        prop_assert_eq!(f.derivative(), TSeries::from_monomials(&slopes));
        prop_assert_eq!(f.integral().derivative(), f.clone());
        prop_assert_eq!(f.integral().evaluate(BigRational::default()), BigRational::default());
    }

    #[test]
    fn tensor_series_form_a_differential_ring(f in sparse_series(), g in sparse_series()) {
        let x = rationals(&[2, -5, 1]);
        let (fx, gx) = (f.evaluate(&x).unwrap(), g.evaluate(&x).unwrap());
        prop_assert_eq!((&f * &g).evaluate(&x).unwrap(), &fx * &gx);
        prop_assert_eq!((&f * &g).derivative(1), f.derivative(1) * &g + &f * g.derivative(1));
        let dense = f.to_dense().unwrap();
        prop_assert_eq!((&dense - g.to_dense().unwrap()).evaluate(&x).unwrap(), fx - gx);
        prop_assert_eq!(dense.derivative(2).to_sparse(), f.derivative(2));
    }
}

#[test]
fn polynomials_match_their_trigonometric_forms() {
    let theta = Complex64::new(0.7, 0.02);
    let (t, u) = (TSeries::<f64>::polynomial(90).unwrap(), USeries::<f64>::polynomial(90).unwrap());
    assert_abs_diff_eq!(t.evaluate(theta.cos()), (90.0 * theta).cos(), epsilon = 1e-12);
    assert_abs_diff_eq!(
        u.evaluate(theta.cos()),
        (91.0 * theta).sin() / theta.sin(),
        epsilon = 1e-12
    );
}

#[test]
fn jets_do_not_overflow() {
    let (x, y) = (Complex64::new(4e7, 0.0), Complex64::new(0.3, 0.0));
    let jet = SparseSeries::new(2, [(vec![500, 2], 1.0)]).unwrap().jet(&[x, y]).unwrap();
    // T_500(x) is (2x)^500 / 2 to within 500 / (4x²).
    let expected = 500.0 * 8e7f64.log2() - 1.0 + 0.82f64.log2();
    assert_abs_diff_eq!(
        jet.value().norm().log2() + jet.exponent() as f64,
        expected,
        epsilon = 1e-9
    );
    assert_abs_diff_eq!(jet.gradient()[0] / jet.value(), 500.0 / x, epsilon = 1e-17);
    assert_abs_diff_eq!(jet.gradient()[1] / jet.value(), 4.0 * y / -0.82, epsilon = 1e-13);
}

#[test]
fn series_print_and_compare() {
    assert_eq!(USeries::new(vec![-1.0, 0.0, 1.0, -2.5]).to_string(), "-1 + U(2,x) - 2.5*U(3,x)");
    assert_eq!(TSeries::<f64>::default().to_string(), "0");
    assert_abs_diff_eq!(TSeries::new(vec![1.0, 1e-20]), TSeries::new(vec![1.0]));
    let padded = DenseSeries::new(array![[1.0, 0.0], [2.0, 0.0]].into_dyn()).unwrap();
    assert_eq!(padded.degrees(), [1, 0]);
    assert!(padded.evaluate(&[1.0]).is_err());
}

#[cfg(feature = "serde")]
#[test]
fn serde_round_trips_and_checks() {
    let f = SparseSeries::new(2, [(vec![1, 3], 0.1)]).unwrap();
    let text = serde_json::to_string(&f).unwrap();
    assert_eq!(text, "[2,[[[1,3],0.1]]]");
    assert_eq!(serde_json::from_str::<SparseSeries>(&text).unwrap(), f);
    assert!(serde_json::from_str::<SparseSeries>("[2,[[[1],0.1]]]").is_err());
    assert_eq!(serde_json::from_str::<TSeries>("[1.0,0.0]").unwrap().degree(), Some(0));
}

#[cfg(feature = "serde")]
#[test]
fn saved_series_of_format_version_1_open_whole() {
    use cheb_poly::{DenseSeries, USeries};

    fn reread<T: serde::Serialize + serde::de::DeserializeOwned>(text: &str) -> T {
        let value = serde_json::from_str(text).unwrap();
        assert_eq!(serde_json::to_string(&value).unwrap(), text);
        value
    }
    // At 1/2, T_1 is 1/2, T_2 is -1/2, U_1 is 1 and U_2 is 0.
    assert_eq!(reread::<TSeries>("[1.0,2.0,3.0]").evaluate(0.5), 0.5);
    assert_eq!(reread::<USeries>("[1.0,2.0,3.0]").evaluate(0.5), 3.0);
    let sparse: SparseSeries = reread("[2,[[[0,1],4.0],[[2,0],2.0]]]");
    assert_eq!(sparse.evaluate(&[0.5, 0.5]), Ok(1.0));
    let dense: DenseSeries = reread(r#"{"v":1,"dim":[2,2],"data":[1.0,2.0,3.0,4.0]}"#);
    assert_eq!(dense.evaluate(&[0.5, 0.0]), Ok(2.5));
}
