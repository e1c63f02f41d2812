#![doc = include_str!("../README.md")]

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod completion;
mod custom;
mod family;
mod generic;
mod index;
mod monodromy;
mod parametric;
mod polyhedral;
mod start;
mod steps;
mod symmetry;
mod torus;
mod tracker;

pub use cheb_poly as poly;
use cheb_poly::System;
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::{Goal, Run};

use start::Use;
use tracker::{PathPoint, Pencil, Precision, TrackerOptions};

pub use cheb_roots::{Error, Method, Note, Options, PathEnd, Report, Scalar, Solution, Status};

pub use custom::{Derivatives, Homotopy, Path, track, track_with};
pub use generic::{GenericSystem, MAX_PATH_COORDINATES, MAX_PATH_TERMS};
pub use parametric::{ParametricSystem, monodromy};
pub use steps::StepOptions;

/// Every isolated complex solution of a system in any basis: a [`GenericSystem`] is solved, and its
/// solutions are tracked to this one. A cosine system gives one `u` of each pair `±u` modulo 2π.
///
/// A system in monomials first has its linear equations eliminated, where that adds few terms, and its
/// variables scaled. If an exact count shows far fewer solutions than paths, they come from a Gröbner basis
/// instead. With more equations than variables, a random square combination is solved.
///
/// # Errors
///
/// Those of [`GenericSystem::new`].
pub fn solve(system: &System, options: &Options) -> Result<Report, Error> {
    Run::start(options, |run| {
        let goal = Goal::simplified(system, run)?;
        let mut solution_set = goal.solution_set();
        let allowance = start::algebra_allowance(&goal);
        if allowance.is_some_and(|allowance| goal.try_algebra(&mut solution_set, allowance)) {
            return Ok(goal.report(&solution_set, Method::Homotopy, None));
        }
        GenericSystem::build(&goal, Use::Once, run)?.track_to(solution_set, &goal, run)
    })
}

/// The solutions of a system from those of a nearby one, which is tracked to it. `None` means that those have not
/// led to all.
///
/// # Errors
///
/// Those of [`solve`].
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn solve_from(
    system: &System,
    (near, known): (&System, &Report),
    options: &Options,
) -> Result<Option<Report>, Error> {
    let form = |system: &System| (system.basis(), system.variables(), system.is_in_angles());
    let is_simple = |solution: &Solution| solution.multiplicity() == Some(1);
    let is_square = system.equations().len() == system.variables();
    if form(system) != form(near)
        || !is_square
        || known.solutions().is_empty()
        || !known.solutions().iter().all(is_simple)
    {
        return Ok(None);
    }
    Run::start(options, |run| {
        let (goal, from) =
            (Goal::on_supports(system, run)?, Polynomials::of(&*near.squared(run.seed())?)?);
        let start =
            |one: &Solution| PathPoint::start(one.torus_point().unwrap_or(one.point()).to_vec(), 0);
        let starts: Vec<_> = known.solutions().iter().map(start).collect();
        // Off the real line, two real solutions can pass each other to become a complex pair.
        let pencil = Pencil {
            target: goal.target(),
            start: &from,
            gammas: vec![num_complex::Complex64::cis(1.0)],
        };
        let proceed =
            |ended, landed| run.proceed("tracking paths", ended, Some(starts.len()), landed);
        let tracks = Precision::Double.track(&pencil, &starts, TrackerOptions::DEFAULT, &proceed);
        let mut solution_set = goal.solution_set();
        solution_set.add_quickly(&tracks.into_iter().map(|track| track.end).collect::<Vec<_>>());
        let report =
            goal.is_met(&solution_set).then(|| goal.report(&solution_set, Method::Homotopy, None));
        Ok(report.filter(|report| report.status() >= known.status()))
    })
}
