//! Proofs that an unbounded box holds no root far out.
//!
//! A point outside a large cube has a largest coordinate, which lies towards an infinite end. Each such direction is
//! tried by itself, with the other unbounded coordinates as ratios to that one.

use cheb_arith::interval::Endpoint;
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_formula::kernel::Evaluator;
use cheb_poly::Region;
use cheb_roots::solver::Run;
use num_rational::BigRational;

use crate::cell::Cell;
use crate::cost::evaluation_cost;
use crate::work::SECOND;

/// The largest end of a box that is searched. A limit.
pub(crate) const FURTHEST: f64 = 1e300;

/// The first distance that is tried. It is not round, so that roots seldom lie there. Tuned.
pub(crate) const FIRST_REACH: f64 = 16.371;

/// Each other side is halved at most so often, and all directions share this much work. Limits.
const HALVINGS: usize = 12;
const MAX_WORK: u64 = 2 * SECOND;

/// A test takes as long as so many evaluations. Measured.
const EVALUATIONS: u64 = 12;

/// An infinite end of a box.
pub(crate) struct Tail {
    pub axis: usize,
    /// 0 for the lower end, and 1 for the upper.
    pub side: usize,
    /// No root has its largest unbounded coordinate this far out in this direction. It is past the finite end of
    /// each unbounded side, and infinite if nothing is proved.
    pub reach: f64,
}

/// The tails of a box, whose other infinite ends propagation has made finite. `None` means that it holds no root.
pub(crate) fn tails(formulas: &Formulas, whole: &mut Cell, run: &Run) -> Option<Vec<Tail>> {
    let (mut evaluator, mut narrowed) = (Evaluator::new(formulas, &0.0), whole.clone());
    evaluator.narrow(&mut narrowed)?;
    for (x, narrowed) in whole.iter_mut().zip(narrowed) {
        // There is room, so that no root lies on an end that was not asked for.
        let end = |own: f64, new: f64| match new + own.signum() * (new.abs() + FIRST_REACH) {
            end if own.is_infinite() && end.abs() < FURTHEST => end,
            _ => own,
        };
        *x = Interval::between(end(x.lo(), narrowed.lo()), end(x.hi(), narrowed.hi()));
    }
    let ends = || {
        let unbounded = whole.iter().enumerate().filter(|(_, x)| !x.is_bounded());
        unbounded.flat_map(|(axis, x)| [(axis, 0, x.lo()), (axis, 1, x.hi())])
    };
    let finite = ends().map(|end| end.2.abs()).filter(|size| size.is_finite()).fold(0.0, f64::max);
    let distances = std::iter::successors(Some(FIRST_REACH), |&last| {
        (last < 0.5 * FURTHEST).then(|| (last * last).min(0.5 * FURTHEST))
    });
    let reaches: Vec<_> = distances
        .map(|distance| finite + distance.max(finite / FIRST_REACH))
        .take_while(|&reach| reach < FURTHEST)
        .collect();
    let infinite: Vec<_> = ends().filter(|end| end.2.is_infinite()).collect();
    let tests = MAX_WORK
        / (EVALUATIONS
            * evaluation_cost(formulas, 53, 1)
            * (infinite.len() * reaches.len()) as u64)
            .max(1);
    let tail = |&(axis, side, end): &(usize, usize, f64)| {
        let is_empty = |&reach: &f64| {
            run.proceed("examining the tails of the box", 0, None, 0)
                && (is_empty_by_growth(&mut evaluator, whole, axis, reach.copysign(end), tests)
                    || whole.len() == 1 && is_empty_by_series(formulas, reach.copysign(end)))
        };
        Tail { axis, side, reach: reaches.iter().copied().find(is_empty).unwrap_or(f64::INFINITY) }
    };
    Some(infinite.iter().map(tail).collect())
}

