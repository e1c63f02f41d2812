//! What bounds on the Hessian prove about the minimisers in a cell.

use cheb_arith::Interval;
use cheb_arith::linear::invert;

use crate::cell::Cell;

/// A side cannot be narrowed once rounding moves the zero of the gradient by this share of it. Tuned.
const BLURRED: f64 = 0.05;

/// The gradient at a point of a cell, and the Hessian on all of it, by rows.
pub(super) struct Taylor<'a> {
    pub centre: &'a [Interval],
    pub gradient: &'a [Interval],
    pub hessian: &'a [Interval],
}

pub(super) struct Step {
    pub cell: Cell,
    /// The Hessian is regular, and only rounding keeps each side from shrinking.
    pub is_blurred: bool,
}

fn sum(terms: impl Iterator<Item = Interval>) -> Interval {
    terms.fold(Interval::point(0.0), |sum, term| sum + term)
}

impl Taylor<'_> {
    fn entry(&self, i: usize, j: usize) -> Interval {
        self.hessian[i * self.centre.len() + j]
    }

    /// Holds `f(x) - f(centre)` on the cell.
    pub(super) fn change(&self, cell: &[Interval]) -> Interval {
        let offset = |j: usize| cell[j] - self.centre[j];
        sum((0..cell.len()).map(|i| {
            let linear = self.gradient[i] + sum((0..i).map(|j| self.entry(i, j) * offset(j)));
            linear * offset(i) + self.entry(i, i).scaled(&0.5) * offset(i).powi(2)
        }))
    }

    /// Holds each point of the cell where the slopes along the free axes vanish and no second derivative along one
    /// is negative. `None` means that there is none.
    ///
    /// By the mean value theorem such a point has `g + H (x - c) = 0` in those rows, for some `H` within the bounds.
    /// Each row of that, before and after multiplying by an approximate inverse, is solved for its own unknown.
    pub(super) fn step(&self, cell: &[Interval], free: &[usize]) -> Option<Step> {
        let (m, n, mut cell) = (cell.len(), free.len(), cell.to_vec());
        for &i in free {
            (self.entry(i, i).hi() >= 0.0).then_some(())?;
            self.solve_for(i, self.gradient[i], &self.hessian[i * m..][..m], &mut cell)?;
        }
        let entries = || free.iter().flat_map(|&i| free.iter().map(move |&j| self.entry(i, j)));
        let widths: Vec<_> = free.iter().map(|&j| cell[j].width().max(f64::MIN_POSITIVE)).collect();
        let mut inverse = vec![0.0; n * n];
        let is_regular = entries().all(|entry| entry.is_bounded())
            && invert(
                &entries().map(|entry| entry.middle()).collect::<Vec<_>>(),
                &widths,
                &mut inverse,
            );
        let mut is_blurred = is_regular;
        for (&i, weights) in free.iter().zip(inverse.chunks(n)).filter(|_| is_regular) {
            let combined = |of: &dyn Fn(usize) -> Interval| {
                sum(free.iter().zip(weights).map(|(&k, y)| of(k).scaled(y)))
            };
            let (value, row): (_, Cell) = (
                combined(&|k| self.gradient[k]),
                (0..m).map(|j| combined(&|k| self.entry(k, j))).collect(),
            );
            is_blurred &= row[i].is_positive() && value.width() >= BLURRED * cell[i].width();
            self.solve_for(i, value, &row, &mut cell)?;
        }
        Some(Step { cell, is_blurred })
    }

    /// Narrows one side by `value + row · (x - c) = 0`.
    fn solve_for(
        &self,
        i: usize,
        value: Interval,
        row: &[Interval],
        cell: &mut [Interval],
    ) -> Option<()> {
        let term = |j: usize| row[j] * (cell[j] - self.centre[j]);
        let rest = value + sum((0..row.len()).filter(|&j| j != i).map(term));
        if row[i].contains(0.0) {
            return (rest + term(i)).contains(0.0).then_some(());
        }
        cell[i] = (self.centre[i] - rest * row[i].recip()?).intersection(&cell[i])?;
        Some(())
    }
}

/// Whether every symmetric matrix within the bounds is positive definite on these axes: its pivots are positive.
pub(super) fn is_convex(mut hessian: Vec<Interval>, m: usize, axes: &[usize]) -> bool {
    for (place, &k) in axes.iter().enumerate() {
        let pivot = hessian[k * m + k];
        let Some(inverse) = pivot.recip().filter(|_| pivot.is_positive()) else { return false };
        for &i in &axes[place + 1..] {
            for &j in &axes[place + 1..] {
                hessian[i * m + j] =
                    hessian[i * m + j] - hessian[i * m + k] * inverse * hessian[k * m + j];
            }
        }
    }
    true
}
