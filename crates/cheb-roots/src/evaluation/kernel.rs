//! The evaluation kernel: nested sums over tables of factors. It allocates only on first use.

use std::ops::Range;

use cheb_arith::Scalar;
use cheb_arith::number::{MAX_SHIFT, Reals, Row, Upper, WIDTH, each, larger};

use super::series::Series;
use super::tables::{Entry, exponent_of, fill};
use super::{Kind, Polynomial, Polynomials, round};

/// Without scaling, products of factors stay between `2^-SAFE_BITS` and `2^SAFE_BITS`. Tuned.
const SAFE_BITS: f64 = 700.0;

/// A zero coordinate is scaled as if it were `2^SMALLEST_GROWTH`. Proofs rest on it.
const SMALLEST_GROWTH: f64 = -200.0;

/// Scaled tables of doubles keep all their digits up to this `log2` of a growth factor. Proofs rest on it.
const LARGEST_GROWTH: f64 = 400.0;

/// Underflow changes an output by less than `2^-UNDERFLOW_BITS` times the largest product of factors.
/// Proofs rest on this. One entry errs by at most `2^(-1074 - SMALLEST_GROWTH)`, a derivative is at most
/// `2^40` times that, and there are up to `2^23` terms with `2^6` factors each.
const UNDERFLOW_BITS: f64 = 800.0;

/// Rows that differ only in the variable before the last.
struct Plane {
    rows: Range<usize>,
    /// How many of the other variables, counted from the last, end their sum with this plane.
    closes: usize,
}

/// One or two polynomials with one support. Two share each load from the tables, which is what
/// lets the loop run at the rate of the multipliers.
struct Block<S: Scalar> {
    outputs: Vec<usize>,
    real: bool,
    rows: Vec<Row>,
    planes: Vec<Plane>,
    /// For each term, the place of its last factor in the tables.
    last_factors: Vec<u32>,
    /// For each sum that a plane closes, the place of the factor that multiplies it.
    outer_factors: Vec<u32>,
    /// One for each term and output.
    coefficients: Vec<S::Constant>,
}

/// Equations that are scaled alike at far points.
struct Group<S: Scalar> {
    equations: Vec<usize>,
    blocks: Vec<Block<S>>,
    /// Exponents among which the largest term is found at any point.
    extremes: Vec<f64>,
}

/// One or more systems in the same variables, ready to be evaluated together in the type `S`.
pub struct Kernel<S: Scalar> {
    kind: Kind,
    zero: S,
    systems: usize,
    /// Where each variable's table lies, and the exponent of its first entry.
    tables: Vec<(Range<usize>, i32)>,
    groups: Vec<Group<S>>,
    /// No scaling is needed while each growth factor is between this and its reciprocal.
    safe_growth: f64,
    /// One Chebyshev series in lanes needs neither tables nor groups.
    series: Option<Series<S>>,
}

/// The storage of one thread, and the results of the last evaluation.
pub struct Workspace<S> {
    /// For each system and equation, the value and then the gradient.
    pub outputs: Vec<S>,
    /// For each equation, `log2` of the factor that its outputs were divided by.
    pub(crate) scales: Vec<Reals>,
    /// If the tables were scaled, `log2` of a bound on any product of their entries.
    headroom: Option<Reals>,
    tables: Vec<Entry<S>>,
    /// With several groups, the tables before they are normalised for each.
    scaled_tables: Vec<Entry<S>>,
    sums: Vec<S>,
    innermost: [[S; 3]; 2],
    growth: Vec<Reals>,
    dominant: Vec<Reals>,
}

impl<S: Scalar> Kernel<S> {
    /// Equation `i` of every system gets the same scale, so that the systems can be added.
    #[inline(never)]
    pub fn new(systems: &[&Polynomials], zero: &S) -> Self {
        let (kind, m) = (systems[0].kind, systems[0].variables());
        let all_degrees: Vec<_> = systems.iter().map(|system| system.degrees()).collect();
        let (mut tables, mut end, mut total_degree) = (Vec::new(), 0, 0);
        for axis in 0..m {
            let degree = all_degrees.iter().map(|degrees| degrees[axis]).max().unwrap_or(0);
            let below = if kind == Kind::Laurent { degree } else { 0 };
            tables.push((end..end + below + degree + 1, -(below as i32)));
            end += below + degree + 1;
            total_degree += degree;
        }
        let safe_growth = (SAFE_BITS / total_degree.max(4) as f64).exp2();
        let is_series = kind == Kind::Chebyshev && m == 1 && systems.len() == 1 && S::LANES > 1;
        let series = is_series.then(|| Series::new(&systems[0].equations[0], total_degree, zero));
        let (zero, groups) = (zero.clone(), Vec::new());
        let mut kernel =
            Self { kind, zero, systems: systems.len(), tables, groups, safe_growth, series };
        let mut left: Vec<_> = (0..m).filter(|_| !is_series).collect();
        while let Some(&first) = left.first() {
            let target = &systems[0].equations;
            let alike = left.extract_if(.., |i| target[*i].has_support_of(&target[first]));
            let group = kernel.group(systems, alike.collect());
            kernel.groups.push(group);
        }
        kernel
    }

