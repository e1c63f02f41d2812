//! Boxes in the user's coordinates, and groups of them.

use cheb_poly::Region;
use cheb_roots::Interval;
use cheb_roots::internal::{Endpoint, Round};

pub(crate) type Cell<E = f64> = Vec<Interval<E>>;

/// The box that is searched.
pub(crate) fn searched(region: &Region) -> Cell {
    region.outer().iter().map(|&[lo, hi]| Interval::between(lo, hi)).collect()
}

/// The width below which an interval is not divided: a few units in the last place, or, around zero,
/// `2^-130` of the whole box's width.
pub(crate) fn floor(x: &Interval, whole: &Interval) -> f64 {
    (8.0 * f64::EPSILON * x.magnitude()).max(7e-40 * whole.width().min(1.0)).max(1e-290)
}

pub(crate) fn hull(a: &[Interval], b: &[Interval]) -> Cell {
    a.iter().zip(b).map(|(a, b)| a.hull(b)).collect()
}

pub(crate) fn intersection(a: &[Interval], b: &[Interval]) -> Option<Cell> {
    a.iter().zip(b).map(|(a, b)| a.intersection(b)).collect()
}

pub(crate) fn meets(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.intersection(b).is_some())
}

pub(crate) fn is_within(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(inner, outer)| inner.is_within(outer))
}

pub(crate) fn middle(cell: &[Interval]) -> Vec<f64> {
    cell.iter().map(Interval::middle).collect()
}

pub(crate) fn ball(point: &[f64], radius: f64) -> Cell {
    point.iter().map(|&x| Interval::point(x).widened(&radius)).collect()
}

/// The cell with `share` of its width added on each side.
pub(crate) fn inflated(cell: &[Interval], share: f64) -> Cell {
    cell.iter().map(|x| x.widened(&(share * x.width()))).collect()
}

/// The largest width, relative to that of `whole`.
pub(crate) fn extent(cell: &[Interval], whole: &[Interval]) -> f64 {
    cell.iter().zip(whole).map(|(x, whole)| x.width() / whole.width()).fold(0.0, f64::max)
}

pub(crate) fn doubles<E: Endpoint>(cell: &[Interval<E>]) -> Cell {
    cell.iter().map(Interval::doubles).collect()
}

pub(crate) fn lifted<E: Endpoint>(cell: &[Interval], zero: &E) -> Cell<E> {
    cell.iter().map(|x| Interval::between(zero.exactly(x.lo()), zero.exactly(x.hi()))).collect()
}

pub(crate) fn nearest<E: Endpoint>(cell: &[Interval<E>]) -> Vec<f64> {
    cell.iter().map(|x| x.middle().double(Round::Near)).collect()
}

/// Cells that lie together, and the box around them.
#[derive(Clone, Debug)]
pub(crate) struct Cluster {
    pub hull: Cell,
    pub members: Vec<Cell>,
}

/// Joins cells until no two groups are within their own extent of each other, or within a few hundred
/// of the least widths.
pub(crate) fn clusters(mut cells: Vec<Cell>, whole: &[Interval]) -> Vec<Cluster> {
    cells.sort_by(|a, b| a[0].lo().total_cmp(&b[0].lo()));
    let near = |a: &Cell, b: &Cell| {
        let extent = extent(a, whole).max(extent(b, whole));
        let margin = |x: &Interval, whole: &Interval| {
            0.75 * extent * whole.width() + 200.0 * floor(x, whole)
        };
        a.iter()
            .zip(b)
            .zip(whole)
            .all(|((a, b), whole)| a.widened(&margin(a, whole)).intersection(b).is_some())
    };
    let mut groups: Vec<Cluster> = Vec::new();
    for cell in cells {
        let mut group = Cluster { hull: cell.clone(), members: vec![cell] };
        while let Some(index) = groups.iter().rposition(|other| near(&other.hull, &group.hull)) {
            let mut other = groups.remove(index);
            other.hull = hull(&other.hull, &group.hull);
            other.members.append(&mut group.members);
            group = other;
        }
        groups.push(group);
    }
    groups
}
