//! Step control: how far a path goes next, and when it has ended.

use cheb_arith::Scalar;
use cheb_roots::evaluation::Kind;
use cheb_roots::solver::Point;

use super::PathPoint;
use super::stepper::{Outcome, Segment, Stepper};

/// Below this `τ`, steps are taken in `log τ`.
const LOGARITHMIC_BELOW: f64 = 2e-3;

/// A path can be resumed in higher precision from its last sound point above this `τ`.
const CHECKPOINT_ABOVE: f64 = 1e-4;

/// The factor in `τ` between two milestones. Conditioning worsens gradually, so a path that rounding
/// has stopped was still sound one such factor earlier.
const MILESTONES_APART: f64 = 1e-3;

/// The first step, as a share of `τ`, and in `log τ`.
const FIRST_STEP: [f64; 2] = [0.05, 0.1];

/// A path is stuck below this step, in `τ` and in `log τ`, or after more rejections in a row than this.
const LEAST_STEP: [f64; 2] = [1e-13, 1e-7];
const MAX_REJECTIONS: u32 = 17;

/// The longest step in `log τ`.
const MAX_LOG_STEP: f64 = 12.0;

/// A step grows by at most this factor. After a rejection it shrinks by a factor between the next two, or by
/// the last if there is no contraction to go by.
const MAX_GROWTH: f64 = 2.5;
const SHRINKAGE: [f64; 2] = [0.2, 0.6];
const BLIND_SHRINKAGE: f64 = 0.3;

/// A step of more than this share of `τ` goes all the way to 0. Any other leaves at least the second share.
const LANDING_SHARE: f64 = 0.85;
const LEAST_LEFT: f64 = 0.15;

/// From the logarithmic range a path tries to land once its speed is below the first figure and decays as
/// at a simple solution, or is rounding noise. After a failure it waits for `τ` to fall by the last.
const LANDING_SPEED: f64 = 0.01;
const SIMPLE_DECAY: f64 = 0.8;
const NOISE_SPEED: f64 = 1e-13;
const LANDING_DELAY: f64 = 1e-3;

/// A path is slowing down if its decay is above the first figure, or its speed below the second. A step in
/// `log τ` above the third shows its winding number.
const LEAST_DECAY: f64 = 2e-3;
const RESTING_SPEED: f64 = 1e-12;
const WINDING_STEP: f64 = 0.1;

/// A path that does not slow down diverges if its speed is above this.
const DIVERGENT_SPEED: f64 = 1e-3;

/// A first pass parks a path at this `τ` or after so many steps. Below the third figure it parks one whose
/// valuation is above the fourth in size and has a decay below the last, as on the way to infinity.
const PARKING_TAU: f64 = 1e-8;
const PARKING_STEPS: usize = 200;
const VALUATION_TAU: f64 = 1e-4;
const LEAST_VALUATION: f64 = 0.05;
const STEADY_DECAY: f64 = 0.02;

/// The end of a path may be this many times further than it seems.
const END_MARGIN: f64 = 4.0;

/// A step gives a checkpoint only if its correction was this many times the rounding noise. One within the
/// noise may have changed paths.
const SOUND_CORRECTION: f64 = 1e4;

/// The size at which a coordinate has escaped: in doubles, which must hold its square, and in big floats.
const ESCAPE: [f64; 2] = [1e140, 1e305];

/// A step to the smallest `τ` may miss it by this share, through rounding.
const FLOOR_TOLERANCE: f64 = 1e-9;

/// How a path is tracked. The contractions were chosen by timing dense and cosine systems.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TrackerOptions {
    /// The contraction of Newton's method that step sizes aim for, and the worst that is accepted.
    pub(crate) aim: f64,
    pub(super) limit: f64,
    max_steps: usize,
    /// The longest step in `τ`.
    longest: f64,
    /// The smallest `τ` to go down to.
    floor: f64,
    /// Whether to step to `τ = 0`.
    lands: bool,
    /// Whether to leave a path as soon as it seems to have no regular end.
    parks: bool,
}

