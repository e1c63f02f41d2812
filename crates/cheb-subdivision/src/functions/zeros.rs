//! From closures to a report: patches are searched, and what is left of them is refined on the closures.
//!
//! Nothing here is a proof, and the thresholds are tuned.

use std::sync::atomic::AtomicBool;

use cheb_arith::Interval;
use cheb_poly::Region;
use cheb_roots::{Error, Note, Report};
use rayon::prelude::*;

use super::splitting::Zero;
use super::{Closures, MAX_DEGREE, RESIDUAL_STEP, Sampled, WIDEST_CLUSTER, failure};
use crate::cell::{self, Cell};
use crate::descent;
use crate::model::{Halvings, ModelExaminer};
use crate::outcome::listed;
use crate::search::{Found, SearchLimits, search};
use crate::work::Work;

/// The step of differences for a probe, as a share of the box.
const PROBE_STEP: f64 = 1e-7;

/// The least number of nodes before a search looks for singular zeros.
const LEAST_NODES: usize = 20_000;

/// The functions refute a simple root of their interpolants if its residual is above the first figure, and above
/// the second times its cell.
const REFUTING_RESIDUAL: f64 = 1e-9;
const REFUTING_CELLS: f64 = 8.0;

/// The box is cut at such points so many times, into at most so many cells.
const RECUTS: usize = 2;
const MAX_CELLS: usize = 64;

pub(crate) fn solve(
    functions: &dyn Sampled,
    region: &Region,
    work: &Work<'_>,
) -> Result<Report, Error> {
    let (run, certifier) = (work.run, work.certifier);
    let closures = Closures { functions, region, has_failed: AtomicBool::new(false) };
    let whole = cell::searched(region);
    let is_refuted = |(zero, residual): &(Zero, f64)| {
        let allowed = REFUTING_CELLS * cell::extent(&zero.reach, &whole);
        zero.is_simple && *residual > allowed.max(REFUTING_RESIDUAL)
    };
    let mut cells = vec![whole.clone()];
    let (mut zeros, mut unresolved) = closures.zeros(cells.clone(), &whole, work);
    // The samples have missed a feature there. They crowd at the ends of a cell, so a cut brings it out.
    for _ in 0..RECUTS {
        let before = cells.len();
        for (zero, _) in zeros.iter().filter(|zero| is_refuted(zero)) {
            cut(&mut cells, &zero.point);
        }
        if cells.len() > before {
            (zeros, unresolved) = closures.zeros(cells.clone(), &whole, work);
        }
    }
    for (zero, _) in zeros.extract_if(.., |zero| is_refuted(zero)) {
        let place = cell::ball(&zero.point, 0.0);
        unresolved.extend(cells.extract_if(.., |cell| cell::meets(cell, &place)));
    }
    if closures.has_failed() {
        return Err(failure());
    }
    let mut notes = vec![Note::Sampled];
    notes.extend(zeros.iter().any(|(zero, _)| !zero.is_simple).then_some(Note::Singular));
    notes.extend(run.is_cancelled().then_some(Note::Cancelled));
    let solutions = zeros.iter().map(|(zero, residual)| {
        certifier.unproved(&zero.point, *residual, zero.is_simple.then_some(1), None)
    });
    Ok(certifier.report(run, solutions.collect(), notes, [listed(unresolved, region), Vec::new()]))
}

/// Cuts the cell that holds the point, along each axis through it.
fn cut(cells: &mut Vec<Cell>, point: &[f64]) {
    let place = cell::ball(point, 0.0);
    for (axis, &x) in point.iter().enumerate() {
        for index in 0..cells.len() {
            let side = cells[index][axis];
            let is_crossed = side.lo() < x && x < side.hi() && cell::meets(&cells[index], &place);
            if is_crossed && cells.len() < MAX_CELLS {
                let mut upper = cells[index].clone();
                cells[index][axis] = Interval::between(side.lo(), x);
                upper[axis] = Interval::between(x, side.hi());
                cells.push(upper);
            }
        }
    }
}

impl Closures<'_> {
    /// The zeros in these cells of the box with their residuals, and what is unresolved.
    fn zeros(
        &self,
        cells: Vec<Cell>,
        whole: &Cell,
        work: &Work<'_>,
    ) -> (Vec<(Zero, f64)>, Vec<Cell>) {
        let (patches, mut unresolved) = self.patches(cells, whole, work.run);
        let words: usize = patches.iter().map(|(model, _)| model.tensors.words()).sum();
        let halvings = Halvings::up_to(MAX_DEGREE + 1);
        let examiner = ModelExaminer::new(self, whole, &halvings);
        let nodes = patches.into_iter().map(|(model, frames)| examiner.node(model, frames, true));
        let probe =
            |cell: &Cell| descent::probe(&mut |point| self.sample(point, PROBE_STEP), &0.0, cell);
        let limits = SearchLimits { nodes: LEAST_NODES.max(4 * words), work: work.most };
        let Found { candidates, stalled, open, .. } =
            search(&examiner, nodes.collect(), limits, &probe, work);
        unresolved.extend(open);

        // Rounding noise scatters the cells around a multiple root in every direction alike.
        let square = |cell: &Cell| -> Cell {
            let extent = cell::extent(cell, whole);
            let side = |(x, whole): (&Interval, &Interval)| {
                x.widened(&(0.5 * (extent * whole.width() - x.width())).max(0.0))
            };
            cell.iter().zip(whole).map(side).collect()
        };
        let mut clusters = Vec::new();
        for cluster in cell::clusters(stalled.iter().map(square).collect(), 1.0) {
            if cell::extent(&cluster.hull, whole) <= WIDEST_CLUSTER && !work.run.is_cancelled() {
                clusters.push(cluster.hull);
            } else {
                unresolved.extend(cluster.members);
            }
        }
        let cells: Vec<_> = candidates.iter().map(|one| cell::inflated(&one.cell, 0.5)).collect();
        let (mut zeros, mut strayed) = (Vec::new(), Vec::new());
        for (point, reach) in self.refine_simple(&cells, whole).into_iter().zip(cells) {
            match point {
                Some(point) => zeros.push(Zero { point, is_simple: true, reach }),
                None => strayed.push(reach),
            }
        }
        // Such a cell may only lie beside a root, which is then known twice.
        let follow = |reach: Cell| match self.explain(&reach, whole) {
            found if found.iter().all(|zero| zero.is_simple) => found,
            _ => vec![Zero { point: self.refine(&reach, whole), is_simple: true, reach }],
        };
        zeros.par_extend(strayed.into_par_iter().flat_map_iter(follow));
        zeros.par_extend(clusters.par_iter().flat_map_iter(|cell| self.explain(cell, whole)));

        self.drop_outside(&mut zeros, whole);

        // Of two that are the same, the first stays, so the simple ones come first.
        zeros.sort_by_key(|zero| !zero.is_simple);
        let mut is_copy = vec![false; zeros.len()];
        for (_, second) in cell::meeting(zeros.iter().map(|zero| &zero.reach[..])) {
            is_copy[second] = true;
        }
        let mut is_copy = is_copy.into_iter();
        zeros.retain(|_| is_copy.next() == Some(false));
        let places: Vec<_> = zeros.iter().map(|zero| (&zero.point[..], RESIDUAL_STEP)).collect();
        let residuals = self.samples(&places).into_iter().map(|sample| self.residual(sample));
        (zeros.into_iter().zip(residuals).collect(), unresolved)
    }
}
