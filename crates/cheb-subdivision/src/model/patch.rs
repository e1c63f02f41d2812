//! A Chebyshev model of one polynomial that bounds its values and its first two derivatives.

use cheb_arith::Interval;
use cheb_roots::evaluation::{Kind, Polynomial};

use super::examiner::GRID;
use super::expansion::expand_one;
use super::restriction::Restriction;
use super::tensor::Marginals;
use super::{Frame, Tensors, markov};
use crate::bound::Bound;
use crate::cell;

/// An axis is re-expanded only on less than this share of it. Tuned, as are the next three.
const AXIS_PROGRESS: f64 = 0.9;

/// Trailing slices go into the error below the first share of the series, or the second of the fresh one.
const TRIM: [f64; 2] = [1e-15, 1e-17];

/// A model is worn once its error, or the doubt about its place, is this share of what it is to show.
const WORN: f64 = 0.01;

/// Sides of fewer floors than this are too thin for their place to matter.
const THIN_FLOORS: f64 = 16.0;

/// No radius falls below this, so that it has a reciprocal. A limit.
const LEAST_RADIUS: f64 = 1e-200;

/// Powers of two up to this exponent are normal doubles. Proofs rest on it.
const MAX_EXPONENT: f64 = 1000.0;

/// The storage of one thread.
#[derive(Default)]
pub(crate) struct Workspace {
    matrix: Restriction,
    marginals: Marginals,
}

/// Encloses the map `ξ ↦ middle + radius·ξ` of one axis.
#[derive(Clone, Copy)]
struct Axis {
    middle: Interval,
    radius: Interval,
    /// `Σ k²|c|` along it, which bounds the slope of the series in `ξ`.
    steepness: Bound,
}

impl Axis {
    fn per_unit(&self) -> Interval {
        self.radius.recip().unwrap_or(self.radius.everything())
    }

    /// Holds the `ξ` of each member of `x`, which lies on the patch.
    fn local(&self, x: Interval) -> Interval {
        let unit = x.span(-1.0, 1.0);
        ((x - self.middle) * self.per_unit()).intersection(&unit).unwrap_or(unit)
    }
}

/// On its cell, the polynomial is `scale · (offset + series + error)`. The series has no constant term, so
/// that a large value does not blur the derivatives.
#[derive(Clone)]
pub(crate) struct Patch {
    series: Tensors,
    scale: Interval,
    offset: Interval,
    axes: Vec<Axis>,
    /// The 1-norm of the series, and about what it was when fresh.
    norm: Bound,
    fresh_norm: f64,
    /// Entry `(i, j)` of `m + 1` rows bounds `∂_i ∂_j` of the error in `ξ`, where `∂_0` does nothing.
    errors: Vec<Bound>,
    /// A fresh model was no better.
    is_last: bool,
}

fn around(centre: f64, radius: Bound) -> Interval {
    radius.around(centre).unwrap_or(Interval::point(0.0).everything())
}

impl Patch {
    /// A model of `sign · f` from the exact coefficients, and the work that it took.
    pub(crate) fn fresh(
        (kind, f, sign): (Kind, &Polynomial, f64),
        cell: &[Interval],
        space: &mut Workspace,
    ) -> (Self, u64) {
        let frames = Frame::around(cell);
        let one = expand_one(kind, f, &frames);
        let axis = |frame: &Frame| Axis {
            middle: Interval::point(frame.middle),
            radius: Interval::point(frame.radius),
            steepness: Bound::default(),
        };
        let [lo, hi] = match one.log2_scale {
            exponent if exponent > MAX_EXPONENT => [MAX_EXPONENT.exp2(), f64::INFINITY],
            exponent if exponent < -MAX_EXPONENT => [0.0, (-MAX_EXPONENT).exp2()],
            exponent => [2f64.powi(exponent as i32); 2],
        };
        let mut patch = Self {
            series: one.series,
            scale: if sign < 0.0 { Interval::between(-hi, -lo) } else { Interval::between(lo, hi) },
            offset: around(one.constant, Bound::of(one.constant).roundings(2)),
            axes: frames.iter().map(axis).collect(),
            norm: Bound::default(),
            fresh_norm: 0.0,
            errors: vec![Bound::default(); (cell.len() + 1).pow(2)],
            is_last: false,
        };
        patch.add_error(one.error, |axis| one.markov_factors[axis]);
        patch.trim(space);
        (patch.fresh_norm, patch.is_last) = (patch.norm.estimate(), patch.is_worn(cell));
        (patch, one.cost)
    }

