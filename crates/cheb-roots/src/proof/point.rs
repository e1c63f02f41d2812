//! Points of any precision.

use cheb_arith::Scalar;
use cheb_arith::number::{Arithmetic, BigComplex, Magnitude, Upper, WIDTH, each, log_max};
use num_complex::Complex64;
use smallvec::SmallVec;

/// One entry for each variable. In one or two, an allocation would cost as much as a proof.
pub(crate) type PerAxis<T> = SmallVec<[T; 2]>;

/// Collects the entries, without a loop in one or two variables.
#[inline(always)]
pub(super) fn per_axis<T: Copy>(variables: usize, entry: impl Fn(usize) -> T) -> PerAxis<T> {
    match variables {
        1 => PerAxis::from_buf_and_len([entry(0); 2], 1),
        2 => PerAxis::from_buf([entry(0), entry(1)]),
        _ => PerAxis::from_vec((0..variables).map(entry).collect()),
    }
}

/// Bounds the relative error of [`Point::inverse`], in units of `2^-bits`. Proofs rest on it.
pub(super) const INVERSE_ROUNDINGS: f64 = 16.0;

/// The sizes whose squares doubles hold with all their digits. Proofs rest on it.
const SQUARABLE: std::ops::Range<f64> = 1e-150..1e150;

/// Past this imaginary part of an angle, `exp(iu)` nears the end of the doubles, and is held in this many
/// bits instead. Tuned.
const FAR_ANGLE: f64 = 700.0;
const FAR_BITS: u32 = 256;

/// A point, with more digits than its doubles if it was computed with more.
#[derive(Debug)]
pub struct Point {
    /// The coordinates in doubles.
    pub rounded: PerAxis<Complex64>,
    precise: Option<Vec<BigComplex>>,
}

impl Clone for Point {
    fn clone(&self) -> Self {
        Self {
            rounded: per_axis(self.rounded.len(), |j| self.rounded[j]),
            precise: self.precise.clone(),
        }
    }
}

impl From<Vec<Complex64>> for Point {
    fn from(rounded: Vec<Complex64>) -> Self {
        Self { rounded: rounded.into(), precise: None }
    }
}

impl FromIterator<Complex64> for Point {
    fn from_iter<I: IntoIterator<Item = Complex64>>(coordinates: I) -> Self {
        Self { rounded: coordinates.into_iter().collect(), precise: None }
    }
}

impl Point {
    /// The point `v = exp(iu)` of the torus, which may be outside the range of doubles.
    pub(crate) fn of_angles(u: &[Complex64]) -> Self {
        if u.iter().all(|u| u.im.abs() < FAR_ANGLE) {
            return u.iter().map(|u| (Complex64::I * u).exp()).collect();
        }
        let coordinate = |u: &Complex64| {
            let log2 = -u.im * std::f64::consts::LOG2_E;
            let mantissa = Complex64::from_polar(log2.fract().exp2(), u.re);
            BigComplex::zero(FAR_BITS).constant(mantissa).shift(&[log2.trunc(); WIDTH])
        };
        Self::store(&u.iter().map(coordinate).collect::<Vec<_>>(), 0)
    }

    /// One point in each lane. Spare lanes repeat the last.
    pub fn load<S: Scalar>(points: &[&Self], zero: &S) -> Vec<S> {
        let point = |l: usize| points[l.min(points.len() - 1)];
        let coordinate = |j: usize| {
            let mut x = zero.with_lanes(&each(|l| point(l).rounded[j]));
            for l in 0..S::LANES {
                point(l).precise.iter().for_each(|precise| x.set_big(l, &precise[j]));
            }
            x
        };
        (0..points[0].rounded.len()).map(coordinate).collect()
    }

    /// The point in one lane.
    pub fn store<S: Scalar>(x: &[S], lane: usize) -> Self {
        let rounded = per_axis(x.len(), |j| x[j].lane(lane));
        Self { rounded, precise: x.iter().map(|x| x.to_big(lane)).collect() }
    }

    /// The precision that the point is held in.
    pub(crate) fn bits(&self) -> u32 {
        self.precise.as_ref().map_or(53, |precise| precise[0].bits())
    }

    /// Coordinate `j`, exactly.
    pub(crate) fn coordinate(&self, j: usize) -> BigComplex {
        match &self.precise {
            Some(precise) => precise[j].clone(),
            None => BigComplex::zero(64).constant(self.rounded[j]),
        }
    }

    /// A bound on the size of coordinate `j`.
    pub(crate) fn modulus<const UP: bool>(&self, j: usize) -> Magnitude<UP> {
        match &self.precise {
            Some(precise) => Magnitude::modulus(&precise[j], 0),
            None => Magnitude::norm(self.rounded[j]),
        }
    }

    /// A bound on the distance in coordinate `j`.
    pub(crate) fn gap<const UP: bool>(&self, other: &Self, j: usize) -> Magnitude<UP> {
        let difference = self.rounded[j] - other.rounded[j];
        match (&self.precise, &other.precise) {
            (None, None) if difference.is_finite() => Magnitude::norm(difference),
            _ => Magnitude::modulus(&self.coordinate(j).minus(&other.coordinate(j)), 0),
        }
    }

    /// The largest distance in a coordinate, relative to the larger of `floor` and its size.
    pub fn relative_gap(&self, other: &Self, floor: f64) -> f64 {
        let size = |j: usize| self.modulus(j).max(Upper::of(floor));
        let relative = |j: usize| self.gap::<true>(other, j).log2() - size(j).log2();
        log_max((0..self.rounded.len()).map(relative)).exp2()
    }

    /// Whether the two are exactly each other's conjugates.
    pub(super) fn is_conjugate_of(&self, other: &Self) -> bool {
        self.bits() == other.bits()
            && self.rounded.iter().zip(&other.rounded).all(|(x, y)| *x == y.conj())
            && (0..self.rounded.len()).all(|j| self.gap(&other.conjugate(), j) == Upper::ZERO)
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self {
            rounded: per_axis(self.rounded.len(), |j| self.rounded[j].conj()),
            precise: self.precise.as_ref().map(|x| x.iter().map(BigComplex::conjugate).collect()),
        }
    }

    /// `1/x` in each coordinate, to within 16 roundings.
    #[must_use]
    pub fn inverse(&self) -> Self {
        let is_moderate = |x: &Complex64| SQUARABLE.contains(&x.l1_norm());
        if self.precise.is_none() && self.rounded.iter().all(is_moderate) {
            return self.rounded.iter().map(|x| x.finv()).collect();
        }
        let inverse = |j: usize| self.coordinate(j).reciprocal();
        Self::store(&(0..self.rounded.len()).map(inverse).collect::<Vec<_>>(), 0)
    }
}
