//! Monomials as small numbers, with the order that compares them.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use cheb_arith::budget::Refusal;
use cheb_poly::Random;

use crate::Error;
use crate::modular::sparse::Sparse;

/// Leaves room for the degree of 256 variables with weights of 32 bits.
const MAX_EXPONENT: u32 = 1 << 23;

/// An index into a [`Monomials`] table.
pub(super) type Monomial = u32;

/// Two blocks of variables, each in weighted reverse lexicographic order. The first is eliminated,
/// which is quick only for a homogeneous ideal.
#[derive(Clone, Debug)]
pub struct Order {
    /// The number of variables in the first block.
    pub eliminated: usize,
    /// The positive weight of each variable.
    pub weights: Vec<u32>,
}

impl Order {
    /// Graded reverse lexicographic order, in one block.
    pub fn graded(variables: usize) -> Self {
        Self { eliminated: 0, weights: vec![1; variables] }
    }

    /// The weighted degree of a polynomial.
    pub fn degree(&self, polynomial: &Sparse) -> u64 {
        let degree = |e: &[u32]| {
            e.iter().zip(&self.weights).map(|(&k, &w)| u64::from(k) * u64::from(w)).sum()
        };
        polynomial.iter().map(|term| degree(&term.0)).max().unwrap_or(0)
    }
}

/// Fingerprints are already random, so half of one serves as its hash.
#[derive(Default)]
struct HighBits(u64);

