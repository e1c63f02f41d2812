//! A proof that equations vanish on the image of a map, over the integers.
//!
//! 1. With the map put in and its denominators cleared, an equation is an integer polynomial in the
//!    parameters, of known degrees and with coefficients below a known bound.
//! 2. It is zero modulo a prime if it vanishes on a grid with more points on each side than its degree.
//! 3. It is zero if that holds for primes whose product exceeds the bound.

use std::collections::{BTreeMap, HashSet};

use cheb_arith::budget::product;
use cheb_ideal::modular::sparse::{self, Powers, chebyshev_norm_bits};
use cheb_ideal::modular::{Context, Field};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use crate::limits::MAX_EQUATION_WORK;
use crate::map::{Map, ModularMap};
use crate::{Error, Polynomial};

/// The operations in a modular product that cannot overlap with the next. Measured.
const PRODUCT_COST: usize = 3;

/// Whether it is proved, within a budget of its own, that all equations vanish.
///
/// # Errors
///
/// One does not vanish.
pub(super) fn is_proved(
    context: &mut Context,
    map: &Map,
    equations: &[Polynomial],
) -> Result<bool, Error> {
    let sizes = Size::all(map);
    let all = |context: &mut Context| {
        let mut vanish = equations.iter().map(|equation| vanishes(context, map, &sizes, equation));
        vanish.find(|result| *result != Ok(true)).unwrap_or(Ok(true))
    };
    match context.attempt(MAX_EQUATION_WORK, all) {
        Some(false) => Err(Error::Unlucky("an equation")),
        outcome => Ok(outcome.is_some()),
    }
}

/// Bounds on one coordinate of a map.
struct Size {
    /// The span of its exponents in each parameter.
    degrees: Vec<u64>,
    /// `log2` of a bound on its common denominator, and on its 1-norm.
    denominator_bits: u64,
    norm_bits: u64,
}

impl Size {
    fn all(map: &Map) -> Vec<Self> {
        let degrees = |a: &[i64], sides: u64| a.iter().map(|k| sides * k.unsigned_abs()).collect();
        match map {
            Map::Tensor(columns) => (columns.iter())
                .map(|a| {
                    let norm_bits = chebyshev_norm_bits(a.iter().sum::<i64>() as u64);
                    Self { degrees: degrees(a, 1), denominator_bits: 0, norm_bits }
                })
                .collect(),
            Map::Cosine(columns) => (columns.iter())
                .map(|a| Self { degrees: degrees(a, 2), denominator_bits: 1, norm_bits: 0 })
                .collect(),
            Map::Polynomial { variables, coordinates } => (coordinates.iter())
                .map(|terms| {
                    let degrees = sparse::degrees(*variables, terms.iter().map(|term| &term.0));
                    let common = terms.iter().fold(BigInt::one(), |d, term| d.lcm(term.1.denom()));
                    let norm: BigInt =
                        terms.iter().map(|term| term.1.abs().ceil().to_integer()).sum();
                    let degrees = degrees.into_iter().map(u64::from).collect();
                    Self {
                        degrees,
                        denominator_bits: (common - 1u8).bits(),
                        norm_bits: norm.bits(),
                    }
                })
                .collect(),
        }
    }
}

