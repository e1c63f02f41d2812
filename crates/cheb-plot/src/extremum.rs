//! Pictures of a global minimum or maximum.

use chebyshev_varieties::{Extremum, Problem};

use crate::Error;
use crate::chart::Chart;
use crate::contour::{Grid, graph_of};
use crate::figure::{Colour, Figure};
use crate::furniture::{bulk_of, range_of};
use crate::lettering::variable;
use crate::solutions::{UNRESOLVED, dot_radius};

/// The shares of the box that lie beyond each level curve, from the extremum on, and the samples along each axis.
const LEVELS: [f64; 9] = [0.003, 0.015, 0.05, 0.12, 0.25, 0.42, 0.6, 0.78, 0.92];
const SAMPLES: usize = 400;

/// A function with the points of its extremum: its graph in one variable, and its level curves in two. In more,
/// they are those in the plane of the first two variables through the first point.
///
/// # Errors
///
/// The problem has no bounded box, or the extremum is of another problem.
pub fn extremum(problem: &Problem, found: &Extremum) -> Result<Figure, Error> {
    let m = problem.variables().len();
    let fits = found.points().iter().all(|point| point.len() == m)
        && found.unresolved().iter().all(|cell| cell.len() == m);
    let Some(region) =
        problem.region().filter(|region| fits && region.is_bounded() && region.variables() == m)
    else {
        return Err(Error::Unsupported("the extremum is of another problem".into()));
    };
    let (ranges, value) = (region.intervals(), found.value());
    let names: Vec<_> = problem.variables().iter().map(|name| variable(name)).collect();
    let (word, attained) =
        if found.is_maximum() { ("maximum", value.lo()) } else { ("minimum", value.hi()) };
    let rounded: f64 = format!("{attained:.5e}").parse().unwrap_or(attained);
    let title = match value.is_bounded() {
        true => format!("{word} {rounded:?} ({})", found.status()),
        false => format!("{word} not bounded ({})", found.status()),
    };
    let (mut chart, points): (_, Vec<_>) = if m == 1 {
        let (line, heights) = graph_of(problem, ranges[0], found.points().len(), |values| {
            let [lo, hi] = bulk_of(values, 0.0);
            range_of([lo, hi, if value.is_bounded() { attained } else { lo }], 0.06)
        })?;
        let mut chart =
            Chart::wide(&title, [ranges[0], heights], [&names[0], &format!("$f$({})", names[0])]);
        let boxes: Vec<_> = found.unresolved().iter().map(|cell| [cell[0], heights]).collect();
        chart.boxes(&boxes, UNRESOLVED, "unresolved");
        chart.lines(&[line], Colour::BLUE, 1.3, "$f$");
        (chart, found.points().iter().map(|point| [point[0], attained]).collect())
    } else {
        let mut chart = Chart::new(&title, [ranges[0], ranges[1]], [&names[0], &names[1]]);
        let middle = ranges.iter().map(|[lo, hi]| 0.5 * (lo + hi)).collect();
        let through = found.points().first().unwrap_or(&middle);
        let grid = Grid::new(problem, 0, [ranges[0], ranges[1]], SAMPLES, &through[2..])?;
        let shares = LEVELS.map(|share| if found.is_maximum() { 1.0 - share } else { share });
        for (place, level) in grid.quantiles(&shares).into_iter().enumerate().rev() {
            let label = if m > 2 { "levels of $f$, in a section" } else { "levels of $f$" };
            let colour = Colour::BLUE.faded(255 - 26 * place as u8);
            chart.lines(&grid.level_lines(level), colour, 0.9, if place == 0 { label } else { "" });
        }
        let boxes: Vec<_> = found.unresolved().iter().map(|cell| [cell[0], cell[1]]).collect();
        chart.boxes(&boxes, UNRESOLVED, "unresolved");
        (chart, found.points().iter().map(|point| [point[0], point[1]]).collect())
    };
    let label = format!(
        "{} ({})",
        if found.is_maximum() { "maximisers" } else { "minimisers" },
        points.len()
    );
    chart.dots(&points, Colour::RED, dot_radius(points.len()), &label);
    Ok(chart.finish())
}
