//! The polytopes and degree bounds of tensor varieties.

use std::collections::{BTreeSet, HashSet};

use cheb_arith::budget::Refusal;
use cheb_ideal::modular::Context;
use cheb_ideal::modular::linear::Span;
use cheb_ideal::{Counter, root_bound};
use cheb_poly::{Basis, System};
use cheb_polytope::Polytope;
use ndarray::ArrayView2;
use num_bigint::BigInt;

use crate::Error;
use crate::limits::MAX_TERMS;
use crate::matrix::columns;

/// The polytopes of Section 4 and the upper bounds on the degree that they give, from
/// [`Variety::tensor_bounds`](crate::Variety::tensor_bounds).
///
/// When the variety has dimension `m`, Proposition 4.4 says
/// `degree ≤ m! vol(P_C) ≤ m! vol(P_B) / 2^m`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TensorBounds {
    newton_polytope: Polytope,
    orthant_part: Polytope,
    newton_volume: BigInt,
    box_volume: BigInt,
    surface_bound: Option<SurfaceBound>,
    is_dense: bool,
    has_full_dimension: bool,
}

/// The bound of Theorem 4.8 on the degree of a tensor surface.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SurfaceBound {
    value: BigInt,
    alpha: usize,
    beta: usize,
}

impl SurfaceBound {
    /// The bound. It may be worse than `2 vol(P_C)`.
    pub fn value(&self) -> &BigInt {
        &self.value
    }

    /// With the columns sorted by their first entry and counted from 1: the last whose second entry
    /// differs from that of the final column, or 0.
    pub fn alpha(&self) -> usize {
        self.alpha
    }

    /// As [`alpha`](Self::alpha), with the rows exchanged.
    pub fn beta(&self) -> usize {
        self.beta
    }
}

impl TensorBounds {
    pub(crate) fn new(a: ArrayView2<'_, i64>, has_full_dimension: bool) -> Result<Self, Error> {
        let columns = columns(a);
        let orthant_part = Polytope::down_closure(&columns)?;
        let box_volume = orthant_part.normalized_volume()?;
        let mut newton = corners(&columns, |k| k % 2)?;
        newton.insert(vec![0; a.nrows()]);
        let newton_polytope = Polytope::new(newton)?;
        let is_surface = a.nrows() == 2 && cheb_polytope::rank(a)? == 2;
        let surface_bound = is_surface.then(|| {
            let [(alpha, first), (beta, second)] =
                [0, 1].map(|row| lost_at_infinity(&columns, row));
            SurfaceBound { value: &box_volume - first - second, alpha, beta }
        });
        Ok(Self {
            newton_volume: newton_polytope.normalized_volume()?,
            is_dense: is_dense(&columns),
            newton_polytope,
            orthant_part,
            box_volume,
            surface_bound,
            has_full_dimension,
        })
    }

    /// `P_C`: the hull of the origin and the monomials of all the coordinates.
    pub fn newton_polytope(&self) -> &Polytope {
        &self.newton_polytope
    }

    /// `P_B`: the hull of the columns with all changes of sign.
    ///
    /// # Errors
    ///
    /// It has up to `2^m` vertices for each column, which may be past the limits.
    pub fn box_polytope(&self) -> Result<Polytope, Error> {
        Ok(Polytope::new(corners(self.orthant_part.vertices(), |k| -k)?)?)
    }

    /// `m! vol(P_C)`.
    pub fn newton_volume(&self) -> &BigInt {
        &self.newton_volume
    }

    /// `m! vol(P_B) / 2^m`.
    pub fn box_volume(&self) -> &BigInt {
        &self.box_volume
    }

    /// The bound of Theorem 4.8, for a matrix of two independent rows.
    pub fn surface_bound(&self) -> Option<&SurfaceBound> {
        self.surface_bound.as_ref()
    }

    /// The least of the upper bounds on the degree. None of them applies below dimension `m`.
    pub fn best(&self) -> Option<&BigInt> {
        let bounds =
            self.surface_bound.iter().map(SurfaceBound::value).chain([&self.newton_volume]);
        bounds.min().filter(|_| self.has_full_dimension)
    }

    /// Condition (14): lowering a positive entry of a column always gives a column. The zero vector
    /// must then be one. By Theorem 4.6 the bounds are attained.
    pub fn is_dense(&self) -> bool {
        self.is_dense
    }
}

pub(crate) fn is_dense(columns: &[Vec<i64>]) -> bool {
    let set: HashSet<&Vec<i64>> = columns.iter().collect();
    columns.iter().all(|column| {
        (0..column.len()).filter(|&i| column[i] > 0).all(|i| {
            let mut lowered = column.clone();
            lowered[i] -= 1;
            set.contains(&lowered)
        })
    })
}

