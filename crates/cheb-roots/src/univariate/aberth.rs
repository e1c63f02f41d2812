//! Aberth's simultaneous iteration, at `O(n²)` operations for each sweep.
//!
//! Each root is iterated in the least precision whose rounding noise does not hide it. The thresholds
//! are tuned, and only steer: what is found here is proved elsewhere.

use cheb_arith::Scalar;
use cheb_arith::number::{Arithmetic, BigComplex, DoubleLanes, Lanes, Upper, WIDTH, each, log_sum};
use cheb_poly::Random;
use num_complex::Complex64;
use rayon::prelude::*;

use super::polygon::Polygon;
use super::winding::{self, Symmetry};
use crate::evaluation::{Kernel, Kind, Polynomials, Workspace};
use crate::options::Run;
use crate::proof::{MAX_PROOF_BITS, Point, SolutionSet};

/// The sweeps in one precision. Roots that still move after three quarters of them get more digits.
const MAX_SWEEPS: usize = 400;

/// A root is left alone once its step is this small a part of the distance to its neighbours.
/// Convergence is cubic, so refinement finishes it.
const SETTLED: f64 = 1e-3;

/// `log2` of the size past which, or past whose reciprocal, squares of distances leave the doubles.
const RANGE: f64 = 390.0;

/// From this degree, a Chebyshev series gets its guesses from windings.
const WINDING_DEGREE: usize = 64;

/// Guesses keep their symmetry for this many sweeps. In the next, those that still move are pushed off it by
/// the second share of their steps.
const SYMMETRIC_SWEEPS: usize = 3;
const PUSH: f64 = 0.2;

/// The most terms that are evaluated in big floats, counted at 256 bits: about a minute, and a
/// second in a frugal run.
const BIG_BUDGET: usize = 30_000_000;
const FRUGAL_BUDGET: usize = 500_000;

/// The first precision of big floats, and the one in which a root that doubles cannot refine is held.
const FIRST_BIG: u32 = 256;
const HELD_BITS: u32 = 128;

/// Roots past this size repel nothing within [`RANGE`].
const FAR: f64 = 1e150;

/// A step below this share of its root no longer moves it in doubles.
const STANDSTILL: f64 = 4.0 * f64::EPSILON;

/// Doubles can refine a root whose relative condition number has fewer bits than this.
const WELL_CONDITIONED: f64 = 20.0;

/// In big floats, the repulsion of a root is summed in doubles if its distance is above this share of the
/// size, and between this number and its reciprocal.
const DISTINCT_IN_DOUBLES: f64 = 1e-6;
const MODERATE: f64 = 1e-100;

/// Added to each squared distance, so that a root's own term is 0 and not NaN.
const OWN_SQUARE: f64 = 1e-300;

/// Below this degree one thread does the work. From there, the second figure is the roots of one task.
const PARALLEL_DEGREE: usize = 128;
const SHARE: usize = 4 * WIDTH;

/// Approximations to all roots of one Chebyshev or power series.
pub struct Aberth<'a> {
    system: &'a Polynomials,
    run: &'a Run,
    polygon: Polygon,
    random: Random,
    roots: Vec<Complex64>,
    /// The conjugate of a pair comes next, follows it, and is in no list of roots.
    symmetries: Vec<Symmetry>,
    /// The roots that need more digits than doubles.
    precise: Vec<Option<BigComplex>>,
    /// The roots that no precision so far has settled.
    unsettled: Vec<usize>,
}

/// What one sweep makes of a root.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Moving,
    /// `in_doubles` says whether those can refine it to nearly all their digits.
    Settled {
        in_doubles: bool,
    },
    /// Its value is rounding noise, further from the root than its neighbours allow.
    Hidden,
}

impl<'a> Aberth<'a> {
    /// Iterates in doubles and double-double. Multiple roots and tight clusters stay unsettled.
    pub fn new(system: &'a Polynomials, run: &'a Run) -> Self {
        let (polygon, random) = (Polygon::of(&system.equations[0]), Random::new(run.seed()));
        let (roots, symmetries, precise, unsettled) = Default::default();
        let mut aberth =
            Self { system, run, polygon, random, roots, symmetries, precise, unsettled };
        let active = aberth.guess();
        aberth.iterate(active);
        aberth
    }

    fn is_settled(&self) -> bool {
        self.unsettled.is_empty()
    }

    fn points(&self) -> Vec<Point> {
        let point = |(root, precise): (&Complex64, &Option<BigComplex>)| match precise {
            Some(precise) => Point::store(std::slice::from_ref(precise), 0),
            None => Point::from_iter([*root]),
        };
        self.roots.iter().zip(&self.precise).map(point).collect()
    }

