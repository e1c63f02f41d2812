use std::{fmt, str::FromStr};

use crate::Error;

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
}

impl Basis {
    pub(crate) fn check_variables(self, variables: usize) -> Result<(), Error> {
        if variables == 0 {
            return Err(Error::Shape("the system has no equations".into()));
        }
        Ok(())
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tensor => f.write_str("tensor"),
            Self::Cosine => f.write_str("cosine"),
            Self::Monomial => f.write_str("monomial"),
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
            _ => Err(Error::UnknownBasis(name.into())),
        }
    }
}
