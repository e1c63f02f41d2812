//! Values at many points at once.
//!
//! Each point goes through the same operations as it does alone, whatever the width of the vectors.

use ndarray::{Array2, ArrayD, ArrayView2, Axis};

use crate::limits::{MAX_DEGREE, MAX_VALUES, check, entries};
use crate::region::to_unit_unless_there;
use crate::sparse::check_length;
use crate::{DenseSeries, Error, Kind, Region, Series, check_finite};

/// Points that are evaluated side by side: enough to hide the latency of a step. Tuned.
const LANES: usize = 32;

/// The most points times terms in one evaluation of a tensor series. A limit.
const MAX_WORK: usize = 500_000_000_000;

type Lanes = [f64; LANES];

/// Clenshaw's recurrence, on the coefficients from the highest down.
#[inline(always)]
fn clenshaw(coefficients: impl Iterator<Item = Lanes>, x: &Lanes, second_kind: bool) -> Lanes {
    let (mut next, mut after, mut twice) = ([0.0; LANES], [0.0; LANES], *x);
    for lane in 0..LANES {
        twice[lane] += x[lane];
    }
    for c in coefficients {
        for lane in 0..LANES {
            (next[lane], after[lane]) =
                (c[lane] - after[lane] + twice[lane] * next[lane], next[lane]);
        }
    }
    if !second_kind {
        for lane in 0..LANES {
            next[lane] -= x[lane] * after[lane];
        }
    }
    next
}

/// A closure in its place is not inlined into the code for each processor.
struct Row<'a> {
    coefficients: &'a [f64],
    x: &'a Lanes,
    second_kind: bool,
}

impl pulp::WithSimd for Row<'_> {
    type Output = Lanes;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Lanes {
        clenshaw(self.coefficients.iter().rev().map(|&c| [c; LANES]), self.x, self.second_kind)
    }
}

fn row(coefficients: &[f64], x: &Lanes, second_kind: bool) -> Lanes {
    pulp::Arch::new().dispatch(Row { coefficients, x, second_kind })
}

fn tensor(coefficients: &[f64], shape: &[usize], point: &[Lanes]) -> Lanes {
    match shape {
        [] => [coefficients[0]; LANES],
        [_] => row(coefficients, &point[0], false),
        [length, rest @ ..] => {
            let slices = coefficients.chunks_exact(coefficients.len() / length).rev();
            clenshaw(slices.map(|slice| tensor(slice, rest, &point[1..])), &point[0], false)
        }
    }
}

fn at_points(coefficients: &[f64], points: &[f64], second_kind: bool) -> Vec<f64> {
    let mut values = Vec::with_capacity(points.len());
    for block in points.chunks(LANES) {
        let mut x = [0.0; LANES];
        x[..block.len()].copy_from_slice(block);
        values.extend(&row(coefficients, &x, second_kind)[..block.len()]);
    }
    values
}

fn check_work(points: usize, terms: usize) -> Result<(), Error> {
    check("the number of points times terms", entries([points, terms]), MAX_WORK)
}

impl<K: Kind> Series<K, f64> {
    /// The values at many points, in vector registers. They have the same bits as those of
    /// [`evaluate`](Self::evaluate), on every processor.
    pub fn evaluate_many(&self, points: &[f64]) -> Vec<f64> {
        at_points(self.coefficients(), points, K::SECOND)
    }
}

impl DenseSeries<f64> {
    /// The values at many points, one in each row, with the same bits as those of
    /// [`evaluate`](Self::evaluate).
    ///
    /// # Errors
    ///
    /// The points have another number of coordinates, one that is not finite, or are more than
    /// [`MAX_VALUES`], or there are more than 500 billion points times terms.
    pub fn evaluate_many(&self, points: ArrayView2<'_, f64>) -> Result<Vec<f64>, Error> {
        self.evaluate_mapped(points, &|_, x| x)
    }

    /// The values after `map(axis, x)` is applied to each coordinate.
    pub(crate) fn evaluate_mapped(
        &self,
        points: ArrayView2<'_, f64>,
        map: &dyn Fn(usize, f64) -> f64,
    ) -> Result<Vec<f64>, Error> {
        check_length("each point", points.ncols(), self.variables())?;
        check("the number of points", points.nrows(), MAX_VALUES)?;
        let array = self.coefficients();
        check_work(points.nrows(), array.len())?;
        check_finite("a coordinate of a point", points)?;
        let coefficients: Vec<_> = array.iter().copied().collect();
        let mut values = Vec::with_capacity(points.nrows());
        let mut lanes = vec![[0.0; LANES]; self.variables()];
        for block in points.axis_chunks_iter(Axis(0), LANES) {
            for ((lane, axis), &x) in block.indexed_iter() {
                lanes[axis][lane] = map(axis, x);
            }
            values.extend(&tensor(&coefficients, array.shape(), &lanes)[..block.nrows()]);
        }
        Ok(values)
    }

