//! The figures of Sections 2, 4, 5, 6.3 and 6.4 of the paper, corrected where the printed ones are
//! wrong.

mod common;

use cheb_variety::{Polynomial, SingularLocus, implicitize};
use common::*;
use ndarray::Array2;
use num_rational::BigRational;

const RUNNING: &str = "1 1 2; 2 1 3";

const SEXTIC: &str = "16*x2^6 - 16*x1^2*x2^3*x3 + 4*x1^4 - 24*x2^4 + 12*x1^2*x2*x3 + 8*x2^3*x3 - 4*x1^2 + \
         9*x2^2 - 6*x2*x3 + x3^2";

/// The degree, `m! vol(P_A)`, and the two bounds of Proposition 4.4.
fn chain(a: &str) -> [usize; 4] {
    let variety = variety("tensor", a);
    let bounds = variety.tensor_bounds().unwrap();
    let support = variety.polytope().unwrap().normalized_volume().unwrap();
    [variety.degree().unwrap().value(), &support, bounds.newton_volume(), bounds.box_volume()]
        .map(small)
}

fn points(locus: &SingularLocus) -> Vec<Vec<f64>> {
    locus.points().iter().map(|p| p.coordinates().iter().map(|z| z.re).collect()).collect()
}

/// Each singular curve as its constant coordinate, the value of that, and the other equation.
#[track_caller]
fn assert_curves(a: &str, expected: &[(usize, f64, &str)]) {
    let locus = variety("cosine", a).singular_locus().unwrap().into_value();
    assert_eq!(locus.pieces().len(), expected.len());
    for &(i, value, relation) in expected {
        assert!(locus.pieces().iter().any(|curve| {
            curve.frequencies()[i] == [0]
                && curve.phases()[i].cos() == value
                && curve.relation() == Some(&poly(relation).primitive_part())
        }));
    }
}

#[test]
fn section_2() {
    assert_eq!(figures(&variety("toric", "5 7")), (1, 7, Some(1)));
    assert_eq!(figures(&variety("toric", "10 14")), (1, 7, Some(2)));
    assert_equation("toric", "5 7", "x^7 - y^5");
    assert_equation("toric", RUNNING, "x*y - z");
    assert_eq!(figures(&variety("toric", RUNNING)), (2, 2, Some(1)));
    assert_eq!(chain(RUNNING)[1], 2);
}

#[test]
fn remark_4_3() {
    assert_eq!(figures(&variety("tensor", "1 2 3; 1 2 3")).0, 2);
    assert_eq!(figures(&variety("tensor", "2 2 2; 2 2 2")), (1, 1, None));
}

#[test]
fn example_4_5() {
    assert_equation(
        "tensor",
        RUNNING,
        "48*x1^2*x2^5 - 16*x2^7 - 20*x1*x2^4*x3 - 6*x1^4*x2 - 22*x1^2*x2^3 + 8*x2^5 + \
         2*x2^3*x3^2 + x1^3*x3 + 3*x1*x2^2*x3 + 3*x1^2*x2 - x2^3",
    );
    assert_eq!(chain(RUNNING), [7, 2, 11, 12]);
    let bounds = variety("tensor", RUNNING).tensor_bounds().unwrap();
    assert_eq!(bounds.newton_polytope().vertices(), [[0, 0], [0, 3], [1, 0], [2, 1], [2, 3]]);
    assert_eq!(bounds.box_polytope().unwrap().vertices(), [[-2, -3], [-2, 3], [2, -3], [2, 3]]);
}

#[test]
fn example_4_7() {
    let a = "1 0 0 2 2 0; 0 1 0 2 0 2; 0 0 1 0 2 2";
    assert_eq!(chain(a), [28, 28, 40, 40]);
    let printed = [
        "2*x2^2*x5 - 2*x1^2*x6 - x5 + x6",
        "2*x3^2*x4 - 2*x1^2*x6 - x4 + x6",
        "4*x2^2*x3^2 - 2*x2^2 - 2*x3^2 - x6 + 1",
        "4*x1^2*x3^2 - 2*x1^2 - 2*x3^2 - x5 + 1",
        "4*x1^2*x2^2 - 2*x1^2 - 2*x2^2 - x4 + 1",
    ];
    assert_eq!(variety("tensor", a).equations().unwrap().into_value(), printed.map(poly));
}

