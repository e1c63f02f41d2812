//! The number types that one generic code runs on: eight doubles or double-doubles at once, one
//! double-double, and any precision. Also the type of bounds on their sizes.

mod big;
mod complex;
mod double_double;
mod double_lanes;
mod lanes;
mod magnitude;
mod piece;
mod products;
mod program;
#[cfg(test)]
mod tests;
mod vector;

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_complex::{Complex, Complex64};
use num_rational::BigRational;

pub use big::Big;
pub use complex::{BigComplex, Cx};
pub use double_double::DoubleDouble;
pub use double_lanes::DoubleLanes;
pub use lanes::Lanes;
pub use magnitude::{Lower, Magnitude, Upper};
pub use products::Row;
pub use program::{Program, Sum};

/// A double keeps all its digits when it is multiplied by 2 to a power of at most this size, if its own
/// exponent is moderate. [`power_of_two`] saturates past it, and proofs rest on that.
pub const MAX_SHIFT: f64 = 1000.0;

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

/// In the body of a loop over whole [`Lanes`], stops the compiler from vectorising across the loop, which
/// takes slow gathers and scatters.
#[inline(always)]
pub fn keep_lanes_together() {
    std::hint::black_box(());
}

/// The larger of two numbers, as one instruction. A NaN in `b` is passed on.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `log2 Σ 2^term`, rounded to nearest. A NaN is passed on.
pub fn log_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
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
pub fn log_max(terms: impl IntoIterator<Item = f64>) -> f64 {
    let keep = |most: f64, term: f64| if term > most || term.is_nan() { term } else { most };
    terms.into_iter().fold(f64::NEG_INFINITY, keep)
}

/// `2^exponent` for an integer exponent: 0 below `-MAX_SHIFT`, and `2^MAX_SHIFT` above [`MAX_SHIFT`].
#[inline(always)]
pub fn power_of_two(exponent: f64) -> f64 {
    let biased = if exponent > MAX_SHIFT { MAX_SHIFT + 1023.0 } else { exponent + 1023.0 };
    // Adding 2^52 leaves the integer in the low bits.
    let power = f64::from_bits((biased + (1u64 << 52) as f64).to_bits() << 52);
    if exponent < -MAX_SHIFT { 0.0 } else { power }
}

