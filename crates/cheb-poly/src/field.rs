//! The numbers that series are made of.

use std::{fmt::Debug, ops::Neg};

use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{Num, ToPrimitive};

use crate::Error;

mod sealed {
    use num_complex::Complex64;

    pub trait Sealed: Sized {
        const IS_COMPLEX_TYPE: bool;
        /// Rounds to a floating type. Exact types have none.
        const FROM_DOUBLES: Option<fn(Complex64) -> Self>;

        fn as_doubles(&self) -> Complex64;
        fn count(n: usize) -> Self;
    }
}

/// A coefficient type: `f32`, `f64` or `BigRational`, real or complex.
///
/// Integers are left out because products of Chebyshev polynomials have halves in them.
pub trait Field: Clone + Debug + Num + Neg<Output = Self> + sealed::Sealed {}

macro_rules! fields {
    ($($real:ty: $count:expr, $to_real:expr, $to_complex:expr);*) => {$(
        impl sealed::Sealed for $real {
            const IS_COMPLEX_TYPE: bool = false;
            const FROM_DOUBLES: Option<fn(Complex64) -> Self> = $to_real;

            #[inline]
            fn as_doubles(&self) -> Complex64 {
                self.to_f64().unwrap_or(f64::NAN).into()
            }
            fn count(n: usize) -> Self {
                $count(n)
            }
        }
        impl sealed::Sealed for Complex<$real> {
            const IS_COMPLEX_TYPE: bool = true;
            const FROM_DOUBLES: Option<fn(Complex64) -> Self> = $to_complex;

            #[inline]
            fn as_doubles(&self) -> Complex64 {
                Complex::new(self.re.as_doubles().re, self.im.as_doubles().re)
            }
            fn count(n: usize) -> Self {
                Self::from($count(n))
            }
        }
        impl Field for $real {}
        impl Field for Complex<$real> {}
    )*};
}

fields!(
    f32: |n| n as f32, Some(|z| z.re as f32), Some(|z| Complex::new(z.re as f32, z.im as f32));
    f64: |n| n as f64, Some(|z| z.re), Some(|z| z);
    BigRational: |n: usize| BigRational::from_integer(n.into()), None, None
);

pub(crate) fn is_finite<C: Field>(number: &C) -> bool {
    C::FROM_DOUBLES.is_none() || number.as_doubles().is_finite()
}

/// An exact number too small for a double is still above a tolerance of zero.
pub(crate) fn is_negligible<C: Field>(number: &C, tolerance: f64) -> bool {
    number.is_zero() || (tolerance > 0.0 && number.as_doubles().norm() <= tolerance)
}

pub(crate) fn check_finite<'a>(
    what: &str,
    numbers: impl IntoIterator<Item = &'a f64>,
) -> Result<(), Error> {
    if numbers.into_iter().all(|x| x.is_finite()) {
        Ok(())
    } else {
        Err(Error::NotFinite(what.into()))
    }
}

/// The largest absolute value.
pub(crate) fn largest<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> f64 {
    numbers.into_iter().fold(0.0, |most, number| number.abs().max(most))
}

pub(crate) fn add_to<C: Field>(sum: &mut C, term: C) {
    *sum = std::mem::replace(sum, C::zero()) + term;
}

