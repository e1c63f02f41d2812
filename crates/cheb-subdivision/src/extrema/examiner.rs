//! Drops, narrows or cuts one part of the box, without losing a global minimiser.

use std::sync::Arc;

use cheb_arith::Interval;

use super::newton::{self, Step};
use crate::cell::{self, Cell};
use crate::model::Patch;
use crate::scalar::{Part, Probe, Regularity, Walls};

/// Where a side is cut: off the middle, where simple functions have their minima. Tuned, as are the rest.
const CUT: f64 = 0.487_137_529_604_213;

/// A part is examined again if some side is down to this share, and at most so often before others have their turn.
const PROGRESS: f64 = 0.5;
const MAX_REPEATS: usize = 12;

/// Second derivatives are tried once the mean value form is at most this many times as wide as the plain one.
const NEARLY_QUADRATIC: f64 = 8.0;

/// A part is flat if its values span at most this many times the rounding of one.
const FLAT: f64 = 4.0;

/// An axis is idle below this share of the variation along the busiest.
const IDLE: f64 = 1e-3;

/// A part with no lower bound is not divided below the first share of its scale, nor below the second share of the box
/// once such parts have been many.
const POLE: f64 = 1e-12;
const SMALL: f64 = 1e-2;

/// From so many variables on, the ceiling is propagated backwards through the formula.
const MANY_VARIABLES: usize = 3;

/// Which minimisers in its cell a node answers for, along one axis.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Anywhere,
    /// Those that are strictly between the ends of the box.
    Inside,
    /// Those at its lower (0) or upper (1) end.
    End(usize),
}

#[derive(Clone)]
pub(super) struct Node {
    pub cell: Cell,
    /// A lower bound on the function at those minimisers.
    pub lower: f64,
    places: Vec<Place>,
    patch: Option<Arc<Patch>>,
    /// The cuts before second derivatives are tried again.
    wait: usize,
}

impl Node {
    pub(super) fn first(cell: Cell) -> Self {
        Self {
            places: vec![Place::Anywhere; cell.len()],
            cell,
            lower: f64::NEG_INFINITY,
            patch: None,
            wait: 0,
        }
    }

    pub(super) fn words(&self) -> usize {
        self.patch.as_deref().map_or(0, Patch::words)
    }
}

/// A point of the box, with an upper bound on the value there.
pub(super) struct Sample {
    pub value: f64,
    pub point: Vec<f64>,
    /// A cell around it, with its model.
    pub cell: Cell,
    pub patch: Option<Arc<Patch>>,
    pub is_polished: bool,
}

#[derive(Default)]
pub(super) struct Findings {
    pub open: Vec<Node>,
    /// Parts that cannot usefully be divided.
    pub settled: Vec<Part>,
    pub best: Option<Sample>,
    pub highest: Option<f64>,
    /// How many flat parts were divided.
    pub flat: usize,
    pub spent: u64,
}

impl Findings {
    pub(super) fn append(&mut self, other: Self) {
        self.open.extend(other.open);
        self.settled.extend(other.settled);
        let both = self.best.take().into_iter().chain(other.best);
        self.best = both.min_by(|a, b| a.value.total_cmp(&b.value));
        self.highest = self.highest.into_iter().chain(other.highest).reduce(f64::max);
        (self.flat, self.spent) = (self.flat + other.flat, self.spent + other.spent);
    }
}

pub(super) struct Examiner<'a> {
    walls: &'a Walls,
    pub ceiling: f64,
    pub divides_flat: bool,
    pub spares_unbounded: bool,
}

/// What is to be done with a node that has not been dropped.
enum Next {
    Repeat,
    Settle,
    /// Along the axis with the largest of these weights.
    Cut(Vec<f64>),
}

impl<'a> Examiner<'a> {
    pub(super) fn new(walls: &'a Walls) -> Self {
        Self { walls, ceiling: f64::INFINITY, divides_flat: true, spares_unbounded: false }
    }

    fn ceiling(&self, found: &Findings) -> f64 {
        found.best.as_ref().map_or(self.ceiling, |best| best.value)
    }

    fn is_free(&self, node: &Node, axis: usize) -> bool {
        let side = &node.cell[axis];
        !matches!(node.places[axis], Place::End(_)) && side.width() > self.walls.floor(side, axis)
    }

