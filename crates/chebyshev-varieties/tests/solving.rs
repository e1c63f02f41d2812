//! The methods against each other, and against planted exact roots.

use chebyshev_varieties::{
    Complex64, Equations, Error, Method, Note, Options, Problem, Region, Report, Status, Support,
    certify, complex_roots, solve,
};
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const COMPLEX: [Method; 2] = [Method::Eigen, Method::Homotopy];

fn problem(text: &str) -> Problem {
    Equations::parse(text).unwrap().into()
}

fn by(method: Method, problem: &Problem) -> Report {
    solve(&problem.clone().method(method), &Options::default()).unwrap()
}

fn multiplicities(report: &Report) -> Vec<usize> {
    let mut all: Vec<_> =
        report.solutions().iter().map(|solution| solution.multiplicity().unwrap()).collect();
    all.sort();
    all
}

/// A factor of a planted polynomial in one variable: its text, and its roots with multiplicities.
type Factor = (String, Vec<(BigRational, BigRational, usize)>);

fn ratio(numerator: i32, denominator: i32) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// A simple root, a multiple one, a close real pair or a nearly real pair, near `place / 7`.
fn factor(place: i32, kind: u8, digits: i32) -> Factor {
    let (root, gap, zero) = (ratio(place, 7), ratio(1, 10).pow(digits), ratio(0, 1));
    match kind {
        0 | 1 => (format!("(@ - ({root}))"), vec![(root, zero, 1)]),
        2 | 3 => (format!("(@ - ({root}))^{kind}"), vec![(root, zero, kind.into())]),
        4 => (
            format!("((@ - ({root}))^2 - ({gap})^2)"),
            vec![(&root - &gap, zero.clone(), 1), (root + gap, zero, 1)],
        ),
        _ => (
            format!("((@ - ({root}))^2 + ({gap})^2)"),
            vec![(root.clone(), gap.clone(), 1), (root, -gap, 1)],
        ),
    }
}

fn planted() -> impl Strategy<Value = Factor> {
    prop::collection::btree_map(-3..=3, (0..6u8, 2..13), 1..3).prop_map(|factors| {
        let (texts, roots): (Vec<_>, Vec<_>) =
            factors.into_iter().map(|(place, (kind, digits))| factor(place, kind, digits)).unzip();
        (texts.join("*"), roots.concat())
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10, rng_seed: RngSeed::Fixed(4), max_shrink_iters: 20, ..Default::default() })]

    #[test]
    fn subdivision_finds_the_real_roots_that_the_complex_solvers_do(seed in any::<u64>(), shape in 0..4usize, lo in -1.5..0.0, width in 0.5..2.5) {
        let (support, m) = [(Support::Total(40), 1), (Support::Euclidean(7), 2), (Support::Max(4), 2), (Support::Total(3), 3)][shape];
        let problem = Problem::from(support.random_system(m, seed).unwrap()).in_box(Region::cube(m, lo, lo + width).unwrap());
        let boxed = by(Method::Subdivision, &problem);
        for other in COMPLEX.map(|method| by(method, &problem)) {
            prop_assert_eq!((boxed.status(), other.status(), other.solutions().len()), (Status::Certified, Status::Certified, boxed.solutions().len()));
            for (a, b) in boxed.solutions().iter().zip(other.solutions()) {
                let reach = a.radius().unwrap() + b.radius().unwrap();
                prop_assert!(a.point().iter().zip(b.point()).all(|(x, y)| (x - y).norm() <= reach));
            }
        }
    }

    /// The roots are those of `p(x + y) = q(x - y) = 0`, in either polynomial basis.
    #[test]
    fn planted_roots_get_no_false_certificate_and_no_wrong_count(p in planted(), q in planted(), chebyshev in any::<bool>()) {
        let x = if chebyshev { "T(1,x)" } else { "x" };
        let (p_text, q_text) = (p.0.replace('@', &format!("({x} + y)")), q.0.replace('@', &format!("({x} - y)")));
        let problem = problem(&format!("{p_text} + {q_text}/3\n{p_text} - {q_text}"));
        let mut roots = Vec::new();
        for (s, d) in p.1.iter().flat_map(|s| q.1.iter().map(move |d| (s, d))) {
            roots.push(([&s.0 + &d.0, &s.1 + &d.1, &s.0 - &d.0, &s.1 - &d.1].map(|part| part / ratio(2, 1)), s.2 * d.2));
        }
        let boxed = problem.clone().in_box(Region::cube(2, -1.0, 1.0).unwrap());
        for (report, in_box) in [(by(Method::Eigen, &problem), false), (by(Method::Homotopy, &problem), false), (by(Method::Subdivision, &boxed), true)] {
            let is_real = |root: &[BigRational; 4]| root[1] == ratio(0, 1) && root[3] == ratio(0, 1);
            let wanted: Vec<_> = roots.iter().filter(|root| !in_box || is_real(&root.0)).collect();
            for solution in report.solutions() {
                let exact = |x: f64| BigRational::from_float(x).unwrap();
                let within = |radius: f64| -> Vec<_> {
                    let near = |z: Complex64, part: &[BigRational]| (exact(z.re) - &part[0]).pow(2) + (exact(z.im) - &part[1]).pow(2) <= exact(radius).pow(2);
                    wanted.iter().filter(|root| solution.point().iter().zip(root.0.chunks(2)).all(|(z, part)| near(*z, part))).collect()
                };
                if let Some(radius) = solution.radius() {
                    prop_assert!(matches!(within(radius)[..], [(root, 1)] if is_real(root) == solution.is_real()), "{solution:?}");
                } else if report.status() > Status::Incomplete {
                    prop_assert!(within(1e-12).iter().any(|root| solution.multiplicity().is_none_or(|k| k == root.1)), "{solution:?}");
                }
            }
            prop_assert!(report.status() == Status::Incomplete || report.solutions().len() == wanted.len(), "{report:?}");
            prop_assert!(in_box || report.status() > Status::Incomplete, "{report:?}");
        }
    }
}

