//! Step control, and the loop that keeps every lane of every thread on some path.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::stepper::{Leg, Outcome, Stepper};
use super::{Deformation, Waypoint};
use crate::evaluation::Kind;
use crate::number::{Scalar, WIDTH, each};
use crate::proof::Point;

/// Below this `τ`, steps are taken in `log τ`.
const LOGARITHMIC_BELOW: f64 = 2e-3;

/// A path can be resumed in higher precision from its last sound point above this `τ`.
const CHECKPOINT_ABOVE: f64 = 1e-4;

/// The factor in `τ` between two milestones. Conditioning worsens gradually, so a path that rounding
/// has stopped was still sound one such factor earlier.
const MILESTONES_APART: f64 = 1e-3;

/// How a path is tracked. The contractions were chosen by timing dense and cosine systems.
#[derive(Clone, Copy, Debug)]
pub struct Care {
    /// The contraction of Newton's method that step sizes aim for, and the worst that is accepted.
    pub(super) aim: f64,
    pub(super) limit: f64,
    max_steps: usize,
    /// The smallest `τ` to go down to.
    floor: f64,
    /// Whether to step to `τ = 0`.
    lands: bool,
}

impl Care {
    pub const QUICK: Self =
        Self { aim: 0.02, limit: 0.12, max_steps: 1500, floor: 1e-300, lands: true };
    /// For monodromy, where a path that jumps or is lost costs nothing but time.
    pub const BOLD: Self =
        Self { aim: 0.08, limit: 0.35, max_steps: 400, floor: 1e-12, lands: true };
    pub const CAREFUL: Self = Self { aim: 0.001, limit: 0.01, max_steps: 4000, ..Self::QUICK };

    pub(super) fn down_to(floor: f64) -> Self {
        Self { floor, lands: false, ..Self::CAREFUL }
    }
}

/// Why tracking stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Newton's method contracts at `τ = 0`.
    Landed,
    /// A coordinate left the range of doubles.
    Escaped,
    /// The smallest `τ` was reached.
    Floor,
    /// The steps became too small or too many, or the run was cancelled.
    Stuck,
}

/// One tracked path.
#[derive(Clone, Debug)]
pub struct Track {
    pub ending: Ending,
    pub end: Point,
    pub tau: f64,
    pub steps: usize,
    pub checkpoint: Waypoint,
    /// The last two points that were saved on the way down in `log τ`, the earlier one first.
    pub(super) milestones: [Option<Waypoint>; 2],
    /// Whether the path's speed in `log τ` was falling, as it does on the way to a finite point.
    pub slowing: bool,
    speed: f64,
    /// The number of turns after which the path seems to close, from how it slowed down.
    pub(super) winding: f64,
}

impl Track {
    /// Whether the path was seen to grow like a power of `1/τ` down to `depth`, or out of range.
    pub fn diverges(&self, depth: f64) -> bool {
        let steady = !self.slowing && self.speed > 1e-3 && self.tau <= depth;
        self.ending == Ending::Escaped || self.ending != Ending::Landed && steady
    }

    pub(super) fn unstarted(start: &Waypoint) -> Self {
        let (end, checkpoint) = (start.x.clone().into(), start.clone());
        Self {
            ending: Ending::Stuck,
            end,
            tau: start.tau,
            steps: 0,
            checkpoint,
            milestones: [None, None],
            slowing: false,
            speed: 0.0,
            winding: 1.0,
        }
    }
}

/// The step control of one path.
pub(super) struct Walk {
    pub track: Track,
    /// The next step: in `τ`, or in `log τ` once that is used.
    step: f64,
    /// `-d log(speed) / d log(1/τ)`, which is 1 on the way to a simple solution.
    decay: f64,
    /// A landing from the logarithmic range is not tried again above this `τ`.
    land_below: f64,
    rejections: u32,
}

impl Walk {
    pub(super) fn new(start: &Waypoint) -> Self {
        let step = if start.tau < LOGARITHMIC_BELOW { 0.1 } else { 0.05 * start.tau };
        Self { track: Track::unstarted(start), step, decay: 0.0, land_below: 1.0, rejections: 0 }
    }

