//! One predictor-corrector step, in every lane at once. It allocates nothing.

use cheb_arith::Scalar;
use cheb_arith::number::{Reals, WIDTH, each, keep_lanes_together, larger};
use cheb_roots::evaluation::Kind;
use num_complex::Complex64;

use super::deformation::{Deformation, Evaluate, Evaluator, Evaluators, PathPoint};

/// A start point is taken to err by at least this share, as it is held in doubles.
const START_ERROR: f64 = 1e-15;

/// A correction is rounding noise once it agrees with the point to this share of the bits.
const NOISE_SHARE: f64 = 0.82;

/// No size that is divided by is taken to be less than this.
const LEAST_SIZE: f64 = 1e-300;

/// The first correction may be this share of the step, plus this multiple of the last correction, and at
/// most this share of the point. On a step that stays where it is, both may add up to the last figure.
const CORRECTION_OF_STEP: f64 = 0.25;
const CORRECTION_OF_LAST: f64 = 4.0;
const MAX_CORRECTION: f64 = 0.2;
const RESTING_CORRECTION: f64 = 1e-4;

/// Past this size a coordinate is predicted through its logarithm.
const FAR: f64 = 2.5;

/// A piece of the parameter's path, as `τ(θ)` and `τ'(θ)` at `θ = 0, 1/2, 1`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    taus: [Complex64; 3],
    rates: [Complex64; 3],
    logarithmic: bool,
}

impl Segment {
    pub(super) fn straight(from: f64, to: f64) -> Self {
        let taus = [from, 0.5 * (from + to), to].map(Complex64::from);
        Self { taus, rates: [(to - from).into(); 3], logarithmic: false }
    }

    /// From `τ` to `τ·exp(exponent)`. Along it, powers of `τ` are straight in logarithms.
    pub(super) fn spiral(from: Complex64, exponent: Complex64) -> Self {
        let taus = [from, from * (0.5 * exponent).exp(), from * exponent.exp()];
        Self { taus, rates: taus.map(|tau| tau * exponent), logarithmic: true }
    }

    /// Whether the segment stays where it is, and only refines the point.
    pub(super) fn rests(&self) -> bool {
        self.taus[0] == self.taus[2]
    }

    pub(super) fn end(&self) -> Complex64 {
        self.taus[2]
    }
}

/// What a step showed in each lane.
pub(super) struct Outcome {
    pub accepted: [bool; WIDTH],
    /// The second Newton correction over the first, or 0 if it was within rounding.
    pub contraction: Reals,
    /// The first Newton correction, relative to the point.
    pub correction: Reals,
    /// `|dx / d log τ|` after the step, relative to `max(|x|, 1)`, or to `|x|` on the torus.
    pub speed: Reals,
}

/// Makes a stepper for each thread.
pub(super) struct Steppers<'a, S> {
    pub deformation: &'a dyn Deformation,
    pub zero: S,
    evaluators: Evaluators<'a, S>,
}

impl<'a, S: Scalar> Steppers<'a, S> {
    pub(super) fn new(deformation: &'a dyn Deformation, zero: S) -> Self
    where
        dyn Deformation + 'a: Evaluate<S>,
    {
        Self { deformation, evaluators: Evaluate::<S>::evaluators(deformation, &zero), zero }
    }

    pub(super) fn make(&self) -> Stepper<'a, S> {
        Stepper::new(
            self.deformation.kind(),
            self.deformation.variables(),
            &self.zero,
            (self.evaluators)(),
        )
    }
}

pub(super) struct Stepper<'a, S> {
    kind: Kind,
    evaluator: Evaluator<'a, S>,
    pub branches: [usize; WIDTH],
    pub x: Vec<S>,
    /// `dx/dτ` at `x`.
    pub tangent: Vec<S>,
    /// The last Newton correction, which bounds the error of `x`.
    pub last_correction: Reals,
    /// The least contraction, for each unit of correction, that a step to `τ = 0` is charged with.
    pub curvature: f64,
    trial: Vec<S>,
    slope: Vec<S>,
    sum: Vec<S>,
    /// Which coordinates are predicted through their logarithms.
    charts: Vec<[bool; WIDTH]>,
    weights: Vec<Reals>,
    pub rows: Vec<S>,
}

impl<'a, S: Scalar> Stepper<'a, S> {
    fn new(kind: Kind, variables: usize, zero: &S, evaluator: Evaluator<'a, S>) -> Self {
        let point = vec![zero.constant(1.0); variables];
        Self {
            kind,
            evaluator,
            branches: [0; WIDTH],
            x: point.clone(),
            tangent: point.clone(),
            last_correction: [0.0; WIDTH],
            curvature: 0.0,
            trial: point.clone(),
            slope: point.clone(),
            sum: point,
            charts: vec![[false; WIDTH]; variables],
            weights: vec![[1.0; WIDTH]; variables],
            rows: vec![zero.clone(); variables * (variables + 2)],
        }
    }

