//! The complex number types that one generic code runs on: eight doubles or double-doubles at once,
//! one double-double, and any precision. Also the type of bounds on their sizes.

mod complex;
mod double_lanes;
mod lanes;
mod linear;
mod magnitude;
mod products;
mod real;
#[cfg(test)]
mod tests;

use std::ops::{Add, Div, Mul, Neg, Sub};

use cheb_poly::Coefficient;
use num_complex::Complex64;

pub use complex::{BigComplex, Cx};
pub use double_lanes::DoubleLanes;
pub use lanes::Lanes;
pub(crate) use linear::eliminate;
pub use magnitude::{Lower, Magnitude, Upper};
pub(crate) use real::log2_rational;
pub use real::{Big, DoubleDouble, Real, exact_rational, public_rational};

/// How many independent numbers the widest type holds. It is the same on every processor, so that
/// results are too.
pub const WIDTH: usize = 8;

/// One real number for each lane. Types with one lane use the first.
pub type Reals = [f64; WIDTH];

/// `[f(0), f(1), …]`, in a form that the compiler turns into vector instructions.
#[inline(always)]
pub fn each<T: Copy + Default>(mut f: impl FnMut(usize) -> T) -> [T; WIDTH] {
    let mut result = [T::default(); WIDTH];
    for lane in 0..WIDTH {
        result[lane] = f(lane);
    }
    result
}

/// The larger of two numbers, as one instruction. A NaN in `b` is passed on.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `log2 Σ 2^term`, rounded to nearest. A NaN is passed on.
pub(crate) fn log_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut largest, mut sum) = (f64::NEG_INFINITY, 0.0);
    for term in terms {
        if term > largest {
            sum = sum * (largest - term).exp2() + 1.0;
            largest = term;
        } else if term != f64::NEG_INFINITY {
            sum += (term - largest).exp2();
        }
    }
    largest + sum.log2()
}

/// The largest term. Unlike `f64::max`, it passes a NaN on.
pub(crate) fn log_max(terms: impl IntoIterator<Item = f64>) -> f64 {
    let keep = |most: f64, term: f64| if term > most || term.is_nan() { term } else { most };
    terms.into_iter().fold(f64::NEG_INFINITY, keep)
}

/// `2^exponent` for an integer exponent: 0 below -1000, and `2^1000` above 1000.
#[inline(always)]
pub(crate) fn power_of_two(exponent: f64) -> f64 {
    let biased = if exponent > 1000.0 { 2023.0 } else { exponent + 1023.0 };
    // Adding 2^52 leaves the integer in the low bits.
    let power = f64::from_bits((biased + (1u64 << 52) as f64).to_bits() << 52);
    if exponent < -1000.0 { 0.0 } else { power }
}

/// A complex number type that a homotopy is evaluated in.
///
/// The tracker picks it: several doubles side by side at first, and more digits where those run
/// short. Only this workspace implements the trait.
pub trait Scalar:
    Arithmetic
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The number `value`, in the same type and precision as `self`.
    #[inline(always)]
    fn constant(&self, value: impl Into<Complex64>) -> Self {
        self.with_lanes(&[value.into(); WIDTH])
    }
}

