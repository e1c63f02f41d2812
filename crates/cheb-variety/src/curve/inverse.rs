//! Polynomials that recover the parameter from a point of the curve.

use cheb_arith::budget::Refusal;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::{nodes, polynomial_map};
use crate::limits::{MAX_EXPANDED_DEGREE, equation_budget};
use crate::polynomial::check_variables;
use crate::polynomial::univariate::Kind;
use crate::{Curve, Error, Polynomial, implicit};

/// The search for three coprime entries is cubic, so it looks only at the smallest.
const SEARCHED_COLUMNS: usize = 48;

/// A polynomial `P = numerator / denominator` in the coordinates with `P(x(s)) = s` on a [`Curve`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inverse {
    curve: Curve,
    numerator: Polynomial,
    denominator: BigInt,
    is_proved: bool,
}

impl Inverse {
    /// The numerator of `P`.
    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    /// The positive denominator of `P`. It is 1 for the construction of Lemma 3.10.
    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    /// Whether `P(x(s)) = s` is proved. It is, unless `P` came from elimination and is too large to check
    /// at more than a few primes.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// The generators `x_j - x_j(P)` of the prime ideal, from Theorem 3.9, each made primitive.
    /// Those of [`Variety::equations`](crate::Variety::equations) are much smaller.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn generators(&self) -> Result<Vec<Polynomial>, Error> {
        let mut budget = equation_budget();
        let mut generators = Vec::new();
        for (j, f) in self.curve.parametrization()?.iter().enumerate() {
            let numerator = std::slice::from_ref(&self.numerator);
            let image = f.substitute_fractions(numerator, &self.denominator, &mut budget)?;
            let scale =
                Polynomial::constant(self.denominator.clone()).pow(f.degree(), &mut budget)?;
            let generator = Polynomial::variable(j).times(&scale, &mut budget)?.minus(&image);
            generators.extend((!generator.is_zero()).then(|| generator.primitive_part()));
        }
        Ok(generators)
    }
}

impl Curve {
    /// Whether `t ↦ x(t)` is a closed embedding: one to one, with a smooth image.
    ///
    /// A T-curve is embedded exactly when there are no primes `p`, `q`, possibly equal, such that
    /// every entry is divisible by one of them. Three pairwise coprime entries are enough (Theorem
    /// 3.9) but not needed: take `[6 7 10 15]`. For a U-curve this looks for an
    /// [`inverse`](Self::inverse).
    ///
    /// # Errors
    ///
    /// For a U-curve, those of [`inverse`](Self::inverse).
    pub fn is_embedding(&self) -> Result<bool, Error> {
        Ok(self.map_degree == 1
            && match self.kind {
                Kind::First => nodes::coverings(&self.entries).is_empty(),
                Kind::Second => self.inverse()?.is_some(),
            })
    }

