//! What the tracker asks of a homotopy.

use cheb_arith::number::{BigComplex, DoubleLanes, Lanes, WIDTH};
use cheb_roots::evaluation::Kind;
use num_complex::Complex64;

/// Fills the rows `[∂H/∂x | H | ∂H/∂τ]` at `(x, τ)`, given the branch of each lane.
pub(crate) type Evaluator<'a, S> = Box<dyn FnMut(&[S], &S, &[usize; WIDTH], &mut [S]) + 'a>;

/// Makes one evaluator for each thread.
pub(crate) type Evaluators<'a, S> = Box<dyn Fn() -> Evaluator<'a, S> + Sync + 'a>;

/// Evaluation in one number type.
pub(crate) trait Evaluate<S> {
    fn evaluators<'a>(&'a self, zero: &S) -> Evaluators<'a, S>;
}

/// A homotopy `H(x, τ) = 0`, tracked from `τ = 1` to `τ = 0`. It may have several numbered branches.
///
/// The tracker takes it as an object, and so is compiled once, here, for all homotopies.
pub(crate) trait Deformation:
    Sync + Evaluate<Lanes> + Evaluate<DoubleLanes> + Evaluate<BigComplex>
{
    fn variables(&self) -> usize;
    /// How distances are measured: relative to `max(|x|, 1)` for Chebyshev, and else to `|x|`.
    fn kind(&self) -> Kind;
    /// The highest degree in one variable, if that is known. Over a distance of its reciprocal the
    /// equations may change beyond recognition.
    fn degree(&self) -> usize {
        0
    }
}

/// A point on a path.
#[derive(Clone, Debug)]
pub(crate) struct PathPoint {
    pub x: Vec<Complex64>,
    pub tau: f64,
    pub branch: usize,
}

impl PathPoint {
    pub(crate) fn start(x: Vec<Complex64>, branch: usize) -> Self {
        Self { x, tau: 1.0, branch }
    }
}