    /// The model on a cell within its own.
    pub(crate) fn restricted(&self, cell: &[Interval], space: &mut Workspace) -> Self {
        let (mut patch, rows, mut norm) = (self.clone(), cell.len() + 1, self.norm);
        for (j, (axis, &side)) in self.axes.iter().zip(cell).enumerate() {
            let (local, n) = (axis.local(side), self.series.shape()[j]);
            let alpha = (0.5 * local.width() * GRID + 2.0).ceil() / GRID;
            if alpha > AXIS_PROGRESS || alpha * axis.radius.lo() < LEAST_RADIUS {
                continue;
            }
            let beta = ((local.middle() * GRID).round() / GRID).clamp(alpha - 1.0, 1.0 - alpha);
            patch.axes[j].middle = axis.middle + axis.radius.scaled(&beta);
            patch.axes[j].radius = axis.radius.scaled(&alpha);
            for other in 0..rows {
                for place in [(j + 1) * rows + other, other * rows + j + 1] {
                    patch.errors[place] = patch.errors[place] * alpha;
                }
            }
            if n > 1 {
                space.matrix.set(alpha, beta, n);
                patch.series.restrict::<false>(j, &space.matrix);
                patch.add_error(norm * space.matrix.error(n), |j| markov(self.series.shape()[j]));
                norm = norm * Bound::computed((2.0 * n as f64).sqrt(), 1);
            }
        }
        patch.offset = patch.offset + around(patch.series.equation(0)[0], Bound::default());
        patch.series.set(0, [0], 0.0);
        patch.trim(space);
        patch
    }

    /// Adds a polynomial of this size, which each derivative enlarges by at most these factors.
    fn add_error(&mut self, size: Bound, factor: impl Fn(usize) -> Bound) {
        let rows = self.axes.len() + 1;
        let times = |size: Bound, row: usize| if row == 0 { size } else { size * factor(row - 1) };
        for (place, error) in self.errors.iter_mut().enumerate() {
            *error += times(times(size, place / rows), place % rows);
        }
    }

    /// Measures the series, and moves its last slices into the error where they are rounding noise.
    fn trim(&mut self, space: &mut Workspace) {
        self.series.measure(&mut space.marginals);
        let (depth, shape) = (2 * self.series.words() + 8, self.series.shape().to_vec());
        self.norm = Bound::computed(space.marginals.along(0, 0).iter().sum(), depth);
        let mut dropped = 0.0;
        for (j, axis) in self.axes.iter_mut().enumerate() {
            let sums = space.marginals.along(0, j);
            let weighted = sums.iter().enumerate().map(|(k, sum)| (k * k) as f64 * sum);
            axis.steepness = Bound::computed(weighted.sum(), depth);
            let mut allowed = (TRIM[0] * self.norm.estimate()).max(TRIM[1] * self.fresh_norm);
            let last = sums.iter().rposition(|sum| {
                allowed -= sum;
                allowed < 0.0
            });
            let kept = last.map_or(1, |k| k + 1).max(shape[j].min(3));
            dropped += sums[kept..].iter().sum::<f64>();
            self.series.truncate(j, kept);
        }
        self.add_error(Bound::computed(dropped, 2 * depth), |j| markov(shape[j]));
    }

    /// Whether a fresh model of this cell would say much more.
    pub(crate) fn is_worn(&self, cell: &[Interval]) -> bool {
        let is_blurred = |(axis, side): (&Axis, &Interval)| {
            axis.middle.width() > WORN * side.width()
                && side.width() > THIN_FLOORS * cell::floor(side)
        };
        !self.is_last
            && (!self.errors[0].is_below(WORN * self.norm.estimate())
                || self.axes.iter().zip(cell).any(is_blurred))
    }

