//! Decides whether a cell is empty or simple, and otherwise cuts it.

use std::sync::Arc as Shared;

use cheb_arith::Interval;

use super::arc::{Arc, Tracer};
use super::boundary::{Contact, Wall};
use crate::cell;
use crate::model::Patch;
use crate::scalar::{Probe, Regularity, ScalarFunction, Walls};

pub(super) type Rectangle = [Interval; 2];

/// Where each axis is cut. These are unrelated, so that no curve of a simple equation meets a corner. Tuned.
const CUTS: [f64; 2] = [0.487_137_529_604_213, 0.514_702_381_958_644];

/// A curve that may be within this share of the box from an edge of the boundary, all along it, cannot be told from
/// one that touches. The box is then enlarged by these multiples of that. Tuned.
const TOUCHING: f64 = 3e-14;
const MARGINS: [[f64; 2]; 2] = [[2.31, 3.07], [2.73, 3.29]];

/// An axis is idle below this share of the variation along the other. Tuned.
const IDLE: f64 = 0.01;

pub(super) struct Node {
    pub cell: Rectangle,
    /// That of the cell which it was cut from.
    patch: Option<Shared<Patch>>,
}

impl Node {
    pub(super) fn words(&self) -> usize {
        self.patch.as_deref().map_or(0, Patch::words)
    }
}

#[derive(Default)]
pub(super) struct Findings {
    pub open: Vec<Node>,
    pub arcs: Vec<Arc>,
    /// Where the curve touches the box from outside.
    pub touches: Vec<[f64; 2]>,
    pub stalled: Vec<Rectangle>,
    pub is_boundary_in_doubt: bool,
    pub spent: u64,
}

impl Findings {
    pub(super) fn append(&mut self, other: Self) {
        self.open.extend(other.open);
        self.arcs.extend(other.arcs);
        self.touches.extend(other.touches);
        self.stalled.extend(other.stalled);
        self.is_boundary_in_doubt |= other.is_boundary_in_doubt;
        self.spent += other.spent;
    }
}

pub(super) struct Examiner<'a> {
    pub function: &'a ScalarFunction,
    walls: Walls,
    is_enlarged: bool,
    /// The job is long, so points are placed with less care where doubles cancel.
    pub is_hurried: bool,
}

/// A cell on which the function is continuous, and strictly monotone along `axis`.
pub(super) struct Monotone<'a> {
    pub cell: Rectangle,
    pub patch: Option<&'a Patch>,
    pub slopes: Rectangle,
    pub axis: usize,
}

/// Whether the function is positive at each corner, by the end along each axis.
pub(super) type Signs = [[bool; 2]; 2];

/// Why a monotone cell is not yet simple.
enum Obstacle {
    /// An edge across the monotone axis may have several zeros.
    Edge,
    /// The sign at a corner is not known.
    Corner,
    /// The curve is too near the boundary.
    Boundary,
}

/// Bounds on the slopes over a cell that may hold a zero, if it is not rough.
enum Outlook {
    Empty,
    Rough,
    Slopes { slopes: Rectangle, range: Interval },
}

fn outlook(cell: &Rectangle, patch: Option<&Patch>, probe: &mut Probe<'_>) -> Outlook {
    let range = match probe.range(cell, patch) {
        Some((_, range)) if !range.contains(0.0) => return Outlook::Empty,
        Some((Regularity::Rough, _)) if !probe.has_no_zero(cell) => return Outlook::Rough,
        Some((Regularity::Rough, _)) | None => return Outlook::Empty,
        Some((_, range)) => range,
    };
    let (mut slopes, centre) = (*cell, cell.map(|x| Interval::point(x.middle())));
    probe.slopes(patch, &mut slopes);
    let change = slopes[0] * (cell[0] - centre[0]) + slopes[1] * (cell[1] - centre[1]);
    let is_enough = |value: &Interval| {
        value.width() <= change.width() || !(*value + change).contains(0.0) || !value.is_bounded()
    };
    match (probe.value(&centre, patch, is_enough) + change).intersection(&range) {
        Some(range) if range.contains(0.0) => Outlook::Slopes { slopes, range },
        _ => Outlook::Empty,
    }
}

impl<'a> Examiner<'a> {
    pub(super) fn new(function: &'a ScalarFunction, walls: &Walls) -> Self {
        Self { function, walls: walls.clone(), is_enlarged: false, is_hurried: false }
    }

