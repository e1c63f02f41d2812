//! Huber and Sturmfels' polyhedral homotopy: the solutions of a generic system in monomials, from the
//! binomial systems of its mixed cells.
//!
//! For one cell, each term is weighted by `exp(-τ·gap)`, where the gap is its lifted height above the cell.
//! For large `τ` only the cell's edges are left, and at `τ = 0` all terms are whole.
//!
//! A Chebyshev system is solved in `v`, where `2x = v + s/v` and `2 T_k = v^k + (s/v)^k` at `s = 1`. The powers of `s`
//! are lifted so high that the cells are those of the monomials `v^a`. For each `s` it is a system in `x` on the same
//! polytopes, so the paths lead to distinct `x`.
//!
//! A cosine system is the system in `v` whose opposite terms have equal coefficients. Its paths end in pairs `v`, `1/v`.
//!
//! The thresholds here are tuned.

use std::f64::consts::{LN_2, LOG2_E, TAU};
use std::sync::Arc;

use cheb_arith::Scalar;
use cheb_arith::linear::invert;
use cheb_arith::number::{
    Program, Reals, Sum, WIDTH, each, keep_lanes_together, larger, power_of_two,
};
use cheb_poly::{Basis, Random};
use cheb_polytope::{MixedCell, MixedCells, Polytope, hermite_form};
use cheb_roots::evaluation::Kind;
use cheb_roots::solver::Run;
use ndarray::Array2;
use num_complex::Complex64;
use num_traits::ToPrimitive;

use crate::index::Index;
use crate::tracker::{
    Deformation, Ending, Evaluate, Evaluators, Monomials, PathPoint, Precision, TrackerOptions,
};

/// Paths start at this `τ`, where the tracker steps in its logarithm, and where the largest weight off the
/// edges is `exp(-START_DECAY)`.
const START: f64 = 1e-3;
const START_DECAY: f64 = 9.0;

/// The paths that are tracked together, which bounds the memory.
const BATCH: usize = 4096;

/// `s` is lifted above the least height that would do by this share of the steepest normal.
const MIRROR_MARGIN: f64 = 0.1;

/// A system with random coefficients on the vertices of some polytopes.
pub(crate) struct Polyhedral<'a> {
    polytopes: &'a [Polytope],
    cells: &'a MixedCells,
    /// The argument of each coefficient. Their moduli are 1.
    phases: Vec<Vec<f64>>,
    /// For a Chebyshev system, the height of `s`.
    mirror: Option<f64>,
    /// Whether it is a cosine system.
    is_paired: bool,
    /// For each equation its monomials, and the vertex that each comes from.
    terms: Vec<Vec<(Vec<i64>, usize)>>,
}

fn opposite(a: &[i64]) -> Vec<i64> {
    a.iter().map(|k| -k).collect()
}

/// One point of each pair `v`, `1/v`.
pub(crate) fn one_of_each_pair(mut points: Vec<Vec<Complex64>>) -> Vec<Vec<Complex64>> {
    let mut partners = Index::default();
    points.retain(|v| {
        partners.insert(v.iter().map(|v| v.finv()).collect(), 0);
        partners.find(v).is_none()
    });
    points
}

/// The exponent with all choices of signs.
fn mirror_images(a: &[i64]) -> Vec<Vec<i64>> {
    let mut images = vec![a.to_vec()];
    for j in (0..a.len()).filter(|&j| a[j] != 0) {
        let first = images.len();
        images.extend_from_within(..);
        images[first..].iter_mut().for_each(|image| image[j] = -image[j]);
    }
    images
}

