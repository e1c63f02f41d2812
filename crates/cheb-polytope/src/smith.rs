//! The Smith normal form.

use cheb_arith::exact::to_public;
use malachite_base::num::arithmetic::traits::DivisibleBy;
use ndarray::{Array2, ArrayView2};
use num_bigint::BigInt;

use crate::Error;
use crate::hermite::{
    Rows, array, check_entries, identity, matrix_budget, reduce_with, rows, subtract,
};

/// The factorisation `U·A·V = S` of [`smith_form`], where `S` is zero off its diagonal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SmithForm {
    invariant_factors: Vec<BigInt>,
    left: Array2<BigInt>,
    right: Array2<BigInt>,
}

impl SmithForm {
    /// The nonzero entries of `S`, which come first. Each is positive and divides the next.
    pub fn invariant_factors(&self) -> &[BigInt] {
        &self.invariant_factors
    }

    /// `U`, of determinant ±1.
    pub fn left(&self) -> ArrayView2<'_, BigInt> {
        self.left.view()
    }

    /// `V`, of determinant ±1.
    pub fn right(&self) -> ArrayView2<'_, BigInt> {
        self.right.view()
    }
}

/// The Smith normal form of `a` with both transforms, from Hermite forms of rows and columns in
/// turn.
///
/// # Errors
///
/// A size past the [`limits`](crate::limits).
pub fn smith_form(a: ArrayView2<'_, i64>) -> Result<SmithForm, Error> {
    let (m, n) = a.dim();
    check_entries(m.max(n), m.max(n))?;
    let mut budget = matrix_budget();
    let (mut form, mut left, mut right) = (rows(a)?, identity(m), identity(n));
    loop {
        reduce_with(&mut form, &mut left, &mut budget)?;
        let mut columns = transpose(&form, n);
        let rank = reduce_with(&mut columns, &mut right, &mut budget)?;
        form = transpose(&columns, m);
        if (0..m).any(|i| (0..n).any(|j| i != j && form[i][j] != 0)) {
            continue;
        }
        let Some(i) = (1..rank).find(|&i| !(&form[i][i]).divisible_by(&form[i - 1][i - 1])) else {
            return Ok(SmithForm {
                invariant_factors: (0..rank).map(|i| to_public(&form[i][i])).collect(),
                left: array(&left, m),
                right: array(&transpose(&right, n), n),
            });
        };
        // With column `i` added to the one before, the next pass leaves their gcd in its place.
        form[i][i - 1] = form[i][i].clone();
        let (before, after) = right.split_at_mut(i);
        subtract(&mut before[i - 1], &(-1).into(), &after[0]);
    }
}

fn transpose(rows: &Rows, columns: usize) -> Rows {
    (0..columns).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}
