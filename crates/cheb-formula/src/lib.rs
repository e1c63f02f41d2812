#![doc = include_str!("../README.md")]

mod asymptote;
mod builder;
mod contraction;
mod enclosed;
mod entropy;
mod error;
mod evaluator;
mod exact;
mod formulas;
mod germ;
mod gradient;
mod hessian;
mod krawczyk;
mod mirror;
mod narrowing;
mod point;
mod propagation;
mod reduction;
mod single;
mod special;
mod step;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod taylor;
#[cfg(test)]
mod tests;

pub use cheb_arith::Interval;
pub use cheb_poly as poly;
pub use error::Error;
pub use formulas::Formulas;
pub use point::Verdict;
pub use step::{Function, Step};

/// Bounds and proofs in any precision, for the solvers.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod kernel {
    pub use crate::builder::Builder;
    pub use crate::contraction::{Contraction, Contractor};
    pub use crate::error::{check_variables, require_real};
    pub use crate::evaluator::{Domain, Evaluator};
    pub use crate::exact::{AtPoint, round_members};
    pub use crate::formulas::ROUNDED_COEFFICIENT_BITS;
    pub use crate::krawczyk::Krawczyk;
    pub use crate::special::SpecialFunction;
}
