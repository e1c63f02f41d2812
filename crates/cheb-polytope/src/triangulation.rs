//! The pulling triangulation: each face is the cone from its first vertex over its other facets.
//!
//! These are the pyramids of the volume. They are counted first, each face once, so a refusal
//! comes before any simplex is listed.

use std::collections::HashMap;

use cheb_arith::budget::Refusal;

use crate::faces::{Face, Incidence};
use crate::limits::{Budget, MAX_ENTRIES, MAX_WORK};
use crate::{Error, Polytope};

impl Polytope {
    /// Simplices that cover the polytope and meet in common faces, in lexicographic order.
    ///
    /// Each is [`dimension`](Self::dimension)` + 1` increasing indices into
    /// [`vertices`](Self::vertices). Their [relative volumes](Self::relative_volume) add up to that
    /// of the polytope. This is the regular triangulation that pulls the vertices in their order;
    /// it need not be unimodular, nor have the fewest simplices.
    ///
    /// ```
    /// let square = cheb_polytope::Polytope::new([[0, 0], [0, 1], [1, 0], [1, 1]])?;
    /// assert_eq!(square.triangulation()?, [[0, 1, 3], [0, 2, 3]]);
    /// # Ok::<(), cheb_polytope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// More than [`MAX_ENTRIES`] indices in all, as for the `10!` simplices of a cube of dimension
    /// 10, or more than [`MAX_WORK`] operations.
    pub fn triangulation(&self) -> Result<Vec<Vec<usize>>, Error> {
        let mut pulling = Pulling {
            incidence: self.hull.incidence(),
            pyramids: HashMap::new(),
            simplex_size: self.dimension() + 1,
            budget: Budget::new("the number of operations for the triangulation", MAX_WORK),
        };
        let whole: Face = (0..self.vertices().len()).collect();
        let mut simplices = Vec::with_capacity(pulling.count(&whole, self.dimension())?);
        pulling.list(&whole, &mut Vec::new(), &mut simplices);
        simplices.sort_unstable();
        Ok(simplices)
    }
}

struct Pulling<'a> {
    incidence: Incidence<'a>,
    /// For each face that is not a simplex, its number of simplices and the bases of its pyramids.
    pyramids: HashMap<Face, (usize, Vec<Face>)>,
    simplex_size: usize,
    budget: Budget,
}

impl Pulling<'_> {
    fn count(&mut self, face: &[usize], dimension: usize) -> Result<usize, Error> {
        if face.len() == dimension + 1 {
            return Ok(1);
        }
        if let Some((count, _)) = self.pyramids.get(face) {
            return Ok(*count);
        }
        let mut bases = self.incidence.facets_of(face, dimension, &mut self.budget)?;
        bases.retain(|base| base[0] != face[0]);
        let mut count = 0;
        for base in &bases {
            count += self.count(base, dimension - 1)?;
            // The polytope has at least as many simplices as any of its faces.
            Error::check("the size of the triangulation", count * self.simplex_size, MAX_ENTRIES)?;
        }
        self.pyramids.insert(face.to_vec(), (count, bases));
        Ok(count)
    }

    fn list(&self, face: &[usize], apexes: &mut Vec<usize>, simplices: &mut Vec<Face>) {
        let Some((_, bases)) = self.pyramids.get(face) else {
            return simplices.push([apexes, face].concat());
        };
        apexes.push(face[0]);
        bases.iter().for_each(|base| self.list(base, apexes, simplices));
        apexes.pop();
    }
}