    fn touching(&self, axis: usize) -> f64 {
        let side = &self.walls.outer[axis];
        TOUCHING * side.width() + cell::floor(side)
    }

    /// For a slightly larger box, whose boundary no simple curve touches.
    pub(super) fn enlarged(self) -> Self {
        let side = |axis: usize| {
            let (x, [below, above]) =
                (self.walls.outer[axis], MARGINS[axis].map(|k| k * self.touching(axis)));
            Interval::between(x.lo() - below, x.hi() + above)
        };
        let outer = vec![side(0), side(1)];
        let walls = Walls { inner: outer.clone(), shown: outer.clone(), outer };
        Self { walls, is_enlarged: true, ..self }
    }

    pub(super) fn first(&self) -> Node {
        Node { cell: [self.walls.outer[0], self.walls.outer[1]], patch: None }
    }

    pub(super) fn least_share(&self, node: &Node) -> f64 {
        self.walls.share(&node.cell[0], 0).min(self.walls.share(&node.cell[1], 1))
    }

    pub(super) fn examine(&self, node: &Node, probe: &mut Probe<'_>, found: &mut Findings) {
        let (cell, shared) = (node.cell, probe.patch(node.patch.as_deref(), &node.cell));
        let patch = shared.as_deref();
        let mut weights = None;
        match outlook(&cell, patch, probe) {
            Outlook::Empty => return,
            Outlook::Rough => {}
            Outlook::Slopes { slopes, .. } => {
                let least = [0, 1].map(|axis| slopes[axis].abs().lo() * cell[axis].width());
                let most = [0, 1].map(|axis| slopes[axis].magnitude() * cell[axis].width());
                if (most[0] + most[1]).is_finite() {
                    weights = Some(most);
                }
                let axis = usize::from(least[1] > least[0] || slopes[0].contains(0.0));
                if !slopes[axis].contains(0.0) {
                    let monotone = Monotone { cell, patch, slopes, axis };
                    match self.signs(&monotone, probe, &mut found.touches) {
                        Ok(signs) => {
                            let tracer = Tracer {
                                cell: &monotone,
                                walls: &self.walls,
                                is_hurried: self.is_hurried,
                            };
                            return found.arcs.extend(tracer.arc(signs, probe));
                        }
                        Err(Obstacle::Edge) => weights = Some([0, 1].map(|j| f64::from(j != axis))),
                        Err(Obstacle::Boundary) if !self.is_enlarged => {
                            return found.is_boundary_in_doubt = true;
                        }
                        Err(_) => {}
                    }
                }
            }
        }
        let weights = weights.unwrap_or_else(|| match probe.busiest_axis(&cell) {
            // Cuts across a line of poles would never end.
            Some((axis, is_finite)) => {
                [0, 1].map(|j| if j == axis { 1.0 } else { 0.5 * f64::from(is_finite) })
            }
            None => [0, 1].map(|axis| self.walls.share(&cell[axis], axis)),
        });
        let first = usize::from(weights[1] > weights[0]);
        let mut axes =
            [first, 1 - first].into_iter().filter(|&axis| weights[axis] > IDLE * weights[first]);
        match axes.find_map(|axis| Some((axis, self.walls.cut(&cell[axis], axis, CUTS[axis])?))) {
            Some((axis, parts)) => found.open.extend(parts.map(|part| {
                let mut cell = cell;
                cell[axis] = part;
                Node { cell, patch: shared.clone() }
            })),
            None => found.stalled.push(cell),
        }
    }

    /// Holds the coordinate of one edge of a cell, and says whether that is on the boundary.
    fn line(&self, cell: &Rectangle, axis: usize, side: usize) -> (Interval, bool) {
        match self.walls.reaches(&cell[axis], axis, side) {
            true => (self.walls.end(axis, side), true),
            false => (Interval::point(*cell[axis].ends()[side]), false),
        }
    }

