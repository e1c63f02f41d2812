//! The precisions that a path is tracked in, from the cheapest up.

use cheb_arith::number::{Arithmetic, BigComplex, DoubleLanes, Lanes};
use cheb_roots::solver::Point;

use super::driver::{polish, track};
use super::endgame::{Limit, endgame};
use super::stepper::Steppers;
use super::{Deformation, PathPoint, Track, TrackerOptions, deflation, driver};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Precision {
    Double,
    DoubleDouble,
    /// Software floating point with this many bits.
    Big(u32),
}

/// A precision above doubles, and the `|τ|` at which the endgame circles in it. It has the digits for the
/// fifth power of that radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rung {
    pub precision: Precision,
    pub radius: f64,
}

pub(crate) const LADDER: [Rung; 4] = [
    Rung { precision: Precision::DoubleDouble, radius: 1e-5 },
    Rung { precision: Precision::Big(256), radius: 1e-10 },
    Rung { precision: Precision::Big(512), radius: 1e-25 },
    Rung { precision: Precision::Big(1280), radius: 1e-70 },
];

/// Evaluates the expression with `$zero` in the number type of a precision.
macro_rules! in_type {
    ($precision:expr, |$zero:ident| $body:expr) => {
        match $precision {
            Precision::Double => {
                let $zero = Lanes::default();
                $body
            }
            Precision::DoubleDouble => {
                let $zero = DoubleLanes::default();
                $body
            }
            Precision::Big(bits) => {
                let $zero = BigComplex::zero(bits);
                $body
            }
        }
    };
}

impl Precision {
    pub(crate) fn bits(self) -> u32 {
        in_type!(self, |zero| zero.bits())
    }

    /// See [`track`].
    pub(crate) fn track(
        self,
        deformation: &dyn Deformation,
        starts: &[PathPoint],
        options: TrackerOptions,
        proceed: &(dyn Fn(usize, usize) -> bool + Sync),
    ) -> Vec<Track> {
        in_type!(self, |zero| track(&Steppers::new(deformation, zero), starts, options, proceed))
    }

    /// See [`polish`].
    pub(crate) fn polish(
        self,
        deformation: &dyn Deformation,
        points: &[PathPoint],
    ) -> Vec<Option<Point>> {
        in_type!(self, |zero| polish(&Steppers::new(deformation, zero), points))
    }
}

impl Rung {
    /// See [`endgame`].
    pub(crate) fn endgame(
        self,
        deformation: &dyn Deformation,
        starts: &[PathPoint],
        proceed: &(dyn Fn() -> bool + Sync),
    ) -> Vec<Option<Limit>> {
        in_type!(self.precision, |zero| endgame(
            &Steppers::new(deformation, zero),
            starts,
            self.radius,
            proceed
        ))
    }
}

/// See [`deflation::deflate`].
pub(crate) fn deflate(deformation: &dyn Deformation, points: &[PathPoint]) -> Vec<Option<Point>> {
    deflation::deflate(&Steppers::new(deformation, DoubleLanes::default()), points)
}

/// See [`driver::conditions`].
pub(crate) fn conditions(deformation: &dyn Deformation, points: &[PathPoint]) -> Vec<f64> {
    driver::conditions(&Steppers::new(deformation, Lanes::default()), points)
}
