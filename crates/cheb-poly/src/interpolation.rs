//! Adaptive interpolation of a function on a box.

use std::f64::consts::PI;
use std::sync::Arc;

use ndarray::{ArrayD, Axis, Slice};
use rustdct::algorithm::Dct1ConvertToFft;
use rustdct::rustfft::FftDirection;
use rustdct::rustfft::algorithm::Radix4;
use rustdct::{Dct1, RequiredScratch};

use crate::limits::{MAX_DEGREE, MAX_TERMS, entries};
use crate::sparse::check_length;
use crate::{DenseSeries, Error, Random, Region};

/// How [`interpolate`] decides that a function is resolved, and when it gives up.
#[derive(Clone, Debug)]
pub struct InterpolationOptions {
    tolerance: f64,
    max_degree: usize,
    max_samples: usize,
}

impl Default for InterpolationOptions {
    fn default() -> Self {
        Self { tolerance: 1e-15, max_degree: 100_000, max_samples: MAX_TERMS }
    }
}

impl InterpolationOptions {
    /// Coefficients below this fraction of the largest sample are negligible. The default and least
    /// value is `1e-15`.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = tolerance.max(1e-15);
        self
    }

    /// The largest degree to try along any axis. The default is 100,000, and the most [`MAX_DEGREE`].
    #[must_use]
    pub fn max_degree(mut self, degree: usize) -> Self {
        self.max_degree = degree.min(MAX_DEGREE);
        self
    }

    /// The largest grid to sample. The default and most is [`MAX_TERMS`].
    #[must_use]
    pub fn max_samples(mut self, samples: usize) -> Self {
        self.max_samples = samples.min(MAX_TERMS);
        self
    }
}

/// A Chebyshev series that approximates a function on a box.
#[derive(Clone, Debug)]
pub struct Interpolant {
    series: DenseSeries,
    region: Region,
    error: f64,
}

impl Interpolant {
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

    /// The value at a point in the box's own coordinates.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates.
    pub fn evaluate(&self, point: &[f64]) -> Result<f64, Error> {
        check_length("the point", point.len(), self.region.variables())?;
        let pairs = point.iter().zip(self.region.intervals());
        let unit: Vec<_> = pairs.map(|(x, [lo, hi])| ((x - lo) - (hi - x)) / (hi - lo)).collect();
        self.series.evaluate(&unit)
    }
}

/// A tail this small that has stopped falling is the function's own rounding noise (empirical).
const NOISE_PLATEAU: f64 = 1e-11;

/// Points off the grid at which the series is compared with the function, to expose aliasing.
const CHECKS: usize = 8;

/// Interpolates `function` on a grid of Chebyshev extreme points of the box.
///
/// The degree along each axis doubles until the last quarter of the coefficients along it is
/// negligible or has settled at rounding noise. The series must then also match the function at some
/// points off the grid. Coefficients come from a DCT, and the negligible ones are cut off.
///
/// ```
/// use cheb_poly::{InterpolationOptions, Region, interpolate};
///
/// let region = Region::new([[0.0, 2.0], [-1.0, 1.0]])?;
/// let f = interpolate(|x| (9.0 * x[0]).sin() * x[1], &region, &InterpolationOptions::default())?;
/// assert_eq!(f.series().degrees()[1], 1);
/// assert!((f.evaluate(&[0.3, 0.5])? - 0.5 * 2.7f64.sin()).abs() < 1e-14);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NotResolved`] when the options' limits are reached first, and [`Error::NotFinite`] when
/// the function returns an infinity or a NaN. An unbounded box is refused.
pub fn interpolate(
    function: impl Fn(&[f64]) -> f64,
    region: &Region,
    options: &InterpolationOptions,
) -> Result<Interpolant, Error> {
    let mut point = vec![0.0; region.variables()];
    let sample = |axes: &[Vec<f64>]| {
        let mut values = ArrayD::zeros(axes.iter().map(Vec::len).collect::<Vec<_>>());
        for (index, value) in values.indexed_iter_mut() {
            point.iter_mut().enumerate().for_each(|(axis, x)| *x = axes[axis][index[axis]]);
            *value = function(&point);
            if !value.is_finite() {
                break;
            }
        }
        Ok(values)
    };
    adapt(sample, region, options, 1)
}

