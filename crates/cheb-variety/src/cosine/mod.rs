//! Cosine varieties: images of the row space of a matrix under the cosine of each coordinate.

mod angle;
mod degree;
mod equation;
mod piece;
mod superset;
mod surface;

use cheb_arith::budget::Refusal;
use cheb_polytope::{integer_kernel, smith_form};
use ndarray::{Array2, ArrayView2};
use num_bigint::BigInt;

use crate::Error;
use crate::limits::MAX_ENTRY;

pub use angle::Angle;
pub use degree::CosineDegree;
pub(crate) use equation::hypersurface_equation;
pub use piece::CosinePiece;
pub(crate) use superset::singular_superset;
pub(crate) use surface::singular_locus_of_surface;

/// Short rows that span all the integer vectors of the row space. They give the same variety, and a
/// map from the torus that is one to one before the cosines are taken.
pub(crate) fn saturated_rows(a: ArrayView2<'_, i64>) -> Result<Array2<i64>, Error> {
    narrow(integer_kernel(kernel(a)?.view())?.view())
}

/// A basis of the integer kernel, in rows.
pub(crate) fn kernel(a: ArrayView2<'_, i64>) -> Result<Array2<i64>, Error> {
    narrow(integer_kernel(a)?.view())
}

/// The invariant factors of `a`, and the transform on the right of its Smith form.
fn diagonalise(a: ArrayView2<'_, i64>) -> Result<(Vec<i64>, Array2<i64>), Error> {
    let smith = smith_form(a)?;
    let factors = smith.invariant_factors().iter().map(narrow_entry).collect::<Result<_, _>>()?;
    Ok((factors, narrow(smith.right())?))
}

fn narrow(a: ArrayView2<'_, BigInt>) -> Result<Array2<i64>, Error> {
    let entries = a.iter().map(narrow_entry).collect::<Result<Vec<_>, _>>()?;
    Ok(Array2::from_shape_vec(a.dim(), entries).expect("the shape is that of `a`"))
}

fn narrow_entry(entry: &BigInt) -> Result<i64, Error> {
    let small = i64::try_from(entry).ok().filter(|x| (-MAX_ENTRY..=MAX_ENTRY).contains(x));
    small.ok_or(Error::too_large("an entry of a lattice basis", MAX_ENTRY as u64))
}

/// `a·b`, within the limit on entries.
fn multiply(a: ArrayView2<'_, i64>, b: ArrayView2<'_, i64>) -> Result<Array2<i64>, Error> {
    narrow(a.mapv(i128::from).dot(&b.mapv(i128::from)).mapv(BigInt::from).view())
}
