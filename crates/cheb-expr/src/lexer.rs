//! Characters to tokens, in the spellings that people type and paste.

use malachite_base::num::arithmetic::traits::Pow;
use malachite_q::Rational;

use crate::limits::MAX_NUMBER_DIGITS;
use crate::{Error, ErrorKind};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Number(Rational),
    Name(String),
    /// One of `+ - * / ^ = , ;` or `√`.
    Symbol(char),
    /// `:=`.
    Define,
    Superscript(i64),
    /// With the bracket that closes it.
    Open(char),
    Close(char),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub offset: usize,
    pub starts_line: bool,
}

const MODULES: [&str; 11] =
    ["np", "numpy", "math", "Math", "sympy", "sp", "mpmath", "mp", "scipy", "special", "sc"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

fn digit_in(digits: &str, c: char) -> Option<char> {
    digits.chars().zip('0'..='9').find_map(|(special, plain)| (special == c).then_some(plain))
}

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{2028}' | '\u{2029}' | '\u{85}')
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && c != 'π' && c != '𝜋'
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub text: &'a str,
    offset: usize,
    /// Whether nothing but space has come since the last line end or `;`.
    fresh: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, offset: usize) -> Self {
        Self { text, offset, fresh: true }
    }

    pub(crate) fn fault(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.text, offset)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.offset += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !accept(c)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    /// Skips space and comments, and says whether a line ended there. `...` and `\` join lines.
    fn skip(&mut self) -> bool {
        let (mut new_line, mut joined) = (false, false);
        loop {
            let space = self.eat_while(|c| {
                c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}')
            });
            new_line |= space.contains(is_line_end) && !joined;
            self.fresh |= new_line;
            let after = |mark| {
                self.rest().strip_prefix(mark).map(|rest| rest.trim_start_matches([' ', '\t']))
            };
            joined = ["...", "\\"]
                .into_iter()
                .filter_map(after)
                .any(|rest| rest.starts_with(is_line_end));
            if !(joined || self.eat("#") || self.fresh && (self.eat("%") || self.eat("//"))) {
                return new_line;
            }
            self.eat_while(|c| !is_line_end(c));
        }
    }

    pub(crate) fn next(&mut self) -> Result<Lexeme, Error> {
        let starts_line = self.skip();
        let offset = self.offset;
        let token = self.token()?;
        self.fresh = token == Token::Symbol(';');
        Ok(Lexeme { token, offset, starts_line })
    }

    fn token(&mut self) -> Result<Token, Error> {
        let (start, mut characters) = (self.offset, self.rest().chars());
        let Some(first) = characters.next() else { return Ok(Token::End) };
        if first.is_ascii_digit()
            || first == '.' && characters.next().is_some_and(|c| c.is_ascii_digit())
        {
            return self.number();
        }
        if first == '_'
            && self.text[..start].ends_with(|c: char| c.is_ascii_digit() || ")]}.".contains(c))
        {
            return Err(self.fault(start, "write a number without `_`, and a product with `*`"));
        }
        if is_letter(first) || first == '_' {
            return Ok(Token::Name(self.name()));
        }
        if SUPERSCRIPTS.contains(first) || first == '⁻' {
            let sign = if self.eat("⁻") { -1 } else { 1 };
            let digits = self.eat_while(|c| SUPERSCRIPTS.contains(c)).chars();
            let digits: String = digits.filter_map(|c| digit_in(SUPERSCRIPTS, c)).collect();
            let exponent = digits
                .parse::<i64>()
                .map_err(|_| self.fault(start, "this exponent cannot be read"))?;
            return Ok(Token::Superscript(sign * exponent));
        }
        if self.eat(":=") || self.eat("≔") {
            return Ok(Token::Define);
        }
        for (spelling, symbol) in [("**", '^'), ("==", '='), (".*", '*'), ("./", '/'), (".^", '^')]
        {
            if self.eat(spelling) {
                return Ok(Token::Symbol(symbol));
            }
        }
        self.offset += first.len_utf8();
        Ok(match first {
            '+' | '*' | '/' | '^' | '=' | ',' | ';' | '√' => Token::Symbol(first),
            '-' | '−' | '–' | '‐' | '‑' | '－' => Token::Symbol('-'),
            '·' | '⋅' | '×' | '∗' | '∙' | '•' | '＊' => Token::Symbol('*'),
            '÷' | '∕' | '⁄' => Token::Symbol('/'),
            '＋' => Token::Symbol('+'),
            '＝' => Token::Symbol('='),
            'π' | '𝜋' => Token::Name("pi".into()),
            '(' | '（' => Token::Open(')'),
            '[' => Token::Open(']'),
            '{' => Token::Open('}'),
            ')' | '）' => Token::Close(')'),
            ']' | '}' => Token::Close(first),
            '<' | '>' | '≤' | '≥' => {
                return Err(self.fault(start, "inequalities are not supported; give a box instead"));
            }
            '%' => {
                return Err(self.fault(
                    start,
                    "`%` is no operator; start a comment after an equation with `#`",
                ));
            }
            '\u{fffd}' => {
                return Err(self.fault(
                    start,
                    "this character is in an unknown encoding; save the file as UTF-8",
                ));
            }
            '|' => return Err(self.fault(start, "write an absolute value as `abs(…)`")),
            _ => return Err(self.fault(start, format!("unexpected character {first:?}"))),
        })
    }

    fn number(&mut self) -> Result<Token, Error> {
        let (start, digit) = (self.offset, |c: char| c.is_ascii_digit());
        let whole = self.eat_while(digit);
        let fraction = if !self.rest().starts_with("...") && self.eat(".") {
            self.eat_while(digit)
        } else {
            ""
        };
        let mut ahead = self.clone();
        let (marked, fortran) = (
            ahead.eat("e") || ahead.eat("E"),
            self.rest().starts_with("D+") || self.rest().starts_with("D-"),
        );
        if fortran && !fraction.is_empty() && self.rest()[2..].starts_with(digit) {
            return Err(
                self.fault(self.offset, "write a power of ten with `E`, or a product with `*D`")
            );
        }
        let negative = !ahead.eat("+") && (ahead.eat("-") || ahead.eat("−"));
        let mut exponent = 0i64;
        if marked && ahead.rest().starts_with(digit) {
            exponent = ahead.eat_while(digit).parse().unwrap_or(i64::MAX / 2).min(i64::MAX / 2);
            *self = ahead;
        }
        if exponent as usize + whole.len() + fraction.len() > MAX_NUMBER_DIGITS {
            let message = format!("this number stands for more than {MAX_NUMBER_DIGITS} digits");
            return Err(Error::new(ErrorKind::TooLarge, message).at(self.text, start));
        }
        let digits: Rational = format!("{whole}{fraction}").parse().unwrap_or_default();
        let scale = if negative { -exponent } else { exponent } - fraction.len() as i64;
        Ok(Token::Number(digits * Rational::from(10u32).pow(scale)))
    }

    /// `x₁`, `x[1]` and `x_{1}` are spelt `x1`, `x1` and `x_1`, and `np.sin` is `sin`.
    fn name(&mut self) -> String {
        let word = self.eat_while(|c| {
            is_letter(c) || c.is_ascii_digit() || c == '_' || SUBSCRIPTS.contains(c)
        });
        let mut ahead = self.clone();
        if MODULES.contains(&word) && ahead.eat(".") && ahead.rest().starts_with(is_letter) {
            ahead.eat("special.");
            let inner = ahead.eat_while(|c| c.is_ascii_alphanumeric() || c == '_');
            *self = ahead;
            return if inner.eq_ignore_ascii_case("e") { "math.e".into() } else { inner.into() };
        }
        let mut name: String = word.chars().map(|c| digit_in(SUBSCRIPTS, c).unwrap_or(c)).collect();
        let (mut ahead, (open, close)) =
            (self.clone(), if word.ends_with('_') { ("{", "}") } else { ("[", "]") });
        if ahead.eat(open) && !crate::functions::is_reserved(&name) {
            let index = ahead.eat_while(|c| c.is_ascii_digit());
            if !index.is_empty() && ahead.eat(close) {
                name.push_str(index);
                *self = ahead;
            }
        }
        name
    }
}
