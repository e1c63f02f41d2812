//! One solution, with its evidence.

use num_complex::Complex64;

/// One solution of a system.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) point: Vec<Complex64>,
    pub(crate) real: bool,
    pub(crate) realness_proved: bool,
    pub(crate) multiplicity: Option<usize>,
    /// Whether a further equation or a pole is only taken to vanish there.
    pub(crate) is_doubtful: bool,
    pub(crate) residual: f64,
    pub(crate) radius: Option<f64>,
    pub(crate) cluster_radius: Option<f64>,
    pub(crate) digits: Option<Vec<[String; 2]>>,
    pub(crate) torus: Option<Vec<Complex64>>,
    pub(crate) location: Option<Box<crate::proof::Location>>,
}

impl Solution {
    /// The coordinates. For a cosine system they are the angles `u`.
    pub fn point(&self) -> &[Complex64] {
        &self.point
    }

    /// The coordinates of a real solution, and `None` for any other.
    pub fn real_point(&self) -> Option<Vec<f64>> {
        self.real.then(|| self.point.iter().map(|z| z.re).collect())
    }

    /// Whether the solution is real. If it is, the imaginary parts of the point are exactly zero.
    pub fn is_real(&self) -> bool {
        self.real
    }

    /// Whether the answer of [`is_real`](Self::is_real), either way, is proved.
    pub fn is_realness_proved(&self) -> bool {
        self.realness_proved
    }

    /// The multiplicity, where it is known.
    pub fn multiplicity(&self) -> Option<usize> {
        self.multiplicity
    }

    /// The relative backward error: the largest `|f_i|` over the size of its terms at the point.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// If present, it is proved that exactly one solution of the exact input lies within this
    /// distance of [`point`](Self::point) in every coordinate, and that it is simple. In a box, only
    /// real solutions are meant.
    pub fn radius(&self) -> Option<f64> {
        self.radius
    }

    /// Whether there is a [`radius`](Self::radius).
    pub fn is_certified(&self) -> bool {
        self.radius.is_some()
    }

    /// For a singular solution found by subdivision, the size of the cluster that is put down to it:
    /// any real solution that it hides lies within this distance of [`point`](Self::point) in every
    /// coordinate. For a multiple solution in a [complete](crate::Report::is_complete) report, it is proved
    /// that the solution itself does.
    pub fn cluster_radius(&self) -> Option<f64> {
        self.cluster_radius
    }

    /// The real and imaginary part of each coordinate in decimal, if [`Options::digits`] asked for
    /// them and the solution is simple or in a complete list. Each errs by less than one unit in its last place. A part
    /// that cannot be told from zero with four times the digits is written `0`.
    ///
    /// [`Options::digits`]: crate::Options::digits
    pub fn digits(&self) -> Option<&[[String; 2]]> {
        self.digits.as_deref()
    }

    /// For a system in sines and cosines solved without a box, the point `v = exp(iu)` of the torus.
    pub fn torus_point(&self) -> Option<&[Complex64]> {
        self.torus.as_deref()
    }

    /// Whether the solution stands for the pair `±u`, as each one of a cosine system does without a box.
    pub fn is_pair(&self) -> bool {
        self.torus.is_some() && self.location.as_ref().is_some_and(|at| at.is_paired)
    }

    /// A real solution with no proof attached.
    pub(crate) fn unproved(point: &[f64], residual: f64, multiplicity: Option<usize>) -> Self {
        Self {
            point: point.iter().map(|&x| (x + 0.0).into()).collect(),
            real: true,
            realness_proved: false,
            is_doubtful: false,
            multiplicity,
            residual,
            radius: None,
            cluster_radius: None,
            digits: None,
            torus: None,
            location: None,
        }
    }
}
