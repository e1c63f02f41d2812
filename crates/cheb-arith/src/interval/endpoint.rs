//! The ends of intervals: numbers whose every operation can be rounded down or up.

use std::cmp::Ordering;
use std::fmt::Debug;

use malachite_base::num::conversion::traits::{ExactFrom, RoundingFrom};
use malachite_base::rounding_modes::RoundingMode;
use malachite_float::Float;
use malachite_nz::integer::Integer;
use num_rational::BigRational;

use crate::exact::exact_rational;
use crate::number::{Big, Real};

/// The direction of a rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// Towards `-∞`.
    Down,
    /// To some number nearby, for values that need no guarantee.
    Near,
    /// Towards `+∞`.
    Up,
}

/// The functions of one variable that ends are computed with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Elementary {
    /// `√x`.
    Sqrt,
    /// `exp x`.
    Exp,
    /// The natural logarithm.
    Log,
    /// `tan x`.
    Tan,
    /// `sinh x`.
    Sinh,
    /// `cosh x`.
    Cosh,
    /// `tanh x`.
    Tanh,
    /// `asin x`.
    Asin,
    /// `acos x`.
    Acos,
    /// `atan x`.
    Atan,
    /// `acosh x`.
    Acosh,
    /// `asinh x`.
    Asinh,
    /// `atanh x`.
    Atanh,
    /// The real cube root.
    Cbrt,
}

/// A number with directed rounding. Ends may be infinite, and no operation on them is NaN: callers
/// keep to each function's domain, and `0 · ∞` is 0.
pub trait Endpoint: Clone + Debug + PartialOrd + Send + Sync + 'static {
    /// The number of bits that results are rounded to.
    fn precision(&self) -> u32;
    /// `value`, exactly, in the precision of `self`.
    fn exactly(&self, value: f64) -> Self;
    /// `value`, rounded to the precision of `self`.
    fn rational(&self, value: &BigRational, round: Round) -> Self;
    /// π, rounded to the precision of `self`.
    fn pi(&self, round: Round) -> Self;
    /// The number as a double.
    fn double(&self, round: Round) -> f64;
    /// The number as a big float, exactly.
    fn big(&self) -> Big;
    /// `value`, rounded to the precision of `self`.
    fn of_big(&self, value: &Big, round: Round) -> Self;
    /// About `log2 |self|`.
    fn log2_size(&self) -> f64;
    /// The integer below, or the nearest one with ties to even, or the one above, exactly.
    fn integer(&self, round: Round) -> Self;
    /// `-self`, exactly.
    fn negated(&self) -> Self;
    /// A positive number so small that an interval of this width around 0 need not be narrowed.
    fn negligible(&self) -> Self;
    /// `self + other`.
    fn sum(&self, other: &Self, round: Round) -> Self;
    /// `self · other`.
    fn product(&self, other: &Self, round: Round) -> Self;
    /// The reciprocal of a number that is not zero.
    fn inverse(&self, round: Round) -> Self;
    /// The function of a number in its domain.
    fn apply(&self, function: Elementary, round: Round) -> Self;
    /// Lower and upper bounds on the sine, and then on the cosine, of a finite number.
    fn sin_cos_bounds(&self) -> [[Self; 2]; 2];

    /// `self - other`.
    fn difference(&self, other: &Self, round: Round) -> Self {
        self.sum(&other.negated(), round)
    }

    /// Bounds on the products of two intervals, if there is a quicker way to them than end by end.
    #[inline(always)]
    fn product_bounds(_: [&Self; 2], _: [&Self; 2]) -> Option<[Self; 2]> {
        None
    }

    /// `|self|`, exactly.
    fn absolute(&self) -> Self {
        if *self < self.exactly(0.0) { self.negated() } else { self.clone() }
    }
}

/// The error allowed to `libm`'s elementary functions, in units in the last place. Its authors state
/// less than 1 for most and about 2 for the hyperbolic ones. Proofs rest on it.
const LIBM_ULPS: f64 = 4.0;

/// Moves a computed double outward by at least `ulps` units in the last place.
#[inline(always)]
fn outward(value: f64, ulps: f64, round: Round) -> f64 {
    outward_by(value, ulps, f64::MIN_POSITIVE, round)
}

/// As [`outward`], where the computation lost less than `underflow` to underflow.
#[inline(always)]
fn outward_by(value: f64, ulps: f64, underflow: f64, round: Round) -> f64 {
    let margin = |x: f64| x.abs() * (ulps * f64::EPSILON) + underflow;
    match round {
        Round::Near => value,
        // An overflow to the wrong infinity stands for a finite number.
        Round::Down => {
            let x = if value > f64::MAX { f64::MAX } else { value };
            x - margin(x)
        }
        Round::Up => {
            let x = if value < f64::MIN { f64::MIN } else { value };
            x + margin(x)
        }
    }
}

impl Endpoint for f64 {
    fn precision(&self) -> u32 {
        53
    }

