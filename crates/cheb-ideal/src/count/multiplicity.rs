//! A proof that the points of a component are solutions of at least its multiplicity.
//!
//! 1. At a point `ξ`, the rows of Macaulay's matrix of order `t` are the Taylor coefficients of each
//!    `(x - ξ)^β f_i` up to that order. Its corank is the dimension of a quotient of the local ring, so it is
//!    at most the multiplicity.
//! 2. The corank is at least `k` if all minors of one size vanish. Times a common denominator they are
//!    algebraic integers, and all their conjugates are below [`minor_bits`].
//! 3. If `g` has no repeated root modulo `p`, and the corank is at least `k` at each of its roots there,
//!    then `p` divides every minor.
//! 4. An algebraic integer that is divisible by more than all its conjugates is zero.

use std::collections::BTreeMap;

use cheb_arith::budget::{Refusal, product};
use cheb_poly::System;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::integers::{Cleared, Gaussian, bits, length, norm_bits};
use super::primes::{Primes, primes_for};
use super::{Component, factor, reduction};
use crate::Error;
use crate::limits::MAX_WORK;
use crate::modular::Context;
use crate::modular::ring::{Ring, Row};
use crate::modular::univariate::{self, Dense};

/// A limit.
const MAX_COLUMNS: usize = 50_000;

/// The operations in reducing a Gaussian integer, besides one for each byte. Measured.
const RESIDUE_COST: usize = 100;

/// Whether each point of the component solves the system, with at least the multiplicity claimed.
pub(super) fn is_attained(
    system: &System,
    cleared: &[Cleared],
    component: &Component,
    primes: &mut Primes,
) -> Result<bool, Error> {
    let lead = component.polynomials[0].last();
    if lead.is_none_or(|lead| lead.re.is_zero() || !lead.im.is_zero()) {
        return Ok(false);
    }
    if system.variables() == 1 {
        let mut divides = |f| factor::divides(system.basis(), f, component, &mut primes.budget);
        return cleared.iter().try_fold(true, |so_far, f| Ok(so_far && divides(f)?));
    }
    let limit = MAX_WORK.min(primes.budget.left());
    // The corank grows with the order until it is the multiplicity.
    let last = component.multiplicity as u32 - 1;
    let next = |&order: &u32| (order < last).then(|| last.min(order + order.div_ceil(3)));
    for order in std::iter::successors(Some(1), next) {
        let exponents = exponents(system.variables(), order)?;
        let rows_at = |context: &mut Context| rows_at_prime(context, system, component, &exponents);
        let mut context = primes.fresh(limit);
        let rows = rows_at(&mut context)?;
        primes.budget.spend(context.budget.spent())?;
        if let Some(rows) = rows {
            let size = exponents.len() + 1 - component.multiplicity;
            let needed = primes_for(minor_bits(cleared, &rows, component, size));
            let are_no_more = |others: &Vec<usize>| others.iter().zip(&rows).all(|(a, b)| a <= b);
            let job = |context: &mut Context| Ok(rows_at(context)?.filter(are_no_more));
            return primes.enough(needed, (context.budget.spent(), limit), job).map(|_| true);
        }
    }
    Ok(false)
}

/// All exponents up to this total degree, each with its column. Those of low degree come first.
fn exponents(variables: usize, order: u32) -> Result<BTreeMap<Vec<u32>, usize>, Error> {
    let count = (1..=variables).fold(1, |count, j| product([count, order as usize + j]) / j);
    Error::check("the number of columns of Macaulay's matrix", count, MAX_COLUMNS)?;
    let mut all = vec![Vec::new()];
    for _ in 0..variables {
        let longer = |a: &Vec<u32>| -> Vec<_> {
            (0..=order - a.iter().sum::<u32>()).map(|k| [a, &[k][..]].concat()).collect()
        };
        all = all.iter().flat_map(longer).collect();
    }
    all.sort_by_key(|a| a.iter().sum::<u32>());
    Ok(all.into_iter().zip(0..).collect())
}

