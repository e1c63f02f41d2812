//! Eight complex doubles side by side.

use num_complex::{Complex, Complex64};
use num_rational::BigRational;

use super::products::{Products, Row, Rows, Series};
use super::vector::{Eliminate, Run};
use super::{Arithmetic, Big, BigComplex, Cx, Program, Reals, Upper, WIDTH, each, power_of_two};

/// Eight independent complex doubles, laid out for vector instructions.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lanes {
    /// The real parts.
    pub re: Reals,
    /// The imaginary parts.
    pub im: Reals,
}

/// A `Lanes` from the two parts of lane `$l`. A macro, since a closure might not be inlined.
macro_rules! lanes {
    (|$l:ident| $re:expr, $im:expr) => {{
        let mut result = Lanes::default();
        for $l in 0..WIDTH {
            result.re[$l] = $re;
        }
        for $l in 0..WIDTH {
            result.im[$l] = $im;
        }
        result
    }};
}

impl Arithmetic for Lanes {
    const LANES: usize = WIDTH;
    const BOUNDED: bool = true;
    type Constant = Complex64;

    fn bits(&self) -> u32 {
        53
    }

    fn round_double(&self, value: Complex64, shift: i64) -> Complex64 {
        value * power_of_two(shift as f64)
    }

    fn round_rational(&self, value: &Complex<BigRational>, shift: i64) -> Complex64 {
        Cx::<Big>::zero(53).round_rational(value, shift).lane(0)
    }

    fn multiple_of(&self, constant: &Complex64, factor: f64) -> Complex64 {
        constant * factor
    }

    #[inline(always)]
    fn with_lanes(&self, values: &[Complex64; WIDTH]) -> Self {
        lanes!(|l| values[l].re, values[l].im)
    }

    fn set_big(&mut self, lane: usize, value: &BigComplex) {
        self.set_lane(lane, value.lane(0));
    }

    #[inline(always)]
    fn lane(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re[lane], self.im[lane])
    }

    fn to_big(&self, _: usize) -> Option<BigComplex> {
        None
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: Complex64) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        lanes!(|l| self.re[l] + other.re[l], self.im[l] + other.im[l])
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        lanes!(|l| self.re[l] - other.re[l], self.im[l] - other.im[l])
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        lanes!(
            |l| self.re[l] * other.re[l] - self.im[l] * other.im[l],
            self.re[l] * other.im[l] + self.im[l] * other.re[l]
        )
    }

    #[inline(always)]
    fn reciprocal(&self) -> Self {
        // A power of two near 1/|z| keeps the square in range, and costs no rounding.
        const EXPONENT: u64 = 0x7ff << 52;
        let size = self.size();
        let near =
            each(|l| f64::from_bits((0x7feu64 << 52).wrapping_sub(size[l].to_bits() & EXPONENT)));
        let unit = self.scale(&near);
        let factor = each(|l| near[l] / (unit.re[l] * unit.re[l] + unit.im[l] * unit.im[l]));
        lanes!(|l| unit.re[l] * factor[l], -unit.im[l] * factor[l])
    }

    #[inline(always)]
    fn scale(&self, factors: &Reals) -> Self {
        lanes!(|l| self.re[l] * factors[l], self.im[l] * factors[l])
    }

    #[inline(always)]
    fn shift(&self, exponents: &Reals) -> Self {
        self.scale(&each(|l| power_of_two(exponents[l])))
    }

    #[inline(always)]
    fn times_add(&self, other: &Self, sum: &Self) -> Self {
        lanes!(
            |l| self.re[l].mul_add(other.re[l], (-self.im[l]).mul_add(other.im[l], sum.re[l])),
            self.re[l].mul_add(other.im[l], self.im[l].mul_add(other.re[l], sum.im[l]))
        )
    }

    #[inline(always)]
    fn constant_add(&self, constant: &Complex64, sum: &Self) -> Self {
        self.times_add(&Self { re: [constant.re; WIDTH], im: [constant.im; WIDTH] }, sum)
    }

    #[inline(always)]
    fn real_add(&self, constant: &Complex64, sum: &Self) -> Self {
        lanes!(
            |l| self.re[l].mul_add(constant.re, sum.re[l]),
            self.im[l].mul_add(constant.re, sum.im[l])
        )
    }

    #[inline(always)]
    fn sum_products<const COUNT: usize, const REAL: bool>(
        &self,
        pairs: &[[Self; 2]],
        places: &[u32],
        constants: &[[Complex64; COUNT]],
    ) -> [[Self; 2]; 2] {
        pulp::Arch::new().dispatch(Products::<COUNT, REAL> { pairs, places, constants })
    }

    #[inline(always)]
    fn sum_rows<const COUNT: usize, const REAL: bool>(
        &self,
        pairs: &[[Self; 2]],
        (places, constants): (&[u32], &[[Complex64; COUNT]]),
        rows: &[Row],
        result: &mut [[Self; 3]; 2],
    ) {
        pulp::Arch::new().dispatch(Rows(
            Products::<COUNT, REAL> { pairs, places, constants },
            rows,
            result,
        ));
    }

    fn sum_chebyshev(
        &self,
        state: &mut [[Self; 2]; 3],
        terms: (usize, &[Complex64]),
        is_real: bool,
    ) {
        match is_real {
            true => pulp::Arch::new().dispatch(Series::<true>(self, state, terms)),
            false => pulp::Arch::new().dispatch(Series::<false>(self, state, terms)),
        }
    }

    fn run(&self, program: &Program<Complex64>, values: &mut [Self], outputs: &mut [Self]) {
        pulp::Arch::new().dispatch(Run(program, values, outputs));
    }

    fn eliminate_quickly(rows: &mut [Self], weights: &[Reals]) {
        pulp::Arch::new().dispatch(Eliminate(rows, weights));
    }

    #[inline(always)]
    fn size(&self) -> Reals {
        each(|l| self.re[l].abs() + self.im[l].abs())
    }

    fn log2_modulus(&self, lane: usize) -> f64 {
        let square = self.lane(lane).norm_sqr();
        if square.is_normal() { 0.5 * square.log2() } else { Upper::modulus(self, lane).log2() }
    }

    #[inline(always)]
    fn select(&self, mask: &[bool; WIDTH], other: &Self) -> Self {
        let bits = each(|l| 0u64.wrapping_sub(u64::from(mask[l])));
        let blend =
            |bits: u64, a: f64, b: f64| f64::from_bits(a.to_bits() & bits | b.to_bits() & !bits);
        lanes!(|l| blend(bits[l], self.re[l], other.re[l]), blend(bits[l], self.im[l], other.im[l]))
    }
}
