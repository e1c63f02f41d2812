//! Dense integer polynomials in one variable: from the constant up, with no leading zero.

use cheb_arith::budget::{Refusal, product};
use cheb_arith::exact::to_public;
use cheb_ideal::modular::{Budget, Field};
use malachite_base::num::arithmetic::traits::{Abs, DivExact, Gcd, Height, PrimitivePart};
use malachite_base::polynomial::{Evaluate, Polynomial as _};
use malachite_nz::integer::Integer;
use malachite_nz::integer_polynomial::IntegerPolynomial;

use super::Polynomial;
use crate::Error;
use crate::limits::MAX_EXPANDED_DEGREE;

pub(crate) type Integral = Vec<Integer>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    First,
    Second,
}

/// `T_k` or `U_k`, whose coefficients follow from their differential equations.
pub(crate) fn chebyshev(kind: Kind, k: usize) -> Result<Integral, Error> {
    Error::check("the degree of a Chebyshev polynomial to write out", k, MAX_EXPANDED_DEGREE)?;
    let lower = usize::from(kind == Kind::First);
    let mut coefficients = vec![Integer::from(0); k + 1];
    coefficients[k] = Integer::from(1) << k.saturating_sub(lower);
    for j in (2..=k).rev().step_by(2) {
        let divisor = Integer::from((k - j + 2) * (k + j - 2 * lower));
        coefficients[j - 2] = -(&coefficients[j] * Integer::from(j * (j - 1))).div_exact(divisor);
    }
    Ok(coefficients)
}

pub(crate) fn to_polynomial(a: &[Integer]) -> Polynomial {
    Polynomial::from_terms((0..).zip(a).map(|(k, c)| (vec![k], to_public(c))))
}

pub(crate) fn residues(field: Field, a: &[Integer]) -> Vec<u64> {
    a.iter().map(|c| field.integer(&to_public(c))).collect()
}

/// The value at 1 or -1.
pub(crate) fn at_unit(a: &IntegerPolynomial, negative: bool) -> Integer {
    a.evaluate(Integer::from(if negative { -1 } else { 1 }))
}

/// Sturm's sequence of `a` and `b`: each next entry is a positive multiple of minus the remainder.
/// Calls `visit` on each nonzero entry, and returns the last, which is their gcd.
pub(crate) fn sturm_sequence(
    mut a: IntegerPolynomial,
    mut b: IntegerPolynomial,
    budget: &mut Budget,
    mut visit: impl FnMut(&IntegerPolynomial),
) -> Result<IntegerPolynomial, Error> {
    if a.degree().is_some() {
        visit(&a);
    }
    while let [lower @ .., lead] = b.coefficients_asc() {
        visit(&b);
        while a.degree() >= b.degree() {
            let cost = product_cost(&a).max(product_cost(&b));
            let mut rest = a.into_coefficients_asc();
            budget.spend(product([2, rest.len(), cost]))?;
            let top = rest.pop().expect("`b` is not zero");
            let gcd = Integer::from(top.unsigned_abs_ref().gcd(lead.unsigned_abs_ref()));
            let scale = lead.div_exact(&gcd).abs();
            let factor = if *lead < 0 { -top } else { top }.div_exact(gcd);
            rest.iter_mut().for_each(|c| *c *= &scale);
            rest.iter_mut().rev().zip(lower.iter().rev()).for_each(|(c, d)| *c -= &factor * d);
            a = IntegerPolynomial::from_coefficients_asc(rest);
        }
        budget.spend(product([a.coefficients_asc().len() + 20, product_cost(&a)]))?;
        a = std::mem::replace(&mut b, -a.primitive_part());
    }
    Ok(a)
}

/// The operations in a product of two of its coefficients, by Karatsuba's method.
fn product_cost(a: &IntegerPolynomial) -> usize {
    let words = a.height_significant_bits() as usize / 64;
    30 + 8 * words * words.isqrt()
}
