/// Why a series or a system could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Arrays or points whose sizes do not fit together. The text says which.
    #[error("{0}")]
    Shape(String),
    /// The number of equations differs from the number of variables.
    #[error(
        "the system is not square: {equations} equation(s) in {variables} variable(s); \
         it needs at least one equation for each variable"
    )]
    #[non_exhaustive]
    NotSquare {
        /// How many equations were given.
        equations: usize,
        /// How many variables they have.
        variables: usize,
    },
    /// A coefficient or a sample is infinite or NaN. The text says where.
    #[error("{0} is not a finite number")]
    NotFinite(String),
    /// A negative exponent in a basis that has none.
    #[error("the exponent {0} is negative; only the cosine basis allows that")]
    NegativeExponent(i64),
    /// A size past one of the [`limits`](crate::limits).
    #[error("{what} is {size}, past the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The quantity that is too large.
        what: &'static str,
        /// Its size, saturating at `usize::MAX`.
        size: usize,
        /// The largest size allowed.
        limit: usize,
    },
    /// A name that is not that of a basis.
    #[error("unknown basis `{0}`; use tensor, cosine, monomial or a root system such as A2")]
    UnknownBasis(String),
    /// An interval that is empty or unbounded, or lacks a point that it must hold. The text says which.
    #[error("{0}")]
    Region(String),
    /// The coefficients of an interpolant did not settle within the limits.
    #[error(
        "the function is not resolved at degrees {degrees:?}; \
         it may not be smooth on this box, so try smaller boxes"
    )]
    #[non_exhaustive]
    NotResolved {
        /// The last degrees tried, one for each axis.
        degrees: Vec<usize>,
    },
    /// A division by the zero series, or by a function that vanishes in its box.
    #[error("the divisor is zero, or vanishes somewhere in its box")]
    ZeroDivisor,
    /// An operation on approximations whose boxes differ.
    #[error("the boxes {first} and {second} differ; restrict both functions to one box")]
    #[non_exhaustive]
    DifferentBoxes {
        /// The intervals of one box, as text.
        #[cfg_attr(not(feature = "unstable"), doc(hidden))]
        first: String,
        /// Those of the other.
        #[cfg_attr(not(feature = "unstable"), doc(hidden))]
        second: String,
    },
}
