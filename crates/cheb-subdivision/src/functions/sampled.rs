//! Functions that are known only by their values.

use ndarray::ArrayD;

use crate::Function;

/// As many real functions as variables, which are sampled at many points in each call. They give NaN outside
/// their domain, and `None` if they have failed.
pub trait Sampled: Sync {
    /// The array whose entry `[i, j, …]` is one function's value at `(axes[0][i], axes[1][j], …)`. It may be
    /// left unfinished after a value that is not finite.
    fn on_grid(&self, function: usize, axes: &[Vec<f64>]) -> Option<ArrayD<f64>>;

    /// The values of all functions at the first point, then at the second, and so on. The coordinates are in
    /// the same order.
    fn at_points(&self, coordinates: &[f64]) -> Option<Vec<f64>>;

    /// About how far one function's values are from the true ones, if that is more than their rounding.
    fn error(&self, _function: usize) -> f64 {
        0.0
    }
}

impl Sampled for &[Function<'_>] {
    fn on_grid(&self, function: usize, axes: &[Vec<f64>]) -> Option<ArrayD<f64>> {
        let mut values = ArrayD::zeros(axes.iter().map(Vec::len).collect::<Vec<_>>());
        let mut point = vec![0.0; axes.len()];
        for (index, value) in values.indexed_iter_mut() {
            point.iter_mut().enumerate().for_each(|(axis, x)| *x = axes[axis][index[axis]]);
            *value = self[function](&point);
            if !value.is_finite() {
                break;
            }
        }
        Some(values)
    }

    fn at_points(&self, coordinates: &[f64]) -> Option<Vec<f64>> {
        let points = coordinates.chunks_exact(self.len());
        Some(points.flat_map(|point| self.iter().map(|function| function(point))).collect())
    }
}
