//! Krawczyk's test, from the values at one point and the majorants there.
//!
//! Coordinates are scaled by the reaches `h_j`, equations by their majorants `W_i`, and norms are
//! maximum norms. Let `Y` be any matrix, in practice the computed inverse of the Jacobian `J`, and
//! `N(x) = x - Y f(x)`. Suppose that
//!
//! 1. `‖Y f‖ ≤ η` at the centre,
//! 2. `‖Y J - I‖ ≤ z` at the centre,
//! 3. `‖Y (J(x) - J)‖ ≤ Lρ` on each polydisc of radius `ρ ≤ R`, where `R ≤ 0.1` and `LR ≤ 0.8`,
//! 4. `z < 0.1`, `Lη < 0.05` and `16η < R`.
//!
//! Then `N` has Lipschitz constant `z + Lρ < 0.9` on those polydiscs, so they hold at most one
//! solution, and it is simple. It maps the polydisc of radius `1.25η` into itself, since
//! `η + (z + 1.25Lη) · 1.25η < 1.25η`, so that one holds a solution.
//!
//! Proofs rest on every constant in this file.

use cheb_arith::Scalar;
use cheb_arith::number::{Lower, Reals, Upper, WIDTH, each, keep_lanes_together};

use super::majorant::{Axis, majorants};
use super::point::per_axis;
use super::{Enclosure, PerAxis, Point};
use crate::evaluation::{Kernel, Polynomials, Workspace};

/// `L / ‖Y‖`. On the unit polydisc `|f| ≤ e² W`, and Cauchy's estimate with radii 0.45 bounds the
/// second derivative by `e² / 0.45² < 37`.
const CURVATURE: f64 = 37.0;

/// `log2` of a bound on what underflow adds to a short sum of products of doubles.
const UNDERFLOW: i64 = -1000;

/// Weights in this range make no product with a modulus of at least the second figure underflow. The square of that
/// is a normal double.
const MODERATE: std::ops::Range<f64> = 1e-50..1e50;
const LEAST_MODULUS: f64 = 1e-150;

/// The limits of (3) and (4), each a little short of its decimal, which no double holds: on `LR`, on `R`,
/// on `z`, on `Lη`, and on `R/η` from below.
const MAX_VARIATION: f64 = 0.799;
const MAX_RADIUS: f64 = 0.099;
const MAX_DEFECT: f64 = 0.099;
const MAX_NONLINEARITY: f64 = 0.049;
const LEAST_ROOM: f64 = 16.0;

/// The radius that holds a solution, over `η`.
const INNER_RADIUS: f64 = 1.25;

/// The outer disc of an [inclusion](Bounds::inclusion), over its inner one. Any factor above 1 is sound.
const INCLUSION_ROOM: f64 = 8.0;

/// The roundings of `W` that cover the rounding of the coefficients and of the products with `Y`: so many
/// in any case, and so many for each variable.
const FIXED_ROUNDINGS: f64 = 16.0;
const VARIABLE_ROUNDINGS: f64 = 4.0;

/// What is known of a system near the point in each lane, from the sizes of its coefficients alone.
pub(super) struct Majorants {
    pub axes: Vec<[Axis; WIDTH]>,
    /// `W_i`, in the scale of the outputs.
    pub weights: Vec<[Upper; WIDTH]>,
    /// Each computed value errs by at most this times its `W_i`.
    pub value_error: [Upper; WIDTH],
    /// Each computed gradient errs by at most this times its `W_i`, in the scaled 1-norm.
    pub slope_error: [Upper; WIDTH],
}

