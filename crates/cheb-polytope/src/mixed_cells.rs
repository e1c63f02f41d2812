//! The mixed cells of a generic lifting.

use num_bigint::BigInt;

use crate::polytope::same_dimension;
use crate::{Error, Polytope, regeneration};

/// The result of [`mixed_cells`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MixedCells {
    pub(crate) heights: Vec<Vec<i64>>,
    pub(crate) cells: Vec<MixedCell>,
}

/// One edge of each polytope, such that a single hyperplane supports all the lifted edges from below.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MixedCell {
    pub(crate) edges: Vec<[usize; 2]>,
    pub(crate) volume: u64,
    /// The gradient of that hyperplane, times the volume.
    pub(crate) slope: Vec<i128>,
}

impl MixedCells {
    /// For each polytope, the height that each of its [vertices](Polytope::vertices) is lifted to.
    pub fn heights(&self) -> &[Vec<i64>] {
        &self.heights
    }

    /// The cells.
    pub fn cells(&self) -> &[MixedCell] {
        &self.cells
    }

    /// The sum of their volumes, which is the [`mixed_volume`](crate::mixed_volume).
    pub fn volume(&self) -> BigInt {
        self.cells.iter().map(|cell| u128::from(cell.volume)).sum::<u128>().into()
    }
}

impl MixedCell {
    /// For each polytope, the ends of its edge, as indices into its [vertices](Polytope::vertices).
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.edges
    }

    /// The absolute determinant of the edges.
    pub fn volume(&self) -> u64 {
        self.volume
    }

    /// The `α`, rounded to doubles, for which `α·a + height(a)` is least at the two ends of each edge,
    /// and at no other vertex `a` of its polytope.
    pub fn normal(&self) -> Vec<f64> {
        self.slope.iter().map(|&x| -x as f64 / self.volume as f64).collect()
    }
}

/// The mixed cells of `m` polytopes in dimension `m`, by Jensen's tropical homotopy in exact arithmetic.
///
/// The lifting is pseudorandom, the same on each call of one release, and checked to be generic. Each cell
/// gives a binomial start system of Huber and Sturmfels' polyhedral homotopy.
///
/// ```
/// use cheb_polytope::{Polytope, mixed_cells};
///
/// let square = Polytope::new([[0, 0], [1, 0], [0, 1], [1, 1]])?;
/// let triangle = Polytope::new([[0, 0], [3, 0], [0, 3]])?;
/// assert_eq!(mixed_cells(&[square, triangle])?.volume(), 6.into());
/// # Ok::<(), cheb_polytope::Error>(())
/// ```
///
/// # Errors
///
/// No polytopes, those of the general method of [`mixed_volume`](crate::mixed_volume), and more cells than
/// [`MAX_ENTRIES`](crate::limits::MAX_ENTRIES) over `4m`.
pub fn mixed_cells(polytopes: &[Polytope]) -> Result<MixedCells, Error> {
    polytopes.first().ok_or(Error::Empty)?;
    polytopes.iter().try_for_each(|p| same_dimension(polytopes.len(), p.ambient_dimension()))?;
    regeneration::cells(polytopes)
}
