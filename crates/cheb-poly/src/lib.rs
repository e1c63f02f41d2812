#![doc = include_str!("../README.md")]

mod basis;
mod coefficient;
mod dense;
mod error;
mod field;
mod interpolation;
mod jet;
pub mod limits;
mod random;
mod region;
mod root_system;
mod series;
mod sparse;
mod support;
mod system;

pub use {ndarray, num_bigint, num_complex, num_rational};

pub use basis::Basis;
pub use coefficient::Coefficient;
pub use dense::DenseSeries;
pub use error::Error;
pub use field::Field;
pub use interpolation::{Interpolant, InterpolationOptions, interpolate, interpolate_on_grids};
pub use jet::Jet;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use random::Random;
pub use region::Region;
pub use root_system::RootSystem;
pub use series::{First, Kind, Second, Series, TSeries, USeries};
pub use sparse::SparseSeries;
pub use support::Support;
pub use system::{Equation, System};
