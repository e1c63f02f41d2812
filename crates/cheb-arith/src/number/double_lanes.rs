//! Eight complex double-doubles side by side.
//!
//! Sums of products are compensated: the high parts are multiplied and added without error, and all
//! else is gathered in one double. With `u = 2^-53` and `S` the sum of the absolute values of the
//! terms, that double stays below `(k + 4) u S` over `k` terms, so each term adds an error below
//! `(k + 14) u² S`. That is under `2^-100 S` for `k ≤ 32`.

use num_complex::{Complex, Complex64};
use num_rational::BigRational;
use pulp::{Simd, WithSimd};

use super::{Arithmetic, BigComplex, Cx, DoubleDouble, Lanes, Reals, WIDTH};

/// The terms after which a sum is normalised. The error bound rests on it.
const BLOCK: usize = 32;

/// Eight independent complex numbers `high + low`.
#[derive(Clone, Copy, Debug, Default)]
pub struct DoubleLanes {
    high: Lanes,
    low: Lanes,
}

/// The high and the low parts of as many real numbers as a register holds.
type Pair<V> = [<V as Simd>::f64s; 2];

#[inline(always)]
fn two_sum<V: Simd>(simd: V, [a, b]: Pair<V>) -> Pair<V> {
    let sum = simd.add_f64s(a, b);
    let of_b = simd.sub_f64s(sum, a);
    let of_a = simd.sub_f64s(sum, of_b);
    [sum, simd.add_f64s(simd.sub_f64s(a, of_a), simd.sub_f64s(b, of_b))]
}

#[inline(always)]
fn negated<V: Simd>(simd: V, mut z: [Pair<V>; 2]) -> [Pair<V>; 2] {
    for part in z.as_flattened_mut() {
        *part = simd.neg_f64s(*part);
    }
    z
}

#[inline(always)]
fn splat<V: Simd>(simd: V, [high, low]: [Complex64; 2]) -> [Pair<V>; 2] {
    [
        [simd.splat_f64s(high.re), simd.splat_f64s(low.re)],
        [simd.splat_f64s(high.im), simd.splat_f64s(low.im)],
    ]
}

/// `sum + term`, not normalised.
#[inline(always)]
fn add<V: Simd>(simd: V, sum: Pair<V>, term: Pair<V>) -> Pair<V> {
    let [high, error] = two_sum(simd, [sum[0], term[0]]);
    [high, simd.add_f64s(sum[1], simd.add_f64s(error, term[1]))]
}

/// `sum + a·b`, not normalised.
#[inline(always)]
fn add_product<V: Simd>(simd: V, sum: Pair<V>, a: Pair<V>, b: Pair<V>) -> Pair<V> {
    let high = simd.mul_f64s(a[0], b[0]);
    let error = simd.mul_add_f64s(a[0], b[0], simd.neg_f64s(high));
    add(simd, sum, [high, simd.mul_add_f64s(a[0], b[1], simd.mul_add_f64s(a[1], b[0], error))])
}

/// The same for complex numbers. With `REAL`, `b` is real.
#[inline(always)]
fn add_complex_product<V: Simd, const REAL: bool>(
    simd: V,
    sum: [Pair<V>; 2],
    a: [Pair<V>; 2],
    b: [Pair<V>; 2],
) -> [Pair<V>; 2] {
    let (re, im) = (add_product(simd, sum[0], a[0], b[0]), add_product(simd, sum[1], a[1], b[0]));
    if REAL {
        return [re, im];
    }
    [add_product(simd, re, a[1], negated(simd, b)[1]), add_product(simd, im, a[0], b[1])]
}

impl DoubleLanes {
    #[inline(always)]
    fn load<V: Simd>(&self, piece: usize) -> [Pair<V>; 2] {
        [
            [V::as_simd_f64s(&self.high.re).0[piece], V::as_simd_f64s(&self.low.re).0[piece]],
            [V::as_simd_f64s(&self.high.im).0[piece], V::as_simd_f64s(&self.low.im).0[piece]],
        ]
    }

