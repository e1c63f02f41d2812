//! Solutions of any multiplicity, from an exact description by polynomials in one variable.
//!
//! Each polynomial is square-free, so its roots are isolated and proved like any others, and each
//! multiplicity is tied to its place by the algebra and not by a count.

use std::sync::Arc;

use cheb_arith::Scalar;
use cheb_arith::number::{Arithmetic, BigComplex, Lower, Upper};
use cheb_ideal::Component;
use cheb_poly::Coefficient;
use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use rayon::prelude::*;

use crate::evaluation::{Kind, Polynomial, Polynomials, round};
use crate::options::Run;
use crate::proof::{Enclosure, MAX_PROOF_BITS, Multiple, Point, Prover, SolutionSet, clashes};
use crate::univariate::Aberth;

/// A point is known well enough when its error is this many bits below each of its coordinates, and
/// below its distance from any other point. Tuned.
const RESOLUTION: i64 = 64;

/// `log2` of an error that is small enough for any coordinate, since no double tells it from zero. Tuned.
const UNDERFLOW: i64 = -1100;

/// The most bits that a root is refined to. A limit.
const MAX_BITS: u32 = 8 * MAX_PROOF_BITS;

/// The bits that roots are first refined to, which double-double gives, and the least that their images are
/// computed with. Tuned.
const FIRST_BITS: u32 = 100;
const LEAST_IMAGE_BITS: u32 = 128;

/// The roundings in a complex quotient, and in a step of Horner's rule with its coefficient. A computed
/// quotient times the margin bounds the exact one. Proofs rest on them.
const QUOTIENT_ROUNDINGS: f64 = 16.0;
const HORNER_ROUNDINGS: usize = 8;
const QUOTIENT_MARGIN: f64 = 1.01;

/// Enters the solutions of these components, and says whether it could locate them all. `are_proved`
/// says that the multiple ones are known to be solutions, of at least their multiplicity.
pub(crate) fn locate(
    solution_set: &mut SolutionSet<'_>,
    components: &[Component],
    are_proved: bool,
    run: &Run,
) -> bool {
    let (kind, m) = (solution_set.system().kind, solution_set.system().variables());
    let basis = if m == 1 && kind == Kind::Chebyshev { kind } else { Kind::Power };
    let descriptions: Vec<_> =
        components.iter().map(|one| Arc::new(Description::new(basis, one, run))).collect();
    let mut parts = Vec::new();
    for (component, description) in components.iter().zip(&descriptions) {
        let mut roots = SolutionSet::of_parameter(&description.eliminant, run);
        if !Aberth::new(&description.eliminant, run).isolate(&mut roots, || true) {
            return false;
        }
        parts.push(Part::new(component.multiplicity, description, roots.enclosures()));
    }
    let mut bits = FIRST_BITS;
    loop {
        parts.iter_mut().for_each(|part| part.sharpen(solution_set.system().in_angles, bits));
        if separate(&mut parts) {
            let simple = parts.iter_mut().find(|part| part.multiplicity == 1);
            if simple.is_none_or(|part| part.prove(solution_set)) || bits >= MAX_BITS {
                break;
            }
        }
        bits = (2 * bits).next_power_of_two();
        if bits > MAX_BITS || run.is_cancelled() {
            return false;
        }
    }
    solution_set.multiple.clear();
    parts.into_iter().for_each(|part| part.enter(solution_set, are_proved, run));
    true
}

fn coefficient(c: &Complex<BigInt>) -> Coefficient {
    Complex::new(BigRational::from(c.re.clone()), BigRational::from(c.im.clone())).into()
}

/// The polynomials of a [`Component`], in the forms that are evaluated.
#[derive(Debug)]
struct Description {
    /// `g`.
    eliminant: Polynomials,
    /// `g'` and then each `p_j`, or nothing in one variable.
    quotients: Vec<Vec<Coefficient>>,
    run: Run,
}

impl Description {
    fn new(kind: Kind, component: &Component, run: &Run) -> Self {
        let (g, numerators) = (&component.polynomials[0], &component.polynomials[1..]);
        let terms = (0..).zip(g).filter(|(_, c)| **c != Complex::default());
        let terms = terms.map(|(k, c)| (vec![k], coefficient(c))).collect();
        let mut quotients: Vec<Vec<_>> = Vec::new();
        if !numerators.is_empty() {
            let slope = g.iter().enumerate().skip(1).map(|(k, c)| c.scale(k.into()));
            quotients.push(slope.map(|c| coefficient(&c)).collect());
            quotients.extend(numerators.iter().map(|p| p.iter().map(coefficient).collect()));
        }
        let eliminant = Polynomials::new(kind, vec![Polynomial::new(1, terms)]);
        Self { eliminant, quotients, run: run.clone() }
    }

