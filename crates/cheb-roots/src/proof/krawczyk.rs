//! Newton's method and Krawczyk's test at one precision.
//!
//! In coordinates scaled by the reaches `h_j`, with equations scaled by their majorants `W_i` and
//! `Y` the computed inverse Jacobian, the map `x - Y f(x)` moves the centre by at most `η` and has
//! Lipschitz constant at most `z + Lρ` on the polydisc of radius `ρ ≤ 0.1`. If `z ≤ 0.1` and
//! `Lη ≤ 0.05`, it maps the polydisc of radius `1.25η` into itself and contracts on that of radius
//! `0.8 / L`. So there is one solution in the first, it is simple, and there is no other in the second.

use super::majorant::{Axis, log2_majorant};
use super::{Enclosure, LOG_SLACK, Point, log_max, log_sum};
use crate::evaluation::{Kernel, Kind, Polynomials, Workspace};
use crate::number::{Reals, Scalar, WIDTH, each, eliminate, larger};

/// `L / ‖Y‖`. On the unit polydisc `|f| ≤ e² W`, and Cauchy's estimate with radii 0.45 bounds the
/// second derivative by `e² / 0.45² < 37`.
const CURVATURE: f64 = 37.0;

/// What came of a point at one precision.
pub(super) struct Attempt {
    /// Where Newton's method stopped.
    pub point: Point,
    /// The size of its last step, relative to the point.
    pub last_step: f64,
    pub enclosure: Option<Enclosure>,
}

pub(super) struct Tester<'a, S: Scalar> {
    system: &'a Polynomials,
    degrees: &'a [usize],
    kernel: &'a Kernel<S>,
    work: Workspace<S>,
    /// `[J | f | I]`, and after elimination `[* | Y f | Y]`.
    rows: Vec<S>,
}

impl<'a, S: Scalar> Tester<'a, S> {
    pub(super) fn new(
        system: &'a Polynomials,
        degrees: &'a [usize],
        kernel: &'a Kernel<S>,
    ) -> Self {
        let m = system.variables();
        let rows = vec![kernel.zero().clone(); m * (2 * m + 1)];
        Self { system, degrees, kernel, work: kernel.workspace(), rows }
    }

    /// Refines and tests up to `S::LANES` points.
    pub(super) fn attempt(&mut self, points: &[&Point]) -> Vec<Attempt> {
        let mut x = Point::load(points, self.kernel.zero());
        let steps = self.refine(&mut x);
        let mut enclosures = self.test(&x, false);
        if self.system.kind == Kind::Power && enclosures[..points.len()].iter().any(Option::is_none)
        {
            for (first, second) in enclosures.iter_mut().zip(self.test(&x, true)) {
                *first = first.take().or(second);
            }
        }
        let attempt =
            |(l, enclosure)| Attempt { point: Point::store(&x, l), last_step: steps[l], enclosure };
        enclosures.into_iter().take(points.len()).enumerate().map(attempt).collect()
    }

    /// Newton's method until each lane has converged or stalled. The last step is not taken, so that
    /// the workspace describes the point.
    fn refine(&mut self, x: &mut [S]) -> Reals {
        let (m, bits) = (x.len(), x[0].bits());
        let (width, converged) = (2 * m + 1, 3.0 - f64::from(bits));
        let (mut previous, mut active) = ([f64::INFINITY; WIDTH], [true; WIDTH]);
        for left in (0..10 + bits.ilog2()).rev() {
            let weights = self.weights(x);
            self.linearise(x, &weights);
            for l in 0..S::LANES {
                let relative =
                    |j: usize| self.rows[j * width + m].log2_modulus(l) - weights[j][l].log2();
                let step = log_max((0..m).map(relative));
                let stalled = step > previous[l] - 1.0 && step < -20.0;
                active[l] &= left > 0 && step > converged && !stalled;
                previous[l] = step;
            }
            if !active[..S::LANES].contains(&true) {
                break;
            }
            for (j, x) in x.iter_mut().enumerate() {
                *x = x.minus(&self.rows[j * width + m]).select(&active, x);
            }
        }
        previous.map(f64::exp2)
    }

    fn weights(&self, x: &[S]) -> Vec<Reals> {
        let floor = if self.system.kind == Kind::Chebyshev { 1.0 } else { 1e-300 };
        let mut norm = [0.0; WIDTH];
        if self.system.kind == Kind::Power {
            x.iter().map(S::size).for_each(|size| norm = each(|l| larger(norm[l], size[l])));
        }
        // A zero coordinate has no relative accuracy, so it is measured against the others.
        let share = (-f64::from(x[0].bits()) / 2.0).exp2();
        x.iter()
            .map(S::size)
            .map(|size| each(|l| size[l].max(floor).max(share * norm[l])))
            .collect()
    }

    fn linearise(&mut self, x: &[S], weights: &[Reals]) {
        let m = x.len();
        self.kernel.evaluate(x, &mut self.work);
        let outputs = self.work.outputs.chunks_exact(m + 1);
        for (i, (row, output)) in self.rows.chunks_exact_mut(2 * m + 1).zip(outputs).enumerate() {
            row[..m].clone_from_slice(&output[1..]);
            row[m] = output[0].clone();
            for k in 0..m {
                row[m + 1 + k] = x[0].constant(f64::from(i == k));
            }
        }
        S::dispatch(
            #[inline(always)]
            || eliminate(&mut self.rows, weights),
        );
    }

