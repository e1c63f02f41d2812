//! Chebyshev models: on a cell mapped to `[-1, 1]^m`, each equation is a series plus a bounded error.

mod anchor;
mod bounds;
mod cuts;
mod examiner;
mod expansion;
mod node;
mod octet;
mod patch;
mod restriction;
mod tensor;
#[cfg(test)]
mod tests;
mod thinning;
mod unit;

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};

use crate::bound::Bound;

pub(crate) use anchor::{ACCURACY_FLOOR, Anchor};
pub(crate) use bounds::is_injective;
pub(crate) use examiner::{ModelExaminer, Source};
pub(crate) use expansion::expand;
pub(crate) use patch::{Patch, Workspace};
pub(crate) use restriction::{Halvings, Restriction};
pub(crate) use tensor::{Marginals, Tensors};
pub(crate) use unit::{noise_tail, on_unit_box, scaled_coefficients};

/// The most coefficients along one axis, and in all, that a model may have. Limits.
pub(crate) const MAX_LENGTH: usize = 2049;
pub(crate) const MAX_WORDS: usize = 6_000_000;

/// Equation `i`, times some positive number, is within `errors[i]` of its series all over the cell.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub tensors: Tensors,
    pub errors: Vec<Bound>,
    /// For polynomials, the slope of an error along each axis is at most this times its bound. Each part
    /// of it is a polynomial on this cell or a larger one, where Markov's inequality holds.
    pub markov_factors: Vec<Bound>,
    /// For a fresh model, what its accuracy and the residuals at its roots are estimated from.
    pub scales: Vec<Scale>,
    /// The work of making it.
    pub cost: u64,
}

/// Estimates for one equation, in the scale of its model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The typical size of the error, which is far below its bound.
    pub noise: f64,
    /// `Σ |c_a| r^a` on the cell.
    pub majorant: f64,
}

impl Model {
    /// With errors of no higher degree than the series.
    pub(crate) fn of(tensors: Tensors, errors: Vec<Bound>) -> Self {
        let markov_factors = tensors.shape().iter().map(|&n| markov(n)).collect();
        Self { tensors, errors, markov_factors, scales: Vec::new(), cost: 0 }
    }
}

/// Markov's bound on the slope of a polynomial with this many coefficients, over its size on `[-1, 1]`.
fn markov(length: usize) -> Bound {
    Bound::of((length - 1).pow(2) as f64)
}

/// The map `ξ ↦ middle + radius·ξ` from `[-1, 1]` onto an interval, or onto a little more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub middle: f64,
    pub radius: f64,
}

impl Frame {
    pub(crate) const UNIT: Self = Self { middle: 0.0, radius: 1.0 };

    pub(crate) fn around(cell: &[Interval]) -> Vec<Self> {
        let frame = |x: &Interval| match (x.lo(), x.hi()) {
            (-1.0, 1.0) => Self::UNIT,
            (lo, hi) => {
                let middle = x.middle();
                let radius =
                    hi.difference(&middle, Round::Up).max(middle.difference(&lo, Round::Up));
                Self { middle, radius: radius.max(f64::MIN_POSITIVE) }
            }
        };
        cell.iter().map(frame).collect()
    }

    pub(crate) fn image(&self, local: Interval) -> Interval {
        if *self == Self::UNIT {
            local
        } else {
            local.scaled(&self.radius) + Interval::point(self.middle)
        }
    }
}
