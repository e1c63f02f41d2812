//! Tensor series stored as their nonzero terms.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Mul};

use crate::field::{add_to, approximate_equality, operators_by_value, write_sum};
use crate::limits::{MAX_DEGREE, MAX_TERMS, MAX_VARIABLES, check};
use crate::{Error, Field};

/// A polynomial `Σ c_a T_{a_1}(x_1) ⋯ T_{a_m}(x_m)`, stored as its nonzero terms.
///
/// Operators accept series in different numbers of variables; the result has the larger number.
///
/// ```
/// use cheb_poly::SparseSeries;
///
/// let f = SparseSeries::new(2, [(vec![2, 0], 1.0), (vec![1, 3], -0.5)])?;
/// assert_eq!(f.to_string(), "-0.5*T(1,x1)*T(3,x2) + T(2,x1)");
/// assert_eq!(f.evaluate(&[1.0, -1.0])?, 1.5);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseSeries<C = f64> {
    variables: usize,
    terms: BTreeMap<Vec<usize>, C>,
}

impl<C: Field> SparseSeries<C> {
    /// The sum of these `(exponent, coefficient)` terms. Repeated exponents add up.
    ///
    /// # Errors
    ///
    /// An exponent whose length is not `variables`, or a size past the [`limits`](crate::limits).
    pub fn new(
        variables: usize,
        terms: impl IntoIterator<Item = (Vec<usize>, C)>,
    ) -> Result<Self, Error> {
        check("the number of variables", variables, MAX_VARIABLES)?;
        let mut checked = Vec::new();
        for (exponent, coefficient) in terms {
            check_length("an exponent", exponent.len(), variables)?;
            check("the degree", exponent.iter().copied().max().unwrap_or(0), MAX_DEGREE)?;
            check("the number of terms", checked.len() + 1, MAX_TERMS)?;
            checked.push((exponent, coefficient));
        }
        Ok(Self::collect(variables, checked))
    }

    pub(crate) fn collect(
        variables: usize,
        given: impl IntoIterator<Item = (Vec<usize>, C)>,
    ) -> Self {
        let mut terms = BTreeMap::new();
        for (mut exponent, coefficient) in given {
            exponent.resize(variables, 0);
            add_to(terms.entry(exponent).or_insert_with(C::zero), coefficient);
        }
        terms.retain(|_, coefficient| !coefficient.is_zero());
        Self { variables, terms }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The nonzero terms, in lexicographic order of their exponents.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[usize], &C)> {
        self.terms.iter().map(|(exponent, coefficient)| (exponent.as_slice(), coefficient))
    }

    /// The degree in each variable. The zero series has degree 0 in each.
    pub fn degrees(&self) -> Vec<usize> {
        let degree = |axis| self.terms.keys().map(|a: &Vec<usize>| a[axis]).max().unwrap_or(0);
        (0..self.variables).map(degree).collect()
    }

    /// The value at a point. Far from `[-1, 1]` it may overflow; [`jet`](Self::jet) does not.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates.
    pub fn evaluate<X: Field + From<C>>(&self, point: &[X]) -> Result<X, Error> {
        check_length("the point", point.len(), self.variables)?;
        // One table at a time, since each may hold a million values.
        let mut products: Vec<_> = self.terms().map(|(_, c)| X::from(c.clone())).collect();
        for (axis, (x, degree)) in point.iter().zip(self.degrees()).enumerate() {
            let mut values = vec![X::one(), x.clone()];
            for k in 1..degree {
                values.push(X::count(2) * x.clone() * values[k].clone() - values[k - 1].clone());
            }
            for (product, (exponent, _)) in products.iter_mut().zip(self.terms()) {
                *product = product.clone() * values[exponent[axis]].clone();
            }
        }
        Ok(products.into_iter().fold(X::zero(), Add::add))
    }

    /// The series times a number.
    #[must_use]
    pub fn scaled(&self, factor: &C) -> Self {
        Self::collect(self.variables, self.owned_terms().map(|(a, c)| (a, c * factor.clone())))
    }

