//! Boxes in the user's coordinates, and groups of them.

use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::{Big, Interval};
use cheb_poly::Region;

pub(crate) type Cell<E = f64> = Vec<Interval<E>>;

/// Around zero, doubles are not divided further than this, where they near the end of their range. A limit.
pub(crate) const LEAST_WIDTH: f64 = 1e-300;

/// Nor are they divided below this share of their size: a few units in the last place. A limit.
const LEAST_SHARE: f64 = 8.0 * f64::EPSILON;

/// A side has shrunk if this share of it is left, and it was this many floors wide. Tuned.
const SHRUNK: f64 = 0.2;
const SHRINKABLE_FLOORS: f64 = 16.0;

/// Cells are joined if this many floors around each meet. Tuned.
const JOINED_FLOORS: f64 = 100.0;

/// Past this many groups, those that a sweep has left behind are no longer compared. Tuned.
const ACTIVE_GROUPS: usize = 256;

/// Ends are clamped to this size, so that their sum over all variables is finite. Clamping is monotone.
const FINITE: f64 = 1e301;

/// The box that is searched.
pub(crate) fn searched(region: &Region) -> Cell {
    region.outer().iter().map(|&[lo, hi]| Interval::between(lo, hi)).collect()
}

/// The width below which an interval of doubles is not divided.
pub(crate) fn floor(x: &Interval) -> f64 {
    (LEAST_SHARE * x.magnitude()).max(LEAST_WIDTH)
}

/// What the width of a cluster is compared with: its coordinate or, near zero, the box and 1.
pub(crate) fn scale(x: &Interval, whole: &Interval) -> f64 {
    x.magnitude().max(whole.width().min(1.0))
}

pub(crate) fn hull<E: Endpoint>(a: &[Interval<E>], b: &[Interval<E>]) -> Cell<E> {
    a.iter().zip(b).map(|(a, b)| a.hull(b)).collect()
}

pub(crate) fn intersection(a: &[Interval], b: &[Interval]) -> Option<Cell> {
    a.iter().zip(b).map(|(a, b)| a.intersection(b)).collect()
}

pub(crate) fn meets<E: Endpoint>(a: &[Interval<E>], b: &[Interval<E>]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.intersection(b).is_some())
}

pub(crate) fn is_within<E: Endpoint>(inner: &[Interval<E>], outer: &[Interval<E>]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_within(outer))
}

pub(crate) fn middle(cell: &[Interval]) -> Vec<f64> {
    cell.iter().map(Interval::middle).collect()
}

pub(crate) fn ball(point: &[f64], radius: f64) -> Cell {
    let side = |&x: &f64| {
        if radius == 0.0 { Interval::point(x) } else { Interval::point(x).widened(&radius) }
    };
    point.iter().map(side).collect()
}

/// The cell with `share` of its width, and its [`floor`], added on each side.
pub(crate) fn inflated(cell: &[Interval], share: f64) -> Cell {
    cell.iter().map(|x| x.widened(&(share * x.width() + floor(x)))).collect()
}

/// The largest width, relative to that of `whole`.
pub(crate) fn extent(cell: &[Interval], whole: &[Interval]) -> f64 {
    cell.iter().zip(whole).map(|(x, whole)| x.width() / whole.width()).fold(0.0, f64::max)
}

/// Whether a search has made enough of a cell smaller to be worth repeating.
pub(crate) fn has_shrunk(now: &[Interval], before: &[Interval]) -> bool {
    let sides = || {
        now.iter()
            .zip(before)
            .filter(|(_, before)| before.width() > SHRINKABLE_FLOORS * floor(before))
    };
    sides().any(|(now, before)| now.width() < SHRUNK * before.width())
}

pub(crate) fn doubles<E: Endpoint>(cell: &[Interval<E>]) -> Cell {
    cell.iter().map(Interval::doubles).collect()
}

/// The doubles inside a cell, if there are any.
pub(crate) fn inner_doubles<E: Endpoint>(cell: &[Interval<E>]) -> Option<Cell> {
    let side = |x: &Interval<E>| {
        let [lo, hi] = x.ends();
        Interval::new(lo.double(Round::Up), hi.double(Round::Down))
    };
    cell.iter().map(side).collect()
}

pub(crate) fn lifted<E: Endpoint>(cell: &[Interval], zero: &E) -> Cell<E> {
    cell.iter().map(|x| Interval::between(zero.exactly(x.lo()), zero.exactly(x.hi()))).collect()
}

/// The same cell, to be computed with at least this many bits.
pub(crate) fn with_precision(cell: &[Interval<Big>], bits: u32) -> Cell<Big> {
    cell.iter().map(|x| Interval::point(Big::zero(bits)).plus(x)).collect()
}

pub(crate) fn nearest<E: Endpoint>(cell: &[Interval<E>]) -> Vec<f64> {
    cell.iter().map(|x| x.middle().double(Round::Near)).collect()
}

/// The pairs `i < j` of cells that meet, in order.
///
/// It sweeps along a combination of the coordinates. Doubles add and multiply monotonically, so the
/// shadows of two cells that meet overlap, whatever the rounding.
pub(crate) fn meeting<'a>(cells: impl Iterator<Item = &'a [Interval]>) -> Vec<(usize, usize)> {
    let shadow = |cell: &[Interval], end: fn(&Interval) -> f64| -> f64 {
        cell.iter().zip(1..).map(|(x, j)| end(x).clamp(-FINITE, FINITE) / f64::from(j).sqrt()).sum()
    };
    let entry =
        |(index, cell)| (shadow(cell, Interval::lo), shadow(cell, Interval::hi), index, cell);
    let mut shadows: Vec<_> = cells.enumerate().map(entry).collect();
    shadows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut pairs = Vec::new();
    for (place, &(_, end, i, cell)) in shadows.iter().enumerate() {
        let later = shadows[place + 1..].iter().take_while(|other| other.0 <= end);
        let met = later.filter(|other| meets(cell, other.3));
        pairs.extend(met.map(|other| (i.min(other.2), i.max(other.2))));
    }
    pairs.sort_unstable();
    pairs
}

/// Cells that lie together, and the box around them.
#[derive(Clone, Debug)]
pub(crate) struct Cluster {
    pub hull: Cell,
    pub members: Vec<Cell>,
}

/// Joins cells until no two groups are within `gap` times their own widths of each other, or within a
/// few hundred floors.
pub(crate) fn clusters(mut cells: Vec<Cell>, gap: f64) -> Vec<Cluster> {
    cells.sort_by(|a, b| a[0].lo().total_cmp(&b[0].lo()));
    let reach = |x: &Interval| x.widened(&(0.5 * gap * x.width() + JOINED_FLOORS * floor(x)));
    let near = |a: &Cell, b: &Cell| {
        a.iter().zip(b).all(|(a, b)| reach(a).intersection(&reach(b)).is_some())
    };
    let (mut groups, mut passed) = (Vec::<Cluster>::new(), Vec::new());
    for cell in cells {
        let mut group = Cluster { hull: cell.clone(), members: vec![cell] };
        let start = group.hull[0].lo();
        while let Some(index) = groups.iter().rposition(|other| near(&other.hull, &group.hull)) {
            let mut other = groups.remove(index);
            other.hull = hull(&other.hull, &group.hull);
            other.members.append(&mut group.members);
            group = other;
        }
        groups.push(group);
        if groups.len() > ACTIVE_GROUPS {
            passed.extend(groups.extract_if(.., |group| reach(&group.hull[0]).hi() < start));
        }
    }
    passed.extend(groups);
    passed
}
