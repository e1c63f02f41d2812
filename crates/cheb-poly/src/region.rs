//! Closed boxes.

use crate::Error;
use crate::limits::{MAX_VARIABLES, check};

/// A closed box `[lo_1, hi_1] × … × [lo_m, hi_m]` with finite ends and `lo < hi`.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    intervals: Vec<[f64; 2]>,
}

impl Region {
    /// The box with one `[lo, hi]` for each variable.
    ///
    /// # Errors
    ///
    /// No intervals or too many, an end that is NaN or past `±1e300`, or `lo ≥ hi`.
    pub fn new(intervals: impl IntoIterator<Item = [f64; 2]>) -> Result<Self, Error> {
        let intervals: Vec<_> = intervals.into_iter().take(MAX_VARIABLES + 1).collect();
        check("the number of intervals", intervals.len(), MAX_VARIABLES)?;
        if intervals.is_empty() {
            return Err(Error::Region("the box has no intervals".into()));
        }
        for (&[lo, hi], place) in intervals.iter().zip(1..) {
            let fault = if !(lo.abs() <= 1e300 && hi.abs() <= 1e300) {
                "its ends must be numbers between -1e300 and 1e300"
            } else if lo >= hi {
                "its lower end must be below its upper end"
            } else {
                continue;
            };
            let message = format!("interval {place} of the box is [{lo:?}, {hi:?}]: {fault}");
            return Err(Error::Region(message));
        }
        Ok(Self { intervals })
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
