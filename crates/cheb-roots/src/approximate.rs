//! Simple solutions from a Gröbner basis in big floats. Unlike paths, it does not mind how far out they are.
//!
//! Its points are only guesses, which the solution set proves like any others. The thresholds are tuned.

use cheb_arith::number::{Arithmetic, BigComplex, Cx, Real};
use cheb_arith::{Big, Scalar};
use cheb_ideal::{Inexact, Shape};
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use rayon::prelude::*;

use crate::evaluation::{Kind, Polynomial, Polynomials};
use crate::options::Run;
use crate::proof::{Enclosure, Point, Prover, SolutionSet};
use crate::univariate::Aberth;

/// The precision of the basis is doubled from the first to the second.
const BITS: [u32; 2] = [512, 4096];

/// The most bits that are added for the eigenvalue problem.
const MAX_SPREAD_BITS: f64 = 20_000.0;

/// An operation on real big floats takes as long as so many modular ones, and the second figure more for
/// each pair of words. Measured.
const OPERATION_COST: f64 = 120.0;
const WORD_COST: f64 = 0.25;

/// A point that doubles do not prove is given with this many bits.
const POINT_BITS: u32 = 512;

/// A solution within this relative distance of a point is the one that it stands for.
const SAME_POINT: f64 = 1e-12;

/// A big float. The imaginary part is left out while it is zero, which saves most of the work.
#[derive(Clone)]
struct Float(Big, Option<Big>);

impl Float {
    fn of(z: BigComplex) -> Self {
        Self(z.re, Some(z.im))
    }

    fn in_bits(&self, bits: u32) -> Self {
        let zero = Big::zero(bits);
        Self(zero.with_big(&self.0), self.1.as_ref().map(|im| zero.with_big(im)))
    }

    fn complex(&self) -> BigComplex {
        Cx { re: self.0.clone(), im: self.1.clone().unwrap_or_else(|| self.0.with(0.0)) }
    }
}

impl Inexact for Float {
    fn integer(&self, value: &Complex<BigInt>) -> Self {
        let part = |x: &BigInt| self.0.with_rational(&BigRational::from(x.clone()), 0);
        Self(part(&value.re), (value.im != BigInt::ZERO).then(|| part(&value.im)))
    }

    fn minus_product(&self, a: &Self, b: &Self) -> Self {
        match (&self.1, &a.1, &b.1) {
            (None, None, None) => Self(self.0.minus(&a.0.times(&b.0)), None),
            _ => Self::of(self.complex().minus(&a.complex().times(&b.complex()))),
        }
    }

    fn divide(&self, entries: &[Self]) -> Vec<Self> {
        let inverse = self.complex().reciprocal();
        let quotient = |entry: &Self| match (&self.1, &entry.1) {
            (None, None) => Self(entry.0.times(&inverse.re), None),
            _ => Self::of(entry.complex().times(&inverse)),
        };
        entries.iter().map(quotient).collect()
    }

    fn log2_size(&self) -> f64 {
        self.1.iter().fold(self.0.log2(), |size, im| size.max(im.log2()))
    }
}

/// Enters the solutions, in precisions above `tried`, until all are there or the allowance is spent. Returns
/// the last precision.
pub(crate) fn approximate(
    solution_set: &mut SolutionSet<'_>,
    shape: &Shape,
    mut tried: u32,
    allowance: u64,
    run: &Run,
) -> u32 {
    let (n, m) = (shape.count(), solution_set.system().variables());
    let mut left = allowance as f64 / if solution_set.system().is_real() { 1.0 } else { 4.0 };
    let mut affords = |operations: usize, bits: u32| {
        left -= operations as f64 * (OPERATION_COST + WORD_COST * f64::from(bits / 64).powi(2));
        left > 0.0
    };
    let eigenproblem = n * n * (n + 5 * (m + 20));
    let proceed = run.watcher("computing solutions from a Gröbner basis");
    while solution_set.proved() < n && tried < BITS[1] {
        let bits = BITS[0].max(2 * tried);
        let is_affordable = affords(shape.operations() + eigenproblem, bits);
        let forms =
            is_affordable.then(|| shape.normal_forms(&Float(Big::zero(bits), None), &proceed));
        let Some(forms) = forms.flatten() else { break };
        let mut inner = bits;
        while let Some((points, spread)) = points(&forms, inner, run) {
            enter(solution_set, points);
            // A polynomial in `t` cancels about so many bits at its largest root.
            let needed =
                (bits + (n as f64 * spread).min(MAX_SPREAD_BITS) as u32).next_multiple_of(64);
            if solution_set.proved() == n || needed <= inner + bits / 2 {
                break;
            }
            if !affords(eigenproblem, needed) {
                return tried;
            }
            inner = needed;
        }
        tried = bits;
    }
    tried
}

