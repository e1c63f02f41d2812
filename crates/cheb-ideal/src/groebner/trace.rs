//! The reductions that led to one Gröbner basis (Traverso's trace). They can be replayed in other numbers,
//! without the search for reducers and without any reduction to zero.

use std::collections::HashMap;

use cheb_arith::budget::Refusal;
use num_bigint::BigInt;
use num_complex::Complex;

use super::matrix::{Matrix, Row};
use super::{Basis, Order};
use crate::Error;
use crate::modular::Context;
use crate::modular::sparse::Sparse;

/// Keeps a trace within about a hundred megabytes. A limit.
const MAX_ENTRIES: usize = 25_000_000;

/// The operations in taking a pivot or in keeping an entry, besides those for the terms. Measured.
const ENTRY_COST: usize = 6;

/// A multiple of an earlier polynomial, by the columns of its terms.
pub(super) struct Multiple {
    pub source: u32,
    pub columns: Vec<u32>,
}

/// How a monic polynomial came about.
pub(super) enum Recipe {
    /// The next generator, with its terms in this order.
    Given { order: Vec<usize> },
    /// The first multiple, with the leading column of each other one cleared by it. The `kept` columns of
    /// the `width` are left, and the `cancelled` ones are all others that are neither cleared nor untouched.
    Reduced { multiples: Vec<u32>, kept: Vec<u32>, cancelled: Vec<u32>, width: usize },
    /// No leading monomial of the basis depends on it.
    Needless,
}

impl Recipe {
    pub(super) fn terms(&self) -> usize {
        match self {
            Self::Given { order } => order.len(),
            Self::Reduced { kept, .. } => kept.len(),
            Self::Needless => 0,
        }
    }
}

#[derive(Default)]
pub(super) struct Recorder {
    recipes: Vec<Recipe>,
    multiples: Vec<Multiple>,
    /// The multiples in the current matrix, by their source and leading column.
    known: HashMap<[u32; 2], u32>,
    entries: usize,
}

impl Recorder {
    pub(super) fn given(&mut self, order: Vec<usize>) -> u32 {
        self.recipes.push(Recipe::Given { order });
        self.recipes.len() as u32 - 1
    }

    pub(super) fn next_matrix(&mut self) {
        self.known.clear();
    }

    /// Records that `row` became `result` by the pivots of these columns.
    pub(super) fn reduced(
        &mut self,
        matrix: &Matrix,
        row: &Row,
        used: &[usize],
        result: &Row,
    ) -> Result<u32, Error> {
        let number = |row: &Row| {
            *self.known.entry([row.source, row.columns[0]]).or_insert_with(|| {
                self.entries += row.columns.len();
                self.multiples.push(Multiple { source: row.source, columns: row.columns.clone() });
                self.multiples.len() as u32 - 1
            })
        };
        let pivots = used.iter().flat_map(|&column| &matrix.pivots[column]);
        let multiples = [row].into_iter().chain(pivots).map(number).collect();
        let (kept, width) = (result.columns.clone(), matrix.monomials.len());
        self.entries += used.len() + 3 * kept.len();
        Error::check("the size of a trace", self.entries, MAX_ENTRIES)?;
        self.recipes.push(Recipe::Reduced { multiples, kept, cancelled: Vec::new(), width });
        Ok(self.recipes.len() as u32 - 1)
    }
}

/// A polynomial with Gaussian integers for coefficients, none of them zero.
pub(crate) type Integral = Vec<(Vec<u32>, Complex<BigInt>)>;

/// A way from some generators to elements of their ideal whose leading monomials leave only so many solutions.
pub(crate) struct Trace {
    pub(super) generators: Vec<Integral>,
    pub(super) recipes: Vec<Recipe>,
    pub(super) multiples: Vec<Multiple>,
    /// The number of monomials that no leading one divides.
    pub count: usize,
    /// The products in a replay.
    pub cost: usize,
}

impl Trace {
    /// The trace of these generators, if they have finitely many solutions and the prime divides none of their
    /// coefficients, with the basis that it leads to.
    pub(crate) fn learn(
        context: &mut Context,
        generators: Vec<Integral>,
    ) -> Result<Option<(Self, Basis)>, Error> {
        let (field, i) = (context.field, context.field.imaginary_unit());
        let residue = |(a, c): &(Vec<u32>, Complex<BigInt>)| {
            (a.clone(), field.mul_add(field.integer(&c.im), i, field.integer(&c.re)))
        };
        let residues: Vec<Sparse> =
            generators.iter().map(|g| g.iter().map(residue).collect()).collect();
        let terms = || residues.iter().flatten();
        let Some((first, _)) = terms().next().filter(|_| terms().all(|term| term.1 != 0)) else {
            return Ok(None);
        };
        let mut basis = Basis::recorded(
            context,
            Order::graded(first.len()),
            &residues,
            Some(Recorder::default()),
        )?;
        let Some(count) = basis.solution_count()? else { return Ok(None) };
        let Recorder { mut recipes, multiples, .. } = basis.recorder.take().unwrap_or_default();
        let (mut is_needed, mut cost) = (vec![false; recipes.len()], 0);
        basis.minimal.iter().for_each(|&i| is_needed[basis.elements[i].source as usize] = true);
        for (index, recipe) in recipes.iter_mut().enumerate().rev() {
            match recipe {
                Recipe::Reduced { .. } if !is_needed[index] => *recipe = Recipe::Needless,
                Recipe::Reduced { multiples: used, kept, cancelled, width } => {
                    let mut is_open = vec![false; *width];
                    for (place, multiple) in
                        used.iter().map(|&k| &multiples[k as usize]).enumerate()
                    {
                        multiple.columns.iter().for_each(|&column| is_open[column as usize] = true);
                        is_open[multiple.columns[0] as usize] = place == 0;
                        is_needed[multiple.source as usize] = true;
                        cost += ENTRY_COST + multiple.columns.len();
                    }
                    kept.iter().for_each(|&column| is_open[column as usize] = false);
                    cancelled.extend((0..*width as u32).filter(|&column| is_open[column as usize]));
                    cost += ENTRY_COST * (kept.len() + cancelled.len());
                }
                _ => {}
            }
        }
        Ok(Some((Self { generators, recipes, multiples, count, cost }, basis)))
    }
}
