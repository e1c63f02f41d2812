//! The reciprocal of Γ, from Stirling's series for its logarithm.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use malachite_float::Float;
use malachite_nz::natural::Natural;

use super::{joined, reflected};
use crate::interval::{Endpoint, Round};
use crate::{Big, Interval};

/// `ln Γ` is above this for `x > 0`. Proofs rest on it.
const LEAST_LOGARITHM: f64 = -0.1215;

/// An interval that is narrower than this share of its size is not taken end by end. Tuned.
const THIN: f64 = 1e-9;

/// `1/Γ` is a product at the integers up to this. Tuned.
const MAX_FACTORIAL: f64 = 30.0;

/// The terms of the series that give a precision, where the argument is at least a quarter of the bits.
fn terms(bits: u32) -> usize {
    bits as usize / 8 + 3
}

/// `B_2j / (2j(2j - 1))` for `j ≥ 1`, from the tangent numbers by Brent and Harvey's recurrence.
fn stirling_numbers(bits: u32) -> Arc<[Interval<Big>]> {
    static TABLES: Mutex<BTreeMap<u32, Arc<[Interval<Big>]>>> = Mutex::new(BTreeMap::new());
    let mut tables = TABLES.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, table)) = tables.range(bits..=2 * bits).next() {
        return Arc::clone(table);
    }
    let bits = bits + bits / 2;
    let mut tangents = vec![Natural::from(1u32)];
    (1..terms(bits)).for_each(|k| tangents.push(&tangents[k - 1] * Natural::from(k)));
    for k in 1..tangents.len() {
        for j in k..tangents.len() {
            tangents[j] =
                &tangents[j - 1] * Natural::from(j - k) + &tangents[j] * Natural::from(j - k + 2);
        }
    }
    let enclose = |n: Natural| {
        let lo = Big::new(Float::from_natural_prec(n, bits.into()).0, bits);
        Interval::point(lo.clone()).widened(&crate::number::Real::shift(&lo, 1 - i64::from(bits)))
    };
    let number = |(tangent, j): (Natural, u64)| {
        let power = Natural::from(1u32) << (2 * j);
        let divisor = Natural::from(2 * j - 1) * &power * (power - Natural::from(1u32));
        enclose(tangent).over(&enclose(divisor)).by(if j % 2 == 1 { 1.0 } else { -1.0 })
    };
    Arc::clone(tables.entry(bits).or_insert(tangents.into_iter().zip(1..).map(number).collect()))
}

/// The Taylor coefficients of `ln Γ` on a bounded, positive interval, which should be thin.
///
/// For real arguments, the remainder of Stirling's series (5.11.1) and of each of its derivatives is at most
/// the first term that is left out.
pub(super) fn logarithm<E: Endpoint>(z: &Interval<E>, length: usize) -> Vec<Interval<E>> {
    let bits = z.lo.precision();
    let shift = (f64::from(bits / 4) + length as f64 - z.lo.double(Round::Down)).max(0.0) as u32;
    let w = z.shifted(shift.into());
    let (inverse, log) = (w.inverse(), w.logarithm());
    let sign = |k: usize| if k.is_multiple_of(2) { 1.0 } else { -1.0 };
    let share = |k: usize| z.constant(k as f64).inverse();
    let main = |k: usize| match k {
        0 => w.shifted(-0.5).times(&log).minus(&w).plus(&z.pi().by(2.0).logarithm().by(0.5)),
        1 => log.minus(&inverse.by(0.5)),
        _ => (share(k - 1).plus(&inverse.by(0.5)))
            .times(&inverse.powi(k as u32 - 1))
            .times(&share(k).by(sign(k))),
    };
    let mut all: Vec<_> = (0..length).map(main).collect();
    let (numbers, square, mut power) = (stirling_numbers(bits), inverse.powi(2), inverse.clone());
    for (j, number) in numbers[..terms(bits)].iter().enumerate() {
        let mut term = z.rounded(number).times(&power);
        let is_last = j + 1 == terms(bits) || term.log2_size() < -f64::from(bits);
        for (k, sum) in all.iter_mut().enumerate() {
            if k > 0 {
                term = term.times(&inverse).times(&share(k).by(-((2 * j + k) as f64)));
            }
            *sum = sum.plus(&if is_last { term.either_way() } else { term.clone() });
        }
        if is_last {
            break;
        }
        power = power.times(&square);
    }
    // Γ(z) = Γ(w) / (z (z + 1) … (w - 1)).
    let (mut product, mut sums) = (z.constant(1.0), vec![z.constant(0.0); length]);
    for factor in (0..shift).map(|i| z.shifted(i.into())) {
        product = product.times(&factor);
        if length > 1 {
            let (inverse, mut power) = (factor.inverse(), z.constant(1.0));
            for sum in &mut sums[1..] {
                power = power.times(&inverse);
                *sum = sum.plus(&power);
            }
        }
    }
    all[0] = all[0].minus(&product.logarithm());
    (1..length).for_each(|k| all[k] = all[k].plus(&sums[k].times(&share(k).by(sign(k)))));
    all
}