/// A bounded box in one variable, without the ends where one term is seen to outgrow the others. Doubles often
/// overflow there.
pub(crate) fn trimmed(formulas: &Formulas, region: &Region) -> Option<Region> {
    let ([ends], mut evaluator) = (region.outer(), Evaluator::new(formulas, &0.0)) else {
        return None;
    };
    let line = vec![Interval::between(f64::NEG_INFINITY, f64::INFINITY)];
    let trim = |(end, sign): (f64, f64)| {
        let mut reaches = [FIRST_REACH, FIRST_REACH * FIRST_REACH]
            .into_iter()
            .filter(|reach| 2.0 * reach < sign * end);
        reaches
            .find(|reach| is_empty_by_growth(&mut evaluator, &line, 0, sign * reach, 1))
            .map_or(end, |reach| sign * reach)
    };
    region.cut_to(&[[(ends[0], -1.0), (ends[1], 1.0)].map(trim)])
}

/// Divides the ratios and the bounded sides, for at most so many tests.
fn is_empty_by_growth(
    evaluator: &mut Evaluator<'_, f64>,
    whole: &Cell,
    lead: usize,
    start: f64,
    tests: u64,
) -> bool {
    let far = Interval::between(start.abs(), f64::INFINITY);
    let side = |(axis, x): (usize, &Interval)| match x.is_bounded() {
        _ if axis == lead => x.constant(start.signum()),
        true => *x,
        false => {
            x.times(&x.span(0.0, 2.0 / start.abs())).intersection(&x.span(-1.0, 1.0)).unwrap_or(*x)
        }
    };
    let (first, others): (Cell, _) =
        (whole.iter().enumerate().map(side).collect(), whole.len() - 1);
    let mut open = vec![(first, 0)];
    for _ in 0..=tests {
        let Some((sides, depth)) = open.pop() else { return true };
        let pairs = || sides.iter().zip(whole);
        let ratios: Vec<_> = pairs().map(|(side, x)| (!x.is_bounded()).then_some(*side)).collect();
        let place = |(side, x): (&Interval, &Interval)| {
            if x.is_bounded() { Some(*side) } else { side.times(&far).intersection(x) }
        };
        let Some(mut x) = pairs().map(place).collect::<Option<Cell>>() else { continue };
        if evaluator.narrow(&mut x).is_none()
            || evaluator.is_empty_far_out(&x, start.abs(), &ratios)
        {
            continue;
        }
        if depth == HALVINGS * others {
            return false;
        }
        let axis = (lead + 1 + depth % others) % whole.len();
        let middle = Interval::point(sides[axis].middle());
        open.extend(sides[axis].ends().map(|&end| {
            let mut half = sides.clone();
            half[axis] = middle.hull(&Interval::point(end));
            (half, depth + 1)
        }));
    }
    open.is_empty()
}

/// In one variable, an expansion in `1/x` also sees leading terms cancel.
fn is_empty_by_series(formulas: &Formulas, start: f64) -> bool {
    let reach = Big::zero(64).exactly(2.0 / start);
    evaluation_cost(formulas, 256, 16) < MAX_WORK / 10
        && formulas.inverted().order_beside(&BigRational::default(), &reach).is_some()
}

#[test]
fn a_line_and_an_exponential_do_not_meet_far_out() {
    use cheb_formula::{Function, Step};
    let three = Step::Number(Box::new(BigRational::from_integer(3.into())));
    let (x, y) = (Step::Variable(0), Step::Variable(1));
    let steps = vec![
        x,
        y,
        three,
        Step::Apply(Function::Exp, 0),
        Step::Multiply(2, 0),
        Step::Subtract(1, 3),
        Step::Subtract(1, 4),
    ];
    let formulas = Formulas::new(steps, &[5, 6]).unwrap();
    let whole = vec![Interval::between(0.0, f64::INFINITY); 2];
    for lead in 0..2 {
        assert!(
            is_empty_by_growth(&mut Evaluator::new(&formulas, &0.0), &whole, lead, 30.0, 100),
            "{lead}"
        );
    }
}
