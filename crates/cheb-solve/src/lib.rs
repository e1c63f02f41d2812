#![doc = include_str!("../README.md")]

mod backend;
mod colleague;
mod layout;
mod macaulay;
mod nullspace;

pub use cheb_poly as poly;
use cheb_poly::{Basis, Random, System};
use cheb_roots::internal::{
    Aberth, Count, Goal, Kind, Ledger, Point, Polynomials, Run, Start, check_degree, complete,
};
pub use cheb_roots::{Error, Method, Note, Options, Report, Solution, Status};
use cheb_variety::{Algebra, RootBound, root_bound};
use num_complex::Complex64;

pub use layout::MAX_BYTES;
use layout::{Layout, lattice_points, refuse, too_large};
pub use macaulay::MacaulayMatrix;

/// Every isolated complex solution, from the nullspace of the [`MacaulayMatrix`] and one eigenvalue
/// problem. In one variable that is the colleague matrix.
///
/// Supports are completed to the dense ones of their polytopes. Newton's method refines the points.
/// Multiple solutions are computed by exact algebra. If solutions are still missing, as for roots at
/// infinity or decaying coefficients, a random system on the same polytopes is solved in this way
/// instead, and its solutions are followed to the given system. The cost grows as the cube of the
/// number of solutions.
///
/// # Errors
///
/// The job is past [`MAX_BYTES`] or [`MAX_COMPLEX_DEGREE`](cheb_roots::MAX_COMPLEX_DEGREE), or an option is out of range.
pub fn solve(system: &System, options: &Options) -> Result<Report, Error> {
    check_degree(system)?;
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
        with_goal(system, &bound, run, |goal| {
            solve_by(system, &target, &bound, goal, run, approximate)
        })
    })
}

/// Every complex root of one polynomial in one variable, by Aberth's iteration, in `O(n²)` time and
/// `O(n)` memory. Each root gets as many digits as it needs, and multiple roots come from the exact
/// square-free factors.
///
/// # Errors
///
/// The system has several variables or is a cosine system, its degree is past
/// [`MAX_COMPLEX_DEGREE`](cheb_roots::MAX_COMPLEX_DEGREE), or an option is out of range.
pub fn solve_univariate(system: &System, options: &Options) -> Result<Report, Error> {
    if system.variables() != 1 || system.basis() == Basis::Cosine {
        return Err(Error::Mismatch(
            "Aberth's iteration is for one polynomial in one variable".into(),
        ));
    }
    check_degree(system)?;
    Run::start(options, |run| {
        let (target, bound) = (Polynomials::of(system)?, root_bound(system).map_err(too_large)?);
        with_goal(system, &bound, run, |goal| {
            let mut ledger = Ledger::new(&target, run);
            if bound.count() > 0
                && !Aberth::new(&target, run).isolate(&mut ledger, || !goal.has_multiple())
                && !run.is_cancelled()
                && goal.has_multiple()
            {
                goal.locate(&mut ledger, usize::MAX, run);
            }
            Ok(goal.report(&ledger, Method::Aberth, run))
        })
    })
}

fn with_goal<T>(
    system: &System,
    bound: &RootBound,
    run: &Run,
    work: impl FnOnce(&Goal<'_>) -> T,
) -> T {
    let algebra =
        Algebra { system, seed: run.seed(), watcher: run.watcher("counting solutions exactly") };
    let counter = || algebra.count().map_or(Count::Unknown, |count| Count::of(count.profile()));
    let decomposer = |profile: &[_], with_simple| algebra.components(profile, with_simple);
    work(&Goal::new(bound.count(), &counter).decomposed_by(&decomposer))
}

fn solve_by(
    system: &System,
    target: &Polynomials,
    bound: &RootBound,
    goal: &Goal<'_>,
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
    let (method, mut ledger) = (Method::Eigen, Ledger::new(target, run));
    // In one variable, exact algebra costs less than another eigenvalue problem.
    let simple = if system.variables() == 1 { usize::MAX } else { 0 };
    if fill(&mut ledger, &mut random)
        || run.is_cancelled()
        || goal.is_met(&ledger)
        || goal.locate(&mut ledger, simple, run)
    {
        return Ok(goal.report(&ledger, method, run));
    }

    let generic = generic_system(system.basis(), bound, &mut random)?;
    let mut solved = Ledger::new(&generic, run);
    let is_whole = (0..TRIES).any(|_| fill(&mut solved, &mut random));
    let solutions: Vec<_> =
        solved.enclosures().iter().map(|found| found.centre.rounded.clone()).collect();
    Ok(complete(
        ledger,
        &Start { ends: Vec::new(), system: &generic, solutions: &solutions, is_whole },
        goal,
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
