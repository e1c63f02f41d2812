//! Closures as a problem: interpolated, searched by Chebyshev models, and refined on the closures.
//!
//! Nothing here is a proof, and the thresholds are tuned.

use cheb_arith::Interval;
use cheb_poly::{InterpolationOptions, Region, interpolate};
use cheb_roots::solver::Run;
use cheb_roots::{Note, Report};
use ndarray::Dimension;
use rayon::prelude::*;

use crate::bound::Bound;
use crate::cell::Cell;
use crate::descent::{Sample, descend};
use crate::model::{Frame, Halvings, Model, ModelExaminer, Source, Tensors};
use crate::outcome::{clamped, listed};
use crate::search::{Found, SearchLimits, search};
use crate::work::Work;
use crate::{Function, cell, descent};

/// A cell on which a function needs a higher degree, or more samples, is divided instead.
const MAX_DEGREE: usize = 512;
const MAX_SAMPLES: usize = 600_000;

/// The most cells on which interpolation may fail, and the least share of the box that is divided.
const MAX_FAILURES: usize = 600;
const LEAST_PATCH: f64 = 1e-12;

/// Closures have no scale but their box, and this share of it is not divided.
const LEAST_CELL: f64 = 1e-39;

/// A cluster wider than this share of the box is not put down to one multiple root.
const WIDEST_CLUSTER: f64 = 2e-3;

/// After this many failures the degree is kept low, since a kink is not cured by degree.
const EARLY_FAILURES: usize = 16;
const LATE_DEGREE: usize = 64;

/// An interpolant is taken to err by this many times its own estimate.
const ERROR_MARGIN: f64 = 4.0;

/// The samples that must all be NaN for a cell to be undefined. They double with each of the first six
/// variables.
const DOMAIN_SAMPLES: usize = 200;

/// The steps of differences, as shares of the box: for a residual, for a probe, and the least for refinement.
/// None is below the last figure times the coordinate.
const RESIDUAL_STEP: f64 = 1e-6;
const PROBE_STEP: f64 = 1e-7;
const REFINEMENT_STEP: f64 = 1e-8;
const LEAST_STEP: f64 = 64.0 * f64::EPSILON;

/// Refinement first descends to this share of the box, and then to rounding.
const FIRST_TOLERANCE: f64 = 1e-13;

/// The least number of nodes before a search looks for singular zeros.
const LEAST_NODES: usize = 20_000;

struct Closures<'a> {
    functions: &'a [Function<'a>],
    region: &'a Region,
}

