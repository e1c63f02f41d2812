//! The subdivision loop, whatever bounds the equations.

use rayon::prelude::*;

use crate::cell::{Cell, meets};
use crate::root::Root;
use crate::work::Work;

/// The most roots that are listed. A box with more is left partly unresolved.
pub const MAX_ROOTS: usize = 1_100_000;

/// The most cells that may resist before the search gives up. A limit.
const MAX_STALLED: usize = 50_000;

/// The most nodes, and the most work, in one round. The second bounds the memory. Tuned.
const ROUND_NODES: usize = 1024;
const ROUND_WORK: u64 = 1_500_000;

/// A round with less work than this is not worth waking other threads for. Tuned.
const PARALLEL_WORK: u64 = 30_000;

/// Work beyond the usual, as on a fresh model, counts as one node for each this much. Tuned.
const NODE_WORK: u64 = 2000;

/// A round has at least this many nodes, if there are so many. Tuned.
const LEAST_ROUND: u64 = 8;

/// A round is wide from this many nodes. Tuned.
const WIDE_ROUND: u64 = 16;

/// The cells that are probed for a singular zero at a time, and the most zeros in one look. Tuned.
const PROBES: usize = 5;
const MAX_ZEROS: usize = 200;

/// A cell that is expected to hold one simple root, or none.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub cell: Cell,
    /// A larger cell that is proved to hold at most one root, and that a simple one.
    pub sole_in: Option<Cell>,
}

/// Where the roots of some nodes can be. Nothing else of those nodes holds any.
pub(crate) struct Findings<N> {
    pub open: Vec<N>,
    pub roots: Vec<Root>,
    pub candidates: Vec<Candidate>,
    /// Cells that cannot usefully be divided further.
    pub stalled: Vec<Cell>,
    /// The work done. An examiner adds what it spends beyond [`Examiner::cost`].
    pub spent: u64,
}

impl<N> Default for Findings<N> {
    fn default() -> Self {
        let (open, roots, candidates, stalled) = Default::default();
        Self { open, roots, candidates, stalled, spent: 0 }
    }
}

impl<N> Findings<N> {
    pub(crate) fn append(&mut self, other: Self) {
        self.open.extend(other.open);
        self.roots.extend(other.roots);
        self.candidates.extend(other.candidates);
        self.stalled.extend(other.stalled);
        self.spent += other.spent;
    }
}

/// The end of a search. Its open cells are those that it gave up on.
pub(crate) type Found = Findings<Cell>;

pub(crate) trait Examiner: Sync {
    type Node: Send + Sync;
    type Scratch: Send;
    /// How many nodes are examined depth first from each one of a wide round. They stay in one thread's cache.
    const DIVE: usize = 1;

    fn scratch(&self) -> Self::Scratch;
    /// Discards, narrows or divides one node.
    fn examine(
        &self,
        node: Self::Node,
        scratch: &mut Self::Scratch,
        findings: &mut Findings<Self::Node>,
    );
    fn cell(&self, node: &Self::Node) -> Cell;
    /// The usual work of examining the node.
    fn cost(&self, node: &Self::Node) -> u64;
}

/// When a search looks for singular zeros, and when it gives up.
#[derive(Clone, Copy)]
pub(crate) struct SearchLimits {
    /// The nodes examined before the first look.
    pub nodes: usize,
    pub work: u64,
}

/// If descent from a cell reaches a singular zero, the surroundings of that zero.
pub(crate) type Probe<'a> = dyn Fn(&Cell) -> Option<Surroundings> + Sync + 'a;

/// Cells that meet `reach`, and are no wider than `widths`, belong to the cluster of a singular zero.
pub(crate) struct Surroundings {
    pub reach: Cell,
    pub widths: Vec<f64>,
}

/// Near a curve of zeros or a multiple root, division never ends. So a few cells are probed, and those
/// around each singular zero that is found are stalled, for other means. Returns whether there was one.
fn set_aside<X: Examiner>(
    examiner: &X,
    all: &mut Findings<X::Node>,
    probe: &Probe<'_>,
    work: &Work<'_>,
) -> bool {
    let before = all.stalled.len();
    for _ in 0..MAX_ZEROS {
        let recent = &all.open[all.open.len().saturating_sub(ROUND_NODES)..];
        let samples = recent.par_iter().step_by(recent.len() / PROBES + 1);
        let Some(zero) = samples
            .find_map_first(|node| probe(&examiner.cell(node)))
            .filter(|_| !work.run.is_cancelled())
        else {
            break;
        };
        let is_near = |cell: &Cell| {
            meets(cell, &zero.reach)
                && cell.iter().zip(&zero.widths).all(|(x, &most)| x.width() <= most)
        };
        let near = all.open.extract_if(.., |node| is_near(&examiner.cell(node)));
        all.stalled.extend(near.map(|node| examiner.cell(&node)));
    }
    all.stalled.len() > before
}

