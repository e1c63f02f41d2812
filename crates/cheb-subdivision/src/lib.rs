#![doc = include_str!("../README.md")]

mod bound;
mod cell;
mod cluster;
mod cost;
mod descent;
mod formulas;
mod functions;
mod intervals;
mod long;
mod model;
mod outcome;
mod problem;
mod root;
mod search;
mod series;
mod sieve;
mod work;

use std::sync::OnceLock;

use cheb_formula::kernel::{check_variables, require_real};
use cheb_poly::System;
use cheb_roots::solver::Run;

use formulas::FormulaProblem;
use series::SeriesProblem;
use sieve::Sieve;
use work::Work;

pub use cheb_poly as poly;
pub use cheb_poly::Region;
pub use cheb_roots::{Error, Formulas, Method, Note, Options, Report, Solution, Status};

pub use search::MAX_ROOTS;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use work::Fallback;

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
/// A root on the boundary is listed once, inside the box. An end of the box that is not exactly its
/// shortest decimal, such as `0.3` or `π`, is first moved out by one unit in the last place.
///
/// # Errors
///
/// The box has another number of variables, a coefficient is not real, or an option is out of range.
pub fn solve(system: &System, region: &Region, options: &Options) -> Result<Report, Error> {
    solve_with_fallback(system, region, options, None)
}

/// As [`solve`], but gives way to a fallback once that is seen to be the cheaper or the better.
///
/// # Errors
///
/// Those of [`solve`].
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn solve_with_fallback(
    system: &System,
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
        let (work, polynomials) =
            (Work::new(run, fallback)?.sifted(sieve.as_ref()), OnceLock::new());
        Ok(match SeriesProblem::new(&square, &polynomials) {
            Some(series) => cluster::solve(&series, region, &work),
            None => {
                cluster::solve(&FormulaProblem(&Formulas::from_system(&square)?), region, &work)
            }
        })
    })
}

/// Every real zero of formulas in a closed box, with the same guarantees as [`solve`].
///
/// Sub-boxes are bounded by interval arithmetic on the formulas themselves, so nothing between sample
/// points can be missed. Poles are not roots, and neither are points where a formula is undefined.
///
/// # Errors
///
/// The box has another number of variables, or an option is out of range.
pub fn solve_formulas(
    formulas: &Formulas,
    region: &Region,
    options: &Options,
) -> Result<Report, Error> {
    check_variables("interval", region.variables(), formulas.variables())?;
    Run::start(options, |run| {
        let (mut sieve, mut square) = (None, formulas.reduced());
        if square.equations() > square.variables() {
            let (all, combined) = Sieve::of_formulas(square, region, run.seed());
            (sieve, square) = (Some(all), combined);
        }
        let work = Work::new(run, None)?.sifted(sieve.as_ref());
        Ok(cluster::solve(&FormulaProblem(&square), region, &work))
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
/// The box has another number of variables, or an option is out of range.
pub fn solve_functions(
    functions: &[Function<'_>],
    region: &Region,
    options: &Options,
) -> Result<Report, Error> {
    check_variables("function", functions.len(), region.variables())?;
    Run::start(options, |run| Ok(functions::solve(functions, region, &Work::new(run, None)?)))
}
