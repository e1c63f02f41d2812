//! Following solutions as a system is deformed.
//!
//! This is refinement on a large scale: both the eigenvalue solver and the homotopy solver reach
//! systems that are not generic by following the solutions of a generic one.

mod completion;
mod endgame;
mod goal;
mod pencil;
mod stepper;
mod tracker;

use num_complex::Complex64;

pub use completion::{Start, complete};
pub use endgame::{Limit, endgame};
pub use goal::{Count, Goal};
pub use pencil::Pencil;
pub use tracker::{Care, Ending, Track, polish, track};

use crate::evaluation::Kind;
use crate::number::{Scalar, WIDTH};

/// Fills the rows `[∂H/∂x | H | ∂H/∂τ]` at `(x, τ)`, given the branch of each lane.
pub type Evaluator<'a, S> = Box<dyn FnMut(&[S], &S, &[usize; WIDTH], &mut [S]) + 'a>;

/// A homotopy `H(x, τ) = 0`, tracked from `τ = 1` to `τ = 0`. It may have several numbered branches.
pub trait Deformation: Sync {
    fn variables(&self) -> usize;
    /// How distances are measured: relative to `max(|x|, 1)` for Chebyshev, and else to `|x|`.
    fn kind(&self) -> Kind;
    /// The highest degree in one variable, if that is known. Over a distance of its reciprocal the
    /// equations may change beyond recognition.
    fn degree(&self) -> usize {
        0
    }
    /// A function that makes one evaluator for each thread.
    fn evaluators<'a, S: Scalar>(&'a self, zero: &S) -> impl Fn() -> Evaluator<'a, S> + Sync + 'a;
}

/// A point on a path.
#[derive(Clone, Debug)]
pub struct Waypoint {
    pub x: Vec<Complex64>,
    pub tau: f64,
    pub branch: usize,
}

impl Waypoint {
    pub fn start(x: Vec<Complex64>, branch: usize) -> Self {
        Self { x, tau: 1.0, branch }
    }
}

/// How a path ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PathEnd {
    /// At a simple solution.
    Regular,
    /// At a solution where the Jacobian is singular.
    #[non_exhaustive]
    Singular {
        /// The number of turns around the target after which the path returns to itself.
        winding: usize,
    },
    /// At infinity.
    Diverged,
    /// It could not be followed to an end of its own.
    #[non_exhaustive]
    Lost {
        /// The parameter that was reached, on the way from 1 to 0.
        tau: f64,
    },
}

#[doc(hidden)]
impl PathEnd {
    pub fn lost(tau: f64) -> Self {
        Self::Lost { tau }
    }

    pub fn singular(winding: usize) -> Self {
        Self::Singular { winding }
    }
}
