//! Formulas as a problem: searched by intervals, first in doubles and then with more digits.

use cheb_roots::internal::Round::Near;
use cheb_roots::internal::{
    Big, Contraction, Contractor, Domain, Endpoint, FormulaEvaluator, Real, Run, invert,
};
use cheb_roots::{Formulas, Interval};
use rayon::prelude::*;

use crate::cell::{self, Cell};
use crate::descent::{self, sampler};
use crate::intervals::{IntervalExaminer, converge};
use crate::problem::{Pass, Problem, Proof};
use crate::root::Root;
use crate::search::{Candidate, Patience, search};

/// The precision in which clusters are searched again.
const CLOSE_BITS: u32 = 256;

/// An enclosure wider than this, relative to the root or to the box, is computed with more digits.
const WANTED_WIDTH: f64 = 5e-13;

pub(crate) struct FormulaProblem<'a> {
    pub formulas: &'a Formulas,
    pub whole: &'a Cell,
}

impl FormulaProblem<'_> {
    fn search_in<E: Endpoint>(
        &self,
        zero: E,
        cell: &Cell,
        patience: Patience,
        run: &Run,
    ) -> (Vec<Candidate>, Vec<Cell>) {
        let probe =
            |part: &Cell| descent::probe(&mut sampler(self.formulas, &zero), &zero, part, cell);
        let examiner =
            IntervalExaminer { formulas: self.formulas, whole: self.whole, zero: zero.clone() };
        search(&examiner, vec![cell::lifted(cell, &zero)], patience, &probe, run)
    }

    /// A root on a cut or on the boundary is in no cell's interior, so its cell is inflated.
    fn prove_in<E: Endpoint>(
        &self,
        contractor: &mut Contractor<'_, E>,
        zero: &E,
        candidate: &Candidate,
    ) -> Proof {
        if let Some(sole_in) = &candidate.sole_in {
            return Proof::Root(self.polished(Root::of(&candidate.cell, sole_in.clone())));
        }
        let extent = cell::extent(&candidate.cell, self.whole);
        for factor in [4.0, 200.0] {
            let widen = |(x, whole): (&Interval, &Interval)| {
                x.widened(&(factor * (extent * whole.width() + cell::floor(x, whole))))
            };
            let sole_in: Cell = candidate.cell.iter().zip(self.whole).map(widen).collect();
            let mut x = cell::lifted(&sole_in, zero);
            match contractor.contract(&mut x) {
                Contraction::Empty => return Proof::Empty,
                Contraction::ExactlyOne => {
                    converge(contractor, &mut x);
                    return Proof::Root(self.polished(Root::of(&x, sole_in)));
                }
                _ => {}
            }
        }
        Proof::Undecided
    }

    fn polished(&self, root: Root) -> Root {
        let is_wide = |(x, whole): (&Interval, &Interval)| {
            x.width() > WANTED_WIDTH * x.magnitude().max(whole.width().min(1.0))
        };
        match root
            .enclosure
            .iter()
            .zip(self.whole)
            .any(is_wide)
            .then(|| self.sharpen(&root, 128))
            .flatten()
        {
            Some(sharp) => Root::of(&sharp, root.sole_in),
            None => root,
        }
    }
}

