//! Algebra modulo a random prime of 60 bits.

pub mod bivariate;
mod field;
pub mod lift;
pub mod linear;
pub(crate) mod points;
pub(crate) mod ring;
pub mod sparse;
pub(crate) mod symmetric;
pub mod univariate;

pub use field::Field;

use cheb_poly::Random;

use crate::Error;

/// A count of operations of about one modular multiplication each.
pub type Budget = cheb_arith::budget::Budget<Error>;

/// The operations in finding a prime. Measured.
pub(crate) const PRIME_COST: usize = 20_000;

/// How far a Gröbner basis can be trusted modulo its prime. Each level is slower than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rigour {
    /// It is one unless a random choice was one of the very rare bad ones.
    Likely,
    /// Its elements are in the ideal, so a count of solutions is never too small.
    InIdeal,
    /// It is one.
    Certain,
}

/// What every modular computation carries along.
pub struct Context {
    /// The current prime.
    pub field: Field,
    /// The source of every random choice.
    pub random: Random,
    /// The work that is left.
    pub budget: Budget,
    /// What is proved of a Gröbner basis.
    pub rigour: Rigour,
}

impl Context {
    /// Starts at a random prime.
    pub fn new(seed: u64, budget: Budget) -> Self {
        let mut random = Random::new(seed);
        Self { field: Field::random(&mut random), random, budget, rigour: Rigour::Likely }
    }

    /// Moves to another random prime.
    ///
    /// # Errors
    ///
    /// The budget ran out.
    pub fn next_prime(&mut self) -> Result<(), Error> {
        self.field = Field::random(&mut self.random);
        self.budget.spend(PRIME_COST)
    }

    /// Runs a job that the caller can do without, on an allowance of its own.
    pub fn attempt<T>(
        &mut self,
        allowance: u64,
        job: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Option<T> {
        let own = self.budget.another("an attempt", allowance);
        let budget = std::mem::replace(&mut self.budget, own);
        let result = job(self);
        self.budget = budget;
        result.ok()
    }

    /// A random nonzero residue.
    pub fn unit(&mut self) -> u64 {
        1 + self.random.bits() % (self.field.prime() - 1)
    }

    /// Several random nonzero residues.
    pub fn units(&mut self, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.unit()).collect()
    }
}
