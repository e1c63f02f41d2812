//! Repeated derivatives and integrals, and definite integrals.

use super::algebra::MAX_PAIRS;
use super::{Kind, Series};
use crate::field::is_finite;
use crate::limits::{check, entries};
use crate::{Error, Field};

impl<K: Kind, C: Field> Series<K, C> {
    /// The derivative of this order.
    ///
    /// # Errors
    ///
    /// A coefficient that is not finite, or an order and a length that multiply to more than 2.5 billion.
    pub fn nth_derivative(&self, order: usize) -> Result<Self, Error> {
        let (series, length) = (self.clone().finite("a coefficient")?, self.coefficients.len());
        if order >= length {
            return Ok(Self::default());
        }
        check("the order times the number of terms", entries([order, length]), MAX_PAIRS)?;
        (0..order).try_fold(series, |f, _| f.derivative().finite("a coefficient of the derivative"))
    }

    /// Integrates once for each constant, which is the value of that integral at `start`.
    ///
    /// ```
    /// use cheb_poly::TSeries;
    ///
    /// // y'' = 2, y'(1) = 2 and y(1) = 1.
    /// let y = TSeries::new(vec![2.0]).nth_integral(&[2.0, 1.0], 1.0)?;
    /// assert_eq!(y.to_monomials(), [0.0, 0.0, 1.0]);
    /// # Ok::<(), cheb_poly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A number that is not finite, or an order and a final length that multiply to more than 2.5 billion.
    pub fn nth_integral(&self, constants: &[C], start: C) -> Result<Self, Error> {
        let steps = entries([constants.len(), self.coefficients.len() + constants.len()]);
        check("the order times the number of terms", steps, MAX_PAIRS)?;
        if !constants.iter().chain([&start]).all(is_finite) {
            return Err(Error::NotFinite("a constant or the start of the integral".into()));
        }
        constants.iter().try_fold(self.clone().finite("a coefficient")?, |series, constant| {
            let integral = series.integral();
            let shift = constant.clone() - integral.evaluate(start.clone());
            (integral + Self::new(vec![shift])).finite("a coefficient of the integral")
        })
    }

    /// The integral from `lo` to `hi`.
    ///
    /// # Errors
    ///
    /// An end, a coefficient or the integral is not finite.
    pub fn integral_over(&self, lo: C, hi: C) -> Result<C, Error> {
        let integral = self.integral();
        let value = integral.evaluate(hi) - integral.evaluate(lo);
        if is_finite(&value) {
            Ok(value)
        } else {
            Err(Error::NotFinite("the integral, or one of its ends,".into()))
        }
    }
}
