//! Values and gradients at points so far out that doubles overflow.

use num_complex::Complex64;

use crate::limits::check;
use crate::sparse::check_length;
use crate::{DenseSeries, Error, Field, SparseSeries};

/// A value and a gradient that share the factor `2^exponent`.
///
/// The jets of a system's equations are the rows of its Jacobian, each with its own scale. Newton's
/// method does not depend on these scales.
#[derive(Clone, Debug, PartialEq)]
pub struct Jet {
    value: Complex64,
    gradient: Vec<Complex64>,
    exponent: i64,
}

impl Jet {
    /// The value, divided by `2^exponent`.
    pub fn value(&self) -> Complex64 {
        self.value
    }

    /// The partial derivatives, divided by `2^exponent`.
    pub fn gradient(&self) -> &[Complex64] {
        &self.gradient
    }

    /// The power of two that was taken out.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }
}

/// `(T_k(x), T_k'(x))` over `2^exponent`, with the exponent.
type Entry = (Complex64, Complex64, i64);

/// The most entries in the tables of all variables: about 250 MB.
const MAX_TABULATED: usize = 6_400_000;

fn table(x: Complex64, degree: usize) -> Vec<Entry> {
    let mut entries = vec![(1.0.into(), 0.0.into(), 0)];
    // T_{-1} = T_1 starts the recurrence.
    let (mut value, mut slope) = (x, Complex64::from(1.0));
    for k in 0..degree {
        let (last, last_slope, exponent): Entry = entries[k];
        let next = 2.0 * x * last - value;
        let next_slope = 2.0 * (last + x * last_slope) - slope;
        let shift = next.l1_norm().max(last.l1_norm()).log2().max(0.0).floor();
        let factor = (-shift).exp2();
        entries.push((next * factor, next_slope * factor, exponent + shift as i64));
        (value, slope) = (last * factor, last_slope * factor);
    }
    entries
}

impl<C: Field + Into<Complex64>> SparseSeries<C> {
    /// The value and the gradient at a complex point, scaled so that neither overflows.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates, or one that is not finite, or the degrees add up
    /// to more than 6,400,000.
    pub fn jet(&self, point: &[Complex64]) -> Result<Jet, Error> {
        check_length("the point", point.len(), self.variables())?;
        if !point.iter().all(|x| (8.0 * x).is_finite()) {
            return Err(Error::NotFinite("a coordinate of the point".into()));
        }
        check("the sum of the degrees", self.degrees().iter().sum(), MAX_TABULATED)?;
        let tables: Vec<_> = point.iter().zip(self.degrees()).map(|(&x, d)| table(x, d)).collect();
        let size = |a: &[usize]| a.iter().zip(&tables).map(|(&k, table)| table[k].2).sum::<i64>();
        let exponent = self.terms().map(|(a, _)| size(a)).max().unwrap_or(0);
        let mut jet = Jet { value: 0.0.into(), gradient: vec![0.0.into(); point.len()], exponent };
        for (a, c) in self.terms() {
            let weight = c.clone().into() * ((size(a) - exponent) as f64).exp2();
            let product = |derived: Option<usize>| -> Complex64 {
                let entries = a.iter().zip(&tables).map(|(&k, table)| table[k]).enumerate();
                entries.map(|(i, e)| if derived == Some(i) { e.1 } else { e.0 }).product()
            };
            jet.value += weight * product(None);
            for (axis, slope) in jet.gradient.iter_mut().enumerate() {
                *slope += weight * product(Some(axis));
            }
        }
        Ok(jet)
    }
}

impl<C: Field + Into<Complex64>> DenseSeries<C> {
    /// The value and the gradient at a complex point, scaled so that neither overflows.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates, or one that is not finite.
    pub fn jet(&self, point: &[Complex64]) -> Result<Jet, Error> {
        self.to_sparse().jet(point)
    }
}
