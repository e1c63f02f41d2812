//! Closed boxes.

use num_rational::BigRational;

use crate::Error;
use crate::limits::{MAX_VARIABLES, check};

/// A closed box `[lo_1, hi_1] × … × [lo_m, hi_m]` with `lo < hi`. An infinite end leaves that side unbounded.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    intervals: Vec<[f64; 2]>,
    outer: Vec<[f64; 2]>,
    inner: Vec<[f64; 2]>,
}

impl Region {
    /// The box with one `[lo, hi]` for each variable.
    ///
    /// # Errors
    ///
    /// No intervals or too many, an end that is NaN or finite and past `±1e300`, or `lo ≥ hi`.
    pub fn new(intervals: impl IntoIterator<Item = [f64; 2]>) -> Result<Self, Error> {
        let intervals: Vec<_> = intervals.into_iter().take(MAX_VARIABLES + 1).collect();
        check("the number of intervals", intervals.len(), MAX_VARIABLES)?;
        if intervals.is_empty() {
            return Err(Error::Region("the box has no intervals".into()));
        }
        for (&[lo, hi], place) in intervals.iter().zip(1..) {
            let fault = if ![lo, hi].iter().all(|end| end.abs() <= 1e300 || end.is_infinite()) {
                "its ends must be infinite, or numbers between -1e300 and 1e300"
            } else if lo >= hi {
                "its lower end must be below its upper end"
            } else {
                continue;
            };
            let message = format!("interval {place} of the box is [{lo:?}, {hi:?}]: {fault}");
            return Err(Error::Region(message));
        }
        let end =
            |x: f64, moved: f64| if x.is_infinite() || is_exact_decimal(x) { x } else { moved };
        let widen = |&[lo, hi]: &[f64; 2]| [end(lo, lo.next_down()), end(hi, hi.next_up())];
        let narrow = |&[lo, hi]: &[f64; 2]| [end(lo, lo.next_up()), end(hi, hi.next_down())];
        let (outer, inner) = intervals.iter().map(|ends| (widen(ends), narrow(ends))).unzip();
        Ok(Self { intervals, outer, inner })
    }

    /// The box `[lo, hi]^variables`.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn cube(variables: usize, lo: f64, hi: f64) -> Result<Self, Error> {
        Self::new(std::iter::repeat_n([lo, hi], variables))
    }

    /// One `[lo, hi]` for each variable.
    pub fn intervals(&self) -> &[[f64; 2]] {
        &self.intervals
    }

    /// The box that claims are about, which holds the ends that were meant. An end such as `0.3` or
    /// `π` stands for a number that no double holds, so one that is not exactly its shortest decimal is
    /// moved out by one unit in the last place.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn outer(&self) -> &[[f64; 2]] {
        &self.outer
    }

    /// As [`outer`](Self::outer), but within the ends that were meant.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn inner(&self) -> &[[f64; 2]] {
        &self.inner
    }

    /// The same box, where its ends were rounded from numbers that are known to enclose `bounds`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn rounded_around(mut self, bounds: &[[f64; 2]]) -> Self {
        for ((inner, ends), &[lo, hi]) in self.inner.iter_mut().zip(&self.intervals).zip(bounds) {
            *inner = [ends[0].max(lo), ends[1].min(hi)];
        }
        self
    }

    /// The same box, where its ends were rounded from numbers that are known to lie within `bounds`.
    /// Nothing is guessed from the digits then, so an end that a double holds stays where it is.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn rounded_from(mut self, bounds: &[[f64; 2]]) -> Self {
        for ((outer, ends), &[lo, hi]) in self.outer.iter_mut().zip(&self.intervals).zip(bounds) {
            *outer = [ends[0].min(lo), ends[1].max(hi)];
        }
        self
    }

    /// The part of the box within these intervals, whose ends are meant as they are. `None` if it has no interior.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn cut_to(&self, bounds: &[[f64; 2]]) -> Option<Self> {
        let cut = |own: &[[f64; 2]]| -> Vec<_> {
            own.iter()
                .zip(bounds)
                .map(|([lo, hi], [from, to])| [lo.max(*from), hi.min(*to)])
                .collect()
        };
        Some(Self {
            outer: cut(&self.outer),
            inner: cut(&self.inner),
            ..Self::new(cut(&self.intervals)).ok()?
        })
    }

    /// Whether every end is finite.
    pub fn is_bounded(&self) -> bool {
        self.intervals.as_flattened().iter().all(|end| end.is_finite())
    }

    /// Accepts a bounded box, which `what` needs.
    ///
    /// # Errors
    ///
    /// An end is infinite.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn require_bounded(&self, what: &str) -> Result<(), Error> {
        if self.is_bounded() {
            Ok(())
        } else {
            Err(Error::Region(format!("{what} needs a box with finite ends")))
        }
    }

    /// The box in the other variables, of which there must be one.
    pub(crate) fn without(&self, axis: usize) -> Self {
        let mut rest = self.clone();
        rest.intervals.remove(axis);
        rest.outer.remove(axis);
        rest.inner.remove(axis);
        rest
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.intervals.len()
    }

    /// Whether the point lies in the box, boundary included.
    pub fn contains(&self, point: &[f64]) -> bool {
        point.len() == self.variables()
            && point.iter().zip(&self.intervals).all(|(x, [lo, hi])| lo <= x && x <= hi)
    }
}

/// The point of the interval that `t` in `[-1, 1]` stands for.
pub fn from_unit(t: f64, [lo, hi]: [f64; 2]) -> f64 {
    (0.5 * (1.0 - t) * lo + 0.5 * (1.0 + t) * hi).clamp(lo, hi)
}

/// The image of `x` under the map of the interval onto `[-1, 1]`.
pub(crate) fn to_unit(x: f64, [lo, hi]: [f64; 2]) -> f64 {
    ((x - lo) - (hi - x)) / (hi - lo)
}

/// The same, but points on `[-1, 1]` itself are not rounded.
pub(crate) fn to_unit_unless_there(x: f64, interval: [f64; 2]) -> f64 {
    if interval == [-1.0, 1.0] { x } else { to_unit(x, interval) }
}

pub(crate) fn check_interval(interval: [f64; 2]) -> Result<(), Error> {
    Region::new([interval])?.require_bounded("a map onto [-1, 1]")
}

pub(crate) fn check_within(x: f64, [lo, hi]: [f64; 2]) -> Result<(), Error> {
    if (lo..=hi).contains(&x) {
        return Ok(());
    }
    Err(Error::Region(format!("{x:?} is outside the interval [{lo:?}, {hi:?}]")))
}

fn is_exact_decimal(x: f64) -> bool {
    let text = x.to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let decimal = format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()));
    decimal.parse::<BigRational>().ok() == BigRational::from_float(x)
}
