//! What is to be solved.

use std::borrow::Cow;

use cheb_expr::Equations;
use cheb_formula::kernel::check_variables;
use cheb_poly::{Basis, Region, System};
use cheb_roots::{Formulas, Method};

use crate::Error;

#[derive(Clone, Debug)]
pub(crate) enum Form {
    System(System),
    Text(Equations),
}

/// A system, with the names of its variables and, if wanted, a box and a method.
///
/// Make one from a [`System`] or from [`Equations`]. Without a box it asks for every isolated complex
/// solution, and with one for every real solution in it.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) form: Form,
    variables: Vec<String>,
    pub(crate) region: Option<Region>,
    pub(crate) method: Option<Method>,
    pub(crate) first: Option<usize>,
}

/// The variables are `t1, t2, …`, or `u1, u2, …` for cosines.
impl From<System> for Problem {
    fn from(system: System) -> Self {
        let letter = if system.basis() == Basis::Cosine { 'u' } else { 't' };
        let variables = (1..=system.variables()).map(|k| format!("{letter}{k}")).collect();
        Self { form: Form::System(system), variables, region: None, method: None, first: None }
    }
}

impl From<Equations> for Problem {
    fn from(equations: Equations) -> Self {
        Self {
            variables: equations.variables().to_vec(),
            form: Form::Text(equations),
            region: None,
            method: None,
            first: None,
        }
    }
}

impl Problem {
    /// Asks for the real solutions in this box.
    #[must_use]
    pub fn in_box(mut self, region: Region) -> Self {
        self.region = Some(region);
        self
    }

    /// Uses this method and no other. By default the cheapest is chosen, and another is tried if it
    /// comes up short.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = Some(method);
        self
    }

    /// Asks for only so many of the least solutions, of one variable in a box. If there are that many, the report
    /// is that of the box up to the last of them. A count of 0, several variables or no box make the solve an error.
    #[must_use]
    pub fn first(mut self, count: usize) -> Self {
        self.first = Some(count);
        self
    }

    /// Gives the variables other names, in the same order.
    ///
    /// # Errors
    ///
    /// The number of names differs, or one is repeated or is no name of the equation language.
    pub fn renamed(mut self, names: &[impl AsRef<str>]) -> Result<Self, Error> {
        check_variables("name", names.len(), self.variables.len())?;
        self.variables = Equations::with_variables(names, names)?.variables().to_vec();
        Ok(self)
    }

    /// The names of the variables, in the order of a solution's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The box, if there is one.
    pub fn region(&self) -> Option<&Region> {
        self.region.as_ref()
    }

    /// The equations as a [`System`], if they are polynomials or cosine sums with rational coefficients.
    ///
    /// # Errors
    ///
    /// Expanding them is past the [`limits`](cheb_expr::limits).
    pub fn system(&self) -> Result<Option<Cow<'_, System>>, Error> {
        Ok(match &self.form {
            Form::System(system) => Some(Cow::Borrowed(system)),
            Form::Text(equations) => equations.to_system()?.map(Cow::Owned),
        })
    }

    /// The equations as real functions.
    ///
    /// # Errors
    ///
    /// A coefficient is not real.
    pub fn formulas(&self) -> Result<Cow<'_, Formulas>, Error> {
        Ok(match &self.form {
            Form::System(system) => Cow::Owned(Formulas::from_system(system)?),
            Form::Text(equations) => Cow::Borrowed(equations.formulas()?),
        })
    }

    /// The system for a complex solve, and whether its constants had to be rounded.
    pub(crate) fn algebraic(&self) -> Result<(Cow<'_, System>, bool), Error> {
        let equations = match &self.form {
            Form::System(system) => return Ok((Cow::Borrowed(system), false)),
            Form::Text(equations) => equations,
        };
        let (mut system, mut is_rounded) = (equations.to_system()?, false);
        if system.is_none() {
            (system, is_rounded) = (equations.to_rounded_system()?, true);
        }
        for rounds in [false, true] {
            if system.is_none() {
                (system, is_rounded) = (equations.to_cleared_system(rounds)?, rounds);
            }
        }
        if system.is_none() && equations.formulas().is_err() {
            return Err(Error::mismatch(
                "equations with the imaginary unit must be rational in it, so write a constant such as exp(i*a) as cos(a) + i*sin(a)",
            ));
        }
        Ok((Cow::Owned(system.ok_or(Error::NeedsBox)?), is_rounded))
    }
}
