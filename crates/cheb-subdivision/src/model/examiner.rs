//! Subdivision on Chebyshev models. Sub-cells need no new samples: the series are re-expanded, and
//! their degrees fall as the cells shrink.

use std::sync::Arc;

use cheb_roots::Interval;

use super::bounds::{Linearisation, Range};
use super::restriction::Restriction;
use super::{Frame, Model};
use crate::cell::{self, Cell};
use crate::search::{Candidate, Examiner, Findings};

/// Trailing slices below this share of a series' norm are moved into its error. The first is for the
/// first model, where it is divided by the sum of the squared degrees, and the second is for a cell that
/// has shown that it needs more. Both were chosen by timing.
const FIRST_TRIM: f64 = 1e-7;
const FINE_TRIM: f64 = 1e-15;

/// A cell on which the equations are this close to linear isolates its root.
const LINEAR: f64 = 3e-4;

/// Longer axes are halved rather than narrowed, which would cost too much accuracy.
const MAX_NARROWED: usize = 24;

/// Where fresh models come from.
pub(crate) trait Source: Sync {
    /// Whether the equations are polynomials that fit the shape of a fresh model.
    const IS_POLYNOMIAL: bool;

    /// A model whose relative error is at most `wanted`, or as near to that as can be had.
    fn model(&self, frames: &[Frame], wanted: f64) -> Option<Model>;
}

#[derive(Clone)]
pub(crate) struct Node {
    model: Model,
    /// The cell on which the model was fresh.
    frames: Arc<[Frame]>,
    /// This cell, in the coordinates of that one.
    local: Vec<Frame>,
    /// The error's slope along each axis is at most this times its size. Each part of the error is a
    /// polynomial on an earlier cell, where Markov's inequality holds, and flattens as the cell shrinks.
    steepness: Vec<f64>,
    /// The number of restrictions since, each of which rounds `local`.
    age: u32,
    trim: f64,
}

impl Node {
    /// The part of the cell within these ranges, in the user's coordinates.
    fn part(&self, range: impl Fn(usize) -> Interval) -> Cell {
        (0..self.local.len()).map(|axis| self.part_along(axis, range(axis))).collect()
    }

    fn part_along(&self, axis: usize, range: Interval) -> Interval {
        self.frames[axis].image(self.local[axis].image(range).widened(&self.slop()))
    }

    /// A bound on the rounding of `local`.
    fn slop(&self) -> f64 {
        2.0 * f64::EPSILON * f64::from(self.age)
    }

    fn move_to(&mut self, axis: usize, alpha: f64, beta: f64) {
        let Frame { middle, radius } = self.local[axis];
        self.local[axis] = Frame { middle: middle + radius * beta, radius: radius * alpha };
        let degree = (self.model.tensors.shape()[axis] - 1) as f64;
        self.steepness[axis] = (alpha * self.steepness[axis] * (1.0 + 1e-9)).max(degree * degree);
        self.age += 1;
    }

    fn add_error(&mut self, share: f64, norms: &[f64]) {
        let errors = self.model.errors.iter_mut().zip(norms);
        errors.for_each(|(error, norm)| *error = (*error + share * norm) * (1.0 + 1e-9));
    }
}

pub(crate) struct ModelExaminer<'a, S> {
    source: &'a S,
    whole: &'a [Interval],
    upper_half: Restriction,
}

#[derive(Default)]
pub(crate) struct Scratch {
    linear: Linearisation,
    ranges: Vec<Range>,
    matrix: Restriction,
}

impl<'a, S: Source> ModelExaminer<'a, S> {
    /// No model of the source may have more than `longest` coefficients along an axis.
    pub(crate) fn new(source: &'a S, whole: &'a [Interval], longest: usize) -> Self {
        Self { source, whole, upper_half: Restriction::upper_half(longest) }
    }

    pub(crate) fn node(model: Model, frames: Vec<Frame>, is_first: bool) -> Node {
        let steepness: Vec<_> = model.tensors.shape().iter().map(|&n| (n * n) as f64).collect();
        let markov: f64 = steepness.iter().sum();
        let (local, trim) = (
            vec![Frame::UNIT; frames.len()],
            if is_first { (FIRST_TRIM / markov).min(1e-8) } else { FINE_TRIM },
        );
        Node { model, frames: frames.into(), local, steepness, age: 0, trim }
    }

