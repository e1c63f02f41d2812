//! Which solutions of the square system meet the further equations, and avoid the poles.
//!
//! A polynomial is proved nonzero by a lower bound over the solution's enclosure, and zero by an upper bound
//! below its [gap](cheb_ideal::gap_bits). Where that would take too many digits it is only taken for zero.

use cheb_arith::number::{Lower, Upper};
use cheb_formula::kernel::ROUNDED_COEFFICIENT_BITS;

use super::newton::ZERO_SIZE;
use super::target::Target;
use super::values::Values;
use super::{Enclosure, Prover};
use crate::evaluation::Kind;
use crate::options::Run;
use crate::revision::is_well_conditioned;

/// The first precision of big floats, which grows by the second figure. Tuned.
const FIRST_BITS: u32 = 256;
const GROWTH: u32 = 4;

/// The most bits that a value is computed with. A limit.
const MAX_BITS: f64 = (1 << 20) as f64;

/// The bits, past the gap, that rounding and conditioning are first allowed to take. Tuned.
const SPARE_BITS: f64 = 128.0;

/// A solution is refined in about so many evaluations. A product of `n` words takes about `n` to the second
/// figure times the third operations. Measured.
const EVALUATIONS: f64 = 4.0;
const PRODUCT_EXPONENT: f64 = 1.5;
const PRODUCT_COST: f64 = 30.0;

/// The rounding of constants is taken to change what it touches by `2^-ROUNDING_BITS`, and a value at a
/// multiple or ill-conditioned solution by the second figure. Tuned: no report of such a system is certified.
const ROUNDING_BITS: i64 = ROUNDED_COEFFICIENT_BITS as i64 - 10;
const MULTIPLE_ROUNDING_BITS: i64 = 200;

/// A coordinate is told from zero if its error is this many bits below it. Tuned.
const RESOLVED_BITS: i64 = 32;

/// How a solution of the square system stands to the conditions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit {
    /// Whether it solves the system that is counted. If constants were rounded, that has no further equations.
    pub is_counted: bool,
    /// Whether it is reported.
    pub is_listed: bool,
    /// Whether that is proved, either way.
    pub is_proved: bool,
    /// If only further equations keep it out, the largest of their relative residuals.
    pub miss: Option<f64>,
}

impl Fit {
    pub(crate) const PLAIN: Self =
        Self { is_counted: true, is_listed: true, is_proved: true, miss: None };
}

/// Which conditions are asked for, and how strictly.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Demand {
    All,
    Poles,
    /// All, but a value counts as zero if the rounding of constants may account for it.
    WithinRounding,
}

/// Gives an enclosure of the same solution in so many bits.
pub(super) type Sharpen<'a> = &'a dyn Fn(u32) -> Option<Enclosure>;

pub(super) struct Sieve<'a> {
    pub target: &'a Target<'a>,
    run: &'a Run,
    provers: Vec<Prover<'a>>,
    /// A value that vanishes in this precision is taken for zero.
    telling_bits: u32,
    /// The products in one evaluation and Newton step.
    products: f64,
}

impl<'a> Sieve<'a> {
    pub(super) fn new(target: &'a Target<'a>, run: &'a Run) -> Self {
        let systems = || target.tests.iter().chain([&target.polynomials]);
        let length = systems().map(|f| f.spread() + f.height(|_| true)).fold(0.0, f64::max);
        let terms: usize = systems().flat_map(|f| &f.equations).map(|f| f.exponents().len()).sum();
        let (m, degrees) = (target.square.variables(), systems().flat_map(|f| f.degrees()));
        Self {
            target,
            run,
            provers: target.tests.iter().map(Prover::new).collect(),
            telling_bits: FIRST_BITS + (2.0 * length).min(MAX_BITS) as u32,
            products: (m * terms + 2 * degrees.sum::<usize>() + 3 * m * m * m) as f64,
        }
    }

    /// The fit of one of `count` solutions, which share the work that is allowed for proofs of vanishing.
    /// `is_solution` says that the further equations are known to hold, unless constants were rounded.
    pub(super) fn fit(
        &self,
        at: &Enclosure,
        sharpen: Sharpen<'_>,
        count: usize,
        is_solution: bool,
    ) -> Fit {
        if self.run.is_rounded() {
            let is_counted = self.judge(at, sharpen, Demand::Poles, 0.0).is_listed;
            let fit = self.judge(at, sharpen, Demand::WithinRounding, 0.0);
            // Rounding may have moved such a solution onto a pole, so it is listed, for the report to doubt it.
            let is_doubtful = is_counted && !fit.is_proved && !is_well_conditioned(at.condition);
            return Fit { is_counted, is_listed: fit.is_listed || is_doubtful, ..fit };
        }
        let products = self.run.proof_work() as f64 / (EVALUATIONS * self.products * count as f64);
        let bits = 64.0 * (products / PRODUCT_COST).powf(1.0 / PRODUCT_EXPONENT);
        let demand = if is_solution { Demand::Poles } else { Demand::All };
        self.judge(at, sharpen, demand, if self.run.certifies() { bits.min(MAX_BITS) } else { 0.0 })
    }

