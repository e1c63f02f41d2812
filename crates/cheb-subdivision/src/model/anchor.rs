//! A short model that is accurate to rounding, on which a root is refined and proved at a cost that
//! does not depend on the degree of the system.

use std::sync::Arc;

use cheb_arith::Interval;
use cheb_arith::linear::invert;

use super::tensor::Marginals;
use super::{Frame, Model, Scale};
use crate::bound::Bound;
use crate::cell;
use crate::cell::Cell;
use crate::root::{Root, WANTED_ERROR};

/// The error of a coordinate of a long series' root is measured against at least this. A promised
/// accuracy, on which no proof rests.
pub(crate) const ACCURACY_FLOOR: f64 = 1.0 / 16.0;

/// Newton's method starts from a cell on which the equations are nearly linear. Tuned.
const MAX_STEPS: usize = 6;

/// It has converged after a step this small. Tuned.
const LAST_STEP: f64 = 1e-11;

/// One half, less the rounding of the defect. Proofs rest on it.
const UNDER_HALF: f64 = 0.49;

pub(crate) struct Anchor {
    model: Model,
    scales: Arc<[Scale]>,
    /// A cell in the coordinates of another. Both are exact.
    frames: Arc<[Frame]>,
    local: Vec<Frame>,
    /// For each equation, bounds on the sums of its first derivatives and of its second, and on the
    /// rounding error of evaluating it.
    slopes: Vec<Bound>,
    curvatures: Vec<Bound>,
    roundings: Vec<Bound>,
    /// The roundings on the way from a coefficient to a value.
    depth: usize,
}

impl Anchor {
    pub(crate) fn fresh(mut model: Model, frames: &[Frame]) -> Self {
        let scales = std::mem::take(&mut model.scales).into();
        Self::new(model, scales, frames.into(), vec![Frame::UNIT; frames.len()])
    }

    pub(super) fn new(
        model: Model,
        scales: Arc<[Scale]>,
        frames: Arc<[Frame]>,
        local: Vec<Frame>,
    ) -> Self {
        let (m, words, mut marginals) = (local.len(), model.tensors.words(), Marginals::default());
        model.tensors.measure(&mut marginals);
        let moment = |i: usize, power: i32| {
            let terms = (0..m).flat_map(|axis| marginals.along(i, axis).iter().zip(0..));
            Bound::computed(terms.map(|(sum, k)| f64::from(k).powi(power) * sum).sum(), words)
        };
        // By Markov's inequality |T_k'| ≤ k² and |T_k''| ≤ k⁴, and (Σ k_j²)² ≤ m Σ k_j⁴.
        let slopes: Vec<_> = (0..m).map(|i| moment(i, 2)).collect();
        let curvatures = (0..m).map(|i| moment(i, 4) * m as f64).collect();
        // The recurrence gives T_k to 2k² roundings, since each step errs by 3 and |U_j| ≤ j + 1.
        let depth = model.tensors.shape().iter().map(|n| n + 4).sum();
        let roundings =
            (0..m).map(|i| moment(i, 0).roundings(depth) + slopes[i].roundings(2)).collect();
        Self { model, scales, frames, local, slopes, curvatures, roundings, depth }
    }

    fn local_point(&self, x: &[f64]) -> Vec<f64> {
        let frames = self.frames.iter().zip(&self.local).zip(x);
        frames
            .map(|((outer, inner), x)| {
                ((x - outer.middle) / outer.radius - inner.middle) / inner.radius
            })
            .collect()
    }

