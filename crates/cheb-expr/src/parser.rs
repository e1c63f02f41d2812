//! Tokens to one equation, by operator precedence on explicit stacks, so that nesting cannot overflow.

use cheb_formula::Function;

use crate::functions::Callee;
use crate::lexer::{Lexeme, Lexer, Token};
use crate::limits::MAX_NESTING;
use crate::program::{Program, Value};
use crate::{Error, ErrorKind, functions, names};

const ONE_INDEX: &str = "a variable has one index, so write x[i][j] as, say, x[10*i + j]";

/// What ends an equation, besides `;` and `,`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lines {
    /// Each line end after a whole expression does.
    Separate,
    /// Only a line end between two operands does.
    Continue,
    /// As `Continue`, and commas separate equations even between digits.
    Listed,
}

enum Pending {
    Binary(char),
    Negate,
    Root,
    Bracket { close: char, call: Option<Box<Call>> },
}

struct Call {
    name: String,
    callee: Callee,
    /// The place of its first argument among the values.
    first: usize,
}

impl Pending {
    fn precedence(&self) -> u8 {
        match self {
            Self::Bracket { .. } => 0,
            Self::Binary('=') => 1,
            Self::Binary('+' | '-') => 2,
            Self::Binary('*' | '/') => 3,
            Self::Negate | Self::Root => 4,
            Self::Binary(_) => 5,
        }
    }
}

