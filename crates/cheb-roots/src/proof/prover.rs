//! Refines points and proves enclosures, with more digits where fewer do not suffice.
//!
//! The thresholds here are tuned, and only steer.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use cheb_arith::Scalar;
use cheb_arith::number::{BigComplex, DoubleLanes, Lanes, Upper, WIDTH};
use rayon::prelude::*;

use super::enclosure::clashes;
use super::newton::{Accuracy, Attempt, Newton, SUSPECT_RESIDUAL};
use super::values::{Values, values};
use super::{Enclosure, MAX_PROOF_BITS, Point};
use crate::evaluation::{Kernel, Kind, Polynomials};
use crate::options::Run;

/// The bits that double-double refines a point to, when it is only to be printed.
const PRINTING_BITS: u32 = 60;

/// The first precision of big floats.
const FIRST_BIG: u32 = 256;

/// The most terms that [`Prover::enclose_in_cluster`] evaluates for one point and precision: about a second.
const CLUSTER_TERMS: usize = 200_000;

/// The bits that double-double is good for, and those that its points are stored with.
pub(super) const DOUBLE_DOUBLE_BITS: u32 = 100;
const DOUBLE_DOUBLE_STORAGE: u32 = 128;

/// A point that failed the test is passed on as refined if its last relative step was below these, in
/// doubles and in double-double.
const SETTLED_STEP: [f64; 2] = [1e-12, 1e-17];

/// Newton's method wanders by more than this relative step along a curve of solutions.
const WANDERING_STEP: f64 = 1e-5;

/// A test that some precision can pass needs of the point only half its bits, and these.
const SPARE_BITS: u32 = 16;

/// Each step doubles the digits, so sharpening passes through these fractions of its precision.
const SHARPENING_DIVISORS: [u32; 3] = [256, 16, 2];

/// Newton's method is taken to converge if its last step was below the point by this share of the bits.
const CONVERGING_SHARE: f64 = 0.25;

/// The tasks for each thread, and the least batches of one. Tuned.
const TASKS: usize = 16;
const LEAST_BATCHES: usize = 3;

/// Refines points of one system, and proves an [`Enclosure`] around each solution that they approximate.
pub struct Prover<'a> {
    system: &'a Polynomials,
    run: Option<&'a Run>,
    degrees: Vec<usize>,
    is_real: bool,
    lanes: Kernel<Lanes>,
    double_lanes: OnceLock<Kernel<DoubleLanes>>,
    big: Mutex<BTreeMap<u32, Arc<Kernel<BigComplex>>>>,
    zero_bits: OnceLock<u32>,
}

/// A point on its way through the precisions.
struct Candidate {
    point: Point,
    enclosure: Option<Enclosure>,
    /// An accurate disc that holds at least one root.
    inclusion: Option<Box<Enclosure>>,
    /// Whether more digits are wanted, and may help.
    is_open: bool,
}

impl Candidate {
    /// The same for the conjugate solution of a real system.
    fn conjugate(&self) -> Self {
        Self {
            point: self.point.conjugate(),
            enclosure: self.enclosure.as_ref().map(Enclosure::conjugate),
            inclusion: self.inclusion.as_ref().map(|disc| Box::new(disc.conjugate())),
            is_open: self.is_open,
        }
    }

    /// Takes a sharper enclosure.
    fn improve(&mut self, mut enclosure: Enclosure) {
        if let Some(old) = self.enclosure.take().filter(|old| old.is_same_as(&enclosure)) {
            enclosure = old.replaced_by(enclosure);
        }
        self.point.clone_from(&enclosure.centre);
        (self.enclosure, self.inclusion) = (Some(enclosure), None);
    }
}

impl<'a> Prover<'a> {
    /// A prover that cannot be stopped.
    pub fn new(system: &'a Polynomials) -> Self {
        Self {
            system,
            run: None,
            degrees: system.degrees(),
            is_real: system.is_real(),
            lanes: Kernel::new(&[system], &Lanes::default()),
            double_lanes: OnceLock::new(),
            big: Mutex::default(),
            zero_bits: OnceLock::new(),
        }
    }

    /// A prover that tells the run of slow work, and gives that up once the run is cancelled.
    pub(crate) fn watched(system: &'a Polynomials, run: &'a Run) -> Self {
        Self { run: Some(run), ..Self::new(system) }
    }

