//! Zero curves and global extrema, against closed forms and against the roots of gradients.

use std::f64::consts::{E, PI};

use chebyshev_varieties::ndarray::ArrayD;
use chebyshev_varieties::poly::{DenseSeries, Random};
use chebyshev_varieties::{
    Curves, Extremum, Options, Problem, Region, Status, System, curves, maximize, minimize, solve,
};

const SQUARE: [[f64; 2]; 2] = [[-1.0, 1.0]; 2];

fn traced(text: &str, sides: [[f64; 2]; 2]) -> Curves {
    curves(&Problem::single(text, &sides).unwrap(), &Options::default()).unwrap()
}

fn least(text: &str, sides: &[[f64; 2]]) -> Extremum {
    minimize(&Problem::single(text, sides).unwrap(), &Options::default()).unwrap()
}

#[test]
fn smooth_curves_have_their_known_pieces() {
    let wide = [[-2.0, 2.0]; 2];
    for (text, sides, closed, open) in [
        ("y^2 = x*(x^2 - 1)", wide, 1, 1),
        ("(x - 0.3)^2 + y^2 = 1e-20", wide, 1, 0),
        ("x^2 + y^2 + 1e-20", wide, 0, 0),
        ("(x^2 + y^2 - 1)*(x^2 + y^2 - 1.01)", wide, 2, 0),
        ("(x^2 + y^2 - 1)^2", wide, 1, 0),
        ("x*y = 1e-18", SQUARE, 0, 2),
        ("cos(2*pi*x) + cos(2*pi*y) = 1", [[-1.5, 1.5]; 2], 9, 0),
        ("y = tan(x)", [[-4.0, 4.0]; 2], 0, 3),
        // These touch the boundary, or pass through its corners.
        ("x^2 + y^2 = 1", SQUARE, 1, 0),
        ("x^2 + y^2 = 1", [[0.0, 1.0]; 2], 0, 1),
        ("x^2 + y^2 = 2", SQUARE, 0, 4),
        ("x^2 + (y - 2)^2 = 1", SQUARE, 0, 1),
        ("x = y", [[-1.2, 1.2]; 2], 0, 1),
    ] {
        let found = traced(text, sides);
        let count = |is_closed| {
            found.curves().iter().filter(|curve| curve.is_closed() == is_closed).count()
        };
        assert_eq!(
            (found.status(), count(true), count(false)),
            (Status::Certified, closed, open),
            "{text}"
        );
    }
}

#[test]
fn points_lie_on_the_curve_and_go_round_it_once() {
    let found = traced("x^2/4 + y^2 = 1", [[-3.0, 3.0]; 2]);
    let points = found.curves()[0].points();
    assert!(points.iter().all(|[x, y]| (x * x / 4.0 + y * y - 1.0).abs() < 1e-12));
    let area: f64 = points.windows(2).map(|p| (p[0][0] * p[1][1] - p[0][1] * p[1][0]) / 2.0).sum();
    assert!((area.abs() - 2.0 * PI).abs() < 0.01, "{area}");
}

#[test]
fn points_stay_on_the_curve_of_a_steep_function() {
    let found = traced("exp(y) = x", [[2.0, 3.0], [0.0, 600.0]]);
    assert!(found.curves()[0].points().iter().all(|[x, y]| (x.ln() - y).abs() < 1e-12));
    let found = traced("x^100 + y^100 = 1", [[-3.0, 3.0]; 2]);
    assert!(
        found.curves()[0]
            .points()
            .iter()
            .all(|[x, y]| (x.powi(100) + y.powi(100) - 1.0).abs() < 1e-9)
    );
}

#[test]
fn singular_points_are_left_in_small_boxes() {
    for (text, open) in
        [("(x^2 + y^2)^2 = x^2 - y^2", 2), ("y^2 = x^3", 2), ("x^2 + y^2", 0), ("x*y", 4)]
    {
        let found = traced(text, [[-2.0, 2.0]; 2]);
        assert_eq!((found.status(), found.curves().len()), (Status::Incomplete, open), "{text}");
        let [cell] = found.unresolved() else { panic!("{text}: {:?}", found.unresolved()) };
        assert!(
            cell.iter().all(|&[lo, hi]| lo <= 0.0 && 0.0 <= hi && hi - lo < 1e-5),
            "{text}: {cell:?}"
        );
    }
}

