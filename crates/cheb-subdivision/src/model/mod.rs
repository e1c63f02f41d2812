//! Chebyshev models: on a cell mapped to `[-1, 1]^m`, each equation is a series plus a bounded error.

mod bounds;
mod examiner;
mod expansion;
mod restriction;
mod tensor;

use cheb_roots::Interval;
use cheb_roots::internal::{Endpoint, Round};

pub(crate) use bounds::is_injective;
pub(crate) use examiner::{ModelExaminer, Source};
pub(crate) use expansion::expand;
pub(crate) use tensor::Tensors;

/// The most coefficients along one axis, and in all, that a model may have.
pub(crate) const MAX_LENGTH: usize = 2049;
pub(crate) const MAX_WORDS: usize = 6_000_000;

/// Equation `i`, times some positive number, is within `errors[i]` of its series all over the cell.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub tensors: Tensors,
    pub errors: Vec<f64>,
}

/// The map `ξ ↦ middle + radius·ξ` from `[-1, 1]` onto an interval, or onto a little more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    pub middle: f64,
    pub radius: f64,
}

impl Frame {
    const UNIT: Self = Self { middle: 0.0, radius: 1.0 };

    pub(crate) fn around(cell: &[Interval]) -> Vec<Self> {
        let frame = |x: &Interval| match (x.lo(), x.hi()) {
            (-1.0, 1.0) => Self::UNIT,
            (lo, hi) => {
                let middle = x.middle();
                Self {
                    middle,
                    radius: hi
                        .difference(&middle, Round::Up)
                        .max(middle.difference(&lo, Round::Up)),
                }
            }
        };
        cell.iter().map(frame).collect()
    }

    pub(crate) fn image(&self, local: Interval) -> Interval {
        local.scaled(&self.radius) + Interval::point(self.middle)
    }
}
