//! The numbers that a trace is replayed in.

use cheb_arith::Big;
use cheb_arith::number::{Arithmetic, BigComplex, Cx, Real};
use cheb_ideal::Inexact;
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;

/// A big float. The imaginary part is left out while it is zero, which saves most of the work.
#[derive(Clone)]
pub(super) struct Float(pub Big, pub Option<Big>);

impl Float {
    pub(super) fn of(z: BigComplex) -> Self {
        Self(z.re, Some(z.im))
    }

    pub(super) fn complex(&self) -> BigComplex {
        Cx { re: self.0.clone(), im: self.1.clone().unwrap_or_else(|| self.0.with(0.0)) }
    }
}

impl Inexact for Float {
    fn integer(&self, value: &Complex<BigInt>) -> Self {
        let part = |x: &BigInt| self.0.with_rational(&BigRational::from(x.clone()), 0);
        Self(part(&value.re), (value.im != BigInt::ZERO).then(|| part(&value.im)))
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        match (&self.1, &a.1, &b.1) {
            (None, None, None) => Self(self.0.minus(&a.0.times(&b.0)), None),
            _ => Self::of(self.complex().minus(&a.complex().times(&b.complex()))),
        }
    }

    fn divide(&self, entries: &[Self]) -> Vec<Self> {
        let inverse = self.complex().reciprocal();
        let quotient = |entry: &Self| match (&self.1, &entry.1) {
            (None, None) => Self(entry.0.times(&inverse.re), None),
            _ => Self::of(entry.complex().times(&inverse)),
        };
        entries.iter().map(quotient).collect()
    }

    fn log2_size(&self) -> f64 {
        self.1.iter().fold(self.0.log2(), |size, im| size.max(im.log2()))
    }
}