    /// A polynomial that recovers the proper parameter, or `None` if the curve is singular.
    ///
    /// For a T-curve it is a coordinate if one will do, or else a small one that
    /// [`inverse_from`](Self::inverse_from) builds. Otherwise it comes from elimination modulo a
    /// prime.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn inverse(&self) -> Result<Option<Inverse>, Error> {
        let degrees: Vec<usize> = self.degrees().collect();
        let n = degrees.len();
        check_variables(n)?;
        if self.kind == Kind::First {
            if !nodes::coverings(&degrees).is_empty() {
                return Ok(None);
            }
            if let Some(j) = degrees.iter().position(|&d| d == 1) {
                return Ok(Some(self.inverse_with(Polynomial::variable(j), 1.into())));
            }
            let mut lowest: Vec<usize> = (0..n).collect();
            lowest.sort_by_key(|&j| degrees[j]);
            lowest.dedup_by_key(|j| degrees[*j]);
            let lowest = &lowest[..lowest.len().min(SEARCHED_COLUMNS)];
            let pairs = lowest.iter().flat_map(|&i| lowest.iter().map(move |&j| (i, j)));
            let triples = pairs.flat_map(|(i, j)| lowest.iter().map(move |&k| [i, j, k]));
            let size = |columns: [usize; 3]| {
                let [w, u, v] = multipliers(columns.map(|j| degrees[j]), 0)?;
                Some((w.max(u + v), columns))
            };
            if let Some((_, columns)) = triples.filter_map(size).min() {
                return self.inverse_from(columns, 0).map(Some);
            }
        }
        let mut coordinates = self.coordinates()?;
        coordinates.push(vec![0.into(), 1.into()]);
        let relation = implicit::inverse(&polynomial_map(&coordinates), self.seed)?;
        Ok(relation.map(|(relation, is_proved)| {
            let scale = relation.derivative(n).content();
            let numerator = Polynomial::variable(n).scaled(&scale).minus(&relation);
            Inverse {
                is_proved,
                ..self.inverse_with(numerator.scaled(&scale.signum()), scale.abs())
            }
        }))
    }

    /// The inverse `2 T_u(x_j) T_v(x_k) - T_w(x_i)` of Lemma 3.10, for the columns `[i, j, k]` of a
    /// T-curve, counted from 0.
    ///
    /// Their degrees `a`, `b`, `c` must be pairwise coprime with `a` odd. Then `ub - vc = 1` and
    /// `ub + vc = wa` have infinitely many solutions. They are taken in increasing order, and
    /// `skip` says how many to pass over.
    ///
    /// # Errors
    ///
    /// A U-curve, columns that are not as above, or a size past the [`limits`](crate::limits).
    pub fn inverse_from(&self, columns: [usize; 3], skip: usize) -> Result<Inverse, Error> {
        check_variables(self.entries.len())?;
        Error::check("the number of inverses to skip", skip, MAX_EXPANDED_DEGREE)?;
        let degrees = columns.map(|j| self.degrees().nth(j).unwrap_or(0));
        let Some(multipliers) = multipliers(degrees, skip).filter(|_| self.kind == Kind::First)
        else {
            let reason =
                "Lemma 3.10 needs three pairwise coprime columns of a T-curve, the first odd";
            return Err(Error::Invalid(reason.into()));
        };
        let factor = |i: usize| -> Result<_, Error> {
            let degree = usize::try_from(multipliers[i]).unwrap_or(usize::MAX);
            Ok(Polynomial::chebyshev_t(degree)?.renamed(&[columns[i]]))
        };
        let product = factor(1)?.times(&factor(2)?, &mut equation_budget())?;
        Ok(self.inverse_with(product.scaled(&2.into()).minus(&factor(0)?), 1.into()))
    }

    fn inverse_with(&self, numerator: Polynomial, denominator: BigInt) -> Inverse {
        Inverse { curve: self.clone(), numerator, denominator, is_proved: true }
    }
}

/// `[w, u, v]` with `ub - vc = 1` and `ub + vc = wa`.
fn multipliers(degrees: [usize; 3], skip: usize) -> Option<[i128; 3]> {
    let [a, b, c] = degrees.map(|d| d as i128);
    if a % 2 == 0 || b * c == 0 || a.gcd(&(b * c)) != 1 || b.gcd(&c) != 1 {
        return None;
    }
    // `ub ≡ 1 (mod c)` and `2ub ≡ 1 (mod a)` fix `u` modulo `ac`.
    let inverse = |x: i128, modulus: i128| x.extended_gcd(&modulus).x.rem_euclid(modulus);
    let (mod_c, mod_a) = (inverse(b, c), inverse(2 * b, a));
    let least = mod_c + c * ((mod_a - mod_c) * inverse(c, a)).rem_euclid(a);
    let u = if least == 0 { a * c } else { least } + skip as i128 * a * c;
    Some([(2 * u * b - 1) / a, u, (u * b - 1) / c])
}
