//! The public polytope type.

use std::collections::BTreeSet;

use cheb_arith::budget::{Refusal, product};
use cheb_arith::exact::to_public;
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::hull::Hull;
use crate::limits::{Budget, MAX_COORDINATE, MAX_DIMENSION, MAX_ENTRIES, MAX_POINTS, MAX_WORK};
use crate::{Error, lattice_points, polygon, volume};

const HULL_WORK: &str = "the number of operations for the convex hull";
pub(crate) const FAR_POINT: Error =
    Error::TooLarge { what: "a coordinate", limit: MAX_COORDINATE as u64 };

/// The convex hull of finitely many integer points. It is never empty.
///
/// Two polytopes are equal when they are the same set.
#[derive(Clone, Debug)]
pub struct Polytope {
    pub(crate) hull: Hull,
}

/// A facet of a [`Polytope`]: `normal·x + offset ≥ 0` on the polytope, with equality on the facet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facet {
    normal: Vec<BigInt>,
    offset: BigInt,
    vertices: Vec<usize>,
}

impl Facet {
    /// The primitive inner normal. It is unique only for a polytope of full dimension.
    pub fn normal(&self) -> &[BigInt] {
        &self.normal
    }

    /// The constant of the inequality.
    pub fn offset(&self) -> &BigInt {
        &self.offset
    }

    /// The vertices on the facet, as increasing indices into [`Polytope::vertices`].
    pub fn vertices(&self) -> &[usize] {
        &self.vertices
    }
}

impl Polytope {
    /// The convex hull of the points, which may repeat and need not span their space.
    ///
    /// # Errors
    ///
    /// No points, points of different lengths, or a size past the [`limits`](crate::limits).
    pub fn new(points: impl IntoIterator<Item = impl AsRef<[i64]>>) -> Result<Self, Error> {
        Self::within(points, &mut Budget::new(HULL_WORK, MAX_WORK))
    }

    pub(crate) fn within(
        points: impl IntoIterator<Item = impl AsRef<[i64]>>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let given: Vec<_> = points.into_iter().take(MAX_POINTS + 1).collect();
        Error::check("the number of points", given.len(), MAX_POINTS)?;
        let mut points: Vec<&[i64]> = given.iter().map(AsRef::as_ref).collect();
        let ambient = points.first().ok_or(Error::Empty)?.len();
        Error::check("the dimension", ambient, MAX_DIMENSION)?;
        for point in &points {
            same_dimension(ambient, point.len())?;
            if !in_range(point) {
                return Err(FAR_POINT);
            }
        }
        points.sort_unstable();
        points.dedup();
        if ambient == 2 {
            let cycle = polygon::cycle(&points);
            if cycle.len() > 2 {
                return Ok(Self { hull: polygon::hull(&cycle) });
            }
        }
        Ok(Self { hull: Hull::new(&points, budget)? })
    }

    /// The convex hull of all `x` with `0 ≤ x ≤ p`, entry by entry, for some given point `p`.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), and a negative coordinate. A point with `k` nonzero
    /// coordinates brings `2^k` corners, which count towards the limits.
    pub fn down_closure(
        points: impl IntoIterator<Item = impl AsRef<[i64]>>,
    ) -> Result<Self, Error> {
        let mut budget = Budget::new(HULL_WORK, MAX_WORK);
        let top = Self::within(points, &mut budget)?;
        if let Some(&entry) = top.vertices().iter().flatten().find(|&&entry| entry < 0) {
            return Err(Error::Negative(entry));
        }
        let ambient = top.ambient_dimension();
        let check_size = |corners: usize| {
            Error::check(
                "the size of the down-closure",
                corners.saturating_mul(ambient),
                MAX_ENTRIES,
            )
        };
        for vertex in top.vertices() {
            check_size(product(vertex.iter().map(|&entry| if entry > 0 { 2 } else { 1 })))?;
        }
        let mut corners: BTreeSet<Vec<i64>> = top.vertices().iter().cloned().collect();
        for axis in 0..ambient {
            let mut dropped: Vec<_> = corners.iter().filter(|c| c[axis] > 0).cloned().collect();
            dropped.iter_mut().for_each(|corner| corner[axis] = 0);
            corners.extend(dropped);
            check_size(corners.len())?;
        }
        if corners.len() == top.vertices().len() {
            return Ok(top);
        }
        Self::within(corners, &mut budget)
    }

    /// The vertices, in lexicographic order.
    pub fn vertices(&self) -> &[Vec<i64>] {
        &self.hull.vertices
    }

