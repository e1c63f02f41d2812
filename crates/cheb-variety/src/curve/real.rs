//! Real intersections with a hyperplane through the origin, by Sturm sequences.

use cheb_arith::exact::from_public;
use cheb_ideal::modular::Budget;
use malachite_base::num::arithmetic::traits::Sign;
use malachite_base::polynomial::{Derivative, Polynomial as _};
use malachite_nz::integer::Integer;
use malachite_nz::integer_polynomial::IntegerPolynomial;
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::limits::MAX_WORK;
use crate::polynomial::univariate;
use crate::{Curve, Error};

/// The real roots of `Σ v_j x_j(s)`, from [`Curve::real_intersections`].
///
/// Roots are values of the proper parameter `s`, so a node on the hyperplane counts once for each
/// real branch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RealIntersections {
    distinct: usize,
    with_multiplicity: usize,
    interior: usize,
    at_infinity: usize,
}

impl RealIntersections {
    /// The number of distinct real roots.
    pub fn distinct(&self) -> usize {
        self.distinct
    }

    /// The sum of their multiplicities.
    pub fn with_multiplicity(&self) -> usize {
        self.with_multiplicity
    }

    /// The number of distinct roots in the open interval `(-1, 1)`.
    pub fn interior(&self) -> usize {
        self.interior
    }

    /// How far the polynomial falls short of the degree of the curve.
    pub fn at_infinity(&self) -> usize {
        self.at_infinity
    }
}

impl Curve {
    /// Counts the real intersections with the hyperplane `normal · x = 0`, in exact arithmetic.
    ///
    /// # Errors
    ///
    /// A normal of the wrong length, a hyperplane that contains the curve, or more than
    /// [`MAX_WORK`] operations.
    pub fn real_intersections(&self, normal: &[BigRational]) -> Result<RealIntersections, Error> {
        self.check_length("normal", normal.len())?;
        let mut f = self.section(normal)?;
        let Some(degree) = f.degree() else {
            return Err(Error::Invalid("the hyperplane contains the whole curve".into()));
        };
        let at_infinity = self.degree() - degree as usize;
        let ends = [false, true].map(|negative| remove_unit_root(&mut f, negative));
        let mut budget = Budget::new("the number of operations for the real roots", MAX_WORK);
        // Each pass counts the distinct roots, and leaves each with its multiplicity lowered by
        // one.
        let mut passes = Vec::new();
        while f.degree() > Some(0) {
            let mut changes = SignChanges::default();
            let slope = (&f).derivative();
            f = univariate::sturm_sequence(f, slope, &mut budget, |entry| changes.push(entry))?;
            let [far_left, left, right, far_right] = changes.counts;
            passes.push((far_left - far_right, left - right));
        }
        let (distinct, interior) = passes.first().copied().unwrap_or((0, 0));
        Ok(RealIntersections {
            distinct: distinct + ends.iter().filter(|&&multiplicity| multiplicity > 0).count(),
            with_multiplicity: passes.iter().map(|pass| pass.0).chain(ends).sum(),
            interior,
            at_infinity,
        })
    }

    /// An integer multiple of `Σ v_j x_j(s)`.
    fn section(&self, normal: &[BigRational]) -> Result<IntegerPolynomial, Error> {
        let scale =
            normal.iter().fold(BigInt::from(1), |lcm, v| num_integer::lcm(lcm, v.denom().clone()));
        let coordinates = self.coordinates()?;
        let mut sum = vec![Integer::from(0); self.degree() + 1];
        for (f, v) in coordinates.iter().zip(normal) {
            let factor = from_public(&(v.numer() * &scale / v.denom()));
            sum.iter_mut().zip(f).for_each(|(total, c)| *total += c * &factor);
        }
        Ok(IntegerPolynomial::from_coefficients_asc(sum))
    }
}

/// Divides out the root 1 or -1, where Sturm's theorem would not apply, and returns its
/// multiplicity.
fn remove_unit_root(f: &mut IntegerPolynomial, negative: bool) -> usize {
    let mut multiplicity = 0;
    while univariate::at_unit(f, negative) == 0 {
        let mut c = f.coefficients_asc()[1..].to_vec();
        for k in (0..c.len() - 1).rev() {
            c[k] = if negative { &c[k] - &c[k + 1] } else { &c[k] + &c[k + 1] };
        }
        *f = IntegerPolynomial::from_coefficients_asc(c);
        multiplicity += 1;
    }
    multiplicity
}

/// The changes of sign along a sequence of polynomials at `-∞`, `-1`, `1` and `∞`.
#[derive(Default)]
struct SignChanges {
    last: [i8; 4],
    counts: [usize; 4],
}

impl SignChanges {
    fn push(&mut self, f: &IntegerPolynomial) {
        let lead = f.leading_coefficient().sign() as i8;
        let [left, right] =
            [true, false].map(|negative| univariate::at_unit(f, negative).sign() as i8);
        let far_left = if f.len() % 2 == 1 { lead } else { -lead };
        for (i, sign) in [far_left, left, right, lead].into_iter().enumerate() {
            if sign != 0 {
                self.counts[i] += usize::from(self.last[i] == -sign);
                self.last[i] = sign;
            }
        }
    }
}
