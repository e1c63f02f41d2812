//! Tells apart simple roots that are closer than the interpolants can, on the functions themselves.
//!
//! Nothing here is a proof, and the thresholds are tuned.

use cheb_arith::Interval;
use cheb_arith::linear::invert;
use cheb_poly::Random;

use super::{Closures, RESIDUAL_STEP, surroundings};
use crate::cell::{self, Cell};
use crate::outcome::clamped;

/// The points from which Newton's method starts in one round, and those around a root that test it.
const POINTS: usize = 16;

/// The most steps. Until it is between two close roots, each only halves the distance.
const STEPS: usize = 32;

/// The shares of the distance to the next root at which a root is tested.
const TEST_RADII: [f64; 3] = [1.0 / 8.0, 1.0 / 64.0, 1.0 / 512.0];

/// Points within this share of the spread of all are at one root.
const SAME: f64 = 1.0 / 16.0;

impl Closures<'_> {
    /// The roots of a cluster, if Newton's method leads from all over it to several simple ones and nowhere else.
    pub(super) fn split(&self, cluster: &Cell, whole: &Cell) -> Option<Vec<Vec<f64>>> {
        let (bounds, mut random) = (surroundings(cluster, whole), Random::new(0));
        let scales: Vec<_> = whole.iter().map(Interval::width).collect();
        let apart = |a: &[f64], b: &[f64]| distance(a, b, &scales);
        let mut ends = self.ends_from(cluster, &bounds, &scales, &mut random);
        // The roots in the middle attract only what starts between the outer ones.
        let balls = ends.iter().map(|end| cell::ball(end, 0.0));
        let between = balls.reduce(|all, ball| cell::hull(&all, &ball))?;
        ends.extend(self.ends_from(&between, &bounds, &scales, &mut random));

        let same = SAME * cell::extent(&between, whole);
        let mut roots: Vec<Vec<f64>> = Vec::new();
        for end in ends {
            if roots.iter().all(|root| apart(root, &end) > same) {
                roots.push(end);
            }
        }
        let is_simple = |root: &Vec<f64>| {
            let gaps = roots.iter().map(|other| apart(root, other)).filter(|&gap| gap > 0.0);
            gaps.reduce(f64::min).is_some_and(|gap| {
                TEST_RADII.iter().any(|share| self.attracts(root, share * gap, &scales))
            })
        };
        roots.iter().all(is_simple).then_some(roots)
    }

    /// Where Newton's method stops from random points of a cell, unless it leaves the bounds.
    fn ends_from(
        &self,
        cell: &[Interval],
        bounds: &[Interval],
        scales: &[f64],
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let mut start = || {
            let point: Vec<_> =
                cell.iter().map(|x| x.lo() + x.width() * random.uniform()).collect();
            (clamped(&point, self.region), f64::INFINITY)
        };
        let mut moving: Vec<_> = (0..POINTS).map(|_| start()).collect();
        let (mut ends, mut inverse) = (Vec::new(), vec![0.0; scales.len().pow(2)]);
        for count in 1..=STEPS {
            let places: Vec<_> = moving.iter().map(|one| (&one.0[..], RESIDUAL_STEP)).collect();
            let samples = self.samples(&places);
            for ((point, last_step), sample) in std::mem::take(&mut moving).into_iter().zip(samples)
            {
                let Some(sample) = sample.filter(|at| invert(&at.jacobian, scales, &mut inverse))
                else {
                    ends.push(point);
                    continue;
                };
                let next = clamped(&corrected(&point, &inverse, &sample.values), self.region);
                let step = distance(&next, &point, scales);
                // The first steps may grow, while the point falls onto the curve that the equations share.
                if step == 0.0 || count == STEPS || count > 4 && step >= last_step {
                    ends.push(point);
                } else if next.iter().zip(bounds).all(|(&x, side)| side.contains(x)) {
                    moving.push((next, step));
                }
            }
        }
        ends
    }

    /// Whether one step with the root's own Jacobian brings points within this share of the box four times
    /// closer than that. It fails where noise or curvature outweighs the linear part.
    fn attracts(&self, root: &[f64], radius: f64, scales: &[f64]) -> bool {
        let (mut random, mut inverse) = (Random::new(0), vec![0.0; scales.len().pow(2)]);
        let sample = self.sample(root, RESIDUAL_STEP);
        if !sample.is_some_and(|at| invert(&at.jacobian, scales, &mut inverse)) {
            return false;
        }
        let sides = root.iter().zip(scales).zip(self.region.intervals()).cycle();
        let moved = |((x, scale), &[lo, hi]): ((&f64, &f64), &[f64; 2])| {
            (x + radius * scale * (2.0 * random.uniform() - 1.0)).clamp(lo, hi)
        };
        let around: Vec<_> = sides.take(POINTS * root.len()).map(moved).collect();
        let values = self.at_points(around.clone());
        // Offsets below rounding would test nothing.
        let has_moved = |point: &[f64]| distance(point, root, scales) > 0.5 * radius;
        let points = || around.chunks_exact(root.len());
        points().any(has_moved)
            && values.iter().all(|value| value.is_finite())
            && points().zip(values.chunks_exact(root.len())).all(|(point, values)| {
                distance(&corrected(point, &inverse, values), root, scales) < 0.25 * radius
            })
    }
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
