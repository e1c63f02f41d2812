//! How a file lays out its equations: plainly, or with the header of PHCpack or msolve.

use crate::declaration::declare;
use crate::lexer::{Lexer, Token};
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

/// Reads every equation of a file into `program`.
pub(crate) fn read(text: &str, program: &mut Program) -> Result<Vec<Value>, Error> {
    let ([first, second], offsets) = opening(text);
    let is_listing = |(k, token): (usize, &Token)| match token {
        Token::Name(_) => k % 2 == 0,
        token => k % 2 == 1 && *token == Token::Symbol(','),
    };
    match (&first[..], &second[..]) {
        ([Token::Number(count)] | [Token::Number(count), Token::Number(_)], [_, ..])
            if text.contains(';') =>
        {
            let fault = || {
                Error::new(ErrorKind::Syntax, "expected the number of equations")
                    .at(text, offsets[0])
            };
            program.complex = true;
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
            separated(Parser::new(text, offsets[2], Lines::Listed)?, program)
        }
        _ => {
            let lines = if text.contains(';') && has_terminators(text) {
                Lines::Continue
            } else {
                Lines::Separate
            };
            separated(Parser::new(text, 0, lines)?, program)
        }
    }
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
    let mut equations = Vec::new();
    loop {
        while matches!(parser.next.token, Token::Symbol(';' | ',')) {
            parser.advance()?;
        }
        if parser.next.token == Token::End {
            return Ok(equations);
        }
        if equations.len() == cheb_poly::limits::MAX_VARIABLES {
            let message = format!("there are more than {} equations", equations.len());
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        equations.push(parser.equation(program)?);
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
    while equations.len() < count.min(cheb_poly::limits::MAX_VARIABLES + 1) {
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
