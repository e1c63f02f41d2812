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

use cheb_poly::Equation;
use cheb_roots::Interval;
use cheb_roots::internal::{Big, DoubleDouble, Polynomial, Run};
use rayon::prelude::*;

use crate::bound::Bound;
use crate::cell::{self, Cell};
use crate::model::{ACCURACY_FLOOR, noise_tail, scaled_coefficients};
use crate::root::{Root, WANTED_ERROR};
use crate::search::Found;
use grid::{Grid, ORDERS};
use panel::{Finding, Panel, REACH};

/// From this degree on, panels are faster than subdivision. Tuned.
pub(crate) const LEAST_DEGREE: usize = 48;

/// With more cells in doubt than this, transforms in double-double are cheaper than a model of each.
const MANY_DOUBTS: usize = 16;

/// A piece that gets a fresh model spans at most this many radians of `T_n`, and there are at most so
/// many coefficients in all pieces together.
const PIECE_ANGLE: f64 = 100.0;
const MAX_PIECE_TERMS: usize = 400_000_000;

/// From this many panels on, threads are worth waking. Tuned.
const PARALLEL_PANELS: usize = 1024;

pub(crate) struct LongSeries<'a> {
    equation: &'a Equation,
    /// The coefficients times `2^shift`, rounded, with the zeros among them.
    coefficients: Vec<f64>,
    shift: i64,
    /// Their 1-norm, rounded or not.
    norm: Bound,
}

/// What the panels of one grid have in common.
struct Models {
    value_error: Bound,
    slope_error: Bound,
    /// The typical size of the error in a value, apart from the rounding of the panel itself.
    noise: f64,
}

