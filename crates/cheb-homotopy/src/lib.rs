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
use cheb_roots::solver::{Goal, Run};

use start::Use;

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
