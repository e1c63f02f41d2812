//! The options that every solver takes, and how a run is watched and stopped.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::Error;

/// The most digits that [`Options::digits`] accepts.
pub const MAX_DIGITS: u32 = 10_000;

/// The highest degree in one variable at which complex solutions are sought or certified. All roots
/// of one such polynomial take minutes, and time grows as the square of the degree.
pub const MAX_COMPLEX_DEGREE: usize = 200_000;

/// Refuses a system past [`MAX_COMPLEX_DEGREE`].
///
/// # Errors
///
/// The degree in some variable is past it.
pub fn check_degree(system: &cheb_poly::System) -> Result<(), Error> {
    match system.equations().iter().flat_map(cheb_poly::Equation::degrees).max() {
        Some(degree) if degree > MAX_COMPLEX_DEGREE => Err(Error::TooLarge(format!(
            "the degree is {degree}, past the limit of {MAX_COMPLEX_DEGREE} for complex solutions; \
             real ones can be found by subdivision in a box"
        ))),
        _ => Ok(()),
    }
}

/// The most threads that [`Options::threads`] accepts.
pub const MAX_THREADS: usize = 1024;

/// The operations that a frugal run allows a proof: a tenth of a second. Tuned.
const FRUGAL_PROOF_WORK: u64 = 100_000_000;

type Callback = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

/// Options for any solver. The defaults certify, use the seed 0, and run on all cores.
#[derive(Clone)]
pub struct Options {
    seed: u64,
    certify: bool,
    digits: Option<u32>,
    threads: usize,
    /// For a frugal run, the operations that a proof may take.
    frugal_work: Option<u64>,
    is_rounded: bool,
    enough: Option<usize>,
    progress: Option<Arc<Callback>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            certify: true,
            digits: None,
            threads: 0,
            frugal_work: None,
            is_rounded: false,
            enough: None,
            progress: None,
        }
    }
}

impl Options {
    /// The seed of every random choice. The same input and seed give the same answer.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Whether the report claims proofs. Without them the status is at best numerical. That saves the
    /// proof of a count, but little else, since the same enclosures tell close solutions from repeated ones.
    #[must_use]
    pub fn certify(mut self, certify: bool) -> Self {
        self.certify = certify;
        self
    }

    /// Refines each proved solution to this many significant digits, from 1 to [`MAX_DIGITS`]. See
    /// [`Solution::digits`](crate::Solution::digits).
    #[must_use]
    pub fn digits(mut self, digits: u32) -> Self {
        self.digits = Some(digits);
        self
    }

    /// The number of threads, up to 1024. With 0, the default, the current `rayon` pool is used.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// For a run that is only one of two ways to an answer: it gives up where it would get slow.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn frugal(self) -> Self {
        self.frugal_within(0)
    }

    /// As [`frugal`](Self::frugal), but a proof may take at least so many operations.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn frugal_within(mut self, work: u64) -> Self {
        self.frugal_work = Some(work.max(FRUGAL_PROOF_WORK));
        self
    }

    /// For a system whose coefficients were rounded: its count is not worth a proof.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn rounded(mut self, is_rounded: bool) -> Self {
        self.is_rounded = is_rounded;
        self
    }

    /// For a box in one variable: what lies above so many roots may be left unresolved.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn enough(mut self, roots: Option<usize>) -> Self {
        self.enough = roots;
        self
    }

    /// Calls `callback` often during a run, from any thread. Returning `Break` cancels the run, which
    /// then reports what it has found as incomplete.
    #[must_use]
    pub fn progress(
        mut self,
        callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("seed", &self.seed)
            .field("certify", &self.certify)
            .field("digits", &self.digits)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done, in a few words for people to read.
    pub stage: &'static str,
    /// The paths, boxes or steps of this stage that are done.
    pub done: usize,
    /// How many there are, if that is known.
    pub total: Option<usize>,
    /// The solutions found so far.
    pub solutions: usize,
}

/// One run of a solver: its checked options, and whether it was cancelled.
#[derive(Clone, Debug)]
pub struct Run {
    options: Options,
    cancelled: Arc<AtomicBool>,
}

impl Run {
    /// Checks the options, and does `work` on the threads that they ask for.
    ///
    /// # Errors
    ///
    /// An option is out of range, threads cannot be started, or `work` fails.
    pub fn start<T: Send>(
        options: &Options,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if let Some(digits) = options.digits.filter(|digits| !(1..=MAX_DIGITS).contains(digits)) {
            let message = format!("{digits} digits were asked for; the range is 1 to {MAX_DIGITS}");
            return Err(Error::TooLarge(message));
        }
        let threads = options.threads;
        if threads > MAX_THREADS {
            let message = format!("{threads} threads were asked for; the limit is {MAX_THREADS}");
            return Err(Error::TooLarge(message));
        }
        let run = Self { options: options.clone(), cancelled: Arc::default() };
        let is_in_pool = rayon::current_thread_index().is_some();
        if threads == 0 || is_in_pool && threads == rayon::current_num_threads() {
            return work(&run);
        }
        let mut result = None;
        in_pool(threads, Box::new(|| result = Some(work(&run))))?;
        result.expect("the pool has done the work")
    }

    /// The same run, for a step that is only one of several ways.
    pub(crate) fn frugal(&self) -> Self {
        Self { options: self.options.clone().frugal(), ..self.clone() }
    }

    /// See [`Options::frugal`].
    pub fn is_frugal(&self) -> bool {
        self.options.frugal_work.is_some()
    }

    /// The operations that a proof by exact algebra may take, where `work` is the usual limit.
    pub(crate) fn allowance(&self, work: u64) -> u64 {
        self.options.frugal_work.map_or(work, |most| most.min(work))
    }

    /// The operations that a proof of multiplicities or of vanishing may take.
    pub(crate) fn proof_work(&self) -> u64 {
        self.allowance(cheb_ideal::limits::MAX_PROOF_WORK)
    }

    pub(crate) fn is_rounded(&self) -> bool {
        self.options.is_rounded
    }

    /// See [`Options::enough`].
    pub fn enough(&self) -> Option<usize> {
        self.options.enough
    }

    /// The seed of every random choice.
    pub fn seed(&self) -> u64 {
        self.options.seed
    }

    /// See [`Options::certify`].
    pub fn certifies(&self) -> bool {
        self.options.certify
    }

    pub(crate) fn proves_counts(&self) -> bool {
        self.options.certify && !self.options.is_rounded
    }

    /// The digits that were asked for.
    pub fn digits(&self) -> Option<u32> {
        self.options.digits
    }

    /// Tells the callback, and returns whether to go on.
    pub fn proceed(
        &self,
        stage: &'static str,
        done: usize,
        total: Option<usize>,
        solutions: usize,
    ) -> bool {
        let progress = Progress { stage, done, total, solutions };
        if self.options.progress.as_ref().is_some_and(|callback| callback(&progress).is_break()) {
            self.cancelled.store(true, Ordering::Relaxed);
        }
        !self.is_cancelled()
    }

    /// [`proceed`](Self::proceed) for a stage that has nothing to count, in code that knows no runs.
    pub fn watcher(&self, stage: &'static str) -> impl Fn() -> bool + Send + Sync + use<> {
        let run = self.clone();
        move || run.proceed(stage, 0, None, 0)
    }

    /// Whether the callback has asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

/// It is not generic, so that the pool is compiled once.
fn in_pool(threads: usize, work: Box<dyn FnOnce() + Send + '_>) -> Result<(), Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map(|pool| pool.install(work)).map_err(|error| Error::Machine(error.to_string()))
}
