//! What a solver returns.

use std::cmp::Ordering;
use std::fmt;

use crate::options::Run;
use crate::{PathEnd, Solution};

/// How much is known about the list of solutions. The order is from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Status {
    /// Something is unaccounted for, or the solution set is not finite. The notes say which.
    Incomplete,
    /// Every eigenvalue, path or sub-box is accounted for, without proof.
    Numerical,
    /// It is proved, for the exact input, that these are all the solutions.
    Certified,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Incomplete => "incomplete",
            Self::Numerical => "numerical",
            Self::Certified => "certified",
        })
    }
}

/// How the solutions were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A nullspace and the eigenvalues of multiplication matrices.
    Eigen,
    /// Path tracking from a solved generic system.
    Homotopy,
    /// Subdivision of a box.
    Subdivision,
    /// Aberth's simultaneous iteration, in one variable.
    Aberth,
    /// The caller gave the points.
    Given,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Eigen => "eigen",
            Self::Homotopy => "homotopy",
            Self::Subdivision => "subdivision",
            Self::Aberth => "aberth",
            Self::Given => "given",
        })
    }
}

/// Why a report is not certified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// The solution set is not finite. Only its isolated solutions are listed. See
    /// [`Report::dimension`].
    NotFinite,
    /// Not all solutions were found. Both numbers count multiplicity.
    #[non_exhaustive]
    Short {
        /// How many were found.
        found: usize,
        /// The count or bound that the run worked from.
        expected: usize,
    },
    /// Some sub-boxes could be neither emptied nor solved.
    Unresolved,
    /// The progress callback stopped the run.
    Cancelled,
    /// The number of solutions matches a count modulo a random prime, which is no proof.
    CountedModuloPrime,
    /// The solutions fall short of the bound by paths that were seen to diverge, which is no proof.
    PathsDiverged,
    /// A solution is singular, so its neighbourhood was examined numerically.
    Singular,
    /// A solution cannot be told from the boundary of the box. It is listed as inside.
    OnBoundary,
    /// The equations are known only by samples.
    Sampled,
    /// The equations hold irrational constants, which were rounded to 150 digits.
    RoundedConstants,
    /// Irrational constants were rounded, and that may have changed the number of solutions.
    SensitiveToRounding,
    /// No root could be ruled out next to points where an equation is undefined. See
    /// [`Report::undefined`].
    Undefined,
    /// The list and its multiplicities are proved, and a solution is multiple. See
    /// [`Report::is_complete`].
    Multiple,
    /// The isolated solutions of a set that is not finite were too costly to count, so some may be missing.
    IsolatedUncounted,
    /// A further equation or a denominator vanishes to many digits at a point, which is no proof that it is
    /// zero there.
    Vanishing,
    /// An unbounded part of the box could not be proved empty. It is among [`Report::unresolved`].
    Unbounded,
}

impl Note {
    /// The best status that it allows.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn status(self) -> Status {
        match self {
            Self::NotFinite
            | Self::Short { .. }
            | Self::Unresolved
            | Self::Unbounded
            | Self::Cancelled
            | Self::IsolatedUncounted
            | Self::SensitiveToRounding => Status::Incomplete,
            _ => Status::Numerical,
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Short { found, expected } => {
                return write!(f, "{found} of {expected} solutions are accounted for");
            }
            Self::NotFinite => "the solution set is not finite; only its isolated solutions are listed",
            Self::Unresolved => "some parts of the box could be neither emptied nor solved",
            Self::Unbounded => "an unbounded part of the box was not searched, and may hold more solutions",
            Self::Cancelled => "the run was stopped before it finished",
            Self::CountedModuloPrime => "the number of solutions was confirmed modulo a prime, which is no proof",
            Self::PathsDiverged => "the other paths were seen to diverge, which is no proof",
            Self::Singular => "the neighbourhood of a singular solution was examined without proof",
            Self::OnBoundary => "a solution cannot be told from the boundary of the box, and is listed as inside",
            Self::Undefined => "an equation is undefined in some tiny boxes, where no root could be ruled out",
            Self::Multiple => "these are proved to be all the solutions, with their multiplicities, but not all are simple",
            Self::IsolatedUncounted => "the isolated solutions could not be counted, so some may be missing, and multiple ones are",
            Self::Vanishing => "a further equation or a denominator was seen to vanish to many digits, which is no proof",
            Self::Sampled => "the equations are known only by samples",
            Self::RoundedConstants => "irrational constants were rounded, so nothing is proved; in a box they are not",
            Self::SensitiveToRounding => "rounding the irrational constants may have changed the number of solutions, or removed a curve of them",
        })
    }
}

/// The solutions of a system, and how far they can be trusted.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    pub(crate) method: Method,
    pub(crate) status: Status,
    pub(crate) seed: u64,
    pub(crate) expected: Option<usize>,
    pub(crate) solutions: Vec<Solution>,
    pub(crate) notes: Vec<Note>,
    pub(crate) unresolved: Vec<Vec<[f64; 2]>>,
    pub(crate) undefined: Vec<Vec<[f64; 2]>>,
    pub(crate) paths: Vec<PathEnd>,
    pub(crate) dimension: Option<isize>,
    pub(crate) nearest_miss: Option<Solution>,
}

