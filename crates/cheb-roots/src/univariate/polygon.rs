//! The Newton polygon of the coefficients, which tells the sizes of the roots and of the terms.

use std::f64::consts::TAU;

use cheb_poly::Random;

use crate::evaluation::Polynomial;

/// The corners `(k, log2 |c_k|)` of the upper convex hull.
pub(super) struct Polygon(Vec<(f64, f64)>);

impl Polygon {
    pub(super) fn of(f: &Polynomial) -> Self {
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for (k, &size) in f.exponents().zip(f.log2_sizes()) {
            let k = f64::from(k[0]);
            while let [.., (k0, s0), (k1, s1)] = corners[..]
                && (s1 - s0) * (k - k0) <= (size - s0) * (k1 - k0)
            {
                corners.pop();
            }
            corners.push((k, size));
        }
        Self(corners)
    }

    /// The least exponent.
    pub(super) fn order(&self) -> usize {
        self.0.first().map_or(0, |corner| corner.0 as usize)
    }

    /// `log2 max |c_k| r^k`, given `log2 r`.
    pub(super) fn largest_term(&self, growth: f64) -> f64 {
        self.0.iter().map(|(k, size)| size + k * growth).fold(f64::MIN, f64::max)
    }

    /// Points on circles whose radii are the slopes, from the inside out, each as an angle and a
    /// `log2` radius. The roots that no steeper edge accounts for lie on the circle `least`.
    pub(super) fn circles(&self, least: f64, random: &mut Random) -> Vec<(f64, f64)> {
        let mut rings = vec![(self.order() as f64, least)];
        for edge in self.0.windows(2) {
            let count = edge[1].0 - edge[0].0;
            match (edge[0].1 - edge[1].1) / count {
                radius if radius <= least => rings[0].0 += count,
                radius => rings.push((count, radius)),
            }
        }
        let mut points = Vec::new();
        for (count, radius) in rings {
            // No two guesses may be conjugate, or a real polynomial would keep them so.
            let offset = 0.15 + 0.2 * random.uniform();
            let angle = |k: usize| TAU * (k as f64 + offset) / count;
            points.extend((0..count as usize).map(|k| (angle(k), radius)));
        }
        points
    }
}
