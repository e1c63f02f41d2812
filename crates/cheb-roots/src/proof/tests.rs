//! Each bound of the proofs, against arithmetic with far more digits and against planted roots.

use cheb_arith::number::{Arithmetic, BigComplex, DoubleLanes, Lanes, Lower, Upper, WIDTH};
use cheb_arith::{Big, Scalar};
use cheb_poly::{Coefficient, Random};
use num_complex::Complex64;
use num_rational::BigRational;

use super::angles::Angles;
use super::krawczyk::Majorants;
use super::*;
use crate::evaluation::{Kernel, Kind, Polynomial, Polynomials};

const KINDS: [Kind; 3] = [Kind::Chebyshev, Kind::Power, Kind::Laurent];

fn big(z: Complex64) -> BigComplex {
    BigComplex::zero(600).constant(z)
}

/// `2^e` for some `|e| ≤ spread`, or as often 1.
fn scale(random: &mut Random, spread: f64) -> f64 {
    (spread * (2.0 * random.uniform() - 1.0) * random.below(2) as f64).round().exp2()
}

fn random_system(kind: Kind, m: usize, random: &mut Random) -> Polynomials {
    let degree = 1 + random.below(if m == 1 { 150 } else { 12 });
    let lowest = if kind == Kind::Laurent { -(degree as i32) } else { 0 };
    let mut equation = |_| {
        let mut terms = std::collections::BTreeMap::new();
        let spread = [0.0, 60.0, 900.0][random.below(3)];
        for _ in 0..2 + random.below(40) {
            let span = degree + 1 + lowest.unsigned_abs() as usize;
            let exponent: Vec<_> = (0..m).map(|_| lowest + random.below(span) as i32).collect();
            let c = if spread == 0.0 { random.phase() } else { random.normal().into() };
            terms.insert(exponent, Coefficient::from(c * scale(random, spread)));
        }
        Polynomial::new(m, terms.into_iter().collect())
    };
    Polynomials::new(kind, (0..m).map(&mut equation).collect())
}

fn random_coordinate(random: &mut Random) -> Complex64 {
    match random.below(4) {
        0 => (random.phase() * scale(random, 50.0).min(1.0) + 1.0) * random.normal().signum(),
        1 => random.normal().tanh().into(),
        _ => random.phase() * (0.5 + random.uniform()) * scale(random, 500.0),
    }
}

/// Each output in big floats, in the scale `2^scales[i]`.
fn reference(system: &Polynomials, x: &[BigComplex], scales: &[f64]) -> Vec<BigComplex> {
    let kernel = Kernel::new(&[system], &BigComplex::zero(300));
    let mut work = kernel.workspace();
    kernel.evaluate(x, &mut work);
    let rescaled = |(k, output): (usize, &BigComplex)| {
        let i = k / (x.len() + 1);
        output.shift(&[work.scales[i][0] - scales[i]; WIDTH])
    };
    work.outputs.iter().enumerate().map(rescaled).collect()
}

/// Whether the bounds at this point say anything.
fn majorants_hold<S: Scalar>(
    system: &Polynomials,
    point: &[Complex64],
    zero: &S,
    random: &mut Random,
) -> bool {
    let (m, kernel) = (point.len(), Kernel::new(&[system], zero));
    let (x, mut work): (Vec<_>, _) =
        (point.iter().map(|&x| zero.constant(x)).collect(), kernel.workspace());
    kernel.evaluate(&x, &mut work);
    let bounds =
        Majorants::at((system, &system.degrees()), (&kernel, &work), &x, &[-2200.0; WIDTH]);
    let scales: Vec<_> = work.scales.iter().map(|scale| scale[0]).collect();
    let reach = |j: usize| bounds.axes[j][0].reach;
    let at_point = reference(system, &point.iter().map(|&x| big(x)).collect::<Vec<_>>(), &scales);
    let mut on_rim = |j: usize| {
        let radius = BigComplex { re: reach(j).to_big(), im: Big::zero(64) };
        radius.times_add(&big(0.999 * random.phase()), &big(point[j]))
    };
    let nearby = reference(system, &(0..m).map(&mut on_rim).collect::<Vec<_>>(), &scales);
    for i in 0..m {
        let (weight, first) = (bounds.weights[i][0], i * (m + 1));
        let error = |k: usize| {
            let found = &work.outputs[first + k];
            let found = found.to_big(0).unwrap_or_else(|| big(found.lane(0)));
            Lower::modulus(&found.minus(&at_point[first + k]), 0)
        };
        let slopes = (0..m).map(|j| error(j + 1) * reach(j)).sum();
        assert!(!weight.is_below(Lower::modulus(&at_point[first], 0)), "{point:?}");
        assert!(!(weight * 7.39).is_below(Lower::modulus(&nearby[first], 0)), "{point:?}");
        assert!(!(weight * bounds.value_error[0]).is_below(error(0)), "{point:?}");
        assert!(!(weight * bounds.slope_error[0]).is_below(slopes), "{point:?}");
    }
    bounds.slope_error[0].is_below(Lower::of(1e-6))
}

#[test]
fn majorants_bound_values_and_the_errors_of_values_and_slopes() {
    let (mut random, mut informative) = (Random::new(0), 0);
    for round in 0..600 {
        let (kind, m) = (KINDS[round % 3], 1 + round / 3 % 3);
        let system = random_system(kind, m, &mut random);
        let point: Vec<_> = (0..m).map(|_| random_coordinate(&mut random)).collect();
        informative += usize::from(majorants_hold(&system, &point, &Lanes::default(), &mut random));
        majorants_hold(&system, &point, &DoubleLanes::default(), &mut random);
        majorants_hold(&system, &point, &BigComplex::zero(64), &mut random);
    }
    assert!(informative > 300, "{informative}");
}