    pub(crate) fn system(&self) -> &'a Polynomials {
        self.system
    }

    fn proceed(&self) -> bool {
        self.run.is_none_or(|run| run.proceed("refining solutions", 0, None, 0))
    }

    pub(super) fn is_rounded(&self) -> bool {
        self.run.is_some_and(Run::is_rounded)
    }

    fn is_cancelled(&self) -> bool {
        self.run.is_some_and(Run::is_cancelled)
    }

    /// Refines each point by Newton's method and tries to enclose a solution there.
    ///
    /// Precision rises only while Newton's method converges, so a bad guess costs little. A point that
    /// already has more digits than a double starts with them.
    pub fn enclose(&self, points: &[Point]) -> Vec<Option<Enclosure>> {
        self.enclose_all(points, false)
    }

    /// As [`enclose`](Self::enclose), but it gives up a point that wanders in doubles, and big floats only
    /// sharpen what fewer digits have proved.
    pub(super) fn enclose_quickly(&self, points: &[Point]) -> Vec<Option<Enclosure>> {
        self.enclose_all(points, true)
    }

    fn enclose_all(&self, points: &[Point], is_quick: bool) -> Vec<Option<Enclosure>> {
        // For a real system, a point that follows its conjugate needs no work in lanes of its own.
        let mut is_image = vec![false; points.len()];
        for i in (1..points.len()).filter(|_| self.is_real) {
            is_image[i] = !is_image[i - 1] && points[i].is_conjugate_of(&points[i - 1]);
        }
        let open = |(point, is_image): (&Point, &bool)| Candidate {
            point: point.clone(),
            enclosure: None,
            inclusion: None,
            is_open: !is_image,
        };
        let mut candidates: Vec<_> = points.iter().zip(&is_image).map(open).collect();
        self.try_doubles(&mut candidates, is_quick);
        self.try_double_doubles(&mut candidates);
        for i in (1..points.len()).filter(|&i| is_image[i]) {
            candidates[i] = candidates[i - 1].conjugate();
        }
        let is_polynomial = self.degrees.len() == 1 && self.system.kind != Kind::Laurent;
        if is_polynomial && points.len() == self.degrees[0] {
            self.count_inclusions(&mut candidates);
        }
        self.try_big(&mut candidates, |candidate| !is_quick || candidate.enclosure.is_some());
        candidates.into_iter().map(|candidate| candidate.enclosure).collect()
    }

    fn try_doubles(&self, candidates: &mut [Candidate], is_quick: bool) {
        let chosen = candidates.iter_mut().filter(|c| c.is_open && c.point.bits() <= 53).collect();
        self.attempt_in(&self.lanes, chosen, 53, |candidate, attempt| {
            if let Some(enclosure) = attempt.enclosure {
                candidate.improve(enclosure);
                candidate.is_open = attempt.accuracy != Accuracy::Full;
            } else if attempt.last_step < SETTLED_STEP[0] {
                candidate.point = attempt.point;
            } else if is_quick && attempt.last_step.is_finite() {
                candidate.is_open = attempt.last_step < WANDERING_STEP;
            }
        });
    }

    fn try_double_doubles(&self, candidates: &mut [Candidate]) {
        let is_due = |c: &&mut Candidate| c.is_open && c.point.bits() <= DOUBLE_DOUBLE_STORAGE;
        let chosen: Vec<_> = candidates.iter_mut().filter(is_due).collect();
        if chosen.is_empty() || self.is_cancelled() {
            return;
        }
        self.attempt_in(self.double_lanes(), chosen, PRINTING_BITS, |candidate, attempt| {
            let is_accurate = self.is_accurate(&attempt, DOUBLE_DOUBLE_BITS);
            if let Some(enclosure) = attempt.enclosure {
                candidate.improve(enclosure);
                candidate.is_open = !is_accurate;
            } else if is_accurate || attempt.last_step < SETTLED_STEP[1] {
                candidate.point = attempt.point;
                candidate.inclusion = attempt.inclusion.filter(|_| is_accurate);
            } else {
                // An overflow says nothing about the point.
                candidate.is_open = !attempt.last_step.is_finite()
                    || candidate.point.bits() > 53
                    || candidate.enclosure.is_some();
            }
        });
    }

    /// If there are as many disjoint discs as the degree, and each holds a root, then each holds
    /// exactly one and there is no other.
    fn count_inclusions(&self, candidates: &mut [Candidate]) {
        let is_lost = |c: &Candidate| !c.is_open && c.enclosure.is_none();
        for _ in 0..2 {
            if candidates.iter().any(is_lost) || candidates.iter().all(|c| c.inclusion.is_none()) {
                return;
            }
            self.try_big(candidates, |candidate| candidate.inclusion.is_none());
            let radius = |c: &Candidate| match (&c.inclusion, &c.enclosure) {
                (Some(disc), _) => Some((disc.centre.clone(), [disc.outer[0].itself()])),
                (None, proved) => proved.as_ref().map(|e| (e.centre.clone(), [e.inner[0]])),
            };
            let Some(discs) = candidates.iter().map(radius).collect::<Option<Vec<_>>>() else {
                return;
            };
            let pairs = clashes(&discs.iter().map(|(c, r)| (c, &r[..])).collect::<Vec<_>>());
            if pairs.is_empty() {
                for candidate in candidates {
                    candidate.enclosure =
                        candidate.inclusion.take().map(|disc| *disc).or(candidate.enclosure.take());
                    candidate.is_open = false;
                }
                return;
            }
            pairs.into_iter().flat_map(<[_; 2]>::from).for_each(|i| candidates[i].inclusion = None);
        }
    }

    fn try_big(&self, candidates: &mut [Candidate], is_due: impl Fn(&Candidate) -> bool) {
        let chosen: Vec<_> = candidates.iter_mut().filter(|c| c.is_open && is_due(c)).collect();
        chosen.into_par_iter().with_max_len(1).for_each(|candidate| {
            let mut bits = candidate.point.bits().clamp(FIRST_BIG, MAX_PROOF_BITS);
            while candidate.is_open && self.proceed() {
                let attempt = self.attempt_big_to(&candidate.point, bits, bits / 2 + SPARE_BITS);
                candidate.is_open = bits < MAX_PROOF_BITS && !self.is_accurate(&attempt, bits);
                if let Some(enclosure) = attempt.enclosure {
                    candidate.improve(enclosure);
                } else {
                    let converges =
                        attempt.last_step < (-CONVERGING_SHARE * f64::from(bits)).exp2();
                    candidate.is_open = bits < MAX_PROOF_BITS && converges;
                    candidate.point = attempt.point;
                }
                bits = (2 * bits).min(MAX_PROOF_BITS);
            }
        });
    }

    /// No precision tells zero from every small number. A coordinate is taken for zero once there are
    /// bits enough for the products of two numbers as small or as long as the coefficients.
    fn is_accurate(&self, attempt: &Attempt, bits: u32) -> bool {
        let zero_bits = || {
            let length = self.system.spread().max(self.system.height(|c| !c.is_double()));
            (2.0 * length + 53.0).min(MAX_PROOF_BITS.into()) as u32
        };
        attempt.accuracy == Accuracy::Full
            || attempt.accuracy == Accuracy::UpToZeros
                && bits >= *self.zero_bits.get_or_init(zero_bits)
    }

    /// As [`enclose`](Self::enclose), for a point near a cluster that doubles cannot resolve. There
    /// Newton's method gains only a bit with each step, until it has picked one solution.
    pub(crate) fn enclose_in_cluster(&self, point: &Point, reach: f64) -> Option<Enclosure> {
        let terms: usize = self.system.equations.iter().map(|f| f.exponents().len()).sum();
        [FIRST_BIG, 4 * FIRST_BIG].into_iter().find_map(|bits| {
            let mut current = point.clone();
            for _ in 0..(CLUSTER_TERMS / (2 * terms + 1)).clamp(1, bits as usize / 2) {
                let is_near = current.relative_gap(point, 1.0) <= reach;
                (is_near && self.proceed()).then_some(())?;
                let attempt = self.attempt_big(&current, bits);
                if attempt.enclosure.is_some() {
                    return self.enclose(&[attempt.point]).pop()?;
                }
                current = attempt.point;
            }
            None
        })
    }

    fn double_lanes(&self) -> &Kernel<DoubleLanes> {
        self.double_lanes.get_or_init(|| Kernel::new(&[self.system], &DoubleLanes::default()))
    }

    fn big(&self, bits: u32) -> Arc<Kernel<BigComplex>> {
        let mut kernels = self.big.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || Arc::new(Kernel::new(&[self.system], &BigComplex::zero(bits)));
        Arc::clone(kernels.entry(bits).or_insert_with(build))
    }

    fn attempt_big(&self, point: &Point, bits: u32) -> Attempt {
        self.attempt_big_to(point, bits, bits)
    }

    fn attempt_big_to(&self, point: &Point, bits: u32, wanted: u32) -> Attempt {
        let kernel = self.big(bits);
        let mut newton = Newton::new(self.system, &self.degrees, &kernel);
        newton.attempt(&[point], wanted, &|| self.proceed()).remove(0)
    }

    /// An enclosure of the same solution, computed with at least this many bits.
    pub fn sharpen(&self, enclosure: &Enclosure, bits: u32) -> Option<Enclosure> {
        let is_same = |sharper: &Enclosure| sharper.is_same_as(enclosure);
        if bits <= DOUBLE_DOUBLE_BITS && enclosure.centre.bits() <= DOUBLE_DOUBLE_STORAGE {
            let mut newton = Newton::new(self.system, &self.degrees, self.double_lanes());
            let sharper = newton
                .attempt(&[&enclosure.centre], DOUBLE_DOUBLE_BITS, &|| true)
                .remove(0)
                .enclosure;
            if sharper.as_ref().is_some_and(is_same) {
                return sharper;
            }
        }
        let least = enclosure.centre.bits().max(FIRST_BIG);
        let bits = bits.max(enclosure.centre.bits()).next_multiple_of(64);
        let mut point = enclosure.centre.clone();
        for share in SHARPENING_DIVISORS {
            if bits / share > 2 * least && self.proceed() {
                point = self.attempt_big(&point, (bits / share).next_multiple_of(64)).point;
            }
        }
        self.proceed().then(|| self.attempt_big(&point, bits).enclosure)?.filter(is_same)
    }

    /// Bounds on each equation over a polydisc, computed in the precision of its centre.
    pub(super) fn values(&self, centre: &Point, radii: &[Upper], floor: f64) -> Vec<Values> {
        let system = (self.system, &self.degrees[..]);
        match centre.bits() {
            ..=53 => values(system, &self.lanes, centre, radii, floor),
            bits => values(system, &self.big(bits), centre, radii, floor),
        }
    }

    /// The relative backward error at each point.
    pub fn residuals(&self, points: &[Point]) -> Vec<f64> {
        let mut all: Vec<_> = points.iter().map(|point| (point, 0.0)).collect();
        self.in_lanes(&self.lanes, &mut all, |newton, batch| {
            let points: Vec<_> = batch.iter().map(|one| one.0).collect();
            batch.iter_mut().zip(newton.residuals(&points)).for_each(|(one, value)| one.1 = value);
        });
        let checked = |(point, residual): (&Point, f64)| match residual {
            ..=SUSPECT_RESIDUAL => residual,
            _ => Newton::new(self.system, &self.degrees, &self.big(DOUBLE_DOUBLE_STORAGE))
                .residuals(&[point])[0]
                .min(1.0),
        };
        all.into_iter().map(checked).collect()
    }

    fn attempt_in<S: Scalar>(
        &self,
        kernel: &Kernel<S>,
        mut chosen: Vec<&mut Candidate>,
        bits: u32,
        take: impl Fn(&mut Candidate, Attempt) + Sync,
    ) {
        // What was found before a cancellation is still refined in doubles, and reported.
        let proceed = || kernel.zero().bits() == 53 || self.proceed();
        self.in_lanes(kernel, &mut chosen, |newton, batch| {
            let points: Vec<_> = batch.iter().map(|candidate| &candidate.point).collect();
            let attempts = newton.attempt(&points, bits, &proceed);
            batch
                .iter_mut()
                .zip(attempts)
                .for_each(|(candidate, attempt)| take(candidate, attempt));
        });
    }

    fn in_lanes<'s, S: Scalar, T: Send>(
        &'s self,
        kernel: &'s Kernel<S>,
        items: &mut [T],
        work: impl Fn(&mut Newton<'s, S>, &mut [T]) + Sync + Send,
    ) {
        let newton = || Newton::new(self.system, &self.degrees, kernel);
        let batches = items.par_chunks_mut(WIDTH);
        let share = batches.len().div_ceil(TASKS * rayon::current_num_threads()).max(LEAST_BATCHES);
        batches.with_min_len(share).with_max_len(2 * share).for_each_init(newton, work);
    }
}
