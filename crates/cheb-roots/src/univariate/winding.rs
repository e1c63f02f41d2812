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
use crate::evaluation::{Polynomial, modulus};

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
const WIDE_JITTER: f64 = 0.4;

/// Places within this share of a cell are the same. Two such guesses are moved apart by the second figure.
const SAME: f64 = 0.03;
const PARTING: Complex64 = Complex64::new(0.1, 0.15);

/// `ln |v|` of the last circle. The Newton polygon places the few roots beyond it well.
const OUTERMOST: f64 = 2.0;

/// What a guess at a root of a real series is expected to stay.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symmetry {
    Real,
    /// It stands for its conjugate too.
    Pair,
    None,
}

/// About one guess for each root or pair within the last circle, from the inside out.
pub(super) fn guesses(
    f: &Polynomial,
    degree: usize,
    random: &mut Random,
) -> Vec<(Complex64, Symmetry)> {
    let mut terms = Vec::new();
    for ((k, c), &size) in f.exponents().zip(f.rounded()).zip(f.log2_sizes()) {
        terms.push(Term { k: k[0].into(), direction: c / modulus(c), size: size * LN_2 });
    }
    // Twice the series is 2 c_0 + Σ c_k (v^k + v^-k).
    terms.iter_mut().filter(|term| term.k == 0).for_each(|term| term.size += LN_2);
    terms.retain(|term| term.direction.is_finite());
    let mirrored = terms.iter().rev().filter(|t| t.k > 0).map(|t| Term { k: -t.k, ..*t });
    let terms: Vec<_> = mirrored.chain(terms.iter().copied()).collect();

    let largest = terms.iter().map(|term| term.size).fold(f64::MIN, f64::max);
    let decays = terms.last().is_some_and(|last| largest - last.size > ROUGH_BITS * LN_2);
    let bits = if decays { RELEVANT_BITS } else { ROUGH_BITS };
    let is_real = f.is_real();
    // The first cells straddle the unit circle, where each root appears twice.
    let (mut rings, mut inner) = (Vec::new(), -0.5 * STEP / degree as f64);
    while inner < OUTERMOST {
        let ring = Ring::new(&terms, inner, degree, bits, is_real);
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
    /// Whether the series is, so that the lower half of each circle mirrors the upper.
    is_real: bool,
}

impl<'a> Ring<'a> {
    fn new(terms: &'a [Term], inner: f64, degree: usize, bits: f64, is_real: bool) -> Self {
        let size = |term: &Term| term.size + term.k as f64 * inner;
        let least = terms.iter().map(size).fold(f64::MIN, f64::max) - bits * LN_2;
        // Terms of high degree only gain on the way out.
        let first = terms.iter().position(|term| size(term) > least).filter(|_| inner > 0.0);
        let terms = &terms[first.unwrap_or(0)..];
        let half = (degree as i64 - terms[0].k + 1).max(16) / 2;
        let step = STEP / half as f64;
        let columns = ((TAU / step) as usize).next_power_of_two();
        let middle = (degree as i64 + terms[0].k) / 2;
        Self { terms, inner, step, columns, middle, is_real }
    }

    fn guesses(&self, seed: u64) -> Vec<(Complex64, Symmetry)> {
        let (values, columns) = (self.values(), self.columns);
        let height = TAU / columns as f64 / self.step;
        let (stencil, cells) = (Stencil::new(height), self.cells(&values));
        let in_cell = |copies: &[(usize, usize)]| {
            let ((row, column), count) = (copies[0], copies.len());
            let weight = self.weight(row, column);
            let mut random = Random::new(seed ^ (row * columns + column) as u64);
            let mut near = move |share: f64| {
                share * Complex64::new(random.uniform() - 0.5, height * (random.uniform() - 0.5))
            };
            let at = |[i, j]: [usize; 2]| values[row + i][column + j];
            let mut places: Vec<_> = (0..count.div_ceil(weight)).map(|_| near(0.2)).collect();
            let are_simple = stencil.refine(NODES.map(at), &mut places);
            let middle = Complex64::new(row as f64 + 0.5, height * column as f64);
            places.into_iter().enumerate().map(move |(index, place)| {
                // A root that is alone in a cell which is its own mirror image is real. But a close pair may be
                // counted in two cells, and a real guess would never leave the axis for it.
                let off_axis = if self.straddles(row) { place.re } else { place.im };
                let symmetry = match weight {
                    2 if index < count / 2 => Symmetry::Pair,
                    1 if self.is_real && count == 1 && are_simple && off_axis.abs() < SAME => {
                        Symmetry::Real
                    }
                    _ => Symmetry::None,
                };
                // On a close pair, a guess would look settled before the other has come.
                let is_alone = count <= weight;
                let jitter = if is_alone && !are_simple { WIDE_JITTER } else { JITTER };
                ((middle + place + near(jitter), symmetry), is_alone)
            })
        };
        let groups: Vec<_> = cells.chunk_by(|a, b| a == b).collect();
        let groups = groups.into_par_iter().with_min_len(TASK / NODES.len());
        let (mut guesses, are_alone): (Vec<_>, Vec<_>) = groups.flat_map_iter(in_cell).unzip();
        // Neighbouring cells may find one zero, and Aberth's iteration is slow to part such guesses.
        for i in 1..guesses.len() {
            if are_alone[i - 1]
                && are_alone[i]
                && (guesses[i].0 - guesses[i - 1].0).l1_norm() < SAME
            {
                for (guess, sign) in guesses[i - 1..=i].iter_mut().zip([-1.0, 1.0]) {
                    guess.0 += sign * PARTING;
                    guess.1 = if guess.1 == Symmetry::Real { Symmetry::None } else { guess.1 };
                }
            }
        }
        for (place, symmetry) in &mut guesses {
            let v = (self.inner + self.step * *place).exp();
            let x = 0.5 * (v + v.inv());
            *place = if *symmetry == Symmetry::Real { x.re.into() } else { x };
        }
        // A batch of real points is cheaper to evaluate.
        guesses.sort_by_key(|guess| guess.1);
        guesses
    }

    /// Whether the unit circle runs through the cells of this row.
    fn straddles(&self, row: usize) -> bool {
        self.inner < 0.0 && row == 0
    }

    /// The roots that one in this cell stands for: 2 if its mirror image is another cell, which is not looked at.
    fn weight(&self, row: usize, column: usize) -> usize {
        let is_on_axis = self.straddles(row) || column.is_multiple_of(self.columns / 2);
        1 + usize::from(self.is_real && !is_on_axis)
    }

    /// The cells of a row, from the one around the positive real axis.
    fn width(&self) -> usize {
        if self.is_real { self.columns / 2 + 1 } else { self.columns }
    }

    /// The values on each circle, at the corners of its cells and at one more node on each side. There is also one
    /// more circle on each side.
    fn values(&self) -> Vec<Vec<Complex64>> {
        // Unlike a planner's choice, this gives the same bits on every processor, and compiles quickly.
        let (columns, fft) = (self.columns, Radix4::new(self.columns, FftDirection::Inverse));
        let size = |term: &Term| term.size + term.k as f64 * (self.inner - self.step);
        let largest = self.terms.iter().map(size).fold(f64::MIN, f64::max);
        // Half a column's turn keeps the real axis, where roots are common, off the grid.
        let on_first = |term: &Term| {
            let k = term.k - self.middle;
            let turn = Complex64::cis(0.5 * TAU * k as f64 / columns as f64);
            let coefficient = term.direction * turn * (size(term) - largest).exp();
            (k as usize & (columns - 1), coefficient, (k as f64 * self.step).exp())
        };
        let terms: Vec<_> = self.terms.par_iter().with_min_len(TASK / 8).map(on_first).collect();
        // One transform does two circles of a real series, as the parts of it with and without mirror symmetry.
        let together = 1 + usize::from(self.is_real);
        let circles = |buffers: &mut Vec<Complex64>, first: usize| {
            buffers.clear();
            buffers.resize(2 * columns, Complex64::ZERO);
            let (both, scratch) = buffers.split_at_mut(columns);
            for &(place, coefficient, factor) in &terms {
                let second = if self.is_real { factor } else { 0.0 };
                both[place] = coefficient * factor.powi(first as i32) * Complex64::new(1.0, second);
            }
            fft.process_with_scratch(both, scratch);
            let circle = |which: usize| {
                let node = |j: usize| {
                    let [own, image] =
                        [columns + j - 2, 2 * columns + 1 - j].map(|j| both[j & (columns - 1)]);
                    match (self.is_real, which) {
                        (false, _) => own,
                        (true, 0) => own + image.conj(),
                        (true, _) => Complex64::new(own.im + image.im, image.re - own.re),
                    }
                };
                (0..self.width() + 3).map(node).collect()
            };
            (0..together.min(CIRCLES + 3 - first)).map(circle).collect::<Vec<_>>()
        };
        let firsts = (0..CIRCLES + 3).into_par_iter().step_by(together);
        firsts.with_min_len(2 * TASK / columns).map_init(Vec::new, circles).flatten_iter().collect()
    }

    /// The row and the column of each cell, once for each root that it stands for.
    fn cells(&self, values: &[Vec<Complex64>]) -> Vec<(usize, usize)> {
        let mut windings = Vec::new();
        let corners = |row: usize| &values[row + 1][1..][..=self.width()];
        let along = |row: usize| crossings(corners(row), &corners(row)[1..]);
        let mut inside = along(0);
        for row in 0..CIRCLES {
            let (half, straddles) = (self.columns / 2, self.straddles(row));
            let (outward, outside) = (crossings(corners(row), corners(row + 1)), along(row + 1));
            for column in 0..if straddles { half + 1 } else { self.width() } {
                let mut winding =
                    outward[column] + outside[column] - outward[column + 1] - inside[column];
                if winding != 0 {
                    // A cell around ±1 holds both `v` and `1/v`.
                    winding /= if straddles && column % half == 0 { 2 } else { 1 };
                    let count = winding.unsigned_abs() as usize * self.weight(row, column);
                    windings.extend(repeat_n((column, row, winding), count));
                }
            }
            inside = outside;
        }
        self.uncancelled(windings)
    }

    /// Rounding noise and close roots make opposite windings. Each cancels the nearer one beside it.
    fn uncancelled(&self, mut windings: Vec<(usize, usize, i32)>) -> Vec<(usize, usize)> {
        // The lower half of the second row mirrors the one within the unit circle, so it borders on the upper
        // half of the first.
        let along = |row: usize, column: usize| match row == 1 && self.straddles(0) {
            true => column.min(self.columns - column),
            false => column,
        };
        windings.sort_unstable_by_key(|&(column, row, _)| (along(row, column), row, column));
        let (mut cells, mut debt) = (Vec::<(usize, usize)>::new(), 0);
        let (mut next, count) = (0, windings.len());
        for (place, &(column, row, winding)) in windings.iter().enumerate() {
            if winding > 0 && debt > 0 {
                debt -= 1;
            } else if winding > 0 {
                cells.push((row, column));
            } else {
                next = (next.max(place)..count).find(|&k| windings[k].2 > 0).unwrap_or(count);
                let gap = |other: usize| other.abs_diff(along(row, column));
                let ahead =
                    windings.get(next).map_or(usize::MAX, |other| gap(along(other.1, other.0)));
                debt +=
                    usize::from(cells.pop_if(|last| gap(along(last.0, last.1)) <= ahead).is_none());
            }
        }
        cells
    }
}

fn crossings(from: &[Complex64], to: &[Complex64]) -> Vec<i32> {
    let mut all = vec![0; to.len()];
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

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn each_close_pair_of_roots_gets_two_guesses() {
        let constants =
            [0.99.into(), (1.0 + 1e-14).into(), 1.01.into(), Complex64::new(0.9, 1e-11)];
        // The roots of T_n + c come in pairs around the angles (2k + 1)π/n.
        for (n, c) in [100, 312, 778, 4000].into_iter().flat_map(|n| constants.map(|c| (n, c))) {
            let f = Polynomial::new(1, vec![(vec![0], c.into()), (vec![n], 1.0.into())]);
            let mut counts = vec![0; n as usize / 2];
            for (x, symmetry) in guesses(&f, n as usize, &mut Random::new(0)) {
                counts[(x.acos().re * f64::from(n) / (2.0 * PI)) as usize] +=
                    1 + usize::from(symmetry == Symmetry::Pair);
            }
            assert!(counts.iter().all(|&count| count == 2), "{n} {c}");
        }
    }
}
