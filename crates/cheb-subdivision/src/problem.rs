//! What the course of a rigorous solve asks of series and of formulas.

use cheb_arith::Big;
use cheb_formula::Formulas;

use crate::cell::Cell;
use crate::root::Root;
use crate::search::Found;
use crate::work::Work;

/// Which search of a cell this is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pass {
    First,
    /// Of a cluster, with all the accuracy that can be had for this much work.
    Again(u64),
}

pub(crate) trait Problem: Sync {
    /// The equations as a program, unless that would be too long to use.
    fn formulas(&self) -> Option<&Formulas>;
    /// Roots, and stalled and open cells, that together hold every root in `cell`. No candidate is left.
    fn search(&self, cell: &Cell, pass: Pass, work: &Work<'_>) -> Found;
    /// Whether the cell is proved to hold at most one root.
    fn is_injective(&self, cell: &Cell) -> bool;
    /// An enclosure of the same root, computed in this precision.
    fn sharpen(&self, root: &Root, bits: u32) -> Option<Cell<Big>>;
    /// How many times wider such an enclosure usually is than the error of its middle.
    fn overestimation(&self) -> f64;
    /// The number of operations in one evaluation.
    fn size(&self) -> usize;
    /// Whether the point is proved to be a root.
    fn vanishes_at(&self, point: &[f64]) -> bool;
    fn residuals(&self, points: &[&[f64]]) -> Vec<f64>;
}
