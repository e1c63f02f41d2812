//! Picks a method, and another when the first comes up short.

use cheb_poly::{Basis, Region, System};
use cheb_roots::internal::{Run, check_variables, require_real};
use cheb_roots::{Method, Note, Options, Report, Status};

use crate::problem::Form;
use crate::{Error, Problem};

/// A second method is tried only up to this many solutions, where it takes seconds.
const SECOND_TRY: usize = 2500;

/// From this degree on, finding all roots of a dense Chebyshev series is clearly faster than
/// subdividing a box. In other bases it is so only where subdivision has no model.
const ABERTH_IS_FASTER: usize = 256;
const PAST_MODELS: usize = 2049;

/// In a box, text is expanded into series only if that takes fewer operations than this.
const CHEAP_EXPANSION: f64 = 3e7;

/// Solves a problem: every isolated complex solution, or every real one in its box.
///
/// Unless the problem names a method, a box is subdivided, one variable goes to Aberth's iteration,
/// and more go to homotopy, which is never slower than the eigenvalue method. If the result is
/// incomplete, a second method is tried where that is affordable, and the better report is returned.
///
/// # Errors
///
/// The equations need a box and have none, the box or the method does not fit them, the job is past
/// a documented limit, or an option is out of range.
pub fn solve(problem: &Problem, options: &Options) -> Result<Report, Error> {
    let Some(region) = &problem.region else {
        let (system, is_rounded) = problem.algebraic()?;
        let report = complex(&system, problem.method, options)?;
        return if is_rounded {
            Ok(Run::start(options, |run| Ok(report.of_rounded_system(run)))?)
        } else {
            Ok(report)
        };
    };
    check_variables("interval", region.variables(), problem.variables().len())?;
    if problem.method.is_none_or(|method| method == Method::Subdivision) {
        return in_box(problem, region, options);
    }
    let (system, is_rounded) = problem.algebraic()?;
    by_all_roots(&system, is_rounded, region, problem.method, options)
}

fn by_all_roots(
    system: &System,
    is_rounded: bool,
    region: &Region,
    method: Option<Method>,
    options: &Options,
) -> Result<Report, Error> {
    require_real(system)?;
    let report = complex(system, method, options)?;
    let restrict = |run: &Run| {
        if is_rounded { report.of_rounded_system(run) } else { report }.restricted_to(region, run)
    };
    Ok(Run::start(options, restrict)?)
}

fn in_box(problem: &Problem, region: &Region, options: &Options) -> Result<Report, Error> {
    let system = match &problem.form {
        Form::Text(equations) if equations.expansion_cost() > CHEAP_EXPANSION => None,
        _ => problem.system().ok().flatten(),
    };
    let Some(system) = system else {
        return Ok(cheb_subdivision::solve_formulas(&*problem.formulas()?, region, options)?);
    };
    let (f, is_free) = (&system.equations()[0], problem.method.is_none());
    let crossover = if system.basis() == Basis::Tensor { ABERTH_IS_FASTER } else { PAST_MODELS };
    if is_free && is_univariate(&system) && f.degrees()[0] >= crossover && f.terms().len() > 50 {
        let report = by_all_roots(&system, false, region, None, options)?;
        if f.degrees()[0] >= PAST_MODELS || !is_short(&report) {
            return Ok(report);
        }
    }
    let report = cheb_subdivision::solve(&system, region, options)?;
    if is_free && is_short(&report) && bound(&system) <= SECOND_TRY {
        let second = by_all_roots(&system, false, region, None, options).ok();
        return Ok(second.filter(|second| second.status() > Status::Incomplete).unwrap_or(report));
    }
    Ok(report)
}

fn complex(system: &System, method: Option<Method>, options: &Options) -> Result<Report, Error> {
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

fn is_univariate(system: &System) -> bool {
    system.variables() == 1 && system.basis() != Basis::Cosine
}

fn bound(system: &System) -> usize {
    cheb_variety::root_bound(system).map_or(usize::MAX, |bound| bound.count())
}

/// Whether the report is incomplete in a way that another method might mend.
fn is_short(report: &Report) -> bool {
    report.status() == Status::Incomplete
        && !report.notes().iter().any(|note| matches!(note, Note::NotFinite | Note::Cancelled))
}
