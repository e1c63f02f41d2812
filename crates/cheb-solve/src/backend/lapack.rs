//! The LAPACK back end, by thin QR factorisations.

use cheb_poly::Random;
use ndarray_linalg::{Diag, Eig, EigVals, QRInto, SVDInto, SolveTriangular, UPLO};
use num_complex::Complex64;

use super::{Eigenvectors, Matrix, zeros};

/// `ndarray-linalg` mishandles mixed layouts.
fn by_columns(matrix: &Matrix) -> Matrix {
    let mut copy = zeros(matrix.nrows(), matrix.ncols());
    copy.assign(matrix);
    copy
}

pub(crate) fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
    let mut product = zeros(a.nrows(), b.ncols());
    ndarray::linalg::general_mat_mul(1.0, a, b, 0.0, &mut product);
    product
}

/// There is no driver for the full `Q`, so random columns complete the matrix to a square one. The
/// last columns of its `Q` are the basis.
pub(super) fn complement(tall: Matrix) -> Option<Matrix> {
    let ((rows, rank), mut random) = (tall.dim(), Random::new(0));
    let mut square = zeros(rows, rows);
    square.slice_mut(ndarray::s![.., ..rank]).assign(&tall);
    drop(tall);
    square.slice_mut(ndarray::s![.., rank..]).map_inplace(|entry| *entry = random.uniform() - 0.5);
    let q = square.qr_into().ok()?.0;
    let mut basis = zeros(rows, rows - rank);
    basis.assign(&q.slice(ndarray::s![.., rank..]));
    Some(basis)
}

pub(super) fn left_divide(a: Matrix, b: Matrix) -> Option<Matrix> {
    let (q, r) = a.qr_into().ok()?;
    let projected = by_columns(&q.t().dot(&b));
    by_columns(&r)
        .solve_triangular(UPLO::Upper, Diag::NonUnit, &projected)
        .ok()
        .map(|x| by_columns(&x))
}

pub(super) fn eigenvalues(square: Matrix) -> Option<Vec<Complex64>> {
    square.eigvals().ok().map(|values| values.to_vec())
}

pub(super) fn eigenvectors(square: Matrix, rows: Matrix) -> Option<Eigenvectors> {
    let (values, vectors) = square.eig().ok()?;
    let mut columns = zeros(values.len(), values.len());
    for (k, mut column) in columns.columns_mut().into_iter().enumerate() {
        // LAPACK lists the eigenvalue with the positive imaginary part first.
        column.zip_mut_with(&vectors.column(k), |to, z| {
            *to = if values[k].im < 0.0 { z.im } else { z.re }
        });
    }
    let paired = values.iter().map(|value| value.im != 0.0).collect();
    Some(Eigenvectors { columns: multiply(&rows, &columns), paired })
}

pub(super) fn singular_values(matrix: Matrix) -> Option<Vec<f64>> {
    matrix.svd_into(false, false).ok().map(|(_, values, _)| values.to_vec())
}
