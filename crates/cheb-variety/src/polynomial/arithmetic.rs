//! Ring operations that count their work.

use std::collections::{BTreeMap, HashMap};

use cheb_arith::budget::{Refusal, product};
use cheb_ideal::modular::Budget;
use num_bigint::BigInt;

use super::Polynomial;
use crate::Error;
use crate::limits::MAX_TERMS;

/// The operations in hashing and storing one term.
const TERM_COST: usize = 150;

/// Keeps the coefficients of a polynomial within 400 megabytes.
const MAX_WORDS: usize = 50_000_000;

impl Polynomial {
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::from_terms(self.terms.iter().chain(&other.terms).cloned())
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.scaled(&BigInt::from(-1)))
    }

    pub(crate) fn scaled(&self, factor: &BigInt) -> Self {
        Self::from_terms(self.terms.iter().map(|(e, c)| (e.clone(), c * factor)))
    }

    pub(crate) fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, Error> {
        check_degree(self.degree() + other.degree())?;
        let words = [self.words(), other.words()];
        let each = TERM_COST + 2 * self.variables().max(other.variables()) + 2 * product(words);
        budget.spend(product([self.terms.len() + 1, other.terms.len() + 1, each]))?;
        let mut sum = HashMap::<Vec<u32>, BigInt>::new();
        let mut exponent = Vec::new();
        for (a, c) in &self.terms {
            for (b, d) in &other.terms {
                exponent.clone_from(a);
                exponent.resize(a.len().max(b.len()), 0);
                exponent.iter_mut().zip(b).for_each(|(x, y)| *x += y);
                match sum.get_mut(&exponent) {
                    Some(entry) => *entry += c * d,
                    None => drop(sum.insert(exponent.clone(), c * d)),
                }
            }
            Error::check("the number of terms", sum.len(), MAX_TERMS)?;
            Error::check(
                "the size of a polynomial",
                product([sum.len(), words[0] + words[1]]),
                MAX_WORDS,
            )?;
        }
        Ok(Self::from_sum(sum))
    }

    pub(crate) fn pow(&self, k: u64, budget: &mut Budget) -> Result<Self, Error> {
        if k <= 1 {
            return Ok(if k == 0 { Self::constant(1) } else { self.clone() });
        }
        let root = self.pow(k / 2, budget)?;
        root.times(&root, budget)?.times(&self.pow(k % 2, budget)?, budget)
    }

    /// Horner's rule in the last variable, then in the others.
    pub(crate) fn substitute(&self, values: &[Self], budget: &mut Budget) -> Result<Self, Error> {
        let Some(last) = self.variables().checked_sub(1) else { return Ok(self.clone()) };
        let (mut sum, mut previous) = (Self::constant(0), None);
        for (k, coefficient) in self.by_powers_of(last).into_iter().rev() {
            let step = values[last].pow(previous.map_or(0, |previous| previous - k), budget)?;
            sum = sum.times(&step, budget)?.plus(&coefficient.substitute(values, budget)?);
            budget.spend(sum.terms.len() * (4 * TERM_COST + sum.words()))?;
            previous = Some(k);
        }
        sum.times(&values[last].pow(previous.unwrap_or(0), budget)?, budget)
    }

    /// `denominator^degree · f(numerators / denominator)`, for one numerator to each variable.
    pub(crate) fn substitute_fractions(
        &self,
        numerators: &[Self],
        denominator: &BigInt,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        check_degree(self.degree())?;
        let homogeneous = Self::from_terms(self.terms.iter().map(|(exponent, coefficient)| {
            let missing = (self.degree() - super::total(exponent)) as u32;
            ([&[missing], exponent.as_slice()].concat(), coefficient.clone())
        }));
        homogeneous
            .substitute(&[&[Self::constant(denominator.clone())], numerators].concat(), budget)
    }

    /// The nonzero coefficients as a polynomial in one variable.
    pub(crate) fn by_powers_of(&self, variable: usize) -> BTreeMap<u64, Self> {
        let mut groups = BTreeMap::<u64, Vec<_>>::new();
        for (mut exponent, coefficient) in self.terms.iter().cloned() {
            let k = exponent.get_mut(variable).map_or(0, std::mem::take);
            groups.entry(k.into()).or_default().push((exponent, coefficient));
        }
        groups.into_iter().map(|(k, terms)| (k, Self::from_terms(terms))).collect()
    }

    /// The length of the longest coefficient.
    fn words(&self) -> usize {
        self.terms.iter().map(|term| term.1.bits().div_ceil(64) as usize).max().unwrap_or(0)
    }
}

pub(super) fn check_degree(degree: u64) -> Result<(), Error> {
    let limit = u32::MAX.into();
    if degree > limit { Err(Error::too_large("the degree", limit)) } else { Ok(()) }
}
