//! What a model proves about where its roots are. Each bound covers its own rounding.

use cheb_roots::internal::invert;

use super::Model;
use super::tensor::Marginals;

/// The constant and linear part of a model, and bounds on the rest.
#[derive(Default)]
pub(super) struct Linearisation {
    pub marginals: Marginals,
    /// The 1-norm of each series.
    pub norms: Vec<f64>,
    pub constants: Vec<f64>,
    slopes: Vec<f64>,
    inverse: Vec<f64>,
    spare: Vec<f64>,
    ones: Vec<f64>,
    /// The rounding of a sum over a whole series, relative to its 1-norm.
    rounding: f64,
}

/// Where the roots are along one axis, within `[-1, 1]`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub lo: f64,
    pub hi: f64,
    /// The part of the half-width of the tightest bound that is due to the model's error.
    pub noise: f64,
    /// The parts due to nonlinear terms and to error, once the linear part is inverted.
    pub curvature: f64,
    pub blur: f64,
}

impl Range {
    const WHOLE: Self = Self { lo: -1.0, hi: 1.0, noise: 0.0, curvature: f64::INFINITY, blur: 0.0 };

    /// Uses `|constant + slope·x| ≤ rest + error`, and returns whether anything is left.
    fn narrow(&mut self, constant: f64, slope: f64, rest: f64, error: f64) -> bool {
        let (centre, radius) = (-constant / slope, (rest + error) / slope.abs());
        let radius = radius + 4.0 * f64::EPSILON * (radius + centre.abs());
        if radius.is_finite() && centre.is_finite() {
            if 2.0 * radius < self.hi - self.lo {
                self.noise = error / slope.abs();
            }
            (self.lo, self.hi) = (self.lo.max(centre - radius), self.hi.min(centre + radius));
        }
        self.lo <= self.hi
    }
}

impl Linearisation {
    /// Measures the model, and returns whether every equation may vanish on it.
    pub(super) fn measure(&mut self, model: &Model) -> bool {
        let (tensors, m) = (&model.tensors, model.errors.len());
        tensors.measure(&mut self.marginals);
        self.rounding = f64::EPSILON
            * (tensors.block() + tensors.shape().iter().sum::<usize>() + 4 * m + 16) as f64;
        [&mut self.norms, &mut self.constants, &mut self.slopes].into_iter().for_each(Vec::clear);
        for i in 0..m {
            let (series, norm) =
                (tensors.equation(i), self.marginals.along(i, 0).iter().sum::<f64>());
            let (sign, mut rest) = (series[0].signum(), norm - series[0].abs());
            for (axis, &n) in tensors.shape().iter().enumerate() {
                let stride = tensors.stride(axis);
                let coefficient = |k: usize| if k < n { series[k * stride] } else { 0.0 };
                // a·x + b·T_2(x) falls less far than |a| + |b| when b has the constant's sign.
                let (a, b) = (coefficient(1).abs(), sign * coefficient(2));
                if b > 0.0 {
                    rest -= if a >= 4.0 * b { 2.0 * b } else { a - a * a / (8.0 * b) };
                }
                self.slopes.push(coefficient(1));
            }
            if series[0].abs() > rest + self.rounding * norm + model.errors[i] {
                return false;
            }
            self.norms.push(norm);
            self.constants.push(series[0]);
        }
        true
    }

    /// Bounds each coordinate by each equation alone, and then by the combinations of equations that
    /// the inverse of the linear part gives. The second converges quadratically at a simple root.
    /// Returns whether anything is left. The model must be the one last measured.
    pub(super) fn locate(&mut self, model: &Model, ranges: &mut Vec<Range>) -> bool {
        let m = self.norms.len();
        ranges.clear();
        ranges.resize(m, Range::WHOLE);
        for i in 0..m {
            let error = model.errors[i] + self.rounding * self.norms[i];
            for (range, &slope) in ranges.iter_mut().zip(&self.slopes[i * m..]) {
                let rest = self.norms[i] - self.constants[i].abs() - slope.abs();
                if !range.narrow(self.constants[i], slope, rest.max(0.0), error) {
                    return false;
                }
            }
        }
        if !self.invert() {
            return true;
        }
        for (j, range) in ranges.iter_mut().enumerate() {
            let (weights, (constant, slope, error)) =
                (&self.inverse[j * m..][..m], self.combination(model, j));
            let rest =
                (model.tensors.combined_norm(weights) - constant.abs() - slope.abs()).max(0.0);
            (range.curvature, range.blur) = (rest / slope.abs(), error / slope.abs());
            if !range.narrow(constant, slope, rest, error) {
                return false;
            }
        }
        true
    }

    fn invert(&mut self) -> bool {
        self.spare.clone_from(&self.slopes);
        self.inverse.resize(self.slopes.len(), 0.0);
        self.ones.resize(self.norms.len(), 1.0);
        invert(&mut self.spare, &self.ones, &mut self.inverse)
    }

    /// The constant, the slope in `x_j` and the error of the `j`-th combination.
    fn combination(&self, model: &Model, j: usize) -> (f64, f64, f64) {
        let m = self.norms.len();
        self.inverse[j * m..][..m].iter().enumerate().fold(
            (0.0, 0.0, 0.0),
            |(constant, slope, error), (i, y)| {
                let own = 1.001 * model.errors[i] + 2.0 * self.rounding * self.norms[i];
                (
                    constant + y * self.constants[i],
                    slope + y * self.slopes[i * m + j],
                    error + y.abs() * own,
                )
            },
        )
    }
}

/// Whether polynomials, of which this is a model, have at most one root on its cell. `markov` is the sum
/// of their squared degrees.
///
/// By Markov's inequality a polynomial of degree `d` has a derivative of at most `d²` times its size,
/// which holds for each term and for the error. So the combined Jacobian can be shown to be diagonally
/// dominant everywhere.
pub(crate) fn is_injective(model: &Model, markov: f64) -> bool {
    let (mut linear, m) = (Linearisation::default(), model.errors.len());
    if !linear.measure(model) {
        return true;
    }
    let mut marginals = Marginals::default();
    linear.invert()
        && (0..m).all(|j| {
            model.tensors.combined(&linear.inverse[j * m..][..m]).measure(&mut marginals);
            let terms = (0..m).flat_map(|axis| marginals.along(0, axis).iter().enumerate());
            let steepest: f64 = terms.map(|(k, sum)| (k * k) as f64 * sum).sum();
            let (_, slope, error) = linear.combination(model, j);
            steepest + markov * error < 1.99 * slope
        })
}
