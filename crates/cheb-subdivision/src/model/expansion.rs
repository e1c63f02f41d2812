//! A fresh model of a polynomial system on any cell, from its exact coefficients.

use cheb_roots::internal::{
    Arithmetic, Big, Cx, DoubleDouble, Kind, Lanes, Polynomial, Polynomials, Real,
};

use super::restriction::columns;
use super::{Frame, Model, Tensors};

/// The precisions tried after double-double, until cancellation no longer eats the digits of a double.
const PRECISIONS: [u32; 4] = [256, 1024, 4096, 16384];

/// No more accuracy than this is worth having, since the coefficients are rounded to doubles.
const LEAST_ERROR: f64 = 1e-14;

/// Each series has a largest coefficient near 1 and an error of at most about `wanted`, however small
/// the equation is on this cell.
pub(crate) fn expand(system: &Polynomials, frames: &[Frame], wanted: f64) -> Model {
    let shape: Vec<_> = system.degrees().iter().map(|degree| degree + 1).collect();
    let mut tensors = Tensors::zeros(shape, frames.len());
    let mut errors = Vec::new();
    for (i, f) in system.equations.iter().enumerate() {
        let mut norm = 0.0;
        let mut set = |exponent: &mut dyn Iterator<Item = usize>, value: f64| {
            tensors.set(i, exponent, value);
            norm += value.abs();
        };
        let mut error = 0.0;
        if system.kind == Kind::Chebyshev && frames.iter().all(|frame| *frame == Frame::UNIT) {
            for (exponent, c) in f.exponents().zip(f.coefficients()) {
                set(
                    &mut exponent.iter().map(|&k| k as usize),
                    Lanes::default().round(c, f.shift()).re,
                );
            }
        } else if f.exponents().len() > 0 {
            let job = Job::new(system.kind, f, frames);
            let values;
            (values, error) = job.run(wanted.max(LEAST_ERROR));
            let mut exponent = vec![0; frames.len()];
            for value in values {
                set(&mut exponent.iter().copied(), value);
                for (k, &n) in exponent.iter_mut().zip(&job.shape).rev() {
                    *k = (*k + 1) % n;
                    if *k > 0 {
                        break;
                    }
                }
            }
        }
        errors.push(error + f64::EPSILON * norm + 1e-290);
    }
    Model { tensors, errors }
}

struct Job<'a> {
    kind: Kind,
    f: &'a Polynomial,
    frames: &'a [Frame],
    shape: Vec<usize>,
    /// `log2 r` for each axis.
    growth: Vec<f64>,
    /// `log2` of a bound on the error of the expansion, over the unit roundoff.
    log2_noise: f64,
    /// Whether all magnitudes stay far inside the range of doubles.
    is_moderate: bool,
}

impl<'a> Job<'a> {
    /// With `r` the growth of the factors on the cell, all terms are bounded by `W = Σ |c_a| r^a`, and
    /// the errors of each axis are those of [`Restriction::error`](super::restriction::Restriction).
    fn new(kind: Kind, f: &'a Polynomial, frames: &'a [Frame]) -> Self {
        let length = |axis: usize| f.exponents().map(|a| a[axis] as usize + 1).max().unwrap_or(1);
        let shape: Vec<_> = (0..frames.len()).map(length).collect();
        let reach =
            |frame: &Frame| (frame.middle.abs() + frame.radius) * (1.0 + 4.0 * f64::EPSILON);
        let growth: Vec<_> =
            frames.iter().map(|frame| kind.log2_growth(reach(frame).into())).collect();
        let size = |(a, size): (&[i32], &f64)| {
            size + a.iter().zip(&growth).map(|(&k, r)| f64::from(k) * r).sum::<f64>()
        };
        let largest = f.exponents().zip(f.log2_sizes()).map(size).fold(f64::MIN, f64::max);
        let lengths = || shape.iter().map(|&n| n as f64);
        let roundings = lengths().map(|n| (2.0 * n).sqrt()).product::<f64>()
            * lengths().map(|n| 24.0 * n * n).sum::<f64>();
        let log2_noise = largest + (f.exponents().len() as f64 * roundings).log2();
        let range: f64 = lengths().zip(&growth).map(|(n, r)| n * r.abs()).sum();
        Self {
            kind,
            f,
            frames,
            shape,
            growth,
            log2_noise,
            is_moderate: range < 300.0 && largest > -300.0,
        }
    }

    fn run(&self, wanted: f64) -> (Vec<f64>, f64) {
        let mut result = (Vec::new(), f64::INFINITY);
        if self.is_moderate {
            result = self.run_in(&DoubleDouble::ZERO);
        }
        for bits in PRECISIONS {
            if result.1 > wanted {
                result = self.run_in(&Big::zero(bits));
            }
        }
        result
    }

    /// The coefficients, scaled so that the largest is near 1, and the error in that scale.
    fn run_in<R: Real>(&self, zero: &R) -> (Vec<f64>, f64) {
        let mut values: Vec<Option<R>> = vec![None; self.shape.iter().product()];
        let complex = Cx { re: zero.clone(), im: zero.clone() };
        for (exponent, c) in self.f.exponents().zip(self.f.coefficients()) {
            let place =
                exponent.iter().zip(&self.shape).fold(0, |place, (&k, n)| place * n + k as usize);
            values[place] = Some(complex.round(c, self.f.shift()).re);
        }
        let mut inner = values.len();
        for ((&n, frame), growth) in self.shape.iter().zip(self.frames).zip(&self.growth) {
            inner /= n;
            let mut next: Vec<Option<R>> = vec![None; values.len()];
            let (alpha, beta) = (zero.with(frame.radius), zero.with(frame.middle));
            columns(self.kind == Kind::Chebyshev, &alpha, &beta, n, |k, column| {
                // On a small cell most of a column is below one rounding of r^k, which the bound covers.
                let negligible = k as f64 * growth - f64::from(zero.bits());
                let height = column.iter().rposition(|entry| entry.log2() > negligible);
                let column = &column[..height.map_or(0, |last| last + 1)];
                Cx::<R>::dispatch(
                    #[inline(always)]
                    || {
                        for (to, from) in
                            next.chunks_exact_mut(n * inner).zip(values.chunks_exact(n * inner))
                        {
                            for (offset, c) in from[k * inner..][..inner].iter().enumerate() {
                                let Some(c) = c else { continue };
                                for (j, entry) in column.iter().enumerate() {
                                    let (term, sum) = (c.times(entry), &mut to[j * inner + offset]);
                                    *sum = Some(if let Some(sum) = sum {
                                        sum.plus(&term)
                                    } else {
                                        term
                                    });
                                }
                            }
                        }
                    },
                );
            });
            values = next;
        }
        let error = self.log2_noise - f64::from(zero.bits());
        let shift = -values.iter().flatten().map(R::log2).fold(error, f64::max).round();
        let round = |value: &Option<R>| {
            value.as_ref().map_or(0.0, |value| value.shift(shift as i64).to_f64())
        };
        (values.iter().map(round).collect(), (error + shift).exp2())
    }
}
