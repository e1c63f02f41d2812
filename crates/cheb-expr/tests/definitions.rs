//! Definitions, parameters, sums, and the spellings of functions.

use cheb_expr::{Equations, ErrorKind, Template, constant};

#[track_caller]
fn assert_same(text: &str, plain: &str) {
    let equations = Equations::parse(text).unwrap();
    assert_eq!(equations.to_string(), Equations::parse(plain).unwrap().to_string(), "{text}");
    assert_eq!(
        Equations::parse(&equations.to_string()).unwrap().to_string(),
        equations.to_string()
    );
}

#[test]
fn definitions_and_sums_stand_for_their_text() {
    for (text, plain) in [
        ("L := 4.2\nf(s,t) := s*cos(t)\nf(x, L*x) = L", "x*cos(4.2*x) - 4.2"),
        ("g(x) = a; g(x) := f(x)^2; f(y) := y + a; a := 1/3;", "(x + 1/3)^2 - 1/3"),
        ("f(y) := x*y\ng(x) := f(x + 1)\ng(2) = 1", "x*3 - 1"),
        ("unused := z + 1\nr := 2\n[x - r, y]", "x - 2; y"),
        ("f[x_] := Sin[x]\nf[2 t]", "sin(2*t)"),
        ("p(n,x) := sum(T(k,x)/k, k, 1, n)\np(2,y)", "T(1,y)*1 + T(2,y)/2"),
        ("Sum[x[k]^k, {k, 1, 2}]; sum(sum(j*x1, j, k, 2), (k, 2, 3))", "x1^1 + x2^2; 2*x1 + 0"),
        ("x/gamma(4) = sind(30) + floor(pi)", "x/6 - 7/2"),
        ("gamma*min + sum; sign - y0; min; sum; y0", "gamma*min + sum; sign - y0; min; sum; y0"),
    ] {
        assert_same(text, plain);
    }
}

#[test]
fn functions_have_the_spellings_of_other_programs() {
    for (texts, plain) in [
        (&["scipy.special.jv(1/2,x)", "BesselJ[0.5, x]"][..], "besselj(1/2, x)"),
        (&["special.k1(x)", "kv(1,x)", "BesselK[1,x]"], "besselk(1, x)"),
        (&["airy(x)[2]", "airy(2,x)", "AiryBi[x]"], "airybi(x)"),
        (&["np.arcsinh(x)", "ArcSinh[x]"], "asinh(x)"),
        (&["Max[x, 1, 2]", "np.maximum(x, 2)"], "-min(-x, -2)"),
        (&["bessely(sqrt(2), x)"], "yv(sqrt(2), x)"),
    ] {
        texts.iter().for_each(|text| assert_same(text, plain));
    }
}

#[test]
fn constants_have_their_known_values() {
    for (text, value) in [
        ("gamma(1/2)^2/pi", 1.0),
        ("gamma(6)", 120.0),
        ("besselj(1/2, 2)*sqrt(pi)/sin(2)", 1.0),
        ("besselk(pi/(2*pi), 3)*exp(3)/sqrt(pi/6)", 1.0),
        ("erf(0.3) + erfc(0.3)", 1.0),
        ("airyai(0)*gamma(2/3)*9^(1/3)", 1.0),
        ("round(2.5) + round(-3.5) + floor(-0.1) + ceil(0.1) + sign(-pi)", -3.0),
        ("cosd(60) + log10(1000) + log2(8) + cbrt(-27)", 3.5),
    ] {
        assert_eq!(constant(text), Ok(value), "{text}");
    }
}

#[test]
fn a_parameter_replaces_a_definition() {
    let template = Template::new(&["L := 1", "M := 2*L", "x = M"]);
    assert_eq!(template.clone().set("L", "0.1").equations(), Equations::parse("x - 1/5"));
    for [name, value] in [["L", "x"], ["L", "M"], ["L", "1 2"], ["pi", "3"], ["a b", "3"]] {
        assert!(template.clone().set(name, value).equations().is_err(), "{name} {value}");
    }
    assert!(template.variables(&["x", "L"]).equations().is_err());
}

#[test]
fn faults_have_their_place() {
    for (text, place, words) in [
        ("f(x) := g(x)\ng(x) := 1 + f(x)\nf(y)", (2, 14), "recursive"),
        ("a := a + 1\nx", (1, 6), "recursive"),
        ("a := 1\na := 2\nx", (2, 1), "twice"),
        ("sin(x) := x\nx", (1, 1), "name of a constant or a function"),
        ("x + a := 2", (1, 1), "a definition has"),
        ("f(x,x) := x\nx", (1, 1), "listed twice"),
        ("f(x) := x = 2\nx", (1, 11), "no `=`"),
        ("f(x) := x\nf(x,1)", (2, 2), "takes 1 argument"),
        ("a := 2\na(x + 1)", (2, 1), "`a*(…)`"),
        ("gamma(x - 1) = gamma; x = 2", (1, 1), "both a function and a variable"),
        ("besselj(x, 2)", (1, 8), "constant"),
        ("sum(x, k, 1, 2.5)", (1, 14), "whole number"),
        ("x[1][2] = 3", (1, 5), "one index"),
        ("sum(x[k][2], k, 1, 1)", (1, 8), "one index"),
        ("airy(x)[0][2]", (1, 10), "airy(x)[k]"),
        ("sum(x, 1, 2)", (1, 8), "sum(term, k, from, to)"),
    ] {
        let error = Equations::parse(text).unwrap_err();
        assert!(
            error.line_and_column() == Some(place) && error.to_string().contains(words),
            "{text}: {error}"
        );
    }
}

#[test]
fn an_expansion_past_the_limit_is_refused() {
    let doubling: String =
        (1..60).map(|k| format!("f{k}(x) := f{0}(x) + f{0}(x + 1)\n", k - 1)).collect();
    let deep: String = (0..5000).map(|k| format!("a{k} := a{} + 1\n", k + 1)).collect();
    for text in [
        "sum(x^k, k, 1, 1e12)".into(),
        "sum(sum(sum(x, i, 1, 999), j, 1, 999), k, 1, 999)".into(),
        format!("f0(x) := x\n{doubling}f59(y)"),
        format!("{deep}x = a0"),
    ] {
        assert_eq!(Equations::parse(&text).unwrap_err().kind(), ErrorKind::TooLarge, "{text:.60}");
    }
}
