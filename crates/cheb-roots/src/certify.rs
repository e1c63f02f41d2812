//! Certificates for points that came from elsewhere.

use cheb_formula::kernel::check_variables;
use cheb_poly::System;
use num_complex::Complex64;

use crate::options::{Run, check_degree};
use crate::proof::{Goal, Point, SolutionSet, Target};
use crate::{Error, Method, Options, Report, Solution};

/// How far, relative to the larger of 1 and each coordinate, a point may be from its solution. A limit.
const REACH: f64 = 1e-3;

/// For each point, the simple solution that it approximates, or `None` if that is undecided.
///
/// Each point is refined by Newton's method and put to the Krawczyk test, in up to
/// [`MAX_PROOF_BITS`](crate::MAX_PROOF_BITS). It must be right to about three digits. Points that lead
/// to one solution get equal answers, and answers that differ are proved to be different solutions.
/// Points of a cosine system are angles `u`, and `u` and `-u` count as one solution.
///
/// ```
/// use cheb_poly::{Basis, System};
///
/// let system = System::from_terms(Basis::Tensor, [[(vec![2], 1.0)]])?;
/// let points = [vec![0.7071.into()], vec![0.2.into()]];
/// let found = cheb_roots::certify(&system, &points, &Default::default())?;
/// assert!(found[0].as_ref().is_some_and(|root| root.is_certified() && root.is_real()));
/// assert!(found[1].is_none());
/// # Ok::<(), cheb_roots::Error>(())
/// ```
///
/// # Errors
///
/// A point has another number of coordinates or one that is not finite, a degree is past
/// [`MAX_COMPLEX_DEGREE`](crate::MAX_COMPLEX_DEGREE), or an option is out of range.
pub fn certify(
    system: &System,
    points: &[Vec<Complex64>],
    options: &Options,
) -> Result<Vec<Option<Solution>>, Error> {
    Run::start(options, |run| {
        check_degree(system)?;
        let target = Target::new(system, run.seed())?;
        identify(&mut SolutionSet::of_target(&target, run), points, None, run)
    })
}

/// As [`certify`], with a report of whether the points are all the solutions.
///
/// # Errors
///
/// Those of [`certify`] and of [`Goal::new`].
pub fn certify_all(
    system: &System,
    points: &[Vec<Complex64>],
    options: &Options,
) -> Result<(Vec<Option<Solution>>, Report), Error> {
    Run::start(options, |run| {
        check_degree(system)?;
        let goal = Goal::new(system, run)?;
        let mut solution_set = goal.solution_set();
        let each = identify(&mut solution_set, points, Some(&goal), run)?;
        Ok((each, goal.report(&solution_set, Method::Given, None)))
    })
}

/// Enters the points, and gives the solution that each approximates.
fn identify(
    solution_set: &mut SolutionSet<'_>,
    points: &[Vec<Complex64>],
    goal: Option<&Goal<'_>>,
    run: &Run,
) -> Result<Vec<Option<Solution>>, Error> {
    let system = solution_set.system();
    let mut algebraic: Vec<Point> = Vec::with_capacity(points.len());
    for (point, number) in points.iter().zip(1..) {
        check_variables("coordinate", point.len(), system.variables())?;
        if !point.iter().all(|x| x.is_finite()) {
            return Err(
                cheb_poly::Error::NotFinite(format!("a coordinate of point {number}")).into()
            );
        }
        algebraic.push(if system.in_angles {
            Point::of_angles(point)
        } else {
            point.clone().into()
        });
    }
    let mut entries = solution_set.add_near(&algebraic, REACH, false);
    // Points of multiple solutions would each take a second of searching for a simple one.
    let open: Vec<_> = (0..entries.len()).filter(|&i| entries[i].is_none()).collect();
    let has_all =
        |goal: &Goal<'_>| goal.has_multiple() && goal.simple() == Some(solution_set.proved());
    if !open.is_empty() && !goal.is_some_and(has_all) {
        let points: Vec<_> = open.iter().map(|&i| algebraic[i].clone()).collect();
        open.into_iter()
            .zip(solution_set.add_near(&points, REACH, true))
            .for_each(|(i, entry)| entries[i] = entry);
    }
    let is_complete =
        goal.is_some_and(|goal| goal.is_met(solution_set) && goal.is_proved(solution_set));
    let solutions = solution_set.solutions(is_complete, run.digits());
    Ok(entries
        .into_iter()
        .map(|entry| {
            solutions[entry?]
                .clone()
                .filter(|_| entry.is_some_and(|entry| solution_set.is_decided(entry)))
        })
        .collect())
}
