//! Reports of the real solutions in a box, which subdivision proves on its own models.

use std::any::type_name;

use crate::options::Run;
use crate::{Error, Method, Note, Report, Solution};

/// The right to write the proofs of subdivision into a report.
///
/// Every other proof is made in this crate. Those of a box cannot be checked again here without solving it
/// again, so they are taken from `cheb-subdivision`, and from nobody else. Rust cannot make an item visible
/// to one crate, so that crate identifies itself by a type that is private to it:
///
/// ```
/// struct Witness;
/// assert!(cheb_roots::solver::BoxCertifier::for_witness::<Witness>().is_err());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct BoxCertifier(());

impl BoxCertifier {
    /// The certifier, if `W` is the witness of `cheb-subdivision`.
    ///
    /// # Errors
    ///
    /// It is any other type.
    pub fn for_witness<W>() -> Result<Self, Error> {
        let name = type_name::<W>();
        match name.starts_with("cheb_subdivision::") && name.ends_with("::Witness") {
            true => Ok(Self(())),
            false => Err(Error::Mismatch(format!("`{name}` may not certify solutions"))),
        }
    }

    /// A root that is proved real and simple. It is the only one within `radius`, if there is a radius.
    pub fn simple(
        self,
        point: &[f64],
        residual: f64,
        radius: Option<f64>,
        digits: Option<Vec<[String; 2]>>,
    ) -> Solution {
        Solution {
            radius,
            digits,
            realness_proved: true,
            ..Solution::unproved(point, residual, Some(1))
        }
    }

    /// A root without proof, with its [`Solution::cluster_radius`] if that is known.
    pub fn unproved(
        self,
        point: &[f64],
        residual: f64,
        multiplicity: Option<usize>,
        cluster_radius: Option<f64>,
    ) -> Solution {
        Solution { cluster_radius, ..Solution::unproved(point, residual, multiplicity) }
    }

    /// Adds the [nearest miss](Report::nearest_miss) of a box, as a point and its residual.
    pub fn missed(self, report: Report, miss: Option<(Vec<f64>, f64)>) -> Report {
        report.with_miss(miss.map(|(point, residual)| Solution::unproved(&point, residual, None)))
    }

    /// The report of a box that also has these parts, which were not searched.
    pub fn beyond(self, run: &Run, mut report: Report, rest: Vec<Vec<[f64; 2]>>) -> Report {
        let is_unbounded = rest.iter().flatten().flatten().any(|end| end.is_infinite());
        report.unresolved.extend(rest);
        let notes = report.notes.iter().copied().chain(is_unbounded.then_some(Note::Unbounded));
        report.revised(run, report.solutions.clone(), notes, None)
    }

    /// The report of a box in which the solutions and the `unresolved` and `undefined` boxes hold every
    /// root. It is certified unless there is a note or such a box.
    pub fn report(
        self,
        run: &Run,
        solutions: Vec<Solution>,
        notes: Vec<Note>,
        [unresolved, undefined]: [Vec<Vec<[f64; 2]>>; 2],
    ) -> Report {
        Report::new(run, Method::Subdivision, solutions, notes, unresolved)
            .with_undefined(undefined)
    }
}
