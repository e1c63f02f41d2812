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

/// The precision is doubled from the first to the second.
const BITS: [u32; 2] = [512, 8192];

/// An operation on real big floats takes as long as so many modular ones, and the second figure more for
/// each pair of words. Measured.
const OPERATION_COST: f64 = 120.0;
const WORD_COST: f64 = 0.6;

/// A point that doubles do not prove is given with this many bits.
const POINT_BITS: u32 = 512;

/// A big float. The imaginary part is left out while it is zero, which saves most of the work.
#[derive(Clone)]
struct Float(Big, Option<Big>);

impl Float {
    fn of(z: BigComplex) -> Self {
        Self(z.re, Some(z.im))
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

    fn reciprocal(&self) -> Self {
        match self.1 {
            None => Self(self.0.with(1.0).over(&self.0), None),
            _ => Self::of(self.complex().reciprocal()),
        }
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
    let mut left = allowance as f64;
    while solution_set.proved() < shape.count() && tried < BITS[1] && !run.is_cancelled() {
        let bits = BITS[0].max(2 * tried);
        let each = OPERATION_COST + WORD_COST * f64::from(bits / 64).powi(2);
        left -= each
            * shape.operations() as f64
            * if solution_set.system().is_real() { 1.0 } else { 4.0 };
        if left < 0.0 {
            break;
        }
        tried = bits;
        let points = points(shape, bits, run).unwrap_or_default();
        let rounded: Vec<_> = points.iter().map(|point| point.rounded.clone().into()).collect();
        let entries = solution_set.add_quickly(&rounded);
        let mut is_taken = vec![false; solution_set.enclosures().len()];
        let is_new = |entry: &Option<usize>| {
            entry.is_none_or(|entry| std::mem::replace(&mut is_taken[entry], true))
        };
        let hard = points.into_iter().zip(entries.iter().map(is_new)).filter(|pair| pair.1);
        solution_set.add(&hard.map(|pair| pair.0).collect::<Vec<_>>());
    }
    tried
}

fn points(shape: &Shape, bits: u32, run: &Run) -> Option<Vec<Point>> {
    let watcher = run.watcher("computing solutions from a Gröbner basis");
    let polynomials = shape.polynomials(&Float(Big::zero(bits), None), &watcher)?;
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
    Some(roots.enclosures().par_iter().filter_map(point).collect())
}
