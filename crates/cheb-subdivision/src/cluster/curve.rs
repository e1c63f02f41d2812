//! The reduction of Lyapunov and Schmidt: where all equations but one define a curve, the last is a
//! function of one coordinate along it, with the same zeros and the same multiplicities.

use cheb_arith::interval::Endpoint;
use cheb_arith::number::Real;
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_formula::kernel::{Evaluator, Krawczyk};
use cheb_formula::taylor::{constant, identity};
use cheb_roots::MAX_PROOF_BITS;

use crate::cell;
use crate::cell::Cell;
use crate::cost::{LONGEST_EVALUATION, evaluation_cost};

/// The precision that the work on a curve starts in. Tuned.
pub(super) const FIRST_BITS: u32 = 128;

/// Where a piece is sampled and cut, as a share of its width: far from every round number.
pub(super) const GENERIC_SHARE: f64 = 0.472_135_954_999_579_4;

/// The Taylor coefficients that must vanish, and the most bits that are spent, to call a function zero. Tuned:
/// that is evidence and no proof.
const FLAT_LENGTH: usize = 6;
const MAX_FLAT_BITS: u32 = 20_480;

/// A term is looked for down to this power of the most extreme number that it is computed from. Tuned.
const FLAT_POWER: f64 = 8.0;

/// A box around a piece of a curve.
pub(super) type Piece = Cell<Big>;

/// The coefficients must be enclosed to this share of the bits that were needed. Tuned.
const FLAT_SHARE: f64 = 0.75;

/// A curve is sought in a cell with this share added across it, and in big floats only in up to so many
/// variables. Tuned.
const MARGIN: f64 = 0.1;
const FEW_VARIABLES: usize = 3;

pub(super) fn bits(piece: &Piece) -> u32 {
    piece[0].ends()[0].precision()
}

pub(super) struct Curve<'a> {
    pub formulas: &'a Formulas,
    /// The equation that is left, and the coordinate that parametrises the curve.
    equation: usize,
    pub axis: usize,
    /// For each value of that coordinate, the other equations have exactly one zero in this box.
    pub whole: Piece,
    /// The work done so far.
    pub spent: u64,
}

impl<'a> Curve<'a> {
    /// A curve that holds every root in the cell. In one variable it is the cell itself.
    pub(super) fn through(formulas: &'a Formulas, cell: &Cell) -> Option<Self> {
        let (zero, m) = (Big::zero(FIRST_BITS), cell.len());
        let curve = |equation, axis, whole| Self { formulas, equation, axis, whole, spent: 0 };
        if m == 1 {
            // A cell may have shrunk to a point, but the order of a root shows only beside it.
            return Some(curve(0, 0, cell::lifted(&cell::inflated(cell, 0.0), &zero)));
        }
        (0..m * m).find_map(|index| {
            let (equation, axis) = (index / m, index % m);
            let mut start = cell::inflated(cell, MARGIN);
            start[axis] = cell[axis];
            let left_out = Some([equation, axis]);
            let whole = match Krawczyk::new(formulas, &0.0, left_out).isolate(&start) {
                Some(whole) => cell::lifted(&whole, &zero),
                // Doubles may have failed only by their range, but many tries in more digits are slow.
                None if m <= FEW_VARIABLES => Krawczyk::new(formulas, &zero, left_out)
                    .isolate(&cell::lifted(&start, &zero))?,
                None => return None,
            };
            Some(curve(equation, axis, whole))
        })
    }

    /// The part of a piece over these values of the parameter.
    pub(super) fn part(&self, piece: &Piece, values: Interval<Big>) -> Piece {
        let mut part = piece.clone();
        part[self.axis] = values;
        part
    }

    /// The point of a piece at this share of its width.
    pub(super) fn point(&self, piece: &Piece, share: f64) -> Piece {
        let side = &piece[self.axis];
        let [lo, hi] = side.ends();
        let point = Interval::point(lo.plus(&hi.minus(lo).times(&lo.with(share))));
        self.part(piece, point.intersection(side).unwrap_or_else(|| Interval::point(lo.clone())))
    }

    /// Bounds on the first Taylor coefficients of the last equation over a piece, which is narrowed to
    /// the curve. `None` means that the equations may not be analytic there, or are too long for it.
    pub(super) fn jet(&mut self, piece: &mut Piece, length: usize) -> Option<Vec<Interval<Big>>> {
        let (bits, m) = (bits(piece), piece.len());
        let cost = |length| evaluation_cost(self.formulas, bits, length);
        let work = if m == 1 {
            cost(length)
        } else {
            6 * cost(1) + (2..=length + 1).map(cost).sum::<u64>()
        };
        self.spent += work;
        (work <= LONGEST_EVALUATION).then_some(())?;
        if m == 1 {
            return self.formulas.jets(&[identity(piece[0].clone(), length)])?.pop();
        }
        let zero = Big::zero(bits);
        let mut krawczyk = Krawczyk::new(self.formulas, &zero, Some([self.equation, self.axis]));
        krawczyk.contract(piece)?;
        let mut x: Vec<_> = piece.iter().map(|x| constant(x.clone(), length)).collect();
        x[self.axis] = identity(piece[self.axis].clone(), length);
        // Coefficient k of the other equations is zero, and linear in coefficient k of the curve.
        for k in 1..length {
            let known: Vec<_> = x.iter().map(|jet| jet[..=k].to_vec()).collect();
            let rest: Vec<_> =
                self.formulas.jets(&known)?.iter().map(|jet| jet[k].negated()).collect();
            krawczyk.solve(&rest)?.into_iter().for_each(|(j, value)| x[j][k] = value);
        }
        Some(self.formulas.jets(&x)?.swap_remove(self.equation))
    }

    /// Whether the last equation is zero all along a piece, on evidence that is not noise.
    ///
    /// At two generic points in the box, its first Taylor coefficients must vanish to [`MAX_PROOF_BITS`]
    /// more than [`FLAT_POWER`] times the range of the sizes of all numbers that they are computed from,
    /// as seen in that precision. That rules out overflow, underflow, saturation and a small term of a
    /// sum, but not a cancellation of still higher order, so it is no proof.
    pub(super) fn is_flat(&mut self, piece: &Piece, whole: &Cell) -> bool {
        let has_length = piece[self.axis].diameter().log2().is_finite();
        let mut vanishes = |share: f64| {
            let mut point = self.point(&cell::with_precision(piece, 2 * FIRST_BITS), share);
            loop {
                let jet = self.jet(&mut point, FLAT_LENGTH)?;
                jet.iter().all(|c| c.contains(0.0) && c.is_bounded()).then_some(())?;
                let mut evaluator = Evaluator::new(self.formulas, &Big::zero(bits(&point)));
                evaluator.evaluate(&point);
                let range = evaluator.dynamic_range(Real::log2).ceil();
                let needed = f64::from(MAX_PROOF_BITS) + FLAT_POWER * range;
                if needed <= f64::from(bits(&point)) {
                    let is_tiny = jet.iter().all(|c| c.diameter().log2() < -FLAT_SHARE * needed);
                    let is_inside = cell::meets(&point, &cell::lifted(whole, &Big::zero(53)));
                    return (is_tiny && is_inside).then_some(());
                }
                (needed <= f64::from(MAX_FLAT_BITS)).then_some(())?;
                point = cell::with_precision(&point, needed as u32 + 64);
            }
        };
        has_length
            && [GENERIC_SHARE, GENERIC_SHARE.sqrt()]
                .into_iter()
                .all(|share| vanishes(share).is_some())
    }
}
