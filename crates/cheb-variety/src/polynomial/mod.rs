//! Polynomials with integer coefficients, as equations are reported.

mod arithmetic;
mod text;
pub(crate) mod univariate;

use std::cmp::Ordering;
use std::collections::HashMap;

use cheb_arith::budget::Refusal;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::Error;
use crate::limits::{MAX_VARIABLES, equation_budget};

/// A polynomial in `x1, x2, …` with integer coefficients.
///
/// It prints and parses as `4*x1^3 - 2*x2^2 - 3*x1 + 1`. Arithmetic is by
/// [`compose`](Self::compose), which keeps it within the [`limits`](crate::limits):
///
/// ```
/// use cheb_variety::Polynomial;
///
/// let (t2, t3) = (Polynomial::chebyshev_t(2)?, Polynomial::chebyshev_t(3)?);
/// let rule: Polynomial = "2*x1*x2 - x3".parse()?;
/// assert_eq!(rule.compose(&[t2, t3, "x1".parse()?])?, Polynomial::chebyshev_t(5)?);
/// # Ok::<(), cheb_variety::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    terms: Vec<(Vec<u32>, BigInt)>,
}

impl Polynomial {
    /// `T_k(x1)`.
    ///
    /// # Errors
    ///
    /// A degree past [`MAX_EXPANDED_DEGREE`](crate::limits::MAX_EXPANDED_DEGREE).
    pub fn chebyshev_t(k: usize) -> Result<Self, Error> {
        Ok(univariate::to_polynomial(&univariate::chebyshev(univariate::Kind::First, k)?))
    }

    /// `U_k(x1)`.
    ///
    /// # Errors
    ///
    /// A degree past [`MAX_EXPANDED_DEGREE`](crate::limits::MAX_EXPANDED_DEGREE).
    pub fn chebyshev_u(k: usize) -> Result<Self, Error> {
        Ok(univariate::to_polynomial(&univariate::chebyshev(univariate::Kind::Second, k)?))
    }

