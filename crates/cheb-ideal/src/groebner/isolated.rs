//! The isolated solutions of a system that also has curves of them.
//!
//! Let `J` be the Jacobian determinant of `m` equations in `m` variables. In the local ring of a solution,
//! `J` is zero if that is not isolated by a theorem of Hickel, and spans the socle if it is. So the multiples of `J` in the quotient ring have one
//! dimension for each isolated solution, and those of `J²` one for each simple one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use cheb_arith::budget::{Refusal, product};

use super::matrix::Matrix;
use super::monomials::{Monomial, Monomials};
use super::multiplication::Multiplication;
use super::{Basis, Element, Order};
use crate::Error;
use crate::modular::Context;
use crate::modular::linear::Span;
use crate::modular::points::Parametrisation;
use crate::modular::sparse::{self, Sparse, TERM_COST};
use crate::modular::univariate::{self, Dense};

/// The monomials of the multiples of `J` are taken to be known once so many products in a row bring no new
/// one. Tuned: one that turns up later is an error.
const QUIET_PRODUCTS: usize = 3;

/// The isolated solutions modulo a prime.
pub(crate) struct Isolated {
    /// `None` if there is no simple one.
    simple: Option<Simple>,
    /// The ideal of the multiple ones, with their multiplicities.
    multiple: Option<Basis>,
}

/// A vector of the quotient ring that sees just the simple solutions, and its sequence under a random form.
struct Simple {
    basis: Basis,
    form: Multiplication,
    vector: Vec<u64>,
    probe: Vec<u64>,
    minimal: Dense,
    sequence: Vec<u64>,
}

impl Isolated {
    /// `basis` is that of the generators, of which there are at least as many as variables.
    pub(crate) fn new(
        context: &mut Context,
        mut basis: Basis,
        generators: &[Sparse],
    ) -> Result<Self, Error> {
        let m = basis.table.variables();
        let (square, rest) = squared(context, generators, m);
        if !rest.is_empty() {
            basis = Basis::new(context, Order::graded(m), &square)?;
        }
        basis.reduce_tails(context, &basis.minimal.clone())?;
        let one = basis.element(&vec![(vec![0; m], 1)]);
        let jacobian = basis.times_jacobian(context, &square, one)?;
        if jacobian.monomials.is_empty() {
            return Ok(Self { simple: None, multiple: None });
        }
        let squared = basis.times_jacobian(context, &square, jacobian.clone())?;
        let rest = basis.element(&rest);
        let spurious = basis.normal_forms(context, &[vec![(&rest, &jacobian)]])?.remove(0);
        let weights: Vec<_> = context.units(m).into_iter().enumerate().collect();
        let monomials = basis.monomials_of_multiples(context, &jacobian, &weights)?;
        let form = Multiplication::new(&mut basis, context, &monomials, weights)?;
        let probe = context.units(monomials.len());
        let [mut all, mut vector, spurious] =
            [&jacobian, &squared, &spurious].map(|a| vector_of(a, &monomials));

        // The polynomial that annihilates one vector takes its solutions out of another.
        let (unwanted, _) = form.short_minimal_polynomial(context, spurious, &probe)?;
        for vector in [&mut all, &mut vector] {
            *vector = form.apply_polynomial(context, &unwanted, vector)?;
        }
        let (minimal, sequence) = form.short_minimal_polynomial(context, vector.clone(), &probe)?;
        let rest = form.apply_polynomial(context, &minimal, &all)?;
        let multiple = match rest.iter().any(|&entry| entry != 0) {
            true => {
                let points = basis.annihilator(context, &monomials, rest)?;
                Some(localised(context, generators, points, m)?)
            }
            false => None,
        };
        let simple = Simple { basis, form, vector, probe, minimal, sequence };
        Ok(Self { simple: (simple.minimal.len() > 1).then_some(simple), multiple })
    }

    /// `(multiplicity, number of solutions)` pairs.
    pub(crate) fn profile(&mut self, context: &mut Context) -> Result<Vec<(usize, usize)>, Error> {
        let simple = self.simple.as_ref().map(|simple| (1, univariate::degree(&simple.minimal)));
        let multiple = self.multiple.as_mut().map(|ideal| ideal.multiplicities(context));
        Ok(simple
            .into_iter()
            .chain(multiple.transpose()?.into_iter().flatten().flatten())
            .collect())
    }

