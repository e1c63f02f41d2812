//! Newton's method at one precision, up to the point where Krawczyk's test takes over.
//!
//! The thresholds here are tuned, and only steer.

use cheb_arith::Scalar;
use cheb_arith::linear::eliminate;
use cheb_arith::number::{Reals, Upper, WIDTH, each, larger, log_max};

use super::krawczyk::{Bounds, Majorants, bounds};
use super::{Enclosure, Point};
use crate::evaluation::{Kernel, Kind, Polynomials, Workspace};

/// `log2` of the estimated relative error above which a coordinate is refined with more digits.
const WANTED_ERROR: f64 = -44.0;

/// `log2` of the size that a zero coordinate is first taken to have.
pub(super) const ZERO_SIZE: f64 = -2200.0;

/// Newton's method takes this many steps, and one more for each doubling of the precision.
const STEPS: u32 = 10;

/// It has converged once a step is within this many bits of rounding, and has stalled once a step this many
/// bits below the point fails to halve.
const CONVERGED_BITS: f64 = 3.0;
const STALLED_BITS: f64 = 20.0;

/// Weights are kept between these, and one that is not within the second pair was clamped.
const WEIGHTS: [f64; 2] = [1e-300, 1e300];
const UNCLAMPED: std::ops::Range<f64> = 1e-299..1e299;

/// A coordinate near zero is taken to be below the others, and then below 1, by the precision over these.
const FLOOR_DIVISORS: [f64; 2] = [5.0, 3.0];

/// A residual above this is computed again in big floats, since it may be the doubles' fault.
pub(super) const SUSPECT_RESIDUAL: f64 = 1e-8;

/// How well a point is known, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Accuracy {
    Rough,
    /// Each coordinate is accurate or cannot be told from zero.
    UpToZeros,
    /// Each coordinate is accurate relative to its own size.
    Full,
}

/// What came of a point at one precision.
pub(super) struct Attempt {
    /// Where Newton's method stopped.
    pub point: Point,
    /// The size of its last step, relative to the point.
    pub last_step: f64,
    pub enclosure: Option<Enclosure>,
    /// In one variable, where the test failed: see [`Bounds::inclusion`].
    pub inclusion: Option<Box<Enclosure>>,
    pub accuracy: Accuracy,
}

pub(super) struct Newton<'a, S: Scalar> {
    system: &'a Polynomials,
    degrees: &'a [usize],
    kernel: &'a Kernel<S>,
    work: Workspace<S>,
    /// `[J | f | I]`, and after elimination `[* | Y f | Y]`.
    rows: Vec<S>,
}

impl<'a, S: Scalar> Newton<'a, S> {
    pub(super) fn new(
        system: &'a Polynomials,
        degrees: &'a [usize],
        kernel: &'a Kernel<S>,
    ) -> Self {
        let m = system.variables();
        let rows = vec![kernel.zero().clone(); m * (2 * m + 1)];
        Self { system, degrees, kernel, work: kernel.workspace(), rows }
    }

    /// Refines up to `S::LANES` points until they have `bits` bits, or all that the type gives, and
    /// tests them. `proceed` is asked before each further step.
    pub(super) fn attempt(
        &mut self,
        points: &[&Point],
        bits: u32,
        proceed: &dyn Fn() -> bool,
    ) -> Vec<Attempt> {
        let mut x = Point::load(points, self.kernel.zero());
        let steps = self.refine(&mut x, bits, proceed);
        let untested = |l: usize| Attempt {
            point: Point::store(&x, l),
            last_step: steps[l],
            enclosure: None,
            inclusion: None,
            accuracy: Accuracy::Rough,
        };
        let mut attempts: Vec<_> = (0..points.len()).map(untested).collect();
        let m = x.len();
        for (tried, floors) in self.floors(&x).enumerate() {
            let inverse = |j: usize, i: usize| &self.rows[j * (2 * m + 1) + m + 1 + i];
            let majorants = self.majorants(&x, &floors);
            let bounds = bounds(&majorants, inverse, &self.work.outputs);
            for (l, (attempt, bounds)) in attempts.iter_mut().zip(&bounds).enumerate() {
                if attempt.enclosure.is_none() {
                    self.judge(attempt, bounds, &x, l);
                }
                // The other floors enlarge the terms.
                if let Some(enclosure) = &mut attempt.enclosure
                    && tried == 0
                    && x[0].bits() == 53
                {
                    enclosure.residual =
                        Some(self.residual(&majorants, l)).filter(|&r| r <= SUSPECT_RESIDUAL);
                }
            }
            if attempts.iter().all(|attempt| attempt.enclosure.is_some()) {
                break;
            }
        }
        attempts
    }

