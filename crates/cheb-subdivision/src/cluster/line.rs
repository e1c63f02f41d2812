//! All zeros of one function on an interval, in as many digits as they need.
//!
//! If the Taylor coefficient of order `k` keeps its sign on a piece, Rolle's theorem leaves room for at
//! most `k` zeros there. They all lie near the one zero of the coefficient of order `k - 1`, within a
//! distance that the lower coefficients bound. The piece shrinks to that, and is divided until each
//! part has one simple zero or none, or until the zeros cannot be told apart with [`MAX_PROOF_BITS`].

use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::number::Real;
use cheb_arith::{Big, Interval};
use cheb_formula::kernel::{AtPoint, Domain, Evaluator, round_members};
use cheb_formula::taylor::{Enclosed, tighten};
use cheb_formula::{Formulas, Step};
use cheb_roots::{MAX_PROOF_BITS, Note};
use num_rational::BigRational;

use super::curve::{Curve, GENERIC_SHARE, Piece, bits};
use crate::cell;
use crate::cell::Cell;
use crate::cost::{LONGEST_EVALUATION, evaluation_cost};
use crate::outcome::Outcome;
use crate::root::{Root, SingularRoot};
use crate::search::Found;
use crate::work::{SECOND, Work};

/// The numbers of Taylor coefficients that are tried in turn. Tuned.
const LENGTHS: [usize; 3] = [2, 5, 13];

/// Each root earns this much more work than its last piece took, up to the second figure in all. Limits.
const WORK_PER_ROOT: u64 = SECOND / 20;
const MAX_EARNED: u64 = 60 * SECOND;

/// How much of a piece is tried beside a round point, as powers of one half. Tuned.
const HALVINGS: [i64; 4] = [0, 3, 10, 30];

/// A number is round if it can be written with this many bits. Tuned.
const ROUND_BITS: u64 = 110;

/// A round point that has failed is tried again on a piece that is this many halvings smaller. Tuned.
const RETRY_HALVINGS: f64 = 40.0;

/// Around a pole, a kink or an edge, a piece is halved so many more times than doubles could. Tuned.
const ROUGH_DEPTH: f64 = 100.0;

/// It is given up sooner if one halving takes this much work, once it is this small. Tuned.
const ROUGH_WORK: u64 = SECOND / 20;
const ROUGH_SIZE: f64 = 5e-8;

/// Zeros count as one multiple root only if they are proved to agree to this many bits. Tuned: such a
/// root is never certified.
const ONE_POINT_BITS: f64 = 100.0;

/// A piece is cut by its exponents once its ends are this many powers of two apart. Tuned.
const BINADES: f64 = 16.0;

/// Then the cut is at least 2 to minus this power of the width from an end. Tuned.
const MAX_CUT_BITS: f64 = 48.0;

/// A smooth piece is halved so many more times than doubles could. Tuned.
const SMOOTH_DEPTH: f64 = 6.0;

/// A piece gets more digits once fewer bits than this tell its ends apart. Tuned.
const LEAST_BITS_LEFT: f64 = 32.0;

/// Newton steps go on while they leave less than this share of a piece. Tuned.
const PROGRESS: f64 = 0.75;

/// Covers the rounding of a distance to 64 bits, so that it still reaches the end. Proofs rest on it.
const REACH_MARGIN: f64 = 1.001;

/// `log2` of a root radius is clamped to this size, within the range of big floats. A limit.
const MAX_LOG2_RADIUS: f64 = 1e8;

/// Enters the roots on the curve. The stalled cells of the result hold any others.
pub(super) fn solve(
    original: &Formulas,
    curve: Curve<'_>,
    whole: &Cell,
    allowed: u64,
    work: &Work<'_>,
    outcome: &mut Outcome,
) -> Found {
    let count = |outcome: &Outcome| (outcome.roots.len() + outcome.singular.len()) as u64;
    let (mut earned, open) = (0, vec![curve.whole.clone()]);
    let mut line = Line {
        original,
        curve,
        whole,
        open,
        stalled: Vec::new(),
        failed: Vec::new(),
        spent_at_rough: 0,
        outcome,
    };
    while let Some(piece) = line.open.pop() {
        let (found, spent) = (count(line.outcome), line.curve.spent);
        if spent < allowed + earned
            && found < work.most_roots as u64
            && work.run.proceed("examining clusters", 0, None, 0)
        {
            line.examine(piece);
            if count(line.outcome) > found {
                earned = MAX_EARNED.min(earned + WORK_PER_ROOT + line.curve.spent - spent);
            }
        } else {
            line.stalled.push(cell::doubles(&piece));
        }
    }
    Found { stalled: line.stalled, spent: line.curve.spent, ..Found::default() }
}

