//! What became of each path. The thresholds are tuned.

use std::collections::BTreeSet;

use cheb_roots::PathEnd;
use cheb_roots::solver::Point;

use super::{ON_THE_WAY, Paths};
use crate::tracker::{Limit, Track};

/// The most bits of a coefficient that double-double tracks with room to spare. Past that, a path may
/// diverge only because the coefficients were rounded.
const TRACKED_BITS: f64 = 80.0;

/// A path is followed this far below the `τ` at which a far solution would show, before it is called divergent.
const DEPTH_MARGIN: f64 = 1e-20;

impl Paths<'_> {
    /// A path to a far solution looks divergent until `τ` is below whatever makes it far: the smallest
    /// coefficient, or what cancellation leaves of the longest.
    fn depth(&self) -> f64 {
        let target = self.pencil.target;
        DEPTH_MARGIN * (-target.spread() - target.height(|_| true)).exp2()
    }

    /// Whether each path that has no solution was followed deep enough to call it divergent.
    pub(super) fn rest_diverges(&self) -> bool {
        let depth = self.depth();
        // A path that leaves the range of doubles is spared the margin.
        let diverges = |track: &Track| track.diverges(depth) && track.tau * DEPTH_MARGIN <= depth;
        self.pencil.target.height(|_| true) <= TRACKED_BITS
            && self.open().iter().all(|&i| diverges(&self.tracks[i]))
    }

    /// Gives each multiple solution that was found without the endgame the paths that came nearest.
    fn assign_paths(&mut self) {
        let (paired, mut open) = (self.solution_set.orbit_size() == 2, self.open());
        if self.limits.iter().any(Option::is_some) {
            return;
        }
        let mut ends = vec![None; self.tracks.len()];
        for (centre, multiplicity, self_paired) in self.solution_set.multiple() {
            let point = Point::from(centre.rounded.to_vec());
            let inverse = paired.then(|| point.inverse());
            let mut gap = |i: usize| {
                let end = ends[i]
                    .get_or_insert_with(|| self.lift(&self.tracks[i].end.rounded.to_vec().into()));
                let gaps = [&point].into_iter().chain(&inverse).map(|p| p.relative_gap(end, 1.0));
                gaps.fold(f64::INFINITY, f64::min).to_bits()
            };
            open.sort_by_cached_key(|&i| gap(i));
            let paths = (multiplicity / if self_paired { 2 } else { 1 }).min(open.len());
            for i in open.drain(..paths) {
                let winding = match point.rounded.len() {
                    1 => multiplicity,
                    _ => (self.tracks[i].winding as usize).clamp(1, multiplicity),
                };
                self.limits[i] = Some(Limit { point: point.clone(), winding, accuracy: 0.0 });
            }
        }
    }

    /// If all solutions are `accounted` for, a path that reached none of them went to infinity, unless
    /// it is one of those that exact algebra stood in for.
    pub(super) fn ends(&mut self, accounted: bool) -> Vec<PathEnd> {
        self.assign_paths();
        let is_short = self.entries.iter().any(Option::is_none);
        let depth = if is_short { self.depth() } else { 0.0 };
        let reached: BTreeSet<_> = self.entries.iter().flatten().collect();
        let accounted = accounted && reached.len() == self.solution_set.enclosures().len();
        let mut taken = vec![false; self.solution_set.enclosures().len()];
        let end = |(i, track): (usize, &Track)| match (self.entries[i], &self.limits[i]) {
            (_, Some(limit)) => PathEnd::singular(limit.winding),
            (Some(entry), _) if !std::mem::replace(&mut taken[entry], true) => PathEnd::Regular,
            (None, _) if accounted && track.tau <= ON_THE_WAY || track.diverges(depth) => {
                PathEnd::Diverged
            }
            _ => PathEnd::lost(track.tau),
        };
        self.tracks.iter().enumerate().map(end).collect()
    }
}
