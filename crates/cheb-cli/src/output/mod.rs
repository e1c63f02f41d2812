//! Writes solutions: as a table, as JSON, and to files.

mod answer;
mod decimal;
mod files;
mod json;
mod picture;
mod summary;
mod table;

use crate::Failure;

pub use answer::{Answer, Entry, Parameter, Paths};
pub(crate) use files::check_destinations;
pub use files::{TABLES, check_destination, save, write_atomically};
pub use json::{json, json_lines};
pub use picture::{PICTURES, save_picture};
pub use summary::{Finding, Piece, Summary};
pub use table::{sweep_table, table};

/// What came of one value of a sweep.
pub type Row<'a> = Result<Answer<'a>, (Parameter<'a>, Failure)>;
