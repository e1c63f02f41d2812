//! The matrices that re-expand a series on a part of `[-1, 1]`.

use cheb_roots::internal::{DoubleDouble, Real};

use super::tensor::Quad;

/// Column `k` holds the coefficients of `T_k(αx + β)`, where `|α| + |β| ≤ 1`.
#[derive(Default)]
pub(crate) struct Restriction {
    quads: Vec<Quad>,
    /// The quads in a column.
    height: usize,
    /// The recurrence ran in doubles, so its errors grow with the square of the degree.
    is_rough: bool,
}

impl Restriction {
    #[inline(always)]
    pub(super) fn entry(&self, j: usize, k: usize) -> f64 {
        self.quads.as_flattened()[4 * k * self.height + j]
    }

    #[inline(always)]
    pub(super) fn quad(&self, q: usize, k: usize) -> Quad {
        self.quads[k * self.height + q]
    }

    fn clear(&mut self, n: usize) {
        self.height = (n + 2).div_ceil(4);
        self.quads.clear();
        self.quads.resize((n + 1) * self.height, [0.0; 4]);
    }

    /// The restriction to `[0, 1]` for up to `n` coefficients, with each entry right to the last bit.
    pub(crate) fn upper_half(n: usize) -> Self {
        let mut matrix = Self::default();
        matrix.clear(n);
        let half = DoubleDouble::ZERO.with(0.5);
        columns(true, &half, &half, n, |k, column| {
            let entries = &mut matrix.quads.as_flattened_mut()[4 * k * matrix.height..];
            // Denormal numbers are slow, and these are far below the error bound.
            let flush = |x: f64| if x.abs() < 1e-100 { 0.0 } else { x };
            entries
                .iter_mut()
                .zip(column)
                .for_each(|(entry, value)| *entry = flush(value.to_f64()));
        });
        matrix
    }

    /// Becomes the restriction to `β ± α`, for up to `n` coefficients.
    pub(crate) fn set(&mut self, alpha: f64, beta: f64, n: usize) {
        self.clear(n);
        self.is_rough = true;
        let height = 4 * self.height;
        let entries = self.quads.as_flattened_mut();
        (entries[0], entries[height], entries[height + 1]) = (1.0, beta, alpha);
        for k in 2..n {
            let (earlier, next) = entries.split_at_mut(k * height);
            let (before, last) = earlier[(k - 2) * height..].split_at(height);
            next[0] = alpha * last[1] + 2.0 * beta * last[0] - before[0];
            for j in 1..=k {
                let below = if j == 1 { 2.0 * last[0] } else { last[j - 1] };
                next[j] = alpha * (below + last[j + 1]) + 2.0 * beta * last[j] - before[j];
            }
        }
    }

    /// A bound on what applying it to `n` coefficients adds to a model's error, over their 1-norm.
    ///
    /// A column is bounded by 1 on the interval, so by Parseval its 1-norm is at most `√(2n)`. A step of
    /// the recurrence errs by 12 roundings of that, and is carried to column `k` by `|U_j| ≤ j + 1`.
    pub(crate) fn error(&self, n: usize) -> f64 {
        let n = n as f64;
        let recurrence = if self.is_rough { 7.0 * n * n } else { 0.0 };
        0.5 * f64::EPSILON * (2.0 * n).sqrt() * (n + 4.0 + recurrence)
    }
}

/// Visits the Chebyshev coefficients of `T_k(αx + β)`, or else of `(αx + β)^k`, for each `k < n`.
pub(crate) fn columns<R: Real>(
    chebyshev: bool,
    alpha: &R,
    beta: &R,
    n: usize,
    mut visit: impl FnMut(usize, &[R]),
) {
    let zero = alpha.with(0.0);
    let (mut before, mut last) = (vec![zero.clone(); n + 2], vec![zero.clone(); n + 2]);
    last[0] = alpha.with(1.0);
    let half_alpha = alpha.shift(-1);
    for k in 0..n {
        visit(k, &last[..=k]);
        for j in 0..(k + 2).min(n) {
            let below = match j {
                0 => zero.clone(),
                1 => last[0].shift(1),
                _ => last[j - 1].clone(),
            };
            let product = half_alpha.times(&below.plus(&last[j + 1])).plus(&beta.times(&last[j]));
            before[j] =
                if chebyshev && k > 0 { product.shift(1).minus(&before[j]) } else { product };
        }
        std::mem::swap(&mut before, &mut last);
    }
}
