//! Explains a cluster that the interpolants cannot resolve, by Newton's method on the functions themselves.
//!
//! It may hold one simple root, several, a multiple one, or only lie between roots that are known. Nothing here is
//! a proof, and the thresholds are tuned.

use cheb_arith::Interval;
use cheb_arith::linear::invert;
use cheb_poly::Random;

use super::{Closures, RESIDUAL_STEP, WIDEST_CLUSTER};
use crate::cell::{self, Cell};
use crate::outcome::clamped;

/// The points from which Newton's method starts in one round, and those around a root that test it.
const POINTS: usize = 12;

/// The most steps. Until it is between two close roots, each only halves the distance.
const STEPS: usize = 32;

/// A step grows when it starts between two roots. After more such steps than this, what is left is noise.
const GROWTHS: usize = 3;

/// The shares of the box within which a root is tested for being simple.
const TEST_RADII: [f64; 8] = [1e-5, 2e-6, 4e-7, 8e-8, 1.6e-8, 3e-9, 6e-10, 1e-10];

/// The share of that radius to which one step must bring each point.
const CONTRACTION: f64 = 0.125;

/// A root, and a cell in which any other is taken for the same.
pub(super) struct Zero {
    pub point: Vec<f64>,
    pub is_simple: bool,
    pub reach: Cell,
}