/// As [`interpolate`], for a function that takes a whole grid at once and may fail.
///
/// `sample` gets one list of coordinates for each axis, and returns the array whose entry `[i, j, …]`
/// is the value at `(axes[0][i], axes[1][j], …)`. It is called once for each set of degrees that is
/// tried. The points off the grid take one more call, or eight in more than three variables. The same
/// values give the same interpolant as with [`interpolate`].
///
/// ```
/// use cheb_poly::{Error, InterpolationOptions, Region, interpolate_on_grids};
/// use ndarray::Array1;
///
/// let exp = |axes: &[Vec<f64>]| Ok::<_, Error>(Array1::from(axes[0].clone()).exp().into_dyn());
/// let f = interpolate_on_grids(exp, &Region::new([[0.0, 1.0]])?, &InterpolationOptions::default())?;
/// assert!((f.evaluate(&[0.5])? - 0.5f64.exp()).abs() < 1e-14);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
///
/// The first error of `sample`, an array of another shape than the grid, and those of [`interpolate`].
pub fn interpolate_on_grids<E: From<Error>>(
    sample: impl FnMut(&[Vec<f64>]) -> Result<ArrayD<f64>, E>,
    region: &Region,
    options: &InterpolationOptions,
) -> Result<Interpolant, E> {
    adapt(sample, region, options, if region.variables() <= 3 { CHECKS } else { 1 })
}

/// The checked values on a grid that is given in the coordinates of `[-1, 1]^m`.
fn sample_grid<E: From<Error>>(
    sample: &mut impl FnMut(&[Vec<f64>]) -> Result<ArrayD<f64>, E>,
    region: &Region,
    mut axes: Vec<Vec<f64>>,
) -> Result<ArrayD<f64>, E> {
    for (axis, &[lo, hi]) in axes.iter_mut().zip(region.intervals()) {
        for t in axis {
            *t = (0.5 * (1.0 - *t) * lo + 0.5 * (1.0 + *t) * hi).clamp(lo, hi);
        }
    }
    let values = sample(&axes)?;
    let (found, shape) = (values.shape(), axes.iter().map(Vec::len).collect::<Vec<_>>());
    if found != shape {
        let message = format!("the values have the shape {found:?}, but the grid has {shape:?}");
        return Err(Error::Shape(message).into());
    }
    if let Some((index, _)) = values.indexed_iter().find(|(_, value)| !value.is_finite()) {
        let point: Vec<_> = axes.iter().enumerate().map(|(k, axis)| axis[index[k]]).collect();
        return Err(Error::NotFinite(format!("the function's value at {point:?}")).into());
    }
    Ok(if values.is_standard_layout() { values } else { values.as_standard_layout().into_owned() })
}

