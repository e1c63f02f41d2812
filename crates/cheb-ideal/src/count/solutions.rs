//! The solutions of one system, with their multiplicities.

use cheb_arith::budget::Refusal;
use cheb_poly::{Basis, System};

use super::bound::root_bound;
use super::reduction;
use super::reduction::{Ideal, Terms};
use crate::Error;
use crate::groebner::Isolated;
use crate::limits::MAX_SOLUTIONS;
use crate::modular::sparse::{Sparse, affine_bound, on_axis};
use crate::modular::symmetric::SymmetricPair;
use crate::modular::univariate::{self, Dense};
use crate::modular::{Context, Field, Rigour, bivariate};

/// The result of [`count_solutions`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolutionCount {
    is_finite: bool,
    dimension: Option<isize>,
    isolated: Option<Vec<(usize, usize)>>,
}

impl SolutionCount {
    fn finite(profile: Vec<(usize, usize)>) -> Self {
        let dimension = Some(-isize::from(profile.is_empty()));
        Self { is_finite: true, dimension, isolated: Some(profile) }
    }

    fn simple(count: usize) -> Self {
        Self::finite(if count == 0 { Vec::new() } else { vec![(1, count)] })
    }

    fn infinite(dimension: Option<usize>, isolated: Option<Vec<(usize, usize)>>) -> Self {
        Self { is_finite: false, dimension: dimension.map(|d| d as isize), isolated }
    }

    /// Whether there are finitely many solutions, possibly none.
    pub fn is_finite(&self) -> bool {
        self.is_finite
    }

    /// The dimension of the solution set: `-1` if it is empty, and `None` if it is positive but took too
    /// long to find.
    pub fn dimension(&self) -> Option<isize> {
        self.dimension
    }

    /// `(multiplicity, number of distinct solutions)` by increasing multiplicity, without zero
    /// counts. `None` if the solutions are not finite.
    pub fn profile(&self) -> Option<&[(usize, usize)]> {
        self.isolated().filter(|_| self.is_finite)
    }

    /// The profile of the isolated solutions. Of a set that is not finite, only a [`Counter`](super::Counter)
    /// seeks it.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn isolated(&self) -> Option<&[(usize, usize)]> {
        self.isolated.as_deref()
    }

    /// Whether an isolated solution is known to be multiple.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn has_multiple(&self) -> bool {
        self.isolated.iter().flatten().any(|pair| pair.0 > 1)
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
    let context = &mut super::context(seed, None);
    let equations = reduction::residues(context, system)?;
    // This comes first, since the bound may be past a limit.
    if let Some(count) = evident(system, &equations) {
        return Ok(count);
    }
    let bound = root_bound(system)?.count();
    count(context, system, &equations, bound, Detail::Multiplicities)
}

/// What is asked of a count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// All are listed as simple. With [`Rigour::InIdeal`](crate::modular::Rigour::InIdeal), no random choice
    /// can make their number too small, or finite.
    Total,
    Multiplicities,
    /// Also those of the isolated solutions of a set that is not finite, if this many operations find them.
    /// It is tried whatever the bound, which may be far above the count.
    Isolated(u64),
}

/// Counts the solutions of `equations`, which have the basis of `system` and this root bound.
pub(super) fn count(
    context: &mut Context,
    system: &System,
    equations: &[Terms],
    bound: usize,
    detail: Detail,
) -> Result<SolutionCount, Error> {
    if let Some(count) = evident(system, equations) {
        return Ok(count);
    }
    let quick = by_elimination(context, system, equations, bound, detail)?;
    match (quick, detail) {
        (Some(curve), Detail::Isolated(allowance)) if curve.isolated.is_none() => {
            let job = |context: &mut Context| by_basis(context, system, equations, detail);
            Ok(context.attempt(allowance, job).unwrap_or(curve))
        }
        (Some(count), _) => Ok(count),
        (None, _) => {
            // A proof follows a count that has succeeded.
            if context.rigour == Rigour::Likely && !matches!(detail, Detail::Isolated(_)) {
                let what = "the root bound of a system counted by a Gröbner basis";
                Error::check(what, bound, MAX_SOLUTIONS)?;
            }
            by_basis(context, system, equations, detail)
        }
    }
}

