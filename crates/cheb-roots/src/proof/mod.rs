//! Proofs that a polydisc holds exactly one solution, and the list of solutions so proved.
//!
//! Every bound is an [`Upper`](cheb_arith::number::Upper) or a [`Lower`](cheb_arith::number::Lower). Plain
//! logarithms only steer.
//!
//! | file | proves |
//! | --- | --- |
//! | `majorant` | bounds on a polynomial, its derivatives and its rounding errors near a point |
//! | `krawczyk` | from those, that a polydisc holds exactly one solution |
//! | `enclosure` | that two solutions are the same, or differ |
//! | `values`, `sieve` | that a further polynomial vanishes at a solution, or does not |
//! | `goal` | that a set of solutions is complete |
//! | `presentation`, `angles` | the radius around each point as it is printed |

mod angles;
mod enclosure;
mod goal;
mod krawczyk;
mod majorant;
mod newton;
mod point;
mod presentation;
mod prover;
mod sieve;
mod solution_set;
mod target;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use enclosure::clashes;
pub use enclosure::{Enclosure, overlapping};
pub use goal::Goal;
pub(crate) use point::PerAxis;
pub use point::Point;
pub(crate) use presentation::{ISOLATED_RADII, Location};
pub use prover::Prover;
pub(crate) use solution_set::Multiple;
pub use solution_set::SolutionSet;
pub(crate) use target::Target;

/// The highest precision at which a certificate is tried, in bits.
pub const MAX_PROOF_BITS: u32 = 2048;
