/// Why a request could not be served. A numerical shortfall is no error: it is a [`Note`] in an
/// incomplete [`Report`].
///
/// [`Note`]: crate::Note
/// [`Report`]: crate::Report
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system or the box is malformed, or past a limit of `cheb-poly`.
    #[error(transparent)]
    System(#[from] cheb_poly::Error),
    /// The parts of the request do not fit together. The text says how.
    #[error("{0}")]
    Mismatch(String),
    /// The job is past a documented limit. The text gives its size and the limit.
    #[error("{0}")]
    TooLarge(String),
    /// The machine failed, for instance to start threads.
    #[error("{0}")]
    Machine(String),
}
