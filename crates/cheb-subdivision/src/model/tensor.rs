//! The coefficient arrays of a system on one cell, and the vector kernels that transform them.

use cheb_arith::number::{Arithmetic, Lanes, keep_lanes_together};

use super::restriction::{Quad, Restriction};

#[inline(always)]
fn quad(f: impl Fn(usize) -> f64) -> Quad {
    [f(0), f(1), f(2), f(3)]
}

#[inline(always)]
fn total(q: Quad) -> f64 {
    (q[0] + q[1]) + (q[2] + q[3])
}

/// One array of the same shape for each equation, one after another.
#[derive(Clone, Debug)]
pub(crate) struct Tensors {
    shape: Vec<usize>,
    quads: Vec<Quad>,
}

/// For each equation, axis and exponent, the sum of the absolute coefficients with that exponent.
#[derive(Default)]
pub(crate) struct Marginals {
    sums: Vec<f64>,
    starts: Vec<usize>,
    folded: Vec<Quad>,
}

impl Marginals {
    pub(crate) fn along(&self, equation: usize, axis: usize) -> &[f64] {
        let base = equation * self.starts[self.starts.len() - 1];
        &self.sums[base + self.starts[axis]..base + self.starts[axis + 1]]
    }
}

impl Tensors {
    pub(crate) fn zeros(shape: Vec<usize>, equations: usize) -> Self {
        let mut tensors = Self { shape, quads: Vec::new() };
        tensors.quads = vec![[0.0; 4]; equations * tensors.inner(0) * tensors.length(0)];
        tensors
    }

    /// The number of coefficients along each axis.
    pub(crate) fn shape(&self) -> &[usize] {
        &self.shape
    }

    pub(crate) fn words(&self) -> usize {
        4 * self.quads.len()
    }

    /// The length of an axis in memory, which for the last one is in quads.
    fn length(&self, axis: usize) -> usize {
        if axis + 1 == self.shape.len() { self.shape[axis].div_ceil(4) } else { self.shape[axis] }
    }

    /// The quads in one slice across an axis.
    fn inner(&self, axis: usize) -> usize {
        (axis + 1..self.shape.len()).map(|later| self.length(later)).product()
    }

    /// The quads of one equation.
    pub(crate) fn block(&self) -> usize {
        self.inner(0) * self.length(0)
    }

    /// How far apart neighbours along an axis are, in coefficients.
    pub(crate) fn stride(&self, axis: usize) -> usize {
        if axis + 1 == self.shape.len() { 1 } else { 4 * self.inner(axis) }
    }

    pub(crate) fn equation(&self, equation: usize) -> &[f64] {
        self.quads[equation * self.block()..][..self.block()].as_flattened()
    }

