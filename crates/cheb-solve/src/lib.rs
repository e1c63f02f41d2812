#![doc = include_str!("../README.md")]

mod aberth;
mod backend;
mod colleague;
mod layout;
mod macaulay;
mod nullspace;

pub use cheb_poly as poly;
use cheb_poly::{Basis, Random, System};
use cheb_roots::internal::{Count, Goal, Kind, Ledger, Point, Polynomials, Run, Start, complete};
pub use cheb_roots::{Error, Method, Note, Options, Report, Solution, Status};
use cheb_variety::{RootBound, count_solutions, root_bound};
use num_complex::Complex64;

pub use layout::MAX_BYTES;
use layout::{Layout, lattice_points, refuse, too_large};
pub use macaulay::MacaulayMatrix;

/// Every isolated complex solution, from the nullspace of the [`MacaulayMatrix`] and one eigenvalue
/// problem. In one variable that is the colleague matrix.
///
/// Supports are completed to the dense ones of their polytopes. Newton's method refines the points.
/// If they fall short of the count, as they do for multiple roots, roots at infinity or decaying
/// coefficients, a random system on the same polytopes is solved in this way instead, and its
/// solutions are followed to the given system. The cost grows as the cube of the number of solutions.
///
/// # Errors
///
/// The job is past [`MAX_BYTES`], or an option is out of range.
pub fn solve(system: &System, options: &Options) -> Result<Report, Error> {
    Run::start(options, |run| {
        let (target, bound) = (Polynomials::of(system)?, root_bound(system).map_err(too_large)?);
        let roots = bound.count();
        let layout = if target.variables() == 1 && target.kind == Kind::Chebyshev {
            refuse(&format!("a colleague matrix of order {roots}"), 40.0 * (roots as f64).powi(2))?;
            None
        } else {
            (roots > 0).then(|| Layout::new(target.kind, &bound)).transpose()?
        };
        let approximate = |system: &Polynomials, random: &mut Random| match &layout {
            _ if !system.is_real() || roots == 0 => None,
            Some(layout) => nullspace::approximate(layout, system, random, run),
            None => colleague::approximate(&system.equations[0], roots),
        };
        solve_by(system, &target, &bound, Method::Eigen, run, approximate)
    })
}

/// Every complex root of one polynomial in one variable, by Aberth's iteration, in `O(n²)` time and
/// `O(n)` memory. It reaches multiple roots as [`solve`] does.
///
/// # Errors
///
/// The system has several variables or is a cosine system, or an option is out of range.
pub fn solve_univariate(system: &System, options: &Options) -> Result<Report, Error> {
    if system.variables() != 1 || system.basis() == Basis::Cosine {
        return Err(Error::Mismatch(
            "Aberth's iteration is for one polynomial in one variable".into(),
        ));
    }
    Run::start(options, |run| {
        let (target, bound) = (Polynomials::of(system)?, root_bound(system).map_err(too_large)?);
        solve_by(system, &target, &bound, Method::Aberth, run, |system, _| {
            Some(aberth::approximate(system, run))
        })
    })
}

fn solve_by(
    system: &System,
    target: &Polynomials,
    bound: &RootBound,
    method: Method,
    run: &Run,
    approximate: impl Fn(&Polynomials, &mut Random) -> Option<Vec<Vec<Complex64>>>,
) -> Result<Report, Error> {
    const TRIES: usize = 3;
    let mut random = Random::new(run.seed());
    let fill = |ledger: &mut Ledger<'_>, random: &mut Random| {
        let points = approximate(ledger.system(), random).unwrap_or_default();
        ledger.add(&points.into_iter().map(Point::from).collect::<Vec<_>>());
        ledger.proved() == bound.count()
    };
    let counter = || {
        count_solutions(system, run.seed())
            .map_or(Count::Unknown, |count| Count::of(count.profile()))
    };
    let goal = Goal::new(bound.count(), &counter);
    let mut ledger = Ledger::new(target);
    if fill(&mut ledger, &mut random) || run.is_cancelled() || goal.is_met(&ledger) {
        return Ok(goal.report(&ledger, method, run));
    }

    let generic = generic_system(system.basis(), bound, &mut random)?;
    let mut solved = Ledger::new(&generic);
    let is_whole = (0..TRIES).any(|_| fill(&mut solved, &mut random));
    let solutions: Vec<_> =
        solved.enclosures().iter().map(|found| found.centre.rounded.clone()).collect();
    Ok(complete(
        ledger,
        &Start { ends: Vec::new(), system: &generic, solutions: &solutions, is_whole },
        &goal,
        method,
        run,
    ))
}

/// Real normal coefficients on all lattice points of each polytope.
fn generic_system(
    basis: Basis,
    bound: &RootBound,
    random: &mut Random,
) -> Result<Polynomials, Error> {
    let mut equations = Vec::new();
    for polytope in bound.polytopes() {
        let points = lattice_points(polytope)?.into_iter();
        equations.push(
            points
                .map(|a| (a.into_iter().map(i64::from).collect(), random.normal()))
                .collect::<Vec<_>>(),
        );
    }
    let basis = if matches!(basis, Basis::RootSystem(_)) { Basis::Monomial } else { basis };
    Polynomials::of(&System::from_terms(basis, equations)?)
}
