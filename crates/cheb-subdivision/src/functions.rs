//! Closures as a problem: interpolated, searched by Chebyshev models, and refined on the closures.
//!
//! Nothing here is a proof, and the thresholds are tuned.

mod boundary;
mod narrowing;
mod sampled;
mod splitting;
mod zeros;

use std::sync::atomic::{AtomicBool, Ordering};

use cheb_arith::Interval;
use cheb_arith::linear::invert;
use cheb_poly::{InterpolationOptions, Region, interpolate_on_grids};
use cheb_roots::Error;
use cheb_roots::solver::Run;
use ndarray::ArrayD;
use rayon::prelude::*;

use crate::cell::{self, Cell};
use crate::descent::{Sample, descend};
use crate::model::{Frame, Model, Source};
use crate::outcome::clamped;

use narrowing::{Part, narrow};
pub use sampled::Sampled;
use splitting::{corrected, distance};
pub(crate) use zeros::solve;

/// A cell on which a function needs a higher degree, or more samples, is divided instead.
const MAX_DEGREE: usize = 512;
const MAX_SAMPLES: usize = 600_000;

/// The most cells on which interpolation may fail, and the least share of the box that is divided.
const MAX_FAILURES: usize = 600;
const LEAST_PATCH: f64 = 1e-12;

/// A box whose nodes are rounded by a larger share of it is not interpolated any the less finely.
const MAX_NODE_ROUNDING: f64 = 1e-6;

/// Closures have no scale but 1 and their box, and this share of the lesser is not divided.
const LEAST_CELL: f64 = 1e-39;

/// A cluster wider than this share of the box is not put down to one multiple root.
pub(crate) const WIDEST_CLUSTER: f64 = 2e-3;

/// The radii to which the thin sides of a wide cell are widened, as shares of the box.
const THICK_SIDES: [f64; 2] = [1e-4, 1e-2];

/// After this many failures the degree is kept low, since a kink is not cured by degree.
const EARLY_FAILURES: usize = 16;
const LATE_DEGREE: usize = 64;

/// An interpolant is taken to err by this many times its own estimate.
pub(crate) const ERROR_MARGIN: f64 = 4.0;

/// The samples that must all be NaN for a cell to be undefined. They double with each of the first six
/// variables.
const DOMAIN_SAMPLES: usize = 200;

/// The steps of differences, as shares of the box: for a residual, and the least for refinement.
/// None is below the last figure times the coordinate.
const RESIDUAL_STEP: f64 = 1e-6;
const REFINEMENT_STEP: f64 = 1e-8;
const LEAST_STEP: f64 = 64.0 * f64::EPSILON;

/// For refinement, a box is no wider than this times the size of the root, or times 1.
const NEAR_SIZES: f64 = 1e3;

/// Refinement first descends to this share of the box, and then to rounding.
const FIRST_TOLERANCE: f64 = 1e-13;

/// A cell of more than this share of the box's volume is halved if it has no fresh model.
const LEAST_HALVED: f64 = 1.0 / 64.0;

/// The most steps of Newton's method, which start from a cell that has shrunk to the interpolants' error.
const NEWTON_STEPS: usize = 6;

/// The most coordinates in one call for the samples around many points.
const MAX_BATCH: usize = 1 << 20;

/// The functions are called only inside the box, and no more once they have failed.
struct Closures<'a> {
    functions: &'a dyn Sampled,
    region: &'a Region,
    has_failed: AtomicBool,
}