/// The volume of the down-closure, if that is the degree for a map of degree 1. It is when each
/// parameter that occurs is itself a coordinate, and the columns hold every vertex of their
/// down-closure, so that a generic section has no point at infinity.
pub(crate) fn degree_by_volume(columns: &[Vec<i64>]) -> Result<Option<BigInt>, Error> {
    let set: HashSet<&Vec<i64>> = columns.iter().collect();
    let is_present = |point: &Vec<i64>| set.contains(point) || point.iter().all(|&k| k == 0);
    let hull = Polytope::new(columns.iter().chain([&vec![0; columns[0].len()]]))?;
    // A hull that keeps the projections of its vertices is its own down-closure.
    let is_complete = hull.vertices().iter().all(|vertex| {
        (0..vertex.len()).filter(|&i| vertex[i] > 0).all(|i| {
            let mut projection = vertex.clone();
            projection[i] = 0;
            let unit = (0..vertex.len()).map(|j| i64::from(i == j)).collect();
            is_present(&unit) && hull.contains(&projection)
        })
    });
    Ok(if is_complete { Some(hull.relative_volume()?) } else { None })
}

/// The rank of the Jacobian at a random point modulo a prime, which is at most the dimension. Up to scaling
/// its rows and columns, entry `(i, j)` is the logarithmic derivative of `v^k + v^-k` at `v_i`, for
/// `k = a_ij`.
pub(crate) fn jacobian_rank(context: &mut Context, a: ArrayView2<'_, i64>) -> usize {
    let field = context.field;
    let mut span = Span::new(field, a.ncols());
    for row in a.rows() {
        let slopes = |v: u64| -> Option<Vec<_>> {
            let slope = |&k: &i64| {
                let square = field.pow(v, 2 * k as u64);
                let value = Some(field.add(square, 1)).filter(|&value| value != 0)?;
                Some(field.mul(k as u64, field.div(field.sub(square, 1), value)))
            };
            row.iter().map(slope).collect()
        };
        span.offer(&std::iter::repeat_with(|| context.unit()).find_map(slopes).unwrap_or_default());
    }
    span.rank()
}

/// The number of points that a generic linear section pulls back to, where it is proved.
pub(crate) fn section_count(a: ArrayView2<'_, i64>) -> Option<usize> {
    let terms: Vec<_> = columns(a).into_iter().map(|column| (column, 1.0)).collect();
    let system = System::from_terms(Basis::Tensor, vec![terms; a.nrows()]).ok()?;
    Counter::new(&system, 0, || true).proved_generic_count(&root_bound(&system).ok()?)
}

/// The number of changes of sign `t_i ↦ ±t_i` that fix every coordinate: the size of the left kernel of
/// the matrix modulo 2. It has at most 64 rows.
pub(crate) fn sign_symmetries(a: ArrayView2<'_, i64>) -> BigInt {
    let mut independent: Vec<u64> = Vec::new();
    for column in a.columns() {
        let parities = column.iter().fold(0, |bits, &k| bits << 1 | k as u64 & 1);
        let rest = independent.iter().fold(parities, |rest, &other| rest.min(rest ^ other));
        independent.extend((rest != 0).then_some(rest));
    }
    BigInt::from(1) << (a.nrows() - independent.len())
}

/// The points with `other` applied to any choice of their entries.
fn corners(points: &[Vec<i64>], other: impl Fn(i64) -> i64) -> Result<BTreeSet<Vec<i64>>, Error> {
    let mut corners: BTreeSet<_> = points.iter().cloned().collect();
    for axis in 0..points[0].len() {
        for mut corner in corners.clone() {
            corner[axis] = other(corner[axis]);
            corners.insert(corner);
        }
        Error::check(
            "the size of the corners of a polytope",
            corners.len() * points[0].len(),
            MAX_TERMS,
        )?;
    }
    Ok(corners)
}

/// The index `α` of Theorem 4.8 for this row, and the solutions `b_n (a_n - a_α)` that are lost as
/// its parameter goes to infinity.
fn lost_at_infinity(columns: &[Vec<i64>], row: usize) -> (usize, i64) {
    let mut sorted: Vec<_> = columns.iter().map(|c| (c[row], c[1 - row])).collect();
    sorted.sort_unstable();
    let (a, b) = sorted[sorted.len() - 1];
    match sorted.iter().rposition(|column| column.1 != b) {
        Some(place) => (place + 1, b * (a - sorted[place].0)),
        None => (0, b * a),
    }
}
