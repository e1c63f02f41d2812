//! How large an expansion would be, found without doing it.

use cheb_formula::{Function, Step};
use cheb_poly::Basis;

use crate::program::IMAGINARY;

/// Upper estimates for one step's polynomial.
#[derive(Clone, Copy, Default)]
struct Size {
    terms: f64,
    /// The total degree. A cosine counts as 1.
    degree: f64,
    /// The largest degree in one variable.
    peak: f64,
    bits: f64,
    variables: u128,
    /// Whether it is one basis function, which powers and `T_k` only stretch.
    is_unit: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Estimate {
    /// Operations on machine words.
    pub work: f64,
    /// The most words that one polynomial takes.
    pub words: f64,
    pub degree: f64,
}

/// The fixed cost of a term, in words and in operations on words.
const TERM: f64 = 16.0;

/// The number of monomials of degree at most `degree` in `count` variables.
fn monomials(degree: f64, count: f64) -> f64 {
    let (few, many) = (degree.min(count).min(2000.0), degree.max(count));
    (1..=few as u32).fold(1.0, |product, k| product * (many + f64::from(k)) / f64::from(k))
}

pub(crate) fn estimate(steps: &[Step], basis: Basis) -> Estimate {
    let (mut sizes, mut total) = (Vec::<Size>::with_capacity(steps.len()), Estimate::default());
    let number = |bits| Size { terms: 1.0, bits, ..Size::default() };
    // The imaginary unit only doubles the terms, whatever its power.
    let unknowns = |variables: u128| f64::from((variables & !(1 << IMAGINARY)).count_ones());
    let splits = |shared: u128| match basis {
        Basis::Tensor => unknowns(shared).exp2(),
        Basis::Cosine => 2.0,
        _ => 1.0,
    };
    // A bound on the coefficients of the linear forms under the cosines met so far.
    let frequency = std::cell::Cell::new(1.0f64);
    let capped = |size: Size| {
        let count = unknowns(size.variables);
        let parts = if size.variables & (1 << IMAGINARY) == 0 { 1.0 } else { 2.0 };
        let dense = parts * monomials(size.degree, count).min((size.peak + 1.0).powf(count));
        let cosines = (2.0 * size.degree * frequency.get() + 1.0).powf(count);
        Size { terms: size.terms.min(if basis == Basis::Cosine { cosines } else { dense }), ..size }
    };
    for step in steps {
        let (size, operations) = match *step {
            Step::Variable(j) => {
                let is_unit = j != IMAGINARY || basis == Basis::Monomial;
                (Size { degree: 1.0, peak: 1.0, variables: 1 << j, is_unit, ..number(1.0) }, 1.0)
            }
            Step::Number(ref value) => {
                (number((value.numer().bits() + value.denom().bits()) as f64), 1.0)
            }
            Step::Add(a, b) | Step::Subtract(a, b) => {
                let (a, b) = (sizes[a], sizes[b]);
                let (degree, peak, bits) =
                    (a.degree.max(b.degree), a.peak.max(b.peak), a.bits.max(b.bits));
                let sum = Size {
                    terms: a.terms + b.terms,
                    degree,
                    peak,
                    bits,
                    variables: a.variables | b.variables,
                    is_unit: false,
                };
                (capped(sum), b.terms)
            }
            Step::Multiply(a, b) => {
                let (a, b) = (sizes[a], sizes[b]);
                let shared = a.variables & b.variables;
                let terms = a.terms * b.terms * splits(shared);
                let peak = if shared == 0 { a.peak.max(b.peak) } else { a.peak + b.peak };
                let (degree, bits) =
                    (a.degree + b.degree, a.bits + b.bits + a.terms.min(b.terms).log2());
                (
                    capped(Size {
                        terms,
                        degree,
                        peak,
                        bits,
                        variables: a.variables | b.variables,
                        is_unit: false,
                    }),
                    terms,
                )
            }
            Step::Power(a, k) | Step::Chebyshev(a, k) | Step::SecondKind(a, k) => {
                let (a, k) = (sizes[a], f64::from(k));
                let stretched = Size { degree: k * a.degree, peak: k * a.peak, ..a };
                if a.is_unit && matches!(step, Step::Power(..)) == (basis == Basis::Monomial) {
                    let is_unit = !matches!(step, Step::SecondKind(..));
                    (
                        Size {
                            terms: if is_unit { 1.0 } else { k / 2.0 + 1.0 },
                            is_unit,
                            ..stretched
                        },
                        k,
                    )
                } else {
                    // A cosine is two exponentials, whose product is constant.
                    let generators = if basis == Basis::Cosine {
                        a.terms
                    } else {
                        a.terms * splits(a.variables)
                    };
                    let terms = if basis == Basis::Cosine {
                        monomials(2.0 * k, generators)
                    } else {
                        monomials(k, generators)
                    };
                    let size = capped(Size {
                        terms,
                        bits: k * (a.bits + a.terms.log2() + 1.0),
                        is_unit: false,
                        ..stretched
                    });
                    (size, 0.5 * k * size.terms * a.terms * splits(a.variables))
                }
            }
            Step::Negate(a) => (Size { is_unit: false, ..sizes[a] }, sizes[a].terms),
            Step::Apply(Function::Cos, a) if sizes[a].variables != 0 => {
                frequency.set(frequency.get().max((sizes[a].bits - 1.0).exp2()));
                (Size { terms: 1.0, bits: 1.0, is_unit: true, ..sizes[a] }, 1.0)
            }
            _ => (number(1024.0), 1.0),
        };
        let words = TERM + size.bits / 64.0;
        // A unit is stretched at once, whatever its degree.
        total.work += if size.is_unit { TERM } else { operations * words };
        total.words = total.words.max(size.terms * words);
        total.degree = total.degree.max(size.peak);
        sizes.push(size);
    }
    total
}
