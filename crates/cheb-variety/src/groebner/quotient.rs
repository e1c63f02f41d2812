//! The quotient ring of an ideal with finitely many solutions.

use std::collections::{HashMap, HashSet};

use super::matrix::Matrix;
use super::monomials::{Monomial, Monomials};
use super::{Basis, Element};
use crate::Error;
use crate::limits::{MAX_SOLUTIONS, check, product};
use crate::modular::Context;
use crate::modular::linear::Span;
use crate::modular::univariate::{self, Dense};

impl Basis {
    /// The number of solutions with multiplicity, or `None` if it is not finite.
    pub(crate) fn solution_count(&mut self) -> Result<Option<usize>, Error> {
        Ok(self.staircase()?.map(|staircase| staircase.len()))
    }

    /// `(multiplicity, number of solutions)` pairs, or `None` if there are infinitely many.
    pub(crate) fn multiplicities(
        &mut self,
        context: &mut Context,
    ) -> Result<Option<Vec<(usize, usize)>>, Error> {
        let Some(staircase) = self.staircase()? else { return Ok(None) };
        let (size, variables) = (staircase.len(), self.table.variables());
        if size == 0 {
            return Ok(Some(Vec::new()));
        }
        self.reduce_tails(context, &self.minimal.clone())?;
        // The last variable is much the cheapest to multiply by, and usually tells the solutions
        // apart. Only a form with no repeated value is sure to; the others need a random form.
        let last = Multiplication::new(self, context, &staircase, variables - 1)?;
        let profile = univariate::multiplicities(context.field, last.minimal_polynomial(context)?);
        if profile == [(1, size)] {
            return Ok(Some(profile));
        }
        let generic = Multiplication::new(self, context, &staircase, 0)?;
        let polynomial = generic.characteristic_polynomial(context)?;
        Ok(Some(univariate::multiplicities(context.field, polynomial)))
    }

    /// The monomials that no leading monomial divides, if they are finitely many.
    fn staircase(&mut self) -> Result<Option<Vec<Monomial>>, Error> {
        if self.is_whole_ring() {
            return Ok(Some(Vec::new()));
        }
        let Self { table, elements, minimal, .. } = self;
        let leads: Vec<_> = minimal.iter().map(|&i| elements[i].lead()).collect();
        let is_power_of = |i: usize, lead: Monomial| {
            table.exponent(lead).iter().enumerate().all(|(j, &k)| j == i || k == 0)
        };
        if !(0..table.variables()).all(|i| leads.iter().any(|&lead| is_power_of(i, lead))) {
            return Ok(None);
        }
        let variables: Vec<_> = (0..table.variables()).map(|i| table.variable(i)).collect();
        let (mut staircase, mut seen) = (vec![Monomials::ONE], HashSet::new());
        let mut next = 0;
        while let Some(&monomial) = staircase.get(next) {
            for &variable in &variables {
                let step = table.product(monomial, variable);
                if seen.insert(step) && !leads.iter().any(|&lead| table.divides(lead, step)) {
                    staircase.push(step);
                }
            }
            check("the number of solutions", staircase.len(), MAX_SOLUTIONS)?;
            next += 1;
        }
        Ok(Some(staircase))
    }
}

/// Multiplication by a linear form. Each product is reduced afresh, which is cheaper than forming
/// the dense matrix of the map.
struct Multiplication {
    /// Row `i` is the form times monomial `i` of the staircase.
    matrix: Matrix,
    /// The place in the staircase of each column without a pivot.
    places: Vec<usize>,
}

impl Multiplication {
    /// For a random form in the variables `first..`.
    fn new(
        basis: &mut Basis,
        context: &mut Context,
        staircase: &[Monomial],
        first: usize,
    ) -> Result<Self, Error> {
        let variables = first..basis.table.variables();
        let form = Element {
            coefficients: context.units(variables.len()).into(),
            monomials: variables.map(|i| basis.table.variable(i)).collect(),
        };
        let products: Vec<_> = staircase.iter().map(|&step| (step, form.clone())).collect();
        let matrix = Matrix::new(basis, &products, &mut context.budget)?;
        let place: HashMap<_, _> = staircase.iter().zip(0..).collect();
        let places = matrix.monomials.iter().map(|m| place.get(m).copied().unwrap_or(0)).collect();
        Ok(Self { matrix, places })
    }

    fn cost(&self) -> usize {
        self.matrix.pivots.iter().flatten().map(|pivot| pivot.columns.len()).sum()
    }

    fn apply(&self, context: &mut Context, vector: &[u64]) -> Result<Vec<u64>, Error> {
        let mut sums = vec![0; self.places.len()];
        for (row, &factor) in self.matrix.rows.iter().zip(vector) {
            row.add_to(context.field, &mut sums, factor);
        }
        context.budget.spend(vector.len() * (5 + self.matrix.rows[0].columns.len()))?;
        let mut image = vec![0; vector.len()];
        for (column, value) in self.matrix.reduce(context, &mut sums, 0)? {
            image[self.places[column as usize]] = value;
        }
        Ok(image)
    }

    /// By Wiedemann's method.
    fn minimal_polynomial(&self, context: &mut Context) -> Result<Dense, Error> {
        let size = self.matrix.rows.len();
        context.budget.foresee(product([2, size, self.cost()]))?;
        context.budget.spend(4 * univariate::multiplicities_cost(size))?;
        let mut vector = context.units(size);
        let probe = context.units(size);
        let mut sequence = Vec::with_capacity(2 * size);
        for _ in 0..2 * size {
            sequence.push(context.field.dot(&probe, &vector));
            vector = self.apply(context, &vector)?;
        }
        Ok(univariate::shortest_recurrence(context.field, &sequence))
    }

    /// The product of the relations that end successive Krylov chains. One chain is not enough at
    /// a solution whose local ring needs two generators.
    fn characteristic_polynomial(&self, context: &mut Context) -> Result<Dense, Error> {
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
