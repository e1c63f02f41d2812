//! How many solutions a square system has.

mod bound;
mod components;
mod generic;
mod reduction;
mod solutions;

use std::sync::Arc;

use cheb_arith::budget::Watcher;
use cheb_poly::System;

pub use bound::{RootBound, root_bound};
pub use components::Component;
pub use generic::generic_count;
pub use solutions::{SolutionCount, count_solutions};

use crate::Error;
use crate::limits::MAX_WORK;
use crate::modular::{Budget, Context};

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

    /// The result of [`count_solutions`], unless it was refused or stopped.
    pub fn count(&self) -> Option<SolutionCount> {
        solutions::count_in(&mut self.context(), self.system).ok()
    }

    /// The result of [`generic_count`], unless it was refused or stopped.
    pub fn generic_count(&self) -> Option<usize> {
        generic::generic_count_in(&mut self.context(), self.system).ok()
    }

    /// The solutions of each multiplicity above 1 in the profile of the [`count`](Self::count), and of 1
    /// too if asked, as far as they can be computed in [`MAX_WORK`] operations.
    pub fn components(&self, profile: &[(usize, usize)], with_simple: bool) -> Vec<Component> {
        components::components(&mut self.context(), self.system, profile, with_simple)
    }
}
