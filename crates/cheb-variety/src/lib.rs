//! Chebyshev varieties and root counts.

mod count;
mod error;
mod groebner;
pub mod limits;
mod modular;

pub use count::{RootBound, SolutionCount, count_solutions, generic_count, root_bound};
pub use error::Error;
