//! The series of eight cells side by side, one in each lane, and the vector kernels that transform them.

use cheb_arith::number::{Reals, WIDTH, keep_lanes_together};
use pulp::{Simd, WithSimd};

use super::cuts::{BAND, Matrices};

/// One number for each cell.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Eight(pub Reals);

impl Eight {
    /// The lanes of one register. The remainder changes nothing, and spares a check of the index.
    #[inline(always)]
    fn get<V: Simd>(&self, register: usize) -> V::f64s {
        V::as_simd_f64s(&self.0).0[register % (WIDTH / V::F64_LANES)]
    }

    #[inline(always)]
    fn set<V: Simd>(&mut self, register: usize, value: V::f64s) {
        V::as_mut_simd_f64s(&mut self.0).0[register % (WIDTH / V::F64_LANES)] = value;
    }
}

/// The exponents in a box of three axes, up to a total degree. With two variables, the first axis has one entry.
#[derive(Clone, Copy, Default)]
pub(super) struct Support {
    pub shape: [usize; 3],
    pub degree: usize,
}

impl Support {
    pub(super) fn whole(lengths: &[usize]) -> Self {
        let mut shape = [1; 3];
        shape[3 - lengths.len()..].copy_from_slice(lengths);
        Self { shape, degree: shape.iter().sum::<usize>() - 3 }
    }

    pub(super) fn up_to(self, degree: usize) -> Self {
        Self { shape: self.shape.map(|n| n.min(degree + 1)), degree }
    }

    /// Visits each line along an axis, with its other two exponents and its length.
    #[inline(always)]
    pub(super) fn lines(&self, axis: usize, mut visit: impl FnMut([usize; 2], usize)) {
        let ([first, second], room) = (others(axis), self.degree + 1);
        for a in 0..self.shape[first] {
            for b in 0..self.shape[second].min(room - a) {
                visit([a, b], self.shape[axis].min(room - a - b));
            }
        }
    }
}

#[inline(always)]
fn others(axis: usize) -> [usize; 2] {
    [usize::from(axis == 0), 2 - usize::from(axis == 2)]
}

/// For each exponent, the coefficient of each of `M` equations.
#[derive(Default)]
pub(super) struct Octet {
    pub support: Support,
    /// The number of exponents in the support.
    pub terms: usize,
    /// Row after row along the last axis, and the place of each row.
    coefficients: Vec<Eight>,
    starts: Vec<usize>,
    /// For each total degree and equation, the 1-norm of those terms.
    shells: Vec<Eight>,
}

/// Sums of absolute coefficients, as they were computed.
pub(super) struct Sums<const M: usize> {
    /// The 1-norm of each series.
    pub norms: [Eight; M],
    /// For each series and each of the three axes, `Σ k|c|`.
    pub moments: [[Eight; 3]; M],
    /// The weights of combinations that leave one variable in the linear part.
    pub weights: [[Eight; M]; M],
    /// The 1-norm and the constant of each combination, and the slope that they share.
    pub combined: [Eight; M],
    pub constants: [Eight; M],
    pub slope: Eight,
}

impl<const M: usize> Default for Sums<M> {
    fn default() -> Self {
        let (slope, row) = (Eight::default(), [Eight::default(); M]);
        let (moments, weights) = ([[slope; 3]; M], [row; M]);
        Self { norms: row, moments, weights, combined: row, constants: row, slope }
    }
}

impl Octet {
    pub(super) fn entries<const M: usize>(&self) -> &[[Eight; M]] {
        self.coefficients.as_chunks().0
    }

    /// The place of the row with these first two exponents.
    #[inline(always)]
    pub(super) fn start(&self, [a, b]: [usize; 2]) -> usize {
        self.starts[a * self.support.shape[1] + b]
    }

    pub(super) fn shells<const M: usize>(&self) -> &[[Eight; M]] {
        &self.shells.as_chunks().0[..=self.support.degree]
    }

