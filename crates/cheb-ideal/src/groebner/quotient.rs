//! The quotient ring of an ideal with finitely many solutions.

use std::collections::HashSet;

use cheb_arith::budget::Refusal;

use super::Basis;
use super::monomials::{Monomial, Monomials};
use super::multiplication::Multiplication;
use crate::Error;
use crate::limits::MAX_SOLUTIONS;
use crate::modular::points::Parametrisation;
use crate::modular::{Context, univariate};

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
        let (numerators, denominator) = generic.coordinates(
            self,
            context,
            coordinates,
            [&vector, &probe],
            (&minimal, &sequence),
        )?;
        let characteristic = if minimal.len() > size {
            minimal
        } else {
            generic.characteristic_polynomial(context)?
        };
        let factors = univariate::square_free(field, characteristic, &context.budget)?;
        Ok(Some(Parametrisation { factors, numerators, denominator }))
    }

    /// The monomials that no leading monomial divides, if they are finitely many.
    pub(super) fn staircase(&mut self) -> Result<Option<Vec<Monomial>>, Error> {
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
