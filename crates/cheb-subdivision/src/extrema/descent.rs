//! Lowers the ceiling by walking downhill. It only steers.

use super::examiner::Sample;
use crate::cell;
use crate::scalar::{Probe, Walls};

/// The most evaluations for each variable and beyond that, and the first step as a share of the cell. Tuned.
const STEPS_PER_VARIABLE: usize = 8;
const STEPS: usize = 16;
const FIRST_STEP: f64 = 0.1;

/// A step that fails is shortened by this factor. Tuned.
const SHORTER: f64 = 0.25;

/// Projected gradient steps of the lengths of Barzilai and Borwein, within the sample's cell.
pub(super) fn descend(best: &mut Sample, walls: &Walls, probe: &mut Probe<'_>) {
    best.is_polished = true;
    let Some(room) = cell::intersection(&best.cell, &walls.inner) else { return };
    let patch = best.patch.clone();
    // Slopes and steps are in shares of the cell.
    let mut at = |point: &[f64]| {
        let mut slopes = room.clone();
        let value = probe.at(&cell::ball(point, 0.0), patch.as_deref(), &mut slopes)?;
        let slopes: Vec<_> =
            slopes.iter().zip(&room).map(|(slope, side)| slope.middle() * side.width()).collect();
        slopes.iter().all(|slope| slope.is_finite()).then_some((value.hi(), slopes))
    };
    let Some((_, mut slopes)) = at(&best.point) else { return };
    let mut length = FIRST_STEP / slopes.iter().fold(0.0, |most, slope| slope.abs().max(most));
    for _ in 0..STEPS + STEPS_PER_VARIABLE * room.len() {
        let moved = |j: usize| {
            (best.point[j] - length * slopes[j] * room[j].width()).clamp(room[j].lo(), room[j].hi())
        };
        let point: Vec<_> = (0..room.len()).map(moved).collect();
        if point == best.point || point.iter().any(|x| x.is_nan()) {
            return;
        }
        let Some((value, next)) = at(&point).filter(|(value, _)| *value < best.value) else {
            length *= SHORTER;
            continue;
        };
        let (mut squared, mut curvature) = (0.0, 0.0);
        for j in (0..room.len()).filter(|&j| point[j] != best.point[j]) {
            let step = (point[j] - best.point[j]) / room[j].width();
            (squared, curvature) =
                (squared + step * step, curvature + step * (next[j] - slopes[j]));
        }
        length = if curvature > 0.0 { squared / curvature } else { length / SHORTER };
        (best.value, best.point, slopes) = (value, point, next);
    }
}
