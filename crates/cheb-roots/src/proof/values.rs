//! Bounds on the values of polynomials over a small polydisc.
//!
//! Within the reaches of its centre `|f| ≤ e² W`, so by Cauchy's estimate `f` moves by at most
//! `e² W ρ / (1 - ρ)` over the share `ρ` of them. Proofs rest on every constant in this file.

use cheb_arith::Scalar;
use cheb_arith::number::{Lower, Upper, WIDTH};

use super::Point;
use super::krawczyk::Majorants;
use crate::evaluation::{Kernel, Polynomials};

/// Up to this `ρ`, `f` moves by at most the second figure times `ρW`.
const MAX_SHARE: f64 = 0.1;
const VARIATION: f64 = 9.0;

/// What is known of one polynomial on a polydisc.
#[derive(Clone, Copy, Debug)]
pub(super) struct Values {
    /// Bounds on `|f|`, with `f` as it was given.
    pub low: Lower,
    pub high: Upper,
    /// The size `W` of its terms.
    pub weight: Upper,
}

impl Values {
    /// Takes the better of each bound, from another floor.
    pub(super) fn tighten(&mut self, other: Self) {
        self.low = self.low.max(other.low);
        self.high = self.high.min(other.high);
        self.weight = self.weight.min(other.weight);
    }
}

/// The bounds on each equation within these radii of the centre. In the size of the terms, a coordinate in a
/// basis of powers counts as at least `2^floor`. Any floor is sound.
pub(super) fn values<S: Scalar>(
    (system, degrees): (&Polynomials, &[usize]),
    kernel: &Kernel<S>,
    centre: &Point,
    radii: &[Upper],
    floor: f64,
) -> Vec<Values> {
    let (x, mut work) = (Point::load(&[centre], kernel.zero()), kernel.workspace());
    kernel.evaluate(&x, &mut work);
    let majorants = Majorants::at((system, degrees), (kernel, &work), &x, &[floor; WIDTH]);
    let share =
        Upper::largest(radii.iter().zip(&majorants.axes).map(|(&r, axis)| r / axis[0].reach));
    let relative = match share.is_below(Lower::of(MAX_SHARE)) {
        true => majorants.value_error[0] + share * VARIATION,
        false => Upper::UNKNOWN,
    };
    let bounds = |i: usize| {
        let (value, weight) = (&work.outputs[i * (x.len() + 1)], majorants.weights[i][0]);
        let (error, shift) =
            (weight * relative, work.scales[i][0] as i64 - system.equations[i].shift());
        Values {
            low: Lower::modulus(value, 0).minus(error).shifted(shift),
            high: (Upper::modulus(value, 0) + error).shifted(shift),
            weight: weight.shifted(shift),
        }
    };
    (0..x.len()).map(bounds).collect()
}
