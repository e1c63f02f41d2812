//! The solutions of a system, split by multiplicity and written exactly by polynomials in one variable.
//!
//! Each part is computed modulo random primes and lifted to the integers. A lift is accepted when one
//! more prime confirms it, so like the count it is wrong only for rare bad primes.

use cheb_arith::budget::Refusal;
use cheb_poly::{Basis, System};
use num_bigint::BigInt;
use num_complex::Complex;

use super::reduction;
use super::reduction::{Ideal, Terms};
use crate::Error;
use crate::groebner::Isolated;
use crate::modular::lift::Lift;
use crate::modular::points::Points;
use crate::modular::univariate::{self, Dense};
use crate::modular::{Context, Field};

/// The most solutions, with multiplicity, of a system in several variables that is decomposed. Each
/// prime costs about the cube of this.
const MAX_SOLUTIONS: usize = 2000;

/// The most simple solutions of such a system that are written out. Continuation finds more faster.
const MAX_SIMPLE: usize = 256;

/// The most bits of a coefficient.
const MAX_BITS: u64 = 1 << 17;

/// Small linear forms to try, before a prime is given up as bad.
const FORMS: usize = 24;

/// The solutions of one multiplicity, written exactly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Component {
    /// That of each solution.
    pub multiplicity: usize,
    /// `g, p_1, …, p_m`, with their coefficients from the constant up. The solutions are the points
    /// `p(s) / g'(s)` at the roots `s` of `g`. In one variable there is only `g`, whose roots they are,
    /// and a Chebyshev series stays in its basis.
    pub polynomials: Vec<Vec<Complex<BigInt>>>,
}

/// A component on its way from residues to integers.
struct Part {
    multiplicity: usize,
    count: usize,
    /// The small linear form `s` that tells its points apart, once one is found.
    form: Vec<u64>,
    /// Real parts of all coefficients, and then the imaginary parts if there are any.
    lift: Option<Lift>,
    guess: Option<Vec<BigInt>>,
    is_confirmed: bool,
}

/// The components for these `(multiplicity, count)` pairs that fit in the context's budget.
pub(super) fn components(
    context: &mut Context,
    system: &System,
    profile: &[(usize, usize)],
    with_simple: bool,
) -> Vec<Component> {
    let m = system.variables();
    if m > 1 && profile.iter().map(|(k, count)| k * count).sum::<usize>() > MAX_SOLUTIONS {
        return Vec::new();
    }
    let is_wanted =
        |&&(k, count): &&(usize, usize)| k > 1 || with_simple && (m == 1 || count <= MAX_SIMPLE);
    let part = |&(multiplicity, count): &(usize, usize)| {
        let (form, lift, guess, is_confirmed) = Default::default();
        Part { multiplicity, count, form, lift, guess, is_confirmed }
    };
    let mut parts: Vec<_> = profile.iter().filter(is_wanted).map(part).collect();
    let mut primes = 0usize;
    while parts.iter().any(|part| !part.is_confirmed) {
        primes += 1;
        // A guess costs more than a prime once the numbers are long.
        let guesses = primes.is_multiple_of(1 << (primes / 4).max(1).ilog2());
        if add_prime(context, system, &mut parts, guesses).is_err() {
            break;
        }
    }
    let component = |part: Part| {
        let numbers = part.guess.filter(|_| part.is_confirmed)?;
        let (re, im) = numbers.split_at(numbers.len() / if system.is_real() { 1 } else { 2 });
        let gaussian =
            |k: usize| Complex::new(re[k].clone(), im.get(k).cloned().unwrap_or_default());
        let all: Vec<_> = (0..re.len()).map(gaussian).collect();
        let (g, numerators) = all.split_at(part.count + 1);
        let polynomials = std::iter::once(g).chain(numerators.chunks(part.count));
        let polynomials = polynomials.map(<[_]>::to_vec).collect();
        Some(Component { multiplicity: part.multiplicity, polynomials })
    };
    parts.into_iter().filter_map(component).collect()
}