/// A real type whose operations have a relative error of at most `2^-bits`.
pub trait Real: Clone + Debug + Send + Sync + 'static {
    /// Whether the type has the exponent range of a double.
    const BOUNDED: bool;

    /// The precision.
    fn bits(&self) -> u32;
    /// `value`, in the precision of `self`.
    fn with(&self, value: f64) -> Self;
    /// `value`, rounded to the precision of `self`.
    fn with_big(&self, value: &Big) -> Self;
    /// The same number, exactly.
    fn to_big(&self) -> Big;
    /// The nearest double.
    fn to_f64(&self) -> f64;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The difference.
    fn minus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The quotient.
    fn over(&self, other: &Self) -> Self;
    /// Multiplies by `2^exponent`.
    fn shift(&self, exponent: i64) -> Self;
    /// `log2 |x|`.
    fn log2(&self) -> f64;
    /// `value · 2^shift`, rounded twice.
    fn with_rational(&self, value: &BigRational, shift: i64) -> Self {
        self.with_big(&Big::nearest(value, shift, self.bits() + 16))
    }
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
#[cfg_attr(not(feature = "unstable"), doc(hidden))]
pub trait Arithmetic: Clone + Send + Sync + 'static {
    /// How many independent numbers a value holds: [`WIDTH`] or 1.
    const LANES: usize;
    /// Whether the type has the exponent range of a double.
    const BOUNDED: bool;
    /// A coefficient, stored once for all lanes.
    type Constant: Send + Sync;

    /// The precision.
    fn bits(&self) -> u32;
    /// `value · 2^shift`, for a shift of at most [`MAX_SHIFT`] in size.
    fn round_double(&self, value: Complex64, shift: i64) -> Self::Constant;
    /// `value · 2^shift`, rounded.
    fn round_rational(&self, value: &Complex<BigRational>, shift: i64) -> Self::Constant;
    /// A constant times a real number, rounded.
    fn multiple_of(&self, constant: &Self::Constant, factor: f64) -> Self::Constant;
    /// These numbers, in the precision of `self`.
    fn with_lanes(&self, values: &[Complex64; WIDTH]) -> Self;
    /// The number in one lane, rounded to doubles.
    fn lane(&self, lane: usize) -> Complex64;
    /// The value with all its digits, unless [`lane`](Self::lane) has them.
    fn to_big(&self, lane: usize) -> Option<BigComplex>;
    /// Replaces the number in one lane.
    fn set_lane(&mut self, lane: usize, value: Complex64);
    /// Replaces the number in one lane by `value`, rounded.
    fn set_big(&mut self, lane: usize, value: &BigComplex);

    /// The value as `z · 2^exponent`, with `z` rounded to doubles that are in range.
    #[inline(always)]
    fn split(&self, lane: usize) -> (Complex64, i64) {
        (self.lane(lane), 0)
    }

    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The difference.
    fn minus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// `1/z`. It is not finite for zero.
    fn reciprocal(&self) -> Self;
    /// Multiplies each lane by a real number.
    fn scale(&self, factors: &Reals) -> Self;
    /// Multiplies by `2^exponent`, where the exponents are integers.
    fn shift(&self, exponents: &Reals) -> Self;
    /// `self · other + sum`. This and the next two are fast only inside [`dispatch`](Self::dispatch).
    fn times_add(&self, other: &Self, sum: &Self) -> Self;
    /// `self · constant + sum`.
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

    /// Sets `result[e]` to the sum over the rows of their [`sum_products`](Self::sum_products) times their factors: its
    /// value, and its derivatives in the last two variables. `self` is zero.
    #[inline(always)]
    fn sum_rows<const COUNT: usize, const REAL: bool>(
        &self,
        pairs: &[[Self; 2]],
        (places, constants): (&[u32], &[[Self::Constant; COUNT]]),
        rows: &[Row],
        result: &mut [[Self; 3]; 2],
    ) {
        result.as_flattened_mut().fill(self.clone());
        for Row { terms, factor } in rows {
            let sums = self.sum_products::<COUNT, REAL>(
                pairs,
                &places[terms.clone()],
                &constants[terms.clone()],
            );
            let [value, slope] = &pairs[*factor as usize];
            for (open, sum) in result.iter_mut().zip(&sums).take(COUNT) {
                *open = [
                    value.times_add(&sum[0], &open[0]),
                    slope.times_add(&sum[0], &open[1]),
                    value.times_add(&sum[1], &open[2]),
                ];
            }
        }
    }

    /// Adds the terms `constants[j] · [T_k, T_k']` at `self`, for `k = first + j`, as their recurrences run. `state`
    /// holds those two sums, then `[T_k, U_(k-1)]` for the next term, and then the same for the one before it.
    ///
    /// Each term takes the roundings that it would through a table. Only the types in lanes have this.
    fn sum_chebyshev(
        &self,
        _state: &mut [[Self; 2]; 3],
        (_first, _constants): (usize, &[Self::Constant]),
        _is_real: bool,
    ) {
        unreachable!("a type with one lane evaluates through tables")
    }

    /// Fills in `[T_k, T_k']` at `self` for `k ≥ 1` and returns `true`, if the type has a faster way to
    /// run their recurrences than one operation at a time.
    #[inline(always)]
    fn fill_chebyshev(&self, _table: &mut [[Self; 2]]) -> bool {
        false
    }

    /// Runs a program on `values`, and sets one output for each of its sums. `self` is zero.
    fn run(&self, program: &Program<Self::Constant>, values: &mut [Self], outputs: &mut [Self]) {
        program.run(self, values, outputs);
    }

    /// As [`eliminate`](crate::linear::eliminate). A type may give up a digit to do it faster.
    fn eliminate_quickly(rows: &mut [Self], weights: &[Reals]) {
        Self::dispatch(
            #[inline(always)]
            || crate::linear::eliminate(rows, weights),
        );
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