    pub(crate) fn words(&self) -> usize {
        self.series.words()
    }

    /// The work of one restriction, in nanoseconds. Measured.
    pub(crate) fn cost(&self) -> u64 {
        let longest = self.series.shape().iter().max().map_or(1, |&n| n);
        (self.words() * (2 + longest / 16) + longest * longest + 500) as u64
    }

    /// Holds every value on the patch.
    pub(crate) fn range(&self) -> Interval {
        (self.offset + around(0.0, self.norm + self.errors[0])) * self.scale
    }

    /// The coefficient with one more degree along each of these axes.
    fn coefficient(&self, axes: &[usize]) -> f64 {
        let degree = |j: usize| axes.iter().filter(|&&axis| axis == j).count();
        if axes.iter().any(|&j| degree(j) >= self.series.shape()[j]) {
            return 0.0;
        }
        self.series.equation(0)[axes.iter().map(|&j| self.series.stride(j)).sum::<usize>()]
    }

    /// Holds every slope along an axis.
    pub(crate) fn slope(&self, j: usize) -> Interval {
        let (linear, axis) = (self.coefficient(&[j]), &self.axes[j]);
        around(linear, axis.steepness.without(linear) + self.errors[j + 1])
            * axis.per_unit()
            * self.scale
    }

    /// Holds every Hessian, by rows. It rests on `|T_k'| ≤ k²` and `|T_k''| ≤ k²(k² - 1)/3`.
    pub(crate) fn hessian(&self) -> Vec<Interval> {
        let (m, shape) = (self.axes.len(), self.series.shape());
        let (mut sums, mut squares) = (vec![0.0; m * m], vec![0.0; m]);
        let strides: Vec<_> = (0..m).map(|j| self.series.stride(j)).collect();
        for (place, c) in self.series.equation(0).iter().enumerate().filter(|(_, c)| **c != 0.0) {
            strides.iter().zip(&mut squares).fold(place, |rest, (stride, square)| {
                *square = (rest / stride).pow(2) as f64;
                rest % stride
            });
            for (entry, sum) in sums.iter_mut().enumerate() {
                let (i, j) = (entry / m, entry % m);
                let other = if i == j { (squares[j] - 1.0) / 3.0 } else { squares[j] };
                *sum += c.abs() * squares[i] * other;
            }
        }
        let depth = self.words() + shape.len() + 4;
        let entry = |entry: usize| {
            let (i, j) = (entry / m, entry % m);
            let main = self.coefficient(&[i, j]) * if i == j { 4.0 } else { 1.0 };
            let rest = Bound::computed(sums[entry], depth).without(main);
            around(main, rest + self.errors[(i + 1) * (m + 1) + j + 1])
                * self.axes[i].per_unit()
                * self.axes[j].per_unit()
                * self.scale
        };
        (0..m * m).map(entry).collect()
    }

    /// Holds the value and the slopes on a thin cell within the patch.
    ///
    /// On `[-1, 1]` the recurrence for `T_k` errs by less than `2n²` roundings and that for its slope by `n²`
    /// times as many, where `n > k`. The sum along an axis adds `n + 4`.
    pub(crate) fn at(&self, thin: &[Interval], slopes: &mut [Interval]) -> Interval {
        let (m, shape) = (thin.len(), self.series.shape());
        let (mut point, mut share) = (Vec::with_capacity(m), Bound::default());
        let mut moved = Bound::default();
        for ((axis, &x), &n) in self.axes.iter().zip(thin).zip(shape) {
            let local = axis.local(x);
            point.push(local.middle());
            share += Bound::of(1.0).roundings(2 * n * n + n + 4);
            moved += axis.steepness * local.diameter();
        }
        let (mut value, mut gradient, error) = ([0.0], vec![0.0; m], self.norm * share + moved);
        self.series.evaluate(&point, &mut value, &mut gradient);
        for (j, slope) in slopes.iter_mut().enumerate() {
            let local = around(gradient[j], error * markov(shape[j] + 1) + self.errors[j + 1]);
            *slope = local * self.axes[j].per_unit() * self.scale;
        }
        (self.offset + around(value[0], error + self.errors[0])) * self.scale
    }
}