impl Closures<'_> {
    /// Each closure is called only inside the box.
    fn value(&self, i: usize, point: &[f64]) -> f64 {
        if self.region.contains(point) {
            self.functions[i](point)
        } else {
            self.functions[i](&clamped(point, self.region))
        }
    }

    fn fit(&self, frames: &[Frame], max_degree: usize) -> Option<Model> {
        let region = Region::new(
            frames.iter().map(|frame| [frame.middle - frame.radius, frame.middle + frame.radius]),
        )
        .ok()?;
        let options =
            InterpolationOptions::default().max_degree(max_degree).max_samples(MAX_SAMPLES);
        let fit = |i| interpolate(|point| self.value(i, point), &region, &options).ok();
        let fits: Vec<_> = (0..frames.len()).map(fit).collect::<Option<_>>()?;
        let length = |axis: usize| {
            fits.iter().map(|fit| fit.series().degrees()[axis] + 1).max().unwrap_or(1)
        };
        let shape: Vec<_> = (0..frames.len()).map(length).collect();
        (shape.iter().fold(1, |words: usize, &n| words.saturating_mul(n)) <= MAX_SAMPLES)
            .then_some(())?;
        let mut model = Model::of(Tensors::zeros(shape, frames.len()), Vec::new());
        for (i, fit) in fits.iter().enumerate() {
            let coefficients = fit.series().coefficients();
            let scale = coefficients.fold(f64::MIN_POSITIVE, |most, c| most.max(c.abs()));
            coefficients
                .indexed_iter()
                .for_each(|(a, c)| model.tensors.set(i, a.slice().iter().copied(), c / scale));
            model.errors.push(Bound::of(ERROR_MARGIN * fit.error()).over(scale));
        }
        Some(model)
    }

    /// Whether some function is NaN at each of many points of the cell, its corners among them.
    fn is_undefined_on(&self, cell: &Cell) -> bool {
        let mut random = cheb_poly::Random::new(0);
        let mut place =
            |x: &Interval| x.lo() + x.width() * (2.0 * random.uniform() - 0.5).clamp(0.0, 1.0);
        let points: Vec<Vec<_>> = (0..DOMAIN_SAMPLES << cell.len().min(6))
            .map(|_| cell.iter().map(&mut place).collect())
            .collect();
        (0..cell.len()).any(|i| points.iter().all(|point| self.value(i, point).is_nan()))
    }

    /// Divides the box until the functions are resolved on each patch. Also returns the rest.
    fn patches(&self, whole: &Cell, run: &Run) -> (Vec<(Model, Vec<Frame>)>, Vec<Cell>) {
        let (mut patches, mut open, mut failures) = (Vec::new(), vec![whole.clone()], 0);
        while !open.is_empty()
            && cell::extent(&open[0], whole) > LEAST_PATCH
            && failures < MAX_FAILURES
        {
            if !run.proceed("interpolating the functions", patches.len(), None, 0) {
                break;
            }
            let degree = if failures < EARLY_FAILURES { MAX_DEGREE } else { LATE_DEGREE };
            let fits: Vec<_> =
                open.par_iter().map(|cell| self.fit(&Frame::around(cell), degree)).collect();
            for (mut cell, fit) in std::mem::take(&mut open).into_iter().zip(fits) {
                if let Some(model) = fit {
                    patches.push((model, Frame::around(&cell)));
                } else if !self.is_undefined_on(&cell) {
                    let share = |axis: &usize| cell[*axis].width() / whole[*axis].width();
                    let axis =
                        (0..cell.len()).max_by(|a, b| share(a).total_cmp(&share(b))).unwrap_or(0);
                    let (x, mut upper) = (cell[axis], cell.clone());
                    (cell[axis], upper[axis]) = (
                        Interval::between(x.lo(), x.middle()),
                        Interval::between(x.middle(), x.hi()),
                    );
                    open.extend([cell, upper]);
                    failures += 1;
                }
            }
        }
        (patches, open)
    }

    /// Values, and a Jacobian by differences with steps of this share of the box.
    fn sample(&self, point: &[f64], share: f64) -> Option<Sample<f64>> {
        let m = point.len();
        let slope = |index: usize| {
            let (i, j) = (index / m, index % m);
            let [lo, hi] = self.region.intervals()[j];
            let step = (share * (hi - lo)).max(LEAST_STEP * point[j].abs());
            let ends = [point[j] - step, point[j] + step].map(|x| x.clamp(lo, hi));
            let [below, above] =
                ends.map(|x| self.value(i, &[&point[..j], &[x], &point[j + 1..]].concat()));
            (above - below) / (ends[1] - ends[0])
        };
        let (values, jacobian): (Vec<_>, Vec<_>) =
            ((0..m).map(|i| self.value(i, point)).collect(), (0..m * m).map(slope).collect());
        let vanishes = values.iter().all(|&value| value == 0.0);
        values.iter().chain(&jacobian).all(|x| x.is_finite()).then_some(Sample {
            values,
            jacobian,
            vanishes,
        })
    }

    /// The largest distance to an equation's zero set, to first order, as a share of the box.
    fn residual(&self, point: &[f64]) -> f64 {
        let Some(sample) = self.sample(point, RESIDUAL_STEP) else { return 1.0 };
        let change = |row: &[f64]| {
            row.iter()
                .zip(self.region.intervals())
                .map(|(d, [lo, hi])| d.abs() * (hi - lo))
                .sum::<f64>()
        };
        let rows = sample.values.iter().zip(sample.jacobian.chunks_exact(point.len()));
        rows.map(|(value, row)| value.abs() / change(row).max(value.abs()).max(f64::MIN_POSITIVE))
            .fold(0.0, f64::max)
    }

    /// The zero that descent reaches close to the cell, or else its middle.
    fn refine(&self, cell: &Cell, whole: &Cell) -> Vec<f64> {
        let share = cell::extent(cell, whole).max(4.0 * f64::EPSILON);
        let scales: Vec<_> = whole.iter().map(Interval::width).collect();
        let bounds: Vec<_> =
            cell.iter().zip(&scales).map(|(x, scale)| x.widened(&(share * scale))).collect();
        let mut sample_at = |point: &[f64]| self.sample(point, share.max(REFINEMENT_STEP));
        let mut point = cell::middle(cell);
        let size = point.iter().zip(&scales).map(|(x, scale)| x.abs() / scale).fold(0.0, f64::max);
        for tolerance in [FIRST_TOLERANCE, 2.0 * f64::EPSILON * size, f64::EPSILON / 4.0] {
            point = descend(&mut sample_at, point.clone(), &scales, &bounds, tolerance)
                .map_or(point, |zero| zero.point);
        }
        clamped(&point, self.region)
    }
}

