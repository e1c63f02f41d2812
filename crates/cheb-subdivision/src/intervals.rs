//! Subdivision on formulas, by interval arithmetic and the interval Newton step.

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use cheb_formula::Formulas;
use cheb_formula::kernel::{Contraction, Contractor, Domain, Evaluator};
use cheb_formula::taylor::{identity, tighten};

use crate::cell;
use crate::cell::Cell;
use crate::cost::evaluation_cost;
use crate::root::Root;
use crate::search::{Candidate, Examiner, Findings};

/// Where a cell is cut. Off the middle, so that roots at round numbers seldom lie on a cut. Tuned.
const CUT: f64 = 0.4921875;

/// An axis is cut only while the equations vary along it by more than this share of all their variation
/// and of [`NOISE_WEIGHT`] times their rounding noise. Tuned.
const LEAST_VARIATION: f64 = 0.02;
const NOISE_WEIGHT: f64 = 50.0;

/// What an equation without a bound counts for, where one with a bound counts for 1. Tuned.
const UNBOUNDED_WEIGHT: f64 = 0.5;

/// In one variable, a Taylor form of this length is tried on a cell where the value at the centre is
/// below this share of the bound on its variation, as it is under heavy cancellation. Tuned.
const TAYLOR_LENGTH: usize = 8;
const CANCELLATION: f64 = 1e-3;

/// A curve of poles is covered by cells of this share of the searched one, and no smaller. Tuned.
const POLE_SHARE: f64 = 1.0 / 4096.0;

/// A change that overflows when it is multiplied by this counts as unbounded. Tuned.
const VAST: f64 = 1e3;

/// Among axes without a bound the least divided goes first: each halving, up to the second figure, takes
/// the first off its weight. Tuned.
const HALVING_PENALTY: f64 = 1e-6;
const MAX_HALVINGS: f64 = 3e3;

/// Steps are repeated while they leave less than this share of a cell. Tuned.
const PROGRESS: f64 = 0.5;

/// Around an isolated root they go on while they leave less than this share of a side, and at most so
/// often. Tuned.
const ROOT_PROGRESS: f64 = 0.9;
const MAX_ROOT_STEPS: usize = 64;

/// A side is cut by its orders of magnitude once it spans this factor, counted from 1. Tuned.
const WIDE: f64 = 256.0;

/// In so many variables, bounds are propagated before each step, and sides are shaved before a cut. Tuned.
const PROPAGATED_FROM: usize = 4;

/// A side is shaved in so many slices. Shaving ends after so many sides in a row that leave more than this share
/// of the cell. Tuned.
const SLICES: usize = 4;
const PATIENCE: usize = 2;
const SHAVING_GAIN: f64 = 0.8;

/// A propagation takes as long as so many evaluations. Measured.
const PROPAGATION_COST: u64 = 5;

pub(crate) struct IntervalExaminer<'a, E> {
    formulas: &'a Formulas,
    searched: &'a [Interval],
    zero: E,
    /// The work of one evaluation.
    evaluation: u64,
    /// If the constants are to be intervals, an evaluator that has them so.
    pub family: Option<Evaluator<'a, E>>,
}

fn can_cut<E: Endpoint>(x: &Interval<E>) -> bool {
    x.width() > cell::floor(&x.doubles())
}

pub(crate) fn is_wide(x: &Interval) -> bool {
    x.magnitude() > WIDE * x.abs().lo().max(1.0)
}

/// The member at this share of a side, which on a wide one is measured in `asinh x`.
pub(crate) fn place<E: Endpoint>(x: &Interval<E>, share: f64) -> E {
    let ([lo, hi], rough) = (x.ends(), x.doubles());
    if is_wide(&rough) && rough.is_bounded() {
        return lo
            .exactly(((1.0 - share) * rough.lo().asinh() + share * rough.hi().asinh()).sinh());
    }
    lo.sum(&hi.difference(lo, Round::Near).product(&lo.exactly(share), Round::Near), Round::Near)
}

