//! Special functions of intervals: the error function, the reciprocal of Γ, and those of Airy and Bessel.
//!
//! Each is summed in interval arithmetic from a series or a continued fraction with a proved remainder, so a
//! poor choice of method or precision only widens the result. Equations are cited from the NIST Digital Library
//! of Mathematical Functions.

mod airy;
mod bessel;
mod cylinder;
mod erf;
mod gamma;
mod ode;
#[cfg(test)]
mod tests;

pub use bessel::{Bessel, MAX_ORDER};
pub use cylinder::Cylinder;

use crate::interval::{Endpoint, Round};
use crate::{Big, Interval};

/// More bits than this are not computed: about 2000 digits. A limit.
pub const MAX_BITS: u32 = 7000;

/// Doubles are good enough if they give so many bits. Tuned.
const DOUBLE_BITS: f64 = 30.0;

/// The bits that are added to a precision, and the tries at rising ones. Tuned.
const GUARD_BITS: u32 = 24;
const TRIES: usize = 3;

/// A function that is analytic on the real line, or on its positive half.
#[derive(Clone, Debug)]
pub enum Special {
    /// `erf x`.
    Erf,
    /// `1 - erf x`.
    Erfc,
    /// `1/Γ(x)`, which is zero at the poles of Γ.
    ReciprocalGamma,
    /// `Ai` or `Bi`, or the derivative of that.
    Airy {
        /// Whether it is `Bi`.
        is_second: bool,
        /// Whether it is the derivative.
        is_slope: bool,
    },
    /// `J`, `Y`, `I` or `K`.
    Bessel(Bessel),
}

impl Special {
    /// Bounds on the first Taylor coefficients `f⁽ᵏ⁾/k!` at those members of `x` where they exist, or `None` if
    /// the function is defined at none. The length is at least 1.
    pub fn coefficients<E: Endpoint>(
        &self,
        x: &Interval<E>,
        length: usize,
    ) -> Option<Vec<Interval<E>>> {
        if x.lo.precision() > MAX_BITS {
            let shorter = Interval::point(Big::zero(MAX_BITS)).rounded(&x.in_big_floats());
            return Some(
                self.coefficients(&shorter, length)?.iter().map(|c| x.rounded(c)).collect(),
            );
        }
        Some(match self {
            Self::Erf => erf::coefficients(x, false, length),
            Self::Erfc => erf::coefficients(x, true, length),
            Self::ReciprocalGamma => gamma::reciprocal(x, length),
            &Self::Airy { is_second, is_slope: false } => airy::coefficients(x, is_second, length),
            &Self::Airy { is_second, is_slope: true } => {
                let all = airy::coefficients(x, is_second, length + 1);
                all.iter().zip(0..).skip(1).map(|(c, k)| c.times(&c.constant(k.into()))).collect()
            }
            Self::Bessel(bessel) => bessel.coefficients(x, length)?,
        })
    }

    /// Whether it is defined and analytic on the whole line, and not only for `x > 0`.
    pub fn is_entire(&self) -> bool {
        self.bessel().is_none_or(Bessel::is_entire)
    }

    /// Whether it is positive wherever it is defined.
    pub fn is_positive(&self) -> bool {
        matches!(self, Self::Erfc) || self.bessel().is_some_and(|f| f.kind() == Cylinder::K)
    }

    /// Intervals that hold all its zeros. Underflow cannot hide that there are none elsewhere.
    pub fn zeros(&self) -> Vec<Interval> {
        let (origin, negative) = (Interval::point(0.0), Interval::between(f64::NEG_INFINITY, 0.0));
        match self {
            Self::Erf => vec![origin],
            Self::Erfc => Vec::new(),
            Self::ReciprocalGamma | Self::Airy { .. } => vec![negative],
            Self::Bessel(bessel) => bessel.zeros(),
        }
    }

    /// The Bessel function that it is, if any.
    pub fn bessel(&self) -> Option<&Bessel> {
        if let Self::Bessel(bessel) = self { Some(bessel) } else { None }
    }
}

/// Two related numbers, such as a value and a slope, that can be computed in any precision.
trait Pair {
    fn at<E: Endpoint>(&self, x: &Interval<E>) -> [Interval<E>; 2];
    /// About the bits that are lost on the way, in this precision.
    fn loss(&self, x: f64, bits: u32) -> f64;

