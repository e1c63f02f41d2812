//! What a model proves about where its roots are.

use cheb_arith::linear::invert;

use super::Model;
use super::tensor::Marginals;
use crate::bound::Bound;

/// Covers, for each variable, the roundings in combining series and in taking terms out of a norm. Proofs
/// rest on it.
const ROUNDINGS_PER_VARIABLE: usize = 8;

/// The constant and linear part of a model, and bounds on the rest.
#[derive(Default)]
pub(super) struct Linearisation {
    pub marginals: Marginals,
    /// The 1-norm of each series.
    pub norms: Vec<Bound>,
    constants: Vec<f64>,
    slopes: Vec<f64>,
    inverse: Vec<f64>,
    ones: Vec<f64>,
    combined_norms: Vec<f64>,
    /// The most roundings in a sum over a whole series.
    depth: usize,
    /// See [`independence`]. It is set with the ranges.
    pub independence: f64,
}

/// The least share of its terms that is left in a combination of the equations, from the norm of each combination and
/// the sum of the norms that went into it. An error weighs so much more in that combination. It only steers.
pub(super) fn independence(combinations: impl Iterator<Item = [f64; 2]>) -> f64 {
    combinations.map(|[left, terms]| left / terms).fold(1.0, f64::min)
}

/// Where the roots are along one axis, within `[-1, 1]`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub lo: f64,
    pub hi: f64,
    /// About the part of the half-width of the tightest bound that is due to the model's error.
    pub noise: f64,
    /// The parts due to nonlinear terms and to error, once the linear part is inverted.
    pub curvature: Bound,
    pub error: Bound,
}

impl Range {
    /// Uses `|constant + slope·x| ≤ rest + error`, and returns whether anything is left.
    #[inline(always)]
    fn narrow(&mut self, constant: f64, slope: f64, rest: Bound, error: Bound) -> bool {
        let centre = -constant / slope;
        if let Some(bound) =
            ((rest + error).over(slope) + Bound::of(centre).roundings(1)).around(centre)
        {
            if bound.width() < self.hi - self.lo {
                self.noise = error.estimate() / slope.abs();
            }
            (self.lo, self.hi) = (self.lo.max(bound.lo()), self.hi.min(bound.hi()));
        }
        self.lo <= self.hi
    }
}

impl Linearisation {
    /// About how much a series varies.
    pub(super) fn variation(&self, equation: usize) -> f64 {
        self.norms[equation].estimate() - self.constants[equation].abs()
    }

