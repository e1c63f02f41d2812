//! The figures of Sections 3 and 6.1 of the paper, corrected where the printed ones are wrong.

mod common;

use std::f64::consts::PI;

use cheb_poly::Random;
use cheb_variety::{Error, Polynomial};
use common::*;
use num_integer::Integer;
use num_rational::BigRational;

fn t(k: usize) -> Polynomial {
    Polynomial::chebyshev_t(k).unwrap()
}

/// With `U_{-1} = 0`.
fn u(k: i64) -> Polynomial {
    if k < 0 { poly("0") } else { Polynomial::chebyshev_u(k as usize).unwrap() }
}

fn with(formula: &str, values: &[Polynomial]) -> Polynomial {
    poly(formula).compose(values).unwrap()
}

fn random_normal(random: &mut Random, length: usize) -> Vec<BigRational> {
    let entry = |_| BigRational::from_integer((2 * random.below(40) as i64 - 39).into());
    (0..length).map(entry).collect()
}

#[test]
fn theorem_3_1_and_corollary_3_2() {
    for (a, b) in (1..=12usize).flat_map(|b| (1..=b).map(move |a| (a, b))) {
        let (g, curve) = (a.gcd(&b), variety("tensor", &format!("{a} {b}")));
        let expected = with("x - y", &[t(b / g), t(a / g).compose(&[poly("y")]).unwrap()]);
        assert_eq!(equation(&curve), expected.primitive_part());
        assert_eq!(figures(&curve), (1, b / g, Some(g)));
    }
}

#[test]
fn theorem_3_3_after_dividing_by_the_gcd() {
    for (a, b) in (2..=10usize).flat_map(|b| (1..b).map(move |a| (a, b))) {
        let locus = variety("tensor", &format!("{a} {b}")).singular_locus().unwrap().into_value();
        let (a, b) = (a / a.gcd(&b), b / a.gcd(&b));
        assert_eq!(locus.points().len(), (a - 1) * (b - 1) / 2);
        let indices =
            (1..b).flat_map(|k| (1..a).map(move |l| (k, l))).filter(|(k, l)| k % 2 == l % 2);
        for (node, (k, l)) in locus.points().iter().zip(indices) {
            let expected = [k as f64 / b as f64, l as f64 / a as f64].map(|x| (PI * x).cos());
            assert!(node.coordinates().iter().zip(expected).all(|(x, y)| (x - y).norm() < 1e-14));
            assert_eq!(node.multiplicity(), Some(2));
        }
    }
}

#[test]
fn theorems_3_5_and_3_8() {
    let mut random = Random::new(1);
    for (family, a) in (1..=14).flat_map(|a| [("tensor", a), ("U", a)]) {
        let curve = curve(family, &format!("{a} {}", a + 1));
        assert!(curve.is_hyperbolic());
        for _ in 0..30 {
            assert_eq!(
                curve.real_intersections(&random_normal(&mut random, 2)).unwrap().distinct(),
                a + 1
            );
        }
    }
    let axis = curve("tensor", "6 7").real_intersections(&point("1 0")).unwrap();
    assert_eq!((axis.distinct(), axis.at_infinity()), (6, 1));
}

#[test]
fn other_plane_curves_miss_some_line() {
    for (family, a, b) in
        (2..9).flat_map(|b| (0..b).flat_map(move |a| [("tensor", a, b), ("U", a, b)]))
    {
        let curve = curve(family, &format!("{a} {b}"));
        let degree = figures(&variety(family, &format!("{a} {b}"))).1;
        let count = |v| curve.real_intersections(&point(v)).unwrap().with_multiplicity();
        assert_eq!(curve.is_hyperbolic(), count("1000 1").min(count("-1000 1")) == degree);
    }
}

#[test]
fn theorem_3_4_and_conjecture_6_1() {
    let mut random = Random::new(2);
    for trial in 0..3000 {
        let n = 2 + random.below(3);
        let row: Vec<_> = (0..n).map(|_| (1 + random.below(13)).to_string()).collect();
        let curve = curve(["tensor", "U"][trial % 2], &row.join(" "));
        match curve.real_intersections(&random_normal(&mut random, n)) {
            Ok(counts) => assert!(counts.interior() >= curve.real_lower_bound(), "{row:?}"),
            Err(error) => assert!(matches!(error, Error::Invalid(_))),
        }
    }
    assert_eq!(curve("tensor", "7 5 9").real_lower_bound(), 5);
}

#[test]
fn multiple_real_roots_and_roots_at_the_ends() {
    let counts = curve("tensor", "0 1 6").real_intersections(&point("-1 0 1")).unwrap();
    assert_eq!((counts.distinct(), counts.with_multiplicity(), counts.interior()), (4, 6, 2));
}

