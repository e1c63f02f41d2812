//! The normal equations of a fit, in double-double.
//!
//! They square the condition number, and twice the digits pay for that. In return they have structure.
//! With the moments `μ_k = Σ w² T_k(x)`, the Gram matrix is `G_jk = (μ_{j+k} + μ_{|j-k|}) / 2`, and the
//! polynomials that are orthogonal on the points follow from it by a recurrence of three terms.
//!
//! Adding a damping `δ` to `μ_0` adds `δ` times the mean of `p²` under the Chebyshev weight to the sum of
//! squares. That keeps the structure, and leaves out what the points do not determine.

use ndarray::ArrayD;

use super::vector::{Vector, add_multiple, advance, dot, recur};
use super::wide::Wide;
use crate::Nodes;
use crate::transform::coefficients_to_values;

/// Points whose recurrences run side by side, within the first cache. Tuned.
const BLOCK: usize = 512;

/// Steps of refinement within which the damped equations must be solved. Tuned.
const MOST_REFINEMENTS: usize = 8;

/// Each of these steps multiplies the damping's bias at a singular value `σ` by `δ / (σ² + δ)`. Tuned.
const UNBIASING_STEPS: usize = 3;

/// A share is at most 1 in exact arithmetic, so past this one rounding has taken over. Tuned.
const MOST_SHARE: f64 = 1.001;

/// `Σ_i start_i T_k(x_i)` for each `k < count`.
pub(super) fn moments(x: &[f64], start: &[Wide], count: usize) -> Vec<Wide> {
    let mut moments = vec![Wide::from(0.0); count];
    for (x, start) in x.chunks(BLOCK).zip(start.chunks(BLOCK)) {
        let twice_x = Vector::from_fn(x.len(), |i| (2.0 * x[i]).into());
        // T_{-1} = T_1 starts the recurrence.
        let mut before = Vector::from_fn(x.len(), |i| start[i].times(x[i]));
        let mut current = Vector::from_fn(x.len(), |i| start[i]);
        for moment in &mut moments {
            *moment = *moment + advance(&mut before, &current, &twice_x, x.len());
            std::mem::swap(&mut before, &mut current);
        }
    }
    moments
}

/// `p_{k+1} = (2x - a) p_k - b p_{k-1}`, and the squared norm of `p_k`. By `2x T_l = T_{l-1} + T_{l+1}`,
/// one loop takes this step for the coefficients and for the inner products with the `T_l`.
struct Step {
    a: Wide,
    b: Wide,
    norm: Wide,
}

/// Orthogonal polynomials that span the terms of the fit. Number `k` has the first `k + 1` of them.
enum Orthogonal {
    /// For all terms up to a degree.
    Recurrence(Vec<Step>),
    /// For other terms: the coefficients of each, and its squared norm.
    Listed(Vec<(Vector, Wide)>),
}

impl Orthogonal {
    /// The modified Chebyshev algorithm, on the inner products of `p_k` with `T_k` to `T_{2 count - k - 1}`.
    fn by_recurrence(moments: &[Wide], count: usize) -> Self {
        let mut before = Vector::zeros(moments.len());
        let mut current = Vector::from_fn(moments.len(), |l| moments[l]);
        let mut steps =
            vec![Step { a: moments[1].times(2.0) / moments[0], b: 0.0.into(), norm: moments[0] }];
        for k in 1..count {
            recur(&mut before, &current, steps[k - 1].a, steps[k - 1].b, k..2 * count - k);
            std::mem::swap(&mut before, &mut current);
            let norm = current.get(k).times(2.0);
            let b = norm / steps[k - 1].norm;
            steps.push(Step {
                a: (current.get(k + 1) - b * before.get(k)) / current.get(k),
                b,
                norm,
            });
        }
        Self::Recurrence(steps)
    }

    /// Gram and Schmidt's process.
    fn listed(moments: &[Wide], degrees: &[usize]) -> Self {
        let mut list: Vec<(Vector, Wide)> = Vec::new();
        for (k, &degree) in degrees.iter().enumerate() {
            let entry =
                |j: usize| (moments[degree + degrees[j]] + moments[degree - degrees[j]]).times(0.5);
            let column = Vector::from_fn(k + 1, entry);
            let (mut polynomial, mut norm) = (Vector::zeros(k + 1), column.get(k));
            polynomial.set(k, 1.0.into());
            for (j, (earlier, earlier_norm)) in list.iter().enumerate() {
                let product = dot(&column, 0, earlier, j + 1);
                let factor = -product / *earlier_norm;
                add_multiple(&mut polynomial, factor, earlier, j + 1);
                norm = norm + factor * product;
            }
            list.push((polynomial, norm));
        }
        Self::Listed(list)
    }

