//! The variety of a matrix. Each submodule picks the method for one kind of figure.

mod equations;
mod evaluate;
mod figures;
mod singularities;

use std::sync::OnceLock;

use cheb_arith::budget::Refusal;
use cheb_polytope::Polytope;
use ndarray::{Array2, ArrayView2};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;

use crate::limits::{MAX_COLUMNS, MAX_ENTRY, MAX_ROWS};
use crate::map::RationalTerms;
use crate::matrix::{columns, polytope_with_origin, symmetric_polytope};
use crate::polynomial::univariate::Kind;
use crate::{CosineDegree, Curve, Derived, Error, Family, Polynomial, TensorBounds};

pub(crate) use evaluate::check_parameters;

type Cache<T> = OnceLock<Result<T, Error>>;

/// The Zariski closure in `C^n` of the image of the map whose coordinates are the functions that a
/// [`Family`] gives to the columns of an `m×n` matrix.
///
/// Making one only checks the matrix. Each figure is computed when it is asked for, so one that is
/// past the [`limits`](crate::limits) does not hold back the others.
#[derive(Clone, Debug)]
pub struct Variety {
    family: Family,
    matrix: Array2<i64>,
    /// What each row was multiplied by to clear its denominators.
    row_scales: Vec<i64>,
    seed: u64,
    degrees: Cache<figures::Degrees>,
    equations: Cache<Derived<Vec<Polynomial>>>,
    root_polynomials: Cache<Vec<RationalTerms>>,
}

impl Variety {
    /// The variety of a matrix with one exponent in each column. Columns may repeat or be zero, and
    /// rows may be dependent.
    ///
    /// # Errors
    ///
    /// An empty matrix, a negative entry outside the cosine family, a number of rows that the
    /// family does not allow, or a size past the [`limits`](crate::limits).
    pub fn new(family: Family, a: ArrayView2<'_, i64>) -> Result<Self, Error> {
        check_shape(family, a.dim())?;
        for ((i, j), &entry) in a.indexed_iter() {
            if entry < 0 && family != Family::Cosine {
                return Err(cosine_only(entry, (i, j), "negative"));
            }
            if !(-MAX_ENTRY..=MAX_ENTRY).contains(&entry) {
                return Err(large_entry());
            }
        }
        Ok(Self {
            family,
            matrix: a.to_owned(),
            row_scales: vec![1; a.nrows()],
            seed: 0,
            degrees: Cache::new(),
            equations: Cache::new(),
            root_polynomials: Cache::new(),
        })
    }