#[test]
fn theorem_4_8_and_the_matrices_after_it() {
    let bounds = variety("tensor", RUNNING).tensor_bounds().unwrap();
    let bound = bounds.surface_bound().unwrap();
    assert_eq!([small(bound.value()), bound.alpha(), bound.beta()], [7, 2, 2]);
    for (a, bound, best, degree, map_degree) in
        [("2 0 2; 0 2 2", 8, 8, 2, 4), ("1 2 4; 0 2 4", 16, 16, 8, 2), ("0 1 1; 1 1 3", 4, 3, 3, 1)]
    {
        let variety = variety("tensor", a);
        let bounds = variety.tensor_bounds().unwrap();
        assert_eq!(small(bounds.surface_bound().unwrap().value()), bound);
        assert_eq!(bounds.best().map(small), Some(best));
        assert_eq!(figures(&variety), (2, degree, Some(map_degree)));
    }
    assert_equation("tensor", "2 0 2; 0 2 2", "x*y - z");
    assert_equation(
        "tensor",
        "1 2 4; 0 2 4",
        "32*x1^8 - 64*x1^6 - 16*x1^4*x2^2 + 4*x1^4*x3 + 44*x1^4 + 16*x1^2*x2^2 - 4*x1^2*x3 - \
         12*x1^2 - 2*x2^2 + x3 + 1",
    );
    assert_eq!(figures(&variety("tensor", "3 6 1; 0 0 1")).2, Some(3));
}

#[test]
fn cosine_degrees() {
    // The degree, m! vol(P_cos), deg π₁, the lattice index, the pairs and the vertices.
    for (a, expected) in [
        ("1 0 0 2; 0 1 0 3; 0 0 1 0", [6, 24, 4, 1, 12, 6]),
        (RUNNING, [3, 6, 2, 1, 3, 6]),
        ("4 4 6 7 9 2; 8 4 1 2 6 7", [129, 258, 2, 1, 129, 8]),
    ] {
        let variety = variety("cosine", a);
        let d = variety.cosine_degree().unwrap();
        let factors =
            [d.normalized_volume(), &d.projection_degree(), d.lattice_index(), &d.solution_pairs()];
        assert_eq!(figures(&variety).1, expected[0]);
        assert_eq!(factors.map(small), expected[1..5]);
        assert_eq!(variety.polytope().unwrap().vertices().len(), expected[5]);
    }
}

#[test]
fn examples_5_4_and_5_5() {
    assert_equation("cosine", "1 0 0 2; 0 1 0 3; 0 0 1 0", &SEXTIC.replace("x3", "x4"));
    assert_equation("cosine", RUNNING, "x^2 + y^2 + z^2 - 2*x*y*z - 1");
    // At x = (y + 1/y)/2, the choices of sign for the square root give y and 1/y.
    let y = point("2 5/3 -7");
    let x: Vec<_> = y.iter().map(|y| (y + y.recip()) / &point("2")[0]).collect();
    let binomial = |signs: usize| {
        let chosen: Vec<_> =
            (0..3).map(|j| y[j].pow(if signs >> j & 1 == 1 { -1 } else { 1 })).collect();
        equation(&variety("toric", RUNNING)).evaluate(&chosen).unwrap()
    };
    let square = poly("16*x^2").compose(&[equation(&variety("cosine", RUNNING))]).unwrap();
    assert_eq!(square.evaluate(&x), Ok((0..8).map(binomial).product()));
}

#[test]
fn examples_5_8_and_5_9() {
    let elliptope = variety("cosine", RUNNING).singular_locus().unwrap().into_value();
    assert_eq!(points(&elliptope), [[1., 1., 1.], [1., -1., -1.], [-1., 1., -1.], [-1., -1., 1.]]);
    assert!(elliptope.pieces().is_empty() && !elliptope.is_superset());

    let a = "1 0 2; 0 1 3";
    assert_equation("cosine", a, SEXTIC);
    let sextic = variety("cosine", a).singular_locus().unwrap().into_value();
    assert_eq!(points(&sextic), [[1., 1., 1.], [1., -1., -1.], [-1., 1., 1.], [-1., -1., -1.]]);
    assert_curves(
        a,
        &[(0, 0.0, "4*y^3 - 3*y + z"), (1, -0.5, "2*x^2 - z - 1"), (1, 0.5, "2*x^2 + z - 1")],
    );
}

#[test]
fn singular_curves_for_rational_entries() {
    assert_curves("1 0 1/2; 0 1 1/2", &[(2, 0.0, "x + y")]);
    assert_curves(
        "1 0 3/2; 0 1 1",
        &[
            (0, -0.5, "y - z"),
            (0, -0.5, "y + z"),
            (0, 0.5, "y^2 + z^2 - 1"),
            (2, 0.0, "4*x^3 + 2*y^2 - 3*x - 1"),
            (1, 0.0, "4*x^3 + 2*z^2 - 3*x - 1"),
        ],
    );
}

