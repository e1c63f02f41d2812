//! The innermost sums of evaluation, with explicit vectors. Left to itself, the compiler splits these
//! sums across registers of mixed widths, and they run several times slower.

use num_complex::Complex64;
use pulp::{Simd, WithSimd};

use super::{Lanes, WIDTH};

/// See [`Arithmetic::sum_products`](super::Arithmetic::sum_products).
pub(super) struct Products<'a, const COUNT: usize, const REAL: bool> {
    pub pairs: &'a [[Lanes; 2]],
    pub places: &'a [u32],
    pub constants: &'a [[Complex64; COUNT]],
}

impl<const COUNT: usize, const REAL: bool> WithSimd for Products<'_, COUNT, REAL> {
    type Output = [[Lanes; 2]; 2];

    /// The operations are those of `real_add` and `constant_add`, so every processor gives the same bits.
    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> Self::Output {
        let mut result = [[Lanes::default(); 2]; 2];
        for piece in 0..WIDTH / V::F64_LANES {
            let mut sums = [[[simd.splat_f64s(0.0); 2]; 2]; COUNT];
            for (&place, constants) in self.places.iter().zip(self.constants) {
                let pair = &self.pairs[place as usize];
                for part in 0..2 {
                    let re = V::as_simd_f64s(&pair[part].re).0[piece];
                    let im = V::as_simd_f64s(&pair[part].im).0[piece];
                    for e in 0..COUNT {
                        let [sum_re, sum_im] = sums[e][part];
                        let (a, b) =
                            (simd.splat_f64s(constants[e].re), simd.splat_f64s(constants[e].im));
                        sums[e][part] = if REAL {
                            [simd.mul_add_f64s(re, a, sum_re), simd.mul_add_f64s(im, a, sum_im)]
                        } else {
                            [
                                simd.mul_add_f64s(
                                    re,
                                    a,
                                    simd.mul_add_f64s(simd.neg_f64s(im), b, sum_re),
                                ),
                                simd.mul_add_f64s(re, b, simd.mul_add_f64s(im, a, sum_im)),
                            ]
                        };
                    }
                }
            }
            for e in 0..COUNT {
                for part in 0..2 {
                    V::as_mut_simd_f64s(&mut result[e][part].re).0[piece] = sums[e][part][0];
                    V::as_mut_simd_f64s(&mut result[e][part].im).0[piece] = sums[e][part][1];
                }
            }
        }
        result
    }
}
