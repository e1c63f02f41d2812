//! Randomised containment: each bound on formulas holds what a far more precise computation gives.

use cheb_arith::interval::Endpoint;
use cheb_arith::number::Real;
use cheb_arith::special::{Cylinder, Special};
use cheb_arith::{Big, Interval};
use cheb_poly::Random;
use num_rational::BigRational;

use crate::builder::Builder;
use crate::contraction::Contractor;
use crate::evaluator::{Domain, Evaluator};
use crate::exact::{AtPoint, round_members};
use crate::krawczyk::Krawczyk;
use crate::special::SpecialFunction;
use crate::taylor::{Enclosed, identity, tighten};
use crate::{Formulas, Function, Step};

const FUNCTIONS: [Function; 20] = {
    use Function::*;
    [
        Sin, Cos, Tan, Exp, Log, Sqrt, Sinh, Cosh, Tanh, Asin, Acos, Atan, Abs, Asinh, Acosh,
        Atanh, Cbrt, Sign, Floor, Round,
    ]
};

fn fraction(numerator: i32, denominator: i32) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn precise(x: f64) -> Interval<Big> {
    Interval::point(Big::zero(256).with(x))
}

fn holds(bound: &Interval, value: &Interval<Big>) -> bool {
    precise(bound.lo()).hull(&precise(bound.hi())).intersection(value).is_some()
}

fn special(random: &mut Random) -> SpecialFunction {
    let (name, kind) =
        [("j", Cylinder::J), ("y", Cylinder::Y), ("i", Cylinder::I), ("k", Cylinder::K)]
            [random.below(4)];
    let mut builder = Builder::default();
    let order = builder.number(fraction(random.below(9) as i32 - 3, 1 + random.below(2) as i32));
    match random.below(8) {
        0 => SpecialFunction::new("erf", Special::Erf),
        1 => SpecialFunction::new("erfc", Special::Erfc),
        2 => SpecialFunction::new("rgamma", Special::ReciprocalGamma),
        3 => SpecialFunction::new("ai", Special::Airy { is_second: false, is_slope: false }),
        _ => SpecialFunction::bessel(name, kind, builder.finish(&[order], 1, |j| j)).unwrap(),
    }
}

/// A random formula in which every kind of step may occur.
fn formula(builder: &mut Builder, variables: usize, depth: u32, random: &mut Random) -> usize {
    if depth == 0 {
        return match random.below(4) {
            0 => builder.number(fraction(random.below(9) as i32 - 4, 1 + random.below(3) as i32)),
            _ => builder.push(Step::Variable(random.below(variables))),
        };
    }
    let [a, b] = [depth - 1, random.below(depth as usize) as u32]
        .map(|depth| formula(builder, variables, depth, random));
    let k = random.below(6) as u32;
    builder.push(match random.below(19) {
        0 | 1 => Step::Add(a, b),
        2 | 3 => Step::Subtract(a, b),
        4 | 5 => Step::Multiply(a, b),
        6 => Step::Negate(a),
        7 => Step::Reciprocal(a),
        8 => Step::Power(a, k),
        9 => Step::RealPower(a, b),
        10 if k.is_multiple_of(2) => Step::Chebyshev(a, k + random.below(2) as u32),
        10 => Step::SecondKind(a, k + random.below(2) as u32),
        11 => Step::Min(a, b),
        12 => Step::Special(special(random).into(), a),
        _ => Step::Apply(FUNCTIONS[random.below(FUNCTIONS.len())], a),
    })
}

/// Equations `g(x) - g(root)`, which vanish at `root` if they are defined there.
fn planted(root: &[f64], random: &mut Random) -> Formulas {
    let mut builder = Builder::default();
    let equation = |_| {
        let mut own = Builder::default();
        let last = formula(&mut own, root.len(), 1 + random.below(3) as u32, random);
        let [at_x, at_root] = [false, true].map(|is_fixed| {
            let mut places = Vec::new();
            for step in own.steps() {
                places.push(match *step {
                    Step::Variable(j) if is_fixed => {
                        builder.number(BigRational::from_float(root[j]).unwrap())
                    }
                    _ => builder.push(step.renumbered(&places, &|j| j)),
                });
            }
            places[last]
        });
        builder.push(Step::Subtract(at_x, at_root))
    };
    let outputs: Vec<_> = (0..root.len()).map(equation).collect();
    builder.finish(&outputs, root.len(), |j| j)
}