impl Source for Closures<'_> {
    const IS_POLYNOMIAL: bool = false;

    fn least_width(&self, axis: usize) -> f64 {
        let [lo, hi] = self.region.intervals()[axis];
        LEAST_CELL * (hi - lo)
    }

    fn wants_anchors(&self) -> bool {
        false
    }

    fn model(&self, frames: &[Frame], _: f64) -> Option<Model> {
        self.fit(frames, MAX_DEGREE / 4)
    }
}

pub(crate) fn solve(functions: &[Function<'_>], region: &Region, work: &Work<'_>) -> Report {
    let (run, certifier) = (work.run, work.certifier);
    let (closures, whole) = (Closures { functions, region }, cell::searched(region));
    let (patches, mut unresolved) = closures.patches(&whole, run);
    let usual =
        patches.iter().map(|(model, _)| 4 * model.tensors.words()).sum::<usize>().max(LEAST_NODES);
    let halvings = Halvings::up_to(MAX_DEGREE + 1);
    let examiner = ModelExaminer::new(&closures, &whole, &halvings);
    let nodes = patches.into_iter().map(|(model, frames)| examiner.node(model, frames, true));
    let probe =
        |cell: &Cell| descent::probe(&mut |point| closures.sample(point, PROBE_STEP), &0.0, cell);
    let limits = SearchLimits { nodes: usual, work: work.most };
    let Found { candidates, stalled, open, .. } =
        search(&examiner, nodes.collect(), limits, &probe, work);
    unresolved.extend(open);

    let mut notes = vec![Note::Sampled];
    let mut found: Vec<_> = candidates
        .into_iter()
        .map(|candidate| (cell::inflated(&candidate.cell, 0.5), Some(1)))
        .collect();
    // Rounding noise scatters the cells around a multiple root in every direction alike.
    let square = |cell: &Cell| -> Cell {
        let extent = cell::extent(cell, &whole);
        let side = |(x, whole): (&Interval, &Interval)| {
            x.widened(&(0.5 * (extent * whole.width() - x.width())).max(0.0))
        };
        cell.iter().zip(&whole).map(side).collect()
    };
    for cluster in cell::clusters(stalled.iter().map(square).collect(), 1.0) {
        if cell::extent(&cluster.hull, &whole) <= WIDEST_CLUSTER && !run.is_cancelled() {
            found.push((cluster.hull, None));
            notes.push(Note::Singular);
        } else {
            unresolved.extend(cluster.members);
        }
    }
    let mut is_copy = vec![false; found.len()];
    cell::meeting(found.iter().map(|(cell, _)| &cell[..]))
        .into_iter()
        .for_each(|(_, second)| is_copy[second] = true);
    let distinct = found.into_par_iter().zip(is_copy).filter(|(_, is_copy)| !is_copy);
    let solutions = distinct.map(|((cell, multiplicity), _)| {
        let point = closures.refine(&cell, &whole);
        certifier.unproved(&point, closures.residual(&point), multiplicity, None)
    });
    notes.extend(run.is_cancelled().then_some(Note::Cancelled));
    certifier.report(run, solutions.collect(), notes, [listed(unresolved, region), Vec::new()])
}
