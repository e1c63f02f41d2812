//! Curves parametrised by Chebyshev polynomials of the first or the second kind.

mod aberth;
mod discriminant;
mod inverse;
mod multiple_points;
mod nodes;
mod real;

use cheb_arith::budget::{Refusal, product};
use cheb_arith::exact::{from_public, to_public};
use malachite_base::num::basic::traits::Zero;
use malachite_base::polynomial::Polynomial as _;
use malachite_nz::integer_polynomial::IntegerPolynomial;
use num_integer::Integer;
use num_rational::BigRational;

use crate::limits::{MAX_TERMS, singular_locus_budget};
use crate::map::Map;
use crate::polynomial::univariate::{self, Integral, Kind};
use crate::{Error, Polynomial};

pub use discriminant::Discriminant;
pub use inverse::Inverse;
pub(crate) use multiple_points::multiple_points;
pub(crate) use nodes::nodes;
pub use real::RealIntersections;

/// The curve `(T_{a_1}(t), …, T_{a_n}(t))` or `(U_{a_1}(t), …, U_{a_n}(t))`, from
/// [`Variety::curve`](crate::Variety::curve).
///
/// The map may cover the curve several times. It then factors through a **proper parameter** `s`,
/// which is one to one on almost all points, and in which the methods here work:
///
/// | curve | `s` |
/// | --- | --- |
/// | first kind | `T_g(t)`, where `g` is the gcd of the entries |
/// | second kind, all nonzero entries equal to `a` | `U_a(t)` |
/// | second kind, otherwise, all entries even | `t²` |
/// | second kind, otherwise | `t` |
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve {
    kind: Kind,
    entries: Vec<usize>,
    map_degree: usize,
    seed: u64,
}

impl Curve {
    /// `None` if every entry is zero.
    pub(crate) fn new(kind: Kind, entries: Vec<usize>, seed: u64) -> Option<Self> {
        let gcd = entries.iter().fold(0, |gcd, a| a.gcd(&gcd));
        // A right factor of degree `d ≥ 3` of `U_a` starts `t^d - d(a-1)/(4a) t^(d-2)`, so
        // different entries cannot share one.
        let is_line = entries.iter().all(|&a| a == 0 || a == gcd);
        let map_degree = if kind == Kind::First || is_line { gcd } else { gcd.gcd(&2) };
        (gcd > 0).then_some(Self { kind, entries, map_degree, seed })
    }

    /// The coordinates as polynomials in the proper parameter, which is written `x1`.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn parametrization(&self) -> Result<Vec<Polynomial>, Error> {
        Ok(self.coordinates()?.iter().map(|f| univariate::to_polynomial(f)).collect())
    }

    /// The primitive polynomial whose roots are the values of the proper parameter at the point.
    /// Its degree is the multiplicity of the curve there, so it is 1 off the curve.
    ///
    /// # Errors
    ///
    /// A point of the wrong length, or a size past the [`limits`](crate::limits).
    pub fn parameters_at(&self, point: &[BigRational]) -> Result<Polynomial, Error> {
        self.check_length("point", point.len())?;
        let mut budget = singular_locus_budget();
        let mut gcd = IntegerPolynomial::ZERO;
        for (mut f, x) in self.coordinates()?.into_iter().zip(point) {
            f.iter_mut().for_each(|c| *c *= from_public(x.denom()));
            f[0] -= from_public(x.numer());
            let f = IntegerPolynomial::from_coefficients_asc(f);
            gcd = univariate::sturm_sequence(f, gcd, &mut budget, |_| ())?;
        }
        Ok(univariate::to_polynomial(gcd.coefficients_asc()).primitive_part())
    }

    /// Whether every real hyperplane through the origin meets the curve only at real parameters.
    ///
    /// That holds exactly when the degrees of the coordinates in the proper parameter differ by at
    /// most 1, since their roots then interlace (Theorems 3.5 and 3.8, and Obreschkoff's converse).
    pub fn is_hyperbolic(&self) -> bool {
        self.degree() - self.real_lower_bound() <= 1
    }

    /// The least degree of a coordinate in the proper parameter; for coprime entries, `min a_j`.
    ///
    /// Every real hyperplane through the origin meets the curve at that many distinct real
    /// parameters in `(-1, 1)`, or more. This is Theorem 3.4 and Conjecture 6.1, which follows from
    /// orthogonality (Sturm and Hurwitz).
    pub fn real_lower_bound(&self) -> usize {
        self.degrees().min().unwrap_or(0)
    }

    pub(crate) fn degree(&self) -> usize {
        self.degrees().max().unwrap_or(0)
    }

    pub(crate) fn map_degree(&self) -> usize {
        self.map_degree
    }

    /// The degrees of the coordinates in the proper parameter.
    pub(crate) fn degrees(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|a| a / self.map_degree)
    }

    pub(crate) fn map(&self) -> Result<Map, Error> {
        Ok(polynomial_map(&self.coordinates()?))
    }

    fn coordinates(&self) -> Result<Vec<Integral>, Error> {
        let words = self.degrees().map(|d| product([d + 1, d / 64 + 4]));
        Error::check(
            "the size of the curve's polynomials",
            words.fold(0, usize::saturating_add),
            20 * MAX_TERMS,
        )?;
        let is_line = self.degree() == 1;
        let coordinate = |(&a, d): (&usize, usize)| match self.kind {
            Kind::Second if !is_line => Ok(univariate::chebyshev(Kind::Second, a)?
                .into_iter()
                .step_by(self.map_degree)
                .collect()),
            _ => univariate::chebyshev(Kind::First, d),
        };
        self.entries.iter().zip(self.degrees()).map(coordinate).collect()
    }

    fn check_length(&self, what: &str, length: usize) -> Result<(), Error> {
        let n = self.entries.len();
        if length == n {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "the {what} has {length} entries, but the curve lies in {n}-space"
        )))
    }
}

fn polynomial_map(coordinates: &[Integral]) -> Map {
    let terms = |f: &Integral| {
        (0..)
            .zip(f)
            .filter(|(_, c)| **c != 0)
            .map(|(k, c)| (vec![k], to_public(c).into()))
            .collect()
    };
    Map::Polynomial { variables: 1, coordinates: coordinates.iter().map(terms).collect() }
}
