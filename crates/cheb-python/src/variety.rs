//! The variety of a matrix.

use std::sync::Arc;

use cheb_cli::variety::{Format, Request, describe};
use cheb_cli::{Failure, matrix};
use chebyshev_varieties::variety::{self, Derived, Family};
use num_bigint::BigInt;
use pyo3::prelude::*;

use crate::call::run;
use crate::error::{of_command, refusal};
use crate::picture::Figure;

/// The terms of a polynomial.
type Terms = Vec<(Vec<u32>, BigInt)>;

/// The variety, with the figures that it has found so far.
#[pyclass(frozen, module = "chebyshev_varieties._core")]
pub(crate) struct Variety {
    variety: Arc<variety::Variety>,
    seed: u64,
}

impl Variety {
    fn find<T: Send + 'static>(
        &self,
        py: Python<'_>,
        figure: impl FnOnce(&variety::Variety) -> Result<T, variety::Error> + Send + 'static,
    ) -> PyResult<T> {
        let variety = Arc::clone(&self.variety);
        run(py, move || figure(&variety).map_err(refusal))
    }

    /// The text, and why a part of it is missing.
    fn written(&self, py: Python<'_>, request: Request) -> PyResult<(String, Option<String>)> {
        let (variety, request) =
            (Arc::clone(&self.variety), Request { seed: self.seed, ..request });
        run(py, move || {
            let mut text = Vec::new();
            let refused = match describe(&variety, &request, &mut text) {
                Ok(()) => None,
                Err(Failure::Input(reason)) if !text.is_empty() => Some(reason),
                Err(failure) => return Err(of_command(failure)),
            };
            Ok((String::from_utf8(text).map_err(refusal)?, refused))
        })
    }
}

#[pymethods]
impl Variety {
    #[new]
    fn new(matrix: &str, family: &str, seed: u64) -> PyResult<Self> {
        let family: Family = family.parse().map_err(refusal)?;
        let a = matrix::parse(matrix).map_err(|fault| refusal(format!("in A, {fault}")))?;
        let variety = variety::Variety::from_rationals(family, a.view()).map_err(refusal)?;
        Ok(Self { variety: variety.with_seed(seed).into(), seed })
    }

    #[getter]
    fn family(&self) -> String {
        self.variety.family().to_string()
    }

    #[getter]
    fn matrix(&self) -> Vec<Vec<i64>> {
        self.variety.matrix().rows().into_iter().map(|row| row.to_vec()).collect()
    }

    fn dimension(&self, py: Python<'_>) -> PyResult<usize> {
        self.find(py, |variety| variety.dimension().map(Derived::into_value))
    }

    fn degree(&self, py: Python<'_>) -> PyResult<BigInt> {
        self.find(py, |variety| variety.degree().map(Derived::into_value))
    }

    fn map_degree(&self, py: Python<'_>) -> PyResult<Option<BigInt>> {
        self.find(py, |variety| Ok(variety.map_degree()?.map(Derived::into_value)))
    }

    /// Each as text and as terms.
    fn equations(&self, py: Python<'_>) -> PyResult<Vec<(String, Terms)>> {
        self.find(py, |variety| {
            let both = |f: variety::Polynomial| {
                (f.to_string(), f.terms().map(|(a, c)| (a.to_vec(), c.clone())).collect())
            };
            Ok(variety.equations()?.into_value().into_iter().map(both).collect())
        })
    }

    fn evaluate(&self, py: Python<'_>, parameters: Vec<Vec<f64>>) -> PyResult<Vec<Vec<f64>>> {
        self.find(py, move |variety| {
            parameters.iter().map(|point| variety.evaluate(point)).collect()
        })
    }

    /// `wanted` says so of the equations, the singular locus, the discriminant and the inverse.
    fn describe(
        &self,
        py: Python<'_>,
        json: bool,
        wanted: [bool; 4],
        hyperplane: Option<String>,
    ) -> PyResult<(String, Option<String>)> {
        let [equations, singular, discriminant, inverse] = wanted;
        self.written(
            py,
            Request {
                json,
                equations,
                singular,
                discriminant,
                inverse,
                hyperplane,
                ..Request::default()
            },
        )
    }

    fn export(&self, py: Python<'_>, language: &str, singular: bool) -> PyResult<String> {
        let format = match language.to_lowercase().as_str() {
            "macaulay2" | "m2" => Format::Macaulay2,
            "singular" => Format::Singular,
            "latex" | "tex" => Format::Latex,
            _ => {
                return Err(refusal(format!(
                    "unknown language {language:?}; use macaulay2, singular or latex"
                )));
            }
        };
        Ok(self.written(py, Request { format: Some(format), singular, ..Request::default() })?.0)
    }

    fn figure(&self, py: Python<'_>) -> PyResult<Figure> {
        let variety = Arc::clone(&self.variety);
        run(py, move || Ok(cheb_plot::variety(&variety).map_err(refusal)?.into()))
    }
}