    /// The root in `sole_in`, if there is one near the middle of `cell`.
    ///
    /// Let `g` be the series, `E` its error, `J` its Jacobian at the point `ξ` that Newton's method
    /// finds, `H` the bound on its second derivatives, and `Y` the computed inverse of `J`. Within `ρ` of
    /// `ξ`, the map `z - Y f(z)` is within `|Y|(|g(ξ)| + E) + (|I - Y J| + |Y| H ρ/2) ρ` of `ξ`.
    ///
    /// 1. Let `ρ` be at least twice the first term.
    /// 2. The bracket of the second must be below one half. Then `Y` is regular too.
    /// 3. The ball must lie in the model's cell, where the bounds hold. Then it is mapped into itself, and by
    ///    Brouwer's theorem holds a fixed point, which is a root.
    /// 4. The ball must lie in `sole_in`.
    pub(crate) fn root(&self, cell: &[Interval], sole_in: &Cell) -> Option<Root> {
        let m = cell.len();
        let (mut xi, mut inverse) = (self.local_point(&cell::middle(cell)), vec![0.0; m * m]);
        let (mut values, mut jacobian, ones) = (vec![0.0; m], vec![0.0; m * m], vec![1.0; m]);
        for left in (0..MAX_STEPS).rev() {
            xi.iter().all(|x| x.abs() <= 1.0).then_some(())?;
            self.model.tensors.evaluate(&xi, &mut values, &mut jacobian);
            invert(&jacobian, &ones, &mut inverse).then_some(())?;
            let step = |j: usize| (0..m).map(|i| inverse[j * m + i] * values[i]).sum::<f64>();
            if left == 0 || (0..m).all(|j| step(j).abs() < LAST_STEP) {
                break;
            }
            (0..m).for_each(|j| xi[j] -= step(j));
        }
        let through = |j: usize, size: &dyn Fn(usize) -> Bound| -> Bound {
            (0..m).map(|i| size(i) * inverse[j * m + i]).sum()
        };
        // (1)
        let residual = |i: usize| Bound::of(values[i]) + self.model.errors[i] + self.roundings[i];
        let radius = (0..m).map(|j| through(j, &residual)).sum::<Bound>() * 2.0;
        // The recurrence gives T_k' to 2k⁴ roundings.
        let slope_error = |i: usize| {
            self.curvatures[i].roundings(2) + self.slopes[i].roundings(self.depth + 2 * m)
        };
        for j in 0..m {
            let entry =
                |k: usize| (0..m).map(|i| inverse[j * m + i] * jacobian[i * m + k]).sum::<f64>();
            let defect: Bound =
                (0..m).map(|k| Bound::computed(entry(k) - f64::from(j == k), 1)).sum();
            let bend = through(j, &|i| self.curvatures[i] * radius * 0.5 + slope_error(i));
            // (2)
            (defect + bend).is_below(UNDER_HALF).then_some(())?;
            // (3)
            (radius + Bound::of(xi[j])).is_below(1.0).then_some(())?;
        }

        let (mut point, mut enclosure, mut is_accurate) = (Vec::new(), Vec::new(), true);
        for (j, (outer, inner)) in self.frames.iter().zip(&self.local).enumerate() {
            enclosure.push(outer.image(inner.image(radius.around(xi[j])?)));
            xi[j] -= (0..m).map(|i| inverse[j * m + i] * values[i]).sum::<f64>();
            point.push(
                outer.radius.mul_add(inner.radius.mul_add(xi[j], inner.middle), outer.middle),
            );
            let noise = through(j, &|i| Bound::of(self.scales[i].noise)).estimate();
            // One variable has few roots near zero, so they can have their relative accuracy too.
            let floor = if m == 1 && outer.radius < 1.0 { 0.0 } else { ACCURACY_FLOOR };
            is_accurate &=
                noise * inner.radius * outer.radius <= WANTED_ERROR * point[j].abs().max(floor);
        }
        // (4)
        cell::is_within(&enclosure, sole_in).then_some(())?;
        let printed = self.local_point(&point);
        let residual = |i: usize| {
            let value: f64 = (0..m).map(|j| jacobian[i * m + j] * (printed[j] - xi[j])).sum();
            value.abs() / self.scales[i].majorant
        };
        let residual = Some((0..m).map(residual).fold(0.0, f64::max));
        Some(Root {
            point: point.into(),
            enclosure: enclosure.into(),
            sole_in: sole_in[..].into(),
            precise: None,
            is_accurate,
            residual,
        })
    }
}