/// `Π (x - root)`, exactly.
fn planted(kind: Kind, roots: &[f64]) -> Polynomials {
    let mut series = vec![BigRational::from_integer(1.into())];
    for &root in roots {
        let mut next = vec![BigRational::default(); series.len() + 1];
        for (k, c) in series.iter().enumerate() {
            next[k] -= c * BigRational::from_float(root).unwrap();
            let half = c / BigRational::from_integer(2.into());
            next[k + 1] += &half;
            next[if kind == Kind::Chebyshev { k.abs_diff(1) } else { k + 1 }] += half;
        }
        series = next;
    }
    let terms = (0..).zip(series).filter(|term| term.1 != BigRational::default());
    let terms = terms.map(|(k, c)| (vec![k], c.into())).collect();
    Polynomials::new(kind, vec![Polynomial::new(1, terms)])
}

fn point(x: f64) -> Point {
    vec![x.into()].into()
}

#[test]
fn enclosures_hold_one_simple_planted_root_and_no_other() {
    let (mut random, mut proved) = (Random::new(1), 0);
    for round in 0..300 {
        let (unit, mut roots) = (scale(&mut random, 230.0), Vec::new());
        for _ in 0..1 + random.below(4) {
            let root = unit * (random.below(41) as f64 - 20.0) / 16.0;
            let twin = root + unit * (-(random.below(48) as f64)).exp2();
            roots.extend(&[root, twin, root][..1 + random.below(5) / 2]);
        }
        let system = planted(KINDS[round % 2], &roots);
        let prover = Prover::new(&system);
        let guesses: Vec<_> =
            roots.iter().map(|x| point(x * (1.0 + 1e-15 * random.normal()))).collect();
        for found in prover.enclose(&guesses).into_iter().flatten() {
            let sharper = [100, 300].map(|bits| prover.sharpen(&found, bits));
            for enclosure in sharper.into_iter().flatten().chain([found]) {
                let gap = |root: f64| enclosure.centre.gap::<false>(&point(root), 0);
                let near: Vec<_> =
                    roots.iter().filter(|&&root| gap(root) < enclosure.outer[0]).collect();
                assert!(
                    near.len() == 1 && !enclosure.inner[0].is_below(gap(*near[0])),
                    "{roots:?}"
                );
                let (tight, alone) = enclosure.real_boxes().unwrap();
                assert!(tight[0].contains(*near[0]));
                let mut others = roots.iter().filter(|root| *root != near[0]);
                assert!(alone.is_none_or(|alone| others.all(|root| !alone[0].contains(*root))));
                proved += 1;
            }
        }
    }
    assert!(proved > 1500, "{proved}");
}

#[test]
fn inverses_and_angles_hold_those_of_each_member() {
    let mut random = Random::new(2);
    for round in 0..400 {
        let v = random_coordinate(&mut random);
        let far = big(v).shift(&[[0.0, -1070.0, 3000.0][round % 3]; WIDTH]);
        let centre = if round % 2 == 0 { vec![v].into() } else { Point::store(&[far], 0) };
        let (c, size) = (centre.coordinate(0), (-4.0 - 100.0 * random.uniform()).exp2());
        let (inner, outer) = (centre.modulus::<true>(0) * size, centre.modulus::<false>(0) * 0.1);
        let enclosure = Enclosure::given(centre, vec![inner], vec![outer]);
        let mut moved = |size: f64| c.times_add(&big(size * random.phase()), &c);
        let (member, stranger) = (moved(0.999 * size), moved(0.1001));
        let inverse = enclosure.inverse();
        let gap =
            |v: &BigComplex| inverse.centre.gap::<true>(&Point::store(&[v.reciprocal()], 0), 0);
        assert!(gap(&member) <= inverse.inner[0] && !gap(&stranger).is_below(inverse.outer[0]));

        let angles = Angles::of(&enclosure, false, true);
        let exact = Enclosure::given(Point::store(&[member], 0), vec![Upper::ZERO], vec![outer]);
        let error = angles.precise(&exact, 0).0.minus(&big(angles.point[0]));
        assert!(error.lane(0).norm() <= angles.errors[0], "{v}");
    }
}

#[test]
fn discs_that_meet_are_paired_at_any_size() {
    let mut random = Random::new(3);
    for unit in [1e-320, 1e-150, 1.0, 1e150, 1.5e308] {
        let mut disc = |_| ([0, 1].map(|_| random.phase() * unit), unit * random.uniform().powi(3));
        let discs: Vec<_> = (0..60).map(&mut disc).collect();
        let pairs = overlapping(discs.iter().map(|(centre, radius)| (&centre[..], *radius)));
        for (k, (b, second)) in discs.iter().enumerate() {
            for (i, (a, first)) in discs[..k].iter().enumerate() {
                let meet = (0..2).all(|j| (a[j] - b[j]).norm() / 2.0 <= first / 2.0 + second / 2.0);
                assert!(!meet || pairs.contains(&(i, k)));
            }
        }
    }
    let centres = [[Complex64::ONE], [f64::NAN.into()], [-Complex64::ONE]];
    let discs =
        centres.iter().zip([0.0, 0.0, f64::NAN]).map(|(centre, radius)| (&centre[..], radius));
    assert_eq!(overlapping(discs).len(), 3);
}
