//! Series in one variable, in `T_k` or `U_k`.

mod algebra;
mod calculus;

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Add, Mul};

use crate::field::{add_to, approximate_equality, operators_by_value, write_sum};
use crate::limits::{MAX_DEGREE, check};
use crate::{Error, Field};

mod sealed {
    pub trait Sealed {
        const SECOND: bool;
    }
}

/// [`First`] or [`Second`]: which Chebyshev polynomials a [`Series`] is written in.
pub trait Kind: sealed::Sealed + Copy + fmt::Debug + Eq {}

/// The first kind: `T_k(cos θ) = cos kθ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum First {}

/// The second kind: `U_k(cos θ) = sin (k+1)θ / sin θ`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Second {}

impl sealed::Sealed for First {
    const SECOND: bool = false;
}
impl sealed::Sealed for Second {
    const SECOND: bool = true;
}
impl Kind for First {}
impl Kind for Second {}

/// `Σ c_k T_k(x)`.
pub type TSeries<C = f64> = Series<First, C>;

/// `Σ c_k U_k(x)`.
pub type USeries<C = f64> = Series<Second, C>;

/// A polynomial `Σ c_k P_k(x)`, where `P` is `T` or `U`.
///
/// Entry `k` multiplies `P_k`, and the last entry is not zero. With rational coefficients every
/// operation is exact.
///
/// ```
/// use cheb_poly::TSeries;
///
/// let product = TSeries::<f64>::polynomial(2)? * TSeries::polynomial(3)?;
/// assert_eq!(product.to_string(), "0.5*T(1,x) + 0.5*T(5,x)");
/// # Ok::<(), cheb_poly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Series<K, C = f64> {
    coefficients: Vec<C>,
    kind: PhantomData<K>,
}

impl<K: Kind, C: Field> Series<K, C> {
    /// The series in which entry `k` multiplies `P_k`. Trailing zeros are dropped.
    pub fn new(mut coefficients: Vec<C>) -> Self {
        while coefficients.last().is_some_and(C::is_zero) {
            coefficients.pop();
        }
        Self { coefficients, kind: PhantomData }
    }

    /// The single polynomial `P_k`.
    ///
    /// # Errors
    ///
    /// `k` is past [`MAX_DEGREE`].
    pub fn polynomial(k: usize) -> Result<Self, Error> {
        check("the degree", k, MAX_DEGREE)?;
        let mut coefficients = vec![C::zero(); k];
        coefficients.push(C::one());
        Ok(Self::new(coefficients))
    }

    /// The polynomial `Σ m_k x^k`, by Horner's rule in `O(n²)` operations.
    pub fn from_monomials(monomials: &[C]) -> Self {
        let x = TSeries::new(vec![C::zero(), C::one()]);
        let horner = |sum: TSeries<C>, m: &C| sum * &x + TSeries::new(vec![m.clone()]);
        monomials.iter().rev().fold(TSeries::default(), horner).to_kind()
    }

    /// The coefficients of `1, x, x², …`. In floating point this is ill-conditioned.
    pub fn to_monomials(&self) -> Vec<C> {
        let n = self.coefficients.len();
        let (mut next, mut after) = (vec![C::zero(); n], vec![C::zero(); n]);
        for (k, c) in self.coefficients.iter().enumerate().rev() {
            after[0] = c.clone() - after[0].clone();
            for j in 1..n {
                after[j] = Self::step_factor(k) * next[j - 1].clone() - after[j].clone();
            }
            std::mem::swap(&mut next, &mut after);
        }
        next
    }

    /// The same polynomial in either kind, by `2 T_k = U_k - U_{k-2}`.
    pub fn to_kind<L: Kind>(&self) -> Series<L, C> {
        let mut c = self.coefficients.clone();
        if K::SECOND && !L::SECOND {
            for k in (2..c.len()).rev() {
                let above = c[k].clone();
                add_to(&mut c[k - 2], above);
            }
            c.iter_mut().skip(1).for_each(|c| *c = c.clone() * C::count(2));
        } else if L::SECOND && !K::SECOND {
            c.iter_mut().skip(1).for_each(|c| *c = c.clone() / C::count(2));
            for k in 2..c.len() {
                c[k - 2] = c[k - 2].clone() - c[k].clone();
            }
        }
        Series::new(c)
    }

    /// The coefficients, lowest degree first. The zero series has none.
    pub fn coefficients(&self) -> &[C] {
        &self.coefficients
    }

    /// The degree, or `None` for the zero series.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// The value at `x`, by Clenshaw's recurrence. A real series takes complex points too.
    pub fn evaluate<X: Field + From<C>>(&self, x: X) -> X {
        clenshaw(self.coefficients.iter().map(|c| X::from(c.clone())), &x, K::SECOND)
    }

    /// The series times a number.
    #[must_use]
    pub fn scaled(&self, factor: &C) -> Self {
        Self::new(self.coefficients.iter().map(|c| c.clone() * factor.clone()).collect())
    }

    /// The derivative, by `T_k' = k U_{k-1}`.
    #[must_use]
    pub fn derivative(&self) -> Self {
        let first = self.to_kind::<First>().coefficients.into_iter().enumerate();
        USeries::new(first.skip(1).map(|(k, c)| c * C::count(k)).collect()).to_kind()
    }

