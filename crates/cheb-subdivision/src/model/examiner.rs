//! Subdivision on Chebyshev models. Sub-cells need no new samples: the series are re-expanded, and
//! their degrees fall as the cells shrink.

use cheb_arith::Interval;

use super::bounds::{Linearisation, Range};
use super::node::{Anchoring, Node};
use super::octet::Octet;
use super::restriction::{Restriction, norm_growth};
use super::thinning::{LEAST_RADIUS, thin};
use super::{Frame, Halvings, Model, markov};
use crate::bound::Bound;
use crate::cell;
use crate::cell::Cell;
use crate::search::{Candidate, Examiner, Findings};

/// A cell on which the equations are this close to linear isolates its root, if its ranges are below
/// [`TIGHT`]. Tuned, as are all the thresholds here unless a proof is said to rest on them.
const LINEAR: f64 = 3e-4;
const TIGHT: f64 = 0.05;

/// Ranges below this size keep clear of the edges of their cell.
const CENTRAL: f64 = 0.99;

/// The share of a cell that the model's error may account for before a fresh model is called for.
const NOISY: f64 = 0.02;

/// No fresh model is called for while the error is below this share of a series.
const FINE_ERROR: f64 = 1e-12;

/// A cell this much smaller than that of its fresh model gets another, before its place is rounded away.
const DEEP: f64 = 1e-12;

/// Longer axes are halved rather than narrowed, which would cost too much accuracy.
const MAX_NARROWED: usize = 24;

/// An axis is narrowed only to less than the first share of it, and a cell only to less than the second.
const AXIS_PROGRESS: f64 = 0.9;
const CELL_PROGRESS: f64 = 0.7;

/// A narrowed axis keeps room for this many times the noise that would call for a fresh model.
const NOISE_ROOM: f64 = 4.0;

/// The middle `β` and radius `α` of a narrowed axis are multiples of the reciprocal of this. Then `β ± α` is
/// exact, and the new cell lies within the old. Proofs rest on it.
pub(super) const GRID: f64 = (1u64 << 44) as f64;

/// A cell that holds at most one root loses the first share at each end, and the second multiple of the
/// rounding of its ends, so that it lies within the exact cell. Proofs rest on the multiple. It is of no
/// use once that reaches the third share.
const LEAST_MARGIN: f64 = 1e-3;
const MARGIN_ROUNDINGS: f64 = 10.0;
const MAX_MARGIN: f64 = 0.9;

/// A series with a smaller norm is zero, but for what [`Bound`] adds for underflow.
const ZERO_NORM: f64 = 1e-280;

/// An axis is idle below this share of the variation along the busiest.
const IDLE: f64 = 0.01;

/// Thinning goes deep at once. It waits for cells of this share of a model, so that a curve of zeros cannot hold up
/// the rest of the box.
const THINNED_VOLUME: f64 = 1.0 / 64.0;

/// A cell counts as inside the search if this share of it is.
const INSIDE: f64 = 0.9;

/// A fresh model is asked for the first share of the old error, and is taken if it reaches the second.
const WANTED_GAIN: f64 = 1e-3;
const LEAST_GAIN: f64 = 0.1;

/// Where fresh models come from.
pub(crate) trait Source: Sync {
    /// Whether the equations are polynomials, so that a model's Markov factors hold.
    const IS_POLYNOMIAL: bool;

    /// A model whose relative error is at most `wanted`, or as near to that as can be had.
    fn model(&self, frames: &[Frame], wanted: f64) -> Option<Model>;
    /// A width that is not divided, beside that of [`cell::floor`].
    fn least_width(&self, axis: usize) -> f64;
    /// Whether the halves of a cell that has no fresh model may well have some.
    fn is_worth_halving(&self, _cell: &[Interval]) -> bool {
        false
    }
    /// Whether roots are proved on [anchors](super::Anchor).
    fn wants_anchors(&self) -> bool;
}

