//! The sizes past which a request is refused.
//!
//! Work is counted in operations of about one modular multiplication each, never timed, so the same
//! input is accepted or refused on every machine.

use std::sync::Arc;

use crate::Error;

/// The operations allowed for a root count, a degree or a count of real points: a few seconds.
pub const MAX_WORK: u64 = 6_000_000_000;

/// The operations allowed for equations, a discriminant or a singular locus.
pub const MAX_EQUATION_WORK: u64 = 30_000_000_000;

/// The largest number of solutions, or bound on it, that is counted by a Gröbner basis.
pub const MAX_SOLUTIONS: usize = 6_000;

/// The largest number of terms of a polynomial.
pub const MAX_TERMS: usize = 2_000_000;

/// The largest absolute entry of the matrix of a variety, after denominators are cleared.
pub const MAX_ENTRY: i64 = 1_000_000_000;

/// The largest number of rows of the matrix of a variety.
pub const MAX_ROWS: usize = 64;

/// The largest number of columns of the matrix of a variety.
pub const MAX_COLUMNS: usize = 100_000;

/// The largest number of variables of an equation.
pub const MAX_VARIABLES: usize = 256;

/// The largest degree of a Chebyshev polynomial that is written out over the integers.
pub const MAX_EXPANDED_DEGREE: usize = 10_000;

/// The largest degree of a polynomial that is expanded modulo a prime.
pub(crate) const MAX_DEGREE: usize = 100_000;

/// The largest number of points or pieces in a singular locus.
pub const MAX_PIECES: usize = 200_000;

pub(crate) fn check(what: &'static str, size: usize, limit: usize) -> Result<(), Error> {
    if size > limit { Err(Error::TooLarge { what, limit: limit as u64 }) } else { Ok(()) }
}

/// A product of sizes that saturates.
pub(crate) fn product(sizes: impl IntoIterator<Item = usize>) -> usize {
    sizes.into_iter().fold(1, usize::saturating_mul)
}

/// Is asked now and then whether to go on.
pub(crate) type Watcher = Arc<dyn Fn() -> bool + Send + Sync>;

/// `log2` of the operations between two questions to a [`Watcher`]: some milliseconds.
const WATCH_INTERVAL: u32 = 22;

/// A count of operations that fails past its limit.
pub(crate) struct Budget {
    what: &'static str,
    limit: u64,
    spent: u64,
    watcher: Option<Watcher>,
}

impl Budget {
    pub(crate) fn new(what: &'static str, limit: u64) -> Self {
        Self { what, limit, spent: 0, watcher: None }
    }

    pub(crate) fn watched(self, watcher: Option<Watcher>) -> Self {
        Self { watcher, ..self }
    }

    /// Fails if the watcher says to stop. Long work that was paid for beforehand calls this.
    pub(crate) fn check_in(&self) -> Result<(), Error> {
        let stops = self.watcher.as_ref().is_some_and(|proceed| !proceed());
        if stops { Err(Error::Unsupported("the count was stopped".into())) } else { Ok(()) }
    }

    pub(crate) fn for_equations() -> Self {
        Self::new("the number of operations for the equations", MAX_EQUATION_WORK)
    }

    pub(crate) fn for_singular_locus() -> Self {
        Self::new("the number of operations for the singular locus", MAX_EQUATION_WORK)
    }

    pub(crate) fn allows(&self, operations: usize) -> bool {
        self.spent.saturating_add(operations as u64) <= self.limit
    }

    /// Fails now if work that is sure to come would fail later.
    pub(crate) fn foresee(&self, operations: usize) -> Result<(), Error> {
        let refusal = Error::TooLarge { what: self.what, limit: self.limit };
        if self.allows(operations) { Ok(()) } else { Err(refusal) }
    }

    pub(crate) fn spend(&mut self, operations: usize) -> Result<(), Error> {
        self.foresee(operations)?;
        let before = self.spent >> WATCH_INTERVAL;
        self.spent += operations as u64;
        if self.spent >> WATCH_INTERVAL == before { Ok(()) } else { self.check_in() }
    }
}
