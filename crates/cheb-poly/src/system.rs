//! Systems of equations with exact coefficients.

mod domain;
mod evaluation;
mod pair;
mod single;
mod square;

use std::borrow::Cow;

use ndarray::{ArrayView1, ArrayView2, ArrayViewD};

use self::domain::Domain;
use crate::limits::{MAX_DEGREE, MAX_EQUATIONS, MAX_TERMS, MAX_VARIABLES, check};
use crate::{Basis, Coefficient, Error};

/// One equation `Σ c_a φ_a = 0` of a [`System`], where `φ` is the system's basis.
///
/// The terms are sorted by exponent, each exponent occurs once, and no coefficient is zero. In the
/// cosine basis the first nonzero entry of each exponent is positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    variables: usize,
    exponents: Vec<i32>,
    coefficients: Vec<Coefficient>,
}

impl Equation {
    /// The exponents with their coefficients, in lexicographic order. The zero equation has none.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[i32], &Coefficient)> + Clone {
        self.exponents.chunks_exact(self.variables).zip(&self.coefficients)
    }

    /// The largest absolute exponent of each variable.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.variables];
        for (exponent, _) in self.terms() {
            for (degree, entry) in degrees.iter_mut().zip(exponent) {
                *degree = (*degree).max(entry.unsigned_abs() as usize);
            }
        }
        degrees
    }

    /// The largest sum of the absolute exponents of a term.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn total_degree(&self) -> usize {
        let degree = |a: &[i32]| a.iter().map(|k| k.unsigned_abs() as usize).sum();
        self.terms().map(|(a, _)| degree(a)).max().unwrap_or(0)
    }

    fn empty(variables: usize) -> Self {
        Self { variables, exponents: Vec::new(), coefficients: Vec::new() }
    }

    fn exponent(&self, term: usize) -> &[i32] {
        &self.exponents[term * self.variables..][..self.variables]
    }

    /// Sorts the terms and adds up repeated ones, unless they came in order.
    fn normalised(self) -> Self {
        if self.exponents.chunks_exact(self.variables).is_sorted_by(|a, b| a < b) {
            return self;
        }
        let mut order: Vec<_> = (0..self.coefficients.len()).collect();
        order.sort_by_key(|&term| self.exponent(term));
        let mut sorted = Self::empty(self.variables);
        for terms in order.chunk_by(|&a, &b| self.exponent(a) == self.exponent(b)) {
            let first = self.coefficients[terms[0]].clone();
            let sum = terms[1..].iter().fold(first, |sum, &k| sum.plus(&self.coefficients[k]));
            if !sum.is_zero() {
                sorted.exponents.extend(self.exponent(terms[0]));
                sorted.coefficients.push(sum);
            }
        }
        sorted
    }
}

/// Checks terms one by one and stores them flat, so that a term costs no allocation.
struct Collector {
    basis: Basis,
    count: usize,
    equations: Vec<Equation>,
}

impl Collector {
    fn new(basis: Basis, equations: usize, variables: usize) -> Result<Self, Error> {
        check("the number of equations", equations, MAX_EQUATIONS)?;
        check("the number of variables", variables, MAX_VARIABLES)?;
        if equations < variables {
            return Err(Error::NotSquare { equations, variables });
        }
        basis.check_variables(variables)?;
        Ok(Self { basis, count: 0, equations: vec![Equation::empty(variables); equations] })
    }

    fn add(&mut self, row: usize, exponent: &[i64], coefficient: Coefficient) -> Result<(), Error> {
        self.count += 1;
        check("the number of terms", self.count, MAX_TERMS)?;
        let (found, variables) = (exponent.len(), self.equations[row].variables);
        if found != variables {
            return Err(match self.equations.len() {
                equations if equations < found => Error::NotSquare { equations, variables: found },
                _ => Error::Shape(format!("exponents have the lengths {variables} and {found}")),
            });
        }
        if !coefficient.is_finite() {
            let place = format!("the coefficient of {exponent:?} in equation {}", row + 1);
            return Err(Error::NotFinite(place));
        }
        let exponent = canonical_exponent(self.basis, exponent)?;
        if !coefficient.is_zero() {
            self.equations[row].exponents.extend(exponent);
            self.equations[row].coefficients.push(coefficient);
        }
        Ok(())
    }

    fn finish(self) -> System {
        let mut equations: Vec<_> = self.equations.into_iter().map(Equation::normalised).collect();
        let mut spare = equations.len() - equations[0].variables;
        equations.retain(|f| {
            let is_dropped = spare > 0 && f.coefficients.is_empty();
            spare -= usize::from(is_dropped);
            !is_dropped
        });
        System { basis: self.basis, equations, domain: Domain::default() }
    }
}

