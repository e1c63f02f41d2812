//! The matrix that multiplies by a linear form `t` in the quotient ring, from a [`Trace`] that is replayed in floating point.
//!
//! The prime tells which entries cancel, so no rank is decided by rounding. Nothing here is a proof.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_complex::Complex;

use super::Element;
use super::matrix::Matrix;
use super::monomials::Monomials;
use super::multiplication::Multiplication;
use super::trace::{Integral, Multiple, Recipe, Trace};
use crate::Error;
use crate::modular::Context;

/// The weights of a form are at most this. Tuned.
const MAX_WEIGHT: usize = 1000;

/// A replay is given up once an entry that should cancel is less than this many bits below its row. Tuned.
const LEAST_BITS_LEFT: f64 = 200.0;

/// A complex floating-point number.
pub trait Inexact: Clone {
    /// The integer, in the precision of `self`.
    fn integer(&self, value: &Complex<BigInt>) -> Self;
    /// `self - a·b`.
    fn minus_product(&self, a: &Self, b: &Self) -> Self;
    /// Each entry over `self`.
    fn divide(&self, entries: &[Self]) -> Vec<Self>;
    /// About `log2` of the size.
    fn log2_size(&self) -> f64;
}

/// A trace, and the matrix that multiplies normal forms by `t`.
pub struct Shape {
    trace: Trace,
    /// Those of `t`, and for each monomial of the staircase, the columns of its products with their variables.
    weights: Vec<u64>,
    products: Vec<Vec<u32>>,
    /// By increasing leading column.
    pivots: Vec<Multiple>,
    /// The place in the staircase of each column without a pivot.
    places: Vec<Option<usize>>,
    /// The column of each coordinate.
    coordinates: Vec<u32>,
}

impl Shape {
    /// For the first so many variables, if the generators have `count` simple solutions.
    pub(crate) fn learn(
        context: &mut Context,
        generators: Vec<Integral>,
        coordinates: usize,
        count: usize,
    ) -> Result<Option<Self>, Error> {
        let Some((trace, mut basis)) = Trace::learn(context, generators)? else { return Ok(None) };
        let Some(staircase) = basis.staircase()?.filter(|steps| steps.len() == count) else {
            return Ok(None);
        };
        // The later a variable is, the cheaper it is to multiply by. So only as many are taken as are needed.
        let (mut form, vector, probe) = (Vec::new(), context.units(count), context.units(count));
        for j in (0..basis.table.variables()).rev() {
            form.push((j, 1 + context.random.below(MAX_WEIGHT) as u64));
            let t = Multiplication::new(&mut basis, context, &staircase, form.clone())?;
            if t.minimal_polynomial(context, vector.clone(), &probe)?.0.len() > count {
                break;
            }
        }
        let mut sum = |variables: &mut dyn Iterator<Item = usize>| {
            let monomials = variables.map(|j| basis.table.variable(j)).collect();
            Element { monomials, coefficients: [].into(), source: 0 }
        };
        let (t, all) = (sum(&mut form.iter().map(|term| term.0)), sum(&mut (0..coordinates)));
        let rows = staircase.iter().map(|&step| (step, t.clone())).chain([(Monomials::ONE, all)]);
        let Matrix { monomials, pivots, rows } =
            Matrix::new(&mut basis, &rows.collect::<Vec<_>>(), &mut context.budget)?;
        let place: HashMap<_, _> = staircase.iter().zip(0..).collect();
        let mut products: Vec<_> = rows.into_iter().map(|row| row.columns).collect();
        Ok(Some(Self {
            trace,
            weights: form.iter().map(|term| term.1).collect(),
            coordinates: products.pop().unwrap_or_default(),
            products,
            pivots: pivots
                .into_iter()
                .flatten()
                .map(|row| Multiple { source: row.source, columns: row.columns })
                .collect(),
            places: monomials.iter().map(|m| place.get(m).copied()).collect(),
        }))
    }

    /// The number of solutions.
    pub fn count(&self) -> usize {
        self.products.len()
    }

