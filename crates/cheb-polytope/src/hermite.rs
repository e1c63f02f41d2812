//! The Hermite normal form.

use cheb_arith::budget::Refusal;
use cheb_arith::exact::to_public;
use malachite_base::num::arithmetic::traits::{DivExact, DivMod, DivisibleBy, ExtendedGcd};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use ndarray::{Array2, ArrayView2};
use num_bigint::BigInt;

use crate::Error;
use crate::limits::{BIG_COST, Budget, MAX_ENTRIES, MAX_WORK};

pub(crate) type Rows = Vec<Vec<Integer>>;

/// The factorisation `U·A = H` of [`hermite_form`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HermiteForm {
    form: Array2<BigInt>,
    transform: Array2<BigInt>,
    rank: usize,
}

impl HermiteForm {
    /// `H`: in row echelon form with zero rows last, positive pivots, and each entry above a pivot
    /// in `0..pivot`.
    pub fn form(&self) -> ArrayView2<'_, BigInt> {
        self.form.view()
    }

    /// `U`, of determinant ±1.
    pub fn transform(&self) -> ArrayView2<'_, BigInt> {
        self.transform.view()
    }

    /// The number of nonzero rows of `H`.
    pub fn rank(&self) -> usize {
        self.rank
    }
}

/// The Hermite normal form of the lattice spanned by the rows of `a`, with its transform.
///
/// # Errors
///
/// A size past the [`limits`](crate::limits).
pub fn hermite_form(a: ArrayView2<'_, i64>) -> Result<HermiteForm, Error> {
    let (m, n) = a.dim();
    check_entries(m, m)?;
    let (mut form, mut transform) = (rows(a)?, identity(m));
    let rank = reduce_with(&mut form, &mut transform, &mut matrix_budget())?;
    Ok(HermiteForm { form: array(&form, n), transform: array(&transform, m), rank })
}

pub(crate) fn matrix_budget() -> Budget {
    Budget::new("the number of operations for the normal form", MAX_WORK)
}

pub(crate) fn check_entries(rows: usize, columns: usize) -> Result<(), Error> {
    Error::check(
        "the number of matrix entries",
        rows.max(1).saturating_mul(columns.max(1)),
        MAX_ENTRIES,
    )
}

pub(crate) fn rows(a: ArrayView2<'_, i64>) -> Result<Rows, Error> {
    check_entries(a.nrows(), a.ncols())?;
    Ok(a.rows().into_iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect())
}

pub(crate) fn array(rows: &[Vec<Integer>], columns: usize) -> Array2<BigInt> {
    Array2::from_shape_fn((rows.len(), columns), |(i, j)| to_public(&rows[i][j]))
}

pub(crate) fn identity(size: usize) -> Rows {
    (0..size).map(|i| (0..size).map(|j| Integer::from(i == j)).collect()).collect()
}

/// Clears `row[column]` by a unimodular change of the two rows. `pivot[column]` is not zero.
pub(crate) fn eliminate(pivot: &mut [Integer], row: &mut [Integer], column: usize) {
    let (a, b) = (&pivot[column], &row[column]);
    if b.divisible_by(a) {
        let quotient = b.div_exact(a);
        return subtract(row, &quotient, pivot);
    }
    let (gcd, s, t) = a.extended_gcd(b);
    let gcd = Integer::from(gcd);
    let (a, b) = (a.div_exact(&gcd), b.div_exact(&gcd));
    for (x, y) in pivot.iter_mut().zip(row) {
        (*x, *y) = (&s * &*x + &t * &*y, &a * &*y - &b * &*x);
    }
}

pub(crate) fn subtract(row: &mut [Integer], factor: &Integer, other: &[Integer]) {
    if *factor != 0 {
        row.iter_mut().zip(other).filter(|(_, y)| **y != 0).for_each(|(x, y)| *x -= factor * y);
    }
}

/// The operations in combining this row with another like it.
pub(crate) fn row_cost(row: &[Integer]) -> usize {
    let words = |x: &Integer| x.significant_bits().div_ceil(64) as usize;
    row.iter().map(|x| 2 + words(x) * (4 * BIG_COST + words(x))).sum()
}

/// Brings the first `width` columns to Hermite form and returns their rank.
///
/// Rows join one at a time and the form is reduced after each, which keeps the entries as small as
/// minors (Kannan and Bachem).
pub(crate) fn reduce(rows: &mut Rows, width: usize, budget: &mut Budget) -> Result<usize, Error> {
    let mut echelon: Vec<(usize, Vec<Integer>)> = Vec::new();
    let mut zero_rows = Vec::new();
    for mut row in rows.drain(..) {
        let mut changed = false;
        loop {
            let Some(lead) = row[..width].iter().position(|x| *x != 0) else {
                zero_rows.push(row);
                break;
            };
            match echelon.binary_search_by_key(&lead, |(column, _)| *column) {
                Ok(i) => {
                    budget.spend(row_cost(&row))?;
                    changed |= !(&row[lead]).divisible_by(&echelon[i].1[lead]);
                    eliminate(&mut echelon[i].1, &mut row, lead);
                }
                Err(i) => {
                    echelon.insert(i, (lead, row));
                    changed = true;
                    break;
                }
            }
        }
        if changed {
            reduce_above_pivots(&mut echelon, budget)?;
        }
    }
    let rank = echelon.len();
    rows.extend(echelon.into_iter().map(|(_, row)| row).chain(zero_rows));
    Ok(rank)
}

fn reduce_above_pivots(
    echelon: &mut [(usize, Vec<Integer>)],
    budget: &mut Budget,
) -> Result<(), Error> {
    for i in (0..echelon.len()).rev() {
        let (upper, lower) = echelon.split_at_mut(i + 1);
        let (lead, row) = &mut upper[i];
        if row[*lead] < 0 {
            row.iter_mut().for_each(|x| *x = -&*x);
        }
        budget.spend(BIG_COST * lower.len())?;
        for (column, pivot) in lower.iter() {
            let (quotient, _) = (&row[*column]).div_mod(&pivot[*column]);
            if quotient != 0 {
                budget.spend(row_cost(pivot))?;
                subtract(row, &quotient, pivot);
            }
        }
    }
    Ok(())
}

/// [`reduce`], with the same row operations applied to `transform`.
pub(crate) fn reduce_with(
    rows: &mut Rows,
    transform: &mut Rows,
    budget: &mut Budget,
) -> Result<usize, Error> {
    let width = rows.first().map_or(0, Vec::len);
    rows.iter_mut().zip(transform.drain(..)).for_each(|(row, tail)| row.extend(tail));
    let rank = reduce(rows, width, budget)?;
    transform.extend(rows.iter_mut().map(|row| row.split_off(width)));
    Ok(rank)
}
