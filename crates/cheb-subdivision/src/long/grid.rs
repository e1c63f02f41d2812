//! The panels `θ = θ_i + hξ` of `[0, π]`, with `x = cos θ`, and the Taylor coefficients on each.
//!
//! The coefficient of `ξ^p` is `a_p(θ) = ½ Σ c_|k| (ikh)^p / p! · exp(ikθ)`, over `-n ≤ k ≤ n` with `k = 0`
//! twice. It is real, so `a_p + i·a_(p+1)` is one complex sum, and eight lanes hold sixteen orders. The
//! centres are the odd multiples of `h`. A class is every `R`-th of them all round the circle, which is
//! one transform; those past π are the mirror images of panels that no class has otherwise.

use cheb_roots::Interval;
use cheb_roots::internal::{
    Arithmetic, Big, Cx, DoubleDouble, Endpoint, Lanes, Real, Round, WIDTH,
};

use super::fourier::{Complex, Entry, Float, STAGE_ERROR, times, transform};
use super::panel::REACH;
use crate::bound::Bound;

/// The Taylor coefficients of a panel.
pub(super) const ORDERS: usize = 2 * WIDTH;

/// There are at least this many panels for each degree, and in all. Then `nh ≤ π/4` and `h < 0.013`, on
/// which the bounds here rest.
const PANELS_PER_DEGREE: usize = 2;
const LEAST_PANELS: usize = 128;

/// The longest transform, which takes 32 MB in doubles.
const MAX_LENGTH: usize = 1 << 18;

pub(super) struct Grid {
    degree: usize,
    /// The length of a transform, and how many there are. Their product is the number of panels.
    length: usize,
    classes: usize,
    half_width: DoubleDouble,
    /// The powers of `exp(ih)` below some power of two, and the powers of that one.
    low: Vec<Complex<DoubleDouble>>,
    high: Vec<Complex<DoubleDouble>>,
}

/// The Taylor coefficients on the panels of one class.
pub(super) struct Taylor<F>(Vec<Entry<F>>);

impl<F: Float> Taylor<F> {
    #[inline(always)]
    pub(super) fn orders(&self, panel: usize) -> [f64; ORDERS] {
        let entry = &self.0[panel];
        std::array::from_fn(|p| {
            if p % 2 == 0 { entry.re[p / 2] } else { entry.im[p / 2] }.rounded()
        })
    }
}