    fn group(&self, systems: &[&Polynomials], equations: Vec<usize>) -> Group<S> {
        let m = self.tables.len();
        let mut left = Vec::new();
        for (index, system) in systems.iter().enumerate() {
            left.extend(equations.iter().map(|&i| (index * m + i, &system.equations[i])));
        }
        let (mut blocks, mut extremes) = (Vec::new(), Vec::new());
        while let Some(first) = left.pop() {
            let partner = left.iter().rposition(|other| other.1.has_support_of(first.1));
            let members: Vec<_> =
                std::iter::once(first).chain(partner.map(|i| left.remove(i))).collect();
            let block = self.block(&members);
            let exponents: Vec<_> = first.1.exponents().collect();
            for row in &block.rows {
                extremes.extend([exponents[row.terms.start], exponents[row.terms.end - 1]]);
            }
            blocks.push(block);
        }
        extremes.sort();
        extremes.dedup();
        Group {
            equations,
            blocks,
            extremes: extremes.concat().into_iter().map(f64::from).collect(),
        }
    }

    fn block(&self, members: &[(usize, &Polynomial)]) -> Block<S> {
        let last = self.tables.len() - 1;
        let place = |axis: usize, k: i32| {
            let (range, lowest) = &self.tables[axis];
            (range.start + (k - lowest) as usize) as u32
        };
        let exponents: Vec<_> = members[0].1.exponents().collect();
        let (mut rows, mut planes, mut outer_factors) =
            (Vec::<Row>::new(), Vec::<Plane>::new(), Vec::new());
        for (index, exponent) in exponents.iter().enumerate() {
            let shared =
                |next: &&[i32]| exponent.iter().zip(*next).take_while(|(a, b)| a == b).count();
            let shared = exponents.get(index + 1).map(shared);
            let before = last.saturating_sub(1);
            if shared != Some(last) {
                let terms = rows.last().map_or(0, |row| row.terms.end)..index + 1;
                rows.push(Row { terms, factor: place(before, exponent[before]) });
            }
            if shared.is_none_or(|shared| shared < before) {
                let (first, closed) =
                    (planes.last().map_or(0, |plane| plane.rows.end), shared.unwrap_or(0)..before);
                planes.push(Plane { rows: first..rows.len(), closes: closed.len() });
                outer_factors.extend(closed.rev().map(|axis| place(axis, exponent[axis])));
            }
        }
        let coefficients = (0..exponents.len()).flat_map(|term| {
            members.iter().map(move |(_, f)| round(&self.zero, &f.coefficients()[term], f.shift()))
        });
        Block {
            outputs: members.iter().map(|member| member.0).collect(),
            real: members.iter().all(|member| member.1.is_real()),
            rows,
            planes,
            last_factors: exponents.iter().map(|exponent| place(last, exponent[last])).collect(),
            outer_factors,
            coefficients: coefficients.collect(),
        }
    }

    /// Zero, in the precision of the kernel.
    pub fn zero(&self) -> &S {
        &self.zero
    }

    /// Storage for the evaluations of one thread.
    pub fn workspace(&self) -> Workspace<S> {
        let m = self.tables.len();
        Workspace {
            outputs: vec![self.zero.clone(); self.systems * m * (m + 1)],
            scales: vec![[0.0; WIDTH]; m],
            headroom: None,
            scaled_tables: Vec::new(),
            tables: Vec::new(),
            sums: vec![self.zero.clone(); 2 * m * (m + 1)],
            innermost: [(); 2].map(|()| [(); 3].map(|()| self.zero.clone())),
            growth: vec![[0.0; WIDTH]; m],
            dominant: vec![[0.0; WIDTH]; m],
        }
    }

