//! The zeros of an analytic function in one cell of a grid, from its values at the twelve nearest nodes.
//!
//! They are only guesses, and the thresholds are tuned.

use num_complex::Complex64;

/// The row and the column of each node, where the cell's corners have 1 and 2.
pub(super) const NODES: [[usize; 2]; 12] = [
    [1, 1],
    [2, 2],
    [1, 2],
    [2, 1],
    [0, 1],
    [3, 2],
    [1, 3],
    [2, 0],
    [0, 2],
    [3, 1],
    [1, 0],
    [2, 3],
];

/// Newton's method takes at most so many steps, until one is below this share of a cell.
const STEPS: usize = 12;
const CONVERGED: f64 = 1e-3;

/// A zero is believed within this many cells of the middle, along each axis.
const REACH: f64 = 0.9;

/// A zero is clearly simple if the slope there is this share of the values at the corners.
const STEEP: f64 = 0.1;

/// Rows run along the real axis, and columns along the imaginary one. The middle of the cell is 0, and its width 1.
pub(super) struct Stencil {
    height: f64,
    nodes: [Complex64; 12],
    /// Entry `[k][i]` is one over the gap between node `i` and the node `k` places before it.
    inverse_gaps: [[Complex64; 12]; 12],
}

impl Stencil {
    pub(super) fn new(height: f64) -> Self {
        let nodes = NODES
            .map(|[row, column]| Complex64::new(row as f64 - 1.5, (column as f64 - 1.5) * height));
        let inverse_gaps = std::array::from_fn(|k| {
            std::array::from_fn(|i| (nodes[i] - nodes[i.saturating_sub(k)]).inv())
        });
        Self { height, nodes, inverse_gaps }
    }

    /// Moves each start to another zero of the interpolant, if it finds one near the cell. Returns whether each was
    /// found, and is clearly simple.
    pub(super) fn refine(&self, mut values: [Complex64; 12], starts: &mut [Complex64]) -> bool {
        let least_slope = STEEP * values[..4].iter().map(Complex64::l1_norm).fold(0.0, f64::max);
        for k in 1..12 {
            for i in (k..12).rev() {
                values[i] = (values[i] - values[i - 1]) * self.inverse_gaps[k][i];
            }
        }
        let mut are_simple = true;
        for index in 0..starts.len() {
            let (zero, slope) =
                self.zero(&values, starts[index], &starts[..index]).unwrap_or((starts[index], 0.0));
            (starts[index], are_simple) = (zero, are_simple && slope > least_slope);
        }
        are_simple
    }

    /// The zero, and the size of the slope there.
    fn zero(
        &self,
        differences: &[Complex64; 12],
        mut z: Complex64,
        known: &[Complex64],
    ) -> Option<(Complex64, f64)> {
        for _ in 0..STEPS {
            let (mut value, mut slope) = (Complex64::ZERO, Complex64::ZERO);
            for (difference, node) in differences.iter().zip(&self.nodes).rev() {
                slope = slope * (z - node) + value;
                value = value * (z - node) + difference;
            }
            let repulsion: Complex64 = known.iter().map(|other| (z - other).inv()).sum();
            let step = value / (slope - value * repulsion);
            // A long step would leave the nodes behind.
            z -= step / (2.0 * step.l1_norm()).max(1.0);
            if step.l1_norm() < CONVERGED {
                return (z.re.abs() < REACH && z.im.abs() < REACH * self.height)
                    .then_some((z, slope.l1_norm()));
            }
        }
        None
    }
}
