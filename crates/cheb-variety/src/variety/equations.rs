//! Generators of the ideal.

use std::collections::HashMap;

use ndarray::Axis;
use num_bigint::BigInt;

use crate::map::Map;
use crate::matrix::columns;
use crate::polynomial::check_variables;
use crate::{Derived, Error, Family, Method, Polynomial, Variety, cosine, implicit, toric};

const LEAST: Method =
    Method::Theorem("interpolation: it vanishes over Z, and has the proved degree");

/// A column that adds nothing, with the earlier one that it repeats, or `None` if it is zero.
type Repeat = (usize, Option<usize>);

impl Variety {
    /// Generators of the prime ideal, each [primitive](Polynomial::primitive_part). A hypersurface
    /// has one, and the whole space none. In higher codimension they need not be the fewest
    /// possible.
    ///
    /// Toric varieties get binomials. Plane T-curves and cosine hypersurfaces have closed forms.
    /// Other hypersurfaces are interpolated, and the rest come from elimination.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn equations(&self) -> Result<Derived<Vec<Polynomial>>, Error> {
        self.equations.get_or_init(|| self.find_equations()).clone()
    }

    fn find_equations(&self) -> Result<Derived<Vec<Polynomial>>, Error> {
        check_variables(self.matrix.ncols())?;
        let (kept, repeats) = self.distinct_columns();
        let core = if self.is_linear()? {
            Method::Theorem("repeated and zero columns").gives(Vec::new())
        } else {
            let core = Self::new(self.family, self.matrix.select(Axis(1), &kept).view())?;
            core.with_seed(self.seed).equations_of_distinct_columns()?
        };
        let constant = match self.family {
            Family::RootSystem(roots) => Polynomial::constant(roots.weyl_order()),
            _ => Polynomial::constant(1),
        };
        let linear = repeats.into_iter().map(|(j, original)| {
            Polynomial::variable(j).minus(&original.map_or(constant.clone(), Polynomial::variable))
        });
        // The least equation divides any other, and has the degree of the variety.
        let has_its_degree = |degree: Derived<BigInt>| {
            degree.method().is_theorem() && *degree.value() == core.value()[0].degree().into()
        };
        let is_least = core.method() == implicit::VANISHING_HYPERSURFACE
            && self.degree().is_ok_and(has_its_degree);
        let method = if is_least { LEAST } else { core.method() };
        Ok(method.gives(core.into_value()).map(|core| {
            let all = linear.chain(core.iter().map(|f| f.renamed(&kept)));
            all.map(|f| f.primitive_part()).collect()
        }))
    }

    fn equations_of_distinct_columns(&self) -> Result<Derived<Vec<Polynomial>>, Error> {
        let is_hypersurface = self.dimension()?.value() + 1 == self.matrix.ncols();
        let closed_form = |theorem| -> Result<_, Error> {
            let relation = cosine::kernel(self.matrix())?.row(0).to_vec();
            Ok(Method::Theorem(theorem).gives(vec![cosine::hypersurface_equation(&relation)?]))
        };
        let map = match (self.family, self.curve()) {
            (Family::Toric, _) => return toric::ideal(self.matrix(), self.seed),
            (Family::Tensor, Some(_)) if is_hypersurface => return closed_form("Theorem 3.1"),
            (Family::Cosine, _) if is_hypersurface => {
                return closed_form(
                    "Theorem 5.2: the product over signs for the kernel vector of A",
                );
            }
            (_, Some(curve)) => curve.map()?,
            (Family::Cosine, None) => {
                Map::Cosine(columns(cosine::saturated_rows(self.matrix())?.view()))
            }
            _ => self.polynomial_map()?,
        };
        implicit::equations(&map, self.seed)
    }

    /// The first column of each function that is not constant, and the other columns.
    pub(super) fn distinct_columns(&self) -> (Vec<usize>, Vec<Repeat>) {
        let (mut kept, mut repeats) = (Vec::new(), Vec::new());
        let mut first = HashMap::new();
        for (j, mut column) in columns(self.matrix()).into_iter().enumerate() {
            let sign = column.iter().find(|&&a| a != 0).map_or(0, |a| a.signum());
            column.iter_mut().for_each(|a| *a *= sign);
            match *first.entry(column).or_insert(j) {
                _ if sign == 0 => repeats.push((j, None)),
                original if original < j => repeats.push((j, Some(original))),
                _ => kept.push(j),
            }
        }
        (kept, repeats)
    }
}
