//! The sizes past which a request is refused before anything is allocated.

use crate::Error;

/// The largest degree in any one variable.
pub const MAX_DEGREE: usize = 1 << 20;

/// The largest number of variables.
pub const MAX_VARIABLES: usize = 64;

/// The largest number of equations.
pub const MAX_EQUATIONS: usize = 4096;

/// The largest number of terms in a series, a support or a whole system.
pub const MAX_TERMS: usize = 4_000_000;

/// The largest number of entries in an array of values or a matrix: a gibibyte of doubles.
pub const MAX_VALUES: usize = 1 << 27;

pub(crate) fn check(what: &'static str, size: usize, limit: usize) -> Result<(), Error> {
    if size > limit { Err(Error::TooLarge { what, size, limit }) } else { Ok(()) }
}

/// The number of entries of an array of this shape, saturating.
pub(crate) fn entries(shape: impl IntoIterator<Item = usize>) -> usize {
    shape.into_iter().fold(1, usize::saturating_mul)
}