fn add_prime(
    context: &mut Context,
    system: &System,
    parts: &mut [Part],
    guesses: bool,
) -> Result<(), Error> {
    context.next_prime()?;
    let mut open: Vec<_> = parts.iter_mut().filter(|part| !part.is_confirmed).collect();
    let equations = reduction::residues(context, system)?;
    let Some(mut images) = images_of(context, system, &equations, &mut open)? else {
        return Ok(());
    };
    let field = context.field;
    if !system.is_real() {
        // The other square root of -1 gives the conjugate, and the two give both parts.
        let i = field.imaginary_unit();
        let Some(equations) = reduction::reduced(field, system, field.neg(i)) else {
            return Ok(());
        };
        let Some(others) = images_of(context, system, &equations, &mut open)? else {
            return Ok(());
        };
        let (half, over_2i) = (field.inv(2), field.inv(field.add(i, i)));
        for (image, other) in images.iter_mut().zip(others) {
            let re = image.iter().zip(&other).map(|(&a, &b)| field.mul(field.add(a, b), half));
            let im = image.iter().zip(&other).map(|(&a, &b)| field.mul(field.sub(a, b), over_2i));
            *image = re.chain(im).collect();
        }
    }
    for (part, image) in open.into_iter().zip(images) {
        let lift = part.lift.get_or_insert_with(|| Lift::new(image.len()));
        let known = lift.bits();
        lift.add(field, &image, &mut context.budget)?;
        Error::check("the bits of a coefficient", lift.bits() as usize, MAX_BITS as usize)?;
        // A repeated prime confirms nothing.
        if lift.bits() == known {
            continue;
        }
        if let Some(guess) = &part.guess {
            let scale = field.integer(&guess[part.count]);
            let agrees = |(n, &residue)| field.integer(n) == field.mul(scale, residue);
            part.is_confirmed = scale != 0 && guess.iter().zip(&image).all(agrees);
        }
        if !part.is_confirmed {
            part.guess = guesses.then(|| lift.guess()).flatten();
        }
    }
    Ok(())
}

/// The coefficients of each part modulo the prime, with `g` monic, or `None` if the prime is bad.
fn images_of(
    context: &mut Context,
    system: &System,
    equations: &[Terms],
    parts: &mut [&mut Part],
) -> Result<Option<Vec<Vec<u64>>>, Error> {
    let (field, basis, m) = (context.field, system.basis(), system.variables());
    if m == 1 {
        let f = reduction::in_one_variable(context, system, equations)?;
        context.budget.spend(univariate::multiplicities_cost(f.len()))?;
        let factors = univariate::square_free(field, f, &context.budget)?;
        let image = |part: &&mut Part| {
            let fits =
                |(k, g): &&(usize, Dense)| (*k, g.len()) == (part.multiplicity, part.count + 1);
            let g = &factors.iter().find(fits)?.1;
            Some(if basis == Basis::Tensor { in_chebyshev_basis(field, g) } else { g.clone() })
        };
        return Ok(parts.iter().map(image).collect());
    }
    let ideal = Ideal::new(context, system, equations)?;
    let mut basis = ideal.basis(context)?;
    // Beside a curve, the multiple solutions and the simple ones are found apart.
    let mut quotients = Vec::new();
    if basis.solution_count()?.is_some() {
        quotients.extend(basis.parametrisation(context, &ideal.coordinates)?);
    } else {
        let mut isolated = Isolated::new(context, basis, &ideal.generators)?;
        for simple in [false, true] {
            if parts.iter().any(|part| (part.multiplicity == 1) == simple) {
                quotients.extend(isolated.parametrisation(context, &ideal.coordinates, simple)?);
            }
        }
    }
    let mut images = Vec::new();
    for part in parts {
        let points =
            quotients.iter().find_map(|one| one.points(field, part.multiplicity, part.count));
        let Some(points) = points else { return Ok(None) };
        let Some(image) = in_small_form(context, &points, &mut part.form, m)? else {
            return Ok(None);
        };
        images.push(image);
    }
    Ok(Some(images))
}

/// Chooses the form if there is none yet. Small ones keep the coefficients short.
fn in_small_form(
    context: &mut Context,
    points: &Points,
    form: &mut Vec<u64>,
    m: usize,
) -> Result<Option<Vec<u64>>, Error> {
    if !form.is_empty() {
        context.budget.spend(points.cost())?;
        return Ok(points.in_form(context.field, form));
    }
    for attempt in 0..FORMS {
        let weight = |j: usize| match attempt {
            0 => u64::from(j == 0),
            _ => 1 + context.random.below(4 << attempt) as u64,
        };
        let candidate: Vec<_> = (0..m).map(weight).collect();
        context.budget.spend(points.cost())?;
        if let Some(image) = points.in_form(context.field, &candidate) {
            *form = candidate;
            return Ok(Some(image));
        }
    }
    Ok(None)
}

/// The multiple of `a` whose last Chebyshev coefficient is 1, by Horner's rule with `2x`.
fn in_chebyshev_basis(field: Field, a: &[u64]) -> Dense {
    let (mut series, mut scale): (Dense, _) = (Vec::new(), 1);
    for &c in a.iter().rev() {
        // 2x T_k = T_{k+1} + T_{|k-1|}.
        let mut next = [&[field.mul(c, scale)], &series[..]].concat();
        for (k, &term) in series.iter().enumerate() {
            next[k.abs_diff(1)] = field.add(next[k.abs_diff(1)], term);
        }
        (series, scale) = (next, field.add(scale, scale));
    }
    univariate::monic(field, series)
}
