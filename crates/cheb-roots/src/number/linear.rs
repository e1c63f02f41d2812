//! Small linear systems, with each lane pivoting for itself.

use super::{Arithmetic, Reals, each, larger};

/// Overwrites the rows `[A | B]` with `[* | A⁻¹B]`, where `A` is square with one column for each
/// entry of `weights`.
///
/// Rows are compared after scaling each by its largest weighted entry, so the choice of pivots does
/// not depend on how the equations are scaled. A singular `A` leaves infinities or NaNs.
#[inline(always)]
pub(crate) fn eliminate<S: Arithmetic>(rows: &mut [S], weights: &[Reals]) {
    let m = weights.len();
    let width = rows.len() / m;
    if m > 1 {
        for row in rows.chunks_exact_mut(width) {
            let mut largest = [f64::MIN_POSITIVE; super::WIDTH];
            for (entry, weight) in row.iter().zip(weights) {
                let size = entry.size();
                largest = each(|l| larger(largest[l], size[l] * weight[l]));
            }
            let factor = each(|l| 1.0 / largest[l]);
            for entry in row {
                *entry = entry.scale(&factor);
            }
        }
    }
    for k in 0..m {
        let (above, below) = rows.split_at_mut((k + 1) * width);
        let pivot_row = &mut above[k * width..];
        for row in below.chunks_exact_mut(width) {
            let (candidate, best) = (row[k].size(), pivot_row[k].size());
            let better = each(|l| candidate[l] > best[l]);
            for j in k..width {
                let displaced = pivot_row[j].select(&better, &row[j]);
                pivot_row[j] = row[j].select(&better, &pivot_row[j]);
                row[j] = displaced;
            }
        }
        let inverse = pivot_row[k].reciprocal();
        for j in k + 1..width {
            pivot_row[j] = pivot_row[j].times(&inverse);
        }
        for row in below.chunks_exact_mut(width) {
            for j in k + 1..width {
                row[j] = row[j].minus(&row[k].times(&pivot_row[j]));
            }
        }
    }
    for k in (1..m).rev() {
        let (above, solved) = rows.split_at_mut(k * width);
        for row in above.chunks_exact_mut(width) {
            for j in m..width {
                row[j] = row[j].minus(&row[k].times(&solved[j]));
            }
        }
    }
}