    /// Stores the normalised value.
    #[inline(always)]
    fn store<V: Simd>(&mut self, simd: V, piece: usize, [re, im]: [Pair<V>; 2]) {
        let (re, im) = (two_sum(simd, re), two_sum(simd, im));
        V::as_mut_simd_f64s(&mut self.high.re).0[piece] = re[0];
        V::as_mut_simd_f64s(&mut self.low.re).0[piece] = re[1];
        V::as_mut_simd_f64s(&mut self.high.im).0[piece] = im[0];
        V::as_mut_simd_f64s(&mut self.low.im).0[piece] = im[1];
    }

    fn from_parts([high, low]: [Complex64; 2]) -> Self {
        let splat = |z: Complex64| Lanes { re: [z.re; WIDTH], im: [z.im; WIDTH] };
        Self { high: splat(high), low: splat(low) }
    }
}

/// `a + b`, or with `NEGATED` `a - b`.
struct Add<'a, const NEGATED: bool>(&'a DoubleLanes, &'a DoubleLanes);

impl<const NEGATED: bool> WithSimd for Add<'_, NEGATED> {
    type Output = DoubleLanes;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> DoubleLanes {
        let mut result = DoubleLanes::default();
        for piece in 0..WIDTH / V::F64_LANES {
            let (a, b) = (self.0.load::<V>(piece), self.1.load::<V>(piece));
            let b = if NEGATED { negated(simd, b) } else { b };
            result.store(simd, piece, [add(simd, a[0], b[0]), add(simd, a[1], b[1])]);
        }
        result
    }
}

/// `a·b + sum`. With `REAL`, `b` is real.
struct TimesAdd<'a, const REAL: bool>([&'a DoubleLanes; 3]);

impl<const REAL: bool> WithSimd for TimesAdd<'_, REAL> {
    type Output = DoubleLanes;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> DoubleLanes {
        let ([a, b, sum], mut result) = (self.0, DoubleLanes::default());
        for piece in 0..WIDTH / V::F64_LANES {
            let (a, b, sum) = (a.load::<V>(piece), b.load::<V>(piece), sum.load::<V>(piece));
            result.store(simd, piece, add_complex_product::<V, REAL>(simd, sum, a, b));
        }
        result
    }
}

/// See [`Arithmetic::sum_products`].
struct Products<'a, const COUNT: usize, const REAL: bool> {
    pairs: &'a [[DoubleLanes; 2]],
    places: &'a [u32],
    constants: &'a [[[Complex64; 2]; COUNT]],
}

impl<const COUNT: usize, const REAL: bool> WithSimd for Products<'_, COUNT, REAL> {
    type Output = [[DoubleLanes; 2]; 2];

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> Self::Output {
        let mut result = [[DoubleLanes::default(); 2]; 2];
        for (places, constants) in self.places.chunks(BLOCK).zip(self.constants.chunks(BLOCK)) {
            for piece in 0..WIDTH / V::F64_LANES {
                for e in 0..COUNT {
                    let mut sums = [result[e][0].load::<V>(piece), result[e][1].load::<V>(piece)];
                    for (&place, constants) in places.iter().zip(constants) {
                        let constant = splat(simd, constants[e]);
                        for (sum, factor) in sums.iter_mut().zip(&self.pairs[place as usize]) {
                            let factor = factor.load::<V>(piece);
                            *sum = add_complex_product::<V, REAL>(simd, *sum, factor, constant);
                        }
                    }
                    result[e][0].store(simd, piece, sums[0]);
                    result[e][1].store(simd, piece, sums[1]);
                }
            }
        }
        result
    }
}

/// `2x`, exactly.
#[inline(always)]
fn doubled<V: Simd>(simd: V, mut x: [Pair<V>; 2]) -> [Pair<V>; 2] {
    for part in x.as_flattened_mut() {
        *part = simd.add_f64s(*part, *part);
    }
    x
}