fn single(random: &mut Random) -> Formulas {
    let mut builder = Builder::default();
    let output = formula(&mut builder, 1, 1 + random.below(4) as u32, random);
    builder.finish(&[output], 1, |j| j)
}

/// The value at a point, if the formula is smooth and well resolved there.
fn value_at(formulas: &Formulas, x: &Interval<Big>) -> Option<Interval<Big>> {
    let mut evaluator = Evaluator::new(formulas, &Big::zero(256));
    (evaluator.evaluate(std::slice::from_ref(x)) == Domain::Whole)
        .then(|| evaluator.value(0).clone())
}

/// An interval of any width around a point.
fn around(x: f64, random: &mut Random) -> Interval {
    let mut gap = || {
        x.abs().max(1e-300)
            * (-50.0 * random.uniform().powi(3) + 2.0).exp2()
            * random.below(3) as f64
    };
    Interval::between(x - gap(), x + gap())
}

#[test]
fn values_and_jets_over_an_interval_hold_those_at_its_points() {
    let (mut random, mut smooth) = (Random::new(1), 0);
    for round in 0..1500 {
        let scale = if round % 4 == 0 { (2000.0 * random.uniform() - 1000.0).exp2() } else { 1.0 };
        let (formulas, x) = (single(&mut random), scale * random.normal());
        let (side, Some(value)) = (around(x, &mut random), value_at(&formulas, &precise(x))) else {
            continue;
        };
        let bound = formulas.enclose(&[side]).unwrap().expect("the point is in the domain");
        assert!(holds(&bound[0], &value), "{formulas:?} {side:?}");
        let Some(mut over) = formulas.jets(&[identity(side, 5)]) else { continue };
        let centre = Interval::point(side.middle());
        tighten(&mut over[0], &formulas.jets(&[identity(centre, 5)]).unwrap()[0], &(side - centre));
        let at = formulas.jets(&[identity(precise(x), 5)]).unwrap().remove(0);
        assert!(over[0].iter().zip(&at).all(|(over, at)| holds(over, at)), "{formulas:?} {side:?}");
        smooth += 1;
    }
    assert!(smooth > 500);
}

#[test]
fn jets_predict_the_values_nearby_to_their_order() {
    let (mut random, mut checked) = (Random::new(2), 0);
    for _ in 0..500 {
        let (formulas, x, step) =
            (single(&mut random), precise(random.normal()), precise(2f64.powi(-30)));
        let next = x.plus(&step);
        let jets = [x.clone(), x.hull(&next)].map(|x| formulas.jets(&[identity(x, 6)]));
        let ([Some(at), Some(over)], Some(value)) = (jets, value_at(&formulas, &next)) else {
            continue;
        };
        let taylor =
            at[0][..5].iter().rev().fold(over[0][5].clone(), |sum, c| sum.times(&step).plus(c));
        assert!(taylor.intersection(&value).is_some(), "{formulas:?}");
        checked += usize::from(taylor.width() < 1e-40);
    }
    assert!(checked > 200);
}