fn cut<E: Endpoint>(x: &Interval<E>) -> E {
    place(x, CUT)
}

/// The share of a cell that is left, along the sides that can be cut.
fn share_left<E: Endpoint>(now: &[Interval<E>], before: &[Interval<E>]) -> f64 {
    let sides = now.iter().zip(before).filter(|(_, before)| can_cut(before));
    sides.map(|(now, before)| now.width() / before.width()).product()
}

/// Whether, at the point last evaluated, some equation has overflowed or none can be told from zero.
fn says_nothing<E: Endpoint>(evaluator: &Evaluator<'_, E>, equations: usize) -> bool {
    let values = || (0..equations).map(|i| evaluator.value(i));
    values().any(|value| !value.is_bounded()) || values().all(|value| value.contains(0.0))
}

impl<'a, E: Endpoint> IntervalExaminer<'a, E> {
    pub(crate) fn new(formulas: &'a Formulas, searched: &'a [Interval], zero: E) -> Self {
        let evaluation = evaluation_cost(formulas, zero.precision(), 1);
        Self { formulas, searched, zero, evaluation, family: None }
    }

    /// Shaves the sides in turn, from this one on, for as long as that pays. `None` means that nothing is left.
    fn shave(
        &self,
        x: &mut Cell<E>,
        first: usize,
        evaluator: &mut Evaluator<'_, E>,
        spent: &mut u64,
    ) -> Option<()> {
        evaluator.narrow(x)?;
        let mut failures = 0;
        for axis in (0..x.len()).map(|k| (first + k) % self.searched.len()) {
            if failures < PATIENCE && can_cut(&x[axis]) {
                let share = |k: usize| (k as f64 + CUT - 0.5) / SLICES as f64;
                let cuts: Vec<_> = (1..SLICES).map(|k| place(&x[axis], share(k))).collect();
                let before = x.clone();
                *spent += SLICES as u64 * PROPAGATION_COST * self.evaluation;
                evaluator.shave(x, axis, &cuts)?;
                failures = if share_left(x, &before) > SHAVING_GAIN { failures + 1 } else { 0 };
            }
        }
        Some(())
    }

    /// The axis along which the equations vary most, given how much each varies along each, by rows, and
    /// its rounding noise. There is none once they vary by less than that along each that can be cut.
    fn axis_to_cut(
        &self,
        x: &[Interval<E>],
        changes: &[E],
        noise: impl Fn(usize) -> E,
    ) -> Option<usize> {
        let (m, near, infinity) = (x.len(), Round::Near, self.zero.exactly(f64::INFINITY));
        let mut weights = vec![0.0; m];
        for (i, row) in changes.chunks_exact(m).enumerate() {
            let noise = noise(i).sum(&self.zero.negligible(), near);
            let noise = noise.product(&self.zero.exactly(NOISE_WEIGHT), near);
            let total = row.iter().fold(noise, |sum, change| sum.sum(change, near));
            let inverse = total.inverse(near);
            let is_vast = |change: &E| change.product(&self.zero.exactly(VAST), near) >= infinity;
            for (j, (weight, change)) in weights.iter_mut().zip(row).enumerate() {
                *weight += match total < infinity {
                    true => change.product(&inverse, near).double(near),
                    false if is_vast(change) => {
                        UNBOUNDED_WEIGHT
                            + HALVING_PENALTY * self.share(x, j).log2().max(-MAX_HALVINGS)
                    }
                    false => 0.0,
                };
            }
        }
        let axes = (0..m).filter(|&j| weights[j] > LEAST_VARIATION && can_cut(&x[j]));
        // A variable that few equations hold would otherwise hardly ever be cut.
        let merit =
            |j: usize| weights[j] * if m < PROPAGATED_FROM { 1.0 } else { self.share(x, j).sqrt() };
        axes.max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
    }

