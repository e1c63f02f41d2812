//! Narrows a box on each function's own interpolant, where one model of them all would be too large.
//!
//! A model has the highest degree of any function along each axis. That is wasteful in many variables, if each
//! function varies along a few. Nothing here is a proof, and the thresholds are tuned.

use cheb_arith::Interval;
use cheb_arith::budget::product;
use cheb_arith::linear::invert;
use cheb_poly::Interpolant;
use cheb_roots::solver::Run;
use ndarray::{Dimension, indices};
use rayon::prelude::*;

use super::{ERROR_MARGIN, MAX_SAMPLES};
use crate::bound::Bound;
use crate::cell::Cell;
use crate::model::{Frame, Marginals, Model, Restriction, Tensors};

/// A part becomes a model once that has so few coefficients for each function, or wastes at most this factor.
const SMALL_MODEL: usize = 8192;
const MOST_WASTE: usize = 8;

/// The most parts that are examined, and the most coefficients in all models. Limits.
const MAX_PARTS: usize = 1_000_000;
const MAX_WORDS: usize = 60_000_000;

/// The parts that are examined side by side.
const BATCH: usize = 32;

/// Each side keeps this margin around what may hold a root, in its own `[-1, 1]`. So no part is all noise.
const MARGIN: f64 = 0.02;

/// A part is cut unless it shrinks below this share of its volume.
const SHRUNK: f64 = 0.6;

/// The last slices of a series go into its error while they are below this share of it.
const TRIM: f64 = 0.01;

/// One function on a part, up to its error.
#[derive(Clone)]
struct Fit {
    series: Tensors,
    error: f64,
}

impl Fit {
    fn coefficient(&self, degrees: &[usize]) -> f64 {
        let places = degrees.iter().enumerate().map(|(axis, k)| k * self.series.stride(axis));
        self.series.equation(0)[places.sum::<usize>()]
    }

    /// Trims the series first.
    fn linear(&mut self, frames: &[Frame], marginals: &mut Marginals) -> Linear {
        self.series.measure(marginals);
        let (m, norm) = (frames.len(), marginals.along(0, 0).iter().sum::<f64>());
        let (mut slopes, mut bends) = (vec![0.0; m], vec![0.0; m]);
        let constant = self.series.equation(0)[0];
        for (axis, frame) in frames.iter().enumerate() {
            let sums = marginals.along(0, axis);
            if sums.len() > 1 {
                slopes[axis] = self.series.equation(0)[self.series.stride(axis)];
            }
            let steepness = sums.iter().enumerate().map(|(k, sum)| k as f64 * sum).sum::<f64>();
            bends[axis] = steepness - slopes[axis].abs();
            // The coefficients and the frame have been rounded.
            self.error +=
                f64::EPSILON * (norm + steepness * (1.0 + frame.middle.abs() / frame.radius));
        }
        let rest = norm - constant.abs() - slopes.iter().map(|slope| slope.abs()).sum::<f64>();
        let linear = Linear { constant, slopes, rest: rest + self.error, bends };
        for axis in 0..m {
            let (sums, mut allowed) = (marginals.along(0, axis), TRIM * self.error);
            let is_needed = |sum: &f64| {
                allowed -= sum;
                allowed < 0.0
            };
            let kept = sums.iter().rposition(is_needed).map_or(1, |last| last + 1);
            self.error += sums[kept..].iter().sum::<f64>();
            self.series.truncate(axis, kept);
        }
        linear
    }
}

/// A function as `constant + slopes · t ± rest` on `[-1, 1]^m`.
struct Linear {
    constant: f64,
    slopes: Vec<f64>,
    rest: f64,
    /// How much of the rest varies along each axis.
    bends: Vec<f64>,
}

impl Linear {
    fn spread(&self) -> f64 {
        self.rest + self.slopes.iter().map(|slope| slope.abs()).sum::<f64>()
    }
}

