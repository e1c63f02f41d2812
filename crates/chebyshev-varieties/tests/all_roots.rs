//! All complex roots at every scale and multiplicity, and boxes that are served from them.

use std::f64::consts::{FRAC_PI_3, LN_2, LN_10, PI, TAU};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use chebyshev_varieties::expr::Equations;
use chebyshev_varieties::poly::num_complex::Complex64;
use chebyshev_varieties::poly::{Basis, Random, Region, Support, System};
use chebyshev_varieties::roots::{MAX_COMPLEX_DEGREE, PathEnd};
use chebyshev_varieties::{Method, Note, Options, Problem, Report, Status, certify, solve};

const METHODS: [Method; 3] = [Method::Eigen, Method::Homotopy, Method::Aberth];

fn problem(text: &str) -> Problem {
    text.parse::<Equations>().unwrap().into()
}

fn by(method: Method, text: &str) -> Report {
    solve(&problem(text).method(method), &Options::default()).unwrap()
}

fn in_box(text: &str, lo: f64, hi: f64) -> Report {
    let problem = problem(text).method(Method::Homotopy);
    let region = Region::cube(problem.variables().len(), lo, hi).unwrap();
    solve(&problem.in_box(region), &Options::default()).unwrap()
}

/// The report lists exactly these real points with these multiplicities, each coordinate accurate
/// relative to itself.
#[track_caller]
fn check<const M: usize>(report: &Report, expected: &[([f64; M], usize)]) {
    assert!(report.status() > Status::Incomplete, "{report:?}");
    assert_eq!(report.solutions().len(), expected.len(), "{report:?}");
    assert!(report.status() != Status::Certified || expected.iter().all(|root| root.1 == 1));
    for (root, multiplicity) in expected {
        let is_it =
            |point: Vec<f64>| point.iter().zip(root).all(|(x, y)| (x - y).abs() <= 1e-13 * y.abs());
        let mut found = report.solutions().iter().filter(|s| s.real_point().is_some_and(is_it));
        assert!(found.any(|s| s.multiplicity() == Some(*multiplicity)), "{root:?} in {report:?}");
    }
}

#[test]
fn multiplicities_are_tied_to_their_places_at_every_scale() {
    let mut random = Random::new(0);
    for round in 0..36 {
        let exponent = [0, -9, 40, -75][round % 4];
        let x = ["x", "T(1,x)"][round / 4 % 2];
        let (mut factors, mut expected) = (Vec::new(), Vec::new());
        for start in [-7_000_000_000i64, 0, 3_000_000_000] {
            for whole in start..start + 1 + random.below(2) as i64 {
                let (root, k) = (format!("{whole}e{}", exponent - 9), 1 + random.below(3));
                factors.push(format!("({x} - ({root}))^{k}"));
                expected.push(([root.parse().unwrap()], k));
            }
        }
        check(&by(METHODS[round % 3], &factors.join("*")), &expected);
    }
    check(&by(Method::Aberth, "x^500*(x - 2)"), &[([0.0], 500), ([2.0], 1)]);
    let extrema = (0..=40).map(|k| {
        (
            [if k == 20 { 0.0 } else { (PI * f64::from(k) / 40.0).cos() }],
            1 + usize::from(k % 40 > 0),
        )
    });
    check(&by(Method::Aberth, "T(80,x) = 1"), &extrema.collect::<Vec<_>>());
}

#[test]
fn multiple_solutions_in_several_variables() {
    for method in [Method::Eigen, Method::Homotopy] {
        // The local ring at the origin needs two generators.
        check(&by(method, "x^2*(x - 1); y^3 + x^2*(x - 1)"), &[([0.0, 0.0], 6), ([1.0, 0.0], 3)]);
        let text = "(x - 2e-30)^2*(x - 2.000001e-30); (y - 1e30*x)*(y - 5e20)^2";
        let expected = [
            ([2e-30, 2.0], 2),
            ([2.000001e-30, 2.000001], 1),
            ([2e-30, 5e20], 4),
            ([2.000001e-30, 5e20], 2),
        ];
        check(&by(method, text), &expected);
        check(&by(method, "(x - y)^2; (y - z)^2; z^2 = 9"), &[([3.0; 3], 4), ([-3.0; 3], 4)]);
    }
    let report = by(Method::Homotopy, "(x - 1)^3; y^2 = 4");
    assert!(report.paths().iter().all(|end| matches!(end, PathEnd::Singular { winding: 3, .. })));
}

