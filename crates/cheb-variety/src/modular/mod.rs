//! Algebra modulo a random prime of 60 bits.

pub(crate) mod bivariate;
mod field;
pub(crate) mod lift;
pub(crate) mod linear;
pub(crate) mod points;
pub(crate) mod sparse;
pub(crate) mod univariate;

pub(crate) use field::Field;

use cheb_poly::Random;

use crate::Error;
use crate::limits::Budget;

/// What every modular computation carries along.
pub(crate) struct Context {
    pub(crate) field: Field,
    pub(crate) random: Random,
    pub(crate) budget: Budget,
}

impl Context {
    pub(crate) fn new(seed: u64, budget: Budget) -> Self {
        let mut random = Random::new(seed);
        Self { field: Field::random(&mut random), random, budget }
    }

    /// Moves to another random prime.
    pub(crate) fn next_prime(&mut self) -> Result<(), Error> {
        self.field = Field::random(&mut self.random);
        self.budget.spend(20_000)
    }

    /// Runs a job that the caller can do without, on an allowance of its own.
    pub(crate) fn attempt<T>(
        &mut self,
        allowance: u64,
        job: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Option<T> {
        let budget = std::mem::replace(&mut self.budget, Budget::new("an attempt", allowance));
        let result = job(self);
        self.budget = budget;
        result.ok()
    }

    /// A random nonzero residue.
    pub(crate) fn unit(&mut self) -> u64 {
        1 + self.random.bits() % (self.field.prime() - 1)
    }

    pub(crate) fn units(&mut self, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.unit()).collect()
    }
}
