//! Formulas at rational points, where it can be decided that a value is exactly zero.

use std::cmp::Ordering;

use cheb_arith::exact::{exact_rational, public_rational};
use cheb_arith::special::Special;
use cheb_arith::{Big, Interval};
use malachite_base::num::arithmetic::traits::{CheckedRoot, Floor, Pow, Reciprocal, Sign};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_q::Rational;
use malachite_q::rational::arithmetic::traits::SimplestRationalInInterval;
use num_rational::BigRational;

use crate::taylor::{Enclosed, is_in_closed_domain};
use crate::{Formulas, Function, Step, taylor};

/// The precision of values that are not known exactly. Tuned.
pub(crate) const BITS: u32 = 256;

/// Longer rational numbers are enclosed instead, which bounds the cost. A limit.
const MAX_RATIONAL_BITS: u64 = 4096;

/// Γ is exact at the integers up to this, where it is about as long. A limit.
const MAX_FACTORIAL: i32 = 500;

/// A real number, held exactly for as long as that is cheap.
#[derive(Clone, Debug)]
pub(crate) enum Exact {
    Rational(Rational),
    /// A nonzero rational multiple of π.
    Angle(Rational),
    Between(Interval<Big>),
}

fn like() -> Interval<Big> {
    Interval::point(Big::zero(BITS))
}

impl Exact {
    pub(crate) fn of(value: &BigRational) -> Self {
        Self::Rational(exact_rational(value))
    }

    fn sides(x: &[Interval]) -> Vec<Self> {
        x.iter().map(|side| Self::between(side.with_bits(BITS))).collect()
    }

    fn rational(value: Rational) -> Self {
        let is_long = value.significant_bits() > MAX_RATIONAL_BITS;
        let exact = Self::Rational(value);
        if is_long { Self::Between(exact.enclosure()) } else { exact }
    }

    fn angle(multiple: Rational) -> Self {
        if multiple == 0u32 { Self::Rational(multiple) } else { Self::Angle(multiple) }
    }

    /// Correct rounding makes the enclosure of a value such as `exp(0)` a single number.
    fn between(bound: Interval<Big>) -> Self {
        match (bound.lower() == bound.upper()).then(|| bound.lower().to_rational()).flatten() {
            Some(value) => Self::rational(exact_rational(&value)),
            None => Self::Between(bound),
        }
    }

    pub(crate) fn enclosure(&self) -> Interval<Big> {
        let of = |value| like().number(Some(&public_rational(value)));
        match self {
            Self::Rational(value) => of(value),
            Self::Angle(multiple) => of(multiple).times(&like().number(None)),
            Self::Between(bound) => bound.clone(),
        }
    }

    fn root(&self, n: u64) -> Option<Self> {
        let Self::Rational(value) = self else { return None };
        (*value >= 0u32).then(|| value.checked_root(n))?.map(Self::Rational)
    }

    /// The sine of this multiple of π, if it is rational.
    fn sine(multiple: &Rational) -> Option<Self> {
        let sixths = multiple * Rational::from(6u32);
        let turns = Rational::from((&sixths / Rational::from(12u32)).floor());
        let place = u32::try_from(&(sixths - turns * Rational::from(12u32))).ok()?;
        let halves = [Some(0), Some(1), None, Some(2), None, Some(1)][place as usize % 6]?;
        Some(Self::Rational(Rational::from_signeds(if place < 6 { halves } else { -halves }, 2)))
    }
}

impl Enclosed for Exact {
    fn ratio(&self, numerator: u32, denominator: u32) -> Self {
        Self::Rational(Rational::from_unsigneds(numerator, denominator))
    }

    fn number(&self, value: Option<&BigRational>) -> Self {
        value.map_or(Self::Angle(1u32.into()), Self::of)
    }

    fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Rational(value) | Self::Angle(value) => Some(value.sign()),
            Self::Between(bound) => bound.sign(),
        }
    }

    fn integer(&self) -> Option<i32> {
        let Self::Rational(value) = self else { return None };
        i32::try_from(value).ok()
    }

    fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Self::rational(a + b),
            (Self::Angle(a), Self::Angle(b)) => Self::angle(a + b),
            (Self::Rational(zero), x) | (x, Self::Rational(zero)) if *zero == 0u32 => x.clone(),
            _ => Self::between(self.enclosure().plus(&other.enclosure())),
        }
    }

    fn negated(&self) -> Self {
        match self {
            Self::Rational(value) => Self::Rational(-value),
            Self::Angle(multiple) => Self::Angle(-multiple),
            Self::Between(bound) => Self::Between(bound.negated()),
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Self::rational(a * b),
            (Self::Rational(a), Self::Angle(b)) | (Self::Angle(b), Self::Rational(a))
                if a.significant_bits() + b.significant_bits() <= MAX_RATIONAL_BITS =>
            {
                Self::angle(a * b)
            }
            _ => Self::between(self.enclosure().times(&other.enclosure())),
        }
    }

    fn powi(&self, n: u32) -> Self {
        match self {
            Self::Rational(value)
                if value.significant_bits().saturating_sub(2) * u64::from(n)
                    <= MAX_RATIONAL_BITS =>
            {
                Self::Rational(value.pow(u64::from(n)))
            }
            _ if n == 1 => self.clone(),
            _ => Self::between(self.enclosure().powi(n)),
        }
    }

    fn recip(&self) -> Self {
        match self {
            Self::Rational(value) if *value != 0u32 => Self::Rational(value.reciprocal()),
            _ => Self::Between(Enclosed::recip(&self.enclosure())),
        }
    }

    fn powf(&self, exponent: &Self) -> Self {
        let exactly = || {
            let Self::Rational(exponent) = exponent else { return None };
            let root = self.root(u16::try_from(exponent.denominator_ref()).ok()?.into())?;
            let power = root.powi(u32::try_from(exponent.numerator_ref()).ok()?);
            Some(if *exponent < 0u32 { power.recip() } else { power })
        };
        exactly().unwrap_or_else(|| {
            Self::between(Enclosed::powf(&self.enclosure(), &exponent.enclosure()))
        })
    }

    fn apply(&self, function: Function) -> Self {
        let half = || Rational::from_signeds(1, 2);
        let exactly = match (function, self) {
            (Function::Sin, Self::Angle(multiple)) => Self::sine(multiple),
            (Function::Cos, Self::Angle(multiple)) => Self::sine(&(multiple + half())),
            (Function::Tan, Self::Angle(multiple)) => {
                Self::sine(multiple).filter(|sine| sine.integer() == Some(0))
            }
            (Function::Sqrt, _) => self.root(2),
            (Function::Cbrt, _) => self.root(3).or_else(|| Some(self.negated().root(3)?.negated())),
            (Function::Abs, _) => {
                self.sign().map(|sign| if sign.is_lt() { self.negated() } else { self.clone() })
            }
            _ => None,
        };
        exactly.unwrap_or_else(|| Self::between(self.enclosure().apply(function)))
    }

    fn coefficients(&self, function: &Special, length: usize) -> Option<Vec<Self>> {
        let mut all: Vec<_> = function
            .coefficients(&self.enclosure(), length)?
            .into_iter()
            .map(Self::between)
            .collect();
        if let (Special::ReciprocalGamma, Some(n @ 1..=MAX_FACTORIAL)) = (function, self.integer())
        {
            all[0] = Self::Rational((1..n).map(Rational::from).product::<Rational>().reciprocal());
        }
        Some(all)
    }

    fn chebyshev(&self, _: u32, rough: Self) -> Self {
        rough
    }
}

/// What is known of the equations at one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtPoint {
    /// All are defined and exactly zero.
    Root,
    /// One is defined and not zero.
    NoRoot,
    /// One is undefined.
    Undefined,
    /// Exact arithmetic could not tell.
    Undecided,
}