impl<'a> Polyhedral<'a> {
    pub(crate) fn new(
        polytopes: &'a [Polytope],
        cells: &'a MixedCells,
        basis: Basis,
        random: &mut Random,
    ) -> Self {
        let (is_chebyshev, is_paired) = (basis == Basis::Tensor, basis == Basis::Cosine);
        let phases = |p: &Polytope| {
            let drawn: Vec<_> = p.vertices().iter().map(|_| TAU * random.uniform()).collect();
            let shared = |(k, a): (usize, &Vec<i64>)| {
                let earlier =
                    is_paired.then(|| p.vertices()[..k].iter().position(|b| *b == opposite(a)));
                drawn[earlier.flatten().unwrap_or(k)]
            };
            p.vertices().iter().enumerate().map(shared).collect()
        };
        let mirror = is_chebyshev.then(|| {
            let slopes = || cells.cells().iter().flat_map(MixedCell::normal);
            2.0 * slopes().fold(f64::MIN, f64::max)
                + MIRROR_MARGIN * slopes().map(f64::abs).fold(1.0, f64::max)
        });
        let images = |(vertex, a): (usize, &Vec<i64>)| {
            let all = if is_chebyshev { mirror_images(a) } else { vec![a.clone()] };
            all.into_iter().map(move |image| (image, vertex))
        };
        let terms =
            polytopes.iter().map(|p| p.vertices().iter().enumerate().flat_map(images).collect());
        Self {
            polytopes,
            cells,
            phases: polytopes.iter().map(phases).collect(),
            mirror,
            is_paired,
            terms: terms.collect(),
        }
    }

    /// The terms of each equation, in its own basis.
    pub(crate) fn equations(&self) -> Vec<Vec<(Vec<i64>, Complex64)>> {
        let term = |(a, &phase): (&Vec<i64>, &f64)| {
            let images = self.mirror.map_or(1, |_| mirror_images(a).len());
            (a.clone(), Complex64::from_polar(images as f64, phase))
        };
        let terms = |(p, phases): (&Polytope, &Vec<f64>)| {
            let is_own = |(a, _): &(&Vec<i64>, _)| !self.is_paired || **a >= opposite(a);
            p.vertices().iter().zip(phases).filter(is_own).map(term).collect()
        };
        self.polytopes.iter().zip(&self.phases).map(terms).collect()
    }

    /// The end of a path, in the variables of the equations.
    fn solution(&self, mut end: Vec<Complex64>) -> Vec<Complex64> {
        end.iter_mut().filter(|_| self.mirror.is_some()).for_each(|v| *v = 0.5 * (*v + v.finv()));
        end
    }

    /// The solutions, each once. Paths that are lost, or that share an end, are tracked again with more care.
    pub(crate) fn solve(&self, run: &Run) -> Vec<Vec<Complex64>> {
        let cells = self.cells.cells().iter().enumerate();
        let starts: Vec<_> = cells.flat_map(|(number, cell)| self.starts(number, cell)).collect();
        let (mut index, mut solutions) = (Index::default(), Vec::new());
        // The path that reached each solution first.
        let mut owners = Vec::new();
        let mut open: Vec<_> = (0..starts.len()).collect();
        for (precision, options) in [
            (Precision::Double, TrackerOptions::BOLD),
            (Precision::Double, TrackerOptions::DEFAULT),
            (Precision::Double, TrackerOptions::CONSERVATIVE),
            (Precision::DoubleDouble, TrackerOptions::CONSERVATIVE),
        ] {
            for paths in std::mem::take(&mut open).chunks(BATCH) {
                let found = solutions.len();
                let proceed = |_, landed| {
                    run.proceed(
                        "solving a generic system from mixed cells",
                        found + landed,
                        Some(starts.len()),
                        0,
                    )
                };
                let batch: Vec<_> = paths.iter().map(|&path| starts[path].clone()).collect();
                let tracks = precision.track(self, &batch, options, &proceed);
                let has_landed: Vec<_> =
                    tracks.iter().map(|t| t.ending == Ending::Landed).collect();
                let ends = tracks.into_iter().zip(batch);
                let ends = ends.map(|(track, start)| PathPoint {
                    x: track.end.rounded.into_vec(),
                    tau: 0.0,
                    ..start
                });
                let ends = Precision::Double.polish(self, &ends.collect::<Vec<_>>());
                for ((&path, end), has_landed) in paths.iter().zip(ends).zip(has_landed) {
                    match end
                        .filter(|_| has_landed)
                        .map(|end| self.solution(end.rounded.into_vec()))
                        .map(|end| (index.find(&end), end))
                    {
                        Some((None, point)) => {
                            index.insert(point.clone(), solutions.len());
                            solutions.push(point);
                            owners.push(path);
                        }
                        Some((Some(known), _)) if owners[known] == path => {}
                        Some((Some(known), _)) => open.extend([path, owners[known]]),
                        None => open.push(path),
                    }
                }
            }
            open.sort_unstable();
            open.dedup();
            if solutions.len() >= starts.len() || run.is_cancelled() {
                break;
            }
        }
        solutions
    }

