//! The course of a rigorous solve, for series and formulas alike: search, prove, and look again at what
//! resisted.

use cheb_poly::{Random, Region};
use cheb_roots::internal::{Big, Endpoint, Round, Run};
use cheb_roots::{Formulas, Interval, Method, Note, Report, Solution};
use rayon::prelude::*;

use crate::cell::{self, Cell, Cluster};
use crate::formulas::{enclose_near, residual};
use crate::root::{self, Root};
use crate::search::Candidate;
use crate::singular::{self, Contents};

/// The most times that a cluster is searched again.
const MAX_PASSES: usize = 5;

/// The most clusters that are looked at again. Any others stay unresolved.
const MAX_CLUSTERS: usize = 4000;

/// A cluster wider than this share of the box is not put down to one multiple root.
const WIDEST_CLUSTER: f64 = 0.1;

/// Which search of a cell this is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    First,
    /// Of a cluster, with all the accuracy that can be had.
    Close,
    /// Of a wide cluster that holds no curve, with more patience.
    Patient,
}

/// What became of a candidate.
pub(crate) enum Proof {
    /// The candidate holds no other root than this.
    Root(Root),
    Empty,
    Undecided,
}

pub(crate) trait Problem: Sync {
    fn formulas(&self) -> &Formulas;
    /// Candidates and stalled cells that together hold every root in `cell`.
    fn search(&self, cell: &Cell, pass: Pass, run: &Run) -> (Vec<Candidate>, Vec<Cell>);
    fn prove(&self, candidates: &[Candidate], pass: Pass) -> Vec<Proof>;
    /// Whether the cell is proved to hold at most one root.
    fn is_injective(&self, cell: &Cell) -> bool;
    /// An enclosure of the same root, computed in this precision.
    fn sharpen(&self, root: &Root, bits: u32) -> Option<Cell<Big>>;
    fn residuals(&self, roots: &[Root]) -> Vec<f64>;
}

#[derive(Default)]
struct Outcome {
    roots: Vec<Root>,
    singular: Vec<Vec<f64>>,
    unresolved: Vec<Cell>,
    notes: Vec<Note>,
}

pub(crate) fn solve(problem: &impl Problem, region: &Region, whole: &Cell, run: &Run) -> Report {
    let solver = Solver { problem, whole, run };
    let mut all = Outcome::default();
    let mut clusters = solver.pass(whole, Pass::First, &mut all);
    let ignored = clusters.split_off(clusters.len().min(MAX_CLUSTERS));
    all.unresolved.extend(ignored.into_iter().map(|cluster| cluster.hull));
    let parts = clusters.into_par_iter().map(|cluster| {
        let mut part = Outcome::default();
        solver.resolve(cluster, 0, &mut part);
        part
    });
    for part in parts.collect::<Vec<_>>() {
        all.roots.extend(part.roots);
        all.singular.extend(part.singular);
        all.unresolved.extend(part.unresolved);
        all.notes.extend(part.notes);
    }
    all.unresolved.extend(root::deduplicate(problem, &mut all.roots));

    let placed =
        all.roots.into_par_iter().filter_map(|root| root::place(problem, root, region, whole));
    let (roots, notes): (Vec<_>, Vec<_>) = placed.unzip();
    let simple = roots.par_iter().zip(problem.residuals(&roots));
    let mut solutions: Vec<_> = simple
        .map(|(root, residual)| root::solution(problem, root, residual, run.digits()))
        .collect();
    // Neighbouring clusters can lead to the same zero.
    let balls: Vec<Cell> = all.singular.iter().map(|point| cell::ball(point, 0.0)).collect();
    let copies: Vec<_> = root::meeting(balls.iter()).into_iter().map(|pair| pair.1).collect();
    for (_, point) in all.singular.iter().enumerate().filter(|(index, _)| !copies.contains(index)) {
        let point = root::clamped(point, region);
        solutions.push(Solution::unproved(&point, residual(problem.formulas(), &point), None));
    }
    let cancelled = (run.is_cancelled() && !all.unresolved.is_empty()).then_some(Note::Cancelled);
    let notes = cancelled.into_iter().chain(all.notes).chain(notes.into_iter().flatten());
    Report::new(run, Method::Subdivision, solutions, notes, listed(all.unresolved, region))
}

