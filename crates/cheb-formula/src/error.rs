use cheb_poly::System;

/// Why a request could not be served, here or by a solver. A numerical shortfall is no error: the verdict
/// or the report says so.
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

/// Checks that there is one `what` for each variable.
///
/// # Errors
///
/// The numbers differ.
pub fn check_variables(what: &str, given: usize, variables: usize) -> Result<(), Error> {
    if given == variables {
        return Ok(());
    }
    Err(Error::Mismatch(format!("{given} {what}(s) were given for {variables} variable(s)")))
}

/// Accepts a system with real coefficients.
///
/// # Errors
///
/// One is not real.
pub fn require_real(system: &System) -> Result<(), Error> {
    let message = "real solutions in a box need real coefficients; this system has complex ones";
    if system.is_real() { Ok(()) } else { Err(Error::Mismatch(message.into())) }
}
