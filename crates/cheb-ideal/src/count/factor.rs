//! A proof that the roots of `g` have at least some multiplicity in one polynomial, by exact division.

use cheb_poly::Basis;
use num_integer::Integer;
use num_traits::Zero;

use super::Component;
use super::integers::{Cleared, Gaussian, bits};
use crate::Error;
use crate::modular::Budget;

/// The operations in a product of two Gaussian integers, besides four for each pair of words. Measured.
const PRODUCT_COST: usize = 150;

/// Whether `g^k` divides the equation. The last coefficient of `g` is a nonzero integer.
///
/// With `x = (z + 1/z)/2` a Chebyshev series is a symmetric Laurent polynomial, as a cosine equation is
/// in `v`, and one series divides another exactly when those do.
pub(super) fn divides(
    basis: Basis,
    f: &Cleared,
    component: &Component,
    budget: &mut Budget,
) -> Result<bool, Error> {
    let terms = f.terms.iter().map(|(a, c)| (a[0].unsigned_abs() as usize, c));
    let mut rest = in_powers(terms, matches!(basis, Basis::Tensor | Basis::Cosine));
    let g = in_powers(component.polynomials[0].iter().enumerate(), basis == Basis::Tensor);
    for _ in 0..component.multiplicity {
        match quotient(rest, &g, budget)? {
            Some(quotient) => rest = quotient,
            None => return Ok(false),
        }
    }
    Ok(true)
}

/// The coefficients of `Σ c_k z^k`, or of `z^n Σ c_k (z^k + z^-k)`.
fn in_powers<'a>(
    terms: impl Iterator<Item = (usize, &'a Gaussian)> + Clone,
    is_symmetric: bool,
) -> Vec<Gaussian> {
    let degree = terms.clone().map(|term| term.0).max().unwrap_or(0);
    let middle = if is_symmetric { degree } else { 0 };
    let mut dense = vec![Gaussian::zero(); middle + degree + 1];
    for (k, c) in terms {
        dense[middle + k] += c;
        if is_symmetric {
            dense[middle - k] += c;
        }
    }
    dense
}

/// A nonzero multiple of `f/g`, if that is a polynomial. By Gauss's lemma it is integral once `f` is
/// multiplied by the last coefficient of `g`.
fn quotient(
    mut f: Vec<Gaussian>,
    g: &[Gaussian],
    budget: &mut Budget,
) -> Result<Option<Vec<Gaussian>>, Error> {
    let Some((last, lower)) = g.split_last().filter(|_| g.len() <= f.len()) else {
        return Ok(None);
    };
    let (lead, words) = (&last.re, |z: &Gaussian| bits(z) as usize / 64 + 1);
    let others: Vec<_> = lower.iter().enumerate().filter(|term| !term.1.is_zero()).collect();
    let g_words = g.iter().map(words).max().unwrap_or(1);
    f.iter_mut().for_each(|c| *c *= lead.clone());
    for k in (lower.len()..f.len()).rev() {
        if f[k].is_zero() {
            continue;
        }
        budget.spend((others.len() + 2) * (PRODUCT_COST + 4 * g_words * words(&f[k])))?;
        let [(re, re_left), (im, im_left)] = [&f[k].re, &f[k].im].map(|part| part.div_rem(lead));
        if !re_left.is_zero() || !im_left.is_zero() {
            return Ok(None);
        }
        let digit = Gaussian::new(re, im);
        others.iter().for_each(|&(j, c)| f[k - lower.len() + j] -= &digit * c);
        f[k] = digit;
    }
    let quotient = f.split_off(lower.len());
    Ok(f.iter().all(Zero::is_zero).then_some(quotient))
}
