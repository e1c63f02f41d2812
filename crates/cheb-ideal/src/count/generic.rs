//! The number of solutions for generic coefficients.

use cheb_poly::{Basis, Equation, System};
use cheb_polytope::Polytope;

use super::bound::{root_bound, support};
use super::reduction::Terms;
use super::solutions::{Detail, count};
use crate::Error;
use crate::modular::Context;

/// The number of solutions for generic coefficients on the supports of the system, with a constant
/// term added to each equation. They are all simple, and no system on those supports has more
/// isolated solutions.
///
/// It is the [`root_bound`] in the cosine and monomial bases, and for tensor supports that hold all
/// the vertices of their down-closure. Otherwise it can be smaller, and a system with random
/// coefficients is counted modulo a random prime. Points are counted as in [`root_bound`].
///
/// # Errors
///
/// Those of [`root_bound`] and, where no theorem applies, of
/// [`count_solutions`](crate::count_solutions).
pub fn generic_count(system: &System, seed: u64) -> Result<usize, Error> {
    generic_count_in(&mut super::context(seed, None), system)
}

pub(super) fn generic_count_in(context: &mut Context, system: &System) -> Result<usize, Error> {
    let bound = root_bound(system)?;
    let mut pairs = system.equations().iter().zip(bound.polytopes());
    let is_sharp = match system.basis() {
        Basis::Cosine | Basis::Monomial => true,
        Basis::Tensor => pairs.all(|(equation, polytope)| holds_vertices(equation, polytope)),
        _ => false,
    };
    if is_sharp || bound.count() == 0 {
        return Ok(bound.count());
    }
    let origin = vec![0; system.variables()];
    let random = |equation| -> Terms {
        let exponents = support(equation).filter(|e| *e != origin).chain([origin.as_slice()]);
        exponents.map(|exponent| (exponent.to_vec(), context.unit())).collect()
    };
    let equations: Vec<_> = system.equations().iter().map(random).collect();
    let solutions = count(context, system, &equations, Detail::Total)?;
    solutions.distinct().ok_or(Error::Unlucky("the generic system"))
}

/// Then some basis function has a monomial for its initial form along each face, so generic
/// equations have no common zero at infinity.
fn holds_vertices(equation: &Equation, polytope: &Polytope) -> bool {
    let support: Vec<&[i32]> = support(equation).collect();
    polytope.vertices().iter().all(|vertex| {
        let compare = |e: &&[i32]| e.iter().map(|&k| i64::from(k)).cmp(vertex.iter().copied());
        vertex.iter().all(|&k| k == 0) || support.binary_search_by(compare).is_ok()
    })
}
