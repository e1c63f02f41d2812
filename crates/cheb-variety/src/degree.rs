//! The degree of the image of a polynomial map, by counting points modulo a prime.
//!
//! A generic linear section of the image pulls back to `degree × fibre` simple points, where
//! `fibre` is the number of preimages of a generic point.

use cheb_arith::budget::{Refusal, product};
use cheb_ideal::groebner::{Basis, Order};
use cheb_ideal::modular::sparse::{self, Sparse, TERM_COST, affine_bound, on_axis};
use cheb_ideal::modular::{Context, bivariate, univariate};

use crate::Error;
use crate::limits::MAX_SOLUTIONS;
use crate::map::ModularMap;

/// Bernstein's bound may exceed the count several times over, but a job this far out is hopeless.
const MAX_BOUND: usize = 5 * MAX_SOLUTIONS;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Degrees {
    pub(crate) image: usize,
    pub(crate) fibre: usize,
}

/// For a map with as many variables as the dimension of its image.
pub(crate) fn degrees(context: &mut Context, map: &ModularMap) -> Result<Degrees, Error> {
    let (field, r) = (context.field, map.variables);
    if r == 0 {
        return Ok(Degrees { image: 1, fibre: 1 });
    }
    // Hyperplanes through a generic point of the image: `r` cut out a generic section, and one more
    // leaves only that point.
    let point = map.sample(context)?;
    let centre = |(f, &x): (&Sparse, &u64)| {
        sparse::collect(field, f.iter().cloned().chain([(vec![0; r], field.neg(x))]))
    };
    let centred: Vec<Sparse> = map.coordinates.iter().zip(&point).map(centre).collect();
    context.budget.spend(product([r + 2, map.terms(), TERM_COST]))?;
    let hyperplanes: Vec<Sparse> = (0..=r).map(|_| combination(context, &centred)).collect();
    let (section, fibre) = match by_elimination(context, &hyperplanes)? {
        Some(counts) => counts,
        None => {
            let bound = affine_bound(&hyperplanes[..r])?;
            Error::check("the root bound of a linear section", bound, MAX_BOUND)?;
            // The coordinates themselves are sparser, and more equations make a quicker basis.
            let at_point = if centred.len() <= 4 * r { &centred } else { &hyperplanes };
            (count(context, r, &hyperplanes[..r])?, count(context, r, at_point)?)
        }
    };
    if fibre == 0 || section % fibre != 0 {
        return Err(Error::Unlucky("the degree"));
    }
    Ok(Degrees { image: section / fibre, fibre })
}

fn combination(context: &mut Context, polynomials: &[Sparse]) -> Sparse {
    let (field, factors) = (context.field, context.units(polynomials.len()));
    let terms = polynomials.iter().zip(factors).flat_map(|(polynomial, factor)| {
        polynomial.iter().map(move |(exponent, c)| (exponent.clone(), field.mul(*c, factor)))
    });
    sparse::collect(field, terms)
}

/// The sizes of the section and of the fibre, for curves and for surfaces within the budget.
fn by_elimination(
    context: &mut Context,
    hyperplanes: &[Sparse],
) -> Result<Option<(usize, usize)>, Error> {
    let field = context.field;
    let (first, second) = match hyperplanes {
        [f, g] => (on_axis(f, 0), on_axis(g, 0)),
        [f, g, h] => {
            let bound =
                affine_bound(&hyperplanes[..2])?.max(affine_bound(&[f.clone(), h.clone()])?);
            let cost = product([2, bivariate::cost(f, g, bound)]);
            if !context.budget.allows(cost.saturating_add(product([bound, bound]))) {
                return Ok(None);
            }
            context.budget.spend(cost)?;
            let lambda = bivariate::direction(context, hyperplanes);
            let with =
                |other| bivariate::eliminant(field, [f, other], lambda, bound, &context.budget);
            (with(g)?, with(h)?)
        }
        _ => return Ok(None),
    };
    let section = univariate::degree(&first);
    context.budget.spend(product([section, section]))?;
    Ok(Some((section, univariate::degree(&univariate::gcd(field, first, second)))))
}

/// The number of solutions of equations that should have finitely many.
pub(crate) fn count(
    context: &mut Context,
    variables: usize,
    equations: &[Sparse],
) -> Result<usize, Error> {
    let mut ideal = Basis::new(context, Order::graded(variables), equations)?;
    ideal.solution_count()?.ok_or(Error::Unlucky("a generic section"))
}
