//! From residues modulo many primes back to integers.

use cheb_arith::exact::to_public;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use malachite_q::Rational;
use num_bigint::BigInt;

use super::Field;
use crate::Error;
use crate::modular::Budget;

/// A number counts as recognised when it is this many bits smaller than chance would make it. Tuned:
/// a guess is confirmed by another prime.
const MARGIN: u64 = 16;

/// A vector known modulo a growing product of primes.
pub struct Lift {
    modulus: Natural,
    residues: Vec<Natural>,
}

impl Lift {
    /// A vector of this length, of which nothing is known yet.
    pub fn new(length: usize) -> Self {
        Self { modulus: 1u32.into(), residues: vec![0u32.into(); length] }
    }

    /// The length of the product of the primes so far.
    pub fn bits(&self) -> u64 {
        self.modulus.significant_bits()
    }

    /// Takes in one more prime, by the Chinese remainder theorem. A repeated prime is ignored.
    ///
    /// # Errors
    ///
    /// The budget ran out.
    pub fn add(&mut self, field: Field, image: &[u64], budget: &mut Budget) -> Result<(), Error> {
        budget.spend(image.len() * (200 + self.bits() as usize / 4))?;
        let prime = Natural::from(field.prime());
        let residue = |x: &Natural| u64::try_from(&(x % &prime)).expect("a residue fits a word");
        let scale = field.inv(residue(&self.modulus));
        if scale != 0 {
            for (known, &new) in self.residues.iter_mut().zip(image) {
                let digit = field.mul(field.sub(new, residue(known)), scale);
                *known += &self.modulus * Natural::from(digit);
            }
            self.modulus *= prime;
        }
        Ok(())
    }

    /// The integers of least absolute value with these residues.
    pub fn integers(&self) -> Vec<BigInt> {
        self.residues.iter().map(|residue| to_public(&self.balanced(residue.clone()))).collect()
    }

    /// A multiple of the vector whose entries are all small integers, if one shows yet.
    ///
    /// The common denominator is read off the simplest entries. The others then need half as many
    /// primes as their own rational reconstruction would.
    pub fn guess(&self) -> Option<Vec<BigInt>> {
        let bound = Natural::from(1u32) << (self.bits().saturating_sub(MARGIN + 2) / 2);
        let mut denominator = Natural::from(1u32);
        let mut clear = |residue: &Natural| {
            let scaled = residue * &denominator % &self.modulus;
            if self.balanced(scaled.clone()).significant_bits() + MARGIN >= self.bits() {
                let fraction =
                    Rational::reconstruct_with_bounds_ref(&scaled, &self.modulus, &bound, &bound)?;
                denominator *= fraction.into_denominator();
            }
            Some(())
        };
        for residue in self.residues.iter().step_by(self.residues.len() / 16 + 1) {
            clear(residue);
        }
        self.residues.iter().try_for_each(clear)?;
        let scaled = self.residues.iter().map(|r| self.balanced(r * &denominator % &self.modulus));
        // A denominator found late can push earlier entries past the modulus.
        scaled
            .map(|x| (x.significant_bits() + MARGIN < self.bits()).then(|| to_public(&x)))
            .collect()
    }

    fn balanced(&self, residue: Natural) -> Integer {
        let opposite = &self.modulus - &residue;
        if opposite < residue { -opposite } else { residue.into() }
    }
}
