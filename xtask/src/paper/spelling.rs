//! Short spellings of matrices and polynomials, and of what is asked about them.

use chebyshev_varieties::ndarray::Array2;
use chebyshev_varieties::poly::Random;
use chebyshev_varieties::poly::num_bigint::BigInt;
use chebyshev_varieties::poly::num_rational::BigRational;
use chebyshev_varieties::variety::{Curve, Polynomial, Variety, count_solutions};
use chebyshev_varieties::{Basis, System};

use crate::Outcome;

/// The matrix that runs through the whole paper.
pub(super) const RUNNING: &str = "1 1 2; 2 1 3";

pub(super) fn rationals(text: &str) -> Outcome<Vec<BigRational>> {
    Ok(text.split_whitespace().map(str::parse).collect::<Result<_, _>>()?)
}

pub(super) fn variety(family: &str, a: &str) -> Outcome<Variety> {
    let rows = a.split(';').map(rationals).collect::<Outcome<Vec<_>>>()?;
    Ok(Variety::from_rationals(
        family.parse()?,
        Array2::from_shape_vec((rows.len(), rows[0].len()), rows.concat())?.view(),
    )?)
}

pub(super) fn curve(family: &str, a: &str) -> Outcome<Curve> {
    Ok(variety(family, a)?.curve().ok_or("not a curve")?)
}

/// The letters `x y z w` stand for `x1 x2 x3 x4`.
pub(super) fn polynomial(text: &str) -> Outcome<Polynomial> {
    Ok(text.replace('x', "x1").replace('y', "x2").replace('z', "x3").replace('w', "x4").parse()?)
}

/// An equation as printed, scaled as computed ones are.
pub(super) fn printed(text: &str) -> Outcome<Polynomial> {
    Ok(polynomial(text)?.primitive_part())
}

/// The formula with these polynomials for `x y z w`.
pub(super) fn with(formula: &str, values: &[Polynomial]) -> Outcome<Polynomial> {
    Ok(polynomial(formula)?.compose(values)?)
}

pub(super) fn equation(variety: &Variety) -> Outcome<Polynomial> {
    Ok(variety.equations()?.into_value().pop().ok_or("no equation")?)
}

pub(super) fn small(value: &BigInt) -> usize {
    value.try_into().unwrap_or(usize::MAX)
}

pub(super) fn degree(variety: &Variety) -> Outcome<usize> {
    Ok(small(variety.degree()?.value()))
}

pub(super) fn map_degree(variety: &Variety) -> Outcome<usize> {
    Ok(variety.map_degree()?.map_or(0, |degree| small(degree.value())))
}

/// Random matrices of full rank with 2 or 3 rows, and with zero, repeated and parallel columns.
pub(super) fn random_matrices(count: usize) -> Vec<Array2<i64>> {
    let mut random = Random::new(5);
    let draw = || {
        let m = 2 + random.below(2);
        let n = m + random.below(3);
        Array2::from_shape_simple_fn((m, n), || random.below(if m == 2 { 4 } else { 3 }) as i64)
    };
    let is_full = |a: &Array2<i64>| chebyshev_varieties::polytope::rank(a.view()) == Ok(a.nrows());
    std::iter::repeat_with(draw).filter(is_full).take(count).collect()
}

pub(super) fn random_system(basis: Basis, a: &Array2<i64>) -> Outcome<System> {
    let mut random = Random::new(1);
    let c = Array2::from_shape_simple_fn((a.nrows(), a.ncols() + 1), || random.normal());
    let (c0, c) = c.view().split_at(chebyshev_varieties::ndarray::Axis(1), 1);
    Ok(System::new(basis, a.view(), c, c0.column(0))?)
}

/// The solutions of one random system, counted without any polytope.
pub(super) fn counted(basis: Basis, a: &Array2<i64>) -> Outcome<usize> {
    Ok(count_solutions(&random_system(basis, a)?, 0)?
        .distinct()
        .ok_or("a random system has a curve of solutions")?)
}

/// Whether the degree formula agrees with a count of solutions and, for a hypersurface, with its equation.
pub(super) fn degree_formula_holds(family: &str, basis: Basis, a: &Array2<i64>) -> Outcome<bool> {
    let variety = Variety::new(family.parse()?, a.view())?;
    let agrees_with_equation =
        a.ncols() != a.nrows() + 1 || equation(&variety)?.degree() as usize == degree(&variety)?;
    Ok(agrees_with_equation && degree(&variety)? * map_degree(&variety)? == counted(basis, a)?)
}
