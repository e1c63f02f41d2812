//! Gathers the cells that a search leaves, which may be a million, into groups of a few boxes.

use std::collections::btree_map::{BTreeMap, Entry};

use crate::cell::{self, Cell};

/// Past so many cells, neighbours are merged on ever coarser grids, each this many times the last, until one no longer
/// takes this share of them away. Tuned.
const MANY: usize = 1000;
const COARSER: f64 = 4.0;
const LEAST_GAIN: f64 = 0.25;

/// Groups are joined if they meet once this share of its width, and so many floors, are added around each. Tuned.
const REACH: f64 = 0.5;
const REACH_FLOORS: f64 = 100.0;

/// A cell, with a lower bound on the function there.
#[derive(Clone)]
pub(crate) struct Part {
    pub cell: Cell,
    pub lower: f64,
}

impl Part {
    fn absorb(&mut self, other: &Self) {
        (self.cell, self.lower) =
            (cell::hull(&self.cell, &other.cell), self.lower.min(other.lower));
    }
}

/// Parts that lie together, and one that holds them all.
pub(crate) struct Group {
    pub whole: Part,
    pub parts: Vec<Part>,
}

impl Group {
    pub(crate) fn absorb(&mut self, mut other: Self) {
        self.whole.absorb(&other.whole);
        self.parts.append(&mut other.parts);
    }

    /// Boxes that hold it: one if it is below this share of the box, and else not too many.
    pub(crate) fn boxes(&self, within: &Cell, small: f64) -> Vec<Vec<[f64; 2]>> {
        let hull = &self.whole.cell;
        let is_small = cell::extent(hull, within) <= small;
        let mut parts = if is_small { vec![self.whole.clone()] } else { self.parts.clone() };
        let mut pitches: Vec<_> = hull.iter().map(|x| x.width() / MANY as f64).collect();
        // Parts that meet at the origin stay apart on every grid.
        while parts.len() > MANY && pitches.iter().zip(hull).any(|(pitch, x)| *pitch < x.width()) {
            parts = merged(parts, &pitches);
            pitches.iter_mut().for_each(|pitch| *pitch = (2.0 * *pitch).max(f64::MIN_POSITIVE));
        }
        parts.iter().map(|part| part.cell.iter().map(|x| [x.lo(), x.hi()]).collect()).collect()
    }
}

/// Joins the parts whose middles are in one square of a grid.
fn merged(parts: Vec<Part>, pitches: &[f64]) -> Vec<Part> {
    let mut squares = BTreeMap::<Vec<u64>, Part>::new();
    for part in parts {
        let square =
            part.cell.iter().zip(pitches).map(|(x, pitch)| (x.middle() / pitch).floor().to_bits());
        squares.entry(square.collect()).and_modify(|all| all.absorb(&part)).or_insert(part);
    }
    squares.into_values().collect()
}

fn coarsened(mut parts: Vec<Part>) -> Vec<Part> {
    while parts.len() > MANY {
        let pitch = |axis: usize| {
            let mut widths: Vec<_> = parts
                .iter()
                .map(|part| part.cell[axis].width().max(cell::floor(&part.cell[axis])))
                .collect();
            COARSER * *widths.select_nth_unstable_by(parts.len() / 2, f64::total_cmp).1
        };
        let pitches: Vec<_> = (0..parts[0].cell.len()).map(pitch).collect();
        let before = parts.len();
        parts = merged(parts, &pitches);
        if parts.len() as f64 > (1.0 - LEAST_GAIN) * before as f64 {
            break;
        }
    }
    parts
}

/// Groups that together hold all the parts, in the order of their first coordinates.
pub(crate) fn gather(parts: Vec<Part>) -> Vec<Group> {
    let alone = |part: Part| Group { whole: part.clone(), parts: vec![part] };
    let mut groups: Vec<_> = coarsened(parts).into_iter().map(alone).collect();
    loop {
        let reach = |group: &Group| -> Cell {
            let sides = group.whole.cell.iter();
            sides.map(|x| x.widened(&(REACH * x.width() + REACH_FLOORS * cell::floor(x)))).collect()
        };
        let reaches: Vec<_> = groups.iter().map(reach).collect();
        let pairs = cell::meeting(reaches.iter().map(Vec::as_slice));
        if pairs.is_empty() {
            groups.sort_by(|a, b| a.whole.cell[0].lo().total_cmp(&b.whole.cell[0].lo()));
            return groups;
        }
        let mut leaders: Vec<_> = (0..groups.len()).collect();
        let leader = |leaders: &mut [usize], mut k: usize| {
            while leaders[k] != k {
                (leaders[k], k) = (leaders[leaders[k]], leaders[k]);
            }
            k
        };
        for (a, b) in pairs {
            let (a, b) = (leader(&mut leaders, a), leader(&mut leaders, b));
            leaders[a.max(b)] = a.min(b);
        }
        let mut joined = BTreeMap::<usize, Group>::new();
        for (k, group) in groups.into_iter().enumerate() {
            match joined.entry(leader(&mut leaders, k)) {
                Entry::Occupied(all) => all.into_mut().absorb(group),
                Entry::Vacant(first) => _ = first.insert(group),
            }
        }
        groups = joined.into_values().collect();
    }
}
