//! The sparse matrices of F4: symbolic preprocessing and row reduction.

use std::rc::Rc;

use cheb_arith::budget::Refusal;

use super::monomials::{Monomial, Monomials};
use super::trace::Recorder;
use super::{Basis, Element};
use crate::Error;
use crate::modular::{Budget, Context, Field, Rigour};

/// Keeps a matrix within a few hundred megabytes.
const MAX_ENTRIES: usize = 100_000_000;

/// The operations in finding one product of monomials.
const LOOKUP_COST: usize = 15;

const ABSENT: u32 = u32::MAX;

/// A monic row. Multiples of one polynomial share its coefficients.
pub(super) struct Row {
    pub(super) columns: Vec<u32>,
    pub(super) coefficients: Rc<[u64]>,
    /// The number of that polynomial in the trace, if one is recorded.
    pub(super) source: u32,
}

impl Row {
    pub(super) fn add_to(&self, field: Field, sums: &mut [u128], factor: u64) {
        for (&column, &coefficient) in self.columns.iter().zip(self.coefficients.iter()) {
            field.accumulate(&mut sums[column as usize], factor, coefficient);
        }
    }
}

/// Columns are monomials in decreasing order. Each one that the basis can reduce has a pivot row.
pub(super) struct Matrix {
    pub(super) monomials: Vec<Monomial>,
    pub(super) pivots: Vec<Option<Row>>,
    pub(super) rows: Vec<Row>,
}

/// Numbers the monomials in the order that they turn up.
struct Columns {
    number: Vec<u32>,
    monomials: Vec<Monomial>,
    entries: usize,
}

impl Columns {
    fn row(
        &mut self,
        table: &mut Monomials,
        multiplier: Monomial,
        element: &Element,
        budget: &mut Budget,
    ) -> Result<Row, Error> {
        let known = table.len();
        self.entries += element.monomials.len();
        Error::check("the size of a Gröbner basis matrix", self.entries, MAX_ENTRIES)?;
        self.number.resize(known + element.monomials.len(), ABSENT);
        let column = |&monomial: &Monomial| {
            let product = table.product(multiplier, monomial);
            let number = &mut self.number[product as usize];
            if *number == ABSENT {
                *number = self.monomials.len() as u32;
                self.monomials.push(product);
            }
            *number
        };
        let columns: Vec<u32> = element.monomials.iter().map(column).collect();
        budget.spend(LOOKUP_COST * (20 + columns.len() + 15 * (table.len() - known)))?;
        table.check_size()?;
        Ok(Row { columns, coefficients: element.coefficients.clone(), source: element.source })
    }
}

impl Matrix {
    /// The rows `multiplier · element`, with all the pivots that their reduction can need.
    pub(super) fn new(
        basis: &mut Basis,
        products: &[(Monomial, Element)],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let Basis { table, elements, minimal, .. } = basis;
        budget.spend(table.len() / 4)?;
        let mut columns = Columns { number: Vec::new(), monomials: Vec::new(), entries: 0 };
        let rows = products.iter().map(|(by, element)| columns.row(table, *by, element, budget));
        let mut rows = rows.collect::<Result<Vec<_>, _>>()?;
        let mut reducers: Vec<&Element> = minimal.iter().map(|&i| &elements[i]).collect();
        reducers.sort_by_key(|element| element.monomials.len());
        let leads: Vec<Monomial> = reducers.iter().map(|element| element.lead()).collect();
        let mut pivots = Vec::new();
        while let Some(&monomial) = columns.monomials.get(pivots.len()) {
            budget.spend(200 + 2 * leads.len())?;
            let reducer = leads.iter().position(|&lead| table.divides(lead, monomial));
            let pivot = reducer.map(|i| {
                let multiplier = table.quotient(monomial, leads[i]);
                columns.row(table, multiplier, reducers[i], budget)
            });
            pivots.push(pivot.transpose()?);
        }

        let mut sorted: Vec<_> = columns.monomials.into_iter().zip(pivots).enumerate().collect();
        sorted.sort_unstable_by(|(_, a), (_, b)| table.compare(b.0, a.0));
        let mut place = vec![0; sorted.len()];
        (0..).zip(&sorted).for_each(|(new, (old, _))| place[*old] = new);
        let (monomials, mut pivots): (_, Vec<_>) = sorted.into_iter().map(|entry| entry.1).unzip();
        for row in rows.iter_mut().chain(pivots.iter_mut().flatten()) {
            row.columns.iter_mut().for_each(|column| *column = place[*column as usize]);
        }
        Ok(Self { monomials, pivots, rows })
    }

