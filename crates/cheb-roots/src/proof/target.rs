//! A system as the solvers see it: square equations, and conditions that only some of their solutions meet.

use std::borrow::Cow;

use cheb_ideal::gap_bits;
use cheb_poly::{Equation, System};

use crate::Error;
use crate::evaluation::Polynomials;

/// A polynomial that must vanish at a solution, or a pole, which must not.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    pub is_pole: bool,
    /// See [`gap_bits`].
    pub gap_bits: u64,
}

pub(crate) struct Target<'a> {
    pub square: Cow<'a, System>,
    pub polynomials: Polynomials,
    /// The equations as given, if the square system holds their [difference](System::with_difference).
    pub(super) given: Option<Polynomials>,
    pub(super) conditions: Vec<Condition>,
    /// Their polynomials, as square systems. The last is filled up with constants.
    pub(super) tests: Vec<Polynomials>,
    pub(super) has_conjugate_solutions: bool,
}

impl<'a> Target<'a> {
    pub(crate) fn new(system: &'a System, seed: u64) -> Result<Self, Error> {
        let Some([reduced, given]) = system.with_difference() else {
            return Self::as_given(system, seed);
        };
        let given = Some(Polynomials::of(&given)?);
        Ok(Self { given, ..Self::of_square(system, Cow::Owned(reduced))? })
    }

    pub(crate) fn as_given(system: &'a System, seed: u64) -> Result<Self, Error> {
        Self::of_square(system, system.squared(seed)?)
    }

    fn of_square(system: &'a System, square: Cow<'a, System>) -> Result<Self, Error> {
        let m = system.variables();
        let mut all = system.highest_and_others().1;
        let equations = all.len();
        all.extend(system.poles());
        let gaps = if all.is_empty() { Ok(Vec::new()) } else { gap_bits(&square, &all) };
        let gaps = gaps.map_err(|error| Error::TooLarge(error.to_string()))?;
        let condition = |(i, gap_bits)| Condition { is_pole: i >= equations, gap_bits };
        let test = |chunk: &[&Equation]| {
            let terms = |f: &&Equation| -> Vec<_> {
                f.terms().map(|(a, c)| (a.iter().map(|&k| k.into()).collect(), c.clone())).collect()
            };
            let mut equations: Vec<_> = chunk.iter().map(terms).collect();
            equations.resize(m, vec![(vec![0; m], 1.0.into())]);
            Polynomials::of(&System::in_variables(system.basis(), m, equations)?)
        };
        Ok(Self {
            polynomials: Polynomials::of(&square)?,
            square,
            given: None,
            conditions: gaps.into_iter().enumerate().map(condition).collect(),
            tests: all.chunks(m).map(test).collect::<Result<_, _>>()?,
            has_conjugate_solutions: system.has_conjugate_solutions(),
        })
    }

    pub(super) fn has_further_equations(&self) -> bool {
        self.conditions.iter().any(|condition| !condition.is_pole)
    }
}
