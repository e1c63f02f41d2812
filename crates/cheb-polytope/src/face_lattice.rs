//! All faces, one dimension at a time.
//!
//! The walk goes down from the facets. On the dual polytope, where a face is the set of facets
//! that hold it, the same walk goes up from the vertices.

use std::collections::HashSet;

use cheb_arith::budget::Refusal;

use crate::faces::{Face, Incidence};
use crate::limits::{Budget, MAX_ENTRIES, MAX_FACES, MAX_WORK};
use crate::{Error, Polytope};

const FACE_COUNT: &str = "the number of faces";
const FACE_SIZE: &str = "the total size of the faces of one dimension";

impl Polytope {
    /// The faces of the given dimension, in lexicographic order, each as increasing indices into
    /// [`vertices`](Self::vertices).
    ///
    /// The polytope is the only face of its own [`dimension`](Self::dimension), and there are none
    /// above it.
    ///
    /// ```
    /// let square = cheb_polytope::Polytope::new([[0, 0, 7], [0, 1, 7], [1, 0, 7], [1, 1, 7]])?;
    /// assert_eq!(square.faces(1)?, [[0, 1], [0, 2], [1, 3], [2, 3]]);
    /// assert_eq!(square.faces(2)?, [[0, 1, 2, 3]]);
    /// # Ok::<(), cheb_polytope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// More than [`MAX_FACES`] faces on the way from the vertices or from the facets, whichever
    /// are nearer in dimension, or a size past the other [`limits`](crate::limits). So the edges
    /// can often be listed where the [`f_vector`](Self::f_vector) is refused.
    pub fn faces(&self, dimension: usize) -> Result<Vec<Vec<usize>>, Error> {
        let (top, vertices) = (self.dimension(), 0..self.vertices().len());
        if dimension >= top {
            return Ok(if dimension == top { vec![vertices.collect()] } else { Vec::new() });
        }
        if dimension == 0 {
            return Ok(vertices.map(|vertex| vec![vertex]).collect());
        }
        let (mut incidence, mut budget) = (self.hull.incidence(), face_budget());
        let mut faces = if 2 * dimension >= top - 1 {
            walk(&mut incidence, top, dimension, &mut budget)?.0
        } else {
            let (duals, _) = walk(&mut incidence.dual(), top, top - 1 - dimension, &mut budget)?;
            let mut size = 0;
            let faces = duals.into_iter().map(|facets| {
                let face = incidence.intersection(&facets, dimension, &mut budget)?;
                size += face.len();
                Error::check(FACE_SIZE, size, MAX_ENTRIES).map(|()| face)
            });
            faces.collect::<Result<_, _>>()?
        };
        faces.sort_unstable();
        Ok(faces)
    }

    /// Entry `k` is the number of [`faces`](Self::faces) of dimension `k`.
    ///
    /// The last entry is 1, for the polytope itself, and the empty face is not counted. So a cube
    /// has `[8, 12, 6, 1]`, a point has `[1]`, and the alternating sum is always 1.
    ///
    /// # Errors
    ///
    /// More than [`MAX_FACES`] faces between the vertices and the facets, as in every dimension
    /// from 19 on, or a size past the other [`limits`](crate::limits).
    pub fn f_vector(&self) -> Result<Vec<usize>, Error> {
        let (top, vertices, facets) =
            (self.dimension(), self.vertices().len(), self.hull.facets.len());
        if top < 2 {
            return Ok(if top == 0 { vec![1] } else { vec![2, 1] });
        }
        // The side with fewer vertices has the smaller faces, and more of them are simplices.
        let mut incidence = self.hull.incidence();
        let counts = if vertices <= facets {
            let (_, counts) = walk(&mut incidence, top, 1, &mut face_budget())?;
            [vertices].into_iter().chain(counts.into_iter().rev()).collect()
        } else {
            [walk(&mut incidence.dual(), top, 1, &mut face_budget())?.1, vec![facets]].concat()
        };
        Ok([counts, vec![1]].concat())
    }
}

fn face_budget() -> Budget {
    Budget::new("the number of operations for the faces", MAX_WORK)
}

/// The faces of dimension `lowest` of a polytope of dimension `top`, and the numbers
/// of faces from dimension `top − 1` down to it.
fn walk(
    incidence: &mut Incidence<'_>,
    top: usize,
    lowest: usize,
    budget: &mut Budget,
) -> Result<(Vec<Face>, Vec<usize>), Error> {
    let mut level = incidence.facets();
    let mut counts = vec![level.len()];
    let mut found = 0usize;
    for dimension in (lowest + 1..top).rev() {
        // No polytope has fewer faces of any dimension than the simplex.
        let to_come = (lowest..dimension).map(|k| binomial(top + 1, k + 1));
        Error::check(FACE_COUNT, to_come.fold(found, usize::saturating_add), MAX_FACES)?;
        let (mut below, mut size) = (HashSet::new(), 0);
        for face in &level {
            for facet in incidence.facets_of(face, dimension, budget)? {
                let length = facet.len();
                size += if below.insert(facet) { length } else { 0 };
            }
            Error::check(FACE_COUNT, found + below.len(), MAX_FACES)?;
            Error::check(FACE_SIZE, size, MAX_ENTRIES)?;
        }
        found += below.len();
        counts.push(below.len());
        level = below.into_iter().collect();
        // The order of a hash set would decide which of two limits is met first.
        level.sort_unstable();
    }
    Ok((level, counts))
}

/// Saturates.
fn binomial(n: usize, k: usize) -> usize {
    let exact = (0..k.min(n - k)).try_fold(1usize, |c, i| Some(c.checked_mul(n - i)? / (i + 1)));
    exact.unwrap_or(usize::MAX)
}
