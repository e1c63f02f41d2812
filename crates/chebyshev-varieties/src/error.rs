/// Why a problem could not be solved. A numerical shortfall is no error: it gives an incomplete
/// [`Report`](crate::Report).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Equations in text were refused.
    #[error(transparent)]
    Text(#[from] cheb_expr::Error),
    /// A solver refused the job.
    #[error(transparent)]
    Solver(#[from] cheb_roots::Error),
    /// All complex solutions were asked of equations that may have infinitely many.
    #[error(
        "the equations are rational neither in the variables nor in sines and cosines of integer linear \
         forms, so they can be solved only by subdivision in a box; to certify points without one, their constants must be rational too"
    )]
    NeedsBox,
}

impl From<cheb_poly::Error> for Error {
    fn from(error: cheb_poly::Error) -> Self {
        Self::Solver(error.into())
    }
}

impl Error {
    pub(crate) fn mismatch(message: impl Into<String>) -> Self {
        Self::Solver(cheb_roots::Error::Mismatch(message.into()))
    }
}
