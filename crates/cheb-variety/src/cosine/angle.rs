//! Rational multiples of π.

use std::cmp::Ordering;
use std::f64::consts::FRAC_PI_2;
use std::fmt;

use num_integer::Integer;

/// The angle `π · numerator / denominator` in `[0, π]`, in lowest terms. It stands for its cosine.
///
/// It prints as `0`, `pi`, `pi/2` or `2*pi/3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Angle {
    numerator: u64,
    denominator: u64,
}

impl Angle {
    /// The angle with the same cosine as `π · numerator / denominator`, for a positive denominator.
    pub(crate) fn new(numerator: i128, denominator: i64) -> Self {
        let turn = 2 * i128::from(denominator);
        let reduced = numerator.rem_euclid(turn);
        let (numerator, denominator) = (reduced.min(turn - reduced) as u64, denominator as u64);
        let gcd = numerator.gcd(&denominator);
        Self { numerator: numerator / gcd, denominator: denominator / gcd }
    }

    /// The numerator, which is at most the denominator.
    pub fn numerator(self) -> u64 {
        self.numerator
    }

    /// The denominator, which is positive.
    pub fn denominator(self) -> u64 {
        self.denominator
    }

    /// The cosine. The rational values 0, ±1/2 and ±1 are exact.
    pub fn cos(self) -> f64 {
        let (k, n) = (self.numerator as f64, self.denominator as f64);
        if self.denominator == 3 { 1.5 - k } else { (FRAC_PI_2 * ((n - 2.0 * k) / n)).sin() }
    }
}

impl Ord for Angle {
    fn cmp(&self, other: &Self) -> Ordering {
        let cross = |a: &Self, b: &Self| u128::from(a.numerator) * u128::from(b.denominator);
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Angle {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Angle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.numerator, self.denominator) {
            (0, _) => f.write_str("0"),
            (_, 1) => f.write_str("pi"),
            (1, n) => write!(f, "pi/{n}"),
            (k, n) => write!(f, "{k}*pi/{n}"),
        }
    }
}