impl Grid {
    pub(super) fn new(degree: usize) -> Self {
        let least = (PANELS_PER_DEGREE * degree).max(LEAST_PANELS);
        let length = (least.next_power_of_two() / 4).min(MAX_LENGTH);
        let classes = least.div_ceil(length);
        let (zero, circle) = (Big::zero(160), 4 * length * classes);
        let half_width = zero.pi(Round::Near).over(&zero.with(circle as f64 / 2.0));
        let [[sine, _], [cosine, _]] = half_width.sin_cos_bounds();
        let mut root = Cx { re: cosine, im: sine };
        let narrow = |x: &Big| DoubleDouble::ZERO.with_big(x);
        let mut powers = |count: usize| {
            let mut powers = vec![[1.0, 0.0].map(|part| DoubleDouble::ZERO.with(part))];
            while powers.len() < count {
                let factor = [narrow(&root.re), narrow(&root.im)];
                (0..powers.len()).for_each(|k| powers.push(times(powers[k], factor)));
                root = root.times(&root);
            }
            powers
        };
        let low = powers(circle.isqrt());
        let high = powers(circle.div_ceil(low.len()));
        Self { degree, length, classes, half_width: narrow(&half_width), low, high }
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

    /// The coefficients of the orders from `first` on, which is a multiple of [`ORDERS`].
    pub(super) fn taylor<F: Float>(
        &self,
        coefficients: &[F],
        class: usize,
        first: usize,
    ) -> Taylor<F> {
        let number = |x: f64| DoubleDouble::ZERO.with(x);
        let mut weights = vec![number(0.5)];
        (1..first + ORDERS).for_each(|p| weights.push(weights[p - 1].over(&number(p as f64))));
        let weight =
            |p: usize| F::of(weights[first + p].times(&number(if p % 4 < 2 { 1.0 } else { -1.0 })));
        let [even, odd] =
            [0, 1].map(|parity| std::array::from_fn::<_, WIDTH, _>(|l| weight(2 * l + parity)));
        let (zero, one, h) = (F::of(number(0.0)), F::of(number(1.0)), F::of(self.half_width));
        let (circle, mask) = (4 * self.length * self.classes, self.length - 1);
        let mut z = vec![Entry { re: [zero; WIDTH], im: [zero; WIDTH] }; self.length];
        let mut roots = Vec::with_capacity(self.length / 2);
        Lanes::dispatch(
            #[inline(always)]
            || {
                for k in 0..self.length / 2 {
                    roots.push(self.root(4 * self.classes * k));
                }
                let mut exponent = 0;
                for (k, &c) in coefficients.iter().enumerate() {
                    let ([cosine, sine], s) =
                        (self.root::<F>(exponent), h.mul(F::of(number(k as f64))));
                    exponent += 2 * class + 1;
                    exponent -= if exponent >= circle { circle } else { 0 };
                    let s2 = s.mul(s);
                    let (s4, mut c) = (s2.mul(s2), c);
                    let s8 = s4.mul(s4);
                    for _ in 0..first / 8 {
                        c = c.mul(s8);
                    }
                    let mut powers = [c; WIDTH];
                    for (bit, factor) in [(1, s2), (2, s4), (4, s8)] {
                        for l in 0..WIDTH {
                            powers[l] = powers[l].mul(if l & bit == 0 { one } else { factor });
                        }
                    }
                    for (place, s, sine) in
                        [(k, zero.sub(s), sine), (k.wrapping_neg(), s, zero.sub(sine))]
                    {
                        let (entry, mut size) = (&mut z[place & mask], powers);
                        for l in 0..WIDTH {
                            size[l] = powers[l].mul(even[l].add(odd[l].mul(s)));
                        }
                        for l in 0..WIDTH {
                            entry.re[l] = entry.re[l].add(size[l].mul(cosine));
                        }
                        for l in 0..WIDTH {
                            entry.im[l] = entry.im[l].add(size[l].mul(sine));
                        }
                    }
                }
            },
        );
        transform(&mut z, &roots);
        Taylor(z)
    }

    /// Bounds the error that rounding leaves in the orders from `first` on, as a polynomial on
    /// `|ξ| ≤ REACH`, for coefficients of this 1-norm.
    ///
    /// With `ω = nh·REACH`, the inputs of all lanes have a 1-norm of at most `norm · Σ_(p ≥ first) ω^p/p!`,
    /// weighted by the powers of `REACH`, and each lane gives two orders. On its way, an input takes 3
    /// units for each order, 16 for its coefficient, its weight and its root of unity, 1 for each input
    /// that is folded onto it, and those of the stages.
    pub(super) fn error<F: Float>(&self, norm: Bound, first: usize) -> Bound {
        let folds = 2 * (self.degree / self.length + 1);
        let units = 3 * (first + ORDERS) + 16 + folds + STAGE_ERROR * self.length.ilog2() as usize;
        // exp ω < 2.31, and 1 + REACH < 2.07.
        norm * self.term(self.degree, first) * (2.31 * 2.07) * (units as f64 * F::UNIT)
    }

    /// `(kh·REACH)^order / order!`.
    fn term(&self, k: usize, order: usize) -> Bound {
        let omega = self.half_width() * REACH * k as f64;
        (1..=order).fold(Bound::of(1.0), |term, p| (term * omega).over(p as f64))
    }

    /// Taylor's remainder of this order on `|ξ| ≤ REACH`. That of the slope is `order` times as much.
    pub(super) fn remainder(&self, coefficients: &[f64], order: usize) -> Bound {
        // Degrees are taken in a few blocks, each as if it were its highest.
        let size = coefficients.len().div_ceil(16);
        let block = |(index, block): (usize, &[f64])| {
            let norm = Bound::computed(block.iter().map(|c| c.abs()).sum(), size + 1);
            norm * self.term(index * size + block.len() - 1, order)
        };
        coefficients.chunks(size).enumerate().map(block).sum()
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
    fn offset(&self, xi: f64) -> (f64, Bound) {
        let angle = self.half_width * xi;
        // The terms that are left out are below 1e-20 of the first.
        let q = angle * angle;
        let sine = angle * (1.0 - q * (1.0 / 6.0 - q * (1.0 / 120.0 - q / 5040.0)));
        let versine = q * (0.5 - q * (1.0 / 24.0 - q * (1.0 / 720.0 - q / 40_320.0)));
        let offset = self.cosine[1] - (self.cosine[0] * versine + self.sine * sine);
        (offset, self.top_speed().roundings(24) + Bound::of(8.0 * <DoubleDouble as Float>::UNIT))
    }

    /// Bounds `|dx/dξ|` on `|ξ| ≤ REACH`.
    fn top_speed(&self) -> Bound {
        Bound::computed(self.half_width * (self.sine.abs() + REACH * self.half_width), 6)
    }

    /// About `|dx/dξ|`.
    pub(super) fn speed(&self, xi: f64) -> f64 {
        self.half_width * (self.sine + self.cosine[0] * self.half_width * xi).abs()
    }

    /// The nearest double to `x`, and about how far off it is.
    pub(super) fn point(&self, xi: f64) -> (f64, f64) {
        let offset = self.offset(xi).0;
        let x = self.cosine[0] + offset;
        (x, (x - self.cosine[0]) - offset)
    }

    /// Holds `x` for every `ξ` within the radius.
    pub(super) fn around(&self, xi: f64, radius: Bound) -> Interval {
        let (offset, error) = self.offset(xi);
        let offsets = (error + self.top_speed() * radius).around(offset);
        offsets.map_or(Interval::between(-1.0, 1.0), |offsets| {
            offsets + Interval::point(self.cosine[0])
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
