//! The ideal of an image in any codimension, by eliminating the parameters modulo a prime.
//!
//! The graph of the map is made homogeneous, and the parameters go one at a time. Without the
//! first, small cases were measured to take thousands of times as long; without the second, two or
//! three.

use cheb_arith::budget::Refusal;
use cheb_ideal::groebner::{Basis, Order};
use cheb_ideal::modular::Context;
use cheb_ideal::modular::sparse::{Sparse, total_degree};

use super::{relation, vanishing};
use crate::limits::equation_budget;
use crate::map::{Map, ModularMap};
use crate::polynomial::power;
use crate::{Error, Polynomial};

/// The operations allowed for each step that only makes the generators fewer or smaller.
const TIDYING_ALLOWANCE: u64 = 1_000_000_000;

/// Generators of the ideal, each an element of a reduced Gröbner basis with its leading term first.
pub(super) fn generators(context: &mut Context, map: &ModularMap) -> Result<Vec<Sparse>, Error> {
    let n = map.coordinates.len();
    let (mut weighted, mut weights) = graph(context, map, n)?;
    for _ in 0..map.variables {
        let order = Order { eliminated: 1, weights: weights.clone() };
        weighted = Basis::new(context, order, &weighted)?.polynomials(context, true)?;
        weighted.iter_mut().flatten().for_each(|(exponent, _)| drop(exponent.drain(..1)));
        weights.remove(0);
    }
    weighted.iter_mut().flatten().for_each(|(exponent, _)| exponent.truncate(n));
    // The basis for the plain degree holds generators of the lowest degrees.
    let graded = context.attempt(TIDYING_ALLOWANCE, |context| {
        Basis::new(context, Order::graded(n), &weighted)?.polynomials(context, false)
    });
    let order = Order::graded(n);
    let homogeneous = prune(context, &order, graded.unwrap_or(weighted), 0);
    // In affine space a generator can also follow from the others by way of higher degrees.
    Ok(prune(context, &order, homogeneous, 2))
}

/// Sorts the generators by degree, and drops each one that those before it are seen to generate
/// within `slack` of its degree. Those that the allowance does not reach are kept.
pub(crate) fn prune(
    context: &mut Context,
    order: &Order,
    mut generators: Vec<Sparse>,
    slack: u64,
) -> Vec<Sparse> {
    generators.sort_by_cached_key(|generator| order.degree(generator));
    let mut needed = Vec::new();
    context.attempt(TIDYING_ALLOWANCE, |context| {
        let mut ideal = Basis::new(context, order.clone(), &[])?;
        for generator in &generators {
            let limit = order.degree(generator) + slack;
            ideal.extend(context, &[], limit)?;
            needed.push(ideal.extend(context, std::slice::from_ref(generator), limit)?);
        }
        Ok(())
    });
    let needed = needed.into_iter().chain(std::iter::repeat(true));
    generators.into_iter().zip(needed).filter(|pair| pair.1).map(|pair| pair.0).collect()
}

/// For a curve whose last coordinate is its parameter: an equation `c·x_last - P(the others)`, if
/// there is one, and whether it is proved.
pub(crate) fn inverse(map: &Map, seed: u64) -> Result<Option<(Polynomial, bool)>, Error> {
    let context = &mut Context::new(seed, equation_budget());
    let curve = map.reduce(context)?;
    let n = curve.coordinates.len() - 1;
    let (graph, weights) = graph(context, &curve, n)?;
    let order = Order { eliminated: 1, weights };
    let mut basis = Basis::new(context, order, &graph)?.polynomials(context, false)?;
    basis.iter_mut().flatten().for_each(|(exponent, _)| exponent.truncate(n + 1));
    let is_parameter = |e: &[u32]| e[0] == 1 && e[1..].iter().all(|&k| k == 0);
    let Some(mut relation) = basis.into_iter().find(|f| is_parameter(&f[0].0)) else {
        return Ok(None);
    };
    relation.iter_mut().for_each(|(exponent, _)| exponent.rotate_left(1));
    let mut lifted = relation::lift(context, map, &[relation])?;
    let is_proved = vanishing::is_proved(context, map, &lifted)?;
    Ok(lifted.pop().map(|relation| (relation, is_proved)))
}

/// The equations `x_j - φ_j(t)` of the first `n` coordinates, and the weights of the variables
/// `t, x, h`. Each `x_j` weighs the degree of `φ_j`, and `h` makes the equations homogeneous.
fn graph(
    context: &mut Context,
    map: &ModularMap,
    n: usize,
) -> Result<(Vec<Sparse>, Vec<u32>), Error> {
    let (field, m) = (context.field, map.variables);
    let monomial = |entry: &dyn Fn(usize) -> u32| (0..=m + n).map(entry).collect();
    let (mut equations, mut weights) = (Vec::new(), vec![1; m + n + 1]);
    for (j, f) in map.coordinates[..n].iter().enumerate() {
        context.budget.spend(f.len() * (m + n) * 100)?;
        Error::check(
            "the degree of a coordinate",
            total_degree(f),
            cheb_ideal::limits::MAX_DEGREE,
        )?;
        let degree = total_degree(f).max(1) as u32;
        let padded = |e: &[u32]| [e, &vec![0; n], &[degree - e.iter().sum::<u32>()]].concat();
        let terms = f.iter().map(|(e, c)| (padded(e), field.neg(*c)));
        equations.push(terms.chain([(monomial(&|i| (i == m + j).into()), 1)]).collect());
        weights[m + j] = degree;
    }
    if map.on_torus {
        let h_squared = (power(m + n, 2), field.neg(1));
        let pair = |k: usize| vec![(monomial(&|i| (i / 2 == k).into()), 1), h_squared.clone()];
        equations.extend((0..m / 2).map(pair));
    }
    Ok((equations, weights))
}