    /// The nonzero terms, from the largest down in graded reverse lexicographic order. Entry `i` of
    /// an exponent belongs to `x{i+1}`, and trailing zeros are left off.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[u32], &BigInt)> + Clone {
        self.terms.iter().map(|(exponent, coefficient)| (exponent.as_slice(), coefficient))
    }

    /// The total degree. Every constant has degree zero.
    pub fn degree(&self) -> u64 {
        self.terms.first().map_or(0, |term| total(&term.0))
    }

    /// Whether it has no terms.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The multiple with coprime coefficients and a positive first term. Zero stays zero.
    pub fn primitive_part(&self) -> Self {
        let content = self.content();
        Self { terms: self.terms.iter().map(|(e, c)| (e.clone(), c / &content)).collect() }
    }

    /// The partial derivative by `x{variable+1}`.
    pub fn derivative(&self, variable: usize) -> Self {
        Self::from_terms(self.terms.iter().filter_map(|(exponent, coefficient)| {
            let k = *exponent.get(variable)?;
            let mut lowered = exponent.clone();
            lowered[variable] = k.checked_sub(1)?;
            Some((lowered, coefficient * k))
        }))
    }

    /// The polynomial with `values[i]` in the place of `x{i+1}`.
    ///
    /// # Errors
    ///
    /// Too few values, or a result past the [`limits`](crate::limits).
    pub fn compose(&self, values: &[Self]) -> Result<Self, Error> {
        self.check_point(values.len())?;
        self.substitute(values, &mut equation_budget())
    }

    /// The exact value at a point.
    ///
    /// # Errors
    ///
    /// Too few coordinates, or a value past the [`limits`](crate::limits).
    pub fn evaluate(&self, point: &[BigRational]) -> Result<BigRational, Error> {
        let (value, scale) = self.translate(point, false)?;
        Ok(BigRational::new(value.terms.first().map_or(BigInt::ZERO, |t| t.1.clone()), scale))
    }

    /// The value at a point, summed term by term in floating point, for plots.
    ///
    /// # Errors
    ///
    /// Too few coordinates.
    pub fn evaluate_f64(&self, point: &[f64]) -> Result<f64, Error> {
        self.check_point(point.len())?;
        let term =
            |(e, c): &(Vec<u32>, BigInt)| c.to_f64().unwrap_or(f64::NAN) * monomial(e, point);
        Ok(self.terms.iter().map(term).sum())
    }

    /// The [primitive part](Self::primitive_part) of the terms of least degree, in coordinates
    /// centred at the point. Its degree is the multiplicity of the hypersurface there.
    ///
    /// # Errors
    ///
    /// Too few coordinates, or a result past the [`limits`](crate::limits).
    pub fn tangent_cone(&self, point: &[BigRational]) -> Result<Self, Error> {
        let (mut centred, _) = self.translate(point, true)?;
        let least = centred.terms.last().map(|term| total(&term.0));
        centred.terms.retain(|term| Some(total(&term.0)) == least);
        Ok(centred.primitive_part())
    }

    /// `f(point + x)`, or only `f(point)`, as a numerator and a denominator.
    fn translate(&self, point: &[BigRational], keep_x: bool) -> Result<(Self, BigInt), Error> {
        self.check_point(point.len())?;
        let point = &point[..self.variables()];
        let scale = point.iter().fold(BigInt::one(), |lcm, x| lcm.lcm(x.denom()));
        let shifted = point.iter().enumerate().map(|(i, x)| {
            let constant = (Vec::new(), x.numer() * &scale / x.denom());
            Self::from_terms(
                keep_x.then(|| (power(i, 1), scale.clone())).into_iter().chain([constant]),
            )
        });
        let mut budget = equation_budget();
        let numerator =
            self.substitute_fractions(&shifted.collect::<Vec<_>>(), &scale, &mut budget)?;
        let denominator = Self::constant(scale).pow(self.degree(), &mut budget)?;
        Ok((numerator, denominator.content()))
    }

    fn check_point(&self, length: usize) -> Result<(), Error> {
        let needed = self.variables();
        if length >= needed {
            return Ok(());
        }
        Err(Error::Invalid(format!("the polynomial needs {needed} value(s), but has {length}")))
    }

    /// The number of the last variable that occurs.
    pub(crate) fn variables(&self) -> usize {
        self.terms.iter().map(|term| term.0.len()).max().unwrap_or(0)
    }

    /// The sum of terms that may repeat or vanish.
    pub(crate) fn from_terms(terms: impl IntoIterator<Item = (Vec<u32>, BigInt)>) -> Self {
        let mut sum = HashMap::<Vec<u32>, BigInt>::new();
        for (mut exponent, coefficient) in terms {
            exponent.truncate(exponent.iter().rposition(|&k| k != 0).map_or(0, |last| last + 1));
            *sum.entry(exponent).or_default() += coefficient;
        }
        Self::from_sum(sum)
    }

    fn from_sum(sum: HashMap<Vec<u32>, BigInt>) -> Self {
        let mut terms: Vec<_> = sum.into_iter().filter(|term| !term.1.is_zero()).collect();
        terms.sort_unstable_by(|a, b| compare(&b.0, &a.0));
        Self { terms }
    }

    pub(crate) fn constant(value: impl Into<BigInt>) -> Self {
        Self::from_terms([(Vec::new(), value.into())])
    }

    pub(crate) fn variable(index: usize) -> Self {
        Self { terms: vec![(power(index, 1), BigInt::one())] }
    }

    /// With variable `i` called `names[i]`. The names differ.
    pub(crate) fn renamed(&self, names: &[usize]) -> Self {
        let length = names.iter().max().map_or(0, |last| last + 1);
        Self::from_terms(self.terms.iter().map(|(exponent, coefficient)| {
            let mut renamed = vec![0; length];
            names.iter().zip(exponent).for_each(|(&name, &k)| renamed[name] = k);
            (renamed, coefficient.clone())
        }))
    }

    /// The gcd of the coefficients, with the sign of the first.
    pub(crate) fn content(&self) -> BigInt {
        // The remainder first, since the binary gcd is slow on numbers of very different sizes.
        let step =
            |gcd: BigInt, c: &BigInt| if gcd.is_zero() { c.abs() } else { (c % &gcd).gcd(&gcd) };
        let gcd = self.terms.iter().map(|term| &term.1).fold(BigInt::ZERO, step);
        if self.terms.first().is_some_and(|term| term.1.is_negative()) { -gcd } else { gcd }
    }
}

pub(crate) fn check_variables(count: usize) -> Result<(), Error> {
    Error::check("the number of variables of an equation", count, MAX_VARIABLES)
}

/// The exponent of one variable to the power `k`.
pub(crate) fn power(variable: usize, k: u32) -> Vec<u32> {
    (0..=variable).map(|i| if i == variable { k } else { 0 }).collect()
}

pub(crate) fn monomial(exponent: &[u32], point: &[f64]) -> f64 {
    point.iter().zip(exponent).map(|(x, &k)| x.powf(k.into())).product()
}

fn total(exponent: &[u32]) -> u64 {
    exponent.iter().map(|&k| u64::from(k)).sum()
}

/// Graded reverse lexicographic order, on exponents without trailing zeros.
fn compare(a: &[u32], b: &[u32]) -> Ordering {
    let reversed = || b.iter().rev().cmp(a.iter().rev());
    total(a).cmp(&total(b)).then(b.len().cmp(&a.len())).then_with(reversed)
}
