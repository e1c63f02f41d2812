//! Linear relations between monomials on the image of a map.

use num_bigint::BigInt;

use crate::limits::product;
use crate::map::{Map, ModularMap};
use crate::modular::Context;
use crate::modular::lift::Lift;
use crate::modular::linear::Span;
use crate::modular::sparse::{self, Powers, Sparse};
use crate::{Error, Polynomial};

/// The operations in the elimination of [`first_relation`].
pub(super) fn cost(monomials: usize) -> usize {
    product([monomials; 3]) / 3
}

fn samples(
    context: &mut Context,
    map: &ModularMap,
    monomials: &[Vec<u32>],
    count: usize,
) -> Result<Vec<Powers>, Error> {
    let degrees = sparse::degrees(map.coordinates.len(), monomials.iter());
    let table: usize = degrees.iter().map(|&k| k as usize + 1).sum();
    // Weighted so that the budget also bounds the memory of the tables.
    context.budget.spend(product([count, 200 * table + 3 * monomials.len() * degrees.len()]))?;
    let sample = |_| Ok(Powers::new(context.field, &map.sample(context)?, &degrees));
    (0..count).map(sample).collect()
}

/// The coefficients of the relation that uses the shortest initial run of the monomials. The last
/// is 1.
pub(super) fn first_relation(
    context: &mut Context,
    map: &ModularMap,
    monomials: &[Vec<u32>],
) -> Result<Option<Vec<u64>>, Error> {
    let field = context.field;
    context.budget.foresee(cost(monomials.len()))?;
    let points = samples(context, map, monomials, monomials.len())?;
    let mut span = Span::new(field, points.len());
    for monomial in monomials {
        context.budget.spend(span.cost().min(points.len() * points.len() / 3))?;
        let values: Vec<u64> = points.iter().map(|point| point.monomial(field, monomial)).collect();
        if let Some(coordinates) = span.offer(&values) {
            let earlier = span.coefficients(coordinates, 0).into_iter().map(|c| field.neg(c));
            return Ok(Some(earlier.chain([1]).collect()));
        }
    }
    Ok(None)
}

struct Unfinished {
    place: usize,
    monomials: Vec<Vec<u32>>,
    lift: Lift,
}

/// The primitive integer equations whose images modulo the current prime are the given ones. Each
/// has 1 for its first coefficient, and is the only relation between its monomials.
pub(super) fn lift(
    context: &mut Context,
    map: &Map,
    relations: &[Sparse],
) -> Result<Vec<Polynomial>, Error> {
    let mut equations = vec![Polynomial::constant(0); relations.len()];
    let mut pending = Vec::new();
    for (place, relation) in relations.iter().enumerate() {
        let (monomials, image): (Vec<_>, Vec<_>) = relation.iter().rev().cloned().unzip();
        let mut lift = Lift::new(image.len());
        lift.add(context.field, &image, &mut context.budget)?;
        pending.push(Unfinished { place, monomials, lift });
    }
    while !pending.is_empty() {
        context.next_prime()?;
        let reduced = map.reduce(context)?;
        for mut relation in std::mem::take(&mut pending) {
            if let Some(guess) = relation.lift.guess()
                && vanishes(context, &reduced, &relation.monomials, &guess)?
            {
                let terms = relation.monomials.into_iter().zip(guess);
                equations[relation.place] = Polynomial::from_terms(terms).primitive_part();
                continue;
            }
            let image = first_relation(context, &reduced, &relation.monomials)?;
            let image = image.filter(|image| image.len() == relation.monomials.len());
            let image = image.ok_or(Error::Unlucky("the support of an equation"))?;
            relation.lift.add(context.field, &image, &mut context.budget)?;
            pending.push(relation);
        }
    }
    Ok(equations)
}

fn vanishes(
    context: &mut Context,
    map: &ModularMap,
    monomials: &[Vec<u32>],
    coefficients: &[BigInt],
) -> Result<bool, Error> {
    let field = context.field;
    let residues: Vec<u64> = coefficients.iter().map(|c| field.integer(c)).collect();
    Ok(samples(context, map, monomials, 2)?.iter().all(|point| {
        let values: Vec<u64> = monomials.iter().map(|e| point.monomial(field, e)).collect();
        field.dot(&residues, &values) == 0
    }))
}
