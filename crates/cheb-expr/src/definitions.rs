//! Definitions and parameters. A body is kept as text, and is read again wherever it is used.

use std::collections::HashMap;
use std::rc::Rc;

use crate::functions::is_reserved;
use crate::lexer::{Lexeme, Lexer, Token};
use crate::limits::{MAX_DEFINITION_DEPTH, MAX_TEXT};
use crate::names::{is_pi, shorten};
use crate::parser::{Lines, Parser};
use crate::program::{Program, Value};
use crate::{Error, ErrorKind};

/// The most arguments of a definition. A limit.
const MAX_ARGUMENTS: usize = 100;

/// Where a body is written.
#[derive(Clone)]
struct Body {
    text: Rc<str>,
    offset: usize,
    lines: Lines,
    /// Which text of a list it is in.
    equation: Option<usize>,
}

pub(crate) struct Definition {
    pub name: String,
    pub arguments: Vec<String>,
    body: Body,
    /// Whether the caller gave it, and not the text.
    is_parameter: bool,
    is_being_read: bool,
    /// The bytes that it stands for, once it has been checked.
    length: Option<usize>,
    /// That of a constant, once it has been read.
    value: Option<Value>,
}

/// What the names of a text stand for, apart from its variables.
#[derive(Default)]
pub(crate) struct Scope {
    pub definitions: Vec<Definition>,
    numbers: HashMap<String, usize>,
    /// By the text and the offset at which a definition starts: its number, and the offset of its body.
    heads: HashMap<(Option<usize>, usize), (usize, usize)>,
    /// Arguments and indices of sums. Those before `visible` belong to a caller.
    pub bound: Vec<(String, Value)>,
    visible: usize,
    /// Whether a formula of the language itself is being read, which sees no definitions.
    pub is_builtin: bool,
    /// Whether the value of a parameter is being read.
    pub is_constant: bool,
    depth: usize,
    /// The bytes that sums and definitions have been written out to.
    pub length: usize,
}

impl Scope {
    pub(crate) fn binding(&self, name: &str) -> Option<&Value> {
        self.bound[self.visible..].iter().rev().find(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.numbers.get(name).copied().filter(|_| !self.is_builtin)
    }

    /// Enters the definitions of a text, so that they may also stand after their use.
    pub(crate) fn scan(
        &mut self,
        text: &str,
        lines: Lines,
        equation: Option<usize>,
    ) -> Result<(), Error> {
        let (shared, mut lexer, mut head) =
            (Rc::<str>::from(text), Lexer::new(text, 0), Vec::<Lexeme>::new());
        loop {
            let lexeme = lexer.next()?;
            match lexeme.token {
                Token::End => return Ok(()),
                Token::Symbol(';') => head.clear(),
                Token::Define => {
                    let offset = head.first().map_or(lexeme.offset, |first| first.offset);
                    let fault = |message: String| lexer.fault(offset, message);
                    let (name, arguments) = signature(&head).map_err(fault)?;
                    if self.numbers.contains_key(&name) {
                        return Err(fault(format!("`{}` is defined twice", shorten(&name))));
                    }
                    let body = Body {
                        text: Rc::clone(&shared),
                        offset: lexer.clone().next()?.offset,
                        lines,
                        equation,
                    };
                    self.heads.insert((equation, offset), (self.definitions.len(), body.offset));
                    self.define(name, arguments, body, false);
                    head.clear();
                }
                _ => {
                    let goes_on = head.last().is_some_and(|last| last.token == Token::Symbol(','));
                    if lexeme.starts_line && !goes_on {
                        head.clear();
                    }
                    head.extend((head.len() <= 2 * MAX_ARGUMENTS + 2).then_some(lexeme));
                }
            }
        }
    }

    /// Gives a name a value, in place of any that the text gives it.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let fault = |why: String| {
            Error::new(
                ErrorKind::Shape,
                format!("the parameter {:?} cannot be set: {why}", shorten(name)),
            )
        };
        let mut lexer = Lexer::new(name, 0);
        let name = match [lexer.next(), lexer.next()] {
            [Ok(only), Ok(Lexeme { token: Token::End, .. })]
                if matches!(only.token, Token::Name(_)) =>
            {
                signature(&[only]).map_err(fault)?.0
            }
            _ => return Err(fault("it is not a name".into())),
        };
        if self.find(&name).is_some_and(|number| !self.definitions[number].arguments.is_empty()) {
            return Err(fault("the text defines it as a function".into()));
        }
        let body = Body { text: value.into(), offset: 0, lines: Lines::Continue, equation: None };
        self.define(name, Vec::new(), body, true);
        Ok(())
    }

    fn define(&mut self, name: String, arguments: Vec<String>, body: Body, is_parameter: bool) {
        self.numbers.insert(name.clone(), self.definitions.len());
        let (is_being_read, length, value) = Default::default();
        self.definitions.push(Definition {
            name,
            arguments,
            body,
            is_parameter,
            is_being_read,
            length,
            value,
        });
    }

    /// Refuses a text that would grow by this many bytes more.
    pub(crate) fn foresee(&self, bytes: usize) -> Result<(), Error> {
        let message =
            || format!("sums and definitions would be written out to more than {MAX_TEXT} bytes");
        if self.length.saturating_add(bytes) > MAX_TEXT {
            Err(Error::new(ErrorKind::TooLarge, message()))
        } else {
            Ok(())
        }
    }
}

