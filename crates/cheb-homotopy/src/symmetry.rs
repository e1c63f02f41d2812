//! The coordinates that monodromy works in, and the solutions that one of its points stands for.

use std::f64::consts::TAU;

use cheb_arith::linear::invert;
use cheb_poly::{Basis, RootSystem};
use cheb_polytope::{matroid_components, smith_form};
use cheb_roots::Error;
use cheb_roots::evaluation::{Kind, Polynomial, Polynomials};
use ndarray::Array2;
use num_complex::Complex64;
use num_traits::ToPrimitive;

use crate::family::Family;

type Point = Vec<Complex64>;

/// How a family's equations are evaluated, and the group that permutes the solutions of each member.
pub(crate) enum Symmetry {
    /// Tensor products, with no group.
    Plain,
    /// Monomials or cosines in the torus. Every basis function is a function of the characters
    /// `v^a`, so the group holds the translations that fix them. For cosines it also inverts the
    /// characters of each component of the matroid of exponents.
    Torus { cosine: bool, translations: Vec<Point>, flips: Vec<Array2<f64>> },
    /// Orbit sums in the torus. The Weyl group's orbits are the points `t`.
    Weyl(RootSystem),
}

impl Symmetry {
    pub(crate) fn of(family: &Family) -> Result<Self, Error> {
        let cosine = match family.basis {
            Basis::RootSystem(roots) => return Ok(Self::Weyl(roots)),
            Basis::Tensor => return Ok(Self::Plain),
            basis => basis == Basis::Cosine,
        };
        let (m, columns) = (family.supports.len(), family.supports.concat());
        let a = Array2::from_shape_fn((m, columns.len()), |(i, j)| columns[j][i]);

        // With U A V = S, the angles u = Uᵀ w have Aᵀu = V⁻ᵀ Sᵀ w, so w_k may move by 2π / s_k.
        let smith = smith_form(a.view()).map_err(too_large)?;
        let mut translations = vec![vec![Complex64::ONE; m]];
        for (factor, row) in smith.invariant_factors().iter().zip(smith.left().rows()) {
            let order = factor.to_usize().unwrap_or(1);
            let turns: Vec<_> =
                row.iter().map(|entry| (entry % factor).to_f64().unwrap_or(0.0)).collect();
            let moved = |by: &Point, step: usize| -> Point {
                let angle = |turn: f64| TAU * (turn * step as f64 % order as f64) / order as f64;
                by.iter().zip(&turns).map(|(z, &turn)| z * Complex64::cis(angle(turn))).collect()
            };
            translations =
                translations.iter().flat_map(|by| (0..order).map(|step| moved(by, step))).collect();
        }

        // Inverting every component is v ↦ 1/v, which is accounted for apart, so one is left out.
        let components =
            if cosine { matroid_components(a.view()).map_err(too_large)? } else { Vec::new() };
        let a = a.mapv(|entry| entry as f64);
        let flips = components.iter().skip(1).map(|component| flip(&a, component)).collect();
        Ok(Self::Torus { cosine, translations, flips })
    }

    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Plain => Kind::Chebyshev,
            Self::Torus { cosine: false, .. } => Kind::Power,
            _ => Kind::Laurent,
        }
    }

    /// The exponents and weights of the products that make up the basis function `a`.
    pub(crate) fn expand(&self, a: &[i64]) -> Result<(Vec<Vec<i64>>, f64), Error> {
        Ok(match self {
            _ if a.iter().all(|&k| k == 0) => (vec![a.to_vec()], 1.0),
            Self::Torus { cosine: true, .. } => {
                (vec![a.to_vec(), a.iter().map(|k| -k).collect()], 0.5)
            }
            Self::Weyl(roots) => {
                let orbit = roots.orbit(a)?;
                let weight = roots.weyl_order() as f64 / orbit.len() as f64;
                (orbit, weight)
            }
            _ => (vec![a.to_vec()], 1.0),
        })
    }

    /// The member of the family with these coefficients, in monodromy's coordinates.
    pub(crate) fn member(
        &self,
        family: &Family,
        coefficients: &[Vec<Complex64>],
    ) -> Result<Polynomials, Error> {
        let mut equations = Vec::new();
        for (support, row) in family.supports.iter().zip(coefficients) {
            let mut terms = Vec::new();
            for (a, c) in support.iter().zip(row) {
                let (exponents, weight) = self.expand(a)?;
                terms.extend(
                    exponents
                        .iter()
                        .map(|a| (a.iter().map(|&k| k as i32).collect(), (c * weight).into())),
                );
            }
            equations.push(Polynomial::new(coefficients.len(), terms));
        }
        Ok(Polynomials::new(self.kind(), equations))
    }

    /// The solutions, in the family's own coordinates, that a point stands for. Of `v` and `1/v`, only
    /// one is listed.
    pub(crate) fn solutions(&self, point: &[Complex64]) -> Vec<Point> {
        match self {
            Self::Plain => vec![point.to_vec()],
            Self::Weyl(roots) => {
                let weight = |k| (0..point.len()).map(|j| i64::from(j == k)).collect::<Vec<_>>();
                let sum = |k| roots.orbit_sum(&weight(k), point).unwrap_or(f64::NAN.into());
                vec![(0..point.len()).map(sum).collect()]
            }
            Self::Torus { translations, flips, .. } => {
                let mut images = vec![point.to_vec()];
                for flip in flips {
                    for index in 0..images.len() {
                        let logs: Vec<_> = images[index].iter().map(|v| v.ln()).collect();
                        let image = |row: ndarray::ArrayView1<'_, f64>| {
                            row.iter()
                                .zip(&logs)
                                .map(|(entry, log)| entry * log)
                                .sum::<Complex64>()
                                .exp()
                        };
                        images.push(flip.rows().into_iter().map(image).collect());
                    }
                }
                let moved =
                    |image: &Point, by: &Point| image.iter().zip(by).map(|(v, z)| v * z).collect();
                images
                    .iter()
                    .flat_map(|image| translations.iter().map(|by| moved(image, by)))
                    .collect()
            }
        }
    }

    /// Whether `1/v` is a solution with each `v`.
    pub(crate) fn is_paired(&self) -> bool {
        matches!(self, Self::Torus { cosine: true, .. })
    }
}

/// The map of angles that negates `a·u` for the columns of one component and keeps the others: the
/// solution `F` of `Aᵀ F = D Aᵀ`, by the normal equations.
fn flip(a: &Array2<f64>, component: &[usize]) -> Array2<f64> {
    let (m, mut signed) = (a.nrows(), a.clone());
    component
        .iter()
        .for_each(|&column| signed.column_mut(column).map_inplace(|entry| *entry = -*entry));
    let gram: Vec<_> = a.dot(&a.t()).iter().copied().collect();
    let mut inverse = vec![0.0; m * m];
    invert(&gram, &vec![1.0; m], &mut inverse);
    Array2::from_shape_fn((m, m), |(i, j)| inverse[i * m + j]).dot(&signed.dot(&a.t()))
}

fn too_large(error: cheb_polytope::Error) -> Error {
    Error::TooLarge(format!("the symmetries of this system cannot be found: {error}"))
}
