//! The zero set of one function in a rectangle.
//!
//! 1. The rectangle is divided until each cell has no zero, or is simple: the function is strictly monotone along
//!    one axis, and each of the four edges has at most one zero, where the sign changes.
//! 2. The corners of a simple cell cannot alternate in sign, since it rises along both edges of that axis. So it
//!    has no crossing and no zero, or two crossings and one arc between them, which is a graph.
//! 3. Two crossings on one cut are the same exactly if their edges overlap and have the same order of signs.
//!    So the arcs are joined without comparing any rounded point.
//!
//! The rectangle is closed. Its pieces are those of an infinitesimally larger one, so a zero on its boundary takes
//! the sign that lies just outside.

mod arc;
mod boundary;
mod examiner;
mod pieces;

use cheb_arith::Interval;
use cheb_poly::Region;
use cheb_roots::solver::Run;
use cheb_roots::{Error, Note, Options, Status};

use crate::cell;
use crate::scalar::{Part, Probe, ScalarFunction, Walls, gather};
use crate::work::{SECOND, map_with};
use examiner::{Examiner, Findings, Node};

/// The most cells that may be open at once, the most coefficients in their models, the most points and the most
/// work. A frugal run has this share of each. Limits.
const MAX_OPEN: usize = 1_000_000;
const MAX_WORDS: usize = 100_000_000;
const MAX_POINTS: usize = 20_000_000;
const MAX_WORK: u64 = 60 * SECOND;
const FRUGAL_SHARE: usize = 8;

/// Cells with a side below this share of the box are given up once they are so many, and so many times as many as they were
/// at that size. That is how they multiply where two branches touch. They are also given up once they have
/// taken this much work, and as much as all others. Limits.
const TINY: f64 = 1e-7;
const MAX_TINY: usize = 20_000;
const MAX_GROWTH: usize = 8;
const TINY_WORK: u64 = SECOND / 2;

/// What is left in doubt is given as one box up to this share of the rectangle. Tuned.
const ONE_BOX: f64 = 1e-2;

/// The nodes that one thread takes at a time, and about the work between two calls of the callback. Tuned.
const BATCH_WORK: u64 = 200_000;
const ROUND_BATCHES: usize = 64;

/// The precision in which a sign is decided if doubles cannot. Tuned.
const BITS: u32 = 256;

/// One connected piece of a zero set.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    is_closed: bool,
    points: Vec<[f64; 2]>,
}

impl Curve {
    /// Whether it is a loop. Otherwise it ends on the boundary, or at an [unresolved](Curves::unresolved) box.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Points along it, in order, each within about `1e-10` of the box's width of the curve, or `1e-7` where
    /// doubles cancel in a long job. A loop repeats its
    /// first point at the end, and a curve that only touches the box has one point.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }
}

/// The zero set of one function in a rectangle, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq)]
pub struct Curves {
    status: Status,
    curves: Vec<Curve>,
    unresolved: Vec<Vec<[f64; 2]>>,
    notes: Vec<Note>,
}

impl Curves {
    /// [`Certified`](Status::Certified) if it is proved that the zero set has exactly these connected pieces,
    /// and which are loops. [`Numerical`](Status::Numerical) if a curve comes too near to touching the boundary, or
    /// to passing through a corner, for that. [`Incomplete`](Status::Incomplete) if some boxes are unresolved.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Each piece once, in the order of their leftmost points.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// Boxes, with one `[lo, hi]` for each variable, that hold the rest of the zero set. Small ones hold singular
    /// points, or points where the function stops being defined.
    pub fn unresolved(&self) -> &[Vec<[f64; 2]>] {
        &self.unresolved
    }

    /// Why it is not certified.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Each of the [`notes`](Self::notes) as a sentence.
    pub fn reasons(&self) -> Vec<String> {
        let reason = |note: &Note| {
            match note {
            Note::Unresolved => "the curve is not known in some boxes, where it may be singular or the equation undefined".into(),
            Note::OnBoundary => "a curve could not be told from one that touches the boundary, so the pieces are those of a box that is larger by 1e-13 of its width".into(),
            other => other.to_string(),
        }
        };
        self.notes.iter().map(reason).collect()
    }
}

