//! The JSON answer. Its numbers read back as the same doubles.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufWriter, Write};

use chebyshev_varieties::{Basis, Complex64, PathEnd, Solution};
use serde::{Serialize, Serializer};

use super::{Answer, Row};

#[derive(Serialize)]
struct Document<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    parameters: Option<BTreeMap<&'a str, f64>>,
    variables: &'a [String],
    method: String,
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
    given: Option<Vec<Option<usize>>>,
    solutions: Entries<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nearest_miss: Option<Miss>,
    unresolved: Vec<Vec<[End; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undefined: Option<&'a [Vec<[f64; 2]>]>,
}

/// JSON has no infinite numbers, so such an end of a box is a string.
struct End(f64);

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
    solutions: &'a [Solution],
    exponents: Option<&'a [Vec<i64>]>,
}

impl Serialize for Entries<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer
            .collect_seq(self.solutions.iter().map(|solution| entry(solution, self.exponents)))
    }
}

#[derive(Serialize)]
struct Paths {
    regular: usize,
    singular: usize,
    diverged: usize,
    lost: usize,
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
struct Entry<'a> {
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

fn entry<'a>(solution: &'a Solution, exponents: Option<&[Vec<i64>]>) -> Entry<'a> {
    let Parts { re, im } = parts(solution.point());
    let column =
        |digits: &'a [[String; 2]], part: usize| digits.iter().map(|pair| &*pair[part]).collect();
    let cosine = |a: &Vec<i64>| Basis::Cosine.evaluate(a, solution.point()).ok();
    Entry {
        re,
        im,
        real: solution.is_real(),
        multiplicity: solution.multiplicity(),
        residual: solution.residual(),
        certified: solution.is_certified(),
        radius: solution.radius(),
        realness_proved: solution.is_realness_proved(),
        cluster_radius: solution.cluster_radius(),
        digits: solution
            .digits()
            .map(|digits| Parts { re: column(digits, 0), im: column(digits, 1) }),
        v: solution.torus_point().map(parts),
        x: exponents
            .and_then(|columns| columns.iter().map(cosine).collect::<Option<Vec<_>>>())
            .as_deref()
            .map(parts),
    }
}

/// The exponents of the coordinates `x` of a cosine system: the columns of `A`, or those that occur.
fn exponents(answer: &Answer<'_>) -> Option<Vec<Vec<i64>>> {
    /// Past this many numbers in all, `x` is left out.
    const MOST: usize = 2_000_000;
    answer.report.solutions().first()?.torus_point()?;
    let columns = answer.source.columns.clone().or_else(|| {
        let system = answer.source.problem.system().ok()??;
        let terms = system.equations().iter().flat_map(|equation| equation.terms());
        let distinct: BTreeSet<Vec<i64>> =
            terms.map(|(a, _)| a.iter().map(|&k| k.into()).collect()).collect();
        Some(distinct.into_iter().filter(|a| a.iter().any(|&k| k != 0)).collect())
    });
    columns.filter(|columns| columns.len() * answer.report.solutions().len() <= MOST)
}

pub(crate) fn json(answer: &Answer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (report, exponents) = (answer.report, exponents(answer));
    let count = |is: fn(&PathEnd) -> bool| report.paths().iter().filter(|end| is(end)).count();
    let document = Document {
        parameters: answer.parameter.map(|one| [(one.name, one.value)].into()),
        first: answer.source.first,
        variables: answer.source.problem.variables(),
        method: report.method().to_string(),
        status: report.status().to_string(),
        complete: report.is_complete(),
        dimension: answer.source.problem.region().is_none().then(|| report.dimension()),
        notes: report
            .notes()
            .iter()
            .map(ToString::to_string)
            .chain(super::table::remarks(answer))
            .collect(),
        nearest_miss: report.nearest_miss().map(|miss| {
            let Parts { re, im } = parts(miss.point());
            Miss { re, im, residual: miss.residual() }
        }),
        expected: report.expected(),
        seed: report.seed(),
        seconds: answer.seconds,
        paths: (!report.paths().is_empty()).then(|| Paths {
            regular: count(|end| matches!(end, PathEnd::Regular)),
            singular: count(|end| matches!(end, PathEnd::Singular { .. })),
            diverged: count(|end| matches!(end, PathEnd::Diverged)),
            lost: count(|end| matches!(end, PathEnd::Lost { .. })),
        }),
        exponents: exponents.as_deref(),
        given: answer.matches(),
        solutions: Entries { solutions: report.solutions(), exponents: exponents.as_deref() },
        unresolved: report
            .unresolved()
            .iter()
            .map(|cell| cell.iter().map(|ends| ends.map(End)).collect())
            .collect(),
        undefined: answer.source.problem.region().map(|_| report.undefined()),
    };
    // The pieces are tiny, so they are gathered before each dynamic call.
    let mut out = BufWriter::new(out);
    serde_json::to_writer(&mut out, &document)?;
    writeln!(out)?;
    out.flush()
}

/// One line for each value of a sweep.
pub(crate) fn json_lines(rows: &[Row<'_>], out: &mut dyn Write) -> io::Result<()> {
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
