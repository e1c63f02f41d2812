//! The pure Rust back end. The rank is known, so LU with row pivoting does the work of an SVD.
//!
//! `faer` shares out its sums by the number of threads, which changes their rounding. So it always runs
//! on one, and threads take fixed groups of columns where those are independent.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, EvdParams, evd_real, evd_scratch};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::svd::{ComputeSvdVectors, svd, svd_scratch};
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_unit_upper_triangular_in_place,
    solve_upper_triangular_in_place,
};
use faer::{Accum, Auto, MatMut, MatRef, Par};
use num_complex::Complex64;
use rayon::prelude::*;

use super::hessenberg::{self, Hessenberg};
use super::{Eigenvectors, Matrix, zeros};

const BY_COLUMNS: &str = "every matrix is made by `zeros`";

fn view(matrix: &Matrix) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(
        matrix.as_slice_memory_order().expect(BY_COLUMNS),
        matrix.nrows(),
        matrix.ncols(),
    )
}

pub(super) fn view_mut(matrix: &mut Matrix) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.dim();
    MatMut::from_column_major_slice_mut(
        matrix.as_slice_memory_order_mut().expect(BY_COLUMNS),
        rows,
        columns,
    )
}

/// The columns that one thread takes at a time.
const GROUP: usize = 192;

fn by_groups(matrix: MatMut<'_, f64>, work: &(dyn Fn(usize, MatMut<'_, f64>) + Sync)) {
    let (mut groups, mut rest) = (Vec::new(), matrix);
    while rest.ncols() > 0 {
        let (width, group) = (rest.ncols().min(GROUP), groups.len() * GROUP);
        let (first, others) = rest.split_at_col_mut(width);
        groups.push((group, first));
        rest = others;
    }
    groups.into_par_iter().for_each(|(first, group)| work(first, group));
}

pub(crate) fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
    let mut product = zeros(a.nrows(), b.ncols());
    by_groups(view_mut(&mut product), &|first, group| {
        let columns = view(b).subcols(first, group.ncols());
        matmul(group, Accum::Replace, view(a), columns, 1.0, Par::Seq);
    });
    product
}

/// Overwrites `tall` with `L` and `U`, and returns the rows in the order of their pivots.
fn factorise(tall: &mut Matrix) -> Vec<usize> {
    let ((rows, columns), par) = (tall.dim(), Par::Seq);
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
    by_groups(top.as_mut(), &|_, group| {
        solve_unit_upper_triangular_in_place(square.transpose(), group, Par::Seq);
    });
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
    by_groups(view_mut(&mut x), &|_, mut group| {
        solve_unit_lower_triangular_in_place(square, group.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(square, group, Par::Seq);
    });
    Some(x)
}

/// Tuned: below this order the QR iteration is faster with fewer shifts than `faer` would take.
const FEW_SHIFTS_BELOW: usize = 2000;

/// Tuned: the shifts in one sweep, an even number.
extern "C" fn shift_count(_order: usize, active: usize) -> usize {
    (active / 8).clamp(4, 24) / 2 * 2
}

/// Tuned: the trailing rows searched for eigenvalues that have converged.
extern "C" fn deflation_window(order: usize, active: usize) -> usize {
    shift_count(order, active) * 3 / 2
}

fn spectrum(square: &Matrix) -> Option<Vec<Complex64>> {
    let (n, par, no) = (square.nrows(), Par::Seq, ComputeEigenvectors::No);
    let (mut re, mut im) = (Diag::<f64>::zeros(n), Diag::<f64>::zeros(n));
    let mut params: EvdParams = Auto::<f64>::auto();
    if n < FEW_SHIFTS_BELOW {
        params.schur.recommended_shift_count = shift_count;
        params.schur.recommended_deflation_window = deflation_window;
    }
    let mut buffer = MemBuffer::new(evd_scratch::<f64>(n, no, no, par, params.into()));
    let stack = MemStack::new(&mut buffer);
    evd_real(view(square), re.as_mut(), im.as_mut(), None, None, par, stack, params.into()).ok()?;
    Some((0..n).map(|k| Complex64::new(re[k], im[k])).collect())
}

pub(super) fn eigenvalues(square: Matrix) -> Option<Vec<Complex64>> {
    spectrum(&square)
}

/// The QR iteration is faster without vectors, so those come from the Hessenberg form.
pub(super) fn eigenvectors(mut square: Matrix, mut rows: Matrix) -> Option<Eigenvectors> {
    hessenberg::reflect(&mut square, &mut rows);
    let (values, form) =
        rayon::join(|| spectrum(&square), || Hessenberg::of(view(&square), view_mut(&mut rows)));
    let values = values?;
    let paired = values.iter().map(|value| value.im != 0.0).collect();
    Some(Eigenvectors { columns: form.images(view(&rows), &values), paired })
}

pub(super) fn singular_values(matrix: Matrix) -> Option<Vec<f64>> {
    let ((rows, columns), no) = (matrix.dim(), ComputeSvdVectors::No);
    let mut values = Diag::<f64>::zeros(rows.min(columns));
    let mut buffer =
        MemBuffer::new(svd_scratch::<f64>(rows, columns, no, no, Par::Seq, Default::default()));
    let stack = MemStack::new(&mut buffer);
    svd(view(&matrix), values.as_mut(), None, None, Par::Seq, stack, Default::default()).ok()?;
    Some((0..rows.min(columns)).map(|k| values[k]).collect())
}
