//! The matrices that re-expand a series on a part of `[-1, 1]`.

use std::sync::OnceLock;

use cheb_arith::number::{Arithmetic, Cx, DoubleDouble, Real};

use super::MAX_LENGTH;
use crate::bound::Bound;

/// Four consecutive coefficients along the last axis, which is padded with zeros to whole quads.
pub(crate) type Quad = [f64; 4];

/// Half a rounding of double-double. Proofs rest on it.
const DOUBLE_DOUBLE_ROUNDING: f64 = 1.0 / (1u128 << 101) as f64;

/// Over `n` columns, a recurrence in doubles errs by this times `n²` roundings. Proofs rest on it.
const RECURRENCE_ROUNDINGS: f64 = 7.0;

/// The least length that a matrix for halving is made for. Tuned.
const LEAST_LENGTH: usize = 32;

/// The restrictions to `[0, 1]` for lengths up to each power of two, made when they are first needed.
pub(crate) struct Halvings {
    longest: usize,
    matrices: [OnceLock<Restriction>; MAX_LENGTH.ilog2() as usize + 2],
}

impl Halvings {
    /// No model may have more coefficients than this along an axis.
    pub(crate) fn up_to(longest: usize) -> Self {
        Self { longest: longest.min(MAX_LENGTH), matrices: Default::default() }
    }

    pub(super) fn upper(&self, length: usize) -> &Restriction {
        let size = length.next_power_of_two().max(LEAST_LENGTH);
        self.matrices[size.ilog2() as usize]
            .get_or_init(|| Restriction::accurate(0.5, 0.5, size.min(self.longest)))
    }
}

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

    /// The restriction to `β ± α` for up to `n` coefficients, with each entry right to the last bit of its column.
    pub(super) fn accurate(alpha: f64, beta: f64, n: usize) -> Self {
        let mut matrix = Self::default();
        matrix.clear(n);
        let [alpha, beta] = [alpha, beta].map(|x| DoubleDouble::ZERO.with(x));
        columns(true, &alpha, &beta, 0.0, n, |k, column| {
            let entries = &mut matrix.quads.as_flattened_mut()[4 * k * matrix.height..];
            entries.iter_mut().zip(column).for_each(|(entry, value)| *entry = value.to_f64());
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
    pub(crate) fn error(&self, n: usize) -> Bound {
        Self::error_of(n, self.is_rough)
    }

    /// The [`error`](Self::error) of any matrix that is [`accurate`](Self::accurate).
    pub(super) fn accurate_error(n: usize) -> Bound {
        Self::error_of(n, false)
    }

    fn error_of(n: usize, is_rough: bool) -> Bound {
        let n = n as f64;
        let recurrence = if is_rough { RECURRENCE_ROUNDINGS * n * n } else { 0.0 };
        Bound::computed((2.0 * n).sqrt() * (n + 4.0 + recurrence), 4).roundings(1)
    }
}

/// A bound on the factor by which restricting `n` coefficients raises their 1-norm, as in [`Restriction::error`].
pub(super) fn norm_growth(n: usize) -> Bound {
    Bound::computed((2.0 * n as f64).sqrt(), 1)
}

/// Visits the Chebyshev coefficients of `T_k(αx + β)`, or else of `(αx + β)^k`, for each `k < n`, divided
/// by 2 to the integer nearest to `k·growth`.
///
/// A column gets a further entry only once that is above one rounding. Leaving it out is one more error
/// of that step, so on a small cell the columns stay short.
pub(crate) fn columns<R: Real>(
    chebyshev: bool,
    alpha: &R,
    beta: &R,
    growth: f64,
    n: usize,
    mut visit: impl FnMut(usize, &[R]),
) {
    let (zero, exponent) = (alpha.with(0.0), |k: usize| (k as f64 * growth).round() as i64);
    let (mut before, mut last) = (vec![zero.clone()], vec![alpha.with(1.0)]);
    let negligible = -f64::from(zero.bits()) - 1.0;
    Cx::<R>::dispatch(
        #[inline(always)]
        || {
            for k in 0..n {
                visit(k, &last);
                let recurs = chebyshev && k > 0;
                let scale = exponent(k) - exponent(k + 1) + i64::from(recurs);
                let (half_alpha, beta) = (alpha.shift(scale - 1), beta.shift(scale));
                let (height, earlier) = (last.len(), exponent(k.max(1) - 1) - exponent(k + 1));
                let first = last[0].shift(1);
                let below = |j: usize| if j == 1 { &first } else { &last[j - 1] };
                for j in 0..height {
                    let mut entry = beta.times(&last[j]);
                    let sides = match (j, last.get(j + 1)) {
                        (0, above) => above.cloned(),
                        (_, Some(above)) => Some(below(j).plus(above)),
                        (_, None) => Some(below(j).clone()),
                    };
                    if let Some(sides) = sides {
                        entry = entry.plus(&half_alpha.times(&sides));
                    }
                    before[j] = match (recurs, earlier) {
                        (false, _) => entry,
                        (true, 0) => entry.minus(&before[j]),
                        (true, _) => entry.minus(&before[j].shift(earlier)),
                    };
                }
                let top = half_alpha.times(below(height));
                let is_negligible = if R::BOUNDED {
                    top.to_f64().abs() < DOUBLE_DOUBLE_ROUNDING
                } else {
                    top.log2() < negligible
                };
                if !is_negligible {
                    before.push(top);
                    last.push(zero.clone());
                }
                std::mem::swap(&mut before, &mut last);
            }
        },
    );
}
