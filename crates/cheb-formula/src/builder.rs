//! Ways to make formulas.

use std::collections::{BTreeMap, HashMap};

use cheb_poly::limits::{MAX_DEGREE, MAX_VARIABLES};
use cheb_poly::{Basis, System};
use num_rational::BigRational;
use num_traits::Zero;

use crate::error::require_real;
use crate::{Error, Formulas, Function, Step};

/// Collects steps, sharing those that are equal.
#[derive(Debug, Default)]
pub struct Builder {
    pub(crate) steps: Vec<Step>,
    pub(crate) places: HashMap<Step, usize>,
}

impl Builder {
    /// The place of the step, which may read only places that this builder gave.
    pub fn push(&mut self, step: Step) -> usize {
        *self.places.entry(step).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.steps.len() - 1
        })
    }

    /// The place of a number.
    pub fn number(&mut self, value: BigRational) -> usize {
        self.push(Step::Number(Box::new(value)))
    }

    /// The steps so far.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The program of one step by itself, unless it takes more than so many steps.
    pub fn extracted(&self, output: usize, most: usize) -> Option<Formulas> {
        let (mut places, mut open) = (BTreeMap::new(), vec![output]);
        while let Some(index) = open.pop() {
            if places.insert(index, 0).is_none() {
                open.extend(self.steps[index].arguments());
            }
            (places.len() <= most).then_some(())?;
        }
        places.values_mut().enumerate().for_each(|(place, slot)| *slot = place);
        let steps = places.keys().map(|&index| self.steps[index].moved(|a| places[&a], &|j| j));
        Some(Formulas { steps: steps.collect(), outputs: vec![places.len() - 1], variables: 1 })
    }

    /// Keeps the steps that the outputs need, and gives variable `j` the number `variable(j)`. There
    /// must be an output for each of the variables.
    pub fn finish(
        self,
        outputs: &[usize],
        variables: usize,
        variable: impl Fn(usize) -> usize,
    ) -> Formulas {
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
        Formulas {
            steps,
            outputs: outputs.iter().map(|&output| place[output]).collect(),
            variables,
        }
    }
}

impl Formulas {
    /// The equations that say that each of the steps `outputs` is zero, in as many variables.
    ///
    /// # Errors
    ///
    /// A step reads one that is not before it or a variable past the last, an output is no step, a number
    /// has the denominator 0, there are no equations, or their number or a degree is past the
    /// [limits](cheb_poly::limits) of `cheb-poly`.
    pub fn new(steps: Vec<Step>, outputs: &[usize]) -> Result<Self, Error> {
        let m = outputs.len();
        if m > MAX_VARIABLES {
            return Err(Error::TooLarge(format!(
                "{m} equations are past the limit of {MAX_VARIABLES}"
            )));
        }
        if m == 0 || outputs.iter().any(|&output| output >= steps.len()) {
            return Err(Error::Mismatch("the outputs must be one or more places of steps".into()));
        }
        let (mut builder, mut places) = (Builder::default(), Vec::with_capacity(steps.len()));
        for (index, step) in steps.into_iter().enumerate() {
            let fault = |why: &str| Err(Error::Mismatch(format!("step {index} {why}")));
            let step = match step {
                _ if step.arguments().any(|a| a >= index) => {
                    return fault("reads a step that is not before it");
                }
                Step::Variable(j) if j >= m => return fault("is a variable past the last"),
                Step::Number(number) if number.denom().is_zero() => {
                    return fault("divides by zero");
                }
                Step::Number(number) => Step::Number(Box::new(number.reduced())),
                Step::Power(_, k) | Step::Chebyshev(_, k) | Step::SecondKind(_, k)
                    if k as usize > MAX_DEGREE =>
                {
                    let message =
                        format!("step {index} has degree {k}, past the limit of {MAX_DEGREE}");
                    return Err(Error::TooLarge(message));
                }
                step => step.renumbered(&places, &|j| j),
            };
            places.push(builder.push(step));
        }
        Ok(builder.finish(
            &outputs.iter().map(|&output| places[output]).collect::<Vec<_>>(),
            m,
            |j| j,
        ))
    }

    /// The first `m` equations, where `factor(i, j)` times each later equation `j` is added to equation `i`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn squared(&self, mut factor: impl FnMut(usize, usize) -> BigRational) -> Self {
        let (mut steps, mut outputs) =
            (self.steps.clone(), self.outputs[..self.variables].to_vec());
        for (i, sum) in outputs.iter_mut().enumerate() {
            for (j, &other) in self.outputs.iter().enumerate().skip(self.variables) {
                let first = steps.len();
                steps.push(Step::Number(Box::new(factor(i, j))));
                steps.extend([Step::Multiply(first, other), Step::Add(*sum, first + 1)]);
                *sum = first + 2;
            }
        }
        Self { steps, outputs, variables: self.variables }
    }

    /// Equations in one variable, as functions of its reciprocal.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn inverted(&self) -> Self {
        let mut steps = vec![Step::Variable(0)];
        steps.extend(self.steps.iter().map(|step| match step {
            Step::Variable(_) => Step::Reciprocal(0),
            _ => step.moved(|a| a + 1, &|j| j),
        }));
        Self {
            steps,
            outputs: self.outputs.iter().map(|output| output + 1).collect(),
            variables: 1,
        }
    }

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
        Ok(builder.finish(&outputs, system.variables(), |j| j))
    }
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