struct Line<'a> {
    /// The curve's equations may lack factors of these, so its roots are proved on these.
    original: &'a Formulas,
    curve: Curve<'a>,
    whole: &'a Cell,
    open: Vec<Piece>,
    stalled: Vec<Cell>,
    /// Round points beside which nothing could be proved, with `log2` of the width that was tried.
    failed: Vec<(BigRational, f64)>,
    /// The work done when a piece that is not smooth was last divided.
    spent_at_rough: u64,
    outcome: &'a mut Outcome,
}

fn has_sign(c: &Interval<Big>) -> bool {
    !c.contains(0.0)
}

/// The piece with four times the digits, unless it has the most.
fn with_more_digits(piece: &Piece) -> Option<Piece> {
    let more = MAX_PROOF_BITS.min(4 * bits(piece));
    (bits(piece) < more).then(|| cell::with_precision(piece, more))
}

/// Where a piece is cut, as a share of its width. Halving would take a thousand steps to come near an end
/// at zero, so there the exponents are halved.
fn share_to_cut(side: &Interval<Big>) -> f64 {
    let [lo, hi] = side.ends().map(|end| end.log2().max(cell::LEAST_WIDTH.log2()));
    let share = GENERIC_SHARE * (-0.5 * (hi - lo).abs()).max(-MAX_CUT_BITS).exp2();
    match hi - lo {
        BINADES.. => share,
        rise if rise <= -BINADES => 1.0 - share,
        _ => GENERIC_SHARE,
    }
}