impl Majorants {
    /// For the point that `work` was last evaluated at. A coordinate of a system in powers is given a
    /// reach as if it were at least `2^floor`.
    pub(super) fn at<S: Scalar>(
        (system, degrees): (&Polynomials, &[usize]),
        (kernel, work): (&Kernel<S>, &Workspace<S>),
        x: &[S],
        floors: &Reals,
    ) -> Self {
        let m = x.len();
        let axis = |(x, &degree): (&S, &usize)| {
            let at = |l: usize| Axis::at(system.kind, (x, l), degree, m, floors[l]);
            each(|l| if l < S::LANES { at(l) } else { Axis::default() })
        };
        let axes: Vec<_> = x.iter().zip(degrees).map(axis).collect();
        let growth: Vec<_> = axes.iter().map(|axis| each(|l| axis[l].growth)).collect();
        let weights = majorants((system, degrees), &growth, &work.scales);
        let (mut value_error, mut slope_error) = ([Upper::UNKNOWN; WIDTH], [Upper::UNKNOWN; WIDTH]);
        for l in 0..S::LANES {
            let sum = |of: fn(&Axis) -> Upper| axes.iter().map(|axis| of(&axis[l])).sum::<Upper>();
            let units =
                sum(|axis| axis.noise) + Upper::of(VARIABLE_ROUNDINGS * m as f64 + FIXED_ROUNDINGS);
            let rounding = units.shifted(-i64::from(x[0].bits()));
            let absolute = kernel.underflow(work, l, growth.iter().map(|growth| growth[l]));
            let underflow = Upper::largest(weights.iter().map(|w| absolute / w[l].itself()));
            value_error[l] = rounding + underflow;
            slope_error[l] =
                rounding * sum(|axis| axis.slope) + underflow * sum(|axis| axis.reach.itself());
        }
        Self { axes, weights, value_error, slope_error }
    }
}

/// The bounds of the test at one point.
#[derive(Clone, Debug)]
pub(super) struct Bounds {
    /// `h_j`.
    pub reach: PerAxis<Lower>,
    /// `‖Y‖`.
    pub inverse_norm: Upper,
    /// `Σ_i |Y_ji| W_i` for each `j`.
    pub sensitivity: PerAxis<Upper>,
    /// The part of `η` that is the computed Newton step.
    pub step: Upper,
    /// `η`.
    pub eta: Upper,
    /// `z`.
    pub defect: Upper,
}

/// The bounds in each lane. `inverse(j, i)` is an entry of `Y`, and `outputs` are the kernel's.
pub(super) fn bounds<'a, S: Scalar>(
    majorants: &Majorants,
    inverse: impl Fn(usize, usize) -> &'a S,
    outputs: &[S],
) -> Vec<Bounds> {
    let m = majorants.axes.len();
    // Row j holds (Y f)_j and then row j of Y J - I.
    let mut products = Vec::with_capacity(m * (m + 1));
    S::dispatch(
        #[inline(always)]
        || {
            for j in 0..m {
                for k in 0..=m {
                    let mut sum = outputs[0].constant(-f64::from(k == j + 1));
                    for i in 0..m {
                        keep_lanes_together();
                        sum = sum.plus(&inverse(j, i).times(&outputs[i * (m + 1) + k]));
                    }
                    products.push(sum);
                }
            }
        },
    );
    let underflow = if S::BOUNDED { Upper::of(1.0).shifted(UNDERFLOW) } else { Upper::ZERO };
    let reaches: Vec<_> =
        majorants.axes.iter().map(|axis| axis.map(|axis| axis.reach.itself())).collect();
    let inverse_rows = weighted_rows(&inverse, &majorants.weights, Upper::ZERO);
    let defect_rows = weighted_rows(|j, k| &products[j * (m + 1) + k + 1], &reaches, underflow);
    let in_lane = |l: usize| {
        let reach = per_axis(m, |j| majorants.axes[j][l].reach);
        let norm = |row: &dyn Fn(usize) -> Upper| Upper::largest((0..m).map(|j| row(j) / reach[j]));
        let inverse_norm = norm(&|j| inverse_rows[j][l]);
        // (1) and (2): what was computed, and what Y makes of the errors of f and J.
        let step = norm(&|j| Upper::modulus(&products[j * (m + 1)], l) + underflow);
        let eta = step + inverse_norm * majorants.value_error[l];
        let defect = norm(&|j| defect_rows[j][l]) + inverse_norm * majorants.slope_error[l];
        let sensitivity = per_axis(m, |j| inverse_rows[j][l]);
        Bounds { reach, inverse_norm, sensitivity, step, eta, defect }
    };
    (0..S::LANES).map(in_lane).collect()
}

