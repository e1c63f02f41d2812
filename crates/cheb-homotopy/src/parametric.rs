//! Monodromy, for families of systems that users write.

use cheb_arith::number::each;
use cheb_formula::kernel::check_variables;
use cheb_poly::Random;
use cheb_roots::evaluation::Kind;
use cheb_roots::solver::Run;
use cheb_roots::{Error, Options, Scalar};
use num_complex::Complex64;

use crate::monodromy::{Node, explore};
use crate::symmetry::Symmetry;
use crate::tracker::{
    Deformation, Ending, Evaluate, Evaluators, PathPoint, Precision, Track, TrackerOptions,
};
use crate::{Derivatives, MAX_PATH_COORDINATES};

/// The search ends once so many other systems in a row have brought no new solution. Tuned.
const FRUITLESS_SYSTEMS: usize = 3;

/// Coordinates below this are told apart absolutely. Tuned.
const LEAST_SIZE: f64 = 1e-4;

/// A system `F(x, p) = 0` of `m` analytic equations in `m` variables, with parameters `p`.
///
/// Write `evaluate` once, for any [`Scalar`]. See [`monodromy`] for an example.
pub trait ParametricSystem: Sync {
    /// The number of variables and of equations.
    fn variables(&self) -> usize;

    /// The number of parameters.
    fn parameters(&self) -> usize;

    /// Sets `F` and its Jacobian in `x`, and for the rate its derivative as `p` moves with this velocity.
    /// Entries that are not set are zero.
    fn evaluate<S: Scalar>(&self, x: &[S], p: &[S], velocity: &[S], out: &mut Derivatives<'_, S>);
}

/// Circular arcs between two points of the parameter space, in the complex line through them.
struct Arcs<'a, F> {
    system: &'a F,
    ends: [&'a [Complex64]; 2],
    gammas: Vec<Complex64>,
}

impl<F: ParametricSystem> Deformation for Arcs<'_, F> {
    fn variables(&self) -> usize {
        self.system.variables()
    }

    fn kind(&self) -> Kind {
        Kind::Chebyshev
    }
}

impl<F: ParametricSystem, S: Scalar> Evaluate<S> for Arcs<'_, F> {
    fn evaluators<'a>(&'a self, _: &S) -> Evaluators<'a, S> {
        Box::new(|| {
            Box::new(|x, tau, branches, rows| {
                // The share of the first end is `γt / (1 - t + γt)`, where `t` is `τ` or, going back, `1 - τ`.
                let (one, backward) = (tau.constant(1.0), each(|l| branches[l] % 2 == 1));
                let gamma = tau.with_lanes(&each(|l| self.gammas[branches[l] / 2]));
                let t = one.minus(tau).select(&backward, tau);
                let inverse = one.minus(&t).plus(&gamma.times(&t)).reciprocal();
                let share = gamma.times(&t).times(&inverse);
                let speed = gamma
                    .times(&inverse)
                    .times(&inverse)
                    .scale(&each(|l| if backward[l] { -1.0 } else { 1.0 }));
                let (p, velocity): (Vec<_>, Vec<_>) = (self.ends[0].iter().zip(self.ends[1]))
                    .map(|(&first, &second)| {
                        let [first, second] = [first, second].map(|end| tau.constant(end));
                        let p = first.times(&share).plus(&second.times(&one.minus(&share)));
                        (p, first.minus(&second).times(&speed))
                    })
                    .unzip();
                rows.fill(tau.constant(0.0));
                self.system.evaluate(x, &p, &velocity, &mut Derivatives::new(rows, x.len()));
            })
        })
    }
}

