//! Lattice volumes, as sums of pyramids over facets.
//!
//! Each face is measured once in its own lattice, so a cube of dimension `d` costs `2^d` faces
//! where a triangulation would have `d!` simplices.

use std::collections::HashMap;

use malachite_base::num::arithmetic::traits::DivExact;
use malachite_nz::integer::Integer;

use crate::Error;
use crate::affine::{content, dot};
use crate::faces::{Face, Incidence};
use crate::hermite::{Rows, eliminate, identity};
use crate::hull::Hull;
use crate::limits::{BIG_COST, Budget, MAX_WORK};

/// The volume in the affine span, where a unimodular simplex has volume 1.
pub(crate) fn relative_volume(hull: &Hull) -> Result<Integer, Error> {
    let mut lattice = identity(hull.vertices[0].len());
    for equation in &hull.equations {
        lattice = orthogonal_part(&lattice, &equation.normal);
    }
    let mut pyramids = Pyramids {
        hull,
        incidence: hull.incidence(),
        known: HashMap::new(),
        budget: Budget::new("the number of operations for the volume", MAX_WORK),
    };
    pyramids.volume(&(0..hull.vertices.len()).collect::<Face>(), &lattice)
}

struct Pyramids<'a> {
    hull: &'a Hull,
    incidence: Incidence<'a>,
    known: HashMap<Face, Integer>,
    budget: Budget,
}

impl Pyramids<'_> {
    /// `lattice` is a basis of the integer vectors parallel to the face.
    fn volume(&mut self, face: &[usize], lattice: &Rows) -> Result<Integer, Error> {
        if lattice.is_empty() {
            return Ok(1.into());
        }
        let apex = &self.hull.vertices[face[0]];
        let mut volume = Integer::from(0);
        for (facet, base) in self.incidence.boundary(face, lattice.len(), &mut self.budget)? {
            if base[0] == face[0] {
                continue;
            }
            let function = &self.hull.facets[facet].0;
            self.budget.spend(4 * BIG_COST * (lattice.len() + 1) * apex.len())?;
            let slopes: Vec<_> = lattice.iter().map(|step| dot(step, &function.normal)).collect();
            let height = function.value(apex).div_exact(Integer::from(content(&slopes)));
            if !self.known.contains_key(&base) {
                let area = self.volume(&base, &orthogonal_part(lattice, &function.normal))?;
                self.known.insert(base.clone(), area);
            }
            volume += height * &self.known[&base];
        }
        Ok(volume)
    }
}

/// A basis of the vectors of `lattice` that are orthogonal to `normal`, which not all of them are.
fn orthogonal_part(lattice: &Rows, normal: &[Integer]) -> Rows {
    let with_slope = |row: &Vec<Integer>| [row.as_slice(), &[dot(row, normal)]].concat();
    let mut rows: Rows = lattice.iter().map(with_slope).collect();
    let last = normal.len();
    let sloped = rows.iter().position(|row| row[last] != 0).expect("the normal cuts the lattice");
    let mut pivot = rows.swap_remove(sloped);
    for row in &mut rows {
        eliminate(&mut pivot, row, last);
        row.pop();
    }
    rows
}