    /// Enters all roots, and says whether it did. If double-double does not do and the polynomial is
    /// square-free, it takes as many digits as the budget allows.
    pub fn isolate(
        mut self,
        solution_set: &mut SolutionSet<'_>,
        is_square_free: impl Fn() -> bool,
    ) -> bool {
        let (mut bits, mut budget) =
            (FIRST_BIG, if self.run.is_frugal() { FRUGAL_BUDGET } else { BIG_BUDGET });
        loop {
            let is_last = bits > MAX_PROOF_BITS || budget == 0 || self.run.is_cancelled();
            if is_last {
                let mut points: Vec<_> = self.points().into_iter().map(Some).collect();
                self.unsettled.iter().for_each(|&index| points[index] = None);
                solution_set.add(&points.into_iter().flatten().collect::<Vec<_>>());
                return solution_set.found() == self.roots.len();
            }
            if self.is_settled() {
                let entries = solution_set.add(&self.points());
                if solution_set.found() == self.roots.len() {
                    return true;
                }
                let mut arrivals = vec![0; solution_set.found()];
                entries.iter().flatten().for_each(|&entry| arrivals[entry] += 1);
                let is_open = |&i: &usize| entries[i].is_none_or(|entry| arrivals[entry] > 1);
                self.unsettled = (0..entries.len()).filter(is_open).collect();
            }
            if !is_square_free() {
                return false;
            }
            self.iterate_big(bits, &mut budget);
            bits *= 2;
        }
    }

    /// Sets the first guesses, and returns those that doubles can move.
    fn guess(&mut self) -> Vec<usize> {
        let (degree, chebyshev) = (self.system.degrees()[0], self.system.kind == Kind::Chebyshev);
        let mut active = Vec::new();
        self.symmetries = vec![Symmetry::None; degree];
        if chebyshev && degree >= WINDING_DEGREE {
            for (x, symmetry) in
                winding::guesses(&self.system.equations[0], degree, &mut self.random)
            {
                let count = 1 + usize::from(symmetry == Symmetry::Pair);
                if self.roots.len() + count <= degree {
                    active.push(self.roots.len());
                    self.symmetries[self.roots.len()] = symmetry;
                    self.roots.extend(&[x, x.conj()][..count]);
                }
            }
        }
        self.precise = vec![None; self.roots.len()];
        // The innermost roots lie near [-1, 1], or at 0 for powers.
        let least = if chebyshev { 2.0 / degree as f64 } else { f64::NEG_INFINITY };
        let circles = self.polygon.circles(least, &mut self.random);
        for (index, (angle, radius)) in circles.into_iter().enumerate().skip(self.roots.len()) {
            let direction = Complex64::cis(angle);
            let v = direction * radius.exp2();
            self.roots.push(if chebyshev { 0.5 * (v + v.finv()) } else { v });
            self.precise.push(None);
            if radius.abs() <= RANGE {
                active.push(index);
            } else if radius.is_finite() {
                let exponent = radius.round() - f64::from(chebyshev);
                self.set(
                    index,
                    BigComplex::zero(FIRST_BIG).constant(direction).shift(&[exponent; WIDTH]),
                );
                self.unsettled.push(index);
            } else if index > 0 {
                self.unsettled.push(index);
            }
        }
        active
    }

    fn set(&mut self, index: usize, value: BigComplex) {
        (self.roots[index], self.precise[index]) = (value.lane(0), Some(value));
    }

    fn iterate(&mut self, mut active: Vec<usize>) {
        let doubles = Kernel::new(&[self.system], &Lanes::default());
        let (mut double_doubles, mut hidden) = (None, Vec::new());
        let total = self.roots.len();
        for sweep in 0..MAX_SWEEPS {
            let done = total - active.len() - hidden.len();
            if done == total || !self.run.proceed("iterating on all roots", done, Some(total), done)
            {
                break;
            }
            let pushes = sweep == SYMMETRIC_SWEEPS;
            if pushes {
                self.release(&mut active);
                self.release(&mut hidden);
            }
            hidden.extend(self.sweep(&doubles, &mut active, pushes));
            if sweep == MAX_SWEEPS * 3 / 4 {
                hidden.append(&mut active);
            }
            if !hidden.is_empty() {
                let new = || Kernel::new(&[self.system], &DoubleLanes::default());
                let mut still_hidden =
                    self.sweep(double_doubles.get_or_insert_with(new), &mut hidden, pushes);
                self.release(&mut still_hidden);
                self.unsettled.extend(still_hidden);
            }
        }
        active.append(&mut hidden);
        self.release(&mut active);
        self.unsettled.append(&mut active);
    }