    fn judge(&self, attempt: &mut Attempt, bounds: &Bounds, x: &[S], l: usize) {
        attempt.enclosure = bounds.enclosure(&attempt.point);
        let is_polynomial = x.len() == 1 && self.system.kind != Kind::Laurent;
        let found = match &attempt.enclosure {
            None if is_polynomial && attempt.inclusion.is_none() => {
                attempt.inclusion = bounds.inclusion(&attempt.point, self.degrees[0]).map(Box::new);
                attempt.inclusion.as_deref()
            }
            enclosure => enclosure.as_ref(),
        };
        let Some(found) = found else { return };
        // The proved radius is pessimistic; this is what rounding typically costs.
        let error = bounds.step.max(bounds.inverse_norm.shifted(-i64::from(x[0].bits())));
        let accuracy = |j: usize| match self.log2_size(&x[j], l) {
            size if size <= found.inner[j].log2() + 1.0 => Accuracy::UpToZeros,
            size if (error * bounds.reach[j].itself()).log2() <= size + WANTED_ERROR => {
                Accuracy::Full
            }
            _ => Accuracy::Rough,
        };
        attempt.accuracy = (0..x.len()).map(accuracy).min().unwrap_or(Accuracy::Full);
    }

    /// `log2` of what an error in a coordinate is relative to. On the torus it is the angle that is
    /// printed, and that is small near 1.
    fn log2_size(&self, x: &S, l: usize) -> f64 {
        match self.system.in_angles {
            true => x.log2_modulus(l).min(x.minus(&x.constant(1.0)).log2_modulus(l)),
            false => x.log2_modulus(l),
        }
    }

    /// Newton's method until each lane has converged or stalled. The last step is not taken, so that
    /// the workspace describes the point.
    fn refine(&mut self, x: &mut [S], wanted: u32, proceed: &dyn Fn() -> bool) -> Reals {
        let (m, bits) = (x.len(), x[0].bits());
        let (width, converged) = (2 * m + 1, CONVERGED_BITS - f64::from(bits));
        let (mut previous, mut active) = ([f64::INFINITY; WIDTH], [true; WIDTH]);
        for left in (0..STEPS + bits.ilog2()).rev() {
            let weights = self.weights(x);
            self.linearise(x, &weights);
            for l in 0..S::LANES {
                let step = |j: usize| self.rows[j * width + m].log2_modulus(l);
                // A weight overflows only where big floats have left the range of doubles.
                let scale = |j: usize| match weights[j][l] {
                    weight if !S::BOUNDED && !UNCLAMPED.contains(&weight) => {
                        x[j].log2_modulus(l).max(ZERO_SIZE)
                    }
                    weight => weight.log2(),
                };
                let relative = log_max((0..m).map(|j| step(j) - scale(j)));
                let is_enough = wanted < bits
                    && (0..m).all(|j| step(j) <= self.log2_size(&x[j], l) - f64::from(wanted));
                let stalled = relative > previous[l] - 1.0 && relative < -STALLED_BITS;
                active[l] &= left > 0 && relative > converged && !stalled && !is_enough;
                previous[l] = relative;
            }
            if !active[..S::LANES].contains(&true) || !proceed() {
                break;
            }
            for (j, x) in x.iter_mut().enumerate() {
                *x = x.minus(&self.rows[j * width + m]).select(&active, x);
            }
        }
        previous.map(f64::exp2)
    }

