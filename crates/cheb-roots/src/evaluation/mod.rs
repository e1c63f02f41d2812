//! Values and Jacobians of systems, in any number type and without overflow.

mod kernel;
mod polynomials;
mod series;
mod tables;

pub use kernel::{Kernel, Workspace};
pub use polynomials::{Kind, Polynomial, Polynomials, round};
pub(crate) use polynomials::{LONGEST_RUN, Sizes, modulus};