/// The count in one variable, and that of two equations in two if a resultant is affordable.
fn by_elimination(
    context: &mut Context,
    system: &System,
    equations: &[Terms],
    bound: usize,
    detail: Detail,
) -> Result<Option<SolutionCount>, Error> {
    let (basis, m) = (system.basis(), system.variables());
    let (proper, poles) = equations.split_at(system.equations().len());
    let curve = || SolutionCount::infinite(Some(1), (m == 1).then(Vec::new));
    let are_axes = system.is_on_torus() && poles.iter().all(|pole| pole.len() == 1);
    if m > 1 && (proper.len() > 2 || !poles.is_empty() && !are_axes) {
        return Ok(None);
    }
    if let ([f, g], Basis::Cosine, Detail::Total, 2) = (proper, basis, detail, m) {
        let laurent = [f, g].map(|terms| reduction::both_signs(terms).collect());
        let pair = SymmetricPair::new(laurent, bound);
        if !context.budget.allows(pair.cost()) {
            return Ok(None);
        }
        context.budget.spend(pair.cost())?;
        let count = pair.count(context.field, &context.budget)?;
        return Ok(Some(count.map_or_else(curve, SolutionCount::simple)));
    }
    if detail != Detail::Total {
        context.budget.foresee(univariate::multiplicities_cost(bound))?;
    }
    let eliminant = if m == 1 {
        Some(reduction::in_one_variable(context, system, equations)?)
    } else {
        let f = reduction::polynomial(context, basis, &proper[0])?;
        let g = reduction::polynomial(context, basis, &proper[1])?;
        // A common factor may be a pole.
        eliminant(context, &[f, g], basis == Basis::Cosine || !poles.is_empty())?
            .filter(|eliminant| poles.is_empty() || !eliminant.is_empty())
    };
    let count = |eliminant: Dense| match detail {
        _ if eliminant.is_empty() => Ok(curve()),
        Detail::Total => Ok(SolutionCount::simple(univariate::degree(&eliminant))),
        _ => univariate::multiplicities(context.field, eliminant, &context.budget)
            .map(SolutionCount::finite),
    };
    eliminant.map(count).transpose()
}

fn by_basis(
    context: &mut Context,
    system: &System,
    equations: &[Terms],
    detail: Detail,
) -> Result<SolutionCount, Error> {
    let ideal = Ideal::new(context, system, equations)?;
    let mut basis = ideal.basis(context)?;
    let finite = match detail {
        Detail::Total => basis.solution_count()?.map(SolutionCount::simple),
        _ => basis.multiplicities(context)?.map(SolutionCount::finite),
    };
    if let Some(count) = finite {
        return Ok(count);
    }
    let dimension = basis.dimension(&mut context.budget).ok();
    let job =
        |context: &mut Context| Isolated::new(context, basis, &ideal.generators)?.profile(context);
    let isolated = match detail {
        Detail::Isolated(allowance) => context.attempt(allowance, job),
        _ => None,
    };
    Ok(SolutionCount::infinite(dimension, isolated))
}

/// The count, if constant equations settle it.
fn evident(system: &System, equations: &[Terms]) -> Option<SolutionCount> {
    let (m, (proper, poles)) = (system.variables(), equations.split_at(system.equations().len()));
    let is_constant = |terms: &Terms| matches!(&terms[..], [(e, _)] if e.iter().all(|&k| k == 0));
    if proper.iter().any(is_constant) {
        return Some(SolutionCount::simple(0));
    }
    let nonzero = proper.iter().filter(|terms| !terms.is_empty()).count();
    (poles.is_empty() && nonzero < m.min(2))
        .then(|| SolutionCount::infinite(Some(m - nonzero), Some(Vec::new())))
}

/// A polynomial with one root for each solution of two equations, or zero if those are not
/// finite. `None` if it would cost too much, as it does for sparse equations of high degree.
fn eliminant(
    context: &mut Context,
    polynomials: &[Sparse; 2],
    in_torus: bool,
) -> Result<Option<Dense>, Error> {
    let [f, g] = polynomials;
    if f.is_empty() || g.is_empty() {
        return Ok(None);
    }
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
