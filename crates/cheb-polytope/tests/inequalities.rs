//! Vertices from inequalities, against closed forms, round trips and Cramer's rule.

mod families;

use cheb_polytope::{BigInt, BigRational, Error, Polytope};
use families::{axis, cross_polytope, cube, cyclic, permutohedron, random_polytope, seeded};
use proptest::collection::vec;
use proptest::prelude::*;

type Constraint = (Vec<i64>, i64);

fn box_sides(d: usize, low: i64, high: i64) -> impl Iterator<Item = Constraint> {
    (0..d).flat_map(move |i| [(axis(d, i, 1), -low), (axis(d, i, -1), high)])
}

fn round_trip(polytope: &Polytope) -> Result<Polytope, Error> {
    let found = Polytope::from_constraints(polytope.inequalities(), polytope.equations())?;
    assert_eq!((found.facets(), found.equations()), (polytope.facets(), polytope.equations()));
    Ok(found)
}

fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn determinant(rows: &[Vec<i64>]) -> i64 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let minor = |j: usize| rest.iter().map(|r| [&r[..j], &r[j + 1..]].concat()).collect::<Vec<_>>();
    (0..first.len()).rev().fold(0, |sum, j| first[j] * determinant(&minor(j)) - sum)
}

/// The feasible solutions of every choice of `d` constraints as equations.
fn vertices_by_cramer(constraints: &[Constraint]) -> Vec<Vec<BigRational>> {
    let d = constraints[0].0.len();
    let mut vertices = Vec::new();
    for choice in (0u32..1 << constraints.len()).filter(|c| c.count_ones() as usize == d) {
        let replaced = |column: usize| {
            let chosen = constraints.iter().enumerate().filter(|(i, _)| choice >> i & 1 == 1);
            let row =
                |(a, b): &Constraint| (0..d).map(|j| if j == column { -b } else { a[j] }).collect();
            determinant(&chosen.map(|(_, constraint)| row(constraint)).collect::<Vec<_>>())
        };
        let (x, t) = ((0..d).map(replaced).collect::<Vec<_>>(), replaced(d));
        if t != 0 && constraints.iter().all(|(a, b)| (dot(a, &x) + b * t) * t.signum() >= 0) {
            vertices.push(x.iter().map(|&x| BigRational::new(x.into(), t.into())).collect());
        }
    }
    vertices.sort();
    vertices.dedup();
    vertices
}

fn constraints(d: usize, most: usize) -> impl Strategy<Value = Vec<Constraint>> {
    vec((vec(-2i64..=2, d), -2i64..=4), 0..=most)
}

#[test]
fn the_families_come_from_their_inequalities() {
    for d in 1..=7 {
        assert_eq!(Polytope::from_inequalities(box_sides(d, 0, 1)), Ok(cube(d)));
        let signs = |k: i64| ((0..d).map(|i| 1 - 2 * (k >> i & 1)).collect::<Vec<_>>(), 1);
        assert_eq!(Polytope::from_inequalities((0..1 << d).map(signs)), Ok(cross_polytope(d)));
        assert_eq!(round_trip(&cyclic(12, d)), Ok(cyclic(12, d)));
    }
    for n in 1..=5 {
        let subset_sum = |set: i64| {
            let size = i64::from(set.count_ones());
            ((0..n).map(|i| set >> i & 1).collect::<Vec<_>>(), -size * (size + 1) / 2)
        };
        let all = (1 << n) - 1;
        let found = Polytope::from_constraints((0..all).map(subset_sum), [subset_sum(all)]);
        assert_eq!(found, Ok(permutohedron(n)));
    }
}

#[test]
fn thousands_of_redundant_inequalities_change_nothing() {
    let normals = (0..7i64.pow(5)).map(|k| [0, 1, 2, 3, 4].map(|i| k / 7i64.pow(i) % 7 - 3));
    let supporting = normals.map(|a| (a, a.iter().map(|&x| (-x).max(0)).sum::<i64>()));
    assert_eq!(Polytope::from_inequalities(supporting), Ok(cube(5)));
}

#[test]
fn degenerate_systems_are_solved_or_named() {
    let solve = |inequalities: &[(&[i64], i64)], equations: &[(&[i64], i64)]| {
        match Polytope::from_constraints(inequalities.iter().copied(), equations.iter().copied()) {
            Ok(polytope) => format!("{:?}", polytope.vertices()),
            Err(error) => error.to_string(),
        }
    };
    let infeasible = "no point satisfies all the constraints";
    assert_eq!(solve(&[], &[]), "a polytope needs at least one inequality or equation");
    assert_eq!(solve(&[(&[], 0)], &[]), "[[]]");
    assert_eq!(solve(&[(&[], -1)], &[]), infeasible);
    assert_eq!(solve(&[(&[0, 0], -1)], &[]), infeasible);
    assert_eq!(solve(&[], &[(&[0, 0], 1)]), infeasible);
    assert_eq!(solve(&[(&[1, 0], -1), (&[-1, 0], 0)], &[]), infeasible);
    assert_eq!(solve(&[], &[(&[1, 1], -3), (&[2, 2], -6), (&[1, -1], 1)]), "[[1, 2]]");
    assert_eq!(solve(&[(&[1, 0], 0), (&[0, 1], 0), (&[-1, -1], 0)], &[]), "[[0, 0]]");
    assert_eq!(solve(&[(&[-2], 1)], &[]), "the constraints set no bound in the direction (-1)");
    assert_eq!(solve(&[], &[(&[1, 0], 0)]), "the constraints set no bound in the direction (0, 1)");
    assert_eq!(solve(&[], &[(&[2], 1)]), "the vertex (-1/2) is not an integer point");
    assert_eq!(solve(&[(&[1], 0)], &[(&[1, 1], 0)]), "expected 1 coordinate(s), but found 2");
    assert!(solve(&[], &[(&[1], i64::MIN)]).starts_with("a coordinate is past"));
    assert!(solve(&[], &[(&[1], (1 << 60) + 1)]).starts_with("a coordinate is past"));
    assert!(solve(&[(&[1; 129], 0)], &[]).starts_with("the dimension is past"));
}

