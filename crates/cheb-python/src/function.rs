//! Approximations of functions, and their calculus.

use std::cell::OnceCell;
use std::sync::Arc;

use chebyshev_varieties::Region;
use chebyshev_varieties::ndarray::{ArrayD, ArrayView2};
use chebyshev_varieties::poly::{
    self, DenseSeries, Interpolant, InterpolationOptions, Nodes, interpolate_on_grids,
};
use chebyshev_varieties::subdivision::Sampled;
use numpy::{IntoPyArray, PyArray1, PyArrayDyn, PyReadonlyArray2, ToPyArray};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::call::{Call, run};
use crate::error::refusal;
use crate::sampling::copied;

/// Up to so many points times terms are evaluated at once, which takes less than handing them over. Tuned.
const SHORT_WORK: usize = 100_000;

/// A function of one value, by its name in numpy.
type Elementary = (&'static str, fn(f64) -> f64);

/// These need no call into Python for each sample.
const ELEMENTARY: [Elementary; 12] = [
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("arcsin", f64::asin),
    ("arccos", f64::acos),
    ("arctan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("sqrt", f64::sqrt),
];

/// A Chebyshev series on a box, with an estimate of its error.
#[pyclass(frozen, module = "chebyshev_varieties._core")]
pub(crate) struct Function(pub Arc<Interpolant>);

fn made(result: Result<Interpolant, poly::Error>) -> PyResult<Function> {
    Ok(Function(result.map_err(refusal)?.into()))
}

pub(crate) fn shared(functions: &[PyRef<'_, Function>]) -> Vec<Arc<Interpolant>> {
    functions.iter().map(|function| Arc::clone(&function.0)).collect()
}

pub(crate) fn borrowed(functions: &[Arc<Interpolant>]) -> Vec<&Interpolant> {
    functions.iter().map(Arc::as_ref).collect()
}

impl Function {
    fn find<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Interpolant) -> Result<T, poly::Error> + Send + 'static,
    ) -> PyResult<T> {
        let function = Arc::clone(&self.0);
        run(py, move || work(&function).map_err(refusal))
    }

    fn derive(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Interpolant) -> Result<Interpolant, poly::Error> + Send + 'static,
    ) -> PyResult<Self> {
        Ok(Self(self.find(py, work)?.into()))
    }
}

#[pymethods]
impl Function {
    /// Of the first function of a `Sampler`.
    #[staticmethod]
    fn of_sampler(
        py: Python<'_>,
        sampler: Py<PyAny>,
        bounds: Vec<[f64; 2]>,
        tolerance: f64,
        max_degree: Option<usize>,
        is_strict: bool,
    ) -> PyResult<Self> {
        let region = Region::new(bounds).map_err(refusal)?;
        let options = InterpolationOptions::default().tolerance(tolerance);
        let options = max_degree.into_iter().fold(options, InterpolationOptions::max_degree);
        Call { functions: Some(&sampler), ..Call::default() }.run(py, move |caller| {
            // Without an answer, the caller has already left with its exception.
            let sample = |axes: &[Vec<f64>]| {
                Ok(caller.on_grid(0, axes).unwrap_or_else(|| ArrayD::zeros(vec![0])))
            };
            made(interpolate_on_grids(sample, &region, &options.keep_unconverged(!is_strict)))
        })
    }

    /// `estimate` is the error, and whether it converged.
    #[staticmethod]
    fn of_coefficients(
        coefficients: &Bound<'_, PyAny>,
        bounds: Vec<[f64; 2]>,
        estimate: Option<(f64, bool)>,
    ) -> PyResult<Self> {
        let series = DenseSeries::new(copied(coefficients)?).map_err(refusal)?;
        let exact = Interpolant::new(series, Region::new(bounds).map_err(refusal)?);
        made(exact.map(|exact| match estimate {
            Some((error, is_converged)) => exact.with_estimate(error, is_converged),
            None => exact,
        }))
    }

    /// The values are at the extreme points, in ascending order.
    #[staticmethod]
    fn of_values(values: &Bound<'_, PyAny>, bounds: Vec<[f64; 2]>) -> PyResult<Self> {
        let (array, region) = (copied(values)?, Region::new(bounds).map_err(refusal)?);
        run(values.py(), move || {
            made(Interpolant::from_values(Nodes::SecondKind, array.view(), region))
        })
    }

