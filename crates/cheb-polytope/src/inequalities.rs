//! Polytopes from inequalities and equations, and back.

use cheb_arith::budget::Refusal;
use cheb_arith::exact::{from_public, to_public};
use malachite_base::num::arithmetic::traits::Lcm;
use malachite_nz::natural::Natural;
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::affine::Affine;
use crate::cone::Cone;
use crate::hull::Hull;
use crate::limits::{BIG_COST, Budget, MAX_DIMENSION, MAX_ENTRIES, MAX_WORK};
use crate::polytope::{FAR_POINT, in_range, same_dimension};
use crate::{Error, Polytope};

impl Polytope {
    /// The set where `normal·x + offset ≥ 0` for each pair `(normal, offset)`.
    ///
    /// The coefficients are integers of any type, [`BigInt`] included. Inequalities may repeat, be
    /// redundant or force a lower dimension.
    ///
    /// ```
    /// use cheb_polytope::{Error, Polytope};
    ///
    /// // x ≥ 0, y ≥ 0 and 2x + 3y ≤ c.
    /// let triangle = |c| Polytope::from_inequalities([([1, 0], 0), ([0, 1], 0), ([-2, -3], c)]);
    /// assert_eq!(triangle(6)?.vertices(), [[0, 0], [0, 2], [3, 0]]);
    /// assert_eq!(triangle(-1), Err(Error::Infeasible));
    ///
    /// let Err(Error::NotLattice { dilation, .. }) = triangle(2) else { unreachable!() };
    /// assert_eq!(dilation, 3.into());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first that applies of [`Error::Infeasible`], [`Error::Unbounded`] and
    /// [`Error::NotLattice`]. Also no inequalities, normals of different lengths, more than
    /// [`MAX_RAYS`](crate::limits::MAX_RAYS) vertices on the way, or a size past the other
    /// [`limits`](crate::limits).
    pub fn from_inequalities<T: Clone + Into<BigInt>>(
        inequalities: impl IntoIterator<Item = (impl AsRef<[T]>, T)>,
    ) -> Result<Self, Error> {
        Self::from_constraints(inequalities, [] as [([T; 0], T); 0])
    }

    /// Like [`from_inequalities`](Self::from_inequalities), and `normal·x + offset = 0` for each
    /// of the `equations`, which may depend on each other.
    ///
    /// ```
    /// use cheb_polytope::Polytope;
    ///
    /// let segment = Polytope::from_constraints([([1, 0], 0), ([0, 1], 0)], [([1, 1], -2)])?;
    /// assert_eq!(segment.vertices(), [[0, 2], [2, 0]]);
    /// assert_eq!(Polytope::from_constraints(segment.inequalities(), segment.equations())?, segment);
    /// # Ok::<(), cheb_polytope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`from_inequalities`](Self::from_inequalities). One of the two lists may be empty.
    pub fn from_constraints<T: Clone + Into<BigInt>, U: Clone + Into<BigInt>>(
        inequalities: impl IntoIterator<Item = (impl AsRef<[T]>, T)>,
        equations: impl IntoIterator<Item = (impl AsRef<[U]>, U)>,
    ) -> Result<Self, Error> {
        let budget = Budget::new("the number of operations for the vertices", MAX_WORK);
        let mut reader = Reader { ambient: None, words: 0, budget };
        let (inequalities, equations) = (reader.read(inequalities)?, reader.read(equations)?);
        let ambient = reader.ambient.ok_or(Error::Unconstrained)?;
        let cone = Cone::new(ambient, inequalities, &equations, &mut reader.budget)?;
        let vertices = lattice_vertices(&cone, &mut reader.budget)?;
        let mut vertices: Vec<_> = vertices.into_iter().zip(cone.rays).collect();
        vertices.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut sides: Vec<_> = cone.used.into_iter().map(|side| (side, Vec::new())).collect();
        for (index, (_, (_, tight))) in vertices.iter().enumerate() {
            tight.iter().for_each(|&side| sides[side].1.push(index));
        }
        let vertices = vertices.into_iter().map(|(vertex, _)| vertex).collect();
        Ok(Self { hull: Hull::from_incidences(vertices, &sides, &mut reader.budget)? })
    }