/// The name and the arguments of `L` or `f(s, t)`.
fn signature(head: &[Lexeme]) -> Result<(String, Vec<String>), String> {
    let malformed = || {
        "a definition has a line or a statement of its own, as in `L := 4.2` or `f(s,t) := s*cos(t)`".to_owned()
    };
    let name_of = |lexeme: &Lexeme| match &lexeme.token {
        Token::Name(name) if is_pi(name) || is_reserved(name) || name.contains('.') => {
            Err(format!("`{name}` is the name of a constant or a function of the language"))
        }
        Token::Name(name) => Ok(name.clone()),
        _ => Err(malformed()),
    };
    let (first, rest) = head.split_first().ok_or_else(malformed)?;
    let mut arguments = Vec::new();
    if let [open, list @ ..] = rest {
        let (Token::Open(close), [_, _, ..]) = (&open.token, list) else { return Err(malformed()) };
        for (index, pair) in list.chunks(2).enumerate() {
            let after =
                if 2 * index + 2 >= list.len() { Token::Close(*close) } else { Token::Symbol(',') };
            pair.get(1).filter(|lexeme| lexeme.token == after).ok_or_else(malformed)?;
            let mut name = name_of(&pair[0])?;
            // Mathematica writes f[x_].
            if *close == ']' && name.len() > 1 && name.ends_with('_') {
                name.pop();
            }
            if arguments.contains(&name) {
                return Err(format!("the argument `{}` is listed twice", shorten(&name)));
            }
            arguments.push(name);
        }
    }
    Ok((name_of(first)?, arguments))
}

