//! The singular points of a plane U-curve, with their multiplicities.
//!
//! A point has multiplicity above `k` when the derivatives of the equation up to order `k` along a
//! generic direction vanish there. Along the curve these are polynomials in the parameter, so gcds
//! sort the parameters by multiplicity exactly. Only the coordinates are found numerically.

use std::sync::Arc;

use cheb_arith::budget::product;
use cheb_arith::exact::from_public;
use cheb_ideal::modular::Context;
use cheb_ideal::modular::lift::Lift;
use cheb_ideal::modular::sparse::{self, Powers, Sparse};
use cheb_ideal::modular::univariate::{self as modular, Dense};
use num_bigint::BigInt;
use num_complex::Complex64;

use super::aberth;
use crate::limits::singular_locus_budget;
use crate::polynomial::univariate::{self, Integral};
use crate::{Curve, Error, Polynomial, SingularPoint, implicit};

/// Coordinates this close, relative to their size, belong to one point. The number of points that
/// results is checked against the exact one.
const SAME_POINT: f64 = 1e-9;

/// A low guess at the sweeps of Aberth's iteration, for refusing hopeless curves at once.
const LEAST_SWEEPS: usize = 10;

const UNLUCKY: Error = Error::Unlucky("the singular locus");

/// The points of one multiplicity.
struct Stratum {
    multiplicity: usize,
    points: usize,
    /// Monic and squarefree.
    parameters: Dense,
}

/// For a plane curve of degree above 1.
pub(crate) fn multiple_points(curve: &Curve) -> Result<Vec<SingularPoint>, Error> {
    let context = &mut Context::new(curve.seed, singular_locus_budget());
    let parameters = product(curve.degrees().map(|d| d - 1));
    context.budget.foresee(product([
        LEAST_SWEEPS,
        parameters,
        aberth::correction_cost(parameters),
    ]))?;
    let equation =
        implicit::equations(&curve.map()?, curve.seed)?.into_value().pop().ok_or(UNLUCKY)?;
    let coordinates = curve.coordinates()?;
    let first = strata(context, &equation, &coordinates)?;
    let mut points = Vec::new();
    for (stratum, exact) in first.iter().zip(lift(context, &equation, &coordinates, &first)?) {
        let exact: Integral = exact.iter().map(from_public).collect();
        let interval = if curve.map_degree == 2 { (0.5, 0.5) } else { (0.0, 1.0) };
        let roots = aberth::roots(&exact, interval, &mut context.budget)?;
        let images = distinct(roots.into_iter().map(|s| image(curve, s)));
        if images.len() != stratum.points {
            return Err(UNLUCKY);
        }
        let parameters = Arc::new(univariate::to_polynomial(&exact).primitive_part());
        points.extend(images.into_iter().map(|coordinates| SingularPoint {
            coordinates,
            multiplicity: Some(stratum.multiplicity),
            angles: None,
            parameters: Some(parameters.clone()),
        }));
    }
    Ok(points)
}

/// The parameter polynomials over the integers, each confirmed at a prime that was not used for it.
fn lift(
    context: &mut Context,
    equation: &Polynomial,
    coordinates: &[Integral],
    first: &[Stratum],
) -> Result<Vec<Vec<BigInt>>, Error> {
    let mut lifts: Vec<Lift> = first.iter().map(|s| Lift::new(s.parameters.len())).collect();
    loop {
        context.next_prime()?;
        let (field, images) = (context.field, strata(context, equation, coordinates)?);
        let shape = |s: &Stratum| (s.multiplicity, s.points, s.parameters.len());
        if !images.iter().map(shape).eq(first.iter().map(shape)) {
            return Err(UNLUCKY);
        }
        let confirmed = |(lift, image): (&Lift, &Stratum)| {
            let guess = (lift.bits() > 1).then(|| lift.guess())??;
            let residues = modular::monic(field, guess.iter().map(|c| field.integer(c)).collect());
            (residues == image.parameters).then_some(guess)
        };
        if let Some(exact) = lifts.iter().zip(&images).map(confirmed).collect() {
            return Ok(exact);
        }
        for (lift, image) in lifts.iter_mut().zip(&images) {
            lift.add(field, &image.parameters, &mut context.budget)?;
        }
    }
}

