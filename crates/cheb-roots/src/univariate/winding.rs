//! Guesses at the roots of a Chebyshev series, from the argument principle on a polar grid.
//!
//! The roots of an interpolant are far from evenly spread along the Bernstein ellipses, and Aberth's
//! iteration needs `O(n)` sweeps to move them there. With `x = (v + 1/v) / 2`, one FFT gives the values
//! on a circle in `v`, and a cell around which they wind holds a root. Further out fewer terms matter,
//! so the cells grow and the whole grid costs `O(n log n)`. Interpolation between the nodes then gives
//! most roots to several digits. Nothing here is a proof, and the thresholds are tuned.

use std::f64::consts::{LN_2, TAU};
use std::iter::repeat_n;

use cheb_arith::number::{Arithmetic, Lanes};
use cheb_poly::Random;
use num_complex::Complex64;
use rayon::prelude::*;
use rustdct::rustfft::algorithm::Radix4;
use rustdct::rustfft::{Fft, FftDirection};

use super::stencil::{NODES, Stencil};
use crate::evaluation::Polynomial;

/// Terms this many bits below the largest are lost in its rounding. A series that decays by less than the second
/// figure has no cancellation to resolve, and needs only that many.
const RELEVANT_BITS: f64 = 56.0;
const ROUGH_BITS: f64 = 12.0;

/// The values that are worth a task of their own.
const TASK: usize = 4096;

/// The most that any term turns or grows, in radians or nats, from one point to the next.
const STEP: f64 = 1.6;

/// The circles in one ring, which share their terms and their angles.
const CIRCLES: usize = 8;

/// Guesses are moved by up to this share of a cell, or a real series would keep them real or conjugate.
const JITTER: f64 = 1e-5;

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

    let largest = terms.iter().map(|term| term.size).fold(f64::MIN, f64::max);
    let decays = terms.last().is_some_and(|last| largest - last.size > ROUGH_BITS * LN_2);
    let bits = if decays { RELEVANT_BITS } else { ROUGH_BITS };
    // The first cells straddle the unit circle, where each root appears twice.
    let (mut rings, mut inner) = (Vec::new(), -0.5 * STEP / degree as f64);
    while inner < OUTERMOST {
        let ring = Ring::new(&terms, inner, degree, bits);
        inner += ring.step * CIRCLES as f64;
        rings.push((ring, random.bits()));
    }
    rings.into_par_iter().with_max_len(1).flat_map_iter(|(ring, seed)| ring.guesses(seed)).collect()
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
    columns: usize,
    /// The values are divided by this power of `v`, which leaves them turning slowly.
    middle: i64,
}

impl<'a> Ring<'a> {
    fn new(terms: &'a [Term], inner: f64, degree: usize, bits: f64) -> Self {
        let size = |term: &Term| term.size + term.k as f64 * inner;
        let least = terms.iter().map(size).fold(f64::MIN, f64::max) - bits * LN_2;
        // Terms of high degree only gain on the way out.
        let first = terms.iter().position(|term| size(term) > least).filter(|_| inner > 0.0);
        let terms = &terms[first.unwrap_or(0)..];
        let half = (degree as i64 - terms[0].k + 1).max(16) / 2;
        let step = STEP / half as f64;
        let columns = ((TAU / step) as usize).next_power_of_two();
        let middle = (degree as i64 + terms[0].k) / 2;
        Self { terms, inner, step, columns, middle }
    }

    fn guesses(&self, seed: u64) -> Vec<Complex64> {
        let (values, columns) = (self.values(), self.columns);
        let height = TAU / columns as f64 / self.step;
        let (stencil, cells) = (Stencil::new(height), self.cells(&values));
        let in_cell = |copies: &[(usize, usize)]| {
            let (row, column) = copies[0];
            let mut random = Random::new(seed ^ (row * columns + column) as u64);
            let mut near = move |share: f64| {
                share * Complex64::new(random.uniform() - 0.5, height * (random.uniform() - 0.5))
            };
            let at = |[i, j]: [usize; 2]| {
                values[(row + i) * columns + ((column + j + columns - 1) & (columns - 1))]
            };
            let mut places: Vec<_> = copies.iter().map(|_| near(0.2)).collect();
            stencil.refine(NODES.map(at), &mut places);
            let middle = Complex64::new(row as f64 + 0.5, height * (column + 1) as f64);
            places.into_iter().map(move |place| {
                let v = (self.inner + self.step * (middle + place + near(JITTER))).exp();
                0.5 * (v + v.inv())
            })
        };
        let groups: Vec<_> = cells.chunk_by(|a, b| a == b).collect();
        groups.into_par_iter().with_min_len(TASK / NODES.len()).flat_map_iter(in_cell).collect()
    }

    /// The values on each circle in turn, with one more circle on each side.
    fn values(&self) -> Vec<Complex64> {
        // Unlike a planner's choice, this gives the same bits on every processor, and compiles quickly.
        let (columns, fft) = (self.columns, Radix4::new(self.columns, FftDirection::Inverse));
        let size = |term: &Term| term.size + term.k as f64 * (self.inner - self.step);
        let largest = self.terms.iter().map(size).fold(f64::MIN, f64::max);
        let mut values = vec![Complex64::ZERO; (CIRCLES + 3) * columns];
        for term in self.terms {
            // Half a column's turn keeps the real axis, where roots are common, off the grid.
            let k = term.k - self.middle;
            let turn = Complex64::cis(0.5 * TAU * k as f64 / columns as f64);
            let mut coefficient = term.direction * turn * (size(term) - largest).exp();
            let factor = (k as f64 * self.step).exp();
            for circle in values.chunks_exact_mut(columns) {
                circle[k as usize & (columns - 1)] = coefficient;
                coefficient *= factor;
            }
        }
        values.par_chunks_mut(columns.max(TASK)).for_each(|circles| fft.process(circles));
        values
    }

    /// The row and the column of each cell, once for each root in it.
    fn cells(&self, values: &[Complex64]) -> Vec<(usize, usize)> {
        let (columns, mut windings) = (self.columns, Vec::new());
        let circle = |row: usize| &values[(row + 1) * columns..][..columns];
        let along =
            |row: usize| crossings(circle(row), &[&circle(row)[1..], &circle(row)[..1]].concat());
        let mut inside = along(0);
        for row in 0..CIRCLES {
            let count = if self.inner < 0.0 && row == 0 { columns / 2 } else { columns };
            let (outward, outside) = (crossings(circle(row), circle(row + 1)), along(row + 1));
            for column in 0..count {
                let next = (column + 1) & (columns - 1);
                match outward[column] + outside[column] - outward[next] - inside[column] {
                    0 => {}
                    winding => windings
                        .extend(repeat_n((column, row, winding), winding.unsigned_abs() as usize)),
                }
            }
            inside = outside;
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

fn crossings(from: &[Complex64], to: &[Complex64]) -> Vec<i32> {
    let mut all = vec![0; from.len()];
    Lanes::dispatch(
        #[inline(always)]
        || {
            for ((one, &a), &b) in all.iter_mut().zip(from).zip(to) {
                *one = crossing(a, b);
            }
        },
    );
    all
}

/// 1 if the segment from `a` to `b` crosses the positive real axis upward, and -1 if downward.
#[inline(always)]
fn crossing(a: Complex64, b: Complex64) -> i32 {
    let (from, to, turn) = (a.im >= 0.0, b.im >= 0.0, a.re * b.im - a.im * b.re);
    i32::from(!from & to & (turn > 0.0)) - i32::from(from & !to & (turn < 0.0))
}
