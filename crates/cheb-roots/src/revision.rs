//! Reports derived from other reports, with their claims weakened to what still holds.

use std::f64::consts::TAU;

use cheb_poly::Region;
use num_complex::Complex64;

use crate::options::Run;
use crate::proof::overlapping;
use crate::{Error, Note, Report, Solution};

/// The most images of a cosine system's solutions that are listed in a box.
const MAX_IMAGES: f64 = 500_000.0;

/// The relative accuracy of a solution that has no radius.
const ACCURACY: f64 = 1e-13;

#[doc(hidden)]
impl Report {
    fn revised(
        &self,
        run: &Run,
        solutions: Vec<Solution>,
        notes: impl IntoIterator<Item = Note>,
    ) -> Self {
        let notes = self.notes.iter().copied().chain(notes);
        let revised = Self::new(run, self.method, solutions, notes, self.unresolved.clone());
        Self { expected: self.expected, paths: self.paths.clone(), ..revised }
            .with_undefined(self.undefined.clone())
    }

    /// The real solutions in a box, from all the complex ones. Those of a cosine system are repeated by
    /// sign and period.
    pub fn restricted_to(&self, region: &Region, run: &Run) -> Result<Self, Error> {
        let (mut inside, mut notes) = (Vec::new(), Vec::new());
        let copies: f64 = region.intervals().iter().map(|[lo, hi]| (hi - lo) / TAU + 1.0).product();
        let real = || self.solutions.iter().filter(|solution| solution.real);
        if real().any(|solution| solution.torus.is_some())
            && 2.0 * copies * real().count() as f64 > MAX_IMAGES
        {
            return Err(Error::TooLarge(format!(
                "the box may hold more than {MAX_IMAGES} solutions"
            )));
        }
        for mut solution in real().flat_map(|solution| images(solution, region)) {
            let excess = |(x, [lo, hi]): (&Complex64, &[f64; 2])| {
                (lo - x.re).max(x.re - hi) / x.re.abs().max(1.0)
            };
            let excess =
                solution.point.iter().zip(region.intervals()).map(excess).fold(f64::MIN, f64::max);
            let size = solution.point.iter().map(|x| x.re.abs()).fold(1.0, f64::max);
            // A simple solution without a radius is still enclosed to well within its own size.
            let doubt = match solution.radius {
                Some(radius) => 1.01 * radius + 4.0 * f64::EPSILON,
                None if solution.realness_proved => 0.5,
                None => ACCURACY * size,
            };
            if excess.abs() <= doubt {
                notes.push(Note::OnBoundary);
            }
            if excess <= doubt.min(ACCURACY) {
                if excess > 0.0 {
                    (solution.radius, solution.digits) = (None, None);
                }
                solution
                    .point
                    .iter_mut()
                    .zip(region.intervals())
                    .for_each(|(x, &[lo, hi])| x.re = x.re.clamp(lo, hi));
                inside.push(solution);
            }
        }
        Ok(self.revised(run, inside, notes))
    }

    /// This report is of a system whose irrational constants were rounded to 150 digits.
    #[must_use]
    pub fn of_rounded_system(&self, run: &Run) -> Self {
        let size =
            |solution: &Solution| solution.point.iter().map(|x| x.norm()).fold(1.0, f64::max);
        let discs =
            self.solutions.iter().map(|solution| (&solution.point[..], 1e-7 * size(solution)));
        let is_close = |(a, b): (usize, usize)| {
            let pairs = self.solutions[a].point.iter().zip(&self.solutions[b].point);
            pairs.into_iter().all(|(x, y)| (x - y).norm() <= 1e-7 * x.norm().max(1.0))
        };
        // A pair ±u that has split from a point of order two shows as one solution near that point.
        let is_far_or_split = |solution: &Solution| match &solution.torus {
            Some(v) => {
                v.iter().any(|v| v.norm().log10().abs() > 14.0)
                    || solution.multiplicity == Some(1)
                        && v.iter().all(|v| (v * v - 1.0).norm() < 1e-7)
            }
            None => size(solution) > 1e14,
        };
        let sensitive = overlapping(discs).into_iter().any(is_close)
            || self.solutions.iter().any(is_far_or_split);
        let unproved = |solution: &Solution| Solution {
            radius: None,
            realness_proved: false,
            digits: solution.digits.clone().filter(|_| run.digits() <= Some(100)),
            ..solution.clone()
        };
        let note = if sensitive { Note::SensitiveToRounding } else { Note::RoundedConstants };
        self.revised(run, self.solutions.iter().map(unproved).collect(), [note])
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
            (found < expected).then_some(Note::Short { found, expected }),
        );
        Self { method: crate::Method::Given, expected: Some(expected), ..revised }
    }
}

/// The points `±u + 2πk` in or next to the box, for a cosine system, and else the solution itself.
fn images(solution: &Solution, region: &Region) -> Vec<Solution> {
    if solution.torus.is_none() {
        return vec![solution.clone()];
    }
    let is_self_paired =
        solution.multiplicity != Some(1) && solution.point.iter().all(|u| u.re.sin().abs() < 1e-9);
    let mut points = Vec::new();
    for sign in if is_self_paired { &[1.0][..] } else { &[1.0, -1.0] } {
        let mut partial: Vec<Vec<Complex64>> = vec![Vec::new()];
        for (u, [lo, hi]) in solution.point.iter().zip(region.intervals()) {
            let u = sign * u.re;
            let turns =
                ((lo - u) / TAU - 1e-6).ceil() as i64..=((hi - u) / TAU + 1e-6).floor() as i64;
            let extend = |point: &Vec<Complex64>, k: i64| {
                [point, &[(u + TAU * k as f64).into()][..]].concat()
            };
            partial =
                partial.iter().flat_map(|point| turns.clone().map(|k| extend(point, k))).collect();
        }
        points.append(&mut partial);
    }
    let image = |point: Vec<Complex64>| {
        // The proof of uniqueness has room for half as much again.
        let rounding =
            2.0 * f64::EPSILON * point.iter().map(|u| u.re.abs() + 4.0).fold(0.0, f64::max);
        let radius = solution
            .radius
            .filter(|radius| 2.0 * rounding <= *radius)
            .map(|radius| radius + rounding);
        Solution { point, radius, torus: None, digits: None, ..solution.clone() }
    };
    points.into_iter().map(image).collect()
}
