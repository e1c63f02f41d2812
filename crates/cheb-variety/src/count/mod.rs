//! How many solutions a square system has.

mod bound;
mod generic;
mod reduction;
mod solutions;

pub(crate) use bound::affine_bound;
pub use bound::{RootBound, root_bound};
pub use generic::generic_count;
pub use solutions::{SolutionCount, count_solutions};

use crate::limits::{Budget, MAX_WORK};
use crate::modular::Context;

fn context(seed: u64) -> Context {
    Context::new(seed, Budget::new("the number of operations for the root count", MAX_WORK))
}