    /// The faces of one dimension less than the polytope. A point has none.
    pub fn facets(&self) -> Vec<Facet> {
        let facets = self.hull.facets.iter().map(|(function, vertices)| {
            let (normal, offset) = function.to_public();
            Facet { normal, offset, vertices: vertices.clone() }
        });
        facets.collect()
    }

    /// The dimension of the affine span.
    pub fn dimension(&self) -> usize {
        self.hull.dimension()
    }

    /// The number of coordinates of a point.
    pub fn ambient_dimension(&self) -> usize {
        self.hull.vertices[0].len()
    }

    /// Whether the point lies in the polytope or on its boundary. One of another length does not.
    pub fn contains(&self, point: &[i64]) -> bool {
        point.len() == self.ambient_dimension()
            && in_range(point)
            && self.hull.equations.iter().all(|equation| equation.sign(point).is_eq())
            && self.hull.facets.iter().all(|(facet, _)| facet.sign(point).is_ge())
    }

    /// The Euclidean volume in the ambient space: zero for a polytope of lower dimension.
    ///
    /// # Errors
    ///
    /// More than [`MAX_WORK`](crate::limits::MAX_WORK) operations.
    pub fn volume(&self) -> Result<BigRational, Error> {
        let factorial = (1..=self.ambient_dimension()).map(BigInt::from).product();
        Ok(BigRational::new(self.normalized_volume()?, factorial))
    }

    /// `d!` times the [`volume`](Self::volume), where `d` is the ambient dimension.
    ///
    /// # Errors
    ///
    /// More than [`MAX_WORK`](crate::limits::MAX_WORK) operations.
    pub fn normalized_volume(&self) -> Result<BigInt, Error> {
        if self.hull.equations.is_empty() { self.relative_volume() } else { Ok(BigInt::ZERO) }
    }

    /// The volume in the affine span, where a unimodular simplex of that span has volume 1.
    ///
    /// # Errors
    ///
    /// More than [`MAX_WORK`](crate::limits::MAX_WORK) operations.
    pub fn relative_volume(&self) -> Result<BigInt, Error> {
        Ok(to_public(&if self.ambient_dimension() == 2 && self.dimension() == 2 {
            polygon::twice_area(&polygon::cycle(self.vertices()))
        } else {
            volume::relative_volume(&self.hull)?
        }))
    }

    /// The integer points, boundary included, in lexicographic order.
    ///
    /// # Errors
    ///
    /// More than [`MAX_POINTS`] points in the polytope or in its projection to some leading
    /// coordinates, or too many operations.
    pub fn lattice_points(&self) -> Result<Vec<Vec<i64>>, Error> {
        lattice_points::lattice_points(self)
    }

    /// The polytope `{factor · x}`. The factor may be zero or negative.
    ///
    /// # Errors
    ///
    /// A coordinate past [`MAX_COORDINATE`].
    pub fn dilate(&self, factor: i64) -> Result<Self, Error> {
        let scale = |v: &Vec<i64>| v.iter().map(|x| x.saturating_mul(factor)).collect::<Vec<_>>();
        Self::new(self.vertices().iter().map(scale))
    }

    /// The polytope `{x + y}`, for `x` in this one and `y` in the other.
    ///
    /// # Errors
    ///
    /// Different ambient dimensions, or a size past the [`limits`](crate::limits).
    pub fn minkowski_sum(&self, other: &Self) -> Result<Self, Error> {
        same_dimension(self.ambient_dimension(), other.ambient_dimension())?;
        let (a, b) = (self.vertices(), other.vertices());
        if self.ambient_dimension() == 2 {
            return Self::new(polygon::sum(&polygon::cycle(a), &polygon::cycle(b)));
        }
        Error::check(
            "the number of sums of vertices",
            a.len().saturating_mul(b.len()),
            MAX_POINTS,
        )?;
        let add = |x: &[i64], y: &[i64]| x.iter().zip(y).map(|(x, y)| x + y).collect::<Vec<_>>();
        Self::new(a.iter().flat_map(|x| b.iter().map(move |y| add(x, y))))
    }
}

impl PartialEq for Polytope {
    fn eq(&self, other: &Self) -> bool {
        self.vertices() == other.vertices()
    }
}

impl Eq for Polytope {}

pub(crate) fn in_range(point: &[i64]) -> bool {
    point.iter().all(|x| (-MAX_COORDINATE..=MAX_COORDINATE).contains(x))
}

pub(crate) fn same_dimension(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::Dimension { expected, found }) }
}
