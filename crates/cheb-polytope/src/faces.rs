//! The faces of a polytope, from which vertices lie on which facets.

use crate::Error;
use crate::limits::Budget;

/// Sorted indices of vertices.
pub(crate) type Face = Vec<usize>;

pub(crate) struct Incidence<'a> {
    facets: Vec<&'a [usize]>,
    facets_at_vertex: Vec<Vec<usize>>,
    /// Scratch: how many vertices each facet shares with the face at hand. Zero between calls.
    shared: Vec<usize>,
}

impl<'a> Incidence<'a> {
    pub(crate) fn new(vertices: usize, facets: impl Iterator<Item = &'a [usize]>) -> Self {
        let facets: Vec<_> = facets.collect();
        let mut facets_at_vertex = vec![Vec::new(); vertices];
        for (index, facet) in facets.iter().enumerate() {
            facet.iter().for_each(|&vertex| facets_at_vertex[vertex].push(index));
        }
        Self { shared: vec![0; facets.len()], facets, facets_at_vertex }
    }

    /// The facets of a face of positive dimension, each with a facet of the polytope that cuts it
    /// out. They are the maximal proper intersections.
    pub(crate) fn boundary(
        &mut self,
        face: &[usize],
        dimension: usize,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, Face)>, Error> {
        let mut met = Vec::new();
        for &vertex in face {
            budget.spend(2 * self.facets_at_vertex[vertex].len())?;
            for &facet in &self.facets_at_vertex[vertex] {
                if self.shared[facet] == 0 {
                    met.push(facet);
                }
                self.shared[facet] += 1;
            }
        }
        let mut candidates: Vec<_> =
            met.into_iter().map(|facet| (std::mem::take(&mut self.shared[facet]), facet)).collect();
        candidates.retain(|(shared, _)| (dimension..face.len()).contains(shared));
        candidates.sort_unstable_by(|a, b| b.cmp(a));
        let mut boundary: Vec<(usize, Face)> = Vec::new();
        for (_, facet) in candidates {
            budget.spend(50 + 8 * (face.len() + boundary.len()))?;
            let on_facet = |vertex: &usize| self.facets[facet].binary_search(vertex).is_ok();
            let common: Face = face.iter().copied().filter(on_facet).collect();
            let inside = |larger: &Face| common.iter().all(|v| larger.binary_search(v).is_ok());
            if !boundary.iter().any(|(_, larger)| inside(larger)) {
                boundary.push((facet, common));
            }
        }
        Ok(boundary)
    }
}
