//! Least-squares fits in one variable.

mod gram;
mod vector;
mod wide;

use self::wide::Wide;
use crate::limits::{check, entries};
use crate::region::{check_within, to_unit_unless_there};
use crate::{Error, Interpolant, Region, TSeries, check_finite, largest};

/// The largest degree of a fit, whose work grows as its square. A limit.
const MAX_FIT_DEGREE: usize = 50_000;

/// The most terms of a fit that skips degrees, whose work grows as their cube. A limit.
const MAX_CHOSEN_TERMS: usize = 3000;

/// The most points times terms. A limit.
const MAX_WORK: usize = 50_000_000_000;

/// Below this tolerance the damping would drown in the rounding of double-doubles. Tuned.
const LEAST_TOLERANCE: f64 = 64.0 * f64::EPSILON;

/// The weights, the interval and the tolerance of a [`fit`].
#[derive(Clone, Debug, Default)]
pub struct FitOptions {
    weights: Option<Vec<f64>>,
    interval: Option<[f64; 2]>,
    tolerance: Option<f64>,
}

impl FitOptions {
    /// A factor for the residual at each point, such as the reciprocal of its standard deviation. The
    /// default is 1.
    #[must_use]
    pub fn weights(mut self, weights: impl Into<Vec<f64>>) -> Self {
        self.weights = Some(weights.into());
        self
    }

    /// The interval of the series, which must hold the points. The default is the smallest that does.
    #[must_use]
    pub fn interval(mut self, interval: [f64; 2]) -> Self {
        self.interval = Some(interval);
        self
    }

    /// Singular values below about this fraction of the largest count as zero. The default is `2^-52`
    /// times the number of points. It is raised where rounding demands that, and at least to `2^-46`.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = Some(tolerance);
        self
    }
}

/// A least-squares fit, and how well the data determine it.
#[derive(Clone, Debug)]
pub struct Fit {
    approximation: Interpolant,
    series: TSeries,
    rank: usize,
    residual: f64,
}

impl Fit {
    /// The fit on its interval. Its error is the largest residual at a point that has weight, and it
    /// counts as converged if the rank is full.
    pub fn approximation(&self) -> &Interpolant {
        &self.approximation
    }

    /// The series, in the coordinate that maps the interval onto `[-1, 1]`.
    pub fn series(&self) -> &TSeries {
        &self.series
    }

    /// The number of singular values above the tolerance. Those close to it count in part.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Whether the data determine every coefficient. If not, the fit may be far off between the points.
    pub fn is_full_rank(&self) -> bool {
        self.approximation.is_converged()
    }

    /// The 2-norm of the weighted residuals.
    pub fn residual(&self) -> f64 {
        self.residual
    }
}

/// The series of at most this degree that minimises `Σ w_i² (p(x_i) - y_i)²`.
///
/// Where the points leave `p` open, it is the one of least norm under the Chebyshev weight, and the
/// [rank](Fit::rank) says so. The normal equations are solved in double-double, which is as accurate as an
/// orthogonal method in doubles. For `m` points and degree `n` that takes `O(mn + n²)` operations and
/// `O(m + n)` memory, and gives the same bits on every processor.
///
/// ```
/// use cheb_poly::{FitOptions, fit};
///
/// let line = fit(&[0.0, 1.0, 2.0], &[1.0, 2.0, 6.0], 1, &FitOptions::default())?;
/// assert!(line.is_full_rank());
/// assert!((line.approximation().evaluate(&[2.0])? - 5.5).abs() < 1e-14);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
///
/// # Errors
///
/// Lists of different lengths, no point with weight, a number that is not finite, an empty interval or a
/// point outside it, a degree past 50,000, or more than 50 billion points times terms.
pub fn fit(x: &[f64], y: &[f64], degree: usize, options: &FitOptions) -> Result<Fit, Error> {
    check("the degree", degree, MAX_FIT_DEGREE)?;
    fit_terms(x, y, &(0..=degree).collect::<Vec<_>>(), options)
}

