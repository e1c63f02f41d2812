//! Exact sparse polynomials in one of the three bases that text is converted to.

use std::collections::BTreeMap;

use cheb_poly::Basis;
use malachite_q::Rational;

use crate::program::IMAGINARY;

/// A sum of basis functions. Exponents have no trailing zeros, so the constant's is empty, and no
/// coefficient is zero. In any basis, the exponent of the imaginary unit is a plain power, 0 or 1.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    pub basis: Basis,
    pub terms: BTreeMap<Vec<i64>, Rational>,
}

impl Expansion {
    pub(crate) fn term(basis: Basis, exponent: Vec<i64>, coefficient: Rational) -> Self {
        let mut expansion = Self { basis, terms: BTreeMap::new() };
        expansion.add_term(exponent, coefficient);
        expansion
    }

    pub(crate) fn number(value: impl Into<Rational>) -> Self {
        Self::term(Basis::Monomial, Vec::new(), value.into())
    }

    pub(crate) fn as_number(&self) -> Option<Rational> {
        let is_constant = self.terms.keys().all(Vec::is_empty);
        is_constant.then(|| self.terms.values().next().cloned().unwrap_or_default())
    }

    fn add_term(&mut self, mut exponent: Vec<i64>, mut coefficient: Rational) {
        if let Some(turns) = exponent.get_mut(IMAGINARY) {
            coefficient = if *turns % 4 < 2 { coefficient } else { -coefficient };
            *turns %= 2;
        }
        while exponent.pop_if(|k| *k == 0).is_some() {}
        if exponent.iter().find(|&&k| k != 0).is_some_and(|&k| k < 0) {
            exponent.iter_mut().for_each(|k| *k = -*k);
        }
        let sum = self.terms.remove(&exponent).unwrap_or_default() + coefficient;
        if sum != 0u32 {
            self.terms.insert(exponent, sum);
        }
    }