#[test]
fn singular_points_of_u_curves() {
    assert_equation(
        "U",
        "5 7",
        "x^7 - 6*x^5 - 5*x^4*y - 4*x^3*y^2 - 3*x^2*y^3 - 2*x*y^4 - y^5 + 10*x^3 + 12*x^2*y + \
         9*x*y^2 + 4*y^3 - 4*x - 3*y",
    );
    assert_equation(
        "U",
        "9 14",
        "x^14 - 5*x^12*y - 25*x^12 + 35*x^10*y - 5*x^8*y^3 - 5*x^6*y^5 + 150*x^10 - 25*x^6*y^4 \
         - 33*x^8*y + 2*x^6*y^3 + 13*x^4*y^5 - x^2*y^7 - y^9 - 315*x^8 + 60*x^6*y^2 + \
         60*x^4*y^4 - 5*y^8 + 270*x^6 - 120*x^4*y^2 - 45*x^2*y^4 + 20*y^6 - 81*x^4 + 72*x^2*y^2 \
         - 16*y^4",
    );
    for (a, at, cone, parameters) in [
        ("5 7", [-1, 1], "x^3 - 3*x^2*y + 3*x*y^2 - y^3", "8*x^3 + 4*x^2 - 4*x - 1"),
        ("9 14", [0, 0], "81*x^4 - 72*x^2*y^2 + 16*y^4", "16*x^4 - 12*x^2 + 1"),
    ] {
        let (variety, exact) = (variety("U", a), point(&format!("{} {}", at[0], at[1])));
        assert_eq!(equation(&variety).tangent_cone(&exact), Ok(poly(cone)));
        assert_eq!(curve("U", a).parameters_at(&exact), Ok(poly(parameters)));
        let locus = variety.singular_locus().unwrap().into_value();
        let found = locus.points().iter().find(|p| {
            p.coordinates().iter().zip(at).all(|(z, x)| (z - f64::from(x)).norm() < 1e-12)
        });
        assert_eq!(found.unwrap().multiplicity(), Some(poly(cone).degree() as usize));
    }
}

#[test]
fn example_3_7() {
    for (m, n) in (1..=13).flat_map(|m| (0..=13).map(move |n| (m, n))) {
        assert_eq!(with("2*x", &[t(m as usize)]), with("x - y", &[u(m), u(m - 2)]));
        let expected = if n >= m - 1 {
            with("x + y", &[u(m + n), u(n - m)])
        } else {
            with("x - y", &[u(m + n), u(m - n - 2)])
        };
        assert_eq!(with("2*x*y", &[t(m as usize), u(n)]), expected);
    }
    for k in 2..=14 {
        assert!(with("y^3 - 2*y - z - x - x*y*z", &[u(k - 2), u(k), u(k + 2)]).is_zero());
    }

    let quintic = "y^5 - 4*y^3 - 3*y^2*z - 2*y*z^2 + 3*y - z^3 + 2*z";
    assert_eq!(equation(&variety("U", "3 5")).compose(&[poly("y"), poly("z")]), Ok(poly(quintic)));
    // The numerator of 2 T_5((y - x)/2) - 2 T_3((z - y)/2), with x taken from equation (9).
    let difference = "x1^5 - 5*x1^3*x2^2 + 5*x1*x2^4 - x3^3*x2^5 + 3*x3*x2^5";
    let numerator = with(difference, &["3*y + y^2*z - y^3 + z", "1 + y*z", "z - y"].map(poly));
    let octic = "y^8 - 3*y^7*z + 3*y^6*z^2 - 7*y^6 - y^5*z^3 + 12*y^5*z - 5*y^4*z^2 + 15*y^4 \
                 - 10*y^3*z - 10*y^2 + 1";
    assert_eq!(
        numerator,
        with("-x1*x2*x3*x4", &[octic, quintic, "y - z + 2", "y - z - 2"].map(poly))
    );
}

#[test]
fn example_3_13() {
    let space = curve("tensor", "3 2 7");
    let coordinates = space.parametrization().unwrap();
    let [p, tilde] = [0, 1].map(|skip| space.inverse_from([0, 1, 2], skip).unwrap());
    assert_eq!(*p.numerator(), poly("-16*x^5 + 16*y^4*z + 20*x^3 - 16*y^2*z - 5*x + 2*z"));
    for (exponent, expected) in
        [(&[33][..], -4294967296i64), (&[0, 25, 7], 2147483648), (&[1], -33)]
    {
        assert!(tilde.numerator().terms().any(|term| term == (exponent, &expected.into())));
    }
    assert_eq!(tilde.numerator().compose(&coordinates), Ok(poly("x")));
    let generators = p.generators().unwrap();
    assert_eq!(generators.len(), 3);
    assert!(generators.iter().all(|g| g.compose(&coordinates).unwrap().is_zero()));
    assert_eq!(figures(&variety("tensor", "3 2 7")), (1, 7, Some(1)));

    let singular = variety("tensor", "2 3 6");
    let locus = singular.singular_locus().unwrap().into_value();
    let [node] = locus.points() else { panic!("{locus:?}") };
    assert_eq!(node.coordinates(), [0.5, 0.0, -1.0].map(Into::into));
    assert_eq!(figures(&singular).1, 6);
}

