//! Ever costlier means, for the solutions that the first passes have left. The thresholds are tuned.

use cheb_ideal::SolutionCount;
use cheb_roots::solver::Goal;

use super::{HARD_COST, Paths};
use crate::tracker::{Ending, LADDER, PathPoint, Precision, Track, TrackerOptions};

/// The most terms times paths that one round of software floating point takes on: about a minute.
const SLOW_BUDGET: usize = 40_000;

/// The routes that are taken before software floating point is.
const LEAST_ROUTES: u32 = 2;

/// What a path costs in software floating point, in regular paths.
const SLOW_COST: f64 = 4000.0;

/// Of the work that algebra may take in place of paths, lifting from primes first gets this share, and at most
/// so many operations. It wins only where the exact answer is short.
const LIFTING_SHARE: u64 = 4;
const SHORT_LIFT: u64 = 50_000_000;

/// Of more open paths than this in a system that is not counted, those that seem to diverge are not tracked again
/// with short steps in double-double.
const MANY_OPEN: usize = 256;

/// The paths that are resumed in double-double before it is asked whether the count is met.
const HARD_BATCH: usize = 16;

/// So many batches in a row may bring nothing before algebra gets its turn.
const PATIENCE: usize = 2;

/// Up to this many simple solutions, exact algebra is faster than tracking hard paths again.
const FEW_SIMPLE: usize = 32;

/// A path that grows steadily down to this `τ` is the last to get a slow round.
const LIKELY_DIVERGENT: f64 = 1e-6;

/// The paths that a slow round tracks before it looks whether the count is met.
const SLOW_BATCH: usize = 8;

