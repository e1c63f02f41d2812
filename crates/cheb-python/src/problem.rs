//! Systems as they are given, and problems that are ready to be solved.

use std::path::PathBuf;
use std::sync::Arc;

use cheb_arith::Interval;
use cheb_cli::input::{self, Source, Wanted};
use chebyshev_varieties::formula::kernel::{Domain, Evaluator, check_variables};
use chebyshev_varieties::ndarray::{ArrayD, Dimension};
use chebyshev_varieties::poly::Coefficient;
use chebyshev_varieties::poly::limits::MAX_TERMS;
use chebyshev_varieties::{Basis, Complex64, Equations, Method, Region, System, Template};
use num_bigint::BigInt;
use num_rational::BigRational;
use numpy::{IntoPyArray, PyArray1, PyArrayDyn, PyReadonlyArray1, PyReadonlyArrayDyn};
use pyo3::prelude::*;

use crate::call::run;
use crate::error::{of_command, of_solver, refusal};

const METHODS: [Method; 4] = [Method::Eigen, Method::Homotopy, Method::Subdivision, Method::Aberth];

/// Texts up to this many bytes are read on the calling thread, which takes less than handing them over. Tuned.
const SHORT_TEXT: usize = 2000;

/// Whether the language reads this as a variable of the same name.
#[pyfunction]
pub(crate) fn is_name(name: &str) -> bool {
    Equations::with_variables(&[name], &[name]).is_ok_and(|read| read.variables() == [name])
}

fn wanted_of(name: &str) -> Wanted {
    match name {
        "curve" => Wanted::Curve,
        "function" => Wanted::Function,
        _ => Wanted::System,
    }
}

/// A numerator and a denominator.
type Fraction = (BigInt, BigInt);

#[derive(FromPyObject)]
enum Array<'py> {
    Doubles(PyReadonlyArrayDyn<'py, Complex64>),
    /// A shape, and the real and imaginary part of each entry.
    Exact(Vec<usize>, Vec<[Fraction; 2]>),
}

impl Array<'_> {
    fn coefficients(self) -> PyResult<ArrayD<Coefficient>> {
        match self {
            Self::Doubles(array) => Ok(array.as_array().mapv(Coefficient::from)),
            Self::Exact(shape, entries) => {
                let exact = |parts: [Fraction; 2]| {
                    let [re, im] = parts.map(BigRational::from);
                    num_complex::Complex::new(re, im).into()
                };
                ArrayD::from_shape_vec(shape, entries.into_iter().map(exact).collect())
                    .map_err(refusal)
            }
        }
    }
}

/// A system, before its parameters have their values.
#[pyclass(frozen, module = "chebyshev_varieties._core")]
pub(crate) struct Input {
    input: Arc<input::Input>,
    is_short: bool,
}

impl From<input::Input> for Input {
    fn from(input: input::Input) -> Self {
        Self { input: input.into(), is_short: false }
    }
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn of_text(
        texts: Vec<String>,
        is_whole: bool,
        variables: Option<Vec<String>>,
        wanted: &str,
    ) -> Self {
        let template =
            if is_whole { Template::whole(&texts.concat()) } else { Template::new(&texts) };
        let template = variables.iter().fold(template, |template, names| template.variables(names));
        let is_short = texts.iter().map(String::len).sum::<usize>() <= SHORT_TEXT;
        Self { is_short, ..input::Input::of_text(template).as_wanted(wanted_of(wanted)).into() }
    }

    #[staticmethod]
    fn of_arrays(
        py: Python<'_>,
        basis: &str,
        arrays: Vec<Array<'_>>,
        wanted: &str,
    ) -> PyResult<Self> {
        let is_single = wanted_of(wanted) != Wanted::System;
        let basis: Basis = basis.parse().map_err(refusal)?;
        let mut arrays =
            arrays.into_iter().map(Array::coefficients).collect::<PyResult<Vec<_>>>()?;
        run(py, move || {
            let variables = arrays.first().map_or(0, ArrayD::ndim);
            // One function is followed by equations `0 = 0`.
            while is_single && arrays.len() < variables {
                arrays.push(ArrayD::from_shape_vec(vec![0], Vec::new()).map_err(refusal)?);
            }
            let terms = arrays.iter().map(|array| {
                array
                    .indexed_iter()
                    .map(|(a, c)| (a.slice().iter().map(|&k| k as i64).collect(), c.clone()))
            });
            let system =
                System::in_variables(basis, variables, terms.collect()).map_err(refusal)?;
            Ok(input::Input::of_problem(system.into()).into())
        })
    }

