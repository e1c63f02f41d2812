//! The hyperplanes through the origin that are tangent to a curve.

use std::collections::BTreeMap;

use cheb_arith::budget::{Refusal, product};
use cheb_ideal::modular::lift::Lift;
use cheb_ideal::modular::univariate::{self as modular, Dense, INVERSE_COST};
use cheb_ideal::modular::{Budget, Context, Field};
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use num_bigint::BigInt;

use crate::limits::{MAX_EQUATION_WORK, MAX_TERMS};
use crate::polynomial::check_variables;
use crate::polynomial::univariate::{self, Integral};
use crate::{Curve, Error, Polynomial};

/// The discriminant of `Σ v_j x_j(s)` in `s`, from [`Curve::discriminant`]. It is
/// `constant · v_k^power · reduced(v)`, where `k` is the first coordinate of the highest degree.
///
/// The number of real intersections is constant on each chamber that it leaves, apart from the
/// roots that pass through infinity at `v_k = 0` (Section 6.1).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discriminant {
    constant: BigInt,
    power: u32,
    reduced: Polynomial,
}

impl Discriminant {
    /// The primitive part, with `v_j` written `xj`, and with at most one factor `v_k`.
    pub fn reduced(&self) -> &Polynomial {
        &self.reduced
    }

    /// The constant factor.
    pub fn constant(&self) -> &BigInt {
        &self.constant
    }

    /// The power of `v_k` that [`reduced`](Self::reduced) leaves out.
    pub fn power(&self) -> u32 {
        self.power
    }
}

impl Curve {
    /// The discriminant, which is homogeneous of degree `2d - 2` for a curve of degree `d`.
    ///
    /// It is interpolated modulo enough primes to pass a proved bound on its coefficients.
    ///
    /// # Errors
    ///
    /// A size past the [`limits`](crate::limits).
    pub fn discriminant(&self) -> Result<Discriminant, Error> {
        let (n, d) = (self.entries.len(), self.degree());
        check_variables(n)?;
        let mut others = self.coordinates()?;
        let top = others.iter().position(|f| f.len() == d + 1).unwrap_or(0);
        let bits = coefficient_bits(&others, d);
        let leading = others.remove(top);
        let total = 2 * d as u32 - 2;
        let grid = Simplex::new(n - 1, total)?;
        let each = grid.points.len() * (2 * d * d + d * (INVERSE_COST + 6 * n) + 40 * n);
        let what = "the number of operations for the discriminant";
        let context = &mut Context::new(self.seed, Budget::new(what, MAX_EQUATION_WORK));
        context.budget.spend(product([each, bits as usize / 59 + 1]))?;
        let mut lift = Lift::new(grid.points.len());
        while lift.bits() <= bits {
            context.next_prime()?;
            if let Some(values) = values(context.field, &leading, &others, &grid) {
                lift.add(
                    context.field,
                    &grid.interpolate(context.field, values),
                    &mut context.budget,
                )?;
            }
        }
        let homogeneous = grid.points.into_iter().zip(lift.integers()).map(|(mut exponent, c)| {
            exponent.insert(top, total - exponent.iter().sum::<u32>());
            (exponent, c)
        });
        let mut terms: Vec<_> = homogeneous.filter(|term| term.1 != BigInt::ZERO).collect();
        let power = terms.iter().map(|term| term.0[top]).min().unwrap_or(0).saturating_sub(1);
        terms.iter_mut().for_each(|term| term.0[top] -= power);
        let polynomial = Polynomial::from_terms(terms);
        Ok(Discriminant {
            constant: polynomial.content(),
            power,
            reduced: polynomial.primitive_part(),
        })
    }
}

/// Bits enough for twice any coefficient: the product of the 1-norms of the rows of the Sylvester
/// matrix.
fn coefficient_bits(coordinates: &[Integral], d: usize) -> u64 {
    let norm: Natural = coordinates.iter().flatten().map(Integer::unsigned_abs_ref).sum();
    (2 * d as u64 - 1) * norm.significant_bits() + d as u64 * u64::from(d.ilog2() + 1) + 2
}

/// The discriminants of `leading + Σ v_j others_j` on the grid. `None` if a degree drops.
fn values(
    field: Field,
    leading: &Integral,
    others: &[Integral],
    grid: &Simplex,
) -> Option<Vec<u64>> {
    let leading = univariate::residues(field, leading);
    let others: Vec<Dense> = others.iter().map(|f| univariate::residues(field, f)).collect();
    let d = modular::degree(&leading);
    let value = |point: &Vec<u32>| {
        let mut f = leading.clone();
        others
            .iter()
            .zip(point)
            .for_each(|(g, &v)| modular::add_multiple(field, &mut f, v.into(), g));
        let (lead, slope) = (f[d], modular::derivative(field, &f));
        let lead = (lead != 0).then_some(if d % 4 < 2 { lead } else { field.neg(lead) })?;
        Some(field.div(modular::resultant(field, f, slope), lead))
    };
    grid.points.iter().map(value).collect()
}

/// The points of `N^k` with a bounded sum. They serve both as nodes and as exponents.
struct Simplex {
    points: Vec<Vec<u32>>,
    /// The points on each line parallel to an axis, axis by axis.
    lines: Vec<Vec<usize>>,
}

impl Simplex {
    fn new(variables: usize, total: u32) -> Result<Self, Error> {
        let mut count = 1usize;
        for k in 1..=variables {
            count = product([count, total as usize + k]) / k;
            Error::check(
                "the size of the discriminant",
                product([count, variables]),
                4 * MAX_TERMS,
            )?;
        }
        let mut points = vec![Vec::new()];
        for _ in 0..variables {
            let extend = |point: Vec<u32>| {
                (0..=total - point.iter().sum::<u32>())
                    .map(move |k| [point.as_slice(), &[k]].concat())
            };
            points = points.into_iter().flat_map(extend).collect();
        }
        let mut lines = Vec::new();
        for axis in 0..variables {
            let mut parallel = BTreeMap::<_, Vec<usize>>::new();
            for (index, point) in points.iter().enumerate() {
                parallel.entry((&point[..axis], &point[axis + 1..])).or_default().push(index);
            }
            lines.extend(parallel.into_values().filter(|line| line.len() > 1));
        }
        Ok(Self { points, lines })
    }

    /// Newton's interpolation works axis by axis on any set that is closed downwards, provided that
    /// all the differences are taken first.
    fn interpolate(&self, field: Field, mut values: Vec<u64>) -> Vec<u64> {
        let inverses = field.inverses(self.lines.iter().map(Vec::len).max().unwrap_or(0));
        let mut along_lines = |transform: &dyn Fn(&mut [u64])| {
            for line in &self.lines {
                let mut entries: Vec<u64> = line.iter().map(|&index| values[index]).collect();
                transform(&mut entries);
                line.iter().zip(entries).for_each(|(&index, entry)| values[index] = entry);
            }
        };
        along_lines(&|line| modular::divided_differences(field, line, &inverses));
        along_lines(&|line| modular::newton_to_monomials(field, line));
        values
    }
}