#[test]
fn lemma_3_10() {
    for (a, b, c) in
        (2..=12).flat_map(|c| (2..=c).flat_map(move |b| (2..=b).map(move |a| (a, b, c))))
    {
        let coprime = a.gcd(&(b * c)) == 1 && b.gcd(&c) == 1;
        assert_eq!(curve("tensor", &format!("{a} {b} {c}")).is_embedding(), Ok(coprime));
    }
}

#[test]
fn inverses_invert() {
    let rows = ["1 2 4", "6 7 10 15", "5 7 9", "4 6 14", "11 2 3 3 0"].map(|a| ("tensor", a));
    for (family, a) in rows.into_iter().chain([("U", "1 4"), ("U", "2 3 5"), ("U", "2 6")]) {
        let curve = curve(family, a);
        let (inverse, coordinates) =
            (curve.inverse().unwrap().unwrap(), curve.parametrization().unwrap());
        let expected = poly(&format!("{}*x", inverse.denominator()));
        assert_eq!(inverse.numerator().compose(&coordinates), Ok(expected));
        assert_eq!(curve.is_embedding(), Ok(!["4 6 14", "2 6"].contains(&a)));
    }
    assert_eq!(curve("U", "2 3").inverse(), Ok(None));
    assert_eq!(curve("tensor", "2 3 6").inverse(), Ok(None));
}

#[test]
fn section_6_1() {
    let space = curve("tensor", "2 3 7");
    let discriminant = space.discriminant().unwrap();
    let printed = "2048*x1^4*x2^5*x3 + 2304*x1^2*x2^7*x3 + 27648*x2^9*x3 + 25000*x1^8*x3^2 + \
         28125*x1^6*x2^2*x3^2 + 378460*x1^4*x2^4*x3^2 - 26112*x1^2*x2^6*x3^2 - 27648*x2^8*x3^2 \
         - 481250*x1^6*x2*x3^3 - 5797820*x1^4*x2^3*x3^3 + 3930304*x1^2*x2^5*x3^3 + \
         119808*x2^7*x3^3 + 153125*x1^6*x3^4 + 23852220*x1^4*x2^2*x3^4 - \
         19302080*x1^2*x2^4*x3^4 + 1480192*x2^6*x3^4 - 29985060*x1^4*x2*x3^5 + \
         34354880*x1^2*x2^3*x3^5 - 1229312*x2^5*x3^5 + 12850152*x1^4*x3^6 - \
         77561904*x1^2*x2^2*x3^6 + 1229312*x2^4*x3^6 + 114556512*x1^2*x2*x3^7 + \
         22588608*x2^3*x3^7 - 58353904*x1^2*x3^8 - 22588608*x2^2*x3^8 - 52706752*x2*x3^9 + \
         52706752*x3^10";
    assert_eq!(*discriminant.reduced(), poly(printed));
    assert_eq!((small(discriminant.constant()), discriminant.power()), (1 << 30, 2));
    let chambers = [
        ("0 17/4 1", 3),
        ("-1 -19/4 1", 5),
        ("-7/4 5/4 1", 5),
        ("7/4 5/4 1", 5),
        ("0 0 1", 7),
        ("-207/100 53/50 1", 5),
        ("207/100 53/50 1", 5),
    ];
    for (v, count) in chambers.into_iter().chain([("5 1 0", 3), ("-1 9 0", 3), ("1 0 0", 2)]) {
        let counts = space.real_intersections(&point(v)).unwrap();
        assert_eq!((counts.distinct(), counts.with_multiplicity()), (count, count));
    }
    let cubic = curve("tensor", "2 3").discriminant().unwrap();
    assert_eq!(*cubic.reduced(), poly("8*x^4 + 9*x^2*y^2 + 108*y^4"));
    assert_eq!(small(cubic.constant()), 4);
}

#[test]
fn discriminants_of_quadratics() {
    // v1 + 2 v2 t + (v3 + v4)(4t² - 1), and a line.
    let found = curve("U", "0 1 2 2").discriminant().unwrap();
    let expected = with("y^2 - 4*x*z + 4*z^2", &["x1", "x2", "x3 + x4 + 0*x1"].map(poly));
    assert_eq!((found.reduced(), small(found.constant())), (&expected, 4));
    assert_eq!(*curve("tensor", "0 5").discriminant().unwrap().reduced(), poly("1"));
}