#[test]
fn large_jobs_are_refused() {
    let refusal = |result: Result<Polytope, Error>| result.unwrap_err().to_string();
    assert!(
        refusal(Polytope::from_inequalities(box_sides(20, 0, 1))).contains("vertices and rays")
    );
    assert!(refusal(Polytope::from_inequalities(std::iter::repeat(([1], 0)))).contains("words"));
    let giant = BigInt::from(1) << 10_000_000;
    assert!(refusal(Polytope::from_inequalities([([giant], BigInt::ZERO)])).contains("operations"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn vertices_come_back(polytope in random_polytope()) {
        let equations = polytope.equations();
        prop_assert_eq!(equations.len() + polytope.dimension(), polytope.ambient_dimension());
        prop_assert_eq!(&round_trip(&polytope).unwrap(), &polytope);
        let opposites = equations.iter().map(|(a, b)| (a.iter().map(|x| -x).collect(), -b));
        let sides = polytope.inequalities().into_iter().chain(equations.clone()).chain(opposites);
        prop_assert_eq!(Polytope::from_inequalities(sides).unwrap(), polytope);
    }

    #[test]
    fn huge_vertices_come_back(points in vec(vec(-(1i64 << 60)..=1 << 60, 4), 1..9)) {
        let polytope = Polytope::new(points).unwrap();
        prop_assert_eq!(round_trip(&polytope).unwrap(), polytope);
    }

    #[test]
    fn bounded_systems_agree_with_cramer(
        (d, cuts, equations) in
            (1usize..=4).prop_flat_map(|d| (Just(d), constraints(d, 4), constraints(d, 1))),
    ) {
        let sides: Vec<_> = box_sides(d, -1, 1).chain(cuts).collect();
        let opposite = |(a, b): &Constraint| (a.iter().map(|x| -x).collect(), -b);
        let opposites = equations.iter().map(opposite).collect();
        let expected = vertices_by_cramer(&[sides.clone(), equations.clone(), opposites].concat());
        let solve = |k: &BigInt| {
            let scale = |(a, b): &Constraint| (a.iter().map(|&x| x.into()).collect::<Vec<_>>(), b * k);
            Polytope::from_constraints(sides.iter().map(scale), equations.iter().map(scale))
        };
        let dilation = match solve(&1.into()) {
            Err(Error::Infeasible) => {
                prop_assert!(expected.is_empty());
                return Ok(());
            }
            Err(Error::NotLattice { vertex, dilation, .. }) => {
                prop_assert!(expected.contains(&vertex) && vertex.iter().any(|x| !x.is_integer()));
                dilation
            }
            _ => 1.into(),
        };
        let least = expected.iter().flatten().fold(BigInt::from(1), |k, x| (x * &k).denom() * k);
        prop_assert_eq!(&dilation, &least);
        let shrink = |v: &Vec<i64>| v.iter().map(|&x| BigRational::new(x.into(), least.clone())).collect();
        let polytope = solve(&dilation).unwrap();
        prop_assert_eq!(polytope.facets(), Polytope::new(polytope.vertices()).unwrap().facets());
        let found: Vec<Vec<_>> = polytope.vertices().iter().map(shrink).collect();
        prop_assert_eq!(found, expected);
    }

    #[test]
    fn open_systems_agree_with_cramer(given in constraints(3, 7)) {
        prop_assume!(!given.is_empty());
        // No minor reaches this, so a wall holds a vertex only if the solutions are unbounded.
        let far = 1000;
        let boxed = vertices_by_cramer(&box_sides(3, -far, far).chain(given.clone()).collect::<Vec<_>>());
        let walls = [-far, far].map(|x| BigRational::from(BigInt::from(x)));
        let result = Polytope::from_inequalities(given.clone());
        prop_assert_eq!(result == Err(Error::Infeasible), boxed.is_empty());
        let unbounded = boxed.iter().flatten().any(|x| walls.contains(x));
        prop_assert_eq!(matches!(result, Err(Error::Unbounded { .. })), unbounded);
        if let Err(Error::Unbounded { direction, .. }) = result {
            let direction: Vec<i64> = direction.iter().map(|x| x.try_into().unwrap()).collect();
            prop_assert!(direction != [0; 3] && given.iter().all(|(a, _)| dot(a, &direction) >= 0));
        }
    }
}
