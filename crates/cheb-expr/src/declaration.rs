//! Variables that are listed before the equations.

use cheb_poly::limits::MAX_VARIABLES;

use crate::lexer::{Lexer, Token};
use crate::names::shorten;
use crate::program::Program;
use crate::{Error, ErrorKind};

/// Fixes the program's variables and their order.
pub(crate) fn declare(
    program: &mut Program,
    names: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<(), Error> {
    for given in names {
        let mut lexer = Lexer::new(given.as_ref(), 0);
        let fault = |why| {
            Error::new(
                ErrorKind::Shape,
                format!("the variable {:?} {why}", shorten(given.as_ref())),
            )
        };
        let name =
            match [lexer.next(), lexer.next()].map(|lexeme| lexeme.map(|lexeme| lexeme.token)) {
                [Ok(Token::Name(name)), Ok(Token::End)] => name,
                _ => {
                    return Err(fault(
                        "is not a name: a letter or `_`, and then letters, digits or `_`",
                    ));
                }
            };
        if program.names.contains(&name) {
            return Err(fault("is listed twice"));
        }
        if crate::names::is_pi(&name) || crate::functions::is_reserved(&name) || name.contains('.')
        {
            return Err(fault("has the name of a constant or a function"));
        }
        if program.scope.find(&name).is_some() {
            return Err(fault("is also given a value"));
        }
        if program.names.len() == MAX_VARIABLES {
            return Err(Error::new(
                ErrorKind::TooLarge,
                format!("there are more than {MAX_VARIABLES} variables"),
            ));
        }
        program.names.push(name);
    }
    program.declared = true;
    Ok(())
}
