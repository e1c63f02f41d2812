//! Certificates for points that came from elsewhere.

use cheb_poly::System;
use num_complex::Complex64;

use crate::continuation::{Count, Goal};
use crate::evaluation::{Kind, Polynomials};
use crate::formulas::check_variables;
use crate::options::{Run, check_degree};
use crate::proof::{Ledger, Point};
use crate::{Error, Method, Options, Report, Solution};

/// How far, relative to the larger of 1 and each coordinate, a point may be from its solution.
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
        Ok(certify_toward(system, points, &Goal::new(0, &|| Count::Unknown), run)?.0)
    })
}

/// Also reports whether the points are all the solutions.
pub fn certify_toward(
    system: &System,
    points: &[Vec<Complex64>],
    goal: &Goal<'_>,
    run: &Run,
) -> Result<(Vec<Option<Solution>>, Report), Error> {
    check_degree(system)?;
    let polynomials = Polynomials::of(system)?;
    let mut algebraic: Vec<Point> = Vec::with_capacity(points.len());
    for (point, number) in points.iter().zip(1..) {
        check_variables("coordinate", point.len(), system.variables())?;
        if !point.iter().all(|x| x.is_finite()) {
            return Err(
                cheb_poly::Error::NotFinite(format!("a coordinate of point {number}")).into()
            );
        }
        let on_torus = polynomials.kind == Kind::Laurent;
        algebraic.push(if on_torus { Point::of_angles(point) } else { point.clone().into() });
    }
    let mut ledger = Ledger::new(&polynomials, run);
    let entries = ledger.add_near(&algebraic, REACH);
    let solutions = ledger.solutions(goal.is_proved(&ledger), run.digits());
    let each = entries.into_iter().map(|entry| Some(solutions[entry?].clone())).collect();
    Ok((each, goal.report(&ledger, Method::Given, run)))
}
