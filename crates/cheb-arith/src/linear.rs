//! Small linear systems, by Gaussian elimination with scaled partial pivoting. Results are approximate,
//! and whoever proves something with them checks them.

use smallvec::SmallVec;

use crate::interval::Endpoint;
use crate::interval::Round::Near;
use crate::number::{Arithmetic, Reals, WIDTH, each, keep_lanes_together, larger};

/// Overwrites the rows `[A | B]` with `[* | A⁻¹B]`, with each lane pivoting for itself. `A` is square,
/// with one column for each entry of `weights`. A singular `A` leaves infinities or NaNs.
///
/// Each row is first divided by its largest weighted entry, so the choice of pivots does not depend on
/// how the equations are scaled.
#[inline(always)]
pub fn eliminate<S: Arithmetic>(rows: &mut [S], weights: &[Reals]) {
    solve(rows, weights.len(), &InLanes(weights));
}

/// Sets `inverse` to the inverse of a real matrix, by the same method, and says whether that is finite.
/// Both are stored by rows.
pub fn invert<E: Endpoint>(matrix: &[E], weights: &[f64], inverse: &mut [E]) -> bool {
    let m = weights.len();
    let [zero, one, infinity] = [0.0, 1.0, f64::INFINITY].map(|x| matrix[0].exactly(x));
    let mut rows: SmallVec<[E; 32]> = SmallVec::from_elem(zero.clone(), 2 * m * m);
    for (i, row) in rows.chunks_exact_mut(2 * m).enumerate() {
        row[..m].clone_from_slice(&matrix[i * m..][..m]);
        row[m + i] = one.clone();
    }
    solve(&mut rows, m, &Rounded(weights));
    // Ends have `0 · ∞ = 0`, so a pivot of zero may have left no other trace.
    let mut is_regular = true;
    for (i, row) in rows.chunks_exact(2 * m).enumerate() {
        inverse[i * m..][..m].clone_from_slice(&row[m..]);
        is_regular &= row[i] != zero;
    }
    is_regular && inverse.iter().all(|entry| entry.absolute() < infinity)
}

/// What elimination asks of a kind of number.
trait Pivoting<T> {
    /// Divides a row by its largest weighted entry in `A`.
    fn equilibrate(&self, row: &mut [T]);
    /// Exchanges the rows if the second starts with the larger entry.
    fn pivot(best: &mut [T], other: &mut [T]);
    fn reciprocal(a: &T) -> T;
    fn times(a: &T, b: &T) -> T;
    fn minus(a: &T, b: &T) -> T;
}

/// The pivots stay on the diagonal.
#[inline(always)]
fn solve<T, P: Pivoting<T>>(rows: &mut [T], m: usize, pivoting: &P) {
    let width = rows.len() / m;
    if m > 1 {
        for row in rows.chunks_exact_mut(width) {
            pivoting.equilibrate(row);
        }
    }
    for k in 0..m {
        let (above, below) = rows.split_at_mut((k + 1) * width);
        let pivot_row = &mut above[k * width..];
        for row in below.chunks_exact_mut(width) {
            P::pivot(&mut pivot_row[k..], &mut row[k..]);
        }
        let inverse = P::reciprocal(&pivot_row[k]);
        for j in k + 1..width {
            pivot_row[j] = P::times(&pivot_row[j], &inverse);
        }
        for row in below.chunks_exact_mut(width) {
            for j in k + 1..width {
                row[j] = P::minus(&row[j], &P::times(&row[k], &pivot_row[j]));
            }
        }
    }
    for k in (1..m).rev() {
        let (above, solved) = rows.split_at_mut(k * width);
        for row in above.chunks_exact_mut(width) {
            for j in m..width {
                row[j] = P::minus(&row[j], &P::times(&row[k], &solved[j]));
            }
        }
    }
}

struct InLanes<'a>(&'a [Reals]);

