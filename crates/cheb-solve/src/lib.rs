#![doc = include_str!("../README.md")]

mod backend;
mod colleague;
mod layout;
mod macaulay;
mod nullspace;

use cheb_homotopy::completion::{Start, complete};
use cheb_ideal::RootBound;
pub use cheb_poly as poly;
use cheb_poly::{Basis, Random, System};
use cheb_roots::evaluation::{Kind, Polynomials};
use cheb_roots::solver::{Aberth, Goal, Point, Run, SolutionSet, check_degree};
use num_complex::Complex64;

use layout::{Layout, lattice_points, refuse};

pub use cheb_roots::{Error, Method, Note, Options, Report, Solution, Status};

pub use layout::MAX_BYTES;
pub use macaulay::MacaulayMatrix;

/// The attempts at a generic system, each with other random forms. Tuned.
const TRIES: usize = 3;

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
        let goal = Goal::new(system, run)?;
        let (target, roots) = (goal.target(), goal.bound().count());
        let layout = if target.variables() == 1 && target.kind == Kind::Chebyshev {
            refuse(&format!("a colleague matrix of order {roots}"), 40.0 * (roots as f64).powi(2))?;
            None
        } else {
            (roots > 0).then(|| Layout::new(target.kind, goal.bound())).transpose()?
        };
        let approximate = |system: &Polynomials, random: &mut Random| match &layout {
            _ if !system.is_real() || roots == 0 => None,
            Some(layout) => nullspace::approximate(layout, system, random, run),
            None => colleague::approximate(&system.equations[0], roots),
        };
        solve_by(system, &goal, run, approximate)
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
        let goal = Goal::new(system, run)?;
        let mut solution_set = goal.solution_set();
        if goal.bound().count() > 0
            && !Aberth::new(goal.target(), run).isolate(&mut solution_set, || !goal.has_multiple())
            && !run.is_cancelled()
            && goal.has_multiple()
        {
            goal.locate(&mut solution_set, usize::MAX);
        }
        Ok(goal.report(&solution_set, Method::Aberth, None))
    })
}

fn solve_by(
    system: &System,
    goal: &Goal<'_>,
    run: &Run,
    approximate: impl Fn(&Polynomials, &mut Random) -> Option<Vec<Vec<Complex64>>>,
) -> Result<Report, Error> {
    let (bound, mut random) = (goal.bound(), Random::new(run.seed()));
    let fill = |solution_set: &mut SolutionSet<'_>, random: &mut Random| {
        let points = approximate(solution_set.system(), random).unwrap_or_default();
        solution_set.add(&points.into_iter().map(Point::from).collect::<Vec<_>>());
        solution_set.found() == bound.count()
    };
    let (method, mut solution_set) = (Method::Eigen, goal.solution_set());
    // In one variable, exact algebra costs less than another eigenvalue problem.
    let simple = if system.variables() == 1 { usize::MAX } else { 0 };
    if fill(&mut solution_set, &mut random)
        || run.is_cancelled()
        || goal.is_met(&solution_set)
        || goal.locate(&mut solution_set, simple)
    {
        return Ok(goal.report(&solution_set, method, None));
    }

    let generic = generic_system(system.basis(), bound, &mut random)?;
    let mut solved = SolutionSet::new(&generic, run);
    let is_whole = (0..TRIES).any(|_| fill(&mut solved, &mut random));
    let solutions: Vec<_> =
        solved.enclosures().iter().map(|found| found.centre().rounded.to_vec()).collect();
    Ok(complete(
        solution_set,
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
