//! Real roots in boxes, against closed forms.

use std::f64::consts::{LN_2, PI, TAU};

use cheb_expr::Equations;
use cheb_subdivision::{
    Note, Options, Region, Report, Status, solve, solve_formulas, solve_functions,
};

/// The report by intervals and, for a polynomial or cosine system, the one by series.
fn reports(text: &str, [lo, hi]: [f64; 2]) -> Vec<Report> {
    let (equations, options) = (Equations::parse(text).unwrap(), Options::default());
    let region = Region::cube(equations.variables().len(), lo, hi).unwrap();
    let by_series =
        equations.to_system().unwrap().map(|system| solve(&system, &region, &options).unwrap());
    [solve_formulas(equations.formulas().unwrap(), &region, &options).unwrap()]
        .into_iter()
        .chain(by_series)
        .collect()
}

/// The roots are given by their first coordinates, in order.
#[track_caller]
fn assert_roots(report: &Report, roots: &[f64], tolerance: f64) {
    assert_eq!(report.solutions().len(), roots.len(), "{report:?}");
    for (solution, root) in report.solutions().iter().zip(roots) {
        let error = (solution.point()[0].re - root).abs();
        assert!(error <= tolerance * root.abs().max(1.0), "{root} is off by {error}");
        assert!(
            solution
                .radius()
                .is_none_or(|radius| error <= radius + 4.0 * f64::EPSILON * root.abs())
        );
    }
}

#[track_caller]
fn check(text: &str, range: [f64; 2], status: Status, roots: &[f64]) {
    for report in reports(text, range) {
        assert_eq!(report.status(), status, "{report:?}");
        assert_roots(&report, roots, 1e-13);
        assert!(
            status != Status::Certified
                || report.solutions().iter().all(|solution| solution.is_certified())
        );
    }
}

#[test]
fn simple_roots_are_certified() {
    let chebyshev: Vec<_> = (0..120).map(|k| -(PI * (f64::from(k) + 0.5) / 120.0).cos()).collect();
    check("T(120,x)", [-1.0, 1.0], Status::Certified, &chebyshev);
    check(
        "exp(x)*sin(x)",
        [1.0, 60.0],
        Status::Certified,
        &(1..20).map(|k| PI * f64::from(k)).collect::<Vec<_>>(),
    );
    check(
        "x^2 + y^2 = 1\nx = y",
        [-3.0, 3.0],
        Status::Certified,
        &[-(0.5f64.sqrt()), 0.5f64.sqrt()],
    );
    check(
        "a*b = 6\na + b = 5\nc^2 = a\nd = c^3\ne = d - a\nf*a = 1",
        [0.0, 6.0],
        Status::Certified,
        &[2.0, 3.0],
    );
    check("x^2 + 1", [-1e6, 1e6], Status::Certified, &[]);
}

#[test]
fn cancellation_and_scale_hide_nothing() {
    let product = (1..=22).map(|k| format!("(x - {k})")).collect::<Vec<_>>().join("*");
    check(&product, [0.0, 23.0], Status::Certified, &(1..=22).map(f64::from).collect::<Vec<_>>());
    check("(x - 0.7)^2 - 1e-22", [0.0, 1.0], Status::Certified, &[0.7 - 1e-11, 0.7 + 1e-11]);
    check("(x - 0.7)^2 + 1e-26", [0.0, 1.0], Status::Certified, &[]);
    check("1e-200*(x - 1e-9)\n1e200*(y - 3*x)", [-1.0, 1.0], Status::Certified, &[1e-9]);
    let half_width = (LN_2 / 1e14).sqrt();
    check(
        "exp(-1e14*(x + 0.61)^2) = 1/2",
        [-1.0, 1.0],
        Status::Certified,
        &[-0.61 - half_width, -0.61 + half_width],
    );
}

#[test]
fn boxes_are_closed() {
    check("x^3 - x\ny - x", [-1.0, 1.0], Status::Certified, &[-1.0, 0.0, 1.0]);
    check("x - 0.3", [0.0, 0.3], Status::Certified, &[0.3]);
    check("x - 1 - 1e-25", [0.0, 1.0], Status::Certified, &[]);
    check("sin(x)", [0.0, TAU], Status::Certified, &[0.0, PI, TAU]);
    check("sin(pi*x)", [0.5, 2.0], Status::Certified, &[1.0, 2.0]);
    let grid = [-1.0, 0.0, 1.0].map(|x| [x; 3]).concat();
    check("sin(pi*x)*cos(x*y)\nsin(pi*y)*exp(x)", [-1.0, 1.0], Status::Certified, &grid);
    // Mirror images meet on the axis, and a near miss does not.
    let root = 0.2f64.asin();
    check("sin(x + y + y^2) - 0.2\nsin(x - y + y^2) - 0.2", [0.0, 0.5], Status::Certified, &[root]);
    check("sin(x + y) - 0.2\nsin(x - y) - 0.2 - 1e-30", [0.0, 0.5], Status::Certified, &[]);
    check("sin(x + y) - 0.2\nsin(x - y) - 0.2 + 1e-30", [0.0, 0.5], Status::Certified, &[root]);
    let report = reports("sin(exp(log(pi))*x)", [0.5, 2.0]).remove(0);
    assert_eq!(report.notes(), [Note::OnBoundary]);
    assert_roots(&report, &[1.0, 2.0], 1e-15);
}