    /// The antiderivative that vanishes at 0.
    #[must_use]
    pub fn integral(&self) -> Self {
        let second = self.to_kind::<Second>().coefficients.into_iter().enumerate();
        let raised = second.map(|(k, c)| c / C::count(k + 1));
        let integral = TSeries::new(std::iter::once(C::zero()).chain(raised).collect());
        let constant = TSeries::new(vec![integral.evaluate(C::zero())]);
        (integral - constant).to_kind()
    }

    /// The composition `self(inner(x))`, by Clenshaw's recurrence on series.
    ///
    /// # Errors
    ///
    /// The product of the degrees is past 100,000, since the work is its square.
    pub fn compose(&self, inner: &Self) -> Result<Self, Error> {
        const MAX_COMPOSED_DEGREE: usize = 100_000;
        let degree = self.degree().unwrap_or(0).saturating_mul(inner.degree().unwrap_or(0));
        check("the degree", degree, MAX_COMPOSED_DEGREE)?;
        let inner = inner.to_kind::<First>();
        let (mut next, mut after) = (TSeries::default(), TSeries::default());
        for (k, c) in self.coefficients.iter().enumerate().rev() {
            let product = &next * inner.scaled(&Self::step_factor(k));
            after = product - after + TSeries::new(vec![c.clone()]);
            std::mem::swap(&mut next, &mut after);
        }
        Ok(next.to_kind())
    }

    /// The factor of `x` in `P_{k+1} = factor·x·P_k - P_{k-1}`.
    fn step_factor(k: usize) -> C {
        C::count(if k == 0 && !K::SECOND { 1 } else { 2 })
    }

    fn padded<'a>(
        &'a self,
        other: &Self,
        zero: &'a C,
    ) -> impl Iterator<Item = &'a C> + use<'a, K, C> {
        let length = self.coefficients.len().max(other.coefficients.len());
        self.coefficients.iter().chain(std::iter::repeat(zero)).take(length)
    }

    fn all_pairs(&self, other: &Self, agree: impl Fn(&C, &C) -> bool) -> bool {
        let zero = C::zero();
        self.padded(other, &zero).zip(other.padded(self, &zero)).all(|(a, b)| agree(a, b))
    }
}

pub(crate) fn clenshaw<X: Field>(
    coefficients: impl DoubleEndedIterator<Item = X>,
    x: &X,
    second_kind: bool,
) -> X {
    let twice = x.clone() + x.clone();
    let (mut next, mut after) = (X::zero(), X::zero());
    for c in coefficients.rev() {
        after = c - after + twice.clone() * next.clone();
        std::mem::swap(&mut next, &mut after);
    }
    if second_kind { next } else { next - x.clone() * after }
}

impl<K: Kind, C: Field> Default for Series<K, C> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<K: Kind, C: Field> Add for &Series<K, C> {
    type Output = Series<K, C>;

    fn add(self, other: Self) -> Series<K, C> {
        let zero = C::zero();
        let pairs = self.padded(other, &zero).zip(other.padded(self, &zero));
        Series::new(pairs.map(|(a, b)| a.clone() + b.clone()).collect())
    }
}

/// By `2 T_j T_k = T_{j+k} + T_{|j-k|}`, skipping zero coefficients. For long floating series,
/// [`fast_product`](Series::fast_product) is faster and less accurate.
impl<K: Kind, C: Field> Mul for &Series<K, C> {
    type Output = Series<K, C>;

    fn mul(self, other: Self) -> Series<K, C> {
        let nonzero = |series: &Series<K, C>| -> Vec<(usize, C)> {
            let terms = series.to_kind::<First>().coefficients.into_iter().enumerate();
            terms.filter(|(_, c)| !c.is_zero()).collect()
        };
        let mut product = vec![C::zero(); self.coefficients.len() + other.coefficients.len()];
        let right = nonzero(other);
        for (j, a) in nonzero(self) {
            let half = a / C::count(2);
            for (k, b) in &right {
                let term = half.clone() * b.clone();
                add_to(&mut product[j + k], term.clone());
                add_to(&mut product[j.abs_diff(*k)], term);
            }
        }
        TSeries::new(product).to_kind()
    }
}

operators_by_value!([K: Kind, C: Field] Series<K, C>);
approximate_equality!([K: Kind, C: Field] Series<K, C>);

/// Writes the series as an equation's side, such as `1 - 0.5*T(2,x)`.
impl<K: Kind, C: Field + fmt::Display> fmt::Display for Series<K, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letter = if K::SECOND { 'U' } else { 'T' };
        let name = |k| if k == 0 { String::new() } else { format!("{letter}({k},x)") };
        write_sum(f, self.coefficients.iter().enumerate().map(|(k, c)| (name(k), c)))
    }
}

/// The list of coefficients, lowest degree first.
#[cfg(feature = "serde")]
impl<K, C: serde::Serialize> serde::Serialize for Series<K, C> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.coefficients.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, K: Kind, C: Field + serde::Deserialize<'de>> serde::Deserialize<'de> for Series<K, C> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::new)
    }
}