    /// These coordinates of the simple solutions, or else of the multiple ones, if there are any.
    pub(crate) fn parametrisation(
        &mut self,
        context: &mut Context,
        coordinates: &[usize],
        of_simple: bool,
    ) -> Result<Option<Parametrisation>, Error> {
        match (of_simple, &mut self.simple, &mut self.multiple) {
            (true, Some(Simple { basis, form, vector, probe, minimal, sequence }), _) => {
                let (numerators, denominator) = form.coordinates(
                    basis,
                    context,
                    coordinates,
                    [vector, probe],
                    (minimal, sequence),
                )?;
                let factors = vec![(1, minimal.clone())];
                Ok(Some(Parametrisation { factors, numerators, denominator }))
            }
            (false, _, Some(ideal)) => ideal.parametrisation(context, coordinates),
            _ => Ok(None),
        }
    }
}

/// `m` random combinations of the generators, and one of those that they were given multiples of.
fn squared(context: &mut Context, generators: &[Sparse], m: usize) -> (Vec<Sparse>, Sparse) {
    let mut kept: Vec<_> = generators.iter().collect();
    kept.sort_by_cached_key(|g| Reverse(sparse::total_degree(g)));
    let (field, others) = (context.field, kept.split_off(m));
    let mut plus_others = |f: &Sparse| {
        let factors = context.units(others.len()).into_iter().zip(&others);
        let terms =
            factors.flat_map(|(by, g)| g.iter().map(move |(a, c)| (a.clone(), field.mul(by, *c))));
        sparse::collect(field, f.iter().cloned().chain(terms))
    };
    (kept.into_iter().rev().map(&mut plus_others).collect(), plus_others(&Vec::new()))
}

/// The part of the ideal of the generators that lies at some isolated solutions, given their own ideal.
///
/// The squares of an ideal's generators, with the system's, give a smaller ideal at the same points. By
/// Nakayama's lemma it is no smaller only if it is the system's ideal there.
fn localised(
    context: &mut Context,
    generators: &[Sparse],
    points: Vec<Sparse>,
    m: usize,
) -> Result<Basis, Error> {
    let (field, mut ideal) = (context.field, Basis::new(context, Order::graded(m), &points)?);
    loop {
        let mut all = generators.to_vec();
        for g in ideal.polynomials(context, false)? {
            context.budget.spend(product([g.len(), g.len(), TERM_COST]))?;
            all.push(sparse::multiply(field, &g, &g));
        }
        let mut next = Basis::new(context, Order::graded(m), &all)?;
        if next.solution_count()? == ideal.solution_count()? {
            return Ok(next);
        }
        ideal = next;
    }
}

/// The coefficients of these sorted monomials.
fn vector_of(element: &Element, monomials: &[Monomial]) -> Vec<u64> {
    let mut vector = vec![0; monomials.len()];
    for (monomial, &c) in element.monomials.iter().zip(element.coefficients.iter()) {
        monomials.binary_search(monomial).into_iter().for_each(|place| vector[place] = c);
    }
    vector
}

/// The elements here may be zero, and need be neither monic nor in order.
impl Basis {
    fn element(&mut self, polynomial: &Sparse) -> Element {
        let monomials = polynomial.iter().map(|term| self.table.intern(&term.0)).collect();
        Element {
            monomials,
            coefficients: polynomial.iter().map(|term| term.1).collect(),
            source: 0,
        }
    }

    /// The normal form of each sum of products.
    fn normal_forms(
        &mut self,
        context: &mut Context,
        sums: &[Vec<(&Element, &Element)>],
    ) -> Result<Vec<Element>, Error> {
        let pairs = sums.iter().flatten();
        let products = pairs.flat_map(|(a, b)| a.monomials.iter().map(|&by| (by, (*b).clone())));
        let matrix = Matrix::new(self, &products.collect::<Vec<_>>(), &mut context.budget)?;
        let (mut rows, mut entries) = (matrix.rows.iter(), vec![0; matrix.monomials.len()]);
        let normal_form = |sum: &Vec<(&Element, &Element)>| {
            for (&factor, row) in sum.iter().flat_map(|(a, _)| a.coefficients.iter()).zip(&mut rows)
            {
                row.add_to(context.field, &mut entries, factor);
            }
            let terms = matrix.reduce(context, &mut entries, 0, &mut Vec::new())?;
            Ok(Element {
                monomials: terms.iter().map(|term| matrix.monomials[term.0 as usize]).collect(),
                coefficients: terms.iter().map(|term| term.1).collect(),
                source: 0,
            })
        };
        sums.iter().map(normal_form).collect()
    }

