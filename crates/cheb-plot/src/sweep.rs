//! Solutions against a parameter.

use chebyshev_varieties::{Report, Solution, Status};

use crate::Error;
use crate::chart::Chart;
use crate::figure::{Colour, Figure};
use crate::furniture::range_of;
use crate::lettering::variable;
use crate::solutions::{UNRESOLVED, dot_radius};

/// More variables than this are not drawn.
const PANELS: usize = 3;

/// The real solutions of each report against its value of the parameter, with one panel for each of the first three
/// variables. If no solution is real, the real parts are drawn. A value whose report is incomplete is marked.
///
/// # Errors
///
/// There are no reports or no variables, a value is not finite, or a solution has another number of coordinates.
pub fn sweep(
    parameter: &str,
    variables: &[String],
    reports: &[(f64, &Report)],
) -> Result<Figure, Error> {
    let all = || {
        reports
            .iter()
            .flat_map(|(value, report)| report.solutions().iter().map(|one| (*value, one)))
    };
    let is_valid = !reports.is_empty()
        && reports.iter().all(|(value, _)| value.is_finite())
        && all().all(|(_, one)| one.point().len() == variables.len());
    let has_real = all().next().is_none() || all().any(|(_, one)| one.is_real());
    let shown: Vec<(f64, &Solution)> =
        all().filter(|(_, one)| one.is_real() || !has_real).collect();
    let across = range_of(reports.iter().map(|(value, _)| *value), 0.03);
    let status =
        reports.iter().map(|(_, report)| report.status()).min().unwrap_or(Status::Incomplete);
    let title = format!("{} values of {} ({status})", reports.len(), variable(parameter));
    let panel = |(axis, name): (usize, &String)| {
        let points: Vec<_> =
            shown.iter().map(|(value, one)| [*value, one.point()[axis].re]).collect();
        let up = range_of(points.iter().map(|point| point[1]), 0.06);
        let mut chart = Chart::wide(&title, [across, up], [&variable(parameter), &variable(name)]);
        let incomplete = reports.iter().filter(|(_, report)| report.status() == Status::Incomplete);
        chart.boxes(
            &incomplete.map(|(value, _)| [[*value; 2], up]).collect::<Vec<_>>(),
            UNRESOLVED,
            "incomplete",
        );
        chart.dots(
            &points,
            Colour::BLUE,
            dot_radius(points.len()),
            if has_real { "real solutions" } else { "real parts" },
        );
        chart.finish()
    };
    let panels = variables.iter().enumerate().take(if is_valid { PANELS } else { 0 }).map(panel);
    panels.reduce(Figure::beside).ok_or_else(|| {
        Error::Unsupported("the reports are not those of a sweep in these variables".into())
    })
}