    /// Raises the precision until the verdict is proved, or until that would take more than `affordable` bits.
    fn judge(&self, at: &Enclosure, sharpen: Sharpen<'_>, demand: Demand, affordable: f64) -> Fit {
        let (mut at, mut bits) = (at.clone(), 0);
        loop {
            let (fit, needed) = self.verdict(&at, demand);
            let needed = needed.max(f64::from(bits) + SPARE_BITS);
            let next = match bits {
                _ if fit.is_proved => return fit,
                0 => FIRST_BITS,
                _ if bits < self.telling_bits => (GROWTH * bits).min(self.telling_bits),
                _ if needed <= affordable => (needed as u32).max(bits + bits / 2),
                _ => return fit,
            };
            let Some(sharper) = sharpen(next) else { return fit };
            (at, bits) = (at.replaced_by(sharper), next);
        }
    }

    /// What this enclosure shows, and about how many bits would show more.
    fn verdict(&self, at: &Enclosure, demand: Demand) -> (Fit, f64) {
        let (mut radii, mut noise) = (at.inner.clone(), Upper::ZERO);
        let is_simple = is_well_conditioned(at.condition);
        if demand == Demand::WithinRounding {
            let bits = if is_simple { ROUNDING_BITS } else { MULTIPLE_ROUNDING_BITS };
            noise = Upper::of(1.0).shifted(-bits);
            let is_known = at.condition != Upper::UNKNOWN;
            for (radius, sensitivity) in radii.iter_mut().zip(&at.sensitivity).filter(|_| is_known)
            {
                *radius = *radius + sensitivity.shifted(-ROUNDING_BITS);
            }
        }
        // The floor fits the coordinates that are told from zero.
        let sizes = radii.iter().enumerate().map(|(j, radius)| (radius, at.centre.modulus(j)));
        let resolved = sizes.filter(|(radius, size)| radius.shifted(RESOLVED_BITS).is_below(*size));
        let floor = resolved.map(|(_, size): (_, Lower)| size.log2()).fold(0.0, f64::min);
        // More digits do not shrink the radii that rounding leaves, and no one floor suits every term.
        let is_first_order = demand == Demand::WithinRounding && is_simple;
        let further_floors: &[f64] = if is_first_order { &[0.0, ZERO_SIZE] } else { &[] };
        let values = self.provers.iter().flat_map(|prover| {
            let cleared = cleared_bits(prover, at);
            let mut all = prover.values(&at.centre, &radii, floor);
            for &floor in further_floors {
                let others = prover.values(&at.centre, &radii, floor);
                all.iter_mut().zip(others).for_each(|(values, other)| values.tighten(other));
            }
            all.into_iter().map(move |values| (values, cleared))
        });
        let (mut is_listed, mut is_refuted, mut is_decided) = (true, false, true);
        let (mut miss, mut is_pole, mut needed) = (0.0f64, false, 0.0f64);
        for (condition, (Values { low, high, weight }, cleared)) in
            self.target.conditions.iter().zip(values)
        {
            if demand == Demand::Poles && !condition.is_pole {
                continue;
            }
            let gap = condition.gap_bits as f64 + cleared;
            let is_nonzero = (weight * noise).is_below(low) && low > Lower::ZERO;
            let is_zero = high.log2_above() < -gap;
            let is_met = is_nonzero == condition.is_pole;
            is_listed &= is_met;
            is_refuted |= !is_met && (is_nonzero || is_zero);
            is_decided &= is_nonzero || is_zero;
            is_pole |= condition.is_pole && !is_met;
            if !is_nonzero && !is_zero {
                needed = needed.max(gap + weight.log2().max(0.0) + SPARE_BITS);
            } else if !condition.is_pole {
                miss = miss.max((high.log2() - weight.log2()).exp2());
            }
        }
        let miss = (!is_listed && !is_pole).then_some(miss);
        (
            Fit { is_counted: is_listed, is_listed, is_proved: is_refuted || is_decided, miss },
            needed,
        )
    }
}

/// `log2` of a bound on the monomial that clears the denominators of a cosine equation.
fn cleared_bits(prover: &Prover<'_>, at: &Enclosure) -> f64 {
    if prover.system().kind != Kind::Laurent {
        return 0.0;
    }
    let size = |j: usize| (at.centre.modulus(j) + at.inner[j]).log2_above().max(0.0);
    let degrees = prover.system().degrees().into_iter().enumerate();
    degrees.map(|(j, degree)| degree as f64 * size(j)).sum::<f64>() + 1.0
}
