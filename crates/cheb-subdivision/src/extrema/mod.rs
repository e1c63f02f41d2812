//! The least value of one function on a box, by branch and bound.
//!
//! The ceiling is an upper bound on the value at some point of the box. A part is dropped only if the function is
//! proved to stay above the ceiling there, or to have no local minimum there. The part with the least lower bound is
//! examined first, so the ceiling falls early and most critical points are never located.

mod descent;
mod examiner;
mod newton;
mod pole;
mod search;
mod verdict;

use cheb_arith::Interval;
use cheb_poly::Region;
use cheb_roots::solver::Run;
use cheb_roots::{Error, Note, Options, Status};

use crate::scalar::{ScalarFunction, Walls};

/// The precision in which the values at minimisers are compared. Tuned.
const BITS: u32 = 128;

/// The least or the greatest value of a function on a box, and where it is taken.
#[derive(Clone, Debug, PartialEq)]
pub struct Extremum {
    is_maximum: bool,
    status: Status,
    value: Interval,
    points: Vec<Vec<f64>>,
    radii: Vec<Option<f64>>,
    unresolved: Vec<Vec<[f64; 2]>>,
    notes: Vec<Note>,
}

impl Extremum {
    /// Whether it is the greatest value, rather than the least.
    pub fn is_maximum(&self) -> bool {
        self.is_maximum
    }

    /// What is known of the [`points`](Self::points). The [`value`](Self::value) is proved in every case.
    ///
    /// [`Certified`](Status::Certified): each minimiser is within the [radius](Self::radii) of a point, and there is
    /// at most one for each. [`Numerical`](Status::Numerical): the same, but a point may stand for several, as the
    /// function is flat, has a kink or stops being defined there. [`Incomplete`](Status::Incomplete): there may be
    /// more in the [unresolved](Self::unresolved) boxes.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Holds the infimum, or the supremum, over the points of the box where the function is defined. An end is
    /// infinite if no bound was found, as beside a pole.
    pub fn value(&self) -> Interval {
        self.value
    }

    /// Every minimiser, or maximiser, that cannot be told from the best by value, in lexicographic order. Of a set
    /// that is not finite there is one.
    pub fn points(&self) -> &[Vec<f64>] {
        &self.points
    }

    /// For each point, how far from it (in the max norm) the minimisers that it stands for can be. It is `None`
    /// for a point in an unresolved box.
    pub fn radii(&self) -> &[Option<f64>] {
        &self.radii
    }

    /// Boxes, with one `[lo, hi]` for each variable, that hold all other minimisers.
    pub fn unresolved(&self) -> &[Vec<[f64; 2]>] {
        &self.unresolved
    }

    /// Why it is not certified.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Each of the [`notes`](Self::notes) as a sentence.
    pub fn reasons(&self) -> Vec<String> {
        let reason = |note: &Note| {
            match note {
            Note::Unresolved if !self.value.is_bounded() => "no bound was found in some boxes, where the function may be unbounded or undefined".into(),
            Note::Unresolved => "some boxes could not be narrowed to points: the extremum may be taken all along a curve or at a jump, or the work ran out".into(),
            Note::Singular => "the function is flat or has a kink at a point, which may stand for several within its radius".into(),
            Note::Undefined => "the function may be undefined or jump right beside a point, so the value may only be approached".into(),
            other => other.to_string(),
        }
        };
        self.notes.iter().map(reason).collect()
    }
}

/// The global minimum of a function on a closed box, faces and corners included: a rigorous enclosure of the
/// value, and every minimiser.
///
/// Points where the function is undefined are left out. The values at isolated minimisers are compared to about
/// 25 digits, or to 15 for a series of more than a few dozen terms. Of the options, `digits` and `seed` have no
/// effect.
///
/// ```
/// use cheb_subdivision::poly::ndarray::array;
/// use cheb_subdivision::poly::System;
/// use cheb_subdivision::{Options, Region, ScalarFunction, minimize};
///
/// let t4 = ScalarFunction::from_system(&System::single(array![0.0, 0.0, 0.0, 0.0, 1.0].into_dyn().view())?)?;
/// let least = minimize(&t4, &Region::cube(1, -1.0, 1.0)?, &Options::default())?;
/// assert!(least.value().contains(-1.0) && least.points().len() == 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The box has another number of variables or is unbounded, the function is defined nowhere in it, or an option
/// is out of range.
pub fn minimize(
    function: &ScalarFunction,
    region: &Region,
    options: &Options,
) -> Result<Extremum, Error> {
    let walls = Walls::new(region, function.variables(), "a global extremum")?;
    let function = &*function.tightened(&walls.outer);
    Run::start(options, |run| {
        let left = search::search(function, &walls, run);
        verdict::verdict(function, &walls, left, run)
            .ok_or_else(|| Error::Mismatch("the function is defined nowhere in the box".into()))
    })
}

/// As [`minimize`], for the greatest value.
///
/// # Errors
///
/// Those of [`minimize`].
pub fn maximize(
    function: &ScalarFunction,
    region: &Region,
    options: &Options,
) -> Result<Extremum, Error> {
    let least = minimize(&function.negated(), region, options)?;
    Ok(Extremum {
        is_maximum: true,
        value: Interval::between(0.0 - least.value.hi(), 0.0 - least.value.lo()),
        ..least
    })
}
