//! How a file lays out its equations: plainly, as a list in brackets, or with the header of PHCpack or msolve.

use cheb_poly::limits::MAX_EQUATIONS;

use crate::declaration::declare;
use crate::lexer::{Lexeme, Lexer, Token};
use crate::parser::{Lines, Parser};
use crate::program::{Program, Value};
use crate::{Error, ErrorKind};

/// The tokens of the first two lines, and the offset of each of the first three.
fn opening(text: &str) -> ([Vec<Token>; 2], [usize; 3]) {
    // A header names at most all the variables, with commas between them.
    const LONGEST: usize = 200;
    let (mut lines, mut offsets) = ([Vec::new(), Vec::new()], [0, text.len(), text.len()]);
    let (mut lexer, mut line) = (Lexer::new(text, 0), 0);
    while let Ok(lexeme) = lexer.next() {
        if lexeme.starts_line && !lines[line].is_empty() || lexeme.token == Token::End {
            line += 1;
            offsets[line] = lexeme.offset;
        }
        if line == 2 || lexeme.token == Token::End || lines[line].len() > LONGEST {
            break;
        }
        lines[line].push(lexeme.token);
    }
    (lines, offsets)
}

/// How the lines of a file end its definitions, unless it is PHCpack's, whose notes are not to be read.
pub(crate) fn lines_of_definitions(text: &str) -> Option<Lines> {
    let ([first, second], _) = opening(text);
    (!is_phcpack(text, &first, &second)).then(|| lines(text))
}

fn is_phcpack(text: &str, first: &[Token], second: &[Token]) -> bool {
    matches!(first, [Token::Number(_)] | [Token::Number(_), Token::Number(_)])
        && !second.is_empty()
        && text.contains(';')
}

fn lines(text: &str) -> Lines {
    if text.contains(';') && has_terminators(text) { Lines::Continue } else { Lines::Separate }
}

/// Reads every equation of a file into `program`.
pub(crate) fn read(text: &str, program: &mut Program) -> Result<Vec<Value>, Error> {
    let ([first, second], offsets) = opening(text);
    let is_listing = |(k, token): (usize, &Token)| match token {
        Token::Name(_) => k % 2 == 0,
        token => k % 2 == 1 && *token == Token::Symbol(','),
    };
    match (&first[..], &second[..]) {
        ([Token::Number(count), ..], _) if is_phcpack(text, &first, &second) => {
            let fault = || {
                Error::new(ErrorKind::Syntax, "expected the number of equations")
                    .at(text, offsets[0])
            };
            program.complex = true;
            program.may_be_short =
                matches!(&first[..], [_, Token::Number(variables)] if variables > count);
            phcpack(text, offsets[1], usize::try_from(count).map_err(|_| fault())?, program)
        }
        ([_, ..], [Token::Number(characteristic)]) if first.iter().enumerate().all(is_listing) => {
            if *characteristic != 0u32 {
                let message =
                    "this msolve file is over a finite field; only characteristic 0 is supported";
                return Err(Error::new(ErrorKind::Unsupported, message).at(text, offsets[1]));
            }
            let names = first
                .iter()
                .filter_map(|token| if let Token::Name(name) = token { Some(name) } else { None });
            declare(program, names)?;
            program.may_be_short = true;
            separated(Parser::new(text, offsets[2], Lines::Listed)?, program)
        }
        _ => {
            let mut parser = Parser::new(text, 0, lines(text))?;
            program.pass_definitions(&mut parser, None)?;
            let Some(inside) = list(text, parser.next.offset) else {
                return separated(parser, program);
            };
            // Where commas are followed by spaces, one between digits is no separator.
            let lines =
                if text[inside.clone()].contains(", ") { Lines::Continue } else { Lines::Listed };
            separated(Parser::new(&text[..inside.end], inside.start, lines)?, program)
        }
    }
}

