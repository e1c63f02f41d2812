//! Tensor series stored as arrays.

mod axes;

use std::fmt;
use std::ops::{Add, Mul};

use ndarray::{ArrayD, ArrayViewD, Axis, Dimension, Slice};

pub(crate) use self::axes::check_axis;
use crate::field::{add_to, approximate_equality, operators_by_value};
use crate::limits::{MAX_DEGREE, MAX_TERMS, MAX_VARIABLES, check, entries};
use crate::series::clenshaw;
use crate::sparse::check_length;
use crate::{Error, Field, SparseSeries};

/// A polynomial stored as the array whose entry `[i, j, …]` multiplies `T_i(x_1) T_j(x_2) ⋯`.
///
/// That is numpy's order; Chebfun2 stores the transpose. The last slice along each axis is not zero,
/// unless it is the only one. Operators are those of [`SparseSeries`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DenseSeries<C = f64> {
    coefficients: ArrayD<C>,
}

impl<C: Field> DenseSeries<C> {
    /// The series with these coefficients, one axis for each variable.
    ///
    /// # Errors
    ///
    /// An axis of length 0, or a size past the [`limits`](crate::limits).
    pub fn new(coefficients: ArrayD<C>) -> Result<Self, Error> {
        if coefficients.is_empty() {
            return Err(Error::Shape("the array of coefficients is empty".into()));
        }
        check_shape(coefficients.shape())?;
        Ok(Self::trimmed(coefficients))
    }

    fn trimmed(mut array: ArrayD<C>) -> Self {
        for axis in (0..array.ndim()).map(Axis) {
            let last = array.axis_iter(axis).rposition(|slice| !slice.iter().all(C::is_zero));
            array.slice_axis_inplace(axis, Slice::from(..=last.unwrap_or(0)));
        }
        Self { coefficients: array.as_standard_layout().into_owned() }
    }

    fn filled(sparse: &SparseSeries<C>) -> Self {
        let shape: Vec<_> = sparse.degrees().iter().map(|degree| degree + 1).collect();
        let mut coefficients = ArrayD::zeros(shape);
        for (exponent, c) in sparse.terms() {
            coefficients[exponent] = c.clone();
        }
        Self { coefficients }
    }

    /// The array of coefficients.
    pub fn coefficients(&self) -> ArrayViewD<'_, C> {
        self.coefficients.view()
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.coefficients.ndim()
    }

    /// The degree in each variable. The zero series has degree 0 in each.
    pub fn degrees(&self) -> Vec<usize> {
        self.coefficients.shape().iter().map(|length| length - 1).collect()
    }

    /// The value at a point, by Clenshaw's recurrence along each axis. Far from `[-1, 1]` it may
    /// overflow; [`jet`](Self::jet) does not.
    ///
    /// # Errors
    ///
    /// The point has another number of coordinates.
    pub fn evaluate<X: Field + From<C>>(&self, point: &[X]) -> Result<X, Error> {
        check_length("the point", point.len(), self.variables())?;
        let mut values: Vec<X> = self.coefficients.iter().map(|c| X::from(c.clone())).collect();
        for (x, &length) in point.iter().zip(self.coefficients.shape()).rev() {
            let rows = values.chunks_exact(length);
            values = rows.map(|row| clenshaw(row.iter().cloned(), x, false)).collect();
        }
        Ok(values.swap_remove(0))
    }

    /// The series times a number.
    #[must_use]
    pub fn scaled(&self, factor: &C) -> Self {
        Self::trimmed(self.coefficients.mapv(|c| c * factor.clone()))
    }

    /// The partial derivative in variable `axis`, counted from 0. It is zero for any other axis.
    #[must_use]
    pub fn derivative(&self, axis: usize) -> Self {
        if axis >= self.variables() {
            return self.scaled(&C::zero());
        }
        let mut array = self.coefficients.clone();
        for mut lane in array.lanes_mut(Axis(axis)) {
            let derivative = crate::TSeries::new(lane.to_vec()).derivative();
            lane.fill(C::zero());
            lane.iter_mut().zip(derivative.coefficients()).for_each(|(to, c)| *to = c.clone());
        }
        Self::trimmed(array)
    }

    /// The same polynomial as its nonzero terms.
    pub fn to_sparse(&self) -> SparseSeries<C> {
        let terms = self.coefficients.indexed_iter().filter(|(_, c)| !c.is_zero());
        SparseSeries::collect(self.variables(), terms.map(|(a, c)| (a.slice().to_vec(), c.clone())))
    }

    /// The coefficients, with axes of length 1 added for variables that only the other series has.
    fn beside(&self, other: &Self) -> ArrayViewD<'_, C> {
        let extra = self.variables()..other.variables();
        extra.fold(self.coefficients(), |array, axis| array.insert_axis(Axis(axis)))
    }

    fn all_pairs(&self, other: &Self, agree: impl Fn(&C, &C) -> bool) -> bool {
        let zero = C::zero();
        let (a, b) = (&self.coefficients, &other.coefficients);
        a.ndim() == b.ndim()
            && a.indexed_iter().all(|(index, c)| agree(c, b.get(&index).unwrap_or(&zero)))
            && b.indexed_iter().all(|(index, c)| agree(a.get(&index).unwrap_or(&zero), c))
    }
}

pub(crate) fn check_shape(shape: &[usize]) -> Result<(), Error> {
    check("the number of variables", shape.len(), MAX_VARIABLES)?;
    check("the degree", shape.iter().max().map_or(0, |length| length - 1), MAX_DEGREE)?;
    check("the number of terms", entries(shape.iter().copied()), MAX_TERMS)
}

impl<C: Field> SparseSeries<C> {
    /// The same polynomial as an array.
    ///
    /// # Errors
    ///
    /// The array would be past the [`limits`](crate::limits).
    pub fn to_dense(&self) -> Result<DenseSeries<C>, Error> {
        check_shape(&self.degrees().iter().map(|degree| degree + 1).collect::<Vec<_>>())?;
        Ok(DenseSeries::filled(self))
    }
}

impl<C: Field> Add for &DenseSeries<C> {
    type Output = DenseSeries<C>;

    fn add(self, other: Self) -> DenseSeries<C> {
        let (a, b) = (self.beside(other), other.beside(self));
        let shape: Vec<_> = a.shape().iter().zip(b.shape()).map(|(a, b)| *a.max(b)).collect();
        let mut sum = ArrayD::zeros(shape);
        for terms in [a, b] {
            let mut corner = sum.slice_each_axis_mut(|axis| Slice::from(..terms.len_of(axis.axis)));
            corner.zip_mut_with(&terms, |sum, c| add_to(sum, c.clone()));
        }
        DenseSeries::trimmed(sum)
    }
}

impl<C: Field> Mul for &DenseSeries<C> {
    type Output = DenseSeries<C>;

    fn mul(self, other: Self) -> DenseSeries<C> {
        DenseSeries::filled(&(self.to_sparse() * other.to_sparse()))
    }
}

operators_by_value!([C: Field] DenseSeries<C>);
approximate_equality!([C: Field] DenseSeries<C>);

/// Writes the series as an equation's side in `x1, x2, …`.
impl<C: Field + fmt::Display> fmt::Display for DenseSeries<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_sparse().fmt(f)
    }
}

/// The array, as `ndarray` writes it.
#[cfg(feature = "serde")]
impl<C: serde::Serialize> serde::Serialize for DenseSeries<C> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.coefficients.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, C: Field + serde::Deserialize<'de>> serde::Deserialize<'de> for DenseSeries<C> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(serde::Deserialize::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
