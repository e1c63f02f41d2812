//! Intervals, the kernel and certificates, against exact and high-precision answers.

use cheb_arith::number::{BigComplex, Lanes};
use cheb_poly::{Basis, Random, SparseSeries, Support, System, TSeries};
use cheb_roots::evaluation::{Kernel, Polynomials};
use cheb_roots::{Formulas, Interval, Options, Scalar, Verdict, certify};
use num_complex::Complex64;
use num_rational::BigRational;

fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

fn holds(bound: Interval, value: &BigRational) -> bool {
    (bound.lo() == f64::NEG_INFINITY || exact(bound.lo()) <= *value)
        && (bound.hi() == f64::INFINITY || *value <= exact(bound.hi()))
}

#[test]
fn chebyshev_polynomials_and_their_slopes_are_enclosed_tightly() {
    let mut random = Random::new(1);
    for trial in 0..200 {
        let (k, centre) = (1 + random.below(40), [0.0, 1.0, -1.0, 3.0][trial % 4]);
        let x =
            centre + f64::from((random.normal() * 10f64.powi(-(random.below(9) as i32))) as f32);
        let series = TSeries::<BigRational>::polynomial(k).unwrap();
        let value = series.evaluate(exact(x));
        assert!(holds(Interval::new(x - 1e-3, x + 0.1).unwrap().chebyshev(k as u32), &value));
        let tight = Interval::new(x, x).unwrap().chebyshev(k as u32);
        assert!(
            holds(tight, &value) && tight.hi() - tight.lo() < 1e-11 * tight.hi().abs().max(1.0)
        );

        let formulas = Formulas::from_system(
            &System::from_terms(Basis::Tensor, [[(vec![k as i64], 1.0)]]).unwrap(),
        )
        .unwrap();
        let slope = formulas.jacobian(&[x]).unwrap()[[0, 0]];
        let margin = 1e-10 * slope.abs().max((k * k) as f64);
        assert!(
            holds(
                Interval::new(slope - margin, slope + margin).unwrap(),
                &series.derivative().evaluate(exact(x))
            ),
            "T_{k}'({x})"
        );
    }
}

#[test]
fn the_kernel_agrees_with_term_by_term_evaluation_even_far_out() {
    for (support, m, size) in [
        (Support::Euclidean(40), 2, 0.5),
        (Support::Euclidean(60), 2, 1e9),
        (Support::Total(5), 4, 2.0),
        (Support::Total(900), 1, 7.0),
    ] {
        let (system, mut random) = (support.random_system(m, 3).unwrap(), Random::new(4));
        let (polynomials, point): (_, Vec<_>) =
            (Polynomials::of(&system).unwrap(), (0..m).map(|_| size * random.phase()).collect());
        fn newton_ratios<S: Scalar>(
            polynomials: &Polynomials,
            zero: S,
            point: &[Complex64],
        ) -> Vec<Complex64> {
            let kernel = Kernel::new(&[polynomials], &zero);
            let mut work = kernel.workspace();
            kernel
                .evaluate(&point.iter().map(|&x| zero.constant(x)).collect::<Vec<_>>(), &mut work);
            let rows = work.outputs.chunks(point.len() + 1);
            rows.flat_map(|row| {
                row[1..].iter().map(|slope| slope.times(&row[0].reciprocal()).lane(0))
            })
            .collect()
        }
        let mut expected = Vec::new();
        for equation in system.equations() {
            let terms = equation
                .terms()
                .map(|(a, c)| (a.iter().map(|&k| k as usize).collect(), c.rounded()));
            let jet = SparseSeries::new(m, terms).unwrap().jet(&point).unwrap();
            expected.extend(jet.gradient().iter().map(|slope| slope / jet.value()));
        }
        for found in [
            newton_ratios(&polynomials, Lanes::default(), &point),
            newton_ratios(&polynomials, BigComplex::zero(128), &point),
        ] {
            assert!(
                found.iter().zip(&expected).all(|(a, b)| (a - b).norm() <= 1e-10 * b.norm()),
                "{support:?}"
            );
        }
    }
}

#[test]
fn certificates_hold_at_high_degree_and_withhold_at_a_double_root() {
    let system = System::from_terms(Basis::Tensor, [[(vec![3000], 1.0)]]).unwrap();
    let roots: Vec<_> = (0..3000)
        .step_by(37)
        .map(|k| (std::f64::consts::PI * (f64::from(k) + 0.5) / 3000.0).cos())
        .collect();
    let found = certify(
        &system,
        &roots.iter().map(|&x| vec![x.into()]).collect::<Vec<_>>(),
        &Options::default(),
    )
    .unwrap();
    for (root, solution) in roots.iter().zip(found) {
        let solution = solution.unwrap();
        assert!(
            solution.is_real()
                && solution.is_realness_proved()
                && solution.radius().unwrap() < 1e-9
        );
        assert!((solution.point()[0].re - root).abs() < 1e-15);
    }
    // T_2 + 1 = 2x².
    let double = System::from_terms(Basis::Tensor, [[(vec![2], 1.0), (vec![0], 1.0)]]).unwrap();
    assert_eq!(
        certify(&double, &[vec![1e-9.into()], vec![0.0.into()]], &Options::default()).unwrap(),
        [None, None]
    );
}

#[test]
fn certificates_concern_the_exact_coefficients() {
    // x² - (2/3)x + 1/9 + 1e-40 has the roots 1/3 ± 1e-20 i, which no rounded copy has.
    let ratio = |text: &str| text.parse::<BigRational>().unwrap();
    let constant = ratio("1/9") + ratio("1/10").pow(40);
    let system = System::from_terms(
        Basis::Monomial,
        [[(vec![2], ratio("1")), (vec![1], ratio("-2/3")), (vec![0], constant)]],
    )
    .unwrap();
    let points = [1e-20, -1e-20].map(|im| vec![Complex64::new(1.0 / 3.0, im)]);
    let found = certify(&system, &points, &Options::default()).unwrap();
    for (found, point) in found.into_iter().zip(points) {
        let found = found.unwrap();
        assert!(!found.is_real() && (found.point()[0].im / point[0].im - 1.0).abs() < 1e-9);
    }
    let third =
        System::from_terms(Basis::Monomial, [[(vec![1], ratio("1")), (vec![0], ratio("-1/3"))]])
            .unwrap();
    let found = certify(&third, &[vec![0.3333.into()]], &Options::default().digits(30))
        .unwrap()
        .remove(0)
        .unwrap();
    assert_eq!(found.digits().unwrap()[0], [format!("0.{}", "3".repeat(30)), "0".into()]);
    let (x, radius) = (found.point()[0].re, found.radius().unwrap());
    assert!(exact(x) - exact(radius) <= ratio("1/3") && ratio("1/3") <= exact(x) + exact(radius));
}

#[test]
fn the_krawczyk_test_gives_each_verdict() {
    let formulas =
        Formulas::from_system(&System::from_terms(Basis::Cosine, [[(vec![1], 1.0)]]).unwrap())
            .unwrap();
    let verdict = |lo, hi| formulas.krawczyk(&[Interval::new(lo, hi).unwrap()]).unwrap();
    assert!(
        matches!(verdict(1.3, 1.7), Verdict::Unique(bounds) if bounds[0].contains(std::f64::consts::FRAC_PI_2))
    );
    assert_eq!((verdict(0.0, 1.0), verdict(1.0, 5.0)), (Verdict::Empty, Verdict::Undecided));
    assert!(formulas.krawczyk(&[]).is_err());
}