impl Paths<'_> {
    /// Continues the open paths in double-double, from shortly before doubles gave out. Those that seem to have
    /// a finite end come first, in case they are all that is missing.
    pub(super) fn resume(&mut self, goal: &Goal<'_>, options: TrackerOptions) {
        self.resume_while_fruitful(goal, options, usize::MAX);
    }

    fn resume_while_fruitful(&mut self, goal: &Goal<'_>, options: TrackerOptions, patience: usize) {
        let (mut open, mut fruitless) = (self.open(), 0);
        open.sort_by_key(|&i| {
            (
                self.tracks[i].ending != Ending::Landed,
                !self.tracks[i].slowing,
                self.tracks[i].winding as usize,
            )
        });
        for batch in open.chunks(if goal.is_counted() { HARD_BATCH } else { usize::MAX }) {
            let start = |&i: &usize| match &self.tracks[i] {
                Track { ending: Ending::Stuck, milestones: [Some(saved), _], .. } => saved.clone(),
                track => track.checkpoint.clone(),
            };
            let known = self.solution_set.found();
            self.go_on(
                Precision::DoubleDouble,
                batch,
                &batch.iter().map(start).collect::<Vec<_>>(),
                options,
            );
            fruitless = if self.solution_set.found() > known { 0 } else { fruitless + 1 };
            if fruitless == patience || self.has_all_simple(goal, 0.0) {
                return;
            }
        }
    }

    /// The open paths that a slow round can afford, the likeliest to end at a finite point first.
    fn affordable(&self) -> Vec<usize> {
        let systems = [self.pencil.target, self.pencil.start];
        let terms: usize =
            systems.iter().flat_map(|s| &s.equations).map(|f| f.exponents().len()).sum();
        let mut open = self.open();
        open.sort_by_key(|&i| self.tracks[i].diverges(LIKELY_DIVERGENT));
        open.truncate(SLOW_BUDGET / terms + 2);
        open
    }

    fn work_of_open(&self, cost: f64) -> u64 {
        self.work(cost * self.open().len().max(1) as f64)
    }

    /// Whether algebra finds all that is missing, with the work of so many regular paths for each open one.
    fn by_algebra(&mut self, goal: &Goal<'_>, cost: f64) -> bool {
        let work = self.work_of_open(cost);
        let simple = if goal.has_multiple() && cost.is_finite() { FEW_SIMPLE } else { usize::MAX };
        let lifting = (work / LIFTING_SHARE).min(SHORT_LIFT);
        goal.try_to_locate(&mut self.solution_set, simple, lifting)
            || goal.approximate(&mut self.solution_set, work)
    }

    /// The same, where only software floating point is left. Then a long lift pays too: it is the only algebra
    /// for a system that is not in monomials.
    fn by_any_algebra(&mut self, goal: &Goal<'_>, cost: f64) -> bool {
        let work = self.work_of_open(cost);
        self.by_algebra(goal, cost)
            || (cost.is_infinite() || !goal.has_multiple())
                && goal.try_to_locate(&mut self.solution_set, usize::MAX, work)
    }

    /// Rounds of rising precision, for simple solutions that are missing and for multiple ones.
    pub(super) fn escalate(&mut self, goal: &Goal<'_>, origins: &[PathPoint], has_resumed: bool) {
        let is_finite = goal.count().is_none_or(SolutionCount::is_finite);
        let (wanted, has_multiple) =
            goal.simple().map_or((usize::MAX, true), |simple| (simple, goal.has_multiple()));
        let (is_counted, run) = (wanted < usize::MAX, self.run);
        if is_finite && !is_counted {
            // A path may have changed to one that diverges, and no count would tell.
            let open = self.open();
            let starts: Vec<_> = open.iter().map(|&i| origins[i].clone()).collect();
            self.retrack(Precision::Double, &open, &starts, TrackerOptions::CONSERVATIVE);
        }
        if self.solution_set.proved() < wanted {
            self.solution_set.add_conjugates();
        }
        if !is_finite && !is_counted {
            return;
        }
        if self.by_algebra(goal, HARD_COST) {
            return;
        }
        if self.solution_set.proved() < wanted && !has_resumed {
            if is_counted {
                self.resume_while_fruitful(goal, TrackerOptions::BRIEF, PATIENCE);
            }
            if self.solution_set.proved() < wanted && self.by_algebra(goal, SLOW_COST) {
                return;
            }
            if self.solution_set.proved() < wanted {
                self.resume(goal, TrackerOptions::DEFAULT);
            }
        }
        if self.solution_set.proved() < wanted {
            let mut open = self.open();
            if !is_counted && open.len() > MANY_OPEN {
                open.retain(|&i| !self.tracks[i].diverges(LIKELY_DIVERGENT));
            }
            self.retrack(
                Precision::DoubleDouble,
                &open,
                &self.checkpoints(&open),
                TrackerOptions::CONSERVATIVE,
            );
        }
        if is_counted && self.solution_set.proved() < wanted {
            // A path may have been changed for another long before its checkpoint.
            let open = self.open();
            let starts: Vec<_> = open.iter().map(|&i| origins[i].clone()).collect();
            self.retrack(Precision::DoubleDouble, &open, &starts, TrackerOptions::CONSERVATIVE);
        }
        // Another route costs far less than more digits.
        while is_counted && self.solution_set.proved() < wanted && self.routes < LEAST_ROUTES {
            self.take_route(origins, goal);
            if self.solution_set.proved() < wanted {
                self.resume(goal, TrackerOptions::DEFAULT);
            }
        }
        // The endgame would take the points of a curve for multiple solutions.
        let needs_endgame = || is_finite && has_multiple && !goal.has_located(2);
        if needs_endgame() {
            self.find_multiple(LADDER[0], &self.open());
        }
        for (number, &rung) in LADDER[1..].iter().enumerate() {
            if !is_counted || goal.is_met(&self.solution_set) || run.is_cancelled() {
                return;
            }
            // Algebra gets all that it needs once the first rung has failed, or is too costly for all paths.
            let is_last_resort =
                number > 0 || needs_endgame() || self.affordable().len() < self.open().len();
            if self.by_any_algebra(goal, if is_last_resort { f64::INFINITY } else { SLOW_COST }) {
                return;
            }
            for batch in self.affordable().chunks(SLOW_BATCH) {
                if self.solution_set.proved() < wanted {
                    self.retrack(
                        rung.precision,
                        batch,
                        &self.checkpoints(batch),
                        TrackerOptions::DEFAULT,
                    );
                }
            }
            if needs_endgame() {
                self.drop_clusters();
                if !goal.is_met(&self.solution_set) {
                    self.find_multiple(rung, &self.affordable());
                }
            }
        }
    }
}