    /// Reduces the columns from `first` on, clears them, and returns the nonzero entries left. The
    /// columns of the pivots that it takes replace those in `used`.
    pub(super) fn reduce(
        &self,
        context: &mut Context,
        sums: &mut [u128],
        first: usize,
        used: &mut Vec<usize>,
    ) -> Result<Vec<(u32, u64)>, Error> {
        let field = context.field;
        let mut remainder = Vec::new();
        let mut work = sums.len() - first;
        used.clear();
        for column in first..sums.len() {
            if sums[column] == 0 {
                continue;
            }
            match (field.reduce(sums[column]), &self.pivots[column]) {
                (0, _) => {}
                (value, None) => remainder.push((column as u32, value)),
                (value, Some(pivot)) => {
                    let factor = u128::from(field.neg(value));
                    for (&column, &c) in pivot.columns.iter().zip(pivot.coefficients.iter()) {
                        let sum = &mut sums[column as usize];
                        *sum = sum.wrapping_add(factor.wrapping_mul(c.into()));
                    }
                    work += 15 + pivot.columns.len();
                    used.push(column);
                    if used.len().is_multiple_of(Field::SPARE_PRODUCTS) {
                        sums[column..].iter_mut().for_each(|sum| *sum = field.relieve(*sum));
                    }
                }
            }
            sums[column] = 0;
        }
        context.budget.spend(work + 5 * remainder.len())?;
        Ok(remainder)
    }

    /// The row with its leading term kept and all the others reduced.
    pub(super) fn reduce_tail(
        &self,
        context: &mut Context,
        sums: &mut [u128],
        row: &Row,
        used: &mut Vec<usize>,
    ) -> Result<Row, Error> {
        let lead = row.columns[0];
        row.add_to(context.field, sums, 1);
        sums[lead as usize] = 0;
        let tail = self.reduce(context, sums, lead as usize + 1, used)?;
        Ok(monic_row(context.field, &[&[(lead, 1)], tail.as_slice()].concat()))
    }

    /// The reduced echelon form of the rows modulo the pivots, by decreasing leading monomial.
    ///
    /// Most rows reduce to zero. So random combinations of a block of rows are reduced in their
    /// place, and the first that vanishes shows that the block is used up. That is certain only
    /// for blocks of one row.
    pub(super) fn echelon(
        &mut self,
        context: &mut Context,
        mut recorder: Option<&mut Recorder>,
    ) -> Result<Vec<Row>, Error> {
        let mut rows = std::mem::take(&mut self.rows);
        // A row that is itself the pivot of its column adds nothing.
        rows.retain(|row| {
            let pivot = self.pivots[row.columns[0] as usize].as_ref();
            !pivot.is_some_and(|pivot| Rc::ptr_eq(&pivot.coefficients, &row.coefficients))
        });
        let mut sums = vec![0; self.monomials.len()];
        let (mut found, mut used) = (Vec::new(), Vec::new());
        recorder.iter_mut().for_each(|recorder| recorder.next_matrix());
        let size = if context.rigour == Rigour::Certain || recorder.is_some() {
            1
        } else {
            1 + 2 * rows.len().isqrt()
        };
        for block in rows.chunks(size) {
            let first = block.iter().map(|row| row.columns[0]).min().unwrap_or(0) as usize;
            for _ in block {
                for row in block {
                    context.budget.spend(15 + row.columns.len())?;
                    row.add_to(context.field, &mut sums, context.unit());
                }
                let remainder = self.reduce(context, &mut sums, first, &mut used)?;
                let Some(&(lead, _)) = remainder.first() else { break };
                let mut reduced = monic_row(context.field, &remainder);
                if let Some(recorder) = &mut recorder {
                    reduced.source = recorder.reduced(self, &block[0], &used, &reduced)?;
                }
                self.pivots[lead as usize] = Some(reduced);
                found.push(lead as usize);
            }
        }
        found.sort_unstable();
        for &lead in found.iter().rev() {
            if let Some(row) = self.pivots[lead].take() {
                let mut reduced = self.reduce_tail(context, &mut sums, &row, &mut used)?;
                reduced.source = match &mut recorder {
                    Some(recorder) if !used.is_empty() => {
                        recorder.reduced(self, &row, &used, &reduced)?
                    }
                    _ => row.source,
                };
                self.pivots[lead] = Some(reduced);
            }
        }
        Ok(found.into_iter().filter_map(|lead| self.pivots[lead].take()).collect())
    }

    pub(super) fn element(&self, row: Row) -> Element {
        let monomials = row.columns.iter().map(|&column| self.monomials[column as usize]).collect();
        Element { monomials, coefficients: row.coefficients, source: row.source }
    }
}

fn monic_row(field: Field, entries: &[(u32, u64)]) -> Row {
    let scale = field.inv(entries[0].1);
    Row {
        columns: entries.iter().map(|entry| entry.0).collect(),
        coefficients: entries.iter().map(|entry| field.mul(entry.1, scale)).collect(),
        source: 0,
    }
}
