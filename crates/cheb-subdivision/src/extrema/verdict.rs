//! Turns the parts that a search leaves into an enclosure and points.

use cheb_arith::interval::Endpoint;
use cheb_arith::{Big, Interval};
use cheb_roots::solver::Run;
use cheb_roots::{Note, Status};

use super::newton::is_convex;
use super::pole::stays_above;
use super::search::Left;
use super::{BITS, Extremum};
use crate::cell::{self, Cell};
use crate::model::Patch;
use crate::scalar::{Group, Probe, Regularity, ScalarFunction, Walls, gather};
use crate::work::{SECOND, map_with};

/// A group counts as a point if it is within the first share of the box, and its least value is known to the second
/// share of the function's scale. They decide only between `numerical` and `incomplete`. Tuned, as are the rest.
const POINT: f64 = 1e-2;
const KNOWN: f64 = 1e-6;

/// A group's model is of a cell that is larger by this share of its scale, on which second derivatives show.
const MODEL_MARGIN: f64 = 1e-9;

/// So many parts of a group are sampled, and a coordinate is rounded to so many digits if it stays in the group.
const SAMPLES: usize = 16;
const ROUND_DIGITS: usize = 10;

/// About the work on one group, and the most groups at which the function is expanded.
const GROUP_WORK: u64 = SECOND / 5000;
const MAX_EXPANSIONS: usize = 200;

/// Beside an undefined point, an expansion is tried on this share of the box, for a bound within this share of the
/// function's scale.
const NEIGHBOURS: f64 = 1e-3;
const NEAR: f64 = 0.25 * KNOWN;

/// A group of parts that may hold minimisers.
struct Candidate {
    group: Group,
    /// A point of the box in or beside it, if the function is known to be defined at one.
    point: Option<Vec<f64>>,
    /// The lower end holds for the group, and the upper for the point.
    value: Interval<Big>,
    is_rough: bool,
    /// It is proved to hold at most one minimiser.
    is_single: bool,
}

/// The double of a side that a person is likeliest to have meant.
fn round_member(x: &Interval) -> f64 {
    let rounded = format!("{:.*e}", ROUND_DIGITS - 1, x.middle()).parse().unwrap_or(f64::NAN);
    [0.0, rounded].into_iter().find(|&member| x.contains(member)).unwrap_or(x.middle())
}

/// The best of a few points of the group and the one given, each moved into the box.
fn best_point(
    group: &Group,
    given: Option<&Vec<f64>>,
    (walls, patch): (&Walls, Option<&Patch>),
    probe: &mut Probe<'_>,
) -> Option<Vec<f64>> {
    let hull = &group.whole.cell;
    let mut parts: Vec<_> = group.parts.iter().collect();
    parts.sort_by(|a, b| a.lower.total_cmp(&b.lower));
    let round = hull.iter().map(round_member).collect();
    let given = given.filter(|point| cell::is_within(&cell::ball(point, 0.0), hull)).cloned();
    let middles = parts.iter().take(SAMPLES).map(|part| cell::middle(&part.cell));
    let mut best: Option<(Interval, Vec<f64>)> = None;
    for mut point in [round].into_iter().chain(given).chain(middles) {
        point.iter_mut().zip(&walls.inner).for_each(|(x, side)| *x = x.clamp(side.lo(), side.hi()));
        if let Some(value) = probe.at(&cell::ball(&point, 0.0), patch, &mut [])
            && best.as_ref().is_none_or(|(least, _)| value.hi() < least.lo())
        {
            best = Some((value, point));
        }
    }
    best.map(|best| best.1)
}