/// Examines a node and then, depth first, what it leaves open, up to so many nodes in all. Returns the number and the
/// usual cost of those after the first.
fn dive<X: Examiner>(
    examiner: &X,
    node: X::Node,
    most: usize,
    scratch: &mut X::Scratch,
    findings: &mut Findings<X::Node>,
) -> [u64; 2] {
    let (others, before, [mut count, mut usual]) = (findings.open.len(), findings.spent, [0, 0]);
    examiner.examine(node, scratch, findings);
    while count + 1 < most as u64
        && usual + findings.spent - before < ROUND_WORK
        && findings.open.len() > others
        && let Some(node) = findings.open.pop()
    {
        (count, usual) = (count + 1, usual + examiner.cost(&node));
        examiner.examine(node, scratch, findings);
    }
    [count, usual]
}

/// Examines nodes until none is open, a round at a time, so that the result does not depend on threads.
pub(crate) fn search<X: Examiner>(
    examiner: &X,
    open: Vec<X::Node>,
    limits: SearchLimits,
    probe: &Probe<'_>,
    work: &Work<'_>,
) -> Found {
    let mut all = Findings { open, ..Findings::default() };
    let (mut examined, mut next_look, mut extra) = (0, limits.nodes, 0);
    let mut scratch = examiner.scratch();
    let found = |all: &Findings<X::Node>| all.roots.len() + all.candidates.len();
    while !all.open.is_empty()
        && all.spent < limits.work
        && found(&all) < work.most_roots
        && all.stalled.len() < MAX_STALLED
        && work.run.proceed("dividing the box", examined, None, found(&all))
        && !work.is_overtaken(all.spent)
    {
        let (mut usual, mut count) = (0, 0);
        for node in all.open.iter().rev().take(ROUND_NODES / X::DIVE.isqrt()) {
            if count >= LEAST_ROUND && usual + count * extra > ROUND_WORK {
                break;
            }
            (usual, count) = (usual + examiner.cost(node), count + 1);
        }
        let (round, before) = (all.open.split_off(all.open.len() - count as usize), all.spent);
        let most = if count < WIDE_ROUND { 1 } else { X::DIVE };
        let mut dives = vec![[0; 2]; round.len()];
        if (usual + count * extra) * (most as u64).isqrt() < PARALLEL_WORK {
            for (node, done) in round.into_iter().zip(&mut dives) {
                *done = dive(examiner, node, most, &mut scratch, &mut all);
            }
        } else {
            let least = round.len().div_ceil(8 * rayon::current_num_threads());
            let start = || (examiner.scratch(), Findings::default());
            let parts = round.into_par_iter().zip(&mut dives).with_min_len(least).fold(
                start,
                |(mut scratch, mut part), (node, done)| {
                    *done = dive(examiner, node, most, &mut scratch, &mut part);
                    (scratch, part)
                },
            );
            let parts: Vec<_> = parts.map(|(_, part)| part).collect();
            parts.into_iter().for_each(|part| all.append(part));
        }
        for [nodes, cost] in dives {
            (count, usual) = (count + nodes, usual + cost);
        }
        extra = (all.spent - before) / count;
        examined += (count + count * extra / NODE_WORK) as usize;
        all.spent += usual;
        if examined >= next_look {
            let found = set_aside(examiner, &mut all, probe, work);
            next_look = examined + if found { limits.nodes } else { examined / 2 };
        }
    }
    let Findings { open, roots, candidates, mut stalled, spent } = all;
    let mut open: Vec<_> = open.iter().map(|node| examiner.cell(node)).collect();
    // In one variable, what has resisted so much is likely to yield to more digits.
    if stalled.len() >= MAX_STALLED && stalled[0].len() == 1 {
        stalled.append(&mut open);
    }
    Findings { open, roots, candidates, stalled, spent }
}