    /// The boundary at one edge of a cell, if it lies there and the sign just outside it is known.
    fn wall(&self, on: &Monotone<'_>, axis: usize, side: usize) -> Option<Wall<'a>> {
        (self.line(&on.cell, axis, side).1 && !on.slopes[axis].contains(0.0)).then(|| Wall {
            formula: self.function.formula().filter(|_| !self.is_enlarged),
            normal: axis,
            is_positive_outside: on.slopes[axis].is_positive() == (side == 1),
        })
    }

    /// The signs at the corners, if the cell is simple.
    fn signs(
        &self,
        on: &Monotone<'_>,
        probe: &mut Probe<'_>,
        touches: &mut Vec<[f64; 2]>,
    ) -> Result<Signs, Obstacle> {
        let mut touch = None;
        for side in (0..2).filter(|_| on.slopes[1 - on.axis].contains(0.0)) {
            touch = touch.or(self.edge(on, side, probe)?.map(|point| (side, point)));
        }
        let known = [0, 1].map(|i| [0, 1].map(|j| self.corner(on, [i, j], probe)));
        let mut signs = Signs::default();
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let is_on = [(0, i), (1, j)].map(|(axis, side)| self.line(&on.cell, axis, side).1);
            signs[i][j] = match (known[i][j], known[1 - i][j].zip(known[i][1 - j])) {
                (Some(sign), _) => sign,
                // The curve leaves by one of the two edges at this corner of the box, and it does not matter which.
                (None, Some((a, b)))
                    if a != b && is_on == [true; 2] && !on.slopes[1 - on.axis].contains(0.0) =>
                {
                    a
                }
                _ if is_on.contains(&true) && self.is_near_boundary(on, is_on) => {
                    return Err(Obstacle::Boundary);
                }
                _ => return Err(Obstacle::Corner),
            };
        }
        // A touch at an end of its edge shows as a change of sign instead.
        let is_inside = |side: usize| match on.axis {
            0 => signs[side][0] == signs[side][1],
            _ => signs[0][side] == signs[1][side],
        };
        touches.extend(touch.filter(|touch| is_inside(touch.0)).map(|touch| touch.1));
        Ok(signs)
    }

    /// Whether a corner of unknown sign has a known slope across the boundary, so that no smaller cell can do better.
    fn is_near_boundary(&self, on: &Monotone<'_>, is_on: [bool; 2]) -> bool {
        (0..2).all(|axis| !is_on[axis] || !on.slopes[axis].contains(0.0))
            || is_on[on.axis] && on.cell[1 - on.axis].width() <= self.touching(1 - on.axis)
    }

    /// Proves that one edge across the monotone axis has at most one change of sign and no other zero, or else
    /// the one point where the curve touches it from outside the box.
    fn edge(
        &self,
        on: &Monotone<'_>,
        side: usize,
        probe: &mut Probe<'_>,
    ) -> Result<Option<[f64; 2]>, Obstacle> {
        let mut edge = on.cell;
        edge[on.axis] = self.line(&on.cell, on.axis, side).0;
        let patch = on.patch.and_then(|patch| probe.patch(Some(patch), &edge));
        let range = match outlook(&edge, patch.as_deref(), probe) {
            Outlook::Rough => return Err(Obstacle::Edge),
            Outlook::Slopes { slopes, range } if slopes[1 - on.axis].contains(0.0) => range,
            _ => return Ok(None),
        };
        let Some(wall) = self.wall(on, on.axis, side) else { return Err(Obstacle::Edge) };
        match wall.contact(&edge, &mut probe.spent) {
            Some(Contact::Passing) => Ok(None),
            Some(Contact::FromOutside(point)) => Ok(Some(point)),
            None if range.magnitude() <= self.touching(on.axis) * on.slopes[on.axis].abs().lo() => {
                Err(Obstacle::Boundary)
            }
            None => Err(Obstacle::Edge),
        }
    }

    fn corner(&self, on: &Monotone<'_>, sides: [usize; 2], probe: &mut Probe<'_>) -> Option<bool> {
        let point = [0, 1].map(|axis| self.line(&on.cell, axis, sides[axis]).0);
        let value = probe.value(&point, on.patch, |value| !value.contains(0.0));
        if !value.contains(0.0) {
            return Some(value.is_positive());
        }
        // A corner of the box moves out much further along the monotone axis than along the other.
        let axis =
            if self.line(&on.cell, on.axis, sides[on.axis]).1 { on.axis } else { 1 - on.axis };
        let wall = self.wall(on, axis, sides[axis])?;
        wall.is_as_outside(&point, &mut probe.spent).then_some(wall.is_positive_outside)
    }
}
