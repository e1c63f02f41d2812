//! Builds the program of a system, doing arithmetic on numbers exactly as it goes.

use cheb_arith::exact::public_rational;
use cheb_formula::kernel::Builder;
use cheb_formula::{Function, Step};
use cheb_poly::limits::{MAX_DEGREE, MAX_VARIABLES};
use malachite_base::num::arithmetic::traits::{Pow, Reciprocal};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_q::Rational;

use crate::definitions::Scope;
use crate::functions::is_reserved;
use crate::limits::{MAX_NUMBER_DIGITS, MAX_OPERATIONS};
use crate::names::shorten;
use crate::{Error, ErrorKind, names};

/// The number that the imaginary unit has among the variables.
pub(crate) const IMAGINARY: usize = MAX_VARIABLES;

/// All exact numbers together may have this many bits.
const MAX_TOTAL_BITS: u64 = 1 << 28;

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Rational),
    Step(usize),
}

impl Value {
    /// What stands for every value while only the syntax is read.
    pub(crate) const UNREAD: Self = Self::Step(0);
}

#[derive(Default)]
pub(crate) struct Program {
    pub builder: Builder,
    /// The variables in the order declared, or else met.
    pub names: Vec<String>,
    pub declared: bool,
    /// Whether `i` and `I` are the imaginary unit.
    pub complex: bool,
    /// A name that is not declared, and so was read as the imaginary unit.
    pub unit: Option<String>,
    /// The fault of `2j^3` or `x^2j`, if the name turns out to be the imaginary unit.
    pub ambiguous: Option<Error>,
    /// Whether the file's header allows fewer equations than variables.
    pub may_be_short: bool,
    /// The places of the differences that were written with `=`.
    pub equalities: Vec<usize>,
    pub scope: Scope,
    /// Whether only the syntax is being read.
    pub is_checking: bool,
    /// The functions that were called and whose names a variable may have, each with the fault if one does.
    pub called: Vec<(String, Error)>,
    bits: u64,
}

fn too_large(message: String) -> Error {
    Error::new(ErrorKind::TooLarge, message)
}

pub(crate) fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

impl Program {
    pub(crate) fn push(&mut self, step: Step) -> Result<Value, Error> {
        if self.builder.steps().len() >= MAX_OPERATIONS {
            return Err(too_large(format!(
                "the equations have more than {MAX_OPERATIONS} operations"
            )));
        }
        Ok(Value::Step(self.builder.push(step)))
    }

    pub(crate) fn place(&mut self, value: Value) -> usize {
        match value {
            Value::Step(place) => place,
            Value::Number(number) => self.builder.number(public_rational(&number)),
        }
    }

    fn allow(&mut self, bits: u64) -> Result<(), Error> {
        self.bits = self.bits.saturating_add(bits);
        // A digit takes under 4 bits, in the numerator and in the denominator.
        if bits > 8 * MAX_NUMBER_DIGITS as u64 || self.bits > MAX_TOTAL_BITS {
            return Err(too_large(format!(
                "the exact numbers here grow past {MAX_NUMBER_DIGITS} digits, or are too many"
            )));
        }
        Ok(())
    }

    pub(crate) fn number(&mut self, number: Rational) -> Result<Value, Error> {
        self.allow(number.significant_bits())?;
        Ok(Value::Number(number))
    }