    pub(super) fn examine(&self, node: &Node, probe: &mut Probe<'_>, found: &mut Findings) {
        if node.lower > self.ceiling(found) {
            return;
        }
        let mut node = node.clone();
        for _ in 0..MAX_REPEATS {
            let cut = match self.step(&mut node, probe, found) {
                None => return,
                Some(Next::Repeat) => continue,
                Some(Next::Settle) => None,
                Some(Next::Cut(weights)) => self.cut(&node, &weights),
            };
            let Some((axis, parts)) = cut else {
                return found.settled.push(Part { cell: node.cell, lower: node.lower });
            };
            node.wait = node.wait.saturating_sub(1);
            for (mut half, side) in [node.clone(), node].into_iter().zip(parts) {
                half.cell[axis] = side;
                found.open.push(half);
            }
            return;
        }
        found.open.push(node);
    }

    fn cut(&self, node: &Node, weights: &[f64]) -> Option<(usize, [Interval; 2])> {
        let least = IDLE * weights.iter().copied().fold(0.0, f64::max);
        let busy =
            (0..weights.len()).filter(|&axis| weights[axis] > least && self.is_free(node, axis));
        let cuts =
            busy.filter_map(|axis| Some((axis, self.walls.cut(&node.cell[axis], axis, CUT)?)));
        cuts.rev().max_by(|a, b| weights[a.0].total_cmp(&weights[b.0]))
    }

    /// `None` means that the node holds no minimiser.
    fn step(&self, node: &mut Node, probe: &mut Probe<'_>, found: &mut Findings) -> Option<Next> {
        let m = node.cell.len();
        if m >= MANY_VARIABLES {
            probe.narrow(&mut node.cell, self.ceiling(found))?;
        }
        node.patch = probe.patch(node.patch.as_deref(), &node.cell);
        let (regularity, range) = probe.range(&node.cell, node.patch.as_deref())?;
        self.raise(node, range.lo(), found)?;
        if regularity == Regularity::Rough {
            self.sample(node, probe, found);
            let before = node.cell.clone();
            probe.narrow(&mut node.cell, self.ceiling(found))?;
            return Some(if self.has_shrunk(&node.cell, &before) {
                Next::Repeat
            } else {
                self.without_slopes(node, probe)
            });
        }
        let mut slopes = node.cell.clone();
        probe.slopes(node.patch.as_deref(), &mut slopes);
        if self.slide(node, &slopes, regularity)? {
            return Some(Next::Repeat);
        }
        let (centre, value) = self.sample(node, probe, found);
        let terms: Cell = (0..m).map(|j| slopes[j] * (node.cell[j] - centre[j])).collect();
        let change = terms.iter().fold(Interval::point(0.0), |sum, &term| sum + term);
        self.raise(node, (value + change).lo(), found)?;
        let is_flat =
            range.width().min(change.width()) <= FLAT * value.width() && value.is_bounded();
        let is_promising = node.wait == 0 && change.width() <= NEARLY_QUADRATIC * range.width();
        if regularity == Regularity::Lipschitz && (is_promising || is_flat && !self.divides_flat) {
            node.wait = m;
            if let Some(next) = self.newton(node, &centre, probe, found)? {
                node.wait = 0;
                return Some(next);
            }
        }
        found.flat += usize::from(is_flat);
        Some(match change.is_bounded() {
            _ if is_flat && !self.divides_flat => Next::Settle,
            true => Next::Cut(terms.iter().map(Interval::width).collect()),
            false => self.without_slopes(node, probe),
        })
    }

    fn without_slopes(&self, node: &Node, probe: &mut Probe<'_>) -> Next {
        let is_unbounded = node.lower == f64::NEG_INFINITY;
        let is_wide = |axis: usize| {
            let (side, whole) = (&node.cell[axis], &self.walls.outer[axis]);
            self.is_free(node, axis)
                && (!is_unbounded || side.width() > POLE * cell::scale(side, whole))
        };
        let busiest = probe.busiest_axis(&node.cell).map(|found| found.0);
        let is_hopeless =
            self.spares_unbounded && cell::extent(&node.cell, &self.walls.outer) < SMALL;
        if is_unbounded
            && (is_hopeless || !busiest.map_or((0..node.cell.len()).any(is_wide), is_wide))
        {
            return Next::Settle;
        }
        let busiest = busiest.filter(|&axis| is_wide(axis));
        let weight = |(axis, side)| match busiest {
            Some(busiest) => f64::from(axis == busiest),
            None => self.walls.share(side, axis),
        };
        Next::Cut(node.cell.iter().enumerate().map(weight).collect())
    }

