//! Outward-rounded interval arithmetic, in doubles or in any precision.

mod elementary;
mod endpoint;
#[cfg(test)]
mod tests;

use std::ops::{Add, Mul, Neg, Sub};

use Round::{Down, Near, Up};
pub use endpoint::{Elementary, Endpoint, Round};

use crate::digits::decimal;
use crate::number::{Big, Real};

/// The most bits that [`Interval::with_bits`] gives. A limit.
const MAX_BITS: u32 = 1 << 20;

/// A closed interval of real numbers. Each operation returns an interval that holds every result of
/// that operation on members of its arguments.
///
/// It assumes IEEE 754 arithmetic, rounding to nearest, and that the elementary functions of the
/// `libm` crate err by less than 4 units in the last place. The tests check that against correctly
/// rounded values. An end may be infinite, which means that the interval is unbounded on that side.
///
/// ```
/// use cheb_arith::Interval;
///
/// let x = Interval::new(1.0, 2.0).unwrap();
/// let y = x.sin() - x;
/// assert!(y.contains(1f64.sin() - 1.0) && y.hi() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval<E = f64> {
    pub(crate) lo: E,
    pub(crate) hi: E,
}

impl Interval {
    /// `[lo, hi]`, or `None` unless it holds a real number.
    pub fn new(lo: f64, hi: f64) -> Option<Self> {
        (lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY).then_some(Self { lo, hi })
    }

    /// The lower end.
    pub fn lo(&self) -> f64 {
        self.lo
    }

    /// The upper end.
    pub fn hi(&self) -> f64 {
        self.hi
    }

    /// The same interval, for operations that round to this many bits. They are kept between 53 and
    /// `2^20`.
    pub fn with_bits(&self, bits: u32) -> Interval<Big> {
        Interval::point(Big::zero(bits.clamp(53, MAX_BITS))).span(self.lo, self.hi)
    }
}

impl Interval<Big> {
    /// A decimal with this many significant digits that is less than one unit in its last place from
    /// every member, or `None` if the interval is too wide for that.
    pub fn decimal(&self, digits: u32) -> Option<String> {
        (self.is_bounded() && (1..=MAX_BITS).contains(&digits)).then_some(())?;
        decimal(&self.middle(), self.diameter().log2(), digits, false)
    }
}

