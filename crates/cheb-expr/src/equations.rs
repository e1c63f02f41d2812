//! A parsed system.

use std::fmt;
use std::str::FromStr;

use cheb_arith::Interval;
use cheb_formula::kernel::Evaluator;
use cheb_formula::{Formulas, Step};
use cheb_poly::System;
use cheb_poly::limits::{MAX_EQUATIONS, MAX_VARIABLES};

use crate::names::{is_imaginary_unit, natural_order, shorten};
use crate::program::{IMAGINARY, Program, Value};
use crate::{Error, ErrorKind, Template, fractions, functions, printer, recognition};

/// A system of equations with named variables. There are at least as many equations as variables.
///
/// It prints one equation to a line, in a form that parses to the same system.
#[derive(Clone, Debug, Eq)]
pub struct Equations {
    variables: Vec<String>,
    formulas: Formulas,
    imaginary_unit: Option<String>,
    has_two_sides: bool,
}

impl Equations {
    /// Reads a whole text: equations on separate lines, ended by `;` or listed as `[f, g]`, a PHCpack input
    /// file, or an msolve input file over the rationals. Unless the file lists them, the variables are taken in
    /// natural order, with `x2` before `x10`. The text may hold definitions, such as `L := 4.2` and
    /// `f(s,t) := s*cos(t)`.
    ///
    /// # Errors
    ///
    /// The text cannot be read or is ambiguous, there are too few equations, or a size is past the
    /// [`limits`](crate::limits).
    pub fn parse(text: &str) -> Result<Self, Error> {
        Template::whole(text).equations()
    }

    /// Reads one equation or definition from each text. The variables are taken in natural order.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    pub fn new(equations: &[impl AsRef<str>]) -> Result<Self, Error> {
        Template::new(equations).equations()
    }

    /// Reads one equation from each text, in these variables.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse), and a name that is malformed, repeated or not declared.
    pub fn with_variables(
        equations: &[impl AsRef<str>],
        variables: &[impl AsRef<str>],
    ) -> Result<Self, Error> {
        Template::new(equations).variables(variables).equations()
    }

    /// The names of the variables, in the order of a solution's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The name that was read as the imaginary unit, outside a PHCpack file. That is `i`, `j`, `I` or `im`,
    /// if as a variable it would leave too few equations, or is not among those that were listed.
    pub fn imaginary_unit(&self) -> Option<&str> {
        self.imaginary_unit.as_deref()
    }

    /// The equations as real functions, with values, Jacobians and interval enclosures.
    ///
    /// # Errors
    ///
    /// They hold the imaginary unit.
    pub fn formulas(&self) -> Result<&Formulas, Error> {
        if self.formulas.steps().contains(&Step::Variable(IMAGINARY)) {
            let message =
                "real solutions in a box need real equations; these hold the imaginary unit";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(&self.formulas)
    }

    /// The same equations, exactly, as a [`System`], or `None` unless they are polynomials or
    /// polynomials in cosines of integer linear forms, with rational coefficients.
    ///
    /// Polynomials keep the basis that they were written in, where they are best conditioned: the
    /// tensor basis if `T` or `U` occurs anywhere, and monomials otherwise.
    ///
    /// # Errors
    ///
    /// The expansion is estimated to be past the [`limits`](crate::limits).
    pub fn to_system(&self) -> Result<Option<System>, Error> {
        recognition::recognise(&self.formulas, false)
    }

    /// As [`to_system`](Self::to_system), but constants such as `pi` or `sqrt(2)` are allowed, and are
    /// rounded to 150 digits. The result is a slightly different system.
    ///
    /// # Errors
    ///
    /// As for [`to_system`](Self::to_system).
    pub fn to_rounded_system(&self) -> Result<Option<System>, Error> {
        recognition::recognise(&self.formulas, true)
    }

    /// The numerators of rational equations, away from their poles, or those of rational functions in
    /// sines and cosines of integer linear forms, in the variables `exp(iu)`. With `rounds`, constants are
    /// rounded as for [`to_rounded_system`](Self::to_rounded_system).
    ///
    /// # Errors
    ///
    /// As for [`to_system`](Self::to_system), and a denominator that is identically zero.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn to_cleared_system(&self, rounds: bool) -> Result<Option<System>, Error> {
        fractions::cleared(&self.formulas, rounds)
    }

    /// The number of equations.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn count(&self) -> usize {
        self.formulas.equations()
    }

    /// Whether the first equation was written as `a = b`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn has_two_sides(&self) -> bool {
        self.has_two_sides
    }

    /// The estimated operations that [`to_system`](Self::to_system) takes.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn expansion_cost(&self) -> f64 {
        recognition::cost(&self.formulas)
    }

    /// The estimated operations that [`to_cleared_system`](Self::to_cleared_system) takes.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn clearing_cost(&self) -> f64 {
        fractions::cost(&self.formulas)
    }

    /// The variables that an equation such as `L = 4.2` sets to a constant, each with its value.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn fixed_variables(&self) -> Vec<(usize, Interval)> {
        let (steps, constants) = (self.formulas.steps(), std::cell::OnceCell::new());
        let fixed = |variable: usize, value: usize| match steps[variable] {
            Step::Variable(j) if j != IMAGINARY => {
                let constants = constants.get_or_init(|| Evaluator::new(&self.formulas, &0.0));
                Some((j, *constants.constant(value)?))
            }
            _ => None,
        };
        let of_equation = |&output: &usize| match steps[output] {
            Step::Variable(j) if j != IMAGINARY => Some((j, Interval::point(0.0))),
            Step::Subtract(a, b) => fixed(a, b).or_else(|| fixed(b, a)),
            _ => None,
        };
        self.formulas.outputs().iter().filter_map(of_equation).collect()
    }

    pub(crate) fn finish(mut program: Program, mut equations: Vec<Value>) -> Result<Self, Error> {
        if let Some((_, fault)) = program.called.iter().find(|one| program.names.contains(&one.0)) {
            return Err(fault.clone());
        }
        let mut variables = program.names.clone();
        if !program.declared {
            variables.sort_by(|a, b| natural_order(a, b));
        }
        if equations.is_empty() {
            return Err(Error::new(ErrorKind::Shape, "there are no equations"));
        }
        if equations.len() > MAX_EQUATIONS {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("there are more than {MAX_EQUATIONS} equations"),
            ));
        }
        let missing = variables.len().saturating_sub(equations.len());
        let units = variables.iter().filter(|name| is_imaginary_unit(name)).count();
        let mut imaginary_unit = program.unit.take();
        if program.may_be_short {
            equations.resize(equations.len() + missing, Value::Number(0u32.into()));
        } else if missing == units && units < variables.len() && !program.declared {
            imaginary_unit = variables.extract_if(.., |name| is_imaginary_unit(name)).last();
        }
        if let Some(fault) = program.ambiguous.take().filter(|_| imaginary_unit.is_some()) {
            return Err(fault);
        }
        let outputs: Vec<_> = equations.into_iter().map(|value| program.place(value)).collect();
        if variables.is_empty() {
            return Err(Error::new(ErrorKind::Shape, "the equations have no variable"));
        }
        if outputs.len() < variables.len() {
            return Err(Error::new(ErrorKind::Shape, too_few(&program, &outputs, &variables)));
        }
        let has_two_sides = program.equalities.contains(&outputs[0]);
        let place = |j: usize| variables.iter().position(|name| Some(name) == program.names.get(j));
        let formulas =
            program.builder.finish(&outputs, variables.len(), |j| place(j).unwrap_or(IMAGINARY));
        Ok(Self { variables, formulas, imaginary_unit, has_two_sides })
    }
}

