//! Points, transforms, quadrature, Vandermonde matrices and the values of systems, against closed forms.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use cheb_poly::{
    Basis, DenseSeries, Error, Interpolant, Nodes, Quadrature, Random, Region, System,
    chebyshev_weight, vandermonde,
};
use ndarray::{Array1, Array2, Array3};
use num_complex::Complex64;

const UNIT: [f64; 2] = [-1.0, 1.0];

#[test]
fn transforms_of_any_length_agree_with_evaluation() {
    let mut random = Random::new(1);
    for nodes in [Nodes::FirstKind, Nodes::SecondKind] {
        for length in (1..20).chain([64, 65, 97]) {
            let coefficients = Array2::from_shape_simple_fn((length, 3), || random.normal());
            let series = DenseSeries::new(coefficients.clone().into_dyn()).unwrap();
            let axes = [length, 3].map(|count| nodes.points(count, UNIT).unwrap());
            assert!(axes[0].is_sorted());
            let values = nodes.to_values(coefficients.view()).unwrap();
            let difference = series.evaluate_grid(&axes).unwrap() - &values;
            assert!(difference.iter().all(|d| d.abs() < 1e-11), "{nodes:?} {length}");
            let difference = nodes.to_coefficients(values.t()).unwrap() - coefficients.t();
            assert!(difference.iter().all(|d| d.abs() < 1e-13), "{nodes:?} {length}");
        }
    }
    assert_eq!(Nodes::SecondKind.points(3, [0.1, 0.7]).unwrap()[2], 0.7);
}

#[test]
fn rules_integrate_polynomials_exactly() {
    for count in (1..14).chain([100, 129]) {
        for rule in [Quadrature::ClenshawCurtis, Quadrature::FejerFirst, Quadrature::FejerSecond] {
            let (x, w) = rule.rule(count, [-0.5, 1.0]).unwrap();
            assert_eq!((x.len(), w.len()), (count, count));
            for k in 0..count as i32 {
                let sum: f64 = x.iter().zip(&w).map(|(x, w)| w * x.powi(k)).sum();
                let exact = (1.0 - (-0.5f64).powi(k + 1)) / f64::from(k + 1);
                assert!((sum - exact).abs() < 1e-14, "{rule:?} on {count} points, x^{k}");
            }
        }
        let (x, w) = Quadrature::GaussChebyshev.rule(count, [0.0, 4.0]).unwrap();
        for k in 0..2 * count {
            let t = |x: f64| (k as f64 * (x / 2.0 - 1.0).acos()).cos();
            let sum: f64 = x.iter().zip(&w).map(|(&x, w)| w * t(x)).sum();
            assert_abs_diff_eq!(sum, if k == 0 { 2.0 * PI } else { 0.0 }, epsilon = 1e-12);
        }
    }
    assert_abs_diff_eq!(chebyshev_weight(3.2, [0.0, 4.0]).unwrap(), 1.25, epsilon = 1e-15);
    assert_eq!(chebyshev_weight(1.0, UNIT), Ok(f64::INFINITY));
}

#[test]
fn a_vandermonde_matrix_gives_the_values() {
    let mut random = Random::new(2);
    let region = Region::new([[0.0, 1.0], [-2.0, 3.0], UNIT]).unwrap();
    let coefficients = Array3::from_shape_simple_fn((3, 2, 5), || random.normal());
    let points = Array2::from_shape_simple_fn((7, 3), || random.uniform());
    let matrix = vandermonde(points.view(), &[2, 1, 4], &region).unwrap();
    let f = Interpolant::new(DenseSeries::new(coefficients.clone().into_dyn()).unwrap(), region)
        .unwrap();
    for (row, value) in matrix.rows().into_iter().zip(f.evaluate_many(points.view()).unwrap()) {
        assert_abs_diff_eq!(row.dot(&coefficients.flatten()), value, epsilon = 1e-13);
    }
}

#[test]
fn systems_have_values_and_jacobians_in_each_basis() {
    let point = [Complex64::new(0.3, 0.1), Complex64::new(-0.8, 0.05)];
    for basis in ["tensor", "cosine", "monomial", "A2"].map(|name| name.parse::<Basis>().unwrap()) {
        let sign = if basis == Basis::Cosine { -1 } else { 1 };
        let terms = [
            vec![(vec![0, 0], 1.0), (vec![5, 2 * sign], 2.0), (vec![0, 3], -1.0)],
            vec![(vec![1, 0], 0.5), (vec![2, 7], 1.0)],
            vec![(vec![1, 1], 3.0)],
        ];
        let system = System::from_terms(basis, terms.clone()).unwrap();
        let (values, jacobian) =
            (system.evaluate(&point).unwrap(), system.jacobian(&point).unwrap());
        for (row, terms) in terms.iter().enumerate() {
            let f = |x: [Complex64; 2]| -> Complex64 {
                terms.iter().map(|(a, c)| basis.evaluate(a, &x).unwrap() * c).sum()
            };
            assert!((values[row] - f(point)).norm() < 1e-12 * f(point).norm().max(1.0), "{basis}");
            for axis in 0..2 {
                let (mut above, mut below) = (point, point);
                above[axis] += 1e-6;
                below[axis] -= 1e-6;
                let slope = (f(above) - f(below)) / 2e-6;
                assert!(
                    (jacobian[[row, axis]] - slope).norm() < 1e-7 * slope.norm().max(1.0),
                    "{basis}"
                );
            }
        }
    }
    let high = System::from_terms(Basis::Tensor, [[(vec![1_000_000], 1.0)]]).unwrap();
    assert_abs_diff_eq!(
        high.evaluate(&[0.3]).unwrap()[0].re,
        (1e6 * 0.3f64.acos()).cos(),
        epsilon = 1e-9
    );
    assert!(matches!(high.evaluate(&[2.0]), Err(Error::NotFinite(_))));
    assert!(matches!(high.jacobian(&[0.0, 0.0]), Err(Error::Shape(_))));
}

#[test]
fn bad_input_is_refused() {
    let nodes = Nodes::FirstKind;
    assert!(matches!(nodes.points(0, UNIT), Err(Error::Shape(_))));
    assert!(matches!(Quadrature::FejerSecond.rule(usize::MAX, UNIT), Err(Error::TooLarge { .. })));
    for interval in [[1.0, 1.0], [0.0, f64::NAN], [0.0, f64::INFINITY]] {
        assert!(matches!(nodes.points(3, interval), Err(Error::Region(_))));
    }
    assert!(matches!(nodes.to_values(Array1::zeros(0).view()), Err(Error::Shape(_))));
    assert!(matches!(
        nodes.to_coefficients(ndarray::aview1(&[f64::NAN])),
        Err(Error::NotFinite(_))
    ));
    assert!(matches!(chebyshev_weight(2.0, UNIT), Err(Error::Region(_))));
    let (points, square) = (Array2::zeros((0, 2)), Region::cube(2, 0.0, 1.0).unwrap());
    assert!(matches!(
        vandermonde(points.view(), &[1 << 20; 2], &square),
        Err(Error::TooLarge { .. })
    ));
    assert!(matches!(vandermonde(points.view(), &[1], &square), Err(Error::Shape(_))));
}