    fn share(&self, x: &[Interval<E>], axis: usize) -> f64 {
        x[axis].width() / self.searched[axis].width()
    }

    fn axis_by_slopes(&self, x: &[Interval<E>], contractor: &Contractor<'_, E>) -> Option<usize> {
        let slopes = contractor.jacobian.iter().zip(x.iter().cycle());
        let changes =
            slopes.map(|(slope, x)| slope.magnitude().product(&x.diameter(), Round::Near));
        self.axis_to_cut(x, &changes.collect::<Vec<_>>(), |i| {
            contractor.evaluator.value(i).diameter()
        })
    }

    /// Where slopes have no bound, the equations are bounded along each axis through a point.
    fn axis_by_values(&self, x: &[Interval<E>], evaluator: &mut Evaluator<'_, E>) -> Option<usize> {
        let m = x.len();
        let domain = evaluator.evaluate(x);
        let is_unbounded: Vec<_> = (0..m).map(|i| !evaluator.value(i).is_bounded()).collect();
        let divided = (0..m).filter(|&j| self.share(x, j) < POLE_SHARE && can_cut(&x[j])).count();
        if domain == Domain::Pole && !is_unbounded.contains(&false) && divided > 1 {
            return None;
        }
        let mut changes = vec![self.zero.clone(); m * m];
        for j in (0..m).filter(|_| m > 1) {
            let side = |k: usize| if k == j { x[k].clone() } else { Interval::point(cut(&x[k])) };
            let is_empty =
                evaluator.evaluate(&(0..m).map(side).collect::<Vec<_>>()) == Domain::Empty;
            for i in (0..m).filter(|_| !is_empty) {
                changes[i * m + j] = evaluator.value(i).diameter();
            }
        }
        let by_share = || {
            let axes = (0..m).filter(|&j| can_cut(&x[j]));
            axes.max_by(|&a, &b| self.share(x, a).total_cmp(&self.share(x, b)))
        };
        let is_blind = changes.iter().all(|change| *change == self.zero);
        if is_blind { by_share() } else { self.axis_to_cut(x, &changes, |_| self.zero.clone()) }
    }

    /// Whether this precision says nothing at two corners of the cell and at a point between them,
    /// through overflow, underflow or cancellation. Dividing it would then never end.
    fn is_opaque(&self, x: &[Interval<E>], evaluator: &mut Evaluator<'_, E>) -> bool {
        [None, Some(0), Some(1)].into_iter().all(|end: Option<usize>| {
            let place = |x: &Interval<E>| end.map_or_else(|| cut(x), |end| x.ends()[end].clone());
            let point: Vec<_> = x.iter().map(|x| Interval::point(place(x))).collect();
            match evaluator.evaluate(&point) {
                Domain::Empty => place(&x[0]) != cut(&x[0]),
                domain => domain == Domain::Pole || says_nothing(evaluator, x.len()),
            }
        })
    }

    /// For one equation under heavy cancellation: the range of its Taylor form.
    fn taylor_form(
        &self,
        x: &[Interval<E>],
        contractor: &Contractor<'_, E>,
    ) -> Option<Interval<E>> {
        let ([x], None) = (x, &self.family) else { return None };
        let size = |x: &Interval<E>| x.magnitude().double(Round::Near);
        let variation = size(&contractor.jacobian[0]) * x.width();
        (size(contractor.evaluator.value(0)) < CANCELLATION * variation).then_some(())?;
        let jet =
            |x: &Interval<E>| self.formulas.jets(&[identity(x.clone(), TAYLOR_LENGTH)])?.pop();
        let centre = Interval::point(x.middle());
        let (mut over, at) = (jet(x)?, jet(&centre)?);
        tighten(&mut over, &at, &x.minus(&centre));
        Some(over.swap_remove(0))
    }
}

