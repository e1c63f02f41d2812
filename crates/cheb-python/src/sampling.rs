//! Python's functions, as the solvers sample them.

use chebyshev_varieties::ndarray::ArrayD;
use chebyshev_varieties::subdivision::Sampled;
use numpy::{IntoPyArray, PyReadonlyArrayDyn, ToPyArray};
use pyo3::intern;
use pyo3::prelude::*;

use crate::call::Caller;

/// The functions are a `Sampler` of `_sampling.py`.
impl Sampled for Caller {
    fn on_grid(&self, function: usize, axes: &[Vec<f64>]) -> Option<ArrayD<f64>> {
        let axes = axes.to_vec();
        self.ask(move |sampler| {
            let py = sampler.py();
            let axes: Vec<_> = axes.iter().map(|axis| axis.to_pyarray(py)).collect();
            copied(&sampler.call_method1(intern!(py, "on_grid"), (function, axes))?)
        })
    }

    fn at_points(&self, coordinates: &[f64]) -> Option<Vec<f64>> {
        let coordinates = coordinates.to_vec();
        let values = self.ask(move |sampler| {
            let py = sampler.py();
            copied(
                &sampler.call_method1(intern!(py, "at_points"), (coordinates.into_pyarray(py),))?,
            )
        })?;
        Some(values.into_raw_vec_and_offset().0)
    }
}

/// In the standard layout.
pub(crate) fn copied(array: &Bound<'_, PyAny>) -> PyResult<ArrayD<f64>> {
    Ok(array.extract::<PyReadonlyArrayDyn<'_, f64>>()?.as_array().as_standard_layout().into_owned())
}
