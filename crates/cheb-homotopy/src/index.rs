//! Finds a point among many, to within the accuracy of a tracked path.

use std::collections::HashMap;

use num_complex::Complex64;

/// Points closer than this, relative to their size, are the same. Solutions of a generic system are
/// far further apart, and refined ends of paths are far closer. Tuned.
const TOLERANCE: f64 = 1e-7;

/// Points with a label each, hashed by one number that changes little when they do.
#[derive(Default)]
pub(crate) struct Index {
    cells: HashMap<i64, Vec<(Vec<Complex64>, usize)>>,
    /// A smaller coordinate is measured against this, since it may be the rounding error of a zero.
    pub floor: f64,
}

fn cell(point: &[Complex64]) -> f64 {
    let part = |(j, x): (usize, &Complex64)| {
        (x.re + 0.618 * x.im) / (1.0 + x.l1_norm()) / (1.0 + 0.37 * j as f64)
    };
    point.iter().enumerate().map(part).sum::<f64>() / (8.0 * TOLERANCE * point.len() as f64)
}

impl Index {
    pub(crate) fn find(&self, point: &[Complex64]) -> Option<usize> {
        let near = |other: &[Complex64]| {
            point
                .iter()
                .zip(other)
                .all(|(x, y)| (x - y).l1_norm() <= TOLERANCE * x.l1_norm().max(self.floor))
        };
        let cells = [-0.5, 0.5].map(|side| (cell(point) + side).floor() as i64);
        let mut entries = cells.iter().filter_map(|cell| self.cells.get(cell)).flatten();
        entries.find(|(other, _)| near(other)).map(|(_, label)| *label)
    }

    pub(crate) fn insert(&mut self, point: Vec<Complex64>, label: usize) {
        self.cells.entry(cell(&point).floor() as i64).or_default().push((point, label));
    }
}