    /// Puts the same series into every lane, from the row of coefficients for each first two exponents. Then restricts
    /// them along these axes of the support, and measures them. Every variable must have a linear term.
    #[inline(always)]
    pub(super) fn divide<const M: usize, R: Iterator<Item = [f64; M]>>(
        &mut self,
        (support, rows): (Support, impl Fn([usize; 2]) -> R),
        restrictions: &[(usize, &Matrices)],
        sums: &mut Sums<M>,
    ) {
        (self.support, self.terms) = (support, 0);
        self.starts.resize(support.shape[0] * support.shape[1], 0);
        support.lines(2, |[a, b], n| {
            self.starts[a * support.shape[1] + b] = self.terms;
            self.terms += n;
        });
        self.coefficients.resize((self.terms * M).max(self.coefficients.len()), Eight::default());
        self.shells.clear();
        self.shells.resize((support.degree + 1) * M, Eight::default());
        pulp::Arch::new().dispatch(Division { octet: self, rows, restrictions, sums });
    }

    #[inline(always)]
    fn restrict<V: Simd, const M: usize>(
        &mut self,
        lanes: (V, usize),
        axis: usize,
        matrices: &Matrices,
    ) {
        let (entries, starts) = (self.coefficients.as_chunks_mut::<M>().0, &self.starts[..]);
        let rows = self.support.shape[1];
        let [step, other] = if axis == 0 { [rows, 1] } else { [1, rows] };
        self.support.lines(
            axis,
            #[inline(always)]
            |[a, b], n| {
                if axis == 2 {
                    let row = &mut entries[starts[a * rows + b]..][..n];
                    restrict_line(lanes, row, n, |k| k, matrices);
                } else {
                    restrict_line(
                        lanes,
                        entries,
                        n,
                        |k| starts[a * other + k * step] + b,
                        matrices,
                    );
                }
            },
        );
    }

    #[inline(always)]
    fn measure<V: Simd, const M: usize>(&mut self, (simd, at): (V, usize), sums: &mut Sums<M>) {
        let (support, zero) = (self.support, simd.splat_f64s(0.0));
        let entries = self.coefficients.as_chunks::<M>().0;
        let shells = self.shells.as_chunks_mut::<M>().0;
        let start = |a: usize, b: usize| self.starts[a * support.shape[1] + b];
        let (mut slopes, linear) = ([[zero; M]; M], [start(M - 2, 0), start(0, 1), 1]);
        for (i, j) in (0..M * M).map(|both| (both / M, both % M)) {
            slopes[i][j] = entries[linear[j + 3 - M]][i].get::<V>(at);
        }
        let weights = adjugate(simd, slopes);
        let (mut combined, mut moments) = ([zero; M], [[zero; 2]; M]);
        support.lines(
            2,
            #[inline(always)]
            |[a, b], n| {
                let mut row = [zero; M];
                let line = &entries[start(a, b)..][..n];
                for (entry, shell) in line.iter().zip(&mut shells[a + b..]) {
                    for i in 0..M {
                        let size = simd.abs_f64s(entry[i].get::<V>(at));
                        row[i] = simd.add_f64s(row[i], size);
                        shell[i].set::<V>(at, simd.add_f64s(shell[i].get::<V>(at), size));
                        let sum = combine((simd, at), &weights[i], entry);
                        combined[i] = simd.add_f64s(combined[i], simd.abs_f64s(sum));
                    }
                }
                for i in 0..M {
                    for (moment, k) in moments[i].iter_mut().zip([a, b]) {
                        *moment = simd.mul_add_f64s(row[i], simd.splat_f64s(k as f64), *moment);
                    }
                }
            },
        );
        for i in 0..M {
            let (mut norm, mut moment) = (zero, zero);
            for shell in shells.iter().rev() {
                moment = simd.add_f64s(moment, norm);
                norm = simd.add_f64s(norm, shell[i].get::<V>(at));
            }
            let [a, b] = moments[i];
            let along = [a, b, simd.sub_f64s(moment, simd.add_f64s(a, b))];
            for axis in 0..3 {
                sums.moments[i][axis].set::<V>(at, along[axis]);
            }
            for k in 0..M {
                sums.weights[i][k].set::<V>(at, weights[i][k]);
            }
            sums.norms[i].set::<V>(at, norm);
            sums.combined[i].set::<V>(at, combined[i]);
            sums.constants[i].set::<V>(at, combine((simd, at), &weights[i], &entries[0]));
        }
        sums.slope.set::<V>(at, combine((simd, at), &weights[M - 1], &entries[1]));
    }
}