    #[inline(always)]
    fn exactly(&self, value: f64) -> f64 {
        value
    }

    fn rational(&self, value: &BigRational, round: Round) -> f64 {
        Big::zero(64).rational(value, round).double(round)
    }

    fn pi(&self, round: Round) -> f64 {
        if round == Round::Up { std::f64::consts::PI.next_up() } else { std::f64::consts::PI }
    }

    #[inline(always)]
    fn double(&self, _: Round) -> f64 {
        *self
    }

    fn big(&self) -> Big {
        Big::zero(53).with(*self)
    }

    fn of_big(&self, value: &Big, round: Round) -> f64 {
        value.double(round)
    }

    fn log2_size(&self) -> f64 {
        self.abs().log2()
    }

    fn integer(&self, round: Round) -> f64 {
        match round {
            Round::Down => self.floor(),
            Round::Near => self.round_ties_even(),
            Round::Up => self.ceil(),
        }
    }

    #[inline(always)]
    fn negated(&self) -> f64 {
        -self
    }

    #[inline(always)]
    fn sum(&self, other: &f64, round: Round) -> f64 {
        // A sum that is subnormal is exact, so zero stays zero.
        outward_by(self + other, 1.0, 0.0, round)
    }

    fn negligible(&self) -> f64 {
        // Clear of what a few outward roundings add for underflow.
        64.0 * f64::MIN_POSITIVE
    }

    #[inline(always)]
    fn product(&self, other: &f64, round: Round) -> f64 {
        if *self == 0.0 || *other == 0.0 { 0.0 } else { outward(self * other, 1.0, round) }
    }

    #[inline(always)]
    fn product_bounds([a, b]: [&f64; 2], [c, d]: [&f64; 2]) -> Option<[f64; 2]> {
        let sorted = |x: f64, y: f64| if x < y { [x, y] } else { [y, x] };
        let (first, second) = (sorted(a * c, a * d), sorted(b * c, b * d));
        let (lo, hi) = (sorted(first[0], second[0])[0], sorted(first[1], second[1])[1]);
        // A zero may be exact, and a NaN is 0 · ∞.
        let is_plain =
            lo != 0.0 && hi != 0.0 && (first[0] + first[1] + second[0] + second[1]).is_finite();
        is_plain.then(|| [outward(lo, 1.0, Round::Down), outward(hi, 1.0, Round::Up)])
    }

    #[inline(always)]
    fn inverse(&self, round: Round) -> f64 {
        outward(1.0 / self, 1.0, round)
    }

    #[inline]
    fn apply(&self, function: Elementary, round: Round) -> f64 {
        let value = match function {
            Elementary::Sqrt => return outward(self.sqrt(), 1.0, round),
            Elementary::Exp => libm::exp(*self),
            Elementary::Log => libm::log(*self),
            Elementary::Tan => libm::tan(*self),
            Elementary::Sinh => libm::sinh(*self),
            Elementary::Cosh => libm::cosh(*self),
            Elementary::Tanh => libm::tanh(*self),
            Elementary::Asin => libm::asin(*self),
            Elementary::Acos => libm::acos(*self),
            Elementary::Atan => libm::atan(*self),
            Elementary::Acosh => libm::acosh(*self),
            Elementary::Asinh => libm::asinh(*self),
            Elementary::Atanh => libm::atanh(*self),
            Elementary::Cbrt => libm::cbrt(*self),
        };
        outward(value, LIBM_ULPS, round)
    }

    #[inline]
    fn sin_cos_bounds(&self) -> [[f64; 2]; 2] {
        let (sine, cosine) = libm::sincos(*self);
        [sine, cosine]
            .map(|x| [outward(x, LIBM_ULPS, Round::Down), outward(x, LIBM_ULPS, Round::Up)])
    }
}

impl PartialEq for Big {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl PartialOrd for Big {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

fn mode(round: Round) -> RoundingMode {
    match round {
        Round::Down => RoundingMode::Floor,
        Round::Near => RoundingMode::Nearest,
        Round::Up => RoundingMode::Ceiling,
    }
}

/// Every operation is correctly rounded by `malachite`.
impl Endpoint for Big {
    fn precision(&self) -> u32 {
        self.bits
    }

    fn exactly(&self, value: f64) -> Self {
        self.with(value)
    }

    fn rational(&self, value: &BigRational, round: Round) -> Self {
        let rounded =
            Float::from_rational_prec_round(exact_rational(value), self.bits.into(), mode(round));
        Self::new(rounded.0, self.bits)
    }

    fn pi(&self, round: Round) -> Self {
        Self::new(Float::pi_prec_round(self.bits.into(), mode(round)).0, self.bits)
    }

    fn double(&self, round: Round) -> f64 {
        if round == Round::Near {
            self.to_f64()
        } else {
            f64::rounding_from(&self.value, mode(round)).0
        }
    }

    fn big(&self) -> Big {
        self.clone()
    }

