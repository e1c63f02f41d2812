//! A square system whose solutions include those of one with more equations.

use std::borrow::Cow;
use std::cmp::Reverse;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;

use super::{Equation, System};
use crate::limits::{MAX_TERMS, check};
use crate::{Coefficient, Error, Random};

/// The bits of a random factor. More make an unlucky one rarer, and proofs longer. Tuned.
const FACTOR_BITS: i64 = 14;

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl System {
    /// The `m` equations of the highest degrees, and the others. A square system keeps its order.
    pub fn highest_and_others(&self) -> (Vec<&Equation>, Vec<&Equation>) {
        let mut highest: Vec<_> = self.equations.iter().collect();
        if highest.len() > self.variables() {
            highest.sort_by_cached_key(|f| Reverse(f.total_degree()));
        }
        let others = highest.split_off(self.variables());
        (highest, others)
    }

    /// Each of the [highest](Self::highest_and_others) equations plus random multiples of the others. With
    /// those others, they say what this system does.
    ///
    /// Unless the factors are unlucky, the square system has only finitely many solutions more, and is
    /// regular wherever this one's Jacobian has full rank.
    ///
    /// # Errors
    ///
    /// It would have more than [`MAX_TERMS`] terms.
    pub fn squared(&self, seed: u64) -> Result<Cow<'_, Self>, Error> {
        let m = self.variables();
        if self.equations.len() == m {
            return Ok(Cow::Borrowed(self));
        }
        let (kept, others) = self.highest_and_others();
        let terms = others.iter().map(|g| g.coefficients.len()).sum::<usize>();
        check("the number of terms of the combined equations", m * terms, MAX_TERMS)?;
        let mut random = Random::new(seed);
        let combined = |f: &Equation| {
            let mut sum = f.clone();
            for g in &others {
                let size = BigInt::from(random.below(1 << FACTOR_BITS) + (1 << FACTOR_BITS));
                let shift = log2_size(f) - log2_size(g) - FACTOR_BITS - 1;
                let factor = BigRational::from(if random.below(2) == 0 { size } else { -size })
                    * BigRational::from(BigInt::from(2)).pow(shift);
                let scaled = |c: &Coefficient| c.exact().unwrap_or_default().scale(factor.clone());
                sum.exponents.extend(&g.exponents);
                sum.coefficients.extend(g.coefficients.iter().map(|c| scaled(c).into()));
            }
            sum.normalised()
        };
        let equations = kept.into_iter().map(combined).collect();
        Ok(Cow::Owned(Self { basis: self.basis, equations, domain: self.domain.clone() }))
    }
}

/// About `log2` of the largest coefficient.
pub(super) fn log2_size(f: &Equation) -> i64 {
    f.coefficients.iter().map(log2_coefficient).max().unwrap_or(0)
}

pub(super) fn log2_coefficient(c: &Coefficient) -> i64 {
    match c.rounded().l1_norm() {
        size if size.is_normal() => size.log2() as i64,
        _ => {
            let exact = c.exact().unwrap_or_default().l1_norm();
            exact.numer().bits() as i64 - exact.denom().bits() as i64
        }
    }
}