    /// Puts one start in each lane, refined and with its tangent.
    pub(super) fn load(&mut self, starts: &[PathPoint]) {
        let Some(last) = starts.last() else { return };
        let start = |l: usize| starts.get(l).unwrap_or(last);
        for (j, x) in self.x.iter_mut().enumerate() {
            *x = x.with_lanes(&each(|l| start(l).x[j]));
        }
        self.branches = each(|l| start(l).branch);
        let tau = self.x[0].with_lanes(&each(|l| start(l).tau.into()));
        self.last_correction = self.correct(&tau).map(|size| size.max(START_ERROR));
    }

    /// Below this relative size a correction is rounding noise.
    pub(super) fn noise(&self) -> f64 {
        (-NOISE_SHARE * f64::from(self.x[0].bits())).exp2().max(LEAST_SIZE)
    }

    /// Fills the rows at `x` without solving them.
    pub(super) fn evaluate(&mut self, tau: &S) {
        (self.evaluator)(&self.x, tau, &self.branches, &mut self.rows);
    }

    /// One Newton step at `τ`, which also renews the tangent. Returns its relative size.
    pub(super) fn correct(&mut self, tau: &S) -> Reals {
        self.trial.clone_from_slice(&self.x);
        let size = self.newton(tau);
        self.commit(&[true; WIDTH]);
        size
    }

    /// A classical Runge-Kutta step and two Newton steps. A lane moves only if Newton's method
    /// contracts by `limit` or better, from a prediction that it hardly had to change.
    pub(super) fn attempt(&mut self, segments: &[Segment; WIDTH], limit: f64) -> Outcome {
        let node = |k: usize| self.x[0].with_lanes(&each(|l| segments[l].taus[k]));
        let rate = |k: usize| self.x[0].with_lanes(&each(|l| segments[l].rates[k]));
        let (middle, end, rates) = (node(1), node(2), [rate(0), rate(1), rate(2)]);
        self.begin(&each(|l| segments[l].logarithmic), &rates[0]);
        for (tau, rate, weight) in
            [(&middle, &rates[1], 2.0), (&middle, &rates[1], 2.0), (&end, &rates[2], 1.0)]
        {
            self.advance(false, if weight == 2.0 { 0.5 } else { 1.0 });
            self.solve(tau);
            self.absorb(rate, weight);
        }
        self.advance(true, 1.0 / 6.0);
        self.weigh();
        let mut distance = [0.0; WIDTH];
        for ((to, from), weight) in self.trial.iter().zip(&self.x).zip(&self.weights) {
            let size = to.minus(from).size();
            distance = each(|l| larger(distance[l], size[l] / weight[l]));
        }
        let (first, second, noise) = (self.newton(&end), self.newton(&end), self.noise());
        let contraction = each(|l| if second[l] <= noise { 0.0 } else { second[l] / first[l] });
        // At τ = 0 Newton's method sees only the target. If that is smooth it contracts from far away,
        // onto the end of another path.
        let least = each(|l| {
            if segments[l].end() == Complex64::ZERO { self.curvature * first[l] } else { 0.0 }
        });
        let contraction = each(|l| larger(least[l], contraction[l]));
        let accepted = each(|l| {
            let is_near = first[l]
                <= (CORRECTION_OF_STEP * distance[l]
                    + CORRECTION_OF_LAST * self.last_correction[l]
                    + noise)
                    .min(MAX_CORRECTION);
            contraction[l] <= limit && is_near
                || segments[l].rests() && first[l] + second[l] < RESTING_CORRECTION
        });
        self.last_correction =
            each(|l| if accepted[l] { second[l] } else { self.last_correction[l] });
        self.commit(&accepted);
        let floor = self.kind.floor();
        let mut speed = [0.0; WIDTH];
        for (x, tangent) in self.x.iter().zip(&self.tangent) {
            let (size, change) = (x.size(), tangent.times(&end).size());
            speed = each(|l| larger(speed[l], change[l] / larger(floor, size[l])));
        }
        Outcome { accepted, contraction, correction: first, speed }
    }

    /// Chooses the charts and takes the first slope. Far out, and near zero in a power basis, a path
    /// is close to a power of `τ`, which is straight in `log x`.
    fn begin(&mut self, logarithmic: &[bool; WIDTH], rate: &S) {
        S::dispatch(
            #[inline(always)]
            || {
                let (torus, powers) = (self.kind == Kind::Laurent, self.kind == Kind::Power);
                for j in 0..self.x.len() {
                    keep_lanes_together();
                    let size = self.x[j].size();
                    self.charts[j] = each(|l| {
                        torus | (size[l] > FAR) | (powers & logarithmic[l] & (size[l] > 0.0))
                    });
                    self.slope[j] =
                        in_chart(self.tangent[j].times(rate), &self.x[j], &self.charts[j]);
                    self.sum[j] = self.slope[j].clone();
                }
            },
        );
    }

