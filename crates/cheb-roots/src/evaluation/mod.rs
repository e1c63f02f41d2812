//! Values and Jacobians of systems, in any number type and without overflow.

mod kernel;
mod polynomials;
mod tables;

pub use kernel::{Kernel, Workspace};
pub use polynomials::{Kind, Polynomial, Polynomials, round};
