//! The innermost sums of evaluation in [`Lanes`].

use std::ops::Range;

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::piece::{Pair, Piece, each_piece};
use super::{Lanes, WIDTH};

/// Terms that differ only in the last variable.
pub struct Row {
    /// Their places among all terms.
    pub terms: Range<usize>,
    /// The place in the tables of their factor in the variable before it.
    pub factor: u32,
}

/// See [`Arithmetic::sum_products`](super::Arithmetic::sum_products).
pub(super) struct Products<'a, const COUNT: usize, const REAL: bool> {
    pub pairs: &'a [[Lanes; 2]],
    pub places: &'a [u32],
    pub constants: &'a [[Complex64; COUNT]],
}

impl<const COUNT: usize, const REAL: bool> Products<'_, COUNT, REAL> {
    /// One register at a time, since the sums of two would not fit.
    #[inline(always)]
    fn sums<V: Simd>(&self, piece: Piece<V, 1>, terms: Range<usize>) -> [[Pair<V, 1>; 2]; COUNT] {
        let mut sums = [[piece.constant(Complex64::ZERO); 2]; COUNT];
        for (&place, constants) in self.places[terms.clone()].iter().zip(&self.constants[terms]) {
            let pair = &self.pairs[place as usize];
            for part in 0..2 {
                for e in 0..COUNT {
                    let constant = piece.constant(constants[e]);
                    sums[e][part] =
                        piece.times_add::<REAL>(piece.load(&pair[part]), constant, sums[e][part]);
                }
            }
        }
        sums
    }
}

impl<const COUNT: usize, const REAL: bool> WithSimd for Products<'_, COUNT, REAL> {
    type Output = [[Lanes; 2]; 2];

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> Self::Output {
        let mut result = [[Lanes::default(); 2]; 2];
        for first in 0..WIDTH / V::F64_LANES {
            let piece = Piece { simd, first };
            let sums = self.sums(piece, 0..self.places.len());
            for e in 0..COUNT {
                piece.store(&mut result[e][0], sums[e][0]);
                piece.store(&mut result[e][1], sums[e][1]);
            }
        }
        result
    }
}

/// See [`Arithmetic::sum_rows`](super::Arithmetic::sum_rows).
pub(super) struct Rows<'a, const COUNT: usize, const REAL: bool>(
    pub Products<'a, COUNT, REAL>,
    pub &'a [Row],
    pub &'a mut [[Lanes; 3]; 2],
);

impl<const COUNT: usize, const REAL: bool> WithSimd for Rows<'_, COUNT, REAL> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self(products, rows, result) = self;
        *result = Default::default();
        for row in rows {
            let [value, slope] = &products.pairs[row.factor as usize];
            for first in 0..WIDTH / V::F64_LANES {
                let piece = Piece { simd, first };
                let sums = products.sums(piece, row.terms.clone());
                let (value, slope) = (piece.load(value), piece.load(slope));
                for e in 0..COUNT {
                    let [a, b, c] = &mut result[e];
                    piece.store(a, piece.times_add::<false>(value, sums[e][0], piece.load(a)));
                    piece.store(b, piece.times_add::<false>(slope, sums[e][0], piece.load(b)));
                    piece.store(c, piece.times_add::<false>(value, sums[e][1], piece.load(c)));
                }
            }
        }
    }
}

/// See [`Arithmetic::sum_chebyshev`](super::Arithmetic::sum_chebyshev).
pub(super) struct Series<'a, const REAL: bool>(
    pub &'a Lanes,
    pub &'a mut [[Lanes; 2]; 3],
    pub (usize, &'a [Complex64]),
);

impl<const REAL: bool> WithSimd for Series<'_, REAL> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self(x, state, terms) = self;
        if REAL && x.im == [0.0; WIDTH] {
            each_piece!(simd, V, |piece| piece.sum_series::<true, true>(x, state, terms));
            return;
        }
        // One register at a time, since the state of two would not fit.
        for first in 0..WIDTH / V::F64_LANES {
            Piece::<V, 1> { simd, first }.sum_series::<REAL, false>(x, state, terms);
        }
    }
}

impl<V: Simd, const N: usize> Piece<V, N> {
    /// With `ALL_REAL` every imaginary part is zero, and none is computed.
    #[inline(always)]
    fn sum_series<const REAL: bool, const ALL_REAL: bool>(
        self,
        x: &Lanes,
        state: &mut [[Lanes; 2]; 3],
        (first, constants): (usize, &[Complex64]),
    ) {
        let (twice, mut degree) = (self.plus(self.load(x), self.load(x)), first as f64);
        let mut all = [[twice; 2]; 3];
        for k in 0..6 {
            all[k / 2][k % 2] = self.load(&state[k / 2][k % 2]);
        }
        let [mut sums, mut current, mut before] = all;
        for &c in constants {
            let factors = [self.constant(c), self.constant(c * degree)];
            for kind in 0..2 {
                let (last, minus) = (current[kind], self.negated(before[kind]));
                if ALL_REAL {
                    sums[kind][0] = self.mul_add(last[0], factors[kind][0], sums[kind][0]);
                    current[kind][0] = self.mul_add(twice[0], last[0], minus[0]);
                } else {
                    sums[kind] = self.times_add::<REAL>(last, factors[kind], sums[kind]);
                    current[kind] = self.times_add::<false>(twice, last, minus);
                }
                before[kind] = last;
            }
            degree += 1.0;
        }
        all = [sums, current, before];
        for k in 0..6 {
            self.store(&mut state[k / 2][k % 2], all[k / 2][k % 2]);
        }
    }
}
