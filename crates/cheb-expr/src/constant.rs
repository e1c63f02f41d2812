//! The values of expressions without variables.

use cheb_arith::Big;
use cheb_arith::interval::{Endpoint, Round};
use cheb_formula::kernel::Evaluator;

use crate::names::shorten;
use crate::program::{Program, Value};
use crate::{Error, ErrorKind, Template};

/// The precisions tried in turn, in bits. The last tells `sin(pi)` from the least double.
const PRECISIONS: [u32; 3] = [256, 1024, 4096];

/// A precision past the first is tried only while bits times operations stay below this (tuned).
const MAX_WORK: usize = 40_000_000;

/// The double nearest to an expression without variables, such as `2*pi`.
///
/// # Errors
///
/// The text cannot be read, names a variable, has no finite value, or loses more than about 1200
/// digits by cancellation.
pub fn constant(text: &str) -> Result<f64, Error> {
    enclosed_constant(text).map(|(nearest, _)| nearest)
}

/// The [`constant`], with a lower and an upper bound on the exact value that are at most two doubles
/// apart. They are equal for a rational number that a double holds.
///
/// # Errors
///
/// Those of [`constant`].
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub fn enclosed_constant(text: &str) -> Result<(f64, [f64; 2]), Error> {
    match text.parse::<i32>() {
        Ok(integer) => Ok((integer.into(), [integer.into(); 2])),
        Err(_) => Template::new(&[""; 0]).enclosed_constant(text),
    }
}

/// That of the value which a program has read from this text.
pub(crate) fn enclosed(
    mut program: Program,
    value: Value,
    text: &str,
) -> Result<(f64, [f64; 2]), Error> {
    let output = program.place(value);
    let formulas = program.builder.finish(&[output], 1, |j| j);
    let is_affordable =
        |&bits: &u32| bits == PRECISIONS[0] || bits as usize * formulas.steps().len() <= MAX_WORK;
    let mut fault = "is not a finite number";
    for bits in PRECISIONS.into_iter().filter(is_affordable) {
        let evaluator = Evaluator::new(&formulas, &Big::zero(bits));
        let Some(bound) = evaluator.constant(formulas.outputs()[0]) else { continue };
        let [lo, hi] = [bound.ends()[0].double(Round::Down), bound.ends()[1].double(Round::Up)];
        if hi <= lo.next_up().next_up() {
            let nearest = bound.middle().double(Round::Near);
            if nearest.is_finite() {
                // An enclosure of zero has a middle of either sign.
                return Ok((nearest + 0.0, [lo, hi]));
            }
            fault = "is not a finite number";
            break;
        }
        fault = "loses too many digits to be evaluated; write it without the cancellation";
    }
    Err(Error::new(ErrorKind::Syntax, format!("`{}` {fault}", shorten(text))))
}

#[test]
fn bounds_are_tight_and_hold_the_value() {
    let (one, big) = (1f64, 2f64.powi(53));
    for (text, nearest, bounds) in [
        ("2^10", 1024.0, [1024.0; 2]),
        ("-1/4", -0.25, [-0.25; 2]),
        ("1 + 1e-19", one, [one, one.next_up()]),
        ("2^53 + 1", big, [big, big + 2.0]),
        ("1e-400", 0.0, [0.0, 0f64.next_up()]),
        ("(exp(1e-140) - 1)*1e140", one, [one, one.next_up()]),
        ("1e-140/(exp(1e-140) - 1)", one, [one.next_down(), one]),
    ] {
        assert_eq!(enclosed_constant(text), Ok((nearest, bounds)), "{text}");
    }
    assert_eq!(constant("sin(pi)"), Ok(0.0));
    assert!(constant("(exp(1e-2000) - 1)*1e2000").is_err());
}