    /// The pairs `(normal, offset)` of the [`facets`](Self::facets), in their order. With the
    /// [`equations`](Self::equations) they define the polytope.
    pub fn inequalities(&self) -> Vec<(Vec<BigInt>, BigInt)> {
        self.hull.facets.iter().map(|(function, _)| function.to_public()).collect()
    }

    /// Independent pairs `(normal, offset)` whose equations `normal·x + offset = 0` define the
    /// affine span. A polytope of full dimension has none.
    pub fn equations(&self) -> Vec<(Vec<BigInt>, BigInt)> {
        self.hull.equations.iter().map(Affine::to_public).collect()
    }
}

/// Checks constraints one at a time, so that an endless list is refused.
struct Reader {
    ambient: Option<usize>,
    words: usize,
    budget: Budget,
}

impl Reader {
    fn read<T: Clone + Into<BigInt>>(
        &mut self,
        constraints: impl IntoIterator<Item = (impl AsRef<[T]>, T)>,
    ) -> Result<Vec<Affine>, Error> {
        let constraints = constraints.into_iter();
        self.foresee(constraints.size_hint().0)?;
        let mut functions = Vec::new();
        for (normal, offset) in constraints {
            let normal = normal.as_ref();
            Error::check("the dimension", normal.len(), MAX_DIMENSION)?;
            same_dimension(*self.ambient.get_or_insert(normal.len()), normal.len())?;
            let mut exact = |entry: T| {
                let entry: BigInt = entry.into();
                let words = entry.bits().div_ceil(64).max(1) as usize;
                self.foresee(words)?;
                self.words += words;
                // For the common factor, which is taken out below.
                self.budget.spend(words.saturating_mul(words + 10 * BIG_COST))?;
                Ok(from_public(&entry))
            };
            let normal = normal.iter().cloned().map(&mut exact).collect::<Result<_, Error>>()?;
            functions.push(Affine::new(normal, exact(offset)?));
        }
        Ok(functions)
    }

    fn foresee(&self, words: usize) -> Result<(), Error> {
        let total = self.words.saturating_add(words);
        Error::check("the size of the coefficients in 64-bit words", total, MAX_ENTRIES)
    }
}

/// The vertex of each ray, if the cone is that of a lattice polytope.
fn lattice_vertices(cone: &Cone, budget: &mut Budget) -> Result<Vec<Vec<i64>>, Error> {
    let rays = cone.rays.iter().map(|(ray, _)| ray);
    let (vertices, directions): (Vec<_>, Vec<_>) = rays.partition(|ray| ray.offset > 0);
    if vertices.is_empty() {
        return Err(Error::Infeasible);
    }
    if let Some(direction) = cone.lines.iter().chain(directions).next() {
        return Err(Error::Unbounded { direction: direction.to_public().0 });
    }
    // A ray has no common factor, so its `t` is the least denominator of its vertex.
    if let Some(fractional) = vertices.iter().find(|vertex| vertex.offset != 1) {
        let mut dilation = Natural::from(1u32);
        for vertex in &vertices {
            let words = dilation.limb_count() as usize + vertex.words();
            budget.spend(words.saturating_mul(4 * vertex.words()))?;
            dilation = dilation.lcm(vertex.offset.unsigned_abs_ref());
        }
        // `num-rational` reduces fractions a bit at a time.
        budget.spend(fractional.pairing_cost(fractional).saturating_mul(64))?;
        let (numerators, denominator) = fractional.to_public();
        let vertex = numerators.into_iter().map(|x| BigRational::new(x, denominator.clone()));
        let dilation = to_public(&dilation.into());
        return Err(Error::NotLattice { vertex: vertex.collect(), dilation });
    }
    let narrow = |vertex: &&Affine| {
        let point: Option<Vec<_>> = vertex.normal.iter().map(|x| i64::try_from(x).ok()).collect();
        point.filter(|point| in_range(point)).ok_or(FAR_POINT)
    };
    vertices.iter().map(narrow).collect()
}
