//! Multiplication by a linear form, on a space of normal forms of finite dimension.

use std::collections::HashMap;

use cheb_arith::budget::product;

use super::matrix::{Matrix, Row};
use super::monomials::Monomial;
use super::{Basis, Element};
use crate::Error;
use crate::modular::Context;
use crate::modular::linear::Span;
use crate::modular::points::numerator;
use crate::modular::univariate::{self, Dense};

/// Multiplication by a linear form. Each product is reduced afresh, which is cheaper than forming
/// the dense matrix of the map.
pub(super) struct Multiplication {
    /// Row `i` is the form times monomial `i` of the staircase.
    matrix: Matrix,
    /// The monomials that the normal forms are made of.
    staircase: Vec<Monomial>,
    /// The place of each column among them.
    places: Vec<Option<usize>>,
}

impl Multiplication {
    /// For the form with these variables and coefficients.
    pub(super) fn new(
        basis: &mut Basis,
        context: &mut Context,
        staircase: &[Monomial],
        form: Vec<(usize, u64)>,
    ) -> Result<Self, Error> {
        let form = Element {
            coefficients: form.iter().map(|term| term.1).collect(),
            monomials: form.iter().map(|term| basis.table.variable(term.0)).collect(),
            source: 0,
        };
        let products: Vec<_> = staircase.iter().map(|&step| (step, form.clone())).collect();
        let matrix = Matrix::new(basis, &products, &mut context.budget)?;
        let place: HashMap<_, _> = staircase.iter().zip(0..).collect();
        let places = matrix.monomials.iter().map(|m| place.get(m).copied()).collect();
        Ok(Self { matrix, staircase: staircase.to_vec(), places })
    }

    fn cost(&self) -> usize {
        self.matrix.pivots.iter().flatten().map(|pivot| pivot.columns.len()).sum()
    }

    pub(super) fn apply(&self, context: &mut Context, vector: &[u64]) -> Result<Vec<u64>, Error> {
        let mut sums = vec![0; self.places.len()];
        for (row, &factor) in self.matrix.rows.iter().zip(vector) {
            row.add_to(context.field, &mut sums, factor);
        }
        context.budget.spend(vector.len() * (5 + self.matrix.rows[0].columns.len()))?;
        let mut image = vec![0; vector.len()];
        for (column, value) in self.matrix.reduce(context, &mut sums, 0, &mut Vec::new())? {
            image[self.places[column as usize]
                .ok_or(Error::Unlucky("the space of normal forms"))?] = value;
        }
        Ok(image)
    }

    /// The products of the probe with the first images of the vector.
    pub(super) fn sequence(
        &self,
        context: &mut Context,
        mut vector: Vec<u64>,
        probe: &[u64],
        length: usize,
    ) -> Result<Vec<u64>, Error> {
        context.budget.foresee(product([length, self.cost()]))?;
        let mut sequence = Vec::with_capacity(length);
        for _ in 0..length {
            sequence.push(context.field.dot(probe, &vector));
            vector = self.apply(context, &vector)?;
        }
        Ok(sequence)
    }

    /// By Wiedemann's method, from two random vectors. Also returns their sequence.
    pub(super) fn minimal_polynomial(
        &self,
        context: &mut Context,
        vector: Vec<u64>,
        probe: &[u64],
    ) -> Result<(Dense, Vec<u64>), Error> {
        context.budget.spend(4 * univariate::multiplicities_cost(probe.len()))?;
        let sequence = self.sequence(context, vector, probe, 2 * probe.len())?;
        Ok((univariate::shortest_recurrence(context.field, &sequence), sequence))
    }

