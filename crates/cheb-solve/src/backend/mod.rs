//! The dense factorisations, by `faer` or by LAPACK. Every matrix is real and stored by columns.

#[cfg(not(feature = "openblas"))]
mod faer;
#[cfg(not(feature = "openblas"))]
mod hessenberg;
#[cfg(feature = "openblas")]
mod lapack;

use ndarray::{Array2, ShapeBuilder};
use num_complex::Complex64;

#[cfg(not(feature = "openblas"))]
use self::faer as chosen;
#[cfg(feature = "openblas")]
use self::lapack as chosen;
pub(crate) use chosen::multiply;

pub(crate) type Matrix = Array2<f64>;

pub(crate) fn zeros(rows: usize, columns: usize) -> Matrix {
    Array2::zeros((rows, columns).f())
}

/// Neither library promises anything for an empty matrix or for one that is not finite.
fn is_usable(matrix: &Matrix) -> bool {
    !matrix.is_empty() && matrix.t().iter().all(|entry| entry.is_finite())
}

/// A basis of the vectors orthogonal to the columns of a tall matrix of full rank.
pub(crate) fn complement(tall: Matrix) -> Option<Matrix> {
    is_usable(&tall).then(|| chosen::complement(tall))?
}

/// The `X` with `A X = B`, for a tall `A` of full rank and a `B` in its range.
pub(crate) fn left_divide(a: Matrix, b: Matrix) -> Option<Matrix> {
    (is_usable(&a) && is_usable(&b)).then(|| chosen::left_divide(a, b))?
}

pub(crate) fn eigenvalues(square: Matrix) -> Option<Vec<Complex64>> {
    is_usable(&square).then(|| chosen::eigenvalues(square))?
}

/// Images of the right eigenvectors, as real columns. Where `paired[k]` holds, columns `k` and `k + 1` are the
/// real and imaginary part of a vector whose conjugate is an eigenvector too.
pub(crate) struct Eigenvectors {
    pub columns: Matrix,
    pub paired: Vec<bool>,
}

/// `rows` times each eigenvector of `square`. A multiple eigenvalue may give one vector several times.
pub(crate) fn eigenvectors(square: Matrix, rows: Matrix) -> Option<Eigenvectors> {
    is_usable(&square).then(|| chosen::eigenvectors(square, rows))?
}

pub(crate) fn singular_values(matrix: Matrix) -> Option<Vec<f64>> {
    is_usable(&matrix).then(|| chosen::singular_values(matrix))?
}
