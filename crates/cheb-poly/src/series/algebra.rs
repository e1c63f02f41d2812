//! Division, powers, roots as factors, and shorter or moved series.

use ndarray::Array2;

use super::{First, Kind, Series, TSeries};
use crate::field::{add_to, is_finite, is_negligible};
use crate::limits::{MAX_DEGREE, MAX_VALUES, check, entries};
use crate::product::by_transform;
use crate::{DenseSeries, Error, Field};

/// With fewer nonzero terms in either factor, a product is faster term by term. Tuned.
const FEWEST_TERMS: usize = 128;

/// The most pairs of terms that a division or a repeated derivative or integral may visit. A limit.
pub(super) const MAX_PAIRS: usize = 2_500_000_000;

/// The most factors, and the largest degree, of an exact power or product of linear factors. A limit.
const MAX_FACTORS: usize = 4096;

impl<K: Kind, C: Field> Series<K, C> {
    /// The monic polynomial `Π (x - r)`.
    ///
    /// # Errors
    ///
    /// A root or a coefficient that is not finite, or more than 4096 roots. The last coefficient is
    /// `2^(1-n)`, so with the range of doubles only 1074 are allowed.
    pub fn from_roots(roots: &[C]) -> Result<Self, Error> {
        let halves =
            std::iter::successors(Some(C::one() / C::count(2)), |c| Some(c.clone() / C::count(2)));
        let most = halves.take(roots.len().min(MAX_FACTORS)).take_while(|c| !c.is_zero()).count();
        check("the number of roots", roots.len(), most)?;
        if !roots.iter().all(is_finite) {
            return Err(Error::NotFinite("a root".into()));
        }
        let mut sorted: Vec<_> = roots.iter().collect();
        sorted.sort_by(|a, b| a.as_doubles().re.total_cmp(&b.as_doubles().re));
        interleaved_product(&sorted).to_kind().finite("a coefficient of the product")
    }

    /// The series times `x`.
    #[must_use]
    pub fn times_x(&self) -> Self {
        self * TSeries::new(vec![C::zero(), C::one()]).to_kind()
    }

    /// The product in `O(n log n)` operations, through values at Chebyshev points.
    ///
    /// Its rounding is relative to the largest coefficients, so the small ones lose digits that `*` keeps.
    /// That does no harm on `[-1, 1]`, but does far from it. Exact series, and those with fewer than 128
    /// terms, go through `*`.
    ///
    /// # Errors
    ///
    /// A coefficient that is not finite, or a degree past [`MAX_DEGREE`].
    pub fn fast_product(&self, other: &Self) -> Result<Self, Error> {
        check("the degree", self.degree().unwrap_or(0) + other.degree().unwrap_or(0), MAX_DEGREE)?;
        let first = |f: &Self| f.to_kind::<First>().finite("a coefficient of a factor");
        let (f, g) = (first(self)?, first(other)?);
        let (a, b) = (f.coefficients(), g.coefficients());
        let is_long = |c: &[C]| c.iter().filter(|c| !c.is_zero()).nth(FEWEST_TERMS - 1).is_some();
        let product = match C::FROM_DOUBLES {
            Some(round) if is_long(a) && is_long(b) => {
                let mut product = by_transform(a, b, round)?;
                // The last coefficient decides the degree, so it must not drown in the others' rounding.
                product[a.len() + b.len() - 2] =
                    a[a.len() - 1].clone() / C::count(2) * b[b.len() - 1].clone();
                TSeries::new(product)
            }
            _ => f * g,
        };
        product.to_kind().finite("a coefficient of the product")
    }

