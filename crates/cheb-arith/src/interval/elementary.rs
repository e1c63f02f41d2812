//! Elementary functions and Chebyshev polynomials of intervals. Members outside a function's domain
//! are left out, and `None` means that all of them are.

use super::Round::{Down, Up};
use super::{Elementary, Endpoint, Interval};

/// Widths below π, on which a sine has at most one extremum and a tangent at most one pole. Proofs rest on
/// their being below it.
const ONE_EXTREMUM: f64 = 3.1;
const ONE_POLE: f64 = 3.0;

/// Up to this width, the sine and cosine are bounded on each half. Tuned.
const TWO_HALVES: f64 = 6.0;

/// Below this width the sine and cosine are computed at one end only. Tuned.
const TAYLOR_WIDTH: f64 = 1e-9;

/// Below this size, the exponential of a big float is correctly rounded. Proofs rest on it.
const UNSATURATED: f64 = 1e7;

/// The doubling formulas for `T_k` may widen an interval to this share of its size. Tuned.
const THIN_SHARE: f64 = 1e-3;

/// Above this width, doubles bound `T_k` as well as more digits do. Tuned.
const WIDE_FOR_DOUBLES: f64 = 1e-12;

impl<E: Endpoint> Interval<E> {
    #[inline]
    fn rising(&self, function: Elementary) -> Self {
        Self { lo: self.lo.apply(function, Down), hi: self.hi.apply(function, Up) }
    }

    /// For a result that is known to meet `[lo, hi]`.
    #[inline]
    pub(crate) fn clipped(self, lo: f64, hi: f64) -> Self {
        self.intersection(&self.span(lo, hi)).unwrap_or(self)
    }

    /// `√x`.
    pub fn sqrt(&self) -> Option<Self> {
        let domain = self.intersection(&self.span(0.0, f64::INFINITY))?;
        Some(domain.rising(Elementary::Sqrt).clipped(0.0, f64::INFINITY))
    }

    /// `exp x`.
    #[must_use]
    pub fn exp(&self) -> Self {
        let (width, bits) = (self.diameter(), self.lo.precision());
        if bits > 53
            && self.hi.precision() == bits
            && 2.0 * width.log2_size() < -f64::from(bits)
            && self.doubles().magnitude() < UNSATURATED
        {
            // One correctly rounded end does for both, as exp w ≤ 1 + w + w² for w ≤ 1.
            let (lo, one) = (self.lo.apply(Elementary::Exp, Down), width.exactly(1.0));
            let rounding = one.sum(&one.negligible(), Up);
            let growth = one.sum(&width, Up).product(&width, Up).sum(&one, Up);
            let is_exact = self.is_zero();
            let hi = if is_exact { one } else { lo.product(&rounding, Up).product(&growth, Up) };
            return Self { lo, hi };
        }
        self.rising(Elementary::Exp).clipped(0.0, f64::INFINITY)
    }

    /// The natural logarithm.
    pub fn ln(&self) -> Option<Self> {
        let domain = self.intersection(&self.span(0.0, f64::INFINITY))?;
        (self.hi > self.hi.exactly(0.0)).then(|| domain.rising(Elementary::Log))
    }

    /// `x^y` for `x > 0`, and `0^y = 0` for `y > 0`.
    pub fn powf(&self, exponent: &Self) -> Option<Self> {
        let zero = self.constant(0.0);
        match self.ln() {
            Some(logarithm) if self.contains(0.0) && exponent.hi > zero.hi => {
                Some(logarithm.times(exponent).exp().hull(&zero))
            }
            Some(logarithm) => Some(logarithm.times(exponent).exp()),
            None => (self.contains(0.0) && exponent.hi > zero.hi).then_some(zero),
        }
    }

    /// `sin x`.
    #[must_use]
    pub fn sin(&self) -> Self {
        self.sin_cos().0
    }

    /// `cos x`.
    #[must_use]
    pub fn cos(&self) -> Self {
        self.sin_cos().1
    }

