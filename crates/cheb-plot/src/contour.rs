//! Graphs and level curves from samples, the latter by marching squares.

use std::borrow::Cow;
use std::collections::HashMap;
use std::f64::consts::PI;

use chebyshev_varieties::formula::kernel::{Domain, Evaluator};
use chebyshev_varieties::poly::Equation;
use chebyshev_varieties::roots::{Formulas, Interval};
use chebyshev_varieties::{Basis, Problem};

use crate::Error;

pub(crate) type Lines = Vec<Vec<[f64; 2]>>;

/// Points from one end of the range to the other. They crowd towards the ends, as the zeros of
/// Chebyshev polynomials do.
fn samples([lo, hi]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count)
        .map(|k| lo + (hi - lo) * 0.5 * (1.0 - (PI * k as f64 / (count - 1) as f64).cos()))
        .collect()
}

/// The value of one equation at any point, or NaN outside the domain.
fn evaluator(formulas: &Formulas, equation: usize) -> impl FnMut(&[f64]) -> f64 {
    let mut evaluator = Evaluator::new(formulas, &0.0);
    move |point| match evaluator
        .evaluate(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>())
    {
        Domain::Empty => f64::NAN,
        _ => 0.5 * (evaluator.value(equation).lo() + evaluator.value(equation).hi()),
    }
}

/// The graph of the first equation, broken at its poles, and the heights that `frame` picks from its values. It is
/// fine enough for so many features.
pub(crate) fn graph_of(
    problem: &Problem,
    range: [f64; 2],
    features: usize,
    frame: impl Fn(Vec<f64>) -> [f64; 2],
) -> Result<(Vec<[f64; 2]>, [f64; 2]), Error> {
    let formulas = problem.formulas()?;
    let mut value = evaluator(&formulas, 0);
    let count =
        (4000 + 16 * features).min(100_000_000 / formulas.steps().len()).clamp(100, 200_000);
    let mut points: Vec<_> = samples(range, count).into_iter().map(|x| [x, value(&[x])]).collect();
    let heights = frame(points.iter().map(|point| point[1]).collect());
    for k in (1..points.len()).rev() {
        // A jump from above the frame to below it is a pole.
        if points[k][1].max(points[k - 1][1]) > heights[1]
            && points[k][1].min(points[k - 1][1]) < heights[0]
        {
            points.insert(k, [f64::NAN; 2]);
        }
    }
    Ok((points, heights))
}

/// One equation, sampled in the plane of the first two variables.
pub(crate) struct Grid<'a> {
    axes: [Vec<f64>; 2],
    values: Vec<f64>,
    /// The formulas and the place of the equation, unless it is a series, which has no poles.
    formula: Option<(Cow<'a, Formulas>, usize)>,
    /// The other coordinates.
    rest: &'a [f64],
}

impl<'a> Grid<'a> {
    /// With at most so many points along each axis.
    pub(crate) fn new(
        problem: &'a Problem,
        equation: usize,
        ranges: [[f64; 2]; 2],
        most: usize,
        rest: &'a [f64],
    ) -> Result<Self, Error> {
        let system = rest.is_empty().then(|| problem.system().ok().flatten()).flatten();
        if let Some(system) = system.filter(|system| system.basis() == Basis::Tensor) {
            let axes = ranges.map(|range| samples(range, most));
            let values = tensor_values(&system.equations()[equation], &axes);
            return Ok(Self { axes, values, formula: None, rest });
        }
        let formulas = problem.formulas()?;
        // The grid is coarser for long formulas, which keeps the work to a few seconds.
        let side = (2e8 / formulas.steps().len() as f64).sqrt().clamp(40.0, most as f64) as usize;
        let axes = ranges.map(|range| samples(range, side));
        let points =
            axes[0].iter().flat_map(|&x| axes[1].iter().map(move |&y| [&[x, y], rest].concat()));
        let mut value = evaluator(&formulas, equation);
        let values = points.map(move |point| value(&point)).collect();
        Ok(Self { axes, values, formula: Some((formulas, equation)), rest })
    }

    /// The values that these shares of the samples are below.
    pub(crate) fn quantiles(&self, shares: &[f64]) -> Vec<f64> {
        let mut values: Vec<_> =
            self.values.iter().copied().filter(|value| value.is_finite()).collect();
        values.sort_unstable_by(f64::total_cmp);
        shares
            .iter()
            .filter_map(|share| values.get((share * values.len() as f64) as usize).copied())
            .collect()
    }