/// As [`fit`], with only the `T_k` of these degrees. If they skip any, the work is cubic in their number.
///
/// # Errors
///
/// Those of [`fit`], no degrees, or more than 3000 that skip some.
pub fn fit_terms(
    x: &[f64],
    y: &[f64],
    degrees: &[usize],
    options: &FitOptions,
) -> Result<Fit, Error> {
    let mut degrees = degrees.to_vec();
    degrees.sort_unstable();
    degrees.dedup();
    let degree = *degrees.last().ok_or_else(|| Error::Shape("the fit has no terms".into()))?;
    check("the degree", degree, MAX_FIT_DEGREE)?;
    check("the number of points times terms", entries([x.len(), degree + 1]), MAX_WORK)?;
    if degrees.len() <= degree {
        check("the number of chosen terms", degrees.len(), MAX_CHOSEN_TERMS)?;
    }
    let weights = options.weights.clone().unwrap_or_else(|| vec![1.0; x.len()]);
    let region = check_data(x, y, &weights, options)?;
    let tolerance = options.tolerance.unwrap_or(x.len() as f64 * f64::EPSILON);
    let weighted = |list: &[f64]| -> Vec<f64> {
        list.iter().zip(&weights).filter(|(_, w)| **w != 0.0).map(|(&number, _)| number).collect()
    };
    let (mut t, y, weights) = (weighted(x), weighted(y), weighted(&weights));
    t.iter_mut().for_each(|x| *x = to_unit_unless_there(*x, region.intervals()[0]));

    let (y_scale, weight_scale) = (binary_scale(&y), binary_scale(&weights));
    let squares: Vec<_> =
        weights.iter().map(|w| w / weight_scale).map(|w| Wide::from(w).times(w)).collect();
    let data: Vec<_> =
        squares.iter().zip(&y).map(|(&square, y)| square.times(y / y_scale)).collect();
    let products = gram::moments(&t, &data, degree + 1);
    let products: Vec<_> = degrees.iter().map(|&k| products[k]).collect();
    let moments = gram::moments(&t, &squares, 2 * degree + 2);
    let (solution, rank) =
        gram::solve(&moments, &degrees, &products, tolerance.clamp(LEAST_TOLERANCE, 1.0))
            .ok_or_else(|| Error::NotFinite("a coefficient of the fit".into()))?;

    let mut coefficients = vec![0.0; degree + 1];
    degrees.iter().zip(solution).for_each(|(&k, c)| coefficients[k] = c * y_scale);
    let series = TSeries::new(coefficients);
    let (mut residual, mut error) = (0.0f64, 0.0f64);
    for ((value, y), weight) in series.evaluate_many(&t).iter().zip(y).zip(weights) {
        residual = residual.hypot(weight * (value - y));
        error = error.max((value - y).abs());
    }
    let rank = rank.min(t.len());
    let approximation =
        Interpolant::rounded(series.to_dense()?, region, error, rank == degrees.len())?;
    Ok(Fit { approximation, series, rank, residual })
}

/// Returns the interval of the fit.
fn check_data(
    x: &[f64],
    y: &[f64],
    weights: &[f64],
    options: &FitOptions,
) -> Result<Region, Error> {
    for (what, list) in [("point", x), ("value", y), ("weight", weights)] {
        if list.len() != x.len() {
            let (found, points) = (list.len(), x.len());
            return Err(Error::Shape(format!("there are {found} {what}(s) for {points} point(s)")));
        }
        if let Some(index) = list.iter().position(|number| !number.is_finite()) {
            return Err(Error::NotFinite(format!("the {what} at index {index}")));
        }
    }
    check_finite("the tolerance", &options.tolerance)?;
    if largest(weights) == 0.0 {
        return Err(Error::Shape("the fit has no point with a weight other than 0".into()));
    }
    let hull = x.iter().fold([x[0]; 2], |[lo, hi], &x| [lo.min(x), hi.max(x)]);
    if options.interval.is_none() && hull[0] == hull[1] {
        return Err(Error::Region(
            "the points are all the same, so the fit needs an interval".into(),
        ));
    }
    let region = Region::new([options.interval.unwrap_or(hull)])?;
    region.require_bounded("a fit")?;
    hull.iter().try_for_each(|&end| check_within(end, region.intervals()[0]))?;
    Ok(region)
}

/// A power of two near the largest entry. Dividing by it changes no digit, and keeps squares in range.
fn binary_scale(numbers: &[f64]) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits(largest(numbers).to_bits() & EXPONENT_BITS).max(f64::MIN_POSITIVE)
}
