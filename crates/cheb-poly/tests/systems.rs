//! Systems, supports and interpolation.

use cheb_poly::{Basis, Error, InterpolationOptions, Region, Support, System, interpolate};
use ndarray::array;
use num_rational::BigRational;

#[test]
fn supports_have_their_known_sizes() {
    let size = |support: Support, m| support.exponents(m).unwrap().ncols();
    assert_eq!(size(Support::Total(10), 3), 286);
    assert_eq!(size(Support::Max(4), 3), 125);
    assert_eq!(size(Support::Euclidean(30), 2), 736);
    assert!(matches!(Support::Max(1000).exponents(9), Err(Error::TooLarge { .. })));
}

#[test]
fn repeated_and_zero_columns_add_up_exactly() {
    let (a, c) = (array![[0, -2, 2]], array![[1e-30, 0.5, -0.5]]);
    let system = System::new(Basis::Cosine, a.view(), c.view(), array![1.0].view()).unwrap();
    let terms: Vec<_> = system.equations()[0].terms().collect();
    let exact = |x: f64| BigRational::from_float(x).unwrap();
    assert_eq!(terms.len(), 1);
    assert_eq!(terms[0].1.exact().unwrap().re, exact(1.0) + exact(1e-30));
}

#[test]
fn bad_systems_name_their_fault() {
    let make = |a: ndarray::Array2<i64>, c: ndarray::Array2<f64>| {
        let c0 = ndarray::Array1::zeros(c.nrows());
        System::new(Basis::Tensor, a.view(), c.view(), c0.view()).unwrap_err()
    };
    assert!(matches!(make(array![[1, 2]], array![[1.0]]), Error::Shape(_)));
    assert!(matches!(make(array![[1], [2]], array![[1.0]]), Error::NotSquare { .. }));
    assert!(matches!(make(array![[1]], array![[f64::NAN]]), Error::NotFinite(_)));
    assert_eq!(make(array![[-1]], array![[1.0]]), Error::NegativeExponent(-1));
    assert!(matches!(make(array![[i64::MIN]], array![[1.0]]), Error::TooLarge { .. }));
}

#[test]
fn interpolation_chooses_a_degree_for_each_axis() {
    let f = |x: &[f64]| (60.0 * x[0]).cos() * x[1].exp() + x[2] * x[2];
    let region = Region::new([[-1.0, 1.0], [0.0, 1.0], [2.0, 3.0]]).unwrap();
    let fit = interpolate(f, &region, &InterpolationOptions::default()).unwrap();
    let degrees = fit.series().degrees();
    assert!((80..130).contains(&degrees[0]) && degrees[1] < 16 && degrees[2] == 2, "{degrees:?}");
    assert!(fit.error() < 1e-10);
    for k in 0..=20 {
        let t = f64::from(k) / 20.0;
        let point = [2.0 * t - 1.0, t * t, 3.0 - t];
        assert!((fit.evaluate(&point).unwrap() - f(&point)).abs() <= fit.error());
    }
}

#[test]
fn interpolation_sees_through_aliasing_and_admits_failure() {
    let (region, options) = (Region::cube(1, -1.0, 1.0).unwrap(), InterpolationOptions::default());
    // T_16 is 1 at every point of the first grid.
    let fit = interpolate(|x| (16.0 * x[0].acos()).cos(), &region, &options).unwrap();
    assert_eq!(fit.series().degrees(), [16]);
    let kink = interpolate(|x| x[0].abs(), &region, &options.clone().max_degree(512));
    assert!(matches!(kink, Err(Error::NotResolved { .. })));
    assert!(matches!(interpolate(|x| x[0].ln(), &region, &options), Err(Error::NotFinite(_))));
}
