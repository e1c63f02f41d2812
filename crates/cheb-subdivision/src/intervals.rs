//! Subdivision on formulas, by interval arithmetic and the interval Newton step.

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use cheb_formula::Formulas;
use cheb_formula::kernel::{Contraction, Contractor, Domain, Evaluator};
use cheb_formula::taylor::{identity, tighten};

use crate::cell;
use crate::cell::Cell;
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

pub(crate) struct IntervalExaminer<'a, E> {
    pub formulas: &'a Formulas,
    pub searched: &'a [Interval],
    pub zero: E,
    /// The work of one evaluation.
    pub evaluation: u64,
}

fn can_cut<E: Endpoint>(x: &Interval<E>) -> bool {
    x.width() > cell::floor(&x.doubles())
}

fn cut<E: Endpoint>(x: &Interval<E>) -> E {
    let [lo, hi] = x.ends();
    lo.sum(&hi.difference(lo, Round::Near).product(&lo.exactly(CUT), Round::Near), Round::Near)
}

/// Whether, at the point last evaluated, some equation has overflowed or none can be told from zero.
fn says_nothing<E: Endpoint>(evaluator: &Evaluator<'_, E>, equations: usize) -> bool {
    let values = || (0..equations).map(|i| evaluator.value(i));
    values().any(|value| !value.is_bounded()) || values().all(|value| value.contains(0.0))
}

impl<E: Endpoint> IntervalExaminer<'_, E> {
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
        axes.max_by(|&a, &b| weights[a].total_cmp(&weights[b]))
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
        let [x] = x else { return None };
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
                .filter(|&j| can_cut(&before[j]))
                .map(|j| x[j].width() / before[j].width());
            match contraction {
                Contraction::Empty => return,
                Contraction::ExactlyOne if let Some(sole_in) = cell::inner_doubles(before) => {
                    converge(contractor, &mut x);
                    return findings.roots.push(Root::of(&x, &sole_in));
                }
                _ if shares.product::<f64>() > PROGRESS => break,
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
