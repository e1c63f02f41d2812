use std::{fmt, str::FromStr};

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
