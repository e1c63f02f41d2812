//! Multiple solutions from the paths that meet in them. The thresholds are tuned.

use cheb_roots::solver::Point;

use super::Paths;
use crate::tracker::{Limit, PathPoint, Precision, Rung, deflate};

/// The size of a cluster that the endgame cannot resolve is multiplied by this, up to the second figure.
const CLUSTER_MARGIN: f64 = 4.0;
const WIDEST_CLUSTER: f64 = 0.1;

impl Paths<'_> {
    /// Replaces the multiple solutions by those that the endgame finds on this rung.
    pub(super) fn find_multiple(&mut self, rung: Rung, indices: &[usize]) {
        let (run, known) = (self.run, self.solution_set.enclosures().len());
        let proceed = || run.proceed("following paths to singular ends", 0, None, known);
        let mut limits = self.deflated(indices, rung);
        let (open, places): (Vec<_>, Vec<_>) =
            indices.iter().zip(&mut limits).filter(|pair| pair.1.is_none()).unzip();
        let circled = rung.endgame(&self.pencil, &self.checkpoints(&open), &proceed);
        places.into_iter().zip(circled).for_each(|(place, limit)| *place = limit);
        let paired = self.solution_set.orbit_size() == 2;
        let floor = self.pencil.target.kind.floor();
        let mut groups: Vec<Vec<(usize, Limit)>> = Vec::new();
        for (&i, limit) in indices.iter().zip(limits) {
            let Some(limit) = limit else { continue };
            let limit = Limit { point: self.lift(&limit.point), ..limit };
            let near = |a: &Point, b: &Point| a.relative_gap(b, floor) <= limit.accuracy;
            let same =
                |a: &Point| near(a, &limit.point) || paired && near(&a.inverse(), &limit.point);
            match groups.iter_mut().find(|group| same(&group[0].1.point)) {
                Some(group) => group.push((i, limit)),
                None => groups.push(vec![(i, limit)]),
            }
        }
        self.solution_set.clear_multiple();
        self.limits.fill(None);
        for group in groups {
            let Limit { point, accuracy, .. } = group[0].1.clone();
            let self_paired = paired && point.relative_gap(&point.inverse(), floor) <= accuracy;
            let multiplicity = group.len() * if self_paired { 2 } else { 1 };
            if multiplicity == 1 {
                self.entries[group[0].0] = self.solution_set.add_near(&[point], accuracy, true)[0];
            } else {
                // The endgame errs by about the square of its accuracy.
                self.solution_set.add_multiple(
                    &point,
                    accuracy.powf(1.5),
                    multiplicity,
                    self_paired,
                );
                self.accuracy = accuracy;
                group.into_iter().for_each(|(i, limit)| self.limits[i] = Some(limit));
            }
        }
        self.drop_clusters();
    }

    /// The limits that deflation finds, if this is the rung of its precision.
    fn deflated(&self, indices: &[usize], rung: Rung) -> Vec<Option<Limit>> {
        let is_due = |i: &usize| {
            matches!(rung.precision, Precision::DoubleDouble) && self.tracks[*i].slowing
        };
        let last =
            |i: &usize| PathPoint { x: self.tracks[*i].end.rounded.to_vec(), tau: 0.0, branch: 0 };
        let points: Vec<_> = indices.iter().filter(|i| is_due(i)).map(last).collect();
        let mut ends = deflate(&self.pencil, &points).into_iter();
        let limit = |i: &usize| {
            let (point, track) = (is_due(i).then(|| ends.next())???, &self.tracks[*i]);
            let limit = Limit {
                point,
                winding: track.winding as usize,
                accuracy: rung.radius * rung.radius,
            };
            track.may_end_at(&limit.point).then_some(limit)
        };
        indices.iter().map(limit).collect()
    }

    /// The endgame takes `k` solutions within `accuracy^(2/k)` of each other for one. So a multiple
    /// solution stands only if no simple one is proved to lie that near.
    pub(super) fn drop_clusters(&mut self) {
        let size = |multiplicity| CLUSTER_MARGIN * self.accuracy.powf(2.0 / multiplicity as f64);
        self.solution_set
            .drop_multiple_near_simple(|multiplicity| size(multiplicity).min(WIDEST_CLUSTER));
    }
}
