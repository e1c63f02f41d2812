//! Dense polynomials in one variable: coefficients from the constant up, with no leading zero.

use super::Field;
use crate::Error;
use crate::modular::Budget;

/// The residues of the coefficients.
pub type Dense = Vec<u64>;

/// The operations in an inversion.
pub const INVERSE_COST: usize = 200;

/// Without leading zeros.
pub fn trimmed(mut a: Dense) -> Dense {
    a.truncate(a.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
    a
}

/// The degree, which is 0 for zero too.
pub fn degree(a: &[u64]) -> usize {
    a.len().saturating_sub(1)
}

/// The value at `x`.
pub fn evaluate(field: Field, a: &[u64], x: u64) -> u64 {
    a.iter().rev().fold(0, |value, &c| field.mul_add(value, x, c))
}

/// The derivative.
pub fn derivative(field: Field, a: &[u64]) -> Dense {
    a.iter().zip(0..).skip(1).map(|(&c, k)| field.mul(c, k)).collect()
}

/// The multiple whose last coefficient is 1, or zero.
pub fn monic(field: Field, mut a: Dense) -> Dense {
    let scale = field.inv(a.last().copied().unwrap_or(1));
    a.iter_mut().for_each(|c| *c = field.mul(*c, scale));
    a
}

/// `a += factor · b`, over the length of the shorter.
pub fn add_multiple(field: Field, a: &mut [u64], factor: u64, b: &[u64]) {
    a.iter_mut().zip(b).for_each(|(x, &y)| *x = field.mul_add(factor, y, *x));
}

/// The product.
pub fn multiply(field: Field, a: &[u64], b: &[u64]) -> Dense {
    let mut product = vec![0; a.len() + b.len()];
    a.iter().enumerate().for_each(|(i, &c)| add_multiple(field, &mut product[i..], c, b));
    trimmed(product)
}

/// Replaces `a` by its remainder modulo the nonzero `b`, and returns the quotient.
pub(crate) fn divide(field: Field, a: &mut Dense, b: &[u64]) -> Dense {
    let n = degree(b);
    let scale = field.inv(b[n]);
    let mut quotient = vec![0; a.len().saturating_sub(n)];
    if quotient.len() == 2 && n > 0 {
        // The usual step of Euclid's algorithm, with one reduction for two products.
        quotient[1] = field.mul(a[n + 1], scale);
        let high = field.neg(quotient[1]);
        quotient[0] = field.mul(field.mul_add(high, b[n - 1], a[n]), scale);
        let low = field.neg(quotient[0]);
        a[0] = field.mul_add(low, b[0], a[0]);
        for (x, pair) in a[1..n].iter_mut().zip(b.windows(2)) {
            *x = field.mul_add_twice((high, pair[0]), (low, pair[1]), *x);
        }
    } else {
        for k in (0..quotient.len()).rev() {
            quotient[k] = field.mul(a[k + n], scale);
            if quotient[k] != 0 {
                add_multiple(field, &mut a[k..], field.neg(quotient[k]), &b[..n]);
            }
        }
    }
    a.truncate(n);
    *a = trimmed(std::mem::take(a));
    quotient
}

/// The quotient by a nonzero `b`, without the remainder.
pub fn quotient(field: Field, mut a: Dense, b: &[u64]) -> Dense {
    divide(field, &mut a, b)
}

/// The monic greatest common divisor.
pub fn gcd(field: Field, mut a: Dense, mut b: Dense) -> Dense {
    while !b.is_empty() {
        divide(field, &mut a, &b);
        std::mem::swap(&mut a, &mut b);
    }
    monic(field, a)
}

/// The inverse of `a` modulo `h`, if they are coprime.
pub(crate) fn inverse_modulo(field: Field, a: Dense, h: &[u64]) -> Option<Dense> {
    // Each remainder is its cofactor times `a`.
    let (mut first, mut second) = ((trimmed(a), vec![1]), (h.to_vec(), Vec::new()));
    while !second.0.is_empty() {
        let multiple = multiply(field, &divide(field, &mut first.0, &second.0), &second.1);
        first.1.resize(first.1.len().max(multiple.len()), 0);
        add_multiple(field, &mut first.1, field.neg(1), &multiple);
        std::mem::swap(&mut first, &mut second);
    }
    (first.0.len() == 1).then(|| multiply(field, &first.1, &[field.inv(first.0[0])]))
}

/// The resultant, by Euclid's algorithm.
pub fn resultant(field: Field, mut a: Dense, mut b: Dense) -> u64 {
    let mut value = 1;
    while b.len() > 1 {
        let (before, n) = (degree(&a), degree(&b));
        divide(field, &mut a, &b);
        value = field.mul(value, field.pow(b[n], (before - degree(&a)) as u64));
        if before % 2 == 1 && n % 2 == 1 {
            value = field.neg(value);
        }
        std::mem::swap(&mut a, &mut b);
    }
    b.first().map_or(0, |&constant| field.mul(value, field.pow(constant, degree(&a) as u64)))
}

/// Turns values at `0, 1, 2, …` into coefficients of `1, x, x(x-1), …`.
pub fn divided_differences(field: Field, values: &mut [u64], inverses: &[u64]) {
    let mut scale = 1;
    for k in 1..values.len() {
        for i in (k..values.len()).rev() {
            values[i] = field.sub(values[i], values[i - 1]);
        }
    }
    for k in 1..values.len() {
        scale = field.mul(scale, inverses[k]);
        values[k] = field.mul(values[k], scale);
    }
}

/// Turns coefficients of `1, x, x(x-1), …` into those of `1, x, x^2, …`.
pub fn newton_to_monomials(field: Field, coefficients: &mut [u64]) {
    for node in (1..degree(coefficients)).rev() {
        let factor = field.neg(node as u64);
        for i in node..coefficients.len() - 1 {
            coefficients[i] = field.mul_add(factor, coefficients[i + 1], coefficients[i]);
        }
    }
}

/// The polynomial with these values at `0, 1, 2, …`.
pub fn interpolate(field: Field, mut values: Vec<u64>) -> Dense {
    let inverses = field.inverses(values.len());
    divided_differences(field, &mut values, &inverses);
    let mut coefficients = trimmed(values);
    newton_to_monomials(field, &mut coefficients);
    coefficients
}

/// The nonzero polynomial without the roots that it shares with `other`.
pub fn without_roots_of(field: Field, mut a: Dense, other: Dense) -> Dense {
    let mut common = gcd(field, a.clone(), other);
    while common.len() > 1 {
        a = quotient(field, a, &common);
        common = gcd(field, a.clone(), common);
    }
    a
}

/// The operations in [`multiplicities`] for this degree.
pub(crate) fn multiplicities_cost(degree: usize) -> usize {
    degree.saturating_mul(degree).saturating_mul(2)
}

/// `(multiplicity, number of roots)` for a nonzero polynomial.
///
/// # Errors
///
/// The budget's watcher stopped the work.
pub fn multiplicities(
    field: Field,
    a: Dense,
    budget: &Budget,
) -> Result<Vec<(usize, usize)>, Error> {
    Ok(square_free(field, a, budget)?.into_iter().map(|(k, factor)| (k, degree(&factor))).collect())
}

/// Each multiplicity of a nonzero polynomial with the monic product of its roots' factors, by Yun's
/// method. The work was paid for, and the budget is only asked whether to stop.
pub(crate) fn square_free(
    field: Field,
    a: Dense,
    budget: &Budget,
) -> Result<Vec<(usize, Dense)>, Error> {
    let (mut slope, mut rest) = (derivative(field, &a), a);
    let mut factors = Vec::new();
    for multiplicity in 0.. {
        if rest.len() <= 1 {
            break;
        }
        let (mut first, mut second) = (rest.clone(), slope.clone());
        while second.len() > 1000 {
            divide(field, &mut first, &second);
            std::mem::swap(&mut first, &mut second);
            budget.check_in()?;
        }
        let factor = gcd(field, first, second);
        if multiplicity > 0 && factor.len() > 1 {
            factors.push((multiplicity, factor.clone()));
        }
        rest = quotient(field, rest, &factor);
        slope = quotient(field, slope, &factor);
        slope.resize(slope.len().max(rest.len()), 0);
        add_multiple(field, &mut slope, field.neg(1), &derivative(field, &rest));
        slope = trimmed(slope);
    }
    Ok(factors)
}

/// The monic polynomial of the shortest recurrence of a sequence, by Berlekamp and Massey.
pub(crate) fn shortest_recurrence(field: Field, sequence: &[u64]) -> Dense {
    let backwards: Vec<u64> = sequence.iter().rev().copied().collect();
    let (mut current, mut previous) = (vec![1], vec![1]);
    let (mut length, mut shift, mut scale) = (0, 1, 1);
    for n in 0..sequence.len() {
        let error = field.dot(&current, &backwards[sequence.len() - 1 - n..]);
        if error != 0 {
            let before = current.clone();
            current.resize(current.len().max(previous.len() + shift), 0);
            let factor = field.neg(field.mul(error, scale));
            add_multiple(field, &mut current[shift..], factor, &previous);
            if 2 * length <= n {
                (length, previous, scale, shift) = (n + 1 - length, before, field.inv(error), 0);
            }
        }
        shift += 1;
    }
    current.resize(length + 1, 0);
    current.reverse();
    current
}
