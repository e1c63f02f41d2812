//! How many solutions a run must find.

mod algebra;
mod claims;

use std::cell::{Cell, OnceCell};

use cheb_ideal::limits::{MAX_PLANE_PROOF_WORK, MAX_PROOF_WORK, MAX_WORK};
use cheb_ideal::{Counter, RootBound, Shape, SolutionCount, root_bound};
use cheb_poly::{Basis, System};

use super::{SolutionSet, Target};
use crate::Error;
use crate::chart::Chart;
use crate::evaluation::Polynomials;
use crate::options::Run;

/// What a run must reach: Bernstein's bound, the generic count or, failing those, the system's own count.
/// For cosines, both `v` and `1/v` are counted.
///
/// The first two are those of a square [model](Self::model), whose solutions include the system's.
pub struct Goal<'a> {
    run: &'a Run,
    system: &'a System,
    target: Target<'a>,
    chart: Option<Chart>,
    /// The square system, if its poles are to be ignored.
    without_poles: Option<System>,
    bound: RootBound,
    /// These are computed at most once, and only if the bound is not reached: the generic count, the bound
    /// before the chart, the count modulo one prime, and the count after others have checked it.
    generic: OnceCell<Option<usize>>,
    given_bound: OnceCell<Option<usize>>,
    first_count: OnceCell<Option<SolutionCount>>,
    count: OnceCell<Option<SolutionCount>>,
    /// With this it is proved that the solutions are finite, and their multiplicities sum to no more.
    most: Cell<Option<usize>>,
    /// Whether a decomposition was tried, and then whether with the simple solutions.
    tried: Cell<Option<bool>>,
    /// The operations of the last count that ran out of them.
    spent_in_vain: Cell<u64>,
    /// The last decomposition that was tried: whether with the simple solutions, and its allowance.
    lifted_in_vain: Cell<(bool, u64)>,
    /// The way to the solutions in floating point, and the precision that was last tried on it.
    shape: OnceCell<Option<Shape>>,
    shape_bits: Cell<u32>,
    /// The least multiplicity from which on all solutions have been located exactly.
    located: Cell<usize>,
}

impl<'a> Goal<'a> {
    /// The goal of solving this system in its own variables, in all of affine space.
    ///
    /// # Errors
    ///
    /// Its root bound, or its expansion in a root-system basis, is past a limit.
    pub fn new(system: &'a System, run: &'a Run) -> Result<Self, Error> {
        Self::in_affine_space(system, run, Target::new(system, run.seed())?)
    }

