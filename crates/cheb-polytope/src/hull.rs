//! Convex hulls in any dimension, by the double description method.
//!
//! Only true vertices are ever inserted: when a point violates a facet, the point that violates it
//! most is taken in its place. So interior points cost one pass over the facets and nothing else.

use std::cmp::Ordering;

use cheb_arith::budget::product;
use malachite_nz::integer::Integer;

use crate::Error;
use crate::affine::Affine;
use crate::description::{cut, halve_line};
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
        budget.foresee(least_work(points))?;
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

    /// The polytope with exactly these vertices, given sorted. `sides` are functions that are
    /// nonnegative on it, with the vertices where they vanish, and every facet is among them.
    pub(crate) fn from_incidences(
        vertices: Vec<Vec<i64>>,
        sides: &[(Affine, Face)],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let points: Vec<_> = vertices.iter().map(Vec::as_slice).collect();
        let equations = Self::spanning_simplex(&points, budget)?.equations;
        let mut hull = Self { vertices, facets: Vec::new(), equations };
        if hull.dimension() == 0 {
            return Ok(hull);
        }
        let whole: Face = (0..hull.vertices.len()).collect();
        let mut incidence = Incidence::new(whole.len(), sides.iter().map(|side| side.1.as_slice()));
        for (side, on) in incidence.boundary(&whole, hull.dimension(), budget)? {
            let mut function = sides[side].0.clone();
            for equation in &hull.equations {
                budget.spend(4 * function.pairing_cost(equation))?;
                function = function.modulo(equation);
            }
            hull.facets.push((function, on));
        }
        hull.sort_vertices();
        Ok(hull)
    }

    pub(crate) fn dimension(&self) -> usize {
        self.vertices[0].len() - self.equations.len()
    }

    pub(crate) fn incidence(&self) -> Incidence<'_> {
        Incidence::new(self.vertices.len(), self.facets.iter().map(|(_, on)| on.as_slice()))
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
            halve_line(&mut hull.facets, &mut untested, base, index, |other| {
                if other.sign(apex).is_ne() {
                    *other = other.through(base, apex);
                }
            });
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
        let ridge_size = self.dimension() - 1;
        cut(&mut self.facets, &signs, index, ridge_size, budget, |visible, hidden, budget| {
            budget.spend(10 * BIG_COST * (apex.len() + 2) + 4 * visible.cost())?;
            Ok(visible.through(hidden, apex))
        })?;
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

/// A lower bound on what [`Hull::insert`] will spend on these distinct points.
///
/// The `n` points at corners of the bounding box are vertices, and span `d ≥ log2 n` dimensions.
/// Each insertion spends 8 for every earlier vertex on each of its `d` or more facets.
fn least_work(points: &[&[i64]]) -> usize {
    let mut ends: Vec<_> = points[0].iter().map(|&x| [x, x]).collect();
    for point in points {
        ends.iter_mut().zip(*point).for_each(|(end, &x)| *end = [end[0].min(x), end[1].max(x)]);
    }
    let is_corner = |point: &[i64]| ends.iter().zip(point).all(|(end, x)| end.contains(x));
    let corners = points.iter().filter(|point| is_corner(point)).count();
    let inserted = corners.saturating_sub(ends.len() + 1);
    product([4, corners.max(1).ilog2() as usize, inserted, inserted])
}
