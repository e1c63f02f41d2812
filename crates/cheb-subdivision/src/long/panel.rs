//! The roots of a function on `[-1, 1]`, from a Taylor model of it and of its slope.

use cheb_arith::number::{Arithmetic, Lanes, WIDTH};

use crate::bound::Bound;

/// The Taylor coefficients of a panel.
pub(super) const ORDERS: usize = 2 * WIDTH;

/// A model holds on `|ξ| ≤ REACH`, so that a root on a cut is well inside it. The error bounds allow
/// for it.
pub(super) const REACH: f64 = 1.0625;

/// A panel is halved only while it varies by this many times its error, and at most so often. Tuned.
const LEAST_SIGNAL: f64 = 8.0;
const LEAST_RADIUS: f64 = 1e-9;

/// Newton's method has converged after a step this small, or gets no further after so many. Tuned.
const LAST_STEP: f64 = 1e-8;
const MAX_STEPS: usize = 12;

/// A polynomial that is within `value_error` of the function, and whose slope is within `slope_error` of
/// the function's.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub coefficients: [f64; ORDERS],
    pub value_error: Bound,
    pub slope_error: Bound,
}

pub(super) enum Finding {
    /// A root within `radius` of `at`, where the slope is about `slope`. The slope has no zero on
    /// `sole_in`.
    Root { at: f64, radius: Bound, slope: f64, sole_in: [f64; 2] },
    /// A range that may hold roots.
    Doubt([f64; 2]),
}

/// `REACH^p` and `p·REACH^(p-1)`, each with at most [`ORDERS`] roundings.
const WEIGHTS: [[f64; ORDERS]; 2] = {
    let (mut weights, mut p) = ([[1.0; ORDERS], [0.0; ORDERS]], 1);
    while p < ORDERS {
        weights[0][p] = REACH * weights[0][p - 1];
        weights[1][p] = p as f64 * weights[0][p - 1];
        p += 1;
    }
    weights
};

/// `Σ weights[p]·|a[p]|`.
#[inline(always)]
fn weighted(a: &[f64; ORDERS], weights: &[f64; ORDERS]) -> Bound {
    let mut sums = [0.0; 4];
    for p in 0..ORDERS {
        sums[p % 4] += a[p].abs() * weights[p];
    }
    Bound::computed((sums[0] + sums[1]) + (sums[2] + sums[3]), 2 * ORDERS)
}

/// Bounds a polynomial on `|ξ| ≤ REACH`.
#[inline(always)]
pub(super) fn size(a: &[f64; ORDERS]) -> Bound {
    weighted(a, &WEIGHTS[0])
}

impl Panel {
    /// Bounds the terms other than the constant on `[-1, 1]`.
    #[inline(always)]
    pub(super) fn variation(&self) -> Bound {
        weighted(&self.coefficients, &[1.0; ORDERS]).without(self.coefficients[0])
    }

    /// Whether the function is proved to have no zero on `[-1, 1]`.
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        (self.variation() + self.value_error).is_below(self.coefficients[0].abs())
    }

    /// The value and the slope, by Horner's rule on the even and the odd part.
    #[inline(always)]
    fn evaluate(&self, xi: f64) -> (f64, f64) {
        let (square, mut values, mut slopes) = (xi * xi, [0.0; 2], [0.0; 2]);
        for pair in self.coefficients.as_chunks::<2>().0.iter().rev() {
            for part in 0..2 {
                slopes[part] = f64::mul_add(slopes[part], square, values[part]);
                values[part] = f64::mul_add(values[part], square, pair[part]);
            }
        }
        (values[0] + xi * values[1], values[1] + 2.0 * xi * (slopes[0] + xi * slopes[1]))
    }

    /// The model of `η ↦ f(centre + η/2)`, for a centre of `±1/2`. Each new coefficient takes at most
    /// `2·ORDERS` roundings of the sum of the absolute terms that it is made of.
    fn half(&self, centre: f64) -> Self {
        let mut a = self.coefficients;
        for done in 0..ORDERS - 1 {
            (done..ORDERS - 1).rev().for_each(|p| a[p] += centre * a[p + 1]);
        }
        let [value, slope] =
            WEIGHTS.map(|weights| weighted(&self.coefficients, &weights).roundings(2 * ORDERS));
        Self {
            coefficients: std::array::from_fn(|p| a[p] / f64::from(1 << p)),
            value_error: self.value_error + value,
            slope_error: (self.slope_error + slope) * 0.5,
        }
    }

    /// Adds findings that together hold every root on `[-1, 1]`.
    #[inline(always)]
    pub(super) fn isolate(&self, findings: &mut Vec<Finding>) {
        self.isolate_as(0.0, 1.0, findings);
    }

    fn isolate_halves(&self, middle: f64, radius: f64, findings: &mut Vec<Finding>) {
        Lanes::dispatch(
            #[inline(always)]
            || {
                for centre in [-0.5, 0.5] {
                    let half = self.half(centre);
                    if !half.is_empty() {
                        half.isolate_as(middle + centre * radius, 0.5 * radius, findings);
                    }
                }
            },
        );
    }

    /// This panel is the part `middle ± radius` of the first.
    ///
    /// 1. If the linear coefficient outweighs the slopes of the other terms and of the error, the function is
    ///    monotone within [`REACH`]. Otherwise the panel is halved.
    /// 2. Then it has no root on `[-1, 1]` if it has one sign at both ends.
    /// 3. Otherwise it changes sign within `(|value| + error) / least slope` of any point, if that ball is
    ///    within reach.
    #[inline(always)]
    fn isolate_as(&self, middle: f64, radius: f64, findings: &mut Vec<Finding>) {
        let (a, doubt) = (&self.coefficients, Finding::Doubt([middle - radius, middle + radius]));
        // (1)
        let bend = weighted(a, &WEIGHTS[1]).without(a[1]) + self.slope_error;
        let Some(least_slope) = bend.margin_under(a[1]) else {
            let has_signal =
                (self.value_error * LEAST_SIGNAL).is_below(self.variation().estimate());
            return match has_signal && radius >= LEAST_RADIUS {
                true => self.isolate_halves(middle, radius, findings),
                false => findings.push(doubt),
            };
        };
        // (2)
        let error = self.value_error + size(a).roundings(2 * ORDERS);
        let (first, last) = (self.evaluate(-1.0).0, self.evaluate(1.0).0);
        if (first > 0.0) == (last > 0.0)
            && error.is_below(first.abs())
            && error.is_below(last.abs())
        {
            return;
        }
        let mut xi = ((first + last) / (first - last)).clamp(-1.0, 1.0);
        for _ in 0..MAX_STEPS {
            let (value, slope) = self.evaluate(xi);
            xi = (xi - value / slope).clamp(-REACH, REACH);
            if (value / slope).abs() < LAST_STEP {
                break;
            }
        }
        // (3)
        let (value, slope) = self.evaluate(xi);
        let distance = (Bound::of(value) + error).over(least_slope);
        if !(distance + Bound::of(xi)).is_below(REACH) {
            return findings.push(doubt);
        }
        findings.push(Finding::Root {
            at: middle + radius * xi,
            radius: distance * radius,
            slope: slope / radius,
            sole_in: [middle - radius * REACH, middle + radius * REACH],
        });
    }
}
