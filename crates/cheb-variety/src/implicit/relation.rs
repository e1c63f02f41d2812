//! Linear relations between monomials on the image of a map.

use std::collections::{BTreeMap, BTreeSet};

use cheb_arith::budget::product;
use cheb_ideal::modular::Context;
use cheb_ideal::modular::lift::Lift;
use cheb_ideal::modular::linear::Span;
use cheb_ideal::modular::sparse::{self, Powers, Sparse};
use cheb_ideal::modular::univariate::INVERSE_COST;
use num_bigint::BigInt;

use crate::map::{Map, ModularMap};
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

/// The values of monomials at random points of the image, and the span of those seen so far.
struct Evaluations {
    points: Vec<Powers>,
    span: Span,
}

impl Evaluations {
    /// With enough points for `count` of the monomials to be independent.
    fn new(
        context: &mut Context,
        map: &ModularMap,
        monomials: &[Vec<u32>],
        count: usize,
    ) -> Result<Self, Error> {
        context.budget.foresee(cost(count))?;
        Ok(Self {
            points: samples(context, map, monomials, count)?,
            span: Span::new(context.field, count),
        })
    }

    /// The relation of the monomial with the independent ones before it, ending in its own
    /// coefficient 1. Without one, it joins them.
    fn relate(
        &mut self,
        context: &mut Context,
        monomial: &[u32],
    ) -> Result<Option<Vec<u64>>, Error> {
        let field = context.field;
        context.budget.spend(self.span.cost())?;
        let values: Vec<u64> =
            self.points.iter().map(|point| point.monomial(field, monomial)).collect();
        let Some(coordinates) = self.span.offer(&values) else { return Ok(None) };
        context.budget.spend(2 * self.span.cost() + INVERSE_COST * self.span.rank())?;
        let earlier = self.span.coefficients(coordinates, 0).into_iter().map(|c| field.neg(c));
        Ok(Some(earlier.chain([1]).collect()))
    }
}

/// The coefficients of the relation that uses the shortest initial run of the monomials. The last
/// is 1.
pub(super) fn first_relation(
    context: &mut Context,
    map: &ModularMap,
    monomials: &[Vec<u32>],
) -> Result<Option<Vec<u64>>, Error> {
    let mut evaluations = Evaluations::new(context, map, monomials, monomials.len())?;
    monomials
        .iter()
        .find_map(|monomial| evaluations.relate(context, monomial).transpose())
        .transpose()
}

/// Relations that write their leading monomials in one independent set, and so share an
/// elimination.
struct Group {
    tail: Vec<Vec<u32>>,
    /// The place, leading monomial and coefficients of each relation that is not yet known.
    pending: Vec<(usize, Vec<u32>, Lift)>,
}

/// The primitive integer equations whose images modulo the current prime are the given ones. Each
/// has 1 for its first coefficient, and all the other monomials together are independent.
pub(super) fn lift(
    context: &mut Context,
    map: &Map,
    relations: &[Sparse],
) -> Result<Vec<Polynomial>, Error> {
    let mut equations = vec![Polynomial::constant(0); relations.len()];
    let mut groups = groups(context, relations)?;
    while !groups.is_empty() {
        context.next_prime()?;
        let reduced = map.reduce(context)?;
        for group in &mut groups {
            for (place, lead, lift) in std::mem::take(&mut group.pending) {
                let monomials = [group.tail.as_slice(), std::slice::from_ref(&lead)].concat();
                match lift.guess() {
                    Some(guess) if vanishes(context, &reduced, &monomials, &guess)? => {
                        equations[place] = Polynomial::from_terms(monomials.into_iter().zip(guess))
                            .primitive_part();
                    }
                    _ => group.pending.push((place, lead, lift)),
                }
            }
        }
        groups.retain(|group| !group.pending.is_empty());
        groups.iter_mut().try_for_each(|group| group.add_prime(context, &reduced))?;
    }
    Ok(equations)
}

/// Joins the relations whose tails share a monomial.
fn groups(context: &mut Context, relations: &[Sparse]) -> Result<Vec<Group>, Error> {
    let mut joined: Vec<(BTreeSet<&Vec<u32>>, Vec<usize>)> = Vec::new();
    for (place, relation) in relations.iter().enumerate() {
        let (mut tail, mut places): (BTreeSet<_>, _) =
            (relation[1..].iter().map(|t| &t.0).collect(), vec![place]);
        let met: Vec<_> = joined.extract_if(.., |other| !other.0.is_disjoint(&tail)).collect();
        for (other, members) in met {
            tail.extend(other);
            places.extend(members);
        }
        joined.push((tail, places));
    }
    let mut groups = Vec::new();
    for (tail, places) in joined {
        let mut pending = Vec::new();
        for place in places {
            let terms: BTreeMap<_, _> = relations[place].iter().map(|(e, c)| (e, *c)).collect();
            let image: Vec<u64> =
                tail.iter().map(|e| terms.get(e).copied().unwrap_or(0)).chain([1]).collect();
            let mut lift = Lift::new(image.len());
            lift.add(context.field, &image, &mut context.budget)?;
            pending.push((place, relations[place][0].0.clone(), lift));
        }
        groups.push(Group { tail: tail.into_iter().cloned().collect(), pending });
    }
    Ok(groups)
}

impl Group {
    fn add_prime(&mut self, context: &mut Context, map: &ModularMap) -> Result<(), Error> {
        const UNLUCKY: Error = Error::Unlucky("the support of an equation");
        let all: Vec<_> =
            self.tail.iter().chain(self.pending.iter().map(|p| &p.1)).cloned().collect();
        let mut evaluations = Evaluations::new(context, map, &all, self.tail.len() + 1)?;
        for monomial in &self.tail {
            if evaluations.relate(context, monomial)?.is_some() {
                return Err(UNLUCKY);
            }
        }
        for (_, lead, lift) in &mut self.pending {
            let image = evaluations.relate(context, lead)?.ok_or(UNLUCKY)?;
            lift.add(context.field, &image, &mut context.budget)?;
        }
        Ok(())
    }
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
