//! Formulas as a problem: searched by intervals, first in doubles and then with more digits.

use cheb_arith::Big;
use cheb_arith::interval::{Endpoint, Round};
use cheb_formula::Formulas;
use cheb_formula::kernel::{AtPoint, Contraction, Contractor, Domain, Evaluator, Krawczyk};
use cheb_roots::MAX_PROOF_BITS;
use num_rational::BigRational;
use rayon::prelude::*;

use crate::cell::Cell;
use crate::intervals::IntervalExaminer;
use crate::problem::{Pass, Problem};
use crate::root::{OVERESTIMATION, Root};
use crate::search::{Candidate, Found, SearchLimits, search};
use crate::work::Work;
use crate::{cell, descent};

/// The precisions in which a cluster is searched again, if doubles do not shrink it. Tuned.
const CLOSE_BITS: [u32; 2] = [256, 1024];

/// The nodes before a search first looks for singular zeros, in doubles and with more digits. Tuned.
const NODES: usize = 4000;
const CLOSE_NODES: usize = 500;

/// An elementary function costs as much as dozens of products, so a step counts as this many. Tuned.
const OPERATIONS_PER_STEP: usize = 8;

/// A residual is believed if its enclosure is narrower than the first figure. Below the second it is an
/// exact zero that outward rounding has moved. Tuned.
const RESIDUAL_WIDTH: f64 = 1e-12;
const RESIDUAL_ZERO: f64 = 1e-290;

/// Formulas and, if they are known, cells that hold all their roots in the box.
pub(crate) struct FormulaProblem<'a>(pub &'a Formulas, pub Option<&'a [Cell]>);

/// Cells that hold the roots of each of these formulas, unless they differ in more than their constants or the
/// search takes more than this much work.
pub(crate) fn shared_cells(
    family: &[Formulas],
    whole: &Cell,
    allowed: u64,
    work: &Work<'_>,
) -> Option<Vec<Cell>> {
    let mut examiner = IntervalExaminer::new(&family[0], whole, 0.0);
    examiner.family =
        Some(family[1..].iter().try_fold(Evaluator::new(&family[0], &0.0), Evaluator::covering)?);
    let limits = SearchLimits { nodes: usize::MAX, work: allowed };
    let found = search(&examiner, vec![whole.clone()], limits, &|_| None, work);
    let roots = found.roots.iter().map(|root| root.enclosure.to_vec());
    let cells = roots.chain(found.candidates.into_iter().map(|one| one.cell)).chain(found.stalled);
    found.open.is_empty().then(|| cells.collect())
}

impl FormulaProblem<'_> {
    fn search_in<E: Endpoint>(
        &self,
        zero: E,
        cell: &Cell,
        limits: SearchLimits,
        work: &Work<'_>,
    ) -> Found {
        // In one variable, Taylor forms keep the cells around a multiple root few.
        let probe = |part: &Cell| {
            (part.len() > 1).then(|| descent::probe_formulas(self.0, &zero, part, cell))?
        };
        let examiner = IntervalExaminer::new(self.0, cell, zero.clone());
        let first = self.1.unwrap_or(std::slice::from_ref(cell));
        let first = first.iter().map(|cell| cell::lifted(cell, &zero)).collect();
        let mut found = search(&examiner, first, limits, &probe, work);

        // A root on a cut or on the boundary is in no cell's interior, so its cell is inflated.
        let prove = |krawczyk: &mut Krawczyk<'_, E>, candidate: &Candidate| {
            let mut x =
                krawczyk.isolate(&cell::lifted(&cell::inflated(&candidate.cell, 1.0), &zero))?;
            let sole_in = cell::inner_doubles(&x)?;
            krawczyk.contract(&mut x)?;
            Some(Root::of(&x, &sole_in))
        };
        let candidates = std::mem::take(&mut found.candidates);
        let proofs = candidates.par_iter().with_min_len(16);
        let proofs: Vec<_> =
            proofs.map_init(|| Krawczyk::new(self.0, &zero, None), prove).collect();
        for (proof, candidate) in proofs.into_iter().zip(candidates) {
            match proof {
                Some(root) => found.roots.push(root),
                None => found.stalled.push(candidate.cell),
            }
        }
        found
    }
}

