#![doc = include_str!("../README.md")]

mod affine;
mod cone;
mod description;
mod error;
mod face_lattice;
mod faces;
mod hermite;
mod hull;
mod inequalities;
mod lattice;
mod lattice_points;
pub mod limits;
mod mixed_cells;
mod mixed_volume;
mod polygon;
mod polytope;
mod regeneration;
mod smith;
mod triangulation;
mod volume;

pub use {ndarray, num_bigint, num_rational, num_traits};

#[doc(no_inline)]
pub use {
    ndarray::{Array2, ArrayView2},
    num_bigint::BigInt,
    num_rational::BigRational,
};

pub use error::Error;
pub use hermite::{HermiteForm, hermite_form};
pub use lattice::{integer_kernel, lattice_index, matroid_components, rank};
pub use mixed_cells::{MixedCell, MixedCells, mixed_cells};
pub use mixed_volume::mixed_volume;
pub use polytope::{Facet, Polytope};
pub use smith::{SmithForm, smith_form};