    /// Visits the coefficients of each, their number, and its squared norm. A recurrence needs memory for
    /// only two.
    fn for_each(&self, mut visit: impl FnMut(&Vector, usize, Wide)) {
        match self {
            Self::Listed(list) => {
                list.iter().zip(1..).for_each(|((p, norm), length)| visit(p, length, *norm))
            }
            Self::Recurrence(steps) => {
                let mut before = Vector::zeros(steps.len() + 1);
                let mut current = before.clone();
                current.set(0, 1.0.into());
                for (k, step) in steps.iter().enumerate() {
                    visit(&current, k + 1, step.norm);
                    recur(&mut before, &current, step.a, step.b, 0..k + 2);
                    // `2x T_0` is twice `T_1`.
                    before.set(1, before.get(1) + current.get(0));
                    std::mem::swap(&mut before, &mut current);
                }
            }
        }
    }
}

/// `products - G · solution`.
fn residual(moments: &[Wide], degrees: &[usize], products: &[Wide], solution: &Vector) -> Vector {
    let length = moments.len() / 2;
    let mut series = Vector::zeros(length);
    degrees.iter().enumerate().for_each(|(j, &k)| series.set(k, solution.get(j)));
    let hankel = Vector::from_fn(2 * length, |l| moments[l]);
    let toeplitz = Vector::from_fn(2 * length, |l| moments[l.abs_diff(length)]);
    let row = |k| dot(&hankel, k, &series, length) + dot(&toeplitz, length - k, &series, length);
    Vector::from_fn(degrees.len(), |j| products[j] - row(degrees[j]).times(0.5))
}

/// About the square of the largest singular value: the peak of the points' density, as Fejér's kernel
/// of this many terms sees it.
fn peak_density(moments: &[Wide], count: usize) -> f64 {
    let mut density = ArrayD::zeros(vec![(2 * count).next_power_of_two()]);
    for k in 0..count {
        density[k] = if k == 0 { 1.0 } else { 2.0 - (2 * k) as f64 / count as f64 } * moments[k].hi;
    }
    coefficients_to_values(&mut density, Nodes::FirstKind);
    density.fold(moments[0].hi, |peak, &value| peak.max(value))
}

/// The coefficients of these ascending degrees and the numerical rank, from two moments for each degree
/// up to the last, and the inner products of the data with the terms.
pub(super) fn solve(
    moments: &[Wide],
    degrees: &[usize],
    products: &[Wide],
    tolerance: f64,
) -> Option<(Vec<f64>, usize)> {
    let least = tolerance.powi(2) * peak_density(moments, moments.len() / 2);
    // Long before the last of these, the matrix is as good as diagonal.
    (0..32).find_map(|raised| solve_damped(moments, degrees, products, least * 16f64.powi(raised)))
}

/// `None` if the damping is too slight for the precision.
fn solve_damped(
    moments: &[Wide],
    degrees: &[usize],
    products: &[Wide],
    damping: f64,
) -> Option<(Vec<f64>, usize)> {
    let count = degrees.len();
    let mut damped = moments.to_vec();
    damped[0] = damped[0] + damping.into();
    let basis = if count == moments.len() / 2 {
        Orthogonal::by_recurrence(&damped, count)
    } else {
        Orthogonal::listed(&damped, degrees)
    };

    // The damping's shares of the norms add up to `Σ δ / (σ² + δ)`, which counts the small `σ`.
    let (mut deficiency, mut is_sound) = (0.0, true);
    basis.for_each(|p, length, norm| {
        let constant = if degrees[0] == 0 { p.get(0).hi.powi(2) } else { 0.0 };
        let share = damping * (dot(p, 0, p, length).hi + constant) / (2.0 * norm.hi);
        is_sound &= (0.0..=MOST_SHARE).contains(&share);
        deficiency += share;
    });
    if !is_sound {
        return None;
    }

    // Returns whether the correction moved the values by less than rounding the coefficients will.
    let correct = |solution: &mut Vector, residual: &Vector| {
        let mut moved = 0.0;
        basis.for_each(|p, length, norm| {
            let factor = dot(residual, 0, p, length) / norm;
            add_multiple(solution, factor, p, length);
            moved += factor.hi.powi(2) * norm.hi;
        });
        moved <= f64::EPSILON.powi(2) * damped[0].hi * dot(solution, 0, solution, count).hi
    };
    let refine = |solution: &mut Vector, moments: &[Wide]| {
        let residual = residual(moments, degrees, products, solution);
        correct(solution, &residual)
    };
    let mut solution = Vector::zeros(count);
    correct(&mut solution, &Vector::from_fn(count, |j| products[j]));
    // Only the damped equations see the errors that the points are blind to, so they are solved first.
    if !(0..MOST_REFINEMENTS).any(|_| refine(&mut solution, &damped)) {
        return None;
    }
    for _ in 0..UNBIASING_STEPS {
        if deficiency < f64::EPSILON || refine(&mut solution, moments) {
            break;
        }
    }
    Some((
        (0..count).map(|j| solution.get(j).hi).collect(),
        count.saturating_sub(deficiency.round() as usize),
    ))
}
