//! The family of systems that a generic one is drawn from, and how many solutions its members have.

use std::collections::BTreeSet;

use cheb_ideal::{Counter, RootBound};
use cheb_poly::{Basis, Random, System};
use cheb_polytope::Polytope;
use cheb_roots::Error;
use cheb_roots::solver::{Goal, Run};

/// An equation with more terms than this gets a start equation with few, which is cheaper to solve. Tuned.
const FEW_TERMS: usize = 16;

pub(crate) type Support = Vec<Vec<i64>>;

/// All systems in one basis on the given supports.
#[derive(Clone, Debug)]
pub(crate) struct Family {
    pub basis: Basis,
    /// The exponents of each equation of the start system. The origin comes first, except on the torus.
    pub supports: Vec<Support>,
    /// The number of solutions of a generic member. For cosines it counts both `v` and `1/v`.
    pub count: usize,
    /// If the count is the mixed volume of these, the start serves every system inside them.
    polytopes: Option<Vec<Polytope>>,
}

pub(crate) fn support_of(system: &System, equation: usize) -> BTreeSet<Vec<i64>> {
    let exponents =
        system.equations()[equation].terms().map(|(a, _)| a.iter().map(|&k| k.into()).collect());
    exponents.chain((!system.is_on_torus()).then(|| vec![0; system.variables()])).collect()
}

impl Family {
    /// The smallest family around `system` whose count is known.
    pub(crate) fn around(
        system: &System,
        goal: &Goal<'_>,
        random: &mut Random,
        run: &Run,
    ) -> Result<Self, Error> {
        let supports: Vec<_> = (0..system.variables()).map(|i| support_of(system, i)).collect();
        let mut basis = system.basis();
        let counter =
            Counter::new(system, random.bits(), run.watcher("counting solutions exactly"));
        let bound = goal.bound();
        let counted = goal.generic_count().or_else(|| counter.modular_generic_count(bound));
        let is_root_system = matches!(basis, Basis::RootSystem(_));
        if let Some(count) = counted
            && (count < bound.count() || is_root_system)
        {
            let supports = supports.into_iter().map(Vec::from_iter).collect();
            return Ok(Self { basis, supports, count, polytopes: None });
        }
        if is_root_system {
            basis = Basis::Monomial;
        }
        let reduce = |(support, polytope): (BTreeSet<Vec<i64>>, &Polytope)| {
            // A cosine's exponent and its negative are one term; the later one is kept.
            let origin = vec![0; system.variables()];
            let corners = polytope.vertices().iter().filter(|corner| **corner >= origin).cloned();
            let mut kept: BTreeSet<_> =
                corners.chain((!system.is_on_torus()).then(|| origin.clone())).collect();
            let all = if is_root_system { Vec::new() } else { Vec::from_iter(support) };
            if all.len() <= FEW_TERMS {
                kept.extend(all);
            } else {
                // Vertices alone may lie in a sublattice, whose many-sheeted covers monodromy walks slowly.
                kept.extend((0..=system.variables()).map(|_| all[random.below(all.len())].clone()));
            }
            Vec::from_iter(kept)
        };
        let (polytopes, mut reduce) = (bound.polytopes(), reduce);
        let mut reduced: Vec<Support> = Vec::new();
        for (i, support) in supports.iter().enumerate() {
            // Equations with one support are evaluated together, which is faster.
            let twin = (0..i).find(|&j| supports[j] == *support);
            reduced.push(
                twin.map_or_else(
                    || reduce((support.clone(), &polytopes[i])),
                    |j| reduced[j].clone(),
                ),
            );
        }
        Ok(Self {
            basis,
            supports: reduced,
            count: bound.count(),
            polytopes: Some(polytopes.to_vec()),
        })
    }

    /// Whether a homotopy from a generic member reaches every isolated solution of `system`.
    pub(crate) fn holds(&self, system: &System, bound: &RootBound) -> bool {
        let basis = if self.polytopes.is_some() && matches!(system.basis(), Basis::RootSystem(_)) {
            Basis::Monomial
        } else {
            system.basis()
        };
        let fits = |i: usize| match &self.polytopes {
            Some(polytopes) => {
                bound.polytopes()[i].vertices().iter().all(|corner| polytopes[i].contains(corner))
            }
            None => support_of(system, i).iter().all(|a| self.supports[i].binary_search(a).is_ok()),
        };
        basis == self.basis
            && system.variables() == self.supports.len()
            && (0..system.variables()).all(fits)
    }

    /// The total degree of each equation.
    pub(crate) fn total_degrees(&self) -> Vec<i64> {
        let degree =
            |support: &Support| support.iter().map(|a| a.iter().sum::<i64>()).max().unwrap_or(0);
        self.supports.iter().map(degree).collect()
    }
}
