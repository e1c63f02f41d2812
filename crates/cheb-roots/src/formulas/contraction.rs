//! The interval Newton step: Krawczyk's test, in the sharper Gauss-Seidel form of Hansen and Sengupta.

use super::{Domain, FormulaEvaluator, Formulas};
use crate::interval::Round::{Near, Up};
use crate::interval::{Endpoint, Interval};

/// What one step proved about the box that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contraction {
    /// It holds no zero.
    Empty,
    /// It may hold a pole or the edge of a domain, and was left as it is.
    Rough,
    /// Its zeros lie in the box that is returned.
    Narrowed,
    /// As `Narrowed`, and it holds at most one zero.
    AtMostOne,
    /// As `Narrowed`, and it holds exactly one zero.
    ExactlyOne,
}

#[derive(Clone, Debug)]
pub struct Contractor<'a, E> {
    pub evaluator: FormulaEvaluator<'a, E>,
    /// The Jacobian on the last box, by rows.
    pub jacobian: Vec<Interval<E>>,
    centre: Vec<Interval<E>>,
    offsets: Vec<Interval<E>>,
    row: Vec<Interval<E>>,
    midpoints: Vec<E>,
    inverse: Vec<E>,
    widths: Vec<f64>,
}

impl<'a, E: Endpoint> Contractor<'a, E> {
    pub fn new(formulas: &'a Formulas, zero: &E) -> Self {
        let m = formulas.variables();
        let vector = vec![Interval::point(zero.clone()); m];
        Self {
            evaluator: FormulaEvaluator::new(formulas, zero),
            jacobian: vec![Interval::point(zero.clone()); m * m],
            centre: vector.clone(),
            offsets: vector.clone(),
            row: vector,
            midpoints: vec![zero.clone(); m * m],
            inverse: vec![zero.clone(); m * m],
            widths: vec![0.0; m],
        }
    }

    /// Narrows a bounded box without losing a zero.
    ///
    /// By the mean value theorem a zero satisfies `f(c) + J (x - c) = 0` for some `J` in the interval
    /// Jacobian. Each equation is solved for each variable, and then the system is, after multiplying
    /// by an approximate inverse `Y`. If `Y J` is diagonally dominant in the box's own scale, every `J`
    /// is regular, so there is at most one zero. If the result also lies strictly inside, there is one.
    pub fn contract(&mut self, x: &mut [Interval<E>]) -> Contraction {
        let m = x.len();
        match self.evaluator.search(x) {
            Domain::Empty => return Contraction::Empty,
            Domain::Pole | Domain::Edge => return Contraction::Rough,
            Domain::Whole => {}
        }
        for (i, row) in self.jacobian.chunks_exact_mut(m).enumerate() {
            self.evaluator.gradient(i, row);
        }
        for j in 0..m {
            self.centre[j] = Interval::point(x[j].middle());
            self.offsets[j] = x[j].minus(&self.centre[j]);
            self.widths[j] = x[j].width().max(1e-300);
        }
        if self.evaluator.evaluate(&self.centre) != Domain::Whole {
            return Contraction::Rough;
        }
        let mut result = Contraction::Narrowed;
        if self.precondition() {
            result = self.sweep(x);
        }
        if result == Contraction::Narrowed && m > 1 {
            for i in 0..m {
                self.row.clone_from_slice(&self.jacobian[i * m..][..m]);
                let value = self.evaluator.value(i).clone();
                if (0..m).any(|j| self.solve_for(j, &value, x).is_none()) {
                    return Contraction::Empty;
                }
            }
        }
        result
    }

    /// After a step that found the Jacobian regular: about how far rounding noise moves a coordinate.
    pub fn uncertainty(&self, axis: usize) -> f64 {
        let m = self.widths.len();
        let share = |i: usize| {
            self.inverse[axis * m + i].product(&self.evaluator.value(i).diameter(), Near)
        };
        (0..m).map(|i| share(i).double(Near).abs()).sum()
    }