#[test]
fn no_contraction_loses_a_planted_root() {
    let (mut random, mut isolated) = (Random::new(3), 0);
    for round in 0..1500 {
        let root: Vec<_> =
            (0..1 + round % 2).map(|_| random.below(33) as f64 / 8.0 - 2.0).collect();
        let formulas = planted(&root, &mut random);
        let exact: Vec<_> = root.iter().map(|&x| BigRational::from_float(x).unwrap()).collect();
        let verdict = formulas.at_point(&exact);
        assert_ne!(verdict, AtPoint::NoRoot, "{formulas:?}");
        let at_root: Vec<_> = root.iter().map(|&x| precise(x)).collect();
        let domain = Evaluator::new(&formulas, &Big::zero(256)).evaluate(&at_root);
        assert!(domain < Domain::Whole || verdict != AtPoint::Undefined, "{formulas:?} {root:?}");
        if verdict != AtPoint::Root && domain < Domain::Whole {
            continue;
        }
        let cell: Vec<_> = root.iter().map(|&x| around(x, &mut random)).collect();
        let has_root =
            |cell: &[Interval]| cell.iter().zip(&root).all(|(side, &x)| side.contains(x));
        for formulas in [formulas.reduced(), formulas.reduced_on(&cell), formulas] {
            let (mut evaluator, mut narrowed) = (Evaluator::new(&formulas, &0.0), cell.clone());
            assert_ne!(evaluator.search(&cell), Domain::Empty, "{formulas:?} {cell:?}");
            assert!(
                evaluator.narrow(&mut narrowed).is_some() && has_root(&narrowed),
                "{formulas:?} {cell:?}"
            );
            Contractor::new(&formulas, &0.0).contract(&mut narrowed);
            assert!(has_root(&narrowed), "{formulas:?} {cell:?}");
            let mut krawczyk = Krawczyk::new(&formulas, &0.0, None);
            if let Some(mut x) = krawczyk.isolate(&cell) {
                assert!(
                    krawczyk.contract(&mut x).is_some() && has_root(&x),
                    "{formulas:?} {cell:?}"
                );
                isolated += 1;
            }
        }
    }
    assert!(isolated > 300);
}

#[test]
fn a_side_that_is_proved_empty_has_one_sign_and_the_order_that_is_claimed() {
    let (mut random, mut orders) = (Random::new(4), 0);
    for _ in 0..500 {
        let (formulas, point) = (single(&mut random), random.below(3) as f64 - 1.0);
        let reach = [0.5, -0.5, 1e-3, -1e-3][random.below(4)];
        let order = formulas.order_beside(&fraction(point as i32, 1), &Big::zero(64).with(reach));
        let Some(order) = order else { continue };
        let at = |share: f64| value_at(&formulas, &precise(point).plus(&precise(reach * share)));
        let signs: Vec<_> =
            [1.0, 0.6, 0.1, 1e-3, 1e-9].into_iter().filter_map(|share| at(share)?.sign()).collect();
        assert!(signs.iter().all(|sign| sign.is_ne() && *sign == signs[0]), "{formulas:?}");
        let is_analytic = formulas.jets(&[identity(precise(point), 2)]).is_some();
        if let (true, Some(near), Some(nearer)) =
            (is_analytic, at(2f64.powi(-12)), at(2f64.powi(-13)))
            && near.is_bounded()
        {
            let slope = near.magnitude().log2() - nearer.magnitude().log2();
            assert!((slope - order.to_integer() as f64).abs() < 0.1, "{formulas:?}");
            orders += usize::from(order > 0.into());
        }
    }
    assert!(orders > 20);
}

#[test]
fn round_members_are_found_at_every_scale() {
    for text in ["-22/7", "0", "123000000001/100000000000", &format!("3/1{}", "0".repeat(70))] {
        let number: BigRational = text.parse().unwrap();
        let near = precise(0.0).number(Some(&number));
        let near = near.widened(
            &near
                .magnitude()
                .shift(-52)
                .sum(&near.lower().negligible(), cheb_arith::interval::Round::Up),
        );
        assert_eq!(round_members(&near)[0].0, number);
    }
}

#[test]
fn chebyshev_polynomials_by_products_agree_with_those_by_cosines() {
    let mut random = Random::new(5);
    for _ in 0..60 {
        let (mut builder, degrees) =
            (Builder::default(), [0, 1].map(|_| 1 + random.below(700) as u32));
        let x = builder.push(Step::Variable(0));
        let [a, b] = degrees.map(|k| builder.push(Step::Chebyshev(x, k)));
        let sum = builder.push(Step::Add(a, b));
        let formulas = builder.finish(&[sum], 1, |j| j);
        let mut evaluator = Evaluator::new(&formulas, &Big::zero(256));
        for x in [0, 1].map(|_| precise(random.normal())) {
            let mut slope = [x.clone()];
            evaluator.evaluate(&slope);
            evaluator.gradient(0, &mut slope);
            let [a, b] = degrees.map(|k| [x.chebyshev(k), x.chebyshev_slope(k)]);
            for (order, bound) in [evaluator.value(0), &slope[0]].into_iter().enumerate() {
                assert!(bound.intersection(&a[order].plus(&b[order])).is_some());
                assert!(bound.diameter().log2() < bound.magnitude().log2() - 180.0);
            }
        }
    }
}

