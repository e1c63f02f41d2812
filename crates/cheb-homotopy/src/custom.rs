//! The path tracker, for homotopies that users write. Its thresholds are tuned.

use cheb_formula::kernel::check_variables;
use cheb_roots::evaluation::Kind;
use cheb_roots::solver::{Point, Run, overlapping};
use cheb_roots::{Error, Options, PathEnd, Scalar};
use num_complex::Complex64;

use crate::StepOptions;
use crate::tracker::{
    Deformation, Ending, Evaluate, Evaluators, LADDER, PathPoint, Precision, Rung, Track,
    TrackerOptions, conditions,
};

/// The rungs of the ladder that the endgame climbs. No count tells when more digits would be in vain.
const RUNGS: usize = 2;

/// The end of a path is moved in the digits past this share of the precision, to see whether it is regular.
const NUDGE_SHARE: f64 = 0.4;

/// A path that grows steadily down to this `τ` diverges.
const DEPTH: f64 = 1e-20;

/// Regular ends within this relative distance are the same.
const SAME_END: f64 = 1e-13;

/// A system `H(x, τ) = 0` of `m` analytic equations in `m` variables, with one parameter.
///
/// Write `evaluate` once, for any [`Scalar`]. The tracker runs it on several paths at a time, and with
/// more digits where it must. See [`track`] for an example.
pub trait Homotopy: Sync {
    /// The number of variables and of equations.
    fn variables(&self) -> usize;

    /// Sets `H` and its derivatives at `(x, τ)`. Entries that are not set are zero.
    fn evaluate<S: Scalar>(&self, x: &[S], tau: &S, out: &mut Derivatives<'_, S>);
}

/// Where a [`Homotopy`] puts its values. Each setter panics on an index past the number of variables.
#[derive(Debug)]
pub struct Derivatives<'a, S> {
    rows: &'a mut [S],
    variables: usize,
}

impl<'a, S> Derivatives<'a, S> {
    pub(crate) fn new(rows: &'a mut [S], variables: usize) -> Self {
        Self { rows, variables }
    }

    /// Sets `H_i`.
    pub fn set_value(&mut self, i: usize, value: S) {
        self.rows[i * (self.variables + 2) + self.variables] = value;
    }

    /// Sets `∂H_i/∂x_j`.
    pub fn set_jacobian(&mut self, i: usize, j: usize, value: S) {
        self.rows[i * (self.variables + 2)..][..self.variables][j] = value;
    }

    /// Sets `∂H_i/∂τ`.
    pub fn set_rate(&mut self, i: usize, value: S) {
        self.rows[i * (self.variables + 2) + self.variables + 1] = value;
    }
}

/// What became of one start point.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    end: PathEnd,
    point: Vec<Complex64>,
    steps: usize,
    condition: f64,
}

impl Path {
    /// How the path ended.
    pub fn end(&self) -> PathEnd {
        self.end
    }

    /// The solution at `τ = 0`, or else the last point that was reached.
    pub fn point(&self) -> &[Complex64] {
        &self.point
    }

    /// The steps taken or rejected, in all attempts before an endgame.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// An estimate of the condition number at [`point`](Self::point): the maximum norm of the inverse Jacobian,
    /// with each variable relative to the larger of 1 and its size, and each equation relative to its largest
    /// derivative in `x` or `τ`. It is huge or infinite at a singular end.
    pub fn condition(&self) -> f64 {
        self.condition
    }
}

struct Adapter<'a, H>(&'a H);

impl<H: Homotopy> Deformation for Adapter<'_, H> {
    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn kind(&self) -> Kind {
        Kind::Chebyshev
    }
}

impl<H: Homotopy, S: Scalar> Evaluate<S> for Adapter<'_, H> {
    fn evaluators<'a>(&'a self, _: &S) -> Evaluators<'a, S> {
        Box::new(|| {
            Box::new(|x, tau, _, rows| {
                rows.fill(tau.constant(0.0));
                self.0.evaluate(x, tau, &mut Derivatives::new(rows, x.len()));
            })
        })
    }
}

