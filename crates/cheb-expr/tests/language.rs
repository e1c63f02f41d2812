//! The equation language.

use cheb_expr::{Equations, ErrorKind, constant};
use cheb_poly::{Basis, System};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn system(text: &str) -> System {
    Equations::parse(text).unwrap().to_system().unwrap().unwrap()
}

#[track_caller]
fn assert_refused(text: &str, place: (usize, usize), cause: &str) {
    let error = Equations::parse(text).unwrap_err();
    assert!(error.line_and_column() == Some(place) && error.to_string().contains(cause), "{error}");
}

#[test]
fn spellings_give_the_same_system() {
    for text in [
        "\u{feff}# a title\r\n\r\n3a^2*b == 0.1  # first\r\n\ta - b/2\r\n",
        "3·a²·b − 1e−1\ra – 0.5b",
        "% MATLAB\n3.*a.^2.*b ...\n - .1;\na - b./2;",
        "3*a**2*b - 1/10, a - b*2**-1",
        "2\n 3*a^2*b\n - 1.0E-01;\n a - 5.0E-01*b;\n\nTITLE : it's <over>\nTHE SOLUTIONS :",
        "a, b\n0\n3*a^2*b-1/10,\na-1/2*b",
        "3(a)(a)b = 0.1; [a - {b/2}]",
    ] {
        assert_eq!(system(text), system("3*a^2*b - 1/10\na - b/2"), "{text}");
    }
    assert_eq!(
        system("T_3(x) + T₂(x) + T_{4}(x) + U2(x)"),
        system("4x^3 - 3x + T(2,x) + T(2,T(2,x)) + 4x^2 - 1")
    );
}

#[test]
fn precedence_and_constants() {
    for (text, value) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("6/3*2", 4.0),
        ("2π", std::f64::consts::TAU),
        ("√9 + np.log(np.e)", 4.0),
        ("acos(-1)", std::f64::consts::PI),
    ] {
        assert_eq!(constant(text), Ok(value), "{text}");
    }
    assert!(constant("log(0)").is_err() && constant("x").is_err() && constant("1e999").is_err());
    assert_eq!(Equations::parse("x10\nx2\nx1").unwrap().variables(), ["x1", "x2", "x10"]);
}

#[test]
fn faults_are_named_with_their_place() {
    assert_refused("x + y\r\n  sine(x)", (2, 3), "did you mean `sin`");
    assert_refused("x*(y + 1\nx - y", (1, 3), "never closed");
    assert_refused("x² - 0,5", (1, 7), "decimals with a point");
    assert_refused("1/2x - 1", (1, 4), "inside or outside");
    assert_refused("x = 1 = 2", (1, 7), "one `=`");
    assert_refused("x - 1 000", (1, 7), "operator is missing");
    assert_refused("x/(1 - 1)", (1, 2), "division by zero");
    assert_refused("T(-1,x)", (1, 2), "whole number");
    assert_refused("x, y\n65521\nx, y", (2, 1), "finite field");
    assert_refused("3\nx;\ny;", (3, 3), "announces 3");
    assert!(Equations::parse("e^x - 2").unwrap_err().to_string().contains("exp(x)"));
}

#[test]
fn bases_are_recognised() {
    let basis = |text: &str| {
        Equations::parse(text).unwrap().to_system().unwrap().map(|system| system.basis())
    };
    assert_eq!(
        [basis("x^2 - 2"), basis("T(2,x)*x"), basis("cos(2*x)^2 - 1/3")],
        [Basis::Monomial, Basis::Tensor, Basis::Cosine].map(Some)
    );
    assert_eq!(
        [
            basis("cos(x) - x"),
            basis("cos(x/2)"),
            basis("cos(x + 1)"),
            basis("1/x - 1"),
            basis("x - pi")
        ],
        [None; 5]
    );
    assert_eq!(
        system("2*cos(x)*cos(y)\ncos(y - x)"),
        system("cos(x + y) + cos(x - y)\ncos(x - y)")
    );
    assert!(Equations::parse("x - pi").unwrap().to_rounded_system().unwrap().is_some());
    let complex = Equations::parse("1\n(1 + 2*i)*x + i^2;").unwrap();
    assert!(complex.formulas().is_err() && !complex.to_system().unwrap().unwrap().is_real());
    assert_eq!(Equations::parse(&complex.to_string()).unwrap(), complex);
}

