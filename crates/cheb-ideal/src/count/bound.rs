//! Bernstein's bound in each basis.

use cheb_arith::budget::{Refusal, product};
use cheb_poly::{Basis, Equation, System};
use cheb_polytope::{MixedCells, Polytope, mixed_cells};

use crate::Error;
use crate::modular::sparse::bernstein_bound;

/// A proved upper bound on the number of isolated solutions, from [`root_bound`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RootBound {
    count: usize,
    polytopes: Vec<Polytope>,
    cells: Option<MixedCells>,
}

impl RootBound {
    /// Bézout's bound for a square system in monomials. Its polytopes are simplices.
    ///
    /// # Errors
    ///
    /// It is past `usize::MAX`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn of_degrees(system: &System) -> Result<Self, Error> {
        let (m, degrees) =
            (system.variables(), system.equations().iter().map(Equation::total_degree));
        let simplex = |degree: usize| {
            Polytope::new((0..=m).map(|k| {
                (0..m).map(|j| if j == k { degree as i64 } else { 0 }).collect::<Vec<_>>()
            }))
        };
        let count = product(degrees.clone());
        Error::check("the root bound", count, usize::MAX - 1)?;
        Ok(Self { count, polytopes: degrees.map(simplex).collect::<Result<_, _>>()?, cells: None })
    }

    /// The mixed volume of the [`polytopes`](Self::polytopes).
    pub fn count(&self) -> usize {
        self.count
    }

    /// One polytope for each equation.
    pub fn polytopes(&self) -> &[Polytope] {
        &self.polytopes
    }

    /// Their mixed cells, if the count came from those.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn cells(&self) -> Option<&MixedCells> {
        self.cells.as_ref()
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
/// With more equations than variables, it is the bound of `m` generic combinations of them.
///
/// # Errors
///
/// A polytope past the [limits](cheb_polytope::limits), or a bound past `usize::MAX`.
pub fn root_bound(system: &System) -> Result<RootBound, Error> {
    let (equations, others) = system.highest_and_others();
    let mut polytopes: Vec<Polytope> = Vec::with_capacity(equations.len());
    for (i, equation) in equations.iter().enumerate() {
        let twin = equations[..i].iter().position(|other| support(other).eq(support(equation)));
        polytopes.push(match twin {
            Some(twin) => polytopes[twin].clone(),
            None => polytope(system, equation, &others)?,
        });
    }
    // In these cases the mixed volume has a formula, and otherwise it costs what the cells do.
    let has_formula = polytopes.len() < 3
        || polytopes.iter().all(|p| *p == polytopes[0])
        || polytopes.iter().any(|p| p.dimension() == 0);
    if has_formula || system.basis() != Basis::Monomial {
        return Ok(RootBound { count: bernstein_bound(&polytopes)?, polytopes, cells: None });
    }
    let cells = mixed_cells(&polytopes)?;
    let count =
        cells.volume().try_into().or(Err(Error::too_large("the root bound", usize::MAX as u64)))?;
    Ok(RootBound { count, polytopes, cells: Some(cells) })
}

pub(super) fn support(equation: &Equation) -> impl Iterator<Item = &[i32]> + Clone {
    equation.terms().map(|(exponent, _)| exponent)
}

fn polytope(system: &System, equation: &Equation, others: &[&Equation]) -> Result<Polytope, Error> {
    let (basis, variables) = (system.basis(), system.variables());
    let exponents = support(equation)
        .chain(others.iter().flat_map(|f| support(f)))
        .flatten()
        .map(|&k| i64::from(k));
    // The origin stands for the solutions with a zero coordinate.
    let needs_origin = !system.is_on_torus() || equation.terms().len() == 0;
    let mut points = vec![0; if needs_origin { variables } else { 0 }];
    match basis {
        Basis::Tensor if variables == 1 => points.extend(exponents.max()),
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
