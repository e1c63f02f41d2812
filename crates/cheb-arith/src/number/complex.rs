//! One complex number with more digits than a double.

use num_complex::{Complex, Complex64};
use num_rational::BigRational;

use super::{Arithmetic, Big, DoubleDouble, MAX_SHIFT, Real, Reals, WIDTH};

/// A shift is clamped to this size, within the exponent range of big floats. A limit.
const MAX_EXPONENT: f64 = 1e9;

/// A complex number over an extended real type.
#[derive(Clone, Debug)]
pub struct Cx<R> {
    /// The real part.
    pub re: R,
    /// The imaginary part.
    pub im: R,
}

/// A complex number of any precision.
pub type BigComplex = Cx<Big>;

impl Cx<DoubleDouble> {
    pub(super) const ZERO: Self = Self { re: DoubleDouble::ZERO, im: DoubleDouble::ZERO };

    /// The high and the low part.
    pub(super) fn parts(&self) -> [Complex64; 2] {
        let (re, im) = (self.re, self.im);
        [Complex64::new(re.0, im.0), Complex64::new(re.1, im.1)]
    }

    pub(super) fn from_parts([high, low]: [Complex64; 2]) -> Self {
        Self { re: DoubleDouble(high.re, low.re), im: DoubleDouble(high.im, low.im) }
    }
}

impl BigComplex {
    /// Zero, in this positive number of bits.
    pub fn zero(bits: u32) -> Self {
        Self { re: Big::zero(bits), im: Big::zero(bits) }
    }
}

impl<R: Real> Cx<R> {
    #[inline(always)]
    fn map(&self, f: impl Fn(&R) -> R) -> Self {
        Self { re: f(&self.re), im: f(&self.im) }
    }

    /// The complex conjugate.
    #[must_use]
    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.with(0.0).minus(&self.im) }
    }
}

impl<R: Real> Arithmetic for Cx<R> {
    const LANES: usize = 1;
    const BOUNDED: bool = R::BOUNDED;
    type Constant = Self;

    fn bits(&self) -> u32 {
        self.re.bits()
    }

    fn round_double(&self, value: Complex64, shift: i64) -> Self {
        self.with_lanes(&[value; WIDTH]).map(|part| part.shift(shift))
    }

    fn multiple_of(&self, constant: &Self::Constant, factor: f64) -> Self::Constant {
        constant.scale(&[factor; WIDTH])
    }

    fn round_rational(&self, value: &Complex<BigRational>, shift: i64) -> Self {
        let round = |part| self.re.with_rational(part, shift);
        Self { re: round(&value.re), im: round(&value.im) }
    }

    #[inline(always)]
    fn with_lanes(&self, values: &[Complex64; WIDTH]) -> Self {
        Self { re: self.re.with(values[0].re), im: self.re.with(values[0].im) }
    }

    fn set_big(&mut self, _: usize, value: &BigComplex) {
        *self = Self { re: self.re.with_big(&value.re), im: self.re.with_big(&value.im) };
    }

    fn split(&self, _: usize) -> (Complex64, i64) {
        let exponent = self.re.log2().max(self.im.log2());
        if R::BOUNDED || !exponent.is_finite() {
            return (self.lane(0), 0);
        }
        (self.map(|part| part.shift(-exponent as i64)).lane(0), exponent as i64)
    }

    fn lane(&self, _: usize) -> Complex64 {
        Complex64::new(self.re.to_f64(), self.im.to_f64())
    }

    fn to_big(&self, _: usize) -> Option<BigComplex> {
        Some(Cx { re: self.re.to_big(), im: self.im.to_big() })
    }

    fn set_lane(&mut self, _: usize, value: Complex64) {
        *self = self.with_lanes(&[value; WIDTH]);
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self { re: self.re.plus(&other.re), im: self.im.plus(&other.im) }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        Self { re: self.re.minus(&other.re), im: self.im.minus(&other.im) }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.times(&other.re).minus(&self.im.times(&other.im)),
            im: self.re.times(&other.im).plus(&self.im.times(&other.re)),
        }
    }

    fn reciprocal(&self) -> Self {
        let exponent =
            if R::BOUNDED { -self.size()[0].log2().clamp(-MAX_SHIFT, MAX_SHIFT) as i64 } else { 0 };
        let unit = self.map(|part| part.shift(exponent));
        let square = unit.re.times(&unit.re).plus(&unit.im.times(&unit.im));
        unit.conjugate().map(|part| part.over(&square).shift(exponent))
    }

    #[inline(always)]
    fn scale(&self, factors: &Reals) -> Self {
        let factor = self.re.with(factors[0]);
        Self { re: self.re.times(&factor), im: self.im.times(&factor) }
    }

    #[inline(always)]
    fn shift(&self, exponents: &Reals) -> Self {
        // A NaN or an infinity comes from a point that is lost anyway.
        let exponent = exponents[0].clamp(-MAX_EXPONENT, MAX_EXPONENT) as i64;
        self.map(|part| part.shift(exponent))
    }

    #[inline(always)]
    fn times_add(&self, other: &Self, sum: &Self) -> Self {
        self.times(other).plus(sum)
    }

    #[inline(always)]
    fn constant_add(&self, constant: &Self, sum: &Self) -> Self {
        self.times(constant).plus(sum)
    }

    #[inline(always)]
    fn real_add(&self, constant: &Self, sum: &Self) -> Self {
        Self { re: self.re.times(&constant.re), im: self.im.times(&constant.re) }.plus(sum)
    }

    fn size(&self) -> Reals {
        [self.lane(0).l1_norm(); WIDTH]
    }

    fn log2_modulus(&self, _: usize) -> f64 {
        0.5 * super::log_sum([2.0 * self.re.log2(), 2.0 * self.im.log2()])
    }

    fn select(&self, mask: &[bool; WIDTH], other: &Self) -> Self {
        if mask[0] { self.clone() } else { other.clone() }
    }
}
