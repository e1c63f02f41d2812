//! Rust's errors as Python's exceptions.

use std::fmt::Display;

use cheb_cli::Failure;
use chebyshev_varieties::{Error, roots};
use pyo3::PyErr;
use pyo3::exceptions::{PyOSError, PyValueError};

/// Input that is wrong or past a limit.
pub(crate) fn refusal(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub(crate) fn of_solver(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Solver(roots::Error::Machine(message)) => PyOSError::new_err(message),
        error @ Error::NeedsBox => refusal(format_args!("{error}; give one, as in box=(-1, 1)")),
        error => refusal(error),
    }
}

pub(crate) fn of_command(failure: Failure) -> PyErr {
    match failure {
        Failure::Input(message) => refusal(message),
        Failure::Machine(message) | Failure::Incomplete(message) => PyOSError::new_err(message),
        Failure::ShownIncomplete | Failure::ClosedPipe => {
            PyOSError::new_err("the output is closed")
        }
    }
}