impl Line<'_> {
    fn examine(&mut self, mut piece: Piece) {
        let (axis, zero) = (self.curve.axis, Big::zero(bits(&piece)));
        self.curve.spent += 2 * evaluation_cost(self.curve.formulas, bits(&piece), 1);
        let mut evaluator = Evaluator::new(self.curve.formulas, &zero);
        let domain = evaluator.search(&piece);
        if domain == Domain::Empty || evaluator.narrow(&mut piece.clone()).is_none() {
            return;
        }
        let (mut centre, mut is_noise) = (self.curve.point(&piece, GENERIC_SHARE), false);
        let mut is_smooth = false;
        for length in LENGTHS {
            let Some(mut over) = self.curve.jet(&mut piece, length) else { break };
            let Some(at) = self.curve.jet(&mut centre, length) else { break };
            tighten(&mut over, &at, &piece[axis].minus(&centre[axis]));
            (is_noise, is_smooth) = (!has_sign(&at[0]), true);
            if let Some(order) = over.iter().position(has_sign) {
                return self.count(piece, order, over.swap_remove(order), is_noise);
            }
        }
        if self.split_at_round_point(&piece, &piece, domain == Domain::Jump) {
            return;
        }
        if is_noise && bits(&piece) == MAX_PROOF_BITS && self.curve.is_flat(&piece, self.whole) {
            self.outcome.notes.push(Note::NotFinite);
            return self.outcome.unresolved.push(cell::doubles(&piece));
        }
        // With no bound on their number, zeros are looked for between neighbouring doubles only beside
        // a point where the function is not smooth.
        let floor = cell::floor(&piece[axis].doubles());
        let depth =
            if !is_smooth && floor > cell::LEAST_WIDTH { ROUGH_DEPTH } else { SMOOTH_DEPTH };
        if piece[axis].diameter().log2() < floor.log2() - depth
            && !(is_noise && bits(&piece) < MAX_PROOF_BITS)
        {
            return self.stalled.push(cell::doubles(&piece));
        }
        if is_smooth {
            return self.divide(piece, is_noise);
        }
        // Beside a point like 0/0, each halving can take more pieces than the one before.
        let work = self.curve.spent - std::mem::replace(&mut self.spent_at_rough, self.curve.spent);
        let side = piece[axis].doubles();
        if work > ROUGH_WORK && side.width() < ROUGH_SIZE * cell::scale(&side, &self.whole[axis]) {
            return self.stalled.push(cell::doubles(&piece));
        }
        // The halves wait for all smooth pieces, so that little is left if the work runs out.
        let waiting = self.open.len();
        self.divide(piece, false);
        let halves = self.open.len() - waiting;
        self.open.rotate_right(halves);
    }

    /// Cuts the piece in two or, if its values are lost in rounding noise, gives it more digits.
    fn divide(&mut self, piece: Piece, is_noise: bool) {
        let side = &piece[self.curve.axis];
        let digits_left =
            side.diameter().log2() - side.magnitude().log2() + f64::from(bits(&piece));
        if is_noise || digits_left.is_nan() || digits_left < LEAST_BITS_LEFT {
            return self.retry(&piece);
        }
        let cut = self.curve.point(&piece, share_to_cut(side))[self.curve.axis].clone();
        let halves = side.ends().map(|end| cut.hull(&Interval::point(end.clone())));
        self.open.extend(halves.map(|half| self.curve.part(&piece, half)));
    }

    fn retry(&mut self, piece: &Piece) {
        match with_more_digits(piece) {
            Some(piece) => self.open.push(piece),
            None => self.stalled.push(cell::doubles(piece)),
        }
    }

    /// Deals with a piece on which the coefficient of this order lies in `bound`, which has one sign.
    fn count(
        &mut self,
        mut piece: Piece,
        mut order: usize,
        mut bound: Interval<Big>,
        is_noise: bool,
    ) {
        let axis = self.curve.axis;
        if order > 0 {
            let ends =
                piece[axis].ends().map(|end| self.curve.part(&piece, Interval::point(end.clone())));
            // The coefficient below is monotone, so it keeps its sign if it has it at both ends.
            if let [Some(lo), Some(hi)] = ends.map(|mut end| self.curve.jet(&mut end, order.max(2)))
            {
                while order > 0 && has_sign(&lo[order - 1].hull(&hi[order - 1])) {
                    order -= 1;
                    bound = lo[order].hull(&hi[order]);
                }
            }
        }
        if order == 0 {
            return;
        }
        let mut centre = piece.clone();
        loop {
            if self.narrow_to_zero(&mut centre, order, &bound).is_none() {
                return if order > 1 {
                    self.divide(piece, is_noise)
                };
            }
            if order == 1 {
                return match Root::isolated(self.original, &centre) {
                    Some(root) => self.outcome.roots.push(root),
                    None => self.retry(&centre),
                };
            }
            let Some(lower) = self.curve.jet(&mut centre, order) else {
                return self.divide(piece, is_noise);
            };
            let near = centre[axis].widened(&root_radius(&lower, &bound));
            let cluster = self
                .curve
                .part(&piece, near.intersection(&piece[axis]).unwrap_or_else(|| near.clone()));
            if lower.iter().any(has_sign) {
                let [now, before] = [&cluster, &piece].map(|x| x[axis].diameter().log2());
                let cluster = cell::with_precision(&cluster, bits(&centre));
                return match now < before - 1.0 {
                    true => self.open.push(cluster),
                    false => self.divide(cluster, is_noise && bits(&piece) == bits(&centre)),
                };
            }
            // Most multiple roots are round numbers, where exact arithmetic is quicker and is a proof.
            if bits(&centre) == bits(&piece) && self.split_at_round_point(&cluster, &centre, false)
            {
                return;
            }
            let Some(finer) = with_more_digits(&centre) else {
                if !self.is_one_point(&near, &cluster[axis]) {
                    return self.outcome.unresolved.push(cell::doubles(&cluster));
                }
                piece = cell::with_precision(&cluster, MAX_PROOF_BITS);
                self.curve.jet(&mut piece, 2);
                let root =
                    SingularRoot { place: centre, cluster: piece, multiplicity: Some(order) };
                return self.outcome.singular.push(root);
            };
            centre = finer;
        }
    }

    /// Whether zeros that are only known to lie in `near` can be listed as one, in its part `cluster`.
    /// Where cancellation has eaten most digits, the order only bounds their number.
    fn is_one_point(&self, near: &Interval<Big>, cluster: &Interval<Big>) -> bool {
        if has_sign(cluster) {
            return near.diameter().log2() < cluster.magnitude().log2() - ONE_POINT_BITS;
        }
        // Nothing is small relative to 0, so there only a root that no arithmetic could decide is granted.
        let formulas = self.curve.formulas;
        let is_irrational = |step: &Step| {
            matches!(step, Step::Pi | Step::Apply(..) | Step::Special(..) | Step::RealPower(..))
        };
        let may_be_root = || match formulas.at_point(&[BigRational::default()]) {
            AtPoint::Undecided => formulas.steps().iter().any(is_irrational),
            verdict => verdict == AtPoint::Root,
        };
        near.diameter().log2() < -ONE_POINT_BITS && (formulas.variables() > 1 || may_be_root())
    }

    /// Interval Newton steps on the coefficient below `order`, until rounding stops them. `None` means
    /// that it has no zero on the piece.
    fn narrow_to_zero(
        &mut self,
        piece: &mut Piece,
        order: usize,
        bound: &Interval<Big>,
    ) -> Option<()> {
        let axis = self.curve.axis;
        loop {
            let over =
                self.curve.jet(piece, order + 1).and_then(|jet| jet[order].intersection(bound));
            let slope = over.as_ref().unwrap_or(bound).times(&bound.ratio(order as u32, 1));
            let mut centre = self.curve.point(piece, 0.5);
            let Some(at) = self.curve.jet(&mut centre, order.max(2)) else { return Some(()) };
            let image = centre[axis].minus(&at[order - 1].times(&Enclosed::recip(&slope)));
            let before = piece[axis].diameter();
            piece[axis] = image.intersection(&piece[axis])?;
            let now = piece[axis].diameter();
            if now >= before.product(&now.exactly(PROGRESS), Round::Near) || now < now.negligible()
            {
                self.curve.jet(piece, 2);
                return Some(());
            }
        }
    }

    /// If a round number in this part of the piece is a root, is undefined or may be a jump, and its surroundings
    /// can be proved empty, enters it and what is left of the piece.
    fn split_at_round_point(&mut self, piece: &Piece, part: &Piece, may_jump: bool) -> bool {
        let [side] = &part[..] else { return false };
        let (formulas, width) = (self.curve.formulas, side.diameter().log2());
        for (point, _) in round_members(side).into_iter().filter(|member| member.1 <= ROUND_BITS) {
            let is_hopeless =
                |(other, tried): &(_, f64)| *other == point && width > tried - RETRY_HALVINGS;
            if self.failed.iter().any(is_hopeless) {
                continue;
            }
            self.curve.spent += evaluation_cost(formulas, 256, 1);
            let verdict = formulas.at_point(std::slice::from_ref(&point));
            if matches!(verdict, AtPoint::Root | AtPoint::Undefined)
                || may_jump && verdict == AtPoint::NoRoot
            {
                if self.split_at(piece, &point, verdict == AtPoint::Root).is_some() {
                    return true;
                }
                self.failed.push((point, width));
            }
        }
        false
    }

    fn split_at(&mut self, piece: &Piece, point: &BigRational, is_root: bool) -> Option<()> {
        let formulas = self.curve.formulas;
        let place = Interval::point(Big::zero(MAX_PROOF_BITS)).number(Some(point));
        let (mut rest, mut order) = (Vec::new(), None);
        for end in piece[0].ends() {
            let gap = Interval::point(end.clone()).minus(&place);
            if gap.is_zero() {
                continue;
            }
            let (is_above, size) = (gap.middle() > end.exactly(0.0), gap.magnitude());
            let size = Big::zero(64)
                .with_big(&size)
                .product(&Big::zero(64).exactly(REACH_MARGIN), Round::Up);
            let (halvings, reach, found) = HALVINGS.into_iter().find_map(|halvings| {
                let reach = if is_above { size.clone() } else { size.negated() }.shift(-halvings);
                let work = evaluation_cost(formulas, 256, 16);
                self.curve.spent += work;
                (work <= LONGEST_EVALUATION).then_some(())?;
                Some((halvings, reach.clone(), formulas.order_beside(point, &reach)?))
            })?;
            order = Some(found);
            if halvings > 0 {
                let start = end.with_big(&place.middle().plus(&reach.shift(-1)));
                let offset = Interval::point(start.clone()).minus(&place).abs();
                (has_sign(&offset) && offset.magnitude() < reach.absolute()).then_some(())?;
                rest.push(vec![Interval::point(start).hull(&Interval::point(end.clone()))]);
            }
        }
        if is_root {
            let place = vec![place];
            let is_analytic = self.curve.jet(&mut place.clone(), 2).is_some();
            let order = order.filter(|order| is_analytic && order.is_integer());
            match order.and_then(|order| usize::try_from(order.to_integer()).ok()) {
                Some(1) => self.outcome.roots.push(Root::isolated(self.original, &place)?),
                multiplicity => {
                    self.outcome.singular.push(SingularRoot {
                        cluster: place.clone(),
                        place,
                        multiplicity,
                    });
                }
            }
        }
        self.open.extend(rest);
        Some(())
    }
}

/// Fujiwara's bound: each zero of `Σ lower[j]·t^j + leading·t^k` has `|t|` at most twice the largest
/// `|lower[j] / leading|^(1/(k - j))`. One more doubling covers the rounding of the logarithms.
fn root_radius(lower: &[Interval<Big>], leading: &Interval<Big>) -> Big {
    let least = leading.abs().ends()[0].clone();
    let exponents = lower
        .iter()
        .rev()
        .zip(1..)
        .map(|(c, k)| (c.magnitude().log2() - least.log2()) / f64::from(k));
    match exponents.fold(
        -MAX_LOG2_RADIUS,
        |most: f64, next| if next > most || next.is_nan() { next } else { most },
    ) {
        exponent if exponent < MAX_LOG2_RADIUS => {
            least.exactly(1.0).shift(exponent.ceil() as i64 + 2)
        }
        _ => least.exactly(f64::INFINITY),
    }
}
