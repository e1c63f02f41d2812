//! The systems that the benchmarks and `cargo xtask` share.

use chebyshev_varieties::ndarray::array;
use chebyshev_varieties::poly::Error;
use chebyshev_varieties::{Basis, System};

/// The gradient of the function of problem 4 in the SIAM hundred-digit challenge. It has 2720 zeros in
/// `[-1, 1]²`.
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
