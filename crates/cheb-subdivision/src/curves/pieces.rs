//! Joins arcs into connected pieces.

use std::cmp::Ordering;

use cheb_arith::Interval;

use super::Curve;
use super::arc::{Arc, Crossing};

fn line_order(a: &Crossing, b: &Crossing) -> Ordering {
    (a.axis, a.is_rising).cmp(&(b.axis, b.is_rising)).then(a.level.total_cmp(&b.level))
}

/// For each arc, the one that starts where it ends. The edges of the starts on one line, like those of the ends,
/// are on one side of it and so do not overlap each other.
fn successors(arcs: &[Arc]) -> Vec<Option<usize>> {
    let mut starts: Vec<_> = arcs.iter().map(|arc| arc.ends[0]).zip(0..).collect();
    starts.sort_unstable_by(|(a, _), (b, _)| {
        line_order(a, b).then(a.span.lo().total_cmp(&b.span.lo()))
    });
    let successor = |arc: &Arc| {
        let end = &arc.ends[1];
        let is_before = |(start, _): &(Crossing, usize)| match line_order(start, end) {
            Ordering::Equal => start.span.hi() <= end.span.lo(),
            order => order.is_lt(),
        };
        let (start, place) = starts.get(starts.partition_point(is_before))?;
        (line_order(start, end).is_eq() && start.span.lo() < end.span.hi()).then_some(*place)
    };
    arcs.iter().map(successor).collect()
}

fn point_order(a: &[f64; 2], b: &[f64; 2]) -> Ordering {
    a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]))
}

/// The pieces within `shown`, but for open ones that lie in an unresolved box.
pub(super) fn joined(
    arcs: Vec<Arc>,
    touches: Vec<[f64; 2]>,
    unresolved: &[Vec<[f64; 2]>],
    shown: &[Interval],
) -> Vec<Curve> {
    let next = successors(&arcs);
    let (mut is_first, mut is_used) = (vec![true; arcs.len()], vec![false; arcs.len()]);
    next.iter().flatten().for_each(|&place| is_first[place] = false);
    let mut curves: Vec<_> =
        touches.into_iter().map(|point| Curve { is_closed: false, points: vec![point] }).collect();
    // What is left after the open pieces is loops.
    for first in (0..arcs.len()).filter(|&place| is_first[place]).chain(0..arcs.len()) {
        let (mut points, mut place) = (vec![arcs[first].points[0]], Some(first));
        if is_used[first] {
            continue;
        }
        while let Some(now) = place.filter(|&now| !is_used[now]) {
            points.extend(&arcs[now].points[1..]);
            (is_used[now], place) = (true, next[now]);
        }
        let is_closed = !is_first[first];
        if is_closed {
            points[0] = points[points.len() - 1];
        }
        for point in &mut points {
            *point = [0, 1].map(|j| point[j].clamp(shown[j].lo(), shown[j].hi()) + 0.0);
        }
        points.dedup();
        let holds = |cell: &Vec<[f64; 2]>| {
            points
                .iter()
                .all(|point| (0..2).all(|j| cell[j][0] <= point[j] && point[j] <= cell[j][1]))
        };
        if is_closed || !unresolved.iter().any(holds) {
            curves.push(Curve { is_closed, points });
        }
    }
    let leftmost =
        |curve: &Curve| curve.points.iter().copied().min_by(point_order).unwrap_or_default();
    let mut curves: Vec<_> = curves.into_iter().map(|curve| (leftmost(&curve), curve)).collect();
    curves.sort_by(|a, b| point_order(&a.0, &b.0));
    curves.into_iter().map(|(_, curve)| curve).collect()
}
