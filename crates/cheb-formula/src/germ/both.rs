//! The coefficients of a germ.

use std::cmp::Ordering;

use cheb_arith::special::Special;
use cheb_arith::{Big, Interval};
use num_rational::BigRational;

use crate::Function;
use crate::exact::Exact;
use crate::taylor::Enclosed;

/// One coefficient: at `t = 0`, and over `[0, w]`.
#[derive(Clone, Debug)]
pub(super) struct Both {
    pub at: Exact,
    pub over: Interval<Big>,
}

impl Both {
    /// Known only by its range.
    pub(super) fn within(over: Interval<Big>) -> Self {
        Self { at: Exact::Between(over.clone()), over }
    }
}

impl Enclosed for Both {
    fn ratio(&self, numerator: u32, denominator: u32) -> Self {
        Self {
            at: self.at.ratio(numerator, denominator),
            over: self.over.ratio(numerator, denominator),
        }
    }

    fn number(&self, value: Option<&BigRational>) -> Self {
        Self { at: self.at.number(value), over: self.over.number(value) }
    }

    fn sign(&self) -> Option<Ordering> {
        self.over.sign()
    }

    fn integer(&self) -> Option<i32> {
        self.over.integer()
    }

    fn plus(&self, other: &Self) -> Self {
        Self { at: self.at.plus(&other.at), over: self.over.plus(&other.over) }
    }

    fn negated(&self) -> Self {
        Self { at: self.at.negated(), over: self.over.negated() }
    }

    fn times(&self, other: &Self) -> Self {
        Self { at: self.at.times(&other.at), over: self.over.times(&other.over) }
    }

    fn powi(&self, n: u32) -> Self {
        Self { at: self.at.powi(n), over: self.over.powi(n) }
    }

    fn recip(&self) -> Self {
        Self { at: self.at.recip(), over: Enclosed::recip(&self.over) }
    }

    fn powf(&self, exponent: &Self) -> Self {
        Self { at: self.at.powf(&exponent.at), over: Enclosed::powf(&self.over, &exponent.over) }
    }

    fn apply(&self, function: Function) -> Self {
        Self { at: self.at.apply(function), over: self.over.apply(function) }
    }

    fn coefficients(&self, function: &Special, length: usize) -> Option<Vec<Self>> {
        let at = self.at.coefficients(function, length)?.into_iter();
        Some(
            at.zip(self.over.coefficients(function, length)?)
                .map(|(at, over)| Self { at, over })
                .collect(),
        )
    }

    fn chebyshev(&self, k: u32, rough: Self) -> Self {
        Self { at: rough.at, over: Enclosed::chebyshev(&self.over, k, rough.over) }
    }
}
