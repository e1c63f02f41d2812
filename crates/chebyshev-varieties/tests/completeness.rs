//! Proofs that a list is complete, for systems with fewer solutions than Bernstein's bound.

use chebyshev_varieties::expr::Equations;
use chebyshev_varieties::ideal::modular::Field;
use chebyshev_varieties::poly::{Basis, Random, Region, System};
use chebyshev_varieties::{Method, Note, Options, Problem, Report, Status, certify, solve};

fn problem(text: &str) -> Problem {
    text.parse::<Equations>().unwrap().into()
}

fn solved(text: &str) -> Report {
    solve(&problem(text), &Options::default()).unwrap()
}

fn multiplicities(report: &Report) -> Vec<usize> {
    let mut all: Vec<_> = report.solutions().iter().flat_map(|s| s.multiplicity()).collect();
    all.sort_unstable();
    all
}

const RUNNING: &str = "1 + T(1,x)*T(2,y) + 2*T(1,x)*T(1,y) + 3*T(2,x)*T(3,y);
    -1 + 4*T(1,x)*T(2,y) + 5*T(1,x)*T(1,y) + 7*T(2,x)*T(3,y)";

#[test]
fn simple_solutions_are_certified_whatever_their_number() {
    for (text, count) in [
        (RUNNING, 7),
        ("x^2 = 8*y; x*y = x", 3),
        ("x^2 + y^2 = 1; (x - 1)^2 + y^2 = 2", 2),
        ("x + y = 1; x + y = 2", 0),
        ("x*y = 1; x*y*z = 2; x*y*z + x = 3", 1),
        ("cos(x) + cos(y) = 1/3; cos(x) + cos(y) = 1/2", 0),
        ("cos(x)*cos(y) = 1/3; cos(x)*cos(y) + cos(x) = 1/2", 2),
    ] {
        for method in [Method::Eigen, Method::Homotopy] {
            let report = solve(&problem(text).method(method), &Options::default()).unwrap();
            let found = (report.status(), report.is_complete(), report.solutions().len());
            assert_eq!(found, (Status::Certified, true, count), "{text} by {method}");
            assert_eq!(report.expected(), Some(count));
        }
        let unproved = solve(&problem(text), &Options::default().certify(false)).unwrap();
        assert_eq!((unproved.status(), unproved.is_complete()), (Status::Numerical, false));
    }
}

#[test]
fn root_systems_and_complex_coefficients_are_certified() {
    let mut random = Random::new(1);
    for (basis, count) in [("A2", 11), ("tensor", 7)] {
        let mut equation =
            || [[0, 0], [1, 2], [1, 1], [2, 3]].map(|a| (a.to_vec(), random.phase()));
        let system = System::from_terms(basis.parse::<Basis>().unwrap(), [equation(), equation()]);
        let report = solve(&system.unwrap().into(), &Options::default()).unwrap();
        assert_eq!((report.status(), report.solutions().len()), (Status::Certified, count));
    }
}

#[test]
fn given_points_are_certified_only_if_none_is_missing() {
    let circles = problem("x^2 + y^2 = 1; (x - 1)^2 + y^2 = 2");
    let points = [vec![0.0.into(), 1.0.into()], vec![0.0.into(), (-1.0).into()]];
    let status = |points| certify(&circles, points, &Options::default()).unwrap().report().status();
    assert_eq!([status(&points), status(&points[..1])], [Status::Certified, Status::Incomplete]);
}

#[test]
fn the_first_prime_does_not_decide() {
    let p = Field::random(&mut Random::new(0)).prime();
    for (text, count) in [
        (format!("x + y = 1; x + {}*y = 2", p + 1), 1),
        (format!("(x - 1)*(x - 1 - {p}); (x + 2)*y = 1"), 2),
        (format!("(x - 1)*(x - 2); (x - 1 + {p})*(y - 1)"), 2),
    ] {
        let report = solved(&text);
        assert_eq!(
            (report.status(), report.solutions().len()),
            (Status::Certified, count),
            "{text}"
        );
    }
    let line =
        solved(&format!("x + y + z = 1; x + {}*y + z = 2; 2*x + {}*y + 2*z = 3", p + 1, p + 2));
    assert_eq!(line.notes(), [Note::NotFinite]);
}

#[test]
fn multiple_solutions_are_proved_and_enclosed() {
    for (text, expected) in [
        ("(x - 1)^2*(x + 2)", &[1, 2][..]),
        ("T(4,x) - 1", &[1, 1, 2]),
        ("(2*cos(x) - 1)^3", &[3]),
        ("x^2 + y^2 = 1; (x - 2)^2 + y^2 = 1", &[2]),
        ("(x^2 - 2)^2; (y - x)^3", &[6, 6]),
        ("(x - 1)^40; y - x", &[40]),
        ("T(4,x) - T(5,y); U(3,x)", &[1, 1, 1, 2, 2, 2, 2, 2, 2]),
        ("x^2 = y*z; y^2 = x^3; z = 1", &[1, 3]),
        ("(2*cos(x) - 1)^2; cos(y) = cos(x)/2", &[2, 2]),
    ] {
        let report = solved(text);
        assert_eq!((report.notes(), report.is_complete()), (&[Note::Multiple][..], true), "{text}");
        assert_eq!(multiplicities(&report), expected, "{text}");
        for solution in report.solutions() {
            assert!(solution.is_realness_proved());
            assert_eq!(solution.is_certified(), solution.multiplicity() == Some(1));
            assert!(solution.is_certified() || solution.cluster_radius().unwrap() < 1e-14);
        }
    }
}

#[test]
fn multiple_solutions_have_digits() {
    let report =
        solve(&problem("(x^2 - 2)^2; (y - x^2)^2"), &Options::default().digits(40)).unwrap();
    let digits = report.solutions()[1].digits().unwrap();
    assert_eq!(digits[0], ["1.414213562373095048801688724209698078570", "0"]);
    assert_eq!(digits[1][0].trim_end_matches('0'), "2.");
}

#[test]
fn a_box_without_the_multiple_solution_is_certified() {
    let in_box = |lo, hi| {
        let problem = problem("(x - 1)^2*(x + 2)").method(Method::Aberth);
        solve(&problem.in_box(Region::cube(1, lo, hi).unwrap()), &Options::default()).unwrap()
    };
    assert_eq!(in_box(-3.0, 0.0).status(), Status::Certified);
    assert_eq!(in_box(-3.0, 3.0).notes(), [Note::Multiple]);
}

#[test]
fn rounded_constants_are_never_complete() {
    assert!(!solved("(x - pi)^2").is_complete() && !solved("x + y = pi; x + y = 1").is_complete());
}
