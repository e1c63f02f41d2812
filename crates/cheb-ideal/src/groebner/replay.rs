//! A [`Trace`] modulo many small primes at once, one in each lane of a vector of doubles.
//!
//! The replay checks each cancellation that it relies on. So where it goes through, its results are in the
//! ideal and have the recorded leading monomials. Proofs rest on every constant in this file.
//!
//! A prime is below `2^23` and a residue at most `2^22 + 2` in size, so 500 products and a residue add up to an
//! integer below `2^53`. No operation on them rounds.

use std::sync::{Mutex, PoisonError};

use cheb_arith::budget::Refusal;
use malachite_base::num::arithmetic::traits::ModPow;
use malachite_base::num::factorization::traits::IsPrime;
use num_bigint::{BigInt, Sign};
use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::trace::{Multiple, Recipe, Trace};
use crate::Error;
use crate::modular::Budget;

/// The primes lie between 2 to this power and the next.
const PRIME_BITS: u64 = 22;

/// The products that may be added to a residue.
const MAX_PRODUCTS: usize = 500;

/// Adding and subtracting this rounds a double below `2^51` to an integer.
const ROUNDING: f64 = (3u64 << 51) as f64;

/// The primes of one replay, and the replays between two looks at the budget.
const WIDTH: usize = 8;
const BATCH: usize = 16;

/// A product in a replay takes as long as so many modular operations, and making a polynomial monic or finding a
/// prime as the second figure. Measured.
const PRODUCT_COST: usize = 2;
const INVERSE_COST: usize = 500;

impl Trace {
    /// Whether the trace goes through modulo primes whose product exceeds `2^bits`. The generators then have at
    /// most `count` solutions modulo each.
    pub(crate) fn holds_up_to(&self, bits: u64, budget: &mut Budget) -> Result<bool, Error> {
        let coefficients = || self.generators.iter().flatten().map(|term| &term.1);
        let is_real = coefficients().all(|c| c.im == BigInt::ZERO);
        let digits: Vec<Vec<_>> = self
            .generators
            .iter()
            .map(|g| g.iter().map(|(_, c)| [digits(&c.re), digits(&c.im)]).collect())
            .collect();
        let length: usize = digits.iter().flatten().flatten().map(|part| part.len() + 1).sum();
        let cost =
            PRODUCT_COST * (self.cost + 8 * length) + INVERSE_COST * (self.recipes.len() + WIDTH);
        let mut needed = usize::try_from(bits / PRIME_BITS + 1).unwrap_or(usize::MAX);
        // There are 268,216 such primes, and half of them have a square root of -1.
        Error::check(
            "the number of primes for the proof",
            needed,
            if is_real { 260_000 } else { 130_000 },
        )?;
        let mut primes = primes().filter(|p| is_real || p % 4 == 1);
        let mut starts = vec![0];
        self.recipes
            .iter()
            .for_each(|recipe| starts.push(starts[starts.len() - 1] + recipe.terms()));
        // Fresh memory would cost as much as the arithmetic.
        let rooms = Mutex::new(Vec::<Vec<f64>>::new());
        while needed > 0 {
            let replays = needed.div_ceil(WIDTH);
            budget.foresee(replays.saturating_mul(cost))?;
            budget.spend(replays.min(BATCH) * cost)?;
            let batch: Vec<_> = primes.by_ref().take(replays.min(BATCH) * WIDTH).collect();
            let replay = |primes: &[u64; WIDTH]| {
                let mut room =
                    rooms.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
                let units = primes.map(|p| if is_real { 0.0 } else { imaginary_unit(p) as f64 });
                let replay = Replay {
                    trace: self,
                    digits: &digits,
                    starts: &starts,
                    primes: *primes,
                    units,
                };
                let good = pulp::Arch::new().dispatch(InRoom(replay, &mut room));
                rooms.lock().unwrap_or_else(PoisonError::into_inner).push(room);
                good
            };
            match batch.as_chunks().0.par_iter().map(replay).sum::<usize>() {
                0 => return Ok(false),
                good => needed = needed.saturating_sub(good),
            }
        }
        Ok(true)
    }
}

/// The primes from the largest down, by a sieve on a few numbers at a time.
fn primes() -> impl Iterator<Item = u64> {
    const SEGMENT: usize = 1 << 13;
    let divisors: Vec<_> =
        (2..=(2usize << PRIME_BITS).isqrt()).filter(|&d| (d as u64).is_prime()).collect();
    (1usize << PRIME_BITS..2 << PRIME_BITS).step_by(SEGMENT).rev().flat_map(move |first| {
        let mut is_prime = vec![true; SEGMENT];
        for &d in &divisors {
            is_prime[first.next_multiple_of(d) - first..]
                .iter_mut()
                .step_by(d)
                .for_each(|flag| *flag = false);
        }
        (0..SEGMENT).rev().filter(move |&k| is_prime[k]).map(move |k| (first + k) as u64)
    })
}

