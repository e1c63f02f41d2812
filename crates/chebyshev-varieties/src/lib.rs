#![doc = include_str!("../README.md")]

mod certification;
mod choice;
mod error;
mod fallback;
mod problem;
mod single;
mod sweep;

pub use cheb_expr::{Equations, Template};
pub use cheb_poly::{Basis, Region, Support, System};
pub use cheb_roots::{Method, Note, Options, PathEnd, Progress, Report, Solution, Status};
pub use cheb_subdivision::{Approximation, Curve, Curves, Extremum, Function, Optimum};
pub use num_complex::Complex64;
pub use {
    cheb_arith as arith, cheb_expr as expr, cheb_formula as formula, cheb_homotopy as homotopy,
    cheb_ideal as ideal, cheb_poly as poly, cheb_polytope as polytope, cheb_roots as roots,
    cheb_solve as eigen, cheb_subdivision as subdivision, cheb_variety as variety, ndarray,
};

pub use certification::{Certification, certify};
pub use choice::solve;
pub use error::Error;
pub use problem::Problem;
pub use single::{curves, maximize, minimize};
pub use sweep::sweep;

/// Every isolated complex solution of polynomial, rational or trigonometric equations, with default options.
/// Coordinates follow the natural order of the variables' names.
///
/// # Errors
///
/// Those of [`Equations::new`] and [`solve`].
pub fn complex_roots(equations: &[&str]) -> Result<Report, Error> {
    solve(&Equations::new(equations)?.into(), &Options::default())
}

/// Every real solution in a closed box, given as one `[lo, hi]` for each variable in the natural order
/// of their names, with default options.
///
/// # Errors
///
/// Those of [`Equations::new`], [`Region::new`] and [`solve`].
pub fn real_roots(equations: &[&str], bounds: &[[f64; 2]]) -> Result<Report, Error> {
    let problem =
        Problem::from(Equations::new(equations)?).in_box(Region::new(bounds.iter().copied())?);
    solve(&problem, &Options::default())
}

/// The real zeros of smooth closures in a closed box, with default options. Closures are known only
/// by samples, so the status is at best numerical.
///
/// # Errors
///
/// Those of [`Region::new`] and [`subdivision::solve_functions`].
pub fn real_roots_of(functions: &[Function<'_>], bounds: &[[f64; 2]]) -> Result<Report, Error> {
    let region = Region::new(bounds.iter().copied())?;
    Ok(cheb_subdivision::solve_functions(functions, &region, &Options::default())?)
}
