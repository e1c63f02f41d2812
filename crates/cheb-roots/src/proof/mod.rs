//! Proofs that a polydisc holds exactly one solution, and the list of solutions so proved.
//!
//! Bounds are kept as base-2 logarithms, so that no precision or distance overflows them.

mod digits;
mod enclosure;
mod krawczyk;
mod ledger;
mod majorant;
mod presentation;
mod prover;

pub use digits::{bits_for_digits, decimal};
pub use enclosure::{Enclosure, Point, overlapping};
pub use ledger::Ledger;
pub(crate) use ledger::Multiple;
pub use prover::Prover;

/// The highest precision at which a certificate is tried, in bits.
pub const MAX_PROOF_BITS: u32 = 2048;

/// Added to a logarithm to cover the rounding of the logarithms it was made from, each of which is
/// below `2^31` in size.
const LOG_SLACK: f64 = 1e-5;

/// `log2 Σ 2^term`. A NaN is passed on.
pub(crate) fn log_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut largest, mut sum) = (f64::NEG_INFINITY, 0.0);
    for term in terms {
        if term > largest {
            sum = sum * (largest - term).exp2() + 1.0;
            largest = term;
        } else if term != f64::NEG_INFINITY {
            sum += (term - largest).exp2();
        }
    }
    largest + sum.log2()
}

/// The largest term. Unlike `f64::max`, it passes a NaN on.
pub(crate) fn log_max(terms: impl IntoIterator<Item = f64>) -> f64 {
    let keep = |most: f64, term: f64| if term > most || term.is_nan() { term } else { most };
    terms.into_iter().fold(f64::NEG_INFINITY, keep)
}
