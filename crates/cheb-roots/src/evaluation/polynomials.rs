//! The form that every basis is solved in: sums of products of one factor for each variable.

use std::ops::Range;
use std::sync::OnceLock;

use cheb_arith::exact::log2_rational;
use cheb_arith::number::{Arithmetic, Lanes, MAX_SHIFT, log_max, log_sum};
use cheb_poly::{Basis, Coefficient, System};
use num_complex::Complex64;

use crate::Error;

/// Covers the rounding of the semi-axis of a Bernstein ellipse. Proofs rest on it.
const AXIS_MARGIN: f64 = 1.0 + 8.0 * f64::EPSILON;

/// Past this semi-axis, whose square is still far from overflow, `r` is bounded by twice the axis.
const FAR_AXIS: f64 = 1e100;

/// What the factor with exponent `k` in the variable `x` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `T_k(x)`.
    Chebyshev,
    /// `x^k` with `k ≥ 0`.
    Power,
    /// `x^k` with any `k`, for `x ≠ 0`.
    Laurent,
}

impl Kind {
    /// Distances are relative to the larger of a coordinate and this: 0 on the torus, and 1 elsewhere.
    pub fn floor(self) -> f64 {
        if self == Self::Laurent { 0.0 } else { 1.0 }
    }

    /// `log2 r`, where the factor with exponent `k` is at most `r^k` in size at `x`. For `T_k` that
    /// is the parameter of the Bernstein ellipse through `x`, rounded up.
    pub fn log2_growth(self, x: Complex64) -> f64 {
        if self != Self::Chebyshev {
            return x.norm().log2();
        }
        let axis = 0.5 * (modulus(x - 1.0) + modulus(x + 1.0)) * AXIS_MARGIN;
        if axis > FAR_AXIS { axis.log2() + 1.0 } else { (axis + (axis * axis - 1.0).sqrt()).log2() }
    }

    /// The same for a number of any type. Powers may be outside the range of doubles.
    #[inline]
    pub(crate) fn log2_growth_at(self, x: &impl Arithmetic, lane: usize) -> f64 {
        if self == Self::Chebyshev { self.log2_growth(x.lane(lane)) } else { x.log2_modulus(lane) }
    }
}

/// One polynomial, with its exponents distinct and in lexicographic order.
#[derive(Clone, Debug)]
pub struct Polynomial {
    variables: usize,
    exponents: Vec<i32>,
    coefficients: Vec<Coefficient>,
    log2_sizes: Vec<f64>,
    sizes: OnceLock<Sizes>,
    shift: i64,
}

/// A run of terms never passes a multiple of this exponent. Tuned.
pub(crate) const LONGEST_RUN: i32 = 64;

/// The absolute coefficients, laid out for sums.
#[derive(Clone, Debug)]
pub(crate) struct Sizes {
    /// `|c · 2^shift|` for each coefficient, and `log2` of the least.
    pub sizes: Vec<f64>,
    least: f64,
    /// The runs of terms whose last exponent rises by one, while the others stay.
    pub runs: Vec<Range<usize>>,
}

impl Polynomial {
    /// The sum of these terms, whose exponents must be distinct.
    pub fn new(variables: usize, mut terms: Vec<(Vec<i32>, Coefficient)>) -> Self {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        let exponents = terms.iter().flat_map(|term| &term.0).copied().collect();
        let coefficients: Vec<_> = terms.into_iter().map(|term| term.1).collect();
        let mut log2_sizes: Vec<_> = coefficients.iter().map(log2_size).collect();
        let log2_norm = 0.5 * log_sum(log2_sizes.iter().map(|size| 2.0 * size));
        let shift = if log2_norm.is_finite() { -log2_norm.round() } else { 0.0 };
        log2_sizes.iter_mut().for_each(|size| *size += shift);
        Self {
            variables,
            exponents,
            coefficients,
            log2_sizes,
            sizes: OnceLock::new(),
            shift: shift as i64,
        }
    }

    /// The exponent of each term.
    pub fn exponents(&self) -> std::slice::ChunksExact<'_, i32> {
        self.exponents.chunks_exact(self.variables)
    }

    /// The exact coefficient of each term.
    pub fn coefficients(&self) -> &[Coefficient] {
        &self.coefficients
    }

    /// The coefficients times `2^shift`, in doubles.
    pub fn rounded(&self) -> impl Iterator<Item = Complex64> {
        self.coefficients.iter().map(|c| round(&Lanes::default(), c, self.shift))
    }

    /// `log2 |c · 2^shift|` for each coefficient.
    pub fn log2_sizes(&self) -> &[f64] {
        &self.log2_sizes
    }

    /// The exponent of one term.
    #[inline]
    pub(crate) fn exponent(&self, term: usize) -> &[i32] {
        &self.exponents[term * self.variables..][..self.variables]
    }

    /// The sizes of the coefficients, if all exceed `2^least`.
    pub(crate) fn sizes_above(&self, least: f64) -> Option<&Sizes> {
        let sizes = self.sizes.get_or_init(|| {
            let (logs, last) = (|| self.log2_sizes.iter().copied(), self.variables - 1);
            let mut runs: Vec<Range<usize>> = Vec::new();
            for (term, a) in self.exponents().enumerate() {
                let goes_on = |before: &[i32]| {
                    a[last] == before[last] + 1
                        && a[last] % LONGEST_RUN != 0
                        && (0..last).all(|axis| a[axis] == before[axis])
                };
                match runs.last_mut() {
                    Some(run) if goes_on(self.exponent(term - 1)) => run.end += 1,
                    _ => runs.push(term..term + 1),
                }
            }
            Sizes {
                sizes: logs().map(f64::exp2).collect(),
                least: logs().fold(0.0, f64::min),
                runs,
            }
        });
        (sizes.least > least).then_some(sizes)
    }

    /// The coefficients are used times 2 to this power, which brings their 2-norm near 1.
    pub fn shift(&self) -> i64 {
        self.shift
    }

    pub(crate) fn is_real(&self) -> bool {
        self.coefficients.iter().all(Coefficient::is_real)
    }

    pub(super) fn has_support_of(&self, other: &Self) -> bool {
        self.exponents == other.exponents
    }
}

