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
    let report = reports("sin(pi*x)", [0.5, 2.0]).remove(0);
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