    fn precondition(&mut self) -> bool {
        let bounded = self.jacobian.iter().all(|entry| entry.width().is_finite());
        bounded && {
            self.midpoints
                .iter_mut()
                .zip(&self.jacobian)
                .for_each(|(to, entry)| *to = entry.middle());
            invert(&mut self.midpoints, &self.widths, &mut self.inverse)
        }
    }

    fn sweep(&mut self, x: &mut [Interval<E>]) -> Contraction {
        let m = x.len();
        let (mut regular, mut inside) = (true, true);
        for j in 0..m {
            let y = &self.inverse[j * m..][..m];
            let mut value = self.evaluator.value(0).scaled(&y[0]);
            for i in 1..m {
                value = value.plus(&self.evaluator.value(i).scaled(&y[i]));
            }
            let mut others = y[0].exactly(0.0);
            for k in 0..m {
                self.row[k] = self.jacobian[k].scaled(&y[0]);
                for i in 1..m {
                    self.row[k] = self.row[k].plus(&self.jacobian[i * m + k].scaled(&y[i]));
                }
                if k != j {
                    others = others.sum(
                        &self.row[k].magnitude().product(&y[0].exactly(self.widths[k]), Up),
                        Up,
                    );
                }
            }
            regular &= others < self.row[j].scaled(&others.exactly(self.widths[j])).lo;
            match self.solve_for(j, &value, x) {
                Some(strictly) => inside &= strictly,
                None => return Contraction::Empty,
            }
        }
        match (regular, inside) {
            (true, true) => Contraction::ExactlyOne,
            (true, false) => Contraction::AtMostOne,
            (false, _) => Contraction::Narrowed,
        }
    }

    /// Narrows `x[j]` by `value + row · (x - c) = 0`. Says whether the new bound is strictly inside the
    /// old one, or `None` if nothing is left.
    #[inline(always)]
    fn solve_for(&mut self, j: usize, value: &Interval<E>, x: &mut [Interval<E>]) -> Option<bool> {
        let mut rest = value.clone();
        for k in (0..x.len()).filter(|&k| k != j) {
            rest = rest.plus(&self.row[k].times(&self.offsets[k]));
        }
        if self.row[j].contains(0.0) {
            return rest.plus(&self.row[j].times(&self.offsets[j])).contains(0.0).then_some(false);
        }
        let bound = self.centre[j].minus(&rest.times(&self.row[j].recip()?));
        let strictly = bound.is_strictly_within(&x[j]);
        x[j] = bound.intersection(&x[j])?;
        self.offsets[j] = x[j].minus(&self.centre[j]);
        Some(strictly)
    }
}

/// An approximate inverse, by Gauss-Jordan elimination, which destroys `matrix`. Pivots are compared
/// with the columns times `scales` and each row normalised. Returns whether the result is finite.
pub fn invert<E: Endpoint>(matrix: &mut [E], scales: &[f64], inverse: &mut [E]) -> bool {
    let m = scales.len();
    for (index, entry) in inverse.iter_mut().enumerate() {
        *entry = matrix[0].exactly(f64::from(index % (m + 1) == 0));
    }
    for k in 0..m {
        let merit = |i: usize| {
            let size = |j: usize| matrix[i * m + j].double(Near).abs() * scales[j];
            size(k) / (k..m).map(size).fold(f64::MIN_POSITIVE, f64::max)
        };
        let best = (k..m).max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(k);
        if matrix[best * m + k] == matrix[0].exactly(0.0) {
            return false;
        }
        let factor = matrix[best * m + k].inverse(Near);
        for half in [&mut *matrix, &mut *inverse] {
            for j in 0..m {
                half.swap(k * m + j, best * m + j);
                half[k * m + j] = half[k * m + j].product(&factor, Near);
            }
        }
        for i in (0..m).filter(|&i| i != k) {
            let multiple = matrix[i * m + k].clone();
            for half in [&mut *matrix, &mut *inverse] {
                for j in 0..m {
                    half[i * m + j] =
                        half[i * m + j].difference(&half[k * m + j].product(&multiple, Near), Near);
                }
            }
        }
    }
    let infinity = matrix[0].exactly(f64::INFINITY);
    inverse.iter().all(|entry| entry.absolute() < infinity)
}
