//! From the nullspace of `M` to approximate solutions, by one eigenvalue problem.

use cheb_poly::Random;
use cheb_roots::internal::{Polynomials, Run};
use ndarray::s;
use num_complex::Complex64;

use crate::backend::{self, Matrix};
use crate::layout::Layout;
use crate::macaulay;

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
    let [g, h] = [0, 1].map(|_| shifted(&null, &shifts, random));
    let multiplication = backend::left_divide(h, g)?;
    stage("solving the eigenvalue problem", 3)?;
    let vectors = backend::eigenvectors(multiplication)?;
    let values = backend::multiply(&null, &vectors.columns);

    let (mut points, mut k) = (Vec::with_capacity(layout.roots), 0);
    while k < layout.roots {
        let paired = vectors.paired[k] && k + 1 < layout.roots;
        let entry = |row: usize| {
            Complex64::new(values[[row, k]], if paired { values[[row, k + 1]] } else { 0.0 })
        };
        let point = read_point(&shifts, entry)?;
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

/// `Σ r_i C_i N` for random `r`.
fn shifted(null: &Matrix, shifts: &[Shift], random: &mut Random) -> Matrix {
    let weights: Vec<_> = shifts.iter().map(|_| random.normal()).collect();
    let mut result = backend::zeros(shifts[0].len(), null.ncols());
    for (mut to, from) in result.columns_mut().into_iter().zip(null.columns()) {
        for (shift, weight) in shifts.iter().zip(&weights) {
            for (entry, terms) in to.iter_mut().zip(shift) {
                *entry += weight * terms.iter().map(|&(row, share)| share * from[row]).sum::<f64>();
            }
        }
    }
    result
}

/// Reads each coordinate as a quotient at the largest entry, the only accurate place at a far root.
fn read_point(shifts: &[Shift], entry: impl Fn(usize) -> Complex64) -> Option<Vec<Complex64>> {
    let apply = |terms: &[(usize, f64)]| {
        terms.iter().map(|&(row, share)| share * entry(row)).sum::<Complex64>()
    };
    let sizes = shifts[0].iter().map(|terms| apply(terms).norm_sqr()).enumerate();
    let best = sizes.max_by(|a, b| a.1.total_cmp(&b.1))?.0;
    Some(shifts[1..].iter().map(|shift| apply(&shift[best]) / apply(&shifts[0][best])).collect())
}