    /// Each file is given by its name and its content.
    #[staticmethod]
    fn of_files(py: Python<'_>, files: Vec<(PathBuf, Vec<u8>)>, wanted: &str) -> PyResult<Self> {
        let wanted = wanted_of(wanted);
        run(py, move || {
            let contents = files.iter().map(|(path, bytes)| Ok((&**path, bytes.clone())));
            Ok(input::read_contents_as(contents, wanted).map_err(of_command)?.into())
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Vec<u8>> {
        run(py, move || input::load(&path).map_err(of_command))
    }

    /// With the ends of a box as text.
    fn in_box(&self, ends: Vec<[String; 2]>) -> Self {
        Self { input: (*self.input).clone().in_box(ends).into(), ..*self }
    }

    fn mentions(&self, name: &str) -> bool {
        self.input.mentions(name)
    }

    fn constant(&self, text: &str) -> PyResult<f64> {
        self.input.constant(text).map_err(refusal)
    }

    /// `bounds` is a box of doubles. One interval stands for all variables.
    fn problem(
        &self,
        py: Python<'_>,
        parameters: Vec<[String; 2]>,
        bounds: Option<Vec<[f64; 2]>>,
        method: &str,
        first: Option<usize>,
    ) -> PyResult<Problem> {
        let known = METHODS.into_iter().find(|known| known.to_string() == method);
        if known.is_none() && method != "auto" {
            let methods = METHODS.map(|method| method.to_string()).join(", ");
            return Err(refusal(format!("unknown method {method:?}; use auto, {methods}")));
        }
        let input = Arc::clone(&self.input);
        let read = move || {
            let parameters: Vec<_> =
                parameters.iter().map(|[name, value]| [&**name, value]).collect();
            let mut source = input.source(&parameters).map_err(refusal)?;
            let region =
                bounds.map(|bounds| region(bounds, source.problem.variables())).transpose()?;
            source.problem =
                region.into_iter().fold(source.problem, |problem, region| problem.in_box(region));
            source.problem =
                known.into_iter().fold(source.problem, |problem, method| problem.method(method));
            source.problem =
                first.into_iter().fold(source.problem, |problem, count| problem.first(count));
            source.first = first;
            Ok(Problem { source: source.into() })
        };
        if self.is_short { read() } else { run(py, read) }
    }
}

/// One interval stands for all variables.
pub(crate) fn region(bounds: Vec<[f64; 2]>, variables: &[String]) -> PyResult<Region> {
    match bounds.len() {
        1 => Region::new(bounds.repeat(variables.len())).map_err(refusal),
        count if count == variables.len() => Region::new(bounds).map_err(refusal),
        count => Err(refusal(format!(
            "the box has {count} intervals, but the variables are {}",
            variables.join(", ")
        ))),
    }
}

/// A system with all its values, and its box.
#[pyclass(frozen, module = "chebyshev_varieties._core")]
pub(crate) struct Problem {
    pub source: Arc<Source>,
}

#[pymethods]
impl Problem {
    #[getter]
    fn variables(&self) -> Vec<String> {
        self.source.problem.variables().to_vec()
    }

    #[getter]
    fn bounds(&self) -> Option<Vec<[f64; 2]>> {
        self.source.problem.region().map(|region| region.intervals().to_vec())
    }

    /// The same problem in the part of its box within these intervals, whose ends are meant as they are.
    fn cut_to(&self, bounds: Vec<[f64; 2]>) -> PyResult<Self> {
        let part = self.source.problem.region().and_then(|region| region.cut_to(&bounds));
        let part = part.ok_or_else(|| refusal("this is no part of the box"))?;
        let mut source = (*self.source).clone();
        source.problem = source.problem.in_box(part);
        Ok(Self { source: source.into() })
    }

    /// The operations of one evaluation.
    fn size(&self, py: Python<'_>) -> PyResult<usize> {
        let source = Arc::clone(&self.source);
        run(py, move || Ok(source.problem.formulas().map_err(of_solver)?.steps().len()))
    }

    /// The values of all equations at one point after another, and NaN where one is undefined.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        coordinates: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (source, coordinates) = (Arc::clone(&self.source), coordinates.as_array().to_vec());
        let values = run(py, move || {
            let formulas = source.problem.formulas().map_err(of_solver)?;
            let (mut evaluator, mut values) = (Evaluator::new(&formulas, &0.0), Vec::new());
            for point in coordinates.chunks(formulas.variables()) {
                check_variables("coordinate", point.len(), formulas.variables())
                    .map_err(refusal)?;
                let point: Vec<_> = point.iter().copied().map(Interval::point).collect();
                let is_defined = evaluator.evaluate(&point) != Domain::Empty;
                let middle = |i| 0.5 * (evaluator.value(i).lo() + evaluator.value(i).hi());
                values.extend(
                    (0..formulas.equations())
                        .map(|i| if is_defined { middle(i) } else { f64::NAN }),
                );
            }
            Ok(values)
        })?;
        Ok(values.into_pyarray(py))
    }

    /// The real parts of the rounded coefficients, if the equations are Chebyshev series that fit in arrays.
    fn series<'py>(&self, py: Python<'py>) -> PyResult<Option<Vec<Bound<'py, PyArrayDyn<f64>>>>> {
        let source = Arc::clone(&self.source);
        let dense = move || {
            let system = source.problem.system().ok()??;
            (system.basis() == Basis::Tensor).then_some(())?;
            let arrays = system.equations().iter().map(|equation| {
                let shape: Vec<_> = equation.degrees().iter().map(|degree| degree + 1).collect();
                (cheb_arith::budget::product(shape.iter().copied()) <= MAX_TERMS).then_some(())?;
                let mut array = ArrayD::zeros(shape);
                for (a, c) in equation.terms() {
                    array[&a.iter().map(|&k| k as usize).collect::<Vec<_>>()[..]] = c.rounded().re;
                }
                Some(array)
            });
            arrays.collect::<Option<Vec<_>>>()
        };
        let arrays = run(py, move || Ok(dense()))?;
        Ok(arrays.map(|arrays| arrays.into_iter().map(|array| array.into_pyarray(py)).collect()))
    }
}
