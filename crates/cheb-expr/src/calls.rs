//! Calls of functions, and sums.

use std::sync::Arc;

use cheb_arith::exact::exact_rational;
use cheb_arith::special::Cylinder;
use cheb_formula::kernel::SpecialFunction;
use cheb_formula::{Function, Step};

use crate::functions::{AIRY, Callee};
use crate::lexer::Token;
use crate::limits::MAX_BESSEL_ORDER;
use crate::names::shorten;
use crate::parser::{Lines, Parser};
use crate::program::{Program, Value, degree, invalid};
use crate::{Error, ErrorKind, functions};

/// The most operations in an order, an index or a limit of a sum. A limit.
const MAX_CONSTANT_STEPS: usize = 200;

/// An irrational order is computed to thousands of digits, which counts as this many bytes of text. Tuned.
const IRRATIONAL_ORDER_BYTES: usize = 10_000;

/// A constant of up to so many operations is tried for being rational, which counts as so many bytes. Tuned.
const MAX_FOLDED_STEPS: usize = 12;
const FOLDING_BYTES: usize = 200;

impl Program {
    /// What a name calls before a bracket that this character closes.
    pub(crate) fn callee(&mut self, name: &str, close: char) -> Result<Callee, Error> {
        let defined = self
            .scope
            .find(name)
            .map(|number| (number, self.scope.definitions[number].arguments.len()));
        let builtin = functions::callee(name);
        let is_index = close == ']' || close == '}' && name.ends_with('_');
        match (defined, builtin) {
            (Some((number, 1..)), _) if self.scope.binding(name).is_none() => {
                Ok(Callee::Defined(number))
            }
            (_, Some(callee @ Callee::Chebyshev { .. })) => Ok(callee),
            (_, None) if is_index => Ok(Callee::Indexed(name.into())),
            _ if defined.is_some() || self.scope.binding(name).is_some() => Err(invalid(format!(
                "`{0}` is no function here; for a product, write `{0}*(…)`",
                shorten(name)
            ))),
            (_, Some(callee)) => Ok(callee),
            (_, None) => {
                let defined = self.scope.definitions.iter().filter(|one| !one.arguments.is_empty());
                Err(invalid(functions::unknown_function(name, defined.map(|one| &*one.name))))
            }
        }
    }

    /// The least and the most arguments.
    pub(crate) fn arity(&self, callee: &Callee) -> [usize; 2] {
        match callee {
            Callee::Defined(number) => [self.scope.definitions[*number].arguments.len(); 2],
            Callee::Chebyshev { degree: None, .. } | Callee::Bessel(..) => [2, 2],
            Callee::Formula(text) if text.contains("(n ") => [2, 2],
            Callee::Airy => [1, 2],
            Callee::Extreme { .. } => [2, usize::MAX],
            _ => [1, 1],
        }
    }