#[test]
fn systems_that_are_not_generic() {
    for (text, expected) in [
        ("x*y = 2\nx*y + y = 3", &[1][..]),
        ("x - y\n2x - 2y = 1", &[]),
        ("T(3,x)\nT(2,y)", &[1; 6]),
        ("x*y\nx + y = 0", &[2]),
        ("x^3\ny^2", &[6]),
        ("x*(x - 1)\ny*(y - x)", &[1, 1, 2]),
        ("1e-30*x^2 + x - 1", &[1, 1]),
        ("1e-120*x*y - 1e100*(y - 1)\nx^2 - 1e40", &[1, 1]),
        ("x^2 + 1e-10*(x + 2y)\ny^2 + 1e-10*(y - 2x)", &[1; 4]),
        ("(x - 1)^9*(x + 2)", &[1, 9]),
        ("cos(x) = -1\ncos(x + y) = 1/3", &[2]),
        ("cos(2x) = 1", &[2, 2]),
        ("x*y*z - 1\nx*y + y*z + z*x\nx + y + z", &[1; 6]),
    ] {
        for report in COMPLEX.map(|method| by(method, &problem(text))) {
            assert!(
                multiplicities(&report) == expected && report.status() > Status::Incomplete,
                "{text}: {report:?}"
            );
        }
    }
}

#[test]
fn a_solution_set_that_is_not_finite_is_named() {
    for text in [
        "x*(y - 1)\nx*(x - 2)",
        "x - x",
        "cos(x - y) - 1/2\n2cos(x - y) - 1",
        "x + y + z\nx*y\nx*z",
    ] {
        for report in COMPLEX.map(|method| by(method, &problem(text))) {
            assert_eq!(
                (report.status(), report.notes()),
                (Status::Incomplete, &[Note::NotFinite][..]),
                "{text}"
            );
        }
    }
}

#[test]
fn digits_agree_with_known_constants() {
    let digits = |problem: Problem, index: usize| {
        solve(&problem, &Options::default().digits(40)).unwrap().solutions()[index]
            .digits()
            .unwrap()[0]
            .clone()
    };
    let (root_two, third_of_pi) =
        ("1.414213562373095048801688724209698078570", "1.047197551196597746154214461093167628066");
    assert_eq!(digits(problem("x^2 + 2"), 1), ["0", root_two]);
    assert_eq!(
        digits(problem("T(2,x) = 3").in_box(Region::cube(1, 0.0, 2.0).unwrap()), 0),
        [root_two, "0"]
    );
    assert_eq!(digits(problem("cos(x) = 1/2"), 0), [third_of_pi, "0"]);
    assert_eq!(
        digits(problem("sin(x/2) = 1/2").in_box(Region::cube(1, 0.0, 2.0).unwrap()), 0),
        [third_of_pi, "0"]
    );
    assert!(solve(&problem("x"), &Options::default().digits(0)).is_err());
}

