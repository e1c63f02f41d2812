//! The solutions of one system, with their multiplicities.

use cheb_arith::budget::Refusal;
use cheb_poly::{Basis, System};

use super::bound::root_bound;
use super::reduction;
use super::reduction::Terms;
use crate::groebner::Order;
use crate::limits::MAX_SOLUTIONS;
use crate::modular::sparse::{Sparse, affine_bound, on_axis};
use crate::modular::symmetric::SymmetricPair;
use crate::modular::univariate::{self, Dense};
use crate::modular::{Context, Field, Rigour, bivariate};
use crate::{Error, groebner};

/// The result of [`count_solutions`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolutionCount {
    profile: Option<Vec<(usize, usize)>>,
}

impl SolutionCount {
    /// Whether there are finitely many solutions, possibly none.
    pub fn is_finite(&self) -> bool {
        self.profile.is_some()
    }

    /// `(multiplicity, number of distinct solutions)` by increasing multiplicity, without zero
    /// counts. `None` if the solutions are not finite.
    pub fn profile(&self) -> Option<&[(usize, usize)]> {
        self.profile.as_deref()
    }

    /// Whether the solutions are finite and one is multiple.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn has_multiple(&self) -> bool {
        self.distinct() != self.with_multiplicity()
    }

    /// The number of distinct solutions, if it is finite.
    pub fn distinct(&self) -> Option<usize> {
        Some(self.profile()?.iter().map(|(_, count)| count).sum())
    }

    /// The sum of the multiplicities, if the solutions are finite.
    pub fn with_multiplicity(&self) -> Option<usize> {
        Some(self.profile()?.iter().map(|(multiplicity, count)| multiplicity * count).sum())
    }
}

/// Counts the complex solutions of this very system, modulo a random prime of 60 bits.
///
/// The multiplicities are those of the characteristic polynomial of a random linear form. It comes
/// from a resultant in two variables and from a Gröbner basis in more. A cosine system is counted
/// in points `v = exp(iu)` of the torus, not in pairs `±u`.
///
/// The answer is exact unless the prime or the form is one of the rare bad ones. It is not a proof.
///
/// # Errors
///
/// More than [`MAX_WORK`](crate::limits::MAX_WORK) operations, or a need for a Gröbner basis with a
/// [`root_bound`] past [`MAX_SOLUTIONS`].
pub fn count_solutions(system: &System, seed: u64) -> Result<SolutionCount, Error> {
    count_in(&mut super::context(seed, None), system)
}

pub(super) fn count_in(context: &mut Context, system: &System) -> Result<SolutionCount, Error> {
    let equations = reduction::residues(context, system)?;
    // This comes first, since the bound may be past a limit.
    if let Some(count) = evident(&equations) {
        return Ok(count);
    }
    count(context, system, &equations, root_bound(system)?.count(), Detail::Multiplicities)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Multiplicities,
    /// All are listed as simple. With [`Rigour::InIdeal`], no random choice
    /// can make their number too small, or finite.
    Total,
}

/// Counts the solutions of `equations`, which have the basis of `system` and this root bound.
pub(super) fn count(
    context: &mut Context,
    system: &System,
    equations: &[Terms],
    bound: usize,
    detail: Detail,
) -> Result<SolutionCount, Error> {
    let (basis, m) = (system.basis(), system.variables());
    if let Some(count) = evident(equations) {
        return Ok(count);
    }
    let expand = |context: &mut Context| -> Result<Vec<Sparse>, Error> {
        equations.iter().map(|terms| reduction::polynomial(context, basis, terms)).collect()
    };
    if let ([f, g], Basis::Cosine, Detail::Total) = (equations, basis, detail) {
        let laurent = [f, g].map(|terms| reduction::both_signs(terms).collect());
        let pair = SymmetricPair::new(laurent, bound);
        if context.budget.allows(pair.cost()) {
            context.budget.spend(pair.cost())?;
            let count = pair.count(context.field, &context.budget)?;
            return Ok(count.map_or(SolutionCount { profile: None }, simple));
        }
    } else if m <= 2 {
        if detail == Detail::Multiplicities {
            context.budget.foresee(univariate::multiplicities_cost(bound))?;
        }
        let polynomials = expand(context)?;
        if let Some(eliminant) = eliminant(context, &polynomials, basis == Basis::Cosine)? {
            return Ok(match detail {
                _ if eliminant.is_empty() => SolutionCount { profile: None },
                Detail::Total => simple(univariate::degree(&eliminant)),
                Detail::Multiplicities => SolutionCount {
                    profile: Some(univariate::multiplicities(
                        context.field,
                        eliminant,
                        &context.budget,
                    )?),
                },
            });
        }
    }
    // A proof follows a count that has succeeded, which may be far below the bound.
    if context.rigour == Rigour::Likely {
        Error::check(
            "the root bound of a system counted by a Gröbner basis",
            bound,
            MAX_SOLUTIONS,
        )?;
    }
    let (generators, variables) = match basis {
        Basis::Cosine => (reduction::on_torus(context, equations), 2 * m),
        _ => (expand(context)?, m),
    };
    let mut ideal = groebner::Basis::new(context, Order::graded(variables), &generators)?;
    Ok(match detail {
        Detail::Multiplicities => SolutionCount { profile: ideal.multiplicities(context)? },
        Detail::Total => ideal.solution_count()?.map_or(SolutionCount { profile: None }, simple),
    })
}

/// The count, if an equation is a constant that settles it.
fn evident(equations: &[Terms]) -> Option<SolutionCount> {
    let is_constant = |terms: &Terms| matches!(&terms[..], [(e, _)] if e.iter().all(|&k| k == 0));
    if equations.iter().any(is_constant) {
        return Some(simple(0));
    }
    (equations.len() <= 2 && equations.iter().any(Vec::is_empty))
        .then_some(SolutionCount { profile: None })
}

fn simple(count: usize) -> SolutionCount {
    SolutionCount { profile: Some(if count == 0 { Vec::new() } else { vec![(1, count)] }) }
}

/// A polynomial with one root for each solution of one or two equations, or zero if those are not
/// finite. `None` if it would cost too much, as it does for sparse equations of high degree.
fn eliminant(
    context: &mut Context,
    polynomials: &[Sparse],
    in_torus: bool,
) -> Result<Option<Dense>, Error> {
    let [f, g] = polynomials else { return Ok(Some(on_axis(&polynomials[0], 0))) };
    let bound = affine_bound(polynomials)?;
    let cost = bivariate::cost(f, g, bound).saturating_add(univariate::multiplicities_cost(bound));
    if !context.budget.allows(cost) {
        return Ok(None);
    }
    context.budget.spend(cost)?;
    let (field, lambda) = (context.field, bivariate::direction(context, polynomials));
    let mut eliminant = bivariate::eliminant(field, [f, g], lambda, bound, &context.budget)?;
    if in_torus && !eliminant.is_empty() {
        // The eliminant is in `s = x - λy`, so `x = s` on one axis and `y = -s/λ` on the other.
        for (axis, scale) in [(0, 1), (1, field.neg(field.inv(lambda)))] {
            let common = univariate::gcd(field, on_axis(f, axis), on_axis(g, axis));
            let common = rescaled(field, common, scale);
            eliminant = univariate::without_roots_of(field, eliminant, common);
        }
    }
    Ok(Some(eliminant))
}

/// `a(scale · s)`.
fn rescaled(field: Field, a: Dense, scale: u64) -> Dense {
    a.into_iter().zip(0..).map(|(c, k)| field.mul(c, field.pow(scale, k))).collect()
}
