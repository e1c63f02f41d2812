//! The course of a rigorous solve: search the box, and explain each cluster of cells that resisted.
//!
//! A cluster through which all equations but one define a curve is a problem in one variable, where
//! Taylor coefficients bound the number of roots. Any other is divided again with more digits for as
//! long as it shrinks, and what is left is judged by descent.

mod curve;
mod line;
mod singular;

use cheb_arith::Big;
use cheb_formula::Formulas;
use cheb_poly::Region;
use cheb_roots::{Note, Report};

use crate::cell;
use crate::cell::{Cell, Cluster};
use crate::outcome::Outcome;
use crate::problem::{Pass, Problem};
use crate::work::{SECOND, Work, map_with};
use curve::{Curve, FIRST_BITS};
use singular::Analysis;

/// The most times that a cluster is searched again. A limit.
const MAX_PASSES: usize = 12;

/// The most clusters that are looked at again. Any others stay unresolved. A limit.
const MAX_CLUSTERS: usize = 5000;

/// The work that the clusters of a box share, equally and again by their widths, and the least that each
/// gets. Limits.
const SHARED_WORK: u64 = 6 * SECOND;
const LEAST_WORK: u64 = SECOND / 20;

/// A cluster is searched again with this share added on each side, so that a root on its edge is found
/// inside. Tuned.
const MARGIN: f64 = 0.05;

/// The most parts of one cluster that are examined by descent. A limit.
const MAX_DESCENTS: usize = 16;

/// The work of a search that is only tried in case it is easy. Tuned.
const EASY_WORK: u64 = SECOND / 200;

/// The report of a bounded box.
pub(crate) struct Solved {
    pub report: Report,
    pub spent: u64,
    /// Whether the search gave up.
    pub is_cut_short: bool,
}

pub(crate) fn solve(problem: &dyn Problem, region: &Region, work: &Work<'_>) -> Solved {
    let whole = cell::searched(region);
    let found = problem.search(&whole, Pass::First, work);
    let (mut spent, is_cut_short) = (found.spent, !found.open.is_empty());
    let mut all = Outcome { roots: found.roots, unresolved: found.open, ..Outcome::default() };
    all.unresolved.retain(|cell| cell::meets(cell, &whole));
    let mut clusters = clusters_in(found.stalled, &whole);
    if !all.unresolved.is_empty() && (work.is_trial || work.is_overtaken(found.spent)) {
        (clusters, all.roots) = Default::default();
        all.unresolved = vec![whole.clone()];
    } else if !clusters.is_empty()
        && let Some(report) = work.instead_of_clusters(found.spent)
    {
        return Solved { report, spent, is_cut_short };
    }
    let ignored = clusters.split_off(clusters.len().min(MAX_CLUSTERS));
    all.unresolved.extend(ignored.into_iter().map(|cluster| cluster.hull));
    let shared = SHARED_WORK.min(work.most);
    let least = LEAST_WORK.max(shared / clusters.len().max(1) as u64);
    let size = |cluster: &Cluster| cell::extent(&cluster.hull, &whole);
    let total: f64 = clusters.iter().map(size).sum();
    let alone = work.alone();
    let resolve = |(): &mut (), cluster| {
        let allowance = least.max((shared as f64 * size(&cluster) / total) as u64);
        let outcome = Outcome::default();
        let mut resolver = Resolver { problem, whole: &whole, work: &alone, allowance, outcome };
        resolver.resolve(cluster, 0);
        (resolver.outcome, allowance - resolver.allowance)
    };
    for (part, used) in map_with(clusters, least, || (), resolve) {
        all.append(part);
        spent += used;
    }
    Solved {
        report: work.better(all.report(problem, region, work), found.spent),
        spent,
        is_cut_short,
    }
}

/// The report, if a short search proves everything.
pub(crate) fn solve_if_easy(
    problem: &dyn Problem,
    region: &Region,
    work: &Work<'_>,
) -> Option<Report> {
    let mut work = work.alone();
    work.most = EASY_WORK.min(work.most);
    let found = problem.search(&cell::searched(region), Pass::First, &work);
    (found.open.is_empty() && found.stalled.is_empty()).then_some(())?;
    let report =
        Outcome { roots: found.roots, ..Outcome::default() }.report(problem, region, &work);
    (report.notes().is_empty() && report.unresolved().is_empty()).then_some(report)
}

/// In one variable only cells that touch are joined, since what lies between others is already solved.
fn clusters_in(cells: Vec<Cell>, whole: &Cell) -> Vec<Cluster> {
    let inside = cells.iter().filter_map(|cell| cell::intersection(cell, whole));
    cell::clusters(inside.collect(), if whole.len() == 1 { 0.0 } else { 1.0 })
}

/// Explains one cluster.
struct Resolver<'a> {
    problem: &'a dyn Problem,
    whole: &'a Cell,
    work: &'a Work<'a>,
    /// The work that is left.
    allowance: u64,
    outcome: Outcome,
}

impl<'a> Resolver<'a> {
    fn analysis(&self, formulas: &'a Formulas) -> Analysis<'a> {
        Analysis { formulas, whole: self.whole, run: self.work.run }
    }

    fn resolve(&mut self, cluster: Cluster, passes: usize) {
        if !self.work.run.proceed("examining clusters", passes, None, 0) {
            return self.outcome.unresolved.extend(cluster.members);
        }
        let Some(formulas) = self.problem.formulas() else { return self.divide(cluster, passes) };
        let around = cell::lifted(&cell::inflated(&cluster.hull, 0.0), &Big::zero(FIRST_BITS));
        let local = (around.len() == 1).then(|| formulas.reduced_on(&around));
        if let Some(curve) = Curve::through(local.as_ref().unwrap_or(formulas), &cluster.hull) {
            let allowed = if cluster.hull.len() == 1 { self.allowance } else { self.allowance / 2 };
            let left =
                line::solve(formulas, curve, self.whole, allowed, self.work, &mut self.outcome);
            self.allowance = self.allowance.saturating_sub(left.spent);
            for part in clusters_in(left.stalled, self.whole) {
                match part.hull.len() {
                    1 => self.analysis(formulas).conclude(part, &mut self.outcome),
                    _ => self.divide(part, passes),
                }
            }
            return;
        }
        match self.analysis(formulas).curve_of_zeros(&cluster) {
            Some(is_confirmed) => {
                self.outcome.notes.extend(is_confirmed.then_some(Note::NotFinite));
                self.outcome.unresolved.extend(cluster.members);
            }
            None => self.divide(cluster, passes),
        }
    }

    fn divide(&mut self, cluster: Cluster, passes: usize) {
        let around = cell::inflated(&cluster.hull, MARGIN);
        let found = self.problem.search(&around, Pass::Again(self.allowance / 2), self.work);
        self.allowance = self.allowance.saturating_sub(found.spent);
        self.outcome.roots.extend(found.roots);
        let left = [found.stalled, found.open].concat();
        let left = left.iter().filter_map(|cell| cell::intersection(cell, &cluster.hull));
        for (index, part) in cell::clusters(left.collect(), 1.0).into_iter().enumerate() {
            let is_allowed = self.allowance > 0 && !self.work.run.is_cancelled();
            if is_allowed && passes < MAX_PASSES && cell::has_shrunk(&part.hull, &cluster.hull) {
                self.resolve(part, passes + 1);
            } else if let Some(formulas) = self.problem.formulas().filter(|_| index < MAX_DESCENTS)
            {
                self.analysis(formulas).conclude(part, &mut self.outcome);
            } else {
                self.outcome.unresolved.extend(part.members);
            }
        }
    }
}
