//! Systems in powers of many variables, evaluated term by term.
//!
//! The nested sums of the [`Kernel`](cheb_roots::evaluation::Kernel) carry a whole gradient through every
//! variable of every term. Here each monomial is one product, and each derivative visits only its own terms.

use std::collections::HashMap;

use cheb_arith::Scalar;
use cheb_arith::number::{WIDTH, each};
use cheb_roots::evaluation::{Polynomials, round};

/// No monomial leaves the range from `2^-SAFE_BITS` to `2^SAFE_BITS` at a safe point. Tuned.
const SAFE_BITS: f64 = 700.0;

/// A program for monomials. The first are 1 and the variables, and each other is a product of two before it.
pub(crate) struct Monomials {
    places: HashMap<Vec<i32>, u32>,
    products: Vec<[u32; 2]>,
    degree: i32,
}

impl Monomials {
    /// A program that holds these exponents, none of them negative.
    pub(crate) fn new(variables: usize, mut exponents: Vec<Vec<i32>>) -> Self {
        let unit =
            |place: usize| ((1..=variables).map(|j| i32::from(j == place)).collect(), place as u32);
        // Those of low degree come first, so that the others find them as factors.
        exponents.sort_by_cached_key(|a| a.iter().sum::<i32>());
        let degree = exponents.last().map_or(0, |a| a.iter().sum());
        let mut program =
            Self { places: (0..=variables).map(unit).collect(), products: Vec::new(), degree };
        exponents.into_iter().for_each(|a| _ = program.enter(a));
        program
    }

    fn enter(&mut self, a: Vec<i32>) -> u32 {
        if let Some(&place) = self.places.get(&a) {
            return place;
        }
        let mut lowered = a.clone();
        let neighbour = (0..a.len()).filter(|&j| a[j] > 0).find_map(|j| {
            lowered[j] -= 1;
            let place = self.places.get(&lowered).map(|&place| [place, j as u32 + 1]);
            lowered[j] += 1;
            place
        });
        let factors = neighbour.unwrap_or_else(|| {
            let mut left = a.iter().sum::<i32>() / 2;
            let take = |&k: &i32| {
                let taken = k.min(left);
                left -= taken;
                taken
            };
            let half: Vec<_> = a.iter().map(take).collect();
            let rest = a.iter().zip(&half).map(|(k, taken)| k - taken).collect();
            [self.enter(half), self.enter(rest)]
        });
        self.products.push(factors);
        let place = self.places.len() as u32;
        self.places.insert(a, place);
        place
    }

    pub(crate) fn place(&self, a: &[i32]) -> u32 {
        self.places[a]
    }

    pub(crate) fn workspace<S: Scalar>(&self, zero: &S) -> Vec<S> {
        vec![zero.constant(1.0); self.places.len()]
    }

    #[inline(always)]
    pub(crate) fn fill<S: Scalar>(&self, x: &[S], zero: &S, values: &mut [S]) {
        values[1..=x.len()].clone_from_slice(x);
        for (place, &[a, b]) in (x.len() + 1..).zip(&self.products) {
            values[place] = values[a as usize].times_add(&values[b as usize], zero);
        }
    }
}

/// The terms of one value or derivative: the place of each monomial, and its coefficient.
struct Sum<S: Scalar> {
    is_real: bool,
    terms: Vec<(u32, S::Constant)>,
}

/// Systems in powers, with the outputs of a kernel.
pub(super) struct TermByTerm<S: Scalar> {
    pub monomials: Monomials,
    sums: Vec<Sum<S>>,
    zero: S,
}

impl<S: Scalar> TermByTerm<S> {
    pub(super) fn new(systems: &[&Polynomials], zero: &S) -> Self {
        let m = systems[0].variables();
        let equations = || systems.iter().flat_map(|system| &system.equations);
        let derivative = |a: &[i32], j: usize| -> Vec<_> {
            (1..).zip(a).map(|(i, &k)| k - i32::from(i == j)).collect()
        };
        let is_in = |a: &[i32], j: usize| j == 0 || a[j - 1] > 0;
        let all = equations().flat_map(|f| f.exponents());
        let all =
            all.flat_map(|a| (0..=m).filter(move |&j| is_in(a, j)).map(move |j| derivative(a, j)));
        let (monomials, mut sums) = (Monomials::new(m, all.collect()), Vec::new());
        for f in equations() {
            let rounded: Vec<_> =
                f.coefficients().iter().map(|c| round(zero, c, f.shift())).collect();
            let is_real = f.coefficients().iter().all(|c| c.is_real());
            for j in 0..=m {
                let term = |(a, c): (&[i32], _)| {
                    let factor = if j == 0 { 1 } else { a[j - 1] };
                    (monomials.place(&derivative(a, j)), zero.multiple_of(c, factor.into()))
                };
                let terms = f.exponents().zip(&rounded).filter(|(a, _)| is_in(a, j));
                sums.push(Sum { is_real, terms: terms.map(term).collect() });
            }
        }
        Self { monomials, sums, zero: zero.clone() }
    }

    /// The lanes in which a monomial may leave the range of doubles.
    #[inline(always)]
    pub(super) fn unsafe_lanes(&self, x: &[S]) -> [bool; WIDTH] {
        let outer = cheb_arith::number::power_of_two(
            (SAFE_BITS / f64::from(self.monomials.degree.max(1))).floor(),
        );
        let mut lanes = [false; WIDTH];
        for x in x {
            let size = x.size();
            lanes = each(|l| lanes[l] | (size[l] > outer) | (size[l] * outer < 1.0));
        }
        lanes
    }

    #[inline(always)]
    pub(super) fn evaluate(&self, x: &[S], values: &mut [S], outputs: &mut [S]) {
        self.monomials.fill(x, &self.zero, values);
        for (sum, output) in self.sums.iter().zip(outputs) {
            *output = match sum.is_real {
                true => self.add_up::<true>(&sum.terms, values),
                false => self.add_up::<false>(&sum.terms, values),
            };
        }
    }

    /// Two partial sums hide the latency of the multipliers.
    #[inline(always)]
    fn add_up<const REAL: bool>(&self, terms: &[(u32, S::Constant)], values: &[S]) -> S {
        let (mut even, mut odd) = (self.zero.clone(), self.zero.clone());
        let (pairs, last) = terms.as_chunks::<2>();
        for [first, second] in pairs {
            (even, odd) =
                (plus::<S, REAL>(&even, first, values), plus::<S, REAL>(&odd, second, values));
        }
        for term in last {
            even = plus::<S, REAL>(&even, term, values);
        }
        even.plus(&odd)
    }
}

#[inline(always)]
fn plus<S: Scalar, const REAL: bool>(sum: &S, (place, c): &(u32, S::Constant), values: &[S]) -> S {
    let value = &values[*place as usize];
    if REAL { value.real_add(c, sum) } else { value.constant_add(c, sum) }
}
