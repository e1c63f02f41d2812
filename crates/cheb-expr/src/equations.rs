//! A parsed system.

use std::fmt;
use std::str::FromStr;

use cheb_arith::Interval;
use cheb_formula::kernel::Evaluator;
use cheb_formula::{Formulas, Step};
use cheb_poly::System;

use crate::declaration::declare;
use crate::lexer::Token;
use crate::limits::MAX_TEXT;
use crate::names::{natural_order, shorten};
use crate::parser::{Lines, Parser};
use crate::program::{IMAGINARY, Program, Value};
use crate::{Error, ErrorKind, layout, printer, recognition};

/// A square system of equations with named variables.
///
/// It prints one equation to a line, in a form that parses to the same system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equations {
    variables: Vec<String>,
    formulas: Formulas,
}

impl Equations {
    /// Reads a whole text: equations on separate lines or ended by `;`, a PHCpack input file, or an
    /// msolve input file over the rationals. Unless the file lists them, the variables are taken in
    /// natural order, with `x2` before `x10`.
    ///
    /// # Errors
    ///
    /// The text cannot be read or is ambiguous, the system is not square, or a size is past the
    /// [`limits`](crate::limits).
    pub fn parse(text: &str) -> Result<Self, Error> {
        check_length(text.len())?;
        let mut program = Program::default();
        let equations = layout::read(text, &mut program)?;
        Self::finish(program, equations)
    }

    /// Reads one equation from each text. The variables are taken in natural order.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    pub fn new(equations: &[impl AsRef<str>]) -> Result<Self, Error> {
        Self::read_each(Program::default(), equations)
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
        let mut program = Program::default();
        declare(&mut program, variables)?;
        Self::read_each(program, equations)
    }

    /// The names of the variables, in the order of a solution's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The equations as real functions, with values, Jacobians and interval enclosures.
    ///
    /// # Errors
    ///
    /// They hold the imaginary unit, which only a PHCpack file can.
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

    /// The estimated operations that [`to_system`](Self::to_system) takes.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn expansion_cost(&self) -> f64 {
        recognition::cost(&self.formulas)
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

    fn read_each(mut program: Program, texts: &[impl AsRef<str>]) -> Result<Self, Error> {
        check_length(texts.iter().map(|text| text.as_ref().len()).sum())?;
        let read = |(text, number): (&_, usize)| {
            read_one(AsRef::as_ref(text), &mut program).map_err(|error| error.in_equation(number))
        };
        let equations = texts.iter().zip(1..).map(read).collect::<Result<_, _>>()?;
        Self::finish(program, equations)
    }

    fn finish(mut program: Program, equations: Vec<Value>) -> Result<Self, Error> {
        let mut variables = program.names.clone();
        if !program.declared {
            variables.sort_by(|a, b| natural_order(a, b));
        }
        if equations.is_empty() {
            return Err(Error::new(ErrorKind::Shape, "there are no equations"));
        }
        if equations.len() != variables.len() {
            return Err(Error::new(ErrorKind::Shape, not_square(equations.len(), &variables)));
        }
        let outputs: Vec<_> = equations.into_iter().map(|value| program.place(value)).collect();
        let place = |j: usize| variables.iter().position(|name| Some(name) == program.names.get(j));
        let formulas = program.builder.finish(&outputs, |j| place(j).unwrap_or(IMAGINARY));
        Ok(Self { variables, formulas })
    }
}

pub(crate) fn read_one(text: &str, program: &mut Program) -> Result<Value, Error> {
    let mut parser = Parser::new(text, 0, Lines::Continue)?;
    let value = parser.equation(program)?;
    if parser.next.token == Token::Symbol(';') {
        parser.advance()?;
    }
    if parser.next.token == Token::End {
        Ok(value)
    } else {
        Err(parser.fault("expected one equation, but more follows"))
    }
}

pub(crate) fn check_length(bytes: usize) -> Result<(), Error> {
    let message = || format!("the text has {bytes} bytes, past the limit of {MAX_TEXT}");
    if bytes > MAX_TEXT { Err(Error::new(ErrorKind::TooLarge, message())) } else { Ok(()) }
}

fn not_square(equations: usize, variables: &[String]) -> String {
    let has = |name: &str| variables.iter().any(|known| known == name);
    let is_product = |name: &&String| {
        name.len() > 1
            && name.chars().any(|c| has(&c.to_string()))
            && name.chars().all(char::is_alphabetic)
    };
    let hint = match variables.iter().find(is_product) {
        _ if variables.len() < equations => String::new(),
        _ if has("e") => "; `e` is read as a variable, so write e^x as exp(x)".into(),
        _ if has("i") || has("I") => "; `i` is read as a variable, except in a PHCpack file".into(),
        Some(name) => format!(
            "; `{}` is read as one name, so write a product with `*`, and a title after `#`",
            shorten(name)
        ),
        None => String::new(),
    };
    let names = variables.iter().map(|name| shorten(name)).collect::<Vec<_>>().join(", ");
    format!(
        "the system is not square: {equations} equation(s) in {} variable(s) ({names}){hint}",
        variables.len()
    )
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
            writeln!(f, "{}", self.variables.len())?;
        }
        self.formulas.outputs().iter().try_for_each(|&output| {
            printer::write(f, self.formulas.steps(), output, &self.variables)?;
            writeln!(f, "{}", if complex { ";" } else { "" })
        })
    }
}
