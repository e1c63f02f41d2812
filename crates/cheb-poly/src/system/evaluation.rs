//! The values and the Jacobian of a system at a point.

use ndarray::{Array1, Array2};
use num_complex::Complex64;

use super::System;
use crate::sparse::check_length;
use crate::{Basis, Error};

impl System {
    /// The value of each equation at a real or complex point, in doubles and with the rounded
    /// coefficients. In the cosine basis the point holds the angles `u`.
    ///
    /// ```
    /// use cheb_poly::{Basis, System};
    ///
    /// let system = System::from_terms(Basis::Tensor, [[(vec![3], 1.0), (vec![0], 2.0)]])?;
    /// assert_eq!(system.evaluate(&[0.5])?[0], 1.0.into());
    /// assert_eq!(system.jacobian(&[1.0])?[[0, 0]], 9.0.into());
    /// # Ok::<(), cheb_poly::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates, a coordinate or a value is not finite, or the
    /// polynomials of a root system are past the [`limits`](crate::limits).
    pub fn evaluate<X: Copy + Into<Complex64>>(
        &self,
        point: &[X],
    ) -> Result<Array1<Complex64>, Error> {
        let (values, _) = self.linearised(point.iter().map(|&x| x.into()).collect())?;
        check_finite("the value of an equation", &values)?;
        Ok(values)
    }

    /// The matrix whose entry `[i, j]` is the derivative of equation `i` in variable `j` at the point.
    ///
    /// # Errors
    ///
    /// Those of [`evaluate`](Self::evaluate).
    pub fn jacobian<X: Copy + Into<Complex64>>(
        &self,
        point: &[X],
    ) -> Result<Array2<Complex64>, Error> {
        let (_, jacobian) = self.linearised(point.iter().map(|&x| x.into()).collect())?;
        check_finite("an entry of the Jacobian", &jacobian)?;
        Ok(jacobian)
    }

    fn linearised(
        &self,
        point: Vec<Complex64>,
    ) -> Result<(Array1<Complex64>, Array2<Complex64>), Error> {
        check_length("the point", point.len(), self.variables())?;
        check_finite("a coordinate of the point", &point)?;
        let system = self.without_root_system()?;
        let mut values = Array1::zeros(system.equations.len());
        let mut jacobian = Array2::zeros((system.equations.len(), point.len()));
        let mut gradient = vec![Complex64::ZERO; point.len()];
        for (row, equation) in system.equations.iter().enumerate() {
            for (exponent, c) in equation.terms() {
                values[row] += c.rounded() * term(system.basis, exponent, &point, &mut gradient);
                for (column, slope) in gradient.iter().enumerate() {
                    jacobian[[row, column]] += c.rounded() * slope;
                }
            }
        }
        Ok((values, jacobian))
    }
}

fn check_finite<'a>(
    what: &str,
    numbers: impl IntoIterator<Item = &'a Complex64>,
) -> Result<(), Error> {
    crate::check_finite(what, numbers.into_iter().flat_map(|z| [&z.re, &z.im]))
}

/// The value of one basis function, and its gradient.
fn term(
    basis: Basis,
    exponent: &[i32],
    point: &[Complex64],
    gradient: &mut [Complex64],
) -> Complex64 {
    if basis == Basis::Cosine {
        let angle: Complex64 = exponent.iter().zip(point).map(|(&k, u)| u * f64::from(k)).sum();
        let sine = angle.sin();
        gradient.iter_mut().zip(exponent).for_each(|(slope, &k)| *slope = -sine * f64::from(k));
        return angle.cos();
    }
    let mut product = Complex64::ONE;
    for (axis, (&k, &x)) in exponent.iter().zip(point).enumerate() {
        let (value, slope_over_k) = match k.unsigned_abs() {
            0 => {
                gradient[axis] = Complex64::ZERO;
                continue;
            }
            k if basis == Basis::Tensor => chebyshev(k, x),
            k => (x.powu(k), x.powu(k - 1)),
        };
        gradient[..axis].iter_mut().for_each(|slope| *slope *= value);
        gradient[axis] = product * slope_over_k * f64::from(k);
        product *= value;
    }
    product
}

/// `T_k(x)` and `U_{k-1}(x)` for `k > 0`, by squaring in `(x + s)^k = T_k + s U_{k-1}`, where `s² = x² - 1`.
fn chebyshev(k: u32, x: Complex64) -> (Complex64, Complex64) {
    let s_squared = (x - 1.0) * (x + 1.0);
    let (mut t, mut u) = (x, Complex64::ONE);
    for bit in (0..k.ilog2()).rev() {
        (t, u) = (t * t + s_squared * u * u, 2.0 * t * u);
        if k >> bit & 1 == 1 {
            (t, u) = (t * x + s_squared * u, t + x * u);
        }
    }
    (t, u)
}