/// One step of the recurrence of `T` or of `U`.
#[inline(always)]
fn recur<V: Simd>(
    simd: V,
    twice: [Pair<V>; 2],
    current: &mut [Pair<V>; 2],
    before: &mut [Pair<V>; 2],
) {
    let [re, im] = add_complex_product::<V, false>(simd, negated(simd, *before), twice, *current);
    (*before, *current) = (*current, [two_sum(simd, re), two_sum(simd, im)]);
}

/// `k·z`, normalised.
#[inline(always)]
fn multiple<V: Simd>(simd: V, z: [Pair<V>; 2], k: usize) -> [Pair<V>; 2] {
    let zero = [simd.splat_f64s(0.0); 2];
    let factor = [[simd.splat_f64s(k as f64), zero[0]], zero];
    let [re, im] = add_complex_product::<V, true>(simd, [zero; 2], z, factor);
    [two_sum(simd, re), two_sum(simd, im)]
}

/// See [`Arithmetic::fill_chebyshev`].
struct Recurrence<'a>(&'a DoubleLanes, &'a mut [[DoubleLanes; 2]]);

impl WithSimd for Recurrence<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let zero = [simd.splat_f64s(0.0); 2];
        let one = [[simd.splat_f64s(1.0), zero[0]], zero];
        for piece in 0..WIDTH / V::F64_LANES {
            let x = self.0.load::<V>(piece);
            // T and U, from T_{-1} = x and U_{-1} = 0.
            let (twice, mut current, mut before) = (doubled(simd, x), [one, one], [x, [zero; 2]]);
            for (k, [value, slope]) in self.1.iter_mut().enumerate().skip(1) {
                slope.store(simd, piece, multiple(simd, current[1], k));
                for kind in 0..2 {
                    recur(simd, twice, &mut current[kind], &mut before[kind]);
                }
                value.store(simd, piece, current[0]);
            }
        }
    }
}

/// See [`Arithmetic::sum_chebyshev`].
struct Series<'a, const REAL: bool>(
    &'a DoubleLanes,
    &'a mut [[DoubleLanes; 2]; 3],
    (usize, &'a [[Complex64; 2]]),
);

impl<const REAL: bool> WithSimd for Series<'_, REAL> {
    type Output = ();

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) {
        let Self(x, state, (first, constants)) = self;
        for (constants, first) in constants.chunks(BLOCK).zip((first..).step_by(BLOCK)) {
            for piece in 0..WIDTH / V::F64_LANES {
                let twice = doubled(simd, x.load::<V>(piece));
                let mut all = [[twice; 2]; 3];
                for k in 0..6 {
                    all[k / 2][k % 2] = state[k / 2][k % 2].load::<V>(piece);
                }
                for (&constant, k) in constants.iter().zip(first..) {
                    let ([sums, current, before], constant) = (&mut all, splat(simd, constant));
                    let factors = [current[0], multiple(simd, current[1], k)];
                    for kind in 0..2 {
                        sums[kind] = add_complex_product::<V, REAL>(
                            simd,
                            sums[kind],
                            factors[kind],
                            constant,
                        );
                        recur(simd, twice, &mut current[kind], &mut before[kind]);
                    }
                }
                for k in 0..6 {
                    state[k / 2][k % 2].store(simd, piece, all[k / 2][k % 2]);
                }
            }
        }
    }
}

const ZERO: DoubleLanes = {
    let zero = Lanes { re: [0.0; WIDTH], im: [0.0; WIDTH] };
    DoubleLanes { high: zero, low: zero }
};

/// Each operation is long enough to choose its instructions for itself, which keeps the code small.
impl Arithmetic for DoubleLanes {
    const LANES: usize = WIDTH;
    const BOUNDED: bool = true;
    type Constant = [Complex64; 2];

    fn bits(&self) -> u32 {
        100
    }

    fn round_double(&self, value: Complex64, shift: i64) -> Self::Constant {
        Cx::<DoubleDouble>::ZERO.round_double(value, shift).parts()
    }

    fn multiple_of(&self, constant: &Self::Constant, factor: f64) -> Self::Constant {
        Cx::from_parts(*constant).scale(&[factor; WIDTH]).parts()
    }