impl<S: Arithmetic> Pivoting<S> for InLanes<'_> {
    #[inline(always)]
    fn equilibrate(&self, row: &mut [S]) {
        let mut largest = [f64::MIN_POSITIVE; WIDTH];
        for (entry, weight) in row.iter().zip(self.0) {
            let size = entry.size();
            largest = each(|l| larger(largest[l], size[l] * weight[l]));
        }
        let factor = each(|l| 1.0 / largest[l]);
        for entry in row {
            keep_lanes_together();
            *entry = entry.scale(&factor);
        }
    }

    #[inline(always)]
    fn pivot(best: &mut [S], other: &mut [S]) {
        let (candidate, size) = (other[0].size(), best[0].size());
        let better = each(|l| candidate[l] > size[l]);
        for (best, other) in best.iter_mut().zip(other) {
            keep_lanes_together();
            (*best, *other) = (other.select(&better, best), best.select(&better, other));
        }
    }

    #[inline(always)]
    fn reciprocal(a: &S) -> S {
        a.reciprocal()
    }

    #[inline(always)]
    fn times(a: &S, b: &S) -> S {
        keep_lanes_together();
        a.times(b)
    }

    #[inline(always)]
    fn minus(a: &S, b: &S) -> S {
        a.minus(b)
    }
}

struct Rounded<'a>(&'a [f64]);

impl<E: Endpoint> Pivoting<E> for Rounded<'_> {
    #[inline(always)]
    fn equilibrate(&self, row: &mut [E]) {
        let mut largest = row[0].exactly(0.0);
        for (entry, &weight) in row.iter().zip(self.0) {
            let size = entry.absolute().product(&entry.exactly(weight), Near);
            largest = if size > largest { size } else { largest };
        }
        // A row that would leave the range of doubles stays as it is.
        let factor = largest.inverse(Near);
        if factor > factor.exactly(0.0) && factor < factor.exactly(f64::INFINITY) {
            row.iter_mut().for_each(|entry| *entry = entry.product(&factor, Near));
        }
    }

    #[inline(always)]
    fn pivot(best: &mut [E], other: &mut [E]) {
        if other[0].absolute() > best[0].absolute() {
            best.swap_with_slice(other);
        }
    }

    #[inline(always)]
    fn reciprocal(a: &E) -> E {
        a.inverse(Near)
    }

    #[inline(always)]
    fn times(a: &E, b: &E) -> E {
        a.product(b, Near)
    }

    #[inline(always)]
    fn minus(a: &E, b: &E) -> E {
        a.difference(b, Near)
    }
}

#[cfg(test)]
mod tests {
    use cheb_poly::Random;

    use super::*;
    use crate::Big;
    use crate::number::Real;

    #[test]
    fn inverses_hold_whatever_the_scales_of_rows_and_columns() {
        let mut random = Random::new(0);
        for round in 0..300 {
            let m = 1 + round % 6;
            let mut scales =
                || -> Vec<_> { (0..m).map(|_| (60.0 * random.normal()).exp2()).collect() };
            let (rows, columns) = (scales(), scales());
            // A dominant entry in each row, off the diagonal, calls for pivoting.
            let plain = |k: usize| random.uniform() + 8.0 * f64::from(k % m == (k / m + 1) % m);
            let plain: Vec<_> = (0..m * m).map(plain).collect();
            let matrix: Vec<_> =
                (0..m * m).map(|k| plain[k] * rows[k / m] / columns[k % m]).collect();
            let mut inverse = vec![0.0; m * m];
            assert!(invert(&matrix, &columns, &mut inverse));
            for (j, k) in (0..m * m).map(|index| (index / m, index % m)) {
                let entry: f64 = (0..m).map(|i| inverse[j * m + i] * matrix[i * m + k]).sum();
                assert!((entry * columns[k] / columns[j] - f64::from(j == k)).abs() < 1e-13);
            }
        }
    }

    #[test]
    fn singular_matrices_are_told_from_tiny_ones() {
        for matrix in
            [[1.0, 2.0, 2.0, 4.0], [0.0; 4], [0.0, 1.0, 0.0, 3.0], [f64::NAN, 0.0, 0.0, 1.0]]
        {
            assert!(!invert(&matrix, &[1.0; 2], &mut [0.0; 4]));
            let big = matrix.map(|x| Big::zero(80).with(x));
            assert!(!invert(&big, &[1.0; 2], &mut big.clone()));
        }
        let tiny = [0.0, 1.0, 1.0, 0.0].map(|x| Big::zero(80).with(x).shift(-5000));
        let mut inverse = tiny.clone();
        assert!(invert(&tiny, &[1.0; 2], &mut inverse) && inverse[1].log2() == 5000.0);
    }
}
