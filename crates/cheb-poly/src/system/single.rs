//! One function, held as a system.

use ndarray::{ArrayD, ArrayViewD};

use super::System;
use crate::limits::{MAX_VARIABLES, check};
use crate::{Coefficient, Error};

impl System {
    /// One series in any number of variables, in which the entry `[i, j, …]` multiplies `T_i(x) T_j(y) ⋯`. It is
    /// for tracing its zero set or finding its extrema, and how the system holds it is not specified.
    ///
    /// # Errors
    ///
    /// Those of [`from_arrays`](Self::from_arrays).
    pub fn single<C: Clone + Into<Coefficient>>(array: ArrayViewD<'_, C>) -> Result<Self, Error> {
        check("the number of variables", array.ndim(), MAX_VARIABLES)?;
        let zero = ArrayD::from_shape_vec(vec![0; array.ndim().max(1)], Vec::new())
            .map_err(|error| Error::Shape(error.to_string()))?;
        let mut arrays = vec![zero.view(); array.ndim().max(1)];
        arrays[0] = array.view();
        Self::from_arrays(&arrays)
    }
}