    fn round_rational(&self, value: &Complex<BigRational>, shift: i64) -> Self::Constant {
        Cx::<DoubleDouble>::ZERO.round_rational(value, shift).parts()
    }

    #[inline]
    fn with_lanes(&self, values: &[Complex64; WIDTH]) -> Self {
        Self { high: self.high.with_lanes(values), ..ZERO }
    }

    #[inline]
    fn lane(&self, lane: usize) -> Complex64 {
        self.high.lane(lane)
    }

    fn to_big(&self, lane: usize) -> Option<BigComplex> {
        Cx::from_parts([self.high.lane(lane), self.low.lane(lane)]).to_big(0)
    }

    #[inline]
    fn set_lane(&mut self, lane: usize, value: Complex64) {
        self.high.set_lane(lane, value);
        self.low.set_lane(lane, Complex64::ZERO);
    }

    fn set_big(&mut self, lane: usize, value: &BigComplex) {
        let mut rounded = Cx::<DoubleDouble>::ZERO;
        rounded.set_big(0, value);
        let [high, low] = rounded.parts();
        self.high.set_lane(lane, high);
        self.low.set_lane(lane, low);
    }

    fn plus(&self, other: &Self) -> Self {
        pulp::Arch::new().dispatch(Add::<false>(self, other))
    }

    fn minus(&self, other: &Self) -> Self {
        pulp::Arch::new().dispatch(Add::<true>(self, other))
    }

    fn times(&self, other: &Self) -> Self {
        self.times_add(other, &ZERO)
    }

    /// One Newton step doubles the digits of the reciprocal in doubles.
    fn reciprocal(&self) -> Self {
        let rough = Self { high: self.high.reciprocal(), ..ZERO };
        let one = Self::from_parts([Complex64::ONE, Complex64::ZERO]);
        rough.times_add(&one.minus(&self.times(&rough)), &rough)
    }

    fn scale(&self, factors: &Reals) -> Self {
        let factor = Self { high: Lanes { re: *factors, ..ZERO.high }, ..ZERO };
        pulp::Arch::new().dispatch(TimesAdd::<true>([self, &factor, &ZERO]))
    }

    #[inline(always)]
    fn shift(&self, exponents: &Reals) -> Self {
        Self { high: self.high.shift(exponents), low: self.low.shift(exponents) }
    }

    fn times_add(&self, other: &Self, sum: &Self) -> Self {
        pulp::Arch::new().dispatch(TimesAdd::<false>([self, other, sum]))
    }

    fn constant_add(&self, constant: &Self::Constant, sum: &Self) -> Self {
        self.times_add(&Self::from_parts(*constant), sum)
    }

    fn real_add(&self, constant: &Self::Constant, sum: &Self) -> Self {
        self.constant_add(constant, sum)
    }

    #[inline]
    fn sum_products<const COUNT: usize, const REAL: bool>(
        &self,
        pairs: &[[Self; 2]],
        places: &[u32],
        constants: &[[Self::Constant; COUNT]],
    ) -> [[Self; 2]; 2] {
        pulp::Arch::new().dispatch(Products::<COUNT, REAL> { pairs, places, constants })
    }

    fn sum_chebyshev(
        &self,
        state: &mut [[Self; 2]; 3],
        terms: (usize, &[Self::Constant]),
        is_real: bool,
    ) {
        match is_real {
            true => pulp::Arch::new().dispatch(Series::<true>(self, state, terms)),
            false => pulp::Arch::new().dispatch(Series::<false>(self, state, terms)),
        }
    }

    fn fill_chebyshev(&self, table: &mut [[Self; 2]]) -> bool {
        pulp::Arch::new().dispatch(Recurrence(self, table));
        true
    }

    #[inline(always)]
    fn size(&self) -> Reals {
        self.high.size()
    }

    fn log2_modulus(&self, lane: usize) -> f64 {
        self.high.log2_modulus(lane)
    }

    #[inline(always)]
    fn select(&self, mask: &[bool; WIDTH], other: &Self) -> Self {
        Self { high: self.high.select(mask, &other.high), low: self.low.select(mask, &other.low) }
    }
}
