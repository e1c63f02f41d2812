//! Simple solutions from a Gröbner basis in big floats. Unlike paths, it does not mind how far out they are.
//!
//! Its points are only guesses, which the solution set proves like any others. The thresholds are tuned.

mod float;
mod hessenberg;

use cheb_arith::Big;
use cheb_arith::number::{Arithmetic, BigComplex};
use cheb_ideal::Shape;
use num_complex::Complex;
use rayon::prelude::*;

use self::float::Float;
use self::hessenberg::Hessenberg;
use crate::evaluation::{Kind, Polynomial, Polynomials};
use crate::options::Run;
use crate::proof::{Enclosure, MAX_PROOF_BITS, Point, Prover, SolutionSet};
use crate::univariate::Aberth;

/// The precision grows by half, from the first to the second.
const BITS: [u32; 2] = [512, 8192];

/// An operation on real big floats takes as long as so many modular ones, and the second figure more for
/// each pair of words. Measured.
const OPERATION_COST: f64 = 120.0;
const WORD_COST: f64 = 0.4;

/// The roots of a polynomial cost about so many evaluations each.
const ROOT_STEPS: usize = 150;

/// The share of the work that is lost if the basis shows that a precision will not do.
const ABANDONED_SHARE: f64 = 0.2;

/// A point is tried if its residual is below 2 to minus this.
const RESIDUAL_BITS: f64 = 100.0;

/// A solution within this relative distance of a point is the one that it stands for.
const SAME_POINT: f64 = 1e-12;

/// Enters the solutions, in precisions above `tried`, until all are there or the allowance is spent. Returns
/// the last precision.
pub(crate) fn approximate(
    solution_set: &mut SolutionSet<'_>,
    shape: &Shape,
    mut tried: u32,
    allowance: u64,
    run: &Run,
) -> u32 {
    let (n, m) = (shape.count(), solution_set.system().variables());
    let of_parts = if solution_set.system().is_real() { 1 } else { 4 };
    let operations = of_parts * (shape.operations() + n * n * n) + 4 * n * n * (n + m + ROOT_STEPS);
    let mut left = allowance as f64;
    while solution_set.proved() < n && tried < BITS[1] && !run.is_cancelled() {
        let bits = BITS[0].max((tried + tried / 2).next_multiple_of(64));
        let cost = operations as f64 * (OPERATION_COST + WORD_COST * f64::from(bits / 64).powi(2));
        if cost > left {
            break;
        }
        let (known, points) = (solution_set.proved(), points(shape, bits, run));
        left -= cost * if points.is_some() { 1.0 } else { ABANDONED_SHARE };
        // If accurate points bring nothing, precision is not what is lacking.
        if points.is_some_and(|points| enter(solution_set, points))
            && solution_set.proved() == known
        {
            return BITS[1];
        }
        tried = bits;
    }
    tried
}

fn points(shape: &Shape, bits: u32, run: &Run) -> Option<Vec<Point>> {
    let proceed = run.watcher("computing solutions from a Gröbner basis");
    let matrix =
        Hessenberg::new(&shape.normal_forms(&Float(Big::zero(bits), None), &proceed)?, &proceed)?;
    let exact = |(k, c): (i32, &BigComplex)| {
        Some((vec![k], Complex::new(c.re.to_rational()?, c.im.to_rational()?).into()))
    };
    let terms =
        (0..).zip(&matrix.polynomial).filter(|(_, c)| c.log2_modulus(0) != f64::NEG_INFINITY);
    let eliminant = Polynomials::new(
        Kind::Power,
        vec![Polynomial::new(1, terms.map(exact).collect::<Option<_>>()?)],
    );
    let mut roots = SolutionSet::of_parameter(&eliminant, run);
    Aberth::new(&eliminant, &run.frugal()).isolate(&mut roots, || true);
    let prover = Prover::watched(&eliminant, run);
    let point = |root: &Enclosure| {
        let x = Point::store(&matrix.point(&prover.sharpen(root, bits)?.centre.coordinate(0)), 0);
        Some(Point::store(
            &Point::load(&[&x], &BigComplex::zero((bits / 2).clamp(BITS[0], MAX_PROOF_BITS))),
            0,
        ))
    };
    Some(roots.enclosures().par_iter().filter_map(point).collect())
}

/// Says whether all the points were accurate.
fn enter(solution_set: &mut SolutionSet<'_>, mut points: Vec<Point>) -> bool {
    let count = points.len();
    points.retain(|point| solution_set.log2_residual(point) < -RESIDUAL_BITS);
    let rounded: Vec<_> = points.iter().map(|point| point.rounded.to_vec().into()).collect();
    let entries = solution_set.add_quickly(&rounded);
    // A point with more digits is tried if its doubles led nowhere, or somewhere else.
    let is_found = |point: &Point, entry: usize| {
        solution_set.enclosures()[entry].centre.relative_gap(point, SAME_POINT) < SAME_POINT
    };
    let hard = points
        .into_iter()
        .zip(entries)
        .filter(|(point, entry)| !entry.is_some_and(|e| is_found(point, e)));
    solution_set.add(&hard.map(|pair| pair.0).collect::<Vec<_>>());
    rounded.len() == count
}
