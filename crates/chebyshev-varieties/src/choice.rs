//! Picks a method, and another when the first comes up short.

use std::iter::successors;
use std::sync::OnceLock;

use cheb_formula::kernel::{check_variables, require_real};
use cheb_poly::{Basis, Random, Region, System};
use cheb_roots::solver::Run;
use cheb_roots::{Method, Note, Options, Report, Status};
use cheb_subdivision::Fallback;

use crate::problem::Form;
use crate::{Error, Problem};

/// A second method is tried only up to this many solutions, where it takes seconds.
const SECOND_TRY: usize = 2500;

/// The model of what all complex roots cost, in nanoseconds of one core, fitted to dense systems: to
/// set out, for each pair of roots in Aberth's iteration, and for each path. A path takes so many
/// evaluations, each of which costs a fixed part and one for each term, times the squared variables.
const SETTING_OUT: f64 = 2e6;
const PER_PAIR: f64 = 15.0;
const EVALUATIONS: f64 = 300.0;
const PER_EVALUATION: f64 = 30.0;
const PER_TERM: f64 = 0.07;

/// Bernstein's bound is computed only once this much work has gone into subdivision, for each term and
/// for each subset of the variables. Until then Bézout's stands in for it. Tuned.
const BOUND_WORK: f64 = 2e4;

/// In a box, text is expanded into series only if that takes fewer operations than this.
const CHEAP_EXPANSION: f64 = 3e7;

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

fn by_all_roots(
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
    let report = complex(system, method, options)?;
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

fn in_box(problem: &Problem, region: &Region, options: &Options) -> Result<Report, Error> {
    let system = match &problem.form {
        Form::Text(equations) if equations.expansion_cost() > CHEAP_EXPANSION => None,
        _ => problem.system().ok().flatten(),
    };
    let Some(system) = system else {
        return Ok(cheb_subdivision::solve_formulas(&*problem.formulas()?, region, options)?);
    };
    let fallback = AllRoots { system: &system, region, options, bound: OnceLock::new() };
    let fallback = problem.method.is_none().then_some(&fallback as &dyn Fallback);
    Ok(cheb_subdivision::solve_with_fallback(&system, region, options, fallback)?)
}

/// The real solutions in a box, from all the complex ones.
struct AllRoots<'a> {
    system: &'a System,
    region: &'a Region,
    options: &'a Options,
    bound: OnceLock<usize>,
}

impl Fallback for AllRoots<'_> {
    fn costs_less_than(&self, work: u64) -> bool {
        let (equations, work) = (self.system.equations(), work as f64);
        let (m, terms) = (
            self.system.variables() as f64,
            equations.iter().map(|f| f.terms().len() as f64).sum::<f64>(),
        );
        let cost = |roots: f64| match is_univariate(self.system) {
            true => SETTING_OUT + PER_PAIR * roots * roots,
            false => {
                SETTING_OUT + roots * EVALUATIONS * m * m * (PER_EVALUATION + PER_TERM * terms)
            }
        };
        // A system has about as many roots as an equation has terms, at least.
        if cost(terms / (m * m)) >= work {
            return false;
        }
        let sides = if self.system.basis() == Basis::Cosine { 2.0 } else { 1.0 };
        let highest = self.system.highest_and_others().0.into_iter();
        let bezout: f64 = highest.map(|f| sides * f.total_degree() as f64).product();
        cost(bezout) < work
            || BOUND_WORK * (terms + m.exp2()) < work
                && cost(*self.bound.get_or_init(|| bound(self.system)) as f64) < work
    }

    fn solve(&self) -> Option<Report> {
        // In one variable, subdivision resolves clusters at less cost than a second method would.
        let method = is_univariate(self.system).then_some(Method::Aberth);
        by_all_roots(self.system, false, self.region, method, &self.options.clone().frugal()).ok()
    }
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
    cheb_ideal::root_bound(system).map_or(usize::MAX, |bound| bound.count())
}

/// Whether the report is incomplete in a way that another method might mend.
fn is_short(report: &Report) -> bool {
    report.status() == Status::Incomplete
        && !report.notes().iter().any(|note| matches!(note, Note::NotFinite | Note::Cancelled))
}