fn strata(
    context: &mut Context,
    equation: &Polynomial,
    coordinates: &[Integral],
) -> Result<Vec<Stratum>, Error> {
    let field = context.field;
    let [f, g] = [0, 1].map(|j| univariate::residues(field, &coordinates[j]));
    let degrees = [modular::degree(&g) as u32, modular::degree(&f) as u32];
    let bound = modular::degree(&f) * modular::degree(&g);
    let point =
        |s: u64| Powers::new(field, &[&f, &g].map(|x| modular::evaluate(field, x, s)), &degrees);
    let samples: Vec<Powers> = (0..=bound as u64).map(point).collect();
    let along_curve = |polynomial: &Sparse| {
        let value = |at: &Powers| {
            polynomial.iter().fold(0, |sum, (e, c)| field.mul_add(*c, at.monomial(field, e), sum))
        };
        modular::interpolate(field, samples.iter().map(value).collect())
    };
    let padded = |e: &[u32]| (0..2).map(|j| e.get(j).copied().unwrap_or(0)).collect();
    let equation: Sparse = equation.terms().map(|(e, c)| (padded(e), field.integer(c))).collect();

    let direction = context.units(2);
    let mut derivative = sparse::derivative(field, &equation, &direction);
    let across = sparse::derivative(field, &equation, &context.units(2));
    let singular = modular::gcd(field, along_curve(&derivative), along_curve(&across));
    let repeated = modular::gcd(field, singular.clone(), modular::derivative(field, &singular));
    let mut remaining = modular::quotient(field, singular, &repeated);
    let cusps = modular::gcd(field, modular::derivative(field, &f), modular::derivative(field, &g));
    let mut strata = Vec::new();
    for multiplicity in 2.. {
        context.budget.spend(product([10, bound, bound]))?;
        if remaining.len() <= 1 {
            break;
        }
        derivative = sparse::derivative(field, &derivative, &direction);
        let higher = modular::gcd(field, remaining.clone(), along_curve(&derivative));
        let parameters = modular::quotient(field, remaining, &higher);
        // The multiplicity of a point is the sum of those of its branches.
        let elsewhere = modular::without_roots_of(field, cusps.clone(), parameters.clone());
        let branches = modular::degree(&parameters) + cusps.len() - elsewhere.len();
        if branches > 0 {
            strata.push(Stratum { multiplicity, points: branches / multiplicity, parameters });
        }
        remaining = higher;
    }
    Ok(strata)
}

fn image(curve: &Curve, s: Complex64) -> Vec<Complex64> {
    let t = if curve.map_degree == 2 { s.sqrt() } else { s };
    let step =
        |(previous, current): (Complex64, Complex64), _| (current, 2.0 * t * current - previous);
    curve.entries.iter().map(|&a| (0..a).fold((Complex64::ZERO, Complex64::ONE), step).1).collect()
}

/// One of each cluster, real points first, with parts that are only rounding error set to zero.
fn distinct(images: impl Iterator<Item = Vec<Complex64>>) -> Vec<Vec<Complex64>> {
    let tolerance = |z: &Complex64| SAME_POINT * z.norm().max(1.0);
    let mut points: Vec<Vec<Complex64>> = Vec::new();
    for image in images {
        let is_same = |point: &Vec<Complex64>| {
            point.iter().zip(&image).all(|(x, y)| (x - y).norm() <= tolerance(x))
        };
        if !points.iter().any(is_same) {
            points.push(image);
        }
    }
    for z in points.iter_mut().flatten() {
        let clean = |part: f64| if part.abs() <= tolerance(z) / 100.0 { 0.0 } else { part };
        *z = Complex64::new(clean(z.re), clean(z.im));
    }
    let key = |point: &Vec<Complex64>| {
        let parts =
            point.iter().flat_map(|z| [z.re, z.im]).map(|x| (x / SAME_POINT).round() as i64);
        (point.iter().any(|z| z.im != 0.0), parts.collect::<Vec<_>>())
    };
    points.sort_by_cached_key(key);
    points
}
