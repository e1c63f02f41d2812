//! A system modulo a prime, in monomials.

use cheb_arith::budget::product;
use cheb_poly::{Basis, RootSystem, System};

use super::bound::unsupported;
use crate::groebner::Order;
use crate::modular::sparse::{self, Sparse, TERM_COST};
use crate::modular::univariate::{self, Dense};
use crate::modular::{Context, Field};
use crate::{Error, groebner};

/// An equation in the basis of its system, with residues for coefficients.
pub(super) type Terms = Vec<(Vec<i32>, u64)>;

/// The equations and then the poles, modulo a prime that keeps every coefficient defined and nonzero.
pub(super) fn residues(context: &mut Context, system: &System) -> Result<Vec<Terms>, Error> {
    loop {
        context
            .budget
            .spend(system.equations().iter().map(|e| e.terms().len() * TERM_COST).sum())?;
        match reduced(context.field, system, context.field.imaginary_unit()) {
            Some(equations) => return Ok(equations),
            None => context.next_prime()?,
        }
    }
}

/// The equations and then the poles, modulo this prime, with `i` for the imaginary unit, if every coefficient survives.
pub(super) fn reduced(field: Field, system: &System, i: u64) -> Option<Vec<Terms>> {
    let residue = |c| field.coefficient(c, i).filter(|&residue| residue != 0);
    let reduced = (system.equations().iter().chain(system.poles()))
        .map(|equation| equation.terms().map(|(e, c)| Some((e.to_vec(), residue(c)?))).collect());
    reduced.collect()
}

/// The equation as a polynomial. A cosine equation is multiplied by the least monomial in `v` that
/// clears its denominators.
pub(super) fn polynomial(
    context: &mut Context,
    basis: Basis,
    terms: &Terms,
) -> Result<Sparse, Error> {
    let unsigned = terms.iter().map(|(e, c)| (e.iter().map(|&k| k as u32).collect(), *c));
    match basis {
        Basis::Monomial => Ok(unsigned.collect()),
        Basis::Tensor => sparse::from_tensor(context, unsigned.collect()),
        Basis::RootSystem(roots) => from_root_system(context, roots, terms),
        Basis::Cosine => {
            let variables = terms.first().map_or(0, |term| term.0.len());
            let reach = |i: usize| terms.iter().map(|term| term.0[i].abs()).max().unwrap_or(0);
            let shift: Vec<i32> = (0..variables).map(reach).collect();
            let shifted = |e: Vec<i32>| e.iter().zip(&shift).map(|(k, s)| (k + s) as u32).collect();
            Ok(sparse::collect(context.field, both_signs(terms).map(|(e, c)| (shifted(e), c))))
        }
        other => Err(unsupported(other)),
    }
}

/// The ideal of a system's solutions.
pub(super) struct Ideal {
    pub generators: Vec<Sparse>,
    pub variables: usize,
    /// The variables that are the system's own.
    pub coordinates: Vec<usize>,
}

impl Ideal {
    /// From the system's equations and any of its poles. Each pole gets a variable for its reciprocal.
    pub(super) fn new(
        context: &mut Context,
        system: &System,
        residues: &[Terms],
    ) -> Result<Self, Error> {
        let (m, k) = (system.variables(), system.equations().len());
        if system.basis() == Basis::Cosine {
            let (generators, coordinates) = (on_torus(context, residues, m), (0..m).map(|j| 2 * j));
            return Ok(Self { generators, variables: 2 * m, coordinates: coordinates.collect() });
        }
        let (variables, mut generators) = (m + residues.len() - k, Vec::new());
        for (i, terms) in residues.iter().enumerate() {
            let mut f = polynomial(context, system.basis(), terms)?;
            f.iter_mut()
                .for_each(|(a, _)| a.extend((k..residues.len()).map(|j| u32::from(i == j))));
            f.extend((i >= k).then(|| (vec![0; variables], context.field.neg(1))));
            generators.push(f);
        }
        Ok(Self { generators, variables, coordinates: (0..m).collect() })
    }

    pub(super) fn basis(&self, context: &mut Context) -> Result<groebner::Basis, Error> {
        groebner::Basis::new(context, Order::graded(self.variables), &self.generators)
    }
}

/// The polynomial of a system in one variable whose roots are its solutions, or zero if those are not finite.
pub(super) fn in_one_variable(
    context: &mut Context,
    system: &System,
    residues: &[Terms],
) -> Result<Dense, Error> {
    let (field, mut common) = (context.field, Dense::new());
    for (i, terms) in residues.iter().enumerate() {
        let f = sparse::on_axis(&polynomial(context, system.basis(), terms)?, 0);
        context.budget.spend(product([2, f.len(), common.len()]))?;
        common = match i < system.equations().len() {
            true if common.is_empty() => f,
            true => univariate::gcd(field, common, f),
            false if f.is_empty() => vec![1],
            false if common.is_empty() => common,
            false => univariate::without_roots_of(field, common, f),
        };
    }
    Ok(common)
}

/// A cosine system as polynomials in `v_1, 1/v_1, v_2, 1/v_2, …`, with the relations between them.
fn on_torus(context: &Context, equations: &[Terms], m: usize) -> Vec<Sparse> {
    let field = context.field;
    let split =
        |e: Vec<i32>| e.iter().flat_map(|&k| [k.max(0) as u32, (-k).max(0) as u32]).collect();
    let polynomial = |terms| sparse::collect(field, both_signs(terms).map(|(e, c)| (split(e), c)));
    let relation = |i: usize| {
        let pair = (0..2 * m).map(|j| u32::from(j / 2 == i)).collect();
        vec![(pair, 1), (vec![0; 2 * m], field.neg(1))]
    };
    equations.iter().map(polynomial).chain((0..m).map(relation)).collect()
}

/// Twice a cosine equation, as Laurent terms.
pub(super) fn both_signs(terms: &Terms) -> impl Iterator<Item = (Vec<i32>, u64)> {
    terms.iter().flat_map(|(e, c)| [1, -1].map(|sign| (e.iter().map(|k| sign * k).collect(), *c)))
}

fn from_root_system(
    context: &mut Context,
    roots: RootSystem,
    terms: &Terms,
) -> Result<Sparse, Error> {
    let field = context.field;
    let weights = terms.iter().map(|(e, _)| e.iter().map(|&k| i64::from(k)).collect::<Vec<_>>());
    let mut expanded = Vec::new();
    for ((weight, factor), polynomial) in terms.iter().zip(roots.chebyshev_polynomials(weights)?) {
        context.budget.spend(2 * TERM_COST * polynomial.len())?;
        // In a system the zero weight stands for 1, not for `T_0 = |W|`.
        let is_constant = weight.iter().all(|&k| k == 0);
        for (exponent, coefficient) in polynomial {
            let residue = field.rational(&coefficient).ok_or(Error::Unlucky("the prime"))?;
            expanded.push((exponent, field.mul(*factor, if is_constant { 1 } else { residue })));
        }
    }
    Ok(sparse::collect(field, expanded))
}
