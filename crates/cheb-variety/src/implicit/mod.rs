//! Equations of the image of a map.
//!
//! One prime shows which monomials each equation has. Its coefficients are then interpolated modulo
//! further primes until they lift to integers, and the result is proved to vanish.

mod elimination;
mod hypersurface;
mod relation;
mod vanishing;

use cheb_arith::budget::Refusal;
use cheb_ideal::modular::Context;
use num_rational::BigRational;

use crate::limits::{MAX_ROWS, MAX_TERMS, equation_budget};
use crate::map::Map;
use crate::polynomial::check_variables;
use crate::{Derived, Error, Method, Polynomial};

pub(crate) use elimination::{inverse, prune};

/// Generators of the prime ideal of the image of any polynomial map.
///
/// Coordinate `j` is given by `(exponent, coefficient)` pairs, with one length for all exponents.
///
/// ```
/// let power = |k| vec![(vec![k], num_rational::BigRational::from_integer(1.into()))];
/// let cusp = cheb_variety::implicitize(&[power(2), power(3)], 0)?;
/// assert_eq!(cusp.value()[0].to_string(), "x1^3 - x2^2");
/// # Ok::<(), cheb_variety::Error>(())
/// ```
///
/// # Errors
///
/// Exponents of different lengths, or a size past the [`limits`](crate::limits).
pub fn implicitize(
    coordinates: &[Vec<(Vec<u32>, BigRational)>],
    seed: u64,
) -> Result<Derived<Vec<Polynomial>>, Error> {
    let exponents = || coordinates.iter().flatten().map(|term| &term.0);
    let variables = exponents().next().map_or(0, Vec::len);
    if exponents().any(|exponent| exponent.len() != variables) {
        return Err(Error::Invalid("the exponents of a map must all have one length".into()));
    }
    check_variables(coordinates.len())?;
    Error::check("the number of parameters", variables, MAX_ROWS)?;
    Error::check("the number of monomials", exponents().count(), MAX_TERMS)?;
    let highest = exponents().flatten().max().map_or(0, |&k| k as usize);
    Error::check("the degree in one variable", highest, cheb_ideal::limits::MAX_DEGREE)?;
    equations(&Map::Polynomial { variables, coordinates: coordinates.to_vec() }, seed)
}

/// One equation that is proved to vanish, on an image whose dimension is proved to be at least its own.
pub(crate) const VANISHING_HYPERSURFACE: Method = Method::Modular(
    "interpolation modulo primes; it vanishes over Z, but may not be the least equation",
);

pub(crate) fn equations(map: &Map, seed: u64) -> Result<Derived<Vec<Polynomial>>, Error> {
    const INTERPOLATION: [Method; 2] = [
        Method::Modular("interpolation modulo primes, lifted and checked at a new prime"),
        VANISHING_HYPERSURFACE,
    ];
    const ELIMINATION: [Method; 2] = [
        Method::Modular("elimination modulo a prime, lifted and checked at a new prime"),
        Method::Modular("elimination modulo a prime; they vanish over Z, but may not generate"),
    ];

    let context = &mut Context::new(seed, equation_budget());
    let whole = map.reduce(context)?;
    let (methods, relations) = if whole.on_torus {
        (ELIMINATION, elimination::generators(context, &whole)?)
    } else {
        let slice = whole.slice(context)?;
        match slice.coordinates.len() - slice.variables {
            0 => {
                return Ok(
                    Method::Theorem("the Jacobian has full rank at a point").gives(Vec::new())
                );
            }
            1 => (INTERPOLATION, vec![hypersurface::equation(context, &whole, &slice)?]),
            _ => (ELIMINATION, elimination::generators(context, &slice)?),
        }
    };
    let equations = relation::lift(context, map, &relations)?;
    Ok(methods[usize::from(vanishing::is_proved(context, map, &equations)?)].gives(equations))
}
