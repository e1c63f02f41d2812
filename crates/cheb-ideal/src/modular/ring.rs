//! Computing at all roots of a polynomial at once.

use std::collections::BTreeMap;

use cheb_arith::budget::{Refusal, product};

use super::sparse::{Sparse, TERM_COST};
use super::univariate::{self, Dense};
use super::{Context, Field};
use crate::Error;

/// The most words in a matrix or a table: about a hundred megabytes. A limit.
const MAX_ENTRIES: usize = 10_000_000;

/// The words that an entry takes, besides its residues.
const ENTRY_WORDS: usize = 10;

/// The operations in a product, besides those for its coefficients. Measured.
const PRODUCT_COST: usize = 250;

/// The nonzero entries of a row, by their columns.
pub(crate) type Row = BTreeMap<usize, Dense>;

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
        context.budget.spend(ENTRY_WORDS + 3 * f.len())?;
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
        let derivative = self.derivative(context, f, alpha, point, monomials)?;
        if derivative.is_empty() {
            return Ok(derivative);
        }
        context.budget.spend(PRODUCT_COST + univariate::INVERSE_COST)?;
        let factors = alpha.iter().flat_map(|&k| 1..=u64::from(k));
        let factorial = factors.fold(1, |product, k| self.field.mul(product, k));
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
            monomials.len() * (ENTRY_WORDS + self.modulus.len()),
            MAX_ENTRIES,
        )
    }

    /// Pays for keeping a row, and adds its words to `size`.
    pub(crate) fn store(
        &self,
        context: &mut Context,
        row: &Row,
        size: &mut usize,
    ) -> Result<(), Error> {
        *size += row.len() * (ENTRY_WORDS + self.modulus.len());
        Error::check("the size of a matrix of polynomials", *size, MAX_ENTRIES)?;
        context.budget.spend(ENTRY_WORDS + row.len() * (TERM_COST + self.modulus.len()))
    }

    /// Whether that holds at every root of the modulus. A pivot that vanishes at some of them splits it.
    pub(crate) fn has_rank_at_most(
        &self,
        context: &mut Context,
        mut rows: Vec<Row>,
        rank: usize,
    ) -> Result<bool, Error> {
        // Each is a row that starts with 1, in the column that it is kept under.
        let (mut pivots, mut size) = (BTreeMap::<usize, Row>::new(), 0);
        while let Some(mut row) = rows.pop() {
            while let Some((column, factor)) = row.first_key_value()
                && let Some(pivot) = pivots.get(column)
            {
                context.budget.spend(pivot.len() * self.cost())?;
                let factor = factor.clone();
                for (&j, entry) in pivot {
                    let sum = row.entry(j).or_default();
                    self.add_multiple(sum, self.field.neg(1), &self.times(&factor, entry));
                    if sum.is_empty() {
                        row.remove(&j);
                    }
                }
            }
            let Some((&column, first)) = row.first_key_value() else { continue };
            if pivots.len() == rank {
                return Ok(false);
            }
            let inversion = self.modulus.len() * (univariate::INVERSE_COST + 2 * PRODUCT_COST);
            context.budget.spend((row.len() + 3) * self.cost() + inversion)?;
            let Some(inverse) =
                univariate::inverse_modulo(self.field, first.clone(), &self.modulus)
            else {
                let common = univariate::gcd(self.field, self.modulus.clone(), first.clone());
                rows.extend([row].into_iter().chain(pivots.into_values()));
                return self.split(context, common, &rows, rank);
            };
            row.values_mut().for_each(|entry| *entry = self.times(entry, &inverse));
            self.store(context, &row, &mut size)?;
            pivots.insert(column, row);
        }
        Ok(true)
    }

    /// [`has_rank_at_most`](Self::has_rank_at_most) at the roots of a factor of the modulus, and at the others.
    fn split(
        &self,
        context: &mut Context,
        factor: Dense,
        rows: &[Row],
        rank: usize,
    ) -> Result<bool, Error> {
        for modulus in [univariate::quotient(self.field, self.modulus.clone(), &factor), factor] {
            context.budget.spend(product([rows.iter().map(Row::len).sum(), self.cost()]))?;
            let part = Self { field: self.field, modulus };
            let reduced = |row: &Row| {
                let entries = row.iter().map(|(&j, entry)| (j, part.reduced(entry.clone())));
                entries.filter(|entry| !entry.1.is_empty()).collect()
            };
            if !part.has_rank_at_most(context, rows.iter().map(reduced).collect(), rank)? {
                return Ok(false);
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

#[test]
fn the_rank_is_the_largest_at_any_root() {
    let mut context = Context::new(0, super::Budget::new("a test", u64::MAX));
    let field = context.field;
    // The roots are 0 and -1. Each of `s` and `s + 1` vanishes at one of them.
    let ring = Ring { field, modulus: vec![0, 1, 1] };
    let mut rank = |diagonal: &[&[u64]]| {
        let rows = || diagonal.iter().zip(0..).map(|(a, j)| Row::from([(j, a.to_vec())])).collect();
        (0..).find(|&rank| ring.has_rank_at_most(&mut context, rows(), rank) == Ok(true))
    };
    assert_eq!(rank(&[&[0, 1], &[1, 1]]), Some(1));
    assert_eq!(rank(&[&[0, 1], &[1, 1], &[1, 1]]), Some(2));
    assert_eq!(rank(&[&[0, 1], &[0, 1], &[1, 1], &[2, 1]]), Some(3));
}