pub(crate) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub next: Lexeme,
    pub lines: Lines,
    pending: Vec<(Pending, usize)>,
    values: Vec<Value>,
    brackets: usize,
    /// Whether it reads part of an equation, which ends at a bracket that it has not opened.
    is_nested: bool,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str, offset: usize, lines: Lines) -> Result<Self, Error> {
        let mut lexer = Lexer::new(text, offset);
        let next = lexer.next()?;
        Ok(Self {
            lexer,
            next,
            lines,
            pending: Vec::new(),
            values: Vec::new(),
            brackets: 0,
            is_nested: false,
        })
    }

    pub(crate) fn nested(self) -> Self {
        Self { is_nested: true, ..self }
    }

    pub(crate) fn advance(&mut self) -> Result<Lexeme, Error> {
        Ok(std::mem::replace(&mut self.next, self.lexer.next()?))
    }

    pub(crate) fn fault(&self, message: impl Into<String>) -> Error {
        self.lexer.fault(self.next.offset, message)
    }

    /// Reads `left = right` as `left - right`, and stops before whatever ends it.
    pub(crate) fn equation(&mut self, program: &mut Program) -> Result<Value, Error> {
        let mut has_equals = false;
        loop {
            self.operand(program)?;
            while self.suffix(program)? {}
            let starts_operand = matches!(
                self.next.token,
                Token::Number(_) | Token::Name(_) | Token::Open(_) | Token::Symbol('√')
            );
            let ends_line = self.next.starts_line
                && (starts_operand || self.lines == Lines::Separate && self.brackets == 0);
            match self.next.token {
                _ if ends_line => break,
                Token::Symbol(',') => {
                    if !self.next_argument(program)? {
                        break;
                    }
                }
                Token::Symbol('=') if self.is_nested => {
                    return Err(self.fault("a definition or a sum holds no `=`"));
                }
                Token::Symbol('=') if has_equals || self.brackets > 0 => {
                    return Err(self.fault("an equation has one `=`, outside all brackets"));
                }
                Token::Symbol(symbol @ ('+' | '-' | '*' | '/' | '^' | '=')) => {
                    has_equals |= symbol == '=';
                    self.binary(symbol, program)?;
                    self.advance()?;
                }
                Token::Number(_) => {
                    return Err(self.fault("an operator is missing before this number"));
                }
                _ if starts_operand => self.implicit_product(program)?,
                _ => break,
            }
        }
        self.reduce(1, program)?;
        match self.pending.last() {
            Some(&(_, offset)) if self.next.starts_line && self.next.token != Token::End => {
                Err(self.lexer.fault(
                    offset,
                    "this bracket is never closed before the next equation; a list needs commas",
                ))
            }
            Some(&(_, offset)) => Err(self.lexer.fault(offset, "this bracket is never closed")),
            None => Ok(self.pop()),
        }
    }

    fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or(Value::Number(0u32.into()))
    }

    fn wait(&mut self, pending: Pending, offset: usize) -> Result<(), Error> {
        self.brackets += usize::from(matches!(pending, Pending::Bracket { .. }));
        // Each level of a Horner form waits with a bracket, a sum and a product.
        if self.brackets > MAX_NESTING || self.pending.len() > 4 * MAX_NESTING {
            let message = format!("the nesting is deeper than {MAX_NESTING} levels");
            return Err(Error::new(ErrorKind::TooLarge, message).at(self.lexer.text, offset));
        }
        self.pending.push((pending, offset));
        Ok(())
    }

    fn keep(&mut self, value: Result<Value, Error>, offset: usize) -> Result<(), Error> {
        self.values.push(value.map_err(|error| error.at(self.lexer.text, offset))?);
        Ok(())
    }

    /// Reads signs, calls and opening brackets up to a number or a name.
    fn operand(&mut self, program: &mut Program) -> Result<(), Error> {
        loop {
            if matches!(self.next.token, Token::End) {
                return Err(
                    self.fault("the text ends where a number, a name or a bracket should follow")
                );
            }
            let Lexeme { token, offset, .. } = self.advance()?;
            match token {
                Token::Number(number) => return self.keep(program.number(number), offset),
                Token::Name(name) => {
                    let is_raised = matches!(self.next.token, Token::Symbol('^'));
                    if is_raised && functions::is_reserved(&name) {
                        let hint = format!("write a power of `{name}` as `{name}(x)^2`");
                        return Err(self.lexer.fault(offset, hint));
                    }
                    let is_call = !self.next.starts_line && !names::is_pi(&name);
                    let Token::Open(close) = self.next.token else {
                        return self.keep(program.name(&name), offset);
                    };
                    if !is_call {
                        return self.keep(program.name(&name), offset);
                    }
                    let callee = program
                        .callee(&name, close)
                        .map_err(|error| error.at(self.lexer.text, offset))?;
                    if matches!(callee, Callee::Indexed(_))
                        && self.lexer.text[..self.next.offset].trim_end().ends_with([']', '}'])
                    {
                        return Err(self.fault(ONE_INDEX));
                    }
                    self.note_call(&name, &callee, offset, program);
                    if matches!(callee, Callee::Sum) {
                        let sum = self.sum(close, program);
                        return self.keep(sum, offset);
                    }
                    let call = Some(Box::new(Call { name, callee, first: self.values.len() }));
                    self.wait(Pending::Bracket { close, call }, self.next.offset)?;
                    self.advance()?;
                }
                Token::Open(close) => self.wait(Pending::Bracket { close, call: None }, offset)?,
                Token::Symbol('+') => {}
                Token::Symbol('-') => self.wait(Pending::Negate, offset)?,
                Token::Symbol('√') => self.wait(Pending::Root, offset)?,
                _ => {
                    return Err(self.lexer.fault(offset, "expected a number, a name or a bracket"));
                }
            }
        }
    }

    /// Remembers a function whose name may turn out to be that of a variable too.
    fn note_call(&self, name: &str, callee: &Callee, offset: usize, program: &mut Program) {
        let is_free =
            !matches!(callee, Callee::Chebyshev { .. } | Callee::Defined(_) | Callee::Indexed(_));
        if is_free
            && !program.scope.is_builtin
            && !functions::is_reserved(name)
            && program.called.iter().all(|one| one.0 != name)
        {
            let message = format!(
                "`{name}` is both a function and a variable; for a product, write `{name}*(…)`"
            );
            program.called.push((name.into(), self.lexer.fault(offset, message)));
        }
    }

    /// Whether the next token is followed on its line by a bracket that this character closes.
    fn is_before(&self, close: char) -> bool {
        self.lexer
            .clone()
            .next()
            .is_ok_and(|after| after.token == Token::Open(close) && !after.starts_line)
    }

    /// Reads the `[k]` of scipy's `airy(x)[k]`, from the bracket before it on.
    fn airy_index(&mut self) -> Result<Option<Value>, Error> {
        if !self.is_before(']') {
            return Ok(None);
        }
        self.advance()?;
        self.advance()?;
        match (self.advance()?.token, &self.next.token) {
            (Token::Number(number), Token::Close(']')) if !self.is_before(']') => {
                Ok(Some(Value::Number(number)))
            }
            _ => Err(self.fault("expected `airy(x)[k]`, with `k` from 0 to 3")),
        }
    }

    /// Reads one closing bracket or superscript, if there is one.
    fn suffix(&mut self, program: &mut Program) -> Result<bool, Error> {
        let offset = self.next.offset;
        match self.next.token {
            Token::Superscript(exponent) => {
                let base = self.pop();
                self.keep(program.binary('^', base, Value::Number(exponent.into())), offset)?;
            }
            Token::Close(_) if self.is_nested && self.brackets == 0 => return Ok(false),
            Token::Close(found) => {
                self.reduce(1, program)?;
                let Some((Pending::Bracket { close, call }, opened)) = self.pending.pop() else {
                    return Err(self.fault("this bracket was never opened"));
                };
                if close != found {
                    return Err(self.fault(format!("expected `{close}`")));
                }
                self.brackets -= 1;
                if let Some(Call { name, callee, first }) = call.map(|call| *call) {
                    let mut arguments = self.values.split_off(first);
                    if matches!(callee, Callee::Indexed(_)) && self.is_before(close) {
                        return Err(self.fault(ONE_INDEX));
                    }
                    if matches!(callee, Callee::Airy) {
                        arguments.splice(..0, self.airy_index()?);
                    }
                    self.keep(program.call(&name, callee, arguments), opened)?;
                }
            }
            _ => return Ok(false),
        }
        self.advance()?;
        Ok(true)
    }

    /// At a comma: goes on to the next argument, if there is a call that takes one.
    fn next_argument(&mut self, program: &mut Program) -> Result<bool, Error> {
        let (before, after) = self.lexer.text.split_at(self.next.offset);
        let digit = |c: char| c.is_ascii_digit();
        let decimal = before.ends_with(digit) && after[1..].starts_with(digit);
        self.reduce(1, program)?;
        let takes_more =
            |call: &Call| self.values.len() - call.first < program.arity(&call.callee)[1];
        match self.pending.last() {
            Some((Pending::Bracket { call: Some(call), .. }, _))
                if takes_more(call) || matches!(call.callee, Callee::Defined(_)) =>
            {
                self.advance()?;
                Ok(true)
            }
            _ if decimal && self.lines != Lines::Listed => {
                Err(self.fault("a comma between digits; write decimals with a point, as in 0.5"))
            }
            Some(_) => Err(self.fault("unexpected comma inside brackets")),
            None => Ok(false),
        }
    }

    fn implicit_product(&mut self, program: &mut Program) -> Result<(), Error> {
        let tight = self.pending.iter().rev().take_while(|(pending, _)| pending.precedence() >= 3);
        if tight
            .into_iter()
            .any(|(pending, _)| matches!(pending, Pending::Binary('/') | Pending::Root))
        {
            return Err(self.fault("this product could be inside or outside the `/` or `√` before it; add `*` or brackets"));
        }
        if matches!(&self.next.token, Token::Name(name) if names::is_imaginary_unit(name))
            && program.ambiguous.is_none()
        {
            let is_raised =
                self.lexer.clone().next().is_ok_and(|after| after.token == Token::Symbol('^'));
            let mut tight =
                self.pending.iter().rev().take_while(|(pending, _)| pending.precedence() >= 4);
            let follows_digit =
                self.lexer.text[..self.next.offset].ends_with(|c: char| c.is_ascii_digit());
            if follows_digit
                && (is_raised || tight.any(|(pending, _)| matches!(pending, Pending::Binary('^'))))
            {
                program.ambiguous = Some(self.fault(
                    "the power could be with or without this imaginary unit; add `*` or brackets",
                ));
            }
        }
        self.binary('*', program)
    }

    fn binary(&mut self, symbol: char, program: &mut Program) -> Result<(), Error> {
        let pending = Pending::Binary(symbol);
        self.reduce(pending.precedence() + u8::from(symbol == '^'), program)?;
        self.wait(pending, self.next.offset)
    }

    /// Applies the waiting operators of at least this precedence.
    fn reduce(&mut self, precedence: u8, program: &mut Program) -> Result<(), Error> {
        while let Some((pending, offset)) =
            self.pending.pop_if(|(pending, _)| pending.precedence() >= precedence)
        {
            let right = self.pop();
            let value = match pending {
                Pending::Binary(symbol) => program.binary(symbol, self.pop(), right),
                Pending::Root => {
                    program.call("sqrt", Callee::Function(Function::Sqrt), vec![right])
                }
                _ => program.negate(right),
            };
            self.keep(value, offset)?;
        }
        Ok(())
    }
}
