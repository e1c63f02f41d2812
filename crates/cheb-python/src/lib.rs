//! `chebyshev_varieties._core`, the compiled part of the Python package. It is private to the Python sources
//! beside it, which check arguments, and `_core.pyi` there describes it.
#![cfg(feature = "module")]

mod call;
mod error;
mod function;
mod picture;
mod problem;
mod record;
mod sampling;
mod single;
mod solve;
mod variety;

#[pyo3::pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        function::Function,
        picture::Figure,
        problem::{Input, Problem, is_name},
        record::{format_reports, save_reports},
        single::{curves, extremum, format_summary, save_summary},
        solve::{Options, certify, optimum, solve, solve_approximations, solve_functions, sweep},
        variety::Variety,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `cheb` command, and returns its exit status.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| cheb_cli::run(arguments))
    }
}