#[test]
fn programs_that_do_not_fit_together_are_refused() {
    let (x, zero) = (Step::Variable(0), BigRational::new_raw(1.into(), 0.into()));
    for (steps, outputs, cause) in [
        (vec![x.clone()], &[][..], "outputs"),
        (vec![x.clone()], &[1], "outputs"),
        (vec![x.clone()], &[0; 65], "limit"),
        (vec![Step::Variable(1)], &[0], "variable"),
        (vec![x.clone(), Step::Add(0, 1)], &[1], "not before"),
        (vec![Step::Number(Box::new(zero))], &[0], "zero"),
        (vec![x.clone(), Step::SecondKind(0, u32::MAX)], &[1], "limit"),
    ] {
        assert!(Formulas::new(steps, outputs).unwrap_err().to_string().contains(cause), "{cause}");
    }
    // A repeated variable is one step, so both uses count in the slope.
    let square = Formulas::new(vec![x.clone(), x, Step::Multiply(0, 1)], &[2]).unwrap();
    assert!((square.jacobian(&[3.0]).unwrap()[[0, 0]] - 6.0).abs() < 1e-14);
}

#[test]
fn propagation_and_shaving_keep_a_planted_root() {
    let (mut random, mut narrowed) = (Random::new(11), 0);
    for _ in 0..1500 {
        let root: Vec<_> =
            (0..1 + random.below(4)).map(|_| (8.0 * random.normal()).round() / 4.0).collect();
        let formulas = planted(&root, &mut random);
        let at_root: Vec<_> = root.iter().map(|&x| precise(x)).collect();
        if Evaluator::new(&formulas, &Big::zero(256)).evaluate(&at_root) < Domain::Whole {
            continue;
        }
        let whole: Vec<_> =
            root.iter().map(|&x| around(x, &mut random).widened(&random.uniform())).collect();
        let (mut x, mut evaluator) = (whole.clone(), Evaluator::new(&formulas, &0.0));
        let mut outcome = evaluator.narrow(&mut x);
        for axis in 0..x.len() {
            let cuts = [x[axis].middle()];
            outcome = outcome.and_then(|()| evaluator.shave(&mut x, axis, &cuts));
        }
        assert!(
            outcome.is_some() && x.iter().zip(&root).all(|(x, &r)| x.contains(r)),
            "{formulas:?} {whole:?}"
        );
        narrowed += usize::from(x != whole);
    }
    assert!(narrowed > 200, "{narrowed}");
}

#[test]
fn no_tail_with_a_planted_root_is_called_empty() {
    let (mut random, mut empty) = (Random::new(12), 0);
    for _ in 0..2000 {
        let (reach, sign) = (4.0 + 20.0 * random.uniform(), [-1.0, 1.0][random.below(2)]);
        let t = reach * (12.0 * random.uniform().powi(3)).exp2();
        let ratio = around(random.uniform(), &mut random);
        let root = [sign * t, (ratio.lo() + 0.5 * ratio.width()) * t];
        let (formulas, sides) =
            (planted(&root, &mut random), [ratio.constant(sign), ratio.inflated()]);
        if Evaluator::new(&formulas, &Big::zero(256)).evaluate(&root.map(precise)) < Domain::Whole {
            continue;
        }
        let mut evaluator = Evaluator::new(&formulas, &0.0);
        let mut is_empty = |reach: f64| {
            let x = sides.map(|side| side * side.span(reach, f64::INFINITY));
            evaluator.is_empty_far_out(&x, reach, &sides.map(Some))
        };
        assert!(!is_empty(reach), "{formulas:?} {root:?} {reach}");
        empty += usize::from(is_empty(1e6 * t));
    }
    assert!(empty > 100, "{empty}");
}
