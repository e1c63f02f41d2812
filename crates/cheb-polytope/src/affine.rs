//! Integer affine functions, evaluated in machine words when they are small.

use std::cmp::Ordering;

use cheb_arith::budget::product;
use cheb_arith::exact::to_public;
use malachite_base::num::arithmetic::traits::{DivExactAssign, Gcd, Sign};
use malachite_nz::{integer::Integer, natural::Natural};
use num_bigint::BigInt;

use crate::limits::BIG_COST;

/// `x ↦ normal·x + offset`, with no factor common to all of these.
#[derive(Clone, Debug)]
pub(crate) struct Affine {
    pub(crate) normal: Vec<Integer>,
    pub(crate) offset: Integer,
    /// Within the limits on points, a value of this copy cannot overflow `i128`.
    small: Option<(Vec<i64>, i64)>,
}

impl Affine {
    pub(crate) fn new(mut normal: Vec<Integer>, mut offset: Integer) -> Self {
        let content = Integer::from(content(normal.iter().chain([&offset])));
        if content > 1 {
            normal.iter_mut().chain([&mut offset]).for_each(|x| x.div_exact_assign(&content));
        }
        let narrow = |x: &Integer| i64::try_from(x).ok().filter(|x| x.unsigned_abs() < 1 << 58);
        let small = normal.iter().map(narrow).collect::<Option<_>>().zip(narrow(&offset));
        Self { normal, offset, small }
    }

    pub(crate) fn value(&self, point: &[i64]) -> Integer {
        match &self.small {
            Some(small) => small_value(small, point).into(),
            None => {
                let products = self.normal.iter().zip(point).map(|(n, &x)| n * Integer::from(x));
                products.sum::<Integer>() + &self.offset
            }
        }
    }

    pub(crate) fn sign(&self, point: &[i64]) -> Ordering {
        match &self.small {
            Some(small) => small_value(small, point).cmp(&0),
            None => self.value(point).sign(),
        }
    }

    /// The operations in one evaluation.
    pub(crate) fn cost(&self) -> usize {
        (self.normal.len() + 2) * if self.small.is_some() { 1 } else { 4 * BIG_COST }
    }

    /// The value at the point whose homogeneous coordinates are the coefficients of `other`.
    pub(crate) fn pairing(&self, other: &Self) -> Integer {
        match (&self.small, &other.small) {
            (Some((a, s)), Some((b, t))) => {
                (small_dot(a, b) + i128::from(*s) * i128::from(*t)).into()
            }
            _ => dot(&self.normal, &other.normal) + &self.offset * &other.offset,
        }
    }

    /// The operations in one [`pairing`](Self::pairing).
    pub(crate) fn pairing_cost(&self, other: &Self) -> usize {
        if self.small.is_some() && other.small.is_some() {
            return self.cost() + BIG_COST;
        }
        product([self.normal.len() + 2, 4 * BIG_COST + self.words() * other.words()])
    }

    /// The length of the longest coefficient, in words. At least 1.
    pub(crate) fn words(&self) -> usize {
        let words = |x: &Integer| x.unsigned_abs_ref().limb_count() as usize;
        self.normal.iter().chain([&self.offset]).map(words).fold(1, usize::max)
    }

    pub(crate) fn to_public(&self) -> (Vec<BigInt>, BigInt) {
        (self.normal.iter().map(to_public).collect(), to_public(&self.offset))
    }

    /// The first of the points with the least value. For sorted points it is a vertex of the hull.
    pub(crate) fn lowest<'a>(&self, points: &[&'a [i64]]) -> &'a [i64] {
        let points = points.iter().copied();
        let lowest = match &self.small {
            Some(small) => points.min_by_key(|point| small_value(small, point)),
            None => points.min_by_key(|point| self.value(point)),
        };
        lowest.expect("a hull has a point")
    }

    pub(crate) fn negated(&self) -> Self {
        Self::new(self.normal.iter().map(|x| -x).collect(), -&self.offset)
    }

    /// The combination of `self` and `other` that vanishes at `point`. The weight of `self` is
    /// `other(point)`.
    pub(crate) fn through(&self, other: &Self, point: &[i64]) -> Self {
        self.difference(&other.value(point), other, &self.value(point))
    }

    /// The same inequality where `equation` holds, without the last variable of that equation.
    pub(crate) fn modulo(&self, equation: &Self) -> Self {
        let pairs = equation.normal.iter().zip(&self.normal);
        match pairs.rev().find(|(pivot, _)| **pivot != 0) {
            Some((pivot, entry)) => self.difference(&(pivot * pivot), equation, &(pivot * entry)),
            None => self.clone(),
        }
    }

    /// `weight·self − other_weight·other`, up to a positive factor.
    pub(crate) fn difference(
        &self,
        weight: &Integer,
        other: &Self,
        other_weight: &Integer,
    ) -> Self {
        let combine = |a: &Integer, b: &Integer| a * weight - b * other_weight;
        let normal = self.normal.iter().zip(&other.normal).map(|(a, b)| combine(a, b));
        Self::new(normal.collect(), combine(&self.offset, &other.offset))
    }
}

fn small_value((normal, offset): &(Vec<i64>, i64), point: &[i64]) -> i128 {
    small_dot(normal, point) + i128::from(*offset)
}

fn small_dot(a: &[i64], b: &[i64]) -> i128 {
    a.iter().zip(b).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// The greatest common divisor of all the entries.
pub(crate) fn content<'a>(entries: impl IntoIterator<Item = &'a Integer>) -> Natural {
    entries.into_iter().fold(Natural::from(0u32), |gcd, x| gcd.gcd(x.unsigned_abs_ref()))
}

pub(crate) fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
