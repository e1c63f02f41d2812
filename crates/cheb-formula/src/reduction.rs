//! Rewrites that keep the zeros of formulas, their multiplicities and their domain.

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::builder::Builder;
use crate::evaluator::{Domain, Evaluator};
use crate::{Formulas, Function, Step};

impl Formulas {
    /// The same equations without those of their factors that have no zero: nonzero numbers,
    /// exponentials and denominators. Such factors are where most overflow and underflow comes from.
    ///
    /// Their steps stay in the program, so a point where one is undefined is still no root.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn reduced(&self) -> Self {
        self.without_factors(|_| false)
    }

    /// Equations with the same zeros and multiplicities in this box: without the factors that have no
    /// zero there, and, if all steps are smooth there, without the steps that only those need.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn reduced_on<E: Endpoint>(&self, x: &[Interval<E>]) -> Self {
        let mut evaluator = Evaluator::new(self, &x[0].lower().exactly(0.0));
        let domain = evaluator.evaluate(x);
        let has_kink = |step: &Step| match *step {
            Step::Apply(Function::Abs, a) => evaluator.step_value(a).contains(0.0),
            Step::Min(..) | Step::Apply(Function::Sign | Function::Floor | Function::Round, _) => {
                true
            }
            _ => false,
        };
        if domain == Domain::Empty {
            return self.clone();
        }
        let reduced = self.without_factors(|step| !evaluator.step_value(step).contains(0.0));
        if domain < Domain::Whole || self.steps.iter().any(has_kink) {
            return reduced;
        }
        Builder { steps: reduced.steps, ..Builder::default() }.finish(
            &reduced.outputs,
            self.variables,
            |j| j,
        )
    }

    fn without_factors(&self, has_no_zero: impl Fn(usize) -> bool) -> Self {
        let mut is_factor = vec![false; self.steps.len()];
        self.outputs.iter().for_each(|&output| is_factor[output] = true);
        for (index, step) in self.steps.iter().enumerate().rev() {
            if is_factor[index]
                && matches!(step, Step::Multiply(..) | Step::Negate(_) | Step::Power(..))
            {
                step.arguments().for_each(|a| is_factor[a] = true);
            }
        }
        let mut steps = self.steps.clone();
        let mut push = |step| {
            steps.push(step);
            steps.len() - 1
        };
        // For each factor, the step that is left of it, if any.
        let mut kept: Vec<Option<usize>> = Vec::with_capacity(is_factor.len());
        for (index, step) in self.steps.iter().enumerate() {
            let is_intact = step.arguments().all(|a| kept[a] == Some(a));
            kept.push(match *step {
                _ if !is_factor[index] || has_no_zero(index) => None,
                Step::Number(ref number) if !number.is_zero() => None,
                Step::Pi | Step::Reciprocal(_) | Step::Apply(Function::Exp | Function::Cosh, _) => {
                    None
                }
                Step::Special(ref special, _) if special.function.is_positive() => None,
                Step::Negate(a) => kept[a],
                Step::Power(a, n) if !is_intact => kept[a].map(|a| push(Step::Power(a, n))),
                Step::Multiply(a, b) if !is_intact => match (kept[a], kept[b]) {
                    (Some(a), Some(b)) => Some(push(Step::Multiply(a, b))),
                    (a, b) => a.or(b),
                },
                _ => Some(index),
            });
        }
        let output = |&output: &usize| {
            kept[output].unwrap_or_else(|| push(Step::Number(Box::new(BigRational::one()))))
        };
        let outputs = self.outputs.iter().map(output).collect();
        Self { steps, outputs, variables: self.variables }
    }
}
