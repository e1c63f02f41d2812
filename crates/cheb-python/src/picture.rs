//! Pictures without matplotlib, from the layers that `_picture.py` lays out.

use std::path::PathBuf;
use std::sync::Arc;

use cheb_cli::output::{PICTURES, check_destination, save_picture};
use cheb_plot::drawing::{Chart, Colour, Scene, View};
use pyo3::prelude::*;

use crate::call::run;
use crate::error::{of_command, refusal};

/// A kind, the coordinates of its points in a row, a colour, a size and a label. A line is broken at a NaN, and a
/// box is two intervals.
type Layer = (String, Vec<f64>, [u8; 4], f32, String);

/// A finished picture.
#[pyclass(frozen, module = "chebyshev_varieties._core")]
pub(crate) struct Figure(Arc<cheb_plot::Figure>);

impl From<cheb_plot::Figure> for Figure {
    fn from(figure: cheb_plot::Figure) -> Self {
        Self(figure.into())
    }
}

#[pymethods]
impl Figure {
    #[staticmethod]
    fn flat(
        py: Python<'_>,
        title: String,
        ranges: [[f64; 2]; 2],
        labels: [String; 2],
        is_wide: bool,
        layers: Vec<Layer>,
    ) -> PyResult<Self> {
        run(py, move || {
            let frame = if is_wide { Chart::wide } else { Chart::new };
            let mut chart = frame(&title, ranges, [&labels[0], &labels[1]]);
            for (kind, coordinates, [r, g, b, a], size, label) in &layers {
                let (points, colour) = (coordinates.as_chunks().0, Colour(*r, *g, *b, *a));
                match kind.as_str() {
                    "lines" => chart.lines(&[points.to_vec()], colour, *size, label),
                    "dots" => chart.dots(points, colour, *size, label),
                    _ => chart.boxes(points.as_chunks().0, colour, label),
                }
            }
            Ok(chart.finish().into())
        })
    }

    /// Each layer is drawn as balls.
    #[staticmethod]
    fn spatial(
        py: Python<'_>,
        title: String,
        ranges: [[f64; 2]; 3],
        labels: [String; 3],
        layers: Vec<Layer>,
    ) -> PyResult<Self> {
        run(py, move || {
            let mut scene =
                Scene::new(&title, ranges, labels.each_ref().map(String::as_str), View::USUAL);
            for (_, coordinates, [r, g, b, a], size, label) in &layers {
                scene.balls(coordinates.as_chunks().0, Colour(*r, *g, *b, *a), *size, label);
            }
            Ok(scene.finish().into())
        })
    }

    fn beside(&self, other: &Self) -> Self {
        (*self.0).clone().beside((*other.0).clone()).into()
    }

    fn svg(&self, py: Python<'_>) -> PyResult<String> {
        let figure = Arc::clone(&self.0);
        run(py, move || figure.to_svg().map_err(refusal))
    }

    fn png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let figure = Arc::clone(&self.0);
        run(py, move || figure.to_png().map_err(refusal))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        check_destination(Some(&path), PICTURES, &[]).map_err(of_command)?;
        let figure = (*self.0).clone();
        run(py, move || save_picture(Ok(figure), &path).map_err(of_command))
    }
}
