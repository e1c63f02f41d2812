//! Recognises polynomial and cosine systems, and expands them exactly.

use cheb_poly::limits::MAX_DEGREE;
use cheb_poly::{Basis, System};
use cheb_roots::Formulas;
use cheb_roots::internal::{
    Big, FormulaEvaluator, Function, Step, exact_rational, public_rational,
};
use malachite_base::num::arithmetic::traits::Reciprocal;
use num_complex::Complex;

use crate::estimate::estimate;
use crate::expansion::Expansion;
use crate::limits::MAX_EXPANSION;
use crate::program::IMAGINARY;
use crate::{Error, ErrorKind};

/// The precision of a rounded constant: a little over 150 digits.
const ROUNDED_BITS: u32 = 512;

/// The most words that one expanded polynomial may take: about a gigabyte.
const MAX_WORDS: f64 = 1.2e8;

/// For each step, whether it depends on a variable.
fn varying(steps: &[Step]) -> Vec<bool> {
    let mut varies = Vec::with_capacity(steps.len());
    for step in steps {
        varies.push(matches!(step, Step::Variable(_)) || step.arguments().any(|a| varies[a]));
    }
    varies
}

/// The basis to expand in, unless some function of a variable rules all of them out.
fn basis(steps: &[Step]) -> Option<Basis> {
    let (mut cosine, mut tensor) = (false, false);
    for (step, _) in steps.iter().zip(varying(steps)).filter(|(_, varies)| *varies) {
        match step {
            Step::Apply(Function::Cos, _) => cosine = true,
            Step::Chebyshev(..) | Step::SecondKind(..) => tensor = true,
            Step::Apply(..) | Step::Reciprocal(_) | Step::RealPower(..) => return None,
            _ => {}
        }
    }
    match (steps.contains(&Step::Variable(IMAGINARY)), cosine, tensor) {
        (false, true, _) => Some(Basis::Cosine),
        (false, _, true) => Some(Basis::Tensor),
        (_, false, _) => Some(Basis::Monomial),
        _ => None,
    }
}

pub(crate) fn cost(formulas: &Formulas) -> f64 {
    basis(formulas.steps()).map_or(0.0, |basis| estimate(formulas.steps(), basis).work)
}

pub(crate) fn recognise(formulas: &Formulas, rounds: bool) -> Result<Option<System>, Error> {
    let Some(basis) = basis(formulas.steps()) else { return Ok(None) };
    let size = estimate(formulas.steps(), basis);
    if size.degree > MAX_DEGREE as f64 {
        let message = format!("the degree is {:.0}, past the limit of {MAX_DEGREE}", size.degree);
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    if size.work.is_nan() || size.work > MAX_EXPANSION as f64 || size.words > MAX_WORDS {
        let (work, limit) = (size.work, MAX_EXPANSION as f64);
        let message = format!(
            "expanding the equations would take about {work:.0e} operations or too much memory; the limit is {limit:.0e}"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let Some(expansions) = expand(formulas, basis, rounds) else { return Ok(None) };
    if expansions.iter().any(|f| f.basis != basis && f.as_number().is_none()) {
        return Ok(None);
    }
    let term = |(mut exponent, coefficient): (Vec<i64>, _)| {
        let turns = exponent.get(IMAGINARY).map_or(0, |turns| turns % 4);
        exponent.resize(IMAGINARY, 0);
        exponent.truncate(formulas.variables());
        exponent.shrink_to_fit();
        let value = public_rational(&coefficient);
        let value = if turns >= 2 { -value } else { value };
        (
            exponent,
            if turns % 2 == 0 {
                Complex::from(value)
            } else {
                Complex::new(Default::default(), value)
            },
        )
    };
    Ok(Some(System::from_terms(
        basis,
        expansions.into_iter().map(|f| f.terms.into_iter().map(term)),
    )?))
}

fn expand(formulas: &Formulas, basis: Basis, rounds: bool) -> Option<Vec<Expansion>> {
    let (steps, varies) = (formulas.steps(), varying(formulas.steps()));
    let constants = rounds.then(|| FormulaEvaluator::new(formulas, &Big::zero(ROUNDED_BITS)));
    let mut uses = vec![0; steps.len()];
    steps
        .iter()
        .flat_map(Step::arguments)
        .chain(formulas.outputs().iter().copied())
        .for_each(|a| uses[a] += 1);
    let mut values: Vec<Option<Expansion>> = Vec::with_capacity(steps.len());
    // The last user of a value takes it, which keeps a long sum linear in time and memory.
    let mut take = |values: &mut Vec<Option<Expansion>>, a: usize| {
        uses[a] -= 1;
        if uses[a] == 0 { values[a].take() } else { values[a].clone() }
    };
    for (index, step) in steps.iter().enumerate() {
        let mut argument = |a| take(&mut values, a);
        let value = match *step {
            Step::Variable(j) => {
                let exponent = (0..=j).map(|k| i64::from(k == j)).collect();
                Expansion::term(
                    if basis == Basis::Tensor { basis } else { Basis::Monomial },
                    exponent,
                    1u32.into(),
                )
            }
            Step::Number(ref number) => Expansion::number(exact_rational(number)),
            Step::Add(a, b) => argument(a)?.plus(argument(b)?)?,
            Step::Subtract(a, b) => argument(a)?.plus(argument(b)?.negated())?,
            Step::Multiply(a, b) => argument(a)?.times(&argument(b)?)?,
            Step::Negate(a) => argument(a)?.negated(),
            Step::Power(a, n) => argument(a)?.power(n)?,
            Step::Chebyshev(a, k) => argument(a)?.chebyshev(k, false)?,
            Step::SecondKind(a, k) => argument(a)?.chebyshev(k, true)?,
            Step::Apply(Function::Cos, a) if varies[a] => argument(a)?.cosine()?,
            Step::Reciprocal(a) => {
                Expansion::number(argument(a)?.as_number().filter(|n| *n != 0u32)?.reciprocal())
            }
            _ => {
                let bound = constants.as_ref()?.constant(index)?;
                let value = exact_rational(&bound.middle().to_rational()?);
                Expansion::number(if bound.contains(0.0) { Default::default() } else { value })
            }
        };
        values.push(Some(value));
    }
    formulas.outputs().iter().map(|&output| take(&mut values, output)).collect()
}
