#![doc = include_str!("../README.md")]

mod cosine;
mod curve;
mod degree;
mod derived;
mod family;
mod implicit;
pub mod limits;
mod map;
mod matrix;
mod polynomial;
mod singular;
mod tensor;
mod toric;
mod variety;

pub use cheb_ideal::{Error, RootBound, SolutionCount, count_solutions, generic_count, root_bound};
pub use cheb_poly as poly;
pub use cheb_polytope as polytope;
pub use cosine::{Angle, CosineDegree, CosinePiece};
pub use curve::{Curve, Discriminant, Inverse, RealIntersections};
pub use derived::{Derived, Method};
pub use family::Family;
pub use implicit::implicitize;
pub use polynomial::Polynomial;
pub use singular::{SingularLocus, SingularPoint};
pub use tensor::{SurfaceBound, TensorBounds};
pub use variety::Variety;
