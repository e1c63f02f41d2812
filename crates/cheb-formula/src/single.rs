//! One function of several variables, as a program with one output.

use num_rational::BigRational;
use num_traits::Zero;

use crate::builder::Builder;
use crate::{Formulas, Function, Step};

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl Formulas {
    /// The places of the equations that are not written as `0`.
    pub fn nonzero_equations(&self) -> Vec<usize> {
        let is_zero = |step: &Step| matches!(step, Step::Number(number) if number.is_zero());
        (0..self.outputs.len()).filter(|&i| !is_zero(&self.steps[self.outputs[i]])).collect()
    }

    /// One equation by itself.
    #[must_use]
    pub fn only(&self, equation: usize) -> Self {
        let builder = Builder { steps: self.steps.clone(), ..Builder::default() };
        builder.finish(&[self.outputs[equation]], self.variables, |j| j)
    }

    /// The negative of the first equation.
    #[must_use]
    pub fn negated(&self) -> Self {
        self.followed_by([Step::Negate(self.outputs[0])])
    }

    /// The first equation less a number.
    #[must_use]
    pub fn lowered(&self, level: BigRational) -> Self {
        self.followed_by([
            Step::Number(Box::new(level)),
            Step::Subtract(self.outputs[0], self.steps.len()),
        ])
    }

    fn followed_by(&self, more: impl IntoIterator<Item = Step>) -> Self {
        let steps: Vec<_> = self.steps.iter().cloned().chain(more).collect();
        Self { outputs: vec![steps.len() - 1], steps, variables: self.variables }
    }

    /// An equation with the zeros and the domain of the first, in which factors have lost their powers and
    /// absolute values. On those a gradient vanishes or jumps all along the zero set. `None` if there are none.
    pub fn without_powers(&self) -> Option<Self> {
        let mut steps = self.steps.clone();
        let (mut factors, mut open) = (Vec::new(), vec![self.outputs[0]]);
        let (mut is_seen, mut has_powers) = (vec![false; steps.len()], false);
        while let Some(index) = open.pop() {
            match steps[index] {
                _ if std::mem::replace(&mut is_seen[index], true) => has_powers = true,
                Step::Negate(a) => open.push(a),
                Step::Power(a, 1..) | Step::Apply(Function::Abs, a) => {
                    has_powers = true;
                    open.push(a);
                }
                Step::Multiply(a, b) => open.extend([a, b]),
                _ => factors.push(index),
            }
        }
        let mut product = factors[0];
        for &factor in &factors[1..] {
            steps.push(Step::Multiply(product, factor));
            product = steps.len() - 1;
        }
        has_powers.then(|| Self { steps, outputs: vec![product], variables: self.variables })
    }

    /// Whether a step may jump.
    pub fn has_jumps(&self) -> bool {
        use Function::{Floor, Round, Sign};
        self.steps.iter().any(|step| matches!(step, Step::Apply(Sign | Floor | Round, _)))
    }
}