    pub(crate) fn name(&mut self, name: &str) -> Result<Value, Error> {
        if let Some(value) = self.scope.binding(name) {
            return Ok(value.clone());
        }
        if let Some(number) = self.scope.find(name) {
            return match self.scope.definitions[number].arguments.is_empty() {
                true => self.expand(number, Vec::new()),
                false => Err(invalid(format!(
                    "`{}` is a function; write its arguments in brackets",
                    shorten(name)
                ))),
            };
        }
        if self.is_checking {
            return Ok(Value::UNREAD);
        }
        if let Some(index) =
            self.names.iter().position(|known| known == name).filter(|_| !self.scope.is_constant)
        {
            return self.push(Step::Variable(index));
        }
        let short = shorten(name);
        match name {
            _ if names::is_pi(name) => self.push(Step::Pi),
            "math.e" => {
                let one = self.place(Value::Number(1u32.into()));
                self.push(Step::Apply(Function::Exp, one))
            }
            "i" | "I" if self.complex => self.push(Step::Variable(IMAGINARY)),
            _ if is_reserved(name) => {
                Err(invalid(format!("write the argument of `{name}` in brackets: `{name}(x)`")))
            }
            _ if ["nan", "inf", "infinity"].contains(&&*short.to_lowercase()) => {
                Err(invalid(format!("`{name}` is not a finite number")))
            }
            _ if self.scope.is_constant => Err(Error::new(
                ErrorKind::Shape,
                format!("expected a number, but found the name `{short}`"),
            )),
            _ if self.declared && names::is_imaginary_unit(name) => {
                self.unit = Some(name.into());
                self.push(Step::Variable(IMAGINARY))
            }
            _ if self.declared => {
                let message =
                    format!("`{short}` is not among the variables ({})", self.names.join(", "));
                Err(Error::new(ErrorKind::Shape, message))
            }
            _ if self.names.len() == MAX_VARIABLES => {
                Err(too_large(format!("there are more than {MAX_VARIABLES} variables")))
            }
            _ => {
                self.names.push(name.into());
                self.name(name)
            }
        }
    }

    pub(crate) fn negate(&mut self, value: Value) -> Result<Value, Error> {
        match value {
            _ if self.is_checking => Ok(Value::UNREAD),
            Value::Number(number) => Ok(Value::Number(-number)),
            Value::Step(place) => self.push(Step::Negate(place)),
        }
    }

    fn reciprocal(&mut self, value: Value) -> Result<Value, Error> {
        match value {
            Value::Number(number) if number == 0u32 => Err(invalid("division by zero")),
            Value::Number(number) => Ok(Value::Number(number.reciprocal())),
            Value::Step(place) => self.push(Step::Reciprocal(place)),
        }
    }

    pub(crate) fn binary(
        &mut self,
        symbol: char,
        left: Value,
        right: Value,
    ) -> Result<Value, Error> {
        match (symbol, left, right) {
            _ if self.is_checking => Ok(Value::UNREAD),
            ('^', left, right) => self.power(left, right),
            ('/', left, right) => {
                let right = self.reciprocal(right)?;
                self.binary('*', left, right)
            }
            ('+', Value::Number(a), Value::Number(b)) => self.number(a + b),
            ('*', Value::Number(a), Value::Number(b)) => self.number(a * b),
            (_, Value::Number(a), Value::Number(b)) => self.number(a - b),
            ('*', Value::Number(one), other) if one == 1u32 => Ok(other),
            ('=', left, Value::Number(zero)) if zero == 0u32 => Ok(left),
            (_, left, right) => {
                let (a, b) = (self.place(left), self.place(right));
                let value = self.push(match symbol {
                    '+' => Step::Add(a, b),
                    '*' if a == b => Step::Power(a, 2),
                    '*' => Step::Multiply(a, b),
                    _ => Step::Subtract(a, b),
                })?;
                if let ('=', Value::Step(place)) = (symbol, &value) {
                    self.equalities.push(*place);
                }
                Ok(value)
            }
        }
    }

    fn power(&mut self, base: Value, exponent: Value) -> Result<Value, Error> {
        let integer = match &exponent {
            Value::Number(number) if *number.denominator_ref() == 1u32 => number,
            _ => {
                let (a, b) = (self.place(base), self.place(exponent));
                return self.push(Step::RealPower(a, b));
            }
        };
        let size = degree(u64::try_from(integer.numerator_ref()).unwrap_or(u64::MAX))?;
        let power = match base {
            Value::Number(number) => {
                self.allow(
                    number.significant_bits().saturating_sub(2).saturating_mul(size.into()),
                )?;
                Value::Number(number.pow(u64::from(size)))
            }
            Value::Step(place) => self.push(Step::Power(place, size))?,
        };
        if *integer < 0u32 { self.reciprocal(power) } else { Ok(power) }
    }
}

pub(crate) fn degree(size: u64) -> Result<u32, Error> {
    if size > MAX_DEGREE as u64 {
        return Err(too_large(format!("this degree is past the limit of {MAX_DEGREE}")));
    }
    Ok(size as u32)
}
