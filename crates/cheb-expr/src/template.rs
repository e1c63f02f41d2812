//! Text whose parameters may be given values.

use crate::declaration::declare;
use crate::lexer::{Lexer, Token};
use crate::limits::MAX_TEXT;
use crate::parser::{Lines, Parser};
use crate::program::{Program, Value};
use crate::{Equations, Error, ErrorKind, constant, layout};

/// The text of a system, to be read with any values of its parameters.
///
/// ```
/// use cheb_expr::{Equations, Template};
///
/// let template = Template::whole("L := 4.2\n f(s) := 1 + cosh(s)*cos(s)\n f(B*L) = 0");
/// assert_eq!(template.set("L", "2").equations()?, Equations::parse("1 + cosh(B*2)*cos(B*2)")?);
/// # Ok::<(), cheb_expr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Template {
    texts: Vec<String>,
    is_whole: bool,
    is_single: bool,
    variables: Option<Vec<String>>,
    parameters: Vec<[String; 2]>,
}

impl Template {
    /// A whole text, as for [`Equations::parse`].
    pub fn whole(text: &str) -> Self {
        Self { is_whole: true, ..Self::new(&[text]) }
    }

    /// One equation or definition in each text, as for [`Equations::new`].
    pub fn new(equations: &[impl AsRef<str>]) -> Self {
        let texts = equations.iter().map(|text| text.as_ref().into()).collect();
        Self { texts, is_whole: false, is_single: false, variables: None, parameters: Vec::new() }
    }

    /// Fixes the variables and their order, as for [`Equations::with_variables`].
    #[must_use]
    pub fn variables(self, names: &[impl AsRef<str>]) -> Self {
        Self { variables: Some(names.iter().map(|name| name.as_ref().into()).collect()), ..self }
    }

    /// Asks for one equation, or one function, in any number of variables. How a system holds it is not
    /// specified. No name in it is taken for the imaginary unit.
    #[must_use]
    pub fn single(self) -> Self {
        Self { is_single: true, ..self }
    }

    /// Gives a name a value, in place of any that the text or an earlier call gives it. The value is exact, and may
    /// be an expression in `pi` and other constants.
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.parameters.push([name, value].map(String::from));
        self
    }

    /// Reads the equations.
    ///
    /// # Errors
    ///
    /// Those of [`Equations::with_variables`], a bad or recursive definition, and a parameter that is no name,
    /// is a listed variable, or is used and has no constant for its value.
    pub fn equations(&self) -> Result<Equations, Error> {
        let mut program = self.program()?;
        if let Some(names) = &self.variables {
            declare(&mut program, names)?;
        }
        let mut equations = Vec::new();
        for (text, number) in self.texts.iter().zip(1..) {
            if self.is_whole {
                equations = layout::read(text, &mut program)?;
            } else {
                let equation = read_one(text, Some(number), &mut program);
                equations.extend(equation.map_err(|error| error.in_equation(number))?);
            }
        }
        if self.is_single && equations.len() > 1 {
            let message =
                format!("one equation or function is needed, and there are {}", equations.len());
            return Err(Error::new(ErrorKind::Shape, message));
        }
        program.may_be_short |= self.is_single;
        Equations::finish(program, equations)
    }

    /// As [`enclosed_constant`](crate::enclosed_constant), for an expression that may use the definitions and
    /// the parameters.
    ///
    /// # Errors
    ///
    /// Those of [`constant`](crate::constant) and of [`equations`](Self::equations).
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn enclosed_constant(&self, text: &str) -> Result<(f64, [f64; 2]), Error> {
        check_length(text.len())?;
        let mut program = self.program()?;
        program.scope.is_constant = true;
        // No text of the template has this number.
        let value = read_one(text, Some(0), &mut program)?.unwrap_or(Value::UNREAD);
        constant::enclosed(program, value, text)
    }

    /// Whether the text or the value of a parameter holds this name.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn mentions(&self, name: &str) -> bool {
        let wanted = Lexer::new(name, 0).next().map(|lexeme| lexeme.token);
        self.texts.iter().chain(self.parameters.iter().map(|[_, value]| value)).any(|text| {
            let mut lexer = Lexer::new(text, 0);
            let tokens = std::iter::from_fn(|| lexer.next().ok().map(|lexeme| lexeme.token));
            tokens.take_while(|token| *token != Token::End).any(|token| Ok(token) == wanted)
        })
    }

    /// An empty program that knows the definitions and the parameters.
    fn program(&self) -> Result<Program, Error> {
        check_length(
            self.texts.iter().chain(self.parameters.iter().flatten()).map(String::len).sum(),
        )?;
        let mut program = Program::default();
        for (text, number) in
            self.texts.iter().zip(1..).filter(|(text, _)| text.contains([':', '≔']))
        {
            if !self.is_whole {
                let scanned = program.scope.scan(text, Lines::Continue, Some(number));
                scanned.map_err(|error| error.in_equation(number))?;
            } else if let Some(lines) = layout::lines_of_definitions(text) {
                program.scope.scan(text, lines, None)?;
            }
        }
        self.parameters.iter().try_for_each(|[name, value]| program.scope.set(name, value))?;
        Ok(program)
    }
}

/// The equation of a text, or `None` if that holds only definitions.
fn read_one(
    text: &str,
    number: Option<usize>,
    program: &mut Program,
) -> Result<Option<Value>, Error> {
    let mut parser = Parser::new(text, 0, Lines::Continue)?;
    let first = parser.next.offset;
    program.pass_definitions(&mut parser, number)?;
    if parser.next.token == Token::End && parser.next.offset > first {
        return Ok(None);
    }
    let value = parser.equation(program)?;
    if parser.next.token == Token::Symbol(';') {
        parser.advance()?;
    }
    program.pass_definitions(&mut parser, number)?;
    if parser.next.token == Token::End {
        Ok(Some(value))
    } else {
        Err(parser.fault("expected one equation, but more follows"))
    }
}

fn check_length(bytes: usize) -> Result<(), Error> {
    let message = || format!("the text has {bytes} bytes, past the limit of {MAX_TEXT}");
    if bytes > MAX_TEXT { Err(Error::new(ErrorKind::TooLarge, message())) } else { Ok(()) }
}
