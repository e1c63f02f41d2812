//! Operations along the axes of a tensor series.

use ndarray::{ArrayD, ArrayView1, Axis, Slice};

use super::{DenseSeries, check_shape};
use crate::field::{is_finite, is_negligible};
use crate::series::clenshaw;
use crate::sparse::check_length;
use crate::{Error, Field, TSeries};

impl<C: Field> DenseSeries<C> {
    /// The antiderivative in variable `axis`, counted from 0, that vanishes where this is `start`.
    ///
    /// # Errors
    ///
    /// There is no such variable, a number is not finite, or the result is past the [`limits`](crate::limits).
    pub fn integral(&self, axis: usize, start: C) -> Result<Self, Error> {
        self.check_axis(axis)?;
        let mut shape = self.coefficients.shape().to_vec();
        shape[axis] += 1;
        check_shape(&shape)?;
        let mut array = ArrayD::zeros(shape);
        let lanes = self.coefficients.lanes(Axis(axis));
        for (mut to, lane) in array.lanes_mut(Axis(axis)).into_iter().zip(lanes) {
            let integral = TSeries::new(lane.to_vec()).nth_integral(&[C::zero()], start.clone())?;
            to.iter_mut().zip(integral.coefficients()).for_each(|(to, c)| *to = c.clone());
        }
        Ok(Self::trimmed(array))
    }

    /// The series in the other variables, where variable `axis` has the value `x`.
    ///
    /// # Errors
    ///
    /// There is no such variable, or `x` is not finite.
    pub fn fixed(&self, axis: usize, x: C) -> Result<Self, Error> {
        if !is_finite(&x) {
            return Err(Error::NotFinite("the value of the variable".into()));
        }
        self.reduced(axis, |lane| clenshaw(lane.iter().cloned(), &x, false))
    }

    /// The terms up to these degrees.
    ///
    /// # Errors
    ///
    /// Another number of degrees than variables.
    pub fn truncated(&self, degrees: &[usize]) -> Result<Self, Error> {
        check_length("the list of degrees", degrees.len(), self.variables())?;
        Ok(self.cut_to(degrees))
    }

    /// The series without the trailing slices, along each axis, whose coefficients all have an absolute
    /// value of at most `tolerance`. The constant term stays.
    #[must_use]
    pub fn chopped(&self, tolerance: f64) -> Self {
        let degree = |axis| {
            let mut slices = self.coefficients.axis_iter(Axis(axis));
            slices.rposition(|slice| !slice.iter().all(|c| is_negligible(c, tolerance)))
        };
        self.cut_to(
            &(0..self.variables()).map(|axis| degree(axis).unwrap_or(0)).collect::<Vec<_>>(),
        )
    }

    /// The same polynomial as a series in one variable.
    ///
    /// # Errors
    ///
    /// It has another number of variables.
    pub fn to_series(&self) -> Result<TSeries<C>, Error> {
        match self.variables() {
            1 => Ok(TSeries::new(self.coefficients.iter().cloned().collect())),
            m => Err(Error::Shape(format!("the series has {m} variables, not one"))),
        }
    }

    /// Replaces each lane along the axis by one number.
    pub(crate) fn reduced(
        &self,
        axis: usize,
        reduce: impl FnMut(ArrayView1<'_, C>) -> C,
    ) -> Result<Self, Error> {
        self.check_axis(axis)?;
        Ok(Self::trimmed(self.coefficients.map_axis(Axis(axis), reduce)))
    }

    pub(crate) fn check_axis(&self, axis: usize) -> Result<(), Error> {
        check_axis(axis, self.variables())
    }

    fn cut_to(&self, degrees: &[usize]) -> Self {
        let kept = self
            .coefficients
            .slice_each_axis(|axis| Slice::from(..=degrees[axis.axis.index()].min(axis.len - 1)));
        Self::trimmed(kept.to_owned())
    }
}

pub(crate) fn check_axis(axis: usize, variables: usize) -> Result<(), Error> {
    if axis < variables {
        return Ok(());
    }
    Err(Error::Shape(format!("there is no axis {axis}: the {variables} variable(s) count from 0")))
}
