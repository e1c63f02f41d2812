//! The panels `θ = θ_i + hξ` of `[0, π]`, with `x = cos θ`, and the Taylor coefficients on each.
//!
//! The coefficient of `ξ^p` is `a_p(θ) = ½ Σ c_|k| (ikh)^p / p! · exp(ikθ)`, over `-n ≤ k ≤ n` with `k = 0`
//! twice. It is real, so `a_p + i·a_(p+1)` is one complex sum, and eight lanes hold sixteen orders. The
//! centres are the odd multiples of `h`. A class is every `R`-th of them all round the circle, which is
//! one transform; those past π are the mirror images of panels that no class has otherwise.

use std::f64::consts::{FRAC_PI_2, PI};

use cheb_arith::Interval;
use cheb_arith::number::{Arithmetic, DoubleDouble, Lanes, Real, WIDTH};

use super::fourier::{Complex, Entry, Float, STAGE_ERROR, times, transform};
use super::panel::{ORDERS, REACH};
use crate::bound::Bound;

/// With this many panels for each degree, `nh ≤ π/4`, and Taylor's remainder is near one rounding. Tuned.
const PANELS_PER_DEGREE: usize = 2;

/// There are at least this many panels. Then `h < 0.013`, on which [`Place`] rests.
const LEAST_PANELS: usize = 128;

/// For such an `h`, the later terms of `exp(ih) - 1` are below `2^-120` of the first. Proofs rest on it.
const EXPONENTIAL_TERMS: u32 = 14;

/// `π - PI`.
const PI_LOW: f64 = 1.224_646_799_147_353_2e-16;

/// In bounds, the degrees are taken in this many blocks, each as if it were its highest. Tuned.
const BLOCKS: usize = 32;

/// The longest transform, which takes 32 MB in doubles. A limit.
const MAX_LENGTH: usize = 1 << 18;

/// Bounds the error of `x` within a panel: in roundings of the top speed, and in errors of the root of
/// unity that gives its centre. Proofs rest on them.
const OFFSET_ROUNDINGS: usize = 24;
const CENTRE_UNITS: f64 = 8.0;

pub(super) struct Grid {
    /// The highest degree of each block, and the 1-norm of its coefficients.
    blocks: Vec<(usize, Bound)>,
    /// The length of a transform, and how many there are. Their product is the number of panels.
    length: usize,
    classes: usize,
    half_width: DoubleDouble,
    /// The powers of `exp(ih)` below some power of two, and the powers of that one.
    low: Vec<Complex<DoubleDouble>>,
    high: Vec<Complex<DoubleDouble>>,
}

/// The Taylor coefficients on the panels of one class.
pub(super) struct Taylor<F> {
    entries: Vec<Entry<F>>,
    /// Those that its transforms take.
    roots: Vec<Complex<F>>,
}

impl<F: Float> Taylor<F> {
    #[inline(always)]
    pub(super) fn orders(&self, panel: usize) -> [f64; ORDERS] {
        let (entry, mut orders) = (&self.entries[panel], [0.0; ORDERS]);
        for l in 0..WIDTH {
            (orders[2 * l], orders[2 * l + 1]) = (entry.re[l].rounded(), entry.im[l].rounded());
        }
        orders
    }
}

/// `Σ |c_k| · weight(ω_k) · ω_k^order / order!` with `ω_k = kh·REACH`, for a weight that rises.
fn moment(
    blocks: &[(usize, Bound)],
    half_width: Bound,
    order: usize,
    weight: impl Fn(Bound) -> Bound,
) -> Bound {
    let factorial: f64 = (1..=order).map(|p| p as f64).product();
    let block = |&(k, norm): &(usize, Bound)| {
        let omega = half_width * REACH * k as f64;
        norm * weight(omega) * omega.power(order)
    };
    blocks.iter().map(block).sum::<Bound>() * Bound::computed(factorial.recip(), order)
}

