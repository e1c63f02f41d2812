//! Guesses at the roots of a Chebyshev series, from the argument principle on a polar grid.
//!
//! The roots of an interpolant are far from evenly spread along the Bernstein ellipses, and Aberth's
//! iteration needs `O(n)` sweeps to move them there. With `x = (v + 1/v) / 2`, one FFT gives the values
//! on a circle in `v`, and a cell around which they wind holds a root. Further out fewer terms matter,
//! so the cells grow and the whole grid costs `O(n log n)`. Nothing here is a proof, and the
//! thresholds are tuned.

use std::f64::consts::{LN_2, TAU};

use cheb_poly::Random;
use num_complex::Complex64;
use rustdct::rustfft::algorithm::Radix4;
use rustdct::rustfft::{Fft, FftDirection};

use crate::evaluation::Polynomial;

/// Terms this many bits below the largest are lost in its rounding.
const RELEVANT_BITS: f64 = 56.0;

/// The most that any term turns or grows, in radians or nats, from one point to the next.
const STEP: f64 = 1.6;

/// The circles in one ring, which share their terms and their angles.
const CIRCLES: usize = 8;

/// `ln |v|` of the last circle. The Newton polygon places the few roots beyond it well.
const OUTERMOST: f64 = 2.0;

/// About one guess for each root within the last circle, from the inside out.
pub(super) fn guesses(f: &Polynomial, degree: usize, random: &mut Random) -> Vec<Complex64> {
    let mut terms = Vec::new();
    for ((k, c), &size) in f.exponents().zip(f.rounded()).zip(f.log2_sizes()) {
        terms.push(Term { k: k[0].into(), direction: c / c.norm(), size: size * LN_2 });
    }
    // Twice the series is 2 c_0 + Σ c_k (v^k + v^-k).
    terms.iter_mut().filter(|term| term.k == 0).for_each(|term| term.size += LN_2);
    terms.retain(|term| term.direction.is_finite());
    let mirrored = terms.iter().rev().filter(|t| t.k > 0).map(|t| Term { k: -t.k, ..*t });
    let terms: Vec<_> = mirrored.chain(terms.iter().copied()).collect();

    let mut guesses = Vec::with_capacity(degree);
    // The first cells straddle the unit circle, where each root appears twice.
    let mut inner = -0.5 * STEP / degree as f64;
    while inner < OUTERMOST && guesses.len() < degree {
        let ring = Ring::new(&terms, inner, degree);
        for (row, column) in ring.cells() {
            let mut within = |place: usize| place as f64 + 0.4 + 0.2 * random.uniform();
            let angle = TAU * (within(column) + 0.5) / ring.columns as f64;
            let v = Complex64::from_polar((inner + ring.step * within(row)).exp(), angle);
            guesses.push(0.5 * (v + v.inv()));
        }
        inner += ring.step * ring.rows as f64;
    }
    guesses
}

/// `direction · exp(size) · v^k`.
#[derive(Clone, Copy)]
struct Term {
    k: i64,
    direction: Complex64,
    size: f64,
}

struct Ring<'a> {
    terms: &'a [Term],
    /// `ln |v|` on the first circle, and its step to the next.
    inner: f64,
    step: f64,
    rows: usize,
    columns: usize,
    /// The values are divided by this power of `v`, which leaves them turning slowly.
    middle: i64,
}

impl<'a> Ring<'a> {
    fn new(terms: &'a [Term], inner: f64, degree: usize) -> Self {
        let size = |term: &Term| term.size + term.k as f64 * inner;
        let least = terms.iter().map(size).fold(f64::MIN, f64::max) - RELEVANT_BITS * LN_2;
        // Terms of high degree only gain on the way out.
        let first = terms.iter().position(|term| size(term) > least).filter(|_| inner > 0.0);
        let terms = &terms[first.unwrap_or(0)..];
        let half = (degree as i64 - terms[0].k + 1).max(16) / 2;
        let step = STEP / half as f64;
        let columns = ((TAU / step) as usize).next_power_of_two();
        let middle = (degree as i64 + terms[0].k) / 2;
        Self { terms, inner, step, rows: CIRCLES, columns, middle }
    }

    /// The row and the column of each cell that holds a root.
    fn cells(&self) -> Vec<(usize, usize)> {
        // Unlike a planner's choice, this gives the same bits on every processor, and compiles quickly.
        let (columns, fft) = (self.columns, Radix4::new(self.columns, FftDirection::Inverse));
        let size = |term: &Term| term.size + term.k as f64 * self.inner;
        let largest = self.terms.iter().map(size).fold(f64::MIN, f64::max);
        // Half a column's turn keeps the real axis, where roots are common, off the grid.
        let start = |term: &Term| {
            let k = (term.k - self.middle) as f64;
            let turn = Complex64::cis(0.5 * TAU * k / columns as f64);
            (term.direction * turn * (size(term) - largest).exp(), (k * self.step).exp())
        };
        let mut coefficients: Vec<_> = self.terms.iter().map(start).collect();
        let mut values = vec![Complex64::ZERO; columns];
        let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
        let (mut before, mut windings) = (Vec::new(), Vec::new());
        for row in 0..=self.rows {
            values.fill(Complex64::ZERO);
            for (term, (coefficient, factor)) in self.terms.iter().zip(&mut coefficients) {
                values[(term.k - self.middle) as usize & (columns - 1)] = *coefficient;
                *coefficient *= *factor;
            }
            fft.process_with_scratch(&mut values, &mut scratch);
            let count = if self.inner < 0.0 && row == 1 { columns / 2 } else { columns };
            for column in 0..count.min(before.len()) {
                let next = (column + 1) & (columns - 1);
                let (a, b, c, d) = (before[column], values[column], values[next], before[next]);
                match crossing(a, b) + crossing(b, c) + crossing(c, d) + crossing(d, a) {
                    0 => {}
                    winding => windings.push((column, row - 1, winding)),
                }
            }
            before.clone_from(&values);
        }
        // Rounding noise makes pairs of opposite windings, which lie close together.
        windings.sort_unstable();
        let (mut cells, mut debt) = (Vec::new(), 0);
        for (column, row, winding) in windings {
            if winding > 0 && debt > 0 {
                debt -= 1;
            } else if winding > 0 {
                cells.push((row, column));
            } else if cells.pop().is_none() {
                debt += 1;
            }
        }
        cells
    }
}

/// 1 if the segment from `a` to `b` crosses the positive real axis upward, and -1 if downward.
#[inline(always)]
fn crossing(a: Complex64, b: Complex64) -> i32 {
    let (from, to, turn) = (a.im >= 0.0, b.im >= 0.0, a.re * b.im - a.im * b.re);
    i32::from(!from & to & (turn > 0.0)) - i32::from(from & !to & (turn < 0.0))
}
