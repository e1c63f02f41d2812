//! Formulas as a problem: searched by intervals, first in doubles and then with more digits.

use cheb_roots::internal::{
    AtPoint, Big, Contraction, Contractor, Domain, Endpoint, FormulaEvaluator, Krawczyk, Round,
    Step,
};
use cheb_roots::{Formulas, MAX_PROOF_BITS};
use num_rational::BigRational;
use rayon::prelude::*;

use crate::cell::{self, Cell};
use crate::cluster::descent;
use crate::intervals::IntervalExaminer;
use crate::problem::{Pass, Problem};
use crate::root::{PESSIMISM, Root};
use crate::search::{Candidate, Found, Patience, search};
use crate::work::{SECOND, Work};

/// The precisions in which a cluster is searched again, if doubles do not shrink it.
const CLOSE_BITS: [u32; 2] = [256, 1024];

/// The nodes before a search first looks for singular zeros, in doubles and with more digits. Tuned.
const NODES: usize = 4000;
const CLOSE_NODES: usize = 500;

/// No single evaluation is begun that would take more work than this, since it cannot be stopped.
pub(crate) const LONGEST_EVALUATION: u64 = 8 * SECOND;

pub(crate) struct FormulaProblem<'a>(pub &'a Formulas);

impl FormulaProblem<'_> {
    fn search_in<E: Endpoint>(
        &self,
        zero: E,
        cell: &Cell,
        patience: Patience,
        work: &Work<'_>,
    ) -> Found {
        // In one variable, Taylor forms keep the cells around a multiple root few.
        let probe = |part: &Cell| {
            (part.len() > 1).then(|| descent::probe_formulas(self.0, &zero, part, cell))?
        };
        let evaluation = evaluation_cost(self.0, zero.precision(), 1);
        let examiner =
            IntervalExaminer { formulas: self.0, searched: cell, zero: zero.clone(), evaluation };
        let mut found = search(&examiner, vec![cell::lifted(cell, &zero)], patience, &probe, work);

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
            return self.search_in(
                0.0,
                cell,
                Patience { nodes: NODES, work: Patience::FULL_WORK },
                work,
            );
        };
        let mut found =
            self.search_in(0.0, cell, Patience { nodes: NODES, work: allowed / 2 }, work);
        for bits in CLOSE_BITS {
            let left = cell::clusters([&found.stalled[..], &found.open[..]].concat(), 1.0);
            if left.iter().all(|part| crate::cluster::has_shrunk(&part.hull, cell)) {
                break;
            }
            let (patience, spent) =
                (Patience { nodes: CLOSE_NODES, work: allowed / 4 }, found.spent);
            let closer = self.search_in(Big::zero(bits), cell, patience, work);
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

    fn pessimism(&self) -> f64 {
        PESSIMISM
    }

    fn size(&self) -> usize {
        // An elementary function costs as much as dozens of products.
        8 * self.0.steps().len()
    }

    fn vanishes_at(&self, point: &[f64]) -> bool {
        vanishes_at(self.0, point)
    }

    fn residuals(&self, points: &[&[f64]]) -> Vec<f64> {
        let residual = |evaluator: &mut _, point: &&[f64]| {
            residual_by(evaluator, &0.0, point).unwrap_or_else(|| residual(self.0, point))
        };
        let points = points.par_iter().with_min_len(64);
        points.map_init(|| FormulaEvaluator::new(self.0, &0.0), residual).collect()
    }
}

/// The work of evaluating a jet of this length in this precision. The figures are nanoseconds, measured.
pub(crate) fn evaluation_cost(formulas: &Formulas, bits: u32, length: usize) -> u64 {
    let (bits, products) = (u64::from(bits), (length * (length + 1) / 2) as u64);
    let (product, function) = match bits {
        ..=53 => (10, 60),
        _ => (600 + bits * bits / 2000, 20_000 + 100 * bits + bits * bits / 4),
    };
    let cost = |step: &Step| match *step {
        Step::Apply(..) | Step::RealPower(..) => function + 3 * products * product,
        Step::Chebyshev(..) if bits > 53 => 0,
        Step::Chebyshev(_, k) | Step::SecondKind(_, k) => {
            function + 4 * u64::from((k + 1).ilog2()) * products * product
        }
        Step::Power(_, n) => 2 * u64::from((n + 1).ilog2()) * products * product,
        Step::Multiply(..) | Step::Reciprocal(_) => products * product / 2,
        _ => length as u64 * product / 3,
    };
    // In big floats each T_k comes from a chain of lower ones, which the terms of a series share.
    let degrees = formulas.steps().iter().filter_map(|step| match *step {
        Step::Chebyshev(_, k) if bits > 53 => Some(u64::from(k)),
        _ => None,
    });
    let apart: u64 = degrees.clone().map(|k| 2 * u64::from((k + 1).ilog2())).sum();
    let shared = degrees.clone().max().unwrap_or(0) * formulas.variables() as u64;
    let links = apart.min(shared.max(degrees.count() as u64));
    formulas.steps().iter().map(cost).sum::<u64>() + links * 3 * (products + 2) * product
}

/// Contraction never loses the root, so nothing needs proving again.
pub(crate) fn sharpen(formulas: &Formulas, root: &Root, bits: u32) -> Option<Cell<Big>> {
    let mut x = root.bounds(bits);
    Krawczyk::new(formulas, &x[0].ends()[0].exactly(0.0), None).contract(&mut x)?;
    Some(x)
}

pub(crate) fn vanishes_at(formulas: &Formulas, point: &[f64]) -> bool {
    let point: Option<Vec<_>> = point.iter().map(|&x| BigRational::from_float(x)).collect();
    point.is_some_and(|point| formulas.at_point(&point) == AtPoint::Root)
}

pub(crate) fn residual(formulas: &Formulas, point: &[f64]) -> f64 {
    let by = |zero: Big| residual_by(&mut FormulaEvaluator::new(formulas, &zero), &zero, point);
    [128, MAX_PROOF_BITS].into_iter().find_map(|bits| by(Big::zero(bits))).unwrap_or(0.0)
}

/// The least relative change of the intermediate values that makes each equation vanish, unless
/// overflow or underflow hides it.
fn residual_by<E: Endpoint>(
    evaluator: &mut FormulaEvaluator<'_, E>,
    zero: &E,
    point: &[f64],
) -> Option<f64> {
    let mut row = cell::lifted(&cell::ball(point, 0.0), zero);
    (evaluator.evaluate(&row) == Domain::Whole).then_some(())?;
    let mut largest = 0.0f64;
    for i in 0..point.len() {
        let (value, scale) = (evaluator.value(i).clone(), evaluator.gradient(i, &mut row));
        if !value.is_zero() {
            let inverse = (scale > *zero).then(|| scale.inverse(Round::Near))?;
            let relative = value.scaled(&inverse).doubles();
            (relative.width() < 1e-12 && scale < zero.exactly(f64::INFINITY)).then_some(())?;
            // Outward rounding turns an exact zero into a number near 1e-308.
            largest = largest
                .max(Some(relative.middle().abs()).filter(|&size| size > 1e-290).unwrap_or(0.0));
        }
    }
    Some(largest.min(1.0))
}
