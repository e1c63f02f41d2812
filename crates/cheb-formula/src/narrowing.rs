//! Backward propagation: from "each equation is zero" down the program to the variables.

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;

use crate::{Function, Step};

/// Narrows the arguments of one step to those that can give its value. `None` means that none can.
/// A step with no inverse at hand leaves its arguments as they are, which is always sound.
pub(crate) fn narrow_arguments<E: Endpoint>(
    step: &Step,
    value: &Interval<E>,
    values: &mut [Interval<E>],
) -> Option<()> {
    let restrict = |values: &mut [Interval<E>], a: usize, bound: Interval<E>| {
        values[a] = values[a].intersection(&bound)?;
        Some(())
    };
    match *step {
        Step::Add(a, b) => {
            restrict(values, a, sum(value, &values[b].negated()))?;
            restrict(values, b, sum(value, &values[a].negated()))
        }
        Step::Subtract(a, b) => {
            restrict(values, a, sum(value, &values[b]))?;
            restrict(values, b, sum(&values[a], &value.negated()))
        }
        Step::Multiply(a, b) => [(a, b), (b, a)].into_iter().try_for_each(|(own, other)| {
            match values[other].contains(0.0) && value.contains(0.0) {
                true => Some(()),
                false => restrict(values, own, value.times(&values[other].recip()?)),
            }
        }),
        Step::Negate(a) => restrict(values, a, value.negated()),
        Step::Reciprocal(a) => restrict(values, a, value.recip()?),
        Step::Power(a, 2) => restrict(values, a, with_either_sign(&value.sqrt()?, &values[a])?),
        Step::Power(a, 1..) | Step::RealPower(a, _) if value.is_zero() => {
            restrict(values, a, value.clone())
        }
        Step::Apply(function, a) => restrict(values, a, preimage(function, value, &values[a])?),
        _ => Some(()),
    }
}

/// A sum in which adding zero costs no rounding, so that `tanh x - 1 = 0` asks for exactly 1.
fn sum<E: Endpoint>(a: &Interval<E>, b: &Interval<E>) -> Interval<E> {
    match (a.is_zero(), b.is_zero()) {
        (true, _) => b.clone(),
        (_, true) => a.clone(),
        _ => a.plus(b),
    }
}

/// The members of `x` whose absolute value is in `size`.
fn with_either_sign<E: Endpoint>(size: &Interval<E>, x: &Interval<E>) -> Option<Interval<E>> {
    let sides = [x.intersection(size), x.intersection(&size.negated())];
    sides.into_iter().flatten().reduce(|a, b| a.hull(&b))
}

/// A superset of the members of `x` at which the function has a value in `y`.
fn preimage<E: Endpoint>(
    function: Function,
    y: &Interval<E>,
    x: &Interval<E>,
) -> Option<Interval<E>> {
    let one = y.constant(1.0);
    match function {
        Function::Exp => y.ln(),
        Function::Log => Some(y.exp()),
        Function::Sqrt => Some(y.powi(2)),
        Function::Abs => with_either_sign(y, x),
        Function::Asin => Some(y.sin()),
        Function::Acos => Some(y.cos()),
        // The limits ±1 are never reached.
        Function::Tanh if y.lower() >= one.lower() || *y.upper() <= one.lower().negated() => None,
        Function::Tanh | Function::Sinh | Function::Atan if y.is_zero() => Some(y.clone()),
        _ => Some(x.clone()),
    }
}
