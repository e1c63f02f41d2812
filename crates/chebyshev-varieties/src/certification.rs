//! Checks a list of points against a problem.

use cheb_formula::kernel::check_variables;
use cheb_poly::Region;
use cheb_roots::solver::{Run, certify_all};
use cheb_roots::{Options, Report, Solution};
use num_complex::Complex64;

use crate::{Error, Problem, solve};

/// How far, relative to the larger of 1 and each coordinate, a point may be from its solution.
const REACH: f64 = 1e-3;

/// What [`certify`] found out about some points.
#[derive(Clone, Debug, PartialEq)]
pub struct Certification {
    points: Vec<Option<Solution>>,
    report: Report,
}

impl Certification {
    /// For each point in the order given, the simple solution that it was proved to approximate, or
    /// `None` if that is undecided.
    pub fn points(&self) -> &[Option<Solution>] {
        &self.points
    }

    /// The distinct solutions among the points, and whether they are all that the problem has.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

/// Proves which of these points, from any source, approximate simple solutions, and whether any
/// solution is missing from them. Each must be right to about three digits.
///
/// Without a box, the points are refined and counted against Bernstein's bound, as by
/// [`cheb_roots::certify`]. With one, the box is solved and the points are matched with its solutions.
///
/// # Errors
///
/// Those of [`solve`], a point with another number of coordinates, and irrational constants in a
/// problem without a box.
pub fn certify(
    problem: &Problem,
    points: &[Vec<Complex64>],
    options: &Options,
) -> Result<Certification, Error> {
    points.iter().try_for_each(|point| {
        check_variables("coordinate", point.len(), problem.variables().len())
    })?;
    if let Some(region) = problem.region() {
        return match_in_box(&solve(problem, options)?, region, points, options);
    }
    let (system, false) = problem.algebraic()? else { return Err(Error::NeedsBox) };
    let (points, report) = certify_all(&system, points, options)?;
    Ok(Certification { points, report })
}

fn match_in_box(
    all: &Report,
    region: &Region,
    points: &[Vec<Complex64>],
    options: &Options,
) -> Result<Certification, Error> {
    let (solutions, mut is_given) = (all.solutions(), vec![false; all.solutions().len()]);
    let scale = |x: &Complex64, [lo, hi]: [f64; 2]| x.norm().max((hi - lo).min(1.0));
    let nearest = |point: &Vec<Complex64>| {
        let gap = |index: usize| {
            let pairs = solutions[index].point().iter().zip(point).zip(region.intervals());
            pairs.map(|((x, y), &ends)| (x - y).norm() / scale(y, ends)).sum::<f64>()
        };
        // Solutions are sorted by their first coordinate.
        let reach = REACH * scale(&point[0], region.intervals()[0]);
        let place = |end: f64| solutions.partition_point(|solution| solution.point()[0].re < end);
        let index = (place(point[0].re - reach)..place(point[0].re + reach))
            .min_by(|&a, &b| gap(a).total_cmp(&gap(b)));
        let index = index.filter(|&index| gap(index) <= REACH)?;
        is_given[index] = true;
        solutions[index].is_certified().then(|| solutions[index].clone())
    };
    let points = points.iter().map(nearest).collect();
    Ok(Certification {
        points,
        report: Run::start(options, |run| Ok(all.of_given(run, &is_given)))?,
    })
}
