//! Points of any precision, and the polydiscs proved around them.

use num_complex::Complex64;

use super::{LOG_SLACK, log_max, log_sum};
use crate::Interval;
use crate::interval::{Endpoint, Round};
use crate::number::{Arithmetic, Big, BigComplex, Real, Scalar, each};

/// A point, with more digits than its doubles if it was computed with more.
#[derive(Clone, Debug)]
pub struct Point {
    pub rounded: Vec<Complex64>,
    precise: Option<Vec<BigComplex>>,
}

impl From<Vec<Complex64>> for Point {
    fn from(rounded: Vec<Complex64>) -> Self {
        Self { rounded, precise: None }
    }
}

impl Point {
    /// One point in each lane. Spare lanes repeat the last.
    pub(crate) fn load<S: Scalar>(points: &[&Self], zero: &S) -> Vec<S> {
        let coordinate = |j: usize| match &points[0].precise {
            Some(precise) if S::LANES == 1 => zero.with_big(&precise[j]),
            _ => zero.with_lanes(&each(|l| points[l.min(points.len() - 1)].rounded[j])),
        };
        (0..points[0].rounded.len()).map(coordinate).collect()
    }

    pub(crate) fn store<S: Scalar>(x: &[S], lane: usize) -> Self {
        let rounded = x.iter().map(|x| x.lane(lane)).collect();
        Self { rounded, precise: x.iter().map(S::to_big).collect() }
    }

    /// The precision that the point is held in.
    pub fn bits(&self) -> u32 {
        self.precise.as_ref().map_or(53, |precise| precise[0].bits())
    }

    /// Coordinate `j`, exactly.
    pub fn coordinate(&self, j: usize) -> BigComplex {
        match &self.precise {
            Some(precise) => precise[j].clone(),
            None => BigComplex::zero(64).constant(self.rounded[j]),
        }
    }

    /// `log2` of the distance in coordinate `j`, to within `1e-9`.
    pub fn log2_gap(&self, other: &Self, j: usize) -> f64 {
        match (&self.precise, &other.precise) {
            (None, None) => (self.rounded[j] - other.rounded[j]).norm().log2(),
            _ => self.coordinate(j).minus(&other.coordinate(j)).log2_modulus(0),
        }
    }

    /// The largest distance in a coordinate, relative to the larger of `floor` and its size.
    pub fn relative_gap(&self, other: &Self, floor: f64) -> f64 {
        let relative =
            |j: usize| self.log2_gap(other, j) - self.rounded[j].norm().max(floor).log2();
        log_max((0..self.rounded.len()).map(relative)).exp2()
    }

    pub(crate) fn conjugate(&self) -> Self {
        Self {
            rounded: self.rounded.iter().map(Complex64::conj).collect(),
            precise: self.precise.as_ref().map(|x| x.iter().map(BigComplex::conjugate).collect()),
        }
    }

    /// `1/x` in each coordinate, with a relative error below `16 · 2^-bits`.
    pub(crate) fn inverse(&self) -> Self {
        match &self.precise {
            Some(precise) => {
                Self::store(&precise.iter().map(Arithmetic::reciprocal).collect::<Vec<_>>(), 0)
            }
            None => self.rounded.iter().map(|x| x.finv()).collect::<Vec<_>>().into(),
        }
    }
}

/// A proof that one simple solution lies in the inner polydisc, and no other in the outer one.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub centre: Point,
    /// `log2` of the radius in each coordinate.
    pub inner: Vec<f64>,
    pub outer: Vec<f64>,
    /// `log2` of an estimate of the centre's relative error.
    pub(super) error: f64,
}

