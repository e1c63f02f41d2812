//! Models against exact values, and large systems against the proof on their own coefficients.

use cheb_arith::number::Real;
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_poly::{Basis, Random, System};
use cheb_roots::evaluation::Polynomials;

use super::node::Node;
use super::restriction::Restriction;
use super::thinning::thin;
use super::{Frame, Halvings, Model, expand, on_unit_box};
use crate::search::Findings;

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
        assert!(model.errors[0].is_below(1e-9));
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
        assert!(model.errors[0].is_below(1e-9));
    }
}

/// The nodes that thinning leaves of the unit box.
fn thinned(system: &System, degrees: &[usize], is_first: bool) -> Vec<Node> {
    let frames = vec![Frame::UNIT; degrees.len()];
    let node = Node::new(on_unit_box(system, degrees), frames, is_first, false);
    let mut findings = Findings::default();
    assert!(thin(&node, &mut Vec::new(), &mut findings));
    findings.open
}

#[test]
fn thinned_models_stay_within_their_errors() {
    let mut random = Random::new(8);
    for (round, degrees) in [[23, 3], [2, 17], [9, 9], [5, 6]].into_iter().enumerate() {
        let system = random_system(Basis::Tensor, degrees, 1.0, &mut random);
        let nodes = thinned(&system, &degrees.map(|d| d as usize), round % 2 == 0);
        assert!(nodes.len() > 2);
        for node in nodes.iter().step_by(nodes.len().div_ceil(6)) {
            assert_holds(&node.model, &system, &node.local, &mut random);
        }
    }
}

#[test]
fn thinning_keeps_every_cell_around_a_root_on_its_cuts() {
    let mut random = Random::new(9);
    for round in 0..60 {
        // At these points each T_k is a short binary fraction, so the root is exact.
        let (m, degree) = (2 + round % 2, 2 + random.below(5));
        let root: Vec<_> = (0..m).map(|_| random.below(9) as f64 / 4.0 - 1.0).collect();
        let factor = |k: i64, x: f64| (0..k).fold([1.0, x], |[a, b], _| [b, 2.0 * x * b - a])[0];
        let mut equation = |_| {
            let exponent = |place: usize| -> Vec<_> {
                (0..m).map(|j| (place / (degree + 1).pow(j as u32) % (degree + 1)) as i64).collect()
            };
            let places = 1..(degree + 1).pow(m as u32);
            let mut terms: Vec<_> =
                places.map(|place| (exponent(place), random.below(20) as f64 - 9.5)).collect();
            let value = |(a, c): &(Vec<i64>, f64)| {
                a.iter().zip(&root).fold(*c, |c, (&k, &x)| c * factor(k, x))
            };
            terms.push((vec![0; m], -terms.iter().map(value).sum::<f64>()));
            terms
        };
        let system = System::from_terms(Basis::Tensor, (0..m).map(&mut equation)).unwrap();
        let nodes = thinned(&system, &vec![degree; m], true);
        let holds = |node: &&Node| {
            node.local.iter().zip(&root).all(|(f, x)| (x - f.middle).abs() <= f.radius)
        };
        // The share of the directions from the root that lead into a cell.
        let sides = |node: &Node| -> f64 {
            let on_end = node
                .local
                .iter()
                .zip(&root)
                .filter(|(f, x)| (*x - f.middle).abs() == f.radius && x.abs() < 1.0);
            0.5f64.powi(on_end.count() as i32)
        };
        assert_eq!(nodes.iter().filter(holds).map(sides).sum::<f64>(), 1.0, "{root:?}");
    }
}
