//! The zero curves of two equations, by marching squares.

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
pub(crate) fn samples([lo, hi]: [f64; 2], count: usize) -> Vec<f64> {
    (0..count)
        .map(|k| lo + (hi - lo) * 0.5 * (1.0 - (PI * k as f64 / (count - 1) as f64).cos()))
        .collect()
}

/// The value of one equation at any point, or NaN outside its domain.
pub(crate) fn evaluator(formulas: &Formulas) -> impl FnMut(&[f64]) -> Vec<f64> {
    let mut evaluator = Evaluator::new(formulas, &0.0);
    move |point| {
        let is_defined = evaluator
            .evaluate(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>())
            != Domain::Empty;
        (0..point.len())
            .map(|i| {
                if is_defined {
                    0.5 * (evaluator.value(i).lo() + evaluator.value(i).hi())
                } else {
                    f64::NAN
                }
            })
            .collect()
    }
}

pub(crate) fn zero_curves(problem: &Problem, ranges: [[f64; 2]; 2]) -> Result<[Lines; 2], Error> {
    if let Some(system) =
        problem.system().ok().flatten().filter(|system| system.basis() == Basis::Tensor)
    {
        let grid = ranges.map(|range| samples(range, 900));
        return Ok([0, 1].map(|i| {
            march(&grid, &tensor_values(&system.equations()[i], &grid), &mut |_, _| true)
        }));
    }
    let formulas = problem.formulas()?;
    // The grid is coarser for long formulas, which keeps the work to a few seconds.
    let side = (2e8 / formulas.steps().len() as f64).sqrt().clamp(40.0, 900.0) as usize;
    let (grid, mut value) = (ranges.map(|range| samples(range, side)), evaluator(&formulas));
    let values: Vec<_> = grid[0]
        .iter()
        .flat_map(|&x| grid[1].iter().map(move |&y| [x, y]))
        .map(|point| value(&point))
        .collect();
    // Between the two sides of a pole the value is larger than at either.
    Ok([0, 1].map(|i| {
        march(&grid, &values.iter().map(|both| both[i]).collect::<Vec<_>>(), &mut |point, bound| {
            value(&point)[i].abs() <= bound
        })
    }))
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