#[test]
fn minima_have_their_known_values_and_places() {
    use Status::{Certified, Numerical};
    let check = |text: &str, sides: &[[f64; 2]], status, value: f64, points: &[&[f64]]| {
        let found = least(text, sides);
        assert_eq!(
            (found.status(), found.points().len()),
            (status, points.len()),
            "{text}: {found:?}"
        );
        let bounds = found.value();
        assert!(
            bounds.widened(&1e-15).contains(value) && bounds.width() < 1e-12,
            "{text}: {bounds:?}"
        );
        for ((point, radius), known) in found.points().iter().zip(found.radii()).zip(points) {
            let is_near = |(x, y): (&f64, &f64)| (x - y).abs() <= radius.unwrap() + 1e-15;
            assert!(point.iter().zip(*known).all(is_near), "{text}: {found:?}");
        }
    };
    check("x^4 - 2*x^2", &[[-2.0, 2.0]], Certified, -1.0, &[&[-1.0], &[1.0]]);
    check("x^4 - 2*x^2 + 1e-20*x", &[[-2.0, 2.0]], Certified, -1.0, &[&[-1.0]]);
    check("x*log(x)", &[[0.0, 1.0]], Certified, -1.0 / E, &[&[1.0 / E]]);
    check(
        "-x^2 - y^2",
        &SQUARE,
        Certified,
        -2.0,
        &[&[-1.0, -1.0], &[-1.0, 1.0], &[1.0, -1.0], &[1.0, 1.0]],
    );
    check("(x - y/2)^2 + y", &[[0.0, 1.0], [0.3, 1.0]], Certified, 0.3, &[&[0.15, 0.3]]);
    check(
        "100*(y - x^2)^2 + (1 - x)^2 + 100*(z - y^2)^2",
        &[[0.0, 5.0]; 3],
        Certified,
        0.0,
        &[&[1.0; 3]],
    );
    check("abs(x - 1/3) + y^2", &SQUARE, Numerical, 0.0, &[&[1.0 / 3.0, 0.0]]);
    check("x*log(x) + 2*y*log(y)", &[[0.0, 1.0]; 2], Certified, -3.0 / E, &[&[1.0 / E; 2]]);
    check("x^x", &[[0.0, 2.0]], Certified, (-1.0 / E).exp(), &[&[1.0 / E]]);
    check("1/x^12 - 2/x^6", &[[0.0, 3.0]], Certified, -1.0, &[&[1.0]]);
    check("1/(exp(x) - 1) + exp(x)", &[[0.0, 3.0]], Certified, 3.0, &[&[2f64.ln()]]);
    check("(x - 1/3)^4", &[[0.0, 1.0]], Numerical, 0.0, &[&[1.0 / 3.0]]);
}

#[test]
fn valleys_and_poles_are_incomplete_and_still_enclosed() {
    let valley = least("(x - y)^2 + 1", &SQUARE);
    assert!(valley.status() == Status::Incomplete && valley.value().contains(1.0));
    let pole = least("1/x", &[[-1.0, 1.0]]);
    assert_eq!((pole.status(), pole.value().lo()), (Status::Incomplete, f64::NEG_INFINITY));
    let limit = least("-sin(x)/x", &[[-9.0, 10.0]]);
    assert!(
        limit.status() == Status::Numerical
            && limit.value().contains(-1.0)
            && limit.value().width() < 1e-6
    );
    let nowhere = Problem::single("sqrt(-1 - x^2)", &[[-1.0, 1.0]]).unwrap();
    assert!(minimize(&nowhere, &Options::default()).is_err());
}

#[test]
fn the_maximum_of_a_random_series_is_at_the_best_critical_point() {
    let (mut random, options) = (Random::new(18), Options::default());
    let critical = |slopes: &[DenseSeries]| -> Vec<Vec<f64>> {
        let arrays: Vec<_> = slopes.iter().map(DenseSeries::coefficients).collect();
        let cube = Region::cube(slopes.len(), -1.0, 1.0).unwrap();
        let report =
            solve(&Problem::from(System::from_arrays(&arrays).unwrap()).in_box(cube), &options)
                .unwrap();
        report.solutions().iter().filter_map(|solution| solution.real_point()).collect()
    };
    for shape in [&[7][..], &[300], &[5000], &[4, 6], &[9, 9], &[16, 12]] {
        let f = DenseSeries::new(ArrayD::from_shape_simple_fn(shape, || random.normal())).unwrap();
        let m = shape.len();
        let mut points = critical(&(0..m).map(|axis| f.derivative(axis)).collect::<Vec<_>>());
        for end in [-1.0, 1.0] {
            points.push(vec![end; m]);
            for axis in (0..m).filter(|_| m == 2) {
                for mut point in critical(&[f.fixed(axis, end).unwrap().derivative(0)])
                    .into_iter()
                    .chain([vec![-end]])
                {
                    point.insert(axis, end);
                    points.push(point);
                }
            }
        }
        let best = points.iter().map(|point| f.evaluate(point).unwrap()).fold(f64::MIN, f64::max);
        let problem = Problem::from(System::single(f.coefficients()).unwrap());
        let found =
            maximize(&problem.in_box(Region::cube(m, -1.0, 1.0).unwrap()), &options).unwrap();
        assert_eq!((found.status(), found.points().len()), (Status::Certified, 1), "{shape:?}");
        assert!(
            found.value().widened(&1e-9).contains(best) && found.value().width() < 1e-9,
            "{shape:?}"
        );
    }
}
