//! A fresh model of a polynomial system on any cell, from its exact coefficients. On a small cell only
//! a few coefficients matter, so it costs a few evaluations.

use cheb_arith::Big;
use cheb_arith::number::{Cx, DoubleDouble, Real};
use cheb_roots::evaluation::{Kind, Polynomial, Polynomials, round};

use super::restriction::columns;
use super::{Frame, MAX_LENGTH, Model, Scale, Tensors, markov};
use crate::bound::{Bound, TYPICAL_ERROR};
use crate::work::SECOND;

/// The precisions tried after double-double, until cancellation no longer eats the digits of a double. Tuned.
const PRECISIONS: [u32; 4] = [256, 1024, 4096, 16384];

/// No more accuracy than this is worth having, since the coefficients are rounded to doubles. Tuned.
const LEAST_ERROR: f64 = 1e-15;

/// One function is expanded in big floats if its error is above this share of its variation. Tuned.
const VARIATION_ERROR: f64 = 1e-6;

/// Coefficients below this go into the error. Tuned.
const NEGLIGIBLE: f64 = 1e-24;

/// A higher precision is not tried if it is predicted to take more work than this. A limit.
const MAX_WORK: u64 = 20 * SECOND;

/// Double-double has the range for factors that grow or fall by fewer bits than this with each degree. Tuned.
const MODERATE_GROWTH: f64 = 300.0;

/// Each precision takes at most about this many times the work of the one before. Measured.
const WORK_GROWTH: u64 = 30;

/// The logarithms of the terms are below `2^31`, so their rounding changes the majorant by far less than
/// this factor. Proofs rest on it.
const MAJORANT_MARGIN: f64 = 1.001;

/// Terms this many bits below one rounding of the largest are left out. There are fewer than `2^22`, so
/// together they are below that rounding. Proofs rest on it.
const DROPPED_BITS: f64 = 30.0;

/// The roundings of the majorant that the coefficients start with, and that an axis of length `n` adds for
/// each of `n²`. Proofs rest on them.
const FIRST_ROUNDINGS: f64 = 4.0;
const AXIS_ROUNDINGS: f64 = 24.0;

/// `log2` of the least factor that an error is scaled by, which keeps it a normal double. Any is sound.
const LEAST_LOG2_SCALE: f64 = -900.0;

/// Covers the rounding of a cell's reach and of its logarithm. Proofs rest on it.
const REACH_MARGIN: f64 = 1.0 + 4.0 * f64::EPSILON;

/// Each series has a largest coefficient near 1 and an error of at most about `wanted`, however small
/// the equation is on this cell. `None` means that it would be too long.
pub(crate) fn expand(system: &Polynomials, frames: &[Frame], wanted: f64) -> Option<Model> {
    let jobs: Vec<_> = system.equations.iter().map(|f| Job::new(system.kind, f, frames)).collect();
    let series: Vec<_> = jobs.iter().map(|job| job.run(wanted.max(LEAST_ERROR))).collect();
    let mut shape = vec![1; frames.len()];
    for one in &series {
        one.visit(NEGLIGIBLE, |exponent, _| {
            shape.iter_mut().zip(exponent).for_each(|(n, k)| *n = (k + 1).max(*n))
        });
    }
    shape.iter().all(|&n| n <= MAX_LENGTH).then_some(())?;
    let mut model = Model::of(Tensors::zeros(shape, frames.len()), Vec::new());
    for (i, one) in series.iter().enumerate() {
        one.visit(NEGLIGIBLE, |exponent, value| {
            model.tensors.set(i, exponent.iter().copied(), value)
        });
        let (count, sizes) = (one.values.len(), one.values.iter().map(|value| value.abs()));
        let dropped =
            Bound::computed(sizes.clone().filter(|&size| size <= NEGLIGIBLE).sum(), count);
        model.errors.push(one.error + dropped + Bound::computed(sizes.sum(), count).roundings(2));
        let noise = 2.0 * f64::EPSILON + TYPICAL_ERROR * one.error.estimate();
        model.scales.push(Scale { noise, majorant: one.majorant });
        model.cost += one.cost;
    }
    model.markov_factors = markov_factors(&jobs, &series);
    Some(model)
}