    pub(crate) fn level_lines(&self, level: f64) -> Lines {
        let heights: Vec<_> = self.values.iter().map(|value| value - level).collect();
        let mut value = self.formula.as_ref().map(|(formulas, place)| evaluator(formulas, *place));
        // Between the two sides of a pole the value is larger than at either.
        march(&self.axes, &heights, &mut |point, bound| {
            value
                .as_mut()
                .is_none_or(|value| (value(&[&point, self.rest].concat()) - level).abs() <= bound)
        })
    }
}

/// Sums over the second variable first, so that each grid point costs one term for each degree.
fn tensor_values(equation: &Equation, grid: &[Vec<f64>; 2]) -> Vec<f64> {
    let chebyshev = |k: i32, x: f64| match x.abs() {
        ..=1.0 => (f64::from(k) * x.acos()).cos(),
        size => x.signum().powi(k) * (f64::from(k) * size.acosh()).cosh(),
    };
    let terms: Vec<_> = equation.terms().collect();
    let (mut values, mut tables) = (vec![0.0; grid[0].len() * grid[1].len()], HashMap::new());
    for run in terms.chunk_by(|a, b| a.0[0] == b.0[0]) {
        let mut inner = vec![0.0; grid[1].len()];
        for (exponent, coefficient) in run {
            let table = tables.entry(exponent[1]).or_insert_with(|| {
                grid[1].iter().map(|&y| chebyshev(exponent[1], y)).collect::<Vec<_>>()
            });
            inner
                .iter_mut()
                .zip(table)
                .for_each(|(sum, factor)| *sum += coefficient.rounded().re * *factor);
        }
        for (row, &x) in values.chunks_exact_mut(inner.len()).zip(&grid[0]) {
            let factor = chebyshev(run[0].0[0], x);
            row.iter_mut().zip(&inner).for_each(|(value, sum)| *value += factor * sum);
        }
    }
    values
}

/// A grid edge: its lower end, and whether it runs along the second axis.
type Edge = (usize, usize, bool);

/// `is_zero` confirms a change of sign at a point, given the larger size at the ends of its edge.
fn march(
    grid: &[Vec<f64>; 2],
    values: &[f64],
    is_zero: &mut dyn FnMut([f64; 2], f64) -> bool,
) -> Lines {
    let value = |i: usize, j: usize| values[i * grid[1].len() + j];
    let mut points: HashMap<Edge, Option<[f64; 2]>> = HashMap::new();
    let mut crossing = |edge @ (i, j, upright): Edge| {
        let (k, l) = if upright { (i, j + 1) } else { (i + 1, j) };
        let (a, b) = (value(i, j), value(k, l));
        ((a < 0.0) != (b < 0.0) && (a - b).is_finite()).then_some(())?;
        let share = a / (a - b);
        let point = [
            grid[0][i] + share * (grid[0][k] - grid[0][i]),
            grid[1][j] + share * (grid[1][l] - grid[1][j]),
        ];
        points
            .entry(edge)
            .or_insert_with(|| is_zero(point, a.abs().max(b.abs())).then_some(point))
            .map(|_| edge)
    };
    let (mut neighbours, mut order): (HashMap<Edge, Vec<Edge>>, _) = (HashMap::new(), Vec::new());
    for i in 0..grid[0].len() - 1 {
        for j in 0..grid[1].len() - 1 {
            let mut edges: Vec<_> =
                [(i, j, false), (i + 1, j, true), (i, j + 1, false), (i, j, true)]
                    .into_iter()
                    .filter_map(&mut crossing)
                    .collect();
            // At a saddle, the sign in the middle says which corners are joined.
            let middle = value(i, j) + value(i + 1, j) + value(i, j + 1) + value(i + 1, j + 1);
            if edges.len() == 4 && (middle < 0.0) != (value(i, j) < 0.0) {
                edges.rotate_left(1);
            }
            for &[a, b] in edges.as_chunks().0 {
                neighbours.entry(a).or_default().push(b);
                neighbours.entry(b).or_default().push(a);
                order.push(a);
            }
        }
    }
    let mut follow = |mut edge: Edge| {
        let mut line = vec![edge];
        while let Some(next) = neighbours.get_mut(&edge).and_then(Vec::pop) {
            neighbours.entry(next).or_default().retain(|back| *back != edge);
            line.push(next);
            edge = next;
        }
        line
    };
    let both_ways = order.into_iter().map(|start| {
        [follow(start).into_iter().rev().collect::<Vec<_>>(), follow(start).split_off(1)].concat()
    });
    both_ways
        .filter(|line| line.len() > 1)
        .map(|line| line.iter().filter_map(|edge| points[edge]).collect())
        .collect()
}