    pub(super) fn propose(&self, care: &Care) -> Leg {
        let Track { tau, speed, .. } = self.track;
        // In a narrow valley the error of the point itself can spoil every step, however short.
        if self.rejections % 4 == 3 {
            return Leg::straight(tau, tau);
        }
        if tau >= LOGARITHMIC_BELOW {
            let lands = care.lands && self.step > 0.85 * tau;
            return Leg::straight(tau, if lands { 0.0 } else { (tau - self.step).max(0.15 * tau) });
        }
        let settled = self.decay > 0.8 && speed < 0.01 || speed < 1e-13 && self.track.steps > 0;
        if care.lands && settled && tau < self.land_below {
            return Leg::straight(tau, 0.0);
        }
        Leg::spiral(tau.into(), (-self.step.min((tau / care.floor).ln())).into())
    }

    /// Takes in the outcome of the proposed leg, and says whether the path has ended.
    pub(super) fn update<S: Scalar>(
        &mut self,
        care: &Care,
        leg: &Leg,
        outcome: &Outcome,
        stepper: &Stepper<'_, S>,
        kind: Kind,
        l: usize,
    ) -> Option<Ending> {
        let (from, to) = (self.track.tau, leg.end().re);
        let logarithmic = from < LOGARITHMIC_BELOW;
        let taken = if logarithmic { (from / to).ln() } else { from - to };
        // The predictor's error, and so the contraction, goes as the fifth power of the step.
        let factor = f64::from(((care.aim / outcome.contraction[l]) as f32).powf(0.2));
        self.track.steps += 1;
        if leg.rests() && self.rejections % 4 == 3 {
            self.rejections += 1;
            return None;
        }
        if !outcome.accepted[l] {
            self.rejections += 1;
            if logarithmic && to == 0.0 {
                self.land_below = 1e-3 * from;
            } else {
                self.step = taken * if factor.is_nan() { 0.3 } else { factor.clamp(0.2, 0.6) };
            }
            let smallest = if logarithmic { 1e-7 } else { 1e-13 };
            let stuck =
                self.rejections > 17 || self.step < smallest || self.track.steps >= care.max_steps;
            return stuck.then_some(Ending::Stuck);
        }
        self.track.tau = to;
        if to == 0.0 {
            return Some(Ending::Landed);
        }
        self.step = taken * factor.min(if self.rejections > 0 { 1.0 } else { 2.5 });
        self.rejections = 0;
        if to < LOGARITHMIC_BELOW {
            self.step = if logarithmic { self.step.min(12.0) } else { (self.step / from).min(1.0) };
            self.decay = (self.track.speed / outcome.speed[l]).ln() / (from / to).ln();
            self.track.slowing = self.decay > 2e-3 || outcome.speed[l] < 1e-12;
            if self.decay > 2e-3 && taken > 0.1 {
                self.track.winding = (1.0 / self.decay).round();
            }
        }
        self.track.speed = outcome.speed[l];
        // A step that was accepted within rounding noise may have changed paths.
        if (CHECKPOINT_ABOVE..0.5).contains(&to) && outcome.correction[l] > 1e4 * stepper.noise() {
            self.track.checkpoint.tau = to;
            self.track
                .checkpoint
                .x
                .iter_mut()
                .zip(&stepper.x)
                .for_each(|(saved, x)| *saved = x.lane(l));
        }
        let last = self.track.milestones[1].as_ref().map_or(LOGARITHMIC_BELOW, |saved| saved.tau);
        if to < last * MILESTONES_APART {
            let x = stepper.x.iter().map(|x| x.lane(l)).collect();
            self.track.milestones.swap(0, 1);
            self.track.milestones[1] =
                Some(Waypoint { x, tau: to, branch: self.track.checkpoint.branch });
        }
        let far = if S::BOUNDED { 1e140 } else { 1e305 };
        let escapes = |x: &S| {
            x.lane(l).l1_norm() > far || kind == Kind::Laurent && x.lane(l).l1_norm() * far < 1.0
        };
        if stepper.x.iter().any(escapes) {
            Some(Ending::Escaped)
        } else if to <= care.floor * (1.0 + 1e-9) {
            Some(Ending::Floor)
        } else {
            (self.track.steps >= care.max_steps).then_some(Ending::Stuck)
        }
    }
}

