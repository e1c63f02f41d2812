//! A series on a box, with an estimate of its error.

mod arithmetic;
mod calculus;
mod composition;

use ndarray::{ArrayD, ArrayView, ArrayView2, Axis, Dimension, Slice};

pub use self::calculus::Estimate;
use crate::dense::check_axis;
use crate::interpolation::{NOISE_PLATEAU, tail, unresolved_error};
use crate::region::{check_within, from_unit, to_unit};
use crate::sparse::check_length;
use crate::transform::{values_on, values_to_coefficients};
use crate::{DenseSeries, Error, Nodes, Region, check_finite, largest};

/// A Chebyshev series that approximates a function on a box.
///
/// Every operation carries on the [estimate of the error](Self::error), and whether all that went into
/// the result [converged](Self::is_converged). The operators `+`, `-`, `*` and `/` take approximations and
/// numbers, and return a `Result`: they fail on different boxes, on a number that is not finite, and past
/// the [`limits`](crate::limits). `/` is [`divided_by`](Self::divided_by) with the default options.
///
/// ```
/// use cheb_poly::{Interpolant, InterpolationOptions, Region};
///
/// let x = Interpolant::coordinate(0, Region::new([[0.0, 1.0]])?)?;
/// let f = (4.0 / (1.0 + x.pow(2)?)?)?;
/// assert!((f.integral()?.value() - std::f64::consts::PI).abs() < 1e-14);
///
/// let sine = x.map(f64::sin, &InterpolationOptions::default())?;
/// assert!((sine.derivative(0)?.evaluate(&[0.5])? - 0.5f64.cos()).abs() < 1e-13);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Interpolant {
    pub(crate) series: DenseSeries,
    pub(crate) region: Region,
    pub(crate) error: f64,
    pub(crate) converged: bool,
}

impl Interpolant {
    /// The polynomial with this series, in coordinates that map the box onto `[-1, 1]^m`. Its only error
    /// is rounding.
    ///
    /// # Errors
    ///
    /// The box is unbounded or has another number of variables, or a coefficient is not finite.
    pub fn new(series: DenseSeries, region: Region) -> Result<Self, Error> {
        region.require_bounded("an approximation")?;
        check_length("the box", region.variables(), series.variables())?;
        Self::rounded(series, region, 0.0, true)
    }

    /// The variable `axis`, counted from 0, as a function on the box.
    ///
    /// # Errors
    ///
    /// The box is unbounded, or has no such variable.
    pub fn coordinate(axis: usize, region: Region) -> Result<Self, Error> {
        check_axis(axis, region.variables())?;
        let [lo, hi] = region.intervals()[axis];
        let shape: Vec<_> = (0..region.variables()).map(|k| 1 + usize::from(k == axis)).collect();
        let line = [(hi + lo) / 2.0, (hi - lo) / 2.0];
        Self::new(DenseSeries::new(ArrayD::from_shape_fn(shape, |k| line[k[axis]]))?, region)
    }

    /// The polynomial that takes these values on the box's grid of [`Nodes::points`].
    ///
    /// The error is estimated from the last coefficients. It counts as converged if along each axis the
    /// last quarter of them, and at least two, are at the level of rounding noise.
    ///
    /// # Errors
    ///
    /// Those of [`Nodes::to_coefficients`] and [`new`](Self::new).
    pub fn from_values<D: Dimension>(
        nodes: Nodes,
        values: ArrayView<'_, f64, D>,
        region: Region,
    ) -> Result<Self, Error> {
        let array = nodes.to_coefficients(values.view().into_dyn())?;
        let noise = NOISE_PLATEAU * largest(values);
        let tails: Vec<_> = (0..array.ndim()).map(|axis| tail(&array, axis)).collect();
        let open: Vec<_> = (0..array.ndim()).filter(|&axis| tails[axis] > noise).collect();
        let settled = largest(tails.iter().filter(|&&tail| tail <= noise));
        let error = unresolved_error(&array, &open) + 2.0 * settled * (array.len() as f64).sqrt();
        let exact = Self::new(DenseSeries::new(array)?, region)?;
        Ok(Self { error: exact.error + error, converged: open.is_empty(), ..exact })
    }

