//! The sizes past which a request is refused.

use crate::Error;

/// The largest number of coordinates of a point.
pub const MAX_DIMENSION: usize = 128;

/// The largest absolute value of a coordinate.
pub const MAX_COORDINATE: i64 = 1 << 60;

/// The largest number of points that an operation lists or takes the hull of.
pub const MAX_POINTS: usize = 5_000_000;

/// The largest number of entries of a matrix or of its transforms.
pub const MAX_ENTRIES: usize = 16_000_000;

/// The largest number of word operations in one call: a few seconds. Operations are counted, not
/// timed, so the same input is accepted or refused on every machine.
pub const MAX_WORK: u64 = 4_000_000_000;

/// What an operation on a small big integer costs, in word operations.
pub(crate) const BIG_COST: usize = 20;

pub(crate) fn check(what: &'static str, size: usize, limit: usize) -> Result<(), Error> {
    if size > limit { Err(Error::TooLarge { what, limit: limit as u64 }) } else { Ok(()) }
}

/// A count of operations that fails past [`MAX_WORK`].
pub(crate) struct Budget {
    what: &'static str,
    spent: u64,
}

impl Budget {
    pub(crate) fn new(what: &'static str) -> Self {
        Self { what, spent: 0 }
    }

    pub(crate) fn spend(&mut self, operations: usize) -> Result<(), Error> {
        self.spent = self.spent.saturating_add(operations as u64);
        if self.spent > MAX_WORK {
            return Err(Error::TooLarge { what: self.what, limit: MAX_WORK });
        }
        Ok(())
    }
}