fn candidate(
    group: Group,
    given: Option<&Vec<f64>>,
    walls: &Walls,
    probe: &mut Probe<'_>,
) -> Candidate {
    let hull = &group.whole.cell;
    let margin =
        |(x, whole): (&Interval, &Interval)| x.widened(&(MODEL_MARGIN * cell::scale(x, whole)));
    let around: Cell = hull.iter().zip(&walls.outer).map(margin).collect();
    let patch = probe.patch(None, &around);
    let point = best_point(&group, given, (walls, patch.as_deref()), probe);
    let mut value = Interval::between(group.whole.lower, f64::INFINITY).with_bits(BITS);
    let (mut is_rough, mut is_single) = (true, false);
    let centre = point.as_ref().map(|point| cell::ball(point, 0.0));
    let sharp = |centre: &Cell| {
        let rough = probe.at(centre, patch.as_deref(), &mut [])?;
        Some(probe.sharp(centre).unwrap_or(rough.with_bits(BITS)))
    };
    if let Some((at, centre)) = centre.as_ref().and_then(sharp).zip(centre) {
        value = Interval::between(value.lower().clone(), at.upper().clone());
        let cell = cell::hull(hull, &centre);
        let close = probe.patch(patch.as_deref(), &cell);
        if let Some((regularity, _)) =
            probe.range(&cell, close.as_deref()).filter(|found| found.0 > Regularity::Rough)
        {
            let (m, mut slopes) = (cell.len(), cell.clone());
            probe.slopes(close.as_deref(), &mut slopes);
            let terms = (0..m).map(|j| (slopes[j] * (cell[j] - centre[j])).with_bits(BITS));
            let lower = terms.fold(at, |sum, term| sum.plus(&term)).lower().clone();
            if lower > *value.lower() {
                value = Interval::between(lower, value.upper().clone());
            }
            // A slope that keeps its sign fixes its coordinate, and strict convexity the others.
            let is_free = |&j: &usize| {
                cell[j].width() > 0.0
                    && slopes[j].contains(0.0)
                    && patch.as_ref().is_none_or(|patch| patch.slope(j).contains(0.0))
            };
            let free: Vec<_> = (0..m).filter(is_free).collect();
            is_rough = false;
            is_single = free.is_empty()
                || regularity == Regularity::Lipschitz
                    && probe
                        .hessian(&cell, patch.as_deref())
                        .is_some_and(|hessian| is_convex(hessian, m, &free));
        }
    }
    Candidate { group, point, value, is_rough, is_single }
}

/// Each rough candidate that is open takes in its neighbours that are not proved single. It is then dropped if the function stays above the
/// first level there, or else gets the second as its bound. Once neither holds, the answer is incomplete anyway.
fn expand_at_poles(
    candidates: &mut Vec<Candidate>,
    (function, walls): (&ScalarFunction, &Walls),
    [level, near]: [f64; 2],
    is_open: &dyn Fn(&Candidate) -> bool,
    run: &Run,
) {
    for _ in 0..MAX_EXPANSIONS {
        let Some(place) = candidates.iter().position(|one| one.is_rough && is_open(one)) else {
            return;
        };
        let mut all = candidates.remove(place);
        let reach = all.group.whole.cell[0].widened(&(NEIGHBOURS * walls.outer[0].width()));
        let is_neighbour =
            |one: &mut Candidate| one.group.whole.cell[0].is_within(&reach) && !one.is_single;
        for one in candidates.extract_if(.., is_neighbour) {
            if one.value.upper() < all.value.upper() {
                all.point = one.point;
            }
            all.value = all.value.least(&one.value);
            all.group.absorb(one.group);
        }
        let holds = |level: f64| {
            let below = all.group.parts.iter().filter(|part| part.lower <= level);
            let side = below.map(|part| part.cell[0]).reduce(|a, b| a.hull(&b));
            side.is_none_or(|side| {
                run.proceed("comparing the values", 0, None, 0)
                    && stays_above(function, side, level)
            })
        };
        let is_bounded = holds(near);
        if is_bounded && *all.value.upper() > (2.0 * level - near).big() && holds(level) {
            continue;
        }
        if is_bounded && *all.value.lower() < near.big() {
            all.value = Interval::between(near.big(), all.value.upper().clone());
        }
        let is_last = is_open(&all);
        candidates.push(all);
        if is_last {
            return;
        }
    }
}