/// The solutions of `F(x, p) = 0` that loops in the parameter space lead to from some known ones.
///
/// If the pairs `(x, p)` form an irreducible variety and `p` is generic, that is all of them. The search stops at
/// `count` solutions, if that is given, or when many loops have brought no new one, which proves nothing. It also
/// stops when it is cancelled, and at [`MAX_PATH_COORDINATES`] coordinates. The known solutions come first, refined.
///
/// ```
/// use cheb_homotopy::poly::num_complex::Complex64;
/// use cheb_homotopy::{Derivatives, Options, ParametricSystem, Scalar, monodromy};
///
/// /// x³ = p.
/// struct Cube;
///
/// impl ParametricSystem for Cube {
///     fn variables(&self) -> usize {
///         1
///     }
///
///     fn parameters(&self) -> usize {
///         1
///     }
///
///     fn evaluate<S: Scalar>(&self, x: &[S], p: &[S], dp: &[S], out: &mut Derivatives<'_, S>) {
///         let square = x[0].clone() * x[0].clone();
///         out.set_value(0, square.clone() * x[0].clone() - p[0].clone());
///         out.set_jacobian(0, 0, square * x[0].constant(3.0));
///         out.set_rate(0, -dp[0].clone());
///     }
/// }
///
/// let roots = monodromy(&Cube, &[8.0.into()], &[vec![2.0.into()]], None, &Options::default())?;
/// assert_eq!(roots.len(), 3);
/// assert!(roots.iter().all(|x| (x[0].powi(3) - Complex64::from(8.0)).norm() < 1e-12));
/// # Ok::<(), cheb_homotopy::Error>(())
/// ```
///
/// # Errors
///
/// There are no variables or no known solutions, a point has another number of coordinates, Newton's method
/// does not converge at a known solution, or an option is out of range.
pub fn monodromy(
    system: &impl ParametricSystem,
    parameters: &[Complex64],
    known: &[Vec<Complex64>],
    count: Option<usize>,
    options: &Options,
) -> Result<Vec<Vec<Complex64>>, Error> {
    let m = system.variables();
    if m == 0 || known.is_empty() || parameters.len() != system.parameters() {
        return Err(Error::Mismatch(format!(
            "monodromy needs a variable, a known solution, and the system's {} parameter(s)",
            system.parameters()
        )));
    }
    known.iter().try_for_each(|x| check_variables("coordinate", x.len(), m))?;
    let wanted = count.unwrap_or(usize::MAX).min(MAX_PATH_COORDINATES / m);
    Run::start(options, |run| {
        let (mut random, mut home, mut fruitless) = (Random::new(run.seed()), node(), 0);
        let here = Arcs { system, ends: [parameters; 2], gammas: vec![Complex64::ONE] };
        let points: Vec<_> = known.iter().map(|x| PathPoint::start(x.clone(), 0)).collect();
        for (point, number) in Precision::Double.polish(&here, &points).into_iter().zip(1..) {
            let fault =
                || Error::Mismatch(format!("known point {number} is not near a regular solution"));
            home.enter(point.ok_or_else(fault)?.rounded.into_vec(), &Symmetry::Plain);
        }
        while home.solutions.len() < wanted && fruitless < FRUITLESS_SYSTEMS && !run.is_cancelled()
        {
            let drawn =
                |p: &Complex64| p + random.phase() * (0.5 + random.uniform()) * p.norm().max(1.0);
            let (other, before): (Vec<_>, _) =
                (parameters.iter().map(drawn).collect(), home.solutions.len());
            let ends = [parameters, &other];
            let edges = |gammas: &[Complex64]| -> Box<dyn Deformation> {
                Box::new(Arcs { system, ends, gammas: gammas.to_vec() })
            };
            let mut nodes = [home, node()];
            explore(&mut nodes, &edges, &Symmetry::Plain, wanted, &mut random, run);
            let [mut first, second] = nodes;
            if first.solutions.len() < second.solutions.len() {
                bring_back(&second, &mut first, &*edges(&[Complex64::ONE]), run);
            }
            fruitless = if first.solutions.len() > before { 0 } else { fruitless + 1 };
            home = first;
        }
        Ok(home.solutions)
    })
}

fn node() -> Node {
    let mut node = Node::default();
    node.index.floor = LEAST_SIZE;
    node
}

/// The count may be reached at the other system first.
fn bring_back(other: &Node, home: &mut Node, edge: &dyn Deformation, run: &Run) {
    let starts: Vec<_> = other.solutions.iter().map(|x| PathPoint::start(x.clone(), 1)).collect();
    let proceed = |ended, landed| run.proceed("tracking paths", ended, Some(starts.len()), landed);
    let tracks =
        Precision::Double.track(edge, &starts, TrackerOptions::DEFAULT, &proceed).into_iter();
    let end = |track: Track| PathPoint { x: track.end.rounded.into_vec(), tau: 0.0, branch: 1 };
    let ends: Vec<_> = tracks.filter(|track| track.ending == Ending::Landed).map(end).collect();
    for point in Precision::Double.polish(edge, &ends).into_iter().flatten() {
        home.enter(point.rounded.into_vec(), &Symmetry::Plain);
    }
}
