//! Pictures of a solved problem.

use std::f64::consts::{PI, TAU};

use chebyshev_varieties::{Problem, Region, Report, Solution};

use crate::Error;
use crate::chart::Chart;
use crate::contour::graph_of;
use crate::curves::draw_zero_set;
use crate::figure::{Colour, Figure};
use crate::furniture::{bulk_of, range_of};
use crate::lettering::variable;
use crate::scene::{Scene, View};

pub(crate) const UNRESOLVED: Colour = Colour::PURPLE.faded(150);
const UNDEFINED: Colour = Colour::GREEN.faded(150);

/// The picture that suits a problem and its report.
///
/// | problem | picture |
/// | --- | --- |
/// | one variable, in a box | the graph with its roots |
/// | two variables, with a box or a real solution | the zero curves with their intersections |
/// | more variables, in a box | the first three coordinates of the roots, in space |
/// | any other | the coordinates of the roots in the complex plane |
///
/// # Errors
///
/// The report is not of this problem.
pub fn solutions(problem: &Problem, report: &Report) -> Result<Figure, Error> {
    let m = problem.variables().len();
    let fits = report.solutions().iter().all(|solution| solution.point().len() == m)
        && report.unresolved().iter().chain(report.undefined()).all(|cell| cell.len() == m);
    if !fits || problem.region().is_some_and(|region| region.variables() != m) {
        return Err(Error::Unsupported("the report is of another problem".into()));
    }
    let names: Vec<_> = problem.variables().iter().map(|name| variable(name)).collect();
    let real: Vec<_> = report.solutions().iter().filter_map(Solution::real_point).collect();
    match problem.region().map(|region| window(region, &real)).as_deref() {
        Some(&[range]) => graph(problem, report, &names[0], range, &real),
        Some(&[across, up]) => curves(problem, report, &names, [across, up], &real),
        Some(&[a, b, c, ..]) => {
            let mut scene = Scene::new(
                &title(report),
                [a, b, c],
                [&names[0], &names[1], &names[2]],
                View::USUAL,
            );
            let points: Vec<_> = real.iter().map(|x| [x[0], x[1], x[2]]).collect();
            scene.balls(
                &points,
                Colour::RED,
                1.4 * dot_radius(points.len()),
                if m > 3 { "solutions, projected" } else { "solutions" },
            );
            Ok(scene.finish())
        }
        _ if m == 2 && !real.is_empty() && problem.formulas().is_ok() => {
            if report.solutions()[0].torus_point().is_some() {
                return curves(
                    problem,
                    report,
                    &names,
                    [[-PI, PI]; 2],
                    &if report.solutions()[0].is_pair() { with_partners(&real) } else { real },
                );
            }
            let window = |axis: usize| {
                bulk_of(
                    real.iter().map(|x| x[axis]).collect(),
                    if real.len() > 40 { 0.0 } else { 0.25 },
                )
            };
            let is_crowded = real.len() > 40
                && 4 * real.iter().filter(|x| x[0].abs().max(x[1].abs()) <= 1.0).count()
                    > 3 * real.len();
            curves(
                problem,
                report,
                &names,
                if is_crowded { [[-1.0, 1.0]; 2] } else { squared([window(0), window(1)]) },
                &real,
            )
        }
        _ => Ok(complex_plane(report, &names)),
    }
}

/// The box, with each infinite end brought in to a little past the solutions.
fn window(region: &Region, points: &[Vec<f64>]) -> Vec<[f64; 2]> {
    let side = |(axis, ends): (usize, &[f64; 2])| {
        let shown = points
            .iter()
            .map(|x| x[axis])
            .chain(ends.iter().copied().filter(|end| end.is_finite()));
        let [lo, hi] = range_of(shown, 0.25);
        [
            if ends[0].is_finite() { ends[0] } else { lo },
            if ends[1].is_finite() { ends[1] } else { hi },
        ]
    };
    region.intervals().iter().enumerate().map(side).collect()
}

fn title(report: &Report) -> String {
    let count = report.solutions().len();
    let noun = if report.solutions().iter().any(Solution::is_pair) { "pair" } else { "solution" };
    format!("{count} {noun}{} ({})", if count == 1 { "" } else { "s" }, report.status())
}

pub(crate) fn dot_radius(count: usize) -> f32 {
    (7.5 / (count as f32 + 10.0).powf(0.23)).max(0.7)
}

fn label(what: &str, shown: usize, all: usize) -> String {
    if shown == all {
        format!("{what} ({all})")
    } else {
        format!("{what} ({shown} of {all} in view)")
    }
}

/// Widens the shorter range, unless the two are on quite different scales.
fn squared(ranges: [[f64; 2]; 2]) -> [[f64; 2]; 2] {
    let longest = ranges.iter().map(|[lo, hi]| hi - lo).fold(0.0, f64::max);
    ranges.map(|[lo, hi]| {
        if 30.0 * (hi - lo) < longest {
            [lo, hi]
        } else {
            [0.5 * (lo + hi - longest), 0.5 * (lo + hi + longest)]
        }
    })
}