/// The points off the grid are sampled `checks_per_call` at a time, as the diagonal of a small grid.
fn adapt<E: From<Error>>(
    mut sample: impl FnMut(&[Vec<f64>]) -> Result<ArrayD<f64>, E>,
    region: &Region,
    options: &InterpolationOptions,
    checks_per_call: usize,
) -> Result<Interpolant, E> {
    region.require_bounded("interpolation")?;
    let m = region.variables();
    let mut degrees = vec![if m <= 3 { 8 } else { 4 }; m];
    let mut last_tails = vec![f64::INFINITY; m];
    let mut tried = Vec::new();
    loop {
        let shape: Vec<_> = degrees.iter().map(|degree| degree + 1).collect();
        if entries(shape) > options.max_samples
            || degrees.iter().any(|&degree| degree > options.max_degree)
        {
            return Err(Error::NotResolved { degrees: tried }.into());
        }
        tried.clone_from(&degrees);
        let nodes: Vec<_> = degrees.iter().map(|&degree| extreme_points(degree)).collect();
        let mut array = sample_grid(&mut sample, region, nodes)?;
        let scale = largest(array.iter());
        values_to_coefficients(&mut array);

        let mut noise = options.tolerance * scale;
        for axis in 0..m {
            let from = degrees[axis] + 1 - (degrees[axis] / 4).max(2);
            let tail = largest(array.slice_axis(Axis(axis), Slice::from(from..)).iter());
            let plateau = tail <= NOISE_PLATEAU * scale && tail > last_tails[axis] / 4.0;
            if tail <= options.tolerance * scale || plateau {
                noise = noise.max(2.0 * tail);
            } else {
                (degrees[axis], last_tails[axis]) = (2 * degrees[axis], tail);
            }
        }
        if degrees != tried {
            continue;
        }
        let dropped = chop(&mut array, noise);
        let estimate = dropped + noise * (array.len() as f64).sqrt() + 8.0 * f64::EPSILON * scale;
        let series = DenseSeries::new(array)?;
        let (mut random, mut seen) = (Random::new(0), 0.0f64);
        for _ in 0..CHECKS / checks_per_call {
            let mut draw = |_| (0..m).map(|_| 2.0 * random.uniform() - 1.0).collect();
            let points: Vec<Vec<f64>> = (0..checks_per_call).map(&mut draw).collect();
            let axes = (0..m).map(|axis| points.iter().map(|point| point[axis]).collect());
            let values = sample_grid(&mut sample, region, axes.collect())?;
            for (k, point) in points.iter().enumerate() {
                seen = seen.max((values[&vec![k; m][..]] - series.evaluate(point)?).abs());
            }
        }
        if seen <= 100.0 * estimate {
            let error = estimate.max(4.0 * seen);
            return Ok(Interpolant { series, region: region.clone(), error });
        }
        degrees.iter_mut().for_each(|degree| *degree *= 2);
    }
}

/// `cos(jπ/n)`, written as a sine so that the points are exactly symmetric.
fn extreme_points(n: usize) -> Vec<f64> {
    (0..=n).map(|j| (PI * (n as f64 - 2.0 * j as f64) / (2 * n) as f64).sin()).collect()
}

fn largest<'a>(values: impl Iterator<Item = &'a f64>) -> f64 {
    values.fold(0.0, |most, value| value.abs().max(most))
}

fn values_to_coefficients(array: &mut ArrayD<f64>) {
    for axis in (0..array.ndim()).map(Axis) {
        let n = array.len_of(axis) - 1;
        // Degrees are powers of two. Unlike a planner's choice, this transform gives the same bits on every
        // processor, and compiles quickly.
        let transform = Dct1ConvertToFft::new(Arc::new(Radix4::new(2 * n, FftDirection::Forward)));
        let (mut line, mut scratch) = (vec![0.0; n + 1], vec![0.0; transform.get_scratch_len()]);
        for mut lane in array.lanes_mut(axis) {
            line.iter_mut().zip(&lane).for_each(|(to, value)| *to = value * 2.0 / n as f64);
            transform.process_dct1_with_scratch(&mut line, &mut scratch);
            line[0] /= 2.0;
            line[n] /= 2.0;
            lane.iter_mut().zip(&line).for_each(|(to, coefficient)| *to = *coefficient);
        }
    }
}

/// Cuts off the trailing slices that hold only noise, and returns the sum of what was cut.
fn chop(array: &mut ArrayD<f64>, noise: f64) -> f64 {
    let mut dropped = 0.0;
    for axis in (0..array.ndim()).map(Axis) {
        let last = array.axis_iter(axis).rposition(|slice| largest(slice.iter()) > noise);
        let kept = last.unwrap_or(0) + 1;
        dropped += array.slice_axis(axis, Slice::from(kept..)).fold(0.0, |sum, c| sum + c.abs());
        array.slice_axis_inplace(axis, Slice::from(..kept));
    }
    dropped
}
