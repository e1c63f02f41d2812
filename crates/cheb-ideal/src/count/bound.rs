//! Bernstein's bound in each basis.

use cheb_poly::{Basis, Equation, System};
use cheb_polytope::Polytope;

use crate::Error;
use crate::modular::sparse::bernstein_bound;

/// A proved upper bound on the number of isolated solutions, from [`root_bound`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RootBound {
    count: usize,
    polytopes: Vec<Polytope>,
}

impl RootBound {
    /// The mixed volume of the [`polytopes`](Self::polytopes).
    pub fn count(&self) -> usize {
        self.count
    }

    /// One polytope for each equation.
    pub fn polytopes(&self) -> &[Polytope] {
        &self.polytopes
    }
}

/// Bernstein's bound on the isolated solutions of the system, counted with multiplicity.
///
/// It is the mixed volume of one polytope for each equation:
///
/// | basis | polytope | counts |
/// | --- | --- | --- |
/// | tensor | the down-closure of the support | points `t` |
/// | monomial | the support and the origin | points `t`, zero coordinates included |
/// | cosine | the support, its negative and the origin | points `v = exp(iu)`, not pairs |
/// | root system | the monomials of each `T_α`, and the origin | points `t` |
///
/// # Errors
///
/// A polytope past the [limits](cheb_polytope::limits), or a bound past `usize::MAX`.
pub fn root_bound(system: &System) -> Result<RootBound, Error> {
    let equations = system.equations();
    let mut polytopes: Vec<Polytope> = Vec::with_capacity(equations.len());
    for (i, equation) in equations.iter().enumerate() {
        let twin = equations[..i].iter().position(|other| support(other).eq(support(equation)));
        polytopes.push(match twin {
            Some(twin) => polytopes[twin].clone(),
            None => polytope(system.basis(), equation, equations.len())?,
        });
    }
    Ok(RootBound { count: bernstein_bound(&polytopes)?, polytopes })
}

pub(super) fn support(equation: &Equation) -> impl Iterator<Item = &[i32]> + Clone {
    equation.terms().map(|(exponent, _)| exponent)
}

fn polytope(basis: Basis, equation: &Equation, variables: usize) -> Result<Polytope, Error> {
    let exponents = support(equation).flatten().map(|&k| i64::from(k));
    let mut points = vec![0; variables];
    match basis {
        Basis::Tensor | Basis::Monomial => points.extend(exponents),
        Basis::Cosine => points.extend(exponents.clone().chain(exponents.map(|k| -k))),
        Basis::RootSystem(roots) => {
            let weights: Vec<i64> = exponents.collect();
            let polynomials = roots.chebyshev_polynomials(weights.chunks_exact(variables))?;
            points.extend(polynomials.iter().flatten().flat_map(|t| &t.0).map(|&k| i64::from(k)));
        }
        other => return Err(unsupported(other)),
    }
    let points = points.chunks_exact(variables);
    Ok(if basis == Basis::Tensor { Polytope::down_closure(points) } else { Polytope::new(points) }?)
}

pub(super) fn unsupported(basis: Basis) -> Error {
    Error::Unsupported(format!("there is no root count for the {basis} basis"))
}