    /// Sets the trial point to `x` moved by a multiple of the last slope, or of their sum.
    fn advance(&mut self, by_sum: bool, factor: f64) {
        S::dispatch(
            #[inline(always)]
            || {
                for j in 0..self.x.len() {
                    keep_lanes_together();
                    let mut change =
                        if by_sum { &self.sum[j] } else { &self.slope[j] }.scale(&[factor; WIDTH]);
                    if self.charts[j][..S::LANES].contains(&true) {
                        change = self.x[j]
                            .times(&exp_minus_one(&change))
                            .select(&self.charts[j], &change);
                    }
                    self.trial[j] = self.x[j].plus(&change);
                }
            },
        );
    }

    fn absorb(&mut self, rate: &S, weight: f64) {
        let m = self.x.len();
        S::dispatch(
            #[inline(always)]
            || {
                let against = rate.scale(&[-1.0; WIDTH]);
                for j in 0..m {
                    keep_lanes_together();
                    let velocity = self.rows[j * (m + 2) + m + 1].times(&against);
                    self.slope[j] = in_chart(velocity, &self.trial[j], &self.charts[j]);
                    self.sum[j] = self.sum[j].plus(&self.slope[j].scale(&[weight; WIDTH]));
                }
            },
        );
    }

    #[inline(always)]
    fn weigh(&mut self) {
        let floor = if self.kind == Kind::Chebyshev { 1.0 } else { LEAST_SIZE };
        for j in 0..self.x.len() {
            keep_lanes_together();
            let (before, after, chart) = (self.x[j].size(), self.trial[j].size(), &self.charts[j]);
            self.weights[j] = each(|l| {
                larger(floor, if chart[l] { after[l] } else { larger(before[l], after[l]) })
            });
        }
    }

    fn solve(&mut self, tau: &S) {
        (self.evaluator)(&self.trial, tau, &self.branches, &mut self.rows);
        S::dispatch(
            #[inline(always)]
            || {
                for (weight, x) in self.weights.iter_mut().zip(&self.trial) {
                    keep_lanes_together();
                    let size = x.size();
                    let floor = if self.kind == Kind::Chebyshev { 1.0 } else { LEAST_SIZE };
                    *weight = each(|l| larger(floor, size[l]));
                }
            },
        );
        S::eliminate_quickly(&mut self.rows, &self.weights);
    }

    fn newton(&mut self, tau: &S) -> Reals {
        self.solve(tau);
        S::dispatch(
            #[inline(always)]
            || {
                self.weigh();
                let m = self.x.len();
                let mut norm = [0.0; WIDTH];
                for j in 0..m {
                    keep_lanes_together();
                    let step = &self.rows[j * (m + 2) + m];
                    let size = step.size();
                    // A sum, since a maximum could drop a NaN.
                    norm = each(|l| norm[l] + size[l] / self.weights[j][l]);
                    self.trial[j] = self.trial[j].minus(step);
                }
                norm
            },
        )
    }

    fn commit(&mut self, lanes: &[bool; WIDTH]) {
        let m = self.x.len();
        S::dispatch(
            #[inline(always)]
            || {
                for j in 0..m {
                    keep_lanes_together();
                    self.x[j] = self.trial[j].select(lanes, &self.x[j]);
                    let tangent = self.rows[j * (m + 2) + m + 1].scale(&[-1.0; WIDTH]);
                    self.tangent[j] = tangent.select(lanes, &self.tangent[j]);
                }
            },
        );
    }
}

#[inline(always)]
fn in_chart<S: Scalar>(velocity: S, x: &S, chart: &[bool; WIDTH]) -> S {
    if chart[..S::LANES].contains(&true) {
        velocity.times(&x.reciprocal()).select(chart, &velocity)
    } else {
        velocity
    }
}

/// `exp(z) - 1` to about six digits for `|z| < 5`, which is enough to predict with.
#[inline(always)]
fn exp_minus_one<S: Scalar>(z: &S) -> S {
    let small = z.scale(&[1.0 / 64.0; WIDTH]);
    let mut value = small.scale(&[1.0 / 24.0; WIDTH]);
    for coefficient in [1.0 / 6.0, 0.5, 1.0] {
        value = value.plus(&z.constant(coefficient)).times(&small);
    }
    for _ in 0..6 {
        value = value.times_add(&value, &value.plus(&value));
    }
    value
}
