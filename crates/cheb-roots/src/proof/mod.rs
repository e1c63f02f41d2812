//! Proofs that a polydisc holds exactly one solution, and the list of solutions so proved.
//!
//! Every bound is an [`Upper`](crate::number::Upper) or a [`Lower`](crate::number::Lower). Plain
//! logarithms only steer.

mod angles;
mod digits;
mod enclosure;
mod krawczyk;
mod ledger;
mod majorant;
mod newton;
mod point;
mod presentation;
mod prover;
#[cfg(test)]
mod tests;

pub use digits::{bits_for_digits, decimal};
pub(crate) use enclosure::clashes;
pub use enclosure::{Enclosure, overlapping};
pub use ledger::Ledger;
pub(crate) use ledger::Multiple;
pub use point::Point;
pub(crate) use presentation::Location;
pub use prover::Prover;

/// The highest precision at which a certificate is tried, in bits.
pub const MAX_PROOF_BITS: u32 = 2048;