struct Division<'a, F, const M: usize> {
    octet: &'a mut Octet,
    rows: F,
    restrictions: &'a [(usize, &'a Matrices)],
    sums: &'a mut Sums<M>,
}

impl<F, R, const M: usize> WithSimd for Division<'_, F, M>
where
    F: Fn([usize; 2]) -> R,
    R: Iterator<Item = [f64; M]>,
{
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self { octet, rows, restrictions, sums } = self;
        let (support, entries) = (octet.support, octet.coefficients.as_chunks_mut::<M>().0);
        let mut start = 0;
        support.lines(
            2,
            #[inline(always)]
            |[a, b], n| {
                let line = &mut entries[start..][..n];
                start += n;
                for (entry, values) in line.iter_mut().zip(rows([a, b])) {
                    keep_lanes_together();
                    for i in 0..M {
                        V::as_mut_simd_f64s(&mut entry[i].0).0.fill(simd.splat_f64s(values[i]));
                    }
                }
            },
        );
        for register in 0..WIDTH / V::F64_LANES {
            for &(axis, matrices) in restrictions {
                octet.restrict::<V, M>((simd, register), axis, matrices);
            }
            octet.measure((simd, register), sums);
        }
    }
}

/// Restricts the `n` coefficients at these places. The matrices are upper triangular, so each band of outputs may
/// overwrite its own inputs.
#[inline(always)]
fn restrict_line<V: Simd, const M: usize>(
    (simd, at): (V, usize),
    entries: &mut [[Eight; M]],
    n: usize,
    place: impl Fn(usize) -> usize,
    matrices: &Matrices,
) {
    for (index, band) in matrices.bands[..n.div_ceil(BAND)].iter().enumerate() {
        let (mut sums, first) = ([[simd.splat_f64s(0.0); M]; BAND], index * BAND);
        for (k, column) in (first..n).zip(band) {
            let entry = &entries[place(k)];
            for row in 0..BAND {
                for i in 0..M {
                    let (weight, c) = (column[row].get::<V>(at), entry[i].get::<V>(at));
                    sums[row][i] = simd.mul_add_f64s(weight, c, sums[row][i]);
                }
            }
        }
        for row in 0..BAND {
            if first + row < n {
                let entry = &mut entries[place(first + row)];
                (0..M).for_each(|i| entry[i].set::<V>(at, sums[row][i]));
            }
        }
    }
}

/// `Σ weights[i]·entry[i]`, with `M` roundings.
#[inline(always)]
fn combine<V: Simd, const M: usize>(
    (simd, register): (V, usize),
    weights: &[V::f64s; M],
    entry: &[Eight; M],
) -> V::f64s {
    let mut sum = simd.mul_f64s(weights[0], entry[0].get::<V>(register));
    for i in 1..M {
        sum = simd.mul_add_f64s(weights[i], entry[i].get::<V>(register), sum);
    }
    sum
}

/// The inverse times the determinant, for two or three rows.
#[inline(always)]
fn adjugate<V: Simd, const M: usize>(simd: V, a: [[V::f64s; M]; M]) -> [[V::f64s; M]; M] {
    let mut result = a;
    for i in 0..M {
        for j in 0..M {
            let ([p, q], [r, s]) = ([(i + 1) % M, (i + 2) % M], [(j + 1) % M, (j + 2) % M]);
            result[j][i] = match M {
                2 if i == j => a[p][r],
                2 => simd.neg_f64s(a[p][r]),
                _ => {
                    simd.sub_f64s(simd.mul_f64s(a[p][r], a[q][s]), simd.mul_f64s(a[p][s], a[q][r]))
                }
            };
        }
    }
    result
}