    /// `sin x` and `cos x`.
    ///
    /// On an interval shorter than π each function has at most one extremum, and the signs of its
    /// derivative at the ends show which. So no multiple of π is ever computed.
    #[inline]
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn sin_cos(&self) -> (Self, Self) {
        let width = self.hi.difference(&self.lo, Up);
        if width > width.exactly(ONE_EXTREMUM) {
            let middle = (width < width.exactly(TWO_HALVES)).then(|| self.middle());
            let Some(middle) = middle.filter(|middle| self.lo < *middle && *middle < self.hi)
            else {
                return (self.span(-1.0, 1.0), self.span(-1.0, 1.0));
            };
            let first = Self { lo: self.lo.clone(), hi: middle.clone() }.sin_cos();
            let second = Self { lo: middle, hi: self.hi.clone() }.sin_cos();
            return (first.0.hull(&second.0), first.1.hull(&second.1));
        }
        let at = |x: &E| x.sin_cos_bounds().map(|[lo, hi]| Self { lo, hi });
        let [sine, cosine] = at(&self.lo);
        if width.double(Up) < TAYLOR_WIDTH {
            // By Taylor's theorem, with |cos δ - 1| and |sin δ - δ| both below δ².
            let (shift, bend) =
                (Self { lo: width.exactly(0.0), hi: width.clone() }, width.product(&width, Up));
            let bend = bend.sum(&bend, Up);
            let moved =
                |value: &Self, slope: &Self| value.plus(&slope.times(&shift)).widened(&bend);
            return (
                moved(&sine, &cosine).clipped(-1.0, 1.0),
                moved(&cosine, &sine.negated()).clipped(-1.0, 1.0),
            );
        }
        let [last_sine, last_cosine] = at(&self.hi);
        let zero = width.exactly(0.0);
        let range = |first: &Self, last: &Self, first_slope: &Self, last_slope: &Self| {
            let mut range = first.hull(last);
            if first_slope.hi >= zero && last_slope.lo <= zero {
                range.hi = zero.exactly(1.0);
            }
            if first_slope.lo <= zero && last_slope.hi >= zero {
                range.lo = zero.exactly(-1.0);
            }
            range.clipped(-1.0, 1.0)
        };
        (
            range(&sine, &last_sine, &cosine, &last_cosine),
            range(&cosine, &last_cosine, &sine.negated(), &last_sine.negated()),
        )
    }

    /// `tan x`, which is unbounded if there may be a pole.
    #[must_use]
    pub fn tan(&self) -> Self {
        match self.tan_pieces() {
            (only, None) => only,
            (before, Some(after)) => before.hull(&after),
        }
    }

