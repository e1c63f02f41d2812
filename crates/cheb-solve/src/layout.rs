//! Which exponents index the rows and columns of the matrix `M`, and how large that makes it.

use cheb_ideal::RootBound;
use cheb_polytope::Polytope;
use cheb_roots::Error;
use cheb_roots::evaluation::Kind;

/// The most memory that the eigenvalue method may take, in bytes. Larger jobs are refused.
pub const MAX_BYTES: u64 = 4 << 30;

/// The exponent sets of Section 6.2 of the paper, with one polytope `P_i` for each equation.
#[derive(Debug)]
pub(crate) struct Layout {
    kind: Kind,
    /// `A_ext`, the lattice points of `ΣP_i + Δ`, with the place of each.
    columns: Places,
    /// For each equation its `B`, which leaves its own polytope out of that sum.
    pub multipliers: Vec<Vec<Vec<i32>>>,
    /// `A_0`, the lattice points of `ΣP_i`.
    pub inner: Vec<Vec<i32>>,
    /// The places in `inner` of its vertices.
    pub corners: Vec<usize>,
    /// `δ`, the corank of `M` for generic coefficients.
    pub roots: usize,
}

/// The places of points in lexicographic order, found by one addition for each coordinate.
#[derive(Debug)]
struct Places {
    /// For each coordinate, and each place of those before it, what is added to it for the next place.
    offsets: Vec<Vec<isize>>,
    count: usize,
}

impl Places {
    /// For the sorted lattice points of a convex set, whose last coordinates leave no gaps.
    fn of(points: &[Vec<i32>]) -> Self {
        let (mut places, mut offsets, mut count) = (vec![0; points.len()], Vec::new(), 1);
        for axis in 0..points.first().map_or(0, Vec::len) {
            let (mut level, mut previous) = (vec![0; count], None);
            count = 0;
            for (point, place) in points.iter().zip(&mut places) {
                if previous.replace(*place) != Some(*place) {
                    level[*place] = count as isize - point[axis] as isize;
                }
                *place = (level[*place] + point[axis] as isize) as usize;
                count = *place + 1;
            }
            offsets.push(level);
        }
        Self { offsets, count: points.len() }
    }

    fn place(&self, point: &[i32]) -> usize {
        let levels = self.offsets.iter().zip(point);
        levels.fold(0, |place, (level, &k)| (level[place] + k as isize) as usize)
    }
}

pub(crate) fn refuse(what: &str, bytes: f64) -> Result<(), Error> {
    if bytes <= MAX_BYTES as f64 {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "the eigenvalue method needs {what}, which takes {:.1} GiB, past its limit of {} GiB; \
         the homotopy method needs far less",
        bytes / f64::from(1 << 30),
        MAX_BYTES >> 30,
    )))
}

pub(crate) fn too_large(error: impl std::fmt::Display) -> Error {
    Error::TooLarge(format!("the system is too large for the eigenvalue method: {error}"))
}

pub(crate) fn lattice_points(polytope: &Polytope) -> Result<Vec<Vec<i32>>, Error> {
    let points = polytope.lattice_points().map_err(too_large)?;
    Ok(points.into_iter().map(|point| point.into_iter().map(|k| k as i32).collect()).collect())
}

impl Layout {
    pub(crate) fn new(kind: Kind, bound: &RootBound) -> Result<Self, Error> {
        let (polytopes, roots) = (bound.polytopes(), bound.count());
        let m = polytopes.len();
        refuse(&format!("several matrices of order {roots}"), 80.0 * (roots as f64).powi(2))?;
        let corners = (0..=m).map(|k| (1..=m).map(|j| i64::from(j == k)).collect::<Vec<_>>());
        let simplex = Polytope::new(corners).map_err(too_large)?;
        let degree =
            |p: &Polytope| p.vertices().iter().map(|v| v.iter().sum::<i64>()).max().unwrap_or(0);
        let degrees: Vec<_> = polytopes.iter().map(degree).collect();
        let bezout = degrees.iter().fold(1, |product: i64, &d| product.saturating_mul(d));

        // The sum of the polytopes other than `skipped`, and of the simplex if `extended`.
        let sum = |skipped: Option<usize>, extended: bool| {
            let kept = || (0..m).filter(|&i| Some(i) != skipped);
            let mut sum = simplex.dilate(extended.into());
            if kind != Kind::Laurent && bezout == roots as i64 {
                // With no roots at infinity, Macaulay's bound Σ(d_i - 1) is enough.
                sum = simplex.dilate(
                    kept().map(|i| degrees[i]).sum::<i64>() - m as i64 + i64::from(extended),
                );
            } else {
                sum = kept().fold(sum, |sum, i| sum?.minkowski_sum(&polytopes[i]));
            }
            sum.map_err(too_large)
        };
        let points = |skipped| lattice_points(&sum(skipped, true)?);
        let columns = points(None)?;
        let least = 8.0 * columns.len() as f64 * columns.len().saturating_sub(roots) as f64;
        refuse(&format!("a matrix with {} columns", columns.len()), least)?;
        let mut multipliers: Vec<Vec<_>> = Vec::with_capacity(m);
        for i in 0..m {
            let twin = (0..i).find(|&j| polytopes[j] == polytopes[i]);
            multipliers.push(twin.map_or_else(|| points(Some(i)), |j| Ok(multipliers[j].clone()))?);
        }
        let columns = Places::of(&columns);
        let polytope = sum(None, false)?;
        let inner = lattice_points(&polytope)?;
        let place = |vertex: &Vec<i64>| {
            inner.iter().position(|a| a.iter().map(|&k| i64::from(k)).eq(vertex.iter().copied()))
        };
        let corners = polytope.vertices().iter().filter_map(place).collect();
        let layout = Self { kind, columns, multipliers, inner, corners, roots };
        let (rows, columns) = layout.shape();
        let entries = columns as f64 * (2 * rows + 4 * roots) as f64;
        refuse(&format!("a matrix of {rows} × {columns}"), 8.0 * entries)?;
        Ok(layout)
    }

    /// The rows and columns of `M`.
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.multipliers.iter().map(Vec::len).sum(), self.columns.count)
    }

    /// Calls `visit(column, share)` for each term of the product of two basis functions.
    pub(crate) fn product(
        &self,
        a: &[i32],
        b: &[i32],
        scratch: &mut Vec<i32>,
        mut visit: impl FnMut(usize, f64),
    ) {
        let splits = |j: &usize| self.kind == Kind::Chebyshev && a[*j] > 0 && b[*j] > 0;
        let count = 1u64 << (0..a.len()).filter(splits).count();
        for signs in 0..count {
            scratch.clear();
            scratch.extend(a.iter().zip(b).map(|(a, b)| a + b));
            for (bit, j) in (0..a.len()).filter(splits).enumerate() {
                if signs >> bit & 1 == 1 {
                    scratch[j] = (a[j] - b[j]).abs();
                }
            }
            visit(self.columns.place(scratch), 1.0 / count as f64);
        }
    }
}
