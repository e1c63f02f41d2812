//! How many solutions a square system has.

mod bound;
mod components;
mod generic;
mod reduction;
mod solutions;

pub(crate) use bound::affine_bound;
pub use bound::{RootBound, root_bound};
pub use generic::generic_count;
pub use solutions::{SolutionCount, count_solutions};

use cheb_poly::System;

use crate::Error;
use crate::limits::{Budget, MAX_WORK, Watcher};
use crate::modular::Context;

fn context(seed: u64, watcher: Option<Watcher>) -> Context {
    let budget = Budget::new("the number of operations for the root count", MAX_WORK);
    Context::new(seed, budget.watched(watcher))
}

/// The exact algebra that the solvers need, which a watcher can stop. It is no public interface.
#[doc(hidden)]
pub struct Algebra<'a> {
    pub system: &'a System,
    pub seed: u64,
    pub watcher: Watcher,
}

#[doc(hidden)]
#[allow(clippy::missing_errors_doc)]
impl Algebra<'_> {
    fn context(&self) -> Context {
        context(self.seed, Some(self.watcher.clone()))
    }

    /// See [`count_solutions`].
    pub fn count(&self) -> Result<SolutionCount, Error> {
        solutions::count_in(&mut self.context(), self.system)
    }

    /// See [`generic_count`].
    pub fn generic_count(&self) -> Result<usize, Error> {
        generic::generic_count_in(&mut self.context(), self.system)
    }

    /// The solutions of each multiplicity above 1 in the profile of the [`count`](Self::count), and of 1
    /// too if asked, as far as they can be computed in [`MAX_WORK`] operations.
    pub fn components(
        &self,
        profile: &[(usize, usize)],
        with_simple: bool,
    ) -> Vec<components::Component> {
        components::components(&mut self.context(), self.system, profile, with_simple)
    }
}
