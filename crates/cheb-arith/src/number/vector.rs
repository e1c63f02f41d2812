//! The inner loops of path tracking in [`Lanes`], with explicit vectors. Left to itself, the compiler runs
//! them across the rows of a matrix, several times slower. Every processor gives the same bits.

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::{Lanes, Program, Reals, WIDTH};

/// A row takes over as the pivot only if it starts this many times larger. Tuned.
const PIVOT_THRESHOLD: f64 = 2.0;

/// As many complex numbers as a register holds.
type Pair<V> = [<V as Simd>::f64s; 2];

/// The operations on one register's worth of the lanes.
#[derive(Clone, Copy)]
struct Piece<V> {
    simd: V,
    index: usize,
}

impl<V: Simd> Piece<V> {
    #[inline(always)]
    fn real(self, x: &Reals) -> V::f64s {
        V::as_simd_f64s(x).0[self.index]
    }

    #[inline(always)]
    fn load(self, z: &Lanes) -> Pair<V> {
        [self.real(&z.re), self.real(&z.im)]
    }

    #[inline(always)]
    fn store(self, place: &mut Lanes, z: Pair<V>) {
        V::as_mut_simd_f64s(&mut place.re).0[self.index] = z[0];
        V::as_mut_simd_f64s(&mut place.im).0[self.index] = z[1];
    }

    #[inline(always)]
    fn size(self, z: Pair<V>) -> V::f64s {
        self.simd.add_f64s(self.simd.abs_f64s(z[0]), self.simd.abs_f64s(z[1]))
    }

    #[inline(always)]
    fn scale(self, z: Pair<V>, factor: V::f64s) -> Pair<V> {
        [self.simd.mul_f64s(z[0], factor), self.simd.mul_f64s(z[1], factor)]
    }

    #[inline(always)]
    fn times(self, a: Pair<V>, b: Pair<V>) -> Pair<V> {
        let (simd, [re, im]) = (self.simd, self.scale(a, b[0]));
        [simd.mul_add_f64s(simd.neg_f64s(a[1]), b[1], re), simd.mul_add_f64s(a[0], b[1], im)]
    }

    /// `a·b + sum`. With `REAL`, `b` is real.
    #[inline(always)]
    fn times_add<const REAL: bool>(self, a: Pair<V>, b: Pair<V>, sum: Pair<V>) -> Pair<V> {
        let simd = self.simd;
        let [re, im] =
            [simd.mul_add_f64s(a[0], b[0], sum[0]), simd.mul_add_f64s(a[1], b[0], sum[1])];
        if REAL {
            return [re, im];
        }
        [simd.mul_add_f64s(simd.neg_f64s(a[1]), b[1], re), simd.mul_add_f64s(a[0], b[1], im)]
    }

    #[inline(always)]
    fn term<const REAL: bool>(
        self,
        sum: Pair<V>,
        (place, c): &(u32, Complex64),
        values: &[Lanes],
    ) -> Pair<V> {
        let c = [self.simd.splat_f64s(c.re), self.simd.splat_f64s(c.im)];
        self.times_add::<REAL>(self.load(&values[*place as usize]), c, sum)
    }

    /// Two partial sums hide the latency of the multipliers.
    #[inline(always)]
    fn sum<const REAL: bool>(self, terms: &[(u32, Complex64)], values: &[Lanes]) -> Pair<V> {
        let [mut even, mut odd] = [[self.simd.splat_f64s(0.0); 2]; 2];
        let (pairs, last) = terms.as_chunks::<2>();
        for [first, second] in pairs {
            (even, odd) =
                (self.term::<REAL>(even, first, values), self.term::<REAL>(odd, second, values));
        }
        for term in last {
            even = self.term::<REAL>(even, term, values);
        }
        [self.simd.add_f64s(even[0], odd[0]), self.simd.add_f64s(even[1], odd[1])]
    }

    /// The larger, or `b` if either is NaN.
    #[inline(always)]
    fn larger(self, a: V::f64s, b: V::f64s) -> V::f64s {
        self.simd.select_f64s(self.simd.greater_than_f64s(a, b), a, b)
    }

    #[inline(always)]
    fn equilibrate(self, row: &mut [Lanes], weights: &[Reals]) {
        let mut largest = self.simd.splat_f64s(f64::MIN_POSITIVE);
        for (entry, weight) in row.iter().zip(weights) {
            largest = self.larger(
                largest,
                self.simd.mul_f64s(self.size(self.load(entry)), self.real(weight)),
            );
        }
        let factor = self.simd.div_f64s(self.simd.splat_f64s(1.0), largest);
        for entry in row {
            self.store(entry, self.scale(self.load(entry), factor));
        }
    }