    pub(crate) fn call(
        &mut self,
        name: &str,
        callee: Callee,
        mut arguments: Vec<Value>,
    ) -> Result<Value, Error> {
        let [least, most] = self.arity(&callee);
        if !(least..=most).contains(&arguments.len()) {
            return Err(invalid(match callee {
                Callee::Chebyshev { .. } => {
                    "give the degree and the argument, as in `T(3,x)`".into()
                }
                Callee::Bessel(..) => {
                    format!("give the order and the argument, as in `{name}(0,x)`")
                }
                _ => {
                    let count = if most > least + 1 {
                        format!("at least {least}")
                    } else {
                        most.to_string()
                    };
                    format!(
                        "`{}` takes {count} argument(s), and is given {}",
                        shorten(name),
                        arguments.len()
                    )
                }
            }));
        }
        match callee {
            Callee::Defined(number) => return self.expand(number, arguments),
            _ if self.is_checking => return Ok(Value::UNREAD),
            Callee::Formula(text) => {
                let is_exact = arguments.iter().all(|value| matches!(value, Value::Number(_)));
                let value = self.formula(name, text, arguments)?;
                return if is_exact { self.folded(value) } else { Ok(value) };
            }
            _ => {}
        }
        let last = arguments.pop().unwrap_or(Value::UNREAD);
        let whole = |value: Option<Value>, least: i64, what: &str| {
            let number = value.map_or(Some(0), |value| self.integer(&value));
            number
                .filter(|&number| number >= least)
                .map(i64::unsigned_abs)
                .ok_or_else(|| invalid(what))
        };
        match callee {
            Callee::Function(
                function @ (Function::Sign | Function::Floor | Function::Round | Function::Cbrt),
            ) => self
                .applied(last, |x| Step::Apply(function, x))
                .and_then(|value| self.folded(value)),
            Callee::Function(function) => self.applied(last, |x| Step::Apply(function, x)),
            Callee::Chebyshev { second_kind, degree: given } => {
                let message =
                    "the degree of T or U comes first, and is a whole number that is not negative";
                let k = degree(given.map_or_else(|| whole(arguments.pop(), 0, message), Ok)?)?;
                self.applied(last, |x| {
                    if second_kind { Step::SecondKind(x, k) } else { Step::Chebyshev(x, k) }
                })
            }
            Callee::Special(name, function) => self.applied(last, |x| {
                Step::Special(Arc::new(SpecialFunction::new(name, function)), x)
            }),
            Callee::Airy => {
                let message = "the Airy functions Ai, Ai', Bi and Bi' have the numbers 0 to 3";
                let number = whole(arguments.pop(), 0, message)? as usize;
                let (name, function) = AIRY.get(number).cloned().ok_or_else(|| invalid(message))?;
                self.call(name, Callee::Special(name, function), vec![last])
            }
            Callee::Bessel(name, kind) => {
                let function = self.bessel(name, kind, arguments.remove(0))?;
                self.applied(last, |x| Step::Special(Arc::new(function), x))
            }
            Callee::Indexed(start) => {
                let message = "an index is a whole number that is not negative; for a product, write `*` before the bracket";
                let index = whole(Some(last), 0, message)?;
                self.name(&format!("{start}{index}"))
            }
            _ => {
                let is_greatest = matches!(callee, Callee::Extreme { is_greatest: true });
                arguments.into_iter().try_rfold(last, |b, a| self.extreme(a, b, is_greatest))
            }
        }
    }

    fn applied(
        &mut self,
        argument: Value,
        step: impl FnOnce(usize) -> Step,
    ) -> Result<Value, Error> {
        let place = self.place(argument);
        self.push(step(place))
    }

    /// The value as a number, if it is a constant that is seen to be rational. A polynomial then stays exact.
    fn folded(&mut self, value: Value) -> Result<Value, Error> {
        let Value::Step(place) = value else { return Ok(value) };
        let constant = self.builder.extracted(place, MAX_FOLDED_STEPS);
        let Some(constant) = constant.filter(|constant| !constant.varying().contains(&true)) else {
            return Ok(value);
        };
        self.charge(FOLDING_BYTES)?;
        constant
            .rational_constant()
            .map_or(Ok(value), |number| self.number(exact_rational(&number)))
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Error> {
        self.scope.foresee(bytes).map(|()| self.scope.length += bytes)
    }

    fn extreme(&mut self, a: Value, b: Value, is_greatest: bool) -> Result<Value, Error> {
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => {
                Ok(Value::Number(if is_greatest { a.max(b) } else { a.min(b) }))
            }
            (a, b) if is_greatest => {
                let (a, b) = (self.negate(a)?, self.negate(b)?);
                self.extreme(a, b, false).and_then(|least| self.negate(least))
            }
            (a, b) => {
                let (a, b) = (self.place(a), self.place(b));
                if a == b { Ok(Value::Step(a)) } else { self.push(Step::Min(a, b)) }
            }
        }
    }