    fn of_big(&self, value: &Big, round: Round) -> Self {
        let rounded = Float::from_float_prec_round_ref(&value.value, self.bits.into(), mode(round));
        Self::new(rounded.0, self.bits)
    }

    fn log2_size(&self) -> f64 {
        self.log2()
    }

    fn integer(&self, round: Round) -> Self {
        // A number whose last bit is worth at least 1 is an integer.
        let is_fractional = (self.value.get_exponent().zip(self.value.get_prec()))
            .is_some_and(|(exponent, bits)| i64::from(exponent) < bits as i64);
        match is_fractional {
            true => Self::new(
                Float::exact_from(Integer::rounding_from(&self.value, mode(round)).0),
                self.bits,
            ),
            false => self.clone(),
        }
    }

    fn negligible(&self) -> Self {
        self.with(1.0).shift(-1100 - i64::from(self.bits))
    }

    fn negated(&self) -> Self {
        Self::new(-&self.value, self.bits)
    }

    fn sum(&self, other: &Self, round: Round) -> Self {
        let bits = self.bits.max(other.bits);
        Self::new(self.value.add_prec_round_ref_ref(&other.value, bits.into(), mode(round)).0, bits)
    }

    fn product(&self, other: &Self, round: Round) -> Self {
        let bits = self.bits.max(other.bits);
        if self.value.is_zero() || other.value.is_zero() {
            return Self::zero(bits);
        }
        Self::new(self.value.mul_prec_round_ref_ref(&other.value, bits.into(), mode(round)).0, bits)
    }

    fn product_bounds([a, b]: [&Self; 2], [c, d]: [&Self; 2]) -> Option<[Self; 2]> {
        // Where neither changes sign, two of the four products are the bounds.
        let sign =
            |lo: &Self, hi: &Self| (lo.value >= 0u32 || hi.value <= 0u32).then(|| lo.value >= 0u32);
        let (is_first_positive, is_second_positive) = (sign(a, b)?, sign(c, d)?);
        let (a, b) = if is_second_positive { (a, b) } else { (b, a) };
        let (c, d) = if is_first_positive { (c, d) } else { (d, c) };
        Some([a.product(c, Round::Down), b.product(d, Round::Up)])
    }

    fn inverse(&self, round: Round) -> Self {
        Self::new(self.value.reciprocal_prec_round_ref(self.bits.into(), mode(round)).0, self.bits)
    }

    fn apply(&self, function: Elementary, round: Round) -> Self {
        // Past this, a growing function nears the end of the exponent range and becomes slow. A limit.
        const HUGE: f64 = 1e8;
        let saturates = matches!(
            function,
            Elementary::Exp | Elementary::Sinh | Elementary::Cosh | Elementary::Tanh
        );
        if saturates && self.to_f64().abs() > HUGE {
            return self.with(self.to_f64().clamp(-HUGE, HUGE).apply(function, round));
        }
        let compute = match function {
            Elementary::Sqrt => Float::sqrt_prec_round_ref,
            Elementary::Exp => Float::exp_prec_round_ref,
            Elementary::Log => Float::ln_prec_round_ref,
            Elementary::Tan => Float::tan_prec_round_ref,
            Elementary::Sinh => Float::sinh_prec_round_ref,
            Elementary::Cosh => Float::cosh_prec_round_ref,
            Elementary::Tanh => Float::tanh_prec_round_ref,
            Elementary::Asin => Float::asin_prec_round_ref,
            Elementary::Acos => Float::acos_prec_round_ref,
            Elementary::Atan => Float::atan_prec_round_ref,
            Elementary::Acosh => Float::acosh_prec_round_ref,
            Elementary::Asinh => Float::asinh_prec_round_ref,
            Elementary::Atanh => Float::atanh_prec_round_ref,
            Elementary::Cbrt => Float::cbrt_prec_round_ref,
        };
        let value = compute(&self.value, self.bits.into(), mode(round)).0;
        // The logarithm of 0 is bounded above by any number.
        if value.is_infinite() && (value < 0.0) == (round == Round::Up) && round != Round::Near {
            return self.with(if round == Round::Up { f64::MIN } else { f64::MAX });
        }
        Self::new(value, self.bits)
    }

    fn sin_cos_bounds(&self) -> [[Self; 2]; 2] {
        if self.to_f64().is_infinite() {
            return [0, 1].map(|_| [self.with(-1.0), self.with(1.0)]);
        }
        let (sine, cosine, sine_order, cosine_order) =
            self.value.sin_cos_prec_round_ref(self.bits.into(), RoundingMode::Floor);
        [(sine, sine_order), (cosine, cosine_order)].map(|(value, order)| {
            let lo = Self::new(value, self.bits);
            let unit = lo.absolute().shift(1 - i64::from(self.bits));
            let hi = if order.is_eq() { lo.clone() } else { lo.sum(&unit, Round::Up) };
            [lo, hi]
        })
    }
}