impl<'a> LongSeries<'a> {
    pub(crate) fn new(equation: &'a Equation, degree: usize) -> Self {
        let ((shift, terms), mut coefficients) =
            (scaled_coefficients(equation), vec![0.0; degree + 1]);
        terms.for_each(|(k, c)| coefficients[k[0] as usize] = c);
        let norm = Bound::computed(coefficients.iter().map(|c| c.abs()).sum(), degree + 2);
        Self { equation, coefficients, shift, norm }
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

    /// The noise tail goes into the error, so it costs one pass.
    fn in_doubles(&self, wanted: &[Interval], run: &Run) -> Found {
        let squares: Vec<_> = self.coefficients.iter().map(|c| c * c).collect();
        let (head, tail) = self.coefficients.split_at(noise_tail(&squares));
        let grid = Grid::new(head.len() - 1);
        let size = Bound::computed(tail.iter().map(|c| c.abs()).sum(), tail.len());
        let error = grid.error::<f64>(self.norm, 0) + grid.remainder(head, ORDERS);
        let [signal, noise] = [&squares[..head.len()], &squares[head.len()..]]
            .map(|part| part.iter().sum::<f64>().sqrt());
        let models = Models {
            value_error: error + size,
            slope_error: error * ORDERS as f64 + size * grid.half_width() * squares.len() as f64,
            noise: noise + 2.0 * f64::EPSILON * signal,
        };
        let taylor = |class| grid.taylor(head, class, 0);
        self.on_grid(&grid, wanted, run, taylor, |values, j| {
            models.panel(values.orders(j), Bound::default())
        })
    }

    /// Twice the orders are computed. The later ones are small, and are bounded on each panel.
    fn in_double_double(&self, wanted: &[Interval], run: &Run) -> Found {
        let (rounded, precise) = (&self.coefficients, self.precise(&DoubleDouble::ZERO));
        let grid = Grid::new(rounded.len() - 1);
        let error = grid.error::<DoubleDouble>(self.norm, 0)
            + grid.error::<f64>(self.norm, ORDERS)
            + grid.remainder(rounded, 2 * ORDERS);
        let noise = 1e-3 * error.estimate();
        let models = Models { value_error: error, slope_error: error * (2 * ORDERS) as f64, noise };
        let taylor = |class| (grid.taylor(&precise, class, 0), grid.taylor(rounded, class, ORDERS));
        self.on_grid(&grid, wanted, run, taylor, |(first, later), j| {
            let first = first.orders(j);
            let rest =
                panel::size(&later.orders(j)) * Bound::computed(REACH.powi(ORDERS as i32), ORDERS);
            models.panel(first, rest + panel::size(&first).roundings(1))
        })
    }

    /// Solves each panel that meets one of the wanted intervals, which are sorted and disjoint.
    fn on_grid<T: Sync>(
        &self,
        grid: &Grid,
        wanted: &[Interval],
        run: &Run,
        taylor: impl Fn(usize) -> T + Sync,
        panel: impl Fn(&T, usize) -> (Panel, f64) + Sync,
    ) -> Found {
        let is_wanted = |x: Interval| {
            wanted
                .get(wanted.partition_point(|w| w.hi() < x.lo()))
                .is_some_and(|w| w.lo() <= x.hi())
        };
        let solve = |class: usize| {
            let mut found = Found::default();
            if !run.proceed("solving the panels", class, Some(grid.classes()), 0) {
                found.open.extend(wanted.iter().map(|&x| vec![x]));
                return found;
            }
            let values = taylor(class);
            for j in 0..grid.length() {
                let (panel, noise) = panel(&values, j);
                if panel.is_empty() {
                    continue;
                }
                let place = grid.place(class, j);
                if !is_wanted(place.range(-1.0, 1.0)) {
                    continue;
                }
                panel.isolate(&mut |finding| match finding {
                    Finding::Doubt([lo, hi]) => {
                        found.stalled.extend(
                            Some(place.range(lo, hi)).filter(|&x| is_wanted(x)).map(|x| vec![x]),
                        );
                    }
                    Finding::Root { at, radius, slope, sole_in } => {
                        let (x, rounding) = place.point(at);
                        let (slope, enclosure) =
                            (slope.abs() / place.speed(at), place.around(at, radius));
                        let sole_in =
                            place.within(sole_in).filter(|sole_in| enclosure.is_within(sole_in));
                        let tolerance = |floor: f64| WANTED_ERROR * slope * x.abs().max(floor);
                        match sole_in.filter(|_| noise <= tolerance(ACCURACY_FLOOR)) {
                            _ if !is_wanted(enclosure) => {}
                            Some(sole_in) => found.roots.push(Root {
                                point: vec![x],
                                enclosure: vec![enclosure],
                                sole_in: vec![sole_in],
                                precise: None,
                                // Only a root or two are so near zero, so they can have all their digits.
                                is_accurate: x.abs() > grid.half_width().estimate()
                                    || noise <= tolerance(0.0),
                                residual: Some(slope * rounding.abs() / self.norm.estimate()),
                            }),
                            None => found.stalled.push(cell::inflated(&[enclosure], 1.0)),
                        }
                    }
                });
            }
            found
        };
        let least = PARALLEL_PANELS.div_ceil(grid.length());
        let parts: Vec<_> =
            (0..grid.classes()).into_par_iter().with_min_len(least).map(solve).collect();
        let mut all = Found::default();
        parts.into_iter().for_each(|part| all.append(part));
        all
    }

    /// The cells, joined and cut so that each has a short model. Those past the limit are `given_up`.
    pub(crate) fn pieces(&self, cells: Vec<Cell>, given_up: &mut Vec<Cell>) -> Vec<Cell> {
        let n = self.coefficients.len();
        // It runs as acos x does within ±1, and as acosh |x| beyond.
        let angle = |x: f64| x.clamp(-1.0, 1.0).asin() + x.abs().max(1.0).acosh().copysign(x);
        let clusters = cell::clusters(cells, 0.0).into_iter();
        let mut open: Vec<_> =
            clusters.map(|cluster| cell::inflated(&cluster.hull, 0.01)[0]).collect();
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
            true => evaluation::sharpen(&self.precise(&DoubleDouble::ZERO), x, sole_in),
            false => evaluation::sharpen(&self.precise(&Big::zero(bits.max(128))), x, sole_in),
        }
    }

    /// The relative backward error at a point.
    pub(crate) fn residual(&self, x: f64) -> f64 {
        match self.fits_double_double(x) {
            true => evaluation::residual(&self.precise(&DoubleDouble::ZERO), x),
            false => evaluation::residual(&self.precise(&Big::zero(128)), x),
        }
    }

    /// Whether `T_n(x)` is far from overflow.
    fn fits_double_double(&self, x: f64) -> bool {
        self.coefficients.len() as f64 * x.abs().max(1.0).acosh() < 400.0
    }

    /// The coefficients times `2^shift`, in the precision of `zero`.
    fn precise<R: cheb_roots::internal::Real>(&self, zero: &R) -> Vec<R> {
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
