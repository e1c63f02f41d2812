//! The number of solutions for generic coefficients.

use cheb_poly::{Basis, Equation, System};
use cheb_polytope::Polytope;

use super::bound::{RootBound, root_bound, support};
use super::reduction::Terms;
use super::solutions::{Detail, count};
use super::tensor;
use crate::Error;
use crate::limits::MAX_WORK;
use crate::modular::Context;

/// The number of solutions for generic coefficients on the supports of the system, with a constant
/// term added to each equation. They are all simple, and no system on those supports has more
/// isolated solutions.
///
/// It is the [`root_bound`] in the cosine and monomial bases. For tensor supports it is a signed sum of
/// mixed volumes, which is exact. If that has too many terms, and for a root system, a system with
/// random coefficients is counted modulo a random prime. Points are counted, and further equations are
/// combined, as in [`root_bound`].
///
/// # Errors
///
/// Those of [`root_bound`] and, where no theorem applies, of
/// [`count_solutions`](crate::count_solutions).
pub fn generic_count(system: &System, seed: u64) -> Result<usize, Error> {
    let system = &system.squared(seed)?;
    let (mut context, bound) = (super::context(seed, None), root_bound(system)?);
    proved(&mut context, system, &bound).map_or_else(|| modular(&mut context, system, &bound), Ok)
}

/// The generic count, where a theorem gives it.
pub(super) fn proved(context: &mut Context, system: &System, bound: &RootBound) -> Option<usize> {
    let mut pairs = system.equations().iter().zip(bound.polytopes());
    match system.basis() {
        _ if bound.count() == 0 => Some(0),
        Basis::Cosine | Basis::Monomial => Some(bound.count()),
        Basis::Tensor if pairs.all(|(f, polytope)| holds_vertices(f, polytope)) => {
            Some(bound.count())
        }
        Basis::Tensor => {
            context.attempt(MAX_WORK, |context| tensor::generic_count(system, &mut context.budget))
        }
        _ => None,
    }
}

pub(super) fn modular(
    context: &mut Context,
    system: &System,
    bound: &RootBound,
) -> Result<usize, Error> {
    let origin = vec![0; system.variables()];
    let random = |equation| -> Terms {
        let exponents = support(equation).filter(|e| *e != origin).chain([origin.as_slice()]);
        exponents.map(|exponent| (exponent.to_vec(), context.unit())).collect()
    };
    let equations: Vec<_> = system.equations().iter().map(random).collect();
    let solutions = count(context, system, &equations, bound.count(), Detail::Total)?;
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

#[cfg(test)]
mod tests {
    use cheb_poly::Random;

    use super::*;

    #[test]
    fn the_sum_of_mixed_volumes_is_the_count_modulo_a_prime() {
        let (mut random, mut below_the_bound) = (Random::new(15), 0);
        for case in 0..240 {
            let (m, degree) = [(2, 16), (2, 7), (3, 5), (4, 3)][case % 4];
            let terms = 2 + random.below(3);
            let mut draw = || -> Vec<(Vec<i64>, f64)> {
                let exponent = |_| ((0..m).map(|_| random.below(degree) as i64).collect(), 1.0);
                (0..terms + m / 2).map(exponent).collect()
            };
            let shared = draw();
            let equations: Vec<_> =
                (0..m).map(|_| if case % 3 == 0 { shared.clone() } else { draw() }).collect();
            let system = System::from_terms(Basis::Tensor, equations).unwrap();
            let (mut context, bound) =
                (crate::count::context(0, None), root_bound(&system).unwrap());
            let exact = tensor::generic_count(&system, &mut context.budget).unwrap();
            assert_eq!(Ok(exact), modular(&mut context, &system, &bound), "{system:?}");
            below_the_bound += usize::from(exact < bound.count());
        }
        assert!(below_the_bound > 150, "{below_the_bound}");
    }
}