    pub(crate) fn equations_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let block = self.block();
        self.quads.chunks_exact_mut(block).map(<[Quad]>::as_flattened_mut)
    }

    pub(crate) fn set(
        &mut self,
        equation: usize,
        exponent: impl IntoIterator<Item = usize>,
        value: f64,
    ) {
        let place: usize =
            exponent.into_iter().enumerate().map(|(axis, k)| k * self.stride(axis)).sum();
        let start = 4 * equation * self.block();
        self.quads.as_flattened_mut()[start + place] = value;
    }

    /// Sums along one axis at a time, each time over what the axes before have been folded into.
    pub(crate) fn measure(&self, out: &mut Marginals) {
        let (last, block) = (self.shape.len() - 1, self.block());
        out.starts.clear();
        out.starts.push(0);
        self.shape.iter().for_each(|n| out.starts.push(n + out.starts[out.starts.len() - 1]));
        out.sums.clear();
        let room = (0..last).map(|axis| self.inner(axis)).sum::<usize>().max(self.length(last));
        out.folded.resize(room.max(out.folded.len()), [0.0; 4]);
        Lanes::dispatch(
            #[inline(always)]
            || {
                for mut source in self.quads.chunks_exact(block) {
                    let (mut size, mut spare) = (block, &mut out.folded[..]);
                    // One variable has nothing to fold but its signs.
                    for &n in if last == 0 { &[1][..] } else { &self.shape[..last] } {
                        size /= n;
                        let folded;
                        (folded, spare) = spare.split_at_mut(size);
                        folded.fill([0.0; 4]);
                        for slice in 0..n {
                            let mut sum = [0.0; 4];
                            for (to, from) in folded.iter_mut().zip(&source[slice * size..]) {
                                keep_lanes_together();
                                sum = quad(|l| sum[l] + from[l].abs());
                                *to = quad(|l| to[l] + from[l].abs());
                            }
                            out.sums.extend((last > 0).then(|| total(sum)));
                        }
                        source = folded;
                    }
                    out.sums.extend_from_slice(&source.as_flattened()[..self.shape[last]]);
                }
            },
        );
    }

    /// Each series and its gradient at a point of `[-1, 1]^m`.
    pub(crate) fn evaluate(&self, point: &[f64], values: &mut [f64], jacobian: &mut [f64]) {
        let (m, length) = (point.len(), self.length(point.len() - 1));
        let tables: Vec<_> =
            point.iter().zip(&self.shape).map(|(&x, n)| table(x, n.next_multiple_of(4))).collect();
        let [factors, slopes] = [0, 1].map(|part| tables[m - 1][part].as_chunks::<4>().0);
        // The sums over the axes done so far, and their derivatives along each of those, the last first.
        let mut sums = vec![vec![0.0; self.block() / length]; m + 1];
        Lanes::dispatch(
            #[inline(always)]
            || {
                for (i, series) in self.quads.chunks_exact(self.block()).enumerate() {
                    for (place, row) in series.chunks_exact(length).enumerate() {
                        let (mut value, mut slope) = ([0.0; 4], [0.0; 4]);
                        for ((c, t), u) in row.iter().zip(factors).zip(slopes) {
                            value = quad(|l| c[l].mul_add(t[l], value[l]));
                            slope = quad(|l| c[l].mul_add(u[l], slope[l]));
                        }
                        (sums[0][place], sums[1][place]) = (total(value), total(slope));
                    }
                    let mut count = self.block() / length;
                    for axis in (0..m - 1).rev() {
                        let (n, [factors, slopes]) = (self.shape[axis], &tables[axis]);
                        let dot = |row: &[f64], by: &[f64]| {
                            row[..n].iter().zip(by).map(|(a, b)| a * b).sum::<f64>()
                        };
                        count /= n;
                        for place in 0..count {
                            sums[m - axis][place] = dot(&sums[0][place * n..], slopes);
                            for sum in &mut sums[..m - axis] {
                                sum[place] = dot(&sum[place * n..], factors);
                            }
                        }
                    }
                    values[i] = sums[0][0];
                    (0..m).for_each(|axis| jacobian[i * m + axis] = sums[m - axis][0]);
                }
            },
        );
    }

    /// For each row of a square matrix, the 1-norm of the coefficients of `Σ row[i]·f_i`.
    pub(crate) fn combined_norms(&self, matrix: &[f64], norms: &mut [f64]) {
        let block = self.block();
        Lanes::dispatch(
            #[inline(always)]
            || match norms.len() {
                2 => few_combined_norms::<2>(&self.quads, matrix, norms),
                3 => few_combined_norms::<3>(&self.quads, matrix, norms),
                4 => few_combined_norms::<4>(&self.quads, matrix, norms),
                m => {
                    for (weights, result) in matrix.chunks_exact(m).zip(norms) {
                        let mut norm = [0.0; 4];
                        for place in 0..block {
                            let mut sum = [0.0; 4];
                            for (i, weight) in weights.iter().enumerate() {
                                let q = self.quads[i * block + place];
                                sum = quad(|l| q[l].mul_add(*weight, sum[l]));
                            }
                            norm = quad(|l| norm[l] + sum[l].abs());
                        }
                        *result = total(norm);
                    }
                }
            },
        );
    }

    /// The single array of `Σ weights[i]·f_i`.
    pub(crate) fn combined(&self, weights: &[f64]) -> Self {
        let mut result = Self::zeros(self.shape.clone(), 1);
        for (i, weight) in weights.iter().enumerate() {
            result
                .quads
                .as_flattened_mut()
                .iter_mut()
                .zip(self.equation(i))
                .for_each(|(sum, c)| *sum += weight * c);
        }
        result
    }

    /// Keeps the first `n` coefficients along an axis.
    pub(crate) fn truncate(&mut self, axis: usize, n: usize) {
        let (inner, before) = (self.inner(axis), self.length(axis));
        self.shape[axis] = n;
        let (old, new) = (before * inner, self.length(axis) * inner);
        let groups = self.quads.len() / old;
        if new < old {
            for group in 1..groups {
                for place in 0..new {
                    self.quads[group * new + place] = self.quads[group * old + place];
                }
            }
            self.quads.truncate(groups * new);
        }
        if axis + 1 == self.shape.len() && !n.is_multiple_of(4) {
            for row in self.quads.chunks_exact_mut(new) {
                row[new - 1] = quad(|l| if l < n % 4 { row[new - 1][l] } else { 0.0 });
            }
        }
    }

    /// Re-expands along an axis, in place. With `MIRROR`, also returns the expansion on the mirror image
    /// of the interval, whose matrix differs only by the signs `(-1)^(j + k)`.
    pub(crate) fn restrict<const MIRROR: bool>(
        &mut self,
        axis: usize,
        matrix: &Restriction,
    ) -> Self {
        let (n, inner, length) = (self.shape[axis], self.inner(axis), self.length(axis));
        let mut mirror =
            if MIRROR { self.clone() } else { Self { shape: Vec::new(), quads: Vec::new() } };
        let (quads, other, is_last) =
            (&mut self.quads[..], &mut mirror.quads[..], axis + 1 == self.shape.len());
        Lanes::dispatch(
            #[inline(always)]
            || {
                // Four columns at a time give eight independent sums, enough to keep the multipliers busy.
                macro_rules! in_groups {
                    ($count:expr, |$first:ident| $kernel:ident($($argument:expr),*)) => {{
                        let mut $first = 0;
                        while $first < $count {
                            match $count - $first {
                                1 => $kernel::<1, MIRROR>($($argument),*),
                                2 => $kernel::<2, MIRROR>($($argument),*),
                                3 => $kernel::<3, MIRROR>($($argument),*),
                                _ => $kernel::<4, MIRROR>($($argument),*),
                            }
                            $first += 4;
                        }
                    }};
                }
                if is_last {
                    let rows = quads.len() / length;
                    in_groups!(rows, |row| along_rows(
                        quads,
                        other,
                        row * length,
                        length,
                        n,
                        matrix
                    ));
                } else {
                    for start in (0..quads.len()).step_by(n * inner) {
                        in_groups!(inner, |column| across_rows(
                            quads,
                            other,
                            start + column,
                            inner,
                            n,
                            matrix
                        ));
                    }
                }
            },
        );
        mirror
    }
}

