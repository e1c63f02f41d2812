//! One real function of several variables, and what the searches for its zeros and its least value share.

mod gather;
mod probe;
mod walls;

use std::borrow::Cow;

use cheb_arith::Interval;
use cheb_formula::Formulas;
use cheb_formula::kernel::require_real;
use cheb_poly::{Basis, Equation, System};
use cheb_roots::Error;
use cheb_roots::evaluation::{Kind, Polynomial, Polynomials};

pub(crate) use gather::{Group, Part, gather};
pub(crate) use probe::{Probe, Regularity};
pub(crate) use walls::Walls;

use crate::model::{MAX_LENGTH, MAX_WORDS};

/// A polynomial gets Chebyshev models if its dense array has at most the first figure of entries, in up to three
/// variables, or at most the second for each term. Tuned, as are the next two.
const FEW_WORDS: usize = 400;
const WORDS_PER_TERM: usize = 24;

/// Beside models, a formula is still evaluated on each cell if it has at most so many steps.
const SHORT_STEPS: usize = 150;

/// A polynomial with models is also kept as a formula, for exact arithmetic, up to so many terms.
const MAX_EXACT_TERMS: usize = 2000;

/// One real function of one or more variables, for [`curves`](crate::curves) and [`minimize`](crate::minimize).
#[derive(Clone, Debug)]
pub struct ScalarFunction {
    variables: usize,
    /// There is at least one of these two forms.
    formula: Option<Formulas>,
    series: Option<Series>,
}

#[derive(Clone, Debug)]
pub(crate) struct Series {
    kind: Kind,
    polynomial: Polynomial,
    /// The function is this times the polynomial.
    sign: f64,
    /// The same, if it is in one variable and too long for one model.
    long: Option<Equation>,
}

/// The place of the one equation that is not zero, from those of all such.
fn sole(places: &[usize]) -> Result<usize, Error> {
    match *places {
        [] => Ok(0),
        [place] => Ok(place),
        _ => Err(Error::Mismatch(format!(
            "one equation or function is needed, and there are {}",
            places.len()
        ))),
    }
}

impl ScalarFunction {
    /// The function of a single template, or the left side of the one equation that is not written as `0`.
    ///
    /// # Errors
    ///
    /// There are several.
    pub fn from_formulas(formulas: &Formulas) -> Result<Self, Error> {
        Ok(Self::of_formula(formulas, sole(&formulas.nonzero_equations())?))
    }

    /// The left side of the equation at this place.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn of_formula(formulas: &Formulas, place: usize) -> Self {
        Self { variables: formulas.variables(), formula: Some(formulas.only(place)), series: None }
    }

    /// The series of [`System::single`], or the left side of the one equation that has terms.
    ///
    /// # Errors
    ///
    /// There are several, a coefficient is not real, or a root-system basis is past the limits of `cheb-poly`.
    pub fn from_system(system: &System) -> Result<Self, Error> {
        let has_terms = |&place: &usize| system.equations()[place].terms().len() > 0;
        let places: Vec<_> = (0..system.equations().len()).filter(has_terms).collect();
        Self::of_equation(system, None, sole(&places)?)
    }

    /// The left side of the equation at this place, in a system that may also be given as it was written.
    ///
    /// # Errors
    ///
    /// A coefficient is not real, or a root-system basis is past the limits of `cheb-poly`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn of_equation(
        system: &System,
        written: Option<&Formulas>,
        place: usize,
    ) -> Result<Self, Error> {
        require_real(system)?;
        let system = system.without_root_system()?;
        let equation = &system.equations()[place];
        let (degrees, terms) = (equation.degrees(), equation.terms().len());
        let words = degrees.iter().fold(1, |words: usize, k| words.saturating_mul(k + 1));
        let is_dense = words <= WORDS_PER_TERM * terms || words <= FEW_WORDS && degrees.len() <= 3;
        let fits = words <= MAX_WORDS && degrees.iter().all(|&degree| degree < MAX_LENGTH);
        let is_long = !fits && degrees.len() == 1 && system.basis() == Basis::Tensor;
        let mut series = None;
        if is_dense && words > 1 && (fits || is_long) && system.basis() != Basis::Cosine {
            let Polynomials { kind, mut equations, .. } = Polynomials::of(&system)?;
            let (polynomial, long) =
                (equations.swap_remove(place), is_long.then(|| equation.clone()));
            series = Some(Series { kind, polynomial, sign: 1.0, long });
        }
        let formula = match written {
            Some(written) => Some(written.only(place)),
            None if series.is_some() && terms > MAX_EXACT_TERMS => None,
            None => Some(Formulas::from_system(&system)?.only(place)),
        };
        Ok(Self { variables: degrees.len(), formula, series })
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn formula(&self) -> Option<&Formulas> {
        self.formula.as_ref()
    }

    /// The formula, if it is worth evaluating on each cell.
    pub(crate) fn quick_formula(&self) -> Option<&Formulas> {
        self.formula()
            .filter(|formula| self.series.is_none() || formula.steps().len() <= SHORT_STEPS)
    }

    /// A series that is too long for one model, and the sign that it is taken with.
    pub(crate) fn long(&self) -> Option<(&Equation, f64)> {
        self.series.as_ref().and_then(|series| Some((series.long.as_ref()?, series.sign)))
    }

    pub(crate) fn negated(&self) -> Self {
        Self {
            variables: self.variables,
            formula: self.formula().map(Formulas::negated),
            series: self.series.clone().map(|series| Series { sign: -series.sign, ..series }),
        }
    }

    /// The same function on this box, with better bounds beside its undefined points.
    pub(crate) fn tightened(&self, cell: &[Interval]) -> Cow<'_, Self> {
        let Some(formula) = self.formula().filter(|_| self.series.is_none()) else {
            return Cow::Borrowed(self);
        };
        Cow::Owned(Self { formula: Some(formula.with_entropy_bounds(cell)), series: None, ..*self })
    }

    /// A function with the same zeros, without the factors that have none and without powers of the others.
    pub(crate) fn reduced(&self) -> Self {
        let Some(reduced) = self.formula().map(Formulas::reduced) else { return self.clone() };
        match reduced.without_powers() {
            None if self.series.is_some() => self.clone(),
            plain => {
                Self { variables: self.variables, formula: plain.or(Some(reduced)), series: None }
            }
        }
    }
}
