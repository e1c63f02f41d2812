//! A report as plain data, which is all that the writers see. It vouches for nothing, so it can also be
//! filled from a saved or merged report.

use std::collections::BTreeSet;

use chebyshev_varieties::{Complex64, PathEnd, Report, Solution, Status};
use serde::Serialize;

use crate::input::Source;

/// One value of a sweep.
#[derive(Clone, Copy)]
pub struct Parameter<'a> {
    /// The name in the equations.
    pub name: &'a str,
    /// The nearest double.
    pub value: f64,
}

/// What is written of a [`Solution`].
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    /// See [`Solution::point`].
    pub point: &'a [Complex64],
    /// See [`Solution::is_real`].
    pub is_real: bool,
    /// See [`Solution::is_realness_proved`].
    pub is_realness_proved: bool,
    /// See [`Solution::is_pair`].
    pub is_pair: bool,
    /// See [`Solution::multiplicity`].
    pub multiplicity: Option<usize>,
    /// See [`Solution::residual`].
    pub residual: f64,
    /// See [`Solution::radius`].
    pub radius: Option<f64>,
    /// See [`Solution::cluster_radius`].
    pub cluster_radius: Option<f64>,
    /// See [`Solution::digits`].
    pub digits: Option<&'a [[String; 2]]>,
    /// See [`Solution::torus_point`].
    pub torus_point: Option<&'a [Complex64]>,
}

impl<'a> From<&'a Solution> for Entry<'a> {
    fn from(solution: &'a Solution) -> Self {
        Self {
            point: solution.point(),
            is_real: solution.is_real(),
            is_realness_proved: solution.is_realness_proved(),
            is_pair: solution.is_pair(),
            multiplicity: solution.multiplicity(),
            residual: solution.residual(),
            radius: solution.radius(),
            cluster_radius: solution.cluster_radius(),
            digits: solution.digits(),
            torus_point: solution.torus_point(),
        }
    }
}

/// How many paths ended in each way.
#[derive(Clone, Copy, Serialize)]
pub struct Paths {
    /// At a simple solution.
    pub regular: usize,
    /// At a singular one.
    pub singular: usize,
    /// At infinity.
    pub diverged: usize,
    /// Nowhere that is known.
    pub lost: usize,
}

/// Everything that is written about one run.
pub struct Answer<'a> {
    /// The names of the coordinates.
    pub variables: &'a [String],
    /// Whether the real solutions in a box were asked for.
    pub is_in_box: bool,
    /// How many of the least solutions were asked for, if not all.
    pub first: Option<usize>,
    /// See [`Report::method`].
    pub method: String,
    /// See [`Report::status`].
    pub status: Status,
    /// See [`Report::is_complete`].
    pub is_complete: bool,
    /// See [`Report::dimension`].
    pub dimension: Option<isize>,
    /// See [`Report::expected`].
    pub expected: Option<usize>,
    /// See [`Report::seed`].
    pub seed: u64,
    /// The time of the solve.
    pub seconds: f64,
    /// See [`Report::notes`].
    pub notes: Vec<String>,
    /// See [`Source::remarks`].
    pub remarks: &'a [String],
    /// See [`Report::solutions`].
    pub solutions: Vec<Entry<'a>>,
    /// See [`Report::nearest_miss`].
    pub nearest_miss: Option<Entry<'a>>,
    /// See [`Report::unresolved`].
    pub unresolved: &'a [Vec<[f64; 2]>],
    /// See [`Report::undefined`].
    pub undefined: &'a [Vec<[f64; 2]>],
    /// How the paths ended, if any were tracked.
    pub paths: Option<Paths>,
    /// The exponents of the coordinates `x` of a cosine system.
    pub exponents: Option<Vec<Vec<i64>>>,
    /// For `certify`, the place in `solutions` of the one that each given point approximates.
    pub given: Option<Vec<Option<usize>>>,
    /// The values that a sweep gave its parameters.
    pub parameters: Vec<Parameter<'a>>,
}

impl<'a> Answer<'a> {
    /// The answer of a solve.
    pub fn new(source: &'a Source, report: &'a Report, seconds: f64) -> Self {
        Self {
            first: source.first,
            remarks: &source.remarks,
            exponents: exponents(source, report),
            is_in_box: source.problem.region().is_some(),
            ..Self::in_box(source.problem.variables(), report, seconds)
        }
    }

    /// The answer of a solve in a box, whose equations are not at hand.
    pub fn in_box(variables: &'a [String], report: &'a Report, seconds: f64) -> Self {
        let count = |is: fn(&PathEnd) -> bool| report.paths().iter().filter(|end| is(end)).count();
        Self {
            variables,
            is_in_box: true,
            first: None,
            method: report.method().to_string(),
            status: report.status(),
            is_complete: report.is_complete(),
            dimension: report.dimension(),
            expected: report.expected(),
            seed: report.seed(),
            seconds,
            notes: report.notes().iter().map(ToString::to_string).collect(),
            remarks: &[],
            solutions: report.solutions().iter().map(Entry::from).collect(),
            nearest_miss: report.nearest_miss().map(Entry::from),
            unresolved: report.unresolved(),
            undefined: report.undefined(),
            paths: (!report.paths().is_empty()).then(|| Paths {
                regular: count(|end| matches!(end, PathEnd::Regular)),
                singular: count(|end| matches!(end, PathEnd::Singular { .. })),
                diverged: count(|end| matches!(end, PathEnd::Diverged)),
                lost: count(|end| matches!(end, PathEnd::Lost { .. })),
            }),
            exponents: None,
            given: None,
            parameters: Vec::new(),
        }
    }

    /// The answer of `certify`.
    pub fn of_certification(
        source: &'a Source,
        found: &'a chebyshev_varieties::Certification,
        seconds: f64,
    ) -> Self {
        let solutions = found.report().solutions();
        let place = |solution: &Option<Solution>| {
            let solution = solution.as_ref()?;
            let from =
                solutions.partition_point(|other| other.point()[0].re < solution.point()[0].re);
            (from..solutions.len()).find(|&index| solutions[index] == *solution)
        };
        let given = Some(found.points().iter().map(place).collect());
        Self { given, ..Self::new(source, found.report(), seconds) }
    }
}

/// The columns of `A`, or the exponents that occur.
fn exponents(source: &Source, report: &Report) -> Option<Vec<Vec<i64>>> {
    /// Past this many numbers in all, `x` is left out.
    const MOST: usize = 2_000_000;
    report.solutions().first()?.torus_point()?;
    let columns = source.columns.clone().or_else(|| {
        let system = source.problem.system().ok()??;
        let terms = system.equations().iter().flat_map(|equation| equation.terms());
        let distinct: BTreeSet<Vec<i64>> =
            terms.map(|(a, _)| a.iter().map(|&k| k.into()).collect()).collect();
        Some(distinct.into_iter().filter(|a| a.iter().any(|&k| k != 0)).collect())
    });
    columns.filter(|columns| columns.len() * report.solutions().len() <= MOST)
}
