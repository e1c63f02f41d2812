//! Vectors of double-doubles, and the inner loops of a fit.
//!
//! Each loop runs over whole groups of eight entries and sums them in a fixed order, so the bits do not
//! depend on the width of the processor's registers.

use std::ops::Range;

use pulp::{Scalar, Simd};

use super::wide::Wide;

/// The lanes of the widest register.
const GROUP: usize = 8;

/// A long sum is kept as so many partial sums, which hides the latency of an addition. Tuned.
const PARTS: usize = 4 * GROUP;

/// Entries with a zero before them and a group of zeros after them, for loops to run into.
#[derive(Clone)]
pub(super) struct Vector {
    hi: Vec<f64>,
    lo: Vec<f64>,
}

impl Vector {
    pub(super) fn zeros(length: usize) -> Self {
        Self { hi: vec![0.0; length + GROUP + 2], lo: vec![0.0; length + GROUP + 2] }
    }

    pub(super) fn from_fn(length: usize, entry: impl Fn(usize) -> Wide) -> Self {
        let mut vector = Self::zeros(length);
        (0..length).for_each(|k| vector.set(k, entry(k)));
        vector
    }

    pub(super) fn get(&self, k: usize) -> Wide {
        self.load(Scalar::new(), k)
    }

    pub(super) fn set(&mut self, k: usize, value: Wide) {
        self.store(k, value);
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, k: usize) -> Wide<S> {
        load(simd, &self.hi, &self.lo, k + 1)
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, k: usize, value: Wide<S>) {
        store(&mut self.hi, &mut self.lo, k + 1, value);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, hi: &[f64], lo: &[f64], k: usize) -> Wide<S> {
    let lanes = k..k + S::F64_LANES;
    Wide {
        simd,
        hi: S::as_simd_f64s(&hi[lanes.clone()]).0[0],
        lo: S::as_simd_f64s(&lo[lanes]).0[0],
    }
}

#[inline(always)]
fn store<S: Simd>(hi: &mut [f64], lo: &mut [f64], k: usize, value: Wide<S>) {
    S::as_mut_simd_f64s(&mut hi[k..k + S::F64_LANES]).0[0] = value.hi;
    S::as_mut_simd_f64s(&mut lo[k..k + S::F64_LANES]).0[0] = value.lo;
}

/// The first entry of each register's worth.
#[inline(always)]
fn steps<S: Simd>(_: S, length: usize) -> impl Iterator<Item = usize> {
    (0..length.next_multiple_of(GROUP) / S::F64_LANES).map(|step| step * S::F64_LANES)
}

#[derive(Default)]
struct Sum {
    hi: [f64; PARTS],
    lo: [f64; PARTS],
}

impl Sum {
    /// Adds the terms from number `k` on.
    #[inline(always)]
    fn add<S: Simd>(&mut self, k: usize, terms: Wide<S>) {
        let sum = load(terms.simd, &self.hi, &self.lo, k % PARTS) + terms;
        store(&mut self.hi, &mut self.lo, k % PARTS, sum);
    }

    /// Adds the second `half` of the parts that are left to the first.
    #[inline(always)]
    fn fold<S: Simd>(&mut self, simd: S, half: usize) {
        for step in 0..half / S::F64_LANES {
            let k = step * S::F64_LANES;
            self.add(k, load(simd, &self.hi, &self.lo, half + k));
        }
    }

    #[inline(always)]
    fn total<S: Simd>(mut self, simd: S) -> Wide {
        self.fold(simd, 2 * GROUP);
        self.fold(simd, GROUP);
        for half in [4, 2, 1] {
            self.fold(Scalar::new(), half);
        }
        Wide::new(self.hi[0], self.lo[0])
    }
}

/// Defines a function whose body is compiled for each kind of processor, and chosen at run time.
macro_rules! kernel {
    ($(#[$doc:meta])* fn $name:ident($simd:ident, $($argument:ident: $type:ty),*) -> $output:ty $body:block) => {
        $(#[$doc])*
        pub(super) fn $name<'a>($($argument: $type),*) -> $output {
            struct Kernel<'a>($($type),*);
            impl<'a> pulp::WithSimd for Kernel<'a> {
                type Output = $output;

                #[inline(always)]
                fn with_simd<S: Simd>(self, $simd: S) -> $output {
                    let Self($($argument),*) = self;
                    $body
                }
            }
            pulp::Arch::new().dispatch(Kernel($($argument),*))
        }
    };
}

kernel! {
    /// `Σ a[from + k] b[k]`, where `b` is zero from `length` on.
    fn dot(simd, a: &'a Vector, from: usize, b: &'a Vector, length: usize) -> Wide {
        let mut sum = Sum::default();
        for k in steps(simd, length) {
            sum.add(k, a.load(simd, from + k) * b.load(simd, k));
        }
        sum.total(simd)
    }
}

kernel! {
    /// `sums += factor · terms`, where the terms are zero from `length` on.
    fn add_multiple(simd, sums: &'a mut Vector, factor: Wide, terms: &'a Vector, length: usize) -> () {
        let factor = factor.splat(simd);
        for k in steps(simd, length) {
            sums.store(k, sums.load(simd, k) + factor * terms.load(simd, k));
        }
    }
}

kernel! {
    /// Overwrites `before` by `twice_x · current - before`, and returns the sum of `current`.
    fn advance(simd, before: &'a mut Vector, current: &'a Vector, twice_x: &'a Vector, length: usize) -> Wide {
        let mut sum = Sum::default();
        for k in steps(simd, length) {
            let value = current.load(simd, k);
            before.store(k, value.times(twice_x.load(simd, k).hi) - before.load(simd, k));
            sum.add(k, value);
        }
        sum.total(simd)
    }
}

kernel! {
    /// Overwrites `before[l]` by `current[l-1] + current[l+1] - a current[l] - b before[l]`, in the range
    /// and up to seven entries past it.
    fn recur(simd, before: &'a mut Vector, current: &'a Vector, a: Wide, b: Wide, range: Range<usize>) -> () {
        let (a, b) = (a.splat(simd), b.splat(simd));
        for k in steps(simd, range.len()) {
            let l = range.start + k;
            let neighbours = load(simd, &current.hi, &current.lo, l) + current.load(simd, l + 1);
            before.store(l, neighbours - (a * current.load(simd, l) + b * before.load(simd, l)));
        }
    }
}