    /// Evaluates every equation with its gradient at `x`, into `work.outputs`.
    // Other crates then link to the copies that this one has, and do not compile their own.
    #[inline(never)]
    pub fn evaluate(&self, x: &[S], work: &mut Workspace<S>) {
        let is_safe = self.is_safe(x);
        if let Some(series) = &self.series {
            let growth = |l: usize| self.kind.log2_growth_at(&x[0], l).max(0.0);
            let (both, scale) =
                series.sum(&x[0], &if is_safe { [0.0; WIDTH] } else { each(growth) });
            (work.scales[0], work.headroom) = (scale, (!is_safe).then_some([1.0; WIDTH]));
            return work.outputs.clone_from_slice(&both);
        }
        if !is_safe {
            return self.evaluate_scaled(x, work);
        }
        work.scales.fill([0.0; WIDTH]);
        work.headroom = None;
        self.reserve(&mut work.tables);
        S::dispatch(
            #[inline(always)]
            || {
                for (x, (range, _)) in x.iter().zip(&self.tables) {
                    fill::<S, false>(self.kind, x, &[0.0; WIDTH], &mut work.tables[range.clone()]);
                }
            },
        );
        self.groups.iter().for_each(|group| self.sum(group, work));
    }

    /// Tables can be large, and many workspaces never use them.
    fn reserve(&self, tables: &mut Vec<Entry<S>>) {
        let length = self.tables.last().map_or(0, |table| table.0.end);
        tables.resize_with(length, || [self.zero.clone(), self.zero.clone()]);
    }

    /// A bound on what underflow added to any value or derivative of the last evaluation, given the
    /// `log2` growth of each coordinate. An overflow needs none, since it leaves an output not finite.
    pub(crate) fn underflow(
        &self,
        work: &Workspace<S>,
        lane: usize,
        growth: impl Iterator<Item = f64>,
    ) -> Upper {
        if !S::BOUNDED {
            return Upper::ZERO;
        }
        let mut unscaled = 0.0;
        for (growth, (range, lowest)) in growth.zip(&self.tables) {
            let highest = range.len() as f64 + f64::from(*lowest);
            let growth =
                if self.kind == Kind::Laurent { growth.abs() } else { larger(0.0, growth) };
            unscaled += if growth <= LARGEST_GROWTH { highest * growth } else { f64::NAN };
        }
        let headroom = work.headroom.map_or(unscaled, |bits| bits[lane]);
        // Past this a shift saturates.
        let is_in_range = headroom < MAX_SHIFT && !unscaled.is_nan();
        if is_in_range { Upper::exp2(headroom - UNDERFLOW_BITS) } else { Upper::UNKNOWN }
    }

    fn is_safe(&self, x: &[S]) -> bool {
        let (outer, inner) = (self.safe_growth, 1.0 / self.safe_growth);
        let (wide, tall) = (2.0 / (outer + inner), 2.0 / (outer - inner));
        // A lane that holds a NaN counts as safe, so that it does not slow the others down.
        let is_far = |z: num_complex::Complex64| match self.kind {
            Kind::Chebyshev => (z.re * wide).powi(2) + (z.im * tall).powi(2) > 1.0,
            _ => z.norm_sqr() > outer * outer || z.norm_sqr() < inner * inner,
        };
        !x.iter().any(|x| (0..S::LANES).fold(false, |far, l| far | is_far(x.lane(l))))
    }

    /// Divides each variable's table by its entry in the largest term, which then has size near 1.
    fn evaluate_scaled(&self, x: &[S], work: &mut Workspace<S>) {
        let m = x.len();
        self.reserve(&mut work.tables);
        let least = if self.kind == Kind::Laurent { f64::MIN } else { SMALLEST_GROWTH };
        for (growth, x) in work.growth.iter_mut().zip(x) {
            for l in 0..S::LANES {
                growth[l] = self.kind.log2_growth_at(x, l).max(least);
            }
        }
        work.headroom = None;
        S::dispatch(
            #[inline(always)]
            || {
                for (axis, (range, _)) in self.tables.iter().enumerate() {
                    let table = &mut work.tables[range.clone()];
                    fill::<S, true>(self.kind, &x[axis], &work.growth[axis], table);
                }
            },
        );
        if self.groups.len() > 1 {
            work.scaled_tables.clone_from(&work.tables);
        }
        for group in &self.groups {
            S::dispatch(
                #[inline(always)]
                || {
                    let mut best = [f64::NEG_INFINITY; WIDTH];
                    for exponent in group.extremes.chunks_exact(m) {
                        let mut size = [0.0; WIDTH];
                        for (k, growth) in exponent.iter().zip(&work.growth) {
                            size = each(|l| size[l] + k * growth[l]);
                        }
                        for (k, dominant) in exponent.iter().zip(&mut work.dominant) {
                            *dominant = each(|l| if size[l] > best[l] { *k } else { dominant[l] });
                        }
                        best = each(|l| larger(size[l], best[l]));
                    }
                    self.normalise_tables(group, work);
                },
            );
            self.sum(group, work);
        }
    }

