//! Finite sets of points, written by polynomials in the value of one linear form.
//!
//! A sequence `Σ w_z t_z^k` over the points `z` has the generating function `Σ w_z / (T - t_z)`. So two
//! sequences whose weights differ by the factor `z_j` give that coordinate as a quotient of numerators.

use super::Field;
use super::univariate::{
    Dense, add_multiple, degree, derivative, divide, inverse_modulo, multiply, shortest_recurrence,
    trimmed,
};

/// All solutions of a system, in a generic form `t`.
pub(crate) struct Parametrisation {
    /// The square-free factors of the characteristic polynomial of `t`, with their multiplicities.
    pub factors: Vec<(usize, Dense)>,
    /// Coordinate `j` is `numerators[j] / denominator` at each of their roots.
    pub numerators: Vec<Dense>,
    pub denominator: Dense,
}

/// Distinct points, one for each root of the monic `h`.
pub(crate) struct Points {
    h: Dense,
    coordinates: Vec<Dense>,
}

/// The numerator over `denominator` of `Σ sequence[k] / T^(k+1)`.
pub(crate) fn numerator(field: Field, denominator: &[u64], sequence: &[u64]) -> Vec<u64> {
    (1..denominator.len()).map(|i| field.dot(&denominator[i..], sequence)).collect()
}

fn product_modulo(field: Field, a: &[u64], b: &[u64], h: &[u64]) -> Dense {
    let mut product = multiply(field, a, b);
    divide(field, &mut product, h);
    product
}

impl Parametrisation {
    /// The solutions of this multiplicity, if there are `count`.
    pub(crate) fn points(&self, field: Field, multiplicity: usize, count: usize) -> Option<Points> {
        let (_, h) = self.factors.iter().find(|(k, h)| (*k, degree(h)) == (multiplicity, count))?;
        let inverse = inverse_modulo(field, self.denominator.clone(), h)?;
        let coordinates = self.numerators.iter().map(|p| product_modulo(field, p, &inverse, h));
        Some(Points { h: h.clone(), coordinates: coordinates.collect() })
    }
}

impl Points {
    /// The operations in [`in_form`](Self::in_form).
    pub(crate) fn cost(&self) -> usize {
        let n = self.h.len();
        n * n * (4 * n + 5 * self.coordinates.len()) + 500 * n
    }

    /// For the linear form `s` with these weights: the monic `g = Π (T - s_z)`, and after it each
    /// `p_j = g · Σ z_j / (T - s_z)`. `None` if two points have one value of `s`.
    pub(crate) fn in_form(&self, field: Field, weights: &[u64]) -> Option<Vec<u64>> {
        let (h, n) = (&self.h, degree(&self.h));
        let mut form = vec![0; n];
        weights
            .iter()
            .zip(&self.coordinates)
            .for_each(|(&w, x)| add_multiple(field, &mut form, w, x));
        let form = trimmed(form);
        let traces: Vec<_> = [&vec![1]]
            .into_iter()
            .chain(&self.coordinates)
            .map(|a| self.traces(field, a))
            .collect();
        let (mut power, mut sequences) = (vec![1], vec![Vec::new(); traces.len()]);
        for _ in 0..2 * n {
            sequences.iter_mut().zip(&traces).for_each(|(sums, w)| sums.push(field.dot(w, &power)));
            power = product_modulo(field, &power, &form, h);
        }
        let g = shortest_recurrence(field, &sequences[0]);
        let numerators = sequences[1..].iter().flat_map(|sums| numerator(field, &g, sums));
        (degree(&g) == n).then(|| g.iter().copied().chain(numerators).collect())
    }

    /// `Σ a(t) t^k` over the roots of `h`, for each `k` below its degree. By Euler's formula such a sum
    /// is the highest coefficient of the remainder of `a t^k h'`.
    fn traces(&self, field: Field, a: &[u64]) -> Vec<u64> {
        let (h, n) = (&self.h, degree(&self.h));
        let mut rest = product_modulo(field, a, &derivative(field, h), h);
        let trace = |_| {
            let highest = rest.get(n - 1).copied().unwrap_or(0);
            rest = product_modulo(field, &[0, 1], &rest, h);
            highest
        };
        (0..n).map(trace).collect()
    }
}