impl Grid {
    /// A grid for these rounded coefficients. If they decay, it has only as many panels as keep
    /// Taylor's remainder below `tolerance`.
    pub(super) fn new(coefficients: &[f64], tolerance: f64) -> Self {
        let size = coefficients.len().div_ceil(BLOCKS);
        let block = |(index, block): (usize, &[f64])| {
            let norm = Bound::computed(block.iter().map(|c| c.abs()).sum(), size + 1);
            (index * size + block.len() - 1, norm)
        };
        let blocks: Vec<_> = coefficients.chunks(size).enumerate().map(block).collect();
        let most = (PANELS_PER_DEGREE * (coefficients.len() - 1)).max(LEAST_PANELS) as f64;
        let remainder = moment(&blocks, Bound::of(FRAC_PI_2 / most), ORDERS, |_| Bound::of(1.0));
        let share = (remainder.estimate() / tolerance).powf(1.0 / ORDERS as f64).min(1.0);
        let least = ((share * most) as usize).max(LEAST_PANELS);
        let length = (least.next_power_of_two() / 4).min(MAX_LENGTH);
        let classes = least.div_ceil(length);
        let (number, circle) = (|x: f64| DoubleDouble::ZERO.with(x), 4 * length * classes);
        let half_width = number(PI).plus(&number(PI_LOW)).over(&number(circle as f64 / 2.0));
        // `exp(ih·2^k) - 1`, by Taylor's series and then by doubling. See `Float::UNIT` for its error.
        let plus = |x: f64, [re, im]: Complex<DoubleDouble>| [re.plus(&number(x)), im];
        let mut step = (1..=EXPONENTIAL_TERMS).rev().fold([number(0.0); 2], |sum, p| {
            times([number(0.0), half_width.over(&number(f64::from(p)))], plus(1.0, sum))
        });
        let mut powers = |count: usize| {
            let mut powers = vec![[1.0, 0.0].map(number)];
            while powers.len() < count {
                (0..powers.len()).for_each(|k| powers.push(times(powers[k], plus(1.0, step))));
                step = times(step, plus(2.0, step));
            }
            powers
        };
        let low = powers(circle.isqrt());
        let high = powers(circle.div_ceil(low.len()));
        Self { blocks, length, classes, half_width, low, high }
    }

    pub(super) fn classes(&self) -> usize {
        self.classes
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn half_width(&self) -> Bound {
        Bound::computed(self.half_width.to_f64(), 1)
    }

    /// `exp(ih·exponent)`, for less than a full turn.
    #[inline(always)]
    fn root<F: Float>(&self, exponent: usize) -> Complex<F> {
        let bits = self.low.len().trailing_zeros();
        let (high, low) = (self.high[exponent >> bits], self.low[exponent & (self.low.len() - 1)]);
        times([F::of(high[0]), F::of(high[1])], [F::of(low[0]), F::of(low[1])])
    }

    /// Room for the coefficients of one class.
    pub(super) fn taylor<F: Float>(&self) -> Taylor<F> {
        let mut roots = Vec::with_capacity(self.length / 2);
        Lanes::dispatch(
            #[inline(always)]
            || {
                for k in 0..self.length / 2 {
                    roots.push(self.root(4 * self.classes * k));
                }
            },
        );
        Taylor { entries: Vec::new(), roots }
    }

    /// Computes the coefficients of the orders from `first` on, which is a multiple of [`ORDERS`].
    pub(super) fn expand<F: Float>(
        &self,
        coefficients: &[F],
        class: usize,
        first: usize,
        Taylor { entries: z, roots }: &mut Taylor<F>,
    ) {
        let number = |x: f64| DoubleDouble::ZERO.with(x);
        let mut weights = vec![number(0.5)];
        (1..first + ORDERS).for_each(|p| weights.push(weights[p - 1].over(&number(p as f64))));
        let weight =
            |p: usize| F::of(weights[first + p].times(&number(if p % 4 < 2 { 1.0 } else { -1.0 })));
        let [even, odd] =
            [0, 1].map(|parity| std::array::from_fn::<_, WIDTH, _>(|l| weight(2 * l + parity)));
        let (zero, h) = (F::of(number(0.0)), F::of(self.half_width));
        let (circle, mask) = (4 * self.length * self.classes, self.length - 1);
        z.clear();
        z.resize(self.length, Entry { re: [zero; WIDTH], im: [zero; WIDTH] });
        Lanes::dispatch(
            #[inline(always)]
            || {
                let mut exponent = 0;
                for (k, &(mut c)) in coefficients.iter().enumerate() {
                    let ([cosine, sine], s) =
                        (self.root::<F>(exponent), h.mul(F::of(number(k as f64))));
                    exponent += 2 * class + 1;
                    exponent -= if exponent >= circle { circle } else { 0 };
                    let s2 = s.mul(s);
                    let s4 = s2.mul(s2);
                    let s8 = s4.mul(s4);
                    for _ in 0..first / 8 {
                        c = c.mul(s8);
                    }
                    let (low, mut powers) =
                        ([c, c.mul(s2), c.mul(s4), c.mul(s2).mul(s4)], [c; WIDTH]);
                    for l in 0..WIDTH / 2 {
                        (powers[l], powers[l + WIDTH / 2]) = (low[l], low[l].mul(s8));
                    }
                    let (mut forward, mut backward) = (powers, powers);
                    for l in 0..WIDTH {
                        let odd = odd[l].mul(s);
                        forward[l] = powers[l].mul(even[l].sub(odd));
                        backward[l] = powers[l].mul(even[l].add(odd));
                    }
                    z[k & mask].add_times(forward, [cosine, sine]);
                    z[k.wrapping_neg() & mask].add_times(backward, [cosine, zero.sub(sine)]);
                }
            },
        );
        transform(z, roots);
    }

    /// Bounds the error that rounding leaves in the orders from `first` on, as a polynomial on
    /// `|ξ| ≤ REACH`.
    ///
    /// With `ω = kh·REACH`, the inputs that `c_k` gives to all lanes have a 1-norm of at most
    /// `|c_k| Σ_(p ≥ first) ω^p/p! ≤ |c_k| e^ω ω^first/first!`, weighted by the powers of `REACH`. Each lane
    /// gives two orders, hence a factor `1 + REACH`. On its way, an input takes 3 units for each order, 16
    /// for its coefficient, its weight and its root of unity, 1 for each input that is folded onto it, and
    /// those of the stages.
    pub(super) fn error<F: Float>(&self, first: usize) -> Bound {
        let folds = 2 * (self.blocks.last().map_or(0, |block| block.0) / self.length + 1);
        let units = 3 * (first + ORDERS) + 16 + folds + STAGE_ERROR * self.length.ilog2() as usize;
        moment(&self.blocks, self.half_width(), first, Bound::exp)
            * (1.0 + REACH)
            * (units as f64 * F::UNIT)
    }

    /// Taylor's remainder of this order on `|ξ| ≤ REACH`. That of the slope is `order` times as much.
    pub(super) fn remainder(&self, order: usize) -> Bound {
        moment(&self.blocks, self.half_width(), order, |_| Bound::of(1.0))
    }

    /// Where the panel is whose coefficients are at this place of its class.
    #[inline(always)]
    pub(super) fn place(&self, class: usize, panel: usize) -> Place {
        let j = panel.reverse_bits() >> (usize::BITS - self.length.ilog2());
        let [cosine, sine] = self.root::<DoubleDouble>(4 * self.classes * j + 2 * class + 1);
        let high = cosine.to_f64();
        let low = cosine.minus(&cosine.with(high)).to_f64();
        Place { cosine: [high, low], sine: sine.to_f64(), half_width: self.half_width.to_f64() }
    }
}

/// The map `ξ ↦ cos(θ + hξ)` of one panel. It is monotone wherever a series is.
pub(super) struct Place {
    /// The unevaluated sum of two doubles.
    cosine: [f64; 2],
    sine: f64,
    half_width: f64,
}

impl Place {
    /// `x` less the first part of `cos θ`, and a bound on its error. It covers a few roundings of `ξ`.
    #[inline(always)]
    fn offset(&self, xi: f64) -> (f64, Bound) {
        let angle = self.half_width * xi;
        // The terms that are left out are below 1e-20 of the first.
        let q = angle * angle;
        let sine = angle * (1.0 - q * (1.0 / 6.0 - q * (1.0 / 120.0 - q / 5040.0)));
        let versine = q * (0.5 - q * (1.0 / 24.0 - q * (1.0 / 720.0 - q / 40_320.0)));
        let offset = self.cosine[1] - (self.cosine[0] * versine + self.sine * sine);
        (
            offset,
            self.top_speed().roundings(OFFSET_ROUNDINGS)
                + Bound::of(CENTRE_UNITS * <DoubleDouble as Float>::UNIT),
        )
    }