/// A cell, with a series of its own for each function.
#[derive(Clone)]
pub(super) struct Part {
    pub frames: Vec<Frame>,
    fits: Vec<Fit>,
}

impl Part {
    /// Each interpolant comes with what its function errs by.
    pub(super) fn new(frames: &[Frame], interpolants: &[(Interpolant, f64)]) -> Self {
        let fit = |(f, error): &(Interpolant, f64)| {
            let coefficients = f.series().coefficients();
            let scale = coefficients.fold(f64::MIN_POSITIVE, |most, c| most.max(c.abs()));
            let mut series = Tensors::zeros(coefficients.shape().to_vec(), 1);
            for (degrees, c) in coefficients.indexed_iter() {
                series.set(0, degrees.slice().iter().copied(), c / scale);
            }
            Fit { series, error: ERROR_MARGIN * (f.error() + error) / scale }
        };
        Self { frames: frames.to_vec(), fits: interpolants.iter().map(fit).collect() }
    }

    fn common_shape(&self) -> Vec<usize> {
        let length = |axis| self.fits.iter().map(|fit| fit.series.shape()[axis]).max();
        (0..self.frames.len()).map(|axis| length(axis).unwrap_or(1)).collect()
    }

    /// All functions in one model, unless that is too large.
    pub(super) fn model(&self) -> Option<Model> {
        let shape = self.common_shape();
        (product(shape.iter().copied()) <= MAX_SAMPLES).then_some(())?;
        let mut model = Model::of(Tensors::zeros(shape, self.fits.len()), Vec::new());
        for (i, fit) in self.fits.iter().enumerate() {
            let scale =
                fit.series.equation(0).iter().fold(f64::MIN_POSITIVE, |a, c| c.abs().max(a));
            for degrees in indices(fit.series.shape()) {
                let degrees = degrees.slice();
                model.tensors.set(i, degrees.iter().copied(), fit.coefficient(degrees) / scale);
            }
            model.errors.push(Bound::of(fit.error).over(scale));
        }
        Some(model)
    }

    fn cell(&self) -> Cell {
        self.frames.iter().map(|frame| frame.image(Interval::between(-1.0, 1.0))).collect()
    }

    /// On a cell within its own.
    pub(super) fn restricted(mut self, frames: &[Frame]) -> Self {
        let mut matrix = Restriction::default();
        for (axis, &inner) in frames.iter().enumerate() {
            let outer = self.frames[axis];
            if inner != outer {
                let middle = (inner.middle - outer.middle) / outer.radius;
                self.restrict(axis, middle, inner.radius / outer.radius, &mut matrix);
            }
        }
        self
    }

    /// To an interval of `[-1, 1]` along one axis.
    fn restrict(&mut self, axis: usize, middle: f64, radius: f64, matrix: &mut Restriction) {
        let frame = self.frames[axis];
        self.frames[axis] =
            Frame { middle: frame.middle + frame.radius * middle, radius: frame.radius * radius };
        for fit in self.fits.iter_mut().filter(|fit| fit.series.shape()[axis] > 1) {
            matrix.set(radius, middle, fit.series.shape()[axis]);
            fit.series.restrict::<false>(axis, matrix);
        }
    }
}

/// The parts that may hold a root and fit in a model, and those that were left at a limit.
pub(super) fn narrow(mut open: Vec<Part>, run: &Run) -> (Vec<Part>, Vec<Cell>) {
    let (mut done, mut parts, mut words) = (Vec::new(), 0, 0);
    while !open.is_empty()
        && parts < MAX_PARTS
        && words < MAX_WORDS
        && run.proceed("narrowing the box", parts, None, 0)
    {
        let batch = open.split_off(open.len().saturating_sub(BATCH));
        parts += batch.len();
        for verdict in batch.into_par_iter().map(examine).collect::<Vec<_>>() {
            match verdict {
                Verdict::Parts(parts) => open.extend(parts),
                Verdict::Ready(part) => {
                    words += part.fits.len() * product(part.common_shape());
                    done.push(part);
                }
            }
        }
    }
    (done, open.iter().map(Part::cell).collect())
}