impl Hasher for HighBits {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |hash, &byte| hash.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u128(&mut self, fingerprint: u128) {
        self.0 = (fingerprint >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[derive(Clone, Copy)]
struct Summary {
    /// Bits that a divisor cannot have unless its multiple has them.
    mask: u64,
    degrees: [u64; 2],
}

/// A monomial is known by a random linear function of its exponent, with 128 bits. A product is
/// then found by one addition. A collision is far less likely than an unlucky prime, but a proof must notice it.
pub(super) struct Monomials {
    order: Order,
    highest_exponent: u32,
    /// Whether each product is compared with its factors, which makes F4 much slower.
    is_checked: bool,
    has_collided: bool,
    keys: Vec<u128>,
    exponents: Vec<u32>,
    scratch: Vec<u32>,
    fingerprints: Vec<u128>,
    summaries: Vec<Summary>,
    index: HashMap<u128, Monomial, BuildHasherDefault<HighBits>>,
}

impl Monomials {
    /// The constant monomial.
    pub(super) const ONE: Monomial = 0;

    pub(super) fn new(order: Order, random: &mut Random, is_checked: bool) -> Self {
        let key = |_| u128::from(random.bits()) << 64 | u128::from(random.bits());
        let mut table = Self {
            keys: order.weights.iter().map(key).collect(),
            order,
            highest_exponent: 0,
            is_checked,
            has_collided: false,
            exponents: Vec::new(),
            scratch: Vec::new(),
            fingerprints: Vec::new(),
            summaries: Vec::new(),
            index: HashMap::default(),
        };
        table.intern(&vec![0; table.variables()]);
        table
    }

    pub(super) fn variables(&self) -> usize {
        self.keys.len()
    }

    pub(super) fn len(&self) -> usize {
        self.summaries.len()
    }

    /// Keeps the table within a few hundred megabytes, and the next products from overflowing.
    pub(super) fn check_size(&self) -> Result<(), Error> {
        if self.has_collided {
            return Err(Error::Unlucky("the table of monomials"));
        }
        Error::check(
            "an exponent in a Gröbner basis",
            self.highest_exponent as usize,
            MAX_EXPONENT as usize,
        )?;
        Error::check(
            "the size of the table of monomials",
            self.len() * (self.variables() + 16),
            60_000_000,
        )
    }

    pub(super) fn exponent(&self, a: Monomial) -> &[u32] {
        &self.exponents[a as usize * self.variables()..][..self.variables()]
    }

    pub(super) fn degree(&self, a: Monomial) -> u64 {
        self.summaries[a as usize].degrees.iter().sum()
    }

    pub(super) fn is_free_of_eliminated(&self, a: Monomial) -> bool {
        self.summaries[a as usize].degrees[0] == 0
    }

    pub(super) fn intern(&mut self, exponent: &[u32]) -> Monomial {
        let terms = exponent.iter().zip(&self.keys).map(|(&k, key)| key.wrapping_mul(k.into()));
        let fingerprint = terms.fold(0, u128::wrapping_add);
        let next = self.len() as Monomial;
        let found = *self.index.entry(fingerprint).or_insert(next);
        if found == next {
            let bits = (64 / exponent.len().max(1) as u32).clamp(1, 32);
            let mut summary = Summary { mask: 0, degrees: [0; 2] };
            for (i, (&k, &weight)) in exponent.iter().zip(&self.order.weights).enumerate() {
                summary.mask |= ((1u64 << k.min(bits)) - 1) << (i as u32 * bits % 64);
                self.highest_exponent = self.highest_exponent.max(k);
                let block = usize::from(i >= self.order.eliminated);
                // An exponent that could overflow this fails the next `check_size`.
                summary.degrees[block] += u64::from(k.min(MAX_EXPONENT)) * u64::from(weight);
            }
            self.exponents.extend(exponent);
            self.fingerprints.push(fingerprint);
            self.summaries.push(summary);
        }
        self.has_collided |= self.is_checked && self.exponent(found) != exponent;
        found
    }

    pub(super) fn variable(&mut self, i: usize) -> Monomial {
        self.intern(&(0..self.variables()).map(|j| u32::from(i == j)).collect::<Vec<_>>())
    }

    #[inline(never)]
    fn combine(&mut self, a: Monomial, b: Monomial, rule: impl Fn(u32, u32) -> u32) -> Monomial {
        let mut exponent = std::mem::take(&mut self.scratch);
        exponent.clear();
        exponent.extend(self.exponent(a).iter().zip(self.exponent(b)).map(|(&x, &y)| rule(x, y)));
        let monomial = self.intern(&exponent);
        self.scratch = exponent;
        monomial
    }

    #[inline]
    pub(super) fn product(&mut self, a: Monomial, b: Monomial) -> Monomial {
        let sum = self.fingerprints[a as usize].wrapping_add(self.fingerprints[b as usize]);
        let is_product = |&found: &Monomial| {
            let factors = self.exponent(a).iter().zip(self.exponent(b));
            factors
                .zip(self.exponent(found))
                .fold(0, |faults, ((x, y), sum)| faults | (x + y) ^ sum)
                == 0
        };
        let found =
            self.index.get(&sum).copied().filter(|found| !self.is_checked || is_product(found));
        found.unwrap_or_else(|| self.combine(a, b, |x, y| x + y))
    }

    pub(super) fn quotient(&mut self, a: Monomial, divisor: Monomial) -> Monomial {
        self.combine(a, divisor, |x, y| x - y)
    }

    pub(super) fn lcm(&mut self, a: Monomial, b: Monomial) -> Monomial {
        self.combine(a, b, u32::max)
    }

    pub(super) fn divides(&self, divisor: Monomial, a: Monomial) -> bool {
        self.summaries[divisor as usize].mask & !self.summaries[a as usize].mask == 0
            && self.exponent(divisor).iter().zip(self.exponent(a)).all(|(x, y)| x <= y)
    }

    pub(super) fn compare(&self, a: Monomial, b: Monomial) -> Ordering {
        let [d, e] = [a, b].map(|x| self.summaries[x as usize].degrees);
        let [x, y] = [a, b].map(|x| self.exponent(x).split_at(self.order.eliminated));
        let reverse_lexicographic = |x: &[u32], y: &[u32]| y.iter().rev().cmp(x.iter().rev());
        d[0].cmp(&e[0])
            .then_with(|| reverse_lexicographic(x.0, y.0))
            .then(d[1].cmp(&e[1]))
            .then_with(|| reverse_lexicographic(x.1, y.1))
    }
}