pub(crate) struct ModelExaminer<'a, S> {
    source: &'a S,
    /// Cells outside this one are dropped.
    searched: &'a [Interval],
    halvings: &'a Halvings,
}

#[derive(Default)]
pub(crate) struct Scratch {
    linear: Linearisation,
    ranges: Vec<Range>,
    matrix: Restriction,
    octets: Vec<Octet>,
}

impl<'a, S: Source> ModelExaminer<'a, S> {
    pub(crate) fn new(source: &'a S, searched: &'a [Interval], halvings: &'a Halvings) -> Self {
        Self { source, searched, halvings }
    }

    pub(crate) fn node(&self, model: Model, frames: Vec<Frame>, is_first: bool) -> Node {
        Node::new(model, frames, is_first, self.source.wants_anchors())
    }

    /// The least share of its width that an axis may be cut to.
    fn least_share(&self, node: &Node, axis: usize) -> f64 {
        let (frame, local) = (node.frames[axis], node.local[axis]);
        let (middle, radius) =
            (frame.middle + frame.radius * local.middle, frame.radius * local.radius);
        let floor = cell::floor(&Interval::between(middle - radius, middle + radius));
        floor.max(self.source.least_width(axis)) / (2.0 * radius)
    }

    /// Re-expands on the ranges, if that cuts off enough of the cell. An axis is kept much wider than the
    /// model's error, so that the equation which pins it still says something.
    fn narrow(&self, node: &mut Node, scratch: &mut Scratch) -> bool {
        let share = |node: &Node, axis: usize| {
            let Range { lo, hi, noise, .. } = scratch.ranges[axis];
            let alpha =
                (0.5 * (hi - lo)).max(NOISE_ROOM * noise / NOISY).max(self.least_share(node, axis));
            if alpha < AXIS_PROGRESS && node.model.tensors.shape()[axis] <= MAX_NARROWED {
                alpha
            } else {
                1.0
            }
        };
        let m = node.local.len();
        if matches!(node.anchoring, Anchoring::Pending(_))
            || (0..m).map(|axis| share(node, axis)).product::<f64>() > CELL_PROGRESS
        {
            return false;
        }
        let mut growth = Bound::of(1.0);
        for axis in 0..m {
            let (wanted, n) = (share(node, axis), node.model.tensors.shape()[axis]);
            if wanted < 1.0 {
                let alpha = (wanted * GRID + 2.0).ceil() / GRID;
                let middle = 0.5 * (scratch.ranges[axis].lo + scratch.ranges[axis].hi);
                let beta = ((middle * GRID).round() / GRID).clamp(alpha - 1.0, 1.0 - alpha);
                scratch.matrix.set(alpha, beta, n);
                node.model.tensors.restrict::<false>(axis, &scratch.matrix);
                node.add_error(growth * scratch.matrix.error(n), &scratch.linear.norms);
                node.move_to(axis, alpha, beta);
                growth = growth * norm_growth(n);
            }
        }
        true
    }

    /// The node's cell less a margin, if the equations are proved to have at most one root there. This
    /// is the argument of [`is_injective`](super::is_injective), from bounds that are at hand.
    fn sole_in(&self, node: &Node, ranges: &[Range]) -> Option<Cell> {
        let of_series: Bound = node.model.tensors.shape().iter().map(|&n| markov(n)).sum();
        let of_error: Bound =
            S::IS_POLYNOMIAL.then(|| node.model.markov_factors.iter().copied().sum())?;
        let is_dominant = |range: &Range| {
            (of_series * range.curvature + (of_series + of_error) * range.error).is_below(1.0)
        };
        let margin = |axis: usize| {
            LEAST_MARGIN
                + MARGIN_ROUNDINGS
                    * (node.drift() / node.local[axis].radius + self.least_share(node, axis))
        };
        (ranges.iter().all(is_dominant) && (0..ranges.len()).all(|axis| margin(axis) < MAX_MARGIN))
            .then(|| node.part(|axis| Interval::between(margin(axis) - 1.0, 1.0 - margin(axis))))
    }

