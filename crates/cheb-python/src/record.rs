//! A report as a dictionary of arrays, and the way back from there to the command's writers.

use std::path::PathBuf;

use cheb_cli::output::{self, Answer, Entry, Parameter, Paths};
use chebyshev_varieties::{Complex64, Note, Report, Status};
use numpy::{Element, PyArray1, PyArray2, PyArray3, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::run;
use crate::error::{of_command, refusal};

pub(crate) fn rows<T: Element>(
    py: Python<'_>,
    width: usize,
    entries: impl Iterator<Item = T>,
) -> PyResult<Bound<'_, PyArray2<T>>> {
    let entries: Vec<_> = entries.collect();
    let shape = [entries.len() / width, width];
    PyArray1::from_vec(py, entries).reshape(shape)
}

pub(crate) fn boxes<'py>(
    py: Python<'py>,
    variables: usize,
    cells: &[Vec<[f64; 2]>],
) -> PyResult<Bound<'py, PyArray3<f64>>> {
    PyArray1::from_vec(py, cells.concat().into_flattened()).reshape([cells.len(), variables, 2])
}

pub(crate) fn status_of(name: &str) -> Status {
    let mut known = [Status::Certified, Status::Numerical].into_iter();
    known.find(|status| status.to_string() == name).unwrap_or(Status::Incomplete)
}

/// The name of the variant.
fn kind(note: &Note) -> String {
    format!("{note:?}").chars().take_while(char::is_ascii_alphanumeric).collect()
}

/// The keys are those of `Record` in `_report.py`.
pub(crate) fn record<'py>(
    py: Python<'py>,
    answer: &Answer<'_>,
    report: &Report,
) -> PyResult<Bound<'py, PyDict>> {
    let (record, m, all) = (PyDict::new(py), answer.variables.len(), || answer.solutions.iter());
    let flags = |flag: fn(&Entry<'_>) -> bool| PyArray1::from_iter(py, all().map(flag));
    let sizes = |size: fn(&Entry<'_>) -> Option<f64>| {
        PyArray1::from_iter(py, all().map(|one| size(one).unwrap_or(f64::NAN)))
    };
    let coordinates = all().flat_map(|one| one.point).copied();
    let points = match answer.is_in_box {
        true => rows(py, m, coordinates.map(|z| z.re))?.into_any(),
        false => rows(py, m, coordinates)?.into_any(),
    };
    let torus: Option<Vec<_>> = all().map(|one| one.torus_point).collect();
    let torus = torus.filter(|points| !points.is_empty());
    let digits: Option<Vec<_>> =
        all().any(|one| one.digits.is_some()).then(|| all().map(|one| one.digits).collect());
    macro_rules! set {
        ($($key:ident: $value:expr,)*) => { $(record.set_item(pyo3::intern!(py, stringify!($key)), $value)?;)* };
    }
    set! {
        variables: answer.variables,
        in_box: answer.is_in_box,
        first: answer.first,
        method: &answer.method,
        status: answer.status.to_string(),
        complete: answer.is_complete,
        dimension: answer.dimension,
        expected: answer.expected,
        seed: answer.seed,
        seconds: answer.seconds,
        notes: &answer.notes,
        note_kinds: report.notes().iter().map(kind).collect::<Vec<_>>(),
        remarks: answer.remarks,
        points: points,
        real: flags(|one| one.is_real),
        realness_proved: flags(|one| one.is_realness_proved),
        paired: flags(|one| one.is_pair),
        multiplicities: PyArray1::from_iter(py, all().map(|one| one.multiplicity.unwrap_or(0) as i64)),
        residuals: sizes(|one| Some(one.residual)),
        radii: sizes(|one| one.radius),
        cluster_radii: sizes(|one| one.cluster_radius),
        digits: digits,
        torus_points: torus.map(|points| rows(py, m, points.concat().into_iter())).transpose()?,
        nearest_miss: answer.nearest_miss.map(|miss| (miss.point, miss.residual)),
        unresolved: boxes(py, m, answer.unresolved)?,
        undefined: boxes(py, m, answer.undefined)?,
        paths: answer.paths.map(|paths| [paths.regular, paths.singular, paths.diverged, paths.lost]),
        exponents: &answer.exponents,
        given: &answer.given,
        parameters: Vec::<(String, f64)>::new(),
    }
    Ok(record)
}

