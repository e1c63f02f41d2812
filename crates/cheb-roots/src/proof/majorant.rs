//! One number that bounds a polynomial, its derivatives and its rounding errors near a point.
//!
//! Each factor with exponent `k` is at most `r^k` in size, so `|f| ≤ W = Σ |c_a| r^a`. Cauchy's
//! estimates then bound the derivatives. Nothing is propagated through the three-term recurrence,
//! where intervals would grow like `(1 + √2)^k`.

use crate::evaluation::{Kind, Polynomial};
use crate::number::{Arithmetic, Lanes, Lower, Reals, Upper, WIDTH, each, larger, power_of_two};

/// The largest `Σ degree · |log2 r|` at which the exponents of the majorant err by less than `2^-16`,
/// and at which big floats stay in range. Proofs rest on it.
const MAX_LOG2_GROWTH: f64 = (1 << 28) as f64;

/// What one variable contributes to the bounds at a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    /// `log2 r`.
    pub growth: f64,
    /// `h`: within `h` of the point, `r^degree` grows by at most `exp(2 / variables)`.
    pub reach: Lower,
    /// The rounding error that this variable adds to a value is at most `noise · 2^-bits · W`.
    pub noise: Upper,
    /// `h·|∂f|` is at most `slope · W`, and its rounding error is `slope` times that of the value.
    pub slope: Upper,
}

/// The bounds that say nothing.
impl Default for Axis {
    fn default() -> Self {
        Self { growth: f64::NAN, reach: Lower::ZERO, noise: Upper::UNKNOWN, slope: Upper::UNKNOWN }
    }
}

impl Axis {
    /// For powers, `r` is at least `2^floor`.
    pub(super) fn at(
        kind: Kind,
        (x, lane): (&impl Arithmetic, usize),
        degree: usize,
        variables: usize,
        floor: f64,
    ) -> Self {
        let d = degree.max(1) as f64;
        let delta = (2.0 / (variables as f64 * d)).min(1.0);
        let mut growth = kind.log2_growth_at(x, lane);
        if kind == Kind::Power && growth < floor {
            growth = floor;
        }
        if growth.is_nan() || growth.abs() * d * variables as f64 > MAX_LOG2_GROWTH {
            return Self::default();
        }
        // `relative` is h / r, and |U_k(x)| ≤ `gain` · r^k.
        let (relative, gain) = match kind {
            Kind::Power => (delta, 1.0),
            Kind::Laurent => (delta / (1.0 + delta), 1.0),
            Kind::Chebyshev => {
                // The true point may differ from `x` by its rounding to doubles.
                let (x, r) = (x.lane(lane), growth.exp2());
                let slop = 4.0 * f64::EPSILON * (x.norm() + 1.0);
                let [a, b] = [x - 1.0, x + 1.0].map(|gap| (gap.norm() - slop).max(0.0) / r);
                let sine = (a * b).sqrt();
                // Either acosh moves by at most h / min |√(y² - 1)|, or the major axis by at most h.
                let inside = (0.75 * delta * sine).min(a.min(b) / 4.0);
                let near_ends = 0.49 * (delta * (1.0 - 1.0 / (r * r)) + 0.5 * delta * delta);
                (inside.max(near_ends), (d + 1.0).min(1.0 / sine).max(1.0))
            }
        };
        // A step of a recurrence errs by under 12 units times r^k, which U carries forward; the
        // factor 2 covers errors of errors. A sum over this variable has up to 2d + 1 terms.
        let noise = 24.0 * (d + 1.0) * gain + 4.0 * (2.0 * d + 2.0);
        // The last factors cover the rounding of these few operations, and of `growth`.
        let reach = Lower::exp2(growth) * relative * 0.999;
        Self {
            growth,
            reach,
            noise: Upper::of(noise),
            slope: Upper::of(relative * d * gain) * 1.01,
        }
    }
}

/// `W / 2^scale` in each lane, too large by less than 1%, given the growth of each [`Axis`].
pub(super) fn majorant(polynomial: &Polynomial, growth: &[Reals], scale: &Reals) -> [Upper; WIDTH] {
    let log2 = log2_majorant(polynomial, growth);
    let is_known = |l: usize| growth.iter().all(|growth| growth[l].is_finite());
    each(|l| if is_known(l) { Upper::exp2(log2[l] - scale[l]) } else { Upper::UNKNOWN })
}

/// Terms are summed by their logarithms, which no degree or distance overflows.
fn log2_majorant(polynomial: &Polynomial, growth: &[Reals]) -> Reals {
    Lanes::dispatch(
        #[inline(always)]
        || {
            let (mut top, mut sum) = ([f64::NEG_INFINITY; WIDTH], [0.0; WIDTH]);
            for (exponent, &size) in polynomial.exponents().zip(polynomial.log2_sizes()) {
                let term = log2_term(exponent, size, growth);
                top = each(|l| larger(top[l], term[l]));
            }
            for (exponent, &size) in polynomial.exponents().zip(polynomial.log2_sizes()) {
                let term = log2_term(exponent, size, growth);
                sum = each(|l| {
                    let whole = (term[l] - top[l]).floor();
                    let part = term[l] - top[l] - whole;
                    // This parabola lies 0.1% above 2^part on [0, 1], which covers the rounding of the
                    // exponent and the terms that underflow.
                    sum[l] + power_of_two(whole) * (1.004 + part * (0.6565 + 0.3435 * part))
                });
            }
            each(|l| top[l] + sum[l].log2())
        },
    )
}

#[inline(always)]
fn log2_term(exponent: &[i32], size: f64, growth: &[Reals]) -> Reals {
    let mut term = [size; WIDTH];
    for (&k, growth) in exponent.iter().zip(growth) {
        term = each(|l| term[l] + f64::from(k) * growth[l]);
    }
    term
}
