//! Dimension, degree and map degree.

use cheb_ideal::modular::{Budget, Context, Rigour};
use cheb_polytope::rank;
use ndarray::{Array2, Axis};
use num_bigint::BigInt;
use num_integer::Integer;

use crate::limits::MAX_WORK;
use crate::map::Map;
use crate::matrix::{columns, independent_rows, polytope_with_origin};
use crate::{CosineDegree, Derived, Error, Family, Method, Variety, degree, tensor};

const JACOBIAN: Method = Method::Modular("rank of the Jacobian at a random point modulo a prime");
const FULL_JACOBIAN: Method =
    Method::Theorem("the Jacobian has the largest possible rank at a point");
const SECTION: Method = Method::Modular("points of a random linear section modulo a prime");
const FIBRE: Method = Method::Modular("preimages of a random point modulo a prime");

#[derive(Clone, Debug)]
pub(super) struct Degrees {
    variety: Derived<BigInt>,
    /// Meaningless where the dimension is below the number of rows.
    map: Derived<BigInt>,
}

impl Degrees {
    fn proved(
        variety: (impl Into<BigInt>, &'static str),
        map: (impl Into<BigInt>, &'static str),
    ) -> Self {
        Self {
            variety: Method::Theorem(variety.1).gives(variety.0.into()),
            map: Method::Theorem(map.1).gives(map.0.into()),
        }
    }
}

impl Variety {
    /// The dimension. For the toric and cosine families it is the rank of the matrix. For the
    /// others it can be larger (Remark 4.3).
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn dimension(&self) -> Result<Derived<usize>, Error> {
        let rank = rank(self.matrix())?;
        let rows = self.matrix.rows().into_iter().filter(|row| row.iter().any(|&a| a != 0)).count();
        let by_jacobian = |found: usize, parameters: usize| {
            let is_full = found == parameters.min(self.distinct_columns().0.len());
            if is_full { FULL_JACOBIAN } else { JACOBIAN }.gives(found)
        };
        let theorem = match self.family {
            Family::Toric => "Theorem 2.1: the rank of A",
            Family::Cosine => "Theorem 5.2: the rank of A",
            Family::Tensor if rank == rows => "Theorem 4.2: the rank of A",
            Family::Tensor => {
                return Ok(by_jacobian(
                    tensor::jacobian_rank(&mut self.context(), self.matrix()),
                    rows,
                ));
            }
            Family::RootSystem(roots) if rank < roots.rank() => {
                let context = &mut self.context();
                let slice = self.polynomial_map()?.reduce(context)?.slice(context)?;
                return Ok(by_jacobian(slice.variables, roots.rank()));
            }
            Family::SecondKind | Family::RootSystem(_) => "the rank of A, from the leading terms",
        };
        Ok(Method::Theorem(theorem).gives(rank))
    }

    /// The degree: the number of points on a generic affine space of complementary dimension. It is
    /// never a bound; see [`tensor_bounds`](Self::tensor_bounds) for those.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn degree(&self) -> Result<Derived<BigInt>, Error> {
        if self.is_linear()? {
            let reason = "an affine space: the dimension is the number of distinct nonzero columns";
            return Ok(Method::Theorem(reason).gives(1.into()));
        }
        Ok(self.degrees()?.variety.clone())
    }

    /// The number of preimages of a generic point, or `None` where the dimension is below the
    /// number of rows. For the cosine family they are counted in `v = exp(iu)`.
    ///
    /// A generic square system on these columns has `degree × map degree` solutions.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn map_degree(&self) -> Result<Option<Derived<BigInt>>, Error> {
        if *self.dimension()?.value() < self.matrix.nrows() {
            return Ok(None);
        }
        Ok(Some(self.degrees()?.map.clone()))
    }

    /// Whether the only equations are those of repeated and zero columns.
    pub(super) fn is_linear(&self) -> Result<bool, Error> {
        Ok(*self.dimension()?.value() == self.distinct_columns().0.len())
    }

    fn context(&self) -> Context {
        Context::new(self.seed, Budget::new("the number of operations for the degree", MAX_WORK))
    }

    fn degrees(&self) -> Result<&Degrees, Error> {
        self.degrees.get_or_init(|| self.find_degrees()).as_ref().map_err(Error::clone)
    }