    /// The largest error of a series, over its norm.
    fn relative_error(node: &Node, linear: &Linearisation) -> f64 {
        let pairs = node
            .model
            .errors
            .iter()
            .zip(&linear.norms)
            .filter(|(_, norm)| !norm.is_below(ZERO_NORM));
        pairs.map(|(error, norm)| error.estimate() / norm.estimate()).fold(0.0, f64::max)
    }

    /// Whether the error, rather than the shape of the equations, is what stops progress.
    fn is_noisy(node: &Node, Scratch { linear, ranges, .. }: &Scratch) -> bool {
        let is_swamped = |i: usize| {
            !linear.norms[i].is_below(ZERO_NORM)
                && node.model.errors[i].estimate() > NOISY * linear.variation(i)
        };
        let is_tangent =
            |range: &Range| range.error.estimate() > NOISY.max(range.curvature.estimate());
        ((0..ranges.len()).any(is_swamped) || ranges.iter().any(is_tangent))
            && Self::relative_error(node, linear) > FINE_ERROR
    }

    /// The axis along which the equations vary most, unless only idle ones can still be cut.
    fn axis_to_cut(&self, node: &Node, linear: &Linearisation) -> Option<usize> {
        let share = |i: usize, axis: usize| {
            let along =
                linear.marginals.along(i, axis).iter().enumerate().map(|(k, sum)| k as f64 * sum);
            along.sum::<f64>() / (linear.variation(i) + node.model.errors[i].estimate())
        };
        let (mut best, mut most, mut most_of_all) = (None, 0.0, 0.0f64);
        for axis in 0..node.local.len() {
            let weight: f64 = (0..node.local.len()).map(|i| share(i, axis)).sum();
            most_of_all = most_of_all.max(weight);
            if weight > most && self.least_share(node, axis) < 0.5 {
                (best, most) = (Some(axis), weight);
            }
        }
        best.filter(|_| most > IDLE * most_of_all)
    }

    /// Enters the root that a nearly linear cell is expected to hold.
    fn isolate(
        &self,
        node: &Node,
        ranges: &[Range],
        wide: Option<Cell>,
        findings: &mut Findings<Node>,
    ) {
        let cell = node.part(|axis| Interval::between(ranges[axis].lo, ranges[axis].hi));
        if !cell::meets(&cell, self.searched) {
            return;
        }
        let sole_in =
            wide.filter(|wide| cell::is_within(&cell, wide)).or_else(|| self.sole_in(node, ranges));
        if let (Anchoring::At(anchor), Some(sole_in)) = (&node.anchoring, &sole_in)
            && cell::is_within(&cell, sole_in)
            && let Some(root) = anchor.root(&cell, sole_in).filter(|root| root.is_accurate)
        {
            return findings.roots.push(root);
        }
        findings.candidates.push(Candidate { cell, sole_in });
    }

    /// Thinning heeds neither anchors, nor the edges of the search, nor how finely doubles can be divided.
    fn may_thin(&self, node: &Node) -> bool {
        let is_free = |axis: usize| {
            let most = node.part_along(axis, Interval::between(-INSIDE, INSIDE));
            most.is_within(&self.searched[axis])
                && self.least_share(node, axis) * node.local[axis].radius < LEAST_RADIUS / 8.0
        };
        node.local.iter().map(|local| local.radius).product::<f64>() <= THINNED_VOLUME
            && !matches!(node.anchoring, Anchoring::Pending(_))
            && (0..node.local.len()).all(is_free)
    }

    fn halve(&self, mut node: Node, axis: usize, scratch: &Scratch, findings: &mut Findings<Node>) {
        let n = node.model.tensors.shape()[axis];
        let matrix = self.halvings.upper(n);
        node.add_error(matrix.error(n), &scratch.linear.norms);
        let tensors = node.model.tensors.restrict::<true>(axis, matrix);
        let (lower, Range { lo, hi, .. }) = (node.with(tensors), scratch.ranges[axis]);
        for (mut half, beta, may_hold) in [(lower, -0.5, lo <= 0.0), (node, 0.5, hi >= 0.0)] {
            half.move_to(axis, 0.5, beta);
            let side = half.part_along(axis, Interval::between(-1.0, 1.0));
            findings.open.extend(
                (may_hold && side.intersection(&self.searched[axis]).is_some()).then_some(half),
            );
        }
    }
}