impl Formulas {
    /// Decides whether a rational point is a root, where exact arithmetic can.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn at_point(&self, point: &[BigRational]) -> AtPoint {
        let values = match self.exact_values(&point.iter().map(Exact::of).collect::<Vec<_>>()) {
            Ok(values) => values,
            Err(verdict) => return verdict,
        };
        let signs: Vec<_> = self.outputs.iter().map(|&output| values[output].sign()).collect();
        if signs.iter().flatten().any(|sign| sign.is_ne()) {
            AtPoint::NoRoot
        } else if signs.contains(&None) {
            AtPoint::Undecided
        } else {
            AtPoint::Root
        }
    }

    /// Holds the first equation on a box, if that is seen to be defined there. Sides of one point stay exact, so a
    /// zero such as `sin(pi*1)` is not blurred.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn exact_bound(&self, x: &[Interval]) -> Option<Interval<Big>> {
        Some(self.exact_values(&Exact::sides(x)).ok()?[self.outputs[0]].enclosure())
    }

    /// The first equation that is seen to be exactly zero all over a box on which all are defined.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn vanishing_on(&self, x: &[Interval]) -> Option<usize> {
        let values = self.exact_values(&Exact::sides(x)).ok()?;
        self.outputs.iter().position(|&output| values[output].sign() == Some(Ordering::Equal))
    }

    /// How many of the first `most` Taylor coefficients of the first equation, along one axis at a rational point,
    /// are seen to be exactly zero before one is not.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn vanishing_order(&self, point: &[BigRational], axis: usize, most: usize) -> usize {
        let jet = |(j, x)| {
            if j == axis {
                taylor::identity(Exact::of(x), most)
            } else {
                taylor::constant(Exact::of(x), most)
            }
        };
        let jets = self.jets(&point.iter().enumerate().map(jet).collect::<Vec<_>>());
        jets.map_or(0, |jets| {
            jets[0].iter().take_while(|c| c.sign() == Some(Ordering::Equal)).count()
        })
    }

    /// The first output of a program without variables, if it is seen to be rational.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn rational_constant(&self) -> Option<BigRational> {
        (!self.varying().contains(&true)).then_some(())?;
        match &self.exact_values(&[]).ok()?[self.outputs[0]] {
            Exact::Rational(value) => Some(public_rational(value)),
            _ => None,
        }
    }

    /// Whether exact arithmetic shows a constant to be undefined, as it does for `tan(pi/2)`.
    pub(crate) fn has_undefined_constant(&self) -> bool {
        let steps = self.steps.iter().zip(self.varying());
        let steps =
            steps.map(|(step, varies)| if varies { Step::Pi } else { step.clone() }).collect();
        let constants = Self { steps, outputs: Vec::new(), variables: 0 };
        matches!(constants.exact_values(&[]), Err(AtPoint::Undefined))
    }

    fn exact_values(&self, point: &[Exact]) -> Result<Vec<Exact>, AtPoint> {
        let mut values: Vec<Exact> = Vec::with_capacity(self.steps.len());
        let mut chebyshevs = taylor::Chebyshevs::new();
        for step in &self.steps {
            // A quotient of two angles is rational.
            let value = match *step {
                Step::Multiply(a, b)
                    if let (Exact::Angle(top), &Step::Reciprocal(c)) =
                        (&values[a], &self.steps[b])
                        && let Exact::Angle(bottom) = &values[c] =>
                {
                    Exact::rational(top / bottom)
                }
                _ => value_of(step, point, &values, &mut chebyshevs)?,
            };
            values.push(value);
        }
        Ok(values)
    }
}

