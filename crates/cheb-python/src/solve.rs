//! The solvers.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use cheb_cli::input::{Source, read_points};
use cheb_cli::output::Answer;
use chebyshev_varieties::subdivision::{solve_interpolants, solve_sampled};
use chebyshev_varieties::{Approximation, Complex64, Report};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::Call;
use crate::error::{of_command, of_solver};
use crate::function::{Function, borrowed, shared};
use crate::problem::{Problem, region};
use crate::record::record;

/// How a solver runs.
#[pyclass(frozen, module = "chebyshev_varieties._core")]
pub(crate) struct Options {
    options: chebyshev_varieties::Options,
    threads: usize,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Options {
    #[new]
    fn new(
        seed: u64,
        certify: bool,
        digits: Option<u32>,
        threads: usize,
        progress: Option<Py<PyAny>>,
    ) -> Self {
        let options = chebyshev_varieties::Options::default().seed(seed).certify(certify);
        let options = digits.into_iter().fold(options, chebyshev_varieties::Options::digits);
        Self { options, threads, progress }
    }
}

impl Options {
    /// Returns the seconds of the work too.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        functions: Option<&Py<PyAny>>,
        work: impl FnOnce(&chebyshev_varieties::Options, &crate::call::Caller) -> PyResult<T>
        + Send
        + 'static,
    ) -> PyResult<(T, f64)> {
        let options = self.options.clone();
        Call { threads: self.threads, progress: self.progress.as_ref(), functions }.run(
            py,
            move |caller| {
                let started = Instant::now();
                Ok((work(&caller.watching(options), caller)?, started.elapsed().as_secs_f64()))
            },
        )
    }
}

fn solved<'py>(
    py: Python<'py>,
    source: &Source,
    report: &Report,
    seconds: f64,
) -> PyResult<Bound<'py, PyDict>> {
    let reason = source.parameter_outside_box().filter(|_| report.solutions().is_empty());
    let remarks: Vec<_> = source.remarks.iter().cloned().chain(reason).collect();
    record(py, &Answer { remarks: &remarks, ..Answer::new(source, report, seconds) }, report)
}

#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    problem: &Problem,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Arc::clone(&problem.source);
    let (report, seconds) = options.run(py, None, move |options, _| {
        chebyshev_varieties::solve(&source.problem, options).map_err(of_solver)
    })?;
    solved(py, &problem.source, &report, seconds)
}

#[pyfunction]
pub(crate) fn solve_functions<'py>(
    py: Python<'py>,
    sampler: Py<PyAny>,
    variables: Vec<String>,
    bounds: Vec<[f64; 2]>,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let region = region(bounds, &variables)?;
    let (report, seconds) = options.run(py, Some(&sampler), move |options, caller| {
        solve_sampled(caller, &region, options).map_err(of_solver)
    })?;
    record(py, &Answer::in_box(&variables, &report, seconds), &report)
}

#[pyfunction]
pub(crate) fn solve_approximations<'py>(
    py: Python<'py>,
    functions: Vec<PyRef<'py, Function>>,
    variables: Vec<String>,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let functions = shared(&functions);
    let (report, seconds) = options.run(py, None, move |options, _| {
        solve_interpolants(&borrowed(&functions), options).map_err(of_solver)
    })?;
    record(py, &Answer::in_box(&variables, &report, seconds), &report)
}

/// The least or the greatest value, and an estimate of its error.
#[pyfunction]
pub(crate) fn optimum(
    py: Python<'_>,
    function: &Function,
    is_maximum: bool,
    options: &Options,
) -> PyResult<(f64, f64)> {
    let f = Arc::clone(&function.0);
    let (best, _) = options.run(py, None, move |options, _| {
        if is_maximum { (*f).max(options) } else { (*f).min(options) }.map_err(of_solver)
    })?;
    Ok((best.value(), best.error()))
}

/// For each problem its record, or the exception that refuses it.
#[pyfunction]
pub(crate) fn sweep<'py>(
    py: Python<'py>,
    problems: Vec<PyRef<'py, Problem>>,
    options: &Options,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let sources: Vec<_> = problems.iter().map(|problem| Arc::clone(&problem.source)).collect();
    let (reports, seconds) = options.run(py, None, move |options, _| {
        let problems: Vec<_> = sources.iter().map(|source| source.problem.clone()).collect();
        Ok(chebyshev_varieties::sweep(&problems, options))
    })?;
    let each = seconds / problems.len() as f64;
    let outcome = |(problem, report): (&PyRef<'py, Problem>, _)| match report {
        Ok(report) => Ok(solved(py, &problem.source, &report, each)?.into_any()),
        Err::<_, chebyshev_varieties::Error>(error) => {
            Ok(of_solver(error).into_value(py).into_bound(py).into_any())
        }
    };
    problems.iter().zip(reports).map(outcome).collect()
}

#[derive(FromPyObject)]
pub(crate) enum Points {
    File(PathBuf),
    Rows(Vec<Vec<Complex64>>),
}

#[pyfunction]
pub(crate) fn certify<'py>(
    py: Python<'py>,
    problem: &Problem,
    points: Points,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Arc::clone(&problem.source);
    let (found, seconds) = options.run(py, None, move |options, _| {
        let points = match points {
            Points::File(path) => {
                read_points(&path, source.problem.variables()).map_err(of_command)?
            }
            Points::Rows(rows) => rows,
        };
        chebyshev_varieties::certify(&source.problem, &points, options).map_err(of_solver)
    })?;
    record(py, &Answer::of_certification(&problem.source, &found, seconds), found.report())
}
