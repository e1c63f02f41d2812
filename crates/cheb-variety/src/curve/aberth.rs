//! The complex roots of a squarefree integer polynomial, to double precision.
//!
//! Aberth's iteration runs on doubles, but each Newton correction is evaluated in long fixed-point
//! arithmetic: in doubles, the monomial basis loses digits in proportion to the degree.

use std::f64::consts::TAU;

use cheb_arith::budget::product;
use cheb_ideal::modular::Budget;
use malachite_base::num::conversion::traits::RoundingFrom;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_nz::integer::Integer;
use num_complex::Complex64;

use crate::Error;

/// Points are rounded to this many binary places.
const PLACES: u64 = 60;

/// A root is final once its correction is this small, relative to `max(1, |root|)`.
const TOLERANCE: f64 = 4.0 * f64::EPSILON;

/// The operations in one Newton correction.
pub(super) fn correction_cost(degree: usize) -> usize {
    product([degree, 400 + degree])
}

/// The roots should gather round the real interval with this centre and radius.
pub(super) fn roots(
    polynomial: &[Integer],
    (centre, radius): (f64, f64),
    budget: &mut Budget,
) -> Result<Vec<Complex64>, Error> {
    let degree = polynomial.len() - 1;
    // On an interval of length 1 a monic polynomial is as small as `4^-degree`.
    let scaled: Vec<Integer> = polynomial.iter().map(|c| c << (2 * degree + 128)).collect();
    let start = |k: usize| {
        let angle = TAU * (k as f64 + 0.3) / degree as f64;
        centre + radius * Complex64::new(angle, 1.0 / (degree as f64).sqrt()).cos()
    };
    let mut roots: Vec<Complex64> = (0..degree).map(start).collect();
    let mut moving: Vec<usize> = (0..degree).collect();
    while !moving.is_empty() {
        budget.spend(product([moving.len(), correction_cost(degree)]) + 100_000)?;
        moving.retain(|&i| {
            let z = roots[i];
            let newton = newton_correction(&scaled, z);
            let repulsion: Complex64 =
                (0..degree).filter(|&j| j != i).map(|j| (z - roots[j]).inv()).sum();
            roots[i] -= newton / (1.0 - newton * repulsion);
            newton.norm() > TOLERANCE * z.norm().max(1.0)
        });
        if !roots.iter().all(|z| z.is_finite()) {
            return Err(Error::Unlucky("the location of the singular points"));
        }
    }
    Ok(roots)
}

/// `p(z) / p'(z)`.
fn newton_correction(polynomial: &[Integer], z: Complex64) -> Complex64 {
    let fixed = |x: f64| Integer::from((x * (1u64 << PLACES) as f64) as i128);
    let (x, y) = (fixed(z.re), fixed(z.im));
    let times_z =
        |[re, im]: &[Integer; 2]| [(re * &x - im * &y) >> PLACES, (re * &y + im * &x) >> PLACES];
    let mut value = [Integer::from(0), Integer::from(0)];
    let mut slope = value.clone();
    for coefficient in polynomial.iter().rev() {
        let [re, im] = times_z(&slope);
        slope = [re + &value[0], im + &value[1]];
        value = times_z(&value);
        value[0] += coefficient;
    }
    let bits = value.iter().chain(&slope).map(|x| x.significant_bits()).max().unwrap_or(0);
    let float = |x: &Integer| f64::rounding_from(&(x >> bits.saturating_sub(200)), Nearest).0;
    let complex = |[re, im]: &[Integer; 2]| Complex64::new(float(re), float(im));
    complex(&value) / complex(&slope)
}
