//! Mixed cells by tropical regeneration.
//!
//! Every polytope starts as a simplex, and there is one mixed cell. Stage `k` puts the vertices of
//! polytope `k` beside those of a simplex that contains it, and raises the lifting of the simplex
//! from `-∞` to `+∞`. A cell changes when a lifted point reaches its supporting hyperplane, and the
//! cells that end with no vertex of the simplex go on to the next stage. Each cell has one parent,
//! so the search needs only a stack.

use std::cmp::Ordering;

use cheb_arith::budget::Refusal;
use malachite_nz::integer::Integer;

use crate::limits::{Budget, MAX_ENTRIES, MAX_WORK};
use crate::{Error, MixedCell, MixedCells, Polytope};

/// Together with 32-bit liftings this keeps lifted heights within 56 bits.
const MAX_WIDTH: i64 = 1 << 24;

const OVERFLOW: Error = Error::TooLarge { what: "a minor of a mixed cell", limit: i64::MAX as u64 };

pub(crate) fn total_volume(polytopes: &[Polytope]) -> Result<u128, Error> {
    let add = |total: &mut u128, _: &Regeneration, cell: &Cell| {
        *total += cell.volume as u128;
        Ok(())
    };
    Ok(search(polytopes, add)?.0)
}

pub(crate) fn cells(polytopes: &[Polytope]) -> Result<MixedCells, Error> {
    let m = polytopes.len();
    let keep = |cells: &mut Vec<MixedCell>, search: &Regeneration, cell: &Cell| {
        Error::check("the size of the mixed cells", 4 * m * cells.len(), MAX_ENTRIES)?;
        let edges = cell.edges.iter().map(|ends| ends.map(|point| point - m - 1)).collect();
        cells.push(MixedCell { edges, volume: cell.volume as u64, slope: search.slope(cell)? });
        Ok(())
    };
    let (cells, search) = search(polytopes, keep)?;
    let heights = |support: &Support| support.during[m + 1..].iter().map(|p| p.height).collect();
    Ok(MixedCells { heights: search.supports.iter().map(heights).collect(), cells })
}

/// Folds over the mixed cells of the first lifting that is generic.
fn search<T: Default>(
    polytopes: &[Polytope],
    visit: impl Fn(&mut T, &Regeneration, &Cell) -> Result<(), Error>,
) -> Result<(T, Regeneration), Error> {
    let mut budget = Budget::new("the number of operations for the mixed volume", MAX_WORK);
    let mut lifting = Lifting(0);
    loop {
        let (search, mut result) = (Regeneration::new(polytopes, &mut lifting)?, T::default());
        if search.run(&mut budget, &mut |cell| visit(&mut result, &search, cell))? {
            return Ok((result, search));
        }
    }
}

/// A fixed stream of heights. The result does not depend on them, since a tie starts a new search.
struct Lifting(u64);

impl Lifting {
    /// Thirty bits.
    fn next(&mut self) -> i64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(0x1405_7b7e_f767_814f);
        (self.0 >> 34) as i64
    }
}

#[derive(Clone)]
struct Lifted {
    /// The nonzero coordinates, with their axes.
    entries: Vec<(usize, i64)>,
    height: i64,
}

impl Lifted {
    fn dot(&self, vector: &[i128]) -> i128 {
        self.entries.iter().map(|&(axis, x)| vector[axis] * i128::from(x)).sum()
    }
}

/// The points that stand for one polytope. Each list is numbered so that the `m + 1` vertices of
/// the simplex come first.
struct Support {
    /// The unit simplex, for the stages before this polytope's own.
    before: Vec<Lifted>,
    /// The simplex scaled by `width`, then the polytope. Later stages skip the simplex.
    during: Vec<Lifted>,
    width: i64,
}

#[derive(Clone)]
struct Cell {
    stage: usize,
    /// Two points of each support.
    edges: Vec<[usize; 2]>,
    /// The absolute determinant of the edge vectors.
    volume: i64,
    /// Row `k` has the product `volume` with edge `k`, and zero with the other edges.
    dual: Vec<i64>,
}

/// A point that approaches the hyperplane of a cell, and meets it at the time `gap / speed`.
#[derive(Clone, Copy)]
struct Wall {
    support: usize,
    point: usize,
    gap: i128,
    speed: i128,
}

impl Wall {
    fn compare(&self, other: &Self) -> Ordering {
        match (self.gap.checked_mul(other.speed), other.gap.checked_mul(self.speed)) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => {
                let product = |a: i128, b: i128| Integer::from(a) * Integer::from(b);
                product(self.gap, other.speed).cmp(&product(other.gap, self.speed))
            }
        }
    }
}

enum Event {
    Meets(Wall),
    Tie,
    Never,
}

