#![doc = include_str!("../README.md")]

mod family;
mod generic;
mod index;
mod monodromy;
mod symmetry;
mod torus;
mod tracker;

pub use cheb_poly as poly;
use cheb_poly::System;
use cheb_roots::internal::Run;
pub use cheb_roots::{Error, Method, Note, Options, PathEnd, Report, Scalar, Solution, Status};
use cheb_variety::Algebra;

pub use generic::{GenericSystem, MAX_PATH_COORDINATES, MAX_PATH_TERMS};
pub use tracker::{Derivatives, Homotopy, Path, track};

/// Every isolated complex solution of a system in any basis: a [`GenericSystem`] is solved, and its
/// solutions are tracked to this one. A cosine system gives one `u` of each pair `±u` modulo 2π.
///
/// # Errors
///
/// Those of [`GenericSystem::new`].
pub fn solve(system: &System, options: &Options) -> Result<Report, Error> {
    Run::start(options, |run| {
        let bound = cheb_variety::root_bound(system).map_err(too_large)?;
        GenericSystem::build(system, &bound, run)?.track_to(system, &bound, run)
    })
}

fn algebra<'a>(system: &'a System, seed: u64, run: &Run) -> Algebra<'a> {
    Algebra { system, seed, watcher: run.watcher("counting solutions exactly") }
}

fn too_large(error: impl std::fmt::Display) -> Error {
    Error::TooLarge(format!("the solutions of this system cannot be counted: {error}"))
}
