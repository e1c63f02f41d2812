//! More equations than variables, poles, sines, and sets that are not finite.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI};

use chebyshev_varieties::{
    Basis, Complex64, Equations, Method, Note, Options, Problem, Region, Report, Status, System,
    certify, solve,
};

fn problem(text: &str) -> Problem {
    text.parse::<Equations>().unwrap().into()
}

fn solved(text: &str) -> Report {
    solve(&problem(text), &Options::default()).unwrap()
}

fn in_box(text: &str, ends: [f64; 2], method: Method) -> Report {
    let region = Region::new(vec![ends; problem(text).variables().len()]).unwrap();
    solve(&problem(text).in_box(region).method(method), &Options::default()).unwrap()
}

/// The report lists just these real points, in this order, with these multiplicities.
#[track_caller]
fn assert_lists(report: &Report, known: &[(&[f64], usize)]) {
    assert_eq!(report.solutions().len(), known.len(), "{report:?}");
    for (found, (point, multiplicity)) in report.solutions().iter().zip(known) {
        let is_near = found.point().iter().zip(*point).all(|(x, y)| (x - y).norm() < 1e-13);
        assert!(
            is_near && found.is_real() && found.multiplicity() == Some(*multiplicity),
            "{found:?}"
        );
    }
}

#[test]
fn further_equations_keep_some_solutions() {
    let (text, r) = ("x^2 + y^2 = 1; x*y = 1/2; (x - y)*(x + 3); 0*x", FRAC_1_SQRT_2);
    for method in [Method::Eigen, Method::Homotopy] {
        let report = solve(&problem(text).method(method), &Options::default()).unwrap();
        assert_eq!((report.status(), report.dimension()), (Status::Certified, Some(0)));
        assert_lists(&report, &[(&[-r, -r], 1), (&[r, r], 1)]);
    }
    for method in [Method::Subdivision, Method::Homotopy] {
        let report = in_box(text, [0.0, 1.0], method);
        assert_eq!((report.status(), report.dimension()), (Status::Certified, None));
        assert_lists(&report, &[(&[r, r], 1)]);
    }
    assert_lists(&solved("cos(2*x) + 1; cos(3*x); cos(5*x)"), &[(&[FRAC_PI_2], 1)]);
}

#[test]
fn a_chebyshev_curve_has_its_nodes() {
    for (a, b) in [(3, 4), (5, 7)] {
        let report = solved(&format!("T({a},x) - T({b},y); U({},x); U({},y)", a - 1, b - 1));
        assert_eq!(
            (report.status(), report.solutions().len()),
            (Status::Certified, (a - 1) * (b - 1) / 2)
        );
    }
}

#[test]
fn a_multiplicity_is_that_of_all_the_equations() {
    // Any two combinations of these meet four times.
    let report = solved("(x - 1)^2; (x - 1)*y; y^2");
    assert!(report.is_complete());
    assert_lists(&report, &[(&[1.0, 0.0], 3)]);
    assert_lists(&solved("(x - 1)^3*x; (x - 1)^2*(x + 1)"), &[(&[1.0], 2)]);
}

#[test]
fn a_miss_is_told_from_a_solution_however_near() {
    for exponent in [3, 20, 200] {
        let text = format!("x^2 = 4; x*y = 1; x + y = 5/2 + 1e-{exponent}");
        for report in [solved(&text), in_box(&text, [0.0, 3.0], Method::Subdivision)] {
            assert_eq!(
                (report.status(), report.solutions().len()),
                (Status::Certified, 0),
                "{text}"
            );
            let miss = report.nearest_miss().unwrap();
            assert!((miss.point()[0] - 2.0).norm() < 0.01 && miss.residual() < 0.01, "{miss:?}");
        }
        assert_eq!(solved(&text).dimension(), Some(-1));
    }
}

