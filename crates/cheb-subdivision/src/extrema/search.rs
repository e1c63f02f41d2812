//! The order in which parts are examined, and when that stops.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use cheb_arith::Interval;
use cheb_poly::Random;
use cheb_roots::solver::Run;

use super::BITS;
use super::descent::descend;
use super::examiner::{Examiner, Findings, Node, Sample};
use crate::cell::Cell;
use crate::intervals::place;
use crate::long::LongSeries;
use crate::scalar::{Part, Probe, ScalarFunction, Walls};
use crate::work::{SECOND, map_with};

/// The most parts that may be left at once, the most coefficients in their models, and the most work. A frugal run
/// has this share of each. Limits.
const MAX_PARTS: usize = 1_000_000;
const MAX_WORDS: usize = 100_000_000;
const MAX_WORK: u64 = 60 * SECOND;
const FRUGAL_SHARE: usize = 16;

/// Once the value is known to this share of its scale, or as well as it can be, only so many parts may be open. They
/// are then all along a curve of minimisers, or beside an undefined point. Limits.
const TIGHT: f64 = 1e-12;
const MAX_TIGHT_PARTS: usize = 100_000;

/// So many parts on which rounding hides the values are still divided, since slopes may tell them apart. Tuned, as
/// are the rest.
const FLAT_PARTS: usize = 20_000;

/// After so many parts without a lower bound, the small ones make way for the rest of the box.
const UNBOUNDED_PARTS: usize = 50_000;

/// A round takes one part in so many of those that are open, and about this much work at most, in batches.
const ROUND_SHARE: usize = 4;
const ROUND_WORK: u64 = 10_000_000;
const BATCHES: usize = 16;

/// The spread of the values is that in so many first rounds, and at so many scattered points.
const SPREAD_ROUNDS: usize = 12;
const SPREAD_POINTS: usize = 4;

/// What a search leaves.
pub(super) struct Left {
    /// These hold every minimiser.
    pub parts: Vec<Part>,
    pub best: Option<Sample>,
    /// About how much the function varies over the box, which only steers.
    pub spread: f64,
}

/// A node and its place in the queue, which decides between equal bounds.
struct Queued(Node, usize);

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.lower.total_cmp(&self.0.lower).then(other.1.cmp(&self.1))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl Eq for Queued {}

/// Of a long series, only the panels that can hold its least value, and what lies beyond ±1.
fn first_cells(function: &ScalarFunction, walls: &Walls) -> Vec<Cell> {
    let Some((equation, sign)) = function.long() else { return vec![walls.outer.clone()] };
    let mut sides = LongSeries::new(equation, equation.degrees()[0]).lowest(walls.inner[0], sign);
    sides.extend([Interval::between(f64::MIN, -1.0), Interval::between(1.0, f64::MAX)]);
    sides.iter().filter_map(|side| Some(vec![side.intersection(&walls.outer[0])?])).collect()
}

fn highest_sample(walls: &Walls, probe: &mut Probe<'_>) -> Option<f64> {
    let mut random = Random::new(0);
    let sample = |_| {
        let point = walls.inner.iter().map(|x| Interval::point(place(x, random.uniform())));
        probe.at(&point.collect::<Cell>(), None, &mut []).filter(Interval::is_bounded)
    };
    (0..SPREAD_POINTS).filter_map(sample).map(|value| value.hi()).reduce(f64::max)
}

pub(super) fn search(function: &ScalarFunction, walls: &Walls, run: &Run) -> Left {
    let share = if run.is_frugal() { FRUGAL_SHARE } else { 1 };
    let mut examiner = Examiner::new(walls);
    let (mut queue, mut queued, mut words) = (BinaryHeap::new(), 0, 0);
    let mut all = Findings::default();
    all.open.extend(first_cells(function, walls).into_iter().map(Node::first));
    let (mut rounds, mut examined, mut each, mut next_descent) = (0, 0, 1, 0);
    let (mut probe, mut highest) = (Probe::new(function, BITS), f64::NEG_INFINITY);
    let ceiling = |all: &Findings| all.best.as_ref().map_or(f64::INFINITY, |best| best.value);
    all.highest = highest_sample(walls, &mut probe);
    let (mut least_settled, mut seen, mut unbounded) = (f64::INFINITY, 0, 0);
    loop {
        for node in all.open.drain(..) {
            (queued, words) = (queued + 1, words + node.words());
            queue.push(Queued(node, queued));
        }
        (examiner.ceiling, examiner.divides_flat) = (ceiling(&all), all.flat < FLAT_PARTS);
        let Some(least) =
            queue.peek().map(|next| next.0.lower).filter(|&lower| lower <= examiner.ceiling)
        else {
            break;
        };
        let scale = examiner.ceiling.abs().max(highest - examiner.ceiling);
        least_settled =
            all.settled[seen..].iter().map(|part| part.lower).fold(least_settled, f64::min);
        seen = all.settled.len();
        let is_tight =
            examiner.ceiling - least <= TIGHT * scale && scale.is_finite() || least_settled < least;
        let most = if is_tight { MAX_TIGHT_PARTS } else { MAX_PARTS } / share;
        let is_full = |open: usize, words: usize| open > most || words / 2 > MAX_WORDS / share;
        if is_full(queue.len(), words) {
            queue.retain(|next| next.0.lower <= examiner.ceiling);
            words = queue.iter().map(|next| next.0.words()).sum();
            if is_full(2 * queue.len(), 2 * words) {
                break;
            }
        }
        if all.settled.len() > most
            || all.spent > MAX_WORK / share as u64
            || !run.proceed("bounding the function", examined, None, 0)
        {
            break;
        }
        let count = (queue.len() / ROUND_SHARE).min((ROUND_WORK / each) as usize).max(2);
        let round: Vec<_> =
            std::iter::from_fn(|| queue.pop()).take(count).map(|next| next.0).collect();
        words -= round.iter().map(Node::words).sum::<usize>();
        unbounded += round.iter().filter(|node| node.lower == f64::NEG_INFINITY).count();
        examiner.spares_unbounded = unbounded > UNBOUNDED_PARTS / share;
        let examine = |probe: &mut Probe<'_>, nodes: &[Node]| {
            let mut found = Findings::default();
            nodes.iter().for_each(|node| examiner.examine(node, probe, &mut found));
            Findings { spent: std::mem::take(&mut probe.spent), ..found }
        };
        let before = all.spent;
        if round.len() < BATCHES && each < ROUND_WORK / BATCHES as u64 {
            all.append(examine(&mut probe, &round));
        } else {
            let batches = round.chunks(round.len().div_ceil(BATCHES)).collect();
            let found = map_with(
                batches,
                each * round.len() as u64,
                || Probe::new(function, BITS),
                examine,
            );
            found.into_iter().for_each(|found| all.append(found));
        }
        (rounds, examined) = (rounds + 1, examined + round.len());
        each = ((all.spent - before) / round.len() as u64).max(1);
        if rounds <= SPREAD_ROUNDS {
            highest = all.highest.unwrap_or(highest);
        }
        if let Some(best) =
            all.best.as_mut().filter(|best| examined >= next_descent && !best.is_polished)
        {
            descend(best, walls, &mut probe);
            next_descent = 2 * examined + 32;
        }
    }
    let ceiling = ceiling(&all);
    let open = queue.into_iter().map(|next| Part { cell: next.0.cell, lower: next.0.lower });
    let parts = open.chain(all.settled).filter(|part| part.lower <= ceiling).collect();
    Left { parts, best: all.best, spread: highest - ceiling }
}
