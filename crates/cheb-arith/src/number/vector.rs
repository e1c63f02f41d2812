//! The inner loops of path tracking in [`Lanes`].

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::piece::{Pair, Piece, each_piece};
use super::{Lanes, Program, Reals};

/// A row takes over as the pivot only if it starts this many times larger. Tuned.
const PIVOT_THRESHOLD: f64 = 8.0;

impl<V: Simd, const N: usize> Piece<V, N> {
    #[inline(always)]
    fn term<const REAL: bool>(
        self,
        sum: Pair<V, N>,
        (place, c): &(u32, Complex64),
        values: &[Lanes],
    ) -> Pair<V, N> {
        self.times_add::<REAL>(self.load(&values[*place as usize]), self.constant(*c), sum)
    }

    /// Two partial sums hide the latency of the multipliers.
    #[inline(always)]
    fn sum<const REAL: bool>(self, terms: &[(u32, Complex64)], values: &[Lanes]) -> Pair<V, N> {
        let [mut even, mut odd] = [self.constant(Complex64::ZERO); 2];
        let (pairs, last) = terms.as_chunks::<2>();
        for [first, second] in pairs {
            (even, odd) =
                (self.term::<REAL>(even, first, values), self.term::<REAL>(odd, second, values));
        }
        for term in last {
            even = self.term::<REAL>(even, term, values);
        }
        self.plus(even, odd)
    }

    #[inline(always)]
    fn run(self, program: &Program<Complex64>, values: &mut [Lanes], outputs: &mut [Lanes]) {
        for (place, &[a, b]) in (values.len() - program.products.len()..).zip(&program.products) {
            let product =
                self.times(self.load(&values[a as usize]), self.load(&values[b as usize]));
            self.store(&mut values[place], product);
        }
        for (sum, output) in program.sums.iter().zip(outputs) {
            let value = match sum.is_real {
                true => self.sum::<true>(&sum.terms, values),
                false => self.sum::<false>(&sum.terms, values),
            };
            self.store(output, value);
        }
    }

    #[inline(always)]
    fn equilibrate(self, row: &mut [Lanes], weights: &[Reals]) {
        let mut largest = self.splat(f64::MIN_POSITIVE);
        for (entry, weight) in row.iter().zip(weights) {
            // A NaN is passed on.
            let size = self.mul(self.size(self.load(entry)), self.real(weight));
            largest = self.if_greater([largest, size], largest, size);
        }
        let factor = self.div(self.splat(1.0), largest);
        for entry in row {
            self.store(entry, self.scale(self.load(entry), factor));
        }
    }

    /// Brings each lane's pivot into the first of the rows, which all start at column `k`.
    #[inline(always)]
    fn pivot(self, first: &mut [Lanes], others: &mut [Lanes], k: usize, count: usize) {
        let width = first.len();
        let mut best = self.mul(self.size(self.load(&first[k])), self.splat(PIVOT_THRESHOLD));
        let (mut choice, mut number) = (self.splat(-1.0), self.splat(0.0));
        for i in 0..count {
            let size = self.size(self.load(&others[i * width + k]));
            (best, choice) = (
                self.if_greater([size, best], size, best),
                self.if_greater([size, best], number, choice),
            );
            number = self.add(number, self.splat(1.0));
        }
        // Each row that some lane has chosen is exchanged in those lanes.
        for (register, mut choice) in choice.into_iter().enumerate() {
            let (simd, one) =
                (self.simd, Piece::<V, 1> { simd: self.simd, first: self.first + register });
            while let row @ 0.0.. = simd.reduce_max_f64s(choice) {
                let lanes = simd.equal_f64s(choice, simd.splat_f64s(row));
                choice = simd.select_f64s(lanes, simd.splat_f64s(-1.0), choice);
                for (a, b) in
                    first[k..].iter_mut().zip(&mut others[row as u32 as usize * width + k..])
                {
                    let ([[x_re], [x_im]], [[y_re], [y_im]]) = (one.load(a), one.load(b));
                    one.store(
                        a,
                        [
                            [simd.select_f64s(lanes, y_re, x_re)],
                            [simd.select_f64s(lanes, y_im, x_im)],
                        ],
                    );
                    one.store(
                        b,
                        [
                            [simd.select_f64s(lanes, x_re, y_re)],
                            [simd.select_f64s(lanes, x_im, y_im)],
                        ],
                    );
                }
            }
        }
    }

    /// `row -= factor · other`.
    #[inline(always)]
    fn subtract(self, row: &mut [Lanes], factor: Pair<V, N>, other: &[Lanes]) {
        let factor = self.negated(factor);
        for (entry, other) in row.iter_mut().zip(other) {
            self.store(entry, self.times_add::<false>(factor, self.load(other), self.load(entry)));
        }
    }

    #[inline(always)]
    fn eliminate(self, rows: &mut [Lanes], weights: &[Reals]) {
        let (m, width) = (weights.len(), rows.len() / weights.len());
        for i in 0..if m > 1 { m } else { 0 } {
            self.equilibrate(&mut rows[i * width..][..width], weights);
        }
        for k in 0..m {
            let (pivot_row, below) = rows[k * width..].split_at_mut(width);
            if k + 1 < m {
                self.pivot(pivot_row, below, k, m - k - 1);
            }
            let inverse = self.reciprocal(self.load(&pivot_row[k]));
            for entry in &mut pivot_row[k + 1..] {
                self.store(entry, self.times(self.load(entry), inverse));
            }
            for i in 0..m - k - 1 {
                let row = &mut below[i * width..][k..width];
                let factor = self.load(&row[0]);
                self.subtract(&mut row[1..], factor, &pivot_row[k + 1..]);
            }
        }
        for k in (1..m).rev() {
            let (above, solved) = rows.split_at_mut(k * width);
            for i in 0..k {
                let row = &mut above[i * width..][..width];
                let factor = self.load(&row[k]);
                self.subtract(&mut row[m..], factor, &solved[m..width]);
            }
        }
    }
}

/// See [`Arithmetic::run`](super::Arithmetic::run).
pub(super) struct Run<'a>(pub &'a Program<Complex64>, pub &'a mut [Lanes], pub &'a mut [Lanes]);

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        each_piece!(simd, V, |piece| piece.run(self.0, self.1, self.2));
    }
}

/// See [`Arithmetic::eliminate_quickly`](super::Arithmetic::eliminate_quickly).
pub(super) struct Eliminate<'a>(pub &'a mut [Lanes], pub &'a [Reals]);

impl WithSimd for Eliminate<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        each_piece!(simd, V, |piece| piece.eliminate(self.0, self.1));
    }
}
