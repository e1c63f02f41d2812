//! How many solutions a system has.

mod bound;
mod components;
mod factor;
mod gap;
mod generic;
mod integers;
mod multiplicity;
mod primes;
mod reduction;
mod solutions;
mod tensor;
mod upper;

use std::sync::Arc;

use cheb_arith::budget::Watcher;
use cheb_poly::System;

use self::integers::Cleared;
use self::primes::Primes;
use self::solutions::Detail;
use crate::Error;
use crate::groebner::Shape;
use crate::limits::MAX_WORK;
use crate::modular::{Budget, Context};

pub use bound::{RootBound, root_bound};
pub use components::Component;
pub use gap::gap_bits;
pub use generic::generic_count;
pub use solutions::{SolutionCount, count_solutions};

fn context(seed: u64, watcher: Option<Watcher<Error>>) -> Context {
    let budget = Budget::new("the number of operations for the root count", MAX_WORK);
    Context::new(seed, budget.watched(watcher))
}

/// The counts of one system, for a solver that must be able to stop them.
pub struct Counter<'a> {
    system: &'a System,
    seed: u64,
    watcher: Watcher<Error>,
}

impl<'a> Counter<'a> {
    /// `proceed` is asked every few milliseconds of work whether to go on.
    pub fn new(
        system: &'a System,
        seed: u64,
        proceed: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Self {
        let stop = || Error::Unsupported("the count was stopped".into());
        Self { system, seed, watcher: Arc::new(move || proceed().then_some(()).ok_or_else(stop)) }
    }

    fn context(&self) -> Context {
        context(self.seed, Some(self.watcher.clone()))
    }

    fn within(&self, allowance: u64) -> Context {
        let mut context = self.context();
        context.budget = context.budget.another("the number of operations", allowance);
        context
    }

    /// The result of [`count_solutions`] for a system with this root bound, with the isolated solutions of a
    /// set that is not finite, unless it takes more than `allowance` operations or was stopped.
    pub fn count(&self, bound: usize, allowance: u64) -> Option<SolutionCount> {
        let context = &mut self.within(allowance);
        let equations = reduction::residues(context, self.system).ok()?;
        solutions::count(context, self.system, &equations, bound, Detail::Isolated(MAX_WORK)).ok()
    }

    /// The result of [`generic_count`] where it is proved, from the system's own bound.
    pub fn proved_generic_count(&self, bound: &RootBound) -> Option<usize> {
        generic::proved(&mut self.context(), self.system, bound)
    }

    /// The generic count modulo a prime, unless it was refused or stopped.
    pub fn modular_generic_count(&self, bound: &RootBound) -> Option<usize> {
        generic::modular(&mut self.context(), self.system, bound).ok()
    }

    /// The equations with their denominators cleared, and primes for a proof about them.
    fn prepare(&self, allowance: u64) -> Option<(Vec<Cleared>, Primes)> {
        let cleared = Cleared::all(self.system).ok()?;
        let seed = self.seed ^ integers::digest(&cleared);
        Some((cleared, Primes::new(seed, allowance, self.watcher.clone())))
    }

    /// Checks a [`count`](Self::count) at other primes, and returns the likeliest. If a number comes with
    /// it, then it is proved, in about `allowance` operations, that the solutions are finite and that
    /// their multiplicities sum to at most that.
    pub fn prove(
        &self,
        count: SolutionCount,
        bound: usize,
        allowance: u64,
    ) -> (SolutionCount, Option<usize>) {
        match self.prepare(allowance) {
            Some((cleared, mut primes)) => upper::prove(
                (self.system, bound),
                &cleared,
                (count, Detail::Isolated(MAX_WORK)),
                &mut primes,
            ),
            None => (count, None),
        }
    }

    /// Whether it is proved, in about `allowance` operations, that each point of each component is a
    /// solution of at least its multiplicity, or is not isolated. It may still be a pole.
    pub fn prove_multiplicities(&self, components: &[&Component], allowance: u64) -> bool {
        self.prepare(allowance).is_some_and(|(cleared, mut primes)| {
            let equations = &cleared[..self.system.equations().len()];
            components.iter().all(|component| {
                multiplicity::is_attained(self.system, equations, component, &mut primes)
                    == Ok(true)
            })
        })
    }

    /// The solutions of each multiplicity above 1 in the profile of the [`count`](Self::count), and of 1
    /// too if asked, as far as they can be computed in `allowance` operations.
    pub fn components(
        &self,
        profile: &[(usize, usize)],
        with_simple: bool,
        allowance: u64,
    ) -> Vec<Component> {
        components::components(&mut self.within(allowance), self.system, profile, with_simple)
    }

    /// A way to compute the solutions in floating point, if they are `count` simple ones of a system in
    /// monomials, and it is found in [`MAX_WORK`] operations.
    pub fn shape(&self, count: usize) -> Option<Shape> {
        let generators = integers::generators(self.system, &Cleared::all(self.system).ok()?)?;
        Shape::learn(&mut self.context(), generators, self.system.variables(), count).ok()?
    }
}
