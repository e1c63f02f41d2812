//! Toric ideals.

use cheb_arith::budget::Refusal;
use cheb_ideal::groebner::{Basis, Order};
use cheb_ideal::modular::Context;
use cheb_ideal::modular::sparse::Sparse;
use cheb_polytope::integer_kernel;
use ndarray::{ArrayView1, ArrayView2};
use num_bigint::BigInt;

use crate::limits::equation_budget;
use crate::{Derived, Error, Method, Polynomial, implicit};

/// The binomials `x^u - x^v` are kept as `u - v`, which cancels any common factor.
type Relation = Vec<i64>;

/// Binomials that generate the ideal of a nonnegative matrix without zero columns.
pub(crate) fn ideal(a: ArrayView2<'_, i64>, seed: u64) -> Result<Derived<Vec<Polynomial>>, Error> {
    let limit = u32::MAX.into();
    let too_large = Error::too_large("an exponent or the degree of a binomial", limit);
    let narrow = |k: &BigInt| u32::try_from(k.magnitude()).ok().and(i64::try_from(k).ok());
    let relation = |row: ArrayView1<'_, BigInt>| row.iter().map(narrow).collect();
    let lattice: Option<Vec<Relation>> =
        integer_kernel(a)?.rows().into_iter().map(relation).collect();
    let lattice = lattice.ok_or(too_large.clone())?;
    if lattice.len() <= 1 {
        let method = Method::Theorem("Theorem 2.1: the primitive vector of the kernel of A");
        return Ok(method.gives(lattice.iter().map(|relation| binomial(relation)).collect()));
    }
    let weights = a.columns().into_iter().map(|column| u32::try_from(column.sum()));
    let weights: Vec<u32> = weights.collect::<Result<_, _>>().or(Err(too_large))?;
    let context = &mut Context::new(seed, equation_budget());
    let basis = saturate(context, lattice, &weights)?;
    let minimal = implicit::prune(context, &Order { eliminated: 0, weights }, basis, 0);
    let method = Method::Modular("Theorem 2.1, by saturating a lattice basis modulo a prime");
    Ok(method.gives(minimal.iter().map(|f| binomial(&difference(f))).collect()))
}

/// Divides the lattice ideal by each variable in turn (Hoşten and Sturmfels). The binomials are
/// homogeneous, so a reverse lexicographic basis shows every factor of the last variable.
fn saturate(
    context: &mut Context,
    mut relations: Vec<Relation>,
    weights: &[u32],
) -> Result<Vec<Sparse>, Error> {
    let minus_one = context.field.neg(1);
    let modular = |relation: &Relation| sides(relation).into_iter().zip([1, minus_one]).collect();
    let mut order = Order { eliminated: 0, weights: weights.to_vec() };
    for _ in weights {
        order.weights.rotate_left(1);
        relations.iter_mut().for_each(|relation| relation.rotate_left(1));
        let generators: Vec<Sparse> = relations.iter().map(modular).collect();
        let basis = Basis::new(context, order.clone(), &generators)?.polynomials(context, false)?;
        relations = basis.iter().map(difference).collect();
    }
    Ok(relations.iter().map(modular).collect())
}

fn difference(binomial: &Sparse) -> Relation {
    binomial[0].0.iter().zip(&binomial[1].0).map(|(&u, &v)| i64::from(u) - i64::from(v)).collect()
}

fn sides(relation: &[i64]) -> [Vec<u32>; 2] {
    [1, -1].map(|sign| relation.iter().map(|k| (sign * k).max(0) as u32).collect())
}

fn binomial(relation: &[i64]) -> Polynomial {
    let terms = sides(relation).into_iter().zip([1, -1].map(BigInt::from));
    Polynomial::from_terms(terms).primitive_part()
}
