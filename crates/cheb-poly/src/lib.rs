//! Chebyshev algebra, exact and floating.

mod basis;
mod coefficient;
mod error;
pub mod limits;
mod random;
mod root_system;
mod system;

pub use basis::Basis;
pub use coefficient::Coefficient;
pub use error::Error;
#[doc(hidden)]
pub use random::Random;
pub use root_system::RootSystem;
pub use system::{Equation, System};