impl TrackerOptions {
    pub(crate) const DEFAULT: Self = Self {
        aim: 0.02,
        limit: 0.12,
        max_steps: 1500,
        floor: 1e-300,
        lands: true,
        parks: false,
        longest: 1.0,
    };
    /// For the first pass over paths of which many may end at infinity or at singular points.
    pub(crate) const PARKING: Self = Self { parks: true, ..Self::DEFAULT };
    /// For a first try in double-double, where a path that crawls can take a hundred times the others.
    pub(crate) const BRIEF: Self = Self { max_steps: 250, ..Self::DEFAULT };
    /// For monodromy, where a path that jumps or is lost costs nothing but time.
    pub(crate) const FAST: Self = Self {
        aim: 0.08,
        limit: 0.35,
        max_steps: 400,
        floor: 1e-12,
        lands: true,
        parks: false,
        longest: 1.0,
    };
    /// For a generic system, where a path that jumps is noticed and tracked again.
    pub(crate) const BOLD: Self = Self { aim: 0.06, limit: 0.3, ..Self::DEFAULT };
    pub(crate) const CONSERVATIVE: Self =
        Self { aim: 0.001, limit: 0.01, max_steps: 4000, ..Self::DEFAULT };

    /// These options, with the contractions times `factor`, and these limits on the steps.
    pub(crate) fn adjusted(self, factor: f64, max_steps: usize, longest: f64) -> Self {
        Self { aim: self.aim * factor, limit: self.limit * factor, max_steps, longest, ..self }
    }

    pub(super) fn down_to(floor: f64) -> Self {
        Self { floor, lands: false, ..Self::CONSERVATIVE }
    }
}

/// Why tracking stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// Newton's method contracts at `τ = 0`.
    Landed,
    /// A coordinate left the range of doubles.
    Escaped,
    /// The smallest `τ` was reached.
    Floor,
    /// The steps became too small or too many, or the run was cancelled.
    Stuck,
    /// The path seemed to have no regular end. It can be resumed from where it is.
    Parked,
}

/// One tracked path.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pub ending: Ending,
    pub end: Point,
    pub tau: f64,
    pub steps: usize,
    pub checkpoint: PathPoint,
    /// The last two points that were saved on the way down in `log τ`, the earlier one first.
    pub milestones: [Option<PathPoint>; 2],
    /// Whether the path's speed in `log τ` was falling, as it does on the way to a finite point.
    pub slowing: bool,
    pub(super) speed: f64,
    /// The number of turns after which the path seems to close, from how it slowed down.
    pub winding: f64,
}

impl Track {
    /// Whether the path was seen to grow like a power of `1/τ` down to `depth`, or out of range.
    pub(crate) fn diverges(&self, depth: f64) -> bool {
        let steady = !self.slowing && self.speed > DIVERGENT_SPEED && self.tau <= depth;
        self.ending == Ending::Escaped || self.ending != Ending::Landed && steady
    }

    /// Whether the point is about as near as the path's speed and winding number say that its end is.
    pub(crate) fn may_end_at(&self, point: &Point) -> bool {
        self.end.relative_gap(point, 1.0) <= END_MARGIN * self.winding * self.speed + NOISE_SPEED
    }

