//! Quadrature rules on Chebyshev points.

use std::f64::consts::PI;

use ndarray::ArrayD;

use crate::nodes::check_count;
use crate::region::{check_interval, check_within, from_unit};
use crate::transform::coefficients_to_values;
use crate::{Error, Nodes};

/// A rule `∫ f ≈ Σ w_j f(x_j)` on `n` points.
///
/// ```
/// use cheb_poly::Quadrature;
///
/// let (points, weights) = Quadrature::ClenshawCurtis.rule(15, [0.0, 1.0])?;
/// let integral: f64 = points.iter().zip(weights).map(|(x, w)| w * x.exp()).sum();
/// assert!((integral - 1f64.exp_m1()).abs() < 1e-14);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quadrature {
    /// For the integral of `f` times [`chebyshev_weight`], on points of the first kind. It is exact
    /// below degree `2n`.
    GaussChebyshev,
    /// On points of the second kind. It is exact below degree `n`.
    ClenshawCurtis,
    /// Fejér's first rule, on points of the first kind. It is exact below degree `n`.
    FejerFirst,
    /// Fejér's second rule, on the roots of `U_n`. It is exact below degree `n`.
    FejerSecond,
}

impl Quadrature {
    /// The ascending points and their weights on an interval `[lo, hi]`, in `O(n log n)` operations.
    ///
    /// # Errors
    ///
    /// Those of [`Nodes::points`].
    pub fn rule(self, count: usize, interval: [f64; 2]) -> Result<(Vec<f64>, Vec<f64>), Error> {
        check_count(count)?;
        check_interval(interval)?;
        let points = match self {
            Self::GaussChebyshev | Self::FejerFirst => Nodes::FirstKind.descending(count),
            Self::ClenshawCurtis => Nodes::SecondKind.descending(count),
            Self::FejerSecond => Nodes::SecondKind.descending(count + 2)[1..=count].to_vec(),
        };
        let (weights, radius) = (self.unit_weights(count), (interval[1] - interval[0]) / 2.0);
        Ok((
            points.iter().rev().map(|&t| from_unit(t, interval)).collect(),
            (0..count).map(|j| radius * weights[j.min(count - 1 - j)]).collect(),
        ))
    }

    /// The transposed transform, applied to the integrals of the `T_k`.
    pub(crate) fn unit_weights(self, count: usize) -> Vec<f64> {
        let (nodes, length, steps) = match self {
            Self::GaussChebyshev => return vec![PI / count as f64; count],
            _ if count == 1 => return vec![2.0],
            Self::FejerFirst => (Nodes::FirstKind, count, count),
            Self::ClenshawCurtis => (Nodes::SecondKind, count, count - 1),
            Self::FejerSecond => (Nodes::SecondKind, count + 2, count + 1),
        };
        let share = |k| if k == 0 || k == steps { 1.0 } else { 2.0 } / steps as f64;
        let mut array = ArrayD::from_shape_fn(vec![length], |k| share(k[0]) * integral_of_t(k[0]));
        if self == Self::FejerSecond {
            // The last even term is free, and is chosen so that the ends have no weight.
            let last = steps - steps % 2;
            array[last] = -2.0 / ((last - 1) * steps) as f64;
        }
        coefficients_to_values(&mut array, nodes);
        if nodes == Nodes::SecondKind {
            array[0] /= 2.0;
            array[steps] /= 2.0;
        }
        array.into_iter().skip((length - count) / 2).take(count).collect()
    }
}

/// The integral of `T_k` over `[-1, 1]`.
pub(crate) fn integral_of_t(k: usize) -> f64 {
    if k.is_multiple_of(2) { 2.0 / (1.0 - (k as f64).powi(2)) } else { 0.0 }
}

/// The weight `1/√(1 - t²)` under which the `T_k` are orthogonal, where `t` is `x` mapped from the
/// interval onto `[-1, 1]`. It is infinite at the ends.
///
/// # Errors
///
/// The interval is empty or unbounded, or does not hold `x`.
pub fn chebyshev_weight(x: f64, interval: [f64; 2]) -> Result<f64, Error> {
    check_interval(interval)?;
    check_within(x, interval)?;
    let [lo, hi] = interval;
    Ok(0.5 * (hi - lo) / ((x - lo).sqrt() * (hi - x).sqrt()))
}
