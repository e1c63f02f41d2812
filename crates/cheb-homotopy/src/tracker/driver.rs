//! The loop that keeps every lane of every thread on some path.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use cheb_arith::Scalar;
use cheb_arith::linear::eliminate;
use cheb_arith::number::{Arithmetic, Lanes, WIDTH, each, log_max};
use cheb_roots::solver::Point;
use rayon::prelude::*;

use super::control::StepControl;
use super::stepper::{Segment, Steppers};
use super::{Ending, PathPoint, Track, TrackerOptions};

/// The steps between two reports of progress, where steps are fast.
const REPORT_INTERVAL: usize = 16;

/// A regular point keeps this share of the bits after so many Newton steps.
const REGULAR_SHARE: f64 = 0.65;
const POLISHING_STEPS: usize = 3;

/// Tracks each start towards `τ = 0`.
///
/// Lanes do not influence each other, so the result does not depend on how paths are shared out.
/// `proceed` is told how many paths have ended and landed; once it says no, the rest are stuck.
pub(super) fn track<S: Scalar>(
    steppers: &Steppers<'_, S>,
    starts: &[PathPoint],
    options: TrackerOptions,
    proceed: &(dyn Fn(usize, usize) -> bool + Sync),
) -> Vec<Track> {
    let deformation = steppers.deformation;
    let (kind, m, curvature) =
        (deformation.kind(), deformation.variables(), deformation.degree() as f64 / 2.0);
    let (claimed, ended, landed) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicUsize::new(0));
    let work = |_| {
        let mut stepper = steppers.make();
        stepper.curvature = curvature;
        // Starts are claimed a batch at a time, so that their tangents cost one evaluation together.
        let mut loader = steppers.make();
        let (mut first, mut waiting) = (0, 0..0);
        let mut controls: [Option<(usize, StepControl)>; WIDTH] = Default::default();
        let mut finished = Vec::new();
        for round in 0usize.. {
            for l in 0..S::LANES {
                if controls[l].is_none() && waiting.is_empty() && first < starts.len() {
                    first = claimed.fetch_add(S::LANES, Relaxed);
                    waiting = first..starts.len().min(first + S::LANES);
                    loader.load(starts.get(waiting.clone()).unwrap_or_default());
                }
                if let Some(index) = controls[l].is_none().then(|| waiting.next()).flatten() {
                    for j in 0..m {
                        stepper.x[j].set_lane(l, loader.x[j].lane(index - first));
                        stepper.tangent[j].set_lane(l, loader.tangent[j].lane(index - first));
                    }
                    (stepper.branches[l], stepper.last_correction[l]) =
                        (starts[index].branch, loader.last_correction[index - first]);
                    controls[l] = Some((index, StepControl::new(&starts[index])));
                }
            }
            let reports = round % REPORT_INTERVAL == 0 || !S::BOUNDED;
            if controls.iter().all(Option::is_none)
                || reports && !proceed(ended.load(Relaxed), landed.load(Relaxed))
            {
                break;
            }
            let segments = each(|l| {
                controls[l]
                    .as_ref()
                    .map_or(Segment::straight(0.5, 0.5), |(_, control)| control.propose(&options))
            });
            let outcome = stepper.attempt(&segments, options.limit);
            for l in 0..S::LANES {
                let Some((_, control)) = &mut controls[l] else { continue };
                let Some(ending) =
                    control.update(&options, &segments[l], &outcome, &stepper, kind, l)
                else {
                    continue;
                };
                let end = Point::store(&stepper.x, l);
                finished.extend(
                    controls[l]
                        .take()
                        .map(|(index, control)| (index, Track { ending, end, ..control.track })),
                );
                // An idle lane left far out would force scaling on the others.
                stepper.x.iter_mut().for_each(|x| x.set_lane(l, f64::NAN.into()));
                ended.fetch_add(1, Relaxed);
                landed.fetch_add(usize::from(ending == Ending::Landed), Relaxed);
            }
        }
        finished
    };
    let workers = rayon::current_num_threads().min(starts.len().div_ceil(S::LANES));
    let finished: Vec<_> = (0..workers).into_par_iter().with_max_len(1).map(work).collect();
    let mut tracks = vec![None; starts.len()];
    finished.into_iter().flatten().for_each(|(index, track)| tracks[index] = Some(track));
    tracks
        .into_iter()
        .zip(starts)
        .map(|(track, start)| track.unwrap_or_else(|| Track::unstarted(start)))
        .collect()
}

/// Newton's method at each point, or `None` where it does not converge as at a regular solution.
pub(super) fn polish<S: Scalar>(
    steppers: &Steppers<'_, S>,
    points: &[PathPoint],
) -> Vec<Option<Point>> {
    let (zero, stepper) = (&steppers.zero, || steppers.make());
    let batches =
        points.par_chunks(S::LANES).with_min_len(16).map_init(stepper, |stepper, batch| {
            stepper.load(batch);
            let tau = zero.with_lanes(&each(|l| batch[l.min(batch.len() - 1)].tau.into()));
            let last =
                (0..POLISHING_STEPS).fold(stepper.last_correction, |_, _| stepper.correct(&tau));
            let converged = (-REGULAR_SHARE * f64::from(zero.bits())).exp2();
            (0..batch.len())
                .map(|l| (last[l] <= converged).then(|| Point::store(&stepper.x, l)))
                .collect::<Vec<_>>()
        });
    batches.flatten_iter().collect()
}

/// At each point, the maximum norm of the inverse Jacobian. Each variable is measured against its size or the
/// [floor](cheb_roots::evaluation::Kind::floor), and each equation against the largest of its derivatives, that
/// in `τ` included.
pub(super) fn conditions(steppers: &Steppers<'_, Lanes>, points: &[PathPoint]) -> Vec<f64> {
    let (zero, floor, mut stepper) =
        (steppers.zero, steppers.deformation.kind().floor(), steppers.make());
    let mut conditions = Vec::with_capacity(points.len());
    for batch in points.chunks(WIDTH) {
        let (m, point) = (stepper.x.len(), |l: usize| &batch[l.min(batch.len() - 1)]);
        stepper.x = (0..m).map(|j| zero.with_lanes(&each(|l| point(l).x[j]))).collect();
        stepper.branches = each(|l| point(l).branch);
        stepper.evaluate(&zero.with_lanes(&each(|l| point(l).tau.into())));
        let weights: Vec<_> =
            stepper.x.iter().map(|x| x.size().map(|size| size.max(floor))).collect();
        let mut rows = Vec::with_capacity(2 * m * m);
        for (i, row) in stepper.rows.chunks_exact(m + 2).enumerate() {
            let slopes = |l: usize| {
                row.iter().zip(&weights).map(move |(slope, weight)| slope.size()[l] * weight[l])
            };
            let size = each(|l| slopes(l).fold(row[m + 1].size()[l], f64::max).into());
            rows.extend(
                row[..m]
                    .iter()
                    .copied()
                    .chain((0..m).map(|k| if k == i { zero.with_lanes(&size) } else { zero })),
            );
        }
        eliminate(&mut rows, &weights);
        conditions.extend((0..batch.len()).map(|l| {
            let sum =
                |j: usize| rows[2 * m * j + m..][..m].iter().map(|y| y.lane(l).norm()).sum::<f64>();
            Some(log_max((0..m).map(|j| sum(j) / weights[j][l])))
                .filter(|norm| !norm.is_nan())
                .unwrap_or(f64::INFINITY)
        }));
    }
    conditions
}
