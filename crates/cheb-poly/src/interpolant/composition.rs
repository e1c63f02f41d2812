//! Functions of approximations, which are interpolated anew from their values.

use ndarray::{Array2, ArrayD};

use super::Interpolant;
use crate::interpolation::{Grid, Samples, Start, adapt, check_samples};
use crate::sparse::check_length;
use crate::transform::values_on;
use crate::{Error, InterpolationOptions, Nodes, largest};

/// The rounding noise in the values of a series, as a fraction of the largest. Tuned.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// A function of the operands on a grid, and the error that it inherits from them.
type Derived = Result<(Samples, f64), Error>;

impl Interpolant {
    /// The approximation of `function(self(x))`.
    ///
    /// # Errors
    ///
    /// Those of [`combine`](Self::combine).
    pub fn map(
        &self,
        function: impl Fn(f64) -> f64,
        options: &InterpolationOptions,
    ) -> Result<Self, Error> {
        Self::combine(&[self], |values| function(values[0]), options)
    }

    /// The approximation of `function([f(x), g(x), …])`, for operands on one box.
    ///
    /// `function` is also called with each operand moved by its error, to see how far that carries. It may
    /// return NaN there. If an operand has not converged, the result is kept even if it is not resolved.
    ///
    /// # Errors
    ///
    /// No operands, different boxes, and those of [`interpolate`](crate::interpolate).
    pub fn combine(
        operands: &[&Self],
        function: impl Fn(&[f64]) -> f64,
        options: &InterpolationOptions,
    ) -> Result<Self, Error> {
        derive(operands, 0, options, &|values| Ok(perturbed(operands, values, &function)))
    }

    /// The approximation of `self(inner[0](x), inner[1](x), …)`, on the box of the inner functions.
    ///
    /// # Errors
    ///
    /// Another number of inner functions than variables, a sample of them that leaves this box by more
    /// than its error, and those of [`evaluate_many`](Self::evaluate_many) and [`combine`](Self::combine).
    pub fn compose(&self, inner: &[&Self], options: &InterpolationOptions) -> Result<Self, Error> {
        check_length("the list of inner functions", inner.len(), self.region.variables())?;
        let slope = |axis| Ok(self.derivative(axis)?.size());
        let slopes = (0..inner.len()).map(slope).collect::<Result<Vec<_>, Error>>()?;
        let inherited =
            self.error + inner.iter().zip(&slopes).map(|(f, s)| f.error * s).sum::<f64>();
        let size = self.size();
        let outer = |values: &[ArrayD<f64>]| {
            let mut points = Array2::zeros((values[0].len(), values.len()));
            let mut noise = ROUNDING * size;
            for (axis, &[lo, hi]) in self.region.intervals().iter().enumerate() {
                let rounding = ROUNDING * largest(&values[axis]);
                noise += rounding * slopes[axis];
                for (to, &value) in points.column_mut(axis).iter_mut().zip(&values[axis]) {
                    *to = value.clamp(lo, hi);
                    if (*to - value).abs() > inner[axis].error + rounding {
                        let message = format!(
                            "an inner function takes the value {value:?}, outside [{lo:?}, {hi:?}]"
                        );
                        return Err(Error::Region(message));
                    }
                }
            }
            let mut composed = ArrayD::zeros(values[0].shape());
            composed.iter_mut().zip(self.evaluate_many(points.view())?).for_each(|(to, v)| *to = v);
            let noise = noise / (composed.len() as f64).sqrt();
            Ok((Samples { values: composed, noise }, inherited))
        };
        let keep = options.keeps_unconverged() || !self.converged;
        let degree = self.series.degrees().into_iter().max().unwrap_or(0);
        let result = derive(inner, degree, &options.clone().keep_unconverged(keep), &outer)?;
        Ok(Self { converged: result.converged && self.converged, ..result })
    }

