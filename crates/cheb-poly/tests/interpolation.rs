//! Interpolation of functions that are sampled a grid at a time.

use cheb_poly::{Error, InterpolationOptions, Region, interpolate, interpolate_on_grids};
use ndarray::{ArrayD, IxDyn, ShapeBuilder};

#[test]
fn grids_give_the_same_interpolant_in_few_calls() {
    let function = |x: &[f64]| (x[0] + x[x.len() - 1] * x[0]).sin();
    let options = InterpolationOptions::default();
    for variables in 1..=4 {
        let region = Region::cube(variables, 0.1, 1.5).unwrap();
        let mut calls = 0;
        let sample = |axes: &[Vec<f64>]| {
            calls += 1;
            let column_major = IxDyn(&axes.iter().map(Vec::len).collect::<Vec<_>>()).f();
            Ok::<_, Error>(ArrayD::from_shape_fn(column_major, |index| {
                function(&(0..variables).map(|k| axes[k][index[k]]).collect::<Vec<_>>())
            }))
        };
        let gridded = interpolate_on_grids(sample, &region, &options).unwrap();
        let pointwise = interpolate(function, &region, &options).unwrap();
        assert_eq!((gridded.series(), gridded.error()), (pointwise.series(), pointwise.error()));
        assert!(calls <= if variables <= 3 { 5 } else { 13 }, "{calls}");
    }
}

#[test]
fn failures_of_the_sampler_are_reported() {
    let (region, options) = (Region::cube(1, 0.0, 1.0).unwrap(), InterpolationOptions::default());
    let failure = |values: Option<ArrayD<f64>>| {
        let sample =
            |_: &[Vec<f64>]| values.clone().ok_or(Box::<dyn std::error::Error>::from("mine"));
        interpolate_on_grids(sample, &region, &options).unwrap_err().to_string()
    };
    assert_eq!(failure(None), "mine");
    assert_eq!(
        failure(Some(ArrayD::zeros(vec![2]))),
        "the values have the shape [2], but the grid has [9]"
    );
    assert_eq!(
        failure(Some(ArrayD::from_elem(vec![9], f64::NAN))),
        "the function's value at [1.0] is not a finite number"
    );
}
