//! A solved generic system, and the parameter homotopy from it.

use cheb_formula::kernel::check_variables;
use cheb_poly::{Random, System};
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::{Goal, Run, SolutionSet, check_degree};
use cheb_roots::{Error, Method, Options, Report};
use num_complex::Complex64;

use crate::completion::{Start, complete};
use crate::custom::track_all;
use crate::family::Family;
use crate::start::{Solved, Use};
use crate::torus::TorusStart;
use crate::tracker::Pencil;
use crate::{Path, StepOptions, start};

/// The most paths, times the number of variables, that a solve takes on.
pub const MAX_PATH_COORDINATES: usize = 4_000_000;

/// The most paths, times the terms and the degrees of the system: some hours of work.
pub const MAX_PATH_TERMS: u64 = 100_000_000_000;

/// A system with random complex coefficients and all its solutions, kept so that each system on the
/// same supports costs one path for each solution.
///
/// ```
/// use cheb_homotopy::{GenericSystem, Options};
/// use cheb_poly::Support;
///
/// let options = Options::default();
/// let generic = GenericSystem::new(&Support::Euclidean(5).random_system(2, 0)?, &options)?;
/// for seed in 1..4 {
///     let report = generic.solve(&Support::Euclidean(5).random_system(2, seed)?, &options)?;
///     assert_eq!(report.solutions().len(), generic.paths());
/// }
/// # Ok::<(), cheb_homotopy::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GenericSystem {
    family: Family,
    given: System,
    system: Polynomials,
    solutions: Vec<Vec<Complex64>>,
    torus: Option<TorusStart>,
    is_complete: bool,
}

impl GenericSystem {
    /// Solves a generic system in the basis and on the supports of `model`, whose coefficients do not
    /// matter. Each equation gets a constant term.
    ///
    /// Where the count is Bézout's number the solutions have a closed form. Otherwise those of a system in
    /// monomials come from its mixed cells. In the other bases, and where symmetry makes that cheaper,
    /// monodromy finds one point for each orbit of the family's symmetries, and stops at the count.
    ///
    /// # Errors
    ///
    /// The job is past [`MAX_PATH_COORDINATES`], [`MAX_PATH_TERMS`],
    /// [`MAX_COMPLEX_DEGREE`](cheb_roots::MAX_COMPLEX_DEGREE) or a limit of `cheb-ideal`, or an option is
    /// out of range.
    pub fn new(model: &System, options: &Options) -> Result<Self, Error> {
        Run::start(options, |run| {
            Self::build(&Goal::on_supports(model, run)?, Use::Repeatedly, run)
        })
    }

    pub(crate) fn build(goal: &Goal<'_>, usage: Use, run: &Run) -> Result<Self, Error> {
        let (model, bound) = (goal.model(), goal.bound());
        check_degree(model)?;
        let (m, paths) = (model.variables(), bound.count());
        if paths.saturating_mul(m) > MAX_PATH_COORDINATES {
            let limit = MAX_PATH_COORDINATES / m;
            return Err(Error::TooLarge(format!(
                "the system may have {paths} solutions, past the limit of {limit} in {m} variable(s)"
            )));
        }
        let terms: usize = model
            .equations()
            .iter()
            .map(|f| f.terms().len() + f.degrees().iter().sum::<usize>())
            .sum();
        if paths as u64 * terms as u64 > MAX_PATH_TERMS {
            let message = format!(
                "{paths} paths, with {terms} terms and degrees each, are past the limit of {MAX_PATH_TERMS} on their product"
            );
            return Err(Error::TooLarge(message));
        }
        let mut random = Random::new(run.seed());
        let family = Family::around(model, goal, &mut random, run)?;
        let Solved { equations, solutions, torus, is_complete } =
            start::solve(&family, bound, usage, &mut random, run)?;
        let given = System::in_variables(family.basis, m, equations)?;
        Ok(Self { family, system: Polynomials::of(&given)?, given, solutions, torus, is_complete })
    }

    /// The number of paths that each solve tracks. A cosine system needs one for each pair `±u`.
    pub fn paths(&self) -> usize {
        self.solutions.len()
    }

    /// The system that paths start from. It may have fewer terms than the model. That of a root system is in
    /// monomials if its generic count was too costly to find.
    pub fn start_system(&self) -> &System {
        &self.given
    }

    /// Its solutions, one for each path. Those of a cosine system are points `v = exp(iu)`, one of each pair
    /// `v`, `1/v`.
    pub fn start_solutions(&self) -> &[Vec<Complex64>] {
        &self.solutions
    }

    /// Whether the predicted count was reached. If not, solves may be incomplete, and will say so.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Every isolated solution of `system`, real or complex in its coefficients, by tracking each
    /// generic solution to it.
    ///
    /// # Errors
    ///
    /// The system has another basis or terms outside the supports of the model, or an option is out of
    /// range.
    pub fn solve(&self, system: &System, options: &Options) -> Result<Report, Error> {
        Run::start(options, |run| {
            let goal = self.goal_of(system, run)?;
            self.track_to(goal.solution_set(), &goal, run)
        })
    }

    /// What becomes of each [start solution](Self::start_solutions) on the way to `system`, as by
    /// [`track_with`](crate::track_with) and with no proof. Points of a cosine system are `v = exp(iu)`.
    ///
    /// # Errors
    ///
    /// Those of [`solve`](Self::solve), more equations than variables, and a step option out of range.
    pub fn track(
        &self,
        system: &System,
        steps: &StepOptions,
        options: &Options,
    ) -> Result<Vec<Path>, Error> {
        check_variables("equation", system.equations().len(), system.variables())?;
        let (target, gamma) = Run::start(options, |run| {
            Ok((self.goal_of(system, run)?.target().clone(), Random::new(!run.seed()).phase()))
        })?;
        let pencil = Pencil { target: &target, start: &self.system, gammas: vec![gamma] };
        track_all(&pencil, &self.solutions, steps, options)
    }

    fn goal_of<'a>(&self, system: &'a System, run: &'a Run) -> Result<Goal<'a>, Error> {
        let goal = Goal::on_supports(system, run)?;
        let message = "the system has another basis or other terms than the generic system allows";
        self.family
            .holds(goal.model(), goal.bound())
            .then_some(goal)
            .ok_or_else(|| Error::Mismatch(message.into()))
    }

    pub(crate) fn track_to(
        &self,
        solution_set: SolutionSet<'_>,
        goal: &Goal<'_>,
        run: &Run,
    ) -> Result<Report, Error> {
        let ends = self
            .torus
            .as_ref()
            .map(|torus| torus.ends(&self.family, goal.model(), run))
            .transpose()?;
        let start = Start {
            ends: ends.unwrap_or_default(),
            system: &self.system,
            solutions: &self.solutions,
            is_whole: self.is_complete(),
        };
        Ok(complete(solution_set, &start, goal, Method::Homotopy, run))
    }
}