    /// The quotient.
    ///
    /// # Errors
    ///
    /// [`Error::ZeroDivisor`] if the divisor's samples change sign or come within its error of zero, even
    /// where the dividend vanishes too, and those of [`combine`](Self::combine).
    pub fn divided_by(
        &self,
        divisor: &Self,
        options: &InterpolationOptions,
    ) -> Result<Self, Error> {
        self.check_same_box(divisor)?;
        let check_sign = |values: &ArrayD<f64>| {
            let keeps = |sign: f64| values.iter().all(|value| sign * value > divisor.error);
            if keeps(1.0) || keeps(-1.0) { Ok(()) } else { Err(Error::ZeroDivisor) }
        };
        let constant = divisor.series.coefficients();
        if constant.len() == 1 {
            check_sign(&constant.to_owned())?;
            let c = constant.sum();
            let error =
                (self.error + self.size() * (divisor.error / c.abs())) / (c.abs() - divisor.error);
            let series = crate::DenseSeries::new(&self.series.coefficients() / c)?;
            let converged = self.converged && divisor.converged;
            return Self::rounded(series, self.region.clone(), error, converged);
        }
        derive(&[self, divisor], 0, options, &|values| {
            check_sign(&values[1])?;
            Ok(perturbed(&[self, divisor], values, &|v| v[0] / v[1]))
        })
    }

    fn sampled(&self, grid: Grid<'_>) -> Result<ArrayD<f64>, Error> {
        let coefficients = self.series.coefficients();
        match grid {
            Grid::Extreme(shape) if shape.iter().zip(coefficients.shape()).all(|(a, b)| a >= b) => {
                Ok(values_on(coefficients, shape, Nodes::SecondKind))
            }
            _ => self.series.evaluate_grid(&grid.unit_axes()),
        }
    }
}

/// Applies a function, and measures how the operands' errors and their rounding move its values.
fn perturbed(
    operands: &[&Interpolant],
    values: &[ArrayD<f64>],
    function: &dyn Fn(&[f64]) -> f64,
) -> (Samples, f64) {
    let roundings: Vec<_> = values.iter().map(|values| ROUNDING * largest(values)).collect();
    let mut arguments = vec![0.0; values.len()];
    let mut columns: Vec<_> = values.iter().map(|values| values.iter()).collect();
    let (mut inherited, mut noises) = (0.0f64, Vec::new());
    let results = ArrayD::from_shape_simple_fn(values[0].shape(), || {
        arguments.clear();
        arguments.extend(columns.iter_mut().filter_map(Iterator::next));
        let result = function(&arguments);
        let mut change = |k: usize, step: f64| {
            let given = arguments[k];
            arguments[k] = given + step;
            let moved = function(&arguments);
            arguments[k] = given;
            (moved - result).abs().max(0.0)
        };
        let (mut error, mut noise) = (0.0, 0.0);
        for (k, operand) in operands.iter().enumerate() {
            error += change(k, operand.error).max(change(k, -operand.error));
            noise += change(k, roundings[k]);
        }
        inherited = inherited.max(error);
        noises.push(noise);
        result
    });
    // The median, since a jump or a pole at a few samples must not pass for noise.
    let middle = noises.len() / 2;
    let noise = *noises.select_nth_unstable_by(middle, f64::total_cmp).1;
    let noise = if noise.is_finite() { noise / (results.len() as f64).sqrt() } else { 0.0 };
    (Samples { values: results, noise }, inherited)
}

/// Interpolates a function of the operands. A grid coarser than their degrees could miss what they
/// resolve, so it starts from those, and from `outer_degree` as far as the limits allow.
fn derive(
    operands: &[&Interpolant],
    outer_degree: usize,
    options: &InterpolationOptions,
    function: &dyn Fn(&[ArrayD<f64>]) -> Derived,
) -> Result<Interpolant, Error> {
    let first = operands.first().ok_or_else(|| Error::Shape("there are no operands".into()))?;
    let mut needed = first.series.degrees();
    for operand in operands {
        first.check_same_box(operand)?;
        needed.iter_mut().zip(operand.series.degrees()).for_each(|(most, n)| *most = n.max(*most));
    }
    let wanted = needed.iter().map(|&n| if n == 0 { 0 } else { n.max(outer_degree) }).collect();
    let converged = operands.iter().all(|operand| operand.converged);
    let options = options.clone().keep_unconverged(options.keeps_unconverged() || !converged);
    let mut inherited = 0.0;
    let mut sample = |grid: Grid<'_>| {
        let values: Vec<_> = operands.iter().map(|f| f.sampled(grid)).collect::<Result<_, _>>()?;
        let (samples, error) = function(&values)?;
        check_samples(&samples.values, &grid.axes(&first.region))?;
        inherited = error.max(inherited);
        Ok::<_, Error>(samples)
    };
    let result = adapt(&mut sample, &first.region, &options, &Start { needed, wanted }, 1)?;
    Ok(Interpolant {
        error: result.error + inherited,
        converged: result.converged && converged,
        ..result
    })
}
