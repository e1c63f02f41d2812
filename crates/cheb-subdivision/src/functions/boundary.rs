//! Tells a root on the boundary from one outside it by less than the interpolants' error.
//!
//! Nothing here is a proof, and the thresholds are tuned.

use cheb_arith::Interval;
use cheb_arith::linear::invert;

use super::splitting::{Zero, corrected, distance};
use super::{Closures, LEAST_STEP};
use crate::cell::{self, Cell};
use crate::descent::Sample;
use crate::outcome::clamped;

/// A root that is outside by less than this share of 1 or of the box, whichever is less, counts as on the boundary.
const SLACK: f64 = 1e-13;

/// From these multiples of its distance further inside, Newton's method must point to within this share of it.
const DEPTHS: [f64; 3] = [0.7, 1.3, 2.9];
const AGREEMENT: f64 = 0.1;

impl Closures<'_> {
    /// Drops the simple zeros on the boundary where the functions, well above their noise, lead out of the box.
    pub(super) fn drop_outside(&self, zeros: &mut Vec<Zero>, whole: &Cell) {
        let scales: Vec<_> = whole.iter().map(Interval::width).collect();
        let is_due = |zero: &Zero| {
            let mut sides = zero.point.iter().zip(self.region.intervals());
            zero.is_simple && sides.any(|(x, ends)| ends.contains(x))
        };
        let due = zeros.iter().filter(|zero| is_due(zero));
        let places: Vec<_> =
            due.map(|zero| (&zero.point[..], cell::extent(&zero.reach, whole))).collect();
        let mut samples = self.samples(&places).into_iter();
        zeros.retain(|zero| {
            let sample = is_due(zero).then(|| samples.next()).flatten().flatten();
            sample.and_then(|sample| self.way_out(&zero.point, &sample, &scales)).is_none()
        });
    }

    /// The axis along which the root near this point is outside.
    fn way_out(&self, point: &[f64], rough: &Sample<f64>, scales: &[f64]) -> Option<usize> {
        let mut inverse = vec![0.0; point.len().pow(2)];
        let mut aim = |sample: &Sample<f64>| {
            invert(&sample.jacobian, scales, &mut inverse).then_some(())?;
            let root = corrected(point, &inverse, &sample.values);
            let inside = clamped(&root, self.region);
            let slack = |j: usize| (SLACK * scales[j].min(1.0)).max(LEAST_STEP * point[j].abs());
            let axis = (0..point.len()).find(|&j| (root[j] - inside[j]).abs() > slack(j))?;
            Some((axis, (root[axis] - inside[axis]).abs(), root))
        };
        let (_, _, root) = aim(rough)?;
        let (axis, gap, root) = aim(&self.sample(point, distance(&root, point, scales))?)?;
        let deeper = |depth: f64| {
            let far: Vec<_> =
                point.iter().zip(&root).map(|(x, root)| x + depth * (x - root)).collect();
            clamped(&far, self.region)
        };
        let places = DEPTHS.map(deeper);
        let values = self.at_points(places.concat());
        let agrees = |(place, values): (&Vec<f64>, &[f64])| {
            (corrected(place, &inverse, values)[axis] - root[axis]).abs() < AGREEMENT * gap
        };
        places.iter().zip(values.chunks_exact(point.len())).all(agrees).then_some(axis)
    }
}
