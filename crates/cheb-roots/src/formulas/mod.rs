//! Real equations as straight-line programs, which can be bounded on any box.

mod contraction;
mod evaluator;
mod exact;
mod germ;
mod krawczyk;
mod narrowing;
mod point;
mod reduction;
pub mod taylor;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use cheb_poly::{Basis, System};
use num_rational::BigRational;

pub use contraction::{Contraction, Contractor, invert};
pub use evaluator::{Domain, FormulaEvaluator};
pub use exact::{AtPoint, round_members};
pub use krawczyk::Krawczyk;
pub use point::{Verdict, check_variables};

use crate::Error;

/// The functions that a formula may apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sin,
    Cos,
    Tan,
    Exp,
    Log,
    Sqrt,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Abs,
}

/// One step of a program. Its arguments are the places of earlier steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Variable(usize),
    Number(Box<BigRational>),
    Pi,
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Negate(usize),
    Reciprocal(usize),
    Power(usize, u32),
    /// `x^y`, for `x > 0`, for `x = 0` and `y > 0`, and for `x < 0` and an integer `y`.
    RealPower(usize, usize),
    Chebyshev(usize, u32),
    SecondKind(usize, u32),
    Apply(Function, usize),
}

impl Step {
    pub fn arguments(&self) -> impl Iterator<Item = usize> + use<> {
        let (first, second) = match *self {
            Self::Variable(_) | Self::Number(_) | Self::Pi => (None, None),
            Self::Add(a, b)
            | Self::Subtract(a, b)
            | Self::Multiply(a, b)
            | Self::RealPower(a, b) => (Some(a), Some(b)),
            Self::Negate(a)
            | Self::Reciprocal(a)
            | Self::Power(a, _)
            | Self::Chebyshev(a, _)
            | Self::SecondKind(a, _)
            | Self::Apply(_, a) => (Some(a), None),
        };
        first.into_iter().chain(second)
    }

    fn renumbered(&self, place: &[usize], variable: &impl Fn(usize) -> usize) -> Self {
        match *self {
            Self::Variable(j) => Self::Variable(variable(j)),
            Self::Number(_) | Self::Pi => self.clone(),
            Self::Add(a, b) => Self::Add(place[a], place[b]),
            Self::Subtract(a, b) => Self::Subtract(place[a], place[b]),
            Self::Multiply(a, b) => Self::Multiply(place[a], place[b]),
            Self::RealPower(a, b) => Self::RealPower(place[a], place[b]),
            Self::Negate(a) => Self::Negate(place[a]),
            Self::Reciprocal(a) => Self::Reciprocal(place[a]),
            Self::Power(a, n) => Self::Power(place[a], n),
            Self::Chebyshev(a, k) => Self::Chebyshev(place[a], k),
            Self::SecondKind(a, k) => Self::SecondKind(place[a], k),
            Self::Apply(function, a) => Self::Apply(function, place[a]),
        }
    }
}

/// Collects steps, sharing those that are equal.
#[derive(Debug, Default)]
pub struct Builder {
    steps: Vec<Step>,
    places: HashMap<Step, usize>,
}

impl Builder {
    pub fn push(&mut self, step: Step) -> usize {
        *self.places.entry(step).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.steps.len() - 1
        })
    }

    pub fn number(&mut self, value: BigRational) -> usize {
        self.push(Step::Number(Box::new(value)))
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Keeps the steps that the outputs need, and gives variable `j` the number `variable(j)`. There
    /// must be one output for each variable.
    pub fn finish(self, outputs: &[usize], variable: impl Fn(usize) -> usize) -> Formulas {
        let mut needed = vec![false; self.steps.len()];
        outputs.iter().for_each(|&output| needed[output] = true);
        for (index, step) in self.steps.iter().enumerate().rev() {
            if needed[index] {
                step.arguments().for_each(|argument| needed[argument] = true);
            }
        }
        let (mut steps, mut place) = (Vec::new(), Vec::with_capacity(needed.len()));
        for (step, needed) in self.steps.iter().zip(needed) {
            place.push(steps.len());
            steps.extend(needed.then(|| step.renumbered(&place, &variable)));
        }
        Formulas { steps, outputs: outputs.iter().map(|&output| place[output]).collect() }
    }
}

/// A square system of real equations `f(x) = 0`, made of arithmetic and elementary functions with
/// exact constants.
///
/// It gives values, Jacobians and rigorous bounds on boxes. Make one from text with `cheb-expr`, or
/// from a [`System`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formulas {
    steps: Vec<Step>,
    outputs: Vec<usize>,
}

impl Formulas {
    /// The equations of a system with real coefficients.
    ///
    /// # Errors
    ///
    /// A coefficient is not real, or a root-system basis is past the limits of `cheb-poly`.
    pub fn from_system(system: &System) -> Result<Self, Error> {
        require_real(system)?;
        let system = system.without_root_system()?;
        let mut builder = Builder::default();
        let mut outputs = Vec::new();
        for equation in system.equations() {
            let mut sum = builder.number(BigRational::default());
            for (exponent, coefficient) in equation.terms() {
                let mut term = builder.number(coefficient.exact().unwrap_or_default().re);
                if let Some(function) = basis_function(&mut builder, system.basis(), exponent) {
                    term = builder.push(Step::Multiply(term, function));
                }
                sum = builder.push(Step::Add(sum, term));
            }
            outputs.push(sum);
        }
        Ok(builder.finish(&outputs, |j| j))
    }

    /// The number of variables, which is the number of equations.
    pub fn variables(&self) -> usize {
        self.outputs.len()
    }

    /// For each step, whether it depends on a variable.
    fn varying(&self) -> Vec<bool> {
        let mut varies = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            varies.push(matches!(step, Step::Variable(_)) || step.arguments().any(|a| varies[a]));
        }
        varies
    }

    #[doc(hidden)]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    #[doc(hidden)]
    pub fn outputs(&self) -> &[usize] {
        &self.outputs
    }
}

pub fn require_real(system: &System) -> Result<(), Error> {
    let message = "real solutions in a box need real coefficients; this system has complex ones";
    if system.is_real() { Ok(()) } else { Err(Error::Mismatch(message.into())) }
}

/// `None` stands for the constant 1.
fn basis_function(builder: &mut Builder, basis: Basis, exponent: &[i32]) -> Option<usize> {
    let mut result = None;
    for (j, &k) in exponent.iter().enumerate().filter(|(_, k)| **k != 0) {
        let x = builder.push(Step::Variable(j));
        let part = match basis {
            _ if k == 1 => x,
            Basis::Tensor => builder.push(Step::Chebyshev(x, k.unsigned_abs())),
            Basis::Cosine => {
                let factor = builder.number(BigRational::from_integer(k.into()));
                builder.push(Step::Multiply(factor, x))
            }
            _ => builder.push(Step::Power(x, k.unsigned_abs())),
        };
        let join = if basis == Basis::Cosine { Step::Add } else { Step::Multiply };
        result = Some(result.map_or(part, |earlier| builder.push(join(earlier, part))));
    }
    result.map(|form| {
        if basis == Basis::Cosine { builder.push(Step::Apply(Function::Cos, form)) } else { form }
    })
}
