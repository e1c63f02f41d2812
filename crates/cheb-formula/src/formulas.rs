//! A system of equations as one straight-line program.

use crate::Step;

/// A system of real equations `f(x) = 0`, made of arithmetic, elementary and special functions with
/// exact constants. There are at least as many equations as variables.
///
/// It gives values, Jacobians and rigorous bounds on boxes. Make one from text with `cheb-expr`, from
/// a [`System`](cheb_poly::System), or from [`Step`]s.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formulas {
    pub(crate) steps: Vec<Step>,
    pub(crate) outputs: Vec<usize>,
    pub(crate) variables: usize,
}

impl Formulas {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of equations.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn equations(&self) -> usize {
        self.outputs.len()
    }

    /// For each step, whether it depends on a variable.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn varying(&self) -> Vec<bool> {
        let mut varies = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            varies.push(matches!(step, Step::Variable(_)) || step.arguments().any(|a| varies[a]));
        }
        varies
    }

    /// The program.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The place in it of each equation.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn outputs(&self) -> &[usize] {
        &self.outputs
    }
}

/// The relative accuracy, in bits, of each coefficient of a system whose constants were rounded. The
/// digits that a report keeps rest on it.
pub const ROUNDED_COEFFICIENT_BITS: u32 = 500;