struct Regeneration {
    supports: Vec<Support>,
    /// The largest hyperplane coefficient whose products with points cannot overflow.
    safe: u128,
}

impl Regeneration {
    fn new(polytopes: &[Polytope], lifting: &mut Lifting) -> Result<Self, Error> {
        let m = polytopes.len();
        let mut supports = Vec::with_capacity(m);
        for (k, polytope) in polytopes.iter().enumerate() {
            let vertices = polytope.vertices();
            let corner: Vec<i64> =
                (0..m).map(|i| vertices.iter().fold(i64::MAX, |low, v| low.min(v[i]))).collect();
            let shifted = vertices.iter().map(|vertex| Lifted {
                entries: (0..m).map(|i| (i, vertex[i] - corner[i])).filter(|e| e.1 != 0).collect(),
                height: lifting.next(),
            });
            let shifted: Vec<_> = shifted.collect();
            let degree = |p: &Lifted| p.entries.iter().fold(0, |sum, e| e.1.saturating_add(sum));
            let width = shifted.iter().map(degree).fold(1, i64::max);
            if width > MAX_WIDTH {
                let what = "the width of a polytope in a mixed volume";
                return Err(Error::TooLarge { what, limit: MAX_WIDTH as u64 });
            }
            // All but two vertices are lifted high, so the first cell has the edges (0, e_k).
            let before = (0..=m).map(|i| Lifted {
                entries: if i == 0 { Vec::new() } else { vec![(i - 1, 1)] },
                height: lifting.next() + if i == 0 || i == k + 1 { 0 } else { 1 << 31 },
            });
            let before: Vec<_> = before.collect();
            let scaled = before.iter().map(|point| Lifted {
                entries: point.entries.iter().map(|&(axis, _)| (axis, width)).collect(),
                height: point.height * width,
            });
            supports.push(Support { during: scaled.chain(shifted).collect(), before, width });
        }
        let widest = supports.iter().map(|support| support.width).fold(1, i64::max);
        Ok(Self { supports, safe: (1 << 124) / widest as u128 })
    }

    fn points(&self, support: usize, stage: usize) -> &[Lifted] {
        let Support { before, during, .. } = &self.supports[support];
        if support > stage { before } else { during }
    }

    /// Visits the mixed cells, and says whether the lifting has turned out to be generic.
    fn run(
        &self,
        budget: &mut Budget,
        visit: &mut dyn FnMut(&Cell) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let m = self.supports.len();
        let mut first = Cell {
            stage: 0,
            edges: (0..m).map(|k| [0, k + 1]).collect(),
            volume: 1,
            dual: (0..m * m).map(|i| i64::from(i / m == i % m)).collect(),
        };
        first.stretch(self.supports[0].width)?;
        let size = |s: &Support| s.during.iter().map(|p| 4 + p.entries.len()).sum::<usize>();
        let step_cost = 2 * m * m + self.supports.iter().map(size).sum::<usize>();
        let mut pending = vec![first];
        while let Some(mut cell) = pending.pop() {
            budget.spend(step_cost)?;
            match self.next_event(&cell)? {
                Event::Tie => return Ok(false),
                Event::Meets(wall) => self.cross(cell, wall, &mut pending)?,
                Event::Never if cell.edges[cell.stage].iter().any(|&point| point <= m) => {}
                Event::Never if cell.stage + 1 == m => visit(&cell)?,
                Event::Never => {
                    cell.stage += 1;
                    cell.stretch(self.supports[cell.stage].width)?;
                    pending.push(cell);
                }
            }
        }
        Ok(true)
    }

    /// The gradient of the cell's hyperplane, times its volume.
    fn slope(&self, cell: &Cell) -> Result<Vec<i128>, Error> {
        let (m, stage) = (self.supports.len(), cell.stage);
        let mut slope = vec![0; m];
        for (k, (row, &[a, b])) in cell.dual.chunks_exact(m).zip(&cell.edges).enumerate() {
            let points = self.points(k, stage);
            let rise = i128::from(points[b].height - points[a].height);
            slope.iter_mut().zip(row).for_each(|(sum, &x)| *sum += rise * i128::from(x));
        }
        if slope.iter().any(|x| x.unsigned_abs() > self.safe) {
            return Err(OVERFLOW);
        }
        Ok(slope)
    }