    fn raise(&self, node: &mut Node, lower: f64, found: &Findings) -> Option<()> {
        node.lower = node.lower.max(lower);
        (node.lower <= self.ceiling(found)).then_some(())
    }

    fn has_shrunk(&self, now: &[Interval], before: &[Interval]) -> bool {
        (0..now.len()).any(|axis| {
            let width = before[axis].width();
            now[axis].width() < PROGRESS * width && width > self.walls.floor(&before[axis], axis)
        })
    }

    /// A point near the middle of the cell, and the value there. If it is in the box, that may lower the ceiling.
    fn sample(&self, node: &Node, probe: &mut Probe<'_>, found: &mut Findings) -> (Cell, Interval) {
        let inner = cell::intersection(&node.cell, &self.walls.inner);
        let point = cell::middle(inner.as_ref().unwrap_or(&node.cell));
        let centre = cell::ball(&point, 0.0);
        let value =
            probe.at(&centre, node.patch.as_deref(), &mut []).unwrap_or(centre[0].everything());
        if inner.is_some() && value.hi() < f64::INFINITY {
            found.highest =
                Some(found.highest.map_or(value.hi(), |highest| highest.max(value.hi())));
            if value.hi() < self.ceiling(found) {
                let (cell, patch) = (node.cell.clone(), node.patch.clone());
                found.best =
                    Some(Sample { value: value.hi(), point, cell, patch, is_polished: false });
            }
        }
        (centre, value)
    }

    /// Uses each slope that keeps its sign, and says whether the cell has changed.
    ///
    /// A minimiser in the cell is then on its downhill face. If the slope also holds a little beyond that, the face
    /// must be one of the box.
    fn slide(&self, node: &mut Node, slopes: &[Interval], regularity: Regularity) -> Option<bool> {
        let holds_beyond = regularity == Regularity::Lipschitz;
        let mut has_changed = false;
        for (axis, slope) in slopes.iter().enumerate().filter(|(_, slope)| !slope.contains(0.0)) {
            let (downhill, side) = (usize::from(!slope.is_positive()), node.cell[axis]);
            let at_wall = self.walls.end(axis, downhill).intersection(&side);
            let face = match (node.places[axis], at_wall) {
                (Place::End(end), _) if end == downhill || !holds_beyond => continue,
                (Place::Anywhere, Some(face)) => face,
                _ if holds_beyond => return None,
                (_, face) => face.unwrap_or(Interval::point(*side.ends()[downhill])),
            };
            if at_wall.is_some() {
                node.places[axis] = Place::End(downhill);
            }
            has_changed |= face != side;
            node.cell[axis] = face;
        }
        Some(has_changed)
    }

    /// Narrows the node to the zeros of the gradient along its free axes, if that gains enough. The faces of the box
    /// that it reaches then become nodes of their own, since a minimiser on one need be no such zero.
    fn newton(
        &self,
        node: &mut Node,
        centre: &[Interval],
        probe: &mut Probe<'_>,
        found: &mut Findings,
    ) -> Option<Option<Next>> {
        let free: Vec<_> = (0..centre.len()).filter(|&axis| self.is_free(node, axis)).collect();
        let (patch, mut gradient) = (node.patch.as_deref(), centre.to_vec());
        let hessian = (!free.is_empty()).then(|| probe.hessian(&node.cell, patch)).flatten();
        let Some((hessian, value)) = hessian.zip(probe.at(centre, patch, &mut gradient)) else {
            return Some(None);
        };
        let taylor = newton::Taylor { centre, gradient: &gradient, hessian: &hessian };
        self.raise(node, (value + taylor.change(&node.cell)).lo(), found)?;
        let step = taylor.step(&node.cell, &free);
        let next = match &step {
            Some(Step { cell, .. }) if self.has_shrunk(cell, &node.cell) => Next::Repeat,
            Some(Step { is_blurred: false, .. }) => return Some(None),
            _ => Next::Settle,
        };
        for axis in free {
            if node.places[axis] != Place::Anywhere {
                continue;
            }
            for end in 0..2 {
                if let Some(side) = self.walls.end(axis, end).intersection(&node.cell[axis]) {
                    let mut face = Node { wait: 0, ..node.clone() };
                    (face.cell[axis], face.places[axis]) = (side, Place::End(end));
                    found.open.push(face);
                }
            }
            node.places[axis] = Place::Inside;
        }
        node.cell = step?.cell;
        Some(Some(next))
    }
}
