//! Tables of the factors `T_k(x)` or `x^k` and their derivatives, by recurrence.

use cheb_arith::Scalar;
use cheb_arith::number::{Reals, WIDTH, each};

use super::Kind;

/// A factor and its derivative.
pub(super) type Entry<S> = [S; 2];

/// The power of two that a scaled table takes out of the factor with exponent `k`.
#[inline(always)]
pub(super) fn exponent_of(k: f64, growth: &Reals) -> Reals {
    each(|l| (k * growth[l]).round_ties_even())
}

/// Fills `table`, which holds the exponents `0..=degree`, or `-degree..=degree` for Laurent factors.
///
/// If `SCALED`, the factor with exponent `k` is divided by `2^exponent_of(k)` and its derivative by
/// `2^exponent_of(k - 1)`. Powers of two change no digit, so the error bounds are the same.
#[inline(always)]
pub(super) fn fill<S: Scalar, const SCALED: bool>(
    kind: Kind,
    x: &S,
    growth: &Reals,
    table: &mut [Entry<S>],
) {
    let (zero, one) = (x.constant(0.0), x.constant(1.0));
    let origin = if kind == Kind::Laurent { table.len() / 2 } else { 0 };
    let (negative, positive) = table.split_at_mut(origin);
    positive[0] = [one.clone(), zero.clone()];
    if kind == Kind::Chebyshev {
        if !SCALED && x.fill_chebyshev(positive) {
            return;
        }
        let twice = x.plus(x);
        // T_{-1} = x and U_{-1} = 0 start the recurrences. The earlier terms are kept negated.
        let (mut t, mut t_before) = (one.clone(), zero.minus(x));
        let (mut u, mut u_before) = (one, zero.clone());
        for k in 1..positive.len() {
            let slope = u.scale(&[k as f64; WIDTH]);
            let (t_next, u_next) = (twice.times_add(&t, &t_before), twice.times_add(&u, &u_before));
            t_before = rescale::<S, SCALED>(zero.minus(&t), k as f64 - 1.0, k as f64, growth);
            u_before = rescale::<S, SCALED>(zero.minus(&u), k as f64 - 1.0, k as f64, growth);
            t = rescale::<S, SCALED>(t_next, k as f64 - 1.0, k as f64, growth);
            u = rescale::<S, SCALED>(u_next, k as f64 - 1.0, k as f64, growth);
            positive[k] = [t.clone(), slope];
        }
        return;
    }
    let mut power = one.clone();
    for k in 1..positive.len() {
        let slope = power.scale(&[k as f64; WIDTH]);
        power = rescale::<S, SCALED>(x.times_add(&power, &zero), k as f64 - 1.0, k as f64, growth);
        positive[k] = [power.clone(), slope];
    }
    if origin > 0 {
        let inverse = x.reciprocal();
        let mut power = rescale::<S, SCALED>(inverse.clone(), 0.0, -1.0, growth);
        for index in (0..origin).rev() {
            let k = index as f64 - origin as f64;
            let next = rescale::<S, SCALED>(inverse.times_add(&power, &zero), k, k - 1.0, growth);
            negative[index] = [power, next.scale(&[k; WIDTH])];
            power = next;
        }
    }
}

/// Moves a value from the scale of exponent `from` to that of exponent `to`.
#[inline(always)]
fn rescale<S: Scalar, const SCALED: bool>(value: S, from: f64, to: f64, growth: &Reals) -> S {
    if !SCALED {
        return value;
    }
    let (from, to) = (exponent_of(from, growth), exponent_of(to, growth));
    value.shift(&each(|l| from[l] - to[l]))
}
