//! Adaptive interpolation of a function on a box.

use ndarray::{ArrayD, Axis, Slice};

use crate::limits::{MAX_DEGREE, MAX_TERMS, entries};
use crate::region::from_unit;
use crate::transform::values_to_coefficients;
use crate::{DenseSeries, Error, Interpolant, Nodes, Random, Region, largest};

/// How [`interpolate`] decides that a function is resolved, and when it gives up.
#[derive(Clone, Debug)]
pub struct InterpolationOptions {
    tolerance: f64,
    max_degree: usize,
    max_samples: usize,
    keep_unconverged: bool,
}

impl Default for InterpolationOptions {
    fn default() -> Self {
        Self {
            tolerance: 1e-15,
            max_degree: 100_000,
            max_samples: MAX_TERMS,
            keep_unconverged: false,
        }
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

    /// Whether to return the last approximation when the limits are reached, with
    /// [`is_converged`](Interpolant::is_converged) false, in place of [`Error::NotResolved`]. The default
    /// is not to. Limits that forbid even the first grid, of degree 8 in up to three variables and 4 in
    /// more, still give the error.
    #[must_use]
    pub fn keep_unconverged(mut self, keep: bool) -> Self {
        self.keep_unconverged = keep;
        self
    }

    pub(crate) fn keeps_unconverged(&self) -> bool {
        self.keep_unconverged
    }

    fn allows(&self, degrees: &[usize]) -> bool {
        entries(degrees.iter().map(|degree| degree + 1)) <= self.max_samples
            && degrees.iter().all(|&degree| degree <= self.max_degree)
    }
}

/// A tail this small that has stopped falling is the function's own rounding noise (empirical).
pub(crate) const NOISE_PLATEAU: f64 = 1e-11;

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
/// [`Error::NotResolved`] when the options' limits are reached first, unless they say to
/// [keep](InterpolationOptions::keep_unconverged) the result, and [`Error::NotFinite`] when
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
    from_sampler(sample, region, options, 1)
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
    from_sampler(sample, region, options, if region.variables() <= 3 { CHECKS } else { 1 })
}

fn from_sampler<E: From<Error>>(
    mut sample: impl FnMut(&[Vec<f64>]) -> Result<ArrayD<f64>, E>,
    region: &Region,
    options: &InterpolationOptions,
    checks_per_call: usize,
) -> Result<Interpolant, E> {
    region.require_bounded("interpolation")?;
    let mut checked = |grid: Grid<'_>| {
        let axes = grid.axes(region);
        let mut values = sample(&axes)?;
        check_samples(&values, &axes)?;
        if !values.is_standard_layout() {
            values = values.as_standard_layout().into_owned();
        }
        Ok(Samples { values, noise: 0.0 })
    };
    let none = vec![0; region.variables()];
    adapt(
        &mut checked,
        region,
        options,
        &Start { needed: none.clone(), wanted: none },
        checks_per_call,
    )
}

/// Where a function is sampled.
#[derive(Clone, Copy)]
pub(crate) enum Grid<'a> {
    /// So many extreme points along each axis, in descending order.
    Extreme(&'a [usize]),
    /// These coordinates in `[-1, 1]` along each axis.
    Other(&'a [Vec<f64>]),
}

impl Grid<'_> {
    pub(crate) fn unit_axes(self) -> Vec<Vec<f64>> {
        match self {
            Self::Extreme(shape) => {
                shape.iter().map(|&n| Nodes::SecondKind.descending(n)).collect()
            }
            Self::Other(axes) => axes.to_vec(),
        }
    }

    pub(crate) fn axes(self, region: &Region) -> Vec<Vec<f64>> {
        let mut axes = self.unit_axes();
        for (axis, &interval) in axes.iter_mut().zip(region.intervals()) {
            axis.iter_mut().for_each(|t| *t = from_unit(*t, interval));
        }
        axes
    }
}

/// The values on a grid, and the level below which their coefficients are known to be noise.
pub(crate) struct Samples {
    pub values: ArrayD<f64>,
    pub noise: f64,
}

/// The degrees below which no grid may count as converged, and those to start from if the limits allow.
pub(crate) struct Start {
    pub needed: Vec<usize>,
    pub wanted: Vec<usize>,
}

impl Start {
    fn degrees(&self, options: &InterpolationOptions) -> Vec<usize> {
        let least = if self.wanted.len() <= 3 { 8 } else { 4 };
        let round = |n: &usize| n.next_power_of_two().max(least);
        let mut degrees: Vec<_> = self.wanted.iter().map(round).collect();
        while !options.allows(&degrees) {
            let reducible = (0..degrees.len()).filter(|&axis| degrees[axis] > least);
            let is_spare = |axis: usize| degrees[axis] / 2 >= self.needed[axis];
            let Some(axis) = reducible.max_by_key(|&axis| (is_spare(axis), degrees[axis])) else {
                break;
            };
            degrees[axis] /= 2;
        }
        degrees
    }
}

