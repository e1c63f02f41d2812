//! The parametrisation in floating point.

use ndarray::ArrayView1;
use num_traits::ToPrimitive;

use crate::map::RationalTerms;
use crate::polynomial::monomial;
use crate::{Error, Family, Variety};

impl Variety {
    /// The point with these real parameters, for plots: `u` for the cosine family, in the scale of
    /// the matrix as it was given, and `t` for the others.
    ///
    /// # Errors
    ///
    /// A number of parameters other than the number of rows, or root-system polynomials past their
    /// limits.
    pub fn evaluate(&self, parameters: &[f64]) -> Result<Vec<f64>, Error> {
        check_parameters(self.matrix.nrows(), parameters.len())?;
        let product = |factor: fn(f64, f64) -> f64| {
            let coordinate = |a: ArrayView1<'_, i64>| -> f64 {
                parameters.iter().zip(a).map(|(&t, &k)| factor(t, k as f64)).product()
            };
            self.matrix.columns().into_iter().map(coordinate).collect()
        };
        let cosine = |a: ArrayView1<'_, i64>| {
            let frequencies =
                a.iter().zip(&self.row_scales).map(|(&k, &scale)| k as f64 / scale as f64);
            frequencies.zip(parameters).map(|(k, u)| k * u).sum::<f64>().cos()
        };
        let polynomial = |terms: &RationalTerms| -> f64 {
            terms
                .iter()
                .map(|(e, c)| c.to_f64().unwrap_or(f64::NAN) * monomial(e, parameters))
                .sum()
        };
        Ok(match self.family {
            Family::Toric => product(f64::powf),
            Family::Tensor => product(first_kind),
            Family::SecondKind => product(second_kind),
            Family::Cosine => self.matrix.columns().into_iter().map(cosine).collect(),
            Family::RootSystem(_) => self.root_polynomials()?.iter().map(polynomial).collect(),
        })
    }
}

pub(crate) fn check_parameters(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        return Ok(());
    }
    Err(Error::Invalid(format!("expected {expected} parameter(s), but found {found}")))
}

fn first_kind(t: f64, k: f64) -> f64 {
    let x = t.abs();
    t.signum().powf(k) * if x <= 1.0 { (k * x.acos()).cos() } else { (k * x.acosh()).cosh() }
}

fn second_kind(t: f64, k: f64) -> f64 {
    let x = t.abs();
    let value = if x == 1.0 {
        k + 1.0
    } else if x < 1.0 {
        ((k + 1.0) * x.acos()).sin() / x.acos().sin()
    } else {
        ((k + 1.0) * x.acosh()).sinh() / x.acosh().sinh()
    };
    t.signum().powf(k) * value
}