    /// Brings each lane's pivot into the first of the rows, which all start at column `k`.
    #[inline(always)]
    fn pivot(self, first: &mut [Lanes], others: &mut [Lanes], k: usize) {
        let (simd, width) = (self.simd, first.len());
        let mut best =
            simd.mul_f64s(self.size(self.load(&first[k])), simd.splat_f64s(PIVOT_THRESHOLD));
        let (mut choice, mut number) = (simd.splat_f64s(-1.0), simd.splat_f64s(0.0));
        for entry in others.iter().skip(k).step_by(width) {
            let size = self.size(self.load(entry));
            let is_better = simd.greater_than_f64s(size, best);
            (best, choice) = (
                simd.select_f64s(is_better, size, best),
                simd.select_f64s(is_better, number, choice),
            );
            number = simd.add_f64s(number, simd.splat_f64s(1.0));
        }
        // Each row that some lane has chosen is exchanged in those lanes.
        while let row @ 0.0.. = simd.reduce_max_f64s(choice) {
            let lanes = simd.equal_f64s(choice, simd.splat_f64s(row));
            choice = simd.select_f64s(lanes, simd.splat_f64s(-1.0), choice);
            for (a, b) in first[k..].iter_mut().zip(&mut others[row as usize * width + k..]) {
                let (x, y) = (self.load(a), self.load(b));
                self.store(
                    a,
                    [simd.select_f64s(lanes, y[0], x[0]), simd.select_f64s(lanes, y[1], x[1])],
                );
                self.store(
                    b,
                    [simd.select_f64s(lanes, x[0], y[0]), simd.select_f64s(lanes, x[1], y[1])],
                );
            }
        }
    }

    /// `1/z`. Dividing by its size first keeps the square in range.
    #[inline(always)]
    fn reciprocal(self, z: Pair<V>) -> Pair<V> {
        let simd = self.simd;
        let shrink = simd.div_f64s(simd.splat_f64s(1.0), self.size(z));
        let [re, im] = self.scale(z, shrink);
        let square = simd.mul_add_f64s(re, re, simd.mul_f64s(im, im));
        self.scale([re, simd.neg_f64s(im)], simd.div_f64s(shrink, square))
    }

    /// `row -= factor · other`.
    #[inline(always)]
    fn subtract(self, row: &mut [Lanes], factor: Pair<V>, other: &[Lanes]) {
        let factor = [self.simd.neg_f64s(factor[0]), self.simd.neg_f64s(factor[1])];
        for (entry, other) in row.iter_mut().zip(other) {
            self.store(entry, self.times_add::<false>(factor, self.load(other), self.load(entry)));
        }
    }
}

/// See [`Arithmetic::run`](super::Arithmetic::run).
pub(super) struct Run<'a>(pub &'a Program<Complex64>, pub &'a mut [Lanes], pub &'a mut [Lanes]);

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self(program, values, outputs) = self;
        for index in 0..WIDTH / V::F64_LANES {
            let piece = Piece { simd, index };
            for (place, &[a, b]) in (values.len() - program.products.len()..).zip(&program.products)
            {
                let product =
                    piece.times(piece.load(&values[a as usize]), piece.load(&values[b as usize]));
                piece.store(&mut values[place], product);
            }
            for (sum, output) in program.sums.iter().zip(&mut *outputs) {
                let value = match sum.is_real {
                    true => piece.sum::<true>(&sum.terms, values),
                    false => piece.sum::<false>(&sum.terms, values),
                };
                piece.store(output, value);
            }
        }
    }
}

/// See [`Arithmetic::eliminate_quickly`](super::Arithmetic::eliminate_quickly).
pub(super) struct Eliminate<'a>(pub &'a mut [Lanes], pub &'a [Reals]);

impl WithSimd for Eliminate<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self(rows, weights) = self;
        let (m, width) = (weights.len(), rows.len() / weights.len());
        for index in 0..WIDTH / V::F64_LANES {
            let piece = Piece { simd, index };
            for i in 0..if m > 1 { m } else { 0 } {
                piece.equilibrate(&mut rows[i * width..][..width], weights);
            }
            for k in 0..m {
                let (pivot_row, below) = rows[k * width..].split_at_mut(width);
                piece.pivot(pivot_row, below, k);
                let inverse = piece.reciprocal(piece.load(&pivot_row[k]));
                for entry in &mut pivot_row[k + 1..] {
                    piece.store(entry, piece.times(piece.load(entry), inverse));
                }
                for i in 0..m - k - 1 {
                    let row = &mut below[i * width..][k..width];
                    let factor = piece.load(&row[0]);
                    piece.subtract(&mut row[1..], factor, &pivot_row[k + 1..]);
                }
            }
            for k in (1..m).rev() {
                let (above, solved) = rows.split_at_mut(k * width);
                for i in 0..k {
                    let row = &mut above[i * width..][..width];
                    let factor = piece.load(&row[k]);
                    piece.subtract(&mut row[m..], factor, &solved[m..width]);
                }
            }
        }
    }
}
