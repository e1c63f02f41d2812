//! Limits on exact work. It is counted and never timed, so the same input is accepted or refused on
//! every machine.

use std::sync::Arc;

/// An error type that can say that a size is past its limit.
pub trait Refusal: Sized {
    /// The error for the quantity `what`.
    fn too_large(what: &'static str, limit: u64) -> Self;

    /// Accepts a size up to the limit.
    ///
    /// # Errors
    ///
    /// The size is past it.
    fn check(what: &'static str, size: usize, limit: usize) -> Result<(), Self> {
        if size > limit { Err(Self::too_large(what, limit as u64)) } else { Ok(()) }
    }
}

/// A product of sizes that saturates.
pub fn product(sizes: impl IntoIterator<Item = usize>) -> usize {
    sizes.into_iter().fold(1, usize::saturating_mul)
}

/// Is asked now and then whether to go on, and stops the work with an error.
pub type Watcher<E> = Arc<dyn Fn() -> Result<(), E> + Send + Sync>;

/// `log2` of the operations between two questions to a [`Watcher`]: some milliseconds. Tuned.
const WATCH_INTERVAL: u32 = 22;

/// A count of operations that fails past its limit, with an error of type `E`.
pub struct Budget<E> {
    what: &'static str,
    limit: u64,
    spent: u64,
    watcher: Option<Watcher<E>>,
}

impl<E: Refusal> Budget<E> {
    /// Allows `limit` operations. A refusal calls their number `what`.
    pub fn new(what: &'static str, limit: u64) -> Self {
        Self { what, limit, spent: 0, watcher: None }
    }

    /// The same budget, which this watcher can also end.
    #[must_use]
    pub fn watched(self, watcher: Option<Watcher<E>>) -> Self {
        Self { watcher, ..self }
    }

    /// A new budget with the same watcher.
    #[must_use]
    pub fn another(&self, what: &'static str, limit: u64) -> Self {
        Self::new(what, limit).watched(self.watcher.clone())
    }

    /// The operations counted so far.
    pub fn spent(&self) -> usize {
        self.spent as usize
    }

    /// The operations that still fit.
    pub fn left(&self) -> u64 {
        self.limit - self.spent
    }

    /// Asks the watcher. Long work that was paid for beforehand calls this.
    ///
    /// # Errors
    ///
    /// That of the watcher.
    pub fn check_in(&self) -> Result<(), E> {
        self.watcher.as_ref().map_or(Ok(()), |watcher| watcher())
    }

    /// Whether this many more operations fit.
    pub fn allows(&self, operations: usize) -> bool {
        self.spent.saturating_add(operations as u64) <= self.limit
    }

    /// Fails now if work that is sure to come would fail later.
    ///
    /// # Errors
    ///
    /// The operations do not fit.
    pub fn foresee(&self, operations: usize) -> Result<(), E> {
        if self.allows(operations) { Ok(()) } else { Err(E::too_large(self.what, self.limit)) }
    }

    /// Counts the operations.
    ///
    /// # Errors
    ///
    /// They do not fit, or the watcher stops the work.
    pub fn spend(&mut self, operations: usize) -> Result<(), E> {
        self.foresee(operations)?;
        let before = self.spent >> WATCH_INTERVAL;
        self.spent += operations as u64;
        if self.spent >> WATCH_INTERVAL == before { Ok(()) } else { self.check_in() }
    }
}

#[cfg(test)]
impl Refusal for u64 {
    fn too_large(_: &'static str, limit: u64) -> Self {
        limit
    }
}

#[test]
fn a_budget_ends_at_its_limit_or_when_its_watcher_says() {
    let mut budget = Budget::<u64>::new("work", 10);
    assert_eq!(
        [6, 5, 4, usize::MAX].map(|count| budget.spend(count)),
        [Ok(()), Err(10), Ok(()), Err(10)]
    );
    let mut watched = Budget::<u64>::new("work", 1 << 40).watched(Some(Arc::new(|| Err(0))));
    assert_eq!([1, 1 << WATCH_INTERVAL].map(|count| watched.spend(count)), [Ok(()), Err(0)]);
}