/// The digits in base `2^16`, from the highest, each with the sign of the number.
fn digits(n: &BigInt) -> Vec<f64> {
    let sign = if n.sign() == Sign::Minus { -1.0 } else { 1.0 };
    n.iter_u32_digits()
        .rev()
        .flat_map(|word| [word >> 16, word & 0xffff])
        .map(|d| sign * f64::from(d))
        .collect()
}

fn imaginary_unit(p: u64) -> u64 {
    let mut roots = (2u64..).map(|base| base.mod_pow(p / 4, p));
    roots.find(|root| root * root % p == p - 1).expect("half of all residues are not squares")
}

/// Arithmetic modulo one prime in each lane.
#[derive(Clone, Copy)]
struct Moduli<V: Simd> {
    simd: V,
    minus_primes: V::f64s,
    inverses: V::f64s,
}

impl<V: Simd> Moduli<V> {
    /// The residue nearest to zero, or nearly so. That of a multiple of the prime is zero.
    #[inline(always)]
    fn reduce(self, x: V::f64s) -> V::f64s {
        let (simd, rounding) = (self.simd, self.simd.splat_f64s(ROUNDING));
        let quotient = simd.sub_f64s(simd.mul_add_f64s(x, self.inverses, rounding), rounding);
        simd.mul_add_f64s(quotient, self.minus_primes, x)
    }

    #[inline(always)]
    fn times(self, a: V::f64s, b: V::f64s) -> V::f64s {
        self.reduce(self.simd.mul_f64s(a, b))
    }

    #[inline(always)]
    fn integer(self, digits: &[f64]) -> V::f64s {
        let (simd, mut sum) = (self.simd, self.simd.splat_f64s(0.0));
        for &digit in digits {
            sum = self.reduce(simd.mul_add_f64s(
                sum,
                simd.splat_f64s(65536.0),
                simd.splat_f64s(digit),
            ));
        }
        sum
    }

    /// `a^(p - 2)`, given the bits of those exponents from the highest.
    #[inline(always)]
    fn inverse(self, a: V::f64s, bits: &[V::m64s]) -> V::f64s {
        let mut power = self.simd.splat_f64s(1.0);
        for &bit in bits {
            power = self.times(power, power);
            power = self.simd.select_f64s(bit, self.times(power, a), power);
        }
        power
    }
}

struct Replay<'a> {
    trace: &'a Trace,
    digits: &'a [Vec<[Vec<f64>; 2]>],
    /// Where each polynomial starts among the coefficients of all.
    starts: &'a [usize],
    primes: [u64; WIDTH],
    /// A square root of -1 for each, if one is needed.
    units: [f64; WIDTH],
}

/// A replay with room for its coefficients. Its output is the number of primes at which the trace goes through.
struct InRoom<'a>(Replay<'a>, &'a mut Vec<f64>);

impl WithSimd for InRoom<'_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> usize {
        let (Self(replay, room), mut good) = (self, 0);
        room.resize((replay.starts[replay.starts.len() - 1] + 1) * V::F64_LANES, 0.0);
        let aligned = room.as_ptr().align_offset(size_of::<V::f64s>()).min(V::F64_LANES);
        let room = V::as_mut_simd_f64s(&mut room[aligned..]).0;
        for piece in 0..WIDTH / V::F64_LANES {
            let lanes = |of: &dyn Fn(u64) -> f64| V::as_simd_f64s(&replay.primes.map(of)).0[piece];
            let moduli = Moduli {
                simd,
                minus_primes: lanes(&|p| -(p as f64)),
                inverses: lanes(&|p| 1.0 / p as f64),
            };
            let mut bits = Vec::new();
            for k in (0..=PRIME_BITS).rev() {
                bits.push(
                    simd.equal_f64s(lanes(&|p| ((p - 2) >> k & 1) as f64), simd.splat_f64s(1.0)),
                );
            }
            let faults = replay.faults(
                moduli,
                moduli.reduce(V::as_simd_f64s(&replay.units).0[piece]),
                &bits,
                room,
            );
            let (one, zero) = (simd.splat_f64s(1.0), simd.splat_f64s(0.0));
            good += simd.reduce_sum_f64s(simd.select_f64s(simd.equal_f64s(faults, zero), one, zero))
                as usize;
        }
        good
    }
}

