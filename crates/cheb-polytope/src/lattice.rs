//! Invariants of the columns of an integer matrix.

use cheb_arith::exact::to_public;
use malachite_base::num::arithmetic::traits::DivRound;
use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_nz::integer::Integer;
use ndarray::{Array2, ArrayView2};
use num_bigint::BigInt;

use crate::Error;
use crate::affine::dot;
use crate::hermite::{
    Rows, array, check_entries, eliminate, identity, matrix_budget, reduce, reduce_with, row_cost,
    rows, subtract,
};
use crate::limits::Budget;

/// The rank of `a`.
///
/// # Errors
///
/// A size past the [`limits`](crate::limits).
pub fn rank(a: ArrayView2<'_, i64>) -> Result<usize, Error> {
    reduce(&mut rows(a)?, a.ncols(), &mut matrix_budget())
}

/// The index in `Z^m` of the lattice spanned by the columns of the `m×n` matrix `a`, or `None` if
/// its rank is below `m`.
///
/// # Errors
///
/// A size past the [`limits`](crate::limits).
pub fn lattice_index(a: ArrayView2<'_, i64>) -> Result<Option<BigInt>, Error> {
    let (m, mut columns) = (a.nrows(), rows(a.t())?);
    let full = reduce(&mut columns, m, &mut matrix_budget())? == m;
    Ok(full.then(|| to_public(&(0..m).map(|i| &columns[i][i]).product::<Integer>())))
}

/// A basis of `{v ∈ Z^n : a·v = 0}`, one vector in each **row**.
///
/// No vector can be shortened by a multiple of another, and each starts with a positive entry.
///
/// # Errors
///
/// A size past the [`limits`](crate::limits).
pub fn integer_kernel(a: ArrayView2<'_, i64>) -> Result<Array2<BigInt>, Error> {
    let n = a.ncols();
    check_entries(n, n)?;
    let mut budget = matrix_budget();
    let mut transform = identity(n);
    let rank = reduce_with(&mut rows(a.t())?, &mut transform, &mut budget)?;
    let mut kernel = transform.split_off(rank);
    shorten(&mut kernel, &mut budget)?;
    for vector in &mut kernel {
        if vector.iter().find(|x| **x != 0).is_some_and(|x| *x < 0) {
            vector.iter_mut().for_each(|x| *x = -&*x);
        }
    }
    Ok(array(&kernel, n))
}

/// Gauss's reduction of every pair, until none changes.
fn shorten(basis: &mut Rows, budget: &mut Budget) -> Result<(), Error> {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for i in 0..basis.len() {
            let step = std::mem::take(&mut basis[i]);
            let support: Vec<_> = (0..step.len()).filter(|&j| step[j] != 0).collect();
            let length = dot(&step, &step);
            budget.spend(basis.len() * row_cost(&step))?;
            for vector in basis.iter_mut().filter(|vector| !vector.is_empty()) {
                let overlap: Integer = support.iter().map(|&j| &step[j] * &vector[j]).sum();
                // A half rounds to zero, so every change makes a vector strictly shorter.
                let (factor, _) = overlap.div_round(&length, Nearest);
                changed |= factor != 0;
                subtract(vector, &factor, &step);
            }
            basis[i] = step;
        }
    }
    Ok(())
}

/// The connected components of the matroid of the columns of `a`, as sorted lists of columns.
///
/// Two columns share a component when some minimal dependent set holds both. Zero columns are left
/// out.
///
/// # Errors
///
/// A size past the [`limits`](crate::limits).
pub fn matroid_components(a: ArrayView2<'_, i64>) -> Result<Vec<Vec<usize>>, Error> {
    let mut budget = matrix_budget();
    let mut echelon = rows(a)?;
    let rank = reduce(&mut echelon, a.ncols(), &mut budget)?;
    echelon.truncate(rank);
    // The supports of the reduced echelon form are the fundamental cocircuits.
    let mut components: Vec<Vec<usize>> = Vec::new();
    while let Some(pivot) = echelon.pop() {
        let mut support: Vec<_> = (0..pivot.len()).filter(|&j| pivot[j] != 0).collect();
        for row in &mut echelon {
            budget.spend(row_cost(row))?;
            eliminate(&mut pivot.clone(), row, support[0]);
        }
        let meets = |component: &mut Vec<usize>| component.iter().any(|&j| pivot[j] != 0);
        support.extend(components.extract_if(.., meets).flatten());
        support.sort_unstable();
        support.dedup();
        components.push(support);
    }
    components.sort_unstable();
    Ok(components)
}
