#![doc = include_str!("../README.md")]

mod affine;
mod error;
mod faces;
mod hermite;
mod hull;
mod lattice;
mod lattice_points;
pub mod limits;
mod mixed_cells;
mod mixed_volume;
mod polygon;
mod polytope;
mod regeneration;
mod smith;
mod volume;

pub use error::Error;
pub use hermite::{HermiteForm, hermite_form};
pub use lattice::{integer_kernel, lattice_index, matroid_components, rank};
pub use mixed_cells::{MixedCell, MixedCells, mixed_cells};
pub use mixed_volume::mixed_volume;
pub use polytope::{Facet, Polytope};
pub use smith::{SmithForm, smith_form};
