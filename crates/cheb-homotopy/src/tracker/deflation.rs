//! Deflation (Leykin, Verschelde and Zhao): a singular end as a regular solution of a larger system.
//!
//! At a solution whose Jacobian has corank `c`, the equations `H = 0` and `Jv = 0`, with `c` linear conditions
//! on `v`, have a solution of lower multiplicity. It is simple at every double point and at many others, and
//! Newton's method then finds it in a few steps where the endgame takes thousands. Each lane tries one corank.

use cheb_arith::Scalar;
use cheb_arith::linear::eliminate;
use cheb_arith::number::{Arithmetic, DoubleLanes, WIDTH, each};
use cheb_poly::Random;
use cheb_roots::solver::Point;
use num_complex::Complex64;
use rayon::prelude::*;

use super::PathPoint;
use super::stepper::{Stepper, Steppers};

/// The most steps of Newton's method.
const STEPS: usize = 12;

/// The relative distance over which the Jacobian is differenced.
const OFFSET: f64 = 1e-11;

/// A step, or a miss of the conditions on `v`, below this relative size is rounding noise. Linear convergence
/// does not get there.
const NOISE: f64 = 1e-23;

/// The singular solution at `τ = 0` that one deflation finds from each point, if any.
pub(super) fn deflate(
    steppers: &Steppers<'_, DoubleLanes>,
    points: &[PathPoint],
) -> Vec<Option<Point>> {
    points
        .par_iter()
        .map_init(|| steppers.make(), |stepper, point| deflated(stepper, point))
        .collect()
}

fn deflated(stepper: &mut Stepper<'_, DoubleLanes>, start: &PathPoint) -> Option<Point> {
    let (m, zero, mut random) = (start.x.len(), DoubleLanes::default(), Random::new(0));
    let sizes: Vec<_> = start.x.iter().map(|x| x.norm().max(1.0)).collect();
    let weights: Vec<_> = sizes.iter().chain(&sizes).map(|&size| [size; WIDTH]).collect();
    let mut x: Vec<_> = start.x.iter().map(|&x| zero.constant(x)).collect();
    stepper.branches = [start.branch; WIDTH];
    let mut rows_at = |x: &[DoubleLanes]| {
        stepper.x.clone_from_slice(x);
        stepper.evaluate(&zero);
        stepper.rows.clone()
    };

    // One step of inverse iteration gives a vector close to the kernel.
    let mut rows = rows_at(&x);
    rows.chunks_exact_mut(m + 2).for_each(|row| row[m] = row[m + 1]);
    eliminate(&mut rows, &weights[..m]);
    let length: f64 = (0..m).map(|j| rows[j * (m + 2) + m].size()[0] / sizes[j]).sum();
    let first: Vec<_> =
        (0..m).map(|j| rows[j * (m + 2) + m].scale(&[1.0 / length; WIDTH])).collect();
    let mut v = first.clone();

    // Random multiples of the conditions `B(v - first) = 0` are added to the equations, to keep them square.
    let conditions = m.min(WIDTH);
    let b: Vec<Vec<_>> =
        (0..conditions).map(|_| sizes.iter().map(|size| random.phase() / size).collect()).collect();
    let mut mixed = Vec::new();
    for _ in 0..2 * m {
        let factors: Vec<_> = b.iter().map(|_| random.phase()).collect();
        // In doubles the sums would not have the rank of the conditions to all digits.
        let add = |j: usize, sum: DoubleLanes, (k, factor): (usize, &Complex64)| {
            zero.with_lanes(&each(|l| if k <= l { *factor } else { Complex64::ZERO }))
                .times_add(&zero.constant(b[k][j]), &sum)
        };
        mixed.push(
            (0..m)
                .map(|j| factors.iter().enumerate().fold(zero, |sum, term| add(j, sum, term)))
                .collect::<Vec<_>>(),
        );
    }
    let dot = |a: &[DoubleLanes], b: &[DoubleLanes]| {
        a.iter().zip(b).fold(zero, |sum, (a, b)| a.times_add(b, &sum))
    };

    for _ in 0..STEPS {
        let moved = |by: f64| -> Vec<_> {
            x.iter().zip(&v).map(|(x, v)| x.plus(&v.scale(&[by; WIDTH]))).collect()
        };
        let (here, ahead, behind) =
            (rows_at(&x), rows_at(&moved(OFFSET)), rows_at(&moved(-OFFSET)));
        let change: Vec<_> = v.iter().zip(&first).map(|(v, first)| v.minus(first)).collect();
        let (mut system, mut miss) = (Vec::with_capacity(2 * m * (2 * m + 1)), [0.0; WIDTH]);
        for (i, mixed) in mixed.chunks_exact(2).enumerate() {
            let [here, ahead, behind] =
                [&here, &ahead, &behind].map(|rows| &rows[i * (m + 2)..][..=m]);
            let excess = [0, 1].map(|k| dot(&mixed[k], &change));
            miss = each(|l| miss[l] + excess[0].size()[l]);
            system.extend(here[..m].iter().chain(&mixed[0]).chain([&here[m].plus(&excess[0])]));
            system.extend((0..m).map(|j| ahead[j].minus(&behind[j]).scale(&[0.5 / OFFSET; WIDTH])));
            system.extend((0..m).map(|j| here[j].plus(&mixed[1][j])));
            system.push(dot(&here[..m], &v).plus(&excess[1]));
        }
        eliminate(&mut system, &weights);
        for (j, unknown) in x.iter_mut().chain(&mut v).enumerate() {
            let step = &system[j * (2 * m + 1) + 2 * m];
            *unknown = unknown.minus(step);
            miss = each(|l| miss[l] + step.size()[l] / weights[j][l]);
        }
        if let Some(lane) = (0..conditions).find(|&l| miss[l] < NOISE) {
            return Some(Point::store(&x, lane));
        }
    }
    None
}

