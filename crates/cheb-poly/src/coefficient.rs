//! The exact numbers that systems are made of.

use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

/// An exact complex rational number, stored as doubles when doubles hold it exactly.
///
/// A double stands for its exact binary value: `Coefficient::from(0.1)` is not 1/10.
#[derive(Clone, Debug, PartialEq)]
pub struct Coefficient {
    rounded: Complex64,
    /// Present exactly when `rounded` is not the value.
    exact: Option<Box<Complex<BigRational>>>,
}

impl Coefficient {
    /// The nearest doubles. They are infinite or zero for a value outside their range.
    pub fn rounded(&self) -> Complex64 {
        self.rounded
    }

    /// The exact value, or `None` if it was made from an infinity or a NaN.
    /// A [`System`](crate::System) holds no such coefficient.
    pub fn exact(&self) -> Option<Complex<BigRational>> {
        match &self.exact {
            Some(exact) => Some((**exact).clone()),
            None => Some(Complex::new(
                BigRational::from_float(self.rounded.re)?,
                BigRational::from_float(self.rounded.im)?,
            )),
        }
    }

    /// Whether [`rounded`](Self::rounded) is the exact value.
    pub fn is_double(&self) -> bool {
        self.exact.is_none()
    }

    /// Whether the imaginary part is exactly zero.
    pub fn is_real(&self) -> bool {
        self.exact.as_ref().map_or(self.rounded.im == 0.0, |exact| exact.im.is_zero())
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.is_double() && self.rounded.is_zero()
    }

    pub(crate) fn is_finite(&self) -> bool {
        !self.is_double() || self.rounded.is_finite()
    }

    /// The exact sum of two finite coefficients.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        (self.exact().unwrap_or_default() + other.exact().unwrap_or_default()).into()
    }
}

impl From<Complex64> for Coefficient {
    fn from(rounded: Complex64) -> Self {
        Self { rounded, exact: None }
    }
}

impl From<f64> for Coefficient {
    fn from(value: f64) -> Self {
        Complex64::from(value).into()
    }
}

impl From<Complex<BigRational>> for Coefficient {
    fn from(exact: Complex<BigRational>) -> Self {
        let round = |part: &BigRational| part.to_f64().unwrap_or(f64::NAN);
        let double = Self::from(Complex64::new(round(&exact.re), round(&exact.im)));
        if double.exact().as_ref() == Some(&exact) {
            double
        } else {
            Self { exact: Some(Box::new(exact)), ..double }
        }
    }
}

impl From<BigRational> for Coefficient {
    fn from(value: BigRational) -> Self {
        Complex::from(value).into()
    }
}
