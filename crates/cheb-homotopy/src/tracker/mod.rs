//! Following solutions as a system is deformed. Nothing here is a proof, and every threshold is tuned.

mod control;
mod deflation;
mod deformation;
mod driver;
mod endgame;
mod ladder;
mod monomials;
mod pencil;
mod stepper;

pub(crate) use control::{Ending, Track, TrackerOptions};
pub(crate) use deformation::{Deformation, Evaluate, Evaluators, PathPoint};
pub(crate) use endgame::Limit;
pub(crate) use ladder::{LADDER, Precision, Rung, conditions, deflate};
pub(crate) use monomials::Monomials;
pub(crate) use pencil::{Pencil, path_work};