    /// The same goal, with a model that has the supports of the system whatever its coefficients are.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn on_supports(system: &'a System, run: &'a Run) -> Result<Self, Error> {
        Self::in_affine_space(system, run, Target::as_given(system, run.seed())?)
    }

    fn in_affine_space(
        system: &'a System,
        run: &'a Run,
        target: Target<'a>,
    ) -> Result<Self, Error> {
        let without_poles = (!system.poles().is_empty()).then(|| target.square.without_poles());
        Self::of_model(system, run, target, None, without_poles)
    }

    /// The same goal, for a solver that can work in a [`Chart`] and keep to the torus.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn simplified(system: &'a System, run: &'a Run) -> Result<Self, Error> {
        let target = Target::new(system, run.seed())?;
        let chart = Chart::of(&target.square, &target.polynomials)?;
        Self::of_model(system, run, target, chart, None)
    }

    fn of_model(
        system: &'a System,
        run: &'a Run,
        target: Target<'a>,
        chart: Option<Chart>,
        without_poles: Option<System>,
    ) -> Result<Self, Error> {
        let model = chart.as_ref().map(|chart| &chart.system).or(without_poles.as_ref());
        let bound = bound_of(model.unwrap_or(&target.square)).map_err(|error| {
            Error::TooLarge(format!("the solutions of this system cannot be counted: {error}"))
        })?;
        let (generic, first_count, count, most, tried, spent_in_vain, shape, shape_bits) =
            Default::default();
        let located = Cell::new(usize::MAX);
        Ok(Self {
            run,
            system,
            target,
            chart,
            without_poles,
            bound,
            generic,
            given_bound: OnceCell::new(),
            first_count,
            count,
            most,
            tried,
            spent_in_vain,
            lifted_in_vain: Cell::default(),
            shape,
            shape_bits,
            located,
        })
    }

    /// The square system that is to be solved.
    pub fn model(&self) -> &System {
        let changed =
            self.chart.as_ref().map(|chart| &chart.system).or(self.without_poles.as_ref());
        changed.unwrap_or(&self.target.square)
    }

    /// The model, in the form that it is solved in.
    pub fn target(&self) -> &Polynomials {
        self.chart.as_ref().map_or(&self.target.polynomials, |chart| &chart.polynomials)
    }

    /// The way from the model to the system, if they differ.
    pub fn chart(&self) -> Option<&Chart> {
        self.chart.as_ref()
    }

    fn counter<'s>(&self, system: &'s System) -> Counter<'s> {
        Counter::new(system, self.run.seed(), self.run.watcher("counting solutions exactly"))
    }

    /// Further equations with rounded constants have no exact solution, so they are left out of the count.
    fn own_counter(&self) -> Counter<'_> {
        let is_square = self.run.is_rounded() || self.target.given.is_some();
        self.counter(if is_square { &self.target.square } else { self.system })
    }

    /// Bernstein's bound.
    pub fn bound(&self) -> &RootBound {
        &self.bound
    }

    /// An empty set of solutions of the system. No other set can meet this goal.
    pub fn solution_set(&self) -> SolutionSet<'_> {
        SolutionSet::of_target(&self.target, self.run)
    }

    /// The number of solutions for generic coefficients on the model's supports, where it is proved.
    pub fn generic_count(&self) -> Option<usize> {
        *self.generic.get_or_init(|| self.counter(self.model()).proved_generic_count(&self.bound))
    }

    /// Whether so many simple solutions are those of a generic system.
    fn is_generic(&self, simple: usize) -> bool {
        // A chart can raise the bound.
        let given = || {
            self.chart.as_ref().and_then(|_| Some(root_bound(&self.target.square).ok()?.count()))
        };
        simple > 0
            && (simple == self.bound.count()
                || Some(simple) == self.generic_count()
                || Some(simple) == *self.given_bound.get_or_init(given))
    }

    /// The count modulo a prime, unless the system is too large for that. If the solutions would not prove
    /// themselves complete, it is checked and proved at other primes.
    pub fn count(&self) -> Option<&SolutionCount> {
        let count = self.count.get_or_init(|| {
            let count = || self.own_counter().count(self.bound.count(), MAX_WORK);
            let first = self.first_count.get_or_init(count).clone()?;
            let is_generic = |profile: &[_]| matches!(profile, &[(1, n)] if self.is_generic(n));
            if !self.run.proves_counts() || first.profile().is_some_and(is_generic) {
                return Some(first);
            }
            let work =
                if self.system.variables() == 2 { MAX_PLANE_PROOF_WORK } else { MAX_PROOF_WORK };
            let (count, most) =
                self.own_counter().prove(first, self.bound.count(), self.run.allowance(work));
            self.most.set(most);
            Some(count)
        });
        count.as_ref()
    }

    /// The multiplicities of the isolated solutions, if they are counted.
    fn profile(&self) -> Option<&[(usize, usize)]> {
        self.count()?.isolated()
    }

    /// The number of simple solutions, if it is known.
    pub fn simple(&self) -> Option<usize> {
        Some(self.profile()?.iter().find(|pair| pair.0 == 1).map_or(0, |pair| pair.1))
    }

    /// Whether the count is at hand.
    pub fn is_counted(&self) -> bool {
        self.first_count.get().is_some_and(Option::is_some)
    }

    /// Whether the count is at hand after about so many operations more.
    pub fn try_count(&self, allowance: u64) -> bool {
        if self.first_count.get().is_none() && allowance > 2 * self.spent_in_vain.get() {
            let first = self.own_counter().count(self.bound.count(), allowance.min(MAX_WORK));
            if first.is_some() || allowance >= MAX_WORK {
                self.first_count.get_or_init(|| first);
            }
            self.spent_in_vain.set(allowance);
        }
        self.is_counted()
    }

    /// Whether further equations are known to leave no solution, so that all paths are wanted for the
    /// nearest miss.
    pub fn wants_miss(&self) -> bool {
        self.target.has_further_equations() && self.profile().is_some_and(<[_]>::is_empty)
    }

    /// Whether the count shows a multiple solution.
    pub fn has_multiple(&self) -> bool {
        self.count().is_some_and(SolutionCount::has_multiple)
    }
}

/// Bernstein's bound or, for a system in monomials whose polytopes are past a limit or of no use, Bézout's.
fn bound_of(model: &System) -> Result<RootBound, cheb_ideal::Error> {
    if model.basis() != Basis::Monomial {
        return root_bound(model);
    }
    match model.equations().iter().any(|f| f.terms().len() == 0) {
        true => RootBound::of_degrees(model),
        false => root_bound(model).or_else(|error| RootBound::of_degrees(model).or(Err(error))),
    }
}

/// The sum of the multiplicities.
fn total(profile: &[(usize, usize)]) -> usize {
    profile.iter().map(|(multiplicity, count)| multiplicity * count).sum()
}
