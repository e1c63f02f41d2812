//! Picks a method, and another when the first comes up short.

use std::borrow::Cow;
use std::iter::successors;

use cheb_formula::kernel::{check_variables, require_real};
use cheb_poly::{Basis, Random, Region, System};
use cheb_roots::solver::Run;
use cheb_roots::{Method, Note, Options, Report, Status};
use cheb_subdivision::Fallback;

use crate::fallback::AllRoots;
use crate::problem::Form;
use crate::{Error, Problem};

/// A second method is tried only up to this many solutions, where it takes seconds.
const SECOND_TRY: usize = 2500;

/// In a box, text is expanded into series only if that takes fewer operations than this.
pub(crate) const CHEAP_EXPANSION: f64 = 3e7;

/// The most roots that [`Problem::first`] asks for. A limit.
const MAX_FIRST: usize = 100_000;

/// Solves a problem: every isolated complex solution, or every real one in its box.
///
/// Unless the problem names a method, one variable goes to Aberth's iteration and more go to homotopy.
/// If that is incomplete, a second method is tried where it is affordable, and the better report is
/// returned.
///
/// A box is subdivided, at a cost that depends on the coefficients and cannot be foreseen. That of all
/// complex roots can, so they are computed once subdivision has spent as much, or has met a multiple
/// root. If that does not settle the box, subdivision goes on from where it was.
///
/// # Errors
///
/// The equations need a box and have none, the box or the method does not fit them, the job is past
/// a documented limit, or an option is out of range.
pub fn solve(problem: &Problem, options: &Options) -> Result<Report, Error> {
    let Some(count) = problem.first else { return solve_all(problem, options) };
    if problem.region.is_none() || problem.variables().len() > 1 {
        return Err(Error::mismatch(
            "the first roots can be asked for only of one variable in a box, such as 0:inf",
        ));
    }
    if !(1..=MAX_FIRST).contains(&count) {
        return Err(Error::mismatch(format!(
            "the first {count} roots were asked for; the range is 1 to {MAX_FIRST}"
        )));
    }
    let report = solve_all(problem, &options.clone().enough(Some(count)))?;
    Ok(Run::start(options, |run| Ok(report.least(count, run)))?)
}

fn solve_all(problem: &Problem, options: &Options) -> Result<Report, Error> {
    let Some(region) = &problem.region else {
        let (system, is_rounded) = problem.algebraic()?;
        return all_roots(&system, is_rounded, problem.method, options);
    };
    check_variables("interval", region.variables(), problem.variables().len())?;
    if problem.method.is_none_or(|method| method == Method::Subdivision) {
        return in_box(problem, region, options);
    }
    let (system, is_rounded) = problem.algebraic()?;
    by_all_roots(&system, is_rounded, region, problem.method, options)
}

pub(crate) fn by_all_roots(
    system: &System,
    is_rounded: bool,
    region: &Region,
    method: Option<Method>,
    options: &Options,
) -> Result<Report, Error> {
    if !system.has_conjugate_solutions() {
        require_real(system)?;
    }
    let report = all_roots(system, is_rounded, method, options)?;
    Ok(Run::start(options, |run| report.restricted_to(region, run))?)
}

fn all_roots(
    system: &System,
    is_rounded: bool,
    method: Option<Method>,
    options: &Options,
) -> Result<Report, Error> {
    let options = &options.clone().rounded(is_rounded);
    after_rounding(complex(system, method, options)?, system, is_rounded, options)
}

pub(crate) fn after_rounding(
    report: Report,
    system: &System,
    is_rounded: bool,
    options: &Options,
) -> Result<Report, Error> {
    if !is_rounded {
        return Ok(report);
    }
    let hides_curve = hides_curve(system, &report, options);
    Ok(Run::start(options, |run| Ok(report.after_rounding(run, hides_curve)))?)
}

/// Whether rounding has removed a curve or a surface, which random hyperplanes then still nearly meet. A system
/// that reaches its bound has none.
fn hides_curve(system: &System, report: &Report, options: &Options) -> bool {
    let found: usize = report.solutions().iter().map(|one| if one.is_pair() { 2 } else { 1 }).sum();
    let bound = bound(system);
    if report.status() == Status::Incomplete || found > 0 && found == bound || bound > SECOND_TRY {
        return false;
    }
    let mut random = Random::new(report.seed());
    let sections =
        successors(system.sliced(&mut random).ok(), |last| last.sliced(&mut random).ok());
    sections.take(system.variables() - 1).any(|section| {
        cheb_homotopy::solve(&section, options).is_ok_and(|found| !found.solutions().is_empty())
    })
}

/// The system that a box is searched on, unless that is done on the formulas alone.
pub(crate) fn series_of(problem: &Problem) -> Option<Cow<'_, System>> {
    match &problem.form {
        Form::Text(equations) if equations.expansion_cost() > CHEAP_EXPANSION => None,
        _ => problem.system().ok().flatten(),
    }
}

fn in_box(problem: &Problem, region: &Region, options: &Options) -> Result<Report, Error> {
    let equations = if let Form::Text(equations) = &problem.form { Some(equations) } else { None };
    let (system, is_free) = (series_of(problem), problem.method.is_none());
    let fallback = match (&system, equations) {
        (Some(system), _) if is_free => Some(AllRoots::of_system(system, region, options)),
        (None, Some(equations)) if is_free && region.variables() > 1 => {
            Some(AllRoots::of_equations(equations, region, options))
        }
        _ => None,
    };
    let fallback = fallback.as_ref().map(|fallback| fallback as &dyn Fallback);
    Ok(match &system {
        Some(system) => {
            let written = equations.and_then(|equations| equations.formulas().ok());
            cheb_subdivision::solve_with_fallback(system, written, region, options, fallback)?
        }
        None => cheb_subdivision::solve_formulas_with_fallback(
            &*problem.formulas()?,
            region,
            options,
            fallback,
        )?,
    })
}

pub(crate) fn complex(
    system: &System,
    method: Option<Method>,
    options: &Options,
) -> Result<Report, Error> {
    let by = |method| match method {
        Method::Eigen => Ok(cheb_solve::solve(system, options)?),
        Method::Aberth => Ok(cheb_solve::solve_univariate(system, options)?),
        Method::Homotopy => Ok(cheb_homotopy::solve(system, options)?),
        Method::Subdivision => {
            Err(Error::mismatch("subdivision finds real solutions, and needs a box"))
        }
        other => Err(Error::mismatch(format!("`{other}` is not a method of solving"))),
    };
    if let Some(method) = method {
        return by(method);
    }
    let (first, second) = if is_univariate(system) {
        (Method::Aberth, Method::Homotopy)
    } else {
        (Method::Homotopy, Method::Eigen)
    };
    let report = by(first)?;
    if !is_short(&report) || bound(system) > SECOND_TRY {
        return Ok(report);
    }
    let merit = |report: &Report| (report.status(), report.solutions().len());
    Ok(by(second).ok().filter(|other| merit(other) > merit(&report)).unwrap_or(report))
}

pub(crate) fn is_univariate(system: &System) -> bool {
    system.variables() == 1 && system.basis() != Basis::Cosine
}

pub(crate) fn bound(system: &System) -> usize {
    cheb_ideal::root_bound(system).map_or(usize::MAX, |bound| bound.count())
}

/// Whether the report is incomplete in a way that another method might mend.
fn is_short(report: &Report) -> bool {
    report.status() == Status::Incomplete
        && !report.notes().iter().any(|note| matches!(note, Note::NotFinite | Note::Cancelled))
}