impl Program {
    /// Reads one expression inside another, and gives the parser that stands after it.
    pub(crate) fn nested<'t>(
        &mut self,
        text: &'t str,
        offset: usize,
        lines: Lines,
    ) -> Result<(Value, Parser<'t>), Error> {
        if self.scope.depth == MAX_DEFINITION_DEPTH {
            let message = format!(
                "sums and definitions are nested deeper than {MAX_DEFINITION_DEPTH} levels"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let mut parser = Parser::new(text, offset, lines)?.nested();
        self.scope.depth += 1;
        let value = parser.equation(self)?;
        self.scope.depth -= 1;
        self.scope.length = self.scope.length.saturating_add(parser.next.offset - offset + 1);
        Ok((value, parser))
    }

    /// Reads only the syntax, and gives the bytes that it stands for too.
    pub(crate) fn checking<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<(T, usize), Error> {
        let (was_checking, length) = (
            std::mem::replace(&mut self.is_checking, true),
            std::mem::take(&mut self.scope.length),
        );
        let result = read(self)?;
        self.is_checking = was_checking;
        Ok((result, std::mem::replace(&mut self.scope.length, length)))
    }

    /// Reads a body, in which only these names are bound.
    fn with_bindings<T>(
        &mut self,
        bindings: impl IntoIterator<Item = (String, Value)>,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.scope.visible, self.scope.bound.len());
        self.scope.bound.extend(bindings);
        let result = read(self);
        self.scope.bound.truncate(std::mem::replace(&mut self.scope.visible, outer));
        result
    }

    /// A formula of the language, in `x` or in `n` and `x`.
    pub(crate) fn formula(
        &mut self,
        name: &str,
        text: &str,
        arguments: Vec<Value>,
    ) -> Result<Value, Error> {
        let bindings = ["x", "n"].map(String::from).into_iter().zip(arguments.into_iter().rev());
        let outer = std::mem::replace(&mut self.scope.is_builtin, true);
        let read = self.with_bindings(bindings, |program| program.nested(text, 0, Lines::Continue));
        self.scope.is_builtin = outer;
        Ok(read.map_err(|error| error.within(&format!("in `{name}`")))?.0)
    }

    /// The value of a body, and the offset at which it ends.
    fn body(&mut self, number: usize, arguments: Vec<Value>) -> Result<(Value, usize), Error> {
        let definition = &mut self.scope.definitions[number];
        let (Body { text, offset, lines, equation }, is_parameter) =
            (definition.body.clone(), definition.is_parameter);
        let (name, names) = (shorten(&definition.name), definition.arguments.clone());
        definition.is_being_read = true;
        let was_constant = self.scope.is_constant;
        self.scope.is_constant |= is_parameter;
        let read = self.with_bindings(names.into_iter().zip(arguments), |program| {
            let (value, parser) = program.nested(&text, offset, lines)?;
            match parser.next.token {
                Token::End => {}
                _ if is_parameter => {
                    return Err(parser.fault("expected one number, but more follows"));
                }
                Token::Close(_) => return Err(parser.fault("this bracket was never opened")),
                _ => {}
            }
            Ok((value, parser.next.offset))
        });
        (self.scope.definitions[number].is_being_read, self.scope.is_constant) =
            (false, was_constant);
        read.map_err(|error| match equation {
            _ if is_parameter => {
                error.within(&format!("the value {:?} of `{name}`", shorten(&text)))
            }
            Some(number) => error.in_equation(number),
            None => error,
        })
    }

    /// Checks a definition with those that it uses, and gives the offset at which it ends.
    fn check(&mut self, number: usize) -> Result<usize, Error> {
        let arguments = vec![Value::UNREAD; self.scope.definitions[number].arguments.len()];
        let ((_, end), length) = self.checking(|program| program.body(number, arguments))?;
        self.scope.definitions[number].length = Some(length);
        Ok(end)
    }

    /// The value of a definition at these arguments, of which there are as many as it takes.
    pub(crate) fn expand(&mut self, number: usize, arguments: Vec<Value>) -> Result<Value, Error> {
        let definition = &self.scope.definitions[number];
        if definition.is_being_read {
            let message = format!(
                "`{}` is defined by itself, and a definition cannot be recursive",
                shorten(&definition.name)
            );
            return Err(Error::new(ErrorKind::Syntax, message));
        }
        // A parameter must not get a variable by way of a value that was read before.
        if let Some(value) = definition
            .value
            .as_ref()
            .filter(|value| !self.scope.is_constant || matches!(value, Value::Number(_)))
        {
            return Ok(value.clone());
        }
        if definition.length.is_none() {
            self.check(number)?;
        }
        let is_constant = arguments.is_empty();
        let length = self.scope.definitions[number].length.filter(|_| !is_constant).unwrap_or(0);
        if self.is_checking {
            self.scope.length = self.scope.length.saturating_add(length);
            return Ok(Value::UNREAD);
        }
        self.scope.foresee(length)?;
        let (value, _) = self.body(number, arguments)?;
        self.scope.definitions[number].value = is_constant.then(|| value.clone());
        Ok(value)
    }

    /// Checks and passes the definitions that the parser stands at, in this text of a list.
    pub(crate) fn pass_definitions(
        &mut self,
        parser: &mut Parser<'_>,
        equation: Option<usize>,
    ) -> Result<(), Error> {
        while let Some(&(number, body)) = self.scope.heads.get(&(equation, parser.next.offset)) {
            let end = self.check(number).map_err(|error| error.at(parser.lexer.text, body))?;
            *parser = Parser::new(parser.lexer.text, end, parser.lines)?;
            while parser.next.token == Token::Symbol(';') {
                parser.advance()?;
            }
        }
        Ok(())
    }
}
