//! Products of long floating series, through their values.

use ndarray::{Array1, ArrayD, ArrayViewD, Slice};
use num_complex::Complex64;

use crate::limits::entries;
use crate::transform::{values_on, values_to_coefficients};
use crate::{Error, Field, Nodes, check_finite};

/// Lengths are rounded up to powers of two, unless the grid grows by more than this factor. Tuned.
const MOST_PADDING: usize = 8;

/// The shape of the product of two series with as many axes.
pub(crate) fn product_shape(a: &[usize], b: &[usize]) -> Vec<usize> {
    a.iter().zip(b).map(|(a, b)| a + b - 1).collect()
}

/// The product of two lists of floating coefficients, neither of them empty.
pub(crate) fn by_transform<C: Field>(
    a: &[C],
    b: &[C],
    round: fn(Complex64) -> C,
) -> Result<Vec<C>, Error> {
    let real = |c: &[C]| Array1::from_iter(c.iter().map(|c| c.as_doubles().re)).into_dyn();
    let imaginary = |c: &[C]| Array1::from_iter(c.iter().map(|c| c.as_doubles().im)).into_dyn();
    // Stepping through an array of dynamic dimension would take a third of the time.
    let product = |f: &ArrayD<f64>, g: &ArrayD<f64>| {
        real_product(f.view(), g.view()).map(|product| product.into_flat())
    };
    let (p, r) = (real(a), real(b));
    if !C::IS_COMPLEX_TYPE {
        return Ok(product(&p, &r)?.iter().map(|&re| round(re.into())).collect());
    }
    let (q, s) = (imaginary(a), imaginary(b));
    let (re, im) = (product(&p, &r)? - product(&q, &s)?, product(&p, &s)? + product(&q, &r)?);
    Ok(re.into_iter().zip(im).map(|(re, im)| round(Complex64::new(re, im))).collect())
}

/// The product of two arrays with as many axes.
pub(crate) fn real_product(
    a: ArrayViewD<'_, f64>,
    b: ArrayViewD<'_, f64>,
) -> Result<ArrayD<f64>, Error> {
    let shape = &product_shape(a.shape(), b.shape());
    let padded: Vec<_> = shape.iter().map(|length| length.next_power_of_two()).collect();
    let pays = entries(padded.iter().copied()) / MOST_PADDING <= entries(shape.iter().copied());
    let grid = if pays { &padded } else { shape };
    let mut product = values_on(a, grid, Nodes::FirstKind);
    product *= &values_on(b, grid, Nodes::FirstKind);
    values_to_coefficients(&mut product, Nodes::FirstKind);
    product.slice_each_axis_inplace(|axis| Slice::from(..shape[axis.axis.index()]));
    check_finite("a coefficient of the product", &product)?;
    Ok(product)
}
