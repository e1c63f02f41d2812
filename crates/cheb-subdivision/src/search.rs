//! The subdivision loop, whatever bounds the equations.

use cheb_roots::internal::Run;
use rayon::prelude::*;

use crate::cell::{Cell, meets};

/// The most roots that are listed. A box with more is left partly unresolved.
pub const MAX_ROOTS: usize = 500_000;

/// The most cells that may resist before the search gives up.
const MAX_STALLED: usize = 50_000;

/// The most nodes, and the most words in them, that one round examines. The second bounds the memory.
const ROUND_NODES: usize = 1024;
const ROUND_WORDS: usize = 300_000;

/// A round with less work than this is not worth waking other threads for.
const PARALLEL_WORDS: usize = 6000;

/// A cell that is expected to hold one simple root, or none.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub cell: Cell,
    /// A larger cell that is proved to hold at most one root. From intervals, it holds exactly one.
    pub sole_in: Option<Cell>,
}

/// Where the roots of some nodes can be. Nothing else of those nodes holds any.
pub(crate) struct Findings<N> {
    pub open: Vec<N>,
    pub candidates: Vec<Candidate>,
    /// Cells that cannot usefully be divided further.
    pub stalled: Vec<Cell>,
}

impl<N> Default for Findings<N> {
    fn default() -> Self {
        Self { open: Vec::new(), candidates: Vec::new(), stalled: Vec::new() }
    }
}

pub(crate) trait Examiner: Sync {
    type Node: Send + Sync;
    type Scratch: Send;

    fn scratch(&self) -> Self::Scratch;
    /// Discards, narrows or divides one node.
    fn examine(
        &self,
        node: Self::Node,
        scratch: &mut Self::Scratch,
        findings: &mut Findings<Self::Node>,
    );
    fn cell(&self, node: &Self::Node) -> Cell;
    /// The work of examining the node, in words touched.
    fn cost(&self, node: &Self::Node) -> usize;
}

/// When a search looks for degenerate zeros, and when it gives up.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    /// The nodes examined before the first look.
    pub nodes: usize,
    pub cost: u64,
}

impl Patience {
    /// A few minutes of work.
    pub(crate) const FULL_COST: u64 = 40_000_000_000;
}

/// If descent from a cell reaches a singular zero, the surroundings of that zero.
pub(crate) type Probe<'a> = dyn Fn(&Cell) -> Option<Surroundings> + Sync + 'a;

/// Cells that meet `reach`, and are no wider than `widths`, are put down to one singular zero.
pub(crate) struct Surroundings {
    pub reach: Cell,
    pub widths: Vec<f64>,
}

/// Near a curve of zeros or a multiple root, division never ends. So a few cells are probed, and those
/// around each singular zero that is found are set aside as stalled. Returns whether there was one.
fn shelve<X: Examiner>(
    examiner: &X,
    all: &mut Findings<X::Node>,
    probe: &Probe<'_>,
    run: &Run,
) -> bool {
    const SAMPLES: usize = 5;
    const MAX_ROUNDS: usize = 200;
    let before = all.stalled.len();
    for _ in 0..MAX_ROUNDS {
        let recent = &all.open[all.open.len().saturating_sub(ROUND_NODES)..];
        let samples = recent.par_iter().step_by(recent.len() / SAMPLES + 1);
        let Some(zero) = samples
            .find_map_first(|node| probe(&examiner.cell(node)))
            .filter(|_| !run.is_cancelled())
        else {
            break;
        };
        let is_near = |cell: &Cell| {
            meets(cell, &zero.reach)
                && cell.iter().zip(&zero.widths).all(|(x, &most)| x.width() <= most)
        };
        let shelved = all.open.extract_if(.., |node| is_near(&examiner.cell(node)));
        all.stalled.extend(shelved.map(|node| examiner.cell(&node)));
    }
    all.stalled.len() > before
}

/// Examines nodes until none is open, a round at a time, so that the result does not depend on threads.
pub(crate) fn search<X: Examiner>(
    examiner: &X,
    open: Vec<X::Node>,
    patience: Patience,
    probe: &Probe<'_>,
    run: &Run,
) -> (Vec<Candidate>, Vec<Cell>) {
    let mut all = Findings { open, ..Findings::default() };
    let (mut examined, mut spent, mut next_look) = (0, 0, patience.nodes);
    let mut scratch = examiner.scratch();
    while !all.open.is_empty()
        && spent < patience.cost
        && all.candidates.len() < MAX_ROOTS
        && all.stalled.len() < MAX_STALLED
        && run.proceed("dividing the box", examined, None, all.candidates.len())
    {
        let mut words = 0;
        let taken =
            all.open.iter().rev().take(ROUND_NODES).enumerate().take_while(|(index, node)| {
                words += examiner.cost(node);
                words <= ROUND_WORDS || *index < 8
            });
        let round = all.open.split_off(all.open.len() - taken.count());
        (examined, spent) = (examined + round.len(), spent + words as u64);
        if words < PARALLEL_WORDS {
            round.into_iter().for_each(|node| examiner.examine(node, &mut scratch, &mut all));
        } else {
            let least = round.len().div_ceil(8 * rayon::current_num_threads());
            let start = || (examiner.scratch(), Findings::default());
            let parts = round.into_par_iter().with_min_len(least).fold(
                start,
                |(mut scratch, mut part), node| {
                    examiner.examine(node, &mut scratch, &mut part);
                    (scratch, part)
                },
            );
            for part in parts.map(|(_, part)| part).collect::<Vec<_>>() {
                all.open.extend(part.open);
                all.candidates.extend(part.candidates);
                all.stalled.extend(part.stalled);
            }
        }
        if examined >= next_look {
            let found = shelve(examiner, &mut all, probe, run);
            next_look = examined + if found { patience.nodes } else { examined / 2 };
        }
    }
    all.stalled.extend(all.open.iter().map(|node| examiner.cell(node)));
    (all.candidates, all.stalled)
}