    fn next_event(&self, cell: &Cell) -> Result<Event, Error> {
        let (m, stage) = (self.supports.len(), cell.stage);
        let rises = |point: usize| i128::from(point <= m);
        let [a, b] = cell.edges[stage];
        if a > m && b > m {
            return Ok(Event::Never);
        }
        // The hyperplane is `(slope + time · drift) / volume`.
        let slope = self.slope(cell)?;
        let row = &cell.dual[stage * m..][..m];
        let drift: Vec<_> = row.iter().map(|&x| (rises(b) - rises(a)) * i128::from(x)).collect();
        let volume = i128::from(cell.volume);
        let gap = |p: &Lifted| volume * i128::from(p.height) - p.dot(&slope);
        let (mut first, mut tied) = (None::<Wall>, false);
        for support in 0..m {
            let points = self.points(support, stage);
            let own = if support == stage { volume } else { 0 };
            let velocity = |point: usize| own * rises(point) - points[point].dot(&drift);
            let base = cell.edges[support][0];
            let (base_gap, base_velocity) = (gap(&points[base]), velocity(base));
            for point in if support < stage { m + 1 } else { 0 }..points.len() {
                let speed = base_velocity - velocity(point);
                if speed > 0 {
                    let wall = Wall { support, point, gap: gap(&points[point]) - base_gap, speed };
                    match first.map_or(Ordering::Less, |first| wall.compare(&first)) {
                        Ordering::Less => (first, tied) = (Some(wall), false),
                        Ordering::Equal => tied = true,
                        Ordering::Greater => {}
                    }
                }
            }
        }
        Ok(if tied { Event::Tie } else { first.map_or(Event::Never, Event::Meets) })
    }

    /// Pushes the cells beyond the wall. Where two cells merge, only one of them goes on.
    fn cross(&self, mut cell: Cell, wall: Wall, pending: &mut Vec<Cell>) -> Result<(), Error> {
        let (m, k, c) = (self.supports.len(), wall.support, wall.point);
        let (points, [a, b]) = (self.points(k, cell.stage), cell.edges[k]);
        // The coordinates of `c - a` in the basis of edges, times the volume.
        let coordinate = |row: &[i64]| {
            let dot = |p: &Lifted| -> i128 {
                p.entries.iter().map(|&(i, x)| i128::from(row[i]) * i128::from(x)).sum()
            };
            narrow(dot(&points[c]) - dot(&points[a]))
        };
        let mut edge = cell.dual.chunks_exact(m).map(coordinate).collect::<Result<Vec<_>, _>>()?;
        let (along, volume) = (edge[k], cell.volume);
        let keeps_a = along > 0 && (along <= volume || c < a);
        let keeps_b = along < volume && (along >= 0 || c < b);
        if keeps_a && keeps_b {
            let mut twin = cell.clone();
            twin.replace(k, [a, c], &edge)?;
            pending.push(twin);
        }
        if keeps_b {
            edge[k] = along.checked_sub(volume).ok_or(OVERFLOW)?;
            cell.replace(k, [b, c], &edge)?;
        } else if keeps_a {
            cell.replace(k, [a, c], &edge)?;
        } else {
            return Ok(());
        }
        pending.push(cell);
        Ok(())
    }
}

impl Cell {
    /// Multiplies the edge of the current stage by `factor`.
    fn stretch(&mut self, factor: i64) -> Result<(), Error> {
        let m = self.edges.len();
        let others = self.dual.chunks_exact_mut(m).enumerate().filter(|(k, _)| *k != self.stage);
        for entry in others.flat_map(|(_, row)| row).chain([&mut self.volume]) {
            *entry = narrow(i128::from(*entry) * i128::from(factor))?;
        }
        Ok(())
    }

    /// Replaces edge `k` by the one with these scaled coordinates: a fraction-free pivot.
    fn replace(&mut self, k: usize, ends: [usize; 2], edge: &[i64]) -> Result<(), Error> {
        let m = self.edges.len();
        let volume = edge[k].checked_abs().ok_or(OVERFLOW)?;
        let pivot: Vec<i64> =
            self.dual[k * m..][..m].iter().map(|x| x * edge[k].signum()).collect();
        for (j, row) in self.dual.chunks_exact_mut(m).enumerate() {
            if j == k {
                row.copy_from_slice(&pivot);
            } else if edge[j] != 0 || volume != self.volume {
                for (entry, &p) in row.iter_mut().zip(&pivot) {
                    let minor = i128::from(*entry) * i128::from(volume)
                        - i128::from(edge[j]) * i128::from(p);
                    *entry = match narrow(minor) {
                        Ok(minor) => minor / self.volume,
                        Err(_) => narrow(minor / i128::from(self.volume))?,
                    };
                }
            }
        }
        (self.edges[k], self.volume) = (ends, volume);
        Ok(())
    }
}

/// The value as a word that can be negated.
fn narrow(value: i128) -> Result<i64, Error> {
    if value.unsigned_abs() <= i64::MAX as u128 { Ok(value as i64) } else { Err(OVERFLOW) }
}