    fn bessel(
        &mut self,
        name: &'static str,
        kind: Cylinder,
        order: Value,
    ) -> Result<SpecialFunction, Error> {
        if matches!(order, Value::Step(_)) {
            self.charge(IRRATIONAL_ORDER_BYTES)?;
        }
        let place = self.place(order);
        let order = self
            .builder
            .extracted(place, MAX_CONSTANT_STEPS)
            .filter(|order| !order.varying().contains(&true));
        let order = order.ok_or_else(|| {
            invalid("the order of a Bessel function comes first, and is a short constant")
        })?;
        SpecialFunction::bessel(name, kind, order).ok_or_else(|| {
            let message = format!("an order is a real number of size at most {MAX_BESSEL_ORDER}, and is written as a whole number if it is one");
            Error::new(ErrorKind::TooLarge, message)
        })
    }

    /// The value, if it is seen to be an integer. One that is past the range of the type is moved to its end.
    fn integer(&self, value: &Value) -> Option<i64> {
        let number = match value {
            Value::Number(number) => number.clone(),
            Value::Step(place) => exact_rational(
                &self.builder.extracted(*place, MAX_CONSTANT_STEPS)?.rational_constant()?,
            ),
        };
        let end = if number < 0u32 { i64::MIN } else { i64::MAX };
        (*number.denominator_ref() == 1u32).then(|| i64::try_from(&number).unwrap_or(end))
    }
}

impl Parser<'_> {
    /// Reads `(term, k, from, to)` or `(term, {k, from, to})`, from its opening bracket on.
    pub(crate) fn sum(&mut self, close: char, program: &mut Program) -> Result<Value, Error> {
        let text = self.lexer.text;
        self.advance()?;
        let term = self.next.offset;
        let ((_, mut rest), length) =
            program.checking(|program| program.nested(text, term, Lines::Listed))?;
        let malformed = |rest: &Parser<'_>| rest.fault("a sum is written `sum(term, k, from, to)`");
        let expect = |rest: &mut Parser<'_>, token: Token| {
            if rest.next.token == token { rest.advance().map(drop) } else { Err(malformed(rest)) }
        };
        expect(&mut rest, Token::Symbol(','))?;
        let inner = if let Token::Open(close) = rest.next.token {
            rest.advance().map(|_| Some(close))?
        } else {
            None
        };
        let Token::Name(index) = rest.next.token.clone() else { return Err(malformed(&rest)) };
        if functions::is_reserved(&index) || crate::names::is_pi(&index) {
            return Err(malformed(&rest));
        }
        rest.advance()?;
        let mut limits = [0; 2];
        for limit in &mut limits {
            expect(&mut rest, Token::Symbol(','))?;
            let (offset, value) =
                (rest.next.offset, program.nested(text, rest.next.offset, Lines::Listed)?);
            if !program.is_checking {
                let fault = || self.lexer.fault(offset, "a limit of a sum is a whole number");
                *limit = program
                    .integer(&value.0)
                    .filter(|n| n.unsigned_abs() < i64::MAX as u64)
                    .ok_or_else(fault)?;
            }
            rest = value.1;
        }
        inner
            .into_iter()
            .chain([close])
            .try_for_each(|close| expect(&mut rest, Token::Close(close)))?;
        (self.lexer, self.next) = (rest.lexer, rest.next);
        if program.is_checking {
            program.scope.length = program.scope.length.saturating_add(length);
            return Ok(Value::UNREAD);
        }
        let (mut total, mut each) = (None, length);
        for k in limits[0]..=limits[1] {
            let (left, before) = (limits[1].abs_diff(k) as usize, program.scope.length);
            program.scope.foresee(each.saturating_mul(left + 1))?;
            program.scope.bound.push((index.clone(), Value::Number(k.into())));
            let (value, _) = program.nested(text, term, Lines::Listed)?;
            program.scope.bound.pop();
            // The first term may also have read constants, which the others do not.
            each = if k == limits[0] { length } else { program.scope.length - before };
            total =
                Some(total.map_or(Ok(value.clone()), |total| program.binary('+', total, value))?);
        }
        Ok(total.unwrap_or(Value::Number(0u32.into())))
    }
}