    /// `J·factor`, by Laplace's expansion along one row after another.
    fn times_jacobian(
        &mut self,
        context: &mut Context,
        equations: &[Sparse],
        factor: Element,
    ) -> Result<Element, Error> {
        let (field, m) = (context.field, equations.len());
        Error::check("the order of a Jacobian determinant", m, u128::BITS as usize)?;
        let mut minors = BTreeMap::from([(0u128, factor)]);
        for f in equations {
            let mut entry = |j: usize, sign: u64| {
                let direction: Vec<_> = (0..m).map(|k| if k == j { sign } else { 0 }).collect();
                self.element(&sparse::derivative(field, f, &direction))
            };
            let row: Vec<_> = (0..m).map(|j| [entry(j, 1), entry(j, field.neg(1))]).collect();
            context.budget.spend(product([minors.len(), m, TERM_COST]))?;
            let mut sums = BTreeMap::<u128, Vec<_>>::new();
            for (columns, minor) in &minors {
                for j in
                    (0..m).filter(|&j| columns >> j & 1 == 0 && !row[j][0].monomials.is_empty())
                {
                    let entry = &row[j][(columns >> j).count_ones() as usize % 2];
                    sums.entry(columns | 1 << j).or_default().push((entry, minor));
                }
            }
            let (columns, sums): (Vec<_>, Vec<_>) = sums.into_iter().unzip();
            let larger = columns.into_iter().zip(self.normal_forms(context, &sums)?);
            minors = larger.filter(|(_, minor)| !minor.monomials.is_empty()).collect();
        }
        Ok(minors.into_values().next().unwrap_or_else(|| self.element(&Vec::new())))
    }

    /// The sorted monomials in the normal forms of the multiples of an element.
    fn monomials_of_multiples(
        &mut self,
        context: &mut Context,
        element: &Element,
        weights: &[(usize, u64)],
    ) -> Result<Vec<Monomial>, Error> {
        let monomials = weights.iter().map(|term| self.table.variable(term.0)).collect();
        let form =
            Element { monomials, coefficients: weights.iter().map(|w| w.1).collect(), source: 0 };
        let (mut all, mut multiple, mut quiet) = (BTreeSet::new(), element.clone(), 0);
        while quiet < QUIET_PRODUCTS {
            let known = all.len();
            all.extend(multiple.monomials.iter().copied());
            quiet = if all.len() == known { quiet + 1 } else { 0 };
            multiple = self.normal_forms(context, &[vec![(&form, &multiple)]])?.remove(0);
        }
        Ok(all.into_iter().collect())
    }

    /// Generators of the polynomials whose product with the vector is zero, by Buchberger and Möller's method.
    fn annihilator(
        &mut self,
        context: &mut Context,
        monomials: &[Monomial],
        vector: Vec<u64>,
    ) -> Result<Vec<Sparse>, Error> {
        let (field, m) = (context.field, self.table.variables());
        let times = (0..m).map(|j| Multiplication::new(self, context, monomials, vec![(j, 1)]));
        let times = times.collect::<Result<Vec<_>, _>>()?;
        let mut span = Span::new(field, monomials.len());
        span.offer(&vector);
        let (mut kept, mut relations) = (vec![(Monomials::ONE, vector)], Vec::new());
        let (mut seen, mut next) = (BTreeSet::new(), 0);
        while next < kept.len() {
            for (j, times) in times.iter().enumerate() {
                let variable = self.table.variable(j);
                let monomial = self.table.product(kept[next].0, variable);
                if !seen.insert(monomial) {
                    continue;
                }
                let image = times.apply(context, &kept[next].1)?;
                context.budget.spend(span.cost() + TERM_COST * kept.len())?;
                let Some(coordinates) = span.offer(&image) else {
                    kept.push((monomial, image));
                    continue;
                };
                let terms = kept.iter().map(|one| one.0).zip(span.coefficients(coordinates, 0));
                let terms = terms.chain([(monomial, field.neg(1))]);
                let terms = terms.map(|(a, c)| (self.table.exponent(a).to_vec(), c));
                relations.push(sparse::collect(field, terms));
            }
            next += 1;
        }
        Ok(relations)
    }
}