impl Problem for FormulaProblem<'_> {
    fn formulas(&self) -> Option<&Formulas> {
        Some(self.0)
    }

    fn search(&self, cell: &Cell, pass: Pass, work: &Work<'_>) -> Found {
        let Pass::Again(allowed) = pass else {
            return self.search_in(0.0, cell, SearchLimits { nodes: NODES, work: work.most }, work);
        };
        let anew = Self(self.0, None);
        let mut found =
            anew.search_in(0.0, cell, SearchLimits { nodes: NODES, work: allowed / 2 }, work);
        for bits in CLOSE_BITS {
            let left = cell::clusters([&found.stalled[..], &found.open[..]].concat(), 1.0);
            if left.iter().all(|part| cell::has_shrunk(&part.hull, cell)) {
                break;
            }
            let (limits, spent) =
                (SearchLimits { nodes: CLOSE_NODES, work: allowed / 4 }, found.spent);
            let closer = anew.search_in(Big::zero(bits), cell, limits, work);
            // More digits are no help where the work runs out first.
            if !closer.open.is_empty() && found.open.is_empty() {
                return Found { spent: spent + closer.spent, ..found };
            }
            found = Found { spent: spent + closer.spent, ..closer };
        }
        found
    }

    fn is_injective(&self, cell: &Cell) -> bool {
        fn holds<E: Endpoint>(formulas: &Formulas, cell: &Cell, zero: E) -> bool {
            let contraction =
                Contractor::new(formulas, &zero).contract(&mut cell::lifted(cell, &zero));
            matches!(
                contraction,
                Contraction::Empty | Contraction::AtMostOne | Contraction::ExactlyOne
            )
        }
        holds(self.0, cell, 0.0) || holds(self.0, cell, Big::zero(CLOSE_BITS[0]))
    }

    fn sharpen(&self, root: &Root, bits: u32) -> Option<Cell<Big>> {
        sharpen(self.0, root, bits)
    }

    fn overestimation(&self) -> f64 {
        OVERESTIMATION
    }

    fn size(&self) -> usize {
        OPERATIONS_PER_STEP * self.0.steps().len()
    }

    fn vanishes_at(&self, point: &[f64]) -> bool {
        vanishes_at(self.0, point)
    }

    fn residuals(&self, points: &[&[f64]]) -> Vec<f64> {
        let residual = |evaluator: &mut _, point: &&[f64]| {
            residual_by(evaluator, &0.0, point)
                .unwrap_or_else(|| residual(self.0, point).unwrap_or(0.0))
        };
        let points = points.par_iter().with_min_len(64);
        points.map_init(|| Evaluator::new(self.0, &0.0), residual).collect()
    }
}

/// Contraction never loses the root, so nothing needs proving again.
pub(crate) fn sharpen(formulas: &Formulas, root: &Root, bits: u32) -> Option<Cell<Big>> {
    // Each step doubles the digits, so the early ones need few.
    let rough = (bits > 2 * CLOSE_BITS[0]).then(|| sharpen(formulas, root, bits / 2)).flatten();
    let mut x = rough.map_or_else(|| root.bounds(bits), |rough| cell::with_precision(&rough, bits));
    Krawczyk::new(formulas, &x[0].ends()[0].exactly(0.0), None).contract(&mut x)?;
    Some(x)
}

pub(crate) fn vanishes_at(formulas: &Formulas, point: &[f64]) -> bool {
    let point: Option<Vec<_>> = point.iter().map(|&x| BigRational::from_float(x)).collect();
    point.is_some_and(|point| formulas.at_point(&point) == AtPoint::Root)
}

/// The residual in big floats, unless an equation has no scale there.
pub(crate) fn residual(formulas: &Formulas, point: &[f64]) -> Option<f64> {
    let by = |zero: Big| residual_by(&mut Evaluator::new(formulas, &zero), &zero, point);
    [128, MAX_PROOF_BITS].into_iter().find_map(|bits| by(Big::zero(bits)))
}

/// The least relative change of the intermediate values that makes each equation vanish, unless
/// overflow or underflow hides it.
fn residual_by<E: Endpoint>(
    evaluator: &mut Evaluator<'_, E>,
    zero: &E,
    point: &[f64],
) -> Option<f64> {
    let mut row = cell::lifted(&cell::ball(point, 0.0), zero);
    (evaluator.evaluate(&row) == Domain::Whole).then_some(())?;
    let mut largest = 0.0f64;
    for i in 0..evaluator.equations() {
        let (value, scale) = (evaluator.value(i).clone(), evaluator.gradient(i, &mut row));
        if !value.is_zero() {
            let inverse = (scale > *zero).then(|| scale.inverse(Round::Near))?;
            let relative = value.scaled(&inverse).doubles();
            (relative.width() < RESIDUAL_WIDTH && scale < zero.exactly(f64::INFINITY))
                .then_some(())?;
            largest = largest.max(
                Some(relative.middle().abs()).filter(|&size| size > RESIDUAL_ZERO).unwrap_or(0.0),
            );
        }
    }
    Some(largest.min(1.0))
}
