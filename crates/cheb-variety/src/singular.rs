//! Singular loci, and the Jacobian criterion for those without a closed form.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use cheb_arith::budget::Refusal;
use num_complex::Complex64;

use crate::limits::{MAX_PIECES, singular_locus_budget};
use crate::{Angle, CosinePiece, Error, Polynomial};

/// The singular points of an affine variety.
///
/// The set described is the union of the [`points`](Self::points), the [`pieces`](Self::pieces) and
/// the zeros of the [`ideal`](Self::ideal), if there is one. With none of these the variety is
/// smooth.
#[derive(Clone, Debug, PartialEq)]
pub struct SingularLocus {
    pub(crate) points: Vec<SingularPoint>,
    pub(crate) pieces: Vec<CosinePiece>,
    pub(crate) ideal: Option<Vec<Polynomial>>,
    pub(crate) is_superset: bool,
}

impl SingularLocus {
    /// The parts of dimension zero.
    pub fn points(&self) -> &[SingularPoint] {
        &self.points
    }

    /// The parts of positive dimension, for a cosine variety.
    pub fn pieces(&self) -> &[CosinePiece] {
        &self.pieces
    }

    /// Equations of the locus, where it has no closed form. They need not be radical, and may have
    /// no common zero.
    pub fn ideal(&self) -> Option<&[Polynomial]> {
        self.ideal.as_deref()
    }

    /// Whether the set is only known to contain the singular locus, and may hold smooth points.
    pub fn is_superset(&self) -> bool {
        self.is_superset
    }

    pub(crate) fn exactly(points: Vec<SingularPoint>, pieces: Vec<CosinePiece>) -> Self {
        Self { points, pieces, ideal: None, is_superset: false }
    }
}

/// One point of a [`SingularLocus`].
#[derive(Clone, Debug, PartialEq)]
pub struct SingularPoint {
    pub(crate) coordinates: Vec<Complex64>,
    pub(crate) multiplicity: Option<usize>,
    pub(crate) angles: Option<Vec<Angle>>,
    pub(crate) parameters: Option<Arc<Polynomial>>,
}

impl SingularPoint {
    /// The coordinates in floating point. Only U-curves have singular points that are not real.
    pub fn coordinates(&self) -> &[Complex64] {
        &self.coordinates
    }

    /// The multiplicity of the variety at the point; 2 at a node. `None` in a superset.
    pub fn multiplicity(&self) -> Option<usize> {
        self.multiplicity
    }

    /// The angles whose cosines are the exact coordinates. `None` on a U-curve.
    pub fn angles(&self) -> Option<&[Angle]> {
        self.angles.as_deref()
    }

    /// On a U-curve, the squarefree polynomial whose roots are the values of the
    /// [proper parameter](crate::Curve) at all the points of this multiplicity.
    pub fn parameter_polynomial(&self) -> Option<&Polynomial> {
        self.parameters.as_deref()
    }

    pub(crate) fn at_angles(angles: Vec<Angle>, multiplicity: Option<usize>) -> Self {
        let coordinates = angles.iter().map(|angle| angle.cos().into()).collect();
        Self { coordinates, multiplicity, angles: Some(angles), parameters: None }
    }
}

/// The generators of a prime ideal of this codimension, and the minors of that size of their
/// Jacobian.
pub(crate) fn jacobian_ideal(
    equations: &[Polynomial],
    codimension: usize,
) -> Result<Vec<Polynomial>, Error> {
    let n = equations.iter().map(Polynomial::variables).max().unwrap_or(0);
    let mut budget = singular_locus_budget();
    // Minors by their rows and columns, each size from the one before by expansion along a new row.
    let mut minors = BTreeMap::from([((Vec::new(), Vec::new()), Polynomial::constant(1))]);
    let gradient = |f: &Polynomial| (0..n).map(|j| f.derivative(j)).collect::<Vec<_>>();
    let jacobian: Vec<_> = equations.iter().map(gradient).collect();
    for size in 1..=codimension {
        let mut larger = BTreeMap::<(Vec<usize>, Vec<usize>), Polynomial>::new();
        for ((rows, columns), minor) in &minors {
            for i in rows.last().map_or(0, |last| last + 1)..equations.len() + size - codimension {
                for (j, entry) in jacobian[i].iter().enumerate().filter(|(_, f)| !f.is_zero()) {
                    let Err(place) = columns.binary_search(&j) else { continue };
                    let mut key = ([rows.as_slice(), &[i]].concat(), columns.clone());
                    key.1.insert(place, j);
                    let term = minor.times(entry, &mut budget)?;
                    let sum = larger.entry(key).or_insert_with(|| Polynomial::constant(0));
                    *sum = if place % 2 == 0 { sum.plus(&term) } else { sum.minus(&term) };
                    budget.spend(5_000 + 2_000 * sum.terms().len())?;
                }
                Error::check("the number of minors of the Jacobian", larger.len(), MAX_PIECES)?;
            }
        }
        minors = larger;
    }
    let mut seen = HashSet::new();
    let all = equations.iter().chain(minors.values()).map(Polynomial::primitive_part);
    Ok(all.filter(|f| !f.is_zero() && seen.insert(f.clone())).collect())
}
