//! A box that is unbounded, or of which only the first roots are wanted, by way of growing finite windows.

use cheb_formula::Formulas;
use cheb_poly::Region;
use cheb_roots::Report;

use crate::cell;
use crate::cell::Cell;
use crate::cluster::Solved;
use crate::tails::{FIRST_REACH, FURTHEST, Tail, tails};
use crate::work::{FULL_WORK, SECOND, Work};

/// Where a tail is not proved empty, windows grow until they hold so many roots or have taken this much work.
/// Limits.
const SOME_ROOTS: usize = 100;
const SOME_WORK: u64 = SECOND / 2;

/// The work that may go into finding the first roots, and the most windows. Limits.
const FIRST_ROOTS_WORK: u64 = 30 * SECOND;
const MAX_WINDOWS: usize = 100;

/// A window grows by this factor, which is squared each time that it fails to double the roots. It is given up once it
/// holds the second figure times the roots that are wanted, and the first then shrinks by the third. Tuned.
const GROWTH: f64 = 3.0;
const EXCESS: usize = 16;
const SHRINKAGE: f64 = 1000.0;

/// The first window is at least this share of its distance from 0, and shrinks to about the second figure. Tuned.
const LEAST_SHARE: f64 = 1e-12;
const LEAST_WIDTH: f64 = 1e-30;

pub(crate) type Bounded<'a> = dyn Fn(&Region, &Work<'_>) -> Solved + 'a;

/// `is_finite` says that there can be only so many isolated roots, so that all may as well be found.
pub(crate) fn solve(
    formulas: &Formulas,
    region: &Region,
    is_finite: bool,
    work: &Work<'_>,
    bounded: &Bounded<'_>,
) -> Report {
    let (run, mut whole) = (work.run, cell::searched(region));
    let nothing = || work.certifier.report(run, Vec::new(), Vec::new(), Default::default());
    let Some(mut tails) = tails(formulas, &mut whole, run) else { return nothing() };
    // In one variable the two ends do not depend on each other.
    let common = tails.iter().map(|tail| tail.reach).fold(0.0, f64::max);
    let mut bounds: Vec<_> = whole.iter().map(|x| [x.lo(), x.hi()]).collect();
    tails.retain(|tail| {
        let reach = if whole.len() == 1 { tail.reach } else { common };
        bounds[tail.axis][tail.side] = [-reach, reach][tail.side];
        reach.is_infinite()
    });
    let enough = run.enough().filter(|_| !is_finite && bounds[0][0].is_finite());
    if tails.is_empty() && enough.is_none() {
        return bounded(&region.cut_to(&bounds).unwrap_or_else(|| region.clone()), work).report;
    }
    if let Some(report) = work.answer_within(FULL_WORK / 10) {
        return report.clone();
    }
    let (window, report) = grow(region, &bounds, enough, work, bounded).unzip();
    let rest = window.map_or_else(|| vec![bounds.clone()], |window| rest(&bounds, &window, &tails));
    work.certifier.beyond(run, report.unwrap_or_else(nothing), rest)
}

/// The largest window that was solved, with its report.
fn grow(
    region: &Region,
    bounds: &[[f64; 2]],
    enough: Option<usize>,
    work: &Work<'_>,
    bounded: &Bounded<'_>,
) -> Option<(Cell, Report)> {
    let (wanted, allowed) =
        enough.map_or((SOME_ROOTS, SOME_WORK), |roots| (roots, FIRST_ROOTS_WORK));
    let window = |width: f64| -> Vec<_> {
        let side = |&[lo, hi]: &[f64; 2]| match (lo.is_finite(), hi.is_finite() && enough.is_none())
        {
            (true, true) => [lo, hi],
            (true, false) => [lo, (lo + width).min(hi).min(FURTHEST)],
            (false, true) => [(hi - width).max(-FURTHEST), hi],
            (false, false) => [-width, width],
        };
        bounds.iter().map(side).collect()
    };
    let ends = bounds.as_flattened().iter().filter(|end| end.is_finite());
    let mut width = ends.fold(FIRST_REACH, |width: f64, end| width.max(LEAST_SHARE * end.abs()));
    let (mut best, mut solved_to, mut too_wide) = (None::<(Cell, Report)>, 0.0, f64::INFINITY);
    let (mut factor, mut spent) = (GROWTH, 0);
    for _ in 0..MAX_WINDOWS {
        let Some(part) = region.cut_to(&window(width)) else { break };
        let mut capped = work.alone();
        capped.most_roots = capped.most_roots.min(wanted.saturating_mul(EXCESS));
        capped.is_trial = true;
        capped.most = if best.is_some() { SOME_WORK.max(allowed / 4) } else { FIRST_ROOTS_WORK };
        let Solved { report, spent: used, is_cut_short } = bounded(&part, &capped);
        let (found, known) =
            (report.solutions().len(), best.as_ref().map(|best| best.1.solutions().len()));
        spent += used;
        let is_last = spent > allowed || work.run.is_cancelled();
        // Far out, what resists is mostly the range of doubles, and says less than the tail does.
        let resists = |report: &Report| report.unresolved().len() + report.undefined().len();
        let is_worse = enough.is_none()
            && best
                .as_ref()
                .is_some_and(|best| known == Some(found) && resists(&report) > resists(&best.1));
        if is_cut_short || is_worse {
            too_wide = width;
        } else {
            (best, solved_to) = (Some((cell::searched(&part), report)), width);
            factor = if known.is_some_and(|known| found <= 2 * known) {
                factor * factor
            } else {
                GROWTH
            };
            if found >= wanted || window(width) == window(FURTHEST) {
                break;
            }
        }
        if is_last || is_worse {
            break;
        }
        width = match solved_to {
            0.0 if width < LEAST_WIDTH => break,
            0.0 => width.min(1.0) * width / SHRINKAGE,
            _ if too_wide.is_infinite() => (solved_to * factor).min(FURTHEST),
            _ if too_wide > GROWTH * solved_to => solved_to.sqrt() * too_wide.sqrt(),
            _ => 0.5 * (solved_to + too_wide),
        };
    }
    best
}

/// Boxes that hold every root outside the window.
fn rest(bounds: &[[f64; 2]], window: &Cell, tails: &[Tail]) -> Vec<Vec<[f64; 2]>> {
    let end = |axis: usize, side: usize| *window[axis].ends()[side];
    let distance = |tail: &Tail| [-1.0, 1.0][tail.side] * end(tail.axis, tail.side);
    // A point outside has its largest unbounded coordinate at least this far out.
    let nearest = tails.iter().map(distance).fold(f64::INFINITY, f64::min);
    let is_proved = |axis, side| {
        tails.iter().any(|tail| (tail.axis, tail.side) == (axis, side) && tail.reach <= nearest)
    };
    let relies_on_proof = tails.iter().any(|tail| tail.reach <= nearest);
    let sides = (0..bounds.len()).flat_map(|axis| [(axis, 0), (axis, 1)]);
    let open = sides
        .filter(|&(axis, side)| end(axis, side) != bounds[axis][side] && !is_proved(axis, side));
    let part = |(axis, side): (usize, usize)| {
        let mut part = bounds.to_vec();
        part[axis][1 - side] =
            if relies_on_proof { [-nearest, nearest][side] } else { end(axis, side) };
        part
    };
    open.map(part).collect()
}
