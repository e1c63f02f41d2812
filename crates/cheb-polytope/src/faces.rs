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

    /// The same for the dual polytope, whose vertices are the facets of this one.
    pub(crate) fn dual(&self) -> Incidence<'_> {
        Incidence::new(self.facets.len(), self.facets_at_vertex.iter().map(Vec::as_slice))
    }

    pub(crate) fn facets(&self) -> Vec<Face> {
        self.facets.iter().map(|facet| facet.to_vec()).collect()
    }

    /// The face in which these facets meet, whose dimension is known.
    pub(crate) fn intersection(
        &self,
        facets: &[usize],
        dimension: usize,
        budget: &mut Budget,
    ) -> Result<Face, Error> {
        let mut face = self.facets[facets[0]].to_vec();
        for &facet in &facets[1..] {
            if face.len() == dimension + 1 {
                break;
            }
            budget.spend(10 + face.len() + self.facets[facet].len())?;
            let mut rest = self.facets[facet].iter().peekable();
            face.retain(|vertex| {
                while rest.next_if(|&other| other < vertex).is_some() {}
                rest.peek() == Some(&vertex)
            });
        }
        face.shrink_to_fit();
        Ok(face)
    }

    /// The faces of [`boundary`](Self::boundary). A simplex and the polytope need no search.
    pub(crate) fn facets_of(
        &mut self,
        face: &[usize],
        dimension: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Face>, Error> {
        let facets: Vec<Face> = if face.len() == dimension + 1 {
            (0..face.len()).map(|i| [&face[..i], &face[i + 1..]].concat()).collect()
        } else if face.len() == self.facets_at_vertex.len() {
            self.facets()
        } else {
            self.boundary(face, dimension, budget)?.into_iter().map(|(_, facet)| facet).collect()
        };
        // Callers hash each of them.
        budget.spend(facets.iter().map(|facet| 150 + 8 * facet.len()).sum())?;
        Ok(facets)
    }

    /// What [`boundary`](Self::boundary) spends on finding the facets that meet the face.
    pub(crate) fn search_cost(&self, face: &[usize]) -> usize {
        face.iter().map(|&vertex| 2 * self.facets_at_vertex[vertex].len()).sum()
    }

    /// The facets of a face of positive dimension, each with a facet of the polytope that cuts it
    /// out. They are the maximal proper intersections.
    pub(crate) fn boundary(
        &mut self,
        face: &[usize],
        dimension: usize,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, Face)>, Error> {
        budget.spend(self.search_cost(face))?;
        let mut met = Vec::new();
        for &vertex in face {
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
        // A face of the same size holds another only if they are equal, which checksums rule out.
        let mut checksums: Vec<u64> = Vec::new();
        for (size, facet) in candidates {
            budget.spend(50 + 8 * (face.len() + boundary.len()))?;
            let on_facet = |vertex: &usize| self.facets[facet].binary_search(vertex).is_ok();
            let common: Face = face.iter().copied().filter(on_facet).collect();
            let checksum = checksum(&common);
            let larger = boundary.partition_point(|(_, other)| other.len() > size);
            let repeats = checksums[larger..].contains(&checksum);
            let rivals = if repeats { &boundary[..] } else { &boundary[..larger] };
            let inside = |other: &Face| common.iter().all(|v| other.binary_search(v).is_ok());
            if !rivals.iter().any(|(_, other)| inside(other)) {
                boundary.push((facet, common));
                checksums.push(checksum);
            }
        }
        Ok(boundary)
    }
}

fn checksum(face: &[usize]) -> u64 {
    face.iter().fold(0, |sum, &vertex| (sum ^ vertex as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
