//! The angles `u = -i log v` of a solution on the torus.

use std::f64::consts::{LN_2, PI, TAU};

use cheb_arith::interval::{Elementary, Endpoint, Round};
use cheb_arith::number::{Arithmetic, BigComplex, Cx, Lower, Real, Upper, WIDTH};
use num_complex::Complex64;

use super::{Enclosure, Point};

/// A part of an angle that is within its error of zero is printed as zero if it is also below this. Tuned:
/// the radius grows by what is dropped.
const NEGLIGIBLE: f64 = 1e-15;

/// An angle errs by at most this many roundings of 1 in the precision of its point, and by this share of
/// itself in doubles. That allows 4 units in the last place to the logarithm and the arctangent. Proofs
/// rest on them.
const ABSOLUTE_ROUNDINGS: f64 = 16.0;
const RELATIVE_ERROR: f64 = 8.0 * f64::EPSILON;

/// `log |v|²` is taken as `log(1 + e)` while `|e|` is below this. Either way is accurate around it.
const NEAR_CIRCLE: f64 = 0.9;

/// The angles in `(-π, π]`. Of a pair `u` and `-u`, it is the one whose first part that is neither 0 nor π is positive.
pub(super) struct Angles {
    pub point: Vec<Complex64>,
    /// A bound on the error of each.
    pub errors: Vec<f64>,
    /// Whether it is `-i log v` or its negative.
    pub sign: f64,
}

impl Angles {
    pub(super) fn of(enclosure: &Enclosure, real: bool, is_paired: bool) -> Self {
        let centre = &enclosure.centre;
        let coordinate = |j: usize| {
            let u = angle(centre, j);
            // |log v - log c| ≤ |v - c| / min |v|.
            let size: Lower = centre.modulus(j);
            let error = enclosure.inner[j] / size.minus(enclosure.inner[j])
                + Upper::of(ABSOLUTE_ROUNDINGS).shifted(-i64::from(centre.bits()))
                + Upper::of(u.l1_norm()) * RELATIVE_ERROR
                + Upper::of(f64::MIN_POSITIVE);
            let small = error.to_f64().min(NEGLIGIBLE);
            let tidy = |part: f64| if part.abs() <= small { 0.0 } else { part };
            let printed = Complex64::new(tidy(u.re), if real { 0.0 } else { tidy(u.im) });
            (printed, (error + Upper::norm(printed - u)).to_f64())
        };
        let (u, errors): (Vec<_>, Vec<_>) = (0..centre.rounded.len()).map(coordinate).unzip();
        let pairs = || u.iter().zip(&errors);
        let real_parts = pairs().filter(|(u, error)| PI - u.re.abs() > **error);
        let mut parts = real_parts.map(|(u, e)| (u.re, e)).chain(pairs().map(|(u, e)| (u.im, e)));
        let first = parts.find(|(part, error)| is_paired && part.abs() > **error);
        let sign = first.map_or(1.0, |(part, _)| part.signum());
        let wrap = |re: f64| if re <= -PI { PI } else { re + 0.0 };
        let point = u.iter().map(|u| Complex64::new(wrap(sign * u.re), sign * u.im + 0.0));
        Self { point: point.collect(), errors, sign }
    }

    /// Angle `j` on the same branch, from a sharper enclosure, and a bound on its error.
    pub(super) fn precise(&self, sharp: &Enclosure, j: usize) -> (BigComplex, Upper) {
        let value = sharp.centre.coordinate(j);
        let bits = value.bits();
        let square = value.times(&value.conjugate()).re;
        let re = value.im.atan2(&value.re, bits);
        let im = square.apply(Elementary::Log, Round::Near).times(&re.with(-0.5));
        let mut angle = Cx { re, im }.scale(&[self.sign; WIDTH]);
        let turns = ((self.point[j].re - angle.re.to_f64()) / TAU).round();
        let pi = angle.re.pi(Round::Near);
        angle.re = angle.re.plus(&pi.times(&pi.with(2.0 * turns)));
        // No number on the way exceeds the angle by more than a turn, which is below 8.
        let rounding = (Upper::of(self.point[j].l1_norm() + 8.0) * ABSOLUTE_ROUNDINGS)
            .shifted(-i64::from(bits));
        let size: Lower = sharp.centre.modulus(j);
        (angle, sharp.inner[j] / size.minus(sharp.inner[j]) + rounding)
    }
}

/// `-i log v_j`. From more digits than doubles, it is accurate near `v = 1` and at any distance.
fn angle(v: &Point, j: usize) -> Complex64 {
    if v.bits() <= 53 {
        return -Complex64::I * v.rounded[j].ln();
    }
    let value = v.coordinate(j);
    let square = value.times(&value.conjugate()).re;
    let log = match square.minus(&square.with(1.0)).to_f64() {
        excess if excess.abs() < NEAR_CIRCLE => excess.ln_1p(),
        _ => square.log2() * LN_2,
    };
    Complex64::new(value.split(0).0.arg(), -0.5 * log)
}
