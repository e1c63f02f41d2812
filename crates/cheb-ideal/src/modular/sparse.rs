//! Sparse polynomials in several variables.

use std::collections::BTreeMap;

use cheb_arith::budget::Refusal;
use cheb_polytope::{Polytope, mixed_volume};

use super::univariate::{Dense, trimmed};
use super::{Context, Field};
use crate::Error;
use crate::limits::MAX_TERMS;

/// `(exponent, coefficient)` pairs, each exponent once and no coefficient zero.
pub type Sparse = Vec<(Vec<u32>, u64)>;

/// The operations in making, sorting and storing one term.
pub const TERM_COST: usize = 300;

/// The sum of terms that may repeat or vanish.
pub fn collect(field: Field, terms: impl IntoIterator<Item = (Vec<u32>, u64)>) -> Sparse {
    let mut sum = BTreeMap::new();
    for (exponent, coefficient) in terms {
        let entry = sum.entry(exponent).or_insert(0);
        *entry = field.add(*entry, coefficient);
    }
    sum.into_iter().filter(|term| term.1 != 0).collect()
}

/// The product.
pub(crate) fn multiply(field: Field, f: &Sparse, g: &Sparse) -> Sparse {
    let pairs = f.iter().flat_map(|left| g.iter().map(move |right| (left, right)));
    let sum = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(x, y)| x + y).collect();
    collect(field, pairs.map(|((a, c), (b, d))| (sum(a, b), field.mul(*c, *d))))
}

/// The largest sum of an exponent, or 0.
pub fn total_degree(polynomial: &Sparse) -> usize {
    let degree = |exponent: &[u32]| exponent.iter().map(|&k| k as usize).sum();
    polynomial.iter().map(|(exponent, _)| degree(exponent)).max().unwrap_or(0)
}

/// Bernstein's bound on the isolated solutions of a square system in affine space.
///
/// # Errors
///
/// Those of [`root_bound`](crate::root_bound).
pub fn affine_bound(polynomials: &[Sparse]) -> Result<usize, Error> {
    let polytope = |polynomial: &Sparse| {
        let exponents = polynomial.iter().map(|term| term.0.iter().map(|&k| k.into()).collect());
        Polytope::new(exponents.chain([vec![0; polynomials.len()]]))
    };
    bernstein_bound(&polynomials.iter().map(polytope).collect::<Result<Vec<_>, _>>()?)
}

pub(crate) fn bernstein_bound(polytopes: &[Polytope]) -> Result<usize, Error> {
    mixed_volume(polytopes)?
        .try_into()
        .or(Err(Error::too_large("the root bound", usize::MAX as u64)))
}

fn monomial(field: Field, exponent: &[u32], point: &[u64]) -> u64 {
    let powers = exponent.iter().zip(point).map(|(&k, &x)| field.pow(x, k.into()));
    powers.fold(1, |product, power| field.mul(product, power))
}

/// The value at a point.
pub fn evaluate(field: Field, polynomial: &Sparse, point: &[u64]) -> u64 {
    polynomial.iter().fold(0, |sum, (e, c)| field.mul_add(*c, monomial(field, e, point), sum))
}

/// The derivative along a direction.
pub fn derivative(field: Field, polynomial: &Sparse, direction: &[u64]) -> Sparse {
    let terms = polynomial.iter().flat_map(|(exponent, coefficient)| {
        let axes = direction.iter().enumerate().filter(|&(i, &d)| d != 0 && exponent[i] > 0);
        axes.map(move |(i, &d)| {
            let mut lowered = exponent.clone();
            lowered[i] -= 1;
            (lowered, field.mul(*coefficient, field.mul(d, exponent[i].into())))
        })
    });
    collect(field, terms)
}

/// The powers of the coordinates of a point, for evaluating many monomials there.
pub struct Powers(Vec<Vec<u64>>);

impl Powers {
    /// Up to the given degree in each coordinate.
    pub fn new(field: Field, point: &[u64], degrees: &[u32]) -> Self {
        let powers = |(&x, &degree): (&u64, &u32)| {
            let powers = std::iter::successors(Some(1), |&power| Some(field.mul(power, x)));
            powers.take(degree as usize + 1).collect()
        };
        Self(point.iter().zip(degrees).map(powers).collect())
    }

