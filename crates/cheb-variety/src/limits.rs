//! The sizes past which a request is refused.
//!
//! Work is counted in operations of about one modular multiplication each, never timed, so the same
//! input is accepted or refused on every machine.

pub use cheb_ideal::limits::{MAX_SOLUTIONS, MAX_TERMS, MAX_WORK};
use cheb_ideal::modular::Budget;

/// The operations allowed for equations, a discriminant or a singular locus.
pub const MAX_EQUATION_WORK: u64 = 30_000_000_000;

/// The largest absolute entry of the matrix of a variety, after denominators are cleared.
pub const MAX_ENTRY: i64 = 1_000_000_000;

/// The largest number of rows of the matrix of a variety.
pub const MAX_ROWS: usize = 64;

/// The largest number of columns of the matrix of a variety.
pub const MAX_COLUMNS: usize = 100_000;

/// The largest number of variables of an equation.
pub const MAX_VARIABLES: usize = 256;

/// The largest degree of a Chebyshev polynomial that is written out over the integers.
pub const MAX_EXPANDED_DEGREE: usize = 10_000;

/// The largest number of points or pieces in a singular locus.
pub const MAX_PIECES: usize = 200_000;

pub(crate) fn equation_budget() -> Budget {
    Budget::new("the number of operations for the equations", MAX_EQUATION_WORK)
}

pub(crate) fn singular_locus_budget() -> Budget {
    Budget::new("the number of operations for the singular locus", MAX_EQUATION_WORK)
}
