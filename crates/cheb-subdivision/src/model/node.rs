//! A cell of the search with its model, and what re-expanding that costs in accuracy.

use std::sync::Arc;

use cheb_arith::Interval;

use super::bounds::Linearisation;
use super::{Anchor, Frame, Model, Scale, markov};
use crate::bound::Bound;
use crate::cell::Cell;

/// Trailing slices below this share of a series' norm are moved into its error. The first is for the
/// first model, where it is divided by the sum of the squared degrees, and the second is for a cell that
/// has shown that it needs more. Tuned.
const FIRST_TRIM: f64 = 1e-5;
const FINE_TRIM: f64 = 1e-15;

/// The coefficients of one equation at which a model becomes an anchor, in up to two variables and in
/// more. Tuned.
const ANCHOR_WORDS: [usize; 2] = [2500, 16_000];

/// [`FIRST_TRIM`] never gives a share above this. Slices also go while they are below the second share of the error so far,
/// or before an anchor the third share of the noise. Tuned: the error takes all that goes.
const MAX_TRIM: f64 = 1e-8;
const TRIM_OF_ERROR: f64 = 1.0 / 16.0;
const TRIM_OF_NOISE: f64 = 1.0 / 4.0;

/// Where the roots of a node are refined and proved.
#[derive(Clone)]
pub(super) enum Anchoring {
    /// On the system itself, which is short.
    None,
    /// On the first model that is short enough. Until then, only noise is trimmed and cells are halved.
    Pending(Arc<[Scale]>),
    At(Arc<Anchor>),
}

pub(crate) struct Node {
    pub(super) model: Model,
    /// The cell on which the model was fresh.
    pub(super) frames: Arc<[Frame]>,
    /// This cell, in the coordinates of that one.
    pub(super) local: Vec<Frame>,
    pub(super) anchoring: Anchoring,
    /// The number of restrictions since, each of which may round `local`.
    pub(super) age: u32,
    trim: f64,
}

/// Moves a frame to its part `β ± α`, for series of this length. The errors so far flatten with that, and its own
/// are series.
pub(super) fn move_along(
    (frame, markov_factor): (&mut Frame, &mut Bound),
    alpha: f64,
    beta: f64,
    length: usize,
) {
    *frame = Frame { middle: frame.middle + frame.radius * beta, radius: frame.radius * alpha };
    let (old, new) = (*markov_factor * alpha, markov(length));
    *markov_factor = if old.is_below(new.estimate()) { new } else { old };
}

impl Node {
    pub(super) fn new(
        mut model: Model,
        frames: Vec<Frame>,
        is_first: bool,
        wants_anchor: bool,
    ) -> Self {
        let markov: f64 = model.tensors.shape().iter().map(|&n| (n * n) as f64).sum();
        let scales = std::mem::take(&mut model.scales);
        Self {
            model,
            local: vec![Frame::UNIT; frames.len()],
            frames: frames.into(),
            anchoring: if wants_anchor {
                Anchoring::Pending(scales.into())
            } else {
                Anchoring::None
            },
            age: 0,
            trim: if is_first { (FIRST_TRIM / markov).min(MAX_TRIM) } else { FINE_TRIM },
        }
    }

    /// The same cell with other series.
    pub(super) fn with(&self, tensors: super::Tensors) -> Self {
        let (errors, markov_factors) =
            (self.model.errors.clone(), self.model.markov_factors.clone());
        Self {
            model: Model { tensors, errors, markov_factors, scales: Vec::new(), cost: 0 },
            frames: Arc::clone(&self.frames),
            local: self.local.clone(),
            anchoring: self.anchoring.clone(),
            ..*self
        }
    }

    /// The part of the cell within these ranges, in the user's coordinates.
    pub(super) fn part(&self, range: impl Fn(usize) -> Interval) -> Cell {
        (0..self.local.len()).map(|axis| self.part_along(axis, range(axis))).collect()
    }

    pub(super) fn part_along(&self, axis: usize, range: Interval) -> Interval {
        self.frames[axis].image(self.local[axis].image(range).widened(&self.drift()))
    }

    /// A bound on the rounding of `local`.
    pub(super) fn drift(&self) -> f64 {
        2.0 * f64::EPSILON * f64::from(self.age)
    }

    /// Records a restriction to `β ± α`.
    pub(super) fn move_to(&mut self, axis: usize, alpha: f64, beta: f64) {
        let place = (&mut self.local[axis], &mut self.model.markov_factors[axis]);
        move_along(place, alpha, beta, self.model.tensors.shape()[axis]);
        self.age += 1;
    }

    /// How much of a series may be moved into its error, once it has an anchor or needs none. The size is its norm
    /// times the [independence](super::bounds::independence) of the equations.
    pub(super) fn allowance(&self, size: f64, error: Bound) -> f64 {
        (self.trim * size).max(error.estimate() * TRIM_OF_ERROR)
    }

    pub(super) fn add_error(&mut self, share: Bound, norms: &[Bound]) {
        self.model.errors.iter_mut().zip(norms).for_each(|(error, &norm)| *error += share * norm);
    }

    /// Becomes the anchor of the cells inside it, if it is the first that is short enough. Only halving
    /// has led here, fewer times than a double has digits, so `local` is exact.
    pub(super) fn become_anchor(&mut self) {
        let most = ANCHOR_WORDS[usize::from(self.local.len() > 2)];
        if let Anchoring::Pending(scales) = &self.anchoring
            && self.model.tensors.words() <= most * self.local.len()
        {
            let (scales, frames) = (Arc::clone(scales), Arc::clone(&self.frames));
            let anchor = Anchor::new(self.model.clone(), scales, frames, self.local.clone());
            self.anchoring = Anchoring::At(Arc::new(anchor));
        }
    }

    /// Moves the last slices along each axis into the error, where they hardly add to it.
    pub(super) fn trim(&mut self, linear: &Linearisation) {
        let (m, words) = (self.local.len(), self.model.tensors.words());
        for axis in 0..m {
            let needed = |i: usize| {
                let mut allowed = match &self.anchoring {
                    Anchoring::Pending(scales) => scales[i].noise * TRIM_OF_NOISE,
                    _ => self.allowance(
                        linear.independence * linear.norms[i].estimate(),
                        self.model.errors[i],
                    ),
                };
                let significant = linear.marginals.along(i, axis).iter().rposition(|sum| {
                    allowed -= sum;
                    allowed < 0.0
                });
                significant.map_or(1, |k| k + 1)
            };
            let kept = (0..m).map(needed).max().unwrap_or(1).max(2);
            if kept < self.model.tensors.shape()[axis] {
                for (i, error) in self.model.errors.iter_mut().enumerate() {
                    *error += Bound::computed(
                        linear.marginals.along(i, axis)[kept..].iter().sum(),
                        words,
                    );
                }
                self.model.tensors.truncate(axis, kept);
            }
        }
    }
}