impl Report {
    /// The method that found the solutions.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Whether these are all the solutions, and whether that is proved.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Whether it is proved that the list is the whole solution set, with its multiplicities. That is so if
    /// the report is certified, or would be but for a multiple solution.
    pub fn is_complete(&self) -> bool {
        self.status == Status::Certified || self.notes == [Note::Multiple]
    }

    /// The seed of the run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The root count or bound that the run worked from, with multiplicity. A cosine system counts
    /// pairs `±u`.
    pub fn expected(&self) -> Option<usize> {
        self.expected
    }

    /// The dimension of the complex solution set, and `-1` if it is empty. It is `None` in a box, and where
    /// it is not known. A positive one comes from a Gröbner basis modulo a prime, which is no proof.
    pub fn dimension(&self) -> Option<isize> {
        self.dimension
    }

    /// With more equations than variables, a point that is no solution but comes nearest to one, among those
    /// that the solver met. Its [residual](Solution::residual) says how near. Rounded data often leave such
    /// a point in place of a solution. It is given only below a residual of 0.05, or of `1e-6` beside true solutions.
    pub fn nearest_miss(&self) -> Option<&Solution> {
        self.nearest_miss.as_ref()
    }

    /// Each distinct solution once, sorted by real parts and then by imaginary parts.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// Why the status is not certified. An incomplete report has at least one.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Boxes, as one `[lo, hi]` for each variable, that could be neither emptied nor solved. In an unbounded box
    /// an end may be infinite.
    pub fn unresolved(&self) -> &[Vec<[f64; 2]>] {
        &self.unresolved
    }

    /// Tiny boxes around points or curves where an equation is undefined, in which no root could be
    /// ruled out. A point where an equation is undefined is never a root itself.
    pub fn undefined(&self) -> &[Vec<[f64; 2]>] {
        &self.undefined
    }

    /// How each path to this system ended, if paths were tracked.
    pub fn paths(&self) -> &[PathEnd] {
        &self.paths
    }

    /// The status follows from the notes: whoever adds none vouches that the list is complete.
    pub(crate) fn new(
        run: &Run,
        method: Method,
        mut solutions: Vec<Solution>,
        given_notes: impl IntoIterator<Item = Note>,
        unresolved: Vec<Vec<[f64; 2]>>,
    ) -> Self {
        let mut notes = Vec::new();
        for note in
            given_notes.into_iter().chain((!unresolved.is_empty()).then_some(Note::Unresolved))
        {
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        // It claims the whole list, which any other note puts in doubt.
        if notes.len() > 1 {
            notes.retain(|note| *note != Note::Multiple);
        }
        notes.sort_by_key(|note| note.status());
        let best = if run.certifies() { Status::Certified } else { Status::Numerical };
        let status = notes.first().map_or(best, |note| note.status());
        if !run.certifies() {
            for solution in &mut solutions {
                (solution.radius, solution.realness_proved) = (None, false);
            }
        }
        solutions.sort_by(order);
        let (seed, expected, paths) = (run.seed(), None, Vec::new());
        let (undefined, dimension, nearest_miss) = Default::default();
        Self {
            method,
            status,
            seed,
            expected,
            solutions,
            notes,
            unresolved,
            undefined,
            paths,
            dimension,
            nearest_miss,
        }
    }

    /// Sets [`nearest_miss`](Self::nearest_miss), if it is worth telling.
    pub(crate) fn with_miss(self, miss: Option<Solution>) -> Self {
        /// A point that misses by more is no trace of a solution: beside others, and alone. Tuned.
        const NEAR: [f64; 2] = [1e-6, 0.05];
        let nearest_miss =
            miss.filter(|miss| miss.residual < NEAR[usize::from(self.solutions.is_empty())]);
        Self { nearest_miss, ..self }
    }

    /// Sets [`paths`](Self::paths).
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    #[must_use]
    pub fn with_paths(self, paths: Vec<PathEnd>) -> Self {
        Self { paths, ..self }
    }

    /// Adds the boxes of [`undefined`](Self::undefined), with their note.
    pub(crate) fn with_undefined(mut self, boxes: Vec<Vec<[f64; 2]>>) -> Self {
        if !boxes.is_empty() && !self.notes.contains(&Note::Undefined) {
            self.notes.push(Note::Undefined);
            self.status = self.status.min(Note::Undefined.status());
        }
        self.undefined.extend(boxes);
        self
    }
}

fn order(a: &Solution, b: &Solution) -> Ordering {
    let pairs = || a.point.iter().zip(&b.point);
    let real = pairs().map(|(x, y)| x.re.total_cmp(&y.re));
    let imaginary = pairs().map(|(x, y)| x.im.total_cmp(&y.im));
    // Solutions that round to one point do not keep the order that they were found in.
    let tie = a.is_certified().cmp(&b.is_certified());
    real.chain(imaginary).find(|order| order.is_ne()).unwrap_or(tie)
}