    /// The powers of the last coordinate.
    pub fn of_last(&self) -> &[u64] {
        self.0.last().map_or(&[1], Vec::as_slice)
    }

    /// The value of a monomial within those degrees.
    pub fn monomial(&self, field: Field, exponent: &[u32]) -> u64 {
        let factors = exponent.iter().zip(&self.0).filter(|(k, _)| **k > 0);
        factors.fold(1, |product, (&k, powers)| field.mul(product, powers[k as usize]))
    }
}

/// The largest exponent of each variable.
pub fn degrees<'a>(variables: usize, exponents: impl Iterator<Item = &'a Vec<u32>>) -> Vec<u32> {
    exponents.fold(vec![0; variables], |mut degrees, exponent| {
        degrees.iter_mut().zip(exponent).for_each(|(degree, &k)| *degree = k.max(*degree));
        degrees
    })
}

/// The restriction to one coordinate axis.
pub fn on_axis(polynomial: &Sparse, axis: usize) -> Dense {
    let mut dense = Vec::new();
    for (exponent, coefficient) in polynomial {
        if exponent.iter().enumerate().all(|(i, &k)| i == axis || k == 0) {
            let k = exponent[axis] as usize;
            dense.resize(dense.len().max(k + 1), 0);
            dense[k] = *coefficient;
        }
    }
    trimmed(dense)
}

/// Rewrites a sum of products `T_{a_1}(t_1) ⋯ T_{a_m}(t_m)` in monomials, one variable at a time.
///
/// # Errors
///
/// The degree or the number of terms is past its limit, or the budget ran out.
pub fn from_tensor(context: &mut Context, mut terms: Sparse) -> Result<Sparse, Error> {
    let field = context.field;
    let variables = terms.first().map_or(0, |term| term.0.len());
    let highest = terms.iter().flat_map(|term| &term.0).max().map_or(0, |&k| k as usize);
    Error::check("the degree in one variable", highest, crate::limits::MAX_DEGREE)?;
    context.budget.spend(40 * highest)?;
    let inverses = field.inverses(2 * highest + 1);
    for axis in 0..variables {
        let cost = |term: &(Vec<u32>, u64)| TERM_COST + 5 * term.0[axis] as usize;
        context.budget.spend(terms.iter().map(cost).fold(0, usize::saturating_add))?;
        let mut lines = BTreeMap::<Vec<u32>, Vec<(usize, u64)>>::new();
        for (mut exponent, coefficient) in terms.drain(..) {
            let k = std::mem::take(&mut exponent[axis]) as usize;
            lines.entry(exponent).or_default().push((k, coefficient));
        }
        for (mut exponent, series) in lines {
            let mut line = vec![0; series.iter().map(|term| term.0 + 1).max().unwrap_or(0)];
            for (k, coefficient) in series {
                add_chebyshev(field, &mut line, k, coefficient, &inverses);
            }
            for (k, coefficient) in (0..).zip(line).filter(|term| term.1 != 0) {
                exponent[axis] = k;
                terms.push((exponent.clone(), coefficient));
            }
            Error::check("the number of monomials", terms.len(), MAX_TERMS)?;
        }
    }
    Ok(terms)
}

/// `log2` of a bound on the 1-norm of a product of `T_k` of this total degree: `(1 + √2)^k < 2^(9k/7)`.
pub fn chebyshev_norm_bits(degree: u64) -> u64 {
    (9 * degree).div_ceil(7)
}

/// Adds `factor · T_k`, whose coefficients follow from Chebyshev's differential equation.
fn add_chebyshev(field: Field, sum: &mut [u64], k: usize, factor: u64, inverses: &[u64]) {
    let mut c = field.mul(factor, field.pow(2, k.saturating_sub(1) as u64));
    for j in (0..=k).rev().step_by(2) {
        sum[j] = field.add(sum[j], c);
        if j >= 2 {
            let ratio = field.mul(inverses[k - j + 2], inverses[k + j - 2]);
            c = field.mul(c, field.mul(ratio, field.neg(j as u64 * (j as u64 - 1))));
        }
    }
}
