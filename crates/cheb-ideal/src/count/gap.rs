//! How small a polynomial can be at a solution without vanishing there.
//!
//! Let `ξ` be an isolated solution of `m` integer equations `f_i` of degrees `d_i`, with product `Δ`, and
//! let `g` be an integer polynomial of degree `e`. Take the resultant of the `f_i - ε x_i^(d_i)` and `u - g`.
//! Its lowest coefficient in `ε` is a nonzero integer polynomial in `u` with the root `g(ξ)`, and its
//! coefficients are at most `H = (1 + ‖g‖)^Δ · Π (1 + ‖f_i‖)^(eΔ/d_i)`. By Cauchy's bound, a root that is not
//! zero exceeds `1/(1 + H)`.

use cheb_poly::{Equation, System};

use super::integers::Cleared;
use crate::Error;

/// For each `g`, a number of bits such that at an isolated solution of the square system, `g` is either
/// zero or above `2^-bits` in size. A cosine equation is measured as twice itself, times the least monomial
/// in `v` that makes it a polynomial.
///
/// # Errors
///
/// A root-system basis is past the limits of `cheb-poly`.
pub fn gap_bits(square: &System, conditions: &[&Equation]) -> Result<Vec<u64>, Error> {
    let cleared = |f| Cleared::new(square.basis(), f);
    let equations = square.equations().iter().map(cleared).collect::<Result<Vec<_>, _>>()?;
    let bezout = equations.iter().fold(1, |product: u64, f| product.saturating_mul(f.degree));
    // A product that has saturated stays so.
    let share = |f: &Cleared| if bezout == u64::MAX { bezout } else { bezout / f.degree };
    let norms = equations.iter().map(|f| share(f).saturating_mul(f.norm_bits + 1));
    let norms = norms.fold(0, u64::saturating_add);
    let bits = |g: Cleared| {
        let own = bezout.saturating_mul(g.norm_bits + 1);
        own.saturating_add(norms.saturating_mul(g.degree)).saturating_add(g.factor_bits + 1)
    };
    conditions.iter().map(|g| cleared(g).map(bits)).collect()
}

#[test]
fn the_gap_is_below_a_near_miss() {
    // At x = √2, the convergent p/q leaves q·x - p = 1/(q√2 + p).
    let (mut p, mut q) = (1.0f64, 1.0f64);
    while p < 1e15 {
        let equations = [[(vec![2], 1.0), (vec![0], -2.0)], [(vec![1], q), (vec![0], -p)]];
        let [square, line] =
            equations.map(|f| System::from_terms(cheb_poly::Basis::Monomial, [f]).unwrap());
        let bits = gap_bits(&square, &[&line.equations()[0]]).unwrap()[0] as f64;
        let needed = (q * 2f64.sqrt() + p).log2();
        assert!(needed < bits && bits < 2.0 * needed + 30.0, "{p}/{q}: {bits}");
        (p, q) = (p + 2.0 * q, p + q);
    }
}
