//! The generic number of solutions on tensor supports, exactly, as a signed sum of mixed volumes.
//!
//! The basis functions of an equation have common zeros only at infinity in `(P¹)^m`. Near each point
//! there they are monomials times units, because the roots of `T_k` are simple. So the generic count,
//! an intersection number on a blow-up, is a sum over the ways to give each axis a [`Ray`]: the product
//! of the weights times the mixed volume of the down-closures of the supports as the rays see them.
//! `docs/completeness.md` derives this.

use std::collections::{BTreeMap, BTreeSet};

use cheb_arith::budget::product;
use cheb_poly::System;
use cheb_polytope::{Polytope, mixed_volume};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::bound::support;
use crate::Error;
use crate::modular::Budget;

/// The operations in mapping and sorting one coordinate of a point. Measured.
const COORDINATE_COST: usize = 40;

/// The operations in a volume, for each point and each corner of the cube. Measured.
const VOLUME_COST: usize = 1_500;

type Points = Vec<Vec<i64>>;

/// A place on one axis, and what it makes of a degree `k`.
enum Ray {
    /// The order `k` of the pole.
    Infinity,
    /// 0 for the listed degrees, whose `T_k` vanishes there, and 1 for the others.
    Finite(Vec<i32>),
}

impl Ray {
    fn image(&self, k: i32) -> i64 {
        match self {
            Self::Infinity => k.into(),
            Self::Finite(vanishing) => vanishing.binary_search(&k).is_err().into(),
        }
    }
}

/// The number of solutions of a generic tensor system on these supports, with constant terms.
pub(super) fn generic_count(system: &System, budget: &mut Budget) -> Result<usize, Error> {
    let (m, origin) = (system.variables(), vec![0; system.variables()]);
    let mut supports: Vec<Vec<&[i32]>> = Vec::new();
    let mut places = Vec::new();
    for equation in system.equations() {
        let own: Vec<_> = support(equation).filter(|a| *a != origin).chain([&origin[..]]).collect();
        places.push(supports.iter().position(|other| *other == own).unwrap_or_else(|| {
            supports.push(own);
            supports.len() - 1
        }));
    }
    let axis = |j: usize| rays(&supports.iter().flatten().map(|a| a[j]).collect(), budget);
    let axes = (0..m).map(axis).collect::<Result<Vec<_>, _>>()?;
    let cones = product(axes.iter().map(Vec::len));
    let terms = supports.iter().map(Vec::len).sum();
    budget.foresee(product([cones, terms, m, COORDINATE_COST]))?;

    // Most cones see the same supports as another, and their weights cancel.
    let mut weights = BTreeMap::<Vec<Points>, BigInt>::new();
    for mut index in 0..cones {
        let digit = |rays: &'_ Vec<_>| {
            let place;
            (index, place) = index.div_rem(&rays.len());
            place
        };
        let chosen: Vec<_> = axes.iter().map(digit).collect();
        let cone: Vec<&(Ray, i64)> = axes.iter().zip(chosen).map(|(rays, i)| &rays[i]).collect();
        // Away from infinity the constant term fills the unit cube, and the weights sum to zero.
        if cone.iter().any(|ray| matches!(ray.0, Ray::Infinity)) {
            let image = |a: &&[i32]| a.iter().zip(&cone).map(|(&k, ray)| ray.0.image(k)).collect();
            let seen = supports.iter().map(|points| maximal(points.iter().map(image), budget));
            *weights.entry(seen.collect::<Result<_, _>>()?).or_default() +=
                cone.iter().map(|ray| BigInt::from(ray.1)).product::<BigInt>();
        }
    }
    weights.retain(|_, weight| !weight.is_zero());

    let corners = 2usize.saturating_pow(m as u32);
    let cost = |seen: &Vec<Points>| {
        let points = seen.iter().map(Vec::len).sum();
        product([VOLUME_COST, points, corners, if seen.len() > 1 { corners } else { m }])
    };
    budget.foresee(weights.keys().map(cost).fold(0, usize::saturating_add))?;
    let mut count = BigInt::ZERO;
    for (seen, weight) in weights {
        budget.spend(cost(&seen))?;
        let closures = seen.iter().map(Polytope::down_closure).collect::<Result<Vec<_>, _>>()?;
        let polytopes: Vec<_> = places.iter().map(|&place| closures[place].clone()).collect();
        count += weight * mixed_volume(&polytopes)?;
    }
    count.try_into().or(Err(Error::Unlucky("the generic count")))
}

/// The rays of an axis with these degrees, and their weights: 1 for infinity, the number of roots at
/// which just the same `T_k` vanish, and minus the number of all roots for a point where none does.
///
/// `T_k` vanishes at the `φ(2d)` points `cos(jπ/2d)`, with `j` prime to `2d`, when `k/d` is odd.
fn rays(degrees: &BTreeSet<i32>, budget: &mut Budget) -> Result<Vec<(Ray, i64)>, Error> {
    let mut vanishing = BTreeMap::<i32, Vec<i32>>::new();
    for &k in degrees.range(1..) {
        let odd = k >> k.trailing_zeros();
        budget.spend(COORDINATE_COST * odd.isqrt() as usize)?;
        let small = (1..=odd.isqrt()).filter(|divisor| odd % divisor == 0);
        for ratio in small.flat_map(|divisor| [divisor, odd / divisor]).collect::<BTreeSet<_>>() {
            vanishing.entry(k / ratio).or_default().push(k);
        }
    }
    let mut classes = BTreeMap::<Vec<i32>, i64>::new();
    for (d, degrees) in vanishing {
        budget.spend(COORDINATE_COST * d.isqrt() as usize)?;
        *classes.entry(degrees).or_default() += totient(2 * i64::from(d));
    }
    let roots: i64 = classes.values().sum();
    let finite = classes.into_iter().chain([(Vec::new(), -roots)]);
    Ok(finite.map(|(at, weight)| (Ray::Finite(at), weight)).chain([(Ray::Infinity, 1)]).collect())
}

/// Euler's `φ(n)`.
fn totient(mut n: i64) -> i64 {
    let (mut count, mut factor) = (n, 2);
    while n > 1 {
        if factor * factor > n {
            factor = n;
        }
        if n % factor == 0 {
            count -= count / factor;
        }
        while n % factor == 0 {
            n /= factor;
        }
        factor += 1;
    }
    count
}

/// The points that no other exceeds in every coordinate. They have the same down-closure.
fn maximal(points: impl Iterator<Item = Vec<i64>>, budget: &mut Budget) -> Result<Points, Error> {
    let mut kept: Points = Vec::new();
    // A point comes after all that exceed it.
    for point in points.collect::<BTreeSet<_>>().into_iter().rev() {
        budget.spend(point.len() * (COORDINATE_COST + kept.len()))?;
        if !kept.iter().any(|other| other.iter().zip(&point).all(|(a, b)| a >= b)) {
            kept.push(point);
        }
    }
    Ok(kept)
}
