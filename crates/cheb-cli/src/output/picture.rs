//! Pictures saved to a file.

use std::path::Path;

use cheb_plot::Figure;

use super::files::write_atomically;
use crate::Failure;
use crate::input::has_extension;

/// The extensions that `--plot` accepts.
pub const PICTURES: &[&str] = &["svg", "png"];

/// Writes PNG if the name says so, and else SVG.
///
/// # Errors
///
/// There is no figure, or the file cannot be written.
pub fn save_picture(figure: Result<Figure, cheb_plot::Error>, path: &Path) -> Result<(), Failure> {
    let figure = figure.map_err(|error| Failure::Input(format!("--plot: {error}")))?;
    let bytes = if has_extension(path, &["png"]) {
        figure.to_png()
    } else {
        figure.to_svg().map(String::into_bytes)
    };
    let bytes = bytes.map_err(|error| Failure::Machine(error.to_string()))?;
    write_atomically(path, |out| out.write_all(&bytes))
}