    /// About the products in [`normal_forms`](Self::normal_forms).
    pub fn operations(&self) -> usize {
        let each = self.pivots.iter().map(|pivot| pivot.columns.len()).sum::<usize>();
        let is_reduced =
            |columns: &&Vec<u32>| columns.iter().any(|&c| self.places[c as usize].is_none());
        self.trace.cost + each * self.products.iter().filter(is_reduced).count() / 2
    }

    /// The normal form of `t` times each monomial of the staircase, of which 1 is the first, and then that of
    /// each coordinate. `None` if `proceed` says to stop, or if the precision is seen not to do.
    pub fn normal_forms<N: Inexact>(
        &self,
        zero: &N,
        proceed: &dyn Fn() -> bool,
    ) -> Option<Vec<Vec<N>>> {
        let basis = self.replay(zero, proceed)?;
        let normal_form = |columns: &[u32], weights: &[u64]| {
            let mut sums = vec![zero.clone(); self.places.len()];
            for (&column, &weight) in columns.iter().zip(weights) {
                sums[column as usize] = zero.integer(&BigInt::from(weight).into());
            }
            proceed().then(|| self.normal_form(&basis, sums, zero))
        };
        let products = self.products.iter().map(|columns| normal_form(columns, &self.weights));
        products
            .chain(self.coordinates.iter().map(|&column| normal_form(&[column], &[1])))
            .collect()
    }

    fn normal_form<N: Inexact>(&self, basis: &[Vec<N>], mut sums: Vec<N>, zero: &N) -> Vec<N> {
        self.pivots.iter().for_each(|pivot| clear(&mut sums, pivot, basis, zero));
        let mut vector = vec![zero.clone(); self.count()];
        let entries =
            self.places.iter().zip(sums).filter_map(|(place, sum)| Some(((*place)?, sum)));
        entries.for_each(|(place, sum)| vector[place] = sum);
        vector
    }

    /// The coefficients of each polynomial of the trace.
    fn replay<N: Inexact>(&self, zero: &N, proceed: &dyn Fn() -> bool) -> Option<Vec<Vec<N>>> {
        let (mut polynomials, mut generators) =
            (Vec::<Vec<N>>::new(), self.trace.generators.iter());
        for recipe in &self.trace.recipes {
            proceed().then_some(())?;
            let coefficients: Vec<_> = match recipe {
                Recipe::Given { order } => {
                    let generator = generators.next()?;
                    order.iter().map(|&k| zero.integer(&generator[k].1)).collect()
                }
                Recipe::Reduced { multiples, kept, width, .. } => {
                    let mut sums = vec![zero.clone(); *width];
                    let mut multiples =
                        multiples.iter().map(|&k| &self.trace.multiples[k as usize]);
                    let first = multiples.next()?;
                    let terms = first.columns.iter().zip(&polynomials[first.source as usize]);
                    terms.for_each(|(&column, c)| sums[column as usize] = c.clone());
                    multiples.for_each(|pivot| clear(&mut sums, pivot, &polynomials, zero));
                    let take =
                        |&column: &u32| std::mem::replace(&mut sums[column as usize], zero.clone());
                    let entries: Vec<_> = kept.iter().map(take).collect();
                    let largest =
                        |row: &[N]| row.iter().map(N::log2_size).fold(f64::NEG_INFINITY, f64::max);
                    (largest(&sums) + LEAST_BITS_LEFT < largest(&entries)).then_some(entries)?
                }
                Recipe::Needless => Vec::new(),
            };
            polynomials
                .push(coefficients.first().map_or(Vec::new(), |lead| lead.divide(&coefficients)));
        }
        Some(polynomials)
    }
}

/// Takes a multiple of the pivot off the sums, to clear its leading column.
fn clear<N: Inexact>(sums: &mut [N], pivot: &Multiple, polynomials: &[Vec<N>], zero: &N) {
    let factor = std::mem::replace(&mut sums[pivot.columns[0] as usize], zero.clone());
    if factor.log2_size() != f64::NEG_INFINITY {
        for (&column, c) in pivot.columns.iter().zip(&polynomials[pivot.source as usize]).skip(1) {
            sums[column as usize] = sums[column as usize].minus_product(&factor, c);
        }
    }
}