#[test]
fn horner_forms_are_read_and_excesses_refused() {
    let horner = format!("{}1{}", "1 + x*(".repeat(2100), ")".repeat(2100));
    let equations = Equations::parse(&horner).unwrap();
    assert!((equations.formulas().unwrap().values(&[0.5]).unwrap()[0] - 2.0).abs() < 1e-14);
    assert_eq!(equations.to_system().unwrap().unwrap().equations()[0].terms().len(), 2101);
    for text in [
        "(".repeat(50_000),
        "-".repeat(500_000),
        "x^2000000".into(),
        "x - 9^9^9^9".into(),
        "x - 1e99999".into(),
        "(9^9999)^9999*x".into(),
    ] {
        assert_eq!(Equations::parse(&text).unwrap_err().kind(), ErrorKind::TooLarge);
    }
    for text in
        ["(x + y + 1)^5000\nx - y", "T(9999,T(9999,x))", "(1 + cos(x) + cos(y))^9000\ncos(x)"]
    {
        assert_eq!(
            Equations::parse(text).unwrap().to_system().unwrap_err().kind(),
            ErrorKind::TooLarge
        );
    }
}

fn expression(
    functions: &'static [&'static str],
    operators: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["x", "y", "x", "y", "2", "0.3", "(-7/4)"][..])
        .prop_map(String::from);
    leaf.prop_recursive(4, 24, 2, move |inner| {
        prop_oneof![
            (inner.clone(), prop::sample::select(operators), inner.clone())
                .prop_map(|(a, operator, b)| format!("({a}){operator}({b})")),
            (prop::sample::select(functions), inner.clone())
                .prop_map(|(function, a)| format!("{function}{a})")),
            (inner, 0..4).prop_map(|(a, n)| format!("({a})^{n}")),
        ]
    })
}

const ALL: &[&str] = &[
    "-(", "T(3,", "U(4,", "sin(", "cos(", "tan(", "exp(", "log(", "sqrt(", "sinh(", "cosh(",
    "tanh(", "asin(", "acos(", "atan(", "abs(", "(pi*",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(3), ..Default::default() })]

    #[test]
    fn printing_and_parsing_are_inverse(text in expression(ALL, &["+", "-", "*", "/", "^"])) {
        let Ok(first) = Equations::with_variables(&[&text, "x - y"], &["x", "y"]) else { return Ok(()) };
        let second = Equations::parse(&first.to_string()).unwrap();
        prop_assert_eq!(second.to_string(), first.to_string());
        let [a, b] = [&first, &second].map(|equations| equations.formulas().unwrap().values(&[0.4, 0.7]).unwrap()[0]);
        prop_assert!(a == b || a.is_nan() && b.is_nan(), "{a} {b}");
    }

    #[test]
    fn jacobians_match_differences(text in expression(ALL, &["+", "-", "*", "/", "^"])) {
        let Ok(equations) = Equations::with_variables(&[&text, "x - y"], &["x", "y"]) else { return Ok(()) };
        let formulas = equations.formulas().unwrap();
        let difference = |h: f64| (formulas.values(&[0.41 + h, 0.73]).unwrap()[0] - formulas.values(&[0.41 - h, 0.73]).unwrap()[0]) / (2.0 * h);
        let (slope, value) = (formulas.jacobian(&[0.41, 0.73]).unwrap()[[0, 0]], formulas.values(&[0.41, 0.73]).unwrap()[0]);
        if slope.abs() + value.abs() < 1e4 && (difference(1e-4) - difference(1e-6)).abs() < 1e-3 {
            prop_assert!((difference(1e-6) - slope).abs() < 1e-4, "{slope}");
        }
    }

    #[test]
    fn expansion_keeps_the_values(text in expression(&["-(", "T(2,", "U(3,"], &["+", "-", "*"])) {
        let equations = Equations::with_variables(&[&text, "x - y"], &["x", "y"]).unwrap();
        let expanded = cheb_expr::Formulas::from_system(&equations.to_system().unwrap().unwrap()).unwrap();
        let point = [0.4, -0.7].map(|x| cheb_expr::Interval::new(x, x).unwrap());
        let [a, b] = [equations.formulas().unwrap(), &expanded].map(|formulas| formulas.enclose(&point).unwrap().unwrap()[0]);
        prop_assert!(a.intersection(&b).is_some());
    }

    #[test]
    fn no_text_causes_a_panic(bytes in prop::collection::vec(any::<u8>(), 0..40), words in "[xyTUie0-9(),;=*/^+ .\n_²−π√#%\\[\\]{}-]{0,30}") {
        for text in [String::from_utf8_lossy(&bytes).into_owned(), words] {
            match Equations::parse(&text) {
                Ok(equations) => prop_assert!(Equations::with_variables(equations.variables(), equations.variables()).is_ok()),
                Err(error) => prop_assert!(!error.to_string().is_empty()),
            }
        }
    }
}

