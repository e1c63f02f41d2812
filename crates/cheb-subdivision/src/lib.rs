#![doc = include_str!("../README.md")]

mod bound;
mod cell;
mod cluster;
mod cost;
mod curves;
mod descent;
mod extrema;
mod faces;
mod formulas;
mod functions;
mod interpolants;
mod intervals;
mod long;
mod model;
mod outcome;
mod problem;
mod root;
mod scalar;
mod search;
mod series;
mod sieve;
mod tails;
mod windows;
mod work;

use std::sync::OnceLock;

use cheb_formula::kernel::{check_variables, require_real};
use cheb_poly::{Basis, System};
use cheb_roots::solver::Run;

use formulas::FormulaProblem;
use problem::Problem;
use series::SeriesProblem;
use sieve::Sieve;
use work::Work;

pub use cheb_arith::Interval;
pub use cheb_poly as poly;
pub use cheb_poly::Region;
pub use cheb_roots::{Error, Formulas, Method, Note, Options, Report, Solution, Status};

pub use curves::{Curve, Curves, curves};
pub use extrema::{Extremum, maximize, minimize};
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use functions::Sampled;
pub use interpolants::{Approximation, Optimum, solve_interpolants};
pub use scalar::ScalarFunction;
pub use search::MAX_ROOTS;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use work::Fallback;

/// Text that is this many times shorter than its expansion, as a product is, is first searched as it is written. Tuned.
const FACTORED: usize = 2;

/// A real function of a point, for [`solve_functions`]. It returns NaN outside its domain.
pub type Function<'a> = &'a (dyn Fn(&[f64]) -> f64 + Sync);

/// Every real solution of a system in a closed box.
///
/// Polynomials are re-expanded in the Chebyshev basis on each sub-box, where their coefficients bound
/// them. A sub-box is discarded only on a rigorous bound, and is contracted quadratically around a
/// simple root, which is then refined and proved. One long Chebyshev series takes `O(n log n)`
/// operations. Cosine systems, and sparse ones in many variables, are solved as by [`solve_formulas`].
///
/// Of more equations than variables, a random square combination is solved, and its roots are tested on all.
///
/// An end may be infinite. Where the equations are not proved to have no root far out, a finite part is solved,
/// and the rest is [unresolved](Report::unresolved).
///
/// A root on the boundary is listed once, inside the box. An end of the box that is not exactly its
/// shortest decimal, such as `0.3` or `π`, is first moved out by one unit in the last place.
///
/// # Errors
///
/// The box has another number of variables, a coefficient is not real, or an option is out of range.
pub fn solve(system: &System, region: &Region, options: &Options) -> Result<Report, Error> {
    solve_with_fallback(system, None, region, options, None)
}

/// As [`solve`], but gives way to a fallback once that is seen to be the cheaper or the better. The system may
/// also be given as it was written, which intervals often bound more tightly.
///
/// # Errors
///
/// Those of [`solve`].
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn solve_with_fallback(
    system: &System,
    written: Option<&Formulas>,
    region: &Region,
    options: &Options,
    fallback: Option<&dyn Fallback>,
) -> Result<Report, Error> {
    check_variables("interval", region.variables(), system.variables())?;
    require_real(system)?;
    let system = system.without_root_system()?;
    Run::start(options, |run| {
        let square = system.squared(run.seed())?;
        let has_more = system.equations().len() > system.variables();
        let sieve = has_more.then(|| Sieve::of_system(&system, &square)).transpose()?;
        let work = Work::new(run, fallback)?.sifted(sieve.as_ref());
        let program = || match written.filter(|_| !has_more) {
            Some(written) => Ok(written.reduced()),
            None => Formulas::from_system(&square),
        };
        let polynomials = OnceLock::new();
        let is_wide = cell::searched(region).iter().any(intervals::is_wide);
        let series = SeriesProblem::new(&square, is_wide, &polynomials);
        if let Some(series) = series.as_ref().filter(|_| region.is_bounded()) {
            let is_factored = |written: &&Formulas| {
                !has_more
                    && written.variables() > 1
                    && FACTORED * written.steps().len() < series.size()
            };
            if let Some(written) = written.filter(is_factored).map(Formulas::reduced)
                && let Some(report) =
                    cluster::solve_if_easy(&FormulaProblem(&written, None), region, &work)
            {
                return Ok(report);
            }
            return Ok(cluster::solve(series, region, &work).report);
        }
        let formulas = program()?;
        let by_intervals = FormulaProblem(&formulas, None);
        let problem = series.as_ref().map_or(&by_intervals as &dyn Problem, |series| series);
        Ok(solve_anywhere(problem, &formulas, region, system.basis() != Basis::Cosine, &work))
    })
}