    /// The basis of a sum or product. A constant fits any, and otherwise the two must agree.
    fn common_basis(&self, other: &Self) -> Option<Basis> {
        match (self.as_number(), other.as_number()) {
            (Some(_), _) => Some(other.basis),
            (_, Some(_)) => Some(self.basis),
            _ => (self.basis == other.basis).then_some(self.basis),
        }
    }

    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let basis = self.common_basis(&other)?;
        let (mut sum, shorter) =
            if self.terms.len() < other.terms.len() { (other, self) } else { (self, other) };
        shorter
            .terms
            .into_iter()
            .for_each(|(exponent, coefficient)| sum.add_term(exponent, coefficient));
        Some(Self { basis, ..sum })
    }

    pub(crate) fn negated(mut self) -> Self {
        self.terms.values_mut().for_each(|coefficient| *coefficient = -&*coefficient);
        self
    }

    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self { basis: self.common_basis(other)?, terms: BTreeMap::new() };
        for (a, c) in &self.terms {
            for (b, d) in &other.terms {
                let entry = |exponent: &[i64], j: usize| exponent.get(j).copied().unwrap_or(0);
                let combine = |sign: i64| {
                    (0..a.len().max(b.len())).map(|j| entry(a, j) + sign * entry(b, j)).collect()
                };
                let mut exponents: Vec<Vec<i64>> = vec![combine(1)];
                if product.basis == Basis::Cosine {
                    exponents.push(combine(-1));
                }
                for j in (0..a.len().min(IMAGINARY))
                    .filter(|&j| product.basis == Basis::Tensor && a[j] > 0 && entry(b, j) > 0)
                {
                    let count = exponents.len();
                    exponents.extend_from_within(..);
                    exponents[count..]
                        .iter_mut()
                        .for_each(|exponent| exponent[j] = (a[j] - b[j]).abs());
                }
                let share = (c * d) >> exponents.len().ilog2();
                exponents
                    .into_iter()
                    .for_each(|exponent| product.add_term(exponent, share.clone()));
            }
        }
        Some(product)
    }

    /// The exponent of a single basis function with coefficient 1.
    fn as_unit(&self) -> Option<&[i64]> {
        let (exponent, coefficient) = self.terms.first_key_value()?;
        (self.terms.len() == 1 && *coefficient == 1u32).then_some(exponent)
    }

    fn stretched(&self, exponent: &[i64], k: u32, coefficient: u32) -> Self {
        Self::term(
            self.basis,
            exponent.iter().map(|a| a * i64::from(k)).collect(),
            coefficient.into(),
        )
    }

    pub(crate) fn power(&self, n: u32) -> Option<Self> {
        match self.as_unit() {
            Some(exponent) if self.basis == Basis::Monomial => Some(self.stretched(exponent, n, 1)),
            _ => (0..n).try_fold(Self::number(1u32), |power, _| power.times(self)),
        }
    }

    /// `T_k` or `U_k` of this polynomial.
    pub(crate) fn chebyshev(&self, k: u32, second_kind: bool) -> Option<Self> {
        if let Some(x) = self.as_number() {
            return Some(Self::number(chebyshev_value(&x, k, second_kind)));
        }
        // T_k(T_a) = T_{ka}, and T_k(cos θ) = cos kθ.
        let composes = |a: &&[i64]| match self.basis {
            Basis::Tensor => a.len() <= IMAGINARY && a.iter().filter(|&&k| k != 0).count() <= 1,
            basis => basis == Basis::Cosine,
        };
        match self.as_unit().filter(composes) {
            Some(a) if second_kind => {
                let mut terms = (0..=k)
                    .rev()
                    .step_by(2)
                    .map(|j| self.stretched(a, j, if j == 0 { 1 } else { 2 }));
                terms.try_fold(Self::number(0u32), Self::plus)
            }
            Some(a) => Some(self.stretched(a, k, 1)),
            None => {
                let twice = self.times(&Self::number(2u32))?;
                let (mut last, mut before) = (
                    Self::number(1u32),
                    if second_kind { Self::number(0u32) } else { self.clone() },
                );
                for _ in 0..k {
                    let next = twice.times(&last)?.plus(before.negated())?;
                    before = std::mem::replace(&mut last, next);
                }
                Some(last)
            }
        }
    }

    /// The cosine of a linear form with integer coefficients and no constant.
    pub(crate) fn cosine(&self) -> Option<Self> {
        let mut exponent = Vec::new();
        for (variable, coefficient) in &self.terms {
            if self.basis == Basis::Cosine || variable.iter().sum::<i64>() != 1 {
                return None;
            }
            exponent.resize(exponent.len().max(variable.len()), 0);
            exponent[variable.len() - 1] = i32::try_from(coefficient).ok()?.into();
        }
        Some(Self::term(Basis::Cosine, exponent, 1u32.into()))
    }
}

/// `T_k(x)` or `U_k(x)`, by squaring in `(x + √(x² - 1))^n = T_n + U_{n-1} √(x² - 1)`. The recurrence
/// would reduce `k` long fractions, which takes hours at the highest degrees.
fn chebyshev_value(x: &Rational, k: u32, second_kind: bool) -> Rational {
    let (n, square) = (k + u32::from(second_kind), x * x - Rational::from(1u32));
    let (mut t, mut u) = (Rational::from(1u32), Rational::from(0u32));
    for bit in (0..u32::BITS).rev() {
        (t, u) = (((&t * &t) << 1u32) - Rational::from(1u32), (&t * &u) << 1u32);
        if n >> bit & 1 == 1 {
            (t, u) = (&t * x + &u * &square, &t + &u * x);
        }
    }
    if second_kind { u } else { t }
}

#[test]
fn values_at_a_number_follow_the_recurrence() {
    let x = Rational::from_signeds(-5, 7);
    for second_kind in [false, true] {
        let (mut before, mut last) = (Rational::from(1u32), &x << u32::from(second_kind));
        for k in 0..40 {
            assert_eq!(chebyshev_value(&x, k, second_kind), before);
            (before, last) = (last.clone(), ((&x * &last) << 1u32) - before);
        }
    }
}
