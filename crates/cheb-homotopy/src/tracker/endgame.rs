//! Cauchy's endgame: the end of a path as the mean of its values around `τ = 0`.
//!
//! Near its end a path is a power series in `τ^(1/c)`. It closes after `c` turns, and the mean of
//! `N` equally spaced values on each turn errs by `O(τ^N)`, however singular the end is.

use std::f64::consts::TAU;

use cheb_arith::Scalar;
use cheb_arith::number::WIDTH;
use cheb_roots::evaluation::Kind;
use cheb_roots::solver::Point;
use num_complex::Complex64;
use rayon::prelude::*;

use super::PathPoint;
use super::control::{Ending, StepControl, TrackerOptions};
use super::stepper::{Segment, Stepper, Steppers};

/// The values that are taken on each turn.
const SAMPLES: usize = 8;

/// The most turns that are made before giving up.
const MAX_WINDING: usize = 256;

/// A path has closed once it is back to within this share of how far it went.
const CLOSED: f64 = 1e-8;

/// The most steps between two samples.
const MAX_PIECES: usize = 256;

/// Newton's method goes on while each step is below this share of the one before.
const CONTRACTION: f64 = 0.25;

/// The finite end of a path.
#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub point: Point,
    pub winding: usize,
    /// Two limits this close, relative to their size, are the same point.
    pub accuracy: f64,
}

/// The limit of each path, from the circle `|τ| = radius`, or `None` if that circle shows none. All
/// lanes follow the same path.
pub(super) fn endgame<S: Scalar>(
    steppers: &Steppers<'_, S>,
    starts: &[PathPoint],
    radius: f64,
    proceed: &(dyn Fn() -> bool + Sync),
) -> Vec<Option<Limit>> {
    let (kind, zero, stepper) = (steppers.deformation.kind(), &steppers.zero, || steppers.make());
    let arrive = |start: &PathPoint| descend(&mut stepper(), kind, start, radius, proceed);
    let mut arrivals: Vec<_> = starts.par_iter().with_max_len(1).map(arrive).collect();

    // A path that closes after several turns has passed through the others of its cycle, which then
    // need no turns of their own. Two are tried at a time, whatever the number of threads.
    let mut limits = vec![None; starts.len()];
    loop {
        let next: Vec<_> = arrivals
            .iter_mut()
            .enumerate()
            .filter_map(|(index, point)| Some((index, point.take()?)))
            .take(2)
            .collect();
        if next.is_empty() {
            return limits;
        }
        let go_round = |(index, point): (usize, Point)| {
            let (mut stepper, mut sheets) = (stepper(), Vec::new());
            (stepper.x, stepper.branches) =
                (Point::load(&[&point], zero), [starts[index].branch; WIDTH]);
            let limit = circle(&mut stepper, kind, radius, &mut sheets, proceed)
                .filter(|_| solves_target(&mut stepper, radius));
            (index, limit, sheets)
        };
        for (index, limit, sheets) in next.into_par_iter().map(go_round).collect::<Vec<_>>() {
            for (arrival, shared) in arrivals.iter_mut().zip(&mut limits) {
                let is_passed = |point: &mut Point| {
                    sheets.iter().any(|(sheet, tolerance)| {
                        sheet.relative_gap(point, kind.floor()) <= *tolerance
                    })
                };
                if arrival.take_if(is_passed).is_some() {
                    shared.clone_from(&limit);
                }
            }
            limits[index] = limit;
        }
    }
}

/// The path's point at `τ = radius`, if it is slowing down there.
fn descend<S: Scalar>(
    stepper: &mut Stepper<'_, S>,
    kind: Kind,
    start: &PathPoint,
    radius: f64,
    proceed: &dyn Fn() -> bool,
) -> Option<Point> {
    let (options, mut control) = (TrackerOptions::down_to(radius), StepControl::new(start));
    stepper.load(std::slice::from_ref(start));
    while proceed() {
        let segment = control.propose(&options);
        let outcome = stepper.attempt(&[segment; WIDTH], options.limit);
        if let Some(ending) = control.update(&options, &segment, &outcome, stepper, kind, 0) {
            (ending == Ending::Floor && control.track.slowing).then_some(())?;
            polish(stepper, &stepper.x[0].constant(radius));
            return Some(Point::store(&stepper.x, 0));
        }
    }
    None
}

