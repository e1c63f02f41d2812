//! Gauss-Newton descent to a zero that may be singular or not isolated. Nothing here is a proof, and the
//! thresholds are tuned.

use cheb_arith::interval::Endpoint;
use cheb_arith::interval::Round::Near;
use cheb_arith::linear::invert;
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_formula::kernel::{Domain, Evaluator};

use crate::cell;
use crate::cell::Cell;
use crate::cost::evaluation_cost;
use crate::search::Surroundings;
use crate::work::SECOND;

/// The precision of a probe that doubles cannot make, and the most work for one sample of it.
const PROBE_BITS: u32 = 256;
const MAX_PROBE_WORK: u64 = SECOND / 500;

/// A cell is tiny below this share of the box that is searched.
const TINY: f64 = 1e-6;

/// Damping is at least 2 to minus this share of the bits, and at least the second figure.
const DAMPING_SHARE: f64 = 0.85;
const LEAST_DAMPING: f64 = 1e-290;

/// A zero looks singular below this conditioning, or if a row has fallen to the second share of its size.
const SINGULAR_CONDITIONING: f64 = 1e-5;
const LOST_ROW: f64 = 1e-3;

/// Where steps end, each equation's zero set must be within this many tolerances.
const DISTANCE_TOLERANCES: f64 = 100.0;

/// Steps that shrink by a ratio in this range converge linearly. One that shrinks less is a setback, of
/// which there may be so many.
const LINEAR_RATIOS: std::ops::Range<f64> = 0.3..0.99;
const MAX_SETBACKS: usize = 6;

/// A ratio `q` is steady if it has changed by less than this times `(1 - q)²`.
const STEADY: f64 = 0.05;

/// How often a step that leaves the bounds or the domain is tried, at half the length each time.
const MAX_HALVINGS: i32 = 6;

/// Below this conditioning, so many damped steps lead back to the valley.
const VALLEY_CONDITIONING: f64 = 0.1;
const VALLEY_STEPS: usize = 5;

/// A probe measures in units of this many widths of its cell. It descends to the second share of a unit,
/// and goes as far as the third figure, since along a tangency cells resist far from the zero. The last is
/// how many units around a zero belong to it.
const PROBE_UNIT: f64 = 4.0;
const PROBE_TOLERANCE: f64 = 1e-7;
const PROBE_RANGE: f64 = 60.0;
const PROBE_REACH: f64 = 8.0;

/// The equations at one point.
pub(crate) struct Sample<E> {
    pub values: Vec<E>,
    /// By rows.
    pub jacobian: Vec<E>,
    /// Whether no value can be told from zero.
    pub vanishes: bool,
}

/// `None` stands for a point outside the domain.
pub(crate) type Sampler<'a, E> = dyn FnMut(&[E]) -> Option<Sample<E>> + 'a;

pub(crate) fn sampler<'a, E: Endpoint>(formulas: &'a Formulas, zero: &E) -> Box<Sampler<'a, E>> {
    let (mut evaluator, zero, m) =
        (Evaluator::new(formulas, zero).rounding_exponents(), zero.clone(), formulas.variables());
    Box::new(move |point| {
        let mut row: Vec<_> = point.iter().cloned().map(Interval::point).collect();
        let domain = evaluator.evaluate(&row);
        let vanishes =
            (0..m).all(|i| evaluator.value(i).contains(0.0) && evaluator.value(i).is_bounded());
        if domain == Domain::Empty || domain < Domain::Whole && !vanishes {
            return None;
        }
        // The middle of an enclosure of zero is rounding noise, which a flat row would magnify.
        let signal = |bound: &Interval<E>| {
            if bound.contains(0.0) && bound.is_bounded() { zero.clone() } else { bound.middle() }
        };
        let mut jacobian = vec![zero.clone(); m * m];
        for i in (0..m).filter(|_| domain == Domain::Whole) {
            evaluator.gradient(i, &mut row);
            jacobian[i * m..]
                .iter_mut()
                .zip(&row)
                .for_each(|(entry, bound)| *entry = signal(bound));
        }
        Some(Sample {
            values: (0..m).map(|i| signal(evaluator.value(i))).collect(),
            jacobian,
            vanishes,
        })
    })
}

/// A step in units of the scales, with what the linearisation showed.
struct Step<E> {
    change: Vec<E>,
    size: f64,
    /// The largest distance to an equation's zero set, to first order.
    distance: f64,
    /// About the least singular value of the Jacobian with rows of unit size.
    conditioning: f64,
}

fn dot<'a, E: Endpoint>(zero: &E, pairs: impl Iterator<Item = (&'a E, &'a E)>) -> E {
    pairs.fold(zero.clone(), |sum, (a, b)| sum.sum(&a.product(b, Near), Near))
}

