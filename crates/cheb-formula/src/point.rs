//! What users ask of formulas: values, Jacobians, bounds, and the test of one box.

use cheb_arith::Interval;
use ndarray::Array2;

use crate::contraction::{Contraction, Contractor};
use crate::error::check_variables;
use crate::evaluator::{Domain, Evaluator};
use crate::{Error, Formulas};

/// What the Krawczyk test proved about a box.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// The box holds exactly one zero, and it lies in this smaller box.
    Unique(Vec<Interval>),
    /// The box holds no zero.
    Empty,
    /// Nothing was proved. A smaller box may do better.
    Undecided,
}

impl Formulas {
    /// The value of each equation at a point, in double precision. They are NaN at a point where any
    /// equation is undefined.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates, or one that is not finite.
    pub fn values(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        let bounds = self.enclose(&thin(point)?)?;
        Ok(bounds.map_or(vec![f64::NAN; self.equations()], |bounds| {
            bounds.iter().map(estimate).collect()
        }))
    }

    /// The Jacobian at a point, with one row for each equation. It is NaN where there is none.
    ///
    /// # Errors
    ///
    /// As for [`values`](Self::values).
    pub fn jacobian(&self, point: &[f64]) -> Result<Array2<f64>, Error> {
        let mut row = thin(point)?;
        self.check(&row)?;
        let mut jacobian = Array2::from_elem((self.equations(), row.len()), f64::NAN);
        let mut evaluator = Evaluator::new(self, &0.0);
        if evaluator.evaluate(&row) == Domain::Whole {
            for (i, mut entries) in jacobian.rows_mut().into_iter().enumerate() {
                evaluator.gradient(i, &mut row);
                entries.iter_mut().zip(&row).for_each(|(entry, bound)| *entry = estimate(bound));
            }
        }
        Ok(jacobian)
    }

    /// Intervals that hold every value of each equation at those points of the box where all are
    /// defined. `None` means that there is no such point.
    ///
    /// # Errors
    ///
    /// The box has another number of intervals.
    pub fn enclose(&self, region: &[Interval]) -> Result<Option<Vec<Interval>>, Error> {
        self.check(region)?;
        let mut evaluator = Evaluator::new(self, &0.0);
        let defined = evaluator.evaluate(region) != Domain::Empty;
        Ok(defined.then(|| (0..self.equations()).map(|i| *evaluator.value(i)).collect()))
    }

    /// The Krawczyk test on a box, in the Gauss-Seidel form of Hansen and Sengupta.
    ///
    /// # Errors
    ///
    /// The box has another number of intervals, or there are more equations than variables.
    pub fn krawczyk(&self, region: &[Interval]) -> Result<Verdict, Error> {
        self.check(region)?;
        check_variables("equation", self.equations(), self.variables)?;
        if !region.iter().all(|x| x.width().is_finite()) {
            return Ok(Verdict::Undecided);
        }
        let mut narrowed = region.to_vec();
        Ok(match Contractor::new(self, &0.0).contract(&mut narrowed) {
            Contraction::Empty => Verdict::Empty,
            Contraction::ExactlyOne => Verdict::Unique(narrowed),
            _ => Verdict::Undecided,
        })
    }

    fn check(&self, region: &[Interval]) -> Result<(), Error> {
        check_variables("coordinate", region.len(), self.variables())
    }
}

fn thin(point: &[f64]) -> Result<Vec<Interval>, Error> {
    let not_finite = || cheb_poly::Error::NotFinite("a coordinate of the point".into()).into();
    point.iter().map(|&x| Interval::new(x, x).ok_or_else(not_finite)).collect()
}

fn estimate(bound: &Interval) -> f64 {
    0.5 * bound.lo() + 0.5 * bound.hi()
}
