//! Sums, products and powers of approximations, and the operators.

use std::ops::{Add, Div, Mul, Neg, Sub};

use ndarray::ArrayD;

use super::Interpolant;
use crate::dense::check_shape;
use crate::product::{product_shape, real_product};
use crate::{DenseSeries, Error, InterpolationOptions, check_finite};

impl Interpolant {
    /// The power, by repeated squaring. The power 0 of any function is 1.
    ///
    /// # Errors
    ///
    /// The power overflows, or a product on the way is past the [`limits`](crate::limits).
    pub fn pow(&self, exponent: usize) -> Result<Self, Error> {
        let Some(highest) = exponent.checked_ilog2() else { return self.constant(1.0) };
        let mut power = self.clone();
        for bit in (0..highest).rev() {
            power = power.times(&power)?;
            if exponent >> bit & 1 == 1 {
                power = power.times(self)?;
            }
        }
        Ok(power)
    }

    /// A number as a function on the same box.
    fn constant(&self, value: f64) -> Result<Self, Error> {
        check_finite("the constant", [&value])?;
        let series = DenseSeries::new(ArrayD::from_elem(vec![1; self.region.variables()], value))?;
        Ok(Self { series, region: self.region.clone(), error: 0.0, converged: true })
    }

    fn plus(&self, other: &Self) -> Result<Self, Error> {
        self.check_same_box(other)?;
        let (a, b) = (self.series.coefficients(), other.series.coefficients());
        check_shape(&a.shape().iter().zip(b.shape()).map(|(a, b)| *a.max(b)).collect::<Vec<_>>())?;
        let (sum, error) = (&self.series + &other.series, self.error + other.error);
        Self::rounded(sum, self.region.clone(), error, self.converged && other.converged)
    }

    fn minus(&self, other: &Self) -> Result<Self, Error> {
        self.plus(&-other)
    }

    /// The tail that is below the product's rounding is cut off, so that degrees do not keep doubling.
    fn times(&self, other: &Self) -> Result<Self, Error> {
        self.check_same_box(other)?;
        let (a, b) = (self.series.coefficients(), other.series.coefficients());
        check_shape(&product_shape(a.shape(), b.shape()))?;
        let (size, other_size) = (self.size(), other.size());
        let noise = f64::EPSILON * size * other_size;
        let error = self.error * (other_size + other.error) + other.error * size + noise;
        let converged = self.converged && other.converged;
        let is_scaling = a.len() == 1 || b.len() == 1;
        let product = DenseSeries::new(if is_scaling { &a * &b } else { real_product(a, b)? })?;
        let product = Self::rounded(product, self.region.clone(), error, converged)?;
        if is_scaling { Ok(product) } else { product.chopped(noise / 2.0) }
    }

    fn over(&self, divisor: &Self) -> Result<Self, Error> {
        self.divided_by(divisor, &InterpolationOptions::default())
    }
}

impl Neg for &Interpolant {
    type Output = Interpolant;

    fn neg(self) -> Interpolant {
        Interpolant { series: -&self.series, region: self.region.clone(), ..*self }
    }
}

impl Neg for Interpolant {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

macro_rules! operators {
    ($($Op:ident $op:ident $method:ident),*) => {$(
        operators!(@ $Op $op $method, Interpolant);
        operators!(@ $Op $op $method, &Interpolant);
    )*};
    (@ $Op:ident $op:ident $method:ident, $own:ty) => {
        operators!(@ $Op $op, $own, Interpolant, |f, g| f.$method(&g));
        operators!(@ $Op $op, $own, &Interpolant, |f, g| f.$method(g));
        operators!(@ $Op $op, $own, f64, |f, c| f.$method(&f.constant(c)?));
        operators!(@ $Op $op, f64, $own, |c, f| f.constant(c)?.$method(&f));
    };
    (@ $Op:ident $op:ident, $left:ty, $right:ty, |$a:ident, $b:ident| $result:expr) => {
        impl $Op<$right> for $left {
            type Output = Result<Interpolant, Error>;

            fn $op(self, $b: $right) -> Self::Output {
                let $a = self;
                $result
            }
        }
    };
}

operators!(Add add plus, Sub sub minus, Mul mul times, Div div over);
