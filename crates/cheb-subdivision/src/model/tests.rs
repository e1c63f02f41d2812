//! Models against exact values, and large systems against the proof on their own coefficients.

use cheb_arith::number::Real;
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_poly::{Basis, Random, System};
use cheb_roots::evaluation::Polynomials;

use super::restriction::Restriction;
use super::{Frame, Halvings, Model, expand, on_unit_box};

fn precise(x: f64) -> Interval<Big> {
    Interval::point(Big::zero(3000).with(x))
}

/// The series of the first equation at a point.
fn series_at(model: &Model, xi: [f64; 2]) -> Interval<Big> {
    let table = |x: f64, n: usize| {
        let mut table = vec![precise(1.0), precise(x)];
        (2..n).for_each(|k| table.push(table[k - 1].times(&precise(2.0 * x)).minus(&table[k - 2])));
        table
    };
    let (shape, stride) = (model.tensors.shape(), model.tensors.stride(0));
    let (first, second, mut sum) = (table(xi[0], shape[0]), table(xi[1], shape[1]), precise(0.0));
    for (j, k) in (0..shape[0]).flat_map(|j| (0..shape[1]).map(move |k| (j, k))) {
        sum = sum.plus(
            &first[j].times(&second[k]).times(&precise(model.tensors.equation(0)[j * stride + k])),
        );
    }
    sum
}

/// Asserts that the first equation, times some power of two, is within the error of its model.
#[track_caller]
fn assert_holds(model: &Model, system: &System, frames: &[Frame], random: &mut Random) {
    let formulas = Formulas::from_system(system).unwrap();
    let mut values = |corner: f64| {
        let xi = [corner, (random.below(2049) as f64) / 1024.0 - 1.0];
        let x = |j: usize| {
            vec![precise(frames[j].middle).plus(&precise(frames[j].radius).times(&precise(xi[j])))]
        };
        (formulas.jets(&[x(0), x(1)]).unwrap()[0][0].clone(), series_at(model, xi))
    };
    let pairs = [1.0, -1.0, 0.25].map(&mut values);
    let largest =
        pairs.iter().max_by(|a, b| a.1.middle().log2().total_cmp(&b.1.middle().log2())).unwrap();
    let shift = (largest.1.middle().log2() - largest.0.middle().log2()).round() as i64;
    for (exact, modelled) in &pairs {
        let gap = exact.scaled(&Big::zero(64).with(1.0).shift(shift)).minus(modelled);
        assert!(gap.doubles().magnitude() <= model.errors[0].estimate(), "{frames:?}");
    }
    assert!(model.errors[0].is_below(1e-9));
}

fn random_system(basis: Basis, degrees: [i64; 2], decay: f64, random: &mut Random) -> System {
    let mut equation = || -> Vec<_> {
        let exponents = (0..=degrees[0]).flat_map(|j| (0..=degrees[1]).map(move |k| vec![j, k]));
        exponents
            .map(|a| (a.clone(), random.normal() * decay.powi(a[0] as i32).max(1e-18)))
            .collect()
    };
    System::from_terms(basis, [equation(), equation()]).unwrap()
}

#[test]
fn a_fresh_model_holds_the_system_on_cells_of_every_size_and_place() {
    let mut random = Random::new(6);
    for round in 0..40 {
        let basis = [Basis::Tensor, Basis::Monomial][round % 2];
        let system = random_system(basis, [1 + random.below(25) as i64, 2], 1.0, &mut random);
        let mut frame = || {
            let middle = [random.normal(), 1.0, 1e-120 * random.normal(), 1e100 * random.normal()]
                [random.below(4)];
            Frame { middle, radius: middle.abs() * [0.1, 1e-4, 1e-14][random.below(3)] }
        };
        let frames = [frame(), if round % 5 == 0 { Frame::UNIT } else { frame() }];
        let model = expand(&Polynomials::of(&system).unwrap(), &frames, 1e-13).unwrap();
        assert_holds(&model, &system, &frames, &mut random);
    }
}

#[test]
fn chopping_halving_and_narrowing_stay_within_their_errors() {
    let mut random = Random::new(7);
    for decay in [1.0, 0.1] {
        let system = random_system(Basis::Tensor, [60, 5], decay, &mut random);
        let mut model = on_unit_box(&system, &[60, 5]);
        assert_eq!(model.tensors.shape()[0] < 20, decay < 1.0);
        assert_holds(&model, &system, &[Frame::UNIT; 2], &mut random);

        let (halvings, mut narrowing) = (Halvings::up_to(61), Restriction::default());
        narrowing.set(0.125, -0.75, 6);
        let mut frames = [Frame::UNIT; 2];
        for (axis, matrix, frame) in
            [(0, halvings.upper(61), (0.5, 0.5)), (1, &narrowing, (-0.75, 0.125))]
        {
            let norm: f64 = model.tensors.equation(0).iter().map(|c| c.abs()).sum();
            model.errors[0] += matrix.error(model.tensors.shape()[axis]) * norm;
            model.tensors.restrict::<false>(axis, matrix);
            frames[axis] = Frame { middle: frame.0, radius: frame.1 };
            assert_holds(&model, &system, &frames, &mut random);
        }
    }
}
