//! The systems that the benchmarks and `cargo xtask` share.

use std::f64::consts::PI;

use chebyshev_varieties::ndarray::{ArrayD, Axis, Dimension, array};
use chebyshev_varieties::poly::Error;
use chebyshev_varieties::{Basis, System};

/// The function of problem 4 in the SIAM hundred-digit challenge.
pub(crate) const SIAM: &str = "exp(sin(50*x)) + sin(60*exp(y)) + sin(70*sin(x)) + sin(sin(80*y)) - sin(10*(x + y)) + (x^2 + y^2)/4";

/// Its gradient, which has 2720 zeros in `[-1, 1]²`.
pub(crate) const SIAM_GRADIENT: [&str; 2] = [
    "50*cos(50*x)*exp(sin(50*x)) + 70*cos(x)*cos(70*sin(x)) - 10*cos(10*(x + y)) + x/2",
    "60*exp(y)*cos(60*exp(y)) + 80*cos(80*y)*cos(sin(80*y)) - 10*cos(10*(x + y)) + y/2",
];

/// The cosine system of the paper's Example 6.5, which has 129 pairs of solutions.
pub(crate) fn cosine_example() -> Result<System, Error> {
    let a = array![[4, 4, 6, 7, 9, 2], [8, 4, 1, 2, 6, 7]];
    let c = array![[1.0, 2.0, 3.0, 5.0, -1.0, -7.0], [-2.0, -6.0, 5.0, -3.0, 1.0, 4.0]];
    System::new(Basis::Cosine, a.view(), c.view(), array![4.0, -2.0].view())
}

pub(crate) type Formula<'a> = &'a dyn Fn(&[f64]) -> f64;
type Plain = fn(&[f64]) -> f64;

/// Functions of one variable, each with a degree that resolves it. The last is Chebfun's own example of
/// its speed, whose roots at both ends need more digits to be placed.
pub(crate) const SERIES: [(&str, Plain, usize); 6] = [
    ("exp(x) sin(100πx + 0.1)", |x| x[0].exp() * (100.0 * PI * x[0] + 0.1).sin(), 400),
    ("J₀(500(x + 1))", |x| libm::j0(500.0 * (x[0] + 1.0)), 600),
    ("sin(300(x + 1)²) + 0.3", |x| (300.0 * (x[0] + 1.0).powi(2)).sin() + 0.3, 950),
    ("exp(x) sin(500πx + 0.1)", |x| x[0].exp() * (500.0 * PI * x[0] + 0.1).sin(), 1700),
    ("tanh(100x) - 0.3 cos(5x)", |x| (100.0 * x[0]).tanh() - 0.3 * (5.0 * x[0]).cos(), 2200),
    ("exp(x) sin(1000πx)", |x| x[0].exp() * (1000.0 * PI * x[0]).sin(), 3282),
];

/// Two functions whose interpolants end in rounding noise from about degree 20 on.
pub(crate) const PLANE: [Plain; 2] = [
    |x| (x[0] + x[1] / 2.0).exp() - 1.5 + (2.0 * x[1]).sin(),
    |x| (3.0 * x[0] * x[1]).cos() - x[0],
];

/// A function that oscillates about as fast as this degree resolves.
pub(crate) fn waves(degree: usize) -> impl Fn(&[f64]) -> f64 {
    move |x| x[0].exp() * (0.8 * degree as f64 * x[0] + 0.1).sin()
}

/// The same in two variables.
pub(crate) fn ripples(degree: usize) -> [impl Fn(&[f64]) -> f64; 2] {
    let k = 0.4 * degree as f64;
    [0, 1].map(|j| move |x: &[f64]| (k * (x[j] + 0.3 * x[1 - j] * x[1 - j])).sin() + 0.2 * x[1 - j])
}

/// The Chebyshev coefficients of one function for each variable, with the noise that a transform leaves.
pub(crate) fn interpolants(formulas: &[Formula<'_>], degree: usize) -> Vec<ArrayD<f64>> {
    let transform = rustdct::DctPlanner::new().plan_dct1(degree + 1);
    let node = |&k: &usize| (PI * k as f64 / degree as f64).cos();
    let interpolant = |formula: &Formula<'_>| {
        let mut array = ArrayD::from_shape_fn(vec![degree + 1; formulas.len()], |index| {
            formula(&index.slice().iter().map(node).collect::<Vec<_>>())
        });
        for axis in 0..formulas.len() {
            for mut lane in array.lanes_mut(Axis(axis)) {
                let mut values = lane.to_vec();
                transform.process_dct1(&mut values);
                for (k, (entry, value)) in lane.iter_mut().zip(values).enumerate() {
                    *entry = value * if k % degree == 0 { 1.0 } else { 2.0 } / degree as f64;
                }
            }
        }
        array
    };
    formulas.iter().map(interpolant).collect()
}

/// The system of those interpolants.
pub(crate) fn interpolated(formulas: &[Formula<'_>], degree: usize) -> Result<System, Error> {
    let arrays = interpolants(formulas, degree);
    System::from_arrays(&arrays.iter().map(|array| array.view()).collect::<Vec<_>>())
}
