//! Bounds and double-double, against exact arithmetic.

use cheb_poly::Random;
use num_complex::Complex64;
use num_rational::BigRational;

use super::*;

fn exact<const UP: bool>(bound: Magnitude<UP>) -> BigRational {
    bound.to_big().to_rational().unwrap()
}

fn rational(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// Any double, subnormals included.
fn double(random: &mut Random) -> f64 {
    f64::from_bits(random.bits() % f64::INFINITY.to_bits())
}

/// Both bounds of a number far outside the range of doubles, or near the one given.
fn number(random: &mut Random, near: Option<(f64, i64)>) -> ((f64, i64), Lower, Upper) {
    let (x, shift) = match near.filter(|_| random.below(2) == 0) {
        Some((x, shift)) => (x * (1.0 - random.uniform().powi(40)), shift - random.below(2) as i64),
        None => (double(random), random.below(3000) as i64 - 1500),
    };
    ((x, shift), Lower::of(x).shifted(shift), Upper::of(x).shifted(shift))
}

#[test]
fn each_operation_on_bounds_holds_the_exact_result() {
    let mut random = Random::new(0);
    let holds = |lower: Lower, value: BigRational, upper: Upper| {
        let is_tight = exact(upper) <= &value * rational(1.0 + 1e-14);
        assert!(exact(lower) <= value && value <= exact(upper) && is_tight, "{lower:?} {upper:?}");
    };
    for _ in 0..600 {
        let (source, a_lower, a_upper) = number(&mut random, None);
        let (_, b_lower, b_upper) = number(&mut random, Some(source));
        let (a, b) = (exact(a_lower), exact(b_lower));
        assert_eq!(a, rational(source.0) * rational(2.0).pow(source.1 as i32));
        holds(a_lower + b_lower, &a + &b, a_upper + b_upper);
        holds(a_lower * b_lower, &a * &b, a_upper * b_upper);
        if b_lower != Lower::ZERO {
            holds(a_lower / b_upper, &a / &b, a_upper / b_lower);
        }
        assert!(exact(a_lower.minus(b_upper)) <= (&a - &b).max(rational(0.0)));
        assert_eq!(a_upper.is_below(b_lower), a < b);
        assert!(rational(a_lower.to_f64()) <= a);
        assert!(a_upper.to_f64().is_infinite() || a <= rational(a_upper.to_f64()));

        let z = Complex64::new(double(&mut random), -source.0);
        let square = rational(z.re).pow(2) + rational(z.im).pow(2);
        assert!(exact(Lower::norm(z)).pow(2) <= square && square <= exact(Upper::norm(z)).pow(2));
        let far = BigComplex::zero(64).constant(z).shift(&[5000.0; WIDTH]);
        assert!(exact(Lower::modulus(&far, 0).shifted(-5000)).pow(2) <= square);
        assert!(exact(Upper::modulus(&far, 0).shifted(-5000)).pow(2) >= square);

        let quarters = random.below(40_000) as i32 - 20_000;
        let (log2, power) = (f64::from(quarters) / 4.0, rational(2.0).pow(quarters));
        assert!(
            exact(Lower::exp2(log2)).pow(4) <= power && power <= exact(Upper::exp2(log2)).pow(4)
        );
    }
}

#[test]
fn what_is_not_finite_passes_no_test() {
    let (one, huge) = (Lower::of(1.0), Lower::of(1.0).shifted(1 << 28));
    for bad in [f64::NAN, f64::INFINITY] {
        for upper in [
            Upper::of(bad),
            Upper::exp2(bad),
            Upper::norm(Complex64::new(0.0, bad)),
            Upper::of(bad) * Upper::ZERO,
            Upper::of(bad).shifted(i64::MIN),
            Upper::of(bad) + Upper::of(1.0),
            Upper::ZERO / Lower::of(bad),
            Upper::largest([Upper::of(bad), Upper::ZERO]),
            Upper::of(1.0).shifted(i64::MAX),
        ] {
            assert!(!upper.is_below(huge) && !Upper::ZERO.is_below(upper.itself()));
        }
        for lower in
            [Lower::of(bad), Lower::exp2(bad), one / Upper::ZERO, one.minus(Upper::of(bad))]
        {
            assert!(!Upper::ZERO.is_below(lower));
        }
    }
    assert!(Upper::of(1.0).shifted(i64::MIN) > Upper::ZERO);
}

#[test]
fn double_double_lanes_keep_their_error_bound() {
    let (mut random, big) = (Random::new(1), BigComplex::zero(400));
    let mut any = |cancels: Option<&DoubleLanes>| {
        let mut part = |size: f64| {
            let values = each(|_| random.phase() * size * (3.0 * random.normal()).exp2());
            DoubleLanes::default().with_lanes(&values)
        };
        cancels.map_or(part(1.0), |sum| -*sum).plus(&part(1e-16))
    };
    for round in 0..200 {
        let (a, b) = (any(None), any(None));
        let c = any(Some(&a.times(&b)).filter(|_| round % 2 == 0));
        for l in 0..WIDTH {
            let [x, y, z] = [a, b, c].map(|x| big.plus(&x.to_big(l).unwrap()));
            let size = |x: &BigComplex| x.size()[0];
            let check = |found: DoubleLanes, wanted: BigComplex, scale: f64| {
                let error = found.to_big(l).unwrap().minus(&wanted);
                assert!(size(&error) <= scale * 2f64.powi(-100));
            };
            check(a.plus(&c), x.plus(&z), size(&x) + size(&z));
            check(a.minus(&b), x.minus(&y), size(&x) + size(&y));
            check(a.times_add(&b, &c), x.times_add(&y, &z), size(&x) * size(&y) + size(&z));
            check(a.scale(&[0.3; WIDTH]), x.scale(&[0.3; WIDTH]), size(&x));
            check(a.reciprocal(), x.reciprocal(), size(&x.reciprocal()));
        }
    }
}
