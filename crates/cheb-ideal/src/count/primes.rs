//! The same job modulo many distinct primes, in parallel and within one allowance of work.

use std::collections::HashSet;

use cheb_arith::budget::{Refusal, Watcher};
use cheb_poly::Random;
use rayon::prelude::*;

use crate::Error;
use crate::limits::MAX_PROOF_PRIMES;
use crate::modular::{Budget, Context, Field, PRIME_COST, Rigour};

/// The primes that are worked on between two forecasts of the cost. Tuned.
const BATCH: usize = 32;

/// Bad primes are so rare that more than this many show the claim to be false. Tuned.
const MAX_BAD_PRIMES: usize = 8;

const WORK: &str = "the number of operations for the proof";

/// The number of primes whose product exceeds `2^bits`.
pub(super) fn primes_for(bits: u64) -> usize {
    usize::try_from(bits / Field::LEAST_BITS + 1).unwrap_or(usize::MAX)
}

pub(super) struct Primes {
    random: Random,
    used: HashSet<u64>,
    watcher: Watcher<Error>,
    pub budget: Budget,
}

impl Primes {
    pub(super) fn new(seed: u64, allowance: u64, watcher: Watcher<Error>) -> Self {
        let budget = Budget::new(WORK, allowance).watched(Some(watcher.clone()));
        Self { random: Random::new(seed), used: HashSet::new(), watcher, budget }
    }

    /// A context at a prime that was not used yet, with a limit of its own.
    pub(super) fn fresh(&mut self, limit: u64) -> Context {
        loop {
            let budget = Budget::new(WORK, limit).watched(Some(self.watcher.clone()));
            let context =
                Context { rigour: Rigour::InIdeal, ..Context::new(self.random.bits(), budget) };
            if self.used.insert(context.field.prime()) {
                return context;
            }
        }
    }

    /// The results of `job` at `needed` primes. It gives `None` at a bad prime, takes at most `limit`
    /// operations, and is expected to take `cost`.
    pub(super) fn enough<T: Send>(
        &mut self,
        needed: usize,
        (mut cost, limit): (usize, u64),
        job: impl Fn(&mut Context) -> Result<Option<T>, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let total = self.used.len().saturating_add(needed);
        Error::check("the number of primes for the proof", total, MAX_PROOF_PRIMES)?;
        let (mut results, mut bad) = (Vec::new(), 0);
        while results.len() < needed {
            let left = needed - results.len();
            self.budget.foresee(left.saturating_mul(cost + PRIME_COST))?;
            let mut contexts: Vec<_> = (0..left.min(BATCH)).map(|_| self.fresh(limit)).collect();
            let batch: Vec<_> = contexts.par_iter_mut().map(&job).collect::<Result<_, _>>()?;
            let spent = contexts.iter().map(|context| context.budget.spent()).sum::<usize>();
            self.budget.spend(spent + batch.len() * PRIME_COST)?;
            cost = spent / batch.len();
            bad += batch.iter().filter(|result| result.is_none()).count();
            Error::check("the number of bad primes", bad, MAX_BAD_PRIMES)?;
            results.extend(batch.into_iter().flatten());
        }
        Ok(results)
    }
}
