//! All complex roots of one polynomial in one variable.

mod aberth;
mod polygon;
mod stencil;
mod winding;

pub use aberth::Aberth;