#[test]
fn what_cannot_be_proved_to_vanish_is_said() {
    let report = in_box("sin(x); sin(3*x) + cos(x) + 1", [-1.0, 7.0], Method::Subdivision);
    assert_eq!((report.notes(), report.solutions()[0].radius()), (&[Note::Vanishing][..], None));
    assert_lists(&report, &[(&[PI], 1)]);
    let report = solved("x^2 = 2; x = sqrt(2)");
    assert_eq!(report.status(), Status::Numerical);
    assert_lists(&report, &[(&[2f64.sqrt()], 1)]);
    assert_lists(&solved("(x^2 - 2)/(x - sqrt(2))"), &[(&[-(2f64.sqrt())], 1)]);
}

#[test]
fn rounded_constants_lose_no_curve_or_multiple_root_in_silence() {
    for text in [
        "x*y - sqrt(2); x^2*y^2 - 2",
        "x + y + z - sqrt(2); (x + y + z)^2 - 2; (x + y + z)^3 - sqrt(8)",
        "sin(x + y) - sqrt(2)/2; cos(x + y) - sqrt(2)/2",
        "(x^2 + y^2 - 2)/x; x - sqrt(2)",
        "(x - pi)^2/(x - pi - 1e-70)",
    ] {
        let report = solved(text);
        assert!(
            report.notes().contains(&Note::SensitiveToRounding) && report.dimension().is_none(),
            "{text}"
        );
    }
    assert_eq!(
        solved("x^2 + y^2 = pi; (x - 1)^2 + y^2 = sqrt(5)").notes().last(),
        Some(&Note::RoundedConstants)
    );
}

#[test]
fn matrices_may_have_more_rows() {
    let row = |a: [i64; 2], c: f64| vec![(a.to_vec(), 1.0), (vec![0, 0], -c)];
    let system = System::from_terms(
        Basis::Tensor,
        [row([2, 0], -0.5), row([0, 2], -0.5), row([1, 1], 0.25)],
    );
    let report = solve(&system.unwrap().into(), &Options::default()).unwrap();
    assert_lists(&report, &[(&[-0.5, -0.5], 1), (&[0.5, 0.5], 1)]);
}