    /// Measures the model, and returns whether every equation may vanish on it. As `|T_a| ≤ 1`, one cannot
    /// if its constant outweighs its other coefficients and its error.
    pub(super) fn measure(&mut self, model: &Model) -> bool {
        let (tensors, m) = (&model.tensors, model.errors.len());
        tensors.measure(&mut self.marginals);
        self.depth = tensors.block() + tensors.shape().iter().sum::<usize>() + 4;
        self.norms.clear();
        [&mut self.constants, &mut self.slopes].into_iter().for_each(Vec::clear);
        for i in 0..m {
            let series = tensors.equation(i);
            let norm = Bound::computed(self.marginals.along(i, 0).iter().sum(), self.depth);
            // How far the series can fall below its constant, in the direction of zero.
            let mut fall = (norm + norm.roundings(ROUNDINGS_PER_VARIABLE * m)).without(series[0]);
            for (axis, &n) in tensors.shape().iter().enumerate() {
                let stride = tensors.stride(axis);
                let coefficient = |k: usize| if k < n { series[k * stride] } else { 0.0 };
                // a·x + b·T_2(x) falls less far than |a| + |b| when b has the constant's sign.
                let (a, b) = (coefficient(1).abs(), series[0].signum() * coefficient(2));
                if b > 0.0 {
                    fall =
                        fall.without(if a >= 4.0 * b { 2.0 * b } else { a - a * (a / (8.0 * b)) });
                }
                self.slopes.push(coefficient(1));
            }
            if (fall + model.errors[i]).is_below(series[0].abs()) {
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
        let (m, curvature) = (self.norms.len(), Bound::of(f64::INFINITY));
        ranges.clear();
        ranges
            .resize(m, Range { lo: -1.0, hi: 1.0, noise: 0.0, curvature, error: Bound::default() });
        for i in 0..m {
            let variation = self.norms[i].without(self.constants[i]);
            for (range, &slope) in ranges.iter_mut().zip(&self.slopes[i * m..]) {
                if !range.narrow(
                    self.constants[i],
                    slope,
                    variation.without(slope),
                    model.errors[i],
                ) {
                    return false;
                }
            }
        }
        self.independence = 1.0;
        if !self.invert() {
            return true;
        }
        self.combined_norms.resize(m, 0.0);
        model.tensors.combined_norms(&self.inverse, &mut self.combined_norms);
        let terms = |row: &[f64]| {
            row.iter().zip(&self.norms).map(|(y, norm)| y.abs() * norm.estimate()).sum()
        };
        let rows = self.inverse.chunks_exact(m).zip(&self.combined_norms);
        self.independence = independence(rows.map(|(row, &left)| [left, terms(row)]));
        for (j, range) in ranges.iter_mut().enumerate() {
            let (constant, slope, error) = self.combination(model, j);
            let rest = Bound::computed(self.combined_norms[j], self.depth)
                .without(constant)
                .without(slope);
            (range.curvature, range.error) = (rest.over(slope), error.over(slope));
            if !range.narrow(constant, slope, rest, error) {
                return false;
            }
        }
        true
    }

    fn invert(&mut self) -> bool {
        self.inverse.resize(self.slopes.len(), 0.0);
        self.ones.resize(self.norms.len(), 1.0);
        invert(&self.slopes, &self.ones, &mut self.inverse)
    }

    /// The constant, the slope in `x_j` and the error of the `j`-th combination. The error covers the
    /// rounding of its coefficients, both here and where its norm is taken.
    fn combination(&self, model: &Model, j: usize) -> (f64, f64, Bound) {
        let m = self.norms.len();
        let weights = self.inverse[j * m..][..m].iter().enumerate();
        weights.fold((0.0, 0.0, Bound::default()), |(constant, slope, error), (i, &y)| {
            let own = model.errors[i] + self.norms[i].roundings(ROUNDINGS_PER_VARIABLE * m);
            (constant + y * self.constants[i], slope + y * self.slopes[i * m + j], error + own * y)
        })
    }
}

/// Whether polynomials, of which this is a model, have at most one root on its cell.
///
/// Let `g_j` be the `j`-th combination of the equations, and `s` the coefficient of `x_j` in its series.
///
/// 1. `|T_k'| ≤ k²`, so the slopes of all its other terms, along all axes, add up to at most `Σ k²|c| - |s|`.
/// 2. By Markov's inequality those of the error add up to at most its bound times the Markov factors. One
///    more times the bound covers the error of `s`.
/// 3. If all that is below `|s|` for each `j`, every mean of Jacobians is diagonally dominant, and so regular.
pub(crate) fn is_injective(model: &Model) -> bool {
    let (mut linear, m) = (Linearisation::default(), model.errors.len());
    if !linear.measure(model) {
        return true;
    }
    let (mut marginals, markov_factors) =
        (Marginals::default(), model.markov_factors.iter().copied().sum::<Bound>());
    linear.invert()
        && (0..m).all(|j| {
            model.tensors.combined(&linear.inverse[j * m..][..m]).measure(&mut marginals);
            let terms = (0..m).flat_map(|axis| marginals.along(0, axis).iter().enumerate());
            // (1)
            let all =
                Bound::computed(terms.map(|(k, sum)| (k * k) as f64 * sum).sum(), 2 * linear.depth);
            let (_, slope, error) = linear.combination(model, j);
            // (2)
            let of_error = (markov_factors + Bound::of(1.0)) * error;
            // (3)
            (all.without(slope) + of_error).is_below(slope.abs())
        })
}