#[test]
fn multiple_roots_with_complex_coefficients() {
    // (x - a)² (x - 1).
    let a = Complex64::new(0.5, -2.0);
    let coefficients = [-a * a, a * a + 2.0 * a, -2.0 * a - 1.0, Complex64::ONE];
    let terms = (0..).zip(coefficients).map(|(k, c)| (vec![k], c));
    let system = System::from_terms(Basis::Monomial, [terms]).unwrap();
    let report = solve(&system.into(), &Options::default()).unwrap();
    let found: Vec<_> =
        report.solutions().iter().map(|s| (s.point()[0], s.multiplicity())).collect();
    assert_eq!(found, [(a, Some(2)), (Complex64::ONE, Some(1))]);
}

#[test]
fn cosine_series_have_their_multiple_and_extreme_angles() {
    let text = "(2*cos(u) - 1)^3*(cos(u) + 1)";
    check(&by(Method::Homotopy, text), &[([FRAC_PI_3], 3), ([PI], 2)]);
    check(&in_box(text, 1.0, 7.0), &[([FRAC_PI_3], 3), ([PI], 2), ([TAU - FRAC_PI_3], 3)]);
    check(&in_box("(cos(u) - 1 + 2e-50)^2", -1.0, 1.0), &[([2e-25], 2), ([-2e-25], 2)]);
    check(&by(Method::Eigen, "cos(u) = 1 - 2e-50"), &[([2e-25], 1)]);
    for exponent in [200, 315, 900] {
        let options = Options::default().digits(20);
        let report = solve(&problem(&format!("cos(u) = 1e{exponent}")), &options).unwrap();
        let (solution, wanted) = (&report.solutions()[0], f64::from(exponent) * LN_10 + LN_2);
        let digits: f64 = solution.digits().unwrap()[0][1].parse().unwrap();
        let radius = solution.radius().unwrap();
        assert!((solution.point()[0].im - wanted).abs() <= radius && radius < 1e-10);
        assert!((digits - wanted).abs() < 1e-12);
    }
}

#[test]
fn no_tolerance_is_absolute() {
    for method in METHODS {
        check(&by(method, "1e-290*x = 3"), &[([3e290], 1)]);
        check(&by(method, "(T(1,x) - 1e-200)*(x - 1)"), &[([1e-200], 1), ([1.0], 1)]);
        assert_eq!(by(method, "1e-400*x = 1").status(), Status::Incomplete);
    }
    for text in
        ["x + y = 1 + 3e-160; x - y = 1 - 3e-160", "T(1,x) + y = 1 + 3e-160; x - y = 1 - 3e-160"]
    {
        check(&by(Method::Homotopy, text), &[([1.0, 3e-160], 1)]);
    }
}

#[test]
fn a_box_is_decided_at_the_scale_of_each_root() {
    check(&in_box("x^2 = 9e-120", 0.0, 1.0), &[([3e-60], 1)]);
    check(&in_box("(T(1,x)^2 - 9e-120)^2", -1.0, 0.0), &[([-3e-60], 2)]);
    check::<1>(&in_box("(x^2 + 9e-120)^2", -1.0, 1.0), &[]);
    assert_eq!(in_box("x^2 = 1", 0.0, 1.0).notes(), [Note::OnBoundary]);
    for report in [in_box("x*y; x*(y - 2)", -1.0, 1.0), in_box("cos(x) = 0", 1e19, 1e19 + 8192.0)] {
        assert!(report.status() == Status::Incomplete && !report.unresolved().is_empty());
    }
}

#[test]
fn rounded_constants_are_weighed_against_conditioning_and_cancellation() {
    for text in
        ["sqrt(3)*x + y = 1; 3*x + sqrt(3)*y = sqrt(3)", "pi*x + y; x + y/pi*sqrt(2)^2/2 = 1"]
    {
        assert!(by(Method::Homotopy, text).notes().contains(&Note::SensitiveToRounding), "{text}");
    }
    check(&by(Method::Aberth, "x = pi*1e30"), &[([PI * 1e30], 1)]);
    check(&by(Method::Aberth, "x^2 = pi^2*1e-60"), &[([PI * 1e-30], 1), ([-PI * 1e-30], 1)]);
    check(&by(Method::Homotopy, "x + y = sqrt(2)^2; y - x = 2"), &[([0.0, 2.0], 1)]);
    let report = solve(&problem("x = log(1 + 1e-200)*1e200/3"), &Options::default().digits(60));
    assert_eq!(
        report.unwrap().solutions()[0].digits().unwrap()[0][0],
        format!("0.{}", "3".repeat(60))
    );
    assert!(solve(&problem("x = log(1 + 1e-2000)*1e2000"), &Options::default()).is_err());
}