/// Tracks each start towards `τ = 0` in the type of `zero`.
///
/// Lanes do not influence each other, so the result does not depend on how paths are shared out.
/// `proceed` is told how many paths have ended and landed; once it says no, the rest are stuck.
pub fn track<S: Scalar>(
    deformation: &impl Deformation,
    zero: &S,
    starts: &[Waypoint],
    care: Care,
    proceed: &(dyn Fn(usize, usize) -> bool + Sync),
) -> Vec<Track> {
    let (kind, m) = (deformation.kind(), deformation.variables());
    let (evaluators, curvature) = (deformation.evaluators(zero), deformation.degree() as f64 / 2.0);
    let (claimed, ended, landed) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicUsize::new(0));
    let work = |_| {
        let mut stepper = Stepper::new(kind, m, zero, evaluators());
        stepper.curvature = curvature;
        // Starts are claimed a batch at a time, so that their tangents cost one evaluation together.
        let mut primer = Stepper::new(kind, m, zero, evaluators());
        let (mut first, mut waiting) = (0, 0..0);
        let mut walks: [Option<(usize, Walk)>; WIDTH] = Default::default();
        let mut finished = Vec::new();
        for round in 0usize.. {
            for l in 0..S::LANES {
                if walks[l].is_none() && waiting.is_empty() && first < starts.len() {
                    first = claimed.fetch_add(S::LANES, Relaxed);
                    waiting = first..starts.len().min(first + S::LANES);
                    prime(&mut primer, starts.get(waiting.clone()).unwrap_or_default());
                }
                if let Some(index) = walks[l].is_none().then(|| waiting.next()).flatten() {
                    for j in 0..m {
                        stepper.x[j].set_lane(l, primer.x[j].lane(index - first));
                        stepper.tangent[j].set_lane(l, primer.tangent[j].lane(index - first));
                    }
                    (stepper.branches[l], stepper.slack[l]) =
                        (starts[index].branch, primer.slack[index - first]);
                    walks[l] = Some((index, Walk::new(&starts[index])));
                }
            }
            let reports = round % 16 == 0 || !S::BOUNDED;
            if walks.iter().all(Option::is_none)
                || reports && !proceed(ended.load(Relaxed), landed.load(Relaxed))
            {
                break;
            }
            let legs = each(|l| {
                walks[l].as_ref().map_or(Leg::straight(0.5, 0.5), |(_, walk)| walk.propose(&care))
            });
            let outcome = stepper.attempt(&legs, care.limit);
            for l in 0..S::LANES {
                let Some((_, walk)) = &mut walks[l] else { continue };
                let Some(ending) = walk.update(&care, &legs[l], &outcome, &stepper, kind, l) else {
                    continue;
                };
                let end = Point::store(&stepper.x, l);
                finished.extend(
                    walks[l]
                        .take()
                        .map(|(index, walk)| (index, Track { ending, end, ..walk.track })),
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

/// Puts one start in each lane, refined and with its tangent.
pub(super) fn prime<S: Scalar>(stepper: &mut Stepper<'_, S>, starts: &[Waypoint]) {
    let Some(last) = starts.last() else { return };
    let start = |l: usize| starts.get(l).unwrap_or(last);
    for (j, x) in stepper.x.iter_mut().enumerate() {
        *x = x.with_lanes(&each(|l| start(l).x[j]));
    }
    stepper.branches = each(|l| start(l).branch);
    let tau = stepper.x[0].with_lanes(&each(|l| start(l).tau.into()));
    stepper.slack = stepper.correct(&tau).map(|size| size.max(1e-15));
}

/// Newton's method at each point, or `None` where it does not converge as at a regular solution.
pub fn polish<S: Scalar>(
    deformation: &impl Deformation,
    zero: &S,
    points: &[Waypoint],
) -> Vec<Option<Point>> {
    const STEPS: usize = 3;
    let evaluators = deformation.evaluators(zero);
    let stepper = || Stepper::new(deformation.kind(), deformation.variables(), zero, evaluators());
    let batches =
        points.par_chunks(S::LANES).with_min_len(16).map_init(stepper, |stepper, batch| {
            prime(stepper, batch);
            let tau = zero.with_lanes(&each(|l| batch[l.min(batch.len() - 1)].tau.into()));
            let last = (0..STEPS).fold(stepper.slack, |_, _| stepper.correct(&tau));
            let converged = (-0.65 * f64::from(zero.bits())).exp2();
            (0..batch.len())
                .map(|l| (last[l] <= converged).then(|| Point::store(&stepper.x, l)))
                .collect::<Vec<_>>()
        });
    batches.flatten_iter().collect()
}