#[test]
fn a_multiple_root_appears_once_without_a_certificate() {
    for (text, root) in [
        ("(x - 0.2)^5", 0.2),
        ("cos(x) - 1 + x^2/2", 0.0),
        ("y = x^2\ny = x^2 + x^4", 0.0),
        ("(x - 1/3)^2\n(y - x)^3", 1.0 / 3.0),
        ("sqrt(x + 0.5)", -0.5),
        ("abs(3*x - 1)", 1.0 / 3.0),
    ] {
        for report in reports(text, [-1.0, 1.0]) {
            assert_eq!(
                (report.status(), report.notes()),
                (Status::Numerical, &[Note::Singular][..]),
                "{text}"
            );
            assert_roots(&report, &[root], 1e-12);
            assert!(!report.solutions()[0].is_certified());
        }
    }
    check("x^2*(x - 1e-7)", [-1.0, 1.0], Status::Numerical, &[0.0, 1e-7]);
}

#[test]
fn poles_and_gaps_in_the_domain_hold_no_roots() {
    check("tan(x) - 1", [0.0, 7.0], Status::Certified, &[PI / 4.0, 5.0 * PI / 4.0]);
    check("1/(x - y) - 2\nx + y", [-1.0, 1.0], Status::Certified, &[0.25]);
    check("log(x) + sqrt(x) - 1", [-5.0, 5.0], Status::Certified, &[1.0]);
    for report in reports("x*log(x)", [-1.0, 2.0]) {
        assert_roots(&report, &[1.0], 1e-15);
    }
}

#[test]
fn a_curve_of_zeros_is_named_and_covered() {
    for report in reports("(x^2 + y^2 - 1/4)*(x + 2)\n(x^2 + y^2 - 1/4)*(y - 3)", [-1.0, 1.0]) {
        assert!(report.status() == Status::Incomplete && report.notes().contains(&Note::NotFinite));
        for point in (0..50).map(|k| [0.5 * f64::from(k).cos(), 0.5 * f64::from(k).sin()]) {
            assert!(
                report.unresolved().iter().any(|cell| cell
                    .iter()
                    .zip(point)
                    .all(|([lo, hi], x)| (*lo..=*hi).contains(&x)))
            );
        }
    }
}

/// The roots with their multiplicities.
#[track_caller]
fn check_multiple(text: &str, range: [f64; 2], roots: &[(f64, usize)]) {
    for report in reports(text, range) {
        assert_eq!(report.notes(), [Note::Singular], "{report:?}");
        assert_eq!(report.solutions().len(), roots.len(), "{report:?}");
        for (solution, &(root, multiplicity)) in report.solutions().iter().zip(roots) {
            assert!((solution.point()[0].re - root).abs() <= 1e-14 * root.abs(), "{solution:?}");
            assert_eq!(solution.multiplicity(), Some(multiplicity), "{solution:?}");
            assert_eq!(solution.cluster_radius().is_some(), multiplicity > 1);
            assert!(
                solution.cluster_radius().is_none_or(|size| size <= 1e-15 * root.abs() + 1e-90)
            );
        }
    }
}

