//! Exact arguments for a curve that touches the boundary of the box, or runs along it.

use cheb_arith::interval::Endpoint;
use cheb_arith::{Big, Interval};
use cheb_formula::kernel::round_members;
use cheb_formula::{Formulas, taylor};

use super::BITS;
use super::examiner::Rectangle;
use crate::cost::{LONGEST_EVALUATION, evaluation_cost};

/// The highest order of a contact that is looked for. A limit.
const MAX_ORDER: usize = 8;

/// A side of the box, across which the function is strictly monotone.
pub(super) struct Wall<'a> {
    pub formula: Option<&'a Formulas>,
    pub normal: usize,
    /// The sign just outside a zero on it.
    pub is_positive_outside: bool,
}

/// How the curve meets an edge on a wall.
pub(super) enum Contact {
    /// Just outside the edge, the sign changes at most once.
    Passing,
    /// The function has one zero on the edge, here, and otherwise not the sign that lies outside that.
    FromOutside([f64; 2]),
}

impl Wall<'_> {
    fn affordable(&self, length: usize, spent: &mut u64) -> Option<&Formulas> {
        let cost = evaluation_cost(self.formula?, BITS, length);
        (cost <= LONGEST_EVALUATION).then(|| *spent += cost).and(self.formula)
    }

    /// Whether the function is proved to have the outside sign, or to be zero, all over this part of the wall.
    pub(super) fn is_as_outside(&self, part: &Rectangle, spent: &mut u64) -> bool {
        let bound = self.affordable(1, spent).and_then(|formula| formula.exact_bound(part));
        bound.is_some_and(|bound| {
            let towards = if self.is_positive_outside { bound } else { bound.negated() };
            *towards.lower() >= towards.lower().exactly(0.0)
        })
    }

    /// If the function vanishes to order `k` at a rational point of the edge, and its `k`-th derivative along the
    /// edge has no zero, then by Taylor's theorem that point is its only zero there.
    pub(super) fn contact(&self, edge: &Rectangle, spent: &mut u64) -> Option<Contact> {
        if self.is_as_outside(edge, spent) {
            return Some(Contact::Passing);
        }
        let (along, level) = (1 - self.normal, edge[self.normal]);
        let formula = self.affordable(3, spent).filter(|_| level.lo() == level.hi())?;
        round_members(&edge[along].with_bits(BITS)).into_iter().find_map(|(place, _)| {
            let mut point = [place.clone(), place];
            point[self.normal] = level.lo().big().to_rational()?;
            (formula.vanishing_order(&point, along, 2) == 2).then_some(())?;
            let order = formula.vanishing_order(&point, along, MAX_ORDER);
            let mut jets = edge.map(|x| taylor::constant(x.with_bits(BITS), order + 1));
            jets[along] = taylor::identity(edge[along].with_bits(BITS), order + 1);
            let leading: Interval<Big> = formula.jets(&jets)?.swap_remove(0).pop()?;
            (!leading.contains(0.0)).then_some(())?;
            Some(match order % 2 == 0 && leading.is_positive() != self.is_positive_outside {
                true => Contact::FromOutside(
                    point.map(|x| 0.0.rational(&x, cheb_arith::interval::Round::Near)),
                ),
                false => Contact::Passing,
            })
        })
    }
}