/// Follows each solution of `H(x, 1) = 0` to `τ = 0`, and reports every path in the order given.
///
/// A fourth-order predictor and Newton's method take steps whose size follows Newton's contraction.
/// Paths that fail, or that share a regular end, are tracked again with smaller steps and then in
/// double-double. Singular ends are found by Cauchy's endgame. No path may be singular before its end,
/// which a random complex constant in `H` ensures. Nothing here is a proof.
///
/// ```
/// use cheb_homotopy::{Derivatives, Homotopy, Options, PathEnd, Scalar, track};
/// use cheb_homotopy::poly::num_complex::Complex64;
///
/// /// x² = τ, whose two paths meet at the double root 0.
/// struct Fold;
///
/// impl Homotopy for Fold {
///     fn variables(&self) -> usize {
///         1
///     }
///
///     fn evaluate<S: Scalar>(&self, x: &[S], tau: &S, out: &mut Derivatives<'_, S>) {
///         out.set_value(0, x[0].clone() * x[0].clone() - tau.clone());
///         out.set_jacobian(0, 0, tau.constant(2.0) * x[0].clone());
///         out.set_rate(0, tau.constant(-1.0));
///     }
/// }
///
/// let paths = track(&Fold, &[vec![Complex64::ONE]], &Options::default())?;
/// assert!(matches!(paths[0].end(), PathEnd::Singular { winding: 2, .. }));
/// assert!(paths[0].point()[0].norm() < 1e-15);
/// # Ok::<(), cheb_homotopy::Error>(())
/// ```
///
/// # Errors
///
/// There are no variables, a start has another number of coordinates, or an option is out of range.
pub fn track(
    homotopy: &impl Homotopy,
    starts: &[Vec<Complex64>],
    options: &Options,
) -> Result<Vec<Path>, Error> {
    track_with(homotopy, starts, &StepOptions::default(), options)
}

/// As [`track`], with other options for the steps.
///
/// # Errors
///
/// Those of [`track`], and a step option that is out of range.
pub fn track_with(
    homotopy: &impl Homotopy,
    starts: &[Vec<Complex64>],
    steps: &StepOptions,
    options: &Options,
) -> Result<Vec<Path>, Error> {
    track_all(&Adapter(homotopy), starts, steps, options)
}

pub(crate) fn track_all(
    homotopy: &dyn Deformation,
    starts: &[Vec<Complex64>],
    steps: &StepOptions,
    options: &Options,
) -> Result<Vec<Path>, Error> {
    let [first, careful] = steps.checked()?;
    if homotopy.variables() == 0 {
        return Err(Error::Mismatch("the homotopy has no variables".into()));
    }
    starts
        .iter()
        .try_for_each(|start| check_variables("coordinate", start.len(), homotopy.variables()))?;
    Run::start(options, |run| {
        let origins: Vec<_> = starts.iter().map(|x| PathPoint::start(x.clone(), 0)).collect();
        let lost = |x: &Vec<Complex64>| Path {
            end: PathEnd::lost(1.0),
            point: x.clone(),
            steps: 0,
            condition: f64::NAN,
        };
        let (paths, checkpoints) = (starts.iter().map(lost).collect(), origins.clone());
        let mut job = Job { homotopy, run, origins, checkpoints, paths };
        job.follow(Precision::Double, first);
        job.follow(Precision::Double, careful);
        job.follow(Precision::DoubleDouble, careful);
        LADDER[..RUNGS].iter().for_each(|&rung| job.finish(rung));
        let last = |path: &Path| {
            let tau = if let PathEnd::Lost { tau, .. } = path.end { tau } else { 0.0 };
            PathPoint { x: path.point.clone(), tau, branch: 0 }
        };
        let conditions = conditions(homotopy, &job.paths.iter().map(last).collect::<Vec<_>>());
        Ok(job
            .paths
            .into_iter()
            .zip(conditions)
            .map(|(path, condition)| Path { condition, ..path })
            .collect())
    })
}

