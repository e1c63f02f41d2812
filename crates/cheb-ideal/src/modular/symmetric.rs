//! The solutions in the torus of two Laurent polynomials that `v ↦ 1/v` leaves as they are.
//!
//! 1. In the coordinates `y = v_2` and `x = v_1 / y^k`, for a suitable `k`, the highest and the lowest
//!    power of `y` in each have a single term. So no solution leaves the torus over an `x ≠ 0`.
//! 2. The resultant in `y` is then a Laurent polynomial with one root for each solution.
//! 3. By the symmetry its exponents run from `-n/2` to `n/2`, where `n` is their number.

use std::collections::BTreeSet;

use cheb_arith::budget::product;

use super::univariate::{self, INVERSE_COST};
use super::{Budget, Field};
use crate::Error;

/// The operations in raising a residue to a power. Measured.
const POWER_COST: usize = 100;

pub(crate) struct SymmetricPair {
    /// The exponents of `x` and `y`, and the coefficient.
    equations: [Vec<(i64, i64, u64)>; 2],
    /// At least half the number of solutions.
    half: usize,
}

impl SymmetricPair {
    /// Neither equation is constant, and they have at most `bound` isolated solutions.
    pub(crate) fn new(equations: [Vec<(Vec<i32>, u64)>; 2], bound: usize) -> Self {
        let sheared = |k: i64| {
            let term =
                |(a, c): &(Vec<i32>, u64)| (a[0].into(), k * i64::from(a[0]) + i64::from(a[1]), *c);
            equations.each_ref().map(|f| f.iter().map(term).collect::<Vec<_>>())
        };
        let has_one_top = |f: &Vec<(i64, i64, u64)>| {
            let top = top_degree(f) as i64;
            top > 0 && f.iter().filter(|term| term.1 == top).count() == 1
        };
        // Each edge of a Newton polygon rules out one `k` at most.
        let mut k = 0;
        while !sheared(k).iter().all(has_one_top) {
            k = i64::from(k <= 0) - k;
        }
        Self { equations: sheared(k), half: bound.div_ceil(2) }
    }

    /// The operations in [`count`](Self::count).
    pub(crate) fn cost(&self) -> usize {
        let [d, e] = self.equations.each_ref().map(|f| 2 * top_degree(f) + 1);
        let terms = self.equations.iter().map(Vec::len).sum::<usize>();
        let powers = self.exponents_of_x().len() * POWER_COST;
        let each = [
            product([2, d, e]),
            INVERSE_COST * d.min(e),
            20 * terms,
            powers,
            product([4, self.half]),
        ];
        product([each.into_iter().fold(0, usize::saturating_add), 2, self.half + 1])
    }

    fn exponents_of_x(&self) -> Vec<i64> {
        Vec::from_iter(self.equations.iter().flatten().map(|term| term.0).collect::<BTreeSet<_>>())
    }

    /// The number of solutions with multiplicity, if it is finite. The budget is only asked whether to stop.
    pub(crate) fn count(&self, field: Field, budget: &Budget) -> Result<Option<usize>, Error> {
        let exponents = self.exponents_of_x();
        let value = |x: u64| {
            budget.check_in()?;
            let inverse = field.inv(x);
            let power = |k: &i64| field.pow(if *k < 0 { inverse } else { x }, k.unsigned_abs());
            let powers: Vec<_> = exponents.iter().map(power).collect();
            let [f, g] = self.equations.each_ref().map(|f| {
                let top = top_degree(f);
                let mut in_y = vec![0; 2 * top + 1];
                for &(i, j, c) in f {
                    let entry = &mut in_y[(top as i64 + j) as usize];
                    *entry =
                        field.mul_add(c, powers[exponents.partition_point(|&k| k < i)], *entry);
                }
                in_y
            });
            Ok(field.mul(univariate::resultant(field, f, g), field.pow(x, self.half as u64)))
        };
        // This is a polynomial in `x - 1`, of the same degree.
        let values = (1..=2 * self.half as u64 + 1).map(value).collect::<Result<_, Error>>()?;
        let resultant = univariate::interpolate(field, values);
        Ok((!resultant.is_empty()).then(|| 2 * (univariate::degree(&resultant) - self.half)))
    }
}

/// The highest power of `y`.
fn top_degree(f: &[(i64, i64, u64)]) -> usize {
    f.iter().map(|term| term.1).max().unwrap_or(0) as usize
}
