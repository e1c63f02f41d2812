//! Gives `t·log t` and `t^t` a lower bound near 0, where intervals alone find none.

use cheb_arith::Interval;
use num_rational::BigRational;
use num_traits::One;

use crate::builder::Builder;
use crate::evaluator::{Domain, Evaluator};
use crate::{Formulas, Function, Step};

/// A product of more factors than this is not searched. A limit.
const MAX_FACTORS: usize = 8;

impl Formulas {
    /// The same functions on this box. Where `t` may be 0, `t·log t` is written as `max(t·log t, -√t)`, and `t^t` as
    /// `max(t^t, 1 - √t)`. The first argument is always the greater, since `√t·log t ≥ -2/e`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn with_entropy_bounds(&self, x: &[Interval]) -> Self {
        let mut evaluator = Evaluator::new(self, &0.0);
        if evaluator.evaluate(x) != Domain::Pole {
            return self.clone();
        }
        let (mut builder, mut place) = (Builder::default(), Vec::new());
        for (index, step) in self.steps.iter().enumerate() {
            let own = builder.push(step.renumbered(&place, &|j| j));
            let product =
                self.entropy_in(index).filter(|found| evaluator.step_value(found.0).contains(0.0));
            place.push(match (step, product) {
                (&Step::RealPower(t, power), _)
                    if t == power && evaluator.step_value(t).lo() == 0.0 =>
                {
                    let (one, root) =
                        (builder.number(BigRational::one()), root(&mut builder, place[t]));
                    let (below, negative) =
                        (builder.push(Step::Subtract(root, one)), builder.push(Step::Negate(own)));
                    let least = builder.push(Step::Min(negative, below));
                    builder.push(Step::Negate(least))
                }
                (_, Some((t, log, others, is_negated))) => {
                    let product = builder.push(Step::Multiply(place[t], place[log]));
                    let (negative, root) =
                        (builder.push(Step::Negate(product)), root(&mut builder, place[t]));
                    let least = builder.push(Step::Min(negative, root));
                    let signed = if is_negated { least } else { builder.push(Step::Negate(least)) };
                    others
                        .iter()
                        .fold(signed, |all, &other| builder.push(Step::Multiply(all, place[other])))
                }
                _ => own,
            });
        }
        let outputs: Vec<_> = self.outputs.iter().map(|&output| place[output]).collect();
        builder.finish(&outputs, self.variables, |j| j)
    }

    /// If a step is a product with factors `t` and `log t`: those, the others, and whether it is their negative.
    fn entropy_in(&self, index: usize) -> Option<(usize, usize, Vec<usize>, bool)> {
        let (mut factors, mut open, mut is_negated) = (Vec::new(), vec![index], false);
        for _ in 0..3 * MAX_FACTORS {
            let Some(next) = open.pop() else { break };
            match self.steps[next] {
                Step::Multiply(a, b) => open.extend([a, b]),
                Step::Negate(a) => {
                    is_negated = !is_negated;
                    open.push(a);
                }
                _ => factors.push(next),
            }
        }
        let (t, log) = factors.iter().find_map(|&log| match self.steps[log] {
            Step::Apply(Function::Log, t) if open.is_empty() && factors.contains(&t) => {
                Some((t, log))
            }
            _ => None,
        })?;
        for used in [t, log] {
            factors.remove(factors.iter().position(|&factor| factor == used)?);
        }
        Some((t, log, factors, is_negated))
    }
}

fn root(builder: &mut Builder, t: usize) -> usize {
    builder.push(Step::Apply(Function::Sqrt, t))
}
