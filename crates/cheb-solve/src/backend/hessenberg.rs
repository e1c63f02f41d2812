//! Eigenvectors of a Hessenberg matrix at known eigenvalues, by Hyman's recurrence.
//!
//! All rows of `(H - λ) x = 0` but the first give `x` from its last entry up. That is one step of inverse iteration
//! from `e₁`, and for many `λ` at once it is nearly all matrix products. The thresholds are tuned.

use cheb_poly::Random;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::hessenberg::{hessenberg_in_place, hessenberg_in_place_scratch};
use faer::linalg::householder::{
    apply_block_householder_sequence_on_the_right_in_place_scratch as apply_scratch,
    apply_block_householder_sequence_on_the_right_in_place_with_conj as apply,
};
use faer::linalg::matmul::matmul;
use faer::linalg::qr::no_pivoting::factor::recommended_block_size;
use faer::{Accum, Conj, Mat, MatMut, MatRef, Par};
use ndarray::Array1;
use num_complex::Complex64;
use rayon::prelude::*;

use super::faer::view_mut;
use super::{Matrix, zeros};

/// The entries of a vector that are found between two matrix products.
const BLOCK: usize = 24;

/// The eigenvalues that one thread takes at a time.
const GROUP: usize = 48;

/// A vector is scaled down when an entry passes this.
const LARGE: f64 = 1e100;

/// Changes to a basis whose first vector is random, and so has a part along every eigenvector.
pub(super) fn reflect(square: &mut Matrix, rows: &mut Matrix) {
    let (n, mut random) = (square.nrows(), Random::new(0));
    let mut normal = Array1::from_shape_fn(n, |_| random.normal());
    normal[0] += normal.dot(&normal).sqrt().copysign(normal[0]);
    normal *= (2.0 / normal.dot(&normal)).sqrt();
    for mut column in square.columns_mut() {
        let along = column.dot(&normal);
        column.scaled_add(-along, &normal);
    }
    for matrix in [square, rows] {
        let mut image = Array1::zeros(matrix.nrows());
        matrix.columns().into_iter().zip(&normal).for_each(|(from, &v)| image.scaled_add(v, &from));
        for (mut column, &v) in matrix.columns_mut().into_iter().zip(&normal) {
            column.scaled_add(-v, &image);
        }
    }
}

/// The `H` of `A = Q H Qᵀ`. Entries below its subdiagonal mean nothing.
pub(super) struct Hessenberg(Mat<f64>);

impl Hessenberg {
    /// Also multiplies `rows` by `Q`.
    pub(super) fn of(square: MatRef<'_, f64>, rows: MatMut<'_, f64>) -> Self {
        let (mut form, n, par) = (square.to_owned(), square.nrows(), Par::Seq);
        if n > 1 {
            let block = recommended_block_size::<f64>(n - 1, n - 1);
            let mut factors = Mat::zeros(block, n - 1);
            let scratch = hessenberg_in_place_scratch::<f64>(n, block, par, Default::default());
            let mut buffer =
                MemBuffer::new(scratch.or(apply_scratch::<f64>(n - 1, block, rows.nrows())));
            let stack = MemStack::new(&mut buffer);
            hessenberg_in_place(form.as_mut(), factors.as_mut(), par, stack, Default::default());
            let reflections = form.submatrix(1, 0, n - 1, n - 1);
            apply(reflections, factors.as_ref(), Conj::No, rows.subcols_mut(1, n - 1), par, stack);
        }
        Self(form)
    }

    /// `rows` times an eigenvector for each of the values, among which conjugates are neighbours. A pair gets the real
    /// and the imaginary part of one vector.
    pub(super) fn images(&self, rows: MatRef<'_, f64>, values: &[Complex64]) -> Matrix {
        let mut leading = Vec::new();
        let mut rest = values.iter();
        while let Some(&value) = rest.next() {
            leading.push(value);
            rest.by_ref().take(usize::from(value.im != 0.0)).for_each(drop);
        }
        let image = |group: &[Complex64]| {
            let (vectors, mut image) =
                (self.vectors(group), Mat::zeros(rows.nrows(), 2 * group.len()));
            matmul(image.as_mut(), Accum::Replace, rows, vectors.as_ref(), 1.0, Par::Seq);
            image
        };
        let images: Vec<_> = leading.par_chunks(GROUP).map(image).collect();
        let parts = images.iter().flat_map(|image| image.col_iter()).enumerate();
        let parts = parts.filter(|(k, _)| k % 2 == 0 || leading[k / 2].im != 0.0);
        let mut all = zeros(rows.nrows(), values.len());
        view_mut(&mut all)
            .col_iter_mut()
            .zip(parts)
            .for_each(|(mut to, (_, from))| to.copy_from(from));
        all
    }

    /// Two columns for each value: the real and the imaginary part of its vector.
    fn vectors(&self, values: &[Complex64]) -> Mat<f64> {
        let (form, n) = (&self.0, self.0.nrows());
        let mut x = Mat::from_fn(n, 2 * values.len(), |i, k| f64::from(i == n - 1 && k % 2 == 0));
        let mut known = n - 1;
        while known > 0 {
            // Until entry `i` is found, its place holds the sum of row `i + 1` over the known entries.
            let first = known.saturating_sub(BLOCK);
            let (open, found) = x.as_mut().split_at_row_mut(known);
            let part = form.submatrix(first + 1, known, known - first, n - known);
            matmul(
                open.subrows_mut(first, known - first),
                Accum::Replace,
                part,
                found.as_ref(),
                1.0,
                Par::Seq,
            );
            for (k, &value) in values.iter().enumerate() {
                self.substitute(x.as_mut().subcols_mut(2 * k, 2), value, first..known);
            }
            known = first;
        }
        x
    }

    fn substitute(
        &self,
        mut x: MatMut<'_, f64>,
        value: Complex64,
        entries: std::ops::Range<usize>,
    ) {
        for i in entries.clone().rev() {
            let at = |i: usize| Complex64::new(x[(i, 0)], x[(i, 1)]);
            let column = self.0.col_as_slice(i);
            let pivot = if column[i + 1] == 0.0 { LARGE.recip() } else { column[i + 1] };
            let entry = (value * at(i + 1) - at(i)) / pivot;
            (x[(i, 0)], x[(i, 1)]) = (entry.re, entry.im);
            for j in entries.start..i {
                x[(j, 0)] += column[j + 1] * entry.re;
                x[(j, 1)] += column[j + 1] * entry.im;
            }
            if entry.l1_norm() > LARGE {
                x *= faer::Scale(entry.l1_norm().recip());
            }
        }
    }
}