/// Derives the operators on values from those on references.
macro_rules! operators_by_value {
    ([$($generics:tt)*] $type:ty) => {
        operators_by_value!(@ [$($generics)*] $type, Add add AddAssign add_assign);
        operators_by_value!(@ [$($generics)*] $type, Sub sub SubAssign sub_assign);
        operators_by_value!(@ [$($generics)*] $type, Mul mul MulAssign mul_assign);
        impl<$($generics)*> std::ops::Neg for $type {
            type Output = Self;
            fn neg(self) -> Self {
                -&self
            }
        }
        impl<$($generics)*> std::ops::Neg for &$type {
            type Output = $type;
            fn neg(self) -> $type {
                self.scaled(&-C::one())
            }
        }
        impl<$($generics)*> std::ops::Sub for &$type {
            type Output = $type;
            fn sub(self, other: Self) -> $type {
                std::ops::Add::add(self, &-other)
            }
        }
    };
    (@ [$($generics:tt)*] $type:ty, $Op:ident $op:ident $Assign:ident $assign:ident) => {
        impl<$($generics)*> std::ops::$Op for $type {
            type Output = Self;
            fn $op(self, other: Self) -> Self {
                std::ops::$Op::$op(&self, &other)
            }
        }
        impl<$($generics)*> std::ops::$Op<&$type> for $type {
            type Output = Self;
            fn $op(self, other: &Self) -> Self {
                std::ops::$Op::$op(&self, other)
            }
        }
        impl<$($generics)*> std::ops::$Op<$type> for &$type {
            type Output = $type;
            fn $op(self, other: $type) -> $type {
                std::ops::$Op::$op(self, &other)
            }
        }
        impl<$($generics)*> std::ops::$Assign<&$type> for $type {
            fn $assign(&mut self, other: &Self) {
                *self = std::ops::$Op::$op(&*self, other);
            }
        }
        impl<$($generics)*> std::ops::$Assign for $type {
            fn $assign(&mut self, other: Self) {
                *self = std::ops::$Op::$op(&*self, &other);
            }
        }
    };
}
pub(crate) use operators_by_value;

/// Implements the `approx` traits through a method `all_pairs(&self, &Self, impl Fn(&C, &C) -> bool)`.
macro_rules! approximate_equality {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> approx::AbsDiffEq for $type
        where
            C: approx::AbsDiffEq<Epsilon: Clone>,
        {
            type Epsilon = C::Epsilon;
            fn default_epsilon() -> C::Epsilon {
                C::default_epsilon()
            }
            fn abs_diff_eq(&self, other: &Self, epsilon: C::Epsilon) -> bool {
                self.all_pairs(other, |a, b| a.abs_diff_eq(b, epsilon.clone()))
            }
        }
        impl<$($generics)*> approx::RelativeEq for $type
        where
            C: approx::RelativeEq<Epsilon: Clone>,
        {
            fn default_max_relative() -> C::Epsilon {
                C::default_max_relative()
            }
            fn relative_eq(&self, other: &Self, epsilon: C::Epsilon, most: C::Epsilon) -> bool {
                self.all_pairs(other, |a, b| a.relative_eq(b, epsilon.clone(), most.clone()))
            }
        }
        impl<$($generics)*> approx::UlpsEq for $type
        where
            C: approx::UlpsEq<Epsilon: Clone>,
        {
            fn default_max_ulps() -> u32 {
                C::default_max_ulps()
            }
            fn ulps_eq(&self, other: &Self, epsilon: C::Epsilon, most: u32) -> bool {
                self.all_pairs(other, |a, b| a.ulps_eq(b, epsilon.clone(), most))
            }
        }
    };
}
pub(crate) use approximate_equality;

/// Writes `Σ coefficient·name`, where an empty name is the constant 1.
pub(crate) fn write_sum<'a, C: Field + std::fmt::Display + 'a>(
    f: &mut std::fmt::Formatter<'_>,
    terms: impl Iterator<Item = (String, &'a C)>,
) -> std::fmt::Result {
    let mut first = true;
    for (name, coefficient) in terms.filter(|(_, coefficient)| !coefficient.is_zero()) {
        let mut number = match f.precision() {
            Some(digits) => format!("{coefficient:.digits$}"),
            None => coefficient.to_string(),
        };
        if number.ends_with('i') {
            number = format!("({number})");
        }
        let (sign, size) = number.strip_prefix('-').map_or(("+", &*number), |size| ("-", size));
        match (first, sign) {
            (true, "+") => {}
            (true, _) => f.write_str("-")?,
            (false, _) => write!(f, " {sign} ")?,
        }
        match (name.as_str(), size) {
            ("", _) => f.write_str(size)?,
            (_, "1") => f.write_str(&name)?,
            _ => write!(f, "{size}*{name}")?,
        }
        first = false;
    }
    if first { f.write_str("0") } else { Ok(()) }
}
