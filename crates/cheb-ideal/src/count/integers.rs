//! A system with its denominators cleared, and the sizes that bound its resultants.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use cheb_poly::{Basis, Equation, System};
use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::Error;
use crate::groebner::Integral;
use crate::modular::sparse::chebyshev_norm_bits;

pub(super) type Gaussian = Complex<BigInt>;

/// `|z| < 2^bits(z)`.
pub(super) fn bits(z: &Gaussian) -> u64 {
    z.re.bits().max(z.im.bits()) + 1
}

/// `n < 2^length(n)`.
pub(super) fn length(n: usize) -> u64 {
    (usize::BITS - n.leading_zeros()).into()
}

/// `Σ |z| < 2^norm_bits`.
pub(super) fn norm_bits(numbers: &[Gaussian]) -> u64 {
    numbers.iter().map(bits).max().unwrap_or(0) + length(numbers.len())
}

/// A multiple of an equation with Gaussian integers for coefficients.
pub(super) struct Cleared {
    /// In the basis of the system, except that a root system's are monomials.
    pub terms: Vec<(Vec<i32>, Gaussian)>,
    /// At least 1, and at least the total degree of its [polynomial](super::reduction::polynomial).
    pub degree: u64,
    /// The 1-norm of that polynomial is below 2 to this power.
    pub norm_bits: u64,
    /// The equation was multiplied by an integer below 2 to this power.
    pub factor_bits: u64,
}

impl Cleared {
    /// The equations, and then the poles.
    pub(super) fn all(system: &System) -> Result<Vec<Self>, Error> {
        system
            .equations()
            .iter()
            .chain(system.poles())
            .map(|f| Self::new(system.basis(), f))
            .collect()
    }

    pub(super) fn new(basis: Basis, equation: &Equation) -> Result<Self, Error> {
        let exact = exact_terms(basis, equation)?;
        let denominators = exact.iter().flat_map(|(_, c)| [c.re.denom(), c.im.denom()]);
        let common = denominators.fold(BigInt::one(), |common, next| {
            if common.is_multiple_of(next) { common } else { common.lcm(next) }
        });
        let cleared = |x: &BigRational| x.numer() * (&common / x.denom());
        let terms: Vec<_> = (exact.iter())
            .map(|(a, c)| (a.clone(), Complex::new(cleared(&c.re), cleared(&c.im))))
            .collect();

        let order = |a: &[i32]| a.iter().map(|&k| i64::from(k)).sum::<i64>().unsigned_abs();
        let reach = |j: usize| terms.iter().map(|term| term.0[j].unsigned_abs()).max().unwrap_or(0);
        let variables = terms.first().map_or(0, |term| term.0.len());
        let shift: u64 = match basis {
            Basis::Cosine => (0..variables).map(|j| u64::from(reach(j))).sum(),
            _ => 0,
        };
        // The 1-norm of a doubled cosine is 2.
        let growth =
            |a: &[i32]| if basis == Basis::Tensor { chebyshev_norm_bits(order(a)) } else { 1 };
        let largest = terms.iter().map(|(a, c)| bits(c) + growth(a)).max().unwrap_or(0);
        Ok(Self {
            degree: (shift + terms.iter().map(|term| order(&term.0)).max().unwrap_or(0)).max(1),
            norm_bits: largest + length(terms.len()),
            factor_bits: common.bits(),
            terms,
        })
    }
}

type ExactTerms = Vec<(Vec<i32>, Complex<BigRational>)>;

fn exact_terms(basis: Basis, equation: &Equation) -> Result<ExactTerms, Error> {
    let terms = equation.terms().map(|(a, c)| Some((a.to_vec(), c.exact()?)));
    let terms: ExactTerms =
        terms.collect::<Option<_>>().ok_or(Error::Invalid("a coefficient is not finite".into()))?;
    let Basis::RootSystem(roots) = basis else { return Ok(terms) };
    let weights = terms.iter().map(|(a, _)| a.iter().map(|&k| i64::from(k)).collect::<Vec<_>>());
    let mut sum = BTreeMap::<Vec<i32>, Complex<BigRational>>::new();
    for ((weight, c), polynomial) in terms.iter().zip(roots.chebyshev_polynomials(weights)?) {
        // In a system the zero weight stands for 1, not for `T_0 = |W|`.
        let is_constant = weight.iter().all(|&k| k == 0);
        for (exponent, factor) in polynomial {
            let entry = sum.entry(exponent.iter().map(|&k| k as i32).collect()).or_default();
            *entry = &*entry + if is_constant { c.clone() } else { c.scale(factor) };
        }
    }
    Ok(sum.into_iter().filter(|term| !term.1.is_zero()).collect())
}

/// The generators of a system in monomials, with a further variable for the reciprocal of each pole.
pub(super) fn generators(system: &System, cleared: &[Cleared]) -> Option<Vec<Integral>> {
    let (m, k) = (system.variables(), system.equations().len());
    let generator = |(i, f): (usize, &Cleared)| {
        let reciprocals = (k..cleared.len()).map(|j| u32::from(i == j));
        let exponent = |a: &[i32]| a.iter().map(|&e| e as u32).chain(reciprocals.clone()).collect();
        let one = (i >= k).then(|| (vec![0; m + cleared.len() - k], -Gaussian::one()));
        f.terms.iter().map(|(a, c)| (exponent(a), c.clone())).chain(one).collect()
    };
    let nonzero = cleared.iter().enumerate().filter(|(_, f)| !f.terms.is_empty());
    matches!(system.basis(), Basis::Monomial | Basis::RootSystem(_))
        .then(|| nonzero.map(generator).collect())
}

/// A seed that depends on every coefficient, so that no system is built against its own primes.
pub(super) fn digest(equations: &[Cleared]) -> u64 {
    let mut hasher = DefaultHasher::new();
    equations.iter().for_each(|f| f.terms.hash(&mut hasher));
    hasher.finish()
}
