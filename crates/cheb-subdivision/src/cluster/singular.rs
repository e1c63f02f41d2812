//! What a cluster holds that no bound explains, judged in high precision but without proof.
//!
//! The thresholds here are tuned.

use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_formula::kernel::{AtPoint, Domain, Evaluator, round_members};
use cheb_formula::taylor::Enclosed;
use cheb_poly::Random;
use cheb_roots::MAX_PROOF_BITS;
use cheb_roots::solver::Run;

use super::curve::{Curve, GENERIC_SHARE};
use crate::cell;
use crate::cell::{Cell, Cluster};
use crate::cost::evaluation_cost;
use crate::descent::{descend, sampler};
use crate::outcome::Outcome;
use crate::root::{Root, SingularRoot};
use crate::work::SECOND;

/// Enough to place a root of multiplicity 10 to `TOLERANCE`.
const BITS: u32 = 1024;

/// Descent stops at this share of the cluster's size, and its zero is taken to be within the second.
const TOLERANCE: f64 = 1e-24;
const PLACE: f64 = 1e-18;

/// Zeros closer than this share of the cluster are the same.
const SAME: f64 = 1e-12;

/// The largest clusters that are put down to one singular root, and to one undefined point, and the
/// largest cells on a curve of undefined points. See [`Analysis::is_small`]. None is part of a proof: the
/// report gives the size that each has.
const SINGULAR_SIZE: f64 = 1e-4;
const UNDEFINED_SIZE: f64 = 1e-6;
const UNDEFINED_CELL: f64 = 1e-3;

/// A number is round if it takes this many bits fewer to write than one in its interval usually does.
const ROUNDNESS: f64 = 12.0;

/// Descent takes hundreds of samples, so it is not tried where one is more work than this.
const MAX_SAMPLE_WORK: u64 = SECOND / 50;

/// A side of at most this many floors is small on any scale.
const SMALL_FLOORS: f64 = 1e3;

/// A curve of zeros is checked within this share of the cluster.
const CURVE_SHARE: f64 = 1e-7;

/// Descent starts from this many members, and may go this many widths of the cluster away.
const STARTS: usize = 3;
const RANGE: f64 = 100.0;

/// The distances from a member at which starts are tried, as shares of the cluster. At the edge of a domain
/// the first may lie on the wrong side.
const START_DISTANCES: [f64; 8] = [1e-3, 0.1, 0.2, 0.2, 0.3, 0.3, 0.4, 0.4];

/// A zero is on a curve if descents from two of these distances end at other zeros, within the second
/// figure times that distance.
const NEIGHBOUR_DISTANCES: [f64; 3] = [1e-2, 1e-5, 1e-8];
const NEIGHBOUR_REACH: f64 = 10.0;

pub(super) struct Analysis<'a> {
    pub formulas: &'a Formulas,
    pub whole: &'a Cell,
    pub run: &'a Run,
}

enum Contents {
    /// Zeros seem to pass through each neighbourhood of this one.
    Curve(Vec<Big>),
    /// Boxes around the distinct zeros that were reached.
    Zeros(Vec<Cell<Big>>),
    /// The equations are too long, or the run was stopped.
    Unknown,
}

