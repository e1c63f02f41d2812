//! The equation of a hypersurface modulo a prime, by interpolation.
//!
//! The cost is cubic in the number of candidate monomials, so they are cut down first: by weighted
//! degrees of the equation, which bound its Newton polytope, and by the symmetries of the map.

use std::collections::BTreeMap;

use cheb_arith::budget::Refusal;
use cheb_ideal::modular::Context;
use cheb_ideal::modular::sparse::{self, Sparse, total_degree};
use cheb_polytope::{hermite_form, smith_form};
use ndarray::Array2;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::relation;
use super::relation::first_relation;
use crate::degree::Degrees;
use crate::limits::MAX_TERMS;
use crate::map::ModularMap;
use crate::{Error, degree};

/// With fewer candidates than this, interpolation is quicker than finding more bounds.
const FEW: usize = 200;

/// The operations allowed for one weighted degree.
const WEIGHT_ALLOWANCE: u64 = 500_000_000;

/// `weights · exponent ≤ degree` on the equation, with equality for some term.
struct Bound {
    weights: Vec<u32>,
    degree: u64,
}

impl Bound {
    fn of(&self, exponent: &[u32]) -> u64 {
        self.weights.iter().zip(exponent).map(|(&w, &k)| u64::from(w) * u64::from(k)).sum()
    }
}

/// The equation, with 1 for its first coefficient. `slice` is the slice of `whole`.
pub(super) fn equation(
    context: &mut Context,
    whole: &ModularMap,
    slice: &ModularMap,
) -> Result<Sparse, Error> {
    let n = slice.coordinates.len();
    let Degrees { image, fibre } = degree::degrees(context, slice)?;
    let mut bounds = vec![Bound { weights: vec![1; n], degree: image as u64 }];
    if slice.variables == 1 {
        // The equation of a curve divides a resultant, which is homogeneous for these weights.
        let weights: Vec<u32> = slice.coordinates.iter().map(|f| total_degree(f) as u32).collect();
        let degree = u64::from(weights[0]) * u64::from(weights[1]) / fibre as u64;
        bounds.push(Bound { weights, degree });
    }
    let mut monomials = candidates(&bounds, n)?;
    for weights in telling_weights(slice) {
        if monomials.len() > FEW
            && let Some(count) =
                context.attempt(WEIGHT_ALLOWANCE, |c| count_on_curve(c, slice, &weights))
        {
            let bound = Bound { weights, degree: (count / fibre) as u64 };
            monomials.retain(|monomial| bound.of(monomial) <= bound.degree);
            bounds.push(bound);
        }
    }
    let mut classes = symmetry_classes(whole, monomials)?;
    classes.retain(|class| bounds.iter().all(|b| class.iter().any(|e| b.of(e) == b.degree)));
    classes.sort_by_key(Vec::len);
    for class in classes {
        // An equation large enough for this to matter will need several primes.
        context.budget.foresee(relation::cost(class.len()).saturating_mul(2))?;
        if let Some(coefficients) = first_relation(context, slice, &class)? {
            return Ok(class.into_iter().zip(coefficients).filter(|t| t.1 != 0).rev().collect());
        }
    }
    Err(Error::Unlucky("the interpolation"))
}

/// The monomials within all the bounds, of which the first has no zero weight.
fn candidates(bounds: &[Bound], variables: usize) -> Result<Vec<Vec<u32>>, Error> {
    let mut monomials = vec![vec![0; variables]];
    for j in 0..variables {
        let mut next = 0;
        while let Some(mut raised) = monomials.get(next).cloned() {
            raised[j] += 1;
            if bounds.iter().all(|bound| bound.of(&raised) <= bound.degree) {
                monomials.push(raised);
                let size = monomials.len() * variables.div_ceil(8);
                Error::check("the number of candidate monomials of the equation", size, MAX_TERMS)?;
            }
            next += 1;
        }
    }
    Ok(monomials)
}

