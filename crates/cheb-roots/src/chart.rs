//! A better form for tracking paths: linear equations eliminated, and the other variables scaled.
//!
//! The change is affine and exact, so the solutions correspond one to one, with their multiplicities. The
//! thresholds here are tuned, and only steer.

use std::collections::BTreeMap;

use cheb_arith::exact::log2_rational;
use cheb_arith::linear::invert;
use cheb_arith::number::{Arithmetic, BigComplex};
use cheb_poly::{Basis, Coefficient, Equation, System};
use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use crate::Error;
use crate::evaluation::{Polynomials, round};
use crate::proof::Point;

/// A substitution may multiply the terms by this, since one variable less makes up for it. It is tried only
/// if it forms fewer than the second figure of terms.
const MAX_GROWTH: f64 = 1.2;
const MAX_PRODUCTS: f64 = 20_000.0;

/// Variables are scaled if that brings the coefficients this many bits closer, in the root mean square.
const LEAST_GAIN: f64 = 2.0;

/// Keeps a scale that the coefficients leave open at 1.
const RIDGE: f64 = 1e-3;

/// The precision of a point that leaves the range of doubles.
const FAR_BITS: u32 = 128;

type Exact = Complex<BigRational>;
type Terms = BTreeMap<Vec<i64>, Exact>;

/// A system with the same solutions, in new variables.
pub struct Chart {
    pub(crate) system: System,
    pub(crate) polynomials: Polynomials,
    /// Each old variable, as its coefficients of new ones. `None` is for the constant.
    coordinates: Vec<Vec<(Option<usize>, Coefficient)>>,
}

impl Chart {
    /// `None` if the square system is best left as it is.
    pub(crate) fn of(system: &System, polynomials: &Polynomials) -> Result<Option<Self>, Error> {
        let m = system.variables();
        let may_eliminate = m > 1
            && !system.is_on_torus()
            && system.equations().iter().any(|f| f.total_degree() == 1);
        if system.basis() != Basis::Monomial
            || !may_eliminate && polynomials.spread() < 2.0 * LEAST_GAIN
        {
            return Ok(None);
        }
        let unit =
            |j: usize| Terms::from([((0..m).map(|k| i64::from(k == j)).collect(), Exact::one())]);
        let mut equations: Vec<_> = system.equations().iter().map(terms_of).collect();
        let mut coordinates: Vec<_> = (0..m).map(unit).collect();
        while may_eliminate && equations.len() > 1 && eliminate(&mut equations, &mut coordinates) {}
        let (n, scales) = (equations.len(), scales(&equations));
        if n == m && scales.is_none() {
            return Ok(None);
        }
        let scaled = |f: Terms| {
            f.into_iter().map(|(a, c)| {
                let shift: i64 = scales.iter().flatten().zip(&a).map(|(s, k)| s * k).sum();
                (a, c.scale(BigRational::from_integer(2.into()).pow(shift)))
            })
        };
        let mut changed =
            System::in_variables(Basis::Monomial, n, equations.into_iter().map(scaled).collect())?;
        if system.is_on_torus() {
            changed = changed.away_from(
                System::from_terms(Basis::Monomial, (0..m).map(unit))?.equations().to_vec(),
            );
        }
        let linear =
            |f| scaled(f).map(|(a, c)| (a.iter().position(|&k| k > 0), c.into())).collect();
        let coordinates = coordinates.into_iter().map(linear).collect();
        Ok(Some(Self { polynomials: Polynomials::of(&changed)?, system: changed, coordinates }))
    }

    /// The point in the old variables, in about its own precision.
    pub fn lift(&self, point: &Point) -> Point {
        if point.bits() <= 53 {
            let term = |(j, c): &(Option<usize>, Coefficient)| {
                c.rounded() * j.map_or(Complex64::ONE, |j| point.rounded[j])
            };
            let x: Vec<Complex64> =
                self.coordinates.iter().map(|f| f.iter().map(term).sum()).collect();
            let is_in_range = |(_, c): &(_, Coefficient)| c.rounded().l1_norm().is_normal();
            if x.iter().all(|x| x.is_finite()) && self.coordinates.iter().flatten().all(is_in_range)
            {
                return x.into();
            }
        }
        let zero = BigComplex::zero(point.bits().max(FAR_BITS));
        let y = Point::load(&[point], &zero);
        let add = |sum: BigComplex, (j, c): &(Option<usize>, Coefficient)| {
            let c = round(&zero, c, 0);
            j.map_or_else(|| sum.plus(&c), |j| y[j].times_add(&c, &sum))
        };
        let x: Vec<_> = self.coordinates.iter().map(|f| f.iter().fold(zero.clone(), add)).collect();
        Point::store(&x, 0)
    }
}

fn terms_of(f: &Equation) -> Terms {
    let term = |(a, c): (&[i32], &Coefficient)| {
        (a.iter().map(|&k| k.into()).collect(), c.exact().unwrap_or_default())
    };
    f.terms().map(term).collect()
}

