//! The families of varieties.

use std::{fmt, str::FromStr};

use cheb_poly::RootSystem;

use crate::Error;

/// The function that a column `a` of the matrix stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// `t_1^{a_1} ⋯ t_m^{a_m}`. Its name is `toric`.
    Toric,
    /// `T_{a_1}(t_1) ⋯ T_{a_m}(t_m)`; with one row, a T-curve. Its name is `tensor`.
    Tensor,
    /// `U_a(t)`, for a matrix of one row. Its name is `U`.
    SecondKind,
    /// `cos(a·u)`, where `a` may have negative and rational entries. Its name is `cosine`.
    Cosine,
    /// The [generalised Chebyshev polynomial](RootSystem::chebyshev_polynomial) `T_a(t)`, for a
    /// matrix with as many rows as the rank. A zero column is the constant `|W|`.
    RootSystem(RootSystem),
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Toric => f.write_str("toric"),
            Self::Tensor => f.write_str("tensor"),
            Self::SecondKind => f.write_str("U"),
            Self::Cosine => f.write_str("cosine"),
            Self::RootSystem(roots) => roots.fmt(f),
        }
    }
}

impl FromStr for Family {
    type Err = Error;

    /// Reads a name in either case. `monomial` is `toric`, and `T` is `tensor`.
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.trim().to_ascii_lowercase().as_str() {
            "toric" | "monomial" => Ok(Self::Toric),
            "tensor" | "t" => Ok(Self::Tensor),
            "u" => Ok(Self::SecondKind),
            "cosine" => Ok(Self::Cosine),
            _ => name.parse().map(Self::RootSystem).map_err(|error| match error {
                cheb_poly::Error::TooLarge { .. } => error.into(),
                _ => Error::Invalid(format!(
                    "unknown family `{name}`; use toric, tensor, U, cosine or a root system \
                     (A1, A2, …, B2, …, C2, …, D3, …, G2)"
                )),
            }),
        }
    }
}
