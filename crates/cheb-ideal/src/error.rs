use cheb_arith::budget::Refusal;

/// Why a count, or a figure of a variety, could not be computed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A matrix, point or text that does not fit the request. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// A figure that is not defined, or has no method, for this variety. The text says why.
    #[error("{0}")]
    Unsupported(String),
    /// A size past one of the documented limits.
    #[error("{what} is past the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The quantity that is too large.
        what: &'static str,
        /// The largest size allowed.
        limit: u64,
    },
    /// A result failed its own check, so a random choice was not generic.
    #[error("{0} failed its check; try another seed")]
    Unlucky(&'static str),
}

impl Refusal for Error {
    fn too_large(what: &'static str, limit: u64) -> Self {
        Self::TooLarge { what, limit }
    }
}

impl From<cheb_polytope::Error> for Error {
    fn from(error: cheb_polytope::Error) -> Self {
        match error {
            cheb_polytope::Error::TooLarge { what, limit, .. } => Self::TooLarge { what, limit },
            other => Self::Invalid(other.to_string()),
        }
    }
}

impl From<cheb_poly::Error> for Error {
    fn from(error: cheb_poly::Error) -> Self {
        match error {
            cheb_poly::Error::TooLarge { what, limit, .. } => {
                Self::TooLarge { what, limit: limit as u64 }
            }
            other => Self::Invalid(other.to_string()),
        }
    }
}
