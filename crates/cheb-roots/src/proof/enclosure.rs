//! The polydiscs that are proved around points, and how they lie to each other.

use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::number::{Lower, Upper};
use cheb_arith::{Big, Interval};
use num_complex::Complex64;

use super::Point;
use super::point::{INVERSE_ROUNDINGS, PerAxis, per_axis};

/// A box that holds a solution, and a box of doubles that holds no other.
type Boxes<E> = (Vec<Interval<E>>, Option<Vec<Interval>>);

/// A shadow on the sweep's line is widened by these shares of the radius and of the centre, for its
/// rounding. Proofs rest on them.
const RADIUS_MARGIN: f64 = 1.01;
const CENTRE_MARGIN: f64 = 64.0 * f64::EPSILON;

/// Points this close, relative to their size, have the same residual but for its rounding. No proof rests on it.
const SAME_POINT: f64 = f64::EPSILON / 4.0;

/// A proof that one solution lies in the inner polydisc, and no other in the outer one. Those of a
/// [`Prover`](super::Prover) also prove that it is simple.
#[derive(Clone, Debug)]
pub struct Enclosure {
    pub(crate) centre: Point,
    /// The radius in each coordinate.
    pub(crate) inner: PerAxis<Upper>,
    pub(crate) outer: PerAxis<Lower>,
    /// `‖Y‖` of Krawczyk's test: what a relative change of the coefficients is multiplied by.
    pub(crate) condition: Upper,
    /// How far such a change moves each coordinate, to first order, for each unit of it.
    pub(crate) sensitivity: PerAxis<Upper>,
    /// The relative backward error at the centre, if that is in doubles and they sufficed to find it.
    pub(crate) residual: Option<f64>,
}

impl Enclosure {
    /// Radii that come from elsewhere than the equations, so that nothing is known of conditioning.
    pub(crate) fn given(centre: Point, inner: Vec<Upper>, outer: Vec<Lower>) -> Self {
        let (inner, outer) = (PerAxis::from(inner), outer.into());
        let sensitivity = PerAxis::from_elem(Upper::UNKNOWN, inner.len());
        Self { centre, inner, outer, condition: Upper::UNKNOWN, sensitivity, residual: None }
    }

    /// The centre of both polydiscs.
    pub fn centre(&self) -> &Point {
        &self.centre
    }

    /// Whether the two solutions are proved to differ.
    pub(crate) fn is_apart_from(&self, other: &Self) -> bool {
        are_apart((&self.centre, &self.inner), (&other.centre, &other.inner))
    }

    /// Whether the polydisc with this centre and these radii holds no other solution.
    pub(crate) fn isolates(&self, centre: &Point, radius: impl Fn(usize) -> Upper) -> bool {
        let reach = |j| self.centre.gap(centre, j) + radius(j);
        self.outer.iter().enumerate().all(|(j, &outer)| reach(j).is_below(outer))
    }