#[test]
fn clusters_are_divided_until_each_root_has_its_multiplicity() {
    check_multiple("(tan(x) - x)*(x + 3e-6)", [-1.0, 1.0], &[(-3e-6, 1), (0.0, 3)]);
    check_multiple("tan(x)*tanh(x) - x^2", [-1.0, 1.0], &[(0.0, 6)]);
    check_multiple("1 + cos(x)", [0.0, 10.0], &[(PI, 2), (3.0 * PI, 2)]);
    check_multiple("(x^2 - 3)^2*(x - 1.73205)", [0.0, 2.0], &[(1.73205, 1), (3f64.sqrt(), 2)]);
    check_multiple("(x - 3e-80)^3*(x - 4e-80)^2", [-1.0, 1.0], &[(3e-80, 3), (4e-80, 2)]);
    check_multiple("(x*y - 4)^2*exp(x)\nx + y - 4", [0.0, 5.0], &[(2.0, 4)]);
    check_multiple("(x + y - tan(x)^2)^2*exp(y)\nx + y", [-1.0, 1.2], &[(0.0, 4)]);
    check_multiple("x^90", [-1.0, 2.0], &[(0.0, 90)]);
    check_multiple("y = tan(x)\n(y - x)*(x - 2e-5)", [-1.0, 1.0], &[(0.0, 3), (2e-5, 1)]);
    check("(x - 0.7)^2 + 1e-200", [0.0, 1.0], Status::Certified, &[]);
    for report in reports("(x - 0.7)^2 - 1e-200", [0.0, 1.0]) {
        assert_eq!(report.status(), Status::Certified);
        assert_roots(&report, &[0.7, 0.7], 0.0);
        assert!(report.solutions().iter().all(|solution| !solution.is_certified()));
    }
}

#[test]
fn simple_roots_that_cancellation_hides_are_not_called_multiple() {
    for text in [
        "(T(1,x) + 2^-900)*(T(1,x) - 3*2^-900)*(T(1,x) - 2^-899)*(T(1,x)^2 + 2^-1800)",
        "(T(1,x) - 7e-272)*(T(1,x) - 7e-272 - 1e-289)*(T(1,x) - 3e-273)",
    ] {
        for report in reports(text, [-1e-270, 1e-270]) {
            assert!(report.solutions().iter().all(|solution| solution.multiplicity() == Some(1)));
            assert!(report.solutions().len() == 3 || report.status() == Status::Incomplete);
        }
    }
}

#[test]
fn the_size_of_the_box_and_of_the_root_changes_nothing() {
    for width in [10.0, 1e9, 1e70] {
        check_multiple("(x - 2)^2\n(y - 3)*(x + 1)", [-0.5, width], &[(2.0, 2)]);
        check("exp(x) - 2\ntanh(y - x)", [-width, width], Status::Certified, &[LN_2]);
    }
    for (text, root) in [
        ("exp(x) - 1 - 1e-40", 1e-40),
        ("T(1,x) + T(2,x) + 1 - 3e-25", 3e-25),
        ("sin(x) - 1e-305", 1e-305),
    ] {
        for report in reports(text, [-0.25, 0.25]) {
            assert_eq!(report.status(), Status::Certified);
            assert!((report.solutions()[0].point()[0].re / root - 1.0).abs() < 1e-13, "{report:?}");
        }
    }
}

#[test]
fn undefined_points_are_never_roots_and_are_proved_empty_where_they_can_be() {
    check("(1 - cos(x))/x^2 - 2/pi^2", [0.0, 4.0], Status::Certified, &[PI]);
    check("(1 - (1 + x)^(-2))/x - 3/4", [0.0, 5.0], Status::Certified, &[1.0]);
    check("x*log(x) + log(2)/2", [0.0, 1.0], Status::Certified, &[0.25, 0.5]);
    check("1/(x - 0.3)^8 - 1/(x - 0.3)^4", [0.0, 2.0], Status::Certified, &[1.3]);
    check("1/tan(x) - 1/x", [-1.0, 1.0], Status::Certified, &[]);
    check("x^2/x", [-1.0, 1.0], Status::Certified, &[]);
    check("1/x + 2/y - 1\nx - y", [-4.0, 4.0], Status::Certified, &[3.0]);
    let report = reports("sin(x^2 - 2)/(x^2 - 2) - 1", [1.0, 2.0]).remove(0);
    assert_eq!((report.notes(), report.solutions()), (&[Note::Undefined][..], &[][..]));
    let [[lo, hi]] = report.undefined().concat()[..] else { panic!("{report:?}") };
    assert!(lo <= 2f64.sqrt() && 2f64.sqrt() <= hi && hi - lo < 1e-6);
}

#[test]
fn overflow_underflow_and_saturation_are_not_zeros() {
    let multiples: Vec<_> = (0..300).map(|k| PI * f64::from(k)).collect();
    check("exp(-x^2)*sin(x)", [0.0, 940.0], Status::Certified, &multiples);
    check("1 - tanh(x)", [0.0, 1e6], Status::Certified, &[]);
    check("exp(-x) - exp(-800)", [0.0, 1e4], Status::Certified, &[800.0]);
    let report = reports("log(cosh(x)) - 900", [0.0, 2000.0]).remove(0);
    assert_roots(&report, &[900.0 + LN_2], 1e-15);
    assert!(report.status() == Status::Certified && report.solutions()[0].residual() < 1e-15);
    assert!(reports("sin(x)^2 + cos(x)^2 - 1", [0.0, 9.0])[0].notes().contains(&Note::NotFinite));
}