    /// Frees these roots from their symmetry, which may be the wrong one, and adds the conjugates to the list.
    fn release(&mut self, list: &mut Vec<usize>) {
        for place in 0..list.len() {
            let symmetry = std::mem::replace(&mut self.symmetries[list[place]], Symmetry::None);
            list.extend((symmetry == Symmetry::Pair).then_some(list[place] + 1));
        }
    }

    /// Moves the active roots once. Those that stop are taken out, and the hidden ones returned.
    fn sweep<S: Scalar>(
        &mut self,
        kernel: &Kernel<S>,
        active: &mut Vec<usize>,
        pushes: bool,
    ) -> Vec<usize> {
        let in_range = self.roots.iter().filter(|root| root.l1_norm() < FAR);
        let others: Vec<_> = in_range.copied().collect();
        let group = |work: &mut Workspace<S>, group: &[usize]| {
            let mut steps = Vec::with_capacity(group.len());
            for batch in group.chunks(WIDTH).take_while(|_| !self.run.is_cancelled()) {
                let points = each(|l| self.roots[batch[l.min(batch.len() - 1)]]);
                let x = kernel.zero().with_lanes(&points);
                kernel.evaluate(std::slice::from_ref(&x), work);
                let newton = work.outputs[0].times(&work.outputs[1].reciprocal());
                let (repulsion, crowding) =
                    repulsion(&Lanes::default().with_lanes(&points), &others);
                for l in 0..batch.len() {
                    let newton = newton.lane(l);
                    let step = newton / (1.0 - newton * repulsion.lane(l));
                    let size = step.l1_norm().max(newton.l1_norm());
                    let spacing = -0.5 * crowding[l].log2();
                    let verdict = match self.judge(kernel, work, (&x, l), size.log2(), spacing) {
                        Verdict::Moving if size < STANDSTILL * points[l].l1_norm() => {
                            Verdict::Hidden
                        }
                        _ if !(points[l] - step).is_finite() => Verdict::Hidden,
                        verdict => verdict,
                    };
                    steps.push((step, verdict));
                }
            }
            steps.resize(group.len(), (Complex64::ZERO, Verdict::Moving));
            steps
        };
        let share = if self.roots.len() < PARALLEL_DEGREE { PARALLEL_DEGREE } else { SHARE };
        let steps: Vec<_> =
            active.par_chunks(share).map_init(|| kernel.workspace(), group).collect();
        let mut hidden = Vec::new();
        for (index, (step, verdict)) in
            std::mem::take(active).into_iter().zip(steps.into_iter().flatten())
        {
            if verdict == Verdict::Hidden {
                hidden.push(index);
                continue;
            }
            if pushes && verdict == Verdict::Moving {
                self.roots[index] += PUSH * step * self.random.phase();
            }
            let symmetry = self.symmetries[index];
            self.roots[index] -= if symmetry == Symmetry::Real { step.re.into() } else { step };
            match verdict {
                Verdict::Settled { in_doubles: true } => {}
                Verdict::Settled { in_doubles: false } => {
                    self.set(index, BigComplex::zero(HELD_BITS).constant(self.roots[index]));
                }
                _ => active.push(index),
            }
            if symmetry == Symmetry::Pair {
                self.roots[index + 1] = self.roots[index].conj();
                self.precise[index + 1] = self.precise[index].as_ref().map(BigComplex::conjugate);
            }
        }
        hidden
    }

    /// From the last evaluation, and `log2` of the step and of the distance to the neighbours.
    fn judge<S: Scalar>(
        &self,
        kernel: &Kernel<S>,
        work: &Workspace<S>,
        (x, l): (&S, usize),
        step: f64,
        spacing: f64,
    ) -> Verdict {
        let (kind, degree) = (self.system.kind, self.roots.len() as f64);
        let growth = kind.log2_growth_at(x, l);
        // Errors of the recurrence grow fastest near ±1.
        let gain = match kind {
            Kind::Chebyshev => {
                (x.lane(l).powi(2) - 1.0).l1_norm().sqrt().recip().max(1.0).min(degree)
            }
            _ => 1.0,
        };
        let terms = self.polygon.largest_term(growth) - work.scales[0][l] + (degree * gain).log2();
        let underflow = kernel.underflow(work, l, [growth].into_iter()).log2();
        let noise = (terms - f64::from(x.bits())).max(underflow);
        let [value, slope] = [0, 1].map(|k| work.outputs[k].log2_modulus(l));
        let tolerance = spacing.min(growth) + SETTLED.log2();
        if step < tolerance && noise - slope < tolerance {
            Verdict::Settled { in_doubles: terms - slope - growth < WELL_CONDITIONED }
        } else if value > noise {
            Verdict::Moving
        } else {
            Verdict::Hidden
        }
    }