/// `None` means that the function is defined nowhere.
pub(super) fn verdict(
    function: &ScalarFunction,
    walls: &Walls,
    left: Left,
    run: &Run,
) -> Option<Extremum> {
    let (groups, given) = (gather(left.parts), left.best.as_ref().map(|best| &best.point));
    let work = GROUP_WORK * groups.len() as u64;
    let examine =
        |probe: &mut Probe<'_>, group: Group| match run.proceed("comparing the values", 0, None, 0)
        {
            true => candidate(group, given, walls, probe),
            false => {
                let value = Interval::between(group.whole.lower, f64::INFINITY).with_bits(BITS);
                Candidate { group, point: None, value, is_rough: false, is_single: false }
            }
        };
    let mut candidates = map_with(groups, work, || Probe::new(function, BITS), examine);
    let sampled = left.best.as_ref().map_or(f64::INFINITY, |best| best.value).big();
    let uppers = candidates.iter().map(|one| one.value.upper());
    let ceiling =
        uppers.fold(&sampled, |least, upper| if upper < least { upper } else { least }).clone();
    candidates.retain(|one| *one.value.lower() <= ceiling);
    let level = Interval::point(ceiling.clone()).doubles().hi();
    let scale = level.abs().max(left.spread);
    let is_known = |lower: f64, upper: f64| upper - lower <= KNOWN * scale && scale.is_finite();
    let is_open = |one: &Candidate| !is_known(one.value.doubles().lo(), one.value.doubles().hi());
    if function.variables() == 1 {
        let near = level - NEAR * scale;
        expand_at_poles(&mut candidates, (function, walls), [level, near], &is_open, run);
    }
    let lower = candidates.iter().map(|one| one.value.doubles().lo()).reduce(f64::min)?;

    let (mut points, mut unresolved, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for one in &candidates {
        let hull = &one.group.whole.cell;
        let is_point = cell::extent(hull, &walls.outer) <= POINT && !is_open(one);
        let point =
            one.point.as_ref().filter(|_| is_point || is_known(level, one.value.doubles().hi()));
        if let Some(point) = point {
            let point = shown(point, hull, walls);
            let distance = |(x, side): (&f64, &Interval)| (*side - Interval::point(*x)).magnitude();
            let radius = point.iter().zip(hull).map(distance).fold(0.0, f64::max);
            points.push((point, is_point.then_some(radius)));
        }
        notes.extend(match () {
            () if !is_point => {
                unresolved.extend(one.group.boxes(&walls.outer, POINT));
                Some(Note::Unresolved)
            }
            () if one.is_rough => Some(Note::Undefined),
            () => (!one.is_single).then_some(Note::Singular),
        });
    }
    if points.is_empty() {
        points.extend(given.map(|point| (point.clone(), None)));
    }
    points.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    notes.extend(run.is_cancelled().then_some(Note::Cancelled));
    let kinds = [Note::Unresolved, Note::Undefined, Note::Singular, Note::Cancelled];
    let notes: Vec<_> = kinds.into_iter().filter(|kind| notes.contains(kind)).collect();
    let best = if run.certifies() { Status::Certified } else { Status::Numerical };
    let status = notes.iter().map(|note| note.status()).fold(best, Status::min);
    let (points, radii) = points.into_iter().unzip();
    Some(Extremum {
        is_maximum: false,
        status,
        value: Interval::between(lower + 0.0, level + 0.0),
        points,
        radii,
        unresolved,
        notes,
    })
}

/// The point, with each coordinate that may be an end of the box written as that end.
fn shown(point: &[f64], hull: &[Interval], walls: &Walls) -> Vec<f64> {
    let coordinate = |(axis, &x): (usize, &f64)| {
        let is_at = |&end: &usize| {
            walls.end(axis, end).contains(x) && walls.reaches(&hull[axis], axis, end)
        };
        (0..2).find(is_at).map_or(x, |end| *walls.shown[axis].ends()[end]) + 0.0
    };
    point.iter().enumerate().map(coordinate).collect()
}