    /// Numerators and a denominator that give these coordinates of each solution that `vector` sees, at its
    /// value of the form. `minimal` and `sequence` are those of the vector and the probe.
    pub(super) fn coordinates(
        &self,
        basis: &mut Basis,
        context: &mut Context,
        coordinates: &[usize],
        [vector, probe]: [&[u64]; 2],
        (minimal, sequence): (&[u64], &[u64]),
    ) -> Result<(Vec<Dense>, Dense), Error> {
        let mut probes = Vec::new();
        for &j in coordinates {
            probes.push(
                Self::new(basis, context, &self.staircase, vec![(j, 1)])?
                    .transposed(context, probe)?,
            );
        }
        let (field, mut vector) = (context.field, vector.to_vec());
        let mut sequences = vec![Vec::new(); probes.len()];
        for _ in minimal {
            context.budget.spend(probes.len() * vector.len())?;
            sequences
                .iter_mut()
                .zip(&probes)
                .for_each(|(terms, probe)| terms.push(field.dot(probe, &vector)));
            vector = self.apply(context, &vector)?;
        }
        let numerators = sequences.iter().map(|terms| numerator(field, minimal, terms));
        Ok((numerators.collect(), numerator(field, minimal, sequence)))
    }

    /// The probe whose product with a vector is that of `probe` with its image.
    fn transposed(&self, context: &mut Context, probe: &[u64]) -> Result<Vec<u64>, Error> {
        context.budget.spend(3 * self.cost())?;
        let (field, mut values) = (context.field, vec![0; self.places.len()]);
        let value = |row: &Row, values: &[u64]| {
            let terms = row.columns.iter().zip(row.coefficients.iter());
            terms.fold(0, |sum, (&column, &c)| field.mul_add(c, values[column as usize], sum))
        };
        // A pivot's other columns come after its own.
        for column in (0..values.len()).rev() {
            values[column] = match &self.matrix.pivots[column] {
                Some(pivot) => field.neg(value(pivot, &values)),
                None => self.places[column].map_or(0, |place| probe[place]),
            };
        }
        Ok(self.matrix.rows.iter().map(|row| value(row, &values)).collect())
    }

    /// As [`minimal_polynomial`](Self::minimal_polynomial), at a cost that grows with its degree only.
    pub(super) fn short_minimal_polynomial(
        &self,
        context: &mut Context,
        mut vector: Vec<u64>,
        probe: &[u64],
    ) -> Result<(Dense, Vec<u64>), Error> {
        /// A recurrence is believed once it has predicted this many terms, each against odds of the prime.
        const CONFIRMATIONS: usize = 4;
        let mut sequence = Vec::new();
        loop {
            for _ in 0..2 * CONFIRMATIONS + sequence.len() / 4 {
                sequence.push(context.field.dot(probe, &vector));
                vector = self.apply(context, &vector)?;
            }
            context.budget.spend(2 * sequence.len() * sequence.len())?;
            let minimal = univariate::shortest_recurrence(context.field, &sequence);
            if 2 * minimal.len() + CONFIRMATIONS <= sequence.len() {
                return Ok((minimal, sequence));
            }
        }
    }

    /// A polynomial in the form, times the vector.
    pub(super) fn apply_polynomial(
        &self,
        context: &mut Context,
        polynomial: &[u64],
        vector: &[u64],
    ) -> Result<Vec<u64>, Error> {
        let mut image = vec![0; vector.len()];
        for &c in polynomial.iter().rev() {
            image = self.apply(context, &image)?;
            univariate::add_multiple(context.field, &mut image, c, vector);
        }
        Ok(image)
    }

    /// The product of the relations that end successive Krylov chains. One chain is not enough at
    /// a solution whose local ring needs two generators.
    pub(super) fn characteristic_polynomial(&self, context: &mut Context) -> Result<Dense, Error> {
        let (field, size) = (context.field, self.matrix.rows.len());
        context.budget.foresee(product([size, self.cost() + size * size / 3]))?;
        let mut span = Span::new(field, size);
        let mut polynomial = vec![1];
        while span.rank() < size {
            let first = span.rank();
            let mut vector = context.units(size);
            let relation = loop {
                context.budget.spend(span.cost())?;
                match span.offer(&vector) {
                    Some(coordinates) => break span.coefficients(coordinates, first),
                    None => vector = self.apply(context, &vector)?,
                }
            };
            let factor: Dense = relation.into_iter().map(|c| field.neg(c)).chain([1]).collect();
            polynomial = univariate::multiply(field, &polynomial, &factor);
        }
        Ok(polynomial)
    }
}