fn solve_anywhere(
    problem: &dyn Problem,
    formulas: &Formulas,
    region: &Region,
    is_finite: bool,
    work: &Work<'_>,
) -> Report {
    let bounded = |region: &Region, work: &Work<'_>| cluster::solve(problem, region, work);
    match region.is_bounded() && work.run.enough().is_none() {
        true => bounded(tails::trimmed(formulas, region).as_ref().unwrap_or(region), work).report,
        false => windows::solve(formulas, region, is_finite, work, &bounded),
    }
}

/// Every real zero of formulas in a closed box, with the same guarantees as [`solve`].
///
/// Sub-boxes are bounded by interval arithmetic on the formulas themselves, so nothing between sample
/// points can be missed. Poles and jumps are not roots, and neither are points where a formula is undefined.
///
/// # Errors
///
/// The box has another number of variables, or an option is out of range.
pub fn solve_formulas(
    formulas: &Formulas,
    region: &Region,
    options: &Options,
) -> Result<Report, Error> {
    solve_formulas_with_fallback(formulas, region, options, None)
}

/// As [`solve_formulas`], but gives way to a fallback once that is seen to be the cheaper or the better.
///
/// # Errors
///
/// Those of [`solve_formulas`].
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn solve_formulas_with_fallback(
    formulas: &Formulas,
    region: &Region,
    options: &Options,
    fallback: Option<&dyn Fallback>,
) -> Result<Report, Error> {
    check_variables("interval", region.variables(), formulas.variables())?;
    Run::start(options, |run| {
        let all = formulas.reduced_on(&vec![
            Interval::between(f64::NEG_INFINITY, f64::INFINITY);
            formulas.variables()
        ]);
        let (mut sieve, mut square) = (None, all.clone());
        if square.equations() > square.variables() {
            let (all, combined) = Sieve::of_formulas(square, region, run.seed());
            (sieve, square) = (Some(all), combined);
        }
        let work = Work::new(run, fallback)?.sifted(sieve.as_ref());
        Ok(solve_anywhere(&FormulaProblem(&square, None), &all, region, false, &work))
    })
}

/// As [`solve_formulas`] for each of several square systems, in one bounded box. If they differ only in their
/// constants, the box is first searched for all at once, with those constants as intervals.
///
/// # Errors
///
/// Those of [`solve_formulas`], and more equations than variables or an unbounded box.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn solve_family(
    family: &[&Formulas],
    region: &Region,
    options: &Options,
) -> Result<Vec<Report>, Error> {
    /// The search for all may take this share of what the others would by themselves. Tuned.
    const SHARE: u64 = 4;
    region.require_bounded("a family of systems")?;
    for formulas in family {
        check_variables("interval", region.variables(), formulas.variables())?;
        check_variables("equation", formulas.equations(), formulas.variables())?;
    }
    Run::start(options, |run| {
        let (work, whole) = (Work::new(run, None)?, cell::searched(region));
        let family: Vec<_> = family.iter().map(|formulas| formulas.reduced()).collect();
        let Some((first, others)) = family.split_first() else { return Ok(Vec::new()) };
        let first = cluster::solve(&FormulaProblem(first, None), region, &work);
        let allowed = first.spent * others.len() as u64 / SHARE;
        let cells = (others.len() > 1)
            .then(|| formulas::shared_cells(others, &whole, allowed, &work))
            .flatten();
        let solve = |formulas| {
            cluster::solve(&FormulaProblem(formulas, cells.as_deref()), region, &work).report
        };
        Ok([first.report].into_iter().chain(others.iter().map(solve)).collect())
    })
}

/// The real zeros of smooth closures in a closed box, through their Chebyshev interpolants, refined
/// on the closures themselves.
///
/// Closures are known only by samples, so a narrow feature can be missed and the status is at best
/// numerical. They are called only inside the box. A solution's residual is its first-order distance
/// from each equation's zero set, as a share of the box.
///
/// # Errors
///
/// The box has another number of variables or is unbounded, or an option is out of range.
pub fn solve_functions(
    functions: &[Function<'_>],
    region: &Region,
    options: &Options,
) -> Result<Report, Error> {
    check_variables("function", functions.len(), region.variables())?;
    solve_sampled(&functions, region, options)
}

/// As [`solve_functions`], for functions that take many points at once and may fail.
///
/// # Errors
///
/// The box is unbounded, an option is out of range, or a function has failed.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn solve_sampled(
    functions: &dyn Sampled,
    region: &Region,
    options: &Options,
) -> Result<Report, Error> {
    region.require_bounded("a system of closures")?;
    Run::start(options, |run| functions::solve(functions, region, &Work::new(run, None)?))
}
