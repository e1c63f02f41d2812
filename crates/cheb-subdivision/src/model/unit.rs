//! A Chebyshev system is its own model on `[-1, 1]^m`, less the rounding noise that ends an interpolant.

use cheb_arith::number::Lanes;
use cheb_poly::{Coefficient, Equation, System};
use cheb_roots::evaluation::round;

use super::{Model, Scale, Tensors};
use crate::bound::Bound;

/// A tail is moved into the error if its 2-norm is below this share of the typical slope in `acos x`.
/// That is the noise of sampling at rounded points, and moves a root by about as much. No proof rests
/// on it, as the error takes the tail's 1-norm.
const NOISE: f64 = 2.0 * f64::EPSILON;

/// The power of two that brings an equation's largest coefficient near 1, and its coefficients times
/// that, each with one rounding or an underflow.
pub(crate) fn scaled_coefficients(
    f: &Equation,
) -> (i64, impl Iterator<Item = (&[i32], f64)> + Clone) {
    let exponent = |c: &Coefficient| {
        let exact = c.exact().unwrap_or_default().re;
        exact.numer().bits() as i64 - exact.denom().bits() as i64
    };
    let shift = match f.terms().map(|(_, c)| c.rounded().re.abs()).fold(0.0, f64::max) {
        largest if largest.is_normal() => -largest.log2() as i64,
        _ => -f.terms().map(|(_, c)| exponent(c)).max().unwrap_or(0),
    };
    (shift, f.terms().map(move |(a, c)| (a, round(&Lanes::default(), c, shift).re)))
}

/// How many coefficients are more than noise, from the sum of the squares for each degree.
pub(crate) fn noise_tail(squares: &[f64]) -> usize {
    let slope: f64 = squares.iter().enumerate().map(|(k, square)| (k * k) as f64 * square).sum();
    let mut allowed = NOISE * NOISE * slope;
    let last = squares.iter().rposition(|square| {
        allowed -= square;
        allowed < 0.0
    });
    last.map_or(1, |k| k + 1)
}

pub(crate) fn on_unit_box(system: &System, degrees: &[usize]) -> Model {
    let (m, equations) = (degrees.len(), system.equations());
    let series: Vec<_> = equations.iter().map(|f| scaled_coefficients(f).1).collect();
    let mut shape = vec![1; m];
    for terms in &series {
        let mut squares: Vec<_> = degrees.iter().map(|degree| vec![0.0; degree + 1]).collect();
        for (a, c) in terms.clone() {
            squares.iter_mut().zip(a).for_each(|(squares, &k)| squares[k as usize] += c * c);
        }
        shape.iter_mut().zip(&squares).for_each(|(n, squares)| *n = noise_tail(squares).max(*n));
    }
    let mut model = Model::of(Tensors::zeros(shape.clone(), m), Vec::new());
    model.markov_factors = degrees.iter().map(|degree| super::markov(degree + 1)).collect();
    for (i, terms) in series.into_iter().enumerate() {
        // The 1-norm and the sum of the squares, of the head and of the tail.
        let mut sums = [[0.0; 2]; 2];
        for (a, c) in terms {
            let is_tail = a.iter().zip(&shape).any(|(&k, &n)| k as usize >= n);
            let sum = &mut sums[usize::from(is_tail)];
            *sum = [sum[0] + c.abs(), sum[1] + c * c];
            if !is_tail {
                model.tensors.set(i, a.iter().map(|&k| k as usize), c);
            }
        }
        let ([head, tail], count) = (sums, equations[i].terms().len());
        let norm = Bound::computed(head[0] + tail[0], count);
        model.errors.push(Bound::computed(tail[0], count) + norm.roundings(2));
        let noise = tail[1].sqrt() + 2.0 * f64::EPSILON * head[1].sqrt();
        model.scales.push(Scale { noise, majorant: norm.estimate() });
    }
    model
}