/// `m` or more equations in `m` variables, written in one [`Basis`], with exact coefficients.
///
/// Equations that are identically zero are dropped, as long as `m` remain.
///
/// ```
/// use cheb_poly::{Basis, System};
/// use ndarray::array;
///
/// // 1 + T_1(s) T_2(t) + 2 T_1(s) T_1(t) + 3 T_2(s) T_3(t) = 0, and a second equation.
/// let a = array![[1, 1, 2], [2, 1, 3]];
/// let c = array![[1.0, 2.0, 3.0], [4.0, 5.0, 7.0]];
/// let system = System::new(Basis::Tensor, a.view(), c.view(), array![1.0, -1.0].view())?;
/// assert_eq!(system.equations()[0].degrees(), [2, 3]);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    basis: Basis,
    equations: Vec<Equation>,
    domain: Domain,
}

impl System {
    /// The system `c0 + C·x = 0`, where `x_j` is the basis function of column `j` of `a`.
    ///
    /// A zero column stands for the constant 1, and repeated columns add up exactly.
    ///
    /// # Errors
    ///
    /// Shapes other than `m×n`, `k×n` and `k` with `k ≥ m`, and those of [`from_terms`](Self::from_terms).
    pub fn new<C: Clone + Into<Coefficient>>(
        basis: Basis,
        a: ArrayView2<'_, i64>,
        c: ArrayView2<'_, C>,
        c0: ArrayView1<'_, C>,
    ) -> Result<Self, Error> {
        if c.ncols() != a.ncols() {
            let (found, wanted) = (c.ncols(), a.ncols());
            return Err(Error::Shape(format!("C has {found} column(s), but A has {wanted}")));
        }
        if c.nrows() < a.nrows() {
            return Err(Error::NotSquare { equations: c.nrows(), variables: a.nrows() });
        }
        if c0.len() != c.nrows() {
            let (found, wanted) = (c0.len(), c.nrows());
            return Err(Error::Shape(format!("c0 has length {found}, but C has {wanted} row(s)")));
        }
        let mut terms = Collector::new(basis, c.nrows(), a.nrows())?;
        let mut exponent = Vec::new();
        for (row, constant) in c0.iter().enumerate() {
            terms.add(row, &vec![0; a.nrows()], constant.clone().into())?;
            for (column, coefficient) in a.columns().into_iter().zip(c.row(row)) {
                exponent.clear();
                exponent.extend(column);
                terms.add(row, &exponent, coefficient.clone().into())?;
            }
        }
        Ok(terms.finish())
    }

    /// A system in the tensor basis from one array for each equation, in which the entry
    /// `[i, j, …]` multiplies `T_i(x) T_j(y) ⋯`.
    ///
    /// # Errors
    ///
    /// Those of [`from_terms`](Self::from_terms).
    pub fn from_arrays<C: Clone + Into<Coefficient>>(
        arrays: &[ArrayViewD<'_, C>],
    ) -> Result<Self, Error> {
        let variables = arrays.first().map_or(0, ArrayViewD::ndim);
        let mut terms = Collector::new(Basis::Tensor, arrays.len(), variables)?;
        for (row, array) in arrays.iter().enumerate() {
            let mut exponent = vec![0; array.ndim()];
            for coefficient in array {
                terms.add(row, &exponent, coefficient.clone().into())?;
                for (k, &length) in exponent.iter_mut().zip(array.shape()).rev() {
                    *k += 1;
                    if *k < length as i64 {
                        break;
                    }
                    *k = 0;
                }
            }
        }
        Ok(terms.finish())
    }

    /// A system from the `(exponent, coefficient)` pairs of each equation, in any order.
    ///
    /// # Errors
    ///
    /// No equations or fewer than variables, exponents of different lengths, a coefficient that is
    /// not finite, a negative exponent outside the cosine basis, or a size past the
    /// [`limits`](crate::limits).
    pub fn from_terms<C: Into<Coefficient>>(
        basis: Basis,
        equations: impl IntoIterator<Item = impl IntoIterator<Item = (Vec<i64>, C)>>,
    ) -> Result<Self, Error> {
        let given = equations.into_iter().take(MAX_EQUATIONS + 1);
        let mut given: Vec<_> = given.map(|terms| terms.into_iter().peekable()).collect();
        let variables = given.iter_mut().find_map(|terms| Some(terms.peek()?.0.len()));
        let variables = variables.unwrap_or(given.len());
        Self::in_variables(basis, variables, given)
    }

    /// As [`from_terms`](Self::from_terms), in so many variables even if no equation has a term.
    ///
    /// # Errors
    ///
    /// Those of [`from_terms`](Self::from_terms).
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn in_variables<C: Into<Coefficient>>(
        basis: Basis,
        variables: usize,
        equations: Vec<impl IntoIterator<Item = (Vec<i64>, C)>>,
    ) -> Result<Self, Error> {
        let mut terms = Collector::new(basis, equations.len(), variables)?;
        for (row, equation) in equations.into_iter().enumerate() {
            for (exponent, coefficient) in equation {
                terms.add(row, &exponent, coefficient.into())?;
            }
        }
        Ok(terms.finish())
    }

    /// The basis that the equations are written in.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// The number of variables. There are at least as many equations.
    pub fn variables(&self) -> usize {
        self.equations[0].variables
    }

    /// The equations, in the order given.
    pub fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.equations
            .iter()
            .chain(self.poles())
            .flat_map(|e| &e.coefficients)
            .all(Coefficient::is_real)
    }