impl Closures<'_> {
    /// The simple roots to which Newton's method leads from a cluster, and one that is not, if it also stops
    /// elsewhere.
    pub(super) fn explain(&self, cluster: &Cell, whole: &Cell) -> Vec<Zero> {
        let scales: Vec<_> = whole.iter().map(Interval::width).collect();
        let widened = |cell: &Cell, share: f64| -> Cell {
            cell.iter().zip(&scales).map(|(x, scale)| x.widened(&(share * scale))).collect()
        };
        let (bounds, mut random) = (widened(cluster, WIDEST_CLUSTER), Random::new(0));
        let mut points_of = |cell: &Cell| -> Vec<Vec<f64>> {
            let point = |_| cell.iter().map(|x| x.lo() + x.width() * random.uniform()).collect();
            (0..POINTS).map(point).collect()
        };
        let starts = points_of(cluster);
        let mut ends = self.newton(starts.clone(), &bounds, &scales);
        let is_lost = 2 * ends.len() < POINTS;
        // Close roots may lie at the cluster's edge, so it is mirrored to reach them from the other side too.
        if let Some(centre) = hull(&ends).map(|reached| cell::middle(&reached)) {
            let mirrored =
                |start: &Vec<f64>| start.iter().zip(&centre).map(|(x, c)| 2.0 * c - x).collect();
            ends.extend(self.newton(starts.iter().map(mirrored).collect(), &bounds, &scales));
        }
        // The roots in the middle attract only what starts between the outer ones.
        if let Some(between) = hull(&ends) {
            ends.extend(self.newton(points_of(&between), &bounds, &scales));
        }

        let mut zeros: Vec<Zero> = Vec::new();
        let mut sift = |ends: Vec<Vec<f64>>| {
            let mut rest = Vec::new();
            for point in ends {
                let place = cell::ball(&point, 0.0);
                if zeros.iter().all(|zero| !cell::meets(&zero.reach, &place)) {
                    match self.basin(&point, &scales) {
                        Some(radius) => {
                            let reach = widened(&place, 0.5 * radius);
                            // It may have run out of steps just short of the root.
                            let point = self
                                .newton(vec![point.clone()], &reach, &scales)
                                .pop()
                                .unwrap_or(point);
                            zeros.push(Zero { point, is_simple: true, reach });
                        }
                        None => rest.push(point),
                    }
                }
            }
            (rest, !zeros.is_empty())
        };
        let (mut rest, has_simple) = sift(ends);
        if has_simple {
            // Some may only have run out of steps.
            rest = sift(self.newton(rest, &bounds, &scales)).0;
        }
        if is_lost || !rest.is_empty() {
            // The ends scatter as far as noise hides the root.
            let scatter = hull(&rest).unwrap_or_else(|| cluster.clone());
            let point = self.refine(&scatter, whole);
            let reach = cell::hull(&scatter, &cell::ball(&point, 0.0));
            let reach = widened(&reach, cell::extent(&reach, whole));
            zeros.push(Zero { point, is_simple: false, reach });
        }
        zeros
    }

    /// Where Newton's method stops from each point, unless it leaves the bounds.
    fn newton(&self, starts: Vec<Vec<f64>>, bounds: &Cell, scales: &[f64]) -> Vec<Vec<f64>> {
        let start = |point: &Vec<f64>| (clamped(point, self.region), f64::INFINITY, 0);
        let mut moving: Vec<_> = starts.iter().map(start).collect();
        let (mut ends, mut inverse) = (Vec::new(), vec![0.0; scales.len().pow(2)]);
        for count in 1..=STEPS {
            let places: Vec<_> = moving.iter().map(|one| (&one.0[..], RESIDUAL_STEP)).collect();
            let samples = self.samples(&places);
            for ((point, last_step, growths), sample) in
                std::mem::take(&mut moving).into_iter().zip(samples)
            {
                let Some(sample) = sample.filter(|at| invert(&at.jacobian, scales, &mut inverse))
                else {
                    ends.push(point);
                    continue;
                };
                let next = clamped(&corrected(&point, &inverse, &sample.values), self.region);
                let step = distance(&next, &point, scales);
                let growths = growths + usize::from(step >= last_step);
                if step == 0.0 || count == STEPS || growths > GROWTHS {
                    ends.push(point);
                } else if next.iter().zip(bounds).all(|(&x, side)| side.contains(x)) {
                    moving.push((next, step, growths));
                }
            }
        }
        ends
    }

    /// The largest radius from which one step with the root's own Jacobian brings points far closer. There is none
    /// if noise or curvature outweighs the linear part at each.
    fn basin(&self, root: &[f64], scales: &[f64]) -> Option<f64> {
        let (m, mut random, mut inverse) =
            (root.len(), Random::new(0), vec![0.0; root.len().pow(2)]);
        let sample = self.sample(root, RESIDUAL_STEP)?;
        invert(&sample.jacobian, scales, &mut inverse).then_some(())?;
        // Random values lead back along the direction in which the equations say least.
        let mut moved = |radius: f64| {
            let size = |row: &[f64]| row.iter().zip(scales).map(|(d, s)| d.abs() * s).sum::<f64>();
            let rows = sample.jacobian.chunks_exact(m);
            let values: Vec<_> = rows.map(|row| size(row) * (random.uniform() - 0.5)).collect();
            let far = corrected(root, &inverse, &values);
            let share = radius * random.uniform().sqrt() / distance(&far, root, scales);
            let near: Vec<_> = root.iter().zip(far).map(|(x, far)| x + share * (far - x)).collect();
            clamped(&near, self.region)
        };
        let radii = TEST_RADII.into_iter().flat_map(|radius| [radius; POINTS]);
        let around: Vec<_> = radii.flat_map(&mut moved).collect();
        around.iter().all(|x| x.is_finite()).then_some(())?;
        let values = self.at_points(around.clone());
        let attracts = |radius: f64, points: &[f64], values: &[f64]| {
            let returns = |(point, values): (&[f64], &[f64])| {
                distance(&corrected(point, &inverse, values), root, scales) < CONTRACTION * radius
            };
            // Offsets below rounding would test nothing.
            points.chunks_exact(m).any(|point| distance(point, root, scales) > 0.5 * radius)
                && values.iter().all(|value| value.is_finite())
                && points.chunks_exact(m).zip(values.chunks_exact(m)).all(returns)
        };
        let groups = around.chunks_exact(POINTS * m).zip(values.chunks_exact(POINTS * m));
        TEST_RADII.into_iter().zip(groups).find_map(|(radius, (points, values))| {
            attracts(radius, points, values).then_some(radius)
        })
    }
}

fn hull(points: &[Vec<f64>]) -> Option<Cell> {
    points.iter().map(|point| cell::ball(point, 0.0)).reduce(|all, one| cell::hull(&all, &one))
}

/// The point after a step of Newton's method.
pub(super) fn corrected(point: &[f64], inverse: &[f64], values: &[f64]) -> Vec<f64> {
    let step = |row: &[f64]| row.iter().zip(values).map(|(a, b)| a * b).sum::<f64>();
    point.iter().zip(inverse.chunks_exact(point.len())).map(|(x, row)| x - step(row)).collect()
}

/// The largest difference of a coordinate, as a share of its scale.
pub(super) fn distance(a: &[f64], b: &[f64], scales: &[f64]) -> f64 {
    a.iter().zip(b).zip(scales).map(|((a, b), scale)| (a - b).abs() / scale).fold(0.0, f64::max)
}
