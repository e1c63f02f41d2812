//! Bounds on the Jacobian of formulas over a box.

use std::cmp::Ordering;

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};

use crate::evaluator::{Evaluator, is_by_products};
use crate::taylor::Enclosed;
use crate::{Function, Step};

impl<E: Endpoint> Evaluator<'_, E> {
    /// Bounds the gradient of one equation on the box last evaluated, by a backward sweep. Returns
    /// `Σ |v · ∂f/∂v|` over its steps `v`, which is the scale of its backward error.
    pub fn gradient(&mut self, equation: usize, gradient: &mut [Interval<E>]) -> E {
        let output = self.formulas.outputs[equation];
        gradient.fill(self.values[output].constant(0.0));
        let mut scale = gradient[0].lower().clone();
        self.adjoints[output] = self.is_varying[output].then(|| self.values[output].constant(1.0));
        for place in (0..self.varying.partition_point(|&index| index <= output)).rev() {
            let index = self.varying[place];
            let Some(adjoint) = self.adjoints[index].take() else { continue };
            let (values, value) = (&self.values, &self.values[index]);
            let size = adjoint.magnitude().product(&value.magnitude(), Round::Near);
            scale = scale.sum(&size, Round::Near);
            let integer = match self.formulas.steps[index] {
                Step::RealPower(a, b) => self.integer_exponent(a, b),
                _ => None,
            };
            let mut send = |to: usize, amount: &dyn Fn() -> Interval<E>| {
                if self.is_varying[to] {
                    let slot = &mut self.adjoints[to];
                    *slot = Some(slot.as_ref().map_or_else(amount, |sum| sum.plus(&amount())));
                }
            };
            match self.formulas.steps[index] {
                Step::Variable(j) => gradient[j] = adjoint,
                Step::Number(_) | Step::Pi => {}
                Step::Add(a, b) => [a, b].into_iter().for_each(|to| send(to, &|| adjoint.clone())),
                Step::Subtract(a, b) => {
                    send(a, &|| adjoint.clone());
                    send(b, &|| adjoint.negated());
                }
                Step::Multiply(a, b) => {
                    send(a, &|| adjoint.times(&values[b]));
                    send(b, &|| adjoint.times(&values[a]));
                }
                Step::Negate(a) => send(a, &|| adjoint.negated()),
                Step::Reciprocal(a) => send(a, &|| adjoint.times(&value.powi(2)).negated()),
                Step::Power(_, 0) | Step::Chebyshev(_, 0) => {}
                Step::Power(a, n) => {
                    send(a, &|| {
                        adjoint
                            .times(&values[a].powi(n - 1).scaled(&value.lower().exactly(n.into())))
                    });
                }
                Step::RealPower(a, _) if let Some(n) = integer => {
                    let power = values[a].powi((i64::from(n) - 1).unsigned_abs() as u32);
                    let power = if n < 1 { Enclosed::recip(&power) } else { power };
                    send(a, &|| adjoint.times(&power.scaled(&value.lower().exactly(n.into()))));
                }
                Step::RealPower(a, b) => {
                    let (x, y) = (&values[a], &values[b]);
                    send(a, &|| {
                        adjoint.times(&y.times(&or_all(x.powf(&y.minus(&y.constant(1.0))), x)))
                    });
                    send(b, &|| adjoint.times(&value.times(&or_all(x.ln(), x))));
                }
                Step::Chebyshev(a, k) | Step::SecondKind(a, k) if is_by_products(&values[a], k) => {
                    send(a, &|| adjoint.times(&self.companions[index]))
                }
                Step::Chebyshev(a, k) => send(a, &|| adjoint.times(&values[a].chebyshev_slope(k))),
                Step::SecondKind(a, k) => {
                    // U_k is twice T_k + T_{k-2} + …, up to a constant.
                    let slopes = (1..=k).rev().step_by(2).map(|j| values[a].chebyshev_slope(j));
                    let half = slopes.fold(value.constant(0.0), |sum, slope| sum.plus(&slope));
                    send(a, &|| adjoint.times(&half.plus(&half)));
                }
                Step::Min(a, b) => {
                    for (own, other) in [(a, b), (b, a)] {
                        match values[other].minus(&values[own]).sign() {
                            Some(Ordering::Greater) => send(own, &|| adjoint.clone()),
                            Some(Ordering::Less) => {}
                            _ => send(own, &|| adjoint.times(&value.span(0.0, 1.0))),
                        }
                    }
                }
                Step::Apply(Function::Sin | Function::Cos, a) | Step::Special(_, a) => {
                    send(a, &|| adjoint.times(&self.companions[index]))
                }
                Step::Apply(function, a) => {
                    send(a, &|| adjoint.times(&slope(function, &values[a], value)))
                }
            }
        }
        scale
    }
}

fn or_all<E: Endpoint>(bound: Option<Interval<E>>, like: &Interval<E>) -> Interval<E> {
    bound.unwrap_or_else(|| like.everything())
}

/// The derivative of `function` on `x`, where it has the values `y`.
pub(crate) fn slope<E: Endpoint>(
    function: Function,
    x: &Interval<E>,
    y: &Interval<E>,
) -> Interval<E> {
    let one = x.constant(1.0);
    let inverse_root = |square: Interval<E>| or_all(square.sqrt().and_then(|root| root.recip()), x);
    let arcsine = || inverse_root(one.minus(&x.powi(2)));
    match function {
        Function::Sin => x.cos(),
        Function::Cos => x.sin().negated(),
        Function::Tan => one.plus(&y.powi(2)),
        Function::Exp => y.clone(),
        Function::Log => or_all(x.recip(), x),
        Function::Sqrt => or_all(y.plus(y).recip(), x),
        Function::Sinh => x.cosh(),
        Function::Cosh => x.sinh(),
        Function::Tanh => or_all(x.cosh().powi(2).recip(), x),
        Function::Asin => arcsine(),
        Function::Acos => arcsine().negated(),
        Function::Atan => or_all(one.plus(&x.powi(2)).recip(), x),
        Function::Abs if x.contains(0.0) => x.span(-1.0, 1.0),
        Function::Abs if x.is_positive() => one,
        Function::Abs => one.negated(),
        Function::Asinh => inverse_root(x.powi(2).plus(&one)),
        Function::Acosh => inverse_root(x.minus(&one).times(&x.plus(&one))),
        Function::Atanh => or_all(one.minus(&x.powi(2)).recip(), x),
        Function::Cbrt => or_all(y.powi(2).times(&x.constant(3.0)).recip(), x),
        Function::Sign | Function::Floor | Function::Round if y.lower() == y.upper() => {
            x.constant(0.0)
        }
        Function::Sign | Function::Floor | Function::Round => x.span(0.0, f64::INFINITY),
    }
}
