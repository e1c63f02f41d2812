#![doc = include_str!("../README.md")]

mod cosine;
mod count;
mod curve;
mod degree;
mod derived;
mod error;
mod family;
mod groebner;
mod implicit;
pub mod limits;
mod map;
mod modular;
mod polynomial;
mod singular;
mod tensor;
mod toric;
mod variety;

pub use cheb_poly as poly;
pub use cheb_polytope as polytope;
pub use cosine::{Angle, CosineDegree, CosinePiece};
#[doc(hidden)]
pub use count::Algebra;
pub use count::{RootBound, SolutionCount, count_solutions, generic_count, root_bound};
pub use curve::{Curve, Discriminant, Inverse, RealIntersections};
pub use derived::{Derived, Method};
pub use error::Error;
pub use family::Family;
pub use implicit::implicitize;
pub use polynomial::Polynomial;
pub use singular::{SingularLocus, SingularPoint};
pub use tensor::{SurfaceBound, TensorBounds};
pub use variety::Variety;