impl Enclosure {
    /// Whether the two solutions are proved to differ.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        (0..self.inner.len()).any(|j| {
            self.centre.log2_gap(&other.centre, j)
                > log_sum([self.inner[j], other.inner[j]]) + LOG_SLACK
        })
    }

    /// Whether the polydisc with this centre and these `log2` radii holds no other solution.
    pub fn isolates(&self, centre: &Point, radius: impl Fn(usize) -> f64) -> bool {
        let reach = |j| log_sum([self.centre.log2_gap(centre, j), radius(j)]) + LOG_SLACK;
        self.outer.iter().enumerate().all(|(j, &outer)| reach(j) <= outer)
    }

    /// Whether the two solutions are proved to be the same.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.isolates(&other.centre, |j| other.inner[j])
            || other.isolates(&self.centre, |j| self.inner[j])
    }

    /// A bound on the distance from `point` to the solution in coordinate `j`.
    pub fn distance_bound(&self, point: &Point, j: usize) -> f64 {
        let bound = log_sum([self.centre.log2_gap(point, j), self.inner[j]]) + LOG_SLACK;
        bound.exp2().max(f64::MIN_POSITIVE)
    }

    /// If the solution of a real system is proved real: a box that holds it, and a box of doubles that
    /// holds no other, unless there is none.
    pub fn real_boxes(&self) -> Option<(Vec<Interval<Big>>, Option<Vec<Interval>>)> {
        self.is_same_as(&self.conjugate()).then_some(())?;
        let around = |j: usize, log2_radius: f64| {
            let centre = self.centre.coordinate(j).re;
            let radius = centre.exactly(1.0).shift(log2_radius as i64);
            Interval::point(centre).widened(&radius)
        };
        // The centre is nearer to the real axis than the inner radius, a sixteenth of the outer one.
        let alone = |j: usize| {
            let wide = around(j, self.outer[j].floor() - 1.0);
            Interval::new(wide.lo.double(Round::Up), wide.hi.double(Round::Down))
        };
        let axes = || 0..self.inner.len();
        let tight = axes().map(|j| around(j, self.inner[j].ceil().max(-1e9))).collect();
        Some((tight, axes().map(alone).collect()))
    }

    /// The enclosure of the conjugate solution of a real system.
    #[must_use]
    pub fn conjugate(&self) -> Self {
        Self { centre: self.centre.conjugate(), ..self.clone() }
    }

    /// The enclosure of the solution `1/v` of a cosine system. Both radii are below a tenth of `|v|`,
    /// so the derivative of `1/v` varies by less than a factor `2^0.5` over them.
    pub(super) fn inverse(&self) -> Self {
        let size = |j: usize| self.centre.rounded[j].norm().log2();
        let rounding = 4.0 - f64::from(self.centre.bits());
        let inner = |j: usize| log_sum([self.inner[j] - 2.0 * size(j) + 0.5, rounding - size(j)]);
        let axes = || 0..self.inner.len();
        Self {
            centre: self.centre.inverse(),
            inner: axes().map(inner).collect(),
            outer: axes().map(|j| self.outer[j] - 2.0 * size(j) - 1.0).collect(),
            error: self.error,
        }
    }
}

/// A superset of the pairs `i < j` of polydiscs that meet, each given by its centre and its largest
/// radius. It sweeps along one generic projection.
pub fn overlapping<'a>(discs: impl Iterator<Item = (&'a [Complex64], f64)>) -> Vec<(usize, usize)> {
    let shadow = |(index, (centre, radius)): (usize, (&[Complex64], f64))| {
        let direction = |j: usize| Complex64::cis(0.9 + 2.4 * j as f64) / (1.0 + 0.31 * j as f64);
        let middle: f64 = centre.iter().enumerate().map(|(j, x)| (x * direction(j)).re).sum();
        let rounding = 64.0 * f64::EPSILON * centre.iter().map(Complex64::l1_norm).sum::<f64>();
        let half = centre.len() as f64 * (1.01 * radius + rounding);
        (middle - half, middle + half, index)
    };
    let mut shadows: Vec<_> = discs.enumerate().map(shadow).collect();
    shadows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut pairs = Vec::new();
    for (place, &(_, end, i)) in shadows.iter().enumerate() {
        let later = shadows[place + 1..].iter().take_while(|other| other.0 <= end);
        pairs.extend(later.map(|other| (i.min(other.2), i.max(other.2))));
    }
    pairs.sort_unstable();
    pairs
}