    /// The solutions `x = exp(iθ)` of a cell's binomials. With the edges as the rows of `V`, the angles solve
    /// `Vθ = b + 2πk`, where `k` runs through the integer vectors modulo the columns of `V`.
    fn starts(&self, number: usize, cell: &MixedCell) -> Vec<PathPoint> {
        let m = self.polytopes.len();
        let edges = Array2::from_shape_fn((m, m), |(i, j)| {
            let [a, b] = cell.edges()[i].map(|end| self.polytopes[i].vertices()[end][j]);
            b - a
        });
        let mut inverse = vec![0.0; m * m];
        invert(&edges.iter().map(|&k| k as f64).collect::<Vec<_>>(), &vec![1.0; m], &mut inverse);
        let right = cell
            .edges()
            .iter()
            .zip(&self.phases)
            .map(|(&[a, b], phases)| phases[a] - phases[b] + TAU / 2.0);
        let mut sides = vec![right.collect::<Vec<_>>()];
        if let Some(hermite) = (cell.volume() > 1).then(|| hermite_form(edges.t()).ok()).flatten() {
            for (i, order) in hermite.form().diag().iter().enumerate() {
                let turned = |side: &Vec<f64>, turns: usize| {
                    let mut side = side.clone();
                    side[i] += TAU * turns as f64;
                    side
                };
                let turns = 0..order.to_usize().unwrap_or(1);
                sides = turns.flat_map(|k| sides.iter().map(move |side| turned(side, k))).collect();
            }
        }
        let start = |side: &Vec<f64>| {
            let angle = |row: &[f64]| row.iter().zip(side).map(|(entry, b)| entry * b).sum::<f64>();
            let x = inverse.chunks(m).map(|row| Complex64::cis(angle(row))).collect();
            PathPoint { x, tau: START, branch: number }
        };
        sides.iter().map(start).collect()
    }

    /// Sets one lane to the gaps of a cell, scaled so that the least decays as it should.
    fn load_gaps(&self, cell: &MixedCell, gaps: &mut [Reals], lane: usize) {
        let (normal, mut all) = (cell.normal(), Vec::with_capacity(gaps.len()));
        for (i, (heights, edge)) in self.cells.heights().iter().zip(cell.edges()).enumerate() {
            let level = |a: &[i64], vertex: usize| {
                let along = |(&k, slope): (&i64, &f64)| {
                    k as f64 * (slope - self.mirror.filter(|_| k < 0).unwrap_or(0.0))
                };
                a.iter().zip(&normal).map(along).sum::<f64>() + heights[vertex] as f64
            };
            let base = level(&self.polytopes[i].vertices()[edge[0]], edge[0]);
            all.extend(self.terms[i].iter().map(|(a, vertex)| {
                match edge.contains(vertex) && *a == self.polytopes[i].vertices()[*vertex] {
                    true => 0.0,
                    false => (level(a, *vertex) - base).abs(),
                }
            }));
        }
        let least = all.iter().copied().filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
        gaps.iter_mut()
            .zip(all)
            .for_each(|(gaps, gap)| gaps[lane] = gap / least * (START_DECAY / START));
    }
}

impl Deformation for Polyhedral<'_> {
    fn variables(&self) -> usize {
        self.polytopes.len()
    }

    fn kind(&self) -> Kind {
        Kind::Laurent
    }
}