impl Replay<'_> {
    /// A sum that is zero in the lanes where each cancellation holds and each polynomial can be made monic.
    #[inline(always)]
    fn faults<V: Simd>(
        &self,
        moduli: Moduli<V>,
        unit: V::f64s,
        bits: &[V::m64s],
        room: &mut [V::f64s],
    ) -> V::f64s {
        let (simd, zero) = (moduli.simd, moduli.simd.splat_f64s(0.0));
        let mut sums = Vec::new();
        let (mut generators, mut faults) = (self.digits.iter(), zero);
        for (recipe, &start) in self.trace.recipes.iter().zip(self.starts) {
            let (polynomials, rest) = room.split_at_mut(start);
            let coefficients = &mut rest[..recipe.terms()];
            match recipe {
                Recipe::Given { order } => {
                    let generator = generators.next().expect("each generator has one recipe");
                    for (c, &k) in coefficients.iter_mut().zip(order) {
                        let (re, im) =
                            (moduli.integer(&generator[k][0]), moduli.integer(&generator[k][1]));
                        *c = moduli.reduce(simd.mul_add_f64s(im, unit, re));
                    }
                }
                Recipe::Reduced { multiples, kept, cancelled, width } => {
                    sums.resize(sums.len().max(*width), zero);
                    self.add_up(moduli, multiples, polynomials, &mut sums);
                    for (c, &column) in coefficients.iter_mut().zip(kept) {
                        *c = moduli.reduce(std::mem::replace(&mut sums[column as usize], zero));
                    }
                    for &column in cancelled {
                        let sum = &mut sums[column as usize];
                        faults = simd.add_f64s(
                            faults,
                            simd.abs_f64s(moduli.reduce(std::mem::replace(sum, zero))),
                        );
                    }
                }
                Recipe::Needless => {}
            }
            if let Some(&lead) = coefficients.first() {
                let scale = moduli.inverse(lead, bits);
                for c in &mut *coefficients {
                    *c = moduli.times(*c, scale);
                }
                faults = simd.add_f64s(
                    faults,
                    simd.abs_f64s(simd.sub_f64s(coefficients[0], simd.splat_f64s(1.0))),
                );
            }
        }
        faults
    }

    /// Adds the first multiple to sums that are zero, and clears the leading column of each other one with it.
    #[inline(always)]
    fn add_up<V: Simd>(
        &self,
        moduli: Moduli<V>,
        multiples: &[u32],
        polynomials: &[V::f64s],
        sums: &mut [V::f64s],
    ) {
        let simd = moduli.simd;
        for (place, &k) in multiples.iter().enumerate() {
            if place % MAX_PRODUCTS == MAX_PRODUCTS - 1 {
                for sum in &mut *sums {
                    *sum = moduli.reduce(*sum);
                }
            }
            let Multiple { source, columns } = &self.trace.multiples[k as usize];
            let factor = match place {
                0 => simd.splat_f64s(1.0),
                _ => simd.neg_f64s(moduli.reduce(sums[columns[0] as usize])),
            };
            // Each polynomial is monic, or the lane has a fault.
            sums[columns[0] as usize] = simd.splat_f64s(f64::from(place == 0));
            let tail = &polynomials[self.starts[*source as usize] + 1..];
            for (&column, &c) in columns[1..].iter().zip(tail) {
                sums[column as usize] = simd.mul_add_f64s(factor, c, sums[column as usize]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex;

    use super::*;
    use crate::groebner::Integral;
    use crate::modular::Context;

    /// `x² + y² = 1` and `x² + a·y² + x = 2` have four solutions, but two for `a = 1`.
    fn conics(a: Complex<BigInt>) -> Vec<Integral> {
        let term = |x: u32, y: u32, c: i32| (vec![x, y], BigInt::from(c).into());
        vec![
            vec![term(2, 0, 1), term(0, 2, 1), term(0, 0, -1)],
            vec![term(2, 0, 1), (vec![0, 2], a), term(1, 0, 1), term(0, 0, -2)],
        ]
    }

    #[test]
    fn the_sieve_gives_the_primes_in_order() {
        assert!(
            primes()
                .take(3000)
                .eq((0..2u64 << PRIME_BITS).rev().filter(IsPrime::is_prime).take(3000))
        );
        assert_eq!(primes().count(), 268_216);
    }

    #[test]
    fn a_replay_fails_where_a_cancellation_is_lost_or_gained() {
        let context = &mut Context::new(0, Budget::new("work", u64::MAX));
        let long = -(BigInt::from(3) << 200u32) + 7;
        let values =
            [BigInt::from(1).into(), Complex::from(long), Complex::new(1.into(), 1.into())];
        for (learned, a) in values.iter().enumerate() {
            let (mut trace, _) = Trace::learn(context, conics(a.clone())).unwrap().unwrap();
            assert_eq!(trace.count, if learned == 0 { 2 } else { 4 });
            for (replayed, other) in values.iter().enumerate() {
                trace.generators = conics(other.clone());
                assert_eq!(
                    trace.holds_up_to(5000, &mut context.budget),
                    Ok((learned == 0) == (replayed == 0))
                );
            }
        }
    }

    #[test]
    fn primes_at_which_a_count_is_too_small_do_not_add_up_to_a_proof() {
        let context = &mut Context::new(0, Budget::new("work", u64::MAX));
        let (mut trace, _) =
            Trace::learn(context, conics(BigInt::from(1).into())).unwrap().unwrap();
        let first = (0..2u64 << PRIME_BITS).rev().filter(IsPrime::is_prime).take(200);
        let product: BigInt = first.map(BigInt::from).product();
        trace.generators = conics((&product + 1u32).into());
        assert_eq!(trace.holds_up_to(1000, &mut context.budget), Ok(true));
        assert_eq!(trace.holds_up_to(product.bits(), &mut context.budget), Ok(false));
    }
}
