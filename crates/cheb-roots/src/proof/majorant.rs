//! One number that bounds a polynomial, its derivatives and its rounding errors near a point.
//!
//! Each factor with exponent `k` is at most `r^k` in size, so `|f| ≤ W = Σ |c_a| r^a`. Cauchy's
//! estimates then bound the derivatives. Nothing is propagated through the three-term recurrence,
//! where intervals would grow like `(1 + √2)^k`.
//!
//! Proofs rest on every constant in this file.

use cheb_arith::number::{
    Arithmetic, Lanes, Lower, Reals, Upper, WIDTH, each, keep_lanes_together, larger, power_of_two,
};
use num_complex::Complex64;

use crate::evaluation::{Kind, LONGEST_RUN, Polynomial, Polynomials, Sizes, modulus};

/// The largest `Σ degree · |log2 r|` at which the exponents of the majorant err by less than `2^-16`,
/// and at which big floats stay in range.
const MAX_LOG2_GROWTH: f64 = (1 << 28) as f64;

/// The roundings in one complex step of a recurrence, and in adding one complex term to a sum.
const STEP_ROUNDINGS: f64 = 12.0;
const TERM_ROUNDINGS: f64 = 4.0;

/// These stand for 1, 1 and ½, and cover the rounding of `log2 r` and of the few operations after it.
const REACH_MARGIN: f64 = 0.999;
const SLOPE_MARGIN: f64 = 1.01;
const UNDER_HALF: f64 = 0.49;

/// A parabola that lies 0.1% above `2^t` on `[0, 1]`, from its constant up. The excess covers the rounding
/// of `t`, and the terms that underflow.
const ABOVE_EXP2: [f64; 3] = [1.004, 0.6565, 0.3435];

/// While powers and coefficients stay within so many bits of 1, the majorant is summed in doubles. Their fewer than
/// `2^32` roundings are covered by the second figure.
const MODERATE_BITS: f64 = 450.0;
const PLAIN_MARGIN: f64 = 1.001;

/// The most powers that are tabled one by one in one variable.
const SHORT_TABLE: usize = LONGEST_RUN as usize;

/// Times `|x| + 1`, it covers the rounding of `x` to doubles, and that of its distance from ±1.
const POINT_ROUNDING: f64 = 4.0 * f64::EPSILON;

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
    /// For powers, `r` is at least `2^floor`. With `d` the degree and `m` the number of variables:
    ///
    /// 1. Let `δ = min(2/(md), 1)`. If `r` grows by at most `exp δ` in each variable, `W` grows by at most
    ///    `e²`. The reach `h` is a distance over which it does.
    /// 2. A step of a recurrence errs by [`STEP_ROUNDINGS`] times `r^k`, and is carried on by a `U_j`, which
    ///    is at most `gain · r^j`. There are `d + 1` steps, and up to `2d + 1` terms in the sum.
    /// 3. The derivative of a factor is at most `d · gain · r^(k-1)`.
    pub(super) fn at(
        kind: Kind,
        (x, lane): (&impl Arithmetic, usize),
        degree: usize,
        variables: usize,
        floor: f64,
    ) -> Self {
        let d = degree.max(1) as f64;
        let mut growth = kind.log2_growth_at(x, lane);
        if kind == Kind::Power && growth < floor {
            growth = floor;
        }
        if growth.is_nan() || growth.abs() * d * variables as f64 > MAX_LOG2_GROWTH {
            return Self::default();
        }
        // (1) `relative` is h / r.
        let delta = (2.0 / (variables as f64 * d)).min(1.0);
        let (relative, gain) = match kind {
            Kind::Power => (delta, 1.0),
            Kind::Laurent => (delta / (1.0 + delta), 1.0),
            Kind::Chebyshev => chebyshev_reach(x.lane(lane), growth.exp2(), delta, d),
        };
        let reach = Lower::exp2(growth) * relative * REACH_MARGIN;
        // (2) The factor 2 covers errors of errors.
        let noise = 2.0 * STEP_ROUNDINGS * (d + 1.0) * gain + TERM_ROUNDINGS * (2.0 * d + 2.0);
        // (3)
        let slope = Upper::of(relative * d * gain) * SLOPE_MARGIN;
        Self { growth, reach, noise: Upper::of(noise), slope }
    }
}

/// `h / r` and the gain for `T_k`, where `r = exp |Re acosh x|`. The longer of two reaches is taken.
///
/// 1. Within a quarter of the distance to ±1, `|√(y² - 1)|` keeps three quarters of its size. That is the
///    reciprocal of the slope of `acosh`, which so moves by at most `δ` over `¾ δ |√(x² - 1)|`.
/// 2. The major semi-axis `(r + 1/r)/2` of the ellipse through `x` moves by at most `h`. From `r` to
///    `r exp δ` it gains at least `½ r (δ (1 - 1/r²) + δ²/2)`.
/// 3. `|U_k| / r^k` is at most `k + 1`, and at most `r / |√(x² - 1)|`.
fn chebyshev_reach(x: Complex64, r: f64, delta: f64, degree: f64) -> (f64, f64) {
    let rounding = POINT_ROUNDING * (modulus(x) + 1.0);
    let [a, b] = [x - 1.0, x + 1.0].map(|gap| (modulus(gap) - rounding).max(0.0) / r);
    let sine = (a * b).sqrt();
    // (1)
    let inside = (0.75 * delta * sine).min(a.min(b) / 4.0);
    // (2)
    let near_ends = UNDER_HALF * (delta * (1.0 - 1.0 / (r * r)) + 0.5 * delta * delta);
    // (3)
    (inside.max(near_ends), (degree + 1.0).min(1.0 / sine).max(1.0))
}