impl Polyhedral<'_> {
    /// The variables of the program: those of the system, and for a Chebyshev or cosine one their reciprocals.
    fn bases(&self) -> usize {
        self.variables() * (1 + usize::from(self.mirror.is_some() || self.is_paired))
    }

    /// Its inputs are those, and the weight and minus the gap of each term.
    fn program<S: Scalar>(&self, zero: &S) -> (Program<S::Constant>, Vec<S>) {
        let (m, bases) = (self.variables(), self.bases());
        let powers = |a: &[i64]| -> Vec<_> {
            [1, -1]
                .iter()
                .flat_map(|sign| a.iter().map(move |k| (sign * k).max(0) as i32))
                .take(bases)
                .collect()
        };
        let exponents: Vec<_> = self.terms.iter().flatten().map(|term| powers(&term.0)).collect();
        let mut monomials = Monomials::new(bases, 2 * exponents.len(), exponents);
        let (mut sums, mut input) = (Vec::new(), 1 + bases as u32);
        for (terms, phases) in self.terms.iter().zip(&self.phases) {
            // The derivatives in `log x`, the value, and the derivative in `τ`.
            let mut row: Vec<_> =
                (0..m + 2).map(|_| Sum { is_real: false, terms: Vec::new() }).collect();
            for (a, vertex) in terms {
                let c = Complex64::cis(phases[*vertex]);
                let weighted = monomials.product([monomials.place(&powers(a)), input]);
                for (sum, &k) in row.iter_mut().zip(a.iter().chain([&1])).filter(|(_, k)| **k != 0)
                {
                    sum.terms.push((weighted, zero.round_double(c * k as f64, 0)));
                }
                row[m + 1]
                    .terms
                    .push((monomials.product([weighted, input + 1]), zero.round_double(c, 0)));
                input += 2;
            }
            sums.extend(row);
        }
        monomials.finish(sums, zero)
    }
}

impl<S: Scalar> Evaluate<S> for Polyhedral<'_> {
    fn evaluators<'a>(&'a self, zero: &S) -> Evaluators<'a, S> {
        let ((program, values), zero) = (self.program(zero), zero.clone());
        let program = Arc::new(program);
        Box::new(move || {
            let (program, mut values, zero) = (Arc::clone(&program), values.clone(), zero.clone());
            let mut gaps = vec![[0.0; WIDTH]; self.terms.iter().map(Vec::len).sum()];
            let mut known = ([usize::MAX; WIDTH], [f64::NAN; WIDTH]);
            Box::new(move |x, tau, cells, rows| {
                for l in (0..S::LANES).filter(|&l| known.0[l] != cells[l]) {
                    self.load_gaps(&self.cells.cells()[cells[l]], &mut gaps, l);
                }
                let (m, taus, one) = (x.len(), tau.size(), zero.constant(1.0));
                values[1..=m].clone_from_slice(x);
                values[1 + m..=self.bases()]
                    .iter_mut()
                    .zip(x)
                    .for_each(|(inverse, x)| *inverse = x.reciprocal());
                if known != (*cells, taus) {
                    known = (*cells, taus);
                    S::dispatch(
                        #[inline(always)]
                        || {
                            for (inputs, gap) in
                                values[1 + self.bases()..].as_chunks_mut().0.iter_mut().zip(&gaps)
                            {
                                keep_lanes_together();
                                *inputs = [
                                    one.scale(&each(|l| decay(taus[l] * gap[l]))),
                                    one.scale(&each(|l| -gap[l])),
                                ];
                            }
                        },
                    );
                }
                zero.run(&program, &mut values, rows);
                S::dispatch(
                    #[inline(always)]
                    || {
                        for (j, x) in x.iter().enumerate() {
                            let inverse = x.reciprocal();
                            for i in 0..m {
                                keep_lanes_together();
                                rows[i * (m + 2) + j] = rows[i * (m + 2) + j].times(&inverse);
                            }
                        }
                    },
                );
            })
        })
    }
}

/// `exp(-t)` to about seven digits, in a form that is turned into vector instructions. It is 1 at 0, and 0 where
/// products with it might be subnormal.
#[inline(always)]
fn decay(t: f64) -> f64 {
    let exponent = larger(-LOG2_E * t, -600.0);
    let whole = exponent.round_ties_even();
    let part = (exponent - whole) * LN_2;
    let mut sum: f64 = 1.0 / 720.0;
    for coefficient in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        sum = sum.mul_add(part, coefficient);
    }
    if whole < -400.0 { 0.0 } else { sum * power_of_two(whole) }
}
