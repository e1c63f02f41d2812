//! Subdivision on formulas, by interval arithmetic and the interval Newton step.

use cheb_roots::internal::{Contraction, Contractor, Endpoint, Round};
use cheb_roots::{Formulas, Interval};

use crate::cell::{self, Cell};
use crate::search::{Candidate, Examiner, Findings};

/// Where a cell is cut. Off the middle, so that roots at round numbers seldom lie on a cut.
const CUT: f64 = 0.4921875;

pub(crate) struct IntervalExaminer<'a, E> {
    pub formulas: &'a Formulas,
    pub whole: &'a [Interval],
    pub zero: E,
}

impl<E: Endpoint> IntervalExaminer<'_, E> {
    fn can_cut(&self, x: &[Interval<E>], axis: usize) -> bool {
        x[axis].width() > cell::floor(&x[axis].doubles(), &self.whole[axis])
    }

    /// The axis along which the equations vary most. There is none once they vary by less than their
    /// rounding noise along each that can be cut.
    fn axis_to_cut(
        &self,
        x: &[Interval<E>],
        contractor: &Contractor<'_, E>,
        is_smooth: bool,
    ) -> Option<usize> {
        let m = x.len();
        let change = |i: usize, j: usize| {
            contractor.jacobian[i * m + j].magnitude().double(Round::Near) * x[j].width()
        };
        let mut weights: Vec<_> = (0..m).map(|j| x[j].width() / self.whole[j].width()).collect();
        let mut least = 0.0;
        if is_smooth && (0..m * m).all(|index| change(index / m, index % m) < 1e300) {
            weights.fill(0.0);
            least = 0.02;
            for i in 0..m {
                let total =
                    (0..m).map(|j| change(i, j)).sum::<f64>() + 50.0 * contractor.noise(i) + 1e-300;
                weights
                    .iter_mut()
                    .enumerate()
                    .for_each(|(j, weight)| *weight += change(i, j) / total);
            }
        }
        let axes = (0..m).filter(|&j| weights[j] > least && self.can_cut(x, j));
        axes.max_by(|&a, &b| weights[a].total_cmp(&weights[b]))
    }
}

/// Repeats the step on a cell that holds exactly one root, until rounding stops it.
pub(crate) fn converge<E: Endpoint>(contractor: &mut Contractor<'_, E>, x: &mut [Interval<E>]) {
    for _ in 0..64 {
        let before: Vec<_> = x.iter().map(Interval::width).collect();
        contractor.contract(x);
        let settled = |(x, before): (&Interval<E>, f64)| {
            x.width() >= 0.9 * before
                || x.width() < 16.0 * f64::EPSILON * x.magnitude().double(Round::Near)
        };
        if x.iter().zip(before).all(settled) {
            return;
        }
    }
}

impl<'a, E: Endpoint> Examiner for IntervalExaminer<'a, E> {
    type Node = Cell<E>;
    type Scratch = (Contractor<'a, E>, Cell<E>);

    fn scratch(&self) -> Self::Scratch {
        (Contractor::new(self.formulas, &self.zero), Vec::new())
    }

    fn examine(
        &self,
        mut x: Cell<E>,
        (contractor, before): &mut Self::Scratch,
        findings: &mut Findings<Cell<E>>,
    ) {
        let mut contraction;
        loop {
            before.clone_from(&x);
            contraction = contractor.contract(&mut x);
            let shares = (0..x.len())
                .filter(|&j| self.can_cut(before, j))
                .map(|j| x[j].width() / before[j].width());
            match contraction {
                Contraction::Empty => return,
                Contraction::ExactlyOne => {
                    converge(contractor, &mut x);
                    let sole_in = before.iter().map(inner_doubles).collect();
                    return findings
                        .candidates
                        .push(Candidate { cell: cell::doubles(&x), sole_in });
                }
                _ if shares.product::<f64>() > 0.5 => break,
                _ => {}
            }
        }
        let Some(axis) = self.axis_to_cut(&x, contractor, contraction != Contraction::Rough) else {
            return findings.candidates.push(Candidate { cell: cell::doubles(&x), sole_in: None });
        };
        let [lo, hi] = x[axis].ends().map(E::clone);
        let offset = hi.difference(&lo, Round::Near).product(&lo.exactly(CUT), Round::Near);
        let cut = lo.sum(&offset, Round::Near);
        let mut upper = x.clone();
        (x[axis], upper[axis]) = (Interval::between(lo, cut.clone()), Interval::between(cut, hi));
        findings.open.extend([x, upper]);
    }

    fn cell(&self, node: &Cell<E>) -> Cell {
        cell::doubles(node)
    }

    fn cost(&self, _: &Cell<E>) -> usize {
        // Software floating point is about a hundred times slower.
        (8 * self.formulas.steps().len() + 100) * if self.zero.precision() > 53 { 100 } else { 1 }
    }
}

/// The doubles inside an interval, if there are any.
fn inner_doubles<E: Endpoint>(x: &Interval<E>) -> Option<Interval> {
    let [lo, hi] = x.ends();
    Interval::new(lo.double(Round::Up), hi.double(Round::Down))
}