impl<E: Endpoint> Interval<E> {
    /// Whether `value` is a member.
    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        let value = self.lo.exactly(value);
        self.lo <= value && value <= self.hi
    }

    /// The same set or a larger one, in doubles.
    pub fn doubles(&self) -> Interval {
        Interval { lo: self.lo.double(Down), hi: self.hi.double(Up) }
    }

    /// The common members, if there are any.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Option<Self> {
        let (lo, hi) = (greater(&self.lo, &other.lo), lesser(&self.hi, &other.hi));
        (lo <= hi).then_some(Self { lo, hi })
    }

    /// The smallest interval that holds both.
    #[inline]
    #[must_use]
    pub fn hull(&self, other: &Self) -> Self {
        Self { lo: lesser(&self.lo, &other.lo), hi: greater(&self.hi, &other.hi) }
    }

    /// `|x|`.
    #[must_use]
    pub fn abs(&self) -> Self {
        let (a, b) = (self.lo.absolute(), self.hi.absolute());
        let lo = if self.contains(0.0) { self.lo.exactly(0.0) } else { lesser(&a, &b) };
        Self { lo, hi: greater(&a, &b) }
    }

    /// `x^n`, which is tighter than a product of `n` factors. `0^0` is 1.
    #[must_use]
    pub fn powi(&self, n: u32) -> Self {
        let zero = self.lo.exactly(0.0);
        let power = |base: &E, round: Round| {
            let mut result = base.clone();
            for bit in (0..n.ilog2()).rev() {
                result = greater(&result.product(&result, round), &zero);
                if n >> bit & 1 == 1 {
                    result = greater(&result.product(base, round), &zero);
                }
            }
            result
        };
        let odd = |base: &E, round, opposite| match *base < zero {
            true => power(&base.negated(), opposite).negated(),
            false => power(base, round),
        };
        match n {
            0 => self.constant(1.0),
            _ if n % 2 == 1 => Self { lo: odd(&self.lo, Down, Up), hi: odd(&self.hi, Up, Down) },
            _ => {
                let size = self.abs();
                Self { lo: power(&size.lo, Down), hi: power(&size.hi, Up) }
            }
        }
    }

    /// `1/x` for the members other than 0, if there are any.
    pub fn recip(&self) -> Option<Self> {
        let zero = self.lo.exactly(0.0);
        if self.lo == zero && self.hi == zero {
            return None;
        }
        let whole = self.lo < zero && zero < self.hi;
        let end = |x: &E, round, infinity| match () {
            () if whole || *x == zero => x.exactly(infinity),
            () if x.absolute() == x.exactly(f64::INFINITY) => zero.clone(),
            () => x.inverse(round),
        };
        Some(Self {
            lo: end(&self.hi, Down, f64::NEG_INFINITY),
            hi: end(&self.lo, Up, f64::INFINITY),
        })
    }
}

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl<E: Endpoint> Interval<E> {
    /// The caller vouches that `lo ≤ hi`.
    #[inline(always)]
    pub fn between(lo: E, hi: E) -> Self {
        Self { lo, hi }
    }

    /// The interval of one number, which is not NaN.
    #[inline(always)]
    pub fn point(value: E) -> Self {
        Self { lo: value.clone(), hi: value }
    }

    /// The interval of one double, in the precision of `self`.
    #[inline(always)]
    pub fn constant(&self, value: f64) -> Self {
        Self::point(self.lo.exactly(value))
    }

    /// `[lo, hi]`, in the precision of `self`. The caller vouches that `lo ≤ hi`.
    #[inline(always)]
    pub fn span(&self, lo: f64, hi: f64) -> Self {
        Self { lo: self.lo.exactly(lo), hi: self.lo.exactly(hi) }
    }

    /// The same set in big floats.
    pub fn in_big_floats(&self) -> Interval<Big> {
        Interval { lo: self.lo.big(), hi: self.hi.big() }
    }

    /// `other` or a larger set, in the precision of `self`.
    #[must_use]
    pub fn rounded(&self, other: &Interval<Big>) -> Self {
        Self { lo: self.lo.of_big(&other.lo, Down), hi: self.lo.of_big(&other.hi, Up) }
    }

    /// The lesser of a member of each.
    #[must_use]
    pub fn least(&self, other: &Self) -> Self {
        Self { lo: lesser(&self.lo, &other.lo), hi: lesser(&self.hi, &other.hi) }
    }

    /// The lower end and the upper.
    #[inline(always)]
    pub fn ends(&self) -> [&E; 2] {
        [&self.lo, &self.hi]
    }

    /// The lower end.
    #[inline(always)]
    pub fn lower(&self) -> &E {
        &self.lo
    }

    /// The upper end.
    #[inline(always)]
    pub fn upper(&self) -> &E {
        &self.hi
    }

    /// Whether every member is above 0.
    #[inline(always)]
    pub fn is_positive(&self) -> bool {
        self.lo > self.lo.exactly(0.0)
    }

    /// A member near the middle of a bounded interval.
    #[inline(always)]
    pub fn middle(&self) -> E {
        let half = self.lo.exactly(0.5);
        let middle = self.lo.product(&half, Near).sum(&self.hi.product(&half, Near), Near);
        lesser(&greater(&middle, &self.lo), &self.hi)
    }

    /// The width, roughly.
    #[inline(always)]
    pub fn width(&self) -> f64 {
        self.hi.difference(&self.lo, Near).double(Near)
    }

    /// The width, rounded up.
    pub fn diameter(&self) -> E {
        self.hi.difference(&self.lo, Up)
    }

    /// All real numbers, in the precision of `self`.
    #[must_use]
    pub fn everything(&self) -> Self {
        self.span(f64::NEG_INFINITY, f64::INFINITY)
    }

    /// Whether both ends are finite.
    pub fn is_bounded(&self) -> bool {
        self.is_strictly_within(&self.everything())
    }

    /// Whether 0 is the only member.
    pub fn is_zero(&self) -> bool {
        *self == self.constant(0.0)
    }

    /// A strictly larger interval: by half its width and a few roundings on each side.
    #[must_use]
    pub fn inflated(&self) -> Self {
        let half = self.diameter().product(&self.lo.exactly(0.5), Up);
        let margin = half.sum(&self.lo.negligible(), Up);
        self.widened(&margin).widened(&margin.negligible())
    }

    /// The largest `|x|`.
    #[inline(always)]
    pub fn magnitude(&self) -> E {
        greater(&self.lo.negated(), &self.hi)
    }

    /// Whether it is a subset of `other`.
    pub fn is_within(&self, other: &Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// Whether it lies in the interior of `other`.
    pub fn is_strictly_within(&self, other: &Self) -> bool {
        other.lo < self.lo && self.hi < other.hi
    }

    /// With at least this margin added on each side.
    #[must_use]
    pub fn widened(&self, margin: &E) -> Self {
        Self { lo: self.lo.difference(margin, Down), hi: self.hi.sum(margin, Up) }
    }

    /// The sum.
    #[inline(always)]
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        Self { lo: self.lo.sum(&other.lo, Down), hi: self.hi.sum(&other.hi, Up) }
    }

    /// The negative.
    #[inline(always)]
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { lo: self.hi.negated(), hi: self.lo.negated() }
    }

    /// The difference.
    #[inline(always)]
    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// The product with one number.
    #[inline(always)]
    #[must_use]
    pub fn scaled(&self, factor: &E) -> Self {
        let (lo, hi) =
            if *factor < factor.exactly(0.0) { (&self.hi, &self.lo) } else { (&self.lo, &self.hi) };
        Self { lo: lo.product(factor, Down), hi: hi.product(factor, Up) }
    }

    /// The product.
    #[inline(always)]
    #[must_use]
    pub fn times(&self, other: &Self) -> Self {
        match E::product_bounds(self.ends(), other.ends()) {
            Some([lo, hi]) => Self { lo, hi },
            None => self.scaled(&other.lo).hull(&self.scaled(&other.hi)),
        }
    }
}

#[inline(always)]
fn lesser<E: Endpoint>(a: &E, b: &E) -> E {
    if a < b { a.clone() } else { b.clone() }
}

#[inline(always)]
fn greater<E: Endpoint>(a: &E, b: &E) -> E {
    if a > b { a.clone() } else { b.clone() }
}

impl<E: Endpoint> Add for Interval<E> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plus(&other)
    }
}

impl<E: Endpoint> Sub for Interval<E> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.minus(&other)
    }
}

impl<E: Endpoint> Mul for Interval<E> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.times(&other)
    }
}

impl<E: Endpoint> Neg for Interval<E> {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated()
    }
}