    fn prover(&self) -> Prover<'_> {
        Prover::watched(&self.eliminant, &self.run)
    }

    /// The map from a disc around a root of `g` to a polydisc around its solution, in this many bits.
    fn images(&self, bits: u32) -> impl Fn(&Enclosure) -> Option<Enclosure> + Sync {
        let zero = BigComplex::zero(bits.max(LEAST_IMAGE_BITS));
        let rounded = |p: &Vec<Coefficient>| p.iter().map(|c| round(&zero, c, 0)).collect();
        let quotients: Vec<Vec<_>> = self.quotients.iter().map(rounded).collect();
        move |root| match &quotients[..] {
            [slope, numerators @ ..] => image(root, slope, numerators, zero.bits()),
            [] => {
                Some(Enclosure::given(root.centre.clone(), root.inner.to_vec(), vec![Lower::ZERO]))
            }
        }
    }
}

/// The exact source of a proved multiple solution, from which it can be had to any precision.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    description: Arc<Description>,
    root: Enclosure,
}

impl Origin {
    /// A polydisc around the solution, computed with this many bits.
    pub(crate) fn sharpen(&self, bits: u32) -> Option<Enclosure> {
        self.description.images(bits)(&self.description.prover().sharpen(&self.root, bits)?)
    }
}

/// One solution on its way.
struct Place {
    root: Enclosure,
    /// A polydisc that holds it.
    point: Option<Enclosure>,
    is_sharp: bool,
    /// Whether the set has it as a simple solution.
    is_proved: bool,
}

struct Part<'a> {
    multiplicity: usize,
    prover: Prover<'a>,
    description: &'a Arc<Description>,
    places: Vec<Place>,
}

impl<'a> Part<'a> {
    fn new(multiplicity: usize, description: &'a Arc<Description>, roots: &[Enclosure]) -> Self {
        let place = |root: &Enclosure| Place {
            root: root.clone(),
            point: None,
            is_sharp: false,
            is_proved: false,
        };
        Self {
            multiplicity,
            prover: description.prover(),
            description,
            places: roots.iter().map(place).collect(),
        }
    }

    /// Computes the points that are not yet sharp with this many bits.
    fn sharpen(&mut self, in_angles: bool, bits: u32) {
        let image = self.description.images(bits);
        self.places.par_iter_mut().filter(|place| !place.is_sharp).for_each(|place| {
            let Some(root) = self.prover.sharpen(&place.root, bits) else { return };
            place.point = image(&root);
            place.is_sharp =
                place.point.as_ref().is_some_and(|point| is_resolved(point, in_angles));
            place.root = root;
        });
    }

    /// Proves the simple solutions on the equations themselves, and says whether more bits are of no use.
    fn prove(&mut self, solution_set: &mut SolutionSet<'_>) -> bool {
        let open: Vec<_> = self.places.iter_mut().filter(|place| !place.is_proved).collect();
        let points = open.iter().flat_map(|place| &place.point).map(|point| point.centre.clone());
        let entries = solution_set.add(&points.collect::<Vec<_>>());
        for (place, entry) in open.into_iter().zip(entries) {
            let is_own =
                |entry: usize| place.point.as_ref().is_some_and(|p| solution_set.holds(entry, p));
            place.is_proved = entry.is_some_and(is_own);
            place.is_sharp = place.is_proved || place.point.as_ref().is_some_and(is_exhausted);
        }
        self.places.iter().all(|place| place.is_sharp)
    }

    /// Enters the solutions that the set does not have as simple ones.
    fn enter(self, solution_set: &mut SolutionSet<'_>, are_proved: bool, run: &Run) {
        let open = self.places.into_iter().filter(|place| !place.is_proved);
        let is_known = |point: &Enclosure| {
            (0..solution_set.enclosures().len()).any(|entry| solution_set.holds(entry, point))
        };
        let (roots, points): (Vec<_>, Vec<_>) = (open
            .filter_map(|place| Some((place.root, place.point?))))
        .filter(|(_, point)| self.multiplicity > 1 || !is_known(point))
        .unzip();
        // Of each pair `v`, `1/v` the first is kept.
        let mut partners = vec![None; points.len()];
        if solution_set.orbit_size() == 2 {
            let inverses: Vec<_> = points.iter().map(Enclosure::inverse).collect();
            let discs = points.iter().chain(&inverses).map(|e| (&e.centre, &e.inner[..]));
            for (i, k) in clashes(&discs.collect::<Vec<_>>()) {
                if i < points.len() && k >= points.len() {
                    partners[i] = Some(k - points.len());
                }
            }
        }
        for (index, ((enclosure, root), partner)) in
            points.into_iter().zip(roots).zip(partners).enumerate()
        {
            if partner.is_none_or(|partner| partner >= index) && solution_set.can_print(&enclosure)
            {
                let (multiplicity, self_paired) = (self.multiplicity, partner == Some(index));
                let is_paired = solution_set.orbit_size() == 1 || partner.is_some();
                let origin = Origin { description: self.description.clone(), root };
                let fit = solution_set.fit_of(&enclosure, Some(&origin));
                let is_proved = are_proved && multiplicity > 1 && is_paired && fit.is_proved;
                solution_set.multiple.push(Multiple {
                    enclosure,
                    multiplicity,
                    self_paired,
                    origin: is_proved.then_some(origin),
                    fit,
                    has_own_multiplicity: !(run.is_rounded()
                        && solution_set.has_further_equations()),
                });
            }
        }
    }
}

