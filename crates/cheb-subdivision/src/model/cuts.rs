//! The matrices that re-expand a series on eight parts of a cell at once, one in each lane.

use std::sync::OnceLock;

use cheb_arith::number::{WIDTH, each};

use super::octet::Eight;
use super::restriction::Restriction;

/// The halvings that make eight cells of one. Each bit of a lane's number is the side that it takes at one.
pub(super) const HALVINGS: usize = WIDTH.ilog2() as usize;

/// The most coefficients along an axis. Tuned.
pub(super) const LONGEST: usize = 24;

/// The rows of a matrix that are applied together. Their sums fill the registers.
pub(super) const BAND: usize = 4;

/// The halvings `first..first + count`, which are along one axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    pub axis: usize,
    pub first: usize,
    pub count: usize,
}

pub(super) struct Matrices {
    /// For each band of rows, its entries in each column from the diagonal on.
    pub bands: Vec<Vec<[Eight; BAND]>>,
}

impl Cut {
    /// The part `β ± α` of `[-1, 1]` that a lane takes, as `[α, β]`.
    pub(super) fn part(self, lane: usize) -> [f64; 2] {
        let parts = 1 << self.count;
        let alpha = 1.0 / parts as f64;
        [alpha, (2 * ((lane >> self.first) & (parts - 1)) + 1) as f64 * alpha - 1.0]
    }

    pub(super) fn matrices(self) -> &'static Matrices {
        static ALL: [[OnceLock<Matrices>; HALVINGS]; HALVINGS] =
            [const { [const { OnceLock::new() }; HALVINGS] }; HALVINGS];
        ALL[self.first][self.count - 1].get_or_init(|| Matrices::new(self))
    }
}

impl Matrices {
    fn new(cut: Cut) -> Self {
        let (n, parts) = (LONGEST, 1 << cut.count);
        let upper = (parts / 2..parts).map(|part| cut.part(part << cut.first));
        let upper: Vec<_> =
            upper.map(|[alpha, beta]| Restriction::accurate(alpha, beta, n)).collect();
        // The matrix of a mirror image differs only by the signs `(-1)^(j + k)`.
        let entry = |j: usize, k: usize, lane: usize| match (lane >> cut.first) % parts {
            part if part >= parts / 2 => upper[part - parts / 2].entry(j, k),
            part => upper[parts / 2 - 1 - part].entry(j, k) * [1.0, -1.0][(j + k) % 2],
        };
        let band = |j: usize| {
            let column = |k| std::array::from_fn(|row| Eight(each(|lane| entry(j + row, k, lane))));
            (j..n).map(column).collect()
        };
        Self { bands: (0..n).step_by(BAND).map(band).collect() }
    }
}
