//! Cosines of affine spaces.

use std::f64::consts::PI;

use crate::{Angle, Error, Polynomial};

/// The irreducible variety `x_j = cos(phase_j + frequencies_j · s)`, for `s` in `C^dimension`.
///
/// Its real points in the cube `[-1, 1]^n` come from `s` in `[0, 2π]^dimension`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CosinePiece {
    phases: Vec<Angle>,
    frequencies: Vec<Vec<i64>>,
    relation: Option<Polynomial>,
}

impl CosinePiece {
    /// With the phases `π · numerators / denominator`, and the frequencies of each coordinate.
    pub(super) fn new(
        numerators: &[i128],
        denominator: i64,
        mut frequencies: Vec<Vec<i64>>,
        relation: Option<Polynomial>,
    ) -> Self {
        // An `Angle` forgets its sign, so the frequencies take it over.
        for (numerator, row) in numerators.iter().zip(&mut frequencies) {
            if numerator.rem_euclid(2 * i128::from(denominator)) > i128::from(denominator) {
                row.iter_mut().for_each(|frequency| *frequency = -*frequency);
            }
        }
        let phases = numerators.iter().map(|&k| Angle::new(k, denominator)).collect();
        Self { phases, frequencies, relation }
    }

    /// The number of parameters.
    pub fn dimension(&self) -> usize {
        self.frequencies[0].len()
    }

    /// One phase for each coordinate.
    pub fn phases(&self) -> &[Angle] {
        &self.phases
    }

    /// For each coordinate, its frequency in each parameter. A constant coordinate has only zeros.
    pub fn frequencies(&self) -> &[Vec<i64>] {
        &self.frequencies
    }

    /// For a singular curve of a surface in 3-space, on which one coordinate is constant: an
    /// equation `T_p(x_j) ± T_q(x_l)` between the other two. It may hold other curves too.
    pub fn relation(&self) -> Option<&Polynomial> {
        self.relation.as_ref()
    }

    /// The point with these parameters.
    ///
    /// # Errors
    ///
    /// A number of parameters other than the dimension.
    pub fn evaluate(&self, parameters: &[f64]) -> Result<Vec<f64>, Error> {
        crate::variety::check_parameters(self.dimension(), parameters.len())?;
        let coordinate = |(phase, row): (&Angle, &Vec<i64>)| {
            let start = PI * phase.numerator() as f64 / phase.denominator() as f64;
            (start + row.iter().zip(parameters).map(|(&k, s)| k as f64 * s).sum::<f64>()).cos()
        };
        Ok(self.phases.iter().zip(&self.frequencies).map(coordinate).collect())
    }
}