/// `coefficient · 2^shift`, rounded to the type and precision of `zero`.
pub fn round<S: Arithmetic>(zero: &S, coefficient: &Coefficient, shift: i64) -> S::Constant {
    match coefficient.is_double() && shift.abs() <= MAX_SHIFT as i64 {
        true => zero.round_double(coefficient.rounded(), shift),
        false => zero.round_rational(&coefficient.exact().unwrap_or_default(), shift),
    }
}

/// `|z|`, as `hypot` gives it, but sooner for a real number.
#[inline]
pub(crate) fn modulus(z: Complex64) -> f64 {
    if z.im == 0.0 { z.re.abs() } else { z.norm() }
}

fn log2_size(coefficient: &Coefficient) -> f64 {
    let size = modulus(coefficient.rounded());
    if size.is_normal() {
        return size.log2();
    }
    let exact = coefficient.exact().unwrap_or_default();
    0.5 * log_sum([2.0 * log2_rational(&exact.re), 2.0 * log2_rational(&exact.im)])
}

/// A square system of [`Polynomial`]s of one [`Kind`].
#[derive(Clone, Debug)]
pub struct Polynomials {
    /// The factors that the terms are made of.
    pub kind: Kind,
    /// One for each variable.
    pub equations: Vec<Polynomial>,
    /// Whether the variables stand for `exp(iu)`, so that what is wanted of a solution is its angles.
    pub in_angles: bool,
}

impl Polynomials {
    /// Equations in the variables that are wanted, which are angles on the torus.
    pub fn new(kind: Kind, equations: Vec<Polynomial>) -> Self {
        Self { kind, equations, in_angles: kind == Kind::Laurent }
    }

    /// The system must be square. A cosine system becomes Laurent in `v = exp(iu)`, and a root-system basis becomes powers.
    ///
    /// # Errors
    ///
    /// The expansion of a root-system basis is past the limits of `cheb-poly`.
    pub fn of(system: &System) -> Result<Self, Error> {
        let system = system.without_root_system()?;
        let kind = match system.basis() {
            Basis::Tensor => Kind::Chebyshev,
            Basis::Cosine => Kind::Laurent,
            _ => Kind::Power,
        };
        let equations = system.equations().iter().map(|equation| {
            let mut terms = Vec::with_capacity(equation.terms().len());
            for (exponent, coefficient) in equation.terms() {
                let mut coefficient = coefficient.clone();
                if kind == Kind::Laurent && exponent.iter().any(|&k| k != 0) {
                    terms.push((exponent.iter().map(|k| -k).collect(), coefficient.clone()));
                } else if kind == Kind::Laurent {
                    // Doubling the constant spares halving every other term.
                    let exact = coefficient.exact().unwrap_or_default();
                    coefficient = (&exact + &exact).into();
                }
                terms.push((exponent.to_vec(), coefficient));
            }
            Polynomial::new(system.variables(), terms)
        });
        Ok(Self { kind, equations: equations.collect(), in_angles: system.is_in_angles() })
    }

    /// The number of variables and of equations.
    pub fn variables(&self) -> usize {
        self.equations.len()
    }

    /// Whether every coefficient is real.
    pub fn is_real(&self) -> bool {
        self.equations.iter().all(Polynomial::is_real)
    }

    /// The bits between the largest and the smallest coefficient of an equation.
    pub fn spread(&self) -> f64 {
        log_max(self.equations.iter().flat_map(|f| &f.log2_sizes).map(|size| -size)).max(0.0)
    }

    /// The most bits in a numerator or denominator of these coefficients, without factors of two.
    /// Cancellation between them can leave a number about that much smaller than they are.
    pub fn height(&self, among: impl Fn(&Coefficient) -> bool) -> f64 {
        let coefficients = self.equations.iter().flat_map(|f| &f.coefficients);
        let exact = coefficients.filter(|c| among(c)).filter_map(Coefficient::exact);
        let integers = exact.flat_map(|c| [c.re, c.im]).flat_map(|c| <[_; 2]>::from(c.into_raw()));
        integers.map(|n| n.bits() - n.trailing_zeros().unwrap_or(0)).max().unwrap_or(0) as f64
    }

    /// The largest absolute exponent of each variable.
    pub fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.variables()];
        for exponent in self.equations.iter().flat_map(Polynomial::exponents) {
            for (degree, k) in degrees.iter_mut().zip(exponent) {
                *degree = (*degree).max(k.unsigned_abs() as usize);
            }
        }
        degrees
    }
}
