//! Parametrisations, and their images modulo a prime.

use cheb_arith::budget::Refusal;
use cheb_ideal::modular::Context;
use cheb_ideal::modular::linear::Span;
use cheb_ideal::modular::sparse::{self, Sparse, TERM_COST};
use num_rational::BigRational;

use crate::Error;
use crate::limits::MAX_TERMS;

/// `(exponent, coefficient)` pairs of monomials.
pub(crate) type RationalTerms = Vec<(Vec<u32>, BigRational)>;

/// A map with at least one coordinate.
pub(crate) enum Map {
    /// One exponent for each coordinate.
    Tensor(Vec<Vec<i64>>),
    /// One frequency for each coordinate.
    Cosine(Vec<Vec<i64>>),
    Polynomial {
        variables: usize,
        coordinates: Vec<RationalTerms>,
    },
}

/// A polynomial map modulo the prime of a [`Context`].
pub(crate) struct ModularMap {
    pub(crate) variables: usize,
    pub(crate) coordinates: Vec<Sparse>,
    /// Whether the variables are `v_1, 1/v_1, v_2, 1/v_2, …`.
    pub(crate) on_torus: bool,
}

impl Map {
    pub(crate) fn reduce(&self, context: &mut Context) -> Result<ModularMap, Error> {
        let field = context.field;
        let (variables, coordinates) = match self {
            Self::Tensor(columns) => {
                let (mut coordinates, mut terms) = (Vec::new(), 0);
                for column in columns {
                    let exponent = column.iter().map(|&k| k as u32).collect();
                    let coordinate = sparse::from_tensor(context, vec![(exponent, 1)])?;
                    terms += coordinate.len();
                    Error::check("the number of monomials", terms, MAX_TERMS)?;
                    coordinates.push(coordinate);
                }
                (columns[0].len(), coordinates)
            }
            Self::Cosine(columns) => {
                let term = |column: &[i64], sign: i64| {
                    let pairs = column.iter().flat_map(|k| [sign * k, -sign * k]);
                    (pairs.map(|k| k.max(0) as u32).collect(), field.inv(2))
                };
                let cosine = |a: &Vec<i64>| sparse::collect(field, [term(a, 1), term(a, -1)]);
                (2 * columns[0].len(), columns.iter().map(cosine).collect())
            }
            Self::Polynomial { variables, coordinates } => {
                context.budget.spend(coordinates.iter().map(|c| 3 * TERM_COST * c.len()).sum())?;
                let reduce = |terms: &RationalTerms| {
                    let residues = terms.iter().map(|(e, c)| Some((e.clone(), field.rational(c)?)));
                    Some(sparse::collect(field, residues.collect::<Option<Vec<_>>>()?))
                };
                let reduced: Option<_> = coordinates.iter().map(reduce).collect();
                (*variables, reduced.ok_or(Error::Unlucky("the prime"))?)
            }
        };
        Ok(ModularMap { variables, coordinates, on_torus: matches!(self, Self::Cosine(_)) })
    }
}

impl ModularMap {
    pub(crate) fn terms(&self) -> usize {
        self.coordinates.iter().map(Vec::len).sum()
    }

    /// The image of a random point.
    pub(crate) fn sample(&self, context: &mut Context) -> Result<Vec<u64>, Error> {
        context.budget.spend(self.terms() * (5 + 25 * self.variables))?;
        let mut point = context.units(self.variables);
        if self.on_torus {
            point.chunks_exact_mut(2).for_each(|pair| pair[1] = context.field.inv(pair[0]));
        }
        Ok(self.coordinates.iter().map(|f| sparse::evaluate(context.field, f, &point)).collect())
    }

    /// A map with the same image and as many variables as its dimension. Variables that add nothing
    /// to the rank of the Jacobian get random values. Not for maps on the torus.
    pub(crate) fn slice(&self, context: &mut Context) -> Result<Self, Error> {
        let (field, m) = (context.field, self.variables);
        context.budget.spend(self.terms() * (m + 1) * (TERM_COST + 25 * m))?;
        let point = context.units(m);
        let mut span = Span::new(field, self.coordinates.len());
        let is_free = |i: usize| {
            let axis: Vec<u64> = (0..m).map(|j| u64::from(i == j)).collect();
            let slope = |f| sparse::evaluate(field, &sparse::derivative(field, f, &axis), &point);
            span.offer(&self.coordinates.iter().map(slope).collect::<Vec<_>>()).is_none()
        };
        let free: Vec<bool> = (0..m).map(is_free).collect();
        let restrict = |(exponent, coefficient): &(Vec<u32>, u64)| {
            let fixed =
                (0..m).filter(|&i| !free[i]).map(|i| field.pow(point[i], exponent[i].into()));
            let kept = (0..m).filter(|&i| free[i]).map(|i| exponent[i]).collect();
            (kept, fixed.fold(*coefficient, |product, power| field.mul(product, power)))
        };
        let coordinates =
            self.coordinates.iter().map(|f| sparse::collect(field, f.iter().map(restrict)));
        Ok(Self { variables: span.rank(), coordinates: coordinates.collect(), on_torus: false })
    }
}
