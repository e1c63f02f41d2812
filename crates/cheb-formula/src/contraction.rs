//! The interval Newton step: Krawczyk's test, in the sharper Gauss-Seidel form of Hansen and Sengupta.

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;
use cheb_arith::interval::Round::{Near, Up};
use cheb_arith::linear::invert;

use crate::Formulas;
use crate::evaluator::{Domain, Evaluator};

/// The least weight of a column. Any positive weights prove dominance, so it only steers.
const LEAST_WEIGHT: f64 = 1e-300;

/// What one step proved about the box that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Contraction {
    /// It holds no zero.
    Empty,
    /// It may hold a pole, a jump or the edge of a domain, and was left as it is.
    Rough,
    /// Its zeros lie in the box that is returned.
    Narrowed,
    /// As `Narrowed`, and it holds at most one zero.
    AtMostOne,
    /// As `Narrowed`, and it holds exactly one zero.
    ExactlyOne,
}

/// The storage of one thread for interval Newton steps.
#[derive(Clone, Debug)]
pub struct Contractor<'a, E> {
    /// It last evaluated the equations at the centre of the box, unless the step ended before that.
    pub evaluator: Evaluator<'a, E>,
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
    /// Works in the type and precision of `zero`.
    pub fn new(formulas: &'a Formulas, zero: &E) -> Self {
        let m = formulas.variables();
        let vector = vec![Interval::point(zero.clone()); m];
        Self {
            evaluator: Evaluator::new(formulas, zero),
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
    /// Let `c` be its centre, `J` the interval Jacobian over it, and `Y` an approximate inverse of that.
    ///
    /// 1. By the mean value theorem, a zero `x` satisfies `f(c) + A (x - c) = 0` for some `A` in `J`.
    /// 2. So it does after multiplying by `Y`, and row `j` of that, solved for `x_j`, bounds `x_j`.
    /// 3. If `Y J` is diagonally dominant with its columns scaled by the widths, every `A` is regular, and
    ///    there is at most one zero.
    /// 4. If also each bound of (2) lies strictly inside the box, there is one (Hansen and Sengupta).
    /// 5. Failing (3), each equation of (1) is solved for each variable as well.
    pub fn contract(&mut self, x: &mut [Interval<E>]) -> Contraction {
        let m = x.len();
        match self.evaluator.search(x) {
            Domain::Empty => return Contraction::Empty,
            Domain::Pole | Domain::Jump | Domain::Edge => return Contraction::Rough,
            Domain::Whole => {}
        }
        // (1)
        for (i, row) in self.jacobian.chunks_exact_mut(m).enumerate() {
            self.evaluator.gradient(i, row);
        }
        for j in 0..m {
            self.centre[j] = Interval::point(x[j].middle());
            self.offsets[j] = x[j].minus(&self.centre[j]);
            self.widths[j] = x[j].width().max(LEAST_WEIGHT);
        }
        if self.evaluator.evaluate(&self.centre) != Domain::Whole {
            return Contraction::Rough;
        }
        let mut result = Contraction::Narrowed;
        if self.precondition() {
            result = self.sweep(x);
        }
        // (5)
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
            invert(&self.midpoints, &self.widths, &mut self.inverse)
        }
    }

    /// Steps (2) to (4) of [`contract`](Self::contract).
    fn sweep(&mut self, x: &mut [Interval<E>]) -> Contraction {
        let m = x.len();
        let (mut regular, mut inside) = (true, true);
        for j in 0..m {
            // Row j of Y f(c) and of Y J.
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
            // (3)
            regular &= others < *self.row[j].scaled(&others.exactly(self.widths[j])).lower();
            // (2) and (4)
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
