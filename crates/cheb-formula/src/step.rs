//! The instructions of a straight-line program.

use std::sync::Arc;

use num_rational::BigRational;

use crate::special::SpecialFunction;

/// The functions that a formula may apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// `sin x`.
    Sin,
    /// `cos x`.
    Cos,
    /// `tan x`.
    Tan,
    /// `exp x`.
    Exp,
    /// The natural logarithm, for `x > 0`.
    Log,
    /// `√x`, for `x ≥ 0`.
    Sqrt,
    /// `sinh x`.
    Sinh,
    /// `cosh x`.
    Cosh,
    /// `tanh x`.
    Tanh,
    /// `asin x`, for `|x| ≤ 1`.
    Asin,
    /// `acos x`, for `|x| ≤ 1`.
    Acos,
    /// `atan x`.
    Atan,
    /// `|x|`.
    Abs,
    /// `asinh x`.
    Asinh,
    /// `acosh x`, for `x ≥ 1`.
    Acosh,
    /// `atanh x`, for `|x| < 1`.
    Atanh,
    /// The real cube root.
    Cbrt,
    /// -1, 0 or 1.
    Sign,
    /// The largest integer that is at most `x`.
    Floor,
    /// The nearest integer, and of two the even one.
    Round,
}

/// One step of a program. Its arguments are the places of earlier steps.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// The variable with this number, counted from 0.
    Variable(usize),
    /// An exact number.
    Number(Box<BigRational>),
    /// π.
    Pi,
    /// `x + y`.
    Add(usize, usize),
    /// `x - y`.
    Subtract(usize, usize),
    /// `x·y`.
    Multiply(usize, usize),
    /// `-x`.
    Negate(usize),
    /// `1/x`, for `x ≠ 0`.
    Reciprocal(usize),
    /// `x^n`, given the place of `x` and then `n`. `0^0` is 1.
    Power(usize, u32),
    /// `x^y`, for `x > 0`, for `x = 0` and `y > 0`, and for `x < 0` and an integer `y`.
    RealPower(usize, usize),
    /// `T_k(x)`, given the place of `x` and then `k`.
    Chebyshev(usize, u32),
    /// `U_k(x)`, given the place of `x` and then `k`.
    SecondKind(usize, u32),
    /// A function of `x`.
    Apply(Function, usize),
    /// The lesser of `x` and `y`.
    Min(usize, usize),
    /// A special function of `x`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    Special(Arc<SpecialFunction>, usize),
}

impl Step {
    /// The places that it reads.
    #[inline]
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn arguments(&self) -> impl Iterator<Item = usize> + use<> {
        let (first, second) = match *self {
            Self::Variable(_) | Self::Number(_) | Self::Pi => (None, None),
            Self::Add(a, b)
            | Self::Subtract(a, b)
            | Self::Multiply(a, b)
            | Self::Min(a, b)
            | Self::RealPower(a, b) => (Some(a), Some(b)),
            Self::Negate(a)
            | Self::Reciprocal(a)
            | Self::Power(a, _)
            | Self::Chebyshev(a, _)
            | Self::SecondKind(a, _)
            | Self::Special(_, a)
            | Self::Apply(_, a) => (Some(a), None),
        };
        first.into_iter().chain(second)
    }

    /// The same step with its arguments at other places, and other numbers for the variables.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn renumbered(&self, place: &[usize], variable: &impl Fn(usize) -> usize) -> Self {
        self.moved(|a| place[a], variable)
    }

    pub(crate) fn moved(
        &self,
        place: impl Fn(usize) -> usize,
        variable: &impl Fn(usize) -> usize,
    ) -> Self {
        match *self {
            Self::Variable(j) => Self::Variable(variable(j)),
            Self::Number(_) | Self::Pi => self.clone(),
            Self::Add(a, b) => Self::Add(place(a), place(b)),
            Self::Subtract(a, b) => Self::Subtract(place(a), place(b)),
            Self::Multiply(a, b) => Self::Multiply(place(a), place(b)),
            Self::RealPower(a, b) => Self::RealPower(place(a), place(b)),
            Self::Min(a, b) => Self::Min(place(a), place(b)),
            Self::Special(ref function, a) => Self::Special(Arc::clone(function), place(a)),
            Self::Negate(a) => Self::Negate(place(a)),
            Self::Reciprocal(a) => Self::Reciprocal(place(a)),
            Self::Power(a, n) => Self::Power(place(a), n),
            Self::Chebyshev(a, k) => Self::Chebyshev(place(a), k),
            Self::SecondKind(a, k) => Self::SecondKind(place(a), k),
            Self::Apply(function, a) => Self::Apply(function, place(a)),
        }
    }
}
