#![doc = include_str!("../README.md")]

mod equations;
mod error;
mod estimate;
mod expansion;
mod layout;
mod lexer;
pub mod limits;
mod names;
mod parser;
mod printer;
mod program;
mod recognition;

pub use cheb_poly as poly;
pub use cheb_roots::{Formulas, Interval};
pub use equations::{Equations, constant};
pub use error::{Error, ErrorKind};