    /// The partial derivative in variable `axis`, counted from 0. It is zero for any other axis.
    #[must_use]
    pub fn derivative(&self, axis: usize) -> Self {
        // T_k' = 2k (T_{k-1} + T_{k-3} + …), with half the weight on T_0.
        let terms = self.terms().flat_map(|(exponent, c)| {
            let k = exponent.get(axis).copied().unwrap_or(0);
            (0..k).rev().step_by(2).map(move |j| {
                let mut lowered = exponent.to_vec();
                lowered[axis] = j;
                (lowered, c.clone() * C::count(if j == 0 { k } else { 2 * k }))
            })
        });
        Self::collect(self.variables, terms)
    }

    fn owned_terms(&self) -> impl Iterator<Item = (Vec<usize>, C)> {
        self.terms.iter().map(|(exponent, c)| (exponent.clone(), c.clone()))
    }

    fn all_pairs(&self, other: &Self, agree: impl Fn(&C, &C) -> bool) -> bool {
        let zero = C::zero();
        self.variables == other.variables
            && self.terms.keys().chain(other.terms.keys()).all(|a| {
                agree(self.terms.get(a).unwrap_or(&zero), other.terms.get(a).unwrap_or(&zero))
            })
    }
}

pub(crate) fn check_length(what: &str, length: usize, variables: usize) -> Result<(), Error> {
    if length == variables {
        return Ok(());
    }
    Err(Error::Shape(format!("{what} has {length} entries, but there are {variables} variables")))
}

impl<C: Field> Add for &SparseSeries<C> {
    type Output = SparseSeries<C>;

    fn add(self, other: Self) -> SparseSeries<C> {
        let variables = self.variables.max(other.variables);
        SparseSeries::collect(variables, self.owned_terms().chain(other.owned_terms()))
    }
}

/// By `2 T_j T_k = T_{j+k} + T_{|j-k|}` in each variable.
impl<C: Field> Mul for &SparseSeries<C> {
    type Output = SparseSeries<C>;

    fn mul(self, other: Self) -> SparseSeries<C> {
        let variables = self.variables.max(other.variables);
        let entry = |exponent: &[usize], axis| exponent.get(axis).copied().unwrap_or(0);
        let pairs = self.terms().flat_map(|left| other.terms().map(move |right| (left, right)));
        let terms = pairs.flat_map(|((a, c), (b, d))| {
            let mut exponents = vec![(0..variables).map(|i| entry(a, i) + entry(b, i)).collect()];
            for axis in (0..variables).filter(|&i| entry(a, i) > 0 && entry(b, i) > 0) {
                for index in 0..exponents.len() {
                    let mut lowered = Vec::clone(&exponents[index]);
                    lowered[axis] = a[axis].abs_diff(b[axis]);
                    exponents.push(lowered);
                }
            }
            let share = c.clone() * d.clone() / C::count(exponents.len());
            exponents.into_iter().map(move |exponent| (exponent, share.clone()))
        });
        SparseSeries::collect(variables, terms)
    }
}

operators_by_value!([C: Field] SparseSeries<C>);
approximate_equality!([C: Field] SparseSeries<C>);

/// Writes the series as an equation's side in `x1, x2, …`.
impl<C: Field + fmt::Display> fmt::Display for SparseSeries<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |exponent: &[usize]| {
            let factors = exponent.iter().zip(1..).filter(|(k, _)| **k > 0);
            factors.map(|(k, axis)| format!("T({k},x{axis})")).collect::<Vec<_>>().join("*")
        };
        write_sum(f, self.terms().map(|(exponent, c)| (name(exponent), c)))
    }
}

/// The pair of the number of variables and the list of `(exponent, coefficient)` terms.
#[cfg(feature = "serde")]
impl<C: Field + serde::Serialize> serde::Serialize for SparseSeries<C> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.variables, self.terms().collect::<Vec<_>>()).serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, C: Field + serde::Deserialize<'de>> serde::Deserialize<'de> for SparseSeries<C> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (variables, terms): (_, Vec<_>) = serde::Deserialize::deserialize(deserializer)?;
        Self::new(variables, terms).map_err(serde::de::Error::custom)
    }
}