/// For each row `j` of a square matrix, `Σ_k (|entry(j, k)| + slack) · weights[k]`, for a slack below [`LEAST_MODULUS`].
///
/// With moderate weights that is summed in doubles. A term then errs by less than 4 roundings and a sum by one, a
/// square that underflows loses less than [`LEAST_MODULUS`] of its root, and an overflow gives no bound.
fn weighted_rows<'a, S: Scalar>(
    entry: impl Fn(usize, usize) -> &'a S,
    weights: &[[Upper; WIDTH]],
    slack: Upper,
) -> Vec<[Upper; WIDTH]> {
    let m = weights.len();
    let doubles: Vec<Reals> = weights.iter().map(|weight| weight.map(Upper::to_f64)).collect();
    let is_moderate =
        each(|l| S::BOUNDED && doubles.iter().all(|weight| MODERATE.contains(&weight[l])));
    let row = |j: usize| {
        let mut sum = [0.0; WIDTH];
        for (k, weight) in doubles.iter().enumerate().filter(|_| S::BOUNDED) {
            let z = entry(j, k);
            sum =
                each(|l| sum[l] + (z.lane(l).norm_sqr().sqrt() + 2.0 * LEAST_MODULUS) * weight[l]);
        }
        each(|l| match is_moderate[l] {
            _ if l >= S::LANES => Upper::UNKNOWN,
            true => Upper::of(sum[l]) * (1.0 + (m + 8) as f64 * f64::EPSILON),
            false => (0..m).map(|k| (Upper::modulus(entry(j, k), l) + slack) * weights[k][l]).sum(),
        })
    };
    (0..m).map(row).collect()
}

impl Bounds {
    /// The test, with `L` from the majorants.
    pub(super) fn enclosure(&self, centre: &Point) -> Option<Enclosure> {
        // (3)
        let lipschitz = self.inverse_norm * CURVATURE;
        let outer = (Lower::of(MAX_VARIATION) / lipschitz).min(Lower::of(MAX_RADIUS));
        // (4)
        let is_proved = self.defect.is_below(Lower::of(MAX_DEFECT))
            && (lipschitz * self.eta).is_below(Lower::of(MAX_NONLINEARITY))
            && (self.eta * LEAST_ROOM).is_below(outer);
        is_proved.then(|| self.scaled(centre, self.eta * INNER_RADIUS, outer))
    }

    /// For one polynomial of this degree, an inner disc that holds at least one root: since
    /// `f'/f = Σ 1/(x - root)`, some root is within `degree · |f/f'|`, and `|f/f'| ≤ η / (1 - z)`.
    ///
    /// This needs no second derivative, and so half the digits of the test. It becomes an enclosure
    /// only if there are `degree` such discs and its outer disc meets none of the others.
    pub(super) fn inclusion(&self, centre: &Point, degree: usize) -> Option<Enclosure> {
        let inner = self.eta * degree as f64 / Lower::of(1.0).minus(self.defect);
        // There is room to prove the root real, and to print it with a radius.
        let printing = centre.modulus::<true>(0) * f64::EPSILON / self.reach[0];
        let outer = ((inner + printing) * INCLUSION_ROOM).itself();
        inner.is_below(outer).then(|| self.scaled(centre, inner, outer))
    }

    fn scaled(&self, centre: &Point, inner: Upper, outer: Lower) -> Enclosure {
        let m = self.reach.len();
        let times = |factor: Upper| per_axis(m, |j| self.reach[j].itself() * factor);
        Enclosure {
            centre: centre.clone(),
            inner: times(inner),
            outer: per_axis(m, |j| self.reach[j] * outer),
            condition: self.inverse_norm,
            sensitivity: per_axis(m, |j| self.sensitivity[j]),
            residual: None,
        }
    }
}
