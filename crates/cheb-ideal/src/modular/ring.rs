//! Computing at all roots of a polynomial at once.

use std::collections::BTreeMap;

use cheb_arith::budget::{Refusal, product};

use super::sparse::{Sparse, TERM_COST};
use super::univariate::{self, Dense};
use super::{Context, Field};
use crate::Error;

/// The most residues in a matrix or a table: a few hundred megabytes. A limit.
pub(crate) const MAX_ENTRIES: usize = 10_000_000;

/// The operations in a product, besides those for its coefficients. Measured.
const PRODUCT_COST: usize = 100;

/// Polynomials modulo a prime and a monic one without repeated roots: a field for each of its factors.
pub(crate) struct Ring {
    pub field: Field,
    pub modulus: Dense,
}

impl Ring {
    /// Long division, with each digit and each coefficient of the remainder as one inner product.
    fn reduced(&self, mut a: Dense) -> Dense {
        let (field, n) = (self.field, univariate::degree(&self.modulus));
        let backwards: Dense = self.modulus[..n].iter().rev().copied().collect();
        // The digit of `s^k` takes the place of the coefficient of `s^(n + k)`.
        for k in (0..a.len()).rev() {
            let first = n.max(k + 1).min(a.len());
            let skipped = (first - k - 1).min(n);
            a[k] = field.sub(a[k], field.dot(&a[first..], &backwards[skipped..]));
        }
        a.truncate(n);
        univariate::trimmed(a)
    }

    pub(crate) fn times(&self, a: &[u64], b: &[u64]) -> Dense {
        let backwards: Dense = b.iter().rev().copied().collect();
        let coefficient = |k: usize| {
            let first = k.saturating_sub(b.len()).min(a.len());
            self.field.dot(&a[first..], &backwards[b.len().saturating_sub(k)..])
        };
        self.reduced((1..a.len() + b.len()).map(coefficient).collect())
    }

    fn cost(&self) -> usize {
        PRODUCT_COST + self.modulus.len() * (self.modulus.len() + 20)
    }

    fn add_multiple(&self, sum: &mut Dense, factor: u64, a: &[u64]) {
        sum.resize(sum.len().max(a.len()), 0);
        univariate::add_multiple(self.field, sum, factor, a);
        *sum = univariate::trimmed(std::mem::take(sum));
    }

    /// The derivative of order `alpha` at the point. `monomials` keeps their values there.
    fn derivative(
        &self,
        context: &mut Context,
        f: &Sparse,
        alpha: &[u32],
        point: &[Dense],
        monomials: &mut BTreeMap<Vec<u32>, Dense>,
    ) -> Result<Dense, Error> {
        let mut sum = Dense::new();
        context.budget.spend(f.len())?;
        for (a, c) in f.iter().filter(|term| term.0.iter().zip(alpha).all(|(a, k)| a >= k)) {
            context.budget.spend(TERM_COST + self.modulus.len())?;
            let lowered: Vec<_> = a.iter().zip(alpha).map(|(a, k)| a - k).collect();
            let falling = a.iter().zip(&lowered).flat_map(|(&a, &low)| low + 1..=a);
            let factor = falling.fold(*c, |factor, k| self.field.mul(factor, k.into()));
            self.fill(context, &lowered, point, monomials)?;
            self.add_multiple(&mut sum, factor, &monomials[&lowered]);
        }
        Ok(sum)
    }

    /// The coefficient of `(x - point)^alpha` in `f`.
    pub(crate) fn taylor_coefficient(
        &self,
        context: &mut Context,
        f: &Sparse,
        alpha: &[u32],
        point: &[Dense],
        monomials: &mut BTreeMap<Vec<u32>, Dense>,
    ) -> Result<Dense, Error> {
        let factors = alpha.iter().flat_map(|&k| 1..=u64::from(k));
        let factorial = factors.fold(1, |product, k| self.field.mul(product, k));
        let derivative = self.derivative(context, f, alpha, point, monomials)?;
        Ok(self.times(&derivative, &[self.field.inv(factorial)]))
    }

