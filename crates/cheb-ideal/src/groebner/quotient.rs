//! The quotient ring of an ideal with finitely many solutions.

use std::collections::{HashMap, HashSet};

use cheb_arith::budget::{Refusal, product};

use super::matrix::Matrix;
use super::monomials::{Monomial, Monomials};
use super::{Basis, Element};
use crate::Error;
use crate::limits::MAX_SOLUTIONS;
use crate::modular::Context;
use crate::modular::linear::Span;
use crate::modular::points::{Parametrisation, numerator};
use crate::modular::univariate::{self, Dense};

impl Basis {
    /// The number of solutions with multiplicity, or `None` if it is not finite.
    ///
    /// # Errors
    ///
    /// It is past [`MAX_SOLUTIONS`].
    pub fn solution_count(&mut self) -> Result<Option<usize>, Error> {
        Ok(self.staircase()?.map(|staircase| staircase.len()))
    }

    /// `(multiplicity, number of solutions)` pairs, or `None` if there are infinitely many.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new) and of [`solution_count`](Self::solution_count).
    pub fn multiplicities(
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
        let form = vec![(variables - 1, context.unit())];
        let last = Multiplication::new(self, context, &staircase, form)?;
        let (vector, probe) = (context.units(size), context.units(size));
        let minimal = last.minimal_polynomial(context, vector, &probe)?.0;
        let profile = univariate::multiplicities(context.field, minimal, &context.budget)?;
        if profile == [(1, size)] {
            return Ok(Some(profile));
        }
        let form = context.units(variables).into_iter().enumerate().collect();
        let generic = Multiplication::new(self, context, &staircase, form)?;
        let polynomial = generic.characteristic_polynomial(context)?;
        univariate::multiplicities(context.field, polynomial, &context.budget).map(Some)
    }

    /// These coordinates of the solutions in terms of a random form `t`, if there are some and they are
    /// finitely many.
    ///
    /// The highest pole of `Σ ℓ(a t^k v) / T^(k+1)` at a solution comes from the socle of its local
    /// ring, on which `a` acts as its value there. So multiple solutions need no special care.
    pub(crate) fn parametrisation(
        &mut self,
        context: &mut Context,
        coordinates: &[usize],
    ) -> Result<Option<Parametrisation>, Error> {
        let Some(staircase) = self.staircase()?.filter(|steps| !steps.is_empty()) else {
            return Ok(None);
        };
        let (field, size) = (context.field, staircase.len());
        self.reduce_tails(context, &self.minimal.clone())?;
        let form = context.units(self.table.variables()).into_iter().enumerate().collect();
        let generic = Multiplication::new(self, context, &staircase, form)?;
        let (vector, probe) = (context.units(size), context.units(size));
        let (minimal, sequence) = generic.minimal_polynomial(context, vector.clone(), &probe)?;
        let mut numerators = Vec::new();
        for &j in coordinates {
            let variable = Multiplication::new(self, context, &staircase, vec![(j, 1)])?;
            let start = variable.apply(context, &vector)?;
            let sequence = generic.sequence(context, start, &probe, minimal.len())?;
            numerators.push(numerator(field, &minimal, &sequence));
        }
        let denominator = numerator(field, &minimal, &sequence);
        let characteristic = if minimal.len() > size {
            minimal
        } else {
            generic.characteristic_polynomial(context)?
        };
        let factors = univariate::square_free(field, characteristic, &context.budget)?;
        Ok(Some(Parametrisation { factors, numerators, denominator }))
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
            Error::check("the number of solutions", staircase.len(), MAX_SOLUTIONS)?;
            next += 1;
        }
        table.check_size()?;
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
    /// For the form with these variables and coefficients.
    fn new(
        basis: &mut Basis,
        context: &mut Context,
        staircase: &[Monomial],
        form: Vec<(usize, u64)>,
    ) -> Result<Self, Error> {
        let form = Element {
            coefficients: form.iter().map(|term| term.1).collect(),
            monomials: form.iter().map(|term| basis.table.variable(term.0)).collect(),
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

    /// The products of the probe with the first images of the vector.
    fn sequence(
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
    fn minimal_polynomial(
        &self,
        context: &mut Context,
        vector: Vec<u64>,
        probe: &[u64],
    ) -> Result<(Dense, Vec<u64>), Error> {
        context.budget.spend(4 * univariate::multiplicities_cost(probe.len()))?;
        let sequence = self.sequence(context, vector, probe, 2 * probe.len())?;
        Ok((univariate::shortest_recurrence(context.field, &sequence), sequence))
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
