//! Reports derived from other reports, with their claims weakened to what still holds.

use std::f64::consts::LOG2_10;

use cheb_arith::number::{Lower, Upper};
use cheb_formula::kernel::ROUNDED_COEFFICIENT_BITS;

use crate::options::Run;
use crate::proof::overlapping;
use crate::{Note, Report, Solution};

/// `log2` of the largest condition number at which a simple solution is taken to survive that
/// rounding. Krawczyk's test needs its square to be well below the reciprocal of the error, and a
/// multiple solution that rounding has split is past it. Tuned: no report of such a system is certified.
const MAX_CONDITION: i64 = 200;

/// The most digits at which a part that is lost in that rounding is written as zero. Tuned.
const MAX_ZERO_DIGITS: u32 = 100;

/// Multiple roots within this relative and this absolute distance are taken for the pieces of one. Tuned.
const SPLIT: [f64; 2] = [1e-14, 1e-40];

/// `log2` of what the first-order movement of a solution is multiplied by, for the terms of second order.
const MOVEMENT_MARGIN: i64 = 4;

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl Report {
    pub(crate) fn revised(
        &self,
        run: &Run,
        solutions: Vec<Solution>,
        notes: impl IntoIterator<Item = Note>,
        unresolved: Option<Vec<[f64; 2]>>,
    ) -> Self {
        let unresolved = self.unresolved.iter().cloned().chain(unresolved).collect();
        let revised = Self::new(run, self.method, solutions, notes, unresolved);
        Self {
            expected: self.expected,
            paths: self.paths.clone(),
            dimension: self.dimension,
            ..revised
        }
        .with_miss(self.nearest_miss.clone())
        .with_undefined(self.undefined.clone())
    }

    /// This report is of a system whose coefficients were rounded to [`ROUNDED_COEFFICIENT_BITS`].
    #[must_use]
    pub fn of_rounded_system(&self, run: &Run) -> Self {
        self.after_rounding(run, false)
    }

    /// As [`of_rounded_system`](Self::of_rounded_system). `hides_curve` says that points of a curve solve
    /// the system to within that rounding.
    #[must_use]
    pub fn after_rounding(&self, run: &Run, hides_curve: bool) -> Self {
        let is_stable = |solution: &Solution| match (&solution.location, solution.multiplicity) {
            (Some(at), Some(1)) => is_well_conditioned(at.condition),
            // In more variables a multiple solution may be what rounding has left of a curve.
            _ => solution.point.len() == 1 && !solution.is_doubtful,
        };
        let sensitive =
            hides_curve || !self.solutions.iter().all(is_stable) || self.has_split_multiple_root();
        let note = if sensitive { Note::SensitiveToRounding } else { Note::RoundedConstants };
        let solutions = self.solutions.iter().map(|solution| rounded(solution, run.digits()));
        let revised =
            self.revised(run, solutions.collect(), self.notes.iter().copied().chain([note]), None);
        Self {
            dimension: self.dimension.filter(|&dimension| dimension <= 0 && !sensitive),
            ..revised
        }
    }

    /// Multiple roots have no condition number, so those that agree in doubles are taken for the pieces
    /// of one. So is a pair `±u` that does.
    fn has_split_multiple_root(&self) -> bool {
        let multiple = || self.solutions.iter().filter(|solution| solution.multiplicity != Some(1));
        let width = |solution: &Solution| SPLIT[0] * solution.point[0].l1_norm() + SPLIT[1];
        let is_split_pair = |solution: &Solution| {
            let is_pair = solution.location.as_ref().is_some_and(|at| at.has_partner);
            is_pair && solution.torus.is_some() && solution.point[0].sin().norm() < width(solution)
        };
        let discs = multiple().map(|solution| (&solution.point[..], width(solution)));
        multiple().any(is_split_pair) || !overlapping(discs).is_empty()
    }

    /// Only the solutions at these places, as the points that a caller gave.
    #[must_use]
    pub fn of_given(&self, run: &Run, is_given: &[bool]) -> Self {
        let given = self.solutions.iter().zip(is_given).filter(|(_, is_given)| **is_given);
        let solutions: Vec<_> = given.map(|(solution, _)| solution.clone()).collect();
        let (found, expected) = (solutions.len(), self.solutions.len());
        let revised = self.revised(
            run,
            solutions,
            self.notes
                .iter()
                .copied()
                .chain((found < expected).then_some(Note::Short { found, expected })),
            None,
        );
        Self { method: crate::Method::Given, expected: Some(expected), ..revised }
    }
}

pub(crate) fn is_well_conditioned(condition: Upper) -> bool {
    condition.is_below(Lower::of(1.0).shifted(MAX_CONDITION))
}

/// `log2` of the size of a decimal, which may be beyond the range of doubles.
fn log2_of_decimal(text: &str) -> f64 {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let number = |text: &str| text.parse::<f64>().unwrap_or(f64::NAN);
    number(mantissa).abs().log2() + number(exponent) * LOG2_10
}

/// The solution without its proofs, and with only the digits that the rounding leaves standing.
fn rounded(solution: &Solution, digits: Option<u32>) -> Solution {
    let mut solution = Solution { radius: None, realness_proved: false, ..solution.clone() };
    let Some(at) = solution.location.as_mut().filter(|at| at.condition != Upper::UNKNOWN) else {
        return solution;
    };
    let (digits, mut has_digits) = (digits.unwrap_or(0), true);
    let is_stable = is_well_conditioned(at.condition);
    for (j, x) in solution.point.iter_mut().enumerate() {
        let movement =
            at.sensitivity[j].shifted(MOVEMENT_MARGIN - i64::from(ROUNDED_COEFFICIENT_BITS));
        let is_lost = |part: f64| !movement.is_below(Lower::of(part));
        // Without a small condition number, the rounded system is all that there is to show.
        if is_stable {
            [&mut x.re, &mut x.im]
                .into_iter()
                .filter(|part| is_lost(**part))
                .for_each(|part| *part = 0.0);
            // The solution has moved, and so may each of its two parts have.
            at.errors[j] = (Upper::of(at.errors[j]) + movement * 3.0).to_f64();
        }
        for text in solution.digits.iter_mut().flat_map(|parts| &mut parts[j]) {
            let margin = log2_of_decimal(text) - movement.log2();
            if margin > 0.0 {
                has_digits &= margin > f64::from(digits + 1) * LOG2_10;
            } else {
                has_digits &= digits <= MAX_ZERO_DIGITS && is_stable;
                *text = "0".into();
            }
        }
    }
    solution.digits = solution.digits.filter(|_| has_digits);
    solution
}
