//! Bounds on one function, from its formula, from its Chebyshev models, or from both.

use std::sync::Arc;

use cheb_arith::{Big, Interval};
use cheb_formula::kernel::{Domain, Evaluator};

use super::ScalarFunction;
use crate::cost::{LONGEST_EVALUATION, evaluation_cost};
use crate::model::{Patch, Workspace};

/// A series that is too long for one model gets one on a cell of at most so many radians of `T_n`. Tuned.
const LONG_ANGLE: f64 = 200.0;

/// An axis stands out if fixing it leaves less than this share of the spread. Tuned.
const BUSIEST: f64 = 0.3;

/// How a function behaves on a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Regularity {
    /// It may be undefined somewhere, or jump. Its bounds hold where it is defined, and it has no slopes.
    Rough,
    /// It is defined and continuous, and its slopes bound its differences.
    Continuous,
    /// As `Continuous`, and also a little beyond the cell.
    Lipschitz,
}

/// The storage of one thread. A patch that it is given must be of a cell that holds the one asked about.
pub(crate) struct Probe<'a> {
    scalar: &'a ScalarFunction,
    evaluator: Option<Evaluator<'a, f64>>,
    fine: Option<Evaluator<'a, Big>>,
    bits: u32,
    /// The work of one evaluation in doubles.
    cost: u64,
    has_jumps: bool,
    space: Workspace,
    /// The work done so far.
    pub spent: u64,
}

fn everything() -> Interval {
    Interval::point(0.0).everything()
}

/// Both hold the same numbers, so they meet.
fn both(a: Interval, b: Interval) -> Interval {
    a.intersection(&b).unwrap_or(a)
}

fn regularity<E: cheb_arith::interval::Endpoint>(
    evaluator: &Evaluator<'_, E>,
    domain: Domain,
) -> Option<Regularity> {
    match domain {
        Domain::Empty => None,
        Domain::Whole => Some(Regularity::Lipschitz),
        Domain::Edge if evaluator.is_defined_throughout() => Some(Regularity::Continuous),
        _ => Some(Regularity::Rough),
    }
}

impl<'a> Probe<'a> {
    /// `bits` is the precision of [`sharp`](Self::sharp).
    pub(crate) fn new(scalar: &'a ScalarFunction, bits: u32) -> Self {
        let formula = scalar.quick_formula();
        Self {
            scalar,
            evaluator: formula.map(|formula| Evaluator::new(formula, &0.0)),
            fine: None,
            bits,
            cost: formula.map_or(0, |formula| evaluation_cost(formula, 53, 1)),
            has_jumps: formula.is_some_and(|formula| formula.has_jumps()),
            space: Workspace::default(),
            spent: 0,
        }
    }

    /// A model of the cell, if the function has them. `parent` is of a cell that holds it.
    pub(crate) fn patch(
        &mut self,
        parent: Option<&Patch>,
        cell: &[Interval],
    ) -> Option<Arc<Patch>> {
        self.spent += parent.map_or(0, Patch::cost);
        let restricted = parent.map(|parent| parent.restricted(cell, &mut self.space));
        restricted.filter(|patch| !patch.is_worn(cell)).or_else(|| self.fresh(cell)).map(Arc::new)
    }

    fn fresh(&mut self, cell: &[Interval]) -> Option<Patch> {
        let series = self.scalar.series.as_ref()?;
        if let Some(long) = &series.long {
            let angle = |x: f64| x.clamp(-1.0, 1.0).asin() + x.abs().max(1.0).acosh().copysign(x);
            let span = angle(cell[0].hi()) - angle(cell[0].lo());
            (long.terms().len() as f64 * span <= LONG_ANGLE).then_some(())?;
        }
        let (patch, cost) =
            Patch::fresh((series.kind, &series.polynomial, series.sign), cell, &mut self.space);
        self.spent += cost;
        Some(patch)
    }

    /// Holds every value on the cell. `None` means that the function is defined nowhere on it.
    pub(crate) fn range(
        &mut self,
        cell: &[Interval],
        patch: Option<&Patch>,
    ) -> Option<(Regularity, Interval)> {
        let range = patch.map_or(everything(), Patch::range);
        self.spent += self.cost + 100;
        let Some(evaluator) = &mut self.evaluator else {
            return Some((Regularity::Lipschitz, range));
        };
        // A jump right at a face does not show on the cell itself.
        let beyond = |x: &Interval| Interval::between(x.lo().next_down(), x.hi().next_up());
        let may_jump = self.has_jumps
            && evaluator.evaluate(&cell.iter().map(beyond).collect::<Vec<_>>()) < Domain::Whole;
        let most = if may_jump { Regularity::Continuous } else { Regularity::Lipschitz };
        let domain = evaluator.evaluate(cell);
        Some((regularity(evaluator, domain)?.min(most), both(*evaluator.value(0), range)))
    }

