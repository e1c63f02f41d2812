//! Gröbner bases modulo a prime, by Faugère's F4 with the criteria of Gebauer and Möller.

mod dimension;
mod isolated;
mod matrix;
mod monomials;
mod multiplication;
mod quotient;
mod replay;
mod shape;
mod trace;

use std::collections::BTreeSet;
use std::rc::Rc;

use self::matrix::Matrix;
use self::monomials::{Monomial, Monomials};
use self::trace::Recorder;
use crate::Error;
use crate::modular::sparse::{Sparse, TERM_COST};
use crate::modular::{Budget, Context, Rigour};

pub(crate) use isolated::Isolated;
pub use monomials::Order;
pub use shape::{Inexact, Shape};
pub(crate) use trace::{Integral, Trace};

/// A monic polynomial with its terms in decreasing order.
#[derive(Clone)]
struct Element {
    monomials: Rc<[Monomial]>,
    coefficients: Rc<[u64]>,
    /// Its number in the trace, if one is recorded.
    source: u32,
}

impl Element {
    fn lead(&self) -> Monomial {
        self.monomials[0]
    }
}

struct Pair {
    members: [usize; 2],
    lcm: Monomial,
    degree: u64,
}

/// A Gröbner basis of the polynomials that it was given so far.
pub struct Basis {
    table: Monomials,
    elements: Vec<Element>,
    /// The elements whose leading monomial no other divides.
    minimal: Vec<usize>,
    pairs: Vec<Pair>,
    recorder: Option<Recorder>,
}

impl Basis {
    /// A basis of the ideal of these generators.
    ///
    /// # Errors
    ///
    /// A matrix or the table of monomials grew past its limit, or the budget ran out.
    pub fn new(context: &mut Context, order: Order, generators: &[Sparse]) -> Result<Self, Error> {
        Self::recorded(context, order, generators, None)
    }

    fn recorded(
        context: &mut Context,
        order: Order,
        generators: &[Sparse],
        recorder: Option<Recorder>,
    ) -> Result<Self, Error> {
        let table = Monomials::new(order, &mut context.random, context.rigour > Rigour::Likely);
        let (elements, minimal, pairs) = Default::default();
        let mut basis = Self { table, elements, minimal, pairs, recorder };
        basis.extend(context, generators, u64::MAX)?;
        Ok(basis)
    }

