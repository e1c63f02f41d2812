//! Cosine transforms of any length. Values are in the order of their angles, so from 1 down to -1.

use std::sync::{Arc, OnceLock};

use ndarray::{ArrayD, ArrayViewD, Axis, Slice};
use rustdct::algorithm::{Dct1ConvertToFft, Type2And3ConvertToFft};
use rustdct::rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
use rustdct::rustfft::{Fft, FftDirection};
use rustdct::{Dct1, Dct2, Dct3, RequiredScratch};

use crate::Nodes;

/// Unlike a planner's choice, these transforms give the same bits on every processor, and compile quickly.
fn fourier(length: usize) -> Arc<dyn Fft<f64>> {
    if length.is_power_of_two() {
        Arc::new(Radix4::new(length, FftDirection::Forward))
    } else {
        Arc::new(BluesteinsAlgorithm::new(length, fourier((2 * length).next_power_of_two())))
    }
}

/// Setting a transform up costs more than running it, so the short ones that products use are kept.
fn first_kind(length: usize) -> Arc<Type2And3ConvertToFft<f64>> {
    static KEPT: [OnceLock<Arc<Type2And3ConvertToFft<f64>>>; 17] = [const { OnceLock::new() }; 17];
    let plan = || Arc::new(Type2And3ConvertToFft::new(fourier(length)));
    match KEPT.get(length.ilog2() as usize) {
        Some(kept) if length.is_power_of_two() => kept.get_or_init(plan).clone(),
        _ => plan(),
    }
}

fn for_each_lane(array: &mut ArrayD<f64>, axis: Axis, mut work: impl FnMut(&mut [f64])) {
    let mut line = Vec::new();
    for mut lane in array.lanes_mut(axis) {
        if let Some(line) = lane.as_slice_mut() {
            work(line);
        } else {
            line.clear();
            line.extend(lane.iter());
            work(&mut line);
            lane.iter_mut().zip(&line).for_each(|(to, value)| *to = *value);
        }
    }
}

pub(crate) fn values_to_coefficients(array: &mut ArrayD<f64>, nodes: Nodes) {
    for axis in (0..array.ndim()).map(Axis) {
        match (array.len_of(axis), nodes) {
            (..=1, _) => {}
            (length, Nodes::FirstKind) => {
                let (transform, factor) = (first_kind(length), 2.0 / length as f64);
                let mut scratch = vec![0.0; transform.get_scratch_len()];
                for_each_lane(array, axis, |line| {
                    line.iter_mut().for_each(|value| *value *= factor);
                    transform.process_dct2_with_scratch(line, &mut scratch);
                    line[0] /= 2.0;
                });
            }
            (length, Nodes::SecondKind) => {
                let n = length - 1;
                let transform = Dct1ConvertToFft::new(fourier(2 * n));
                let mut scratch = vec![0.0; transform.get_scratch_len()];
                for_each_lane(array, axis, |line| {
                    line.iter_mut().for_each(|value| *value = *value * 2.0 / n as f64);
                    transform.process_dct1_with_scratch(line, &mut scratch);
                    line[0] /= 2.0;
                    line[n] /= 2.0;
                });
            }
        }
    }
}

pub(crate) fn coefficients_to_values(array: &mut ArrayD<f64>, nodes: Nodes) {
    for axis in (0..array.ndim()).map(Axis) {
        match (array.len_of(axis), nodes) {
            (..=1, _) => {}
            (length, Nodes::FirstKind) => {
                let transform = first_kind(length);
                let mut scratch = vec![0.0; transform.get_scratch_len()];
                for_each_lane(array, axis, |line| {
                    line[0] *= 2.0;
                    transform.process_dct3_with_scratch(line, &mut scratch);
                });
            }
            (length, Nodes::SecondKind) => {
                let transform = Dct1ConvertToFft::new(fourier(2 * (length - 1)));
                let mut scratch = vec![0.0; transform.get_scratch_len()];
                for_each_lane(array, axis, |line| {
                    line[0] *= 2.0;
                    line[length - 1] *= 2.0;
                    transform.process_dct1_with_scratch(line, &mut scratch);
                });
            }
        }
    }
}

/// The values of a series on a grid whose shape is at least its own.
pub(crate) fn values_on(series: ArrayViewD<'_, f64>, shape: &[usize], nodes: Nodes) -> ArrayD<f64> {
    let mut array = ArrayD::zeros(shape);
    array.slice_each_axis_mut(|axis| Slice::from(..series.len_of(axis.axis))).assign(&series);
    coefficients_to_values(&mut array, nodes);
    array
}