/// An error is a short series times some `U_j`, whose slope on the cell is at most `j²` times its size on
/// the interval `[-R, R]` around the cell, times the cell's share of that.
fn markov_factors(jobs: &[Job<'_>], series: &[Series]) -> Vec<Bound> {
    let factor = |(axis, frame): (usize, &Frame)| {
        let longest = |shape: &[usize], most: usize| most.max(shape[axis]);
        let of_factor = markov(jobs.iter().fold(1, |most, job| longest(&job.shape, most)));
        let of_series = markov(series.iter().fold(1, |most, one| longest(&one.shape, most)));
        let least = if jobs[0].kind == Kind::Chebyshev { 1.0 } else { 0.0 };
        let reach = frame.middle.abs().max(frame.radius).max(least);
        of_series + of_factor * Bound::of(frame.radius).over(reach)
    };
    jobs[0].frames.iter().enumerate().map(factor).collect()
}

/// A polynomial that is `2^log2_scale · (constant + series + error)` on a cell, but for the rounding of the constant.
pub(super) struct Expansion {
    pub series: Tensors,
    pub constant: f64,
    pub error: Bound,
    pub markov_factors: Vec<Bound>,
    pub log2_scale: f64,
    pub cost: u64,
}

/// One polynomial, in enough precision to show how it varies on the cell, or its value if that is one point.
pub(super) fn expand_one(kind: Kind, f: &Polynomial, frames: &[Frame]) -> Expansion {
    let job = Job::new(kind, f, frames);
    let variation = |one: &Series| one.values[1..].iter().map(|c| c.abs()).sum::<f64>();
    let mut one = job.run(f64::MAX);
    let is_point = frames.iter().all(|frame| frame.radius == f64::MIN_POSITIVE);
    let signal = if is_point { one.values[0].abs() } else { variation(&one) };
    if !one.error.is_below(VARIATION_ERROR * signal) && WORK_GROWTH * one.cost < MAX_WORK {
        let finer = job.run_in(&Big::zero(PRECISIONS[0]));
        one = Series { cost: finer.cost + one.cost, ..finer };
    }
    let mut series = Tensors::zeros(one.shape.clone(), 1);
    one.visit(0.0, |exponent, value| series.set(0, exponent.iter().copied(), value));
    series.set(0, [0], 0.0);
    Expansion {
        series,
        constant: one.values[0],
        error: one.error + Bound::computed(variation(&one), one.values.len()).roundings(2),
        markov_factors: markov_factors(std::slice::from_ref(&job), std::slice::from_ref(&one)),
        log2_scale: job.top - f.shift() as f64 - one.shift,
        cost: one.cost,
    }
}

/// One expanded equation, scaled so that its largest coefficient is near 1.
struct Series {
    shape: Vec<usize>,
    values: Vec<f64>,
    error: Bound,
    majorant: f64,
    /// The power of two that brought it there from the scale of its job.
    shift: f64,
    cost: u64,
}

impl Series {
    /// Visits the coefficients above this size.
    fn visit(&self, least: f64, mut visit: impl FnMut(&[usize], f64)) {
        let mut exponent = vec![0; self.shape.len()];
        for &value in &self.values {
            if value.is_nan() || value.abs() > least {
                visit(&exponent, value);
            }
            for (k, &n) in exponent.iter_mut().zip(&self.shape).rev() {
                *k = (*k + 1) % n;
                if *k > 0 {
                    break;
                }
            }
        }
    }
}

struct Job<'a> {
    kind: Kind,
    f: &'a Polynomial,
    frames: &'a [Frame],
    shape: Vec<usize>,
    /// `log2 r` for each axis, where the factor of degree `k` is at most `r^k` on the cell.
    growth: Vec<f64>,
    /// An integer near `log2` of the largest `|c_a| r^a`, and their sum `W` over 2 to that power.
    top: f64,
    majorant: Bound,
}

impl<'a> Job<'a> {
    fn new(kind: Kind, f: &'a Polynomial, frames: &'a [Frame]) -> Self {
        let length = |axis: usize| f.exponents().map(|a| a[axis] as usize + 1).max().unwrap_or(1);
        let growth = |frame: &Frame| match (frame.middle.abs() + frame.radius).next_up() {
            reach if kind == Kind::Chebyshev && (reach <= 1.0 || *frame == Frame::UNIT) => 0.0,
            reach => kind.log2_growth((reach * REACH_MARGIN).into()),
        };
        let (shape, growth) =
            ((0..frames.len()).map(length).collect(), frames.iter().map(growth).collect());
        let mut job = Self { kind, f, frames, shape, growth, top: 0.0, majorant: Bound::default() };
        job.top = job.log2_terms().reduce(f64::max).unwrap_or(0.0).round();
        let sum = job.log2_terms().map(|size| (size - job.top).exp2()).sum();
        job.majorant = Bound::computed(sum, f.exponents().len()) * MAJORANT_MARGIN;
        job
    }

    fn log2_terms(&self) -> impl Iterator<Item = f64> {
        let size = |(a, size): (&[i32], &f64)| {
            size + a.iter().zip(&self.growth).map(|(&k, r)| f64::from(k) * r).sum::<f64>()
        };
        self.f.exponents().zip(self.f.log2_sizes()).map(size)
    }

