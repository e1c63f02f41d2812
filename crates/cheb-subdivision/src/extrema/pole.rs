//! A lower bound beside a point where a formula in one variable is undefined, as `sin(x)/x` is at 0.

use cheb_arith::interval::Endpoint;
use cheb_arith::{Big, Interval};
use cheb_formula::kernel::{Domain, Evaluator, round_members};
use cheb_formula::taylor::Enclosed;

use super::BITS;
use crate::cost::{LONGEST_EVALUATION, evaluation_cost};
use crate::scalar::ScalarFunction;

/// Whether the function is proved to exceed `level` wherever it is defined on the side. On each side of a round
/// number, their difference is expanded as `t^v·g(t)` with a `g` of one sign, which one point then tells.
pub(super) fn stays_above(function: &ScalarFunction, side: Interval, level: f64) -> bool {
    let affordable = function
        .quick_formula()
        .filter(|f| evaluation_cost(f, 256, 16) <= LONGEST_EVALUATION / 100);
    let Some((formula, level)) = affordable.zip(level.big().to_rational()) else { return false };
    let (excess, side) = (formula.lowered(level), side.with_bits(BITS));
    let mut evaluator = Evaluator::new(&excess, &Big::zero(BITS));
    let mut is_above = |x: Interval<Big>| {
        evaluator.evaluate(&[x]) == Domain::Empty || evaluator.value(0).is_positive()
    };
    round_members(&side).into_iter().any(|(point, _)| {
        let place = side.number(Some(&point));
        let mut beside = |end: &Big| {
            let gap = Interval::point(end.clone()).minus(&place);
            let reach = if gap.is_positive() { gap.upper() } else { gap.lower() };
            gap.is_zero()
                || !gap.contains(0.0)
                    && excess.order_beside(&point, reach).is_some()
                    && is_above(Interval::point(end.clone()))
        };
        side.ends().into_iter().all(&mut beside) && is_above(place)
    })
}
