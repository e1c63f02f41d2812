//! Random matrices: each theorem against a computation, and each computation against another.

mod common;

use std::collections::BTreeSet;

use cheb_poly::{Basis, Random, System};
use cheb_variety::{Error, Family, Polynomial, SingularLocus, Variety, count_solutions};
use common::*;
use ndarray::{Array1, Array2, array};
use num_integer::Integer;

fn generic_solutions(basis: Basis, a: &Array2<i64>, random: &mut Random) -> Option<usize> {
    let c = Array2::from_shape_simple_fn(a.dim(), || random.normal());
    let c0 = Array1::from_shape_simple_fn(a.nrows(), || random.normal());
    count_solutions(&System::new(basis, a.view(), c.view(), c0.view()).unwrap(), 1)
        .unwrap()
        .distinct()
}

fn parameters(random: &mut Random, count: usize) -> Vec<f64> {
    (0..count).map(|_| 2.1 * random.uniform() - 1.05).collect()
}

/// The points of a locus, and one point of each piece.
fn samples(locus: &SingularLocus, random: &mut Random) -> Vec<Vec<f64>> {
    let points = locus.points().iter().map(|p| p.coordinates().iter().map(|z| z.re).collect());
    let pieces =
        locus.pieces().iter().map(|p| p.evaluate(&parameters(random, p.dimension())).unwrap());
    points.chain(pieces).collect()
}

#[test]
fn degree_times_map_degree_counts_the_solutions() {
    let mut random = Random::new(1);
    for name in ["monomial", "tensor", "cosine", "A2", "B2", "G2", "C3"] {
        let (basis, family): (Basis, Family) = (name.parse().unwrap(), name.parse().unwrap());
        for _ in 0..if name.len() == 2 { 25 } else { 400 } {
            let m = if let Family::RootSystem(roots) = family {
                roots.rank()
            } else {
                1 + random.below(3)
            };
            let high = if name == "C3" { 1 } else { 5 - m as i64 };
            let n = 1 + random.below(5);
            let a = random_matrix(&mut random, (m, n), if name == "cosine" { -2 } else { 0 }, high);
            let (_, degree, map_degree) = figures(&Variety::new(family, a.view()).unwrap());
            let expected = degree * map_degree.unwrap_or(0);
            assert_eq!(generic_solutions(basis, &a, &mut random), Some(expected), "{name} {a}");
        }
    }
}

#[test]
fn equations_vanish_and_a_hypersurface_has_its_degree() {
    let mut random = Random::new(2);
    for (name, m, high) in [
        ("toric", 2, 4),
        ("tensor", 1, 9),
        ("tensor", 2, 3),
        ("tensor", 3, 2),
        ("U", 1, 9),
        ("cosine", 2, 2),
        ("cosine", 3, 1),
        ("A2", 2, 2),
        ("B2", 2, 1),
    ] {
        for _ in 0..40 {
            let n = 1 + random.below(4);
            let a =
                random_matrix(&mut random, (m, n), if name == "cosine" { -high } else { 0 }, high);
            let variety = Variety::new(name.parse().unwrap(), a.view()).unwrap();
            let (dimension, degree, _) = figures(&variety);
            let equations = variety.equations().unwrap().into_value();
            let x = variety.evaluate(&parameters(&mut random, m)).unwrap();
            assert!(equations.iter().all(|f| nearly_vanishes(f, &x)), "{name} {a}");
            assert!(equations.len() >= n - dimension, "{name} {a}");
            if n <= dimension + 1 {
                let degrees: Vec<_> = equations.iter().map(|f| f.degree() as usize).collect();
                assert_eq!(degrees, vec![degree; n - dimension], "{name} {a}");
            }
        }
    }
}

#[test]
fn a_lattice_basis_is_not_enough() {
    // The rational normal curve of degree d needs d(d-1)/2 quadrics.
    for d in 2..8usize {
        let a = Array2::from_shape_fn((2, d + 1), |(i, j)| [j, d - j][i] as i64);
        let equations =
            Variety::new(Family::Toric, a.view()).unwrap().equations().unwrap().into_value();
        assert_eq!(equations.len(), d * (d - 1) / 2);
        assert!(equations.iter().all(|f| f.degree() == 2 && f.terms().len() == 2));
    }
    let found = variety("toric", "3 4 5").equations().unwrap().into_value();
    assert_eq!(found, ["y^2 - x*z", "x^3 - y*z", "x^2*y - z^2"].map(poly));
}