impl Problem for FormulaProblem<'_> {
    fn formulas(&self) -> &Formulas {
        self.formulas
    }

    fn search(&self, cell: &Cell, pass: Pass, run: &Run) -> (Vec<Candidate>, Vec<Cell>) {
        if pass == Pass::First {
            return self.search_in(
                0.0,
                cell,
                Patience { nodes: 4000, cost: Patience::FULL_COST },
                run,
            );
        }
        let mut found = (Vec::new(), vec![cell.clone()]);
        if pass == Pass::Patient {
            found = self.search_in(
                0.0,
                cell,
                Patience { nodes: 300_000, cost: Patience::FULL_COST / 100 },
                run,
            );
        }
        // Doubles do not help where they have failed, or where everything is within their noise.
        let is_large = |part: Cell| cell::extent(&part, cell) > 0.2;
        let stalled = cell::clusters(found.1.clone(), cell).into_iter().map(|cluster| cluster.hull);
        if stalled.chain(found.0.iter().map(|candidate| candidate.cell.clone())).any(is_large) {
            found = self.search_in(
                Big::zero(CLOSE_BITS),
                cell,
                Patience { nodes: 500, cost: 200_000_000 },
                run,
            );
        }
        found
    }

    fn prove(&self, candidates: &[Candidate], pass: Pass) -> Vec<Proof> {
        let big = Big::zero(CLOSE_BITS);
        let prove = |contractor: &mut _, candidate| match self.prove_in(contractor, &0.0, candidate)
        {
            Proof::Undecided if pass != Pass::First && candidates.len() < 2000 => {
                self.prove_in(&mut Contractor::new(self.formulas, &big), &big, candidate)
            }
            proof => proof,
        };
        candidates
            .par_iter()
            .with_min_len(64)
            .map_init(|| Contractor::new(self.formulas, &0.0), prove)
            .collect()
    }

    fn is_injective(&self, cell: &Cell) -> bool {
        let contraction = Contractor::new(self.formulas, &0.0).contract(&mut cell.clone());
        matches!(contraction, Contraction::Empty | Contraction::AtMostOne | Contraction::ExactlyOne)
    }

    fn sharpen(&self, root: &Root, bits: u32) -> Option<Cell<Big>> {
        let (zero, m) = (Big::zero(bits), root.point.len());
        let mut sample_at = sampler(self.formulas, &zero);
        let mut point: Vec<_> = root.point.iter().map(|&x| zero.exactly(x)).collect();
        let mut inverse = vec![zero.clone(); m * m];
        for _ in 0..(bits / 24).ilog2() {
            let mut sample = sample_at(&point)?;
            invert(&mut sample.jacobian, &vec![1.0; m], &mut inverse).then_some(())?;
            for (x, row) in point.iter_mut().zip(inverse.chunks_exact(m)) {
                row.iter()
                    .zip(&sample.values)
                    .for_each(|(y, f)| *x = x.difference(&y.product(f, Near), Near));
            }
        }
        let margin = |x: &Interval| zero.exactly(x.width()).shift(-i64::from(bits / 4));
        let sharp = enclose_near(
            self.formulas,
            &point,
            &root.sole_in.iter().map(margin).collect::<Vec<_>>(),
        )?;
        sharp
            .iter()
            .zip(cell::lifted(&root.sole_in, &zero))
            .all(|(x, sole_in)| x.is_within(&sole_in))
            .then_some(sharp)
    }

    fn residuals(&self, roots: &[Root]) -> Vec<f64> {
        let evaluator = || FormulaEvaluator::new(self.formulas, &0.0);
        roots
            .par_iter()
            .with_min_len(64)
            .map_init(evaluator, |evaluator, root| residual_by(evaluator, &root.point))
            .collect()
    }
}

/// An enclosure of a simple root within these margins of the point, if one can be proved.
pub(crate) fn enclose_near(
    formulas: &Formulas,
    point: &[Big],
    margins: &[Big],
) -> Option<Cell<Big>> {
    let mut x: Vec<_> = point
        .iter()
        .zip(margins)
        .map(|(x, margin)| Interval::point(x.clone()).widened(margin))
        .collect();
    let mut contractor = Contractor::new(formulas, &point[0].exactly(0.0));
    (contractor.contract(&mut x) == Contraction::ExactlyOne).then_some(())?;
    contractor.contract(&mut x);
    Some(x)
}

pub(crate) fn residual(formulas: &Formulas, point: &[f64]) -> f64 {
    residual_by(&mut FormulaEvaluator::new(formulas, &0.0), point)
}

/// The least relative change of the intermediate values that makes each equation vanish.
fn residual_by(evaluator: &mut FormulaEvaluator<'_, f64>, point: &[f64]) -> f64 {
    let mut row: Vec<_> = point.iter().map(|&x| Interval::point(x)).collect();
    if evaluator.evaluate(&row) != Domain::Whole {
        return 0.0;
    }
    let relative = |i| {
        let value = evaluator.value(i).middle().abs();
        // Outward rounding turns an exact zero into a number near 1e-308.
        if value < 1e-300 { 0.0 } else { (value / evaluator.gradient(i, &mut row)).min(1.0) }
    };
    (0..point.len()).map(relative).fold(0.0, f64::max)
}