    fn weights(&self, x: &[S]) -> Vec<Reals> {
        let floor = if self.system.kind == Kind::Chebyshev { 1.0 } else { WEIGHTS[0] };
        let mut norm = [0.0; WIDTH];
        if self.system.kind == Kind::Power {
            x.iter().map(S::size).for_each(|size| norm = each(|l| larger(norm[l], size[l])));
        }
        // A zero coordinate has no relative accuracy, so it is measured against the others.
        let share = (-f64::from(x[0].bits()) / 2.0).exp2();
        x.iter()
            .map(S::size)
            .map(|size| each(|l| size[l].max(floor).max(share * norm[l]).min(WEIGHTS[1])))
            .collect()
    }

    fn linearise(&mut self, x: &[S], weights: &[Reals]) {
        let m = x.len();
        self.kernel.evaluate(x, &mut self.work);
        let outputs = self.work.outputs.chunks_exact(m + 1);
        for (i, (row, output)) in self.rows.chunks_exact_mut(2 * m + 1).zip(outputs).enumerate() {
            row[..m].clone_from_slice(&output[1..]);
            row[m] = output[0].clone();
            for k in 0..m {
                row[m + 1 + k] = x[0].constant(f64::from(i == k));
            }
        }
        S::dispatch(
            #[inline(always)]
            || eliminate(&mut self.rows, weights),
        );
    }

    /// The sizes to try for coordinates that are near zero in a basis of powers, where a reach is
    /// relative to the coordinate: its own, one that fits the others, and one that fits the precision.
    fn floors(&self, x: &[S]) -> impl Iterator<Item = Reals> + use<S> {
        let bits = f64::from(x[0].bits());
        let tries = match self.system.kind {
            Kind::Power if S::BOUNDED => 2,
            Kind::Power => 3,
            _ => 1,
        };
        let largest: Reals = each(|l| match tries > 1 && l < S::LANES {
            true => log_max(x.iter().map(|x| x.log2_modulus(l))).max(-bits),
            false => 0.0,
        });
        // Rounding noise just below a floor would pass the test there, with hardly any digits.
        let least: Reals = each(|l| match !S::BOUNDED && l < S::LANES {
            true => {
                let sizes = x.iter().map(|x| x.log2_modulus(l));
                sizes.filter(|size| size.is_finite()).fold(ZERO_SIZE, f64::min)
            }
            false => ZERO_SIZE,
        });
        let floors = [
            least,
            largest.map(|size| size - bits / FLOOR_DIVISORS[0]),
            largest.map(|size| size.min(0.0) - bits / FLOOR_DIVISORS[1]),
        ];
        floors.into_iter().take(tries)
    }

    fn majorants(&self, x: &[S], floors: &Reals) -> Majorants {
        Majorants::at((self.system, self.degrees), (self.kernel, &self.work), x, floors)
    }

    /// `max |f_i| / W_i` at each point. It is infinite or NaN where the type's range does not do.
    pub(super) fn residuals(&mut self, points: &[&Point]) -> Vec<f64> {
        let x = Point::load(points, self.kernel.zero());
        self.kernel.evaluate(&x, &mut self.work);
        let majorants = self.majorants(&x, &[ZERO_SIZE; WIDTH]);
        (0..points.len()).map(|l| self.residual(&majorants, l)).collect()
    }

    fn residual(&self, majorants: &Majorants, l: usize) -> f64 {
        let values = self.work.outputs.iter().step_by(majorants.weights.len() + 1);
        let relative = |(value, weight): (&S, &[Upper; WIDTH])| match Upper::modulus(value, l) {
            Upper::ZERO => f64::NEG_INFINITY,
            size => size.log2() - weight[l].log2(),
        };
        log_max(values.zip(&majorants.weights).map(relative)).exp2()
    }
}