#[test]
fn the_bounds_of_section_4_hold() {
    let mut random = Random::new(3);
    for _ in 0..1000 {
        let n = 3 + random.below(3);
        let a = random_matrix(&mut random, (2, n), 0, 6);
        let variety = Variety::new(Family::Tensor, a.view()).unwrap();
        let (bounds, (_, degree, map_degree)) =
            (variety.tensor_bounds().unwrap(), figures(&variety));
        assert_eq!(bounds.best().is_some(), map_degree.is_some());
        assert!(
            bounds.best().is_none_or(|best| degree * map_degree.unwrap() <= small(best)),
            "{a}"
        );
        assert!(bounds.newton_volume() <= bounds.box_volume());
        assert_eq!(bounds.box_polytope().unwrap().normalized_volume(), Ok(bounds.box_volume() * 4));
    }
}

#[test]
fn theorem_4_6() {
    let mut random = Random::new(4);
    for m in [2, 3].repeat(18) {
        let tops = random_matrix(&mut random, (2, m), 1, 3);
        let cube =
            (0..4i64.pow(m as u32)).map(|k| (0..m).map(|i| k >> (2 * i) & 3).collect::<Vec<_>>());
        let below = |e: &Vec<i64>| {
            tops.rows().into_iter().any(|top| e.iter().zip(top).all(|(x, y)| x <= y))
        };
        let columns: Vec<_> = cube.filter(below).collect();
        let a = Array2::from_shape_fn((m, columns.len()), |(i, j)| columns[j][i]);
        let variety = Variety::new(Family::Tensor, a.view()).unwrap();
        let (bounds, degree) = (variety.tensor_bounds().unwrap(), variety.degree().unwrap());
        assert!(bounds.is_dense() && degree.method().is_theorem());
        assert_eq!(*bounds.newton_polytope(), variety.polytope().unwrap());
        assert_eq!(bounds.box_volume(), degree.value());
        assert_eq!(generic_solutions(Basis::Tensor, &a, &mut random), Some(small(degree.value())));
    }
    assert!(!variety("tensor", "1 0; 0 1").tensor_bounds().unwrap().is_dense());
}

#[test]
fn cosine_surfaces_are_singular_where_both_methods_say() {
    let mut random = Random::new(5);
    for p in (0..125i64).map(|k| [k / 25, k / 5 % 5, k % 5]) {
        if p[2] == 0 || p[0].gcd(&p[1]).gcd(&p[2]) != 1 {
            continue;
        }
        let surface =
            Variety::new(Family::Cosine, array![[p[2], 0, -p[0]], [0, p[2], p[1]]].view()).unwrap();
        let ideal = surface.singular_ideal().unwrap().into_value();
        let exact = surface.singular_locus().unwrap().into_value();
        let superset = surface.singular_superset().unwrap().into_value();
        for x in samples(&exact, &mut random) {
            assert!(ideal.iter().all(|f| nearly_vanishes(f, &x)), "{p:?} {x:?}");
        }
        let constants = |locus: &SingularLocus| -> BTreeSet<Vec<_>> {
            let constant = |(phase, row): (&_, &Vec<i64>)| (row[..] == [0]).then_some(*phase);
            locus
                .pieces()
                .iter()
                .map(|c| c.phases().iter().zip(c.frequencies()).map(constant).collect())
                .collect()
        };
        assert_eq!(constants(&exact), constants(&superset), "{p:?}");
        assert_eq!(exact.pieces().len(), superset.pieces().len(), "{p:?}");
        assert!(
            exact
                .points()
                .iter()
                .all(|x| superset.points().iter().any(|y| x.angles() == y.angles()))
        );
    }
}

#[test]
fn the_superset_holds_every_singular_point_of_small_order() {
    let mut random = Random::new(6);
    let mut singular_points = 0;
    for _ in 0..60 {
        let a = random_matrix(&mut random, (2, 4), -2, 2);
        let surface = Variety::new(Family::Cosine, a.view()).unwrap();
        let superset = surface.singular_superset().unwrap().into_value();
        let ideal = surface.singular_ideal().unwrap().into_value();
        let angle = |k: i32| f64::from(k) * std::f64::consts::PI / 6.0;
        let mut listed = samples(&superset, &mut random);
        for piece in superset.pieces() {
            listed.extend((0..1440).map(|k| piece.evaluate(&[angle(k) / 120.0]).unwrap()));
        }
        for x in (0..144).map(|k| surface.evaluate(&[angle(k / 12), angle(k % 12)]).unwrap()) {
            if ideal.iter().all(|f| nearly_vanishes(f, &x)) {
                let is_x = |y: &Vec<f64>| x.iter().zip(y).all(|(x, y)| (x - y).abs() < 1e-9);
                assert!(listed.iter().any(is_x), "{a} {x:?}");
                singular_points += 1;
            }
        }
    }
    assert!(singular_points > 500);
}