#[test]
fn one_deflation_finds_a_double_point_and_a_fat_one_but_no_simple_one() {
    use cheb_poly::{Basis, System};
    use cheb_roots::evaluation::Polynomials;

    let polynomials = |equations: [Vec<([i64; 2], f64)>; 2]| {
        let terms = equations.map(|f| f.into_iter().map(|(a, c)| (a.to_vec(), c)));
        Polynomials::of(&System::from_terms(Basis::Monomial, terms).unwrap()).unwrap()
    };
    let square = |j: i64, root: f64| {
        vec![([2 - 2 * j, 2 * j], 1.0), ([1 - j, j], -2.0 * root), ([0, 0], root * root)]
    };
    let (line, hyperbola) =
        (vec![([1, 0], 1.0), ([0, 1], -1.5)], vec![([1, 1], 1.0), ([0, 0], -6.0)]);
    let start =
        polynomials([vec![([2, 0], 1.0), ([0, 0], 0.3)], vec![([0, 2], 1.0), ([0, 0], -0.7)]]);
    let near = PathPoint {
        x: vec![Complex64::new(3.0001, 1e-4), Complex64::new(2.0002, -1e-4)],
        tau: 0.0,
        branch: 0,
    };
    for (equations, is_singular) in [
        ([square(0, 3.0), hyperbola.clone()], true),
        ([square(0, 3.0), square(1, 2.0)], true),
        ([line, hyperbola], false),
    ] {
        let pencil = super::Pencil {
            target: &polynomials(equations),
            start: &start,
            gammas: vec![Complex64::I],
        };
        let found = super::deflate(&pencil, std::slice::from_ref(&near)).remove(0);
        let is_exact =
            |point: Point| point.relative_gap(&vec![3.0.into(), 2.0.into()].into(), 1.0) < 1e-22;
        assert_eq!(found.map(is_exact), is_singular.then_some(true));
    }
}
