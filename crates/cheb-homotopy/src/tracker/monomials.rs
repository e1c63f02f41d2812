//! Systems in powers of many variables, evaluated term by term.
//!
//! The nested sums of the [`Kernel`](cheb_roots::evaluation::Kernel) carry a whole gradient through every
//! variable of every term. Here each monomial is one product, and each derivative visits only its own terms.

use std::collections::{HashMap, HashSet};

use cheb_arith::Scalar;
use cheb_arith::number::{Program, Sum, WIDTH, each};
use cheb_roots::evaluation::{Polynomials, round};

/// No monomial leaves the range from `2^-SAFE_BITS` to `2^SAFE_BITS` at a safe point. Tuned.
const SAFE_BITS: f64 = 700.0;

/// A program for monomials. The first values are 1, the variables and any other inputs, and each later one is
/// a product of two before it.
pub(crate) struct Monomials {
    places: HashMap<Vec<i32>, u32>,
    inputs: usize,
    products: Vec<[u32; 2]>,
    degree: i32,
}

impl Monomials {
    /// A program that holds these exponents, none of them negative, and has room for so many other inputs.
    pub(crate) fn new(variables: usize, others: usize, mut exponents: Vec<Vec<i32>>) -> Self {
        let unit =
            |place: usize| ((1..=variables).map(|j| i32::from(j == place)).collect(), place as u32);
        // Those of low degree come first, so that the others find them as factors.
        exponents.sort_unstable();
        exponents.dedup();
        exponents.sort_by_cached_key(|a| a.iter().sum::<i32>());
        let degree = exponents.last().map_or(0, |a| a.iter().sum());
        let mut program = Self {
            places: (0..=variables).map(unit).collect(),
            inputs: 1 + variables + others,
            products: Vec::new(),
            degree,
        };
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
        let place = self.product(factors);
        self.places.insert(a, place);
        place
    }

    pub(crate) fn place(&self, a: &[i32]) -> u32 {
        self.places[a]
    }

    /// Appends a product, and gives its place.
    pub(crate) fn product(&mut self, factors: [u32; 2]) -> u32 {
        self.products.push(factors);
        (self.inputs + self.products.len() - 1) as u32
    }

    /// The program with these sums, and a table for it.
    pub(crate) fn finish<S: Scalar>(
        self,
        sums: Vec<Sum<S::Constant>>,
        zero: &S,
    ) -> (Program<S::Constant>, Vec<S>) {
        let values = vec![zero.constant(1.0); self.inputs + self.products.len()];
        (Program { products: self.products, sums }, values)
    }
}

/// Systems in powers, with the outputs of a kernel.
pub(super) struct TermByTerm<S: Scalar> {
    program: Program<S::Constant>,
    /// A table for it, to be copied for each thread.
    pub values: Vec<S>,
    zero: S,
    /// Coordinates between this and its reciprocal are safe.
    safe_size: f64,
}

impl<S: Scalar> TermByTerm<S> {
    pub(super) fn new(systems: &[&Polynomials], zero: &S) -> Self {
        let m = systems[0].variables();
        let equations = || systems.iter().flat_map(|system| &system.equations);
        // Output 0 is the value, and output `j` the derivative in variable `j - 1`.
        let derivative = |a: &[i32], j: usize| -> Vec<_> {
            (1..).zip(a).map(|(i, &k)| k - i32::from(i == j)).collect()
        };
        let is_in = |a: &[i32], j: usize| j == 0 || a[j - 1] > 0;
        let all: HashSet<_> = equations().flat_map(|f| f.exponents()).collect();
        let all = all
            .into_iter()
            .flat_map(|a| (0..=m).filter(move |&j| is_in(a, j)).map(move |j| derivative(a, j)));
        let (monomials, mut sums) = (Monomials::new(m, 0, all.collect()), Vec::new());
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
        let safe_size = (SAFE_BITS / f64::from(monomials.degree.max(1))).exp2();
        let (program, values) = monomials.finish(sums, zero);
        Self { program, values, zero: zero.clone(), safe_size }
    }

    /// Sets the outputs, and gives the lanes in which a monomial may have left the range of doubles.
    pub(super) fn evaluate(&self, x: &[S], values: &mut [S], outputs: &mut [S]) -> [bool; WIDTH] {
        values[1..=x.len()].clone_from_slice(x);
        self.zero.run(&self.program, values, outputs);
        let mut lanes = [false; WIDTH];
        for size in x.iter().map(S::size) {
            lanes =
                each(|l| lanes[l] | (size[l] > self.safe_size) | (size[l] * self.safe_size < 1.0));
        }
        lanes
    }
}
