//! Explicit vectors on a piece of [`Lanes`]. Left to itself, the compiler runs the inner loops across the rows of a
//! matrix, or in registers of mixed widths, several times slower. Every processor gives the same bits.

use num_complex::Complex64;
use pulp::Simd;

use super::{Lanes, Reals, WIDTH};

/// `N` registers of real numbers, and as many of complex ones.
pub(super) type Part<V, const N: usize> = [<V as Simd>::f64s; N];
pub(super) type Pair<V, const N: usize> = [Part<V, N>; 2];

/// The operations on `N` registers' worth of the lanes, from register `first` on. Two registers share the
/// counting and the branches of a loop, and hide each other's latency.
#[derive(Clone, Copy)]
pub(super) struct Piece<V, const N: usize> {
    pub simd: V,
    pub first: usize,
}

/// Runs the body on each piece of two registers, or of one if that holds all the lanes.
macro_rules! each_piece {
    ($simd:expr, $vector:ty, |$piece:ident| $body:expr) => {
        if <$vector>::F64_LANES == super::WIDTH {
            let $piece = super::piece::Piece::<$vector, 1> { simd: $simd, first: 0 };
            $body;
        } else {
            for half in 0..super::WIDTH / <$vector>::F64_LANES / 2 {
                let $piece = super::piece::Piece::<$vector, 2> { simd: $simd, first: 2 * half };
                $body;
            }
        }
    };
}
pub(super) use each_piece;

/// A part from register `$k` of it. A macro, since a closure might not be inlined.
macro_rules! registers {
    ($piece:ident, |$k:ident| $value:expr) => {{
        let mut result = $piece.splat(0.0);
        for $k in 0..N {
            result[$k] = $value;
        }
        result
    }};
}

impl<V: Simd, const N: usize> Piece<V, N> {
    #[inline(always)]
    pub(super) fn splat(self, x: f64) -> Part<V, N> {
        [self.simd.splat_f64s(x); N]
    }

    #[inline(always)]
    pub(super) fn constant(self, z: Complex64) -> Pair<V, N> {
        [self.splat(z.re), self.splat(z.im)]
    }

    #[inline(always)]
    pub(super) fn real(self, x: &Reals) -> Part<V, N> {
        registers!(self, |k| V::as_simd_f64s(x).0[self.register(k)])
    }

    /// The remainder changes nothing, and spares a check of the index.
    #[inline(always)]
    fn register(self, k: usize) -> usize {
        (self.first + k) % (WIDTH / V::F64_LANES)
    }

    #[inline(always)]
    pub(super) fn load(self, z: &Lanes) -> Pair<V, N> {
        [self.real(&z.re), self.real(&z.im)]
    }

    #[inline(always)]
    pub(super) fn store(self, place: &mut Lanes, z: Pair<V, N>) {
        for k in 0..N {
            V::as_mut_simd_f64s(&mut place.re).0[self.register(k)] = z[0][k];
            V::as_mut_simd_f64s(&mut place.im).0[self.register(k)] = z[1][k];
        }
    }

    #[inline(always)]
    pub(super) fn add(self, a: Part<V, N>, b: Part<V, N>) -> Part<V, N> {
        registers!(self, |k| self.simd.add_f64s(a[k], b[k]))
    }

    #[inline(always)]
    pub(super) fn mul(self, a: Part<V, N>, b: Part<V, N>) -> Part<V, N> {
        registers!(self, |k| self.simd.mul_f64s(a[k], b[k]))
    }

    #[inline(always)]
    pub(super) fn div(self, a: Part<V, N>, b: Part<V, N>) -> Part<V, N> {
        registers!(self, |k| self.simd.div_f64s(a[k], b[k]))
    }

    #[inline(always)]
    fn neg(self, a: Part<V, N>) -> Part<V, N> {
        registers!(self, |k| self.simd.neg_f64s(a[k]))
    }

    #[inline(always)]
    pub(super) fn mul_add(self, a: Part<V, N>, b: Part<V, N>, sum: Part<V, N>) -> Part<V, N> {
        registers!(self, |k| self.simd.mul_add_f64s(a[k], b[k], sum[k]))
    }

    /// `yes` where `a > b`, and `no` elsewhere.
    #[inline(always)]
    pub(super) fn if_greater(
        self,
        [a, b]: [Part<V, N>; 2],
        yes: Part<V, N>,
        no: Part<V, N>,
    ) -> Part<V, N> {
        registers!(self, |k| self.simd.select_f64s(
            self.simd.greater_than_f64s(a[k], b[k]),
            yes[k],
            no[k]
        ))
    }

    #[inline(always)]
    pub(super) fn size(self, z: Pair<V, N>) -> Part<V, N> {
        registers!(self, |k| self
            .simd
            .add_f64s(self.simd.abs_f64s(z[0][k]), self.simd.abs_f64s(z[1][k])))
    }

    #[inline(always)]
    pub(super) fn plus(self, a: Pair<V, N>, b: Pair<V, N>) -> Pair<V, N> {
        [self.add(a[0], b[0]), self.add(a[1], b[1])]
    }

    #[inline(always)]
    pub(super) fn negated(self, z: Pair<V, N>) -> Pair<V, N> {
        [self.neg(z[0]), self.neg(z[1])]
    }

    #[inline(always)]
    pub(super) fn scale(self, z: Pair<V, N>, factor: Part<V, N>) -> Pair<V, N> {
        [self.mul(z[0], factor), self.mul(z[1], factor)]
    }

    #[inline(always)]
    pub(super) fn times(self, a: Pair<V, N>, b: Pair<V, N>) -> Pair<V, N> {
        let [re, im] = self.scale(a, b[0]);
        [self.mul_add(self.neg(a[1]), b[1], re), self.mul_add(a[0], b[1], im)]
    }

    /// `a·b + sum`. With `REAL`, `b` is real.
    #[inline(always)]
    pub(super) fn times_add<const REAL: bool>(
        self,
        a: Pair<V, N>,
        b: Pair<V, N>,
        sum: Pair<V, N>,
    ) -> Pair<V, N> {
        let [re, im] = [self.mul_add(a[0], b[0], sum[0]), self.mul_add(a[1], b[0], sum[1])];
        if REAL {
            return [re, im];
        }
        [self.mul_add(self.neg(a[1]), b[1], re), self.mul_add(a[0], b[1], im)]
    }

    /// `1/z`. Dividing by its size first keeps the square in range.
    #[inline(always)]
    pub(super) fn reciprocal(self, z: Pair<V, N>) -> Pair<V, N> {
        let shrink = self.div(self.splat(1.0), self.size(z));
        let [re, im] = self.scale(z, shrink);
        let square = self.mul_add(re, re, self.mul(im, im));
        self.scale([re, self.neg(im)], self.div(shrink, square))
    }
}