/// The operations behind [`Scalar`]. Short of underflow, each real product errs by at most `2^-bits`
/// times its size, and each real sum by that times the sizes of its terms.
#[doc(hidden)]
pub trait Arithmetic: Clone + Send + Sync + 'static {
    const LANES: usize;
    /// Whether the type has the exponent range of a double.
    const BOUNDED: bool;
    /// A coefficient, stored once for all lanes.
    type Constant: Send + Sync;

    fn bits(&self) -> u32;
    /// `coefficient · 2^shift`, rounded.
    fn round(&self, coefficient: &Coefficient, shift: i64) -> Self::Constant;
    fn with_lanes(&self, values: &[Complex64; WIDTH]) -> Self;
    fn lane(&self, lane: usize) -> Complex64;
    /// The value with all its digits, unless [`lane`](Self::lane) has them.
    fn to_big(&self, lane: usize) -> Option<BigComplex>;
    fn set_lane(&mut self, lane: usize, value: Complex64);
    fn set_big(&mut self, lane: usize, value: &BigComplex);

    /// The value as `z · 2^exponent`, with `z` rounded to doubles that are in range.
    #[inline(always)]
    fn split(&self, lane: usize) -> (Complex64, i64) {
        (self.lane(lane), 0)
    }

    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn reciprocal(&self) -> Self;
    fn scale(&self, factors: &Reals) -> Self;
    /// Multiplies by `2^exponent`, where the exponents are integers.
    fn shift(&self, exponents: &Reals) -> Self;
    /// `self · other + sum`. This and the next two are fast only inside [`dispatch`](Self::dispatch).
    fn times_add(&self, other: &Self, sum: &Self) -> Self;
    fn constant_add(&self, constant: &Self::Constant, sum: &Self) -> Self;
    /// As `constant_add`, for a constant that is real.
    fn real_add(&self, constant: &Self::Constant, sum: &Self) -> Self;

    /// `Σ_k constants[k][e] · pairs[places[k]]` for each `e < COUNT ≤ 2`, starting from `self`, which is
    /// zero. With `REAL`, the constants are real.
    #[inline(always)]
    fn sum_products<const COUNT: usize, const REAL: bool>(
        &self,
        pairs: &[[Self; 2]],
        places: &[u32],
        constants: &[[Self::Constant; COUNT]],
    ) -> [[Self; 2]; 2] {
        let mut sums = [[self.clone(), self.clone()], [self.clone(), self.clone()]];
        for (&place, c) in places.iter().zip(constants) {
            for e in 0..COUNT {
                for (sum, factor) in sums[e].iter_mut().zip(&pairs[place as usize]) {
                    *sum = if REAL {
                        factor.real_add(&c[e], sum)
                    } else {
                        factor.constant_add(&c[e], sum)
                    };
                }
            }
        }
        sums
    }

    /// Fills in `[T_k, T_k']` at `self` for `k ≥ 1` and returns `true`, if the type has a faster way to
    /// run their recurrences than one operation at a time.
    #[inline(always)]
    fn fill_chebyshev(&self, _table: &mut [[Self; 2]]) -> bool {
        false
    }

    /// `|re| + |im|`.
    fn size(&self) -> Reals;
    /// `log2 |z|`, to within a few units in the last place of it or of 1.
    fn log2_modulus(&self, lane: usize) -> f64;
    /// `self` in the lanes of the mask, and `other` elsewhere.
    fn select(&self, mask: &[bool; WIDTH], other: &Self) -> Self;

    /// Runs `work` with the best vector instructions of this processor. It must be inlined.
    #[inline(always)]
    fn dispatch<T>(work: impl FnOnce() -> T) -> T {
        if Self::BOUNDED { pulp::Arch::new().dispatch(work) } else { work() }
    }
}

macro_rules! scalar_operators {
    ([$($generics:tt)*] $type:ty) => {
        scalar_operators!(@ [$($generics)*] $type, Add add, |a, b| a.plus(&b));
        scalar_operators!(@ [$($generics)*] $type, Sub sub, |a, b| a.minus(&b));
        scalar_operators!(@ [$($generics)*] $type, Mul mul, |a, b| a.times(&b));
        scalar_operators!(@ [$($generics)*] $type, Div div, |a, b| a.times(&b.reciprocal()));
        impl<$($generics)*> Neg for $type {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                self.scale(&[-1.0; WIDTH])
            }
        }
        impl<$($generics)*> Scalar for $type {}
    };
    (@ [$($generics:tt)*] $type:ty, $Op:ident $op:ident, |$a:ident, $b:ident| $body:expr) => {
        impl<$($generics)*> $Op for $type {
            type Output = Self;
            #[inline(always)]
            fn $op(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}

scalar_operators!([] Lanes);
scalar_operators!([] DoubleLanes);
scalar_operators!([R: Real] Cx<R>);