#[test]
fn the_corrected_proposition_5_6_meets_the_counterexamples() {
    let superset = |a| variety("cosine", a).singular_superset().unwrap().into_value();
    let mixed = superset("1 0 2 1; 0 1 1 2");
    let corners = [[1., 1., 1., 1.], [1., -1., -1., 1.], [0.; 4], [-1., 1., 1., -1.], [-1.; 4]];
    assert_eq!(points(&mixed), corners);
    assert!(mixed.is_superset());
    assert_eq!(points(&superset("1 3/2")), [[0.5, 0.0]]);
    let halves = superset("1 0 1/2; 0 1 1/2");
    let [line] = halves.pieces() else { panic!("{halves:?}") };
    let x = line.evaluate(&[0.4]).unwrap();
    assert!(x[0].abs() > 0.1 && (x[0] + x[1]).abs() < 1e-15 && x[2].abs() < 1e-15);
}

#[test]
fn remark_5_7_fails() {
    let surface = variety("cosine", "1 0 1 1 2; 0 1 1 2 1");
    let (equations, ones) = (surface.equations().unwrap().into_value(), point("1 1 1 1 1"));
    let slope =
        |(i, j): (usize, usize)| equations[i].derivative(j).evaluate(&ones).unwrap().to_integer();
    let jacobian =
        Array2::from_shape_fn((equations.len(), 5), slope).mapv(|x| i64::try_from(x).unwrap());
    assert_eq!(5 - cheb_polytope::rank(jacobian.view()).unwrap(), 3);
    assert!(points(surface.singular_locus().unwrap().value()).contains(&vec![1.0; 5]));
}

#[test]
fn example_6_6() {
    assert_eq!(figures(&variety("A2", RUNNING)), (2, 11, Some(1)));
    assert_equation(
        "A2",
        RUNNING,
        "y^11 - 9*x^3*y^7 - 38*x^3*y^6 - 27*y^9 + 21*x^2*y^6*z + 18*x^6*y^2 + 108*x^3*y^5 + \
         34*y^8 + 148*x^2*y^5*z - 16*x*y^5*z^2 + 72*x^6*y + 616*x^3*y^4 + 336*y^7 - 24*x^5*y*z \
         + 76*x^2*y^4*z - 128*x*y^4*z^2 + 4*y^4*z^3 + 72*x^6 + 144*x^3*y^3 - 648*y^6 - 48*x^5*z \
         - 1384*x^2*y^3*z + 8*x^4*z^2 - 256*x*y^3*z^2 + 32*y^3*z^3 - 1952*x^3*y^2 - 1984*y^5 - \
         2432*x^2*y^2*z + 320*x*y^2*z^2 + 96*y^2*z^3 - 1920*x^3*y + 5472*y^4 + 2016*x^2*y*z + \
         1536*x*y*z^2 + 128*y*z^3 + 5568*y^3 + 4992*x^2*z + 1280*x*z^2 + 64*z^3 - 21248*y^2 - \
         3072*y + 36864",
    );
}

#[test]
fn the_printed_equation_of_example_6_6_belongs_to_the_printed_map() {
    let over = |numerator: &str, denominator: i32| {
        let padded = |e: &[u32]| (0..2).map(|i| e.get(i).copied().unwrap_or(0)).collect();
        let numerator: Polynomial = poly(numerator);
        numerator
            .terms()
            .map(|(e, c)| (padded(e), BigRational::new(c.clone(), denominator.into())))
            .collect()
    };
    let third = "-9*x^3*y + 4*x^2*y^3 + 96*x^2 + 36*x*y^2 - y^4 - 268*y";
    let map = [over("x*y^2 - 4*x^2 - 4*y", 8), over("x*y - 12", 4), over(third, 128)];
    let printed = "686*y^11 + 1296*x^3*y^7 + 39690*y^10 + 18092*x^3*y^6 + 945378*y^9 - 5904*x^2*y^6*z - \
         162*x^6*y^2 + 92313*x^3*y^5 + 12144344*y^8 - 74272*x^2*y^5*z + 8704*x*y^5*z^2 - \
         108*x^6*y + 187916*x^3*y^4 + 93709716*y^7 + 576*x^5*y*z - 360304*x^2*y^4*z + \
         92672*x*y^4*z^2 - 4096*y^4*z^3 - 18*x^6 - 82371*x^3*y^3 + 463056732*y^6 + 192*x^5*z - \
         886304*x^2*y^3*z - 512*x^4*z^2 + 381184*x*y^3*z^2 - 32768*y^3*z^3 - 1107082*x^3*y^2 + \
         1519040566*y^5 - 1209472*x^2*y^2*z + 755200*x*y^2*z^2 - 98304*y^2*z^3 - 1911120*x^3*y \
         + 3351594762*y^4 - 924864*x^2*y*z + 715776*x*y*z^2 - 131072*y*z^3 - 1098900*x^3 + \
         4923796818*y^3 - 336768*x^2*z + 256000*x*z^2 - 65536*z^3 + 4622782052*y^2 + \
         2511433848*y + 600952464";
    assert_eq!(implicitize(&map, 0).unwrap().into_value(), [poly(printed)]);
}
