//! The degree of a cosine variety.

use cheb_polytope::{Polytope, matroid_components};
use ndarray::ArrayView2;
use num_bigint::BigInt;

use crate::Error;
use crate::matrix::{independent_rows, symmetric_polytope};

/// The factors of Theorem 5.3, `degree = m! vol(P_cos) / (deg π₁ · index)`, from
/// [`Variety::cosine_degree`](crate::Variety::cosine_degree).
///
/// If the rows of the matrix are dependent, all refer to its first independent rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CosineDegree {
    normalized_volume: BigInt,
    lattice_index: BigInt,
    components: Vec<Vec<usize>>,
    has_full_rank: bool,
}

impl CosineDegree {
    pub(crate) fn new(a: ArrayView2<'_, i64>) -> Result<Self, Error> {
        let (rows, lattice_index) = independent_rows(a)?;
        let polytope: Polytope = symmetric_polytope(rows.view())?;
        Ok(Self {
            normalized_volume: polytope.normalized_volume()?,
            lattice_index,
            components: matroid_components(a)?,
            has_full_rank: rows.nrows() == a.nrows(),
        })
    }

    /// `m! vol(P_cos)`, where `P_cos` is the hull of the columns and their negatives.
    pub fn normalized_volume(&self) -> &BigInt {
        &self.normalized_volume
    }

    /// The index in `Z^m` of the lattice of the columns.
    pub fn lattice_index(&self) -> &BigInt {
        &self.lattice_index
    }

    /// The connected components of the matroid of the nonzero columns, counted from 0.
    pub fn components(&self) -> &[Vec<usize>] {
        &self.components
    }

    /// `deg π₁ = 2^c` for `c` components, since the angles of each can change sign on their own.
    pub fn projection_degree(&self) -> BigInt {
        BigInt::from(1) << self.components.len()
    }

    /// The number of pairs `±u` modulo `2π` that solve a generic system on these columns, which is
    /// `m! vol(P_cos) / 2`. It can exceed the degree. With dependent rows there are none.
    pub fn solution_pairs(&self) -> BigInt {
        if self.has_full_rank { &self.normalized_volume / 2 } else { BigInt::ZERO }
    }

    pub(crate) fn map_degree(&self) -> BigInt {
        self.projection_degree() * &self.lattice_index
    }

    pub(crate) fn degree(&self) -> BigInt {
        &self.normalized_volume / self.map_degree()
    }
}
