#![doc = include_str!("../README.md")]

mod calls;
mod constant;
mod declaration;
mod definitions;
mod equations;
mod error;
mod estimate;
mod expansion;
mod fractions;
mod functions;
mod layout;
mod lexer;
pub mod limits;
mod names;
mod parser;
mod printer;
mod program;
mod recognition;
mod template;

pub use cheb_formula::{Formulas, Interval};
pub use cheb_poly as poly;
pub use constant::{constant, enclosed_constant};
pub use equations::Equations;
pub use error::{Error, ErrorKind};
pub use template::Template;