    /// Where slopes have no bound: the axis to which most of the spread of the values is due, if one stands out.
    /// Also says whether that spread is finite.
    pub(crate) fn busiest_axis(&mut self, cell: &[Interval]) -> Option<(usize, bool)> {
        let spread = self.range(cell, None)?.1.width();
        let mut without = |axis: usize| {
            let mut slice = cell.to_vec();
            let rest = |x: &f64| {
                slice[axis] = Interval::point(*x);
                self.range(&slice, None).map(|found| found.1.width())
            };
            cell[axis].ends().into_iter().filter_map(rest).reduce(f64::max)
        };
        let rests = (0..cell.len()).filter_map(|axis| Some((axis, without(axis)?)));
        let (axis, rest) = rests.min_by(|a, b| a.1.total_cmp(&b.1))?;
        (rest < BUSIEST * spread).then_some((axis, spread.is_finite()))
    }

    /// Directly after [`range`](Self::range), on a cell that is not rough: holds every slope.
    pub(crate) fn slopes(&mut self, patch: Option<&Patch>, slopes: &mut [Interval]) {
        slopes.fill(everything());
        self.spent += self.cost / 2;
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.gradient(0, slopes);
        }
        if let Some(patch) = patch {
            slopes
                .iter_mut()
                .enumerate()
                .for_each(|(j, slope)| *slope = both(*slope, patch.slope(j)));
        }
    }

    /// Holds every Hessian on a Lipschitz cell, by rows, if the function is known to be analytic there.
    pub(crate) fn hessian(
        &mut self,
        cell: &[Interval],
        patch: Option<&Patch>,
    ) -> Option<Vec<Interval>> {
        self.spent += (4 + cell.len() as u64 / 2) * self.cost + patch.map_or(0, Patch::cost);
        let of_formula = self.evaluator.as_mut().and_then(|evaluator| {
            (evaluator.evaluate(cell) == Domain::Whole).then(|| evaluator.hessian())?
        });
        match (of_formula, patch.map(Patch::hessian)) {
            (Some(a), Some(b)) => Some(a.into_iter().zip(b).map(|(a, b)| both(a, b)).collect()),
            (a, b) => a.or(b),
        }
    }

    /// Holds the value on a thin cell, and the slopes unless there is no room for them. `None` unless the
    /// function is known to be defined there.
    pub(crate) fn at(
        &mut self,
        thin: &[Interval],
        patch: Option<&Patch>,
        slopes: &mut [Interval],
    ) -> Option<Interval> {
        let (_, value) = self.range(thin, None).filter(|found| found.0 > Regularity::Rough)?;
        if !slopes.is_empty() {
            self.slopes(None, slopes);
        }
        let Some(patch) = patch else { return Some(value) };
        self.spent += 300 + patch.words() as u64;
        let mut others = slopes.to_vec();
        let value = both(value, patch.at(thin, &mut others));
        slopes.iter_mut().zip(others).for_each(|(slope, other)| *slope = both(*slope, other));
        Some(value)
    }

    /// As [`at`](Self::at), with far less cancellation and at far more cost.
    pub(crate) fn sharp(&mut self, thin: &[Interval]) -> Option<Interval<Big>> {
        let Some(formula) = self.scalar.quick_formula() else {
            return Some(self.fresh(thin)?.range().with_bits(self.bits));
        };
        let cost = evaluation_cost(formula, self.bits, 1);
        (cost <= LONGEST_EVALUATION).then(|| self.spent += cost)?;
        let fine = self.fine.get_or_insert_with(|| Evaluator::new(formula, &Big::zero(self.bits)));
        let domain =
            fine.evaluate(&thin.iter().map(|x| x.with_bits(self.bits)).collect::<Vec<_>>());
        (regularity(fine, domain)? > Regularity::Rough).then(|| fine.value(0).clone())
    }

    /// The value on a thin cell: from [`at`](Self::at) if that is good enough, and else from [`sharp`](Self::sharp).
    pub(crate) fn value(
        &mut self,
        thin: &[Interval],
        patch: Option<&Patch>,
        is_enough: impl Fn(&Interval) -> bool,
    ) -> Interval {
        let rough = self.at(thin, patch, &mut []).unwrap_or(everything());
        if is_enough(&rough) {
            return rough;
        }
        self.sharp(thin).map_or(rough, |sharp| both(sharp.doubles(), rough))
    }

    /// Whether a rough cell is proved to hold no zero, with the two sides of a pole or a jump apart.
    pub(crate) fn has_no_zero(&mut self, cell: &[Interval]) -> bool {
        self.spent += 4 * self.cost;
        self.evaluator.as_mut().is_some_and(|evaluator| evaluator.search(cell) == Domain::Empty)
    }

    /// Narrows a cell without losing a point where the function is at most `ceiling`. `None` means that it has none.
    pub(crate) fn narrow(&mut self, cell: &mut [Interval], ceiling: f64) -> Option<()> {
        self.spent += 3 * self.cost;
        self.evaluator.as_mut().map_or(Some(()), |evaluator| evaluator.narrow_below(cell, ceiling))
    }
}
