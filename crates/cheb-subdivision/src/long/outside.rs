//! Where a long series may vanish beyond ±1.
//!
//! With `|x| = cosh t` it is a sum of exponentials `½ c_|k| exp(kt)`. Over the largest of them, only
//! those of nearly the same degree matter, so the Taylor models here span a fixed share of `t`, and a
//! logarithmic number of them covers any interval.

use cheb_arith::Interval;
use cheb_roots::evaluation::Polynomial;
use cheb_roots::solver::Run;

use crate::bound::Bound;

/// The terms of a Taylor model, and the factorial of that number, which divides its remainder.
const ORDERS: usize = 8;
const FACTORIAL: f64 = 40_320.0;

/// Terms that are this many powers of `e` below the largest are only counted, as if they were
/// `e` times larger. Tuned.
const NEGLIGIBLE: f64 = 60.0;

/// A range over which `T_n` grows by fewer powers of `e` than this is left to a Chebyshev model. Tuned.
const NARROW: f64 = 4.0;

/// Past this many terms in all models, the rest is left in doubt. A limit.
const MAX_TERMS: usize = 2_000_000_000;

/// An exponent errs by this many roundings of the logarithms that it is made of. These include that of the
/// scale of the equation, which is at most the second figure. Proofs rest on them.
const EXPONENT_ROUNDINGS: f64 = 16.0;
const MAX_LOG_SCALE: f64 = 50_000.0;

/// Covers what that error does to the size of a term. Proofs rest on it.
const SIZE_MARGIN: f64 = 1.001;

/// `acosh` of any double is below this.
const MAX_ACOSH: f64 = 711.0;

/// Intervals that hold every root of `f(sign·x)` between two values of at least 1.
pub(super) fn doubts(f: &Polynomial, sign: f64, [lo, hi]: [f64; 2], run: &Run) -> Vec<Interval> {
    let terms =
        f.exponents().zip(f.coefficients()).zip(f.log2_sizes()).flat_map(|((k, c), size)| {
            let is_negative = match c.rounded().re {
                0.0 => c.exact().unwrap_or_default().re < num_rational::BigRational::default(),
                rounded => rounded < 0.0,
            };
            let sign = sign.powi(k[0] % 2) * if is_negative { -1.0 } else { 1.0 };
            [1.0, -1.0].map(|side| Term {
                k: side * f64::from(k[0]),
                sign,
                size: size * std::f64::consts::LN_2,
            })
        });
    let terms: Vec<_> = terms.collect();
    let degree = terms.iter().map(|term| term.k).fold(1.0, f64::max);
    let (mut open, mut doubts, mut spent) =
        (vec![[acosh(lo).lo().max(0.0), acosh(hi).hi()]], Vec::new(), 0);
    while let Some([lo, hi]) = open.pop() {
        let (middle, is_allowed) =
            (0.5 * (lo + hi), spent < MAX_TERMS && run.proceed("searching beyond ±1", 0, None, 0));
        spent += terms.len();
        let radius = Bound::computed((hi - middle).max(middle - lo), 1);
        match is_allowed.then(|| examine(&terms, middle, radius)) {
            Some(Verdict::Empty) => {}
            Some(Verdict::Open) if degree * (hi - lo) > NARROW => {
                open.extend([[lo, middle], [middle, hi]])
            }
            _ => doubts.push(Interval::between(lo, hi).cosh()),
        }
    }
    doubts
}

/// `log x + log(1 + √(1 - 1/x²))`, which cannot overflow.
fn acosh(x: f64) -> Interval {
    let (x, one) = (Interval::point(x), Interval::point(1.0));
    let enclose = || Some(x.ln()? + (one + (one - x.recip()?.powi(2)).sqrt()?).ln()?);
    enclose().unwrap_or(Interval::between(0.0, MAX_ACOSH))
}

/// `sign·exp(size + kt)`.
struct Term {
    k: f64,
    sign: f64,
    size: f64,
}

enum Verdict {
    Empty,
    Open,
    /// The value is lost in rounding, so division does not help.
    Noise,
}

/// Bounds the sum, over its largest term, within `radius` of `t`.
fn examine(terms: &[Term], t: f64, radius: Bound) -> Verdict {
    let Some(top) = terms.iter().max_by(|a, b| (a.size + a.k * t).total_cmp(&(b.size + b.k * t)))
    else {
        return Verdict::Noise;
    };
    let (mut coefficients, h) = ([0.0; ORDERS], radius.estimate());
    let (mut remainder, mut rounding) =
        (Bound::of((1.0 - NEGLIGIBLE).exp()) * terms.len() as f64, Bound::default());
    for term in terms {
        let (rate, mut value) = (term.k - top.k, term.sign);
        let (exponent, reach) = (term.size - top.size + rate * t, rate * h);
        if exponent + reach.abs() < -NEGLIGIBLE {
            continue;
        }
        value *= exponent.exp();
        for (coefficient, p) in coefficients.iter_mut().zip(1..) {
            *coefficient += value;
            value *= reach / f64::from(p);
        }
        let roundings = EXPONENT_ROUNDINGS
            * (term.size.abs() + top.size.abs() + (rate * t).abs() + reach.abs() + MAX_LOG_SCALE);
        let largest = Bound::computed((exponent + reach.abs()).exp(), 8) * SIZE_MARGIN;
        rounding += (largest * (roundings + terms.len() as f64)).roundings(1);
        remainder += largest * Bound::computed(reach.powi(ORDERS as i32) / FACTORIAL, 2 * ORDERS);
    }
    let variation =
        Bound::computed(coefficients[1..].iter().map(|c| c.abs()).sum(), ORDERS) + remainder;
    if (variation + rounding).is_below(coefficients[0].abs()) {
        Verdict::Empty
    } else if variation.is_below(rounding.estimate()) {
        Verdict::Noise
    } else {
        Verdict::Open
    }
}
