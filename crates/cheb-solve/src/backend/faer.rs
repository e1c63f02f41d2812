//! The pure Rust back end. The rank is known, so LU with row pivoting does the work of an SVD.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_unit_upper_triangular_in_place,
    solve_upper_triangular_in_place,
};
use faer::{Accum, MatMut, MatRef, Par};
use num_complex::Complex64;

use super::{Eigenvectors, Matrix, zeros};

const BY_COLUMNS: &str = "every matrix is made by `zeros`";

fn view(matrix: &Matrix) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(
        matrix.as_slice_memory_order().expect(BY_COLUMNS),
        matrix.nrows(),
        matrix.ncols(),
    )
}

fn view_mut(matrix: &mut Matrix) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.dim();
    MatMut::from_column_major_slice_mut(
        matrix.as_slice_memory_order_mut().expect(BY_COLUMNS),
        rows,
        columns,
    )
}

/// Threads cost more than they gain on small matrices.
fn threads(order: usize) -> Par {
    if order < 200 || rayon::current_num_threads() == 1 { Par::Seq } else { Par::rayon(0) }
}

pub(crate) fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
    let mut product = zeros(a.nrows(), b.ncols());
    matmul(view_mut(&mut product), Accum::Replace, view(a), view(b), 1.0, threads(a.nrows()));
    product
}

/// Overwrites `tall` with `L` and `U`, and returns the rows in the order of their pivots.
fn factorise(tall: &mut Matrix) -> Vec<usize> {
    let ((rows, columns), par) = (tall.dim(), threads(tall.ncols()));
    let (mut order, mut inverse) = (vec![0; rows], vec![0; rows]);
    let mut buffer =
        MemBuffer::new(lu_in_place_scratch::<usize, f64>(rows, columns, par, Default::default()));
    lu_in_place(
        view_mut(tall),
        &mut order,
        &mut inverse,
        par,
        MemStack::new(&mut buffer),
        Default::default(),
    );
    order
}

/// With `P A = [L₁; L₂] U`, the basis is `Pᵀ [L₁⁻ᵀ L₂ᵀ; -I]`.
pub(super) fn complement(mut tall: Matrix) -> Option<Matrix> {
    let (rows, rank) = tall.dim();
    let order = factorise(&mut tall);
    let (square, rest) = view(&tall).split_at_row(rank);
    let mut top = rest.transpose().to_owned();
    solve_unit_upper_triangular_in_place(square.transpose(), top.as_mut(), threads(rank));
    let mut basis = zeros(rows, rows - rank);
    for (k, mut column) in basis.columns_mut().into_iter().enumerate() {
        order.iter().zip(top.col(k).iter()).for_each(|(&row, &entry)| column[row] = entry);
        column[order[rank + k]] = -1.0;
    }
    Some(basis)
}

/// Only the pivot rows are used, since the others follow from them.
pub(super) fn left_divide(mut a: Matrix, b: Matrix) -> Option<Matrix> {
    let (order, n) = (factorise(&mut a), a.ncols());
    let mut x = zeros(n, b.ncols());
    for (mut to, from) in x.columns_mut().into_iter().zip(b.columns()) {
        to.iter_mut().zip(&order).for_each(|(entry, &row)| *entry = from[row]);
    }
    let square = view(&a).split_at_row(n).0;
    solve_unit_lower_triangular_in_place(square, view_mut(&mut x), threads(n));
    solve_upper_triangular_in_place(square, view_mut(&mut x), threads(n));
    Some(x)
}

fn decompose(square: &Matrix, vectors: Option<&mut Matrix>) -> Option<Vec<Complex64>> {
    let (n, par) = (square.nrows(), threads(square.nrows()));
    let (mut re, mut im) = (Diag::<f64>::zeros(n), Diag::<f64>::zeros(n));
    let right = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let mut buffer = MemBuffer::new(evd_scratch::<f64>(
        n,
        ComputeEigenvectors::No,
        right,
        par,
        Default::default(),
    ));
    let stack = MemStack::new(&mut buffer);
    evd_real(
        view(square),
        re.as_mut(),
        im.as_mut(),
        None,
        vectors.map(view_mut),
        par,
        stack,
        Default::default(),
    )
    .ok()?;
    Some((0..n).map(|k| Complex64::new(re[k], im[k])).collect())
}

pub(super) fn eigenvalues(square: Matrix) -> Option<Vec<Complex64>> {
    decompose(&square, None)
}

pub(super) fn eigenvectors(square: Matrix) -> Option<Eigenvectors> {
    let mut columns = zeros(square.nrows(), square.nrows());
    let values = decompose(&square, Some(&mut columns))?;
    Some(Eigenvectors { columns, paired: values.iter().map(|value| value.im != 0.0).collect() })
}

pub(super) fn singular_values(matrix: Matrix) -> Option<Vec<f64>> {
    view(&matrix).singular_values().ok()
}
