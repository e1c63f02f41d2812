#![doc = include_str!("../README.md")]

mod cell;
mod descent;
mod formulas;
mod functions;
mod intervals;
mod model;
mod problem;
mod root;
mod search;
mod series;
mod singular;

pub use cheb_poly as poly;
pub use cheb_poly::Region;
use cheb_poly::System;
use cheb_roots::internal::{Polynomials, Run, check_variables, require_real};
pub use cheb_roots::{Error, Formulas, Method, Note, Options, Report, Solution, Status};

use formulas::FormulaProblem;
pub use search::MAX_ROOTS;
use series::SeriesProblem;

/// A real function of a point, for [`solve_functions`]. It returns NaN outside its domain.
pub type Function<'a> = &'a (dyn Fn(&[f64]) -> f64 + Sync);

/// Every real solution of a system in a closed box.
///
/// Polynomials are re-expanded in the Chebyshev basis on each sub-box, where their coefficients bound
/// them. A sub-box is discarded only on a rigorous bound, and is contracted quadratically around a
/// simple root, which is then refined and proved on the exact coefficients. Cosine systems, and sparse
/// ones in many variables, are solved as by [`solve_formulas`].
///
/// A root on the boundary is listed once, inside the box. An end of the box that is not exactly its
/// shortest decimal, such as `0.3` or `π`, is first moved out by one unit in the last place.
///
/// # Errors
///
/// The box has another number of variables, a coefficient is not real, or an option is out of range.
pub fn solve(system: &System, region: &Region, options: &Options) -> Result<Report, Error> {
    check_variables("interval", region.variables(), system.variables())?;
    require_real(system)?;
    let system = system.without_root_system()?;
    let (polynomials, whole) = (Polynomials::of(&system)?, cell::searched(region));
    match SeriesProblem::new(&system, &polynomials, &whole) {
        Some(series) => Run::start(options, |run| Ok(problem::solve(&series, region, &whole, run))),
        None => solve_formulas(&Formulas::from_system(&system)?, region, options),
    }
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
    let whole = cell::searched(region);
    Run::start(options, |run| {
        Ok(problem::solve(&FormulaProblem { formulas, whole: &whole }, region, &whole, run))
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
    Run::start(options, |run| Ok(functions::solve(functions, region, run)))
}
