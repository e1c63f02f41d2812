//! The columns of an exponent matrix, and the polytopes and lattices that they span.

use cheb_polytope::{Polytope, lattice_index, rank};
use ndarray::{Array2, ArrayView2, Axis};
use num_bigint::BigInt;

use crate::Error;

pub(crate) fn columns(a: ArrayView2<'_, i64>) -> Vec<Vec<i64>> {
    (0..a.ncols()).map(|j| a.column(j).to_vec()).collect()
}

pub(crate) fn polytope_with_origin(a: ArrayView2<'_, i64>) -> Result<Polytope, Error> {
    Ok(Polytope::new(columns(a).into_iter().chain([vec![0; a.nrows()]]))?)
}

pub(crate) fn symmetric_polytope(a: ArrayView2<'_, i64>) -> Result<Polytope, Error> {
    Ok(Polytope::new([columns(a), columns((-&a).view())].concat())?)
}

/// The first rows that span the row space, and the index of the lattice of their columns.
pub(crate) fn independent_rows(a: ArrayView2<'_, i64>) -> Result<(Array2<i64>, BigInt), Error> {
    if let Some(index) = lattice_index(a)? {
        return Ok((a.to_owned(), index));
    }
    let mut chosen = Vec::new();
    for i in 0..a.nrows() {
        chosen.push(i);
        chosen.truncate(rank(a.select(Axis(0), &chosen).view())?);
    }
    independent_rows(a.select(Axis(0), &chosen).view())
}
