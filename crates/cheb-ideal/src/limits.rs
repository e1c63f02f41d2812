//! The sizes past which a request is refused.
//!
//! Work is counted in operations of about one modular multiplication each, never timed, so the same
//! input is accepted or refused on every machine.

/// The operations allowed for a root count, a degree or a count of real points: a few seconds.
pub const MAX_WORK: u64 = 6_000_000_000;

/// The operations allowed for the proof of a count in three or more variables, and for that of the
/// multiplicities: a few seconds each.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub const MAX_PROOF_WORK: u64 = 6_000_000_000;

/// The operations allowed for the proof of a count in two variables: a few minutes of one core.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub const MAX_PLANE_PROOF_WORK: u64 = 200_000_000_000;

/// The most primes in a proof, a quarter of those that there are to choose from.
pub(crate) const MAX_PROOF_PRIMES: usize = 100_000;

/// The largest number of solutions, or bound on it, that is counted by a Gröbner basis.
pub const MAX_SOLUTIONS: usize = 6_000;

/// The largest number of terms of a polynomial.
pub const MAX_TERMS: usize = 2_000_000;

/// The largest degree of a polynomial that is expanded modulo a prime.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub const MAX_DEGREE: usize = 100_000;