    /// The quotient and the remainder, whose degree is below the divisor's.
    ///
    /// In floating point this is ill-conditioned if the divisor has roots far from `[-1, 1]`, as it has
    /// when its last coefficient is small.
    ///
    /// # Errors
    ///
    /// The divisor is zero, a coefficient is not finite, or the degrees of the quotient and the divisor
    /// multiply to more than 2.5 billion.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self), Error> {
        let m = divisor.degree().ok_or(Error::ZeroDivisor)?;
        let length = self.coefficients.len().saturating_sub(m);
        check("the number of steps of the division", entries([length, m]), MAX_PAIRS)?;
        let divisor =
            divisor.to_kind::<First>().finite("a coefficient of the divisor")?.coefficients;
        let mut rest =
            self.to_kind::<First>().finite("a coefficient of the dividend")?.coefficients;
        let mut quotient = vec![C::zero(); length];
        for k in (0..length).rev() {
            let ratio = rest[k + m].clone() / divisor[m].clone();
            // Both halves of `T_k T_m` have the degree `k + m` if a factor is constant.
            let half = if k == 0 || m == 0 { ratio / C::count(2) } else { ratio };
            for (j, d) in divisor.iter().enumerate() {
                let term = -(half.clone() * d.clone());
                add_to(&mut rest[k + j], term.clone());
                add_to(&mut rest[k.abs_diff(j)], term);
            }
            quotient[k] = half * C::count(2);
        }
        rest.truncate(m);
        let finish =
            |c| TSeries::new(c).to_kind().finite("a coefficient of the quotient or remainder");
        Ok((finish(quotient)?, finish(rest)?))
    }

    /// The power, by repeated squaring with [`fast_product`](Self::fast_product). The power 0 of any series is 1.
    ///
    /// # Errors
    ///
    /// A coefficient that is not finite, or a degree past [`MAX_DEGREE`]. With exact coefficients, the
    /// degree and the exponent may be at most 4096.
    pub fn pow(&self, exponent: usize) -> Result<Self, Error> {
        let degree = entries([self.degree().unwrap_or(0), exponent]);
        check("the degree", degree, MAX_DEGREE)?;
        if C::FROM_DOUBLES.is_none() {
            check("the degree or exponent of an exact power", degree.max(exponent), MAX_FACTORS)?;
        }
        let mut power = Self::new(vec![C::one()]);
        for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
            power = power.fast_product(&power)?;
            if exponent >> bit & 1 == 1 {
                power = power.fast_product(self)?;
            }
        }
        Ok(power)
    }

    /// The terms up to this degree.
    #[must_use]
    pub fn truncated(&self, degree: usize) -> Self {
        Self::new(self.coefficients.iter().take(degree.saturating_add(1)).cloned().collect())
    }

    /// The series without its trailing coefficients of absolute value at most `tolerance`. A
    /// tolerance that is negative or NaN cuts nothing.
    #[must_use]
    pub fn chopped(&self, tolerance: f64) -> Self {
        let last = self.coefficients.iter().rposition(|c| !is_negligible(c, tolerance));
        last.map_or_else(Self::default, |degree| self.truncated(degree))
    }

    /// The same function in another interval's coordinate: the series is read as one on `from`, and the
    /// result is to be read on `to`. This takes `O(n²)` operations, and is ill-conditioned in floating
    /// point if `to` reaches beyond `from`.
    ///
    /// # Errors
    ///
    /// An interval whose ends are equal or not finite, a coefficient that is not finite, or a degree
    /// past 100,000.
    pub fn change_interval(&self, from: [C; 2], to: [C; 2]) -> Result<Self, Error> {
        for [lo, hi] in [&from, &to] {
            if lo == hi || !is_finite(&(hi.clone() - lo.clone())) {
                let message =
                    format!("the interval [{lo:?}, {hi:?}] needs two different finite ends");
                return Err(Error::Region(message));
            }
        }
        let ([lo, hi], [a, b]) = (from, to);
        let width = hi.clone() - lo.clone();
        let centre = ((a.clone() - lo) + (b.clone() - hi)) / width.clone();
        let line = TSeries::new(vec![centre, (b - a) / width]);
        self.compose(&line.to_kind())?.finite("a coefficient on the new interval")
    }

    /// The colleague matrix, whose eigenvalues are the roots. Column `k` holds `x P_k` modulo the series.
    ///
    /// # Errors
    ///
    /// The series is zero, or the matrix has more than [`MAX_VALUES`] entries, or one that is not finite.
    pub fn companion(&self) -> Result<Array2<C>, Error> {
        let n = self.degree().ok_or(Error::ZeroDivisor)?;
        check("the number of entries", entries([n, n]), MAX_VALUES)?;
        let mut matrix = Array2::zeros((n, n));
        for k in 1..n {
            matrix[[k, k - 1]] = C::one() / Self::step_factor(k - 1);
            matrix[[k - 1, k]] = C::one() / C::count(2);
        }
        for (k, c) in self.coefficients[..n].iter().enumerate() {
            let ratio = c.clone() / self.coefficients[n].clone();
            add_to(&mut matrix[[k, n - 1]], -ratio / Self::step_factor(n - 1));
        }
        if !matrix.iter().chain(&self.coefficients).all(is_finite) {
            return Err(Error::NotFinite("a coefficient, or an entry of the matrix,".into()));
        }
        Ok(matrix)
    }

    /// The same polynomial as a tensor series in one variable.
    ///
    /// # Errors
    ///
    /// The degree is past [`MAX_DEGREE`].
    pub fn to_dense(&self) -> Result<DenseSeries<C>, Error> {
        let mut coefficients = self.to_kind::<First>().coefficients;
        coefficients.push(C::zero());
        coefficients.truncate(self.coefficients.len().max(1));
        DenseSeries::new(ndarray::Array1::from(coefficients).into_dyn())
    }

    pub(super) fn finite(self, what: &str) -> Result<Self, Error> {
        if self.coefficients.iter().all(is_finite) {
            Ok(self)
        } else {
            Err(Error::NotFinite(what.into()))
        }
    }
}

/// Each half takes every other of the sorted roots, so both are spread alike and little cancels.
fn interleaved_product<C: Field>(roots: &[&C]) -> TSeries<C> {
    match roots {
        [] => TSeries::new(vec![C::one()]),
        &[root] => TSeries::new(vec![-root.clone(), C::one()]),
        _ => {
            let half = |first| roots[first..].iter().copied().step_by(2).collect::<Vec<_>>();
            interleaved_product(&half(0)) * interleaved_product(&half(1))
        }
    }
}
