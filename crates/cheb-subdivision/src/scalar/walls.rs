//! The ends of a box, which may be numbers that no double holds.

use cheb_arith::Interval;
use cheb_formula::kernel::check_variables;
use cheb_poly::Region;
use cheb_roots::Error;

use crate::cell::{self, Cell};
use crate::intervals::place;

/// Around zero, no side is divided below this, so that its cube is still a normal double. A limit.
const LEAST_WIDTH: f64 = 1e-100;

#[derive(Clone)]
pub(crate) struct Walls {
    /// Holds the box.
    pub outer: Cell,
    /// Lies within it.
    pub inner: Cell,
    /// The doubles that stand for its ends.
    pub shown: Cell,
}

impl Walls {
    /// `what` is the job, for a message.
    pub(crate) fn new(region: &Region, variables: usize, what: &str) -> Result<Self, Error> {
        check_variables("interval", region.variables(), variables)?;
        region.require_bounded(what)?;
        let sides = |ends: &[[f64; 2]]| -> Option<Cell> {
            ends.iter().map(|&[lo, hi]| Interval::new(lo, hi).filter(|_| lo < hi)).collect()
        };
        match [region.outer(), region.inner(), region.intervals()].map(sides) {
            [Some(outer), Some(inner), Some(shown)] => Ok(Self { outer, inner, shown }),
            _ => Err(Error::Mismatch(format!(
                "{what} needs a box that is wider than the rounding of its ends"
            ))),
        }
    }

    /// Holds the lower (0) or the upper (1) end along an axis.
    pub(crate) fn end(&self, axis: usize, side: usize) -> Interval {
        let [outer, inner] =
            [&self.outer, &self.inner].map(|x| Interval::point(*x[axis].ends()[side]));
        outer.hull(&inner)
    }

    /// Whether a side of a cell may reach that end.
    pub(crate) fn reaches(&self, x: &Interval, axis: usize, side: usize) -> bool {
        self.end(axis, side).intersection(x).is_some()
    }

    /// The width below which a side is not divided.
    pub(crate) fn floor(&self, x: &Interval, axis: usize) -> f64 {
        cell::floor(x).max(LEAST_WIDTH * self.outer[axis].width().min(1.0))
    }

    /// The two parts of a side that is cut at this share, within the inner box, unless it is too narrow.
    pub(crate) fn cut(&self, x: &Interval, axis: usize, share: f64) -> Option<[Interval; 2]> {
        let at = place(x, share);
        (x.width() > self.floor(x, axis)
            && Interval::point(at).is_strictly_within(&x.intersection(&self.inner[axis])?))
        .then(|| [Interval::between(x.lo(), at), Interval::between(at, x.hi())])
    }

    /// The share of the box that a side takes.
    pub(crate) fn share(&self, x: &Interval, axis: usize) -> f64 {
        x.width() / self.outer[axis].width()
    }
}
