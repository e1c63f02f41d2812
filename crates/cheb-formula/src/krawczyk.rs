//! Krawczyk's operator on formulas, for all the equations or for a square part of them.
//!
//! With `c` the centre of a box `X`, `J` the Jacobian over it and `Y` any matrix, every zero of the
//! chosen equations in `X` has its chosen coordinates in
//! `K = c - Y f(c) + (I - Y J)(X - c)`, where `I` has zero columns for the other coordinates. If `K`
//! lies strictly inside `X`, then for each value of the other coordinates there is exactly one zero, and
//! the chosen block of the Jacobian is regular all over `X`.

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::linear::invert;

use crate::Formulas;
use crate::evaluator::{Domain, Evaluator};

/// How often a box is inflated before the proof is given up. Tuned.
const MAX_INFLATIONS: usize = 8;

/// Contraction is quadratic on a small box, but may gain only a bit with each step until then. Tuned.
const MAX_CONTRACTIONS: usize = 400;

/// Contraction goes on while some width falls below this share of what it was. Tuned.
const PROGRESS: f64 = 0.75;

/// The operator on one system, with what it computed on the last box.
pub struct Krawczyk<'a, E> {
    evaluator: Evaluator<'a, E>,
    equations: Vec<usize>,
    unknowns: Vec<usize>,
    /// `Y`, by rows.
    inverse: Vec<E>,
    /// `Y J` on the last box, with a column for every coordinate.
    product: Vec<Vec<Interval<E>>>,
}

impl<'a, E: Endpoint> Krawczyk<'a, E> {
    /// For the whole system, or without one equation and with one coordinate as a parameter.
    pub fn new(formulas: &'a Formulas, zero: &E, left_out: Option<[usize; 2]>) -> Self {
        let kept = |k: usize| -> Vec<_> {
            (0..formulas.variables()).filter(|&j| left_out.is_none_or(|out| out[k] != j)).collect()
        };
        Self {
            evaluator: Evaluator::new(formulas, zero),
            inverse: vec![zero.clone(); kept(0).len().pow(2)],
            equations: kept(0),
            unknowns: kept(1),
            product: Vec::new(),
        }
    }

    /// `K`, with the other coordinates as they are in `x`.
    fn image(&mut self, x: &[Interval<E>]) -> Option<Vec<Interval<E>>> {
        let n = self.unknowns.len();
        // J, and Y from its midpoints.
        (self.evaluator.evaluate(x) == Domain::Whole).then_some(())?;
        let mut jacobian = vec![x.to_vec(); n];
        for (row, &i) in jacobian.iter_mut().zip(&self.equations) {
            self.evaluator.gradient(i, row);
        }
        jacobian.iter().flatten().chain(x).all(Interval::is_bounded).then_some(())?;
        let entries =
            jacobian.iter().flat_map(|row| self.unknowns.iter().map(|&j| row[j].middle()));
        let midpoints: Vec<_> = entries.collect();
        (n == 0 || invert(&midpoints, &vec![1.0; n], &mut self.inverse)).then_some(())?;

        // Y f(c) and Y J.
        let centre: Vec<_> = x.iter().map(|x| Interval::point(x.middle())).collect();
        (self.evaluator.evaluate(&centre) == Domain::Whole).then_some(())?;
        let column = |k: usize| self.preconditioned(|i| jacobian[i][k].clone());
        let columns: Vec<_> = (0..x.len()).map(column).collect();
        let step = self.preconditioned(|i| self.evaluator.value(self.equations[i]).clone());
        self.product = (0..n).map(|j| columns.iter().map(|c| c[j].clone()).collect()).collect();
        // K = c - (Y f(c) + (Y J - I)(X - c)).
        let mut image = x.to_vec();
        for ((&j, row), step) in self.unknowns.iter().zip(&self.product).zip(step) {
            let change = row.iter().enumerate().fold(step, |sum, (k, entry)| {
                let defect = entry.minus(&entry.constant(f64::from(k == j)));
                sum.plus(&defect.times(&x[k].minus(&centre[k])))
            });
            image[j] = centre[j].minus(&change);
        }
        Some(image)
    }

    /// `Y v`.
    fn preconditioned(&self, v: impl Fn(usize) -> Interval<E>) -> Vec<Interval<E>> {
        let row = |y: &[E]| {
            let terms = y.iter().enumerate().map(|(i, y)| v(i).scaled(y));
            terms.reduce(|sum, term| sum.plus(&term))
        };
        self.inverse.chunks_exact(self.unknowns.len().max(1)).filter_map(row).collect()
    }

    /// A box around `start` in which there is proved to be exactly one zero, for each value of a
    /// parameter. It is found by inflating `K`, so no coordinate needs a scale.
    pub fn isolate(&mut self, start: &[Interval<E>]) -> Option<Vec<Interval<E>>> {
        let mut x = start.to_vec();
        for _ in 0..MAX_INFLATIONS {
            let image = self.image(&x)?;
            if self.unknowns.iter().all(|&j| image[j].is_strictly_within(&x[j])) {
                return Some(x);
            }
            // Then the Jacobian may be singular on this box, and so on any larger one.
            if self.unknowns.iter().zip(&self.product).any(|(&j, row)| row[j].contains(0.0)) {
                return None;
            }
            for &j in &self.unknowns {
                if !image[j].is_strictly_within(&x[j]) {
                    x[j] = image[j].hull(&x[j]).inflated();
                }
            }
        }
        None
    }

    /// Narrows a box without losing a zero, until rounding stops that. `None` means that the operator
    /// failed on the way, so that [`solve`](Self::solve) may not be used.
    pub fn contract(&mut self, x: &mut [Interval<E>]) -> Option<()> {
        for _ in 0..MAX_CONTRACTIONS {
            let image = self.image(x)?;
            let mut has_shrunk = false;
            for &j in &self.unknowns {
                let narrower = image[j].intersection(&x[j])?;
                let [now, before] = [&narrower, &x[j]].map(Interval::diameter);
                // Around an exact zero the width would fall for ever.
                has_shrunk |= now < before.product(&now.exactly(PROGRESS), Round::Near)
                    && now > now.negligible();
                x[j] = narrower;
            }
            if !has_shrunk {
                break;
            }
        }
        Some(())
    }

    /// The `v` with `J v = right` for any `J` of the last box, where `right` has an entry for each
    /// equation and `v` for each unknown. `Y J` is near the identity, so elimination needs no pivoting.
    pub fn solve(&self, right: &[Interval<E>]) -> Option<Vec<(usize, Interval<E>)>> {
        let mut v = self.preconditioned(|i| right[self.equations[i]].clone());
        let block =
            |row: &Vec<Interval<E>>| self.unknowns.iter().map(|&j| row[j].clone()).collect();
        let mut rows: Vec<Vec<_>> = self.product.iter().map(block).collect();
        for k in 0..v.len() {
            let pivot = rows[k][k].recip().filter(Interval::is_bounded)?;
            let pivot_row: Vec<_> = rows[k].iter().map(|entry| entry.times(&pivot)).collect();
            v[k] = v[k].times(&pivot);
            for i in (0..v.len()).filter(|&i| i != k) {
                let multiple = rows[i][k].clone();
                for j in k + 1..v.len() {
                    rows[i][j] = rows[i][j].minus(&multiple.times(&pivot_row[j]));
                }
                v[i] = v[i].minus(&multiple.times(&v[k]));
            }
            rows[k] = pivot_row;
        }
        Some(self.unknowns.iter().copied().zip(v).collect())
    }
}
