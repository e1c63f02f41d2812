//! The dense supports of approximation theory, and random systems on them.

use ndarray::Array2;

use crate::limits::{MAX_DEGREE, MAX_TERMS, MAX_VARIABLES, check};
use crate::{Basis, Error, Random, System};

/// All exponents `a ∈ ℕ^m` whose norm is at most a degree `k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Support {
    /// `a_1 + … + a_m ≤ k`.
    Total(usize),
    /// `a_i ≤ k` for each `i`.
    Max(usize),
    /// `a_1² + … + a_m² ≤ k²`.
    Euclidean(usize),
}

impl Support {
    /// The matrix `A` with one exponent in each column, in lexicographic order from the zero column.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits), where each entry of `A` counts as half a term.
    pub fn exponents(self, variables: usize) -> Result<Array2<i64>, Error> {
        let (Self::Total(k) | Self::Max(k) | Self::Euclidean(k)) = self;
        check("the degree", k, MAX_DEGREE)?;
        check("the number of variables", variables, MAX_VARIABLES)?;
        let k = k as i64;
        let holds = |a: &[i64]| match self {
            Self::Total(_) => a.iter().sum::<i64>() <= k,
            Self::Max(_) => a.iter().all(|&entry| entry <= k),
            Self::Euclidean(_) => a.iter().map(|entry| entry * entry).sum::<i64>() <= k * k,
        };
        let (mut exponent, mut entries, mut count) = (vec![0; variables], Vec::new(), 0);
        loop {
            count += 1;
            check("the number of terms", count, 2 * MAX_TERMS / variables.max(2))?;
            entries.extend_from_slice(&exponent);
            let advanced = (0..variables).rev().any(|axis| {
                exponent[axis] += 1;
                let inside = holds(&exponent);
                exponent[axis] *= i64::from(inside);
                inside
            });
            if !advanced {
                return Ok(Array2::from_shape_fn((variables, count), |(i, j)| {
                    entries[j * variables + i]
                }));
            }
        }
    }

    /// A square tensor system on this support with standard normal coefficients.
    ///
    /// # Errors
    ///
    /// No variables, or a size past the [`limits`](crate::limits).
    pub fn random_system(self, variables: usize, seed: u64) -> Result<System, Error> {
        let exponents = self.exponents(variables)?;
        check("the number of terms", exponents.len(), MAX_TERMS)?;
        let mut random = Random::new(seed);
        let equations = (0..variables).map(|_| -> Vec<_> {
            exponents.columns().into_iter().map(|a| (a.to_vec(), random.normal())).collect()
        });
        System::from_terms(Basis::Tensor, equations)
    }
}