#[test]
fn lists_are_read_as_they_are_pasted() {
    for text in [
        "[a**2 - 3, T(2,a) = b]",
        "{a^2-3,T(2,a)==b};",
        "F = [\n  a^2\n  - 3,  # first\n  T(2, a) - b,\n]\n",
        "(a^2 - 3; T(2,a) - b)",
    ] {
        assert_eq!(system(text), system("a^2 - 3\nT(2,a) - b"), "{text}");
    }
    assert_eq!(Equations::parse("_b - _a[2]\n_b^2 - 1").unwrap().variables(), ["_a2", "_b"]);
    assert_refused("[a - 0,5*b, b^2 - 1]", (1, 7), "decimals");
    assert_refused("[a^2-0,5*b,b-2]", (1, 8), "decimals");
    assert_refused("a, b\na^2 - 1\nb - 2", (1, 1), "need not be listed");
    assert_refused("a = 1_000", (1, 6), "without `_`");
    assert_refused("a = 2j**2", (1, 6), "brackets");
    assert_refused("a^2 + b^2\n+ a*b\na - b", (2, 1), "end each equation with `;`");
    assert!(
        Equations::parse("f = a^2 - b\ng = a + b")
            .unwrap_err()
            .to_string()
            .contains("leave out `f =`")
    );
}

#[test]
fn complex_text_stays_in_the_chebyshev_basis() {
    assert_eq!(system("T(312,x) + 0.9 - 1e-11*I").equations()[0].terms().len(), 2);
    for (text, expanded) in [
        ("(T(3,x) + I)*(T(3,x) - I)", "T(6,x)/2 + 3/2 + 0*I"),
        ("T(3,I)*T(2,x) + U(2,I) + I^7", "-7*I*T(2,x) - 5 - I"),
        ("T(3,I*x)", "-I*T(3,x) - 6*I*x"),
        ("T(2,I*T(5,x))", "-T(10,x) - 2 + 0*I"),
    ] {
        assert_eq!(system(text), system(expanded), "{text}");
        assert_eq!(system(text).basis(), Basis::Tensor);
    }
    let shifted = Equations::parse("T(300, x + I/1000)").unwrap();
    assert!(shifted.expansion_cost() < 1e8);
    let costly = Equations::parse("U(1000000,I)*T(2,x) - 1").unwrap();
    assert_eq!(costly.to_system().unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn the_imaginary_unit_is_read_only_where_a_variable_would_be_too_many() {
    let unit =
        |text: &str| Equations::parse(text).map(|read| read.imaginary_unit().map(str::to_owned));
    for name in ["i", "j", "I", "im"] {
        let text = format!("z^2 + 2{name}*z - 3");
        assert_eq!(
            (unit(&text), system(&text)),
            (Ok(Some(name.into())), system("1\nz^2 + 2*i*z - 3;"))
        );
        assert_eq!(unit(&format!("{text}; {name} - 1")), Ok(None));
    }
    assert_eq!(unit("i^2 - 2"), Ok(None));
    assert!(unit("z + i + j; z*i - 1").is_err() && unit("w + z + i").is_err());
    assert!(
        Equations::with_variables(&["z^2 - 2j"], &["z"]).is_ok_and(|read| read.formulas().is_err())
    );
}
