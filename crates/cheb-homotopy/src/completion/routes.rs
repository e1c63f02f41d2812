//! The first passes over all paths, in doubles. The thresholds are tuned.

use cheb_poly::Random;
use cheb_roots::evaluation::Kind;
use cheb_roots::solver::Goal;
use num_complex::Complex64;

use super::{FEW_PATHS, ON_THE_WAY, PARKED_COST, Paths};
use crate::tracker::{Ending, PathPoint, Precision, TrackerOptions};

/// The most routes from the start to the target. One that passes close to a system with a solution at
/// infinity can defeat any precision, and another route is far cheaper.
const ROUTES: u32 = 4;

/// Where the solutions are counted, paths are tracked so many at a time, until all are found.
const BATCH: usize = 1024;

/// A Chebyshev system has a few far solutions as a rule. Up to one parked path in so many is taken to lead to one.
const FAR_SHARE: usize = 8;

impl Paths<'_> {
    /// Takes routes until one will do, or brings nothing new.
    pub(super) fn set_out(&mut self, origins: &[PathPoint], goal: &Goal<'_>) {
        loop {
            let known = self.solution_set.found();
            if self.take_route(origins, goal)
                || self.routes == ROUTES
                || self.routes > 1 && self.solution_set.found() == known && known > 0
                || self.run.is_cancelled()
            {
                return;
            }
        }
    }

    /// Tracks the paths in doubles along the next route, and says whether that route will do.
    pub(super) fn take_route(&mut self, origins: &[PathPoint], goal: &Goal<'_>) -> bool {
        // The phase keeps away from the real axis, where a real pencil has its singular members.
        let share = Random::new(!self.run.seed()).uniform() + 0.382 * f64::from(self.routes);
        (self.pencil.gammas, self.routes) =
            (vec![Complex64::cis(1.0 + 1.1 * share.fract())], self.routes + 1);
        self.tracks.clear();
        self.entries.clear();
        for batch in origins.chunks(if goal.is_counted() { BATCH } else { BATCH * BATCH }) {
            let indices: Vec<_> = (self.tracks.len()..).take(batch.len()).collect();
            self.entries.resize(self.tracks.len() + batch.len(), None);
            let tracks = self.follow(Precision::Double, &indices, batch, TrackerOptions::PARKING);
            self.tracks.extend(tracks);
            if goal.is_counted() && !goal.has_multiple() && self.has_all_simple(goal, 0.0) {
                return true;
            }
        }
        let mut parked = self.open();
        parked.retain(|&i| self.tracks[i].ending == Ending::Parked);
        let are_far =
            self.pencil.target.kind == Kind::Chebyshev && parked.len() * FAR_SHARE <= origins.len();
        if self.has_all_simple(goal, if are_far { 0.0 } else { PARKED_COST * parked.len() as f64 })
        {
            return true;
        }
        let here = |&i: &usize| PathPoint {
            x: self.tracks[i].end.rounded.to_vec(),
            tau: self.tracks[i].tau,
            branch: 0,
        };
        self.go_on(
            Precision::Double,
            &parked,
            &parked.iter().map(here).collect::<Vec<_>>(),
            TrackerOptions::DEFAULT,
        );
        let mut suspects = self.open();
        suspects.retain(|&i| {
            self.tracks[i].ending == Ending::Landed || self.tracks[i].tau > ON_THE_WAY
        });
        // A few suspects among many cost less to track again than the system does to count.
        let are_few = suspects.len() * FEW_PATHS <= origins.len();
        if self
            .has_all_simple(goal, if are_few { 0.0 } else { PARKED_COST * suspects.len() as f64 })
        {
            return true;
        }
        let starts: Vec<_> = suspects.iter().map(|&i| origins[i].clone()).collect();
        self.retrack(Precision::Double, &suspects, &starts, TrackerOptions::CONSERVATIVE);
        self.tracks.iter().all(|track| track.tau <= ON_THE_WAY)
            || self.has_all_simple(goal, origins.len() as f64)
    }
}