/// The cells within the box, sorted. If there are very many, neighbours in that order are joined.
pub(crate) fn listed(mut cells: Vec<Cell>, region: &Region) -> Vec<Vec<[f64; 2]>> {
    const MOST: usize = 2000;
    cells.sort_by(|a, b| {
        a.iter()
            .map(Interval::lo)
            .partial_cmp(b.iter().map(Interval::lo))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let groups = cells.chunks(cells.len().div_ceil(MOST).max(1));
    let joined =
        groups.map(|group| group.iter().fold(group[0].clone(), |all, cell| cell::hull(&all, cell)));
    let clip =
        |(x, &[lo, hi]): (&Interval, &[f64; 2])| [x.lo().clamp(lo, hi), x.hi().clamp(lo, hi)];
    joined.map(|cell| cell.iter().zip(region.intervals()).map(clip).collect()).collect()
}

struct Solver<'a, P> {
    problem: &'a P,
    whole: &'a Cell,
    run: &'a Run,
}

impl<P: Problem> Solver<'_, P> {
    /// Searches a cell, keeps the roots that are proved, and returns the clusters that are left.
    fn pass(&self, cell: &Cell, pass: Pass, outcome: &mut Outcome) -> Vec<Cluster> {
        let (candidates, mut left) = self.problem.search(cell, pass, self.run);
        for (proof, candidate) in self.problem.prove(&candidates, pass).into_iter().zip(candidates)
        {
            match proof {
                Proof::Root(root) => outcome.roots.push(root),
                Proof::Empty => {}
                Proof::Undecided => left.push(candidate.cell),
            }
        }
        cell::clusters(
            left.iter().filter_map(|cell| cell::intersection(cell, self.whole)).collect(),
            self.whole,
        )
    }

    /// The cluster's hull, with a margin so that a root on its edge is found inside.
    fn surroundings(&self, cluster: &Cluster) -> Cell {
        let widen =
            |(x, whole): (&Interval, _)| x.widened(&(0.05 * x.width() + cell::floor(x, whole)));
        cluster.hull.iter().zip(self.whole).map(widen).collect()
    }

    /// Searches a cluster again for as long as that shrinks it, and then judges it numerically.
    fn resolve(&self, cluster: Cluster, passes: usize, outcome: &mut Outcome) {
        if self.run.is_cancelled() {
            return outcome.unresolved.extend(cluster.members);
        }
        let around = self.surroundings(&cluster);
        let is_wide = cell::extent(&cluster.hull, self.whole) > WIDEST_CLUSTER / 4.0;
        if is_wide && matches!(self.contents(&cluster), Contents::NotFinite) {
            outcome.notes.push(Note::NotFinite);
            return outcome.unresolved.extend(cluster.members);
        }
        let mut parts =
            self.pass(&around, if is_wide { Pass::Patient } else { Pass::Close }, outcome);
        outcome.unresolved.extend(
            parts.split_off(parts.len().min(MAX_CLUSTERS)).into_iter().map(|part| part.hull),
        );
        for part in parts {
            let mut sides = part.hull.iter().zip(&cluster.hull).zip(self.whole);
            let is_smaller = sides.any(|((now, before), whole)| {
                now.width() < 0.2 * before.width() && now.width() > 4.0 * cell::floor(now, whole)
            });
            if passes < MAX_PASSES
                && is_smaller
                && cell::extent(&part.hull, self.whole)
                    < 0.5 * cell::extent(&cluster.hull, self.whole)
            {
                self.resolve(part, passes + 1, outcome);
            } else {
                self.judge(part, outcome);
            }
        }
    }

    fn contents(&self, cluster: &Cluster) -> Contents {
        let members = cluster.members.iter().step_by(cluster.members.len().div_ceil(3));
        let starts: Vec<_> = members.map(|member| cell::middle(member)).collect();
        // A thin cluster is examined in a square one, since its zeros need not lie along its axes.
        let extent = cell::extent(&cluster.hull, self.whole);
        let square = |(x, whole): (&Interval, &Interval)| {
            x.widened(&(0.5 * extent * whole.width() + cell::floor(x, whole)))
        };
        let hull: Vec<_> = cluster.hull.iter().zip(self.whole).map(square).collect();
        singular::examine(
            self.problem.formulas(),
            &hull,
            &starts,
            &mut Random::new(self.run.seed()),
        )
    }

    /// A small cluster in which descent finds exactly one singular zero is put down to that zero.
    fn judge(&self, cluster: Cluster, outcome: &mut Outcome) {
        let zeros = match (!self.run.is_cancelled()).then(|| self.contents(&cluster)) {
            Some(Contents::Zeros(zeros)) => zeros,
            contents => {
                outcome.notes.extend(contents.map(|_| Note::NotFinite));
                return outcome.unresolved.extend(cluster.members);
            }
        };
        let (around, mut singular) = (self.surroundings(&cluster), Vec::new());
        for zero in zeros {
            let point: Vec<_> = zero.iter().map(|x| x.double(Round::Near)).collect();
            let extent = cell::extent(&around, self.whole);
            let margins: Vec<_> = self
                .whole
                .iter()
                .map(|whole| zero[0].exactly(1e-18 * extent * whole.width()))
                .collect();
            if let Some(enclosure) = enclose_near(self.problem.formulas(), &zero, &margins) {
                // No cell of doubles is known to hold this root alone.
                outcome.roots.push(Root::of(
                    &enclosure,
                    point.iter().map(|&x| Interval::point(x)).collect(),
                ));
            } else if cell::meets(&cell::ball(&point, 0.0), &cell::inflated(&around, 1.0)) {
                let tidy = |(x, whole): (&f64, &Interval)| {
                    if x.abs() < 1e-18 * extent * whole.width() { 0.0 } else { *x }
                };
                singular.push(point.iter().zip(self.whole).map(tidy).collect::<Vec<_>>());
            }
        }
        if singular.len() == 1 && cell::extent(&cluster.hull, self.whole) <= WIDEST_CLUSTER {
            outcome.notes.push(Note::Singular);
        } else {
            outcome.unresolved.extend(cluster.members);
        }
        let is_inside =
            |point: &Vec<f64>| point.iter().zip(self.whole).all(|(&x, whole)| whole.contains(x));
        outcome.singular.extend(singular.into_iter().filter(is_inside));
    }
}
