//! The real roots of one long Chebyshev series, in `O(n log n)` operations.
//!
//! With `x = cos θ`, a series of degree `n` is band-limited: its `p`-th derivative in `θ` is at most
//! `n^p Σ|c_k|`. So `[0, π]` is cut into some `2n` panels, a few Fourier transforms give a Taylor model
//! on every one, and after that each exclusion and each proof costs `O(1)`.

mod evaluation;
mod fourier;
mod grid;
mod outside;
mod panel;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use cheb_arith::number::{Arithmetic, DoubleDouble, Lanes, Real};
use cheb_arith::{Big, Interval};
use cheb_poly::Equation;
use cheb_roots::evaluation::Polynomial;
use cheb_roots::solver::Run;
use smallvec::smallvec;

use crate::bound::{Bound, TYPICAL_ERROR};
use crate::cell;
use crate::cell::Cell;
use crate::model::{ACCURACY_FLOOR, noise_tail, scaled_coefficients};
use crate::root::{Root, WANTED_ERROR};
use crate::search::Found;
use crate::work::map_with;
use grid::{Grid, Place};
use panel::{Finding, ORDERS, Panel, REACH};

/// From this degree on, panels are faster than subdivision. Tuned.
pub(crate) const LEAST_DEGREE: usize = 48;

/// With more cells in doubt than this, transforms in double-double are cheaper than a model of each. Tuned.
const MANY_DOUBTS: usize = 16;

/// A piece that gets a fresh model spans at most this many radians of `T_n`, and there are at most so
/// many coefficients in all pieces together. Tuned, and a limit.
const PIECE_ANGLE: f64 = 100.0;
const MAX_PIECE_TERMS: usize = 400_000_000;

/// A root within this share of a panel from zero is rare, and so can have all its digits. Tuned.
const NEAR_ZERO: f64 = 1.0 / 32.0;

/// The work of one panel, and of one coefficient in an evaluation in double-double. Measured.
const WORK_PER_PANEL: u64 = 200;
const WORK_PER_TERM: u64 = 20;

/// Pieces overlap by this share, so that a root on a cut is inside one. Tuned.
const PIECE_MARGIN: f64 = 0.01;

/// Double-double is far from overflow while `ln T_n(x)` is below this. Tuned.
const MODERATE_GROWTH: f64 = 400.0;

pub(crate) struct LongSeries<'a> {
    equation: &'a Equation,
    /// The coefficients times `2^shift`, rounded, with the zeros among them.
    coefficients: Vec<f64>,
    shift: i64,
    /// The same in double-double, made when they are first needed.
    double_doubles: OnceLock<Vec<DoubleDouble>>,
    /// About their 1-norm.
    norm: f64,
}

/// What the panels of one grid have in common.
struct Models {
    value_error: Bound,
    slope_error: Bound,
    /// The typical size of the error in a value, apart from the rounding of the panel itself.
    noise: f64,
}

/// A [`Root`] in few bytes, until all are sorted.
struct PanelRoot {
    x: f64,
    enclosure: Interval,
    sole_in: Interval,
    is_accurate: bool,
    residual: f64,
}

impl<'a> LongSeries<'a> {
    pub(crate) fn new(equation: &'a Equation, degree: usize) -> Self {
        let ((shift, terms), mut coefficients) =
            (scaled_coefficients(equation), vec![0.0; degree + 1]);
        terms.for_each(|(k, c)| coefficients[k[0] as usize] = c);
        let norm = coefficients.iter().map(|c| c.abs()).sum();
        Self { equation, coefficients, shift, double_doubles: OnceLock::new(), norm }
    }

