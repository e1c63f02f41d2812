//! Writes solutions: as a table, as JSON, and to files.

mod decimal;
mod files;
mod json;
mod picture;
mod table;

use chebyshev_varieties::{Report, Solution};

use crate::Failure;
use crate::input::Source;

pub(crate) use files::{TABLES, check_apart, check_destination, save};
pub(crate) use json::{json, json_lines};
pub(crate) use picture::{PICTURES, save_picture};
pub(crate) use table::{sweep_table, table};

/// One value of a sweep.
#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub name: &'a str,
    pub value: f64,
}

/// What came of one value of a sweep.
pub(crate) type Row<'a> = Result<Answer<'a>, (Parameter<'a>, Failure)>;

/// Everything that is written about one run.
#[derive(Clone, Copy)]
pub(crate) struct Answer<'a> {
    pub source: &'a Source,
    pub report: &'a Report,
    pub seconds: f64,
    /// For `certify`, the solution that each given point approximates.
    pub given: Option<&'a [Option<Solution>]>,
    pub parameter: Option<Parameter<'a>>,
}

impl Answer<'_> {
    /// For each given point, the place of its solution in the report.
    fn matches(&self) -> Option<Vec<Option<usize>>> {
        let solutions = self.report.solutions();
        let place = |solution: &Option<Solution>| {
            let solution = solution.as_ref()?;
            let from =
                solutions.partition_point(|other| other.point()[0].re < solution.point()[0].re);
            (from..solutions.len()).find(|&index| solutions[index] == *solution)
        };
        Some(self.given?.iter().map(place).collect())
    }
}