enum Verdict {
    Parts(Vec<Part>),
    Ready(Part),
}

/// The part of `[-1, 1]^m` that each equation alone, and their inverted linear part, leave for roots.
fn contracted(equations: &[Linear]) -> Option<Vec<[f64; 2]>> {
    let m = equations.len();
    let mut sides = vec![[-1.0f64, 1.0f64]; m];
    let mut keep = |axis: usize, middle: f64, radius: f64| {
        // A bound that is NaN changes nothing.
        let ([lo, hi], radius) = (sides[axis], radius + MARGIN);
        sides[axis] = [lo.max(middle - radius), hi.min(middle + radius)];
    };
    for equation in equations {
        (equation.constant.abs() <= equation.spread()).then_some(())?;
        let steep = |axis: &usize| equation.slopes[*axis].abs() > MARGIN * equation.spread();
        for axis in (0..m).filter(steep) {
            let slope = equation.slopes[axis];
            keep(axis, -equation.constant / slope, equation.spread() / slope.abs() - 1.0);
        }
    }
    let slopes: Vec<_> = equations.iter().flat_map(|one| one.slopes.iter().copied()).collect();
    let mut inverse = vec![0.0; m * m];
    if invert(&slopes, &vec![1.0; m], &mut inverse) {
        for (axis, row) in inverse.chunks_exact(m).enumerate() {
            let sum = |term: &dyn Fn(f64, &Linear) -> f64| {
                row.iter().zip(equations).map(|(&y, one)| term(y, one)).sum::<f64>()
            };
            // What the rounded inverse leaves of the linear part.
            let defect = |j| (sum(&|y, one| y * one.slopes[j]) - f64::from(j == axis)).abs();
            let radius = sum(&|y, one| y.abs() * one.rest) + (0..m).map(defect).sum::<f64>();
            keep(axis, -sum(&|y, one| y * one.constant), radius);
        }
    }
    sides.iter().all(|[lo, hi]| lo < hi).then_some(sides)
}

fn examine(mut part: Part) -> Verdict {
    let (mut marginals, mut matrix) = (Marginals::default(), Restriction::default());
    let linear = |fit: &mut Fit| fit.linear(&part.frames, &mut marginals);
    let equations: Vec<_> = part.fits.iter_mut().map(linear).collect();
    let Some(sides) = contracted(&equations) else { return Verdict::Parts(Vec::new()) };
    let own = part.fits.iter().map(|fit| product(fit.series.shape().iter().copied())).max();
    let allowed = (MOST_WASTE * own.unwrap_or(1)).clamp(SMALL_MODEL, MAX_SAMPLES);
    if product(part.common_shape()) <= allowed {
        return Verdict::Ready(part);
    }
    for (axis, [lo, hi]) in sides.iter().enumerate().filter(|(_, side)| **side != [-1.0, 1.0]) {
        part.restrict(axis, 0.5 * (hi + lo), 0.5 * (hi - lo), &mut matrix);
    }
    if sides.iter().map(|[lo, hi]| 0.5 * (hi - lo)).product::<f64>() <= SHRUNK {
        return Verdict::Parts(vec![part]);
    }
    let bend = |axis: &usize| {
        let share = |one: &Linear| one.bends[*axis] / one.spread().max(f64::MIN_POSITIVE);
        equations.iter().map(share).sum::<f64>()
    };
    let axis = (0..sides.len()).max_by(|a, b| bend(a).total_cmp(&bend(b))).unwrap_or(0);
    let mut upper = part.clone();
    part.restrict(axis, -0.5, 0.5, &mut matrix);
    upper.restrict(axis, 0.5, 0.5, &mut matrix);
    Verdict::Parts(vec![part, upper])
}
