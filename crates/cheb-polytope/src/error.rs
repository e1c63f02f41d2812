/// Why a polytope or a normal form could not be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No points were given.
    #[error("a polytope needs at least one point")]
    Empty,
    /// A point or a polytope lies in a space of another dimension than the rest.
    #[error("expected {expected} coordinate(s), but found {found}")]
    #[non_exhaustive]
    Dimension {
        /// The dimension that the other arguments call for.
        expected: usize,
        /// The dimension that was given.
        found: usize,
    },
    /// A negative coordinate where the points must lie in the nonnegative orthant.
    #[error("the coordinate {0} is negative; a down-closure needs nonnegative points")]
    Negative(i64),
    /// A size past one of the [`limits`](crate::limits).
    #[error("{what} is past the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The quantity that is too large.
        what: &'static str,
        /// The largest size allowed.
        limit: u64,
    },
}