    /// The same series with this [`error`](Self::error) and this answer to
    /// [`is_converged`](Self::is_converged), as when a saved approximation is read.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn with_estimate(self, error: f64, converged: bool) -> Self {
        Self { error, converged, ..self }
    }

    /// The series, in coordinates that map the box onto `[-1, 1]^m`.
    pub fn series(&self) -> &DenseSeries {
        &self.series
    }

    /// The box.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// An estimate of the largest absolute error on the box. It is no bound: samples cannot see a
    /// narrow feature between them.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// Whether this function, and each that it was computed from, was resolved as far as its tolerance
    /// or rounding allows. If not, the [error](Self::error) is only a rough guess.
    pub fn is_converged(&self) -> bool {
        self.converged
    }

    /// The value at a point in the box's own coordinates.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates.
    pub fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        check_length("the point", point.len(), self.region.variables())?;
        let pairs = point.iter().zip(self.region.intervals());
        self.series.evaluate(&pairs.map(|(&x, &ends)| to_unit(x, ends)).collect::<Vec<_>>())
    }

    /// The values at many points, one in each row. In one variable,
    /// [`evaluate_grid`](Self::evaluate_grid) takes a plain list.
    ///
    /// # Errors
    ///
    /// Those of [`DenseSeries::evaluate_many`].
    pub fn evaluate_many(&self, points: ArrayView2<'_, f64>) -> Result<Vec<f64>, Error> {
        self.series.evaluate_mapped(points, &|axis, x| to_unit(x, self.region.intervals()[axis]))
    }

    /// The array whose entry `[i, j, …]` is the value at `(axes[0][i], axes[1][j], …)`.
    ///
    /// # Errors
    ///
    /// Those of [`DenseSeries::evaluate_grid`].
    pub fn evaluate_grid(&self, axes: &[impl AsRef<[f64]>]) -> Result<ArrayD<f64>, Error> {
        check_length("the list of axes", axes.len(), self.region.variables())?;
        let unit = |(axis, &ends): (&[f64], _)| axis.iter().map(|&x| to_unit(x, ends)).collect();
        let pairs = axes.iter().map(AsRef::as_ref).zip(self.region.intervals());
        self.series.evaluate_grid(&pairs.map(unit).collect::<Vec<Vec<_>>>())
    }

    /// The same function on a part of its box, where it usually needs lower degrees.
    ///
    /// # Errors
    ///
    /// The part has another number of variables, or reaches beyond the box. The work is quadratic in each
    /// degree, and has the limit of [`evaluate_grid`](Self::evaluate_grid).
    pub fn restricted(&self, part: &Region) -> Result<Self, Error> {
        let coefficients = self.series.coefficients();
        let points = |(&ends, &count): (&[f64; 2], &usize)| -> Vec<_> {
            Nodes::SecondKind.descending(count).iter().map(|&t| from_unit(t, ends)).collect()
        };
        let ends = self.unit_intervals(part)?;
        let axes: Vec<_> = ends.iter().zip(coefficients.shape()).map(points).collect();
        let mut array = self.series.evaluate_grid(&axes)?;
        values_to_coefficients(&mut array, Nodes::SecondKind);
        // A rounded point moves its value in proportion to the slope, and the transform averages that.
        let degree = |k: ndarray::IxDyn| (1 + k.slice().iter().sum::<usize>()) as f64;
        let slope =
            coefficients.indexed_iter().fold(0.0f64, |sum, (k, c)| sum.hypot(degree(k) * c));
        let noise = 4.0 * f64::EPSILON * slope;
        let level =
            (noise / (array.len() as f64).sqrt()).max(f64::EPSILON * largest(&coefficients));
        let error = self.error + noise;
        Self::rounded(DenseSeries::new(array)?, part.clone(), error, self.converged)?.chopped(level)
    }

    /// The function of the other variables, where variable `axis` has the value `x`.
    ///
    /// # Errors
    ///
    /// There is no such variable or no other, or `x` is outside its interval.
    pub fn fixed(&self, axis: usize, x: f64) -> Result<Self, Error> {
        let (rest, interval) = (self.region_without(axis)?, self.region.intervals()[axis]);
        check_within(x, interval)?;
        Self::rounded(
            self.series.fixed(axis, to_unit(x, interval))?,
            rest,
            self.error,
            self.converged,
        )
    }

    /// The terms up to these degrees. What is cut off is added to the error.
    ///
    /// # Errors
    ///
    /// Another number of degrees than variables.
    pub fn truncated(&self, degrees: &[usize]) -> Result<Self, Error> {
        Ok(self.shortened_to(self.series.truncated(degrees)?))
    }

    /// As [`DenseSeries::chopped`]. What is cut off is added to the error.
    ///
    /// # Errors
    ///
    /// The tolerance is not finite.
    pub fn chopped(&self, tolerance: f64) -> Result<Self, Error> {
        check_finite("the tolerance", [&tolerance])?;
        Ok(self.shortened_to(self.series.chopped(tolerance)))
    }

    fn shortened_to(&self, series: DenseSeries) -> Self {
        let (mut rest, mut error) = (self.series.coefficients(), self.error);
        for (axis, degree) in series.degrees().into_iter().enumerate() {
            let cut = rest.slice_axis(Axis(axis), Slice::from(degree + 1..));
            error += cut.fold(0.0, |sum, c| sum + c.abs());
            rest.slice_axis_inplace(Axis(axis), Slice::from(..=degree));
        }
        Self { series, region: self.region.clone(), error, converged: self.converged }
    }

    /// The result of an operation, with the rounding of its coefficients added to the error.
    pub(crate) fn rounded(
        series: DenseSeries,
        region: Region,
        error: f64,
        converged: bool,
    ) -> Result<Self, Error> {
        let rounding = series.coefficients().fold(0.0, |sum, c| sum + f64::EPSILON * c.abs());
        check_finite("a coefficient of the approximation", [&rounding])?;
        // An error that overflowed may since have been multiplied by zero.
        let error = if error.is_nan() { f64::INFINITY } else { error + rounding };
        Ok(Self { series, region, error, converged })
    }

    /// The result of an operation on this function alone.
    fn with_series(&self, series: DenseSeries, error: f64) -> Result<Self, Error> {
        Self::rounded(series, self.region.clone(), error, self.converged)
    }

    /// About the largest absolute value.
    fn size(&self) -> f64 {
        let coefficients = self.series.coefficients();
        largest(&values_on(coefficients.view(), coefficients.shape(), Nodes::SecondKind))
    }

    fn check_same_box(&self, other: &Self) -> Result<(), Error> {
        let (first, second) = (self.region.intervals(), other.region.intervals());
        if first == second {
            return Ok(());
        }
        Err(Error::DifferentBoxes { first: format!("{first:?}"), second: format!("{second:?}") })
    }

    /// A part of the box, in the coordinates of the series.
    fn unit_intervals(&self, part: &Region) -> Result<Vec<[f64; 2]>, Error> {
        check_length("the part of the box", part.variables(), self.region.variables())?;
        let unit = |(ends, &own): (&[f64; 2], &[f64; 2])| {
            ends.iter().try_for_each(|&end| check_within(end, own))?;
            Ok(ends.map(|end| to_unit(end, own)))
        };
        part.intervals().iter().zip(self.region.intervals()).map(unit).collect()
    }

    fn region_without(&self, axis: usize) -> Result<Region, Error> {
        self.series.check_axis(axis)?;
        if self.region.variables() == 1 {
            let message = "no variable would be left; use `evaluate` or `integral` for a number";
            return Err(Error::Shape(message.into()));
        }
        Ok(self.region.without(axis))
    }
}
