//! What a solve may spend, and the other method that it gives way to.
//!
//! Work is counted, never timed, so that an answer does not depend on the machine. A unit is about a
//! nanosecond of one core.

use std::sync::OnceLock;

use cheb_roots::solver::{BoxCertifier, Run};
use cheb_roots::{Error, Report, Status};
use rayon::prelude::*;

use crate::search::MAX_ROOTS;
use crate::sieve::Sieve;

/// A second of work.
pub(crate) const SECOND: u64 = 1_000_000_000;

/// The most work on a whole box. A limit.
pub(crate) const FULL_WORK: u64 = 200 * SECOND;

/// A fallback's answer that lacks a proof is taken only after this many times its cost, and this much work
/// in any case, have been spent on looking for one. Tuned.
const PROOF_PREMIUM: u64 = 8;
const LEAST_FOR_PROOF: u64 = 3 * SECOND;

/// What resolving clusters is expected to cost at least, and the most that a last resort may. Tuned.
const CLUSTER_COST: u64 = SECOND / 10;
const LAST_RESORT: u64 = 10 * SECOND;

/// Starting threads takes about half of this, so less work stays on the calling one. Measured.
const WORTH_THREADS: u64 = SECOND / 1000;

/// Maps the items in order, with scratch space for each thread. `work` is that of all together.
pub(crate) fn map_with<T: Send, S, U: Send>(
    items: Vec<T>,
    work: u64,
    scratch: impl Fn() -> S + Send + Sync,
    each: impl Fn(&mut S, T) -> U + Send + Sync,
) -> Vec<U> {
    if work < WORTH_THREADS || items.len() < 2 {
        let mut scratch = scratch();
        return items.into_iter().map(|item| each(&mut scratch, item)).collect();
    }
    items.into_par_iter().map_init(scratch, each).collect()
}

/// Another way to the same answer, whose cost can be predicted, as that of subdivision cannot.
pub trait Fallback: Sync {
    /// Whether it is predicted to take less than this many nanoseconds of one core.
    fn costs_less_than(&self, work: u64) -> bool;
    /// The solutions in the box, unless the job is refused or would take far more than this work. It is called at
    /// most once.
    fn solve(&self, work: u64) -> Option<Report>;
}

/// Identifies this crate to [`BoxCertifier`]. It must stay private.
struct Witness;

pub(crate) struct Work<'a> {
    pub run: &'a Run,
    pub certifier: BoxCertifier,
    /// All the equations, if those that are searched are only a square combination of them.
    pub sieve: Option<&'a Sieve>,
    /// The most work of one search, and the most roots.
    pub most: u64,
    pub most_roots: usize,
    /// Whether a search that reaches those is of no use.
    pub is_trial: bool,
    fallback: Option<&'a dyn Fallback>,
    answer: OnceLock<Option<Report>>,
}

/// No subdivision improves on a proof, or on a multiple root with its exact multiplicity.
fn is_final(report: &Report) -> bool {
    report.status() == Status::Certified
        || report.status() == Status::Numerical
            && report.solutions().iter().any(|solution| solution.multiplicity() > Some(1))
}

impl<'a> Work<'a> {
    pub(crate) fn new(run: &'a Run, fallback: Option<&'a dyn Fallback>) -> Result<Self, Error> {
        let certifier = BoxCertifier::for_witness::<Witness>()?;
        Ok(Self {
            run,
            certifier,
            sieve: None,
            most: FULL_WORK,
            most_roots: MAX_ROOTS,
            is_trial: false,
            fallback,
            answer: OnceLock::new(),
        })
    }

    pub(crate) fn sifted(self, sieve: Option<&'a Sieve>) -> Self {
        Self { sieve, ..self }
    }

    /// The same run, for a search that gives way to nothing.
    pub(crate) fn alone(&self) -> Self {
        Self { fallback: None, answer: OnceLock::new(), ..*self }
    }

    /// The fallback's answer, if it is at hand or costs less than `work`, and accounts for everything.
    pub(crate) fn answer_within(&self, work: u64) -> Option<&Report> {
        let fallback = self.fallback.filter(|_| !self.run.is_cancelled())?;
        (self.answer.get().is_some() || fallback.costs_less_than(work)).then_some(())?;
        let answer = self.answer.get_or_init(|| fallback.solve(work));
        answer.as_ref().filter(|report| report.status() > Status::Incomplete)
    }

    /// Whether a search that has spent this much should stop, as the fallback has answered.
    pub(crate) fn is_overtaken(&self, spent: u64) -> bool {
        self.answer_within(spent).is_some_and(|report| {
            let is_cheap =
                |fallback: &dyn Fallback| fallback.costs_less_than(spent / PROOF_PREMIUM);
            is_final(report) || spent > LEAST_FOR_PROOF && self.fallback.is_some_and(is_cheap)
        })
    }

    /// The fallback's answer, if that is the better way to deal with the clusters that a search left.
    pub(crate) fn instead_of_clusters(&self, spent: u64) -> Option<Report> {
        self.answer_within(2 * spent + CLUSTER_COST).filter(|report| is_final(report)).cloned()
    }

    /// The better of this report and the fallback's.
    pub(crate) fn better(&self, report: Report, spent: u64) -> Report {
        let worth = if report.status() == Status::Incomplete { LAST_RESORT.max(spent) } else { 0 };
        let other = self.answer_within(worth).filter(|other| other.status() > report.status());
        other.cloned().unwrap_or(report)
    }
}
