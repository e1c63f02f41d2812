//! The arc in a simple cell, and points on it. No proof rests on the points.

use cheb_arith::Interval;

use super::examiner::{Monotone, Signs};
use crate::scalar::{Probe, Walls};

/// A chord is halved while the curve is further from its middle than the first share of the box or the second of
/// its length, or while it is longer than the third share of the box. Tuned, as are the rest.
const SAG: [f64; 2] = [2e-4, 0.025];
const LONGEST_CHORD: f64 = 1.0 / 32.0;
const MAX_HALVINGS: u32 = 12;

/// A value that may be zero is taken for it if its enclosure, which is far wider than its error, moves a point by less
/// than the first share of the box, and the second of its cell.
const ACCURACY: [f64; 2] = [1e-10, 1e-2];

/// The first share is larger by this factor for a Chebyshev model, whose bounds are wider still, and in a long job.
const RELAXED: f64 = 1e3;

/// The steps of a search for one point, of which each third bisects unless the bracket has halved.
const MAX_STEPS: usize = 200;

/// An edge of a cell on which the sign changes.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// The axis that is constant along it, and that coordinate.
    pub axis: usize,
    pub level: f64,
    pub span: Interval,
    pub is_rising: bool,
}

/// It runs with the positive side on its left.
pub(super) struct Arc {
    pub ends: [Crossing; 2],
    pub points: Vec<[f64; 2]>,
}

pub(super) struct Tracer<'a> {
    pub cell: &'a Monotone<'a>,
    pub walls: &'a Walls,
    pub is_hurried: bool,
}

impl Tracer<'_> {
    fn side(&self, axis: usize) -> Interval {
        let side = self.cell.cell[axis];
        side.intersection(&self.walls.shown[axis]).unwrap_or(side)
    }

    pub(super) fn arc(&self, signs: Signs, probe: &mut Probe<'_>) -> Option<Arc> {
        let mut ends = [None; 2];
        for (axis, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let [low, high] = if axis == 0 { signs[side] } else { signs.map(|row| row[side]) };
            if low != high {
                let level = *self.side(axis).ends()[side];
                let crossing = Crossing { axis, level, span: self.side(1 - axis), is_rising: high };
                // Counterclockwise, the right and the lower edge run the way of their coordinate.
                ends[usize::from(high == (axis != side))] = Some(crossing);
            }
        }
        let ends = [ends[0]?, ends[1]?];
        let [first, last] = ends.map(|end| self.zero(end, probe));
        let mut points = vec![first];
        self.fill(first, last, 0, probe, &mut points);
        Some(Arc { ends, points })
    }

    /// Adds the points after `from`, up to `to`. The arc is a graph over the other axis, so it spans what is between.
    fn fill(
        &self,
        from: [f64; 2],
        to: [f64; 2],
        depth: u32,
        probe: &mut Probe<'_>,
        points: &mut Vec<[f64; 2]>,
    ) {
        let (axis, other) = (self.cell.axis, 1 - self.cell.axis);
        let level = 0.5 * from[other] + 0.5 * to[other];
        if depth < MAX_HALVINGS && level != from[other] && level != to[other] {
            let is_rising = self.cell.slopes[axis].is_positive();
            let middle =
                self.zero(Crossing { axis: other, level, span: self.side(axis), is_rising }, probe);
            let [chord, half] = [to, middle]
                .map(|point| [0, 1].map(|j| (point[j] - from[j]) / self.walls.shown[j].width()));
            let length = chord[0].hypot(chord[1]);
            let sag = (half[0] * (chord[1] / length) - half[1] * (chord[0] / length)).abs();
            if length > LONGEST_CHORD || sag > SAG[0].min(SAG[1] * length) {
                self.fill(from, middle, depth + 1, probe, points);
                return self.fill(middle, to, depth + 1, probe, points);
            }
        }
        points.push(to);
    }

    /// The zero on a segment, by the secant method within a bracket.
    fn zero(&self, on: Crossing, probe: &mut Probe<'_>) -> [f64; 2] {
        let point = |x: f64| if on.axis == 0 { [on.level, x] } else { [x, on.level] };
        let axis = self.cell.axis;
        let caution = if self.cell.patch.is_some() || self.is_hurried { RELAXED } else { 1.0 };
        let slope = self.cell.slopes[axis].abs();
        let blur =
            if slope.is_bounded() { slope.middle().min(RELAXED * slope.lo()) } else { slope.lo() }
                * (caution * ACCURACY[0] * self.walls.shown[axis].width())
                    .min(ACCURACY[1] * self.side(axis).width());
        let mut rising = |x: f64| {
            let is_enough = |value: &Interval| !value.contains(0.0) || value.width() <= blur;
            let value = probe.value(&point(x).map(Interval::point), self.cell.patch, is_enough);
            let estimate = match value.contains(0.0) {
                true if value.width() > blur => 0.0,
                _ => value.middle(),
            };
            (if on.is_rising { estimate } else { -estimate }, value.contains(0.0))
        };
        let mut bracket = [on.span.lo(), on.span.hi()];
        let mut last = bracket.map(|x| (x, rising(x).0));
        if let Some(&(x, _)) =
            last.iter().zip([1.0, -1.0]).find(|(end, sign)| sign * end.1 >= 0.0).map(|end| end.0)
        {
            return point(x);
        }
        let mut width = on.span.width();
        for step in 1..MAX_STEPS {
            let ([lo, hi], [(a, fa), (b, fb)]) = (bracket, last);
            let secant = b - (b - a) * (fb / (fb - fa));
            let is_slow = step % 3 == 0 && hi - lo > 0.5 * std::mem::replace(&mut width, hi - lo);
            // A step of nothing may be due to a huge value far away, so only a change of sign confirms it.
            let secant = match secant == b {
                true if b == lo => b.next_up(),
                true => b.next_down(),
                false => secant,
            };
            let x =
                if lo < secant && secant < hi && !is_slow { secant } else { 0.5 * lo + 0.5 * hi };
            let (value, may_be_zero) = rising(x);
            (bracket[usize::from(value > 0.0)], last) = (x, [last[1], (x, value)]);
            if may_be_zero {
                // The middle of an enclosure is far better than its width, so one more step gains digits.
                let closer = x - (x - b) * (value / (value - fb));
                return point(if lo <= closer && closer <= hi { closer } else { x });
            }
            if x == lo || x == hi {
                break;
            }
        }
        point(last[1].0)
    }
}
