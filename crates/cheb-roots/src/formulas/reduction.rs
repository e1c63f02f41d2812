//! Rewrites that keep the zeros of formulas, their multiplicities and their domain.

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::{Formulas, Function, Step};

impl Formulas {
    /// The same equations without those of their factors that have no zero: nonzero numbers,
    /// exponentials and denominators. Such factors are where most overflow and underflow comes from.
    ///
    /// Their steps stay in the program, so a point where one is undefined is still no root.
    #[doc(hidden)]
    #[must_use]
    pub fn reduced(&self) -> Self {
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
                _ if !is_factor[index] => None,
                Step::Number(ref number) if !number.is_zero() => None,
                Step::Pi | Step::Reciprocal(_) | Step::Apply(Function::Exp | Function::Cosh, _) => {
                    None
                }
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
        Self { steps, outputs }
    }
}