#[test]
fn claims_are_withheld_where_nothing_is_proved() {
    let report = solve(&problem("x^2 = 2"), &Options::default().certify(false)).unwrap();
    assert!(
        report.status() == Status::Numerical
            && report.solutions().iter().all(|solution| !solution.is_certified())
    );
    assert_eq!(complex_roots(&["x^2 = pi"]).unwrap().notes(), [Note::RoundedConstants]);
    assert_eq!(complex_roots(&["x^2 - 2*sqrt(2)*x + 2"]).unwrap().status(), Status::Incomplete);
    assert_eq!(complex_roots(&["exp(x) = 2"]), Err(Error::NeedsBox));
    // The two roots round to one double, so no ball around it holds just the further one.
    let twins = complex_roots(&["(x - 1)*(x - 1 - 1e-30)"]).unwrap();
    assert!(
        twins.status() == Status::Certified
            && twins.solutions().len() == 2
            && !twins.solutions()[0].is_certified()
    );
}

#[test]
fn cosine_solutions_repeat_in_a_box() {
    let problem = problem("cos(x + 2y) = 1/3\ncos(3x) + cos(y) = 1/5")
        .in_box(Region::cube(2, -4.0, 7.0).unwrap());
    let [boxed, repeated] =
        [Method::Subdivision, Method::Homotopy].map(|method| by(method, &problem));
    assert!(boxed.solutions().len() > 20 && boxed.solutions().len() == repeated.solutions().len());
}

#[test]
fn given_points_are_judged_one_by_one_and_as_a_whole() {
    let point = |x: f64| vec![x.into()];
    for problem in
        [problem("x^2 = 2"), problem("x^2 = 2").in_box(Region::cube(1, -2.0, 2.0).unwrap())]
    {
        let all = certify(
            &problem,
            &[point(1.41422), point(-1.4143), point(1.4141)],
            &Options::default(),
        )
        .unwrap();
        assert_eq!(
            (all.report().status(), all.report().solutions().len(), &all.points()[0]),
            (Status::Certified, 2, &all.points()[2])
        );
        let some = certify(&problem, &[point(1.41422), point(-1.0)], &Options::default()).unwrap();
        assert!(some.report().status() == Status::Incomplete && some.points()[1].is_none());
    }
}

#[test]
fn a_tiny_root_is_neither_printed_as_zero_nor_moved_into_a_tiny_box() {
    for seed in 0..8 {
        let tiny = problem("(x + 2^-225/3)*(x - 1e-195)").method(Method::Homotopy);
        let report = solve(&tiny, &Options::default().seed(seed)).unwrap();
        assert!((report.solutions()[1].point()[0].re / 1e-195 - 1.0).abs() < 1e-13, "{report:?}");
    }
    let beside = problem("T(3,x)").in_box(Region::cube(1, 1e-90, 3e-90).unwrap());
    assert_eq!(by(Method::Aberth, &beside).solutions(), []);
}

fn by_subdivision(text: &str) -> Report {
    by(Method::Subdivision, &problem(text).in_box(Region::new([[-1.0, 1.0]; 2]).unwrap()))
}

#[test]
fn nearly_dependent_equations_have_the_roots_of_their_difference() {
    let (f, g) = ("T(15,x)*T(14,y) + T(13,y)*x + T(4,x)/3", "T(6,x) + T(7,y)*x + 0.3");
    let plain = by_subdivision(&format!("{f}\n{g}"));
    for digits in [4, 6, 8] {
        let near = by_subdivision(&format!("{f}\n{f} + 1e-{digits}*({g})"));
        assert_eq!(
            (near.status(), near.solutions().len()),
            (Status::Certified, plain.solutions().len())
        );
    }
}

#[test]
fn a_root_beside_a_common_curve_is_listed() {
    for [a, b] in [[0.0, 0.0], [0.9, -0.9], [-0.3, 0.2]] {
        let circle = "(x^2 + y^2 - 1/2)";
        let report = by_subdivision(&format!("{circle}*(x - {a})\n{circle}*(y - {b})"));
        let [root] = report.solutions() else { panic!("{a} {b}") };
        assert!((root.point()[0] - a).norm() + (root.point()[1] - b).norm() < 1e-14);
    }
}

#[test]
fn a_saturated_error_function_is_not_taken_for_zero() {
    let text = "(1 - besselj(0, x + 1))*(erf(700 + x) - erf(701))";
    let saturated = problem(text).in_box(Region::new([[-3.0, 2.0]]).unwrap());
    assert!(!by(Method::Subdivision, &saturated).notes().contains(&Note::NotFinite));
}