struct Job<'a> {
    homotopy: &'a dyn Deformation,
    run: &'a Run,
    origins: Vec<PathPoint>,
    checkpoints: Vec<PathPoint>,
    paths: Vec<Path>,
}

impl Job<'_> {
    fn lost(&self) -> Vec<usize> {
        let is_lost = |i: &usize| matches!(self.paths[*i].end, PathEnd::Lost { .. });
        (0..self.paths.len()).filter(is_lost).filter(|_| !self.run.is_cancelled()).collect()
    }

    fn follow(&mut self, precision: Precision, options: TrackerOptions) {
        let indices = self.lost();
        let starts: Vec<_> = indices.iter().map(|&i| self.origins[i].clone()).collect();
        let proceed =
            |ended, landed| self.run.proceed("tracking paths", ended, Some(starts.len()), landed);
        let tracks = precision.track(self.homotopy, &starts, options, &proceed);
        // A path can land on a singular point to within rounding, but Newton's method will not return there.
        let nudge = (-NUDGE_SHARE * f64::from(precision.bits())).exp2();
        let nudged = |(j, x): (usize, &Complex64)| {
            x + Complex64::from_polar(nudge * x.norm().max(1.0), 1.0 + j as f64)
        };
        let end = |track: &Track| PathPoint {
            x: track.end.rounded.iter().enumerate().map(nudged).collect(),
            tau: 0.0,
            branch: 0,
        };
        let polished = precision.polish(self.homotopy, &tracks.iter().map(end).collect::<Vec<_>>());
        for ((i, track), polished) in indices.into_iter().zip(tracks).zip(polished) {
            let (end, point): (_, Point) = match polished.filter(|_| track.ending == Ending::Landed)
            {
                Some(point) => (PathEnd::Regular, point),
                None if track.diverges(DEPTH) => (PathEnd::Diverged, track.end),
                None => (PathEnd::lost(track.tau), track.end),
            };
            let steps = self.paths[i].steps + track.steps;
            self.paths[i] =
                Path { end, point: point.rounded.into_vec(), steps, condition: f64::NAN };
            self.checkpoints[i] = track.checkpoint;
        }
        self.reject_shared_ends();
    }

    /// A regular point ends exactly one path, so of two that reach it at least one has strayed.
    fn reject_shared_ends(&mut self) {
        let regular: Vec<_> =
            (0..self.paths.len()).filter(|&i| self.paths[i].end == PathEnd::Regular).collect();
        let point = |k: usize| &self.paths[regular[k]].point[..];
        let radius = |k: usize| SAME_END * point(k).iter().map(|x| x.norm()).fold(1.0, f64::max);
        let mut pairs = overlapping((0..regular.len()).map(|k| (point(k), radius(k))));
        pairs.retain(|&(a, b)| {
            point(a)
                .iter()
                .zip(point(b))
                .all(|(x, y)| (x - y).norm() <= SAME_END * x.norm().max(1.0))
        });
        pairs
            .into_iter()
            .flat_map(<[usize; 2]>::from)
            .for_each(|k| self.paths[regular[k]].end = PathEnd::lost(0.0));
    }

    fn finish(&mut self, rung: Rung) {
        let indices = self.lost();
        let starts: Vec<_> = indices.iter().map(|&i| self.checkpoints[i].clone()).collect();
        let proceed = || self.run.proceed("following paths to singular ends", 0, None, 0);
        for (i, limit) in indices.into_iter().zip(rung.endgame(self.homotopy, &starts, &proceed)) {
            if let Some(limit) = limit {
                (self.paths[i].end, self.paths[i].point) =
                    (PathEnd::singular(limit.winding), limit.point.rounded.into_vec());
            }
        }
    }
}