    /// The array whose entry `[i, j, …]` is the value at `(axes[0][i], axes[1][j], …)`. One axis is
    /// summed at a time, which costs far less than the same points one by one.
    ///
    /// # Errors
    ///
    /// Another number of axes than variables, a coordinate that is not finite, more than [`MAX_VALUES`]
    /// points, or more than 500 billion steps along an axis.
    pub fn evaluate_grid(&self, axes: &[impl AsRef<[f64]>]) -> Result<ArrayD<f64>, Error> {
        self.on_grid(&axes.iter().map(AsRef::as_ref).collect::<Vec<_>>())
    }

    fn on_grid(&self, axes: &[&[f64]]) -> Result<ArrayD<f64>, Error> {
        check_length("the list of axes", axes.len(), self.variables())?;
        check("the number of points", entries(axes.iter().map(|x| x.len().max(1))), MAX_VALUES)?;
        check_finite("a coordinate of a point", axes.iter().copied().flatten())?;
        let mut array = self.coefficients().to_owned();
        // Axes that shrink go first, so that no array is larger than both the first and the last.
        let mut order: Vec<_> = (0..axes.len()).rev().collect();
        order.sort_by_key(|&axis| axes[axis].len() >= array.shape()[axis]);
        for axis in order {
            check_work(axes[axis].len(), array.len())?;
            let mut shape = array.shape().to_vec();
            shape[axis] = axes[axis].len();
            let mut summed = ArrayD::zeros(shape);
            for (mut to, lane) in
                summed.lanes_mut(Axis(axis)).into_iter().zip(array.lanes(Axis(axis)))
            {
                let values = at_points(&lane.to_vec(), axes[axis], false);
                to.iter_mut().zip(values).for_each(|(to, value)| *to = value);
            }
            array = summed;
        }
        Ok(array)
    }
}

/// The Vandermonde matrix of the tensor basis on a box, with one row for each row of `points`.
///
/// The columns are in the order of a flattened array of coefficients with these degrees, so the last
/// variable runs fastest, and the matrix times that vector gives the values.
///
/// ```
/// use cheb_poly::{Region, vandermonde};
/// use ndarray::array;
///
/// let matrix = vandermonde(array![[0.0], [3.0]].view(), &[2], &Region::new([[0.0, 4.0]])?)?;
/// assert_eq!(matrix, array![[1.0, -1.0, 1.0], [1.0, 0.5, -0.5]]);
/// # Ok::<(), cheb_poly::Error>(())
/// ```
///
/// # Errors
///
/// Points or degrees for another number of variables, a coordinate that is not finite, an unbounded
/// box, a degree past [`MAX_DEGREE`], or more than [`MAX_VALUES`] entries.
pub fn vandermonde(
    points: ArrayView2<'_, f64>,
    degrees: &[usize],
    region: &Region,
) -> Result<Array2<f64>, Error> {
    region.require_bounded("a Vandermonde matrix")?;
    check_length("each point", points.ncols(), region.variables())?;
    check_length("the list of degrees", degrees.len(), region.variables())?;
    check("the degree", degrees.iter().copied().max().unwrap_or(0), MAX_DEGREE)?;
    let columns = entries(degrees.iter().map(|degree| degree + 1));
    check("the number of entries", entries([points.nrows().max(1), columns]), MAX_VALUES)?;
    check_finite("a coordinate of a point", points)?;
    let mut matrix = Array2::ones((points.nrows(), columns));
    for (mut row, point) in matrix.rows_mut().into_iter().zip(points.rows()) {
        let mut filled = 1;
        for axis in (0..degrees.len()).rev() {
            let t = to_unit_unless_there(point[axis], region.intervals()[axis]);
            // T_{-1} = T_1 starts the recurrence.
            let (mut value, mut before) = (1.0, t);
            for k in 1..=degrees[axis] {
                (value, before) = (2.0 * t * value - before, value);
                (0..filled).for_each(|j| row[k * filled + j] = value * row[j]);
            }
            filled *= degrees[axis] + 1;
        }
    }
    Ok(matrix)
}
