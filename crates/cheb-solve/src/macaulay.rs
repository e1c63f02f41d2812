//! The matrix `M` of the paper's Section 6.2.

use cheb_formula::kernel::require_real;
use cheb_poly::System;
use cheb_roots::Error;
use cheb_roots::evaluation::Polynomials;
use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::backend;
use crate::backend::Matrix;
use crate::layout::{Layout, too_large};

/// The matrix whose rows expand `φ_b · f_i` for each `b` in `B`, over the exponents `A_ext`.
///
/// Its nullspace is spanned by the values of the basis functions at the solutions (Theorem 6.2 of
/// the paper). Columns are in lexicographic order, and each equation is scaled by a power of two.
/// Where the root count is Bézout's number, `A_ext` stops at Macaulay's smaller degree.
#[derive(Clone, Debug)]
pub struct MacaulayMatrix {
    transpose: Array2<f64>,
}

impl MacaulayMatrix {
    /// The matrix of a system with real coefficients.
    ///
    /// # Errors
    ///
    /// Complex coefficients, a root bound of zero, or a matrix past [`MAX_BYTES`](crate::MAX_BYTES).
    pub fn new(system: &System) -> Result<Self, Error> {
        require_real(system)?;
        let (polynomials, bound) =
            (Polynomials::of(system)?, cheb_ideal::root_bound(system).map_err(too_large)?);
        if bound.count() == 0 {
            return Err(Error::Mismatch(
                "no system on these supports has an isolated solution".into(),
            ));
        }
        Ok(Self { transpose: transpose(&Layout::new(polynomials.kind, &bound)?, &polynomials) })
    }

    /// The entries.
    pub fn view(&self) -> ArrayView2<'_, f64> {
        self.transpose.t()
    }

    /// The number of singular values above `max(rows, columns) · ε` times the largest, or `None` if
    /// they do not converge. The solver never needs this, since it knows the corank.
    pub fn numerical_rank(&self) -> Option<usize> {
        let values = backend::singular_values(self.transpose.clone())?;
        let order = self.transpose.nrows().max(self.transpose.ncols()) as f64;
        Some(values.iter().filter(|&&value| value > order * f64::EPSILON * values[0]).count())
    }
}

/// `Mᵀ`, for a real system.
pub(crate) fn transpose(layout: &Layout, system: &Polynomials) -> Matrix {
    let (rows, columns) = layout.shape();
    let mut matrix = backend::zeros(columns, rows);
    let mut rest = matrix.as_slice_memory_order_mut().unwrap_or_default();
    for (f, multipliers) in system.equations.iter().zip(&layout.multipliers) {
        let coefficients: Vec<_> = f.rounded().map(|c| c.re).collect();
        let block;
        (block, rest) = rest.split_at_mut(columns * multipliers.len());
        block.par_chunks_exact_mut(columns).zip(multipliers).for_each_init(
            Vec::new,
            |scratch, (row, b)| {
                // A fresh page that is read before it is written faults twice.
                row.fill(0.0);
                for (a, c) in f.exponents().zip(&coefficients) {
                    layout.product(a, b, scratch, |column, share| row[column] += c * share);
                }
            },
        );
    }
    matrix
}
