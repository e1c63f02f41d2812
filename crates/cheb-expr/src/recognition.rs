//! Recognises polynomial and cosine systems, and expands them exactly.

use cheb_arith::Big;
use cheb_arith::exact::{exact_rational, public_rational};
use cheb_formula::kernel::{Evaluator, ROUNDED_COEFFICIENT_BITS};
use cheb_formula::{Formulas, Function, Step};
use cheb_poly::limits::MAX_DEGREE;
use cheb_poly::{Basis, Random, System};
use malachite_base::num::arithmetic::traits::{Abs, Reciprocal};
use malachite_q::Rational;
use num_complex::Complex;
use num_rational::BigRational;

use crate::estimate::estimate;
use crate::expansion::Expansion;
use crate::limits::MAX_EXPANSION;
use crate::program::IMAGINARY;
use crate::{Error, ErrorKind};

/// The precisions that constants are rounded to in turn, until cancellation leaves each coefficient
/// accurate to [`ROUNDED_COEFFICIENT_BITS`].
const ROUNDED_BITS: [u32; 2] = [576, 4096];

/// At the last precision, a coefficient that is all rounding is taken for zero if it is this many bits
/// below 1 and below the rest of its equation.
const ZERO_BITS: u64 = 3000;

/// The most words that one expanded polynomial may take: about a gigabyte.
const MAX_WORDS: f64 = 1.2e8;

/// The basis to expand in, unless some function of a variable rules all of them out.
pub(crate) fn basis(formulas: &Formulas) -> Option<Basis> {
    let (steps, mut cosine, mut tensor) = (formulas.steps(), false, false);
    for (step, _) in steps.iter().zip(formulas.varying()).filter(|(_, varies)| *varies) {
        match step {
            Step::Apply(Function::Cos, _) => cosine = true,
            Step::Chebyshev(..) | Step::SecondKind(..) => tensor = true,
            Step::Apply(..)
            | Step::Reciprocal(_)
            | Step::RealPower(..)
            | Step::Min(..)
            | Step::Special(..) => return None,
            _ => {}
        }
    }
    match (cosine, tensor) {
        (true, _) => (!steps.contains(&Step::Variable(IMAGINARY))).then_some(Basis::Cosine),
        (false, true) => Some(Basis::Tensor),
        (false, false) => Some(Basis::Monomial),
    }
}

pub(crate) fn cost(formulas: &Formulas) -> f64 {
    basis(formulas).map_or(0.0, |basis| estimate(formulas.steps(), basis).work)
}

pub(crate) fn recognise(formulas: &Formulas, rounds: bool) -> Result<Option<System>, Error> {
    let Some(basis) = basis(formulas) else { return Ok(None) };
    let system = |terms| System::in_variables(basis, formulas.variables(), terms);
    Ok(terms(formulas, basis, rounds)?.map(system).transpose()?)
}

pub(crate) type Terms = Vec<(Vec<i64>, Complex<BigRational>)>;

/// The terms of each equation. With the imaginary unit, an exponent may occur twice.
pub(crate) fn terms(
    formulas: &Formulas,
    basis: Basis,
    rounds: bool,
) -> Result<Option<Vec<Terms>>, Error> {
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
    let expansions =
        if rounds { expand_rounded(formulas, basis)? } else { expand(formulas, basis, &|_| None) };
    let Some(expansions) = expansions else { return Ok(None) };
    if expansions.iter().any(|f| f.basis != basis && f.as_number().is_none()) {
        return Ok(None);
    }
    let term = |(mut exponent, coefficient): (Vec<i64>, _)| {
        let is_real = exponent.len() <= IMAGINARY;
        exponent.resize(IMAGINARY, 0);
        exponent.truncate(formulas.variables());
        exponent.shrink_to_fit();
        let value = public_rational(&coefficient);
        (exponent, if is_real { value.into() } else { Complex::new(Default::default(), value) })
    };
    Ok(Some(expansions.into_iter().map(|f| f.terms.into_iter().map(term).collect()).collect()))
}

/// Expands twice, with the constants at different places in their bounds, to see what cancellation
/// leaves of each coefficient.
fn expand_rounded(formulas: &Formulas, basis: Basis) -> Result<Option<Vec<Expansion>>, Error> {
    for bits in ROUNDED_BITS {
        let is_last = ROUNDED_BITS.last() == Some(&bits);
        let constants = Evaluator::new(formulas, &Big::zero(bits));
        let exact = |x: &Big| x.to_rational().as_ref().map(exact_rational);
        let middle = |step: usize| {
            let bound = constants.constant(step)?;
            if bound.contains(0.0) { Some(Rational::default()) } else { exact(&bound.middle()) }
        };
        // Each constant moves by its own multiple of its width, so that no two movements cancel.
        let moved = |step: usize| {
            let [lo, hi] = constants.constant(step)?.ends().map(exact);
            let (share, hi) = (Random::new(step as u64).bits() >> 40, hi?);
            Some((&hi - lo?) * (Rational::from(share) >> 24u32) + hi)
        };
        let Some(mut expansions) = expand(formulas, basis, &middle) else { continue };
        let probes = expand(formulas, basis, &moved).unwrap_or_else(|| expansions.clone());
        if expansions.iter_mut().zip(&probes).all(|(f, probe)| is_accurate(f, probe, is_last)) {
            return Ok(Some(expansions));
        }
        if is_last {
            let message = format!(
                "the constants cancel to more than the {bits} bits that they are rounded to"
            );
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
    }
    Ok(None)
}

/// Whether the two agree in every coefficient. With `may_vanish`, those that are all rounding and
/// negligible are first dropped.
fn is_accurate(f: &mut Expansion, probe: &Expansion, may_vanish: bool) -> bool {
    let at = |f: &Expansion, a: &Vec<i64>| f.terms.get(a).cloned().unwrap_or_default();
    let mut doubtful = Vec::new();
    for exponent in f.terms.keys().chain(probe.terms.keys()) {
        let (size, error) = (at(f, exponent).abs(), (at(f, exponent) - at(probe, exponent)).abs());
        if &error << ROUNDED_COEFFICIENT_BITS > size {
            doubtful.push((exponent.clone(), size + error));
        }
    }
    doubtful.iter().for_each(|(exponent, _)| drop(f.terms.remove(exponent)));
    let one = Rational::from(1u32);
    let negligible =
        f.terms.values().map(Abs::abs).max().map_or(one.clone(), |c| c.min(one)) >> ZERO_BITS;
    doubtful.iter().all(|(_, size)| may_vanish && *size < negligible)
}

/// `constant` gives the value of a step that is irrational.
fn expand(
    formulas: &Formulas,
    basis: Basis,
    constant: &dyn Fn(usize) -> Option<Rational>,
) -> Option<Vec<Expansion>> {
    let (steps, varies) = (formulas.steps(), formulas.varying());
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
            _ => Expansion::number(constant(index)?),
        };
        values.push(Some(value));
    }
    formulas.outputs().iter().map(|&output| take(&mut values, output)).collect()
}
