//! A solved generic system, and the parameter homotopy from it.

use std::f64::consts::TAU;

use cheb_poly::{Basis, Random, System};
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::{Goal, Run, check_degree};
use cheb_roots::{Error, Method, Options, Report};
use num_complex::Complex64;

use crate::completion::{Start, complete};
use crate::family::Family;
use crate::monodromy;
use crate::torus::TorusStart;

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
    system: Polynomials,
    solutions: Vec<Vec<Complex64>>,
    torus: Option<TorusStart>,
}

impl GenericSystem {
    /// Solves a generic system in the basis and on the supports of `model`, whose coefficients do not
    /// matter. Each equation gets a constant term.
    ///
    /// Where the count is Bézout's number the solutions have a closed form. Otherwise monodromy finds
    /// them, one point for each orbit of the family's symmetries, and stops at the count.
    ///
    /// # Errors
    ///
    /// The job is past [`MAX_PATH_COORDINATES`], [`MAX_PATH_TERMS`],
    /// [`MAX_COMPLEX_DEGREE`](cheb_roots::MAX_COMPLEX_DEGREE) or a limit of `cheb-ideal`, or an option is
    /// out of range.
    pub fn new(model: &System, options: &Options) -> Result<Self, Error> {
        Run::start(options, |run| Self::build(model, &Goal::new(model, run)?, run))
    }

    pub(crate) fn build(model: &System, goal: &Goal<'_>, run: &Run) -> Result<Self, Error> {
        let bound = goal.bound();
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
        let mut torus = None;
        let (equations, solutions): (Vec<Vec<_>>, _) = match family.bezout_degrees() {
            Some(degrees) if paths > 0 => total_degree(family.basis, &degrees, &mut random),
            _ if family.count == 0 => (vec![Vec::new(); m], Vec::new()),
            _ => {
                let solved = monodromy::solve(&family, &mut random, run)?;
                if matches!(family.basis, Basis::RootSystem(_)) {
                    torus = Some(TorusStart::new(&family, &solved)?);
                }
                let rows = family.supports.iter().zip(solved.coefficients);
                (
                    rows.map(|(support, row)| support.iter().cloned().zip(row).collect()).collect(),
                    solved.solutions,
                )
            }
        };
        let system = Polynomials::of(&System::from_terms(family.basis, equations)?)?;
        Ok(Self { family, system, solutions, torus })
    }

    /// The number of paths that each solve tracks. A cosine system needs one for each pair `±u`.
    pub fn paths(&self) -> usize {
        self.solutions.len()
    }

    /// Whether the predicted count was reached. If not, solves may be incomplete, and will say so.
    pub fn is_complete(&self) -> bool {
        self.paths() * if self.family.basis == Basis::Cosine { 2 } else { 1 } == self.family.count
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
            let goal = Goal::new(system, run)?;
            if !self.family.holds(system, goal.bound()) {
                let message =
                    "the system has another basis or other terms than the generic system allows";
                return Err(Error::Mismatch(message.into()));
            }
            self.track_to(system, &goal, run)
        })
    }

    pub(crate) fn track_to(
        &self,
        system: &System,
        goal: &Goal<'_>,
        run: &Run,
    ) -> Result<Report, Error> {
        let ends =
            self.torus.as_ref().map(|torus| torus.ends(&self.family, system, run)).transpose()?;
        let start = Start {
            ends: ends.unwrap_or_default(),
            system: &self.system,
            solutions: &self.solutions,
            is_whole: self.is_complete(),
        };
        Ok(complete(goal.solution_set(), &start, goal, Method::Homotopy, run))
    }
}

type Terms = Vec<(Vec<i64>, Complex64)>;

/// The equations `φ_{d_i}(x_i) = c_i`, and their solutions.
fn total_degree(
    basis: Basis,
    degrees: &[i64],
    random: &mut Random,
) -> (Vec<Terms>, Vec<Vec<Complex64>>) {
    let (mut equations, mut solutions) = (Vec::new(), vec![Vec::new()]);
    for (i, &degree) in degrees.iter().enumerate() {
        // The roots keep away from [-1, 1], where T_d has its critical points.
        let angle =
            Complex64::new(TAU * random.uniform(), if basis == Basis::Tensor { 0.7 } else { 0.0 });
        let at = |angle: Complex64| {
            if basis == Basis::Tensor { angle.cos() } else { (Complex64::I * angle).exp() }
        };
        let exponent = (0..degrees.len()).map(|j| if j == i { degree } else { 0 }).collect();
        equations.push(vec![(exponent, Complex64::ONE), (vec![0; degrees.len()], -at(angle))]);
        let roots: Vec<_> =
            (0..degree).map(|k| at((angle + TAU * k as f64) / degree as f64)).collect();
        let extend = |point: &Vec<Complex64>| {
            roots.iter().map(|root| [point, &[*root][..]].concat()).collect::<Vec<_>>()
        };
        solutions = solutions.iter().flat_map(extend).collect();
    }
    (equations, solutions)
}
