//! Two equations that nearly agree, as one of them and their difference.
//!
//! The thresholds here are tuned. The change is exact and keeps the ideal, so they only steer.

use std::collections::BTreeMap;

use num_complex::Complex;
use num_rational::BigRational;

use super::square::{log2_coefficient, log2_size};
use super::{Equation, System};
use crate::Coefficient;

/// The difference is taken if its degree is lower by this much, or its coefficients by so many bits. Doubles
/// then cannot tell the two curves apart, far from the origin or anywhere.
const LEAST_DROP: usize = 8;
const LEAST_CANCELLATION: i64 = 20;

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl System {
    /// For two equations `f`, `g` in two variables that nearly agree up to a factor `r`: the system of the
    /// shorter one and `g - r·f`, which has the same solutions and multiplicities, and that of `r·f` and `g`.
    pub fn with_difference(&self) -> Option<[Self; 2]> {
        let ([f, g], 2) = (self.equations(), self.variables()) else { return None };
        let (f, g) = if f.total_degree() <= g.total_degree() { (f, g) } else { (g, f) };
        let degree = |a: &[i32]| a.iter().map(|k| k.unsigned_abs() as usize).sum::<usize>();
        let exact = |c: &Coefficient| c.exact().unwrap_or_default();
        let (leading, c) = f.terms().max_by_key(|(a, c)| (degree(a), log2_coefficient(c)))?;
        let ratio = exact(g.terms().find(|term| term.0 == leading)?.1) / exact(c);

        let mut pairs: BTreeMap<_, [Option<&Coefficient>; 2]> = BTreeMap::new();
        for (side, equation) in [f, g].into_iter().enumerate() {
            equation.terms().for_each(|(a, c)| pairs.entry(a).or_default()[side] = Some(c));
        }
        let difference = |pair: &[Option<&Coefficient>; 2]| {
            let [c, d]: [Complex<BigRational>; 2] = pair.map(|c| c.map(exact).unwrap_or_default());
            Coefficient::from(d - &ratio * c)
        };
        // Both tests end at the first term that fails, which spares most systems the exact arithmetic.
        let (top, size) = (g.total_degree(), log2_size(g));
        let is_lower =
            |(a, pair): (&&[i32], _)| degree(a) + LEAST_DROP <= top || difference(pair).is_zero();
        let is_smaller =
            |c: Coefficient| c.is_zero() || log2_coefficient(&c) + LEAST_CANCELLATION <= size;
        if !pairs.iter().all(is_lower) && !pairs.values().map(difference).all(is_smaller) {
            return None;
        }
        let mut rest = Equation::empty(2);
        let terms = pairs.iter().map(|(a, pair)| (a, difference(pair)));
        for (a, c) in terms.filter(|term| !term.1.is_zero()) {
            rest.exponents.extend(*a);
            rest.coefficients.push(c);
        }
        let coefficients = f.coefficients.iter().map(|c| (&ratio * exact(c)).into()).collect();
        let scaled = Equation { coefficients, ..f.clone() };
        let shorter = if g.terms().len() < f.terms().len() { g } else { f };
        let system = |equations| Self { basis: self.basis, equations, domain: self.domain.clone() };
        let is_independent = !rest.coefficients.is_empty();
        is_independent.then(|| [vec![shorter.clone(), rest], vec![scaled, g.clone()]].map(system))
    }
}
