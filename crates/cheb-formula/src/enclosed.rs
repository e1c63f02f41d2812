//! The numbers that jets are made of.

use std::cmp::Ordering;

use cheb_arith::Interval;
use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::special::Special;
use num_rational::BigRational;

use crate::Function;

/// What a jet is made of: an enclosure of a real number, which may be exact.
pub trait Enclosed: Clone {
    /// `numerator / denominator`, in the precision of `self`.
    fn ratio(&self, numerator: u32, denominator: u32) -> Self;
    /// A number or, for `None`, π.
    fn number(&self, value: Option<&BigRational>) -> Self;
    /// The sign, if it is known.
    fn sign(&self) -> Option<Ordering>;
    /// The value, if it is known to be an integer of moderate size.
    fn integer(&self) -> Option<i32>;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The negative.
    fn negated(&self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The `n`-th power.
    fn powi(&self, n: u32) -> Self;
    /// The reciprocal of a number whose sign is known and not zero.
    fn recip(&self) -> Self;
    /// The power of a positive number.
    fn powf(&self, exponent: &Self) -> Self;
    /// The function of a number in its domain.
    fn apply(&self, function: Function) -> Self;
    /// The first Taylor coefficients of the function at a number where it is analytic.
    fn coefficients(&self, function: &Special, length: usize) -> Option<Vec<Self>>;
    /// `T_k`, given an enclosure of it that may be much too wide.
    fn chebyshev(&self, k: u32, rough: Self) -> Self;
}

impl<E: Endpoint> Enclosed for Interval<E> {
    fn ratio(&self, numerator: u32, denominator: u32) -> Self {
        let numerator = self.constant(numerator.into());
        match denominator {
            1 => numerator,
            _ => Enclosed::recip(&self.constant(denominator.into())).times(&numerator),
        }
    }

    fn number(&self, value: Option<&BigRational>) -> Self {
        let end = |round| {
            value.map_or_else(|| self.lower().pi(round), |x| self.lower().rational(x, round))
        };
        Self::between(end(Round::Down), end(Round::Up))
    }

    fn sign(&self) -> Option<Ordering> {
        let zero = self.lower().exactly(0.0);
        self.lower()
            .partial_cmp(&zero)
            .filter(|&sign| self.upper().partial_cmp(&zero) == Some(sign))
    }

    fn integer(&self) -> Option<i32> {
        let value = self.lower().double(Round::Near) as i32;
        (*self == self.constant(value.into())).then_some(value)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::plus(self, other)
    }

    fn negated(&self) -> Self {
        Self::negated(self)
    }

    fn times(&self, other: &Self) -> Self {
        Self::times(self, other)
    }

    fn powi(&self, n: u32) -> Self {
        Self::powi(self, n)
    }

    fn recip(&self) -> Self {
        Self::recip(self).unwrap_or_else(|| self.everything())
    }

    fn powf(&self, exponent: &Self) -> Self {
        Self::powf(self, exponent).unwrap_or_else(|| self.everything())
    }

    fn apply(&self, function: Function) -> Self {
        let value = match function {
            Function::Sin => Some(self.sin()),
            Function::Cos => Some(self.cos()),
            Function::Tan => Some(self.tan()),
            Function::Exp => Some(self.exp()),
            Function::Log => self.ln(),
            Function::Sqrt => self.sqrt(),
            Function::Sinh => Some(self.sinh()),
            Function::Cosh => Some(self.cosh()),
            Function::Tanh => Some(self.tanh()),
            Function::Asin => self.asin(),
            Function::Acos => self.acos(),
            Function::Atan => Some(self.atan()),
            Function::Abs => Some(self.abs()),
            Function::Asinh => Some(self.asinh()),
            Function::Acosh => self.acosh(),
            Function::Atanh => self.atanh(),
            Function::Cbrt => Some(self.cbrt()),
            Function::Floor => Some(self.integers(Round::Down)),
            Function::Round => Some(self.integers(Round::Near)),
            Function::Sign => {
                let zero = self.lower().exactly(0.0);
                let [lo, hi] =
                    self.ends().map(|end| f64::from(*end > zero) - f64::from(*end < zero));
                Some(self.span(lo, hi))
            }
        };
        value.unwrap_or_else(|| self.everything())
    }

    fn coefficients(&self, function: &Special, length: usize) -> Option<Vec<Self>> {
        function.coefficients(self, length)
    }

    fn chebyshev(&self, k: u32, rough: Self) -> Self {
        if k < 2 || self.is_thin_for(k) { rough } else { Self::chebyshev(self, k) }
    }
}
