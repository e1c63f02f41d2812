//! Pictures of zero curves.

use chebyshev_varieties::{Curves, Options, Problem, Region};

use crate::Error;
use crate::chart::Chart;
use crate::contour::{Grid, Lines};
use crate::figure::{Colour, Figure};
use crate::lettering::variable;
use crate::solutions::UNRESOLVED;

/// A piece or a box below this share of the frame is too small to be seen, and gets a dot.
const SPECK: f64 = 4e-3;

/// The points along each axis at which an equation is sampled where it could not be traced.
const SAMPLES: usize = 900;

fn is_speck(points: &[[f64; 2]], ranges: [[f64; 2]; 2]) -> bool {
    let is_near = |point: &[f64; 2]| {
        (0..2).all(|j| (point[j] - points[0][j]).abs() <= SPECK * (ranges[j][1] - ranges[j][0]))
    };
    points.iter().all(is_near)
}

fn draw(
    chart: &mut Chart,
    lines: &Lines,
    ranges: [[f64; 2]; 2],
    style: (Colour, f32),
    label: &str,
) {
    chart.lines(lines, style.0, style.1, label);
    let specks = lines.iter().filter(|line| is_speck(line, ranges)).filter_map(|line| line.first());
    chart.dots(&specks.copied().collect::<Vec<_>>(), style.0, 1.5 * style.1, "");
}

/// Draws the zero set of one of the equations of a system in two variables.
pub(crate) fn draw_zero_set(
    chart: &mut Chart,
    (problem, equation): (&Problem, usize),
    ranges: [[f64; 2]; 2],
    style: (Colour, f32),
) -> Result<(), Error> {
    let function = problem.function(equation)?;
    let found = Region::new(ranges).ok().and_then(|region| {
        chebyshev_varieties::subdivision::curves(&function, &region, &Options::default().frugal())
            .ok()
    });
    let mut lines: Lines =
        found.iter().flat_map(Curves::curves).map(|curve| curve.points().to_vec()).collect();
    let diagonal = |cell: &Vec<[f64; 2]>| [0, 1].map(|end| [cell[0][end], cell[1][end]]);
    let diagonals = found.iter().flat_map(Curves::unresolved).map(diagonal);
    let (specks, wide): (Vec<_>, Vec<_>) = diagonals.partition(|ends| is_speck(ends, ranges));
    lines.extend(specks.iter().map(|ends| ends.to_vec()));
    if found.is_none() || !wide.is_empty() {
        lines.extend(Grid::new(problem, equation, ranges, SAMPLES, &[])?.level_lines(0.0));
    }
    draw(chart, &lines, ranges, style, &format!("$f$_{{{}}} = 0", equation + 1));
    Ok(())
}

/// The pieces of a zero set, with loops and open curves in two colours, and its unresolved boxes. What is
/// too small to be seen is drawn as a dot.
///
/// # Errors
///
/// The problem has no bounded box in two variables.
pub fn curves(problem: &Problem, found: &Curves) -> Result<Figure, Error> {
    let Some(&[across, up]) =
        problem.region().filter(|region| region.is_bounded()).map(Region::intervals)
    else {
        return Err(Error::Unsupported(
            "curves are drawn in a bounded box in two variables".into(),
        ));
    };
    let names: Vec<_> =
        problem.variables().iter().chain(&[String::new()]).map(|name| variable(name)).collect();
    let count = found.curves().len();
    let title = format!("{count} curve{} ({})", if count == 1 { "" } else { "s" }, found.status());
    let mut chart = Chart::new(&title, [across, up], [&names[0], &names[1]]);
    let boxes: Vec<_> = found.unresolved().iter().map(|cell| [cell[0], cell[1]]).collect();
    let width = (4.0 / (count as f32 + 10.0).powf(0.25)).max(0.4);
    for (is_closed, colour, name) in
        [(true, Colour::BLUE, "closed"), (false, Colour::ORANGE, "open")]
    {
        let pieces = found.curves().iter().filter(|curve| curve.is_closed() == is_closed);
        let lines: Lines = pieces.map(|curve| curve.points().to_vec()).collect();
        let label =
            if lines.is_empty() { String::new() } else { format!("{name} ({})", lines.len()) };
        draw(&mut chart, &lines, [across, up], (colour, width), &label);
    }
    chart.boxes(&boxes, UNRESOLVED, "unresolved");
    let corners = boxes.iter().map(|[xs, ys]| [[xs[0], ys[0]], [xs[1], ys[1]]]);
    let specks = corners.filter(|ends| is_speck(ends, [across, up])).map(|ends| ends[0]);
    chart.dots(&specks.collect::<Vec<_>>(), UNRESOLVED, 2.5 * width, "");
    Ok(chart.finish())
}
