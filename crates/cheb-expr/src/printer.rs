//! Writes a formula with the fewest brackets that keep its structure.

use std::fmt;

use cheb_formula::Step;
use num_traits::Signed;

use crate::functions::printed_name;

const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const SIGN: u8 = 3;
const POWER: u8 = 4;
const ATOM: u8 = 5;

enum Piece {
    Text(String),
    /// A step, in brackets unless it binds at least this tightly.
    Step(usize, u8),
}

/// Works from a stack of pieces, so that nesting cannot overflow.
pub(crate) fn write(
    f: &mut fmt::Formatter<'_>,
    steps: &[Step],
    output: usize,
    names: &[String],
) -> fmt::Result {
    let mut stack = vec![Piece::Step(output, 0)];
    while let Some(piece) = stack.pop() {
        match piece {
            Piece::Text(text) => f.write_str(&text)?,
            Piece::Step(index, least) => {
                let (binding, pieces) = pieces(steps, index, names);
                if binding < least {
                    f.write_str("(")?;
                    stack.push(Piece::Text(")".into()));
                }
                stack.extend(pieces.into_iter().rev());
            }
        }
    }
    Ok(())
}

fn pieces(steps: &[Step], index: usize, names: &[String]) -> (u8, Vec<Piece>) {
    let text = |text: &str| Piece::Text(text.into());
    let infix =
        |a, left, symbol, b, right| vec![Piece::Step(a, left), text(symbol), Piece::Step(b, right)];
    let call =
        |opening: String, a| (ATOM, vec![Piece::Text(opening), Piece::Step(a, 0), text(")")]);
    match steps[index] {
        Step::Variable(j) => (ATOM, vec![text(names.get(j).map_or("i", String::as_str))]),
        Step::Pi => (ATOM, vec![text("pi")]),
        Step::Number(ref number) => {
            let binding = if !number.is_integer() {
                PRODUCT
            } else if number.is_negative() {
                SIGN
            } else {
                ATOM
            };
            (binding, vec![Piece::Text(number.to_string())])
        }
        Step::Add(a, b) => (SUM, infix(a, SUM, " + ", b, PRODUCT)),
        Step::Subtract(a, b) => (SUM, infix(a, SUM, " - ", b, PRODUCT)),
        Step::Multiply(a, b) => match steps[b] {
            Step::Reciprocal(b) => (PRODUCT, infix(a, PRODUCT, "/", b, POWER)),
            _ => (PRODUCT, infix(a, PRODUCT, "*", b, POWER)),
        },
        Step::Reciprocal(a) => (PRODUCT, vec![text("1/"), Piece::Step(a, POWER)]),
        Step::Negate(a) => (SIGN, vec![text("-"), Piece::Step(a, POWER)]),
        Step::Power(a, n) => (POWER, vec![Piece::Step(a, ATOM), Piece::Text(format!("^{n}"))]),
        Step::RealPower(a, b) => (POWER, infix(a, ATOM, "^", b, ATOM)),
        Step::Chebyshev(a, k) => call(format!("T({k}, "), a),
        Step::SecondKind(a, k) => call(format!("U({k}, "), a),
        Step::Apply(function, a) => call(format!("{}(", printed_name(function)), a),
        Step::Min(a, b) => {
            (ATOM, vec![text("min("), Piece::Step(a, 0), text(", "), Piece::Step(b, 0), text(")")])
        }
        Step::Special(ref function, a) => {
            let order = function.order().map(|order| {
                format!("{}, ", fmt::from_fn(|f| write(f, order.steps(), order.outputs()[0], &[])))
            });
            call(format!("{}({}", function.name(), order.unwrap_or_default()), a)
        }
        ref other => unreachable!("the parser makes no step {other:?}"),
    }
}
