//! The colleague matrix, whose eigenvalues are the roots of a Chebyshev series.

use cheb_roots::evaluation::Polynomial;
use num_complex::Complex64;

use crate::backend;
use crate::backend::Matrix;

/// The roots of a real series of positive degree.
pub(crate) fn approximate(f: &Polynomial, degree: usize) -> Option<Vec<Vec<Complex64>>> {
    // Column k expands x·T_k, with T_degree replaced by the lower terms. That is upper Hessenberg.
    let mut matrix = backend::zeros(degree, degree);
    for k in 1..degree {
        matrix[[k, k - 1]] = if k == 1 { 1.0 } else { 0.5 };
        matrix[[k - 1, k]] = 0.5;
    }
    let leading = f.rounded().last()?.re * if degree == 1 { 1.0 } else { 2.0 };
    for (k, c) in f.exponents().zip(f.rounded()).filter(|(k, _)| (k[0] as usize) < degree) {
        matrix[[k[0] as usize, degree - 1]] -= c.re / leading;
    }
    balance(&mut matrix);
    Some(backend::eigenvalues(matrix)?.into_iter().map(|root| vec![root]).collect())
}

/// Evens out row and column norms by powers of two, as a small leading coefficient calls for.
fn balance(matrix: &mut Matrix) {
    const SWEEPS: usize = 30;
    for _ in 0..SWEEPS {
        let mut changed = false;
        for k in 0..matrix.nrows() {
            let others = |line: ndarray::ArrayView1<'_, f64>| {
                line.fold(0.0, |sum, x| sum + x.abs()) - line[k].abs()
            };
            let factor =
                (0.5 * (others(matrix.row(k)) / others(matrix.column(k))).log2()).trunc().exp2();
            if factor.is_normal() && factor != 1.0 {
                matrix.column_mut(k).map_inplace(|entry| *entry *= factor);
                matrix.row_mut(k).map_inplace(|entry| *entry /= factor);
                changed = true;
            }
        }
        if !changed {
            return;
        }
    }
}