    fn run(&self, wanted: f64) -> Series {
        let is_moderate = self.growth.iter().all(|growth| growth.abs() < MODERATE_GROWTH);
        let mut precisions = PRECISIONS.into_iter();
        let mut result = match is_moderate {
            true => self.run_in(&DoubleDouble::ZERO),
            false => self.run_in(&Big::zero(precisions.next().unwrap_or_default())),
        };
        for bits in precisions {
            if result.error.is_below(wanted)
                || WORK_GROWTH * result.cost > MAX_WORK
                || self.f.exponents().len() == 0
            {
                break;
            }
            let finer = self.run_in(&Big::zero(bits));
            result = Series { cost: finer.cost + result.cost, ..finer };
        }
        result
    }

    /// The coefficients as a dense array, each times the powers of two that [`columns`] divides by.
    fn scaled<R: Real>(&self, zero: &R) -> Vec<Option<R>> {
        let mut values = vec![None; self.shape.iter().product()];
        let complex = Cx { re: zero.clone(), im: zero.clone() };
        let terms = self.f.exponents().zip(self.f.coefficients()).zip(self.log2_terms());
        let least = self.top - f64::from(zero.bits()) - DROPPED_BITS;
        for ((a, c), _) in terms.filter(|(_, size)| *size >= least) {
            let place = a.iter().zip(&self.shape).fold(0, |place, (&k, n)| place * n + k as usize);
            let scale: f64 =
                a.iter().zip(&self.growth).map(|(&k, r)| (f64::from(k) * r).round()).sum();
            values[place] = Some(round(&complex, c, self.f.shift() + (scale - self.top) as i64).re);
        }
        values
    }

    /// Re-expands along each axis in turn. The errors of each are those of
    /// [`Restriction::error`](super::restriction::Restriction), relative to `W`.
    fn run_in<R: Real>(&self, zero: &R) -> Series {
        let (mut values, mut shape) = (self.scaled(zero), self.shape.clone());
        let (mut operations, mut spread, mut roundings) =
            (values.len(), Bound::of(1.0), FIRST_ROUNDINGS);
        for (axis, (frame, &growth)) in self.frames.iter().zip(&self.growth).enumerate() {
            if self.kind == Kind::Chebyshev && *frame == Frame::UNIT {
                continue;
            }
            let (n, inner) = (shape[axis], shape[axis + 1..].iter().product::<usize>());
            let (alpha, beta) = (zero.with(frame.radius), zero.with(frame.middle));
            // One array across the axis for each new degree.
            let mut slices: Vec<Vec<Option<R>>> = Vec::new();
            columns(
                self.kind == Kind::Chebyshev,
                &alpha,
                &beta,
                growth,
                n,
                #[inline(always)]
                |k, column| {
                    slices.resize_with(column.len(), || vec![None; values.len() / n]);
                    operations += 3 * column.len();
                    for (entry, slice) in column.iter().zip(&mut slices) {
                        for (to, from) in
                            slice.chunks_exact_mut(inner).zip(values.chunks_exact(n * inner))
                        {
                            for (sum, c) in to.iter_mut().zip(&from[k * inner..]) {
                                let Some(c) = c else { continue };
                                let term = c.times(entry);
                                *sum =
                                    Some(if let Some(sum) = sum { sum.plus(&term) } else { term });
                                operations += 1;
                            }
                        }
                    }
                },
            );
            let (outer, height) = (values.len() / (n * inner), slices.len());
            values.clear();
            for block in 0..outer {
                slices.iter_mut().for_each(|slice| {
                    values.extend(slice[block * inner..][..inner].iter_mut().map(Option::take))
                });
            }
            (shape[axis], roundings) = (height, roundings + AXIS_ROUNDINGS * (n * n) as f64);
            spread = spread * Bound::computed((2.0 * height as f64).sqrt(), 1);
        }
        let error = self.majorant * spread * roundings;
        let log2_error = error.estimate().log2() - f64::from(zero.bits());
        let shift = -values.iter().flatten().map(R::log2).fold(log2_error, f64::max).round();
        let in_doubles = |value: &Option<R>| {
            value.as_ref().map_or(0.0, |value| value.shift(shift as i64).to_f64())
        };
        // Nanoseconds, measured.
        let each = if R::BOUNDED { 6 } else { 120 + u64::from(zero.bits()).pow(2) / 6000 };
        Series {
            shape,
            values: values.iter().map(in_doubles).collect(),
            error: error * (shift - f64::from(zero.bits())).max(LEAST_LOG2_SCALE).exp2(),
            majorant: self.majorant.estimate() * shift.exp2(),
            shift,
            cost: 2000 + each * operations as u64,
        }
    }
}