fn row_size<E: Endpoint>(row: &[E], scales: &[f64]) -> E {
    let sizes = row
        .iter()
        .zip(scales)
        .map(|(entry, &scale)| entry.absolute().product(&entry.exactly(scale), Near));
    sizes.fold(row[0].exactly(0.0), |sum, size| sum.sum(&size, Near))
}

/// Solves `(JᵀJ + damping) δ = Jᵀf`.
fn step<E: Endpoint>(sample: &Sample<E>, scales: &[f64], damping: f64) -> Option<Step<E>> {
    let (m, zero) = (scales.len(), sample.values[0].exactly(0.0));
    let (mut rows, mut values, mut distance) = (Vec::new(), Vec::new(), 0.0f64);
    for (row, value) in sample.jacobian.chunks_exact(m).zip(&sample.values) {
        let size = row_size(row, scales);
        let factor = if size > zero { size.inverse(Near) } else { zero.clone() };
        let scaled = |(entry, &scale): (&E, &f64)| {
            entry.product(&factor, Near).product(&zero.exactly(scale), Near)
        };
        rows.extend(row.iter().zip(scales).map(scaled));
        values.push(value.product(&factor, Near));
        let is_flat = size == zero && *value != zero;
        distance = distance.max(if is_flat {
            f64::INFINITY
        } else {
            value.product(&factor, Near).double(Near).abs()
        });
    }
    let column = |j: usize| rows.iter().skip(j).step_by(m);
    let entry = |index: usize| {
        let product = dot(&zero, column(index / m).zip(column(index % m)));
        product.sum(&zero.exactly(if index.is_multiple_of(m + 1) { damping } else { 0.0 }), Near)
    };
    let (normal, mut inverse): (Vec<_>, _) =
        ((0..m * m).map(entry).collect(), vec![zero.clone(); m * m]);
    invert(&normal, &vec![1.0; m], &mut inverse).then_some(())?;
    let gradient: Vec<_> = (0..m).map(|j| dot(&zero, column(j).zip(&values))).collect();
    let change: Vec<_> =
        inverse.chunks_exact(m).map(|row| dot(&zero, row.iter().zip(&gradient))).collect();
    let largest = |entries: &[E]| entries.iter().map(|entry| entry.double(Near).abs()).sum::<f64>();
    Some(Step {
        size: largest(&change),
        conditioning: largest(&inverse).sqrt().recip(),
        change,
        distance,
    })
}

/// Where a descent converged.
pub(crate) struct Zero<E> {
    pub point: Vec<E>,
    /// Whether the Jacobian there is nearly singular, or has nearly lost a row on the way.
    pub looks_singular: bool,
}

/// Descends from `point` without leaving `bounds`, until steps are below `tolerance` times the scales.
///
/// At a singular zero Newton's method converges linearly along a curved valley, or leaves it. So
/// after each step the point is led back to the valley by damped steps, and once the steps shrink by
/// a steady ratio, their geometric series is summed.
pub(crate) fn descend<E: Endpoint>(
    sample_at: &mut Sampler<'_, E>,
    mut point: Vec<E>,
    scales: &[f64],
    bounds: &[Interval],
    tolerance: f64,
) -> Option<Zero<E>> {
    let least_damping =
        (-DAMPING_SHARE * f64::from(point[0].precision())).exp2().max(LEAST_DAMPING);
    let mut sample = sample_at(&point)?;
    let sizes = |sample: &Sample<E>| -> Vec<_> {
        sample.jacobian.chunks_exact(scales.len()).map(|row| row_size(row, scales)).collect()
    };
    let first_sizes = sizes(&sample);
    let (mut previous, mut previous_ratio, mut setbacks) = (f64::INFINITY, 0.0, 0);
    for _ in 0..point[0].precision() {
        let full = step(&sample, scales, least_damping)?;
        if sample.vanishes || full.size <= tolerance {
            let shrunk =
                |(now, first): (E, &E)| now <= first.product(&first.exactly(LOST_ROW), Near);
            let looks_singular = full.conditioning < SINGULAR_CONDITIONING
                || sizes(&sample).into_iter().zip(&first_sizes).any(shrunk);
            return (sample.vanishes || full.distance <= DISTANCE_TOLERANCES * tolerance)
                .then_some(Zero { point, looks_singular });
        }
        let ratio = full.size / previous;
        setbacks += usize::from(ratio.is_nan() || ratio > LINEAR_RATIOS.end);
        if setbacks > MAX_SETBACKS {
            return None;
        }
        let is_steady = LINEAR_RATIOS.contains(&ratio)
            && (ratio - previous_ratio).abs() < STEADY * (1.0 - ratio).powi(2);
        let multiple = if is_steady { (1.0 - ratio).recip().round() } else { 1.0 };
        (previous, previous_ratio) =
            if is_steady { (f64::INFINITY, 0.0) } else { (full.size, ratio) };

        let mut take = |from: &[E], step: &Step<E>, multiple: f64| {
            (0..MAX_HALVINGS).map(|halvings| multiple * 0.5f64.powi(halvings)).find_map(|length| {
                let shift = |j: usize| {
                    step.change[j]
                        .product(&from[j].exactly(scales[j]), Near)
                        .product(&from[j].exactly(length), Near)
                };
                let to: Vec<_> =
                    (0..from.len()).map(|j| from[j].difference(&shift(j), Near)).collect();
                let is_inside =
                    to.iter().zip(bounds).all(|(x, bound)| bound.contains(x.double(Near)));
                Some((is_inside.then(|| sample_at(&to))??, to))
            })
        };
        (sample, point) = take(&point, &full, multiple)?;
        for _ in 0..if full.conditioning < VALLEY_CONDITIONING { VALLEY_STEPS } else { 0 } {
            let Some(damped) =
                step(&sample, scales, full.conditioning).filter(|_| !sample.vanishes)
            else {
                break;
            };
            (sample, point) = take(&point, &damped, 1.0)?;
        }
    }
    None
}

