//! The equation of a cosine hypersurface, in closed form.
//!
//! Its angles satisfy one relation `Σ p_j θ_j = 0` with `p` primitive. So the equation is
//! `E(T_{|p_1|}(x_1), T_{|p_2|}(x_2), …)`, where `E` vanishes on the cosines of angles with sum
//! zero.

use cheb_arith::budget::Refusal;
use cheb_ideal::modular::Budget;

use crate::limits::equation_budget;
use crate::{Error, Polynomial};

/// With seven angles, `E` has degree 32 in each of seven variables.
const MAX_ANGLES: usize = 6;

/// The irreducible equation for a primitive kernel vector.
pub(crate) fn hypersurface_equation(relation: &[i64]) -> Result<Polynomial, Error> {
    let angles = relation.iter().filter(|&&p| p != 0).count();
    Error::check(
        "the number of columns in the relation of a cosine hypersurface",
        angles,
        MAX_ANGLES,
    )?;
    let mut budget = equation_budget();
    let mut values = Vec::new();
    for (j, p) in relation.iter().enumerate().filter(|(_, p)| **p != 0) {
        values.push(Polynomial::chebyshev_t(p.unsigned_abs() as usize)?.renamed(&[j]));
    }
    Ok(zero_sum(values.len(), &mut budget)?.substitute(&values, &mut budget)?.primitive_part())
}

/// The equation between the cosines of `count ≥ 1` angles with sum zero.
fn zero_sum(count: usize, budget: &mut Budget) -> Result<Polynomial, Error> {
    let other = if count == 1 { Polynomial::constant(1) } else { Polynomial::variable(1) };
    let first = Polynomial::variable(0).minus(&other);
    (2..count).try_fold(first, |equation, next| split_last_angle(&equation, next, budget))
}

/// The product of the equation at `cos(α + β)` and at `cos(α - β)` in its last variable. These are
/// `xy ∓ s` with `s² = (1 - x²)(1 - y²)`, so the product is a norm.
fn split_last_angle(
    equation: &Polynomial,
    next: usize,
    budget: &mut Budget,
) -> Result<Polynomial, Error> {
    let [x, y] = [next - 1, next].map(Polynomial::variable);
    let one = Polynomial::constant(1);
    let xy = x.times(&y, budget)?;
    let s_squared = one.minus(&x.pow(2, budget)?).times(&one.minus(&y.pow(2, budget)?), budget)?;
    let coefficients = equation.by_powers_of(next - 1);
    let (mut even, mut odd) = (Polynomial::constant(0), Polynomial::constant(0));
    for k in (0..=coefficients.keys().last().copied().unwrap_or(0)).rev() {
        (even, odd) = (
            even.times(&xy, budget)?.plus(&odd.times(&s_squared, budget)?),
            odd.times(&xy, budget)?.plus(&even),
        );
        if let Some(coefficient) = coefficients.get(&k) {
            even = even.plus(coefficient);
        }
    }
    Ok(even.pow(2, budget)?.minus(&odd.pow(2, budget)?.times(&s_squared, budget)?))
}
