//! Faces and triangulations against closed forms, Euler's relation and their definitions.

mod families;

use std::collections::{BTreeMap, BTreeSet};

use cheb_polytope::{BigInt, Error, Polytope};
use families::{axis, cross_polytope, cube, cyclic, permutohedron, random_polytope, seeded};
use proptest::prelude::*;

fn binomial(n: usize, k: usize) -> usize {
    if k > n { 0 } else { (0..k).fold(1, |c, i| c * (n - i) / (i + 1)) }
}

fn simplex(d: usize) -> Polytope {
    Polytope::new((0..=d).map(|i| axis(d, i, 1))).unwrap()
}

fn part(polytope: &Polytope, indices: &[usize]) -> Polytope {
    Polytope::new(indices.iter().map(|&i| &polytope.vertices()[i])).unwrap()
}

#[track_caller]
fn check_counts(polytope: &Polytope, proper_faces: impl Fn(usize) -> usize) {
    let expected: Vec<_> = (0..polytope.dimension()).map(proper_faces).chain([1]).collect();
    assert_eq!(polytope.f_vector().unwrap(), expected);
    let listed = (0..expected.len()).map(|k| polytope.faces(k).unwrap().len());
    assert_eq!(listed.collect::<Vec<_>>(), expected);
}

/// Each wall lies on the boundary and in one simplex, or between two. So the simplices cover
/// almost every point equally often, and their volume shows that it is once.
#[track_caller]
fn check_triangulation(polytope: &Polytope) -> usize {
    let simplices = polytope.triangulation().unwrap();
    assert!(simplices.is_sorted() && simplices.iter().all(|s| s.is_sorted()));
    let mut volume = BigInt::ZERO;
    let mut walls = BTreeMap::<_, Vec<_>>::new();
    for indices in &simplices {
        let simplex = part(polytope, indices);
        assert_eq!([simplex.dimension(), indices.len() - 1], [polytope.dimension(); 2]);
        volume += simplex.relative_volume().unwrap();
        for facet in simplex.facets() {
            let wall: Vec<_> = facet.vertices().iter().map(|&i| indices[i]).collect();
            let apex = *indices.iter().find(|i| !wall.contains(i)).unwrap();
            walls.entry(wall).or_default().push((facet, apex));
        }
    }
    assert_eq!(volume, polytope.relative_volume().unwrap());
    let facets = polytope.facets();
    for (wall, sides) in walls {
        let outer = facets.iter().any(|f| wall.iter().all(|v| f.vertices().contains(v)));
        assert_eq!(sides.len(), if outer { 1 } else { 2 });
        if let [(facet, _), (_, apex)] = &sides[..] {
            let terms = facet.normal().iter().zip(&polytope.vertices()[*apex]).map(|(n, x)| n * x);
            assert!(terms.sum::<BigInt>() + facet.offset() < BigInt::ZERO);
        }
    }
    simplices.len()
}

#[test]
fn the_regular_families_have_their_counts() {
    for d in 1..=7 {
        check_counts(&simplex(d), |k| binomial(d + 1, k + 1));
        check_counts(&cube(d), |k| binomial(d, k) << (d - k));
        check_counts(&cross_polytope(d), |k| binomial(d, k + 1) << (k + 1));
    }
}

#[test]
fn cyclic_polytopes_meet_the_upper_bound_theorem() {
    for (n, d) in [(9, 2), (10, 3), (12, 4), (11, 5), (13, 6), (12, 8)] {
        let h = |i: usize| binomial(n - d - 1 + i.min(d - i), i.min(d - i));
        let faces = |k: usize| (0..=k + 1).map(|i| binomial(d - i, k + 1 - i) * h(i)).sum();
        check_counts(&cyclic(n, d), faces);
        check_triangulation(&cyclic(n, d));
    }
}

