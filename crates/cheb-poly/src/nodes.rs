//! Chebyshev points, and the transforms between values there and coefficients.

use std::f64::consts::PI;

use ndarray::{Array, ArrayD, ArrayView, Axis, Dimension};

use crate::dense::check_shape;
use crate::limits::{MAX_DEGREE, check};
use crate::region::{check_interval, from_unit};
use crate::transform::{coefficients_to_values, values_to_coefficients};
use crate::{Error, check_finite};

/// A family of Chebyshev points. They are always listed in ascending order.
///
/// ```
/// use cheb_poly::Nodes;
/// use ndarray::Array1;
///
/// let x = Array1::from(Nodes::SecondKind.points(3, [-1.0, 1.0])?);
/// let coefficients = Nodes::SecondKind.to_coefficients(x.pow2().view())?;
/// assert_eq!(coefficients.to_vec(), [0.5, 0.0, 0.5]);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Nodes {
    /// The `n` roots of `T_n`, which leave out the ends.
    FirstKind,
    /// The `n` extreme points of `T_{n-1}`, with the ends. A single one is the midpoint.
    SecondKind,
}

impl Nodes {
    /// So many points on an interval `[lo, hi]`.
    ///
    /// # Errors
    ///
    /// No points, more than [`MAX_DEGREE`]` + 1`, or an interval that is empty or unbounded.
    pub fn points(self, count: usize, interval: [f64; 2]) -> Result<Vec<f64>, Error> {
        check_count(count)?;
        check_interval(interval)?;
        Ok(self.descending(count).into_iter().rev().map(|t| from_unit(t, interval)).collect())
    }

    /// The coefficients of the series that takes these values on the grid of the array's shape.
    ///
    /// This takes `O(n log n)` operations for any length, and is the same on any box. It is linear, so
    /// complex values can be transformed part by part.
    ///
    /// # Errors
    ///
    /// An array that is empty or past the [`limits`](crate::limits), or a number that is not finite.
    pub fn to_coefficients<D: Dimension>(
        self,
        values: ArrayView<'_, f64, D>,
    ) -> Result<Array<f64, D>, Error> {
        transformed(values, "a value", &|array| {
            reverse(array);
            values_to_coefficients(array, self);
        })
    }

    /// The inverse of [`to_coefficients`](Self::to_coefficients). Pad with zeros for a finer grid.
    ///
    /// # Errors
    ///
    /// An array that is empty or past the [`limits`](crate::limits), or a number that is not finite.
    pub fn to_values<D: Dimension>(
        self,
        coefficients: ArrayView<'_, f64, D>,
    ) -> Result<Array<f64, D>, Error> {
        transformed(coefficients, "a coefficient", &|array| {
            coefficients_to_values(array, self);
            reverse(array);
        })
    }

    /// The cosines are written as sines, so that the points are exactly symmetric.
    pub(crate) fn descending(self, count: usize) -> Vec<f64> {
        let n = count - 1;
        let steps = if self == Self::FirstKind { count } else { n.max(1) };
        (0..=n).map(|j| (PI * (n as f64 - 2.0 * j as f64) / (2 * steps) as f64).sin()).collect()
    }
}

pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    if count == 0 {
        return Err(Error::Shape("the number of points is 0".into()));
    }
    check("the number of points", count, MAX_DEGREE + 1)
}

fn reverse(array: &mut ArrayD<f64>) {
    (0..array.ndim()).for_each(|axis| array.invert_axis(Axis(axis)));
}

fn transformed<D: Dimension>(
    given: ArrayView<'_, f64, D>,
    what: &str,
    transform: &dyn Fn(&mut ArrayD<f64>),
) -> Result<Array<f64, D>, Error> {
    if given.is_empty() {
        return Err(Error::Shape("the array to transform is empty".into()));
    }
    check_shape(given.shape())?;
    check_finite(what, &given)?;
    let mut array = given.to_owned().into_dyn();
    transform(&mut array);
    check_finite("an entry of the transform", &array)?;
    let mut result = Array::zeros(given.raw_dim());
    result.assign(&array);
    Ok(result)
}
