//! Convex hulls in any dimension, by the double description method.
//!
//! Only true vertices are ever inserted: when a point violates a facet, the point that violates it
//! most is taken in its place. So interior points cost one pass over the facets and nothing else.

use std::cmp::Ordering;

use malachite_nz::integer::Integer;

use crate::Error;
use crate::affine::Affine;
use crate::faces::{Face, Incidence};
use crate::limits::{BIG_COST, Budget};

/// Both descriptions of a polytope.
#[derive(Clone, Debug)]
pub(crate) struct Hull {
    pub(crate) vertices: Vec<Vec<i64>>,
    /// Functions that are nonnegative on the polytope, with the vertices where they vanish.
    pub(crate) facets: Vec<(Affine, Face)>,
    /// A basis of the functions that vanish on the polytope.
    pub(crate) equations: Vec<Affine>,
}

impl Hull {
    /// The hull of at least one point, given sorted and without repeats.
    pub(crate) fn new(points: &[&[i64]], budget: &mut Budget) -> Result<Self, Error> {
        let mut hull = Self::spanning_simplex(points, budget)?;
        let mut outside = points.to_vec();
        let mut next = 0;
        while let Some(point) = outside.get(next) {
            budget.spend(hull.facets.iter().map(|(facet, _)| facet.cost()).sum())?;
            match hull.facets.iter().find(|(facet, _)| facet.sign(point).is_lt()) {
                None => next += 1,
                Some((violated, _)) => {
                    outside.drain(..std::mem::take(&mut next));
                    budget.spend(outside.len() * violated.cost())?;
                    hull.insert(violated.lowest(&outside), budget)?;
                }
            }
        }
        hull.sort_vertices();
        Ok(hull)
    }

    pub(crate) fn dimension(&self) -> usize {
        self.vertices[0].len() - self.equations.len()
    }

    /// A simplex on vertices of the hull that has the same affine span.
    fn spanning_simplex(points: &[&[i64]], budget: &mut Budget) -> Result<Self, Error> {
        let (first, ambient) = (points[0], points[0].len());
        let unit = |i: usize| (0..ambient).map(|j| Integer::from(i == j)).collect();
        let mut untested: Vec<_> =
            (0..ambient).rev().map(|i| Affine::new(unit(i), (-first[i]).into())).collect();
        let mut hull = Self {
            vertices: vec![first.to_vec()],
            // The empty face of a point, which the first step turns into a facet.
            facets: vec![(Affine::new(unit(ambient), 1.into()), Vec::new())],
            equations: Vec::new(),
        };
        while let Some(function) = untested.pop() {
            budget.spend((2 * points.len() + ambient * BIG_COST) * function.cost())?;
            let opposite = function.negated();
            let rising = [(&function, &opposite), (&opposite, &function)]
                .into_iter()
                .map(|(up, down)| (up, down.lowest(points)))
                .find(|(up, apex)| up.sign(apex).is_gt());
            let Some((base, apex)) = rising else {
                hull.equations.push(function);
                continue;
            };
            let index = hull.vertices.len();
            hull.facets.iter_mut().for_each(|(_, vertices)| vertices.push(index));
            for other in untested.iter_mut().chain(hull.facets.iter_mut().map(|f| &mut f.0)) {
                if other.sign(apex).is_ne() {
                    *other = other.through(base, apex);
                }
            }
            hull.facets.push((base.clone(), (0..index).collect()));
            hull.vertices.push(apex.to_vec());
        }
        if hull.vertices.len() == 1 {
            hull.facets.clear();
        }
        Ok(hull)
    }

    /// Replaces the facets that see `apex` by the cone over their horizon.
    fn insert(&mut self, apex: &[i64], budget: &mut Budget) -> Result<(), Error> {
        let index = self.vertices.len();
        budget.spend(self.facets.iter().map(|(f, on)| f.cost() + 8 * on.len()).sum())?;
        let signs: Vec<Ordering> = self.facets.iter().map(|(facet, _)| facet.sign(apex)).collect();
        let mut incidence = Incidence::new(index, self.facets.iter().map(|f| f.1.as_slice()));
        let mut cone = Vec::new();
        for ((visible, vertices), _) in self.facets.iter().zip(&signs).filter(|f| f.1.is_lt()) {
            for (other, mut ridge) in incidence.boundary(vertices, self.dimension() - 1, budget)? {
                if signs[other].is_gt() {
                    budget.spend(10 * BIG_COST * (apex.len() + 2) + 4 * visible.cost())?;
                    ridge.push(index);
                    cone.push((visible.through(&self.facets[other].0, apex), ridge));
                }
            }
        }
        let mut signs = signs.into_iter();
        self.facets.retain_mut(|(_, vertices)| {
            let sign = signs.next();
            if sign == Some(Ordering::Equal) {
                vertices.push(index);
            }
            sign != Some(Ordering::Less)
        });
        self.facets.extend(cone);
        self.vertices.push(apex.to_vec());
        Ok(())
    }

    /// Puts the vertices, and the facets by their vertices, in lexicographic order.
    pub(crate) fn sort_vertices(&mut self) {
        let mut numbered: Vec<_> = self.vertices.drain(..).zip(0usize..).collect();
        numbered.sort_unstable();
        let mut place = vec![0; numbered.len()];
        for (new, (vertex, old)) in numbered.into_iter().enumerate() {
            place[old] = new;
            self.vertices.push(vertex);
        }
        for (_, vertices) in &mut self.facets {
            vertices.iter_mut().for_each(|vertex| *vertex = place[*vertex]);
            vertices.sort_unstable();
        }
        self.facets.sort_unstable_by(|a, b| a.1.cmp(&b.1));
    }
}
