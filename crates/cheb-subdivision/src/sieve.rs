//! More equations than variables: a square combination of them is solved, and its roots are tested on all.

use cheb_arith::interval::Endpoint;
use cheb_arith::number::Real;
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_formula::kernel::{Domain, Evaluator};
use cheb_poly::{Random, Region, System};
use cheb_roots::Error;
use cheb_roots::solver::gap_bits;
use num_rational::BigRational;

use crate::cell::Cell;
use crate::cost::evaluation_cost;
use crate::outcome::{Outcome, sharpen};
use crate::problem::Problem;
use crate::root::{Root, tidy};
use crate::work::SECOND;
use crate::{cell, formulas};

/// The precisions in which the equations are tested at a root. One that vanishes in the last is taken for
/// zero, with a note. Tuned.
const PRECISIONS: [u32; 2] = [256, 1024];

/// The bits past a gap that are allowed for rounding and conditioning, and the most in all. Tuned.
const SPARE_BITS: u64 = 256;
const MAX_BITS: u64 = 1 << 18;

/// The work that may go into proofs that the equations vanish, at so many evaluations for a root. A limit.
const PROOF_WORK: u64 = 5 * SECOND;
const EVALUATIONS: u64 = 10;

/// The points at which the size of an equation is sampled, and the bits of a random factor. Tuned.
const SAMPLES: usize = 9;
const FACTOR_BITS: i32 = 14;

/// How a root of the square system stands to all the equations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Proved,
    /// They vanish to many digits.
    Likely,
    Refuted,
}

/// All the equations.
pub(crate) struct Sieve {
    formulas: Formulas,
    /// For polynomials: at a simple root, each is zero or above 2 to minus this power.
    gap: Option<u64>,
}

impl Sieve {
    /// For a system and its square combination.
    pub(crate) fn of_system(system: &System, square: &System) -> Result<Self, Error> {
        let gaps = gap_bits(square, &system.equations().iter().collect::<Vec<_>>());
        // A cosine equation's gap is that of twice itself.
        let gap =
            gaps.ok().and_then(|gaps| gaps.into_iter().max()).map(|gap| gap.saturating_add(1));
        Ok(Self { formulas: Formulas::from_system(system)?, gap })
    }

    /// Also gives the square combination, in which the equations weigh about the same on the box.
    pub(crate) fn of_formulas(formulas: Formulas, region: &Region, seed: u64) -> (Self, Formulas) {
        let (mut random, mut sizes) = (Random::new(seed), vec![Vec::new(); formulas.equations()]);
        for _ in 0..SAMPLES {
            let between = |&[lo, hi]: &[f64; 2]| {
                let share = random.uniform();
                (1.0 - share) * lo + share * hi
            };
            let point: Vec<_> = region.intervals().iter().map(between).collect();
            for (sizes, value) in sizes.iter_mut().zip(formulas.values(&point).unwrap_or_default())
            {
                sizes.extend(value.is_normal().then(|| value.abs().log2() as i32));
            }
        }
        sizes.iter_mut().for_each(|sizes| sizes.sort_unstable());
        let size = |i: usize| sizes[i].get(sizes[i].len() / 2).copied().unwrap_or(0);
        let square = formulas.squared(|i, j| {
            let factor = random.below(1 << FACTOR_BITS) + (1 << FACTOR_BITS);
            let two = BigRational::from_integer(2.into());
            BigRational::from_integer(factor.into()) * two.pow(size(i) - size(j) - FACTOR_BITS - 1)
        });
        (Self { formulas, gap: None }, square)
    }

    /// `None` if the cell is proved to hold no solution, and else `log2` of a bound on the equations there.
    fn largest<E: Endpoint>(&self, cell: &[Interval<E>], log2: impl Fn(&E) -> f64) -> Option<f64> {
        let mut evaluator = Evaluator::new(&self.formulas, &cell[0].lower().exactly(0.0));
        (evaluator.evaluate(cell) != Domain::Empty).then_some(())?;
        let mut values = (0..self.formulas.equations()).map(|i| evaluator.value(i));
        values.try_fold(f64::NEG_INFINITY, |most, value| {
            let size = if value.is_bounded() { log2(&value.magnitude()) } else { f64::INFINITY };
            value.contains(0.0).then_some(most.max(size))
        })
    }

    fn excludes(&self, cell: &Cell) -> bool {
        self.largest(cell, |x| x.log2()).is_none()
    }

    /// The fit of one of `count` simple roots.
    pub(crate) fn fit(&self, problem: &dyn Problem, root: &Root, count: usize) -> Fit {
        if self.excludes(&root.enclosure.to_vec()) {
            return Fit::Refuted;
        }
        let is_affordable = |&bits: &u64| {
            let evaluations = EVALUATIONS * count as u64;
            bits <= MAX_BITS
                && evaluations.saturating_mul(evaluation_cost(&self.formulas, bits as u32, 1))
                    <= PROOF_WORK
        };
        let past_gap = self.gap.map(|gap| gap.saturating_add(SPARE_BITS)).filter(is_affordable);
        for bits in PRECISIONS.into_iter().chain(past_gap.map(|bits| bits as u32)) {
            let Some(sharp) = sharpen(problem, root, bits) else { continue };
            let Some(size) = self.largest(&sharp, Big::log2) else { return Fit::Refuted };
            let guess = tidy(&sharp);
            let is_exact = || {
                root.is_alone_in(&cell::ball(&guess, 0.0))
                    && formulas::vanishes_at(&self.formulas, &guess)
            };
            // The logarithm is rounded, so it is given one bit.
            if self.gap.is_some_and(|gap| size + 1.0 < -(gap as f64))
                || bits == PRECISIONS[0] && is_exact()
            {
                return Fit::Proved;
            }
        }
        Fit::Likely
    }

    /// Drops the singular roots and the cells where some equation has no zero.
    pub(crate) fn sift(&self, outcome: &mut Outcome) {
        outcome.singular.retain_mut(|root| {
            root.multiplicity = None;
            let is_possible = |cell: &Cell<Big>| self.largest(cell, Big::log2).is_some();
            let is_root = is_possible(&root.place);
            outcome.unresolved.extend(
                (!is_root && is_possible(&root.cluster)).then(|| cell::doubles(&root.cluster)),
            );
            is_root
        });
        outcome.unresolved.retain(|cell| !self.excludes(cell));
        outcome.undefined.retain(|cell| !self.excludes(cell));
    }

    /// The point that comes nearest to solving all the equations, with its residual.
    pub(crate) fn nearest<'r>(
        &self,
        roots: impl Iterator<Item = &'r Root>,
    ) -> Option<(Vec<f64>, f64)> {
        let misses = roots.map(|root| {
            (root.point.to_vec(), formulas::residual(&self.formulas, &root.point).unwrap_or(1.0))
        });
        misses.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
