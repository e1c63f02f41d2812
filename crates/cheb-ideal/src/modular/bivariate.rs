//! Two equations in two variables, by a resultant along a random direction.
//!
//! After the shear `x = s + λy` both are monic in `y`, so no solution escapes to infinity over a
//! finite `s`. The resultant is then the characteristic polynomial of `s = x - λy`: it has one root
//! for each solution, with the same multiplicity.

use cheb_arith::budget::product;

use super::sparse::{Sparse, total_degree};
use super::univariate::{Dense, INVERSE_COST, add_multiple};
use super::{Context, Field, univariate};
use crate::Error;
use crate::modular::Budget;

/// The operations in [`eliminant`].
pub fn cost(f: &Sparse, g: &Sparse, bound: usize) -> usize {
    let (d, e) = (total_degree(f) + 1, total_degree(g) + 1);
    let each =
        [product([2, d, e]), product([d, d]) / 2, product([e, e]) / 2, INVERSE_COST * d.min(e)];
    let each = each.into_iter().fold(bound.saturating_mul(2), usize::saturating_add);
    product([each, bound.saturating_add(1)]).saturating_add(product([d.max(e); 3]))
}

/// The resultant in `s = x - λy` of two nonzero polynomials with at most `bound` isolated
/// solutions. It is zero when they have a common factor. The budget is only asked whether to stop.
///
/// # Errors
///
/// The budget's watcher stopped the work.
pub fn eliminant(
    field: Field,
    [f, g]: [&Sparse; 2],
    lambda: u64,
    bound: usize,
    budget: &Budget,
) -> Result<Dense, Error> {
    let (f, g) = (shear(field, f, lambda), shear(field, g, lambda));
    let mut powers = vec![1; f.len().max(g.len())];
    let value = |s: u64| {
        budget.check_in()?;
        for k in 1..powers.len() {
            powers[k] = field.mul(powers[k - 1], s);
        }
        let at = |rows: &[Dense]| rows.iter().map(|row| field.dot(row, &powers)).collect();
        Ok(univariate::resultant(field, univariate::trimmed(at(&f)), univariate::trimmed(at(&g))))
    };
    Ok(univariate::interpolate(field, (0..=bound as u64).map(value).collect::<Result<_, Error>>()?))
}

/// A random `λ` whose shear makes each of these polynomials monic in `y`, as [`eliminant`] needs.
pub fn direction(context: &mut Context, polynomials: &[Sparse]) -> u64 {
    loop {
        let lambda = context.unit();
        if polynomials.iter().all(|f| keeps_degree(context.field, f, lambda)) {
            return lambda;
        }
    }
}

/// Whether the shear gives `y` the total degree of `f`. Nearly every `λ` does.
fn keeps_degree(field: Field, f: &Sparse, lambda: u64) -> bool {
    let degree = total_degree(f);
    let top = f.iter().filter(|(a, _)| (a[0] + a[1]) as usize == degree);
    f.is_empty()
        || top.fold(0, |sum, (a, c)| field.mul_add(*c, field.pow(lambda, a[0].into()), sum)) != 0
}

/// Row `j` holds the coefficient of `y^j` in `f(s + λy, y)`, as a polynomial in `s`.
fn shear(field: Field, f: &Sparse, lambda: u64) -> Vec<Dense> {
    let d = total_degree(f);
    // Each homogeneous part is a polynomial in `x / y`, which the shear shifts by `λ`.
    let mut parts: Vec<Dense> = (0..=d).map(|k| vec![0; k + 1]).collect();
    for (exponent, coefficient) in f {
        parts[(exponent[0] + exponent[1]) as usize][exponent[0] as usize] = *coefficient;
    }
    let mut rows: Vec<Dense> = (0..=d).map(|j| vec![0; d - j + 1]).collect();
    for (k, part) in parts.into_iter().enumerate() {
        let mut shifted = Vec::new();
        for &coefficient in univariate::trimmed(part).iter().rev() {
            let mut next = [&[coefficient], shifted.as_slice()].concat();
            add_multiple(field, &mut next, lambda, &shifted);
            shifted = next;
        }
        shifted.into_iter().enumerate().for_each(|(i, c)| rows[k - i][i] = c);
    }
    rows
}
