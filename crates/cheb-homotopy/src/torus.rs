//! The parameter homotopy of a root system, on orbit sums. In the invariants `t`, the equations' top
//! terms share factors, and a path far from the origin is too badly conditioned to follow.

use cheb_poly::{Random, System};
use cheb_roots::Error;
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::Run;
use num_complex::Complex64;

use crate::family::Family;
use crate::monodromy::Member;
use crate::symmetry::Symmetry;
use crate::tracker::{Ending, PathPoint, Pencil, Precision, TrackerOptions};

/// A generic system in the torus, with one point over each of its solutions.
#[derive(Clone, Debug)]
pub(crate) struct TorusStart {
    system: Polynomials,
    points: Vec<Vec<Complex64>>,
}

impl TorusStart {
    pub(crate) fn new(family: &Family, solved: &Member) -> Result<Self, Error> {
        let system = Symmetry::of(family)?.member(family, &solved.coefficients)?;
        Ok(Self { system, points: solved.points.clone() })
    }

    /// The `t` at which each path ends, for the paths that reach a regular solution of `system`.
    pub(crate) fn ends(
        &self,
        family: &Family,
        system: &System,
        run: &Run,
    ) -> Result<Vec<Vec<Complex64>>, Error> {
        let mut coefficients: Vec<_> =
            family.supports.iter().map(|support| vec![Complex64::ZERO; support.len()]).collect();
        for ((f, support), row) in
            system.equations().iter().zip(&family.supports).zip(&mut coefficients)
        {
            for (a, c) in f.terms() {
                if let Ok(place) = support.binary_search(&a.iter().map(|&k| k.into()).collect()) {
                    row[place] = c.rounded();
                }
            }
        }
        let symmetry = Symmetry::of(family)?;
        let target = symmetry.member(family, &coefficients)?;
        let gammas = vec![Random::new(!run.seed()).phase()];
        let pencil = Pencil { start: &self.system, target: &target, gammas };
        let mut starts: Vec<_> =
            self.points.iter().map(|x| PathPoint::start(x.clone(), 0)).collect();
        let proceed =
            |ended, landed| run.proceed("tracking paths", ended, Some(self.points.len()), landed);
        let mut ends = Vec::new();
        for (precision, options) in [
            (Precision::Double, TrackerOptions::DEFAULT),
            (Precision::DoubleDouble, TrackerOptions::CONSERVATIVE),
        ] {
            let mut tracks = precision.track(&pencil, &starts, options, &proceed).into_iter();
            starts.retain(|_| {
                let landed = tracks.next().filter(|track| track.ending == Ending::Landed);
                ends.extend(landed.iter().flat_map(|track| symmetry.solutions(&track.end.rounded)));
                landed.is_none()
            });
        }
        Ok(ends)
    }
}