/// What is inside `[f, g]`, if such a list in any brackets is the rest of the text, or follows only `name =`.
fn list(text: &str, offset: usize) -> Option<std::ops::Range<usize>> {
    let mut lexer = Lexer::new(text, offset);
    let mut next = || lexer.next().ok();
    let mut first = next()?.token;
    if matches!(first, Token::Name(_)) && next()?.token == Token::Symbol('=') {
        first = next()?.token;
    }
    let Token::Open(close) = first else { return None };
    let (mut lexeme, mut depth, mut is_list) = (next()?, 0, false);
    let start = lexeme.offset;
    while depth > 0 || lexeme.token != Token::Close(close) {
        match lexeme.token {
            Token::Open(_) => depth += 1,
            Token::Close(_) if depth > 0 => depth -= 1,
            Token::Symbol(',' | ';') if depth == 0 => is_list = true,
            Token::Close(_) | Token::End => return None,
            _ => {}
        }
        lexeme = next()?;
    }
    let after = std::iter::from_fn(next).find(|after| after.token != Token::Symbol(';'))?;
    (is_list && after.token == Token::End).then_some(start..lexeme.offset)
}

/// Whether the last equation ends with `;`, which makes line ends mere space.
fn has_terminators(text: &str) -> bool {
    let (mut lexer, mut last) = (Lexer::new(text, 0), Token::End);
    while let Some(lexeme) = lexer.next().ok().filter(|l| l.token != Token::End) {
        last = lexeme.token;
    }
    last == Token::Symbol(';')
}

fn separated(mut parser: Parser<'_>, program: &mut Program) -> Result<Vec<Value>, Error> {
    let (mut equations, mut slip) = (Vec::new(), None);
    loop {
        while matches!(parser.next.token, Token::Symbol(';' | ',')) {
            parser.advance()?;
        }
        program.pass_definitions(&mut parser, None)?;
        if parser.next.token == Token::End {
            break;
        }
        if equations.len() == MAX_EQUATIONS {
            let message = format!("there are more than {} equations", equations.len());
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let first = parser.next.clone();
        equations.push(parser.equation(program)?);
        slip = slip.or_else(|| Some((first.offset, likely_slip(&parser, &first, &equations)?)));
    }
    match slip.filter(|_| equations.len() > program.names.len() && !program.declared) {
        Some((offset, hint)) => {
            let fault =
                "this is read as an equation of its own, which makes more equations than variables";
            Err(parser.lexer.fault(offset, format!("{fault}; {hint}")))
        }
        None => Ok(equations),
    }
}

/// A hint, if the last equation, which began with `first`, may not have been meant as one.
fn likely_slip(parser: &Parser<'_>, first: &Lexeme, equations: &[Value]) -> Option<&'static str> {
    let (before, rest) = parser.lexer.text.split_at(first.offset);
    let digit = |c: char| c.is_ascii_digit();
    let has_sign =
        matches!(first.token, Token::Symbol('+' | '-')) && first.starts_line && equations.len() > 1;
    let is_name = matches!(&first.token, Token::Name(name) if rest[..parser.next.offset - first.offset].trim() == name);
    if rest.starts_with(digit) && before.strip_suffix(',').is_some_and(|left| left.ends_with(digit))
    {
        Some("write decimals with a point, and put a space after a comma")
    } else if has_sign && parser.lines == Lines::Separate {
        Some("end each equation with `;`, whether this line goes on with the one before or not")
    } else if is_name
        && (equations.len() == 1 || parser.next.token == Token::Symbol(','))
        && parser.lines == Lines::Separate
    {
        Some("variables need not be listed, and for an equation write `= 0` after the name")
    } else {
        matches!(equations.last()?, Value::Number(number) if *number != 0u32)
            .then_some("it is only a number")
    }
}

/// Whatever follows the announced equations is notes or old solutions, and is not read.
fn phcpack(
    text: &str,
    offset: usize,
    count: usize,
    program: &mut Program,
) -> Result<Vec<Value>, Error> {
    let mut parser = Parser::new(text, offset, Lines::Continue)?;
    let mut equations = Vec::new();
    while equations.len() < count.min(MAX_EQUATIONS + 1) {
        if !equations.is_empty() {
            parser.advance()?;
        }
        if parser.next.token == Token::End {
            let found = equations.len();
            return Err(parser.fault(format!(
                "the first line announces {count} equations, but there are {found}"
            )));
        }
        equations.push(parser.equation(program)?);
        if parser.next.token != Token::Symbol(';') {
            return Err(parser.fault("in a PHCpack file each equation ends with `;`"));
        }
    }
    Ok(equations)
}
