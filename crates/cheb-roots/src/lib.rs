#![doc = include_str!("../README.md")]
// The hidden items are documented where their names do not say enough.
#![allow(clippy::missing_errors_doc)]

mod certify;
#[allow(missing_docs)]
mod continuation;
mod error;
#[allow(missing_docs)]
mod evaluation;
mod exact;
#[allow(missing_docs)]
mod formulas;
#[allow(missing_docs)]
mod interval;
#[allow(missing_docs)]
mod number;
#[allow(missing_docs)]
mod options;
#[allow(missing_docs)]
mod proof;
mod report;
mod restriction;
mod revision;
mod solution;
mod univariate;

pub use certify::certify;
pub use cheb_poly as poly;
pub use continuation::PathEnd;
pub use error::Error;
pub use formulas::{Formulas, Verdict};
pub use interval::Interval;
pub use number::Scalar;
pub use options::{MAX_COMPLEX_DEGREE, MAX_DIGITS, Options, Progress};
pub use proof::MAX_PROOF_BITS;
pub use report::{Method, Note, Report, Status};
pub use solution::Solution;

/// What the solver crates of this workspace share. It is no public interface, and changes freely.
#[doc(hidden)]
pub mod internal {
    pub use crate::certify::certify_toward;
    pub use crate::continuation::{
        Care, Count, Deformation, Ending, Evaluator, Goal, Limit, Pencil, Start, Track, Waypoint,
        complete, endgame, polish, track,
    };
    pub use crate::evaluation::{Kernel, Kind, Polynomial, Polynomials, Workspace};
    pub use crate::formulas::{
        AtPoint, Builder, Contraction, Contractor, Domain, FormulaEvaluator, Function, Krawczyk,
        Step, check_variables, invert, require_real, round_members, taylor,
    };
    pub use crate::interval::{Elementary, Endpoint, Round};
    pub use crate::number::{
        Arithmetic, Big, BigComplex, Cx, DoubleDouble, DoubleLanes, Lanes, Lower, Magnitude, Real,
        Reals, Upper, WIDTH, each, exact_rational, public_rational,
    };
    pub use crate::options::{Run, check_degree};
    pub use crate::proof::{
        Enclosure, Ledger, Point, Prover, bits_for_digits, decimal, overlapping,
    };
    pub use crate::revision::ROUNDED_COEFFICIENT_BITS;
    pub use crate::univariate::Aberth;
}
