//! Mixed volumes: the cases with a formula, and the choice of the general method.

use cheb_arith::exact::to_public;
use num_bigint::BigInt;

use crate::polytope::same_dimension;
use crate::{Error, Polytope, polygon, regeneration};

/// The mixed volume of `m` polytopes in dimension `m`, normalised so that `m` unit simplices give
/// 1.
///
/// By Bernstein's theorem it is the number of solutions in the torus of a generic system with these
/// Newton polytopes. They may have lower dimension. Equal polytopes and polygons need only volumes;
/// otherwise the mixed cells are found by Jensen's tropical homotopy, in exact arithmetic.
///
/// # Errors
///
/// A polytope whose ambient dimension is not `m`, or too many operations. The general method also
/// refuses polytopes wider than `2^24` and cells whose minors do not fit in 64 bits.
pub fn mixed_volume(polytopes: &[Polytope]) -> Result<BigInt, Error> {
    polytopes.iter().try_for_each(|p| same_dimension(polytopes.len(), p.ambient_dimension()))?;
    match polytopes {
        [] => Ok(1.into()),
        [first, rest @ ..] if rest.iter().all(|p| p == first) => first.normalized_volume(),
        _ if polytopes.iter().any(|p| p.dimension() == 0) => Ok(BigInt::ZERO),
        [p, q] => {
            let (p, q) = (polygon::cycle(p.vertices()), polygon::cycle(q.vertices()));
            let [sum, p, q] = [&polygon::sum(&p, &q), &p, &q].map(|c| polygon::twice_area(c));
            Ok(to_public(&((sum - p - q) >> 1u32)))
        }
        _ => regeneration::total_volume(polytopes).map(BigInt::from),
    }
}