/// Repeats the step on a cell that holds exactly one root, until rounding stops it.
fn converge<E: Endpoint>(contractor: &mut Contractor<'_, E>, x: &mut [Interval<E>]) {
    for _ in 0..MAX_ROOT_STEPS {
        let before: Vec<_> = x.iter().map(Interval::width).collect();
        contractor.contract(x);
        let settled = |(x, before): (&Interval<E>, f64)| {
            x.width() >= ROOT_PROGRESS * before || x.width() < 2.0 * cell::floor(&x.doubles())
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
        let mut contractor = Contractor::new(self.formulas, &self.zero);
        self.family.iter().for_each(|family| contractor.evaluator.clone_from(family));
        (contractor, Vec::new())
    }

    fn examine(
        &self,
        mut x: Cell<E>,
        (contractor, before): &mut Self::Scratch,
        findings: &mut Findings<Cell<E>>,
    ) {
        let propagates = x.len() >= PROPAGATED_FROM || x.iter().any(|x| is_wide(&x.doubles()));
        let mut contraction;
        loop {
            findings.spent += u64::from(propagates) * PROPAGATION_COST * self.evaluation;
            if propagates && contractor.evaluator.narrow(&mut x).is_none() {
                return;
            }
            before.clone_from(&x);
            contraction = contractor.contract(&mut x);
            match contraction {
                Contraction::Empty => return,
                Contraction::ExactlyOne if let Some(sole_in) = cell::inner_doubles(before) => {
                    converge(contractor, &mut x);
                    return findings.roots.push(Root::of(&x, &sole_in));
                }
                _ if share_left(&x, before) > PROGRESS => break,
                _ => {}
            }
        }
        let is_within_noise =
            |j: usize| !can_cut(&x[j]) || x[j].width() < NOISE_WEIGHT * contractor.uncertainty(j);
        let is_rough = contraction == Contraction::Rough
            || !contractor.jacobian.iter().all(Interval::is_bounded);
        let is_suspect = is_rough || says_nothing(&contractor.evaluator, x.len());
        let axis = match contraction {
            _ if is_rough => {
                let Some(()) = contractor.evaluator.narrow(&mut x) else { return };
                self.axis_by_values(&x, &mut contractor.evaluator)
            }
            Contraction::AtMostOne if (0..x.len()).all(is_within_noise) => None,
            _ if self.taylor_form(&x, contractor).is_some_and(|range| !range.contains(0.0)) => {
                return;
            }
            _ => self.axis_by_slopes(&x, contractor),
        };
        let axis = axis.filter(|_| !is_suspect || !self.is_opaque(&x, &mut contractor.evaluator));
        let Some(axis) = axis else {
            let narrowed = contractor.evaluator.narrow(&mut x);
            let candidate = |()| Candidate { cell: cell::doubles(&x), sole_in: None };
            return findings.candidates.extend(narrowed.map(candidate));
        };
        if x.len() >= PROPAGATED_FROM {
            before.clone_from(&x);
            let Some(()) = self.shave(&mut x, axis, &mut contractor.evaluator, &mut findings.spent)
            else {
                return;
            };
            if x[axis].width() < PROGRESS * before[axis].width() || !can_cut(&x[axis]) {
                return findings.open.push(x);
            }
        }
        let [lo, hi] = x[axis].ends().map(E::clone);
        let (cut, mut upper) = (cut(&x[axis]), x.clone());
        (x[axis], upper[axis]) = (Interval::between(lo, cut.clone()), Interval::between(cut, hi));
        findings.open.extend([x, upper]);
    }

    fn cell(&self, node: &Cell<E>) -> Cell {
        cell::doubles(node)
    }

    fn cost(&self, node: &Cell<E>) -> u64 {
        // Nanoseconds, measured.
        let overhead = 20 * node.len().pow(3) as u64 + 300;
        3 * self.evaluation + overhead * if self.zero.precision() > 53 { 30 } else { 1 }
    }
}