#[test]
fn neither_a_tiny_function_nor_a_curve_beside_the_box_makes_an_infinite_set() {
    for (text, range) in [
        ("cos(1 - tanh(x)) - 1", [4000.0, 4001.0]),
        ("cos(exp(-exp(x))) - 1", [30.0, 31.0]),
        ("(1 + 1e-900)*exp(x) - exp(x)", [1.0, 1.01]),
        ("x^2 + y^2 - 2 + 1e-24\nsinh(x^2 + y^2 - 2 + 1e-24)", [1.0, 2.0]),
        ("cos(cos(cos(exp(-x)) - 1) - 1) - 1", [2000.0, 2001.0]),
    ] {
        let report = reports(text, range).remove(0);
        assert!(
            !report.notes().contains(&Note::NotFinite) && report.solutions().is_empty(),
            "{text}"
        );
    }
}

#[test]
fn a_root_beside_a_pole_or_a_multiple_root_is_found() {
    let report = reports("tan(x) - 3e22", [1.0, 2.0]).remove(0);
    assert_roots(&report, &[PI / 2.0], 1e-15);
    assert_roots(&reports("sqrt(4 - x^2) - 1e-10", [-2.0, 2.0])[0], &[-2.0, 2.0], 1e-15);
    assert_roots(&reports("x^x - 1", [0.0, 3.0])[0], &[1.0], 1e-15);
    // The work is shared with the clusters at y = 3.
    let text = "(exp(x) - exp(2 + 1e-28))^2*atan(x - 2)\nsinh(y + x/2)*sinh(y - 3)^2";
    let report = reports(text, [-4.5, 7.5]).remove(0);
    let below = report.solutions().iter().filter(|solution| solution.point()[1].re < 0.0);
    let mut multiplicities: Vec<_> = below.map(|solution| solution.multiplicity()).collect();
    multiplicities.sort();
    assert_eq!(multiplicities, [Some(1), Some(2)], "{report:?}");
}

#[test]
fn a_simple_root_beside_a_gap_or_a_kink_is_listed_once() {
    for (text, range) in [
        ("(x - 2)*((x + x^3) - (2 + 1e-19) - (2 + 1e-19)^3)/(x - 2 - 1e-19)", [-3.0, 5.0]),
        (
            "(1 + abs(x - 2 - 1e-17))*(exp(x) - exp(2 + 1e-17))*(3*(x - 2) + abs(x - 2))",
            [-3.0, 2.0],
        ),
    ] {
        assert_roots(&reports(text, range)[0], &[2.0], 0.0);
    }
}

#[test]
fn a_negative_base_has_its_integer_powers() {
    check("x^(3*sqrt(1)) + 8", [-3.0, 3.0], Status::Certified, &[-2.0]);
    assert_roots(&reports("x^y + 2\ny - 3", [-4.0, 4.0])[0], &[-(2f64.cbrt())], 1e-15);
    assert_roots(&reports("x^y + 2\ny - 2.5", [-4.0, 4.0])[0], &[], 0.0);
}

#[test]
fn long_series_keep_their_roots_beyond_the_interval_and_in_the_noise() {
    let roots = |n: u32, c: f64| -> Vec<f64> {
        // As the sine of the complement, a root near zero keeps its relative accuracy.
        let root = |k: u32| {
            let sign = if k.is_multiple_of(2) { 1.0 } else { -1.0 };
            let quarters = f64::from(n) - f64::from(4 * k.div_ceil(2)) - sign;
            ((quarters * PI / 2.0 + sign * c.asin()) / f64::from(n)).sin()
        };
        (0..n).rev().map(root).collect()
    };
    let by_series = |text: &str, [lo, hi]: [f64; 2]| {
        let system = Equations::parse(text).unwrap().to_system().unwrap().unwrap();
        let report =
            solve(&system, &Region::cube(system.variables(), lo, hi).unwrap(), &Options::default())
                .unwrap();
        assert_eq!(report.status(), Status::Certified, "{text}");
        report
    };
    assert_roots(&by_series("T(5000,x) - 0.3", [-1.0, 1.0]), &roots(5000, 0.3), 1e-15);
    assert_roots(&by_series("T(512,x)", [-3.0, 3.0]), &roots(512, 0.0), 1e-15);
    let far = (1e30f64.acosh() / 400.0).cosh();
    assert_roots(&by_series("T(400,x) - 1e30", [-1e9, 1e9]), &[-far, far], 1e-15);
    // The first factor is below 1e-19 of its largest value on most of the interval.
    assert_roots(
        &by_series("(((1 + x)/2)^60 + 1e-20)*T(200,x)", [-1.0, 1.0]),
        &roots(200, 0.0),
        6e-14,
    );
    let close = [&roots(150, 0.25)[..], &[1.0 - 1e-13, 1.0]].concat();
    let text = "(x - 1)*(x - 1 + 1e-13)*(4*T(150,x) - 1)*(3 + T(77,x) + U(60,x)/61)";
    assert_roots(&by_series(text, [-1.0, 1.0]), &close, 6e-14);
    let bump = "((1 - x^2/2 - y^2/2)^12 + 1e-16)";
    let text = format!("{bump}*(x - 0.1)\n({bump} + 1e-16)*(y - 0.2)");
    assert_roots(&by_series(&text, [-1.0, 1.0]), &[0.1], 6e-14);
    let ends = [&[-1.0], &roots(100, 0.5)[..], &[1.0]].concat();
    assert_roots(&by_series("(1 - x^2)*(2*T(100,x) - 1)*U(0,x)", [-1.0, 1.0]), &ends, 6e-14);
}

