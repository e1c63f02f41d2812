//! The plane, where hulls, areas and sums take `n log n` steps.

use malachite_nz::integer::Integer;

use crate::affine::Affine;
use crate::hull::Hull;

type Point = [i64; 2];

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

fn cross(a: Point, b: Point) -> i128 {
    i128::from(a[0]) * i128::from(b[1]) - i128::from(a[1]) * i128::from(b[0])
}

/// The vertices of the hull of sorted, distinct points, anticlockwise from the first point.
pub(crate) fn cycle(points: &[impl AsRef<[i64]>]) -> Vec<Point> {
    fn chain(points: impl Iterator<Item = Point>) -> Vec<Point> {
        let mut chain: Vec<Point> = Vec::new();
        for point in points {
            while let [.., a, b] = chain[..]
                && cross(minus(b, a), minus(point, a)) <= 0
            {
                chain.pop();
            }
            chain.push(point);
        }
        chain.pop();
        chain
    }
    let pairs = points.iter().map(|point| [point.as_ref()[0], point.as_ref()[1]]);
    if points.len() == 1 {
        return pairs.collect();
    }
    [chain(pairs.clone()), chain(pairs.rev())].concat()
}

fn edges(cycle: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    (0..cycle.len()).map(|i| (cycle[i], cycle[(i + 1) % cycle.len()]))
}

/// The polygon with a cycle of at least three vertices.
pub(crate) fn hull(cycle: &[Point]) -> Hull {
    let facets = edges(cycle).enumerate().map(|(i, (from, to))| {
        let normal = vec![(from[1] - to[1]).into(), (to[0] - from[0]).into()];
        (Affine::new(normal, cross(from, to).into()), vec![i, (i + 1) % cycle.len()])
    });
    let vertices = cycle.iter().map(|vertex| vertex.to_vec()).collect();
    let mut hull = Hull { vertices, facets: facets.collect(), equations: Vec::new() };
    hull.sort_vertices();
    hull
}

pub(crate) fn twice_area(cycle: &[Point]) -> Integer {
    let triangle = |(a, b)| cross(minus(a, cycle[0]), minus(b, cycle[0]));
    edges(cycle).map(triangle).sum::<i128>().into()
}

/// A cycle round the Minkowski sum, in which parallel edges are not yet joined.
pub(crate) fn sum(a: &[Point], b: &[Point]) -> Vec<Point> {
    let mut steps: Vec<Point> =
        edges(a).chain(edges(b)).map(|(from, to)| minus(to, from)).collect();
    steps.retain(|&step| step != [0, 0]);
    let returns = |step: Point| step < [0, 0];
    steps.sort_by(|&s, &t| returns(s).cmp(&returns(t)).then(0.cmp(&cross(s, t))));
    let mut cycle = vec![[a[0][0] + b[0][0], a[0][1] + b[0][1]]];
    for (i, step) in steps.iter().enumerate() {
        cycle.push([cycle[i][0] + step[0], cycle[i][1] + step[1]]);
    }
    cycle
}
