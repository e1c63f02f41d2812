//! A proof that a system has finitely many solutions, and at most so many.
//!
//! 1. Perturb each equation to `f_i - ε x_i^(d_i)` and take the resultant with `u_0 + Σ u_j x_j`. Its
//!    lowest coefficient in `ε` is an integer polynomial `R(u)`, with one linear factor for the limit of
//!    each solution as `ε → 0`.
//! 2. Let `M` be a coefficient of `R` of the highest degree in `u_0`. Modulo a prime that does not divide
//!    `M`, no finite limit goes to infinity, so the count there is at least the true one.
//! 3. If the solutions are infinite, the same holds of their section by generic hyperplanes, so they are
//!    infinite modulo such a prime too.
//! 4. `|M|` is below [`resultant_bits`]. Primes whose product is larger cannot all divide it, so the
//!    largest of their counts is an upper bound.
//!
//! `docs/completeness.md` has the details.

use cheb_poly::{Basis, System};

use super::integers::{Cleared, generators, length};
use super::primes::{Primes, primes_for};
use super::reduction;
use super::solutions::{Detail, SolutionCount, count};
use crate::Error;
use crate::groebner::Trace;
use crate::limits::MAX_WORK;
use crate::modular::Context;

/// The first prime may use this share of the allowance, even if the others would then not fit. It is a
/// second opinion on the count. Tuned.
const FIRST_SHARE: usize = 16;

/// Learning a trace may cost so many counts, and a replay costs at least the second share of one. Tuned.
const LEARNING_FACTOR: usize = 8;
const TRACE_GAIN: usize = 100;

/// Checks `first` at another prime and returns the likelier count, with a proved bound on the sum of all
/// multiplicities if there is one within the allowance.
pub(super) fn prove(
    (system, bound): (&System, usize),
    cleared: &[Cleared],
    (first, detail): (SolutionCount, Detail),
    primes: &mut Primes,
) -> (SolutionCount, Option<usize>) {
    let at_prime = |context: &mut Context, detail| {
        let field = context.field;
        let equations = reduction::reduced(field, system, field.imaginary_unit());
        equations.map(|equations| count(context, system, &equations, bound, detail)).transpose()
    };
    let total = |context: &mut Context| -> Result<_, Error> {
        Ok(at_prime(context, Detail::Total)?.and_then(|count| count.with_multiplicity()))
    };
    let recount = |primes: &mut Primes, first: SolutionCount| {
        let second = at_prime(&mut primes.fresh(MAX_WORK), detail);
        second.ok().flatten().unwrap_or(first)
    };
    if cleared.len() == 1 {
        // A polynomial that is not zero has no more roots than its degree.
        let most = (!cleared[0].terms.is_empty()).then_some(bound);
        return (if first.has_multiple() { recount(primes, first) } else { first }, most);
    }

    let bits = resultant_bits(system, cleared);
    let needed = primes_for(bits);
    let limit = MAX_WORK.min(primes.budget.left() / needed.min(FIRST_SHARE) as u64);
    let mut context = primes.fresh(limit);
    let Ok(second) = total(&mut context) else { return (first, None) };
    let is_confirmed = second == first.with_multiplicity() && !first.has_multiple();
    let likelier = if is_confirmed { first } else { recount(primes, first) };
    if !likelier.is_finite() {
        return (likelier, None);
    }

    // Most of a Gröbner basis is spent on finding its way, which a trace is spared.
    let counted = context.budget.spent();
    let learning = (counted.saturating_mul(LEARNING_FACTOR.min(needed / 2)) as u64).min(MAX_WORK);
    let is_hopeful = primes.budget.allows(needed.saturating_mul(counted / TRACE_GAIN));
    let trace = (generators(system, cleared).filter(|_| is_hopeful && system.variables() > 1))
        .and_then(|generators| Trace::learn(&mut primes.fresh(learning), generators).ok()?)
        .filter(|(trace, _)| Some(trace.count) == second && trace.cost < counted);
    let most = match trace.map(|(trace, _)| trace.holds_up_to(bits, &mut primes.budget)) {
        Some(Ok(true)) => second,
        _ => primes
            .enough(needed, (counted, limit), total)
            .ok()
            .and_then(|totals| totals.into_iter().max()),
    };
    (likelier, most)
}

/// `log2` of a bound on the integer that a bad prime must divide.
///
/// A resultant is at most the product of the 1-norms of its polynomials, each to the power of the
/// resultant's degree in it. That is `Δ = Π d_i` for the linear form and `Δ/d_i` for equation `i`. With
/// the perturbation, a generic combination of the equations or a generic hyperplane has a norm of at most
/// `max(1 + Σ ‖f_i‖, m + 2)`.
///
/// Poles are one more equation `z·Π p_j = 1` in one more variable. Of more equations than variables, the
/// combinations have the highest degrees.
fn resultant_bits(system: &System, cleared: &[Cleared]) -> u64 {
    let (equations, poles) = cleared.split_at(system.equations().len());
    let mut sizes: Vec<_> = equations.iter().map(|f| (f.degree, f.norm_bits)).collect();
    let product = poles.iter().fold((1, 1), |(d, bits), p| (d + p.degree, bits + p.norm_bits));
    sizes.extend((!poles.is_empty()).then_some(product));
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let m = system.variables() + usize::from(!poles.is_empty());
    let bezout_without = |left_out: usize| {
        let others = sizes[..m].iter().enumerate().filter(|(i, _)| *i != left_out);
        others.fold(1, |product: u64, (_, size)| product.saturating_mul(size.0))
    };
    let norm = sizes.iter().map(|size| size.1).max().unwrap_or(0) + length(sizes.len() + 1);
    let exponents = (0..m).map(bezout_without).fold(0, u64::saturating_add);
    let bits = (bezout_without(m).saturating_mul(length(m)))
        .saturating_add(exponents.saturating_mul(norm));
    // A Gaussian integer is replaced by its norm. In the torus no coordinate may go to zero either,
    // which takes one coefficient of `R` for each.
    let conjugates = if system.is_real() { 1 } else { 2 };
    let coefficients = if system.basis() == Basis::Cosine { m as u64 + 1 } else { 1 };
    bits.saturating_mul(conjugates * coefficients)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `ax + by = 1, cx + dy = 2` loses its solution modulo each prime factor of `ad - bc`.
    #[test]
    fn the_bound_covers_a_determinant() {
        for exponent in [0, 10, 200, 900] {
            let large = 2f64.powi(exponent);
            let row = |a: f64, b: f64, c: f64| [(vec![1, 0], a), (vec![0, 1], b), (vec![0, 0], c)];
            let rows = [row(large, large, 1.0), row(-large, large, 2.0)];
            let system = System::from_terms(Basis::Monomial, rows).unwrap();
            let bits = resultant_bits(&system, &Cleared::all(&system).unwrap());
            let determinant = 2 * exponent as u64 + 1;
            assert!((determinant + 1..determinant + 30).contains(&bits), "{exponent}: {bits}");
        }
    }
}
