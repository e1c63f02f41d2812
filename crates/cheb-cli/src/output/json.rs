//! The JSON answer. Its numbers read back as the same doubles.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

use chebyshev_varieties::{Basis, Complex64};
use serde::{Serialize, Serializer};

use super::{Answer, Entry, Paths, Row};

#[derive(Serialize)]
struct Document<'a> {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    parameters: BTreeMap<&'a str, f64>,
    variables: &'a [String],
    method: &'a str,
    status: String,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    dimension: Option<Option<isize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    first: Option<usize>,
    notes: Vec<String>,
    expected: Option<usize>,
    seed: u64,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Paths>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exponents: Option<&'a [Vec<i64>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    given: Option<&'a [Option<usize>]>,
    solutions: Entries<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest_miss: Option<Miss>,
    unresolved: Vec<Vec<[End; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undefined: Option<&'a [Vec<[f64; 2]>]>,
}

/// JSON has no infinite numbers, so such an end of a box is a string.
pub(super) struct End(pub f64);

impl Serialize for End {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() {
            serializer.serialize_f64(self.0)
        } else {
            serializer.collect_str(&self.0)
        }
    }
}

/// Each entry is made as it is written, since there may be a million.
struct Entries<'a> {
    solutions: &'a [Entry<'a>],
    exponents: Option<&'a [Vec<i64>]>,
}

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_seq(self.solutions.iter().map(|solution| entry(solution, self.exponents)))
    }
}

#[derive(Serialize)]
struct Miss {
    re: Vec<f64>,
    im: Vec<f64>,
    residual: f64,
}

#[derive(Serialize)]
struct Parts<T> {
    re: Vec<T>,
    im: Vec<T>,
}

fn parts(point: &[Complex64]) -> Parts<f64> {
    Parts { re: point.iter().map(|z| z.re).collect(), im: point.iter().map(|z| z.im).collect() }
}

#[derive(Serialize)]
struct Written<'a> {
    re: Vec<f64>,
    im: Vec<f64>,
    real: bool,
    multiplicity: Option<usize>,
    residual: f64,
    certified: bool,
    radius: Option<f64>,
    realness_proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    cluster_radius: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<Parts<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    v: Option<Parts<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    x: Option<Parts<f64>>,
}

fn entry<'a>(solution: &Entry<'a>, exponents: Option<&[Vec<i64>]>) -> Written<'a> {
    let Parts { re, im } = parts(solution.point);
    let column =
        |digits: &'a [[String; 2]], part: usize| digits.iter().map(|pair| &*pair[part]).collect();
    let cosine = |a: &Vec<i64>| Basis::Cosine.evaluate(a, solution.point).ok();
    Written {
        re,
        im,
        real: solution.is_real,
        multiplicity: solution.multiplicity,
        residual: solution.residual,
        certified: solution.radius.is_some(),
        radius: solution.radius,
        realness_proved: solution.is_realness_proved,
        cluster_radius: solution.cluster_radius,
        digits: solution
            .digits
            .map(|digits| Parts { re: column(digits, 0), im: column(digits, 1) }),
        v: solution.torus_point.map(parts),
        x: exponents
            .and_then(|columns| columns.iter().map(cosine).collect::<Option<Vec<_>>>())
            .as_deref()
            .map(parts),
    }
}

/// One answer, on one line.
///
/// # Errors
///
/// Those of the writer.
pub fn json(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let exponents = answer.exponents.as_deref();
    let document = Document {
        parameters: answer.parameters.iter().map(|one| (one.name, one.value)).collect(),
        first: answer.first,
        variables: answer.variables,
        method: &answer.method,
        status: answer.status.to_string(),
        complete: answer.is_complete,
        dimension: (!answer.is_in_box).then_some(answer.dimension),
        notes: answer.notes.iter().cloned().chain(super::table::remarks(answer)).collect(),
        nearest_miss: answer.nearest_miss.map(|miss| {
            let Parts { re, im } = parts(miss.point);
            Miss { re, im, residual: miss.residual }
        }),
        expected: answer.expected,
        seed: answer.seed,
        seconds: answer.seconds,
        paths: answer.paths,
        exponents,
        given: answer.given.as_deref(),
        solutions: Entries { solutions: &answer.solutions, exponents },
        unresolved: answer
            .unresolved
            .iter()
            .map(|cell| cell.iter().map(|ends| ends.map(End)).collect())
            .collect(),
        undefined: answer.is_in_box.then_some(answer.undefined),
    };
    // The pieces are tiny, so they are gathered before each dynamic call.
    let mut out = BufWriter::new(out);
    serde_json::to_writer(&mut out, &document)?;
    writeln!(out)?;
    out.flush()
}

/// One line for each value of a sweep.
///
/// # Errors
///
/// Those of the writer.
pub fn json_lines(rows: &[Row<'_>], out: &mut dyn Write) -> io::Result<()> {
    rows.iter().try_for_each(|row| match row {
        Ok(answer) => json(answer, out),
        Err((parameter, failure)) => {
            let line = serde_json::json!({
                "parameters": {parameter.name: parameter.value},
                "status": "incomplete",
                "complete": false,
                "notes": [failure.message()],
                "solutions": [],
                "unresolved": [],
            });
            writeln!(out, "{line}")
        }
    })
}