/// For each equation, `W / 2^scale` in each lane, too large by less than 1%, given the growth of each [`Axis`].
pub(super) fn majorants(
    (system, degrees): (&Polynomials, &[usize]),
    growth: &[Reals],
    scales: &[Reals],
) -> Vec<[Upper; WIDTH]> {
    let is_known = each(|l| growth.iter().all(|growth| growth[l].is_finite()));
    let bits = |l: usize| {
        growth.iter().zip(degrees).map(|(growth, &d)| growth[l].abs() * d as f64).sum::<f64>()
    };
    let is_moderate = each(|l| bits(l) <= MODERATE_BITS);
    let powers = is_moderate.contains(&true).then(|| Powers::new(system.kind, degrees, growth));
    let of = |(f, scale): (&Polynomial, &Reals)| {
        let plain = powers.as_ref().and_then(|powers| powers.sum(f));
        let is_plain = |l: usize| plain.is_some() && is_moderate[l];
        let logs =
            (0..WIDTH).any(|l| is_known[l] && !is_plain(l)).then(|| log2_majorant(f, growth));
        each(|l| match (plain, logs) {
            (Some(plain), _) if is_plain(l) => {
                Upper::of(plain[l] * PLAIN_MARGIN).shifted(-scale[l] as i64)
            }
            (_, Some(logs)) if is_known[l] => Upper::exp2(logs[l] - scale[l]),
            _ => Upper::UNKNOWN,
        })
    };
    system.equations.iter().zip(scales).map(of).collect()
}

/// The powers of `r` in each variable, and the place of each zeroth one.
struct Powers {
    table: Vec<Reals>,
    origins: Vec<usize>,
    /// For one long polynomial, `table` holds only the first [`SHORT_TABLE`] powers, and this every such power.
    strides: Option<Vec<Reals>>,
}

/// Appends `count` members of a geometric sequence.
fn push_powers(table: &mut Vec<Reals>, log2_first: Reals, log2_ratio: Reals, count: usize) {
    let (mut power, ratio, start) =
        (log2_first.map(f64::exp2), log2_ratio.map(f64::exp2), table.len());
    table.resize(start + count, power);
    Lanes::dispatch(
        #[inline(always)]
        || {
            for entry in &mut table[start + 1..] {
                keep_lanes_together();
                power = each(|l| power[l] * ratio[l]);
                *entry = power;
            }
        },
    );
}

impl Powers {
    fn new(kind: Kind, degrees: &[usize], growth: &[Reals]) -> Self {
        let (mut table, mut origins, mut strides) = (Vec::new(), Vec::new(), None);
        for (&degree, growth) in degrees.iter().zip(growth) {
            let below = if kind == Kind::Laurent { degree } else { 0 };
            let (mut count, first) = (below + degree + 1, growth.map(|g| -g * below as f64));
            if degrees.len() == 1 && below == 0 && count > SHORT_TABLE {
                let (stride, rows) =
                    (growth.map(|g| g * SHORT_TABLE as f64), count.div_ceil(SHORT_TABLE));
                push_powers(strides.insert(Vec::new()), first, stride, rows);
                count = SHORT_TABLE;
            }
            origins.push(table.len() + below);
            push_powers(&mut table, first, *growth, count);
        }
        Self { table, origins, strides }
    }

    /// `Σ |c_a| r^a`, unless a coefficient is too small for doubles.
    fn sum(&self, f: &Polynomial) -> Option<Reals> {
        let Sizes { sizes, runs, .. } = f.sizes_above(-MODERATE_BITS)?;
        Some(Lanes::dispatch(
            #[inline(always)]
            || {
                let (mut sum, last) = ([0.0; WIDTH], self.origins.len() - 1);
                let power =
                    |axis: usize, k: i32| self.origins[axis].wrapping_add_signed(k as isize);
                for run in runs {
                    let exponent = f.exponent(run.start);
                    let (mut outer, mut first) = ([1.0; WIDTH], exponent[last]);
                    if let Some(strides) = &self.strides {
                        outer = strides[(first / LONGEST_RUN) as usize];
                        first %= LONGEST_RUN;
                    }
                    for axis in 0..last {
                        let factor = &self.table[power(axis, exponent[axis])];
                        keep_lanes_together();
                        outer = each(|l| outer[l] * factor[l]);
                    }
                    let inner = dot(&sizes[run.clone()], &self.table[power(last, first)..]);
                    sum = each(|l| outer[l].mul_add(inner[l], sum[l]));
                }
                sum
            },
        ))
    }
}

/// `Σ sizes[k]·powers[k]`. Four partial sums hide the latency of the multipliers.
#[inline(always)]
fn dot(sizes: &[f64], powers: &[Reals]) -> Reals {
    let mut sums = [[0.0; WIDTH]; 4];
    let ((fours, rest), (power_fours, power_rest)) =
        (sizes.as_chunks::<4>(), powers[..sizes.len()].as_chunks::<4>());
    for (sizes, powers) in fours.iter().zip(power_fours) {
        keep_lanes_together();
        for k in 0..4 {
            sums[k] = each(|l| powers[k][l].mul_add(sizes[k], sums[k][l]));
        }
    }
    for (&size, power) in rest.iter().zip(power_rest) {
        keep_lanes_together();
        sums[0] = each(|l| power[l].mul_add(size, sums[0][l]));
    }
    each(|l| (sums[0][l] + sums[1][l]) + (sums[2][l] + sums[3][l]))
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
                    let [a, b, c] = ABOVE_EXP2;
                    sum[l] + power_of_two(whole) * (a + part * (b + c * part))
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
