//! Roots with a coordinate that is exactly zero or an end of the box, which no number of digits can show.
//!
//! If one equation follows from the others on that face, a zero of the others there is the root.

use std::sync::OnceLock;

use cheb_arith::Interval;
use cheb_arith::interval::Endpoint;
use cheb_formula::Formulas;
use cheb_formula::kernel::Krawczyk;
use cheb_poly::Region;

use crate::cell::{self, Cell};
use crate::problem::Problem;
use crate::root::Root;

/// An equation is tested for vanishing this many widths around the box, or else around a root, to spare a second
/// test. Tuned.
const BOX_MARGIN: f64 = 1e-6;
const MARGIN: f64 = 4.0;

pub(crate) struct Faces<'a> {
    region: &'a Region,
    /// For each axis and each of its [marks](Self::marks), an equation that is redundant all over that face of the box.
    redundant: Vec<[OnceLock<Option<usize>>; 3]>,
}

impl<'a> Faces<'a> {
    pub(crate) fn of(region: &'a Region) -> Self {
        Self { region, redundant: vec![Default::default(); region.variables()] }
    }

    fn marks(&self, axis: usize) -> [f64; 3] {
        let [lo, hi] = self.region.intervals()[axis];
        [0.0, lo, hi]
    }

    /// For each side the zero or the end of the box that it holds, or else infinity.
    pub(crate) fn guess(&self, bounds: &[Interval]) -> Vec<f64> {
        let mark = |axis| self.marks(axis).into_iter().find(|&x| bounds[axis].contains(x));
        (0..bounds.len()).map(|axis| mark(axis).unwrap_or(f64::INFINITY)).collect()
    }

    /// An equation that follows from the others, and a cell around this one of a face on which it does.
    fn redundant(&self, formulas: &Formulas, face: &Cell, axis: usize) -> Option<(usize, Cell)> {
        let around = |cell: &Cell, margin: f64| {
            let mut around = cell::inflated(cell, margin);
            around[axis] = face[axis];
            around
        };
        let (x, whole) = (face[axis].lo(), around(&cell::searched(self.region), BOX_MARGIN));
        let everywhere = || {
            let mirrored = (x == 0.0).then(|| formulas.redundant_at_zero(axis)).flatten();
            mirrored.or_else(|| formulas.vanishing_on(&whole))
        };
        let mark = self.marks(axis).iter().position(|&mark| mark == x);
        match mark.and_then(|mark| *self.redundant[axis][mark].get_or_init(everywhere)) {
            Some(equation) => Some((equation, whole)),
            None => {
                let near = around(face, MARGIN);
                Some((formulas.vanishing_on(&near)?, near))
            }
        }
    }

    /// An enclosure of the root in which one more coordinate is exactly as in `guess`.
    pub(crate) fn pinned<E: Endpoint>(
        &self,
        problem: &dyn Problem,
        root: &Root,
        bounds: &[Interval<E>],
        guess: &[f64],
    ) -> Option<Cell<E>> {
        let (m, zero) = (guess.len(), bounds[0].lower().exactly(0.0));
        let is_open = |j: usize| bounds[j].contains(guess[j]) && bounds[j].diameter() > zero;
        (0..m).filter(|&j| m > 1 && is_open(j)).find_map(|axis| {
            let (formulas, mut face) = (problem.formulas()?, bounds.to_vec());
            face[axis] = face[axis].constant(guess[axis]);
            let (equation, valid) = self.redundant(formulas, &cell::doubles(&face), axis)?;
            let mut krawczyk = Krawczyk::new(formulas, &zero, Some([equation, axis]));
            let mut face = krawczyk.isolate(&face)?;
            krawczyk.contract(&mut face)?;
            let rounded = cell::doubles(&face);
            let follows = cell::is_within(&rounded, &valid)
                || formulas.vanishing_on(&rounded) == Some(equation);
            (follows && root.is_alone_in(&rounded)).then_some(face)
        })
    }
}