/// Likely facet normals of the Newton polytope: the coordinate axes, and the growth of the
/// coordinates as one parameter or all of them go to infinity.
fn telling_weights(map: &ModularMap) -> Vec<Vec<u32>> {
    let (n, r) = (map.coordinates.len(), map.variables);
    if r == 1 {
        return Vec::new();
    }
    let degrees: Vec<_> =
        map.coordinates.iter().map(|f| sparse::degrees(r, f.iter().map(|term| &term.0))).collect();
    let axes = (0..n).map(|i| (0..n).map(|j| u32::from(i == j)).collect());
    let growth = (0..r).map(|i| degrees.iter().map(|degrees| degrees[i]).collect());
    let total = map.coordinates.iter().map(|f| total_degree(f) as u32).collect();
    axes.chain(growth).chain([total]).collect()
}

/// The preimages of the points where the generic curve `x_j = b_j + c_j s^{w_j}` meets the
/// hypersurface. The number of those points is the weighted degree of the equation.
fn count_on_curve(
    context: &mut Context,
    map: &ModularMap,
    weights: &[u32],
) -> Result<usize, Error> {
    let (field, r) = (context.field, map.variables);
    let equation = |(f, &weight): (&Sparse, &u32)| {
        let terms = f.iter().map(|(exponent, c)| ([exponent.as_slice(), &[0]].concat(), *c));
        let curve = [0, weight].map(|k| (crate::polynomial::power(r, k), context.unit()));
        sparse::collect(field, terms.chain(curve))
    };
    let equations: Vec<_> = map.coordinates.iter().zip(weights).map(equation).collect();
    degree::count(context, r + 1, &equations)
}

/// Groups monomials by how they scale under those scalings of the parameters that only rescale each
/// coordinate, such as `t_i ↦ -t_i`. An irreducible equation lies within one group.
fn symmetry_classes(
    map: &ModularMap,
    monomials: Vec<Vec<u32>>,
) -> Result<Vec<Vec<Vec<u32>>>, Error> {
    let characters = characters(map)?;
    let mut classes = BTreeMap::<Vec<BigInt>, Vec<Vec<u32>>>::new();
    for monomial in monomials {
        let value = |(weights, modulus): &(Vec<BigInt>, BigInt)| {
            let sum: BigInt = weights.iter().zip(&monomial).map(|(weight, &k)| weight * k).sum();
            if modulus.is_zero() { sum } else { sum.mod_floor(modulus) }
        };
        classes.entry(characters.iter().map(value).collect()).or_default().push(monomial);
    }
    Ok(classes.into_values().collect())
}

/// The gradings for which every coordinate is homogeneous: the weights of the coordinates, and a
/// modulus that may be zero. They come from the lattice of differences of exponents.
fn characters(map: &ModularMap) -> Result<Vec<(Vec<BigInt>, BigInt)>, Error> {
    let m = map.variables;
    let differences = map.coordinates.iter().flat_map(|f| {
        f.iter().flat_map(move |(e, _)| (0..m).map(move |i| i64::from(e[i]) - i64::from(f[0].0[i])))
    });
    let matrix = |entries: Vec<i64>| {
        Array2::from_shape_fn((entries.len() / m, m), |(i, j)| entries[i * m + j])
    };
    let mut lattice = Vec::new();
    // A few rows at a time, since the transform of a Hermite form is square.
    for rows in differences.collect::<Vec<_>>().chunks(16 * m.max(1)) {
        let hermite = hermite_form(matrix([&lattice, rows].concat()).view())?;
        let entries = hermite.form().into_iter().take(hermite.rank() * m).map(i64::try_from);
        let Ok(entries) = entries.collect() else { return Ok(Vec::new()) };
        lattice = entries;
    }
    if m == 0 {
        return Ok(Vec::new());
    }
    let smith = smith_form(matrix(lattice).view())?;
    let character = |i: usize| {
        let weight = |f: &Sparse| {
            let exponent = f.iter().take(1).flat_map(|term| &term.0);
            exponent.zip(smith.right().column(i)).map(|(&k, entry)| entry * k).sum()
        };
        let modulus = smith.invariant_factors().get(i).cloned().unwrap_or_default();
        (map.coordinates.iter().map(weight).collect(), modulus)
    };
    Ok((0..m).map(character).filter(|(_, modulus)| !modulus.is_one()).collect())
}
