//! The choice of a start system, by what its solutions are predicted to cost.
//!
//! Costs are counted in regular paths. They are tuned, and only steer.

use std::f64::consts::TAU;

use cheb_ideal::RootBound;
use cheb_poly::{Basis, Random};
use cheb_polytope::{lattice_index, mixed_cells};
use cheb_roots::Error;
use cheb_roots::solver::{Goal, Run};
use ndarray::Array2;
use num_complex::Complex64;
use num_traits::ToPrimitive;

use crate::family::Family;
use crate::monodromy;
use crate::polyhedral::{Polyhedral, one_of_each_pair};
use crate::torus::TorusStart;
use crate::tracker::path_work;

/// A path that diverges, and one from a mixed cell.
const DIVERGENT_COST: f64 = 3.0;
const POLYHEDRAL_COST: f64 = 1.2;

/// Fewer paths than this are cheap either way, so none is added that would diverge.
const MANY_PATHS: f64 = 20.0;

/// Monodromy, for each orbit of solutions and for setting out.
const ORBIT_COST: f64 = 6.0;
const MONODROMY_COST: f64 = 500.0;

/// A Chebyshev system starts from mixed cells in up to so many variables, each of which doubles its monomials.
/// So does a cosine system.
const MAX_MIRRORED: usize = 4;

/// The random systems that are tried from the same mixed cells.
const DRAWS: usize = 2;

/// Exact algebra is tried first if paths cost more operations than this.
const COSTLY: f64 = 2e7;

/// What a start system is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// One target, so that some paths may be allowed to diverge.
    Once,
    Repeatedly,
}

/// A start system, and the solutions that were found.
pub(crate) struct Solved {
    pub equations: Vec<Terms>,
    pub solutions: Vec<Vec<Complex64>>,
    pub torus: Option<TorusStart>,
    pub is_complete: bool,
}

/// The operations that exact algebra may take before any path is tracked. Only systems in monomials often
/// have far fewer solutions than generic ones.
pub(crate) fn algebra_allowance(goal: &Goal<'_>) -> Option<u64> {
    let (model, work) =
        (goal.model(), goal.bound().count() as f64 * 2.0 * path_work(goal.target()));
    (model.basis() == Basis::Monomial && model.variables() > 2 && work > COSTLY)
        .then_some(work as u64)
}

/// Solves a generic member of the family, or a system of its total degrees, whichever is cheapest.
pub(crate) fn solve(
    family: &Family,
    bound: &RootBound,
    usage: Use,
    random: &mut Random,
    run: &Run,
) -> Result<Solved, Error> {
    let (count, m) = (family.count as f64, family.supports.len());
    let whole =
        |(equations, solutions)| Solved { equations, solutions, torus: None, is_complete: true };
    if family.count == 0 {
        return Ok(whole((vec![Vec::new(); m], Vec::new())));
    }
    let degrees = family.total_degrees();
    let excess = degrees.iter().map(|&degree| degree as f64).product::<f64>() - count;
    let is_monomial = family.basis == Basis::Monomial;
    let may_diverge = is_monomial
        && usage == Use::Once
        && count >= MANY_PATHS
        && DIVERGENT_COST * excess < POLYHEDRAL_COST * count;
    if may_diverge || excess == 0.0 && (is_monomial || family.basis == Basis::Tensor) {
        return Ok(whole(total_degree(family.basis, &degrees, random)));
    }
    let is_symmetric =
        || MONODROMY_COST + ORBIT_COST * count / symmetries(family) < POLYHEDRAL_COST * count;
    let is_cosine = family.basis == Basis::Cosine;
    let is_mirrored = family.count == bound.count() && m <= MAX_MIRRORED;
    if is_mirrored && family.basis == Basis::Tensor
        || (is_monomial || is_mirrored && is_cosine) && !(count > MONODROMY_COST && is_symmetric())
    {
        let own = bound.cells().is_none().then(|| mixed_cells(bound.polytopes()).ok()).flatten();
        for cells in bound.cells().or(own.as_ref()).into_iter().cycle().take(DRAWS) {
            let generic = Polyhedral::new(bound.polytopes(), cells, family.basis, random);
            let (mut solutions, orbit) = (generic.solve(run), 1 + usize::from(is_cosine));
            if is_cosine {
                solutions = one_of_each_pair(solutions);
            }
            if orbit * solutions.len() == family.count || run.is_cancelled() {
                return Ok(Solved {
                    is_complete: !run.is_cancelled(),
                    ..whole((generic.equations(), solutions))
                });
            }
        }
    }
    by_monodromy(family, random, run)
}

/// The number of rotations of the coordinates that change no term.
fn symmetries(family: &Family) -> f64 {
    let columns = family.supports.concat();
    let a = Array2::from_shape_fn((family.supports.len(), columns.len()), |(i, j)| columns[j][i]);
    lattice_index(a.view()).ok().flatten().and_then(|index| index.to_f64()).unwrap_or(1.0)
}

fn by_monodromy(family: &Family, random: &mut Random, run: &Run) -> Result<Solved, Error> {
    let member = monodromy::solve(family, random, run)?;
    let is_root_system = matches!(family.basis, Basis::RootSystem(_));
    let torus = is_root_system.then(|| TorusStart::new(family, &member)).transpose()?;
    let rows = family.supports.iter().zip(member.coefficients);
    let found = member.solutions.len() * if family.basis == Basis::Cosine { 2 } else { 1 };
    Ok(Solved {
        equations: rows.map(|(support, row)| support.iter().cloned().zip(row).collect()).collect(),
        solutions: member.solutions,
        torus,
        is_complete: found == family.count,
    })
}

type Terms = Vec<(Vec<i64>, Complex64)>;

/// The equations `φ_{d_i}(x_i) = c_i`, and their solutions.
fn total_degree(
    basis: Basis,
    degrees: &[i64],
    random: &mut Random,
) -> (Vec<Terms>, Vec<Vec<Complex64>>) {
    let (mut equations, mut solutions) = (Vec::new(), vec![Vec::new()]);
    for (i, &degree) in degrees.iter().enumerate() {
        // The roots keep away from [-1, 1], where T_d has its critical points.
        let angle =
            Complex64::new(TAU * random.uniform(), if basis == Basis::Tensor { 0.7 } else { 0.0 });
        let at = |angle: Complex64| {
            if basis == Basis::Tensor { angle.cos() } else { (Complex64::I * angle).exp() }
        };
        let exponent = (0..degrees.len()).map(|j| if j == i { degree } else { 0 }).collect();
        equations.push(vec![(exponent, Complex64::ONE), (vec![0; degrees.len()], -at(angle))]);
        let roots: Vec<_> =
            (0..degree).map(|k| at((angle + TAU * k as f64) / degree as f64)).collect();
        let extend = |point: &Vec<Complex64>| {
            roots.iter().map(|root| [point, &[*root][..]].concat()).collect::<Vec<_>>()
        };
        solutions = solutions.iter().flat_map(extend).collect();
    }
    (equations, solutions)
}