impl Analysis<'_> {
    /// Whether a side is below this share of its [`cell::scale`].
    fn is_small(&self, cell: &[Interval], axis: usize, share: f64) -> bool {
        let scale = cell::scale(&cell[axis], &self.whole[axis]);
        cell[axis].width() <= (share * scale).max(SMALL_FLOORS * cell::floor(&cell[axis]))
    }

    fn is_all_small(&self, cell: &[Interval], share: f64) -> bool {
        (0..cell.len()).all(|axis| self.is_small(cell, axis, share))
    }

    fn domain(&self, cell: &[Interval<Big>]) -> Domain {
        Evaluator::new(self.formulas, &cell[0].ends()[0].exactly(0.0)).search(cell)
    }

    /// `Some` if the cluster seems to hold a curve of zeros, so that dividing it would never end. It
    /// says whether [`Curve::is_flat`] confirms that.
    pub(super) fn curve_of_zeros(&self, cluster: &Cluster) -> Option<bool> {
        (!self.is_all_small(&cluster.hull, SAME)).then_some(())?;
        let Contents::Curve(point) = self.contents(cluster) else { return None };
        let side = |(x, hull): (&Big, &Interval)| {
            Interval::point(x.double(Round::Near))
                .widened(&(CURVE_SHARE * hull.width() + cell::floor(hull)))
        };
        let near: Cell = point.iter().zip(&cluster.hull).map(side).collect();
        // Where the equations define a curve, what descent saw can be checked, and so can be refuted.
        match Curve::through(self.formulas, &near) {
            Some(mut curve) => curve.is_flat(&curve.whole.clone(), self.whole).then_some(true),
            None => Some(false),
        }
    }

    /// Descends from several points of the cluster, and from points at several distances from each
    /// zero. On a curve, those land next to the zero rather than on it.
    fn contents(&self, cluster: &Cluster) -> Contents {
        if evaluation_cost(self.formulas, BITS, 1) > MAX_SAMPLE_WORK {
            return Contents::Unknown;
        }
        let (zero, mut random) = (Big::zero(BITS), Random::new(self.run.seed()));
        let hull = cell::inflated(&cluster.hull, 0.5);
        let scales: Vec<_> = hull.iter().map(Interval::width).collect();
        let (mut sample, bounds) = (sampler(self.formulas, &zero), cell::inflated(&hull, RANGE));
        let mut sample_at = |point: &[Big]| {
            self.run.proceed("examining clusters", 0, None, 0).then(|| sample(point))?
        };
        let mut reach = |start: Vec<Big>| {
            descend(&mut sample_at, start, &scales, &bounds, TOLERANCE).map(|zero| zero.point)
        };
        let gap = |a: &[Big], b: &[Big]| {
            let gap = |j: usize| {
                a[j].difference(&b[j], Round::Near)
                    .product(&zero.exactly(scales[j]).inverse(Round::Near), Round::Near)
            };
            (0..a.len()).map(|j| gap(j).double(Round::Near).abs()).fold(0.0, f64::max)
        };
        let offset =
            |scale: f64, share: f64| zero.exactly(scale).product(&zero.exactly(share), Round::Near);
        let mut nudged = |point: &[Big], distance: f64| -> Vec<Big> {
            let offsets = scales.iter().map(|&scale| offset(scale, distance * random.normal()));
            point.iter().zip(offsets).map(|(x, offset)| x.sum(&offset, Round::Near)).collect()
        };
        let mut zeros: Vec<Vec<Big>> = Vec::new();
        for member in cluster.members.iter().step_by(cluster.members.len().div_ceil(STARTS)) {
            let start: Vec<_> = member.iter().map(|x| zero.exactly(x.middle())).collect();
            let mut tries = START_DISTANCES.into_iter();
            let found = tries.find_map(|distance| reach(nudged(&start, distance)));
            let Some(found) =
                found.filter(|found| zeros.iter().all(|known| gap(known, found) >= SAME))
            else {
                continue;
            };
            let mut neighbours = 0;
            for distance in NEIGHBOUR_DISTANCES {
                let Some(other) =
                    reach(nudged(&found, distance)).filter(|other| gap(other, &found) >= SAME)
                else {
                    continue;
                };
                neighbours += usize::from(gap(&other, &found) < NEIGHBOUR_REACH * distance);
                if zeros.iter().all(|known| gap(known, &other) >= SAME) {
                    zeros.push(other);
                }
            }
            if neighbours >= 2 {
                return Contents::Curve(found);
            }
            zeros.push(found);
        }
        if self.run.is_cancelled() {
            return Contents::Unknown;
        }
        let place = |zero: Vec<Big>| -> Cell<Big> {
            let side = |(x, &scale)| Interval::point(x).widened(&offset(scale, PLACE));
            zero.into_iter().zip(&scales).map(side).collect()
        };
        let places = zeros.into_iter().map(place);
        Contents::Zeros(places.filter(|place| cell::meets(&cell::doubles(place), &hull)).collect())
    }

    /// If every side holds a round number: the point that they make, and what exact arithmetic says.
    fn round_point(&self, cell: &[Interval<Big>]) -> Option<(Cell<Big>, AtPoint)> {
        let round = |x: &Interval<Big>| {
            let usual = (x.doubles().magnitude() / x.width()).log2();
            let (member, bits) = round_members(x).into_iter().next()?;
            (x.contains(0.0) || bits as f64 + ROUNDNESS <= usual).then_some(member)
        };
        let point: Vec<_> = cell.iter().map(round).collect::<Option<_>>()?;
        let like = Interval::point(Big::zero(MAX_PROOF_BITS));
        Some((point.iter().map(|x| like.number(Some(x))).collect(), self.formulas.at_point(&point)))
    }

    /// The singular roots that can be found in the cluster, and whether anything else was seen there.
    fn singular_roots(&self, cluster: &Cluster, outcome: &mut Outcome) -> (Vec<Cell<Big>>, bool) {
        let (mut places, mut is_mixed) = (Vec::new(), false);
        let zeros = match self.contents(cluster) {
            Contents::Zeros(zeros) => zeros,
            Contents::Curve(_) | Contents::Unknown => return (places, true),
        };
        for place in zeros {
            if let Some(root) = Root::isolated(self.formulas, &place) {
                is_mixed = true;
                outcome.roots.push(root);
                continue;
            }
            // Descent also converges to a near miss, and to a point such as 0 for x·log x.
            match (self.round_point(&place), self.domain(&place)) {
                (Some((exact, AtPoint::Root)), _) => places.push(exact),
                (Some((_, AtPoint::Undefined)), _) | (_, Domain::Pole | Domain::Jump) => {}
                (Some((_, AtPoint::NoRoot)), _) | (_, Domain::Empty) => is_mixed = true,
                _ => places.push(place),
            }
        }
        if places.is_empty()
            && let Some((exact, AtPoint::Root)) =
                self.round_point(&cell::lifted(&cluster.hull, &Big::zero(BITS)))
        {
            places.push(exact);
        }
        (places, is_mixed)
    }

    /// Whether the cluster is a tiny box around an undefined point, or thin boxes along a curve of them.
    fn is_undefined(&self, cluster: &Cluster) -> bool {
        let has_pole =
            |cell: &Cell| self.domain(&cell::lifted(cell, &Big::zero(64))) == Domain::Pole;
        // Along its long sides the pole must be there at a generic place, and not by chance.
        let side = |axis: usize| match cluster.hull[axis] {
            x if self.is_small(&cluster.hull, axis, UNDEFINED_SIZE) => x,
            x => Interval::point(x.lo() + GENERIC_SHARE * x.width()),
        };
        let is_thin =
            (0..cluster.hull.len()).any(|axis| self.is_small(&cluster.hull, axis, UNDEFINED_SIZE));
        is_thin && has_pole(&(0..cluster.hull.len()).map(side).collect())
            || cluster.hull.len() > 1
                && cluster
                    .members
                    .iter()
                    .all(|cell| self.is_all_small(cell, UNDEFINED_CELL) && has_pole(cell))
    }

    /// Puts the cluster down to one singular root or to undefined points, or else leaves it unresolved.
    pub(super) fn conclude(&self, cluster: Cluster, outcome: &mut Outcome) {
        let hull = cell::lifted(&cluster.hull, &Big::zero(BITS));
        if let Some(root) = Root::isolated(self.formulas, &hull) {
            return outcome.roots.push(root);
        }
        let (places, is_mixed) = self.singular_roots(&cluster, outcome);
        let is_explained =
            places.len() == 1 && !is_mixed && self.is_all_small(&cluster.hull, SINGULAR_SIZE);
        if !is_explained {
            match places.is_empty() && self.is_undefined(&cluster) {
                true if self.is_all_small(&cluster.hull, UNDEFINED_SIZE) => {
                    outcome.undefined.push(cluster.hull)
                }
                true => outcome.undefined.extend(cluster.members),
                false => outcome.unresolved.extend(cluster.members),
            }
        }
        for place in places {
            let cluster = if is_explained { cell::hull(&hull, &place) } else { place.clone() };
            outcome.singular.push(SingularRoot { place, cluster, multiplicity: None });
        }
    }
}
