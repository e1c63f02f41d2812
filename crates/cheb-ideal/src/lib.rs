#![doc = include_str!("../README.md")]

mod count;
mod error;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod groebner;
pub mod limits;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod modular;

pub use cheb_poly as poly;
pub use cheb_polytope as polytope;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use count::{Component, Counter, gap_bits};
pub use count::{RootBound, SolutionCount, count_solutions, generic_count, root_bound};
pub use error::Error;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use groebner::{Inexact, Shape};
