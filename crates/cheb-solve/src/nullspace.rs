//! From the nullspace of `M` to approximate solutions, by one eigenvalue problem.

use cheb_poly::Random;
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::Run;
use ndarray::s;
use num_complex::Complex64;
use rayon::prelude::*;

use crate::backend::Matrix;
use crate::layout::Layout;
use crate::{backend, macaulay};

/// For each exponent of `A_0`, the terms `(column, share)` of its basis function times a linear one.
type Shift = Vec<Vec<(usize, f64)>>;

/// One point for each eigenvector. For a system that is not generic they may be wrong or missing.
pub(crate) fn approximate(
    layout: &Layout,
    system: &Polynomials,
    random: &mut Random,
    run: &Run,
) -> Option<Vec<Vec<Complex64>>> {
    let stage = |name, done| run.proceed(name, done, Some(4), 0).then_some(());
    stage("building the matrix", 0)?;
    let matrix = independent_columns(macaulay::transpose(layout, system), layout.roots, random)?;
    stage("finding its nullspace", 1)?;
    let null = backend::complement(matrix)?;

    // Multiplying by g/h, for two random linear forms, has bounded eigenvalues even at far roots.
    stage("forming the multiplication matrix", 2)?;
    let shifts = shifts(layout, system.variables());
    let [g, h] = [0, 1].map(|_| {
        combined(&null, &shifts.iter().map(|shift| (shift, random.normal())).collect::<Vec<_>>())
    });
    let multiplication = backend::left_divide(h, g)?;

    // At each root, some vertex of A_0 has about the largest basis function.
    let at_corners = |shift: &Shift| {
        layout.corners.iter().map(|&corner| shift[corner].clone()).collect::<Shift>()
    };
    let rows: Shift = shifts.iter().flat_map(at_corners).collect();
    stage("solving the eigenvalue problem", 3)?;
    let vectors = backend::eigenvectors(multiplication, combined(&null, &[(&rows, 1.0)]))?;
    let values = &vectors.columns;

    let (mut points, mut k) = (Vec::with_capacity(layout.roots), 0);
    while k < layout.roots {
        let paired = vectors.paired[k] && k + 1 < layout.roots;
        let entry = |row: usize| {
            Complex64::new(values[[row, k]], if paired { values[[row, k + 1]] } else { 0.0 })
        };
        let point = read_point(layout.corners.len(), system.variables(), entry)?;
        if paired {
            points.push(point.iter().map(Complex64::conj).collect());
        }
        points.push(point);
        k += 1 + usize::from(paired);
    }
    Some(points)
}

/// Folds the columns that the known rank makes redundant into the others, with random weights.
fn independent_columns(matrix: Matrix, corank: usize, random: &mut Random) -> Option<Matrix> {
    let rank = matrix.nrows().checked_sub(corank)?;
    let spare = matrix.ncols().checked_sub(rank)?;
    let mut folded = if spare == 0 {
        return Some(matrix);
    } else {
        let (mut extra, mut weights) =
            (backend::zeros(matrix.nrows(), spare), backend::zeros(spare, rank));
        extra.assign(&matrix.slice(s![.., rank..]));
        weights.map_inplace(|weight| *weight = (random.uniform() - 0.5) / (spare as f64).sqrt());
        backend::multiply(&extra, &weights)
    };
    folded += &matrix.slice(s![.., ..rank]);
    Some(folded)
}

/// Multiplication by 1, and then by each variable: the paper's matrices `C_i`.
fn shifts(layout: &Layout, variables: usize) -> Vec<Shift> {
    let mut scratch = Vec::new();
    let shift = |k: usize| {
        let factor: Vec<_> = (1..=variables).map(|j| i32::from(j == k)).collect();
        let terms = |a: &Vec<i32>| {
            let mut terms = Vec::new();
            layout.product(a, &factor, &mut scratch, |column, share| terms.push((column, share)));
            terms
        };
        layout.inner.iter().map(terms).collect()
    };
    (0..=variables).map(shift).collect()
}

/// `Σ r_i C_i N`, from the pairs `(C_i, r_i)`.
fn combined(null: &Matrix, terms: &[(&Shift, f64)]) -> Matrix {
    let height = terms[0].0.len();
    let mut result = backend::zeros(height, null.ncols());
    let sources = null.as_slice_memory_order().unwrap_or_default().par_chunks_exact(null.nrows());
    let columns =
        result.as_slice_memory_order_mut().unwrap_or_default().par_chunks_exact_mut(height);
    columns.zip(sources).for_each(|(to, from)| {
        // A fresh page that is read before it is written faults twice.
        to.fill(0.0);
        for (shift, weight) in terms {
            for (entry, terms) in to.iter_mut().zip(*shift) {
                *entry += weight * terms.iter().map(|&(row, share)| share * from[row]).sum::<f64>();
            }
        }
    });
    result
}

/// The entries are the basis functions at the corners, and then each variable times those. Coordinates
/// are read at the largest, the only accurate place at a far root.
fn read_point(
    corners: usize,
    variables: usize,
    entry: impl Fn(usize) -> Complex64,
) -> Option<Vec<Complex64>> {
    let best = (0..corners).max_by(|&a, &b| entry(a).norm_sqr().total_cmp(&entry(b).norm_sqr()))?;
    Some((1..=variables).map(|j| entry(j * corners + best) / entry(best)).collect())
}