    /// The pair at a finite number, with most of its bits right, relative to the larger of the two.
    fn accurately<E: Endpoint>(&self, x: &E) -> [Interval<E>; 2] {
        let (x, wanted) = (Interval::point(x.clone()), x.precision());
        if wanted <= 53 {
            let pair = self.at(&x);
            if accuracy(&pair) >= DOUBLE_BITS {
                return pair;
            }
        }
        let loss = self.loss(x.lo.double(Round::Near).abs(), wanted + GUARD_BITS);
        let mut bits = wanted + GUARD_BITS + loss.min(MAX_BITS.into()) as u32;
        let mut pair = [x.everything(), x.everything()];
        for _ in 0..TRIES {
            let precise = self.at(&Interval::point(Big::zero(bits)).rounded(&x.in_big_floats()));
            let missing = f64::from(wanted) - accuracy(&precise);
            pair = precise.map(|c| x.rounded(&c));
            if missing <= 0.0 {
                break;
            }
            bits += GUARD_BITS + if missing < f64::from(wanted) { missing as u32 } else { bits };
        }
        pair
    }
}

/// The bits by which the wider of two intervals is narrower than the larger is large. It only steers.
fn accuracy<E: Endpoint>(pair: &[Interval<E>; 2]) -> f64 {
    if !pair.iter().all(Interval::is_bounded) {
        return 0.0;
    }
    let [a, b] = pair.each_ref().map(|c| (c.log2_size(), c.diameter().log2_size()));
    if a.1.max(b.1) == f64::NEG_INFINITY { f64::INFINITY } else { a.0.max(b.0) - a.1.max(b.1) }
}

/// The hull of the coefficients on two parts of an interval, either of which may be empty.
fn joined<E: Endpoint>(
    a: Option<Vec<Interval<E>>>,
    b: Option<Vec<Interval<E>>>,
) -> Option<Vec<Interval<E>>> {
    a.into_iter().chain(b).reduce(|a, b| a.iter().zip(&b).map(|(a, b)| a.hull(b)).collect())
}

/// Turns the coefficients of `f` into those of `f(-x)`, or of `-f(-x)`.
fn reflected<E: Endpoint>(mut coefficients: Vec<Interval<E>>, negates: bool) -> Vec<Interval<E>> {
    coefficients.iter_mut().skip(usize::from(!negates)).step_by(2).for_each(|c| *c = c.negated());
    coefficients
}

impl<E: Endpoint> Interval<E> {
    fn over(&self, divisor: &Self) -> Self {
        self.times(&divisor.inverse())
    }

    fn inverse(&self) -> Self {
        self.recip().unwrap_or_else(|| self.everything())
    }

    fn root(&self) -> Self {
        self.sqrt().unwrap_or_else(|| self.everything())
    }

    fn logarithm(&self) -> Self {
        self.ln().unwrap_or_else(|| self.everything())
    }

    fn by(&self, factor: f64) -> Self {
        self.scaled(&self.lo.exactly(factor))
    }

    fn shifted(&self, term: f64) -> Self {
        self.plus(&self.constant(term))
    }

    fn pi(&self) -> Self {
        Self { lo: self.lo.pi(Round::Down), hi: self.lo.pi(Round::Up) }
    }

    /// All numbers that are no larger in size than some member.
    fn either_way(&self) -> Self {
        self.constant(0.0).widened(&self.magnitude())
    }

    fn log2_size(&self) -> f64 {
        self.magnitude().log2_size()
    }

    /// The members from `lo` to `hi`, unless `self` only touches those from outside.
    fn part(&self, lo: f64, hi: f64) -> Option<Self> {
        self.intersection(&self.span(lo, hi)).filter(|part| part.lo < part.hi || part == self)
    }

    fn has_infinite_top(&self) -> bool {
        self.hi == self.hi.exactly(f64::INFINITY)
    }

    /// `sin πx` and `cos πx`, which are exact at the multiples of one half.
    fn sin_cos_pi(&self) -> (Self, Self) {
        let halves = (2.0 * self.lo.double(Round::Near)).round();
        if !halves.is_finite() {
            return (self.span(-1.0, 1.0), self.span(-1.0, 1.0));
        }
        let (sine, cosine) = match self.shifted(-0.5 * halves) {
            rest if rest.is_zero() => (rest, self.constant(1.0)),
            rest => rest.times(&self.pi()).sin_cos(),
        };
        match halves.rem_euclid(4.0) as u8 {
            0 => (sine, cosine),
            1 => (cosine, sine.negated()),
            2 => (sine.negated(), cosine.negated()),
            _ => (cosine.negated(), sine),
        }
    }
}
