//! Operations on polynomials over boxes against exact arithmetic, in one to three variables.

use cheb_poly::{DenseSeries, Interpolant, InterpolationOptions, Random, Region};
use ndarray::ArrayD;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Exact = DenseSeries<BigRational>;

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

fn draw(random: &mut Random, region: &Region) -> (Interpolant, Exact) {
    let shape: Vec<_> = (0..region.variables()).map(|_| 1 + random.below(4)).collect();
    let array = ArrayD::from_shape_simple_fn(shape, || random.below(19) as f64 - 9.0);
    let rational = DenseSeries::new(array.mapv(exact)).unwrap();
    (Interpolant::new(DenseSeries::new(array).unwrap(), region.clone()).unwrap(), rational)
}

/// The error estimate covers the difference in each coefficient, and is small.
#[track_caller]
fn assert_near(found: &Interpolant, expected: &Exact) {
    let rational = DenseSeries::new(found.series().coefficients().mapv(exact)).unwrap();
    let largest = |f: &Exact| f.coefficients().iter().map(Signed::abs).max().unwrap().to_f64();
    let (seen, size) = (largest(&(rational - expected)).unwrap(), largest(expected).unwrap());
    let estimate = found.error();
    assert!(seen <= estimate && estimate <= 1e-10 * size.max(1.0), "{seen:e}, {estimate:e}");
    assert!(found.is_converged());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(4), ..Default::default() })]

    #[test]
    fn operations_agree_with_rationals(seed: u64, variables in 1..4usize, axis in 0..3usize) {
        let (mut random, axis) = (Random::new(seed), axis % variables);
        let mut interval = |_| {
            let lo = random.below(9) as f64 - 4.0;
            [lo, lo + (1 + random.below(12)) as f64 / 4.0]
        };
        let region = Region::new((0..variables).map(&mut interval)).unwrap();
        let radii: Vec<_> = region.intervals().iter().map(|[lo, hi]| exact((hi - lo) / 2.0)).collect();
        let ((f, p), (g, q)) = (draw(&mut random, &region), draw(&mut random, &region));
        let product = &p * &q;
        assert_near(&(&f - &g).unwrap(), &(&p - &q));
        assert_near(&(&f * &g).unwrap(), &product);
        let options = InterpolationOptions::default();
        assert_near(&Interpolant::combine(&[&f, &g], |v| v[0] * v[1], &options).unwrap(), &product);
        assert_near(&f.derivative(axis).unwrap(), &p.derivative(axis).scaled(&radii[axis].recip()));
        let antiderivative = |p: &Exact, axis| p.integral(axis, exact(-1.0)).unwrap().scaled(&radii[axis]);
        assert_near(&f.antiderivative(axis).unwrap(), &antiderivative(&p, axis));

        let corner = vec![exact(1.0); variables];
        for (found, integrand) in [(f.integral(), p), (f.inner_product(&g), product)] {
            let integral = (0..variables).fold(integrand, |p, axis| antiderivative(&p, axis));
            let found = found.unwrap();
            let seen = (exact(found.value()) - integral.evaluate(&corner).unwrap()).abs();
            prop_assert!(seen <= exact(found.error()) && found.error() < 1e-8, "{:?}", found);
        }
    }
}