fn enter(solution_set: &mut SolutionSet<'_>, points: Vec<Point>) {
    let rounded: Vec<_> = points.iter().map(|point| point.rounded.clone().into()).collect();
    let entries = solution_set.add_quickly(&rounded);
    // A point with more digits is tried if its doubles led nowhere, or somewhere else.
    let is_found = |point: &Point, entry: usize| {
        solution_set.enclosures()[entry].centre.relative_gap(point, SAME_POINT) < SAME_POINT
    };
    let hard = points
        .into_iter()
        .zip(entries)
        .filter(|(point, entry)| !entry.is_some_and(|e| is_found(point, e)));
    solution_set.add(&hard.map(|pair| pair.0).collect::<Vec<_>>());
}

/// The characteristic polynomial of `t`, and then each coordinate as a polynomial in `t`, by Hessenberg's
/// process. Each vector in it is a normal form, followed by the polynomial in `t` that it equals.
fn polynomials(forms: &[Vec<Float>], bits: u32, run: &Run) -> Option<Vec<Vec<Float>>> {
    let forms: Vec<Vec<_>> =
        forms.iter().map(|form| form.iter().map(|x| x.in_bits(bits)).collect()).collect();
    let (n, zero) = (forms[0].len(), Float(Big::zero(bits), None));
    let is_zero = |x: &Float| x.log2_size() == f64::NEG_INFINITY;
    let subtract = |vector: &mut [Float], factor: &Float, other: &[Float]| {
        let pairs = vector.iter_mut().zip(other).filter(|(_, y)| !is_zero(y));
        pairs.for_each(|(x, y)| *x = x.minus_product(factor, y));
    };
    let reduced = |mut vector: Vec<Float>, vectors: &[(usize, Vec<Float>)]| {
        for (pivot, other) in vectors {
            let factor = vector[*pivot].clone();
            subtract(&mut vector, &factor, other);
            vector[*pivot] = zero.clone();
        }
        vector
    };
    let (mut vectors, mut next) = (Vec::new(), vec![zero.clone(); n + 1]);
    let [one, minus_one] = [1.0, -1.0].map(|x| Float(zero.0.with(x), None));
    (next[0], next[n]) = (one.clone(), one);
    while vectors.len() < n {
        run.proceed("computing solutions from a Gröbner basis", vectors.len(), Some(n), 0)
            .then_some(())?;
        let pivot = (0..n).max_by(|&a, &b| next[a].log2_size().total_cmp(&next[b].log2_size()))?;
        let vector = next[pivot].divide(&next);
        next = [&vec![zero.clone(); n + 1], &vector[n..]].concat();
        for (x, form) in
            minus_one.divide(&vector[..n]).iter().zip(&forms).filter(|(x, _)| !is_zero(x))
        {
            subtract(&mut next, x, form);
        }
        vectors.push((pivot, vector));
        next = reduced(next, &vectors);
    }
    let coordinate = |form: &Vec<Float>| {
        reduced([minus_one.divide(form), vec![zero.clone(); n]].concat(), &vectors).split_off(n)
    };
    Some([next.split_off(n)].into_iter().chain(forms[n..].iter().map(coordinate)).collect())
}

/// The points, and `log2` of how far the largest value of `t` is above the lowest quartile.
fn points(forms: &[Vec<Float>], bits: u32, run: &Run) -> Option<(Vec<Point>, f64)> {
    let polynomials = polynomials(forms, bits, run)?;
    let polynomials: Vec<Vec<_>> =
        polynomials.iter().map(|p| p.iter().map(Float::complex).collect()).collect();
    let exact = |(k, c): (i32, &BigComplex)| {
        Some((vec![k], Complex::new(c.re.to_rational()?, c.im.to_rational()?).into()))
    };
    let terms = (0..)
        .zip(&polynomials[0])
        .filter(|(_, c)| c.log2_modulus(0) != f64::NEG_INFINITY)
        .map(exact);
    let eliminant =
        Polynomials::new(Kind::Power, vec![Polynomial::new(1, terms.collect::<Option<_>>()?)]);
    let mut roots = SolutionSet::of_parameter(&eliminant, run);
    Aberth::new(&eliminant, run).isolate(&mut roots, || true);
    let (prover, zero) = (Prover::watched(&eliminant, run), BigComplex::zero(bits));
    let point = |root: &Enclosure| {
        let t = prover.sharpen(root, bits)?.centre.coordinate(0);
        let value = |p: &Vec<BigComplex>| {
            p.iter().rev().fold(zero.constant(0.0), |sum, c| sum.times_add(&t, c))
        };
        let x = Point::store(&polynomials[1..].iter().map(value).collect::<Vec<_>>(), 0);
        Some(Point::store(&Point::load(&[&x], &BigComplex::zero(POINT_BITS)), 0))
    };
    let mut sizes: Vec<_> =
        roots.enclosures().iter().map(|root| root.centre.coordinate(0).log2_modulus(0)).collect();
    sizes.sort_by(f64::total_cmp);
    let spread = sizes.last()? - sizes[(sizes.len() - 1) / 4];
    Some((roots.enclosures().par_iter().filter_map(point).collect(), spread))
}