    #[getter]
    fn coefficients<'py>(&self, py: Python<'py>) -> Bound<'py, PyArrayDyn<f64>> {
        self.0.series().coefficients().to_pyarray(py)
    }

    #[getter]
    fn degrees(&self) -> Vec<usize> {
        self.0.series().degrees()
    }

    #[getter]
    fn bounds(&self) -> Vec<[f64; 2]> {
        self.0.region().intervals().to_vec()
    }

    #[getter]
    fn estimate(&self) -> (f64, bool) {
        (self.0.error(), self.0.is_converged())
    }

    /// At the point in each row.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray2<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let points: ArrayView2<'_, f64> = points.as_array();
        let work = points.nrows().saturating_mul(self.0.series().coefficients().len());
        let values = if work <= SHORT_WORK {
            self.0.evaluate_many(points).map_err(refusal)?
        } else {
            let points = points.to_owned();
            self.find(py, move |f| f.evaluate_many(points.view()))?
        };
        Ok(values.into_pyarray(py))
    }

    fn on_grid<'py>(
        &self,
        py: Python<'py>,
        axes: Vec<Vec<f64>>,
    ) -> PyResult<Bound<'py, PyArrayDyn<f64>>> {
        Ok(self.find(py, move |f| f.evaluate_grid(&axes))?.into_pyarray(py))
    }

    /// The operator is one of `+-*/`.
    fn arithmetic(&self, py: Python<'_>, operator: char, other: &Self) -> PyResult<Self> {
        let g = Arc::clone(&other.0);
        self.derive(py, move |f| match operator {
            '+' => f + &*g,
            '-' => f - &*g,
            '*' => f * &*g,
            _ => f / &*g,
        })
    }

    fn negated(&self) -> Self {
        Self((-&*self.0).into())
    }

    fn power(&self, py: Python<'_>, exponent: usize) -> PyResult<Self> {
        self.derive(py, move |f| f.pow(exponent))
    }

    /// A function of the operands' values. `name` is its name if it is one of numpy's.
    #[staticmethod]
    fn combined(
        function: &Bound<'_, PyAny>,
        name: &str,
        operands: Vec<PyRef<'_, Self>>,
    ) -> PyResult<Self> {
        let (py, options) = (function.py(), InterpolationOptions::default());
        if let (Some(&(_, known)), [only]) =
            (ELEMENTARY.iter().find(|known| known.0 == name), &operands[..])
        {
            return only.derive(py, move |f| f.map(known, &options));
        }
        // It is called for each value, so the work stays on this thread.
        let call = |values: &[f64]| -> PyResult<f64> {
            py.check_signals()?;
            function.call1(PyTuple::new(py, values)?)?.extract()
        };
        let raised = OnceCell::new();
        let sample = |values: &[f64]| match raised.get() {
            Some(_) => f64::NAN,
            None => call(values).map_err(|error| raised.set(error)).unwrap_or(f64::NAN),
        };
        let result = Interpolant::combine(&borrowed(&shared(&operands)), sample, &options);
        raised.into_inner().map_or_else(|| made(result), Err)
    }

    fn composed(&self, py: Python<'_>, inner: Vec<PyRef<'_, Self>>) -> PyResult<Self> {
        let inner = shared(&inner);
        self.derive(py, move |f| f.compose(&borrowed(&inner), &InterpolationOptions::default()))
    }

    fn derivative(&self, py: Python<'_>, axis: usize) -> PyResult<Self> {
        self.derive(py, move |f| f.derivative(axis))
    }

    fn antiderivative(&self, py: Python<'_>, axis: usize) -> PyResult<Self> {
        self.derive(py, move |f| f.antiderivative(axis))
    }

    fn integral(&self, py: Python<'_>) -> PyResult<f64> {
        self.find(py, |f| Ok(f.integral()?.value()))
    }

    fn integral_along(&self, py: Python<'_>, axis: usize) -> PyResult<Self> {
        self.derive(py, move |f| f.integral_along(axis))
    }

    fn inner(&self, py: Python<'_>, other: &Self) -> PyResult<f64> {
        let g = Arc::clone(&other.0);
        self.find(py, move |f| Ok(f.inner_product(&g)?.value()))
    }

    fn norm(&self, py: Python<'_>) -> PyResult<f64> {
        self.find(py, |f| Ok(f.norm()?.value()))
    }

    fn restricted(&self, py: Python<'_>, bounds: Vec<[f64; 2]>) -> PyResult<Self> {
        self.derive(py, move |f| f.restricted(&Region::new(bounds)?))
    }

    fn fixed(&self, py: Python<'_>, axis: usize, x: f64) -> PyResult<Self> {
        self.derive(py, move |f| f.fixed(axis, x))
    }

    fn truncated(&self, py: Python<'_>, degrees: Vec<usize>) -> PyResult<Self> {
        self.derive(py, move |f| f.truncated(&degrees))
    }

    fn chopped(&self, py: Python<'_>, tolerance: f64) -> PyResult<Self> {
        self.derive(py, move |f| f.chopped(tolerance))
    }
}