#[test]
fn closures_are_numerical_at_best() {
    let of = |f: &(dyn Fn(f64) -> f64 + Sync), lo, hi| {
        solve_functions(&[&|x| f(x[0])], &Region::cube(1, lo, hi).unwrap(), &Options::default())
            .unwrap()
    };
    let multiples: Vec<_> = (0..32).map(|k| PI * f64::from(k)).collect();
    let report = of(&|x| x.exp() * x.sin(), 0.0, 100.0);
    assert_eq!((report.status(), report.notes()), (Status::Numerical, &[Note::Sampled][..]));
    assert_roots(&report, &multiples, 1e-14);
    assert_roots(&of(&|x| (x - 0.3).powi(2) * x.cos(), -1.0, 1.0), &[0.3], 1e-7);
    assert_roots(&of(&|x| (x - 0.1).abs() - 0.5, -1.0, 1.0), &[-0.4, 0.6], 1e-14);
    let close_pair = of(&|x| (x - 0.3).cos() - 1e-6f64.cos(), -1.0, 1.0);
    assert_roots(&close_pair, &[0.3 - 1e-6, 0.3 + 1e-6], 1e-8);
    assert_roots(&of(&|x| (x - 1.0) * (x - 2.0) * (x - 3.0), 0.0, 1e9), &[1.0, 2.0, 3.0], 1e-14);
    assert_roots(&of(&f64::ln, -1.0, 2.0), &[1.0], 1e-14);
    assert_roots(&of(&f64::tan, 1.0, 4.0), &[PI], 1e-14);
    assert_eq!(of(&|_| 0.0, 0.0, 1.0).status(), Status::Incomplete);

    let text = "sin(9*x - y/9) + y\ncos(x/9 - 9*y) - x";
    let roots: Vec<_> = reports(text, [-1.0, 1.0])[0]
        .solutions()
        .iter()
        .map(|solution| solution.point()[0].re)
        .collect();
    let (f, g) = (
        |x: &[f64]| (9.0 * x[0] - x[1] / 9.0).sin() + x[1],
        |x: &[f64]| (x[0] / 9.0 - 9.0 * x[1]).cos() - x[0],
    );
    assert_roots(
        &solve_functions(&[&f, &g], &Region::cube(2, -1.0, 1.0).unwrap(), &Options::default())
            .unwrap(),
        &roots,
        1e-13,
    );
}

#[test]
fn roots_proved_on_anchors_agree_with_the_proof_on_the_system() {
    for (support, m, side) in [
        (cheb_poly::Support::Euclidean(70), 2, [0.5, 1.0]),
        (cheb_poly::Support::Max(13), 3, [-0.2, 0.4]),
    ] {
        let (system, options) = (support.random_system(m, 1).unwrap(), Options::default());
        let report = solve(&system, &Region::cube(m, side[0], side[1]).unwrap(), &options).unwrap();
        assert!(report.status() == Status::Certified && report.solutions().len() > 2);
        let points: Vec<_> = report.solutions().iter().map(|root| root.point().to_vec()).collect();
        for (root, other) in
            report.solutions().iter().zip(cheb_roots::certify(&system, &points, &options).unwrap())
        {
            let other = other.unwrap();
            let gaps = root.point().iter().zip(other.point()).map(|(a, b)| (a - b).norm());
            assert!(gaps.fold(0.0, f64::max) <= root.radius().unwrap().min(2e-14));
            assert!(root.residual() < 1e-14 && other.residual() < 1e-14);
        }
    }
}