/// `log2` of a bound on each conjugate of a minor of this size, times its denominator.
///
/// Let `c·s` be an algebraic integer for each root `s` of `g`. Then so are `c^(n-1) g'(s)` and each
/// `c^(n-1) p_j(s)`; let them be below `S`. Times the `d`-th power of the first, a row of an equation of
/// degree `d` holds algebraic integers, and has a 1-norm below `‖f‖ (2S)^d`.
///
/// Each equation has only so many `rows` that are not zero modulo some prime. The bound also covers single
/// entries, so the other rows are zero.
fn minor_bits(cleared: &[Cleared], rows: &[usize], component: &Component, size: usize) -> u64 {
    let g = &component.polynomials[0];
    let (n, lead) = (g.len() - 1, g[g.len() - 1].re.abs());
    // Fujiwara's bound: `|s| ≤ 2 max |g_(n-j) / g_n|^(1/j)`.
    let ratio = |j: usize| (bits(&g[n - j]) + 1).saturating_sub(lead.bits()).div_ceil(j as u64);
    let root = 1 + (1..=n).map(ratio).max().unwrap_or(0);
    let norm = component.polynomials.iter().map(|p| norm_bits(p)).max().unwrap_or(0) + length(n);
    let point = norm + (n as u64 - 1) * (root + denominator(g, &lead).bits());
    let row = |f: &Cleared| f.degree.saturating_mul(point + 1).saturating_add(f.norm_bits);
    let each = cleared.iter().zip(rows).flat_map(|(f, &count)| std::iter::repeat_n(row(f), count));
    let mut each: Vec<_> = each.collect();
    each.sort_unstable();
    let minor = each.into_iter().rev().take(size).fold(0, u64::saturating_add);
    cleared.iter().map(row).fold(minor, u64::max)
}

/// A small `c` with every `c^j g_(n-j) / g_n` integral, whose prime factors divide `g_n`.
fn denominator(g: &[Gaussian], lead: &BigInt) -> BigInt {
    let mut c = BigInt::one();
    for (j, coefficient) in g.iter().rev().enumerate() {
        let cleared = c.modpow(&j.into(), lead) * coefficient.re.gcd(&coefficient.im);
        c *= lead / cleared.gcd(lead);
        if c >= *lead {
            return lead.clone();
        }
    }
    c
}

/// Step 3, with each square root of -1 in turn if the system is not real. If the corank is large enough,
/// it gives the number of nonzero rows of each equation, which are those of the lowest `|β|`.
fn rows_at_prime(
    context: &mut Context,
    system: &System,
    component: &Component,
    exponents: &BTreeMap<Vec<u32>, usize>,
) -> Result<Option<Vec<usize>>, Error> {
    let (field, i) = (context.field, context.field.imaginary_unit());
    let Some(rank) = exponents.len().checked_sub(component.multiplicity) else { return Ok(None) };
    let degree = |a: &[u32]| a.iter().sum::<u32>();
    let order = exponents.keys().map(|a| degree(a)).max().unwrap_or(0);
    let mut counts = vec![0; system.equations().len()];
    for &i in &[i, field.neg(i)][..if system.is_real() { 1 } else { 2 }] {
        let numbers = component.polynomials.iter().flatten();
        context.budget.spend(numbers.map(|z| RESIDUE_COST + bits(z) as usize / 8).sum())?;
        let residue = |z: &Gaussian| field.mul_add(field.integer(&z.im), i, field.integer(&z.re));
        let mut reduced = (component.polynomials.iter())
            .map(|p| univariate::trimmed(p.iter().map(residue).collect()));
        let g = reduced.next().filter(|g| g.len() == component.polynomials[0].len());
        let Some((g, equations)) = g.zip(reduction::reduced(field, system, i)) else {
            return Ok(None);
        };
        let Some(inverse) =
            univariate::inverse_modulo(field, univariate::derivative(field, &g), &g)
        else {
            return Ok(None);
        };
        context.budget.spend(g.len() * (g.len() + univariate::INVERSE_COST))?;
        let ring = Ring { field, modulus: univariate::monic(field, g) };
        let point: Vec<_> = reduced.map(|p| ring.times(&p, &inverse)).collect();
        let mut monomials = BTreeMap::from([(vec![0; point.len()], vec![1])]);
        let (mut rows, mut size) = (Vec::new(), 0);
        for (terms, count) in equations.iter().zip(&mut counts) {
            let f = reduction::polynomial(context, system.basis(), terms)?;
            let mut series = Vec::new();
            for alpha in exponents.keys() {
                let value = ring.taylor_coefficient(context, &f, alpha, &point, &mut monomials)?;
                series.extend((!value.is_empty()).then_some((alpha, value)));
            }
            series.sort_by_key(|term| degree(term.0));
            let known = rows.len();
            for beta in exponents.keys() {
                let entry = |(alpha, value): &(&Vec<u32>, Dense)| {
                    let sum: Vec<_> = alpha.iter().zip(beta).map(|(a, b)| a + b).collect();
                    (exponents[&sum], value.clone())
                };
                let kept = series.iter().take_while(|term| degree(term.0) + degree(beta) <= order);
                let row: Row = kept.map(entry).collect();
                ring.store(context, &row, &mut size)?;
                rows.extend((!row.is_empty()).then_some(row));
            }
            *count = (rows.len() - known).max(*count);
        }
        if !ring.has_rank_at_most(context, rows, rank)? {
            return Ok(None);
        }
    }
    Ok(Some(counts))
}