    /// The bounds of each variable, and `log2 W` of each equation in the scale of the outputs. With
    /// `floored`, coordinates near zero are given a reach that fits the others.
    fn bounds(&self, x: &[S], floored: bool) -> (Vec<[Axis; WIDTH]>, Vec<Reals>) {
        let (m, bits) = (x.len(), f64::from(x[0].bits()));
        let floors: Reals = each(|l| match floored && l < S::LANES {
            true => log_max(x.iter().map(|x| x.log2_modulus(l))).max(-bits) - bits / 5.0,
            false => -1000.0,
        });
        let axes: Vec<[Axis; WIDTH]> = (x.iter().zip(self.degrees))
            .map(|(x, &degree)| {
                let axis = |l| Axis::at(self.system.kind, x.lane(l), degree, m, floors[l]);
                each(|l| if l < S::LANES { axis(l) } else { Axis::default() })
            })
            .collect();
        let growth: Vec<_> = axes.iter().map(|axis| each(|l| axis[l].growth)).collect();
        let majorants = self.system.equations.iter().zip(&self.work.scales).map(|(f, scale)| {
            let majorant = log2_majorant(f, &growth);
            each(|l| majorant[l] - scale[l])
        });
        (axes, majorants.collect())
    }

    /// `max |f_i| / W_i` at each point.
    pub(super) fn residuals(&mut self, points: &[&Point]) -> Vec<f64> {
        let x = Point::load(points, self.kernel.zero());
        self.kernel.evaluate(&x, &mut self.work);
        let majorants = self.bounds(&x, false).1;
        let values = || self.work.outputs.iter().step_by(x.len() + 1).zip(&majorants);
        let residual = |l| log_max(values().map(|(value, w)| value.log2_modulus(l) - w[l])).exp2();
        (0..points.len())
            .map(residual)
            .map(|residual| if residual.is_nan() { 0.0 } else { residual })
            .collect()
    }

    fn test(&self, x: &[S], floored: bool) -> Vec<Option<Enclosure>> {
        let (m, unit) = (x.len(), -f64::from(x[0].bits()));
        let (axes, majorants) = self.bounds(x, floored);
        let inverse = |j: usize, i: usize| &self.rows[j * (2 * m + 1) + m + 1 + i];
        // Row j holds (Y f)_j and then row j of Y J - I.
        let mut products = Vec::with_capacity(m * (m + 1));
        for j in 0..m {
            for k in 0..=m {
                let terms =
                    (0..m).map(|i| inverse(j, i).times(&self.work.outputs[i * (m + 1) + k]));
                products.push(
                    terms.fold(x[0].constant(-f64::from(k == j + 1)), |sum, term| sum.plus(&term)),
                );
            }
        }
        let test_lane = |l: usize| {
            let reach = |j: usize| axes[j][l].reach;
            let in_range = majorants.iter().all(|w| w[l] >= self.work.headroom[l] - 850.0)
                && self.work.headroom[l] < 950.0
                && axes.iter().all(|axis| axis[l].growth.abs() < 250.0);
            let row_norm = |j| {
                log_sum((0..m).map(|i| inverse(j, i).log2_modulus(l) + majorants[i][l])) - reach(j)
            };
            let inverse_norm = log_max((0..m).map(row_norm));
            let noise = axes.iter().map(|axis| axis[l].noise).sum::<f64>() + 4.0 * m as f64 + 16.0;
            let blur = inverse_norm + noise.log2() + unit;
            let product = |j: usize, k: usize| products[j * (m + 1) + k].log2_modulus(l) - reach(j);
            let step = log_max((0..m).map(|j| product(j, 0)));
            let defect =
                log_max((0..m).map(|j| log_sum((0..m).map(|k| product(j, k + 1) + reach(k)))));
            let slopes: f64 = axes.iter().map(|axis| axis[l].slope).sum();
            let eta = log_sum([step, blur]) + LOG_SLACK;
            let z = log_sum([defect, blur + slopes.log2()]);
            let lipschitz = inverse_norm + CURVATURE.log2() + LOG_SLACK;
            let outer = (0.8f64.log2() - lipschitz).min(0.1f64.log2());
            let proved =
                z <= 0.099f64.log2() && lipschitz + eta <= 0.049f64.log2() && eta + 4.0 < outer;
            (proved && (in_range || !S::BOUNDED)).then(|| Enclosure {
                centre: Point::store(x, l),
                inner: (0..m).map(|j| reach(j) + eta + 1.25f64.log2()).collect(),
                outer: (0..m).map(|j| reach(j) + outer).collect(),
                // The proved radius is pessimistic; this is what rounding typically costs.
                error: log_max((0..m).map(|j| reach(j) - axes[j][l].growth))
                    + step.max(inverse_norm + unit),
            })
        };
        (0..S::LANES).map(test_lane).collect()
    }
}