    /// Adds generators of degree at most `limit`, and reduces the pairs up to that degree. Tells
    /// whether the basis grew. With pairs left over, it is a Gröbner basis only up to that degree.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn extend(
        &mut self,
        context: &mut Context,
        generators: &[Sparse],
        limit: u64,
    ) -> Result<bool, Error> {
        let known = self.elements.len();
        context.budget.spend(generators.iter().map(|g| g.len() * TERM_COST).sum())?;
        let nonzero = generators.iter().filter(|generator| !generator.is_empty());
        let mut waiting: Vec<_> = nonzero.map(|g| self.import(context, g)).collect();
        self.table.check_size()?;
        while !self.is_whole_ring()
            && let Some(degree) =
                self.pairs.iter().map(|p| p.degree).chain(waiting.iter().map(|w| w.0)).min()
            && degree <= limit
        {
            let mut multiples = BTreeSet::new();
            for Pair { members, lcm, .. } in self.pairs.extract_if(.., |pair| pair.degree == degree)
            {
                multiples.extend(members.map(|member| (lcm, member)));
            }
            let mut products = Vec::new();
            for (lcm, member) in multiples {
                let element = self.elements[member].clone();
                products.push((self.table.quotient(lcm, element.lead()), element));
            }
            let due = waiting.extract_if(.., |generator| generator.0 == degree);
            products.extend(due.map(|(_, generator)| (Monomials::ONE, generator)));
            let mut matrix = Matrix::new(self, &products, &mut context.budget)?;
            for row in matrix.echelon(context, self.recorder.as_mut())? {
                self.insert(matrix.element(row), &mut context.budget)?;
            }
        }
        Ok(self.elements.len() > known)
    }

    /// The reduced basis, by increasing leading monomial, each with its leading term first.
    /// With `eliminate`, only the part without the eliminated variables.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn polynomials(
        &mut self,
        context: &mut Context,
        eliminate: bool,
    ) -> Result<Vec<Sparse>, Error> {
        let mut chosen = self.minimal.clone();
        chosen.retain(|&i| !eliminate || self.table.is_free_of_eliminated(self.elements[i].lead()));
        chosen
            .sort_by(|&i, &j| self.table.compare(self.elements[i].lead(), self.elements[j].lead()));
        self.reduce_tails(context, &chosen)?;
        let export = |&i: &usize| {
            let Element { monomials, coefficients, .. } = &self.elements[i];
            let exponents = monomials.iter().map(|&m| self.table.exponent(m).to_vec());
            exponents.zip(coefficients.iter().copied()).collect()
        };
        Ok(chosen.iter().map(export).collect())
    }

    fn is_whole_ring(&self) -> bool {
        self.elements.last().is_some_and(|element| element.lead() == Monomials::ONE)
    }

    /// The polynomial as an element, with its degree.
    fn import(&mut self, context: &Context, polynomial: &Sparse) -> (u64, Element) {
        let mut terms: Vec<_> =
            polynomial.iter().map(|(e, _)| self.table.intern(e)).zip(0..).collect();
        terms.sort_unstable_by(|a, b| self.table.compare(b.0, a.0));
        let (monomials, order): (Vec<_>, Vec<usize>) = terms.into_iter().unzip();
        let scale = context.field.inv(polynomial[order[0]].1);
        let coefficients =
            order.iter().map(|&k| context.field.mul(polynomial[k].1, scale)).collect();
        let source = self.recorder.as_mut().map_or(0, |recorder| recorder.given(order));
        (
            self.table.degree(monomials[0]),
            Element { monomials: monomials.into(), coefficients, source },
        )
    }

    /// Adds an element whose leading monomial is not yet reducible, and updates the pairs.
    fn insert(&mut self, element: Element, budget: &mut Budget) -> Result<(), Error> {
        let Self { table, elements, minimal, pairs, .. } = self;
        let (lead, index) = (element.lead(), elements.len());
        budget.spend(4 * pairs.len() + 150 * minimal.len())?;
        pairs.retain(|pair| {
            !table.divides(lead, pair.lcm)
                || pair.members.iter().any(|&i| table.lcm(elements[i].lead(), lead) == pair.lcm)
        });

        let mut candidates = Vec::with_capacity(minimal.len());
        for &other in minimal.iter() {
            let lcm = table.lcm(elements[other].lead(), lead);
            let degree = table.degree(lcm);
            let overlap = degree < table.degree(lead) + table.degree(elements[other].lead());
            candidates.push((degree, overlap, other, lcm));
        }
        candidates.sort_unstable();
        let mut kept: Vec<Monomial> = Vec::new();
        for (degree, overlap, other, lcm) in candidates {
            budget.spend(2 * kept.len())?;
            if kept.iter().any(|&smaller| table.divides(smaller, lcm)) {
                continue;
            }
            kept.push(lcm);
            if overlap {
                pairs.push(Pair { members: [other, index], lcm, degree });
            }
        }
        minimal.retain(|&other| !table.divides(lead, elements[other].lead()));
        minimal.push(index);
        elements.push(element);
        Ok(())
    }

    fn reduce_tails(&mut self, context: &mut Context, chosen: &[usize]) -> Result<(), Error> {
        let products: Vec<_> =
            chosen.iter().map(|&i| (Monomials::ONE, self.elements[i].clone())).collect();
        let matrix = Matrix::new(self, &products, &mut context.budget)?;
        let mut sums = vec![0; matrix.monomials.len()];
        for (&i, row) in chosen.iter().zip(&matrix.rows) {
            let reduced = matrix.reduce_tail(context, &mut sums, row, &mut Vec::new())?;
            self.elements[i] = matrix.element(reduced);
        }
        Ok(())
    }
}
