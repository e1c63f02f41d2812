//! Refines points and proves enclosures, with more digits where fewer do not suffice.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::krawczyk::{Attempt, Tester};
use super::{Enclosure, MAX_PROOF_BITS, Point};
use crate::evaluation::{Kernel, Polynomials};
use crate::number::{BigComplex, Cx, DoubleDouble, Lanes, WIDTH};

/// `log2` of the estimated relative error above which a point is refined with more digits.
const WANTED_ERROR: f64 = -44.0;

pub struct Prover<'a> {
    system: &'a Polynomials,
    degrees: Vec<usize>,
    lanes: Kernel<Lanes>,
    double_double: OnceLock<Kernel<Cx<DoubleDouble>>>,
    big: Mutex<BTreeMap<u32, Arc<Kernel<BigComplex>>>>,
}

impl<'a> Prover<'a> {
    pub fn new(system: &'a Polynomials) -> Self {
        Self {
            system,
            degrees: system.degrees(),
            lanes: Kernel::new(&[system], &Lanes::default()),
            double_double: OnceLock::new(),
            big: Mutex::default(),
        }
    }

    pub fn system(&self) -> &'a Polynomials {
        self.system
    }

    /// Refines each point by Newton's method and tries to enclose a solution there.
    ///
    /// Precision rises only while Newton's method converges, so a bad guess costs little. A point that
    /// already has more digits than a double starts with them.
    pub fn enclose(&self, points: &[Point]) -> Vec<Option<Enclosure>> {
        let attempts = self.in_lanes(points, Tester::attempt);
        let finish = |(attempt, given): (Attempt, &Point)| match attempt.enclosure {
            _ if given.bits() > 53 => self.escalate(given.clone()),
            Some(enclosure) if enclosure.error <= WANTED_ERROR => Some(enclosure),
            Some(enclosure) => self.escalate(attempt.point).or(Some(enclosure)),
            None if attempt.last_step < 1e-12 => self.escalate(attempt.point),
            None => self.escalate(given.clone()),
        };
        attempts.into_par_iter().zip(points).map(finish).collect()
    }

    fn escalate(&self, mut point: Point) -> Option<Enclosure> {
        let (mut best, mut bits) = (None, 256);
        if point.bits() <= 128 {
            let kernel = self.double_double.get_or_init(|| Kernel::new(&[self.system], &Cx::ZERO));
            let attempt =
                Tester::new(self.system, &self.degrees, kernel).attempt(&[&point]).remove(0);
            match attempt.enclosure {
                Some(enclosure) if enclosure.error <= WANTED_ERROR => return Some(enclosure),
                Some(enclosure) => (point, best) = (attempt.point, Some(enclosure)),
                None if attempt.last_step < 1e-17 => point = attempt.point,
                // An overflow says nothing about the point.
                None if attempt.last_step.is_nan() || point.bits() > 53 => {}
                None => return None,
            }
        }
        bits = bits.max(point.bits());
        while bits <= MAX_PROOF_BITS {
            let attempt = self.attempt_big(&point, bits);
            match attempt.enclosure {
                Some(enclosure) => return Some(enclosure),
                None if attempt.last_step < (-f64::from(bits) / 4.0).exp2() => {
                    point = attempt.point
                }
                None => break,
            }
            bits *= 2;
        }
        best
    }

    fn attempt_big(&self, point: &Point, bits: u32) -> Attempt {
        let mut kernels = self.big.lock().unwrap_or_else(PoisonError::into_inner);
        let build = || Arc::new(Kernel::new(&[self.system], &BigComplex::zero(bits)));
        let kernel = Arc::clone(kernels.entry(bits).or_insert_with(build));
        drop(kernels);
        Tester::new(self.system, &self.degrees, &kernel).attempt(&[point]).remove(0)
    }

    /// An enclosure of the same solution, computed with at least this many bits.
    pub fn sharpen(&self, enclosure: &Enclosure, bits: u32) -> Option<Enclosure> {
        let bits = bits.max(enclosure.centre.bits()).next_multiple_of(64);
        let sharper = self.attempt_big(&enclosure.centre, bits).enclosure;
        sharper.filter(|sharper| sharper.is_same_as(enclosure))
    }

    /// The relative backward error at each point.
    pub fn residuals(&self, points: &[Point]) -> Vec<f64> {
        self.in_lanes(points, Tester::residuals)
    }

    fn in_lanes<'s, T: Send>(
        &'s self,
        points: &[Point],
        work: impl Fn(&mut Tester<'s, Lanes>, &[&Point]) -> Vec<T> + Sync,
    ) -> Vec<T> {
        let tester = || Tester::new(self.system, &self.degrees, &self.lanes);
        let batches = points.par_chunks(WIDTH);
        let least = batches.len().div_ceil(4 * rayon::current_num_threads()).max(4);
        let batch =
            |tester: &mut _, batch: &[Point]| work(tester, &batch.iter().collect::<Vec<_>>());
        batches.with_min_len(least).map_init(tester, batch).flatten_iter().collect()
    }
}
