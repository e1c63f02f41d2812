//! Where the solutions of a system count, if it comes from equations with denominators.

use super::{Equation, System};
use crate::{Basis, Error, Random};

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Domain {
    poles: Vec<Equation>,
    /// If the variables are `v = exp(iu)`: whether the equations in `u` are real.
    angles: Option<bool>,
}

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl System {
    /// The system of the solutions at which none of these polynomials vanishes. They must be in its
    /// variables and its basis, which is the monomial or the tensor one.
    #[must_use]
    pub fn away_from(mut self, poles: impl IntoIterator<Item = Equation>) -> Self {
        for pole in poles {
            if !self.domain.poles.contains(&pole) {
                self.domain.poles.push(pole);
            }
        }
        self
    }

    /// The same system on a random hyperplane, in the variables or in their cosines.
    ///
    /// # Errors
    ///
    /// Those of [`from_terms`](Self::from_terms).
    pub fn sliced(&self, random: &mut Random) -> Result<Self, Error> {
        let m = self.variables();
        let term = |j: usize| ((0..m).map(|k| i64::from(k == j)).collect(), random.normal());
        let mut rows = vec![Vec::new(); m];
        rows[0] = (0..=m).map(term).collect();
        let mut sliced = self.clone();
        sliced.equations.push(Self::in_variables(self.basis, m, rows)?.equations.swap_remove(0));
        Ok(sliced)
    }

    /// Says that the variables of this system on the [torus](Self::is_on_torus) stand for `exp(iu)`, and
    /// whether the equations in `u` that it came from are real.
    #[must_use]
    pub fn of_angles(mut self, is_real: bool) -> Self {
        self.domain.angles = Some(is_real);
        self
    }

    /// The same equations, everywhere.
    #[must_use]
    pub fn without_poles(&self) -> Self {
        Self { basis: self.basis, equations: self.equations.clone(), domain: Domain::default() }
    }

    /// The polynomials that do not vanish at a solution.
    pub fn poles(&self) -> &[Equation] {
        &self.domain.poles
    }

    /// Whether the system is in monomials, and each variable is a pole.
    pub fn is_on_torus(&self) -> bool {
        let is_variable =
            |pole: &Equation, j: usize| pole.coefficients.len() == 1 && pole.exponents[j] > 0;
        self.basis == Basis::Monomial
            && (0..self.variables()).all(|j| self.poles().iter().any(|pole| is_variable(pole, j)))
    }

    /// Whether solutions are reported as the angles `u` of `exp(iu)`.
    pub fn is_in_angles(&self) -> bool {
        self.basis == Basis::Cosine || self.domain.angles.is_some()
    }

    /// Whether the conjugate of a solution, as it is reported, is known to be one.
    pub fn has_conjugate_solutions(&self) -> bool {
        self.domain.angles.unwrap_or_else(|| self.is_real())
    }
}
