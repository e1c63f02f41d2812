//! Short spellings for the tests.
#![allow(dead_code, reason = "each test file uses its own part")]

use cheb_poly::Random;
use cheb_variety::{Curve, Polynomial, Variety};
use ndarray::Array2;
use num_bigint::BigInt;
use num_rational::BigRational;

pub(crate) fn point(text: &str) -> Vec<BigRational> {
    text.split_whitespace().map(|x| x.parse().unwrap()).collect()
}

pub(crate) fn variety(family: &str, a: &str) -> Variety {
    let rows: Vec<_> = a.split(';').map(point).collect();
    let a = Array2::from_shape_vec((rows.len(), rows[0].len()), rows.concat()).unwrap();
    Variety::from_rationals(family.parse().unwrap(), a.view()).unwrap()
}

pub(crate) fn curve(family: &str, a: &str) -> Curve {
    variety(family, a).curve().unwrap()
}

/// With `x`, `y` and `z` for the first three variables.
pub(crate) fn poly(text: &str) -> Polynomial {
    let named = if text.contains("x1") || text.contains("x2") {
        text.into()
    } else {
        text.replace('x', "x1")
    };
    named.replace('y', "x2").replace('z', "x3").parse().unwrap()
}

pub(crate) fn equation(variety: &Variety) -> Polynomial {
    let [equation] = variety.equations().unwrap().into_value().try_into().unwrap();
    equation
}

#[track_caller]
pub(crate) fn assert_equation(family: &str, a: &str, expected: &str) {
    assert_eq!(equation(&variety(family, a)), poly(expected).primitive_part());
}

pub(crate) fn small(value: &BigInt) -> usize {
    value.try_into().unwrap()
}

/// Dimension, degree and map degree.
pub(crate) fn figures(variety: &Variety) -> (usize, usize, Option<usize>) {
    let map_degree = variety.map_degree().unwrap().map(|d| small(d.value()));
    (*variety.dimension().unwrap().value(), small(variety.degree().unwrap().value()), map_degree)
}

pub(crate) fn random_matrix(
    random: &mut Random,
    shape: (usize, usize),
    low: i64,
    high: i64,
) -> Array2<i64> {
    Array2::from_shape_simple_fn(shape, || low + random.below((high - low + 1) as usize) as i64)
}

/// Whether it vanishes up to rounding, at a point of moderate size.
pub(crate) fn nearly_vanishes(f: &Polynomial, x: &[f64]) -> bool {
    let reach = x.iter().fold(1.0, |reach, x| x.abs().max(reach)).powi(f.degree() as i32);
    let size: f64 = f.terms().map(|(_, c)| c.to_string().parse::<f64>().unwrap().abs()).sum();
    f.evaluate_f64(x).unwrap().abs() <= 1e-11 * size * reach
}