    /// Bounds `|dx/dξ|` on `|ξ| ≤ REACH`.
    #[inline(always)]
    fn top_speed(&self) -> Bound {
        Bound::computed(self.half_width * (self.sine.abs() + REACH * self.half_width), 6)
    }

    /// About `|dx/dξ|`.
    #[inline(always)]
    pub(super) fn speed(&self, xi: f64) -> f64 {
        self.half_width * (self.sine + self.cosine[0] * self.half_width * xi).abs()
    }

    /// The nearest double to `x`, and about how far off it is.
    #[inline(always)]
    pub(super) fn point(&self, xi: f64) -> (f64, f64) {
        let offset = self.offset(xi).0;
        let x = self.cosine[0] + offset;
        (x, (x - self.cosine[0]) - offset)
    }

    /// Holds `x` for every `ξ` within the radius.
    #[inline(always)]
    pub(super) fn around(&self, xi: f64, radius: Bound) -> Interval {
        let (offset, error) = self.offset(xi);
        let offsets = (error + self.top_speed() * radius).around(offset);
        offsets.map_or(Interval::between(-1.0, 1.0), |offsets| {
            offsets.plus(&Interval::point(self.cosine[0]))
        })
    }

    /// Holds `x` for every `ξ` between two in `[-1, 1]`, where the map is monotone.
    pub(super) fn range(&self, lo: f64, hi: f64) -> Interval {
        self.around(lo, Bound::default()).hull(&self.around(hi, Bound::default()))
    }

    /// Values of `x` that are all reached between two values of `ξ`.
    pub(super) fn within(&self, ends: [f64; 2]) -> Option<Interval> {
        let [a, b] = ends.map(|xi| self.around(xi, Bound::default()));
        Interval::new(a.hi().min(b.hi()), a.lo().max(b.lo()))
    }
}