    /// As [`new`](Self::new), for a cosine matrix that may hold fractions.
    ///
    /// Each row is multiplied by its least common denominator, which leaves the variety as it is.
    /// The map degree and the polytope are those of the resulting [`matrix`](Self::matrix).
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new), and a fraction outside the cosine family.
    pub fn from_rationals(family: Family, a: ArrayView2<'_, BigRational>) -> Result<Self, Error> {
        check_shape(family, a.dim())?;
        let narrow =
            |x: BigInt| i64::try_from(x).ok().filter(|&x| x <= MAX_ENTRY).ok_or_else(large_entry);
        let mut row_scales = vec![1; a.nrows()];
        for ((i, j), entry) in a.indexed_iter().filter(|(_, entry)| !entry.is_integer()) {
            if family != Family::Cosine {
                return Err(cosine_only(entry, (i, j), "not an integer"));
            }
            row_scales[i] = narrow(entry.denom().lcm(&row_scales[i].into()))?;
        }
        let mut matrix = Array2::zeros(a.dim());
        for ((i, j), entry) in a.indexed_iter() {
            matrix[[i, j]] = narrow(entry.numer() * row_scales[i] / entry.denom())?;
        }
        Ok(Self { row_scales, ..Self::new(family, matrix.view())? })
    }

    /// Sets the seed of the random choices, which is 0 at first. Results do not depend on it,
    /// unless a choice is one of the rare bad ones.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, degrees: Cache::new(), equations: Cache::new(), ..self }
    }

    /// The family.
    pub fn family(&self) -> Family {
        self.family
    }

    /// The matrix, with denominators cleared.
    pub fn matrix(&self) -> ArrayView2<'_, i64> {
        self.matrix.view()
    }

    /// `P_A`, the hull of the columns and the origin; for the cosine family `P_cos`, the hull of
    /// the columns and their negatives.
    ///
    /// # Errors
    ///
    /// A hull past the [limits](cheb_polytope::limits).
    pub fn polytope(&self) -> Result<Polytope, Error> {
        match self.family {
            Family::Cosine => symmetric_polytope(self.matrix()),
            _ => polytope_with_origin(self.matrix()),
        }
    }

    /// The polytopes and degree bounds of a tensor variety.
    ///
    /// # Errors
    ///
    /// Another family, or a polytope past the [limits](cheb_polytope::limits).
    pub fn tensor_bounds(&self) -> Result<TensorBounds, Error> {
        self.require(Family::Tensor, "the bounds of Section 4")?;
        TensorBounds::new(self.matrix(), *self.dimension()?.value() == self.matrix.nrows())
    }

    /// The factors of the degree of a cosine variety, and its number of solution pairs.
    ///
    /// # Errors
    ///
    /// Another family, or a polytope past the [limits](cheb_polytope::limits).
    pub fn cosine_degree(&self) -> Result<CosineDegree, Error> {
        self.require(Family::Cosine, "the factors of Theorem 5.3")?;
        CosineDegree::new(self.matrix())
    }

    /// The T-curve of a tensor or cosine matrix of one row, or the U-curve. `None` for any other
    /// variety, and for a row of zeros.
    pub fn curve(&self) -> Option<Curve> {
        let kind = match self.family {
            Family::Tensor | Family::Cosine if self.matrix.nrows() == 1 => Kind::First,
            Family::SecondKind => Kind::Second,
            _ => return None,
        };
        Curve::new(kind, self.matrix.iter().map(|a| a.unsigned_abs() as usize).collect(), self.seed)
    }

    fn require(&self, family: Family, what: &str) -> Result<(), Error> {
        if self.family == family {
            return Ok(());
        }
        Err(Error::Unsupported(format!("{what} are for the {family} family, not {}", self.family)))
    }

    /// The coordinates of a root-system variety. Other families have none.
    fn root_polynomials(&self) -> Result<&[RationalTerms], Error> {
        let Family::RootSystem(roots) = self.family else { return Ok(&[]) };
        let expand = || Ok(roots.chebyshev_polynomials(columns(self.matrix()))?);
        self.root_polynomials.get_or_init(expand).as_deref().map_err(Error::clone)
    }
}

fn large_entry() -> Error {
    Error::too_large("an entry of A, with denominators cleared,", MAX_ENTRY as u64)
}

fn check_shape(family: Family, (m, n): (usize, usize)) -> Result<(), Error> {
    if m == 0 || n == 0 {
        return Err(Error::Invalid("the matrix A is empty".into()));
    }
    Error::check("the number of rows of A", m, MAX_ROWS)?;
    Error::check("the number of columns of A", n, MAX_COLUMNS)?;
    let rows = match family {
        Family::SecondKind => 1,
        Family::RootSystem(roots) => roots.rank(),
        _ => m,
    };
    if rows == m {
        return Ok(());
    }
    Err(Error::Invalid(format!("the family {family} needs {rows} row(s), but A has {m}")))
}

fn cosine_only(entry: impl std::fmt::Display, (i, j): (usize, usize), fault: &str) -> Error {
    let place = format!("row {}, column {}", i + 1, j + 1);
    Error::Invalid(format!(
        "the entry {entry} in {place} is {fault}; only the cosine family allows that"
    ))
}