#[test]
fn space_curves_are_singular_exactly_where_the_superset_says() {
    let mut random = Random::new(7);
    for _ in 0..515 {
        let n = 2 + random.below(3);
        let curve =
            Variety::new(Family::Cosine, random_matrix(&mut random, (1, n), 1, 18).view()).unwrap();
        let [nodes, superset] = [curve.singular_locus(), curve.singular_superset()].map(|locus| {
            locus
                .unwrap()
                .value()
                .points()
                .iter()
                .map(|p| p.angles().unwrap().to_vec())
                .collect::<Vec<_>>()
        });
        assert_eq!(nodes, superset);
        let is_embedded = nodes.is_empty() && figures(&curve).2 == Some(2);
        assert_eq!(curve.curve().unwrap().is_embedding(), Ok(is_embedded));
    }
}

#[test]
fn u_curves_have_the_singular_points_that_singular_finds() {
    // How many points have multiplicity at least 2, 3 and 4: the degrees of the radicals of the
    // ideals of derivatives, computed with the computer algebra system Singular.
    for (a, expected) in [
        ("3 9", [6, 0, 0]),
        ("4 7", [9, 0, 0]),
        ("5 7", [2, 2, 0]),
        ("6 10", [4, 0, 0]),
        ("7 10", [27, 0, 0]),
        ("5 11", [1, 1, 1]),
        ("8 11", [33, 1, 0]),
        ("9 14", [43, 1, 1]),
        ("13 7", [32, 2, 0]),
        ("8 0 14 8", [8, 0, 0]),
        ("1 5", [0, 0, 0]),
    ] {
        let curve = variety("U", a);
        let (locus, ideal) =
            (curve.singular_locus().unwrap().into_value(), curve.singular_ideal().unwrap());
        let at_least = |k| locus.points().iter().filter(|p| p.multiplicity() >= Some(k)).count();
        assert_eq!([2, 3, 4].map(at_least), expected, "{a}");
        for point in locus.points().iter().filter(|p| p.coordinates().iter().all(|z| z.im == 0.0)) {
            let x: Vec<_> = point.coordinates().iter().map(|z| z.re).collect();
            assert!(ideal.value().iter().all(|f| nearly_vanishes(f, &x)), "{a}");
        }
    }
}

#[test]
fn large_surfaces() {
    assert_eq!(figures(&variety("tensor", "9 2 5 11 0; 1 12 4 7 3")), (2, 191, Some(1)));
    let f = equation(&variety("tensor", "3 1 4; 1 4 2"));
    let t = |k, name: &str| Polynomial::chebyshev_t(k).unwrap().compose(&[poly(name)]).unwrap();
    let map = [(3, 1), (1, 4), (4, 2)]
        .map(|(a, b)| poly("x*y").compose(&[t(a, "x"), t(b, "y")]).unwrap());
    assert_eq!(f.degree(), 22);
    assert!(f.compose(&map).unwrap().is_zero());
}

#[test]
fn the_seed_changes_nothing() {
    let surface = variety("tensor", "0 2 4 1; 3 2 1 2");
    let other = surface.clone().with_seed(99);
    assert_eq!((surface.degree(), surface.equations()), (other.degree(), other.equations()));
}

#[test]
fn bad_and_oversized_input_is_refused() {
    let invalid = |family: &str, a: Array2<i64>| {
        matches!(Variety::new(family.parse().unwrap(), a.view()), Err(Error::Invalid(_)))
    };
    assert!(invalid("tensor", array![[1, -1]]) && invalid("toric", Array2::zeros((0, 3))));
    assert!(invalid("U", array![[1], [2]]) && invalid("A3", array![[1], [2]]));
    let too_large = |error: Option<Error>| matches!(error, Some(Error::TooLarge { .. }));
    assert!(too_large(Variety::new(Family::Cosine, array![[i64::MIN]].view()).err()));
    let huge = variety("tensor", "999999937 5 1; 3 999999929 7");
    assert_eq!(*huge.dimension().unwrap().value(), 2);
    assert!(too_large(huge.degree().err()) && too_large(huge.equations().err()));
    for family in ["tensor", "U", "cosine"] {
        let huge = variety(family, "999999937 999999929");
        assert_eq!(figures(&huge).1, 999999937);
        assert!(too_large(huge.equations().err()) && too_large(huge.singular_locus().err()));
        assert!(too_large(huge.curve().unwrap().discriminant().err()));
    }
    for text in ["", "x", "x0", "x1^", "2x1", "x1 +", "x1^-1", "x999", "x1^4294967295*x2"] {
        assert!(text.parse::<Polynomial>().is_err(), "{text}");
    }
    assert!(too_large(poly("x^4000000000").compose(&[poly("x^2")]).err()));
    assert!(matches!(poly("x*y").evaluate(&point("1")), Err(Error::Invalid(_))));
}