    /// Whether the two solutions are proved to be the same.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.isolates(&other.centre, |j| other.inner[j])
            || other.isolates(&self.centre, |j| self.inner[j])
    }

    /// A sharper enclosure of the same solution, with the better of each bound on the conditioning. More digits
    /// can show a worse one, by measuring a coordinate near zero against its own size.
    pub(super) fn replaced_by(&self, sharper: Self) -> Self {
        let sensitivity = |j: usize| sharper.sensitivity[j].min(self.sensitivity[j]);
        Self {
            condition: sharper.condition.min(self.condition),
            sensitivity: per_axis(self.inner.len(), sensitivity),
            ..sharper
        }
    }

    /// A positive bound on the distance from `point` to the solution in coordinate `j`.
    pub(crate) fn distance_bound(&self, point: &Point, j: usize) -> f64 {
        (self.centre.gap(point, j) + self.inner[j]).to_f64().max(f64::MIN_POSITIVE)
    }

    /// The relative backward error at a point, if it came with the proof.
    pub fn residual_at(&self, point: &[Complex64]) -> Option<f64> {
        let is_same = |(x, centre): (&Complex64, &Complex64)| {
            (x - centre).l1_norm() <= SAME_POINT * centre.l1_norm()
        };
        self.residual.filter(|_| point.iter().zip(&self.centre.rounded).all(is_same))
    }

    /// If the solution of a real system is proved real: a box that holds it, and a box of doubles that
    /// holds no other, unless there is none.
    pub fn real_boxes(&self) -> Option<Boxes<Big>> {
        self.boxes_by(|j| self.centre.coordinate(j).re, Upper::to_big, Lower::to_big)
    }

    /// The same in doubles.
    pub fn real_doubles(&self) -> Option<Boxes<f64>> {
        if self.centre.bits() == 53 {
            return self.boxes_by(|j| self.centre.rounded[j].re, Upper::to_f64, Lower::to_f64);
        }
        let (tight, alone) = self.real_boxes()?;
        Some((tight.iter().map(Interval::doubles).collect(), alone))
    }

    fn boxes_by<E: Endpoint>(
        &self,
        centre: impl Fn(usize) -> E,
        above: fn(Upper) -> E,
        below: fn(Lower) -> E,
    ) -> Option<Boxes<E>> {
        self.is_same_as(&self.conjugate()).then_some(())?;
        let tight = |j: usize| Interval::point(centre(j)).widened(&above(self.inner[j]));
        // The centre is within the inner radius of the real axis.
        let alone = |j: usize| {
            let (centre, radius) = (centre(j), below(self.outer[j].minus(self.inner[j])));
            let lo = centre.difference(&radius, Round::Up).double(Round::Up);
            Interval::new(lo, centre.sum(&radius, Round::Down).double(Round::Down))
        };
        let axes = || 0..self.inner.len();
        Some((axes().map(tight).collect(), axes().map(alone).collect()))
    }

    /// The enclosure of the conjugate solution of a real system.
    pub(crate) fn conjugate(&self) -> Self {
        let m = self.inner.len();
        Self {
            centre: self.centre.conjugate(),
            inner: per_axis(m, |j| self.inner[j]),
            outer: per_axis(m, |j| self.outer[j]),
            sensitivity: per_axis(m, |j| self.sensitivity[j]),
            ..*self
        }
    }

    /// The enclosure of the solution `1/v` of a cosine system, by `|1/v - 1/c| = |v - c| / |v c|`.
    pub(crate) fn inverse(&self) -> Self {
        let rounding = |j: usize| {
            Upper::of(INVERSE_ROUNDINGS).shifted(-i64::from(self.centre.bits()))
                / self.centre.modulus(j)
        };
        let inner = |j: usize| {
            let size: Lower = self.centre.modulus(j);
            self.inner[j] / (size * size.minus(self.inner[j])) + rounding(j)
        };
        let outer = |j: usize| {
            let size: Upper = self.centre.modulus(j);
            (self.outer[j] / (size * (size + self.outer[j].itself()))).minus(rounding(j))
        };
        let axes = || 0..self.inner.len();
        Self::given(self.centre.inverse(), axes().map(inner).collect(), axes().map(outer).collect())
    }
}

/// A centre, and the radius in each coordinate.
pub(crate) type Polydisc<'a> = (&'a Point, &'a [Upper]);

fn are_apart((a, first): Polydisc<'_>, (b, second): Polydisc<'_>) -> bool {
    (0..first.len()).any(|j| (first[j] + second[j]).is_below(a.gap(b, j)))
}

/// The pairs `i < j` of polydiscs that are not proved to be disjoint.
pub(crate) fn clashes(discs: &[Polydisc<'_>]) -> Vec<(usize, usize)> {
    let widest = |radii: &[Upper]| Upper::largest(radii.iter().copied()).to_f64();
    let mut pairs = overlapping(discs.iter().map(|disc| (&disc.0.rounded[..], widest(disc.1))));
    pairs.retain(|&(i, j)| !are_apart(discs[i], discs[j]));
    pairs
}

/// A superset of the pairs `i < j` of polydiscs that meet, each given by its centre and its largest
/// radius. It sweeps along one generic projection. A disc that is not finite meets all others.
pub fn overlapping<'a>(discs: impl Iterator<Item = (&'a [Complex64], f64)>) -> Vec<(usize, usize)> {
    // Any factors of modulus at most 1 would do. These line up with no symmetry.
    let direction = |j: usize| Complex64::cis(0.9 + 2.4 * j as f64) / (1.0 + 0.31 * j as f64);
    let mut directions = Vec::new();
    let shadow = |(index, (centre, radius)): (usize, (&[Complex64], f64))| {
        directions.extend((directions.len()..centre.len()).map(direction));
        let middle: f64 = centre.iter().zip(&directions).map(|(x, by)| (x * by).re).sum();
        let rounding = CENTRE_MARGIN * centre.iter().map(Complex64::l1_norm).sum::<f64>();
        let half = centre.len() as f64 * (RADIUS_MARGIN * radius + rounding + f64::MIN_POSITIVE);
        match (middle - half, middle + half) {
            (start, end) if start.is_finite() && end.is_finite() => (start, end, index),
            _ => (f64::NEG_INFINITY, f64::INFINITY, index),
        }
    };
    let mut shadows: Vec<_> = discs.enumerate().map(shadow).collect();
    shadows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut pairs = Vec::new();
    for (place, &(_, end, i)) in shadows.iter().enumerate() {
        let later = shadows[place + 1..].iter().take_while(|other| other.0 <= end);
        pairs.extend(later.map(|other| (i.min(other.2), i.max(other.2))));
    }
    pairs.sort_unstable();
    pairs
}