    fn find_degrees(&self) -> Result<Degrees, Error> {
        match (self.family, self.curve()) {
            (Family::Toric, _) => {
                let (rows, index) = independent_rows(self.matrix())?;
                let degree = polytope_with_origin(rows.view())?.normalized_volume()? / &index;
                Ok(Degrees::proved(
                    (degree, "Theorem 2.1: m! vol(P_A) / lattice index"),
                    (index, "the lattice index"),
                ))
            }
            (Family::Cosine, _) => {
                let factors = CosineDegree::new(self.matrix())?;
                Ok(Degrees::proved(
                    (factors.degree(), "Theorem 5.3: m! vol(P_cos) / (deg pi_1 * lattice index)"),
                    (factors.map_degree(), "deg pi_1 * lattice index"),
                ))
            }
            (_, Some(curve)) => Ok(Degrees::proved(
                (curve.degree(), "the largest entry over the map degree"),
                (curve.map_degree(), "the largest common inner factor of the polynomials"),
            )),
            (Family::Tensor, None) => self.tensor_degrees(),
            _ => self.counted_degrees(1.into()),
        }
    }

    fn tensor_degrees(&self) -> Result<Degrees, Error> {
        let (reduced, cover) = self.without_row_factors();
        let columns = columns(reduced.view());
        let Some(volume) = tensor::degree_by_volume(&columns)? else {
            return self.sparse_tensor_degrees(&reduced, cover);
        };
        let theorem = if tensor::is_dense(&columns) {
            "Theorem 4.6: the volume of a dense support"
        } else {
            "Kushnirenko's theorem: the columns span their down-closure"
        };
        Ok(Degrees::proved((volume, theorem), (cover, "the product of the gcds of the rows")))
    }

    /// For the rows without their factors, after a cover of this degree.
    ///
    /// 1. The generic count `N` of a section is proved, and is the degree times the map degree.
    /// 2. The map degree is at least the number of changes of sign that fix the map.
    /// 3. A section modulo a prime that has all `N` points has lost none to infinity. So the fibre that it
    ///    passes through is at least as large as a generic one. If that equals (2), both are the map degree.
    fn sparse_tensor_degrees(
        &self,
        reduced: &Array2<i64>,
        cover: BigInt,
    ) -> Result<Degrees, Error> {
        const COUNT: &str = "the generic count, a signed sum of volumes, over the map degree";
        let used: Vec<_> = (0..reduced.nrows()).filter(|&i| reduced.row(i).sum() > 0).collect();
        let reduced = reduced.select(Axis(0), &used);
        let has_finite_fibres = *self.dimension()?.value() == used.len();
        let section = || has_finite_fibres.then(|| tensor::section_count(reduced.view())).flatten();
        if self.is_linear()?
            && let Some(section) = section()
        {
            return Ok(Degrees::proved((1, COUNT), (cover * section, "the generic count")));
        }
        let counted = self.counted_degrees(cover.clone())?;
        let signs = tensor::sign_symmetries(reduced.view());
        let is_certain = |section: usize| {
            let context = &mut self.context();
            context.rigour = Rigour::Certain;
            let counts = self.count_points(context);
            counts.is_ok_and(|counts| {
                counts.image * counts.fibre == section && signs == counts.fibre.into()
            })
        };
        let section = (*counted.map.value() == &cover * &signs).then(section).flatten();
        Ok(match section.filter(|&section| is_certain(section)) {
            Some(section) => Degrees::proved(
                (section / &signs, COUNT),
                (cover * signs, "the symmetries of the map, which fill a fibre"),
            ),
            None => counted,
        })
    }

    fn count_points(&self, context: &mut Context) -> Result<degree::Degrees, Error> {
        let slice = self.polynomial_map()?.reduce(context)?.slice(context)?;
        degree::degrees(context, &slice)
    }

    /// For a map that is [`polynomial_map`](Self::polynomial_map) after a cover of this degree.
    fn counted_degrees(&self, cover: BigInt) -> Result<Degrees, Error> {
        let counts = self.count_points(&mut self.context())?;
        Ok(Degrees {
            variety: SECTION.gives(counts.image.into()),
            map: FIBRE.gives(cover * counts.fibre),
        })
    }

    /// A polynomial map onto a tensor or root-system variety.
    pub(super) fn polynomial_map(&self) -> Result<Map, Error> {
        Ok(match self.family {
            Family::RootSystem(roots) => Map::Polynomial {
                variables: roots.rank(),
                coordinates: self.root_polynomials()?.to_vec(),
            },
            _ => Map::Tensor(columns(self.without_row_factors().0.view())),
        })
    }

    /// Each row divided by its gcd `g`, and the product of these. Since `T_{gk} = T_k ∘ T_g`, the
    /// tensor variety stays the same.
    fn without_row_factors(&self) -> (Array2<i64>, BigInt) {
        let (mut reduced, mut cover) = (self.matrix.clone(), BigInt::from(1));
        for mut row in reduced.rows_mut() {
            let gcd = row.fold(0, |gcd, a| a.gcd(&gcd)).max(1);
            row /= gcd;
            cover *= gcd;
        }
        (reduced, cover)
    }
}
