//! Dense integer polynomials in one variable: from the constant up, with no leading zero.

use cheb_polytope::big::to_public;
use malachite_base::num::arithmetic::traits::{Abs, DivExact, DivExactAssign, DivisibleBy, Gcd};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::{integer::Integer, natural::Natural};

use super::Polynomial;
use crate::Error;
use crate::limits::{Budget, MAX_EXPANDED_DEGREE, check, product};
use crate::modular::Field;

pub(crate) type Integral = Vec<Integer>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    First,
    Second,
}

/// `T_k` or `U_k`, whose coefficients follow from their differential equations.
pub(crate) fn chebyshev(kind: Kind, k: usize) -> Result<Integral, Error> {
    check("the degree of a Chebyshev polynomial to write out", k, MAX_EXPANDED_DEGREE)?;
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

pub(crate) fn trimmed(mut a: Integral) -> Integral {
    a.truncate(a.iter().rposition(|c| *c != 0).map_or(0, |last| last + 1));
    a
}

pub(crate) fn derivative(a: &[Integer]) -> Integral {
    a.iter().zip(0usize..).skip(1).map(|(c, k)| c * Integer::from(k)).collect()
}

/// The value at 1 or -1.
pub(crate) fn at_unit(a: &[Integer], negative: bool) -> Integer {
    a.iter().rev().fold(Integer::from(0), |sum, c| if negative { c - sum } else { c + sum })
}

/// Sturm's sequence of `a` and `b`: each next entry is a positive multiple of minus the remainder.
/// Calls `visit` on each nonzero entry, and returns the last, which is their gcd.
pub(crate) fn sturm_sequence(
    mut a: Integral,
    mut b: Integral,
    budget: &mut Budget,
    mut visit: impl FnMut(&[Integer]),
) -> Result<Integral, Error> {
    if !a.is_empty() {
        visit(&a);
    }
    while let Some(lead) = b.last() {
        visit(&b);
        while a.len() >= b.len() {
            budget.spend(product([2, a.len(), product_cost(&a).max(product_cost(&b))]))?;
            let top = a.pop().expect("`b` is not zero");
            let gcd = Integer::from(top.unsigned_abs_ref().gcd(lead.unsigned_abs_ref()));
            let scale = lead.div_exact(&gcd).abs();
            let factor = if *lead < 0 { -top } else { top }.div_exact(gcd);
            a.iter_mut().for_each(|c| *c *= &scale);
            a.iter_mut().rev().zip(b.iter().rev().skip(1)).for_each(|(c, d)| *c -= &factor * d);
            a = trimmed(a);
        }
        budget.spend(product([a.len() + 20, product_cost(&a)]))?;
        let divisor = -content(&a);
        a.iter_mut().for_each(|c| c.div_exact_assign(&divisor));
        std::mem::swap(&mut a, &mut b);
    }
    Ok(a)
}

fn content(a: &[Integer]) -> Natural {
    let magnitudes = a.iter().map(Integer::unsigned_abs_ref);
    magnitudes.fold(0u32.into(), |gcd, c| if c.divisible_by(&gcd) { gcd } else { gcd.gcd(c) })
}

/// The operations in a product of two of its coefficients, by Karatsuba's method.
fn product_cost(a: &[Integer]) -> usize {
    let words = a.iter().map(|c| c.significant_bits() / 64).max().unwrap_or(0) as usize;
    30 + 8 * words * words.isqrt()
}
