//! Prime fields with `p = 2^60 - gap`, where a remainder takes two small multiplications.

use cheb_poly::{Coefficient, Random};
use malachite_base::num::arithmetic::traits::ModInverse;
use malachite_base::num::factorization::traits::IsPrime;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Float, ToPrimitive};

const BITS: u32 = 60;
const LOW: u64 = (1 << BITS) - 1;

/// The integers modulo a prime `p`. Residues are `u64` values in `0..p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    prime: u64,
    gap: u64,
}

impl Field {
    /// Each prime exceeds 2 to this power. Proofs rest on it.
    pub const LEAST_BITS: u64 = BITS as u64 - 1;

    /// One of the 400,000 or so primes `p ≡ 1 (mod 4)` within `2^25` below `2^60`.
    pub fn random(random: &mut Random) -> Self {
        loop {
            let gap = random.bits() >> 39 | 3;
            let prime = (1 << BITS) - gap;
            if prime.is_prime() {
                return Self { prime, gap };
            }
        }
    }

    /// `p`.
    pub fn prime(self) -> u64 {
        self.prime
    }

    // The hot operations cannot overflow. They wrap so that test builds do not check them.

    /// `a + b`.
    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.fold(a.wrapping_add(b))
    }

    /// `a - b`.
    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.fold(a.wrapping_add(self.prime).wrapping_sub(b))
    }

    /// `-a`.
    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// `a·b`.
    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.mul_add(a, b, 0)
    }

    /// `a·b + c`.
    #[inline]
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        self.reduce_short(wide(a, b).wrapping_add(c.into()))
    }

    /// `a·b + c·d + e`.
    #[inline]
    pub(crate) fn mul_add_twice(self, (a, b): (u64, u64), (c, d): (u64, u64), e: u64) -> u64 {
        self.reduce_short(wide(a, b).wrapping_add(wide(c, d)).wrapping_add(e.into()))
    }

    /// So many products may be added to a sum between two calls of [`relieve`](Self::relieve). Proofs rest on it.
    pub(crate) const SPARE_PRODUCTS: usize = 120;

    /// The same residue, below `2^127`, of a sum that was below that before its last products.
    #[inline]
    pub(crate) fn relieve(self, sum: u128) -> u128 {
        let excess = ((sum >> 64) as i64 >> 63) as u64 & self.prime << 3;
        sum.wrapping_sub(u128::from(excess) << 64)
    }

    /// Adds `a·b` to an unreduced sum, which stays below `2^127`.
    #[inline]
    pub(crate) fn accumulate(self, sum: &mut u128, a: u64, b: u64) {
        *sum = self.relieve(sum.wrapping_add(wide(a, b)));
    }

    #[inline]
    pub(crate) fn reduce(self, x: u128) -> u64 {
        let high = wide((x >> 64) as u64, self.gap << (64 - BITS));
        self.reduce_short(high.wrapping_add((x as u64).into()))
    }

    /// For `x < 2^124`.
    #[inline]
    fn reduce_short(self, x: u128) -> u64 {
        let x = wide((x >> BITS) as u64, self.gap).wrapping_add((x as u64 & LOW).into());
        self.fold(((x >> BITS) as u64).wrapping_mul(self.gap).wrapping_add(x as u64 & LOW))
    }

    /// For `x < 2p`.
    #[inline]
    fn fold(self, x: u64) -> u64 {
        x.min(x.wrapping_sub(self.prime))
    }

    /// The sum of products over the length of the shorter slice.
    pub fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        // 255 products and a residue fit in 128 bits.
        a.chunks(255).zip(b.chunks(255)).fold(0, |sum, (a, b)| {
            let products = a.iter().zip(b).map(|(&x, &y)| wide(x, y));
            self.reduce(products.fold(sum.into(), u128::wrapping_add))
        })
    }

    /// `base^exponent`.
    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// The inverse, or zero for zero.
    pub fn inv(self, a: u64) -> u64 {
        if a == 0 { 0 } else { a.mod_inverse(self.prime).unwrap_or(0) }
    }

    /// `a/b`, or zero if `b` is.
    pub fn div(self, a: u64, b: u64) -> u64 {
        self.mul(a, self.inv(b))
    }

    /// The inverses of `0..count`, with zero for zero.
    pub fn inverses(self, count: usize) -> Vec<u64> {
        let mut table = vec![0, 1];
        for k in 2..count as u64 {
            table.push(self.mul(self.prime - self.prime / k, table[(self.prime % k) as usize]));
        }
        table
    }

    /// The residue of an integer.
    pub fn integer(self, value: &BigInt) -> u64 {
        value.mod_floor(&self.prime.into()).to_u64().expect("a residue fits a word")
    }

    /// `None` if the prime divides the denominator.
    pub fn rational(self, value: &BigRational) -> Option<u64> {
        let denominator = self.integer(value.denom());
        (denominator != 0).then(|| self.div(self.integer(value.numer()), denominator))
    }

    /// A square root of -1.
    pub(crate) fn imaginary_unit(self) -> u64 {
        let mut roots = (2..).map(|base| self.pow(base, self.prime / 4));
        roots.find(|&root| self.mul(root, root) != 1).expect("half of all residues are not squares")
    }

    /// The image of a coefficient, where `i` is the [`imaginary_unit`](Self::imaginary_unit).
    pub(crate) fn coefficient(self, value: &Coefficient, i: u64) -> Option<u64> {
        let (re, im) = if value.is_double() {
            (self.double(value.rounded().re), self.double(value.rounded().im))
        } else {
            let exact = value.exact()?;
            (self.rational(&exact.re)?, self.rational(&exact.im)?)
        };
        Some(self.mul_add(im, i, re))
    }

    fn double(self, value: f64) -> u64 {
        let (mantissa, exponent, sign) = value.integer_decode();
        let base = if exponent < 0 { self.prime.div_ceil(2) } else { 2 };
        let magnitude = self.mul(mantissa, self.pow(base, exponent.unsigned_abs().into()));
        if sign < 0 { self.neg(magnitude) } else { magnitude }
    }
}

#[inline]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a).wrapping_mul(b.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_long_division() {
        let mut random = Random::new(0);
        for _ in 0..200 {
            let field = Field::random(&mut random);
            let p = field.prime();
            let any = u128::from(random.bits()) << 64 | u128::from(random.bits());
            for x in [any, u128::MAX, p.into(), wide(p - 1, p - 1)] {
                assert_eq!(u128::from(field.reduce(x)), x % u128::from(p));
            }
            let mut sum = 0;
            (0..1000).for_each(|_| field.accumulate(&mut sum, p - 1, p - 1));
            assert_eq!(field.reduce(sum), 1000);
            sum = (1 << 127) - 1;
            let before = field.reduce(sum);
            for _ in 0..10 {
                sum = field.relieve(sum + Field::SPARE_PRODUCTS as u128 * wide(p - 1, p - 1));
                assert!(sum < 1 << 127);
            }
            assert_eq!(field.reduce(sum), field.add(before, 10 * Field::SPARE_PRODUCTS as u64));
            assert_eq!(field.dot(&[p - 1; 1000], &[p - 1; 1000]), 1000);
            assert_eq!(field.pow(field.imaginary_unit(), 2), p - 1);
            assert_eq!(field.mul(field.double(-0.375), 8), p - 3);
        }
    }
}