/// Goes round until the path closes, and leaves the mean in `stepper.x`. The point after each turn is
/// added to `sheets`, with the distance within which another is the same.
fn circle<S: Scalar>(
    stepper: &mut Stepper<'_, S>,
    kind: Kind,
    radius: f64,
    sheets: &mut Vec<(Point, f64)>,
    proceed: &dyn Fn() -> bool,
) -> Option<Limit> {
    let zero = stepper.x[0].constant(0.0);
    let floor = kind.floor();
    let rotation = eighth_root_of_unity(&zero);
    let mut tau = zero.constant(radius);
    polish(stepper, &tau);
    let first = Point::store(&stepper.x, 0);
    let mut sums = [vec![zero.clone(); stepper.x.len()], vec![zero.clone(); stepper.x.len()]];
    let (mut spread, mut pieces) = (0.0f64, 1);
    for winding in 1..=MAX_WINDING {
        for sample in 0..SAMPLES {
            sums[sample % 2].iter_mut().zip(&stepper.x).for_each(|(sum, x)| *sum = sum.plus(x));
            pieces = turn(stepper, tau.lane(0), pieces).filter(|_| proceed())?;
            tau = tau.times(&rotation);
            polish(stepper, &tau);
            spread = spread.max(first.relative_gap(&Point::store(&stepper.x, 0), floor));
        }
        let (point, tolerance) = (Point::store(&stepper.x, 0), CLOSED * spread + stepper.noise());
        let is_closed = first.relative_gap(&point, floor) <= tolerance;
        sheets.push((point, tolerance));
        if is_closed {
            let share = zero.constant((winding * SAMPLES / 2) as f64).reciprocal();
            let [even, odd] =
                sums.map(|sum| sum.iter().map(|x| x.times(&share)).collect::<Vec<_>>());
            stepper.x =
                even.iter().zip(&odd).map(|(a, b)| a.plus(b).scale(&[0.5; WIDTH])).collect();
            // Half the samples err by the square root of what all of them do.
            let accuracy = radius * radius;
            let converged =
                Point::store(&even, 0).relative_gap(&Point::store(&odd, 0), floor) <= accuracy;
            return converged.then(|| Limit {
                point: Point::store(&stepper.x, 0),
                winding,
                accuracy,
            });
        }
    }
    None
}

/// Tracks along one arc between samples, in equal pieces that are halved on a rejection. Returns the
/// number of pieces to try next.
fn turn<S: Scalar>(
    stepper: &mut Stepper<'_, S>,
    mut tau: Complex64,
    mut pieces: usize,
) -> Option<usize> {
    let (mut left, mut rejected) = (pieces, false);
    while left > 0 {
        let segment = Segment::spiral(tau, Complex64::I * TAU / (SAMPLES * pieces) as f64);
        if stepper.attempt(&[segment; WIDTH], TrackerOptions::DEFAULT.limit / 2.0).accepted[0] {
            (tau, left) = (segment.end(), left - 1);
        } else if pieces < MAX_PIECES {
            (pieces, left, rejected) = (2 * pieces, 2 * left, true);
        } else {
            return None;
        }
    }
    Some(if rejected { pieces } else { pieces.div_ceil(2) })
}

/// Newton's method until it stops gaining digits.
fn polish<S: Scalar>(stepper: &mut Stepper<'_, S>, tau: &S) {
    let mut previous = f64::INFINITY;
    loop {
        let size = stepper.correct(tau)[0];
        if !(size > stepper.noise() && size < CONTRACTION * previous) {
            return;
        }
        previous = size;
    }
}

/// A cluster of solutions has a mean too, but the equations do not vanish there to the fourth power of the
/// radius.
fn solves_target<S: Scalar>(stepper: &mut Stepper<'_, S>, radius: f64) -> bool {
    let m = stepper.x.len();
    stepper.evaluate(&stepper.x[0].constant(0.0));
    let size = |entry: &S| entry.log2_modulus(0);
    stepper.rows.chunks_exact(m + 2).all(|row| {
        let slopes = row.iter().zip(&stepper.x).map(|(slope, x)| size(slope) + size(x));
        size(&row[m]) <= slopes.fold(size(&row[m + 1]), f64::max) + 4.0 * radius.log2()
    })
}

fn eighth_root_of_unity<S: Scalar>(zero: &S) -> S {
    // Heron's iteration for √i doubles the digits each time.
    let mut root = zero.constant(Complex64::cis(TAU / SAMPLES as f64));
    for _ in 0..=(zero.bits() / 48).ilog2() {
        root =
            root.plus(&zero.constant(Complex64::I).times(&root.reciprocal())).scale(&[0.5; WIDTH]);
    }
    root
}
