//! The eigenvalue problem of multiplication by a linear form `t`, in big floats.
//!
//! Hessenberg's process gives a basis `v_0, v_1, …` of the quotient ring in which `v_0` is a constant and `t·v_k`
//! involves no later element than `v_(k+1)`. The values of the basis at a solution are an eigenvector.

use cheb_arith::Scalar;
use cheb_arith::number::{Arithmetic, BigComplex, Real};
use cheb_ideal::Inexact;

use super::float::Float;

pub(super) struct Hessenberg {
    /// Row `k` writes `t·v_k` in the basis.
    rows: Vec<Vec<BigComplex>>,
    /// Each coordinate in the basis.
    coordinates: Vec<Vec<BigComplex>>,
    /// The characteristic polynomial, from the constant up.
    pub polynomial: Vec<BigComplex>,
}

impl Hessenberg {
    /// From the [normal forms](cheb_ideal::Shape::normal_forms), unless `proceed` says to stop.
    pub(super) fn new(forms: &[Vec<Float>], proceed: &dyn Fn() -> bool) -> Option<Self> {
        let (n, real) = (forms[0].len(), &forms[0][0].0);
        let [zero, one, minus_one] = [0.0, 1.0, -1.0].map(|x| Float(real.with(x), None));
        // Takes the basis out of a vector, and gives its multiples.
        let reduce = |vector: &mut Vec<Float>, basis: &[(usize, Vec<Float>)]| -> Vec<_> {
            let take_out = |(pivot, other): &(usize, Vec<Float>)| {
                let factor = vector[*pivot].clone();
                subtract(vector, &factor, other);
                vector[*pivot] = zero.clone();
                factor.complex()
            };
            basis.iter().map(take_out).collect()
        };
        // Each vector is a normal form, followed by the polynomial in `t` that it equals.
        let (mut basis, mut rows, mut next) =
            (Vec::new(), Vec::<Vec<_>>::new(), vec![zero.clone(); n + 1]);
        (next[0], next[n]) = (one.clone(), one);
        while basis.len() < n {
            proceed().then_some(())?;
            let pivot =
                (0..n).max_by(|&a, &b| next[a].log2_size().total_cmp(&next[b].log2_size()))?;
            rows.last_mut().into_iter().for_each(|row| row.push(next[pivot].complex()));
            let vector = next[pivot].divide(&next);
            next = [&vec![zero.clone(); n + 1], &vector[n..]].concat();
            minus_one
                .divide(&vector[..n])
                .iter()
                .zip(forms)
                .for_each(|(x, form)| subtract(&mut next, x, form));
            basis.push((pivot, vector));
            rows.push(reduce(&mut next, &basis));
        }
        let coordinates = forms[n..].iter().map(|form| reduce(&mut form.clone(), &basis)).collect();
        Some(Self { rows, coordinates, polynomial: next[n..].iter().map(Float::complex).collect() })
    }

    /// The solution with this value of `t`. The recurrence of the rows would lose all digits at a far one, so they
    /// are first made triangular, with pivoting.
    pub(super) fn point(&self, t: &BigComplex) -> Vec<BigComplex> {
        let (mut rows, zero) = (self.rows.clone(), t.constant(0.0));
        rows.iter_mut().enumerate().for_each(|(k, row)| row[k] = row[k].minus(t));
        for k in (1..rows.len()).rev() {
            if rows[k - 1][k].log2_modulus(0) > rows[k][k].log2_modulus(0) {
                rows.swap(k - 1, k);
            }
            let (above, below) = rows.split_at_mut(k);
            let factor = -above[k - 1][k].times(&below[0][k].reciprocal());
            above[k - 1].truncate(k);
            above[k - 1].iter_mut().zip(&below[0]).for_each(|(x, y)| *x = factor.times_add(y, x));
        }
        let dot = |a: &[BigComplex], b: &[BigComplex]| {
            a.iter().zip(b).fold(zero.clone(), |sum, (x, y)| x.times_add(y, &sum))
        };
        let mut values = vec![t.constant(1.0)];
        for (k, row) in rows.iter().enumerate().skip(1) {
            values.push(-dot(row, &values).times(&row[k].reciprocal()));
        }
        self.coordinates.iter().map(|multiples| dot(multiples, &values)).collect()
    }
}

fn subtract(vector: &mut [Float], factor: &Float, other: &[Float]) {
    let is_zero = |x: &Float| x.log2_size() == f64::NEG_INFINITY;
    if !is_zero(factor) {
        let pairs = vector.iter_mut().zip(other).filter(|(_, y)| !is_zero(y));
        pairs.for_each(|(x, y)| *x = x.minus_product(factor, y));
    }
}