/// Descends from the middle of a cell, looking for a singular zero near it.
pub(crate) fn probe<E: Endpoint>(
    sample_at: &mut Sampler<'_, E>,
    zero: &E,
    cell: &Cell,
) -> Option<Surroundings> {
    zero_near(sample_at, zero, cell)?
}

/// `None` if descent reaches no zero, and `Some(None)` if it reaches a regular one.
fn zero_near<E: Endpoint>(
    sample_at: &mut Sampler<'_, E>,
    zero: &E,
    cell: &Cell,
) -> Option<Option<Surroundings>> {
    let widths: Vec<_> = cell.iter().map(|x| PROBE_UNIT * x.width() + cell::floor(x)).collect();
    let around = |cell: &Cell, count: f64| -> Cell {
        cell.iter().zip(&widths).map(|(x, width)| x.widened(&(count * width))).collect()
    };
    let bounds: Cell =
        around(cell, PROBE_RANGE).iter().map(|x| x.widened(&x.magnitude())).collect();
    let middle = cell.iter().map(|x| zero.exactly(x.middle())).collect();
    let found = descend(sample_at, middle, &widths, &bounds, PROBE_TOLERANCE)?;
    let point: Vec<_> = found.point.iter().map(|x| x.double(Near)).collect();
    let reach = around(&cell::hull(cell, &cell::ball(&point, 0.0)), PROBE_REACH);
    Some(found.looks_singular.then_some(Surroundings { reach, widths }))
}

/// As [`probe`], in doubles if that is asked and they can see the equations around the zero, and else
/// with more digits. Where a series has decayed below its rounding errors, any point looks like one.
pub(crate) fn probe_series(
    formulas: &Formulas,
    cell: &Cell,
    in_doubles: bool,
) -> Option<Surroundings> {
    if in_doubles {
        let mut sample_at = sampler(formulas, &0.0);
        let zero = probe(&mut sample_at, &0.0, cell)?;
        let mut is_seen = |side: f64| {
            let share = |j: usize| 0.5 + side * 0.4 / (j as f64 + 1.3).sqrt();
            let sides = zero.reach.iter().enumerate();
            let point: Vec<_> = sides.map(|(j, x)| x.lo() + share(j) * x.width()).collect();
            sample_at(&point).is_some_and(|sample| !sample.values.contains(&0.0))
        };
        if is_seen(-1.0) && is_seen(1.0) {
            return Some(zero);
        }
    }
    probe_closely(formulas, cell)
}

/// As [`probe`]. From a tiny cell, the Jacobian may be too near singular for doubles to take a step.
pub(crate) fn probe_formulas<E: Endpoint>(
    formulas: &Formulas,
    zero: &E,
    cell: &Cell,
    searched: &Cell,
) -> Option<Surroundings> {
    zero_near(&mut sampler(formulas, zero), zero, cell).unwrap_or_else(|| {
        let is_tiny = zero.precision() < PROBE_BITS && cell::extent(cell, searched) < TINY;
        is_tiny.then(|| probe_closely(formulas, cell))?
    })
}

fn probe_closely(formulas: &Formulas, cell: &Cell) -> Option<Surroundings> {
    let zero = Big::zero(PROBE_BITS);
    (evaluation_cost(formulas, PROBE_BITS, 1) <= MAX_PROBE_WORK).then_some(())?;
    probe(&mut sampler(formulas, &zero), &zero, cell)
}
