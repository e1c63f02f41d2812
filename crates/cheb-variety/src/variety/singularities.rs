//! The singular locus.

use ndarray::Axis;
use num_complex::Complex64;

use crate::curve::{multiple_points, nodes};
use crate::polynomial::univariate::Kind;
use crate::singular::jacobian_ideal;
use crate::{Curve, Derived, Error, Family, Method, Polynomial, SingularLocus, SingularPoint};
use crate::{Variety, cosine};

impl Variety {
    /// The singular locus of the affine variety, in the most explicit form known.
    ///
    /// | variety | form |
    /// | --- | --- |
    /// | T-curve, in any space | exact points with multiplicities; in the plane, the Padua points |
    /// | plane U-curve | points with multiplicities, complex ones included |
    /// | cosine surface in 3-space | exact points and curves |
    /// | any other cosine variety | the [`singular_superset`](Self::singular_superset) |
    /// | the rest | the [`singular_ideal`](Self::singular_ideal) |
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn singular_locus(&self) -> Result<Derived<SingularLocus>, Error> {
        let of_points = |points| SingularLocus::exactly(points, Vec::new());
        if self.is_linear()? {
            return Ok(Method::Theorem("an affine space is smooth").gives(of_points(Vec::new())));
        }
        let dimension = self.dimension()?.into_value();
        if let Some(curve) = self.first_kind_curve(dimension) {
            let method =
                Method::Theorem("Theorem 3.3, extended to any space: pairs of equal cosines");
            return Ok(method.gives(of_points(nodes(&curve.degrees().collect::<Vec<_>>())?)));
        }
        match self.family {
            Family::Cosine if (dimension, self.matrix.ncols()) == (2, 3) => {
                let kernel = cosine::kernel(self.matrix())?;
                let locus = cosine::singular_locus_of_surface([0, 1, 2].map(|j| kernel[[0, j]]))?;
                Ok(Method::Theorem("closed form from the kernel vector of A").gives(locus))
            }
            Family::Cosine => self.singular_superset(),
            _ => match self.second_kind_points()? {
                Some(points) => {
                    let method = "multiplicities by gcds modulo primes, coordinates numerically";
                    Ok(Method::Modular(method).gives(of_points(points)))
                }
                None => {
                    let locus =
                        |ideal| SingularLocus { ideal: Some(ideal), ..of_points(Vec::new()) };
                    Ok(self.singular_ideal()?.map(locus))
                }
            },
        }
    }

    /// A superset of the singular locus of a cosine variety: the images of the points where the
    /// Jacobian drops rank or two sheets meet. Its parts may contain one another.
    ///
    /// This is Proposition 5.6, corrected in two ways: each column chooses its own side of the
    /// condition, and shifts by `2π` are followed for rational entries. The search is exponential
    /// in the number of columns.
    ///
    /// # Errors
    ///
    /// Another family, or a size past the [`limits`](crate::limits).
    pub fn singular_superset(&self) -> Result<Derived<SingularLocus>, Error> {
        self.require(Family::Cosine, "the sets of Proposition 5.6")?;
        crate::polynomial::check_variables(self.matrix.ncols())?;
        let method = Method::Theorem("Proposition 5.6, with both sides allowed for each column");
        Ok(method.gives(cosine::singular_superset(self.matrix())?))
    }

    /// Equations of the singular locus by the Jacobian criterion: the
    /// [`equations`](Self::equations), and the minors of their Jacobian whose size is the
    /// codimension.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn singular_ideal(&self) -> Result<Derived<Vec<Polynomial>>, Error> {
        let equations = self.equations()?;
        let method = if equations.method().is_theorem() {
            Method::Theorem("the Jacobian criterion")
        } else {
            Method::Modular("the Jacobian criterion, on equations found modulo primes")
        };
        let codimension = self.matrix.ncols() - self.dimension()?.value();
        Ok(method.gives(jacobian_ideal(equations.value(), codimension)?))
    }

    /// The variety as a T-curve, which it is for one nonzero tensor row and for cosines of rank 1.
    fn first_kind_curve(&self, dimension: usize) -> Option<Curve> {
        let mut rows = self.matrix.rows().into_iter().filter(|row| row.iter().any(|&a| a != 0));
        let entries = rows.next()?.iter().map(|a| a.unsigned_abs() as usize).collect();
        let is_curve = match self.family {
            Family::Tensor => rows.next().is_none(),
            Family::Cosine => dimension == 1,
            _ => false,
        };
        Curve::new(Kind::First, entries, self.seed).filter(|_| is_curve)
    }

    /// The singular points of a U-curve that lies in a coordinate plane, but for repeated and zero
    /// columns.
    fn second_kind_points(&self) -> Result<Option<Vec<SingularPoint>>, Error> {
        let (kept, repeats) = self.distinct_columns();
        if self.family != Family::SecondKind || kept.len() != 2 {
            return Ok(None);
        }
        let plane = Self::new(self.family, self.matrix.select(Axis(1), &kept).view())?;
        let Some(curve) = plane.with_seed(self.seed).curve() else { return Ok(None) };
        let mut points = multiple_points(&curve)?;
        for SingularPoint { coordinates, .. } in &mut points {
            for &(j, original) in &repeats {
                coordinates.insert(j, original.map_or(Complex64::ONE, |i| coordinates[i]));
            }
        }
        Ok(Some(points))
    }
}
