//! Special functions, jumps, unbounded boxes, the first roots and sweeps, against closed forms.

use std::f64::consts::PI;

use chebyshev_varieties::{
    Complex64, Equations, Note, Options, Problem, Region, Report, Status, Template, solve, sweep,
};

const INF: f64 = f64::INFINITY;

fn problem(text: &str, [lo, hi]: [f64; 2]) -> Problem {
    let problem = Problem::from(Equations::parse(text).unwrap());
    let region = Region::cube(problem.variables().len(), lo, hi).unwrap();
    problem.in_box(region)
}

#[track_caller]
fn assert_roots(problem: &Problem, status: Status, roots: &[f64]) -> Report {
    let report = solve(problem, &Options::default()).unwrap();
    assert_eq!((report.status(), report.solutions().len()), (status, roots.len()), "{report:?}");
    for (found, root) in report.solutions().iter().zip(roots) {
        assert!((found.point()[0].re - root).abs() <= 1e-12 * root.abs(), "{found:?} for {root}");
    }
    report
}

#[test]
fn special_functions_have_their_known_roots() {
    for (text, side, roots) in [
        ("besselj(1/2,x)", [1.0, 10.0], &[PI, 2.0 * PI, 3.0 * PI][..]),
        ("bessely(1/2,x)", [0.0, 5.0], &[0.5 * PI, 1.5 * PI]),
        ("besselj(300,x) = besselj(300,200)", [1.0, 300.0], &[200.0]),
        ("gamma(x) = 24", [1.0, INF], &[5.0]),
        ("erfc(x) = erfc(30)", [0.0, 50.0], &[30.0]),
        ("besselk(3/2,x) = 2*besselk(1/2,x)", [0.1, INF], &[1.0]),
        ("airyai(x)", [-2.0, INF], &[]),
    ] {
        assert_roots(&problem(text, side), Status::Certified, roots);
    }
    let report =
        solve(&problem("besselj(-1/2,2*x)", [0.1, 1.0]), &Options::default().digits(40)).unwrap();
    assert_eq!(
        report.solutions()[0].digits().unwrap()[0][0],
        "0.7853981633974483096156608458198757210493"
    );
    let report = assert_roots(&problem("besselj(40,x)", [-9.0, 9.0]), Status::Numerical, &[0.0]);
    assert_eq!(report.solutions()[0].multiplicity(), Some(40));
}

#[test]
fn a_jump_is_a_root_only_if_the_value_there_is_zero() {
    for text in ["floor(x) = 3/2", "sign(x^2 - 2) = 1/2", "x - floor(x) = 1", "round(x) = x + 0.7"]
    {
        assert_roots(&problem(text, [0.5, 3.0]), Status::Certified, &[]);
    }
    assert_roots(&problem("x - floor(x)", [0.5, 2.5]), Status::Numerical, &[1.0, 2.0]);
    assert_roots(&problem("x^2 - floor(x^2)", [1.2, 1.5]), Status::Incomplete, &[]);
}

#[test]
fn tails_are_proved_empty_or_left_unresolved() {
    for (text, roots) in [
        ("exp(x) = x^2*exp(1)", &[-0.477_670_062_263_215_56, 1.0, 3.512_862_417_252_339][..]),
        ("sqrt(x^2 + 1) - x = 1/2", &[0.75]),
        ("log(x) = 300", &[300f64.exp()]),
        ("x^2 = x", &[0.0, 1.0]),
        ("besseli(1/2,x)/besseli(-1/2,x) = 1/2", &[0.5f64.atanh()]),
        ("x*tand(90) = 1", &[]),
        ("y = exp(x); y = 1 + x*exp(1) - x", &[0.0, 1.0]),
    ] {
        assert_roots(&problem(text, [-INF, INF]), Status::Certified, roots);
    }
    for text in ["sin(x)", "log(x) = 800"] {
        let report = solve(&problem(text, [1.0, INF]), &Options::default()).unwrap();
        let [start, end] = report.unresolved().last().unwrap()[0];
        assert!(report.notes().contains(&Note::Unbounded) && end == INF, "{report:?}");
        assert_eq!(
            report.solutions().len(),
            if text == "sin(x)" { (start / PI) as usize } else { 0 }
        );
    }
}

#[test]
fn the_first_roots_are_the_least() {
    let multiples: Vec<_> = (1..=500).map(|k| f64::from(k) * PI).collect();
    assert_roots(&problem("sin(x)", [1.0, INF]).first(500), Status::Certified, &multiples);
    assert_roots(&problem("sin(1e6*x)", [1e-6, 1e9]).first(1), Status::Certified, &[1e-6 * PI]);
    assert_roots(
        &problem("(x - 1)*(x - 2)*(x - 3)^2", [-INF, INF]).first(2),
        Status::Certified,
        &[1.0, 2.0],
    );
    assert_roots(&problem("exp(x) = 1", [-INF, INF]).first(3), Status::Certified, &[0.0]);
    let endless = solve(&problem("sin(x)", [-INF, 0.0]).first(2), &Options::default()).unwrap();
    assert_eq!(endless.status(), Status::Incomplete);
}

#[test]
fn a_root_on_a_face_is_placed_exactly() {
    assert_roots(
        &problem("sin(x)*exp(y); y^2 + x = sqrt(2)", [0.0, 2.0]),
        Status::Certified,
        &[0.0],
    );
}

#[test]
fn a_sweep_agrees_with_separate_solves() {
    let boxed = Region::cube(2, -3.0, 3.0).ok();
    for (text, region) in [
        ("x^2 + y^2 = 1; T(3,x)*y = a", None),
        ("a*x*y = 1; x + y^2 = 2", None),
        ("cos(x) + cos(2*y) = a; cos(x + y) = 1/3", None),
        ("sin(3*x) + y = a; exp(x*y) + x = 2", boxed),
    ] {
        let at = |k: i32| {
            let equations = Template::whole(text).set("a", &format!("{k}/20")).equations().unwrap();
            region.iter().cloned().fold(Problem::from(equations), Problem::in_box)
        };
        let problems: Vec<_> = (-10..=10).map(at).collect();
        for (problem, swept) in problems.iter().zip(sweep(&problems, &Options::default())) {
            let (swept, alone) = (swept.unwrap(), solve(problem, &Options::default()).unwrap());
            assert_eq!(
                (swept.status(), swept.solutions().len()),
                (alone.status(), alone.solutions().len()),
                "{text}"
            );
            for known in alone.solutions() {
                let gap = |x: &[Complex64]| {
                    x.iter().zip(known.point()).map(|(x, y)| (y - x).norm()).sum::<f64>()
                };
                assert!(
                    swept.solutions().iter().any(|found| gap(found.point()) < 1e-9),
                    "{text}: {known:?}"
                );
            }
        }
    }
}
