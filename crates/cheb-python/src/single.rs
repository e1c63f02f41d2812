//! Zero curves and extrema, as dictionaries, and the way back from there to the command's writers.

use std::path::PathBuf;
use std::sync::Arc;

use cheb_cli::output::{self, Finding, Piece, Summary};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::run;
use crate::error::{of_command, of_solver, refusal};
use crate::problem::Problem;
use crate::record::{boxes, rows, status_of};
use crate::solve::Options;

/// The keys are those that `_single.py` reads.
pub(crate) fn summarised(py: Python<'_>, summary: Summary) -> PyResult<Bound<'_, PyDict>> {
    let (record, m) = (PyDict::new(py), summary.variables.len());
    record.set_item("variables", summary.variables)?;
    record.set_item("status", summary.status.to_string())?;
    record.set_item("notes", summary.notes)?;
    record.set_item("remarks", summary.remarks)?;
    record.set_item("seconds", summary.seconds)?;
    record.set_item("unresolved", boxes(py, m, &summary.unresolved)?)?;
    match summary.finding {
        Finding::Curves(pieces) => {
            let pair = |Piece { closed, points }| {
                let shape = [points.len(), 2];
                Ok((PyArray1::from_vec(py, points.into_flattened()).reshape(shape)?, closed))
            };
            let pairs = pieces.into_iter().map(pair).collect::<PyResult<Vec<_>>>()?;
            record.set_item("curves", pairs)?;
        }
        Finding::Extremum { is_maximum, value: [lo, hi], points, radii } => {
            let radii = radii.iter().map(|radius| radius.unwrap_or(f64::NAN));
            record.set_item("is_maximum", is_maximum)?;
            record.set_item("enclosure", (lo, hi))?;
            record.set_item("points", rows(py, m, points.into_iter().flatten())?)?;
            record.set_item("radii", PyArray1::from_iter(py, radii))?;
        }
    }
    Ok(record)
}

#[pyfunction]
pub(crate) fn curves<'py>(
    py: Python<'py>,
    problem: &Problem,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Arc::clone(&problem.source);
    let (found, seconds) = options.run(py, None, move |options, _| {
        chebyshev_varieties::curves(&source.problem, options).map_err(of_solver)
    })?;
    summarised(py, Summary::of_curves(&problem.source, &found, seconds))
}

#[pyfunction]
pub(crate) fn extremum<'py>(
    py: Python<'py>,
    problem: &Problem,
    is_maximum: bool,
    options: &Options,
) -> PyResult<Bound<'py, PyDict>> {
    let source = Arc::clone(&problem.source);
    let search =
        if is_maximum { chebyshev_varieties::maximize } else { chebyshev_varieties::minimize };
    let (found, seconds) = options
        .run(py, None, move |options, _| search(&source.problem, options).map_err(of_solver))?;
    summarised(py, Summary::of_extremum(&problem.source, &found, seconds))
}

/// The inverse of [`summarised`], where the arrays have become lists.
fn summary_of(record: &Bound<'_, PyAny>) -> PyResult<Summary> {
    let finding = if record.contains("curves")? {
        let pairs: Vec<(Vec<[f64; 2]>, bool)> = record.get_item("curves")?.extract()?;
        let pieces = pairs.into_iter().map(|(points, closed)| Piece { closed, points });
        Finding::Curves(pieces.collect())
    } else {
        let radii: Vec<f64> = record.get_item("radii")?.extract()?;
        Finding::Extremum {
            is_maximum: record.get_item("is_maximum")?.extract()?,
            value: record.get_item("enclosure")?.extract()?,
            points: record.get_item("points")?.extract()?,
            radii: radii.into_iter().map(|radius| (!radius.is_nan()).then_some(radius)).collect(),
        }
    };
    Ok(Summary {
        variables: record.get_item("variables")?.extract()?,
        status: status_of(&record.get_item("status")?.extract::<String>()?),
        notes: record.get_item("notes")?.extract()?,
        remarks: record.get_item("remarks")?.extract()?,
        seconds: record.get_item("seconds")?.extract()?,
        unresolved: record.get_item("unresolved")?.extract()?,
        finding,
    })
}

/// What the command prints.
#[pyfunction]
pub(crate) fn format_summary(record: &Bound<'_, PyAny>, as_json: bool) -> PyResult<String> {
    let summary = summary_of(record)?;
    run(record.py(), move || {
        let mut text = Vec::new();
        if as_json { summary.json(&mut text) } else { summary.table(&mut text) }?;
        String::from_utf8(text).map_err(refusal)
    })
}

/// Writes what the command's `--output` does.
#[pyfunction]
pub(crate) fn save_summary(record: &Bound<'_, PyAny>, path: PathBuf) -> PyResult<()> {
    let summary = summary_of(record)?;
    output::check_destination(Some(&path), output::TABLES, &[]).map_err(of_command)?;
    run(record.py(), move || summary.save(&path).map_err(of_command))
}
