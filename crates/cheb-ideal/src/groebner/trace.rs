//! The reductions that led to one Gröbner basis, replayed modulo other primes (Traverso's trace).
//!
//! A replay skips the search for reducers and every reduction to zero. It checks each cancellation that it
//! relies on, so its results are in the ideal, with the recorded leading monomials.

use std::collections::HashMap;

use cheb_arith::budget::Refusal;

use super::matrix::{Matrix, Row};
use super::{Basis, Order};
use crate::Error;
use crate::modular::sparse::Sparse;
use crate::modular::univariate::INVERSE_COST;
use crate::modular::{Context, Field};

/// Keeps a trace within about a hundred megabytes. A limit.
const MAX_ENTRIES: usize = 25_000_000;

/// The operations in taking a pivot or in keeping an entry, besides those for the terms. Measured.
const ENTRY_COST: usize = 6;

/// A multiple of an earlier polynomial, by the columns of its terms.
struct Multiple {
    source: u32,
    columns: Vec<u32>,
}

/// How a monic polynomial came about.
enum Recipe {
    /// The next generator that is not zero, with these exponents. Its terms are taken in this order.
    Given { exponents: Vec<Vec<u32>>, order: Vec<usize> },
    /// The first multiple, with the leading column of each other one cleared by it. The `kept` columns of
    /// the `width` are left.
    Reduced { multiples: Vec<u32>, kept: Vec<u32>, width: usize },
    /// No leading monomial of the basis depends on it.
    Needless,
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
    pub(super) fn given(&mut self, generator: &Sparse, order: Vec<usize>) -> u32 {
        let exponents = generator.iter().map(|term| term.0.clone()).collect();
        self.recipes.push(Recipe::Given { exponents, order });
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
        self.recipes.push(Recipe::Reduced { multiples, kept, width });
        Ok(self.recipes.len() as u32 - 1)
    }
}

/// A way to elements of an ideal whose leading monomials leave only so many solutions.
pub(crate) struct Trace {
    recipes: Vec<Recipe>,
    multiples: Vec<Multiple>,
    /// The number of monomials that no leading one divides.
    pub count: usize,
    /// The operations in a replay.
    pub cost: usize,
}

impl Trace {
    /// The trace of these generators, if they have finitely many solutions.
    pub(crate) fn learn(
        context: &mut Context,
        variables: usize,
        generators: &[Sparse],
    ) -> Result<Option<Self>, Error> {
        let recorder = Some(Recorder::default());
        let mut basis = Basis::recorded(context, Order::graded(variables), generators, recorder)?;
        let Some(count) = basis.solution_count()? else { return Ok(None) };
        let Recorder { mut recipes, multiples, .. } = basis.recorder.unwrap_or_default();
        let (mut is_needed, mut cost) = (vec![false; recipes.len()], 0);
        basis.minimal.iter().for_each(|&i| is_needed[basis.elements[i].source as usize] = true);
        for (index, recipe) in recipes.iter_mut().enumerate().rev() {
            match recipe {
                Recipe::Reduced { .. } if !is_needed[index] => *recipe = Recipe::Needless,
                Recipe::Reduced { multiples: used, kept, width } => {
                    cost += INVERSE_COST + ENTRY_COST * kept.len() + *width / 2;
                    for multiple in used.iter().map(|&k| &multiples[k as usize]) {
                        is_needed[multiple.source as usize] = true;
                        cost += ENTRY_COST + multiple.columns.len();
                    }
                }
                _ => {}
            }
        }
        Ok(Some(Self { recipes, multiples, count, cost }))
    }

    /// Whether the trace goes through for these generators, which then have at most `count` solutions.
    pub(crate) fn replay(
        &self,
        context: &mut Context,
        generators: &[Sparse],
    ) -> Result<bool, Error> {
        context.budget.spend(self.cost)?;
        let (field, mut generators) = (context.field, generators.iter().filter(|g| !g.is_empty()));
        let (mut polynomials, mut sums) = (Vec::with_capacity(self.recipes.len()), Vec::new());
        for recipe in &self.recipes {
            let coefficients = match recipe {
                Recipe::Given { exponents, order } => (generators.next())
                    .filter(|g| g.iter().map(|term| &term.0).eq(exponents))
                    .map(|g| order.iter().map(|&k| g[k].1).collect()),
                Recipe::Reduced { multiples, kept, width } => {
                    sums.resize(*width, 0);
                    self.reduce(field, &polynomials, multiples, kept, &mut sums)
                }
                Recipe::Needless => Some(vec![1]),
            };
            let Some(mut coefficients) = coefficients.filter(|c: &Vec<u64>| c[0] != 0) else {
                return Ok(false);
            };
            if coefficients[0] != 1 {
                let scale = field.inv(coefficients[0]);
                coefficients.iter_mut().for_each(|c| *c = field.mul(*c, scale));
            }
            polynomials.push(coefficients);
        }
        Ok(true)
    }

    /// The entries in the kept columns, if no other is left. The sums are zero before and after.
    fn reduce(
        &self,
        field: Field,
        polynomials: &[Vec<u64>],
        multiples: &[u32],
        kept: &[u32],
        sums: &mut [u128],
    ) -> Option<Vec<u64>> {
        for (place, &k) in multiples.iter().enumerate() {
            let Multiple { source, columns } = &self.multiples[k as usize];
            let lead = columns[0] as usize;
            let factor = if place == 0 { 1 } else { field.neg(field.reduce(sums[lead])) };
            sums[lead] = (place == 0).into();
            for (&column, &c) in columns[1..].iter().zip(&polynomials[*source as usize][1..]) {
                field.accumulate(&mut sums[column as usize], factor, c);
            }
        }
        let take = |&column: &u32| field.reduce(std::mem::take(&mut sums[column as usize]));
        let entries = kept.iter().map(take).collect();
        let has_cancelled = |sum: &mut u128| *sum == 0 || field.reduce(std::mem::take(sum)) == 0;
        sums.iter_mut().all(has_cancelled).then_some(entries)
    }
}

#[test]
fn a_replay_fails_where_a_cancellation_is_lost_or_gained() {
    let context = &mut Context::new(0, crate::modular::Budget::new("work", u64::MAX));
    // x² + y² = 1 and x² + a·y² + x = 2 have four solutions, but the basis is another for a = 1.
    let conics = |a: u64, field: Field| {
        let circle = vec![(vec![2, 0], 1), (vec![0, 2], 1), (vec![0, 0], field.neg(1))];
        let constant = (vec![0, 0], field.neg(2));
        [circle, vec![(vec![2, 0], 1), (vec![0, 2], a), (vec![1, 0], 1), constant]]
    };
    for (a, count) in [(3, 4), (1, 2)] {
        let trace = Trace::learn(context, 2, &conics(a, context.field)).unwrap().unwrap();
        assert_eq!(trace.count, count);
        context.next_prime().unwrap();
        for other in [1, 3, 5] {
            let holds = trace.replay(context, &conics(other, context.field));
            assert_eq!(holds, Ok((other == 1) == (a == 1)));
        }
    }
}