/// The same sums in one pass, with all of them in registers.
#[inline(always)]
fn few_combined_norms<const M: usize>(quads: &[Quad], matrix: &[f64], norms: &mut [f64]) {
    let (block, rows) = (quads.len() / M, &matrix.as_chunks::<M>().0[..M]);
    let series: [&[Quad]; M] = std::array::from_fn(|i| &quads[i * block..][..block]);
    let mut sums = [[0.0; 4]; M];
    for place in 0..block {
        keep_lanes_together();
        for j in 0..M {
            let mut sum = [0.0; 4];
            for i in 0..M {
                sum = quad(|l| series[i][place][l].mul_add(rows[j][i], sum[l]));
            }
            sums[j] = quad(|l| sums[j][l] + sum[l].abs());
        }
    }
    norms.iter_mut().zip(sums).for_each(|(norm, sum)| *norm = total(sum));
}

/// The first `T_k(x)`, and their derivatives `k·U_(k-1)(x)`.
fn table(x: f64, length: usize) -> [Vec<f64>; 2] {
    let (mut t, mut u) = ([1.0, x], [0.0, 1.0]);
    let entry = |k: usize| {
        let entry = (t[0], k as f64 * u[0]);
        (t, u) = ([t[1], 2.0 * x * t[1] - t[0]], [u[1], 2.0 * x * u[1] - u[0]]);
        entry
    };
    <(Vec<_>, Vec<_>)>::from_iter((0..length).map(entry)).into()
}

/// The matrix is upper triangular, so each output may overwrite the input at its own place.
#[inline(always)]
fn across_rows<const COUNT: usize, const MIRROR: bool>(
    quads: &mut [Quad],
    mirror: &mut [Quad],
    start: usize,
    stride: usize,
    n: usize,
    matrix: &Restriction,
) {
    for j in 0..n {
        let (mut even, mut odd) = ([[0.0; 4]; COUNT], [[0.0; 4]; COUNT]);
        for k in (j..n).step_by(2) {
            let (weight, from) = (matrix.entry(j, k), &quads[start + k * stride..][..COUNT]);
            for c in 0..COUNT {
                even[c] = quad(|l| from[c][l].mul_add(weight, even[c][l]));
            }
            if k + 1 < n {
                let (weight, from) =
                    (matrix.entry(j, k + 1), &quads[start + (k + 1) * stride..][..COUNT]);
                for c in 0..COUNT {
                    odd[c] = quad(|l| from[c][l].mul_add(weight, odd[c][l]));
                }
            }
        }
        for c in 0..COUNT {
            quads[start + j * stride + c] = quad(|l| even[c][l] + odd[c][l]);
            if MIRROR {
                mirror[start + j * stride + c] = quad(|l| even[c][l] - odd[c][l]);
            }
        }
    }
}

#[inline(always)]
fn along_rows<const COUNT: usize, const MIRROR: bool>(
    quads: &mut [Quad],
    mirror: &mut [Quad],
    start: usize,
    length: usize,
    n: usize,
    matrix: &Restriction,
) {
    const SIGNS: Quad = [1.0, -1.0, 1.0, -1.0];
    let rows = &mut quads[start..][..COUNT * length];
    for q in 0..length {
        let (mut even, mut odd) = ([[0.0; 4]; COUNT], [[0.0; 4]; COUNT]);
        // The matrix has a spare column, which meets the padding when `n` is odd.
        for pair in 2 * q..n.div_ceil(2) {
            let (first, second) = (matrix.quad(q, 2 * pair), matrix.quad(q, 2 * pair + 1));
            for r in 0..COUNT {
                let from = &rows[r * length + pair / 2];
                let (a, b) = (from[2 * (pair % 2)], from[2 * (pair % 2) + 1]);
                even[r] = quad(|l| first[l].mul_add(a, even[r][l]));
                odd[r] = quad(|l| second[l].mul_add(b, odd[r][l]));
            }
        }
        for r in 0..COUNT {
            rows[r * length + q] = quad(|l| even[r][l] + odd[r][l]);
            if MIRROR {
                mirror[start + r * length + q] = quad(|l| SIGNS[l] * (even[r][l] - odd[r][l]));
            }
        }
    }
}
