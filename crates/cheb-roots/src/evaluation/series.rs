//! One Chebyshev series, summed as its recurrence runs. A table would not fit in the fastest cache.

use cheb_arith::Scalar;
use cheb_arith::number::{Reals, WIDTH, each};

use super::tables::exponent_of;
use super::{Polynomial, round};

/// At a far point the terms are scaled down whenever they have grown by about this many bits. Tuned.
const BLOCK_BITS: f64 = 300.0;

pub(super) struct Series<S: Scalar> {
    /// One for each degree.
    constants: Vec<S::Constant>,
    is_real: bool,
}

impl<S: Scalar> Series<S> {
    pub(super) fn new(f: &Polynomial, degree: usize, zero: &S) -> Self {
        let mut constants: Vec<_> =
            (0..=degree).map(|_| zero.round_double(0.0.into(), 0)).collect();
        for (k, c) in f.exponents().zip(f.coefficients()) {
            constants[k[0] as usize] = round(zero, c, f.shift());
        }
        Self { constants, is_real: f.is_real() }
    }

    /// The value and the slope, and `log2` of the power of two that they were divided by: that of the last term, if
    /// `T_k(x)` grows by these bits in each step. Powers of two change no digit, and they only shrink what underflow
    /// has lost before.
    pub(super) fn sum(&self, x: &S, growth: &Reals) -> ([S; 2], Reals) {
        let (zero, one, count) = (x.constant(0.0), x.constant(1.0), self.constants.len());
        // T_0 = 1 and U_{-1} = 0 follow T_{-1} = x and U_{-2} = -1.
        let mut state = [[zero.clone(), zero.clone()], [one, zero], [x.clone(), x.constant(-1.0)]];
        let block = (BLOCK_BITS / growth.iter().copied().fold(0.0, f64::max))
            .clamp(1.0, count as f64) as usize;
        let mut scale = [0.0; WIDTH];
        for (constants, first) in self.constants.chunks(block).zip((0..).step_by(block)) {
            x.sum_chebyshev(&mut state, (first, constants), self.is_real);
            let next = exponent_of((first + block).min(count - 1) as f64, growth);
            if next != scale {
                let shift = each(|l| scale[l] - next[l]);
                state.as_flattened_mut().iter_mut().for_each(|part| *part = part.shift(&shift));
                scale = next;
            }
        }
        let [sums, ..] = state;
        (sums, scale)
    }
}