#[test]
fn faces_of_a_permutohedron_are_ordered_partitions() {
    fn surjections(n: usize, k: usize) -> usize {
        if n == 0 || k == 0 {
            return usize::from(n == k);
        }
        k * (surjections(n - 1, k) + surjections(n - 1, k - 1))
    }
    for n in 2..=5 {
        let polytope = permutohedron(n);
        check_counts(&polytope, |k| surjections(n, n - k));
        check_triangulation(&polytope);
    }
}

#[test]
fn cubes_and_cross_polytopes_are_cut_into_known_numbers() {
    for d in 1..=5 {
        assert_eq!(check_triangulation(&cube(d)), (1..=d).product::<usize>());
        assert_eq!(check_triangulation(&cross_polytope(d)), 1 << (d - 1));
    }
}

#[test]
fn a_point_is_its_only_face_and_simplex() {
    for point in [vec![], vec![3], vec![1, -2, 3]] {
        let point = Polytope::new([point]).unwrap();
        assert_eq!(point.f_vector().unwrap(), [1]);
        assert_eq!(point.faces(0).unwrap(), [[0]]);
        assert_eq!(point.faces(usize::MAX), Ok(vec![]));
        assert_eq!(point.triangulation().unwrap(), [[0]]);
    }
}

#[test]
fn a_large_polygon_needs_no_search() {
    let n = 50_000;
    let polygon = cyclic(n, 2);
    assert_eq!(polygon.f_vector().unwrap(), [n, n, 1]);
    let fan: Vec<_> = (1..n - 1).map(|i| [0, i, i + 1]).collect();
    assert_eq!(polygon.triangulation().unwrap(), fan);
}

#[test]
fn large_jobs_are_refused_and_their_small_parts_are_not() {
    let refusal = |error: Error| match error {
        Error::TooLarge { what, .. } => what,
        other => panic!("{other}"),
    };
    let wide = simplex(60);
    assert_eq!(refusal(wide.f_vector().unwrap_err()), "the number of faces");
    assert_eq!(refusal(simplex(19).f_vector().unwrap_err()), "the number of faces");
    assert_eq!(refusal(wide.faces(30).unwrap_err()), "the number of faces");
    assert_eq!([1, 58].map(|k| wide.faces(k).unwrap().len()), [binomial(61, 2); 2]);
    assert_eq!(wide.triangulation().unwrap().len(), 1);
    assert_eq!(refusal(cube(10).triangulation().unwrap_err()), "the size of the triangulation");
    let closure = Polytope::down_closure([[1; 20]]);
    assert_eq!(refusal(closure.unwrap_err()), "the size of the down-closure");
    let corners = (0..1 << 16).map(|k| std::array::from_fn::<_, 16, _>(|i| k >> i & 1));
    assert!(refusal(Polytope::new(corners).unwrap_err()).ends_with("for the convex hull"));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn faces_are_the_intersections_of_facets(polytope in random_polytope()) {
        let mut all = BTreeSet::from([(0..polytope.vertices().len()).collect::<Vec<_>>()]);
        for facet in polytope.facets() {
            let mut cut: Vec<_> = all.iter().cloned().collect();
            cut.iter_mut().for_each(|face| face.retain(|v| facet.vertices().contains(v)));
            all.extend(cut.into_iter().filter(|face| !face.is_empty()));
        }
        let mut expected = vec![Vec::new(); polytope.dimension() + 1];
        all.into_iter().for_each(|face| expected[part(&polytope, &face).dimension()].push(face));
        for (k, faces) in expected.iter().enumerate() {
            prop_assert_eq!(&polytope.faces(k).unwrap(), faces);
        }
        let counts = polytope.f_vector().unwrap();
        prop_assert_eq!(counts.iter().rev().fold(0, |sum, &count| count as i64 - sum), 1);
        prop_assert_eq!(counts, expected.iter().map(Vec::len).collect::<Vec<_>>());
    }

    #[test]
    fn triangulations_cover_without_overlap(polytope in random_polytope()) {
        check_triangulation(&polytope);
    }
}