fn value_of(
    step: &Step,
    point: &[Exact],
    values: &[Exact],
    chebyshevs: &mut taylor::Chebyshevs<Exact>,
) -> Result<Exact, AtPoint> {
    let sign = |x: &Exact| x.sign().ok_or(AtPoint::Undecided);
    let require = |holds: bool| if holds { Ok(()) } else { Err(AtPoint::Undefined) };
    let jet = |a: usize| std::slice::from_ref(&values[a]);
    Ok(match *step {
        Step::Variable(j) => point[j].clone(),
        Step::Number(ref number) => Exact::of(number),
        Step::Pi => Exact::Angle(1u32.into()),
        Step::Add(a, b) => values[a].plus(&values[b]),
        Step::Subtract(a, b) => values[a].plus(&values[b].negated()),
        Step::Multiply(a, b) => values[a].times(&values[b]),
        Step::Negate(a) => values[a].negated(),
        Step::Power(a, n) => values[a].powi(n),
        Step::Reciprocal(a) => require(sign(&values[a])?.is_ne()).map(|()| values[a].recip())?,
        Step::Chebyshev(a, k) => chebyshevs.of(a, jet(a), k)[0][0].clone(),
        Step::SecondKind(a, k) => chebyshevs.of(a, jet(a), k + 1)[1][0].clone(),
        Step::RealPower(a, b) => match (sign(&values[a])?, &values[b]) {
            (Ordering::Equal, exponent) => {
                require(sign(exponent)?.is_gt()).map(|()| values[a].clone())?
            }
            (Ordering::Less, Exact::Rational(exponent)) if *exponent.denominator_ref() != 1u32 => {
                return Err(AtPoint::Undefined);
            }
            _ => taylor::real_power(jet(a), jet(b)).ok_or(AtPoint::Undecided)?.remove(0),
        },
        Step::Min(a, b) => match values[a].plus(&values[b].negated()).sign() {
            Some(sign) => values[if sign.is_le() { a } else { b }].clone(),
            None => taylor::lesser(&values[a], &values[b]),
        },
        Step::Special(ref special, a) => {
            let (function, x) = (&special.function, &values[a]);
            require(function.is_entire() || sign(x)?.is_ge())?;
            x.coefficients(function, 1).ok_or(AtPoint::Undefined)?.remove(0)
        }
        Step::Apply(function, a) => {
            let x = &values[a];
            match function {
                _ if is_in_closed_domain(function, x) => {}
                Function::Log | Function::Sqrt => require(sign(x)?.is_gt())?,
                Function::Asin | Function::Acos => {
                    require(sign(&x.ratio(1, 1).plus(&x.powi(2).negated()))?.is_ge())?;
                }
                Function::Acosh => require(sign(&x.plus(&x.ratio(1, 1).negated()))?.is_ge())?,
                Function::Atanh => {
                    require(sign(&x.ratio(1, 1).plus(&x.powi(2).negated()))?.is_gt())?
                }
                Function::Tan => require(sign(&x.apply(Function::Cos))?.is_ne())?,
                _ => {}
            }
            x.apply(function)
        }
    })
}

/// The members of a bounded interval that a person is likeliest to have written: the fraction with the
/// least denominator and the decimal with the fewest digits, the shorter first. Each comes with the
/// number of bits that it takes to write.
pub fn round_members(x: &Interval<Big>) -> Vec<(BigRational, u64)> {
    let ends = x.ends().map(|end| end.to_rational().map(|end| exact_rational(&end)));
    let [Some(lo), Some(hi)] = ends else { return Vec::new() };
    let fraction = Rational::simplest_rational_in_closed_interval(&lo, &hi);
    let mut members = vec![(public_rational(&fraction), fraction.significant_bits())];
    if fraction != 0u32 && lo != hi {
        // A unit above the width has at most one multiple inside, and a tenth of the width has some.
        let width = (&hi - &lo).floor_log_base_2_abs() as f64 + 1.0;
        let first = (width * std::f64::consts::LOG10_2).ceil() as i64;
        let decimal = (first - 2..=first).rev().find_map(|exponent| {
            let unit = Rational::from(10u32).pow(exponent);
            let mut digits = (&hi / &unit).floor();
            let value = Rational::from(&digits) * unit;
            while digits != 0u32 && &digits % malachite_nz::integer::Integer::from(10) == 0u32 {
                digits /= malachite_nz::integer::Integer::from(10);
            }
            (value >= lo).then(|| (value, digits.significant_bits()))
        });
        let other = decimal.filter(|(value, _)| *value != fraction);
        members.extend(other.map(|(value, bits)| (public_rational(&value), bits)));
    }
    members.sort_by_key(|member| member.1);
    members
}
