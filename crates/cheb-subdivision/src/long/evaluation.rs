//! A long series at one point in high precision, with no storage but its coefficients.

use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::number::{Arithmetic, Cx, Real};
use cheb_arith::{Big, Interval};
use cheb_roots::evaluation::Kind;

/// The precision that double-double is good for.
pub(super) const DOUBLE_DOUBLE_BITS: u32 = 100;

/// The secant method multiplies the digits by 1.6, so this many steps reach any precision.
const MAX_STEPS: usize = 24;

/// The factor of `n² W` in the error of an evaluation, and what covers the rounding of `log2 W`. Proofs
/// rest on them.
const CLENSHAW_ROUNDINGS: f64 = 16.0;
const LOG2_MARGIN: f64 = 1e-3;

/// The first step is at most these shares of the cell and of the point, which counts as at least the third
/// figure. The majorant reaches the last number of such steps. Tuned.
const STEP_OF_CELL: f64 = 1.0 / 1024.0;
const STEP_OF_POINT: f64 = 1.0 / (1u64 << 48) as f64;
const LEAST_POINT: f64 = 1e-3;
const REACH_STEPS: f64 = 64.0;

/// In bits above the error: a value that is zero, a change that shows a slope, and the values at the ends.
/// Tuned.
const ZERO_BITS: f64 = 2.0;
const SLOPE_BITS: f64 = 8.0;
const END_BITS: f64 = 4.0;

/// `log2` of a radius that is of no use. A limit.
const MAX_LOG2_RADIUS: f64 = 1e4;

/// Clenshaw's recurrence `b_k = c_k + 2x·b_(k+1) - b_(k+2)`. Each step waits for the one before, so in
/// double-double two points take little longer than one.
fn values<R: Real, const N: usize>(coefficients: &[R], points: [&R; N]) -> [R; N] {
    Cx::<R>::dispatch(
        #[inline(always)]
        || {
            let mut states = points.map(|x| (x.shift(1), x.with(0.0), x.with(0.0)));
            for c in coefficients[1..].iter().rev() {
                for (twice, last, before) in &mut states {
                    let next = twice.times(last).plus(&c.minus(before));
                    *before = std::mem::replace(last, next);
                }
            }
            let last_step =
                |l: usize| points[l].times(&states[l].1).plus(&coefficients[0].minus(&states[l].2));
            std::array::from_fn(last_step)
        },
    )
}

/// An upper bound on `log2 Σ |c_k| r^k`, where `|T_k| ≤ r^k` up to this distance from 0.
fn log2_majorant<R: Real>(coefficients: &[R], reach: f64) -> f64 {
    let growth = if reach <= 1.0 { 0.0 } else { Kind::Chebyshev.log2_growth(reach.into()) };
    if growth * (coefficients.len() as f64) < 1.0 {
        let sum = coefficients.iter().map(|c| c.to_f64().abs()).sum::<f64>();
        return sum.log2() + growth * coefficients.len() as f64 + LOG2_MARGIN;
    }
    let sizes = coefficients.iter().zip(0..).map(|(c, k)| c.log2() + growth * f64::from(k));
    let top = sizes.clone().fold(f64::MIN, f64::max);
    top + sizes.map(|size| (size - top).exp2()).sum::<f64>().log2() + LOG2_MARGIN
}

/// The relative backward error.
pub(super) fn residual<R: Real>(coefficients: &[R], x: f64) -> f64 {
    let [value] = values(coefficients, [&coefficients[0].with(x)]);
    (value.log2() - log2_majorant(coefficients, x.abs())).exp2()
}

/// An interval in `sole_in` on which the series changes sign, found by the secant method from `start`.
///
/// 1. An error in `b_k` acts as one in `c_k`. As `|b_k| r^k ≤ n W / r`, where `W` is the majorant, the errors
///    of all steps together are below `16 n² W` roundings, at points up to the reach of `W`.
/// 2. The secant method finds a point and a radius. Nothing rests on how.
/// 3. At both ends the value must exceed its error, with opposite signs, so there is a root between.
/// 4. The interval must lie within the reach of (1), and in `sole_in`.
pub(super) fn sharpen<R: Real>(
    coefficients: &[R],
    start: f64,
    sole_in: &Interval<Big>,
) -> Option<Interval<Big>> {
    let (zero, n) = (coefficients[0].with(0.0), coefficients.len() as f64);
    let room = (sole_in.width() * STEP_OF_CELL).min(start.abs().max(LEAST_POINT) * STEP_OF_POINT);
    let reach = (start.abs() + REACH_STEPS * room).next_up();
    // (1)
    let log2_error = log2_majorant(coefficients, reach) + (CLENSHAW_ROUNDINGS * n * n).log2()
        - f64::from(zero.bits());
    // (2)
    let (first, mut step) = (zero.with(start), zero.with(room));
    let mut x = first.plus(&step);
    let [at_first, mut y] = values(coefficients, [&first, &x]);
    let mut slope = y.minus(&at_first).over(&step);
    for _ in 0..MAX_STEPS {
        slope.log2().is_finite().then_some(())?;
        if y.log2() < log2_error + ZERO_BITS {
            break;
        }
        step = zero.minus(&y.over(&slope));
        x = x.plus(&step);
        let [next] = values(coefficients, [&x]);
        let change = next.minus(&y);
        if change.log2() > log2_error + SLOPE_BITS {
            slope = change.over(&step);
        }
        y = next;
    }
    slope.log2().is_finite().then_some(())?;
    let log2_radius = (log2_error - slope.log2()).max(x.log2() - f64::from(zero.bits())) + END_BITS;
    let radius =
        (log2_radius < MAX_LOG2_RADIUS).then(|| zero.with(1.0).shift(log2_radius.ceil() as i64))?;
    // (3)
    let ends = [x.minus(&radius), x.plus(&radius)];
    let values = values(coefficients, ends.each_ref()).map(|value| value.to_big());
    let is_certain =
        values.iter().all(|value| value.log2() > log2_error && value.log2().is_finite());
    let changes_sign = (values[0] < values[0].exactly(0.0)) != (values[1] < values[1].exactly(0.0));
    // (4) Each end may have been rounded once more on its way to this type.
    let [lo, hi] = ends.map(|end| end.to_big());
    let margin = lo.absolute().sum(&hi.absolute(), Round::Up).shift(-i64::from(lo.precision()) + 1);
    let bounds = Interval::between(lo, hi).widened(&margin);
    let is_covered = bounds.doubles().magnitude() <= reach.max(1.0);
    (is_certain && changes_sign && is_covered && bounds.is_within(sole_in)).then_some(bounds)
}