/// A record whose arrays are lists.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Record {
    variables: Vec<String>,
    in_box: bool,
    first: Option<usize>,
    method: String,
    status: String,
    complete: bool,
    dimension: Option<isize>,
    expected: Option<usize>,
    seed: u64,
    seconds: f64,
    notes: Vec<String>,
    remarks: Vec<String>,
    points: Vec<Vec<Complex64>>,
    real: Vec<bool>,
    realness_proved: Vec<bool>,
    paired: Vec<bool>,
    multiplicities: Vec<usize>,
    residuals: Vec<f64>,
    radii: Vec<f64>,
    cluster_radii: Vec<f64>,
    digits: Option<Vec<Option<Vec<[String; 2]>>>>,
    torus_points: Option<Vec<Vec<Complex64>>>,
    nearest_miss: Option<(Vec<Complex64>, f64)>,
    unresolved: Vec<Vec<[f64; 2]>>,
    undefined: Vec<Vec<[f64; 2]>>,
    paths: Option<[usize; 4]>,
    exponents: Option<Vec<Vec<i64>>>,
    given: Option<Vec<Option<usize>>>,
    parameters: Vec<(String, f64)>,
}

impl Record {
    fn answer(&self) -> Answer<'_> {
        let known = |size: f64| (!size.is_nan()).then_some(size);
        let entry = |k: usize| Entry {
            point: &self.points[k],
            is_real: self.real[k],
            is_realness_proved: self.realness_proved[k],
            is_pair: self.paired[k],
            multiplicity: Some(self.multiplicities[k]).filter(|&count| count > 0),
            residual: self.residuals[k],
            radius: known(self.radii[k]),
            cluster_radius: known(self.cluster_radii[k]),
            digits: self.digits.as_ref().and_then(|digits| digits[k].as_deref()),
            torus_point: self.torus_points.as_ref().map(|points| &points[k][..]),
        };
        Answer {
            variables: &self.variables,
            is_in_box: self.in_box,
            first: self.first,
            method: self.method.clone(),
            status: status_of(&self.status),
            is_complete: self.complete,
            dimension: self.dimension,
            expected: self.expected,
            seed: self.seed,
            seconds: self.seconds,
            notes: self.notes.clone(),
            remarks: &self.remarks,
            solutions: (0..self.points.len()).map(entry).collect(),
            nearest_miss: self.nearest_miss.as_ref().map(|(point, residual)| Entry {
                point,
                residual: *residual,
                is_real: point.iter().all(|z| z.im == 0.0),
                is_realness_proved: false,
                is_pair: false,
                multiplicity: None,
                radius: None,
                cluster_radius: None,
                digits: None,
                torus_point: None,
            }),
            unresolved: &self.unresolved,
            undefined: &self.undefined,
            paths: self.paths.map(|[regular, singular, diverged, lost]| Paths {
                regular,
                singular,
                diverged,
                lost,
            }),
            exponents: self.exponents.clone(),
            given: self.given.clone(),
            parameters: self
                .parameters
                .iter()
                .map(|(name, value)| Parameter { name, value: *value })
                .collect(),
        }
    }
}

fn require_some(records: &[Record]) -> PyResult<()> {
    if records.is_empty() { Err(refusal("there are no reports to write")) } else { Ok(()) }
}

/// What the command prints of one report, or of those of a sweep.
#[pyfunction]
pub(crate) fn format_reports(
    py: Python<'_>,
    records: Vec<Record>,
    is_sweep: bool,
    as_json: bool,
) -> PyResult<String> {
    require_some(&records)?;
    run(py, move || {
        let (rows, mut text): (Vec<_>, _) =
            (records.iter().map(|one| Ok(one.answer())).collect(), Vec::new());
        match (as_json, is_sweep, &rows[0]) {
            (true, ..) => output::json_lines(&rows, &mut text),
            (_, false, Ok(answer)) => output::table(answer, &mut text),
            _ => output::sweep_table(&rows, records.iter().map(|one| one.seconds).sum(), &mut text),
        }?;
        String::from_utf8(text).map_err(refusal)
    })
}

/// Writes what the command's `--output` does.
#[pyfunction]
pub(crate) fn save_reports(py: Python<'_>, records: Vec<Record>, path: PathBuf) -> PyResult<()> {
    require_some(&records)?;
    output::check_destination(Some(&path), output::TABLES, &[]).map_err(of_command)?;
    run(py, move || {
        let answers: Vec<_> = records.iter().map(Record::answer).collect();
        output::save(&answers.iter().collect::<Vec<_>>(), &path).map_err(of_command)
    })
}
