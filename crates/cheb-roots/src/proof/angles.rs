//! The angles `u = -i log v` of a solution on the torus.

use std::f64::consts::{LN_2, PI, TAU};

use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_float::Float;
use num_complex::Complex64;

use super::{Enclosure, Point};
use crate::number::{Arithmetic, Big, BigComplex, Cx, Lower, Real, Upper, WIDTH};

/// A part of an angle that is within its error of zero is printed as zero if it is also below this.
const NEGLIGIBLE: f64 = 1e-15;

/// Of `u` and `-u`, the one whose first part that is neither 0 nor π is positive.
pub(super) struct Angles {
    pub point: Vec<Complex64>,
    /// A bound on the error of each.
    pub errors: Vec<f64>,
    /// Whether it is `-i log v` or its negative.
    pub sign: f64,
}

impl Angles {
    pub(super) fn of(enclosure: &Enclosure, real: bool) -> Self {
        let centre = &enclosure.centre;
        let coordinate = |j: usize| {
            let u = angle(centre, j);
            // |log v - log c| ≤ |v - c| / min |v|. The logarithm and the arctangent are taken to err
            // by at most 4 units in the last place.
            let size: Lower = centre.modulus(j);
            let error = enclosure.inner[j] / size.minus(enclosure.inner[j])
                + Upper::of(16.0).shifted(-i64::from(centre.bits()))
                + Upper::of(u.l1_norm()) * (8.0 * f64::EPSILON)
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
        let sign = parts.find(|(part, error)| part.abs() > **error).map_or(1.0, |p| p.0.signum());
        let wrap = |re: f64| if re <= -PI { PI } else { re + 0.0 };
        let point = u.iter().map(|u| Complex64::new(wrap(sign * u.re), sign * u.im + 0.0));
        Self { point: point.collect(), errors, sign }
    }

    /// Angle `j` on the same branch, from a sharper enclosure, and a bound on its error.
    pub(super) fn precise(&self, sharp: &Enclosure, j: usize) -> (BigComplex, Upper) {
        let value = sharp.centre.coordinate(j);
        let bits = value.bits();
        let big = |float| Big::new(float, bits);
        let square = value.times(&value.conjugate()).re;
        let (x, y) = (&value.re.value, &value.im.value);
        let re = big(y.atan2_prec_round_ref_ref(x, bits.into(), Nearest).0);
        let im = big(square.value.ln_prec_round_ref(bits.into(), Nearest).0).times(&re.with(-0.5));
        let mut angle = Cx { re, im }.scale(&[self.sign; WIDTH]);
        let turns = ((self.point[j].re - angle.re.to_f64()) / TAU).round();
        let pi = big(Float::pi_prec(bits.into()).0);
        angle.re = angle.re.plus(&pi.times(&pi.with(2.0 * turns)));
        let rounding = Upper::of(self.point[j].l1_norm() + 8.0).shifted(4 - i64::from(bits));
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
        excess if excess.abs() < 0.9 => excess.ln_1p(),
        _ => square.log2() * LN_2,
    };
    Complex64::new(value.split(0).0.arg(), -0.5 * log)
}