/// Solves the linear equation that adds the fewest terms, if that is few enough, and says whether it did.
fn eliminate(equations: &mut Vec<Terms>, coordinates: &mut [Terms]) -> bool {
    let is_linear = |f: &Terms| f.keys().all(|a| a.iter().sum::<i64>() <= 1);
    let mut best: Option<(f64, usize, usize)> = None;
    for (i, f) in equations.iter().enumerate().filter(|(_, f)| is_linear(f)) {
        // The terms of the `k`-th power of the others.
        let terms =
            |k: i64| (1..=k).fold(1.0, |n, d| n * (f.len() as f64 - 2.0 + d as f64) / d as f64);
        for j in f.keys().filter_map(|a| a.iter().position(|&k| k > 0)) {
            let exponents = equations.iter().flat_map(Terms::keys).filter(|a| a[j] > 0);
            let products = exponents.map(|a| terms(a[j]).max(1.0) * a[j] as f64).sum::<f64>();
            if best.is_none_or(|best| products < best.0) {
                best = Some((products, i, j));
            }
        }
    }
    let Some((_, i, j)) = best.filter(|best| best.0 <= MAX_PRODUCTS) else { return false };
    let mut value = equations[i].clone();
    let Some((_, pivot)) = value.extract_if(.., |a, _| a[j] > 0).next() else { return false };
    value.values_mut().for_each(|c| *c = -&*c / &pivot);
    let others = equations.iter().enumerate().filter(|(other, _)| *other != i);
    let changed: Vec<_> = others.map(|(_, f)| substituted(f, j, &value)).collect();
    let size = |system: &[Terms]| system.iter().map(Terms::len).sum::<usize>() as f64;
    let is_better = size(&changed) <= MAX_GROWTH * size(equations);
    if is_better {
        *equations = changed;
        coordinates.iter_mut().for_each(|x| *x = substituted(x, j, &value));
    }
    is_better
}

/// `f` with `value` in place of variable `j`, which is then left out of the exponents.
fn substituted(f: &Terms, j: usize, value: &Terms) -> Terms {
    let mut result = Terms::new();
    // Horner's rule.
    for k in (0..=f.keys().map(|a| a[j]).max().unwrap_or(0)).rev() {
        let pairs = result.iter().flat_map(|left| value.iter().map(move |right| (left, right)));
        let products =
            pairs.map(|((a, c), (b, d))| (a.iter().zip(b).map(|(x, y)| x + y).collect(), c * d));
        let own = f.iter().filter(|(a, _)| a[j] == k).map(|(a, c)| (a.clone(), c.clone()));
        let mut next = Terms::new();
        for (mut a, c) in products.chain(own) {
            a[j] = 0;
            next.entry(a).and_modify(|sum| *sum = &*sum + &c).or_insert(c);
        }
        result = next;
    }
    let shortened = |(mut a, c): (Vec<i64>, Exact)| {
        a.remove(j);
        (a, c)
    };
    result.into_iter().filter(|term| !term.1.is_zero()).map(shortened).collect()
}

/// `log2` of the factors of the variables that bring the coefficients of each equation closest together,
/// by least squares (Morgan's scaling), if that gains enough.
fn scales(equations: &[Terms]) -> Option<Vec<i64>> {
    let n = equations.len();
    // Each row is an exponent and then `log2` of its coefficient, less their means over the equation.
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for f in equations {
        let first = rows.len();
        let size = |c: &Exact| log2_rational(&c.re).max(log2_rational(&c.im));
        rows.extend(f.iter().map(|(a, c)| a.iter().map(|&k| k as f64).chain([size(c)]).collect()));
        for j in 0..=n {
            let mean = rows[first..].iter().map(|row| row[j]).sum::<f64>() / f.len() as f64;
            rows[first..].iter_mut().for_each(|row| row[j] -= mean);
        }
    }
    let inner = |i: usize, j: usize| rows.iter().map(|row| row[i] * row[j]).sum::<f64>();
    let entry = |k: usize| inner(k / n, k % n) + if k / n == k % n { RIDGE } else { 0.0 };
    let (gram, mut inverse): (Vec<_>, _) = ((0..n * n).map(entry).collect(), vec![0.0; n * n]);
    invert(&gram, &vec![1.0; n], &mut inverse).then_some(())?;
    let right: Vec<_> = (0..n).map(|i| inner(i, n)).collect();
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let scales: Vec<_> = inverse.chunks(n).map(|row| -dot(row, &right).round()).collect();
    let spread = |scales: &[f64]| {
        let squares = rows.iter().map(|row| (row[n] + dot(row, scales)).powi(2));
        (squares.sum::<f64>() / rows.len() as f64).sqrt()
    };
    (spread(&scales) + LEAST_GAIN < spread(&[])).then(|| scales.iter().map(|&s| s as i64).collect())
}