/// The Chebyshev interpolant on a grid, with the rounding noise of its sums.
fn interpolant(degrees: [usize; 2], f: impl Fn(f64, f64) -> f64) -> Vec<(Vec<i64>, f64)> {
    let m = if degrees[1] == 0 { 1 } else { 2 };
    let [rows, columns] = degrees.map(|degree| degree + 1);
    let basis = |k: usize, j: usize, n: usize| {
        (PI * (k * (2 * j + 1) % (4 * n)) as f64 / (2 * n) as f64).cos()
    };
    let grid = || (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
    let values: Vec<_> = grid().map(|(i, j)| f(basis(1, i, rows), basis(1, j, columns))).collect();
    let term = |(k, l): (usize, usize)| {
        let products = grid()
            .zip(&values)
            .map(|((i, j), value)| value * basis(k, i, rows) * basis(l, j, columns));
        let weight =
            f64::from((1 + i32::from(k > 0)) * (1 + i32::from(l > 0))) / values.len() as f64;
        ([k as i64, l as i64][..m].to_vec(), weight * products.sum::<f64>())
    };
    grid().map(term).collect()
}

#[test]
fn all_roots_of_interpolants_are_certified() {
    let solved = |equations: Vec<Vec<_>>| {
        let system = System::from_terms(Basis::Tensor, equations).unwrap();
        let report = solve(&system.into(), &Options::default()).unwrap();
        assert_eq!(report.status(), Status::Certified);
        let inside = |point: &Vec<f64>| point.iter().all(|x| x.abs() < 1.0);
        report.solutions().iter().filter_map(|s| s.real_point()).filter(inside).collect::<Vec<_>>()
    };
    // An even function, with and without the noise in its odd terms.
    let mut terms = interpolant([600, 0], |x, _| (160.0 * PI * x).cos());
    for _ in 0..2 {
        let roots = solved(vec![terms.clone()]);
        assert_eq!(roots.len(), 320);
        assert!(
            roots
                .iter()
                .zip(-160..)
                .all(|(x, k)| (x[0] - (f64::from(k) + 0.5) / 160.0).abs() < 1e-13)
        );
        terms.retain(|(k, _)| k[0] % 2 == 0);
    }
    let first = interpolant([16, 16], |x, y| (x + y / 2.0).exp() - 1.0);
    let roots = solved(vec![first, interpolant([16, 16], |x, y| (y - x - 0.75).sin())]);
    assert!(matches!(&roots[..], [root] if (root[0] + 0.25).abs() + (root[1] - 0.5).abs() < 1e-12));
}

#[test]
fn certify_takes_what_solve_gives_and_counts_a_point_once() {
    let problem = problem("(x - 1/7)^2 + 1e-50");
    let report = solve(&problem, &Options::default()).unwrap();
    let points: Vec<_> = report.solutions().iter().map(|s| s.point().to_vec()).collect();
    let checked = certify(&problem, &points, &Options::default()).unwrap();
    assert_eq!((checked.report().status(), points.len()), (Status::Certified, 2));

    let far = vec![Complex64::from(-1.7e308), 1.7e308.into()];
    let problem = self::problem("(x + 1.7e308)*(x - 2); x + y");
    let checked = certify(&problem, &[far.clone(), far], &Options::default()).unwrap();
    assert!(
        checked.report().solutions().len() <= 1 && checked.report().status() == Status::Incomplete
    );
}

#[test]
fn refinement_and_counting_can_be_cancelled() {
    for (text, stage) in [("T(40,x) = 1/5", "refining"), ("T(12,x)^2; T(9,y) = x", "counting")] {
        let heard = std::sync::Arc::new(AtomicUsize::new(0));
        let counter = heard.clone();
        let options = Options::default().digits(3000).threads(1).progress(move |progress| {
            if !progress.stage.starts_with(stage) {
                return ControlFlow::Continue(());
            }
            counter.fetch_add(1, Ordering::Relaxed);
            ControlFlow::Break(())
        });
        let report = solve(&problem(text), &options).unwrap();
        assert!(heard.load(Ordering::Relaxed) > 0 && report.notes().contains(&Note::Cancelled));
        assert!(report.solutions().iter().all(|solution| solution.digits().is_none()));
    }
}

#[test]
fn eigenvalues_do_not_depend_on_the_threads() {
    for system in
        [Support::Euclidean(14).random_system(2, 1), Support::Total(400).random_system(1, 1)]
    {
        let problem = Problem::from(system.unwrap()).method(Method::Eigen);
        let [one, three] = [1, 3].map(|n| solve(&problem, &Options::default().threads(n)).unwrap());
        assert_eq!(one, three);
    }
}

#[test]
fn monodromy_reaches_the_count_of_small_families() {
    let problem =
        problem("cos(5*x) - 3*cos(4*x) + cos(2*x) + 2*cos(x) = 1/4").method(Method::Homotopy);
    for seed in 0..300 {
        let report = solve(&problem, &Options::default().seed(seed)).unwrap();
        assert_eq!((report.paths().len(), report.status()), (5, Status::Certified), "{seed}");
    }
}

#[test]
fn a_degree_past_the_limit_is_refused() {
    let terms = [(vec![MAX_COMPLEX_DEGREE as i64 + 1], 1.0), (vec![0], 0.5)];
    let problem = Problem::from(System::from_terms(Basis::Tensor, [terms]).unwrap());
    for method in METHODS {
        assert!(solve(&problem.clone().method(method), &Options::default()).is_err());
    }
    assert!(certify(&problem, &[], &Options::default()).is_err());
}

#[test]
fn clusters_in_the_chebyshev_basis_are_left_to_algebra() {
    let text = "u := y + 2*z - x\nv := x + T(2,u)\nw := y - x - z
        (u + 1)*(u - 1e8)
        (v + 1/3)*(v + 1/3 - 1e-16)*(v + 3/8)*(v + 3/8 - 1e-20)
        (w - 1)*(w - 1/5)*(w - 1/5 - 1e-12)";
    let report = by(Method::Homotopy, text);
    let real = report.solutions().iter().filter(|solution| solution.is_real()).count();
    assert_eq!((real, report.status()), (2 * 4 * 3, Status::Certified));
}

#[test]
fn a_zero_coordinate_has_its_digits() {
    let problem = problem("z*(z + 2/3)*(z + 2/3 - 1e-15)\ny - 3/8");
    for seed in 0..8 {
        let report = solve(&problem, &Options::default().seed(seed).digits(20)).unwrap();
        assert_eq!(report.solutions()[2].digits().unwrap()[1], ["0", "0"], "{seed}");
    }
}

#[test]
fn a_small_imaginary_part_of_a_complex_system_is_seen() {
    let report = by(Method::Aberth, "x - 1 - 1e-20*I");
    let solution = &report.solutions()[0];
    assert!(!solution.is_real() && solution.is_realness_proved());
}

#[test]
fn a_part_of_any_size_has_its_digits_or_is_zero() {
    for k in (130..260).step_by(3) {
        let report = solve(&problem(&format!("x - 1/3 - 1e-{k}*I")), &Options::default().digits(8));
        let report = report.unwrap();
        let (solution, small) = (&report.solutions()[0], format!("1.0000000e-{k}"));
        let [re, im] = &solution.digits().unwrap()[0];
        assert_eq!(re, "0.33333333");
        assert!(*im == small || k > 150 && im == "0", "{k}: {im}");
    }
}

#[test]
fn a_root_of_mixed_scales_in_a_box_has_its_digits() {
    let text = "g := (y - 1900000000/21)*(y - 8e-100)*(y + 5/7)
        x + 3*g + 1e-30/7; 2*x + 7*g + 2e-30/7";
    let problem = problem(text).in_box(Region::cube(2, -1.0, 1.0).unwrap());
    let report = solve(&problem, &Options::default().digits(20)).unwrap();
    let ys = report.solutions().iter().map(|solution| &solution.digits().unwrap()[1][0]);
    assert_eq!(ys.collect::<Vec<_>>(), ["-0.71428571428571428571", "8.0000000000000000000e-100"]);
}

#[test]
fn digits_do_not_take_the_rounding_of_constants_for_an_imaginary_part() {
    let problem = problem("x^2 - (1/3 + sqrt(2)*I)*x + sqrt(2/9)*I");
    let report = solve(&problem, &Options::default().digits(50)).unwrap();
    assert_eq!(report.solutions().iter().filter(|solution| solution.is_real()).count(), 1);
}

#[test]
fn rounded_constants_leave_tiny_coordinates_their_digits() {
    for k in (200..500).step_by(25) {
        for others in ["", "; y - 1", "; y - 1e-200"] {
            let text = format!("x - pi*1e-{k}{others}");
            let report = solve(&problem(&text), &Options::default().digits(100)).unwrap();
            let solution = &report.solutions()[0];
            let x = &solution.digits().unwrap()[0][0];
            assert!(x.starts_with("3.14159265") && x.ends_with(&format!("e-{k}")), "{text}: {x}");
            assert!(k > 300 || solution.point()[0].re > 0.0, "{text}");
        }
    }
}