/// The zero set of a function of two variables in a closed rectangle: each connected piece once, as a line of
/// points that lie on it.
///
/// No piece is missed, however small. Where the zero set is smooth its topology is proved. Singular points, and
/// branches that run very close for long, are left as [unresolved](Curves::unresolved) boxes. Poles and jumps are
/// no zeros. Of the options, `digits` and `seed` have no effect.
///
/// ```
/// use cheb_subdivision::poly::ndarray::array;
/// use cheb_subdivision::poly::System;
/// use cheb_subdivision::{Options, Region, ScalarFunction, Status, curves};
///
/// // T_2(x) + T_2(y) + 1 = 0 is a circle.
/// let series = array![[1.0, 0.0, 1.0], [0.0, 0.0, 0.0], [1.0, 0.0, 0.0]].into_dyn();
/// let f = ScalarFunction::from_system(&System::single(series.view())?)?;
/// let found = curves(&f, &Region::cube(2, -1.0, 1.0)?, &Options::default())?;
/// assert_eq!((found.status(), found.curves().len()), (Status::Certified, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The function or the box does not have two variables, the box is unbounded, or an option is out of range.
pub fn curves(
    function: &ScalarFunction,
    region: &Region,
    options: &Options,
) -> Result<Curves, Error> {
    if function.variables() != 2 {
        return Err(Error::Mismatch(format!(
            "a curve is given by an equation in two variables, and this has {}",
            function.variables()
        )));
    }
    let walls = Walls::new(region, 2, "tracing curves")?;
    // The box may yet be enlarged, and the same function is needed there.
    let function = function.tightened(&cell::inflated(&walls.outer, ONE_BOX)).reduced();
    Run::start(options, |run| {
        let mut notes = Vec::new();
        let mut found = search(Examiner::new(&function, &walls), run);
        if found.is_boundary_in_doubt {
            notes.push(Note::OnBoundary);
            found = search(Examiner::new(&function, &walls).enlarged(), run);
        }
        let within = |cell: &[Interval]| cell::intersection(cell, &walls.outer);
        let parts =
            found.stalled.iter().filter_map(|cell| Some(Part { cell: within(cell)?, lower: 0.0 }));
        let groups = gather(parts.collect());
        let unresolved: Vec<_> =
            groups.iter().flat_map(|group| group.boxes(&walls.outer, ONE_BOX)).collect();
        notes.extend((!found.stalled.is_empty()).then_some(Note::Unresolved));
        notes.extend(run.is_cancelled().then_some(Note::Cancelled));
        let best = if run.certifies() { Status::Certified } else { Status::Numerical };
        let status = notes.iter().map(|note| note.status()).fold(best, Status::min);
        let curves = pieces::joined(found.arcs, found.touches, &unresolved, &walls.shown);
        Ok(Curves { status, curves, unresolved, notes })
    })
}

/// Goes level by level, so that what is open at a limit is as small as it can be.
fn search(mut examiner: Examiner<'_>, run: &Run) -> Findings {
    let share = if run.is_frugal() { FRUGAL_SHARE } else { 1 };
    let mut all = Findings { open: vec![examiner.first()], ..Findings::default() };
    let (mut examined, mut points, mut first_tiny, mut on_tiny) = (0, 0, None, 0);
    // The work of the last node, which is unknown at first.
    let mut each = BATCH_WORK;
    while !all.open.is_empty() && !all.is_boundary_in_doubt {
        let mut level = std::mem::take(&mut all.open);
        examiner.is_hurried = all.spent > TINY_WORK;
        let is_tiny = |node: &Node| examiner.least_share(node) < TINY;
        let tiny = level.iter().filter(|node| is_tiny(node)).count();
        if tiny > 0
            && let count = *first_tiny.get_or_insert(level.len())
            && (tiny > MAX_TINY.max(MAX_GROWTH * count) || on_tiny > TINY_WORK.max(all.spent / 2))
        {
            all.stalled.extend(level.extract_if(.., |node| is_tiny(node)).map(|node| node.cell));
        }
        // Two nodes share a model.
        let words = level.iter().map(Node::words).sum::<usize>() / 2;
        let fits = level.len() <= MAX_OPEN / share && words <= MAX_WORDS / share;
        while fits
            && !level.is_empty()
            && !all.is_boundary_in_doubt
            && points <= MAX_POINTS / share
            && all.spent <= MAX_WORK / share as u64
            && run.proceed("tracing the curves", examined, None, 0)
        {
            let size = (BATCH_WORK / each).max(1) as usize;
            let round = level.split_off(level.len().saturating_sub(size * ROUND_BATCHES));
            let examine = |probe: &mut Probe<'_>, nodes: &[Node]| {
                let mut found = Findings::default();
                nodes.iter().for_each(|node| examiner.examine(node, probe, &mut found));
                Findings { spent: std::mem::take(&mut probe.spent), ..found }
            };
            let (batches, before) = (round.chunks(size).collect(), all.spent);
            let probe = || Probe::new(examiner.function, BITS);
            for found in map_with(batches, each * round.len() as u64, probe, examine) {
                points += found.arcs.iter().map(|arc| arc.points.len()).sum::<usize>();
                all.append(found);
            }
            examined += round.len();
            each = ((all.spent - before) / round.len() as u64).max(1);
            on_tiny += each * round.iter().filter(|node| is_tiny(node)).count() as u64;
        }
        if !level.is_empty() {
            level.append(&mut all.open);
            all.stalled.extend(level.into_iter().map(|node| node.cell));
        }
    }
    all
}