/// Whether all points are sharp, and far apart for their errors. Those that are too close are marked.
fn separate(parts: &mut [Part<'_>]) -> bool {
    let mut places: Vec<_> = parts.iter_mut().flat_map(|part| &mut part.places).collect();
    if places.iter().any(|place| !place.is_sharp) {
        return false;
    }
    let points = || places.iter().flat_map(|place| &place.point);
    let widened = |point: &Enclosure| point.inner.iter().map(|r| r.shifted(RESOLUTION)).collect();
    let radii: Vec<Vec<_>> = points().map(widened).collect();
    let pairs =
        clashes(&points().zip(&radii).map(|(p, r)| (&p.centre, &r[..])).collect::<Vec<_>>());
    pairs.iter().flat_map(|&(i, k)| [i, k]).for_each(|i| places[i].is_sharp = false);
    pairs.is_empty()
}

/// Whether the point is known to as many bits as the test of a simple solution can use.
fn is_exhausted(point: &Enclosure) -> bool {
    let size = |j: usize| point.centre.modulus::<false>(j).max(Lower::of(1.0));
    let errors = point.inner.iter().map(|error| error.shifted(i64::from(MAX_PROOF_BITS / 2)));
    point.centre.bits() >= MAX_PROOF_BITS && errors.enumerate().all(|(j, e)| e.is_below(size(j)))
}

fn is_resolved(point: &Enclosure, in_angles: bool) -> bool {
    point.inner.iter().enumerate().all(|(j, error)| {
        let x = point.centre.coordinate(j);
        let is_below = |x: &BigComplex| error.shifted(RESOLUTION).is_below(Lower::modulus(x, 0));
        let is_negligible = error.is_below(Lower::of(1.0).shifted(UNDERFLOW));
        match in_angles {
            // It is the angle that is printed, and that is small near 1.
            true => is_below(&x) && (is_negligible || is_below(&x.minus(&x.constant(1.0)))),
            false => is_negligible || is_below(&x),
        }
    })
}

/// A polydisc that holds `p(s) / g'(s)` for the root `s`. The coefficients were rounded to `bits`.
fn image(
    root: &Enclosure,
    slope: &[BigComplex],
    numerators: &[Vec<BigComplex>],
    bits: u32,
) -> Option<Enclosure> {
    let (divisor, divisor_error) = evaluate(slope, root, bits);
    let (inverse, least) = (divisor.reciprocal(), Lower::modulus(&divisor, 0).minus(divisor_error));
    let coordinate = |p: &Vec<BigComplex>| {
        let (value, error) = evaluate(p, root, bits);
        let x = value.times(&inverse);
        // a/b - â/b̂ = ((a - â) - (â/b̂)(b - b̂)) / b.
        let size = Upper::modulus(&x, 0) * QUOTIENT_MARGIN;
        (
            x,
            (error + size * divisor_error) / least
                + (size * QUOTIENT_ROUNDINGS).shifted(-i64::from(bits)),
        )
    };
    let (x, inner): (Vec<_>, Vec<_>) = numerators.iter().map(coordinate).unzip();
    let outer = vec![Lower::ZERO; x.len()];
    (least > Lower::ZERO).then(|| Enclosure::given(Point::store(&x, 0), inner, outer))
}

/// The value at the centre by Horner's rule, and a bound on its distance from any value on the disc.
fn evaluate(p: &[BigComplex], disc: &Enclosure, bits: u32) -> (BigComplex, Upper) {
    let (s, radius) = (disc.centre.coordinate(0), disc.inner[0]);
    let reach = Upper::modulus(&s, 0) + radius;
    let (mut value, mut size, mut slope) = (BigComplex::zero(bits), Upper::ZERO, Upper::ZERO);
    for c in p.iter().rev() {
        value = value.times_add(&s, c);
        slope = slope * reach + size;
        size = size * reach + Upper::modulus(c, 0);
    }
    // The mean value theorem, and the roundings relative to the sum of the sizes.
    (
        value,
        slope * radius
            + (size * (HORNER_ROUNDINGS * (p.len() + 1)) as f64).shifted(-i64::from(bits)),
    )
}