impl Closures<'_> {
    fn has_failed(&self) -> bool {
        self.has_failed.load(Ordering::Relaxed)
    }

    fn unless_failed<T>(&self, call: impl FnOnce() -> Option<T>) -> Option<T> {
        let answer = (!self.has_failed()).then(call).flatten();
        self.has_failed.fetch_or(answer.is_none(), Ordering::Relaxed);
        answer
    }

    fn on_grid(&self, i: usize, axes: &[Vec<f64>]) -> Result<ArrayD<f64>, Error> {
        let clamp = |(axis, &[lo, hi]): (&Vec<f64>, &[f64; 2])| {
            axis.iter().map(|x| x.clamp(lo, hi)).collect()
        };
        let axes: Vec<_> = axes.iter().zip(self.region.intervals()).map(clamp).collect();
        self.unless_failed(|| self.functions.on_grid(i, &axes)).ok_or_else(failure)
    }

    fn at_points(&self, mut coordinates: Vec<f64>) -> Vec<f64> {
        let sides = self.region.intervals().iter().cycle();
        coordinates.iter_mut().zip(sides).for_each(|(x, &[lo, hi])| *x = x.clamp(lo, hi));
        let has_all = |values: &Vec<f64>| values.len() == coordinates.len();
        self.unless_failed(|| self.functions.at_points(&coordinates).filter(has_all))
            .unwrap_or_else(|| vec![f64::NAN; coordinates.len()])
    }

    fn fit(&self, frames: &[Frame], max_degree: usize, tolerance: f64) -> Option<Part> {
        let region = Region::new(
            frames.iter().map(|frame| [frame.middle - frame.radius, frame.middle + frame.radius]),
        )
        .ok()?;
        let options = InterpolationOptions::default()
            .max_degree(max_degree)
            .max_samples(MAX_SAMPLES)
            .tolerance(tolerance);
        let fit = |i| {
            let fit = interpolate_on_grids(|axes| self.on_grid(i, axes), &region, &options).ok()?;
            Some((fit, self.functions.error(i)))
        };
        Some(Part::new(frames, &(0..frames.len()).map(fit).collect::<Option<Vec<_>>>()?))
    }

    /// Whether some function is NaN at each of many points of the cell, its corners among them.
    fn is_undefined_on(&self, cell: &Cell) -> bool {
        let mut random = cheb_poly::Random::new(0);
        let place =
            |x: &Interval| x.lo() + x.width() * (2.0 * random.uniform() - 0.5).clamp(0.0, 1.0);
        let m = cell.len();
        let count = m * (DOMAIN_SAMPLES << m.min(6));
        let values = self.at_points(cell.iter().cycle().take(count).map(place).collect());
        (0..m).any(|i| values[i..].iter().step_by(m).all(|value| value.is_nan()))
    }

    /// Divides cells of the box until the functions are resolved on each patch. Also returns the rest.
    fn patches(
        &self,
        mut open: Vec<Cell>,
        whole: &Cell,
        run: &Run,
    ) -> (Vec<(Model, Vec<Frame>)>, Vec<Cell>) {
        let (mut patches, mut large, mut failures) = (Vec::new(), Vec::new(), 0);
        // In a box far from zero, the rounding of the nodes is the noise of the samples.
        let rounding = whole.iter().map(|x| f64::EPSILON * x.magnitude() / x.width());
        let rounding = rounding.fold(0.0, f64::max).min(MAX_NODE_ROUNDING);
        while !open.is_empty()
            && cell::extent(&open[0], whole) > LEAST_PATCH
            && failures < MAX_FAILURES
        {
            if !run.proceed("interpolating the functions", patches.len(), None, 0) {
                break;
            }
            let degree = if failures < EARLY_FAILURES { MAX_DEGREE } else { LATE_DEGREE };
            let fit = |cell: &Cell| {
                run.proceed("interpolating the functions", patches.len(), None, 0).then_some(())?;
                self.fit(&Frame::around(cell), degree, rounding)
            };
            let fits: Vec<_> = open.par_iter().map(fit).collect();
            for (mut cell, fit) in std::mem::take(&mut open).into_iter().zip(fits) {
                if let Some(part) = fit {
                    match part.model() {
                        Some(model) => patches.push((model, part.frames)),
                        None => large.push(part),
                    }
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
        let (parts, left) = narrow(large, run);
        patches.extend(parts.into_iter().filter_map(|part| Some((part.model()?, part.frames))));
        open.extend(left);
        (patches, open)
    }

    /// At each point, values and a Jacobian by differences, whose steps are the share of the box that comes
    /// with the point.
    fn samples(&self, points: &[(&[f64], f64)]) -> Vec<Option<Sample<f64>>> {
        let m = self.region.variables();
        let size = m * (2 * m + 1);
        let read = |(places, values): (&[f64], &[f64])| {
            let slope = |index: usize| {
                let (i, j) = (index / m, index % m);
                let [below, above] = [m * (2 * j + 1), m * (2 * j + 2)];
                (values[above + i] - values[below + i]) / (places[above + j] - places[below + j])
            };
            let (values, jacobian) = (values[..m].to_vec(), Vec::from_iter((0..m * m).map(slope)));
            let vanishes = values.iter().all(|&value| value == 0.0);
            let is_finite = values.iter().chain(&jacobian).all(|x| x.is_finite());
            is_finite.then_some(Sample { values, jacobian, vanishes })
        };
        let batch = |points: &[(&[f64], f64)]| -> Vec<_> {
            let mut places = Vec::with_capacity(points.len() * size);
            for &(point, share) in points {
                places.extend(point);
                for (j, &[lo, hi]) in self.region.intervals().iter().enumerate() {
                    let step = (share * (hi - lo)).max(LEAST_STEP * point[j].abs());
                    for end in [point[j] - step, point[j] + step] {
                        let moved = places.len() + j;
                        places.extend(point);
                        places[moved] = end.clamp(lo, hi);
                    }
                }
            }
            let values = self.at_points(places.clone());
            places.chunks_exact(size).zip(values.chunks_exact(size)).map(read).collect()
        };
        points.par_chunks(MAX_BATCH / size).flat_map_iter(batch).collect()
    }

    fn sample(&self, point: &[f64], share: f64) -> Option<Sample<f64>> {
        self.samples(&[(point, share)]).pop()?
    }

    /// The largest distance to an equation's zero set, to first order, as a share of the box.
    fn residual(&self, sample: Option<Sample<f64>>) -> f64 {
        let Some(sample) = sample else { return 1.0 };
        let change = |row: &[f64]| {
            row.iter()
                .zip(self.region.intervals())
                .map(|(d, [lo, hi])| d.abs() * (hi - lo))
                .sum::<f64>()
        };
        let rows = sample.values.iter().zip(sample.jacobian.chunks_exact(sample.values.len()));
        rows.map(|(value, row)| value.abs() / change(row).max(value.abs()).max(f64::MIN_POSITIVE))
            .fold(0.0, f64::max)
    }

    /// Newton's method from the middles of all these cells in step, so that the functions are called a few
    /// times in all. It ends at rounding or at the functions' noise, and gives `None` where it strays.
    fn refine_simple(&self, cells: &[Cell], whole: &Cell) -> Vec<Option<Vec<f64>>> {
        let scales: Vec<_> = whole.iter().map(Interval::width).collect();
        let start = |cell: &Cell| clamped(&cell::middle(cell), self.region);
        let mut points: Vec<_> = cells.iter().map(start).collect();
        // A root may be far smaller than its box. Then this share of that is taken for its scale.
        let near = |point: &Vec<f64>| {
            let share = |(x, scale): (&f64, &f64)| NEAR_SIZES * x.abs().max(1.0) / scale;
            point.iter().zip(&scales).map(share).fold(0.0, f64::max).min(1.0)
        };
        let near: Vec<_> = points.iter().map(near).collect();
        let (mut has_strayed, mut inverse) =
            (vec![false; cells.len()], vec![0.0; scales.len().pow(2)]);
        let mut moving: Vec<_> = (0..cells.len()).map(|index| (index, f64::INFINITY)).collect();
        for _ in 0..NEWTON_STEPS {
            let share = |index: usize| {
                cell::extent(&cells[index], whole).max(REFINEMENT_STEP * near[index])
            };
            let places: Vec<_> = moving.iter().map(|&(k, _)| (&points[k][..], share(k))).collect();
            let mut samples = self.samples(&places).into_iter();
            moving.retain_mut(|(index, last_step)| {
                let (sample, point) = (samples.next().flatten(), &mut points[*index]);
                let Some(sample) = sample.filter(|at| invert(&at.jacobian, &scales, &mut inverse))
                else {
                    has_strayed[*index] = true;
                    return false;
                };
                let next = clamped(&corrected(point, &inverse, &sample.values), self.region);
                let step = distance(&next, point, &scales);
                let size = distance(&next, &vec![0.0; next.len()], &scales);
                let bounds = surroundings(&cells[*index], whole);
                has_strayed[*index] =
                    !next.iter().zip(&bounds).all(|(&x, bound)| bound.contains(x));
                if has_strayed[*index] || step > 0.5 * *last_step {
                    return false;
                }
                (*point, *last_step) = (next, step);
                step > 2.0 * f64::EPSILON * size.max(f64::EPSILON * near[*index])
            });
        }
        points
            .into_iter()
            .zip(has_strayed)
            .map(|(point, strayed)| (!strayed).then_some(point))
            .collect()
    }

    /// The zero that descent reaches close to the cell, or else its middle.
    fn refine(&self, cell: &Cell, whole: &Cell) -> Vec<f64> {
        let (share, bounds) = (cell::extent(cell, whole), surroundings(cell, whole));
        let scales: Vec<_> = whole.iter().map(Interval::width).collect();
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

/// How far refinement may leave a cell.
fn surroundings(cell: &Cell, whole: &Cell) -> Vec<Interval> {
    let share = cell::extent(cell, whole).max(4.0 * f64::EPSILON);
    cell.iter().zip(whole).map(|(x, side)| x.widened(&(share * side.width()))).collect()
}

fn failure() -> Error {
    Error::Mismatch("a function failed while it was sampled".into())
}

impl Source for Closures<'_> {
    const IS_POLYNOMIAL: bool = false;

    fn least_width(&self, axis: usize) -> f64 {
        let [lo, hi] = self.region.intervals()[axis];
        LEAST_CELL * (hi - lo).min(1.0)
    }

    fn is_worth_halving(&self, cell: &[Interval]) -> bool {
        let shares =
            cell.iter().zip(self.region.intervals()).map(|(x, [lo, hi])| x.width() / (hi - lo));
        shares.product::<f64>() > LEAST_HALVED
    }

    fn wants_anchors(&self) -> bool {
        false
    }

    fn model(&self, frames: &[Frame], _: f64) -> Option<Model> {
        let sides = || frames.iter().zip(self.region.intervals());
        let is_wide =
            sides().any(|(frame, [lo, hi])| 2.0 * frame.radius > WIDEST_CLUSTER * (hi - lo));
        // Across a thin side a function may show only noise, which must not leave a wide cell unresolved.
        let thickened = |share: f64| {
            let thicken = |(&frame, [lo, hi]): (&Frame, &[f64; 2])| match share * (hi - lo) {
                radius if radius <= frame.radius => frame,
                radius => Frame { middle: frame.middle.max(lo + radius).min(hi - radius), radius },
            };
            let thick: Vec<_> = sides().map(thicken).collect();
            (is_wide && thick != frames).then(|| self.fit(&thick, MAX_DEGREE / 4, 0.0))?
        };
        let around = || Some(THICK_SIDES.into_iter().find_map(thickened)?.restricted(frames));
        self.fit(frames, MAX_DEGREE / 4, 0.0).or_else(around)?.model()
    }
}
