//! The sizes past which a request is refused.

use cheb_arith::budget::Refusal;

use crate::Error;

/// The largest number of coordinates of a point.
pub const MAX_DIMENSION: usize = 128;

/// The largest absolute value of a coordinate.
pub const MAX_COORDINATE: i64 = 1 << 60;

/// The largest number of points that an operation lists or takes the hull of.
pub const MAX_POINTS: usize = 5_000_000;

/// The largest number of faces that one call finds, besides vertices and facets.
pub const MAX_FACES: usize = 1_000_000;

/// The largest number of vertices and unbounded rays while inequalities are added one at a time.
/// The finished polytope may have fewer.
pub const MAX_RAYS: usize = 16_000;

/// The largest number of entries of a matrix or of its transforms, of indices in a triangulation
/// or in the faces of one dimension, and of 64-bit words in a list of constraints.
pub const MAX_ENTRIES: usize = 16_000_000;

/// The largest number of word operations in one call: a few seconds. Operations are counted, not
/// timed, so the same input is accepted or refused on every machine.
pub const MAX_WORK: u64 = 4_000_000_000;

/// What an operation on a small big integer costs, in word operations.
pub(crate) const BIG_COST: usize = 20;

pub(crate) type Budget = cheb_arith::budget::Budget<Error>;

impl Refusal for Error {
    fn too_large(what: &'static str, limit: u64) -> Self {
        Self::TooLarge { what, limit }
    }
}