/// The same on any positive interval. `ln Γ` is convex, and each of its derivatives is monotone.
fn logarithm_over<E: Endpoint>(x: &Interval<E>, length: usize) -> Vec<Interval<E>> {
    if x.width() < THIN * x.lo.double(Round::Down) {
        return logarithm(x, length);
    }
    let at = |end: &E| logarithm(&Interval::point(end.clone()), length.max(2));
    let first = at(&x.lo);
    let mut all: Vec<_> = if x.has_infinite_top() {
        let limit = |k| if k < 2 { x.span(f64::MAX, f64::INFINITY) } else { x.constant(0.0) };
        first.iter().enumerate().map(|(k, c)| c.hull(&limit(k))).collect()
    } else {
        first.iter().zip(&at(&x.hi)).map(|(a, b)| a.hull(b)).collect()
    };
    if all[1].contains(0.0) {
        let tangent = first[0].plus(&first[1].times(&x.minus(&Interval::point(x.lo.clone()))));
        all[0].lo = tangent.clipped(LEAST_LOGARITHM, f64::INFINITY).lo;
    }
    all.truncate(length);
    all
}

/// The coefficients of `exp f`, from those of `f`.
fn exponential<E: Endpoint>(f: &[Interval<E>]) -> Vec<Interval<E>> {
    let mut all = vec![f[0].exp()];
    for k in 1..f.len() {
        let terms = (1..=k).map(|j| f[j].by(j as f64).times(&all[k - j]));
        let sum = terms.fold(f[0].constant(0.0), |sum, term| sum.plus(&term));
        all.push(sum.over(&sum.constant(k as f64)));
    }
    all
}

/// The Taylor coefficients of `1/Γ`.
pub(super) fn reciprocal<E: Endpoint>(x: &Interval<E>, length: usize) -> Vec<Interval<E>> {
    let right = x.part(0.5, f64::INFINITY).map(|x| {
        let negated: Vec<_> = logarithm_over(&x, length).iter().map(Interval::negated).collect();
        let (mut all, n) = (exponential(&negated), x.lo.double(Round::Near));
        if n.fract() == 0.0 && n <= MAX_FACTORIAL && x == x.constant(n) {
            all[0] =
                (2..n as u32).fold(x.constant(1.0), |product, k| product.by(k.into())).inverse();
        }
        all
    });
    // 1/Γ(x) = Γ(1 - x) sin(πx)/π.
    let left = x.part(f64::NEG_INFINITY, 0.5).map(|x| {
        let gamma =
            reflected(exponential(&logarithm_over(&x.negated().shifted(1.0), length)), false);
        let ((sine, cosine), mut factor) = (x.sin_cos_pi(), x.pi().inverse());
        let mut wave = Vec::new();
        for k in 0..length {
            wave.push([&sine, &cosine][k % 2].times(&factor).by(if k % 4 < 2 {
                1.0
            } else {
                -1.0
            }));
            factor = factor.times(&x.pi()).over(&x.constant(k as f64 + 1.0));
        }
        let product = |k: usize| {
            (0..=k).fold(x.constant(0.0), |sum, j| sum.plus(&wave[j].times(&gamma[k - j])))
        };
        (0..length).map(product).collect()
    });
    joined(left, right).unwrap_or_else(|| vec![x.everything(); length])
}