pub(crate) fn check_samples(values: &ArrayD<f64>, axes: &[Vec<f64>]) -> Result<(), Error> {
    let (found, shape) = (values.shape(), axes.iter().map(Vec::len).collect::<Vec<_>>());
    if found != shape {
        let message = format!("the values have the shape {found:?}, but the grid has {shape:?}");
        return Err(Error::Shape(message));
    }
    if let Some((index, _)) = values.indexed_iter().find(|(_, value)| !value.is_finite()) {
        let point: Vec<_> = axes.iter().enumerate().map(|(k, axis)| axis[index[k]]).collect();
        return Err(Error::NotFinite(format!("the function's value at {point:?}")));
    }
    Ok(())
}

pub(crate) fn adapt<E: From<Error>>(
    sample: &mut dyn FnMut(Grid<'_>) -> Result<Samples, E>,
    region: &Region,
    options: &InterpolationOptions,
    start: &Start,
    checks_per_call: usize,
) -> Result<Interpolant, E> {
    let m = region.variables();
    let mut degrees = start.degrees(options);
    if !options.allows(&degrees) {
        return Err(Error::NotResolved { degrees: Vec::new() }.into());
    }
    let mut last_tails = vec![f64::INFINITY; m];
    loop {
        let tried = degrees.clone();
        let shape: Vec<_> = degrees.iter().map(|degree| degree + 1).collect();
        let Samples { values: mut array, noise: known_noise } = sample(Grid::Extreme(&shape))?;
        let scale = largest(&array);
        values_to_coefficients(&mut array, Nodes::SecondKind);

        let negligible = (options.tolerance * scale).max(known_noise);
        let (mut noise, mut open) = (negligible, Vec::new());
        for axis in 0..m {
            let tail = tail(&array, axis);
            let plateau = tail <= NOISE_PLATEAU * scale && tail > last_tails[axis] / 4.0;
            if (tail <= negligible || plateau) && degrees[axis] >= start.needed[axis] {
                noise = noise.max(2.0 * tail);
            } else {
                (degrees[axis], last_tails[axis]) = (2 * degrees[axis], tail);
                open.push(axis);
            }
        }
        if open.is_empty() {
            degrees.iter_mut().for_each(|degree| *degree *= 2);
        }
        let is_last = !options.allows(&degrees);
        let keeps = is_last && options.keep_unconverged;
        if open.is_empty() || keeps {
            let unresolved = unresolved_error(&array, &open);
            let dropped = chop(&mut array, noise);
            let estimate =
                dropped + noise * (array.len() as f64).sqrt() + 8.0 * f64::EPSILON * scale;
            let series = DenseSeries::new(array)?;
            let seen = off_grid_error(sample, &series, checks_per_call)?;
            let converged = open.is_empty() && seen <= 100.0 * estimate;
            if converged || keeps {
                let error = (estimate + unresolved).max(4.0 * seen);
                return Ok(Interpolant { series, region: region.clone(), error, converged });
            }
        }
        if is_last {
            return Err(Error::NotResolved { degrees: tried }.into());
        }
    }
}

/// The points are sampled `per_call` at a time, as the diagonal of a small grid.
fn off_grid_error<E: From<Error>>(
    sample: &mut dyn FnMut(Grid<'_>) -> Result<Samples, E>,
    series: &DenseSeries,
    per_call: usize,
) -> Result<f64, E> {
    let (m, mut random, mut seen) = (series.variables(), Random::new(0), 0.0f64);
    for _ in 0..CHECKS / per_call {
        let mut draw = |_| (0..m).map(|_| 2.0 * random.uniform() - 1.0).collect();
        let points: Vec<Vec<f64>> = (0..per_call).map(&mut draw).collect();
        let axes = (0..m).map(|axis| points.iter().map(|point| point[axis]).collect());
        let values = sample(Grid::Other(&axes.collect::<Vec<_>>()))?.values;
        for (k, point) in points.iter().enumerate() {
            seen = seen.max((values[&vec![k; m][..]] - series.evaluate(point)?).abs());
        }
    }
    Ok(seen)
}

/// The largest of the last quarter of the coefficients along an axis, and of at least two.
pub(crate) fn tail(array: &ArrayD<f64>, axis: usize) -> f64 {
    let length = array.len_of(Axis(axis));
    let from = length.saturating_sub(((length - 1) / 4).max(2));
    largest(array.slice_axis(Axis(axis), Slice::from(from..)))
}

/// A guess at the terms that are missing along these axes, from the upper half of those that are there.
/// The factor covers a jump, whose coefficients fall most slowly (empirical).
pub(crate) fn unresolved_error(array: &ArrayD<f64>, axes: &[usize]) -> f64 {
    let upper = |axis| array.slice_axis(axis, Slice::from(array.len_of(axis) / 2..));
    axes.iter().map(|&axis| 8.0 * upper(Axis(axis)).fold(0.0, |sum, c| sum + c.abs())).sum()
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