    #[inline(always)]
    fn normalise_tables(&self, group: &Group<S>, work: &mut Workspace<S>) {
        let (mut scale, mut headroom) = ([0.0; WIDTH], [0.0; WIDTH]);
        for (axis, (range, lowest)) in self.tables.iter().enumerate() {
            let (growth, dominant) = (work.growth[axis], work.dominant[axis]);
            let base = each(|l| (dominant[l] * growth[l]).round_ties_even());
            let (mut previous, mut highest) = ([0.0; WIDTH], [0.0; WIDTH]);
            if *lowest < 0 {
                let below = exponent_of(f64::from(lowest - 1), &growth);
                previous = each(|l| below[l] - base[l]);
            }
            for (k, index) in (*lowest..).zip(range.clone()) {
                let own = exponent_of(f64::from(k), &growth);
                let shift = each(|l| own[l] - base[l]);
                let [value, slope] = work.scaled_tables.get(index).unwrap_or(&work.tables[index]);
                work.tables[index] = [value.shift(&shift), slope.shift(&previous)];
                highest = each(|l| larger(highest[l], larger(shift[l], previous[l])));
                previous = shift;
            }
            scale = each(|l| scale[l] + base[l]);
            headroom = each(|l| headroom[l] + highest[l] + 1.0);
        }
        let before = work.headroom.unwrap_or_default();
        work.headroom = Some(each(|l| larger(before[l], headroom[l])));
        group.equations.iter().for_each(|&i| work.scales[i] = scale);
    }

    fn sum(&self, group: &Group<S>, work: &mut Workspace<S>) {
        for block in &group.blocks {
            match (block.outputs.len(), block.real) {
                (1, true) => self.sum_block::<1, true>(block, work),
                (1, false) => self.sum_block::<1, false>(block, work),
                (_, true) => self.sum_block::<2, true>(block, work),
                (_, false) => self.sum_block::<2, false>(block, work),
            }
        }
    }

    /// For each output and each variable, `sums` holds the open sum over that variable, with its derivatives, laid out as the outputs are.
    fn sum_block<const COUNT: usize, const REAL: bool>(
        &self,
        block: &Block<S>,
        work: &mut Workspace<S>,
    ) {
        let (m, zero) = (self.tables.len(), &self.zero);
        let (tables, sums, stride) = (&work.tables[..], &mut work.sums[..], m + 1);
        let innermost = &mut work.innermost;
        S::dispatch(
            #[inline(always)]
            || {
                let mut outer = &block.outer_factors[..];
                let coefficients = block.coefficients.as_chunks::<COUNT>().0;
                for plane in &block.planes {
                    if m == 1 {
                        let both = zero.sum_products::<COUNT, REAL>(
                            tables,
                            &block.last_factors,
                            coefficients,
                        );
                        sums.clone_from_slice(both.as_flattened());
                        continue;
                    }
                    let (terms, rows) =
                        ((&block.last_factors[..], coefficients), &block.rows[plane.rows.clone()]);
                    zero.sum_rows::<COUNT, REAL>(tables, terms, rows, innermost);
                    let closing;
                    (closing, outer) = outer.split_at(plane.closes);
                    for e in 0..COUNT {
                        close(
                            &innermost[e],
                            closing,
                            tables,
                            &mut sums[e * m * stride..],
                            stride,
                            zero,
                        );
                    }
                }
                for (e, &output) in block.outputs.iter().enumerate() {
                    for j in 0..stride {
                        let sum = &mut sums[e * m * stride + j];
                        work.outputs[output * stride + j] = std::mem::replace(sum, zero.clone());
                    }
                }
            },
        );
    }
}

/// Stores the sum over the last two variables, and adds each sum that ends to the one before it.
#[inline(always)]
fn close<S: Scalar>(
    innermost: &[S; 3],
    factors: &[u32],
    tables: &[Entry<S>],
    sums: &mut [S],
    stride: usize,
    zero: &S,
) {
    let m = stride - 1;
    let stored = &mut sums[(m - 2) * stride..][..stride];
    [stored[0], stored[m - 1], stored[m]] = innermost.clone();
    for (&factor, axis) in factors.iter().zip((0..m - 2).rev()) {
        let [value, slope] = &tables[factor as usize];
        let (open, ended) = sums[axis * stride..][..2 * stride].split_at_mut(stride);
        let total = std::mem::replace(&mut ended[0], zero.clone());
        open[0] = value.times_add(&total, &open[0]);
        open[axis + 1] = slope.times_add(&total, &open[axis + 1]);
        for j in axis + 2..stride {
            open[j] = value.times_add(&std::mem::replace(&mut ended[j], zero.clone()), &open[j]);
        }
    }
}