fn vanishes(
    context: &mut Context,
    map: &Map,
    sizes: &[Size],
    equation: &Polynomial,
) -> Result<bool, Error> {
    let highest = |weight: &dyn Fn(&Size) -> u64, with_coefficient: bool| {
        let of_term = |(e, c): (&[u32], &BigInt)| {
            let powers = e.iter().zip(sizes).map(|(&k, size)| u64::from(k) * weight(size));
            powers.fold(if with_coefficient { c.bits() } else { 0 }, u64::saturating_add)
        };
        equation.terms().map(of_term).max().unwrap_or(0)
    };
    let sides: Vec<_> = (0..sizes.first().map_or(0, |size| size.degrees.len()))
        .map(|i| highest(&|size| size.degrees[i], false).saturating_add(1) as usize)
        .collect();
    let padded = |e: &[u32]| (0..sizes.len()).map(|j| e.get(j).copied().unwrap_or(0)).collect();
    let exponents: Vec<Vec<u32>> = equation.terms().map(|term| padded(term.0)).collect();
    let degrees = sparse::degrees(sizes.len(), exponents.iter());
    let denominators =
        degrees.iter().zip(sizes).map(|(&k, size)| u64::from(k) * size.denominator_bits);
    let numerator =
        highest(&|size| size.norm_bits, true) + u64::from(exponents.len().max(1).ilog2()) + 1;
    let needed =
        (denominators.fold(numerator, u64::saturating_add) / Field::LEAST_BITS + 1) as usize;

    let mut used = HashSet::new();
    while used.len() < needed {
        context.next_prime()?;
        let (field, reduced) = (context.field, map.reduce(context)?);
        // Terms that differ only in the last variable are summed as one inner product.
        let mut lines = BTreeMap::<&[u32], Vec<u64>>::new();
        for (exponent, (_, c)) in exponents.iter().zip(equation.terms()) {
            let (&last, others) = exponent.split_last().unwrap_or((&0, &[]));
            let line = lines.entry(others).or_default();
            line.resize(line.len().max(last as usize + 1), 0);
            line[last as usize] = field.integer(c);
        }
        let parameters = reduced.coordinates.iter().flatten().map(|term| &term.0);
        let parameters = sparse::degrees(reduced.variables, parameters);
        let tables: usize = degrees.iter().chain(&parameters).map(|&k| k as usize + 20).sum();
        let products =
            tables + lines.len() * sizes.len() + reduced.terms() * (reduced.variables + 1);
        let each = PRODUCT_COST * products + lines.values().map(Vec::len).sum::<usize>();
        let points = product(sides.iter().copied());
        context.budget.foresee(product([needed - used.len(), points, each]))?;
        context.budget.spend(points * each)?;
        let is_zero = |index: usize| {
            let image = image(field, &reduced, &parameters, &sides, index);
            let powers = Powers::new(field, &image, &degrees);
            let line = |sum, (others, line): (&&[u32], &Vec<u64>)| {
                field.mul_add(
                    powers.monomial(field, others),
                    field.dot(line, powers.of_last()),
                    sum,
                )
            };
            lines.iter().fold(0, line) == 0
        };
        if !(0..points).all(is_zero) {
            return Ok(false);
        }
        used.insert(field.prime());
    }
    Ok(true)
}

/// The image of the point with this index in the grid of positive integers with these sides.
fn image(
    field: Field,
    map: &ModularMap,
    degrees: &[u32],
    sides: &[usize],
    mut index: usize,
) -> Vec<u64> {
    let mut point = Vec::with_capacity(map.variables);
    for side in sides {
        let t = (index % side + 1) as u64;
        index /= side;
        point.push(t);
        point.extend(map.on_torus.then(|| field.inv(t)));
    }
    let powers = Powers::new(field, &point, degrees);
    let term = |sum, (e, c): &(Vec<u32>, u64)| field.mul_add(*c, powers.monomial(field, e), sum);
    map.coordinates.iter().map(|f| f.iter().fold(0, term)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::equation_budget;

    #[test]
    fn an_equation_that_holds_only_modulo_the_first_primes_is_found_out() {
        let context = || Context::new(0, equation_budget());
        let (mut first, mut multiple) = (context(), BigInt::one());
        for _ in 0..4 {
            first.next_prime().unwrap();
            multiple *= first.field.prime();
        }
        for map in [Map::Tensor(vec![vec![1], vec![2]]), Map::Cosine(vec![vec![1, 1], vec![2, 2]])]
        {
            let prove = |text: &str| is_proved(&mut context(), &map, &[text.parse().unwrap()]);
            assert_eq!(prove("2*x1^2 - x2 - 1"), Ok(true));
            assert!(prove(&format!("2*x1^2 - x2 - 1 + {multiple}*x1")).is_err());
        }
    }
}
