use std::{fmt, str::FromStr};

use num_complex::Complex64;
use num_rational::BigRational;

use crate::Coefficient;
use crate::sparse::check_length;
use crate::system::canonical_exponent;
use crate::{Error, RootSystem};

/// A family of functions `φ_a`, indexed by integer vectors `a`, with `φ_0 = 1` in a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// `φ_a(t) = T_{a_1}(t_1) ⋯ T_{a_m}(t_m)`.
    Tensor,
    /// `φ_a(u) = cos(a·u)`. Entries of `a` may be negative.
    Cosine,
    /// `φ_a(t) = t_1^{a_1} ⋯ t_m^{a_m}`.
    Monomial,
    /// `φ_a(t)` is the [generalised Chebyshev polynomial](RootSystem::chebyshev_polynomial) of the
    /// weight `a ≠ 0`. There are as many variables as the rank.
    RootSystem(RootSystem),
}

impl Basis {
    /// The value of `φ_a` at a point: one coordinate of the basis's Chebyshev variety.
    ///
    /// # Errors
    ///
    /// Those of a [`System`](crate::System) with this exponent, and a point of another length.
    pub fn evaluate(self, exponent: &[i64], point: &[Complex64]) -> Result<Complex64, Error> {
        check_length("the point", point.len(), exponent.len())?;
        self.check_variables(point.len())?;
        let factors = canonical_exponent(self, exponent)?.zip(point);
        let power = |(k, x): (u32, &Complex64)| x.powu(k);
        Ok(match self {
            _ if exponent.iter().all(|&k| k == 0) => Complex64::ONE,
            Self::Tensor => factors.map(|(k, x)| (x.acos() * f64::from(k)).cos()).product(),
            Self::Cosine => factors.map(|(k, u)| u * f64::from(k)).sum::<Complex64>().cos(),
            Self::Monomial => factors.map(|(k, x)| power((k.unsigned_abs(), x))).product(),
            Self::RootSystem(roots) => {
                let term = |(a, c): (Vec<u32>, BigRational)| {
                    a.into_iter().zip(point).map(power).product::<Complex64>()
                        * Coefficient::from(c).rounded()
                };
                roots.chebyshev_polynomial(exponent)?.into_iter().map(term).sum()
            }
        })
    }

    pub(crate) fn check_variables(self, variables: usize) -> Result<(), Error> {
        if variables == 0 {
            return Err(Error::Shape("the system has no equations".into()));
        }
        match self {
            Self::RootSystem(roots) => roots.check_length("solution", variables),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tensor => f.write_str("tensor"),
            Self::Cosine => f.write_str("cosine"),
            Self::Monomial => f.write_str("monomial"),
            Self::RootSystem(roots) => roots.fmt(f),
        }
    }
}

impl FromStr for Basis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.trim().to_ascii_lowercase().as_str() {
            "tensor" => Ok(Self::Tensor),
            "cosine" => Ok(Self::Cosine),
            "monomial" => Ok(Self::Monomial),
            _ => name.parse().map(Self::RootSystem),
        }
    }
}