    /// The same system with a root-system basis written out, exactly, in the monomials of its
    /// variables. Any other basis stays as it is.
    ///
    /// # Errors
    ///
    /// The polynomials are past the [`limits`](crate::limits).
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn without_root_system(&self) -> Result<Cow<'_, Self>, Error> {
        let Basis::RootSystem(roots) = self.basis else { return Ok(Cow::Borrowed(self)) };
        let widen = |exponent: &[i32]| exponent.iter().map(|&k| i64::from(k)).collect::<Vec<_>>();
        let terms = self.equations.iter().flat_map(Equation::terms);
        let weights: Vec<_> = terms.map(|(exponent, _)| widen(exponent)).collect();
        let mut polynomials = roots.chebyshev_polynomials(&weights)?.into_iter();
        let equations = self.equations.iter().map(|equation| {
            let mut expanded = Vec::new();
            for ((weight, coefficient), polynomial) in equation.terms().zip(&mut polynomials) {
                let exact = coefficient.exact().unwrap_or_default();
                if weight.iter().all(|&k| k == 0) {
                    expanded.push((widen(weight), exact));
                } else {
                    let term = |(a, c): (Vec<u32>, _)| {
                        (a.into_iter().map(i64::from).collect(), exact.scale(c))
                    };
                    expanded.extend(polynomial.into_iter().map(term));
                }
            }
            expanded
        });
        Self::in_variables(Basis::Monomial, self.variables(), equations.collect()).map(Cow::Owned)
    }
}

pub(crate) fn canonical_exponent(
    basis: Basis,
    exponent: &[i64],
) -> Result<impl Iterator<Item = i32>, Error> {
    for &entry in exponent {
        let size = usize::try_from(entry.unsigned_abs()).unwrap_or(usize::MAX);
        check("the degree", size, MAX_DEGREE)?;
        if entry < 0 && basis != Basis::Cosine {
            return Err(Error::NegativeExponent(entry));
        }
    }
    let sign = exponent.iter().find(|&&entry| entry != 0).map_or(1, |entry| entry.signum());
    Ok(exponent.iter().map(move |entry| (sign * entry) as i32))
}

#[cfg(test)]
mod tests {
    use ndarray::{Array3, Dimension};

    use super::*;
    use crate::Random;

    #[test]
    fn arrays_in_any_layout_equal_their_shuffled_and_split_terms() {
        let mut random = Random::new(3);
        let array = Array3::from_shape_simple_fn((3, 1, 4), || random.below(3) as f64);
        let views = [array.view(), array.t(), array.view().permuted_axes([1, 2, 0])];
        let terms = views.map(|view| {
            let mut terms = Vec::new();
            for (index, &c) in view.into_dyn().indexed_iter() {
                let exponent: Vec<_> = index.slice().iter().map(|&k| k as i64).collect();
                for part in [c + 0.5, -0.5] {
                    terms.insert(random.below(terms.len() + 1), (exponent.clone(), part));
                }
            }
            terms
        });
        let system = System::from_arrays(&views.map(|view| view.into_dyn())).unwrap();
        assert_eq!(
            system.equations()[0].terms().len(),
            array.iter().filter(|&&c| c != 0.0).count()
        );
        assert_eq!(Ok(system), System::from_terms(Basis::Tensor, terms));
    }
}
