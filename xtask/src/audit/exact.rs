//! The audit's arithmetic: rationals, and correctly rounded functions. None of it is the solvers'.

use chebyshev_varieties::Complex64;
use malachite_base::num::arithmetic::traits::{Abs, DivisibleBy, Pow};
use malachite_base::num::conversion::traits::{FromSciString, RoundingFrom};
use malachite_base::rounding_modes::RoundingMode::{self, Nearest};
use malachite_float::Float;
use malachite_nz::natural::Natural;
pub(super) use malachite_q::Rational as Q;

pub(super) fn ratio(numerator: i64, denominator: i64) -> Q {
    Q::from_signeds(numerator, denominator)
}

pub(super) fn ten_to(exponent: i64) -> Q {
    Q::from(10).pow(exponent)
}

pub(super) fn two_to(exponent: i64) -> Q {
    Q::from(1) << exponent
}

/// The value of a double, unless it is infinite or NaN.
pub(super) fn of_double(x: f64) -> Option<Q> {
    Q::try_from(x).ok()
}

pub(super) fn rounded(x: &Q, mode: RoundingMode) -> f64 {
    f64::rounding_from(x, mode).0
}

/// A decimal's value, and one unit in its last place.
pub(super) fn of_decimal(text: &str) -> Option<(Q, Q)> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    Some((Q::from_sci_string(text)?, ten_to(exponent.parse::<i64>().ok()? - decimals as i64)))
}

/// A short way to write the number exactly in an equation.
pub(super) fn text(x: &Q) -> String {
    let (mut rest, mut fives) = (x.clone(), 0);
    for (step, factor) in [(12, 5u32.pow(12)), (1, 5)] {
        while rest != 0 && rest.numerator_ref().divisible_by(Natural::from(factor)) {
            (rest, fives) = (rest / Q::from(factor), fives + step);
        }
        while rest.denominator_ref().divisible_by(Natural::from(factor)) {
            (rest, fives) = (rest * Q::from(factor), fives - step);
        }
    }
    let [up, down] =
        [x.numerator_ref(), x.denominator_ref()].map(|n| n.trailing_zeros().unwrap_or(0));
    let twos = up as i64 - down as i64;
    let decimal = |tens: i64| match (x / ten_to(tens)).to_string() {
        fraction if fraction.contains('/') => format!("{fraction}*1e{tens}"),
        digits => format!("{digits}e{tens}"),
    };
    let binary = format!("{}*2^{twos}", x >> twos);
    let both = format!("{}*1e{fives}*2^{}", rest >> twos, twos - fives);
    let forms = [x.to_string(), decimal(twos), decimal(fives), binary, both];
    let shortest = forms.into_iter().min_by_key(String::len).unwrap_or_default();
    if shortest.contains(['/', '*']) || *x < 0 { format!("({shortest})") } else { shortest }
}

/// Elementary functions of rationals, to about this many bits.
#[derive(Clone, Copy)]
pub(super) struct Precision(pub u64);

type Function = fn(&Float, u64, RoundingMode) -> (Float, std::cmp::Ordering);

impl Precision {
    /// Enough to check 60 digits.
    pub(super) const HIGH: Self = Self(320);
    /// For thousands of roots, and no more digits than a double has.
    pub(super) const LOW: Self = Self(128);

    /// A relative error that covers a few roundings, each magnified by up to `2^30`.
    pub(super) fn error(self) -> Q {
        two_to(36 - self.0 as i64)
    }

    fn apply(self, function: Function, x: &Q) -> Q {
        let argument = Float::from_rational_prec_ref(x, 2 * self.0).0;
        Q::try_from(&function(&argument, self.0, Nearest).0).expect("generators keep to the domain")
    }

    pub(super) fn pi(self) -> Q {
        self.acos(&Q::from(-1))
    }

    pub(super) fn cos(self, x: &Q) -> Q {
        self.apply(Float::cos_prec_round_ref, x)
    }

    pub(super) fn acos(self, x: &Q) -> Q {
        self.apply(Float::acos_prec_round_ref, x)
    }

    pub(super) fn acosh(self, x: &Q) -> Q {
        self.apply(Float::acosh_prec_round_ref, x)
    }

    pub(super) fn atan(self, x: &Q) -> Q {
        self.apply(Float::atan_prec_round_ref, x)
    }
}

/// A complex rational.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Z {
    pub re: Q,
    pub im: Q,
}

impl From<Q> for Z {
    fn from(re: Q) -> Self {
        Self { re, im: Q::default() }
    }
}

impl Z {
    pub(super) fn of_double(z: Complex64) -> Option<Self> {
        Some(Self { re: of_double(z.re)?, im: of_double(z.im)? })
    }

    pub(super) fn double(&self) -> Complex64 {
        Complex64::new(rounded(&self.re, Nearest), rounded(&self.im, Nearest))
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self { re: &self.re + &other.re, im: &self.im + &other.im }
    }

    pub(super) fn scaled(&self, factor: &Q) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }

    pub(super) fn inverse(&self) -> Self {
        let square = &self.re * &self.re + &self.im * &self.im;
        Self { re: &self.re / &square, im: -&self.im / square }
    }

    /// Whether `|self - other| ≤ distance`.
    pub(super) fn is_within(&self, distance: &Q, other: &Self) -> bool {
        let (re, im) = ((&self.re - &other.re).abs(), &self.im - &other.im);
        re <= *distance && (im == 0 || &re * &re + &im * &im <= distance * distance)
    }
}

#[test]
fn numbers_are_written_and_read_exactly() {
    assert_eq!(text(&(ratio(-37, 100) * ten_to(-200))), "(-37e-202)");
    assert_eq!(text(&(ratio(3, 1) * two_to(900))), "(3*2^900)");
    assert_eq!(text(&(ratio(7, 11) * ten_to(-90) * two_to(-300))), "(7/11*1e-90*2^-300)");
    assert_eq!(text(&ratio(1, 3)), "(1/3)");
    assert_eq!(of_decimal("-1.25e3"), Some((ratio(-1250, 1), ratio(10, 1))));
    let third = Precision::HIGH.pi() / Q::from(3);
    assert!((Precision::HIGH.cos(&third) - ratio(1, 2)).abs() < Precision::HIGH.error());
}