    /// The least share of its width that an axis may be cut to.
    fn least_share(&self, node: &Node, axis: usize) -> f64 {
        let (frame, local) = (node.frames[axis], node.local[axis]);
        let (middle, radius) =
            (frame.middle + frame.radius * local.middle, frame.radius * local.radius);
        cell::floor(&Interval::between(middle - radius, middle + radius), &self.whole[axis])
            / (2.0 * radius)
    }

    fn trim(node: &mut Node, linear: &Linearisation) {
        let m = node.local.len();
        for axis in 0..m {
            let length = node.model.tensors.shape()[axis];
            let needed = |i: usize| {
                let mut allowed = (node.trim * linear.norms[i]).max(node.model.errors[i] / 16.0);
                let significant = linear.marginals.along(i, axis).iter().rposition(|sum| {
                    allowed -= sum;
                    allowed < 0.0
                });
                significant.map_or(1, |k| k + 1)
            };
            let kept = (0..m).map(needed).max().unwrap_or(1).max(2);
            if kept < length {
                for (i, error) in node.model.errors.iter_mut().enumerate() {
                    *error = (*error + linear.marginals.along(i, axis)[kept..].iter().sum::<f64>())
                        * (1.0 + 1e-9);
                }
                node.model.tensors.truncate(axis, kept);
            }
        }
    }

    /// Re-expands on the ranges, if that cuts off enough of the cell. An axis is kept much wider than the
    /// model's error, so that the equation which pins it still says something.
    fn narrow(&self, node: &mut Node, scratch: &mut Scratch) -> bool {
        const GRID: f64 = (1u64 << 44) as f64;
        let share = |node: &Node, axis: usize| {
            let Range { lo, hi, noise, .. } = scratch.ranges[axis];
            let alpha = (0.5 * (hi - lo)).max(200.0 * noise).max(self.least_share(node, axis));
            if alpha < 0.9 && node.model.tensors.shape()[axis] <= MAX_NARROWED {
                alpha
            } else {
                1.0
            }
        };
        let m = node.local.len();
        if (0..m).map(|axis| share(node, axis)).product::<f64>() > 0.7 {
            return false;
        }
        let mut growth = 1.0;
        for axis in 0..m {
            let (wanted, n) = (share(node, axis), node.model.tensors.shape()[axis]);
            if wanted < 1.0 {
                // On this grid β ± α is exact, so the new cell lies within the old.
                let alpha = (wanted * GRID + 2.0).ceil() / GRID;
                let middle = 0.5 * (scratch.ranges[axis].lo + scratch.ranges[axis].hi);
                let beta = ((middle * GRID).round() / GRID).clamp(alpha - 1.0, 1.0 - alpha);
                scratch.matrix.set(alpha, beta, n);
                node.model.tensors.restrict::<false>(axis, &scratch.matrix);
                node.add_error(growth * scratch.matrix.error(n), &scratch.linear.norms);
                node.move_to(axis, alpha, beta);
                growth *= (2.0 * n as f64).sqrt();
            }
        }
        true
    }

    /// The node's cell less a margin, if the equations are proved to have at most one root there. This
    /// is the argument of [`is_injective`](super::is_injective), from bounds that are at hand.
    fn sole_in(&self, node: &Node, ranges: &[Range]) -> Option<Cell> {
        let markov: f64 =
            node.model.tensors.shape().iter().map(|&n| ((n - 1) * (n - 1)) as f64).sum();
        let error_markov: f64 = S::IS_POLYNOMIAL.then(|| node.steepness.iter().sum())?;
        let is_dominant =
            |range: &Range| markov * range.curvature + (markov + error_markov) * range.blur < 0.9;
        // The rounding of the cell's ends must be far less than the margin that is left out.
        let margin = |axis: usize| {
            1e-3 + 10.0 * (node.slop() / node.local[axis].radius + self.least_share(node, axis))
        };
        (ranges.iter().all(is_dominant) && (0..ranges.len()).all(|axis| margin(axis) < 0.9))
            .then(|| node.part(|axis| Interval::between(margin(axis) - 1.0, 1.0 - margin(axis))))
    }