    /// The roots in `x` that panels prove, and stalled cells that hold any others.
    pub(crate) fn search<'p>(
        &self,
        x: Interval,
        sized: impl Fn() -> &'p Polynomial,
        run: &Run,
    ) -> Found {
        let mut found = Found::default();
        if let Some(inside) = x.intersection(&Interval::between(-1.0, 1.0)) {
            found = self.in_doubles(&[inside], run);
            if found.stalled.len() > MANY_DOUBTS && found.open.is_empty() {
                let doubts = cell::clusters(std::mem::take(&mut found.stalled), 0.0);
                let mut doubts: Vec<_> =
                    doubts.into_iter().map(|cluster| cluster.hull[0]).collect();
                doubts.sort_by(|a, b| a.lo().total_cmp(&b.lo()));
                found.append(self.in_double_double(&doubts, run));
            }
        }
        for (sign, side) in [(-1.0, -x), (1.0, x)].into_iter().filter(|(_, side)| side.hi() > 1.0) {
            let doubts = outside::doubts(sized(), sign, [side.lo().max(1.0), side.hi()], run);
            found.stalled.extend(
                doubts.into_iter().map(|doubt| vec![if sign < 0.0 { -doubt } else { doubt }]),
            );
        }
        found.stalled =
            found.stalled.iter().filter_map(|cell| cell::intersection(cell, &[x])).collect();
        found
    }

    /// The panels of `[-1, 1]` on which `sign` times the series may be as low as it is anywhere on `inner`.
    pub(crate) fn lowest(&self, inner: Interval, sign: f64) -> Vec<Interval> {
        let (head, grid, models) = self.models_in_doubles();
        let (mut values, mut ceiling, mut kept) = (grid.taylor(), f64::INFINITY, Vec::new());
        for class in 0..grid.classes() {
            grid.expand(head, class, 0, &mut values);
            for j in 0..grid.length() {
                let (panel, _) = models.panel(values.orders(j), Bound::default());
                let middle = sign * panel.coefficients[0];
                let around = |radius: Bound| radius.around(middle).unwrap_or(inner.everything());
                let lower = around(panel.variation() + panel.value_error).lo();
                if lower <= ceiling {
                    let side = grid.place(class, j).range(-1.0, 1.0);
                    if side.is_within(&inner) {
                        ceiling = ceiling.min(around(panel.value_error).hi());
                    }
                    kept.extend(
                        side.intersection(&cell::inflated(&[inner], 0.0)[0]).map(|_| (side, lower)),
                    );
                }
            }
        }
        kept.into_iter().filter(|panel| panel.1 <= ceiling).map(|panel| panel.0).collect()
    }

    /// The noise tail goes into the error, so it costs one pass. The coefficients before it come first.
    fn models_in_doubles(&self) -> (&[f64], Grid, Models) {
        let squares: Vec<_> = self.coefficients.iter().map(|c| c * c).collect();
        let (head, tail) = self.coefficients.split_at(noise_tail(&squares));
        let [signal, noise] = [&squares[..head.len()], &squares[head.len()..]]
            .map(|part| part.iter().sum::<f64>().sqrt());
        let grid = Grid::new(head, f64::EPSILON * signal);
        let size = Bound::computed(tail.iter().map(|c| c.abs()).sum(), tail.len() + 1);
        let error = grid.error::<f64>(0) + grid.remainder(ORDERS);
        let models = Models {
            value_error: error + size,
            slope_error: error * ORDERS as f64 + size * grid.half_width() * squares.len() as f64,
            noise: noise + 2.0 * f64::EPSILON * signal,
        };
        (head, grid, models)
    }

    fn in_doubles(&self, wanted: &[Interval], run: &Run) -> Found {
        let (head, grid, models) = self.models_in_doubles();
        self.on_grid(
            (&grid, wanted, run),
            || grid.taylor(),
            |class, values| grid.expand(head, class, 0, values),
            #[inline(always)]
            |values, j| models.panel(values.orders(j), Bound::default()),
        )
    }

    /// Twice the orders are computed. The later ones are small, and are bounded on each panel.
    fn in_double_double(&self, wanted: &[Interval], run: &Run) -> Found {
        let (rounded, precise) = (&self.coefficients, self.double_doubles());
        let grid = Grid::new(rounded, 0.0);
        let error =
            grid.error::<DoubleDouble>(0) + grid.error::<f64>(ORDERS) + grid.remainder(2 * ORDERS);
        let noise = TYPICAL_ERROR * error.estimate();
        let models = Models { value_error: error, slope_error: error * (2 * ORDERS) as f64, noise };
        self.on_grid(
            (&grid, wanted, run),
            || (grid.taylor(), grid.taylor()),
            |class, (first, later)| {
                grid.expand(precise, class, 0, first);
                grid.expand(rounded, class, ORDERS, later);
            },
            |(first, later), j| {
                let first = first.orders(j);
                let rest = panel::size(&later.orders(j)) * Bound::of(REACH).power(ORDERS);
                models.panel(first, rest + panel::size(&first).roundings(1))
            },
        )
    }

    /// Solves each panel that meets one of the wanted intervals, which are sorted and disjoint.
    fn on_grid<T>(
        &self,
        (grid, wanted, run): (&Grid, &[Interval], &Run),
        room: impl Fn() -> T + Send + Sync,
        expand: impl Fn(usize, &mut T) + Sync,
        panel: impl Fn(&T, usize) -> (Panel, f64) + Sync,
    ) -> Found {
        let is_all_wanted = wanted == [Interval::between(-1.0, 1.0)];
        let is_wanted = |x: Interval| {
            wanted
                .get(wanted.partition_point(|w| w.hi() < x.lo()))
                .is_some_and(|w| w.lo() <= x.hi())
        };
        let solve = |values: &mut T, class: usize| {
            let (mut roots, mut doubts, mut findings) = (Vec::new(), Vec::new(), Vec::new());
            run.proceed("solving the panels", class, Some(grid.classes()), 0).then_some(())?;
            expand(class, values);
            Lanes::dispatch(
                #[inline(always)]
                || {
                    for j in 0..grid.length() {
                        let (panel, noise) = panel(values, j);
                        if panel.is_empty() {
                            continue;
                        }
                        let place = grid.place(class, j);
                        if is_all_wanted || is_wanted(place.range(-1.0, 1.0)) {
                            panel.isolate(&mut findings);
                        }
                        for finding in findings.drain(..) {
                            match self.placed(finding, &place, noise, grid) {
                                Ok(root) => roots.extend(is_wanted(root.enclosure).then_some(root)),
                                Err(doubt) => doubts.extend(is_wanted(doubt).then_some(doubt)),
                            }
                        }
                    }
                },
            );
            Some((roots, doubts))
        };
        let work = WORK_PER_PANEL * (grid.classes() * grid.length()) as u64;
        let parts = map_with((0..grid.classes()).collect(), work, room, solve);
        let mut found = Found::default();
        if parts.iter().any(Option::is_none) {
            found.open.extend(wanted.iter().map(|&x| vec![x]));
        }
        let parts = || parts.iter().flatten();
        found.stalled.extend(parts().flat_map(|part| &part.1).map(|&doubt| vec![doubt]));
        let mut roots: Vec<_> =
            parts().flat_map(|part| &part.0).map(|root| (root.x, root)).collect();
        roots.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        found.roots.extend(roots.into_iter().map(|(x, root)| Root {
            point: smallvec![x],
            enclosure: smallvec![root.enclosure],
            sole_in: smallvec![root.sole_in],
            precise: None,
            is_accurate: root.is_accurate,
            residual: Some(root.residual),
        }));
        found
    }

    /// A finding in the coordinate `x`: an accurate root, or else an interval that is left in doubt.
    #[inline(always)]
    fn placed(
        &self,
        finding: Finding,
        place: &Place,
        noise: f64,
        grid: &Grid,
    ) -> Result<PanelRoot, Interval> {
        let (at, radius, slope, sole_in) = match finding {
            Finding::Doubt([lo, hi]) => return Err(place.range(lo, hi)),
            Finding::Root { at, radius, slope, sole_in } => (at, radius, slope, sole_in),
        };
        let (x, rounding) = place.point(at);
        let (slope, enclosure) = (slope.abs() / place.speed(at), place.around(at, radius));
        let is_within = |floor: f64| noise <= WANTED_ERROR * slope * x.abs().max(floor);
        match place.within(sole_in) {
            Some(sole_in) if enclosure.is_within(&sole_in) && is_within(ACCURACY_FLOOR) => {
                let is_accurate =
                    x.abs() > NEAR_ZERO * grid.half_width().estimate() || is_within(0.0);
                let residual = slope * rounding.abs() / self.norm;
                Ok(PanelRoot { x, enclosure, sole_in, is_accurate, residual })
            }
            _ => Err(cell::inflated(&[enclosure], 1.0)[0]),
        }
    }

    /// The cells, joined and cut so that each has a short model. Those past the limit are `given_up`.
    pub(crate) fn pieces(&self, cells: Vec<Cell>, given_up: &mut Vec<Cell>) -> Vec<Cell> {
        let n = self.coefficients.len();
        // It runs as acos x does within ±1, and as acosh |x| beyond.
        let angle = |x: f64| x.clamp(-1.0, 1.0).asin() + x.abs().max(1.0).acosh().copysign(x);
        let clusters = cell::clusters(cells, 0.0).into_iter();
        let mut open: Vec<_> =
            clusters.map(|cluster| cell::inflated(&cluster.hull, PIECE_MARGIN)[0]).collect();
        let mut pieces = Vec::new();
        while let Some(x) = open.pop() {
            if n * pieces.len() >= MAX_PIECE_TERMS {
                given_up.push(vec![x]);
            } else if n as f64 * (angle(x.hi()) - angle(x.lo())) <= PIECE_ANGLE {
                pieces.push(vec![x]);
            } else {
                open.extend([
                    Interval::between(x.lo(), x.middle()),
                    Interval::between(x.middle(), x.hi()),
                ]);
            }
        }
        pieces
    }

    /// An enclosure of the one root in `sole_in`, which is near `x`.
    pub(crate) fn sharpen(
        &self,
        x: f64,
        sole_in: &Interval<Big>,
        bits: u32,
    ) -> Option<Interval<Big>> {
        match bits <= evaluation::DOUBLE_DOUBLE_BITS && self.fits_double_double(x) {
            true => evaluation::sharpen(self.double_doubles(), x, sole_in),
            false => evaluation::sharpen(&self.precise(&Big::zero(bits.max(128))), x, sole_in),
        }
    }

    /// The relative backward error at each point.
    pub(crate) fn residuals(&self, points: Vec<f64>) -> Vec<f64> {
        let work = WORK_PER_TERM * (points.len() * self.coefficients.len()) as u64;
        let residual = |(): &mut (), x: f64| match self.fits_double_double(x) {
            true => evaluation::residual(self.double_doubles(), x),
            false => evaluation::residual(&self.precise(&Big::zero(128)), x),
        };
        map_with(points, work, || (), residual)
    }

    fn double_doubles(&self) -> &[DoubleDouble] {
        self.double_doubles.get_or_init(|| self.precise(&DoubleDouble::ZERO))
    }

    /// Whether `T_n(x)` is far from overflow.
    fn fits_double_double(&self, x: f64) -> bool {
        self.coefficients.len() as f64 * x.abs().max(1.0).acosh() < MODERATE_GROWTH
    }

    /// The coefficients times `2^shift`, in the precision of `zero`.
    fn precise<R: Real>(&self, zero: &R) -> Vec<R> {
        let mut precise = vec![zero.clone(); self.coefficients.len()];
        for (k, c) in self.equation.terms() {
            precise[k[0] as usize] = match self.coefficients[k[0] as usize] {
                scaled if c.is_double() && scaled.is_normal() => zero.with(scaled),
                _ => zero.with_rational(&c.exact().unwrap_or_default().re, self.shift),
            };
        }
        precise
    }
}

impl Models {
    /// A panel with a further error, and the typical size of all its error.
    #[inline(always)]
    fn panel(&self, coefficients: [f64; ORDERS], error: Bound) -> (Panel, f64) {
        let panel = Panel {
            coefficients,
            value_error: self.value_error + error,
            slope_error: self.slope_error + error * (2 * ORDERS) as f64,
        };
        (panel, self.noise + error.estimate())
    }
}
