//! The singular points of T-curves.
//!
//! The parameters `cos(α + β)` and `cos(α - β)` give the same point when each `a_j α` or `a_j β` is
//! a multiple of π. So `α = kπ/p` and `β = lπ/q`, where `p` or `q` divides every entry. There are
//! no cusps, since the derivatives of the coordinates have no common zero.

use std::collections::{BTreeMap, BTreeSet};

use cheb_arith::budget::{Refusal, product};
use num_integer::Integer;

use crate::limits::MAX_PIECES;
use crate::{Angle, Error, SingularPoint};

/// The pairs `p, q > 1` that cover coprime entries, with `p` dividing the first nonzero one and `q`
/// as large as it can be. The curve is smooth exactly when there are none.
pub(super) fn coverings(entries: &[usize]) -> Vec<(usize, usize)> {
    let first = entries.iter().copied().find(|&a| a > 0).unwrap_or(1);
    let divisors = (1..=first.isqrt()).filter(|d| first % d == 0).flat_map(|d| [d, first / d]);
    let partner = |p: usize| entries.iter().filter(|&a| a % p != 0).fold(0, |gcd, a| a.gcd(&gcd));
    divisors.filter(|&p| p > 1).map(|p| (p, partner(p))).filter(|&(_, q)| q > 1).collect()
}

/// For coprime entries. In the plane these are the nodes of Theorem 3.3, the Padua points.
pub(crate) fn nodes(entries: &[usize]) -> Result<Vec<SingularPoint>, Error> {
    let mut coverings = coverings(entries);
    coverings.sort_unstable();
    coverings.dedup();
    let all = coverings.clone();
    let contains = |(p, q): (usize, usize), (r, s): (usize, usize)| p % r == 0 && q % s == 0;
    coverings.retain(|&pair| !all.iter().any(|&other| other != pair && contains(other, pair)));
    let count = coverings.iter().map(|&(p, q)| product([p - 1, q - 1]) / 2);
    let count = count.fold(0, usize::saturating_add);
    Error::check("the number of singular points", count, MAX_PIECES)?;
    Error::check("the size of the singular points", count * entries.len(), 20 * MAX_PIECES)?;
    let mut branches = BTreeMap::<Vec<Angle>, BTreeSet<Angle>>::new();
    for (p, q) in coverings {
        for (k, l) in (1..p).flat_map(|k| (1..q).map(move |l| (k, l))) {
            let (alpha, beta) = ((k * q) as i128, (l * p) as i128);
            let angle = |numerator: i128| Angle::new(numerator, (p * q) as i64);
            let point = entries.iter().map(|&a| angle(a as i128 * (alpha + beta))).collect();
            branches.entry(point).or_default().extend([alpha + beta, alpha - beta].map(angle));
        }
    }
    let point = |(angles, branches): (_, BTreeSet<_>)| {
        SingularPoint::at_angles(angles, Some(branches.len()))
    };
    Ok(branches.into_iter().map(point).collect())
}