    /// Whether the error, rather than the shape of the equations, is what stops progress.
    fn is_blurred(node: &Node, Scratch { linear, ranges, .. }: &Scratch) -> bool {
        let errors =
            || node.model.errors.iter().enumerate().filter(|(i, _)| linear.norms[*i] > 0.0);
        let swamped = errors()
            .any(|(i, error)| *error > 0.02 * (linear.norms[i] - linear.constants[i].abs()));
        let tangent = ranges.iter().any(|range| range.blur > 0.02 && range.blur > range.curvature);
        (swamped || tangent) && errors().any(|(i, error)| *error > 1e-12 * linear.norms[i])
    }

    /// The axis along which the equations vary most, unless only idle ones can still be cut.
    fn axis_to_cut(&self, node: &Node, linear: &Linearisation) -> Option<usize> {
        let variation = |i: usize, axis: usize| -> f64 {
            linear.marginals.along(i, axis).iter().enumerate().map(|(k, sum)| k as f64 * sum).sum()
        };
        let share = |i: usize, axis| {
            variation(i, axis)
                / (linear.norms[i] - linear.constants[i].abs() + node.model.errors[i])
        };
        let (mut best, mut most, mut most_of_all) = (None, 0.0, 0.0f64);
        for axis in 0..node.local.len() {
            let weight: f64 = (0..node.local.len()).map(|i| share(i, axis)).sum();
            most_of_all = most_of_all.max(weight);
            if weight > most && self.least_share(node, axis) < 0.5 {
                (best, most) = (Some(axis), weight);
            }
        }
        best.filter(|_| most > 0.01 * most_of_all)
    }
}

impl<S: Source> Examiner for ModelExaminer<'_, S> {
    type Node = Node;
    type Scratch = Scratch;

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
            sole_in = sole_in.or_else(|| self.sole_in(&node, &scratch.ranges));
            let is_tight = |range: &Range| {
                range.hi - range.lo < 0.05
                    && range.curvature < range.blur.max(LINEAR)
                    && range.blur < 0.02
            };
            if scratch.ranges.iter().all(is_tight) {
                let cell = node.part(|axis| {
                    Interval::between(scratch.ranges[axis].lo, scratch.ranges[axis].hi)
                });
                let sole_in = sole_in
                    .filter(|wide| cell::is_within(&cell, wide))
                    .or_else(|| self.sole_in(&node, &scratch.ranges));
                return findings.candidates.push(Candidate { cell, sole_in });
            }
            Self::trim(&mut node, &scratch.linear);
            let is_deep = node.local.iter().any(|local| local.radius < 1e-12);
            if !is_deep && self.narrow(&mut node, scratch) {
                continue;
            }
            if !is_deep && !Self::is_blurred(&node, scratch) {
                break;
            }
            let frames = Frame::around(&self.cell(&node));
            let errors = node
                .model
                .errors
                .iter()
                .zip(&scratch.linear.norms)
                .filter(|(_, norm)| **norm > 0.0);
            let error = errors.map(|(error, norm)| error / norm).fold(0.0, f64::max);
            let fresh = self.source.model(&frames, (1e-3 * error).min(1e-9));
            // Largest coefficients are near 1 in a fresh model, so its errors are relative ones.
            match fresh.filter(|model| {
                is_deep || model.errors.iter().all(|&new| new < 0.1 * error.min(1.0))
            }) {
                Some(model) => node = Self::node(model, frames, false),
                None => return findings.stalled.push(self.cell(&node)),
            }
        }
        let Some(axis) = self.axis_to_cut(&node, &scratch.linear) else {
            return findings.stalled.push(self.cell(&node));
        };
        node.add_error(
            self.upper_half.error(node.model.tensors.shape()[axis]),
            &scratch.linear.norms,
        );
        let tensors = node.model.tensors.restrict::<true>(axis, &self.upper_half);
        let model = Model { tensors, errors: node.model.errors.clone() };
        let lower = Node {
            model,
            frames: Arc::clone(&node.frames),
            local: node.local.clone(),
            steepness: node.steepness.clone(),
            ..node
        };
        let Range { lo, hi, .. } = scratch.ranges[axis];
        for (mut half, beta, may_hold) in [(lower, -0.5, lo <= 0.0), (node, 0.5, hi >= 0.0)] {
            half.move_to(axis, 0.5, beta);
            findings.open.extend(may_hold.then_some(half));
        }
    }

    fn cell(&self, node: &Node) -> Cell {
        node.part(|_| Interval::between(-1.0, 1.0))
    }

    fn cost(&self, node: &Node) -> usize {
        node.model.tensors.words() + 100
    }
}