impl<S: Source> Examiner for ModelExaminer<'_, S> {
    type Node = Node;
    type Scratch = Scratch;
    const DIVE: usize = 64;

    fn scratch(&self) -> Scratch {
        Scratch::default()
    }

    fn examine(&self, mut node: Node, scratch: &mut Scratch, findings: &mut Findings<Node>) {
        // The earliest such cell is the widest, and has the most room for the enclosure of its root.
        let mut sole_in = None;
        loop {
            if !scratch.linear.measure(&node.model)
                || !scratch.linear.locate(&node.model, &mut scratch.ranges)
            {
                return;
            }
            node.become_anchor();
            sole_in = sole_in.or_else(|| self.sole_in(&node, &scratch.ranges));
            let is_alone = sole_in.is_some();
            let is_tight = |range: &Range| {
                range.hi - range.lo < TIGHT
                    && range.curvature.is_below(range.error.estimate().max(LINEAR))
                    && range.error.is_below(NOISY)
            };
            // A root that is alone, and well inside the cell, is left to Newton's method sooner.
            let is_central = |range: &Range| {
                range.hi - range.lo < TIGHT
                    && range.lo.abs().max(range.hi.abs()) < CENTRAL
                    && (range.curvature + range.error).is_below(0.5 * TIGHT)
            };
            if scratch.ranges.iter().all(is_tight)
                || is_alone && scratch.ranges.iter().all(is_central)
            {
                return self.isolate(&node, &scratch.ranges, sole_in, findings);
            }
            node.trim(&scratch.linear);
            let is_deep = node.local.iter().any(|local| local.radius < DEEP);
            if !is_deep && self.narrow(&mut node, scratch) {
                continue;
            }
            if !is_deep && !Self::is_noisy(&node, scratch) {
                break;
            }
            let (cell, error) = (self.cell(&node), Self::relative_error(&node, &scratch.linear));
            // Rounding takes a cell past the box, where closures are not called.
            let within = cell::intersection(&cell, self.searched).filter(|_| !S::IS_POLYNOMIAL);
            let frames = Frame::around(within.as_ref().unwrap_or(&cell));
            let fresh = self.source.model(&frames, WANTED_GAIN * error.min(NOISY));
            if fresh.is_none() && self.source.is_worth_halving(&cell) {
                break;
            }
            findings.spent += fresh.as_ref().map_or(0, |model| model.cost);
            // Largest coefficients are near 1 in a fresh model, so its errors are relative ones.
            let is_better = |model: &Model| {
                model.errors.iter().all(|new| new.is_below(LEAST_GAIN * error.min(1.0)))
            };
            match fresh.filter(|model| is_deep || is_better(model)) {
                Some(model) => node = self.node(model, frames, false),
                None => return findings.stalled.push(cell),
            }
        }
        if self.may_thin(&node) && thin(&node, &mut scratch.octets, findings) {
            return;
        }
        match self.axis_to_cut(&node, &scratch.linear) {
            Some(axis) => self.halve(node, axis, scratch, findings),
            None => findings.stalled.push(self.cell(&node)),
        }
    }

    fn cell(&self, node: &Node) -> Cell {
        node.part(|_| Interval::between(-1.0, 1.0))
    }

    fn cost(&self, node: &Node) -> u64 {
        // Nanoseconds, measured.
        let longest = node.model.tensors.shape().iter().max().map_or(1, |&n| n);
        let passes = 2 * node.local.len().max(2) - 2 + longest / 24;
        (node.model.tensors.words() * passes + 600) as u64
    }
}
