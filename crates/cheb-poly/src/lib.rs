#![doc = include_str!("../README.md")]

mod basis;
mod coefficient;
mod dense;
mod error;
mod evaluation;
mod field;
mod fit;
mod interpolant;
mod interpolation;
mod jet;
pub mod limits;
mod nodes;
mod product;
mod quadrature;
mod random;
mod region;
mod root_system;
mod series;
mod sparse;
mod support;
mod system;
mod transform;

pub use {ndarray, num_bigint, num_complex, num_rational};

pub use basis::Basis;
pub use coefficient::Coefficient;
pub use dense::DenseSeries;
pub use error::Error;
pub use evaluation::vandermonde;
pub use field::Field;
pub use fit::{Fit, FitOptions, fit, fit_terms};
pub use interpolant::{Estimate, Interpolant};
pub use interpolation::{InterpolationOptions, interpolate, interpolate_on_grids};
pub use jet::Jet;
pub use nodes::Nodes;
pub use quadrature::{Quadrature, chebyshev_weight};
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use random::Random;
pub use region::Region;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub use region::from_unit;
pub use root_system::RootSystem;
pub use series::{First, Kind, Second, Series, TSeries, USeries};
pub use sparse::SparseSeries;
pub use support::Support;
pub use system::{Equation, System};

use field::{check_finite, largest};
