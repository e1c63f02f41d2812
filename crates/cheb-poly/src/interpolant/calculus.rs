//! Derivatives, integrals and norms of approximations.

use ndarray::{ArrayD, ArrayView1, Axis};

use super::Interpolant;
use crate::limits::{MAX_VALUES, check, entries};
use crate::product::product_shape;
use crate::quadrature::integral_of_t;
use crate::transform::values_on;
use crate::{Error, Nodes, Quadrature, Region, check_finite, largest};

/// A number that was computed from approximations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    value: f64,
    error: f64,
    converged: bool,
}

impl Estimate {
    /// The number.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// An estimate of its absolute error. Like [`Interpolant::error`], it is no bound.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Whether each function that it comes from [converged](Interpolant::is_converged).
    pub fn is_converged(&self) -> bool {
        self.converged
    }

    fn new(value: f64, error: f64, converged: bool) -> Result<Self, Error> {
        check_finite("the integral", [&value])?;
        Ok(Self { value, error: if error.is_nan() { f64::INFINITY } else { error }, converged })
    }
}

impl Interpolant {
    /// The partial derivative in variable `axis`, counted from 0. The error grows by the square of the
    /// degree, as Markov's inequality allows at the ends of the interval.
    ///
    /// # Errors
    ///
    /// There is no such variable, or the derivative overflows.
    pub fn derivative(&self, axis: usize) -> Result<Self, Error> {
        let factor = 2.0 / self.width(axis)?;
        let growth = (self.series.degrees()[axis] as f64 + 1.0).powi(2) * factor;
        self.with_series(self.series.derivative(axis).scaled(&factor), self.error * growth)
    }

    /// The indefinite integral in variable `axis` that vanishes at the lower end of its interval.
    ///
    /// # Errors
    ///
    /// There is no such variable, or the integral overflows or is past the [`limits`](crate::limits).
    pub fn antiderivative(&self, axis: usize) -> Result<Self, Error> {
        let width = self.width(axis)?;
        self.with_series(
            self.series.integral(axis, -1.0)?.scaled(&(width / 2.0)),
            self.error * width,
        )
    }

    /// The integral over the box.
    ///
    /// # Errors
    ///
    /// It overflows.
    pub fn integral(&self) -> Result<Estimate, Error> {
        let mut series = self.series.clone();
        for axis in (0..series.variables()).rev() {
            series = series.reduced(axis, mean)?;
        }
        let volume = self.volume();
        Estimate::new(series.coefficients().sum() * volume, self.error * volume, self.converged)
    }

    /// The integral over a part of the box.
    ///
    /// # Errors
    ///
    /// Those of [`restricted`](Self::restricted) and [`integral`](Self::integral).
    pub fn integral_over(&self, part: &Region) -> Result<Estimate, Error> {
        self.restricted(part)?.integral()
    }

    /// The integral over the interval of variable `axis`, as a function of the other variables.
    ///
    /// # Errors
    ///
    /// There is no such variable or no other, or the integral overflows.
    pub fn integral_along(&self, axis: usize) -> Result<Self, Error> {
        let (rest, width) = (self.region_without(axis)?, self.width(axis)?);
        let series = self.series.reduced(axis, mean)?.scaled(&width);
        Self::rounded(series, rest, self.error * width, self.converged)
    }

    /// The integral of the product over the box, by a rule that is exact for the two series.
    ///
    /// # Errors
    ///
    /// The boxes differ, the integral overflows, or the rule has more than [`MAX_VALUES`] points.
    pub fn inner_product(&self, other: &Self) -> Result<Estimate, Error> {
        self.check_same_box(other)?;
        let (f, g) = (self.values_for_product(other)?, other.values_for_product(self)?);
        let error = self.error * (largest(&g) + other.error) + other.error * largest(&f);
        let (volume, converged) = (self.volume(), self.converged && other.converged);
        Estimate::new(mean_of_values(f * g) * volume, error * volume, converged)
    }

    /// The 2-norm: the square root of the integral of the square.
    ///
    /// # Errors
    ///
    /// It overflows, or the rule has more than [`MAX_VALUES`] points.
    pub fn norm(&self) -> Result<Estimate, Error> {
        let values = self.values_for_product(self)?;
        let scale = largest(&values).max(f64::MIN_POSITIVE);
        let mean_square = mean_of_values(values.mapv_into(|value| (value / scale).powi(2)));
        let root: f64 = self.region.intervals().iter().map(|[lo, hi]| (hi - lo).sqrt()).product();
        Estimate::new(scale * mean_square.sqrt() * root, self.error * root, self.converged)
    }

    fn values_for_product(&self, other: &Self) -> Result<ArrayD<f64>, Error> {
        let coefficients = self.series.coefficients();
        let shape = product_shape(coefficients.shape(), other.series.coefficients().shape());
        check("the number of points", entries(shape.iter().copied()), MAX_VALUES)?;
        Ok(values_on(coefficients, &shape, Nodes::FirstKind))
    }

    pub(super) fn width(&self, axis: usize) -> Result<f64, Error> {
        self.series.check_axis(axis)?;
        let [lo, hi] = self.region.intervals()[axis];
        Ok(hi - lo)
    }

    fn volume(&self) -> f64 {
        self.region.intervals().iter().map(|[lo, hi]| hi - lo).product()
    }
}

/// The mean of a series over `[-1, 1]`. The small terms are added first.
fn mean(coefficients: ArrayView1<'_, f64>) -> f64 {
    coefficients.iter().enumerate().rev().map(|(k, c)| c * (integral_of_t(k) / 2.0)).sum()
}

/// The mean over the box, from values at points of the first kind.
fn mean_of_values(mut values: ArrayD<f64>) -> f64 {
    for axis in (0..values.ndim()).rev().map(Axis) {
        let weights = Quadrature::FejerFirst.unit_weights(values.len_of(axis));
        values = values.map_axis(axis, |lane| lane.dot(&ArrayView1::from(&weights)) / 2.0);
    }
    values.sum()
}
