#![doc = include_str!("../README.md")]

mod approximate;
mod certify;
mod chart;
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod evaluation;
mod exact;
mod options;
mod path_end;
mod proof;
mod real;
mod report;
mod restriction;
mod revision;
mod solution;
mod univariate;

pub use certify::certify;
pub use cheb_arith::{Interval, Scalar};
pub use cheb_formula::{Error, Formulas, Verdict};
pub use cheb_poly as poly;
pub use options::{MAX_COMPLEX_DEGREE, MAX_DIGITS, Options, Progress};
pub use path_end::PathEnd;
pub use proof::MAX_PROOF_BITS;
pub use report::{Method, Note, Report, Status};
pub use solution::Solution;

/// What a solver needs to turn approximations into a [`Report`].
///
/// It starts a [`Run`](solver::Run), and sets a [`Goal`](solver::Goal) for its system. The points that it
/// finds go into the goal's [`SolutionSet`](solver::SolutionSet), which refines and proves them, and the
/// goal writes the report. So a solver of complex systems vouches for nothing itself.
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub mod solver {
    pub use cheb_ideal::gap_bits;

    pub use crate::certify::certify_all;
    pub use crate::chart::Chart;
    pub use crate::options::{MAX_THREADS, Run, check_degree};
    pub use crate::proof::{Enclosure, Goal, Point, Prover, SolutionSet, overlapping};
    pub use crate::real::BoxCertifier;
    pub use crate::univariate::Aberth;
}
