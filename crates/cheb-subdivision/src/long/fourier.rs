//! Eight Fourier transforms side by side, by an algorithm whose rounding error is easy to bound.

use cheb_arith::number::{Arithmetic, DoubleDouble, Lanes, Real, WIDTH};

/// A real type that transforms are computed in.
pub(super) trait Float: Copy + Send + Sync {
    /// Bounds the relative error of an operation, and the error of a root of unity as it is stored.
    const UNIT: f64;

    fn of(value: DoubleDouble) -> Self;
    fn rounded(self) -> f64;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;

    /// `self·factor + term`, with at most two roundings.
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self.mul(factor).add(term)
    }
}

impl Float for f64 {
    const UNIT: f64 = 0.505 * f64::EPSILON;

    #[inline(always)]
    fn of(value: DoubleDouble) -> Self {
        value.to_f64()
    }

    #[inline(always)]
    fn rounded(self) -> f64 {
        self
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        f64::mul_add(self, factor, term)
    }
}

impl Float for DoubleDouble {
    /// An operation errs by `u = 2^-100`. Then `exp(ih) - 1` errs by `8hu`, and each of at most 24
    /// doublings doubles that and adds `4u` times the new angle. So a root of unity, which is a product
    /// of such factors whose angles add up to under 2π, errs by less than `(104·2π + 100)u`.
    const UNIT: f64 = 1.0 / (1u128 << 90) as f64;

    #[inline(always)]
    fn of(value: DoubleDouble) -> Self {
        value
    }

    #[inline(always)]
    fn rounded(self) -> f64 {
        self.to_f64()
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.plus(&other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.minus(&other)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

/// A complex number, as its real and imaginary part.
pub(super) type Complex<F> = [F; 2];

/// It errs by less than 3 units.
#[inline(always)]
pub(super) fn times<F: Float>([a, b]: Complex<F>, [c, d]: Complex<F>) -> Complex<F> {
    [a.mul(c).sub(b.mul(d)), a.mul(d).add(b.mul(c))]
}

/// One complex number of each transform.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Entry<F> {
    pub re: [F; WIDTH],
    pub im: [F; WIDTH],
}

impl<F: Float> Entry<F> {
    /// Adds real multiples of one complex number.
    #[inline(always)]
    pub(super) fn add_times(&mut self, factors: [F; WIDTH], [re, im]: Complex<F>) {
        let mut sum = *self;
        for l in 0..WIDTH {
            sum.re[l] = factors[l].mul_add(re, sum.re[l]);
        }
        for l in 0..WIDTH {
            sum.im[l] = factors[l].mul_add(im, sum.im[l]);
        }
        *self = sum;
    }
}

/// The units that one stage adds to the error, relative to the 1-norm of the input: 1 for the sum, 3
/// for the product, and 5 for a root of unity that is itself a product of two. Proofs rest on it.
pub(super) const STAGE_ERROR: usize = 9;

/// Blocks of this many entries fit the fastest cache. Tuned.
const BLOCK: usize = 128;

/// Replaces `z` by `Σ_k z_k exp(2πi jk / n)`, in the order of `j` with its bits reversed. The length `n`
/// is a power of two, and `roots` holds the first half of the powers of `exp(2πi / n)`.
///
/// Each output is reached from each input by one path, with one sum and one product in each of the
/// `log2 n` stages. So its error is at most `STAGE_ERROR · log2 n` units times `Σ |z_k|`, to first order.
pub(super) fn transform<F: Float>(z: &mut [Entry<F>], roots: &[Complex<F>]) {
    let n = z.len();
    Lanes::dispatch(
        #[inline(always)]
        || {
            // Depth first: each block of any size is split just before the first block within it.
            for start in (0..n).step_by(BLOCK) {
                let mut size = if start == 0 { n } else { 1 << start.trailing_zeros() };
                while size > 1 {
                    for block in z[start..][..size.max(BLOCK.min(n))].chunks_exact_mut(size) {
                        let (lower, upper) = block.split_at_mut(size / 2);
                        for ((a, b), root) in
                            lower.iter_mut().zip(upper).zip(roots.iter().step_by(n / size))
                        {
                            butterfly(a, b, *root);
                        }
                    }
                    size /= 2;
                }
            }
        },
    );
}

#[inline(always)]
fn butterfly<F: Float>(a: &mut Entry<F>, b: &mut Entry<F>, [cosine, sine]: Complex<F>) {
    let (first, second, opposite) = (*a, *b, F::of(DoubleDouble::ZERO).sub(sine));
    let (mut re, mut im) = (first.re, first.im);
    for l in 0..WIDTH {
        (a.re[l], re[l]) = (first.re[l].add(second.re[l]), first.re[l].sub(second.re[l]));
    }
    for l in 0..WIDTH {
        (a.im[l], im[l]) = (first.im[l].add(second.im[l]), first.im[l].sub(second.im[l]));
    }
    for l in 0..WIDTH {
        b.re[l] = re[l].mul_add(cosine, im[l].mul(opposite));
    }
    for l in 0..WIDTH {
        b.im[l] = re[l].mul_add(sine, im[l].mul(cosine));
    }
}