    pub(crate) fn unstarted(start: &PathPoint) -> Self {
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
pub(super) struct StepControl {
    pub track: Track,
    /// The next step: in `τ`, or in `log τ` once that is used.
    step: f64,
    /// `-d log(speed) / d log(1/τ)`, which is 1 on the way to a simple solution.
    decay: f64,
    /// A landing from the logarithmic range is not tried again above this `τ`.
    land_below: f64,
    rejections: u32,
}

impl StepControl {
    pub(super) fn new(start: &PathPoint) -> Self {
        let step =
            if start.tau < LOGARITHMIC_BELOW { FIRST_STEP[1] } else { FIRST_STEP[0] * start.tau };
        Self { track: Track::unstarted(start), step, decay: 0.0, land_below: 1.0, rejections: 0 }
    }

    pub(super) fn propose(&self, options: &TrackerOptions) -> Segment {
        let Track { tau, speed, .. } = self.track;
        // In a narrow valley the error of the point itself can spoil every step, however short.
        if self.rejections % 4 == 3 {
            return Segment::straight(tau, tau);
        }
        if tau >= LOGARITHMIC_BELOW {
            let step = self.step.min(options.longest);
            let lands = options.lands && step > LANDING_SHARE * tau && tau <= options.longest;
            return Segment::straight(
                tau,
                if lands { 0.0 } else { (tau - step).max(LEAST_LEFT * tau) },
            );
        }
        let settled = self.decay > SIMPLE_DECAY && speed < LANDING_SPEED
            || speed < NOISE_SPEED && self.track.steps > 0;
        if options.lands && settled && tau < self.land_below {
            return Segment::straight(tau, 0.0);
        }
        Segment::spiral(tau.into(), (-self.step.min((tau / options.floor).ln())).into())
    }

    /// The speed in `log τ` is the size of the valuation, which settles on a path that diverges.
    fn seems_irregular(&self) -> bool {
        let Track { tau, speed, steps, .. } = self.track;
        let diverges =
            tau < VALUATION_TAU && speed > LEAST_VALUATION && self.decay.abs() < STEADY_DECAY;
        diverges
            || tau < PARKING_TAU && self.decay < SIMPLE_DECAY
            || tau < LOGARITHMIC_BELOW && steps >= PARKING_STEPS
    }

    /// Takes in the outcome of the proposed segment, and says whether the path has ended.
    pub(super) fn update<S: Scalar>(
        &mut self,
        options: &TrackerOptions,
        segment: &Segment,
        outcome: &Outcome,
        stepper: &Stepper<'_, S>,
        kind: Kind,
        l: usize,
    ) -> Option<Ending> {
        let (from, to) = (self.track.tau, segment.end().re);
        let logarithmic = from < LOGARITHMIC_BELOW;
        let taken = if logarithmic { (from / to).ln() } else { from - to };
        // The predictor's error, and so the contraction, goes as the fifth power of the step.
        let factor = f64::from(((options.aim / outcome.contraction[l]) as f32).powf(0.2));
        self.track.steps += 1;
        if segment.rests() && self.rejections % 4 == 3 {
            self.rejections += 1;
            return None;
        }
        if !outcome.accepted[l] {
            self.rejections += 1;
            if logarithmic && to == 0.0 {
                self.land_below = LANDING_DELAY * from;
            } else {
                self.step = taken
                    * if factor.is_nan() {
                        BLIND_SHRINKAGE
                    } else {
                        factor.clamp(SHRINKAGE[0], SHRINKAGE[1])
                    };
            }
            let smallest = LEAST_STEP[usize::from(logarithmic)];
            let stuck = self.rejections > MAX_REJECTIONS
                || self.step < smallest
                || self.track.steps >= options.max_steps;
            return stuck.then_some(Ending::Stuck);
        }
        self.track.tau = to;
        if to == 0.0 {
            return Some(Ending::Landed);
        }
        self.step = taken * factor.min(if self.rejections > 0 { 1.0 } else { MAX_GROWTH });
        self.rejections = 0;
        if to < LOGARITHMIC_BELOW {
            self.step =
                if logarithmic { self.step.min(MAX_LOG_STEP) } else { (self.step / from).min(1.0) };
            self.decay = (self.track.speed / outcome.speed[l]).ln() / (from / to).ln();
            self.track.slowing = self.decay > LEAST_DECAY || outcome.speed[l] < RESTING_SPEED;
            if self.decay > LEAST_DECAY && taken > WINDING_STEP {
                self.track.winding = (1.0 / self.decay).round();
            }
        }
        self.track.speed = outcome.speed[l];
        if (CHECKPOINT_ABOVE..0.5).contains(&to)
            && outcome.correction[l] > SOUND_CORRECTION * stepper.noise()
        {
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
                Some(PathPoint { x, tau: to, branch: self.track.checkpoint.branch });
        }
        let far = ESCAPE[usize::from(!S::BOUNDED)];
        let escapes = |x: &S| {
            x.lane(l).l1_norm() > far || kind == Kind::Laurent && x.lane(l).l1_norm() * far < 1.0
        };
        if stepper.x.iter().any(escapes) {
            Some(Ending::Escaped)
        } else if to <= options.floor * (1.0 + FLOOR_TOLERANCE) {
            Some(Ending::Floor)
        } else if options.parks && self.seems_irregular() {
            Some(Ending::Parked)
        } else {
            (self.track.steps >= options.max_steps).then_some(Ending::Stuck)
        }
    }
}