/// The name on the left of `f = …`, if it occurs nowhere else.
fn label<'a>(program: &'a Program, outputs: &[usize]) -> Option<&'a String> {
    let steps = program.builder.steps();
    let uses =
        |place: usize| steps.iter().flat_map(Step::arguments).filter(|&a| a == place).count();
    outputs.iter().take(MAX_VARIABLES).find_map(|&output| match steps[output] {
        Step::Subtract(left, right)
            if let Step::Variable(j) = steps[left]
                && program.equalities.contains(&output)
                && !matches!(steps[right], Step::Number(_))
                && uses(left) == 1 =>
        {
            program.names.get(j)
        }
        _ => None,
    })
}

fn too_few(program: &Program, outputs: &[usize], variables: &[String]) -> String {
    let equations = outputs.len();
    let has = |name: &str| variables.iter().any(|known| known == name);
    let is_product = |name: &&String| {
        name.len() > 1
            && name.chars().any(|c| has(&c.to_string()))
            && name.chars().all(char::is_alphabetic)
    };
    let hint = match variables.iter().find(is_product) {
        _ if let Some(name) = label(program, outputs) => format!(
            "; `{0} = …` is read as an equation in a variable `{0}`, so write `{0} := …` for a definition, or leave out `{0} =` if it only names what is to be zero", shorten(name)),
        _ if let Some(name) = variables.iter().find(|name| name.len() > 2 && functions::callee(name).is_some()) => format!(
            "; `{0}` without a bracket after it is a variable, so write `{0}(x)^2` for a power of the function, or `{0} := …` for a constant", shorten(name)),
        _ if has("e") => "; `e` is read as a variable, so write e^x as exp(x)".into(),
        _ if variables.iter().any(|name| is_imaginary_unit(name)) => "; `i`, `j`, `I` and `im` are read as the imaginary unit only if that makes the system square".into(),
        Some(name) => format!(
            "; `{}` is read as one name, so write a product with `*`, and a title after `#`",
            shorten(name)
        ),
        None if equations == 1 && variables.len() == 2 => "; `cheb curves` traces one equation in two variables, and a name that stands for a number is given its value as in `L := 4.2`".into(),
        None => "; a name that stands for a number is given its value as in `L := 4.2`".into(),
    };
    let names = variables.iter().map(|name| shorten(name)).collect::<Vec<_>>().join(", ");
    format!(
        "the system is not square: {equations} equation(s) in {} variable(s) ({names}){hint}",
        variables.len()
    )
}

/// The spelling of the imaginary unit does not matter.
impl PartialEq for Equations {
    fn eq(&self, other: &Self) -> bool {
        self.variables == other.variables && self.formulas == other.formulas
    }
}

impl FromStr for Equations {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Equations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The imaginary unit is read back only under PHCpack's header.
        let complex = self.formulas().is_err();
        if complex {
            writeln!(f, "{}", self.formulas.equations())?;
        }
        self.formulas.outputs().iter().try_for_each(|&output| {
            printer::write(f, self.formulas.steps(), output, &self.variables)?;
            writeln!(f, "{}", if complex { ";" } else { "" })
        })
    }
}