    /// Enters the value of a monomial, from a neighbour if one is known and else by squaring.
    fn fill(
        &self,
        context: &mut Context,
        a: &[u32],
        point: &[Dense],
        monomials: &mut BTreeMap<Vec<u32>, Dense>,
    ) -> Result<(), Error> {
        if monomials.contains_key(a) {
            return Ok(());
        }
        context.budget.spend(TERM_COST + self.cost())?;
        let lowered =
            |j: usize| (0..).zip(a).map(|(i, &k)| k - u32::from(i == j)).collect::<Vec<_>>();
        let known = (0..a.len()).find(|&j| a[j] > 0 && monomials.contains_key(&lowered(j)));
        let value = if let Some(j) = known.or(a.iter().position(|k| k % 2 == 1)) {
            self.fill(context, &lowered(j), point, monomials)?;
            self.times(&monomials[&lowered(j)], &point[j])
        } else {
            let half: Vec<_> = a.iter().map(|k| k / 2).collect();
            self.fill(context, &half, point, monomials)?;
            self.times(&monomials[&half], &monomials[&half])
        };
        monomials.insert(a.to_vec(), value);
        Error::check(
            "the size of a table of monomials",
            monomials.len() * self.modulus.len(),
            MAX_ENTRIES,
        )
    }

    /// Whether that holds at every root of the modulus. A pivot that vanishes at some of them splits it.
    pub(crate) fn has_rank_at_most(
        &self,
        context: &mut Context,
        mut rows: Vec<Vec<Dense>>,
        mut rank: usize,
    ) -> Result<bool, Error> {
        let field = self.field;
        while let Some(row) = rows.pop() {
            let Some(column) = row.iter().position(|entry| !entry.is_empty()) else { continue };
            let Some(lower) = rank.checked_sub(1) else { return Ok(false) };
            context.budget.spend(self.cost() + self.modulus.len() * univariate::INVERSE_COST)?;
            let Some(inverse) =
                univariate::inverse_modulo(field, row[column].clone(), &self.modulus)
            else {
                let common = univariate::gcd(field, self.modulus.clone(), row[column].clone());
                rows.push(row);
                for modulus in [univariate::quotient(field, self.modulus.clone(), &common), common]
                {
                    context.budget.spend(product([rows.len(), rows[0].len(), self.cost() / 2]))?;
                    let part = Self { field, modulus };
                    let reduced =
                        |row: &Vec<Dense>| row.iter().map(|a| part.reduced(a.clone())).collect();
                    if !part.has_rank_at_most(context, rows.iter().map(reduced).collect(), rank)? {
                        return Ok(false);
                    }
                }
                return Ok(true);
            };
            rank = lower;
            let entries: Vec<_> =
                row.iter().enumerate().filter(|entry| !entry.1.is_empty()).collect();
            for other in rows.iter_mut().filter(|other| !other[column].is_empty()) {
                context.budget.spend((entries.len() + 1) * self.cost())?;
                let factor = self.times(&other[column], &inverse);
                for &(j, entry) in &entries {
                    self.add_multiple(&mut other[j], field.neg(1), &self.times(&factor, entry));
                }
            }
        }
        Ok(true)
    }
}

#[test]
fn products_agree_with_long_division() {
    let mut context = Context::new(0, super::Budget::new("a test", 0));
    let field = context.field;
    for sizes in 0..7 * 7 * 7 {
        let [a, b, lower] = [sizes % 7, sizes / 7 % 7, sizes / 49].map(|size| context.units(size));
        let ring = Ring { field, modulus: [lower, vec![1]].concat() };
        let mut expected = univariate::multiply(field, &a, &b);
        univariate::divide(field, &mut expected, &ring.modulus);
        assert_eq!(ring.times(&a, &b), expected);
    }
}