fn with_partners(angles: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let is_own_partner = |u: &&Vec<f64>| {
        u.iter().all(|u| (2.0 * u).rem_euclid(TAU).min((-2.0 * u).rem_euclid(TAU)) < 1e-9)
    };
    let partners =
        angles.iter().filter(|u| !is_own_partner(u)).map(|u| u.iter().map(|u| -u).collect());
    angles.iter().cloned().chain(partners).collect()
}

fn mark_boxes(chart: &mut Chart, report: &Report, shown: impl Fn(&[[f64; 2]]) -> [[f64; 2]; 2]) {
    for (cells, colour, label) in [
        (report.unresolved(), UNRESOLVED, "unresolved"),
        (report.undefined(), UNDEFINED, "undefined"),
    ] {
        chart.boxes(&cells.iter().map(|cell| shown(cell)).collect::<Vec<_>>(), colour, label);
    }
}

fn graph(
    problem: &Problem,
    report: &Report,
    name: &str,
    range: [f64; 2],
    roots: &[Vec<f64>],
) -> Result<Figure, Error> {
    let (points, heights) = graph_of(problem, range, roots.len(), |values| {
        let [lo, hi] = bulk_of(values, 0.0);
        range_of([lo, hi, 0.0], 0.06)
    })?;
    let mut chart = Chart::wide(&title(report), [range, heights], [name, &format!("$f$({name})")]);
    mark_boxes(&mut chart, report, |cell| [cell[0], heights]);
    chart.lines(&[range.map(|x| [x, 0.0]).to_vec()], Colour::GREY, 0.6, "");
    chart.lines(&[points], Colour::BLUE, 0.42 * dot_radius(roots.len()), "$f$");
    chart.dots(
        &roots.iter().map(|x| [x[0], 0.0]).collect::<Vec<_>>(),
        Colour::INK,
        dot_radius(4 * roots.len()),
        "roots",
    );
    Ok(chart.finish())
}

fn curves(
    problem: &Problem,
    report: &Report,
    names: &[String],
    ranges: [[f64; 2]; 2],
    real: &[Vec<f64>],
) -> Result<Figure, Error> {
    let mut chart = Chart::new(&title(report), ranges, [&names[0], &names[1]]);
    mark_boxes(&mut chart, report, |cell| [cell[0], cell[1]]);
    let radius = dot_radius(real.len());
    for (equation, colour) in [Colour::BLUE, Colour::ORANGE].into_iter().enumerate() {
        draw_zero_set(&mut chart, (problem, equation), ranges, (colour, 0.5 * radius))?;
    }
    let points: Vec<_> = real.iter().map(|x| [x[0], x[1]]).collect();
    let shown = points.iter().filter(|point| chart.shows(**point)).count();
    chart.dots(&points, Colour::INK, radius, &label("real solutions", shown, points.len()));
    Ok(chart.finish())
}

fn complex_plane(report: &Report, names: &[String]) -> Figure {
    const COLOURS: [Colour; 6] =
        [Colour::BLUE, Colour::ORANGE, Colour::GREEN, Colour::RED, Colour::PURPLE, Colour::SKY];
    let coordinate = |j: usize| {
        report
            .solutions()
            .iter()
            .map(|solution| solution.point()[j])
            .map(|z| [z.re, z.im])
            .collect::<Vec<_>>()
    };
    let sets: Vec<_> = (0..names.len().min(COLOURS.len())).map(coordinate).collect();
    let across = bulk_of(sets.iter().flatten().map(|z| z[0]).collect(), 0.08);
    let up = bulk_of(
        sets.iter().flatten().map(|z| z[1]).filter(|im| *im != 0.0).chain([0.0]).collect(),
        0.08,
    );
    // Roots that hug the real axis are shown with that direction stretched.
    let frame =
        if up[1] - up[0] < 0.4 * (across[1] - across[0]) { Chart::wide } else { Chart::new };
    let mut chart = frame(&title(report), [across, up], ["real part", "imaginary part"]);
    chart.cross();
    for ((points, name), colour) in sets.iter().zip(names).zip(COLOURS) {
        let shown = points.iter().filter(|point| chart.shows(**point)).count();
        chart.dots(
            points,
            colour,
            dot_radius(points.len() * sets.len()),
            &label(name, shown, points.len()),
        );
    }
    chart.finish()
}

#[test]
fn undefined_boxes_are_drawn_and_named() {
    use chebyshev_varieties::{Equations, Region, solve};
    let is_named = |text| {
        let region = Region::cube(1, -1.0, 1.0).unwrap();
        let problem = Problem::from(Equations::parse(text).unwrap()).in_box(region);
        let report = solve(&problem, &Default::default()).unwrap();
        solutions(&problem, &report).unwrap().to_svg().unwrap().contains("undefined")
    };
    assert!(!is_named("x") && is_named("log(x) = -800"));
}