#[test]
fn poles_are_not_roots() {
    for (text, known) in [
        ("(x^2 - 9)/(x - 3)", &[(&[-3.0][..], 1)][..]),
        ("(x^2 - 9)/(x - 3 - 1e-50)", &[(&[-3.0], 1), (&[3.0], 1)]),
        ("(x - 2)/(1 + 1/x)", &[(&[2.0], 1)]),
        ("x + x^-1 = 2; y*x^-2 = 3", &[(&[1.0, 3.0], 2)]),
        ("T(2,1/x) = 7", &[(&[-0.5], 1), (&[0.5], 1)]),
        // The numerators also vanish on the line x = 0.
        ("x*(y - 1)/(x^2 + x); x*(x - 2)", &[(&[2.0, 1.0], 1)]),
        ("x/x", &[]),
    ] {
        let report = solved(text);
        assert!(report.is_complete(), "{text}: {report:?}");
        assert_lists(&report, known);
    }
    assert!(solve(&problem("1/(x - x) = x"), &Options::default()).is_err());
    let points = [vec![3.0.into()], vec![(-3.0).into()]];
    let found = certify(&problem("(x^2 - 9)/(x - 3)"), &points, &Options::default()).unwrap();
    assert_eq!(found.points().iter().map(Option::is_some).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn sines_give_each_angle_once() {
    let report = solved("sin(2*x) = cos(x)");
    assert_eq!(report.status(), Status::Certified);
    assert!(report.solutions().iter().all(|one| one.is_realness_proved() && !one.is_pair()));
    assert_lists(
        &report,
        &[(&[-FRAC_PI_2], 1), (&[PI / 6.0], 1), (&[FRAC_PI_2], 1), (&[5.0 * PI / 6.0], 1)],
    );
    assert_lists(&solved("tan(x)*cos(x) = 1"), &[]);
    let tiny = solved("sin(x) = 1e-30").solutions()[0].point()[0];
    assert!((tiny / 1e-30 - 1.0).norm() < 1e-13);
    let text = "sin(x + y) + cos(y) = 1/2; sin(x) - 2*sin(2*y) = 1/3";
    let [sorted, divided] =
        [Method::Homotopy, Method::Subdivision].map(|method| in_box(text, [-7.0, 7.0], method));
    assert!(sorted.solutions().len() > 10 && sorted.status() == Status::Certified);
    let known: Vec<_> = divided.solutions().iter().flat_map(|one| one.real_point()).collect();
    for found in sorted.solutions() {
        assert!(
            known.iter().any(|x| x.iter().zip(found.point()).all(|(x, y)| (y - x).norm() < 1e-12))
        );
    }
    assert_eq!(sorted.solutions().len(), known.len());
    let complex = solved("cos(x) = 2j");
    assert!(complex.solutions().len() == 1 && complex.solutions()[0].is_pair());
    assert!((complex.solutions()[0].point()[0].cos() - 2.0 * Complex64::I).norm() < 1e-14);
}

#[test]
fn isolated_solutions_are_found_beside_curves_and_surfaces() {
    for (text, dimension, known) in [
        ("y*(x - 2)^3; y*(y + 1)", 1, &[(&[2.0, -1.0][..], 3)][..]),
        // The origin is an embedded point of the line, and is not isolated.
        ("x^2*(x - 1); x*y", 1, &[(&[1.0, 0.0], 1)]),
        (
            "z*(x^2 - x^3); z*(y - 1)^2; z*(z - 2)",
            2,
            &[(&[0.0, 1.0, 2.0], 4), (&[1.0, 1.0, 2.0], 2)],
        ),
        ("y*(x - 1)^2; y*(x - 1)*(y - 1); y*(y - 1)^2", 1, &[(&[1.0, 1.0], 3)]),
        ("y*(x^2 - 1)/(x + 1); y*(y - 2)", 1, &[(&[1.0, 2.0], 1)]),
        ("x*y; x*z; 0", 2, &[]),
    ] {
        let report = solved(text);
        assert_eq!(
            (report.notes(), report.dimension()),
            (&[Note::NotFinite][..], Some(dimension)),
            "{text}"
        );
        assert_lists(&report, known);
    }
}

#[test]
fn equations_that_share_their_leading_terms_have_the_solutions_of_their_difference() {
    for (top, rest) in [("T(30,x)*T(29,y)", "T(3,y) - x^2"), ("x^20*y^19", "y^3 - x^2")] {
        let given = solved(&format!("{top} + x - 0.3; 3*({top} + {rest})"));
        let plain = solved(&format!("{top} + x - 0.3; {rest} - x + 0.3"));
        assert_eq!([given.status(), plain.status()], [Status::Certified; 2]);
        assert_eq!(given.solutions().len(), plain.solutions().len());
        for known in plain.solutions() {
            let is_near =
                |x: &[Complex64]| x.iter().zip(known.point()).all(|(x, y)| (x - y).norm() < 1e-10);
            assert!(given.solutions().iter().any(|found| is_near(found.point())), "{known:?}");
        }
    }
}

#[test]
fn equations_that_agree_to_many_digits_are_certified() {
    let f = "(x^8 + y^8 - 1)";
    let plain = solved(&format!("{f}; x - 2*y - 1"));
    for g in [
        format!("{f} + 1e-70*(x - 2*y - 1)"),
        format!("1e400*{f} + x - 2*y - 1"),
        format!("(x + 3)*{f} + 1e-70*(x - 2*y - 1)"),
    ] {
        let given = solved(&format!("{f}; {g}"));
        assert_eq!((given.status(), given.solutions().len()), (Status::Certified, 8), "{g}");
        for known in plain.solutions() {
            let is_near = |x: &[Complex64]| (x[0] - known.point()[0]).norm() < 1e-12;
            assert!(given.solutions().iter().any(|found| is_near(found.point())), "{g}: {known:?}");
        }
    }
    let apart = solved("x^900*y^900 = 1; x^900*y^900 = 2");
    assert_eq!((apart.status(), apart.solutions().len()), (Status::Certified, 0));
}