    fn iterate_big(&mut self, bits: u32, budget: &mut usize) {
        let (zero, total) = (BigComplex::zero(bits), self.roots.len());
        let kernel = Kernel::new(&[self.system], &zero);
        let mut active = std::mem::take(&mut self.unsettled);
        for &index in &active {
            // Guesses that have fallen together, or onto a line of symmetry, would stay there.
            let x = self.big(index, &zero);
            let size = -f64::from(self.precise[index].as_ref().map_or(53, |x| x.bits() / 2)) + 4.0;
            let nudge = zero.constant(self.random.phase()).shift(&[size; WIDTH]);
            self.set(
                index,
                if x.log2_modulus(0).is_finite() { x.times_add(&nudge, &x) } else { nudge },
            );
        }
        // A cluster is approached by about a bit in each sweep.
        for _ in 0..MAX_SWEEPS + bits as usize {
            *budget = budget.saturating_sub(active.len() * total * (bits / FIRST_BIG) as usize);
            let done = total - active.len();
            if active.is_empty()
                || *budget == 0
                || !self.run.proceed("iterating on all roots", done, Some(total), done)
            {
                break;
            }
            let step = |work: &mut _, &index: &usize| self.big_step(&kernel, work, index);
            let steps: Vec<_> = active.par_iter().map_init(|| kernel.workspace(), step).collect();
            for (index, moved) in std::mem::take(&mut active).into_iter().zip(steps) {
                match moved {
                    Some((x, Verdict::Moving)) => {
                        self.set(index, x);
                        active.push(index);
                    }
                    Some((x, Verdict::Settled { .. })) => self.set(index, x),
                    _ => self.unsettled.push(index),
                }
            }
        }
        self.unsettled.append(&mut active);
    }

    fn big(&self, index: usize, zero: &BigComplex) -> BigComplex {
        self.precise[index]
            .as_ref()
            .map_or_else(|| zero.constant(self.roots[index]), |x| zero.plus(x))
    }

    fn big_step(
        &self,
        kernel: &Kernel<BigComplex>,
        work: &mut Workspace<BigComplex>,
        index: usize,
    ) -> Option<(BigComplex, Verdict)> {
        (!self.run.is_cancelled()).then_some(())?;
        let (zero, rounded) = (kernel.zero(), self.roots[index]);
        let x = self.big(index, zero);
        kernel.evaluate(std::slice::from_ref(&x), work);
        let (mut repulsion, mut far, mut nearest) = (zero.clone(), Complex64::ZERO, Vec::new());
        for (other, root) in self.roots.iter().enumerate().filter(|&(other, _)| other != index) {
            let gap = rounded - root;
            if (DISTINCT_IN_DOUBLES * rounded.l1_norm() + MODERATE..MODERATE.recip())
                .contains(&gap.l1_norm())
            {
                far += gap.inv();
                nearest.push(-gap.l1_norm().log2());
            } else {
                let inverse = x.minus(&self.big(other, zero)).reciprocal();
                nearest.push(inverse.log2_modulus(0));
                repulsion = repulsion.plus(&inverse);
            }
        }
        let newton = work.outputs[0].times(&work.outputs[1].reciprocal());
        let damping = zero.constant(1.0).minus(&newton.times(&repulsion.plus(&zero.constant(far))));
        let step = newton.times(&damping.reciprocal());
        let size = Upper::modulus(&step, 0).max(Upper::modulus(&newton, 0));
        let verdict = self.judge(kernel, work, (&x, 0), size.log2(), -log_sum(nearest));
        (size != Upper::UNKNOWN).then(|| (x.minus(&step), verdict))
    }
}

/// `Σ 1/(x - r)` and `Σ 1/|x - r|²` over the roots `r` other than `x`.
fn repulsion(x: &Lanes, roots: &[Complex64]) -> (Lanes, [f64; WIDTH]) {
    Lanes::dispatch(
        #[inline(always)]
        || {
            let (mut sum, mut crowding) = (Lanes::default(), [0.0; WIDTH]);
            for root in roots {
                let (re, im) = (each(|l| x.re[l] - root.re), each(|l| x.im[l] - root.im));
                let square = each(|l| re[l].mul_add(re[l], im[l].mul_add(im[l], OWN_SQUARE)));
                let inverse = each(|l| f64::from(square[l] > OWN_SQUARE) / square[l]);
                sum.re = each(|l| re[l].mul_add(inverse[l], sum.re[l]));
                sum.im = each(|l| (-im[l]).mul_add(inverse[l], sum.im[l]));
                crowding = each(|l| crowding[l] + inverse[l]);
            }
            (sum, crowding)
        },
    )
}