    /// The values before a pole and, if there may be exactly one, those after it.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn tan_pieces(&self) -> (Self, Option<Self>) {
        let whole = self.span(f64::NEG_INFINITY, f64::INFINITY);
        if !self.cos().contains(0.0) {
            return (self.rising(Elementary::Tan), None);
        }
        if self.width() > ONE_POLE || self.magnitude().double(Up).is_infinite() {
            return (whole, None);
        }
        let ends = self.rising(Elementary::Tan);
        (Self { lo: ends.lo, hi: whole.hi }, Some(Self { lo: whole.lo, hi: ends.hi }))
    }

    /// `sinh x`.
    #[must_use]
    pub fn sinh(&self) -> Self {
        self.rising(Elementary::Sinh)
    }

    /// `cosh x`.
    #[must_use]
    pub fn cosh(&self) -> Self {
        self.abs().rising(Elementary::Cosh).clipped(1.0, f64::INFINITY)
    }

    /// `tanh x`.
    #[must_use]
    pub fn tanh(&self) -> Self {
        self.rising(Elementary::Tanh).clipped(-1.0, 1.0)
    }

    /// `asin x`.
    pub fn asin(&self) -> Option<Self> {
        Some(self.intersection(&self.span(-1.0, 1.0))?.rising(Elementary::Asin))
    }

    /// `acos x`.
    pub fn acos(&self) -> Option<Self> {
        let Self { lo, hi } = self.intersection(&self.span(-1.0, 1.0))?;
        Some(
            Self { lo: hi.apply(Elementary::Acos, Down), hi: lo.apply(Elementary::Acos, Up) }
                .clipped(0.0, 4.0),
        )
    }

    /// `atan x`.
    #[must_use]
    pub fn atan(&self) -> Self {
        self.rising(Elementary::Atan)
    }

    /// `asinh x`.
    #[must_use]
    pub fn asinh(&self) -> Self {
        self.rising(Elementary::Asinh)
    }

    /// `acosh x`.
    pub fn acosh(&self) -> Option<Self> {
        let domain = self.intersection(&self.span(1.0, f64::INFINITY))?;
        Some(domain.rising(Elementary::Acosh).clipped(0.0, f64::INFINITY))
    }

    /// `atanh x`, for `|x| < 1`.
    pub fn atanh(&self) -> Option<Self> {
        let domain = self.intersection(&self.span(-1.0, 1.0))?;
        (domain.abs().lo < self.lo.exactly(1.0)).then(|| domain.rising(Elementary::Atanh))
    }

    /// The real cube root.
    #[must_use]
    pub fn cbrt(&self) -> Self {
        self.rising(Elementary::Cbrt)
    }

    /// The integers that the members round to.
    #[must_use]
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn integers(&self, round: super::Round) -> Self {
        Self { lo: self.lo.integer(round), hi: self.hi.integer(round) }
    }

    /// `T_k(x)`, through `cos(k acos x)` and `cosh(k acosh x)`, so that it is tight at any degree.
    #[must_use]
    pub fn chebyshev(&self, k: u32) -> Self {
        if let Some(range) = self.in_doubles_if_wide(k, Interval::chebyshev) {
            return range;
        }
        let multiple = self.lo.exactly(k.into());
        self.by_parity(
            k % 2 == 1,
            |angle| angle.scaled(&multiple).cos(),
            |z| z.scaled(&multiple).cosh(),
        )
    }

    /// `T_k'(x) = k sin kθ / sin θ`, for `k ≥ 1`.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn chebyshev_slope(&self, k: u32) -> Self {
        if let Some(range) = self.in_doubles_if_wide(k, Interval::chebyshev_slope) {
            return range;
        }
        let (size, multiple) = (f64::from(k), self.lo.exactly(k.into()));
        let quotient = |top: Self, bottom: Self, lo, hi| {
            bottom
                .recip()
                .map_or(self.constant(size), |inverse| top.times(&inverse).clipped(lo, hi))
        };
        let inside = |angle: &Self| {
            // sin kθ / sin θ = Σ cos jθ over k terms with |j| < k, which serves near θ = 0.
            let widest = angle.scaled(&multiple).hull(&angle.constant(0.0));
            let near = widest.cos().scaled(&multiple);
            let ratio = quotient(angle.scaled(&multiple).sin(), angle.sin(), -size, size);
            ratio.intersection(&near).unwrap_or(near)
        };
        let outside = |z: &Self| {
            // It rises with z, and is a sum of k terms cosh jz.
            let at = |end: &E| {
                let z = Self::point(end.clone());
                let near = z.scaled(&multiple).hull(&z.constant(0.0)).cosh().scaled(&multiple);
                let ratio = quotient(z.scaled(&multiple).sinh(), z.sinh(), 0.0, f64::INFINITY);
                ratio.intersection(&near).unwrap_or(near)
            };
            let hi = if z.hi.double(Up).is_finite() { at(&z.hi).hi } else { z.hi.clone() };
            Self { lo: at(&z.lo).lo, hi }
        };
        self.by_parity(k.is_multiple_of(2), inside, outside).scaled(&multiple)
    }

    /// Whether the doubling formulas for `T_k`, which widen an interval by about `k²`, do well on this
    /// one. It only steers.
    #[cfg_attr(not(feature = "unstable"), doc(hidden))]
    pub fn is_thin_for(&self, k: u32) -> bool {
        self.width() * f64::from(k).powi(2) < THIN_SHARE * self.doubles().magnitude().max(1.0)
    }

    /// The range of a function of degree `k`, where more digits than a double's would be wasted.
    fn in_doubles_if_wide(&self, k: u32, of: fn(&Interval, u32) -> Interval) -> Option<Self> {
        let is_wasted =
            self.lo.precision() > 53 && !self.is_thin_for(k) && self.width() > WIDE_FOR_DOUBLES;
        let range = is_wasted.then(|| of(&self.doubles(), k)).filter(Interval::is_bounded)?;
        Some(self.span(range.lo, range.hi))
    }

    /// An even or odd function, given on `[0, 1]` in `acos x` and on `[1, ∞)` in `acosh x`.
    fn by_parity(
        &self,
        odd: bool,
        inside: impl Fn(&Self) -> Self,
        outside: impl Fn(&Self) -> Self,
    ) -> Self {
        let mut range: Option<Self> = None;
        for (x, negate) in [(self.clone(), false), (self.negated(), odd)] {
            let near = x
                .intersection(&x.span(0.0, 1.0))
                .and_then(|x| x.acos())
                .map(|angle| inside(&angle));
            let far = x
                .intersection(&x.span(1.0, f64::INFINITY))
                .filter(|far| far.hi > far.hi.exactly(1.0));
            let far =
                far.map(|x| outside(&x.rising(Elementary::Acosh).clipped(0.0, f64::INFINITY)));
            for piece in near.into_iter().chain(far) {
                let piece = if negate { piece.negated() } else { piece };
                range = Some(range.map_or(piece.clone(), |range| range.hull(&piece)));
            }
        }
        range.unwrap_or_else(|| self.span(f64::NEG_INFINITY, f64::INFINITY))
    }
}
