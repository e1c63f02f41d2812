//! Hulls and volumes against closed forms, Ehrhart polynomials and inclusion-exclusion.

use cheb_polytope::{Error, Polytope, mixed_volume};
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn grid(dimension: u32, low: i64, high: i64) -> impl Iterator<Item = Vec<i64>> {
    let side = high - low + 1;
    (0..side.pow(dimension))
        .map(move |k| (0..dimension).rev().map(|i| low + k / side.pow(i) % side).collect())
}

/// The hull of monomials, each given by the list of its variables.
fn newton(m: usize, monomials: impl IntoIterator<Item = Vec<usize>>) -> Polytope {
    let exponent = |variables: Vec<usize>| -> Vec<i64> {
        (0..m).map(|i| variables.iter().filter(|&&v| v == i).count() as i64).collect()
    };
    Polytope::new(monomials.into_iter().map(exponent)).unwrap()
}

fn points(dimension: usize, most: usize) -> impl Strategy<Value = Vec<Vec<i64>>> {
    vec(vec(-2i64..=2, dimension), 1..=most)
}

#[test]
fn cubes_and_cross_polytopes() {
    for d in 1..=8 {
        let cube = Polytope::down_closure([vec![2; d]]).unwrap();
        assert_eq!((cube.vertices().len(), cube.facets().len()), (1 << d, 2 * d));
        assert_eq!(cube.volume().unwrap(), BigInt::from(1 << d).into());
        assert_eq!(cube.lattice_points().unwrap().len(), 3usize.pow(d as u32));
        let ball = grid(d as u32, -1, 1).filter(|p| p.iter().map(|x| x.abs()).sum::<i64>() <= 1);
        let cross = Polytope::new(ball).unwrap();
        assert_eq!((cross.vertices().len(), cross.facets().len()), (2 * d, 1 << d));
        assert_eq!(cross.normalized_volume().unwrap(), (1 << d).into());
    }
}

#[test]
fn euclidean_degree_30_has_1396_roots() {
    let disc = Polytope::new(grid(2, 0, 30).filter(|p| p[0] * p[0] + p[1] * p[1] <= 900)).unwrap();
    assert_eq!(disc.lattice_points().unwrap().len(), 736);
    assert_eq!(mixed_volume(&[disc.clone(), disc]).unwrap(), 1396.into());
}

#[test]
fn a_parabola_keeps_all_its_points() {
    let n = 20_000i64;
    let parabola = Polytope::new((0..=n).map(|x| [x, x * x])).unwrap();
    assert_eq!(parabola.vertices().len() as i64, n + 1);
    let area = BigInt::from((n * n * n - n) / 3);
    assert_eq!(mixed_volume(&[parabola.dilate(2).unwrap(), parabola]).unwrap(), area * 2);
}

#[test]
fn mixed_volumes_of_the_standard_families() {
    for (m, count) in [(5, 70), (6, 156), (7, 924), (8, 2560), (10, 35940)] {
        let run = |k: usize| (0..m).map(move |i| (i..i + k).map(|j| j % m).collect());
        let mut cyclic: Vec<_> = (1..m).map(|k| newton(m, run(k))).collect();
        cyclic.push(newton(m, [(0..m).collect(), vec![]]));
        assert_eq!(mixed_volume(&cyclic).unwrap(), count.into());
    }
    for m in [3, 6, 10] {
        let noon = (0..m).map(|i| {
            let cubic = (0..m).filter(|&j| j != i).map(|j| vec![i, j, j]);
            newton(m, cubic.chain([vec![i], vec![]]))
        });
        let count = 3usize.pow(m as u32) - 2 * m;
        assert_eq!(mixed_volume(&noon.collect::<Vec<_>>()).unwrap(), count.into());

        let quadric = |k: usize| {
            let pairs = (1 - m as i64..m as i64).map(|i| vec![i, k as i64 - i]);
            let pairs = pairs.map(|pair| pair.iter().map(|i| i.unsigned_abs() as usize).collect());
            newton(m, pairs.filter(|pair: &Vec<usize>| pair[1] < m).chain([vec![k], vec![]]))
        };
        let mut katsura: Vec<_> = (0..m - 1).map(quadric).collect();
        katsura.push(newton(m, (0..m).map(|i| vec![i]).chain([vec![]])));
        assert_eq!(mixed_volume(&katsura).unwrap(), (1 << (m - 1)).into());
    }
}

#[test]
fn bad_input_is_named() {
    let too_large = |result: Result<(), Error>| matches!(result, Err(Error::TooLarge { .. }));
    assert_eq!(Polytope::new(Vec::<Vec<i64>>::new()), Err(Error::Empty));
    assert!(matches!(Polytope::new([vec![1], vec![1, 2]]), Err(Error::Dimension { .. })));
    assert_eq!(Polytope::down_closure([[1, -3]]), Err(Error::Negative(-3)));
    assert!(too_large(Polytope::new([[i64::MIN]]).map(drop)));
    assert!(too_large(Polytope::down_closure([[1; 100]]).map(drop)));
    let huge = Polytope::down_closure([[1 << 60, 1 << 60]]).unwrap();
    assert!(too_large(huge.dilate(i64::MAX).map(drop)));
    assert!(too_large(huge.lattice_points().map(drop)));
    assert!(too_large(huge.minkowski_sum(&huge).map(drop)));
    assert!(matches!(mixed_volume(&[huge]), Err(Error::Dimension { .. })));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(200)
    })]

    #[test]
    fn volume_leads_the_ehrhart_polynomial(given in (1usize..=4).prop_flat_map(|d| points(d, 9))) {
        let polytope = Polytope::new(&given).unwrap();
        let count = |k| polytope.dilate(k).unwrap().lattice_points().unwrap().len() as i64;
        let mut differences: Vec<_> = (0..=polytope.dimension() as i64).map(count).collect();
        while differences.len() > 1 {
            differences = differences.windows(2).map(|pair| pair[1] - pair[0]).collect();
        }
        prop_assert_eq!(polytope.relative_volume().unwrap(), differences[0].into());
    }

    #[test]
    fn both_descriptions_agree(given in (1usize..=5).prop_flat_map(|d| points(d, 14))) {
        let polytope = Polytope::new(&given).unwrap();
        prop_assert!(given.iter().all(|point| polytope.contains(point)));
        let inside = grid(given[0].len() as u32, -2, 2).filter(|point| polytope.contains(point));
        prop_assert_eq!(polytope.lattice_points().unwrap(), inside.collect::<Vec<_>>());
        for vertex in polytope.vertices() {
            let rest = Polytope::new(given.iter().filter(|point| *point != vertex));
            prop_assert!(!rest.is_ok_and(|rest| rest.contains(vertex)));
        }
        for facet in polytope.facets() {
            for (i, vertex) in polytope.vertices().iter().enumerate() {
                let value: BigInt = facet.normal().iter().zip(vertex).map(|(n, x)| n * x).sum();
                let expected = (!facet.vertices().contains(&i)).cmp(&false);
                prop_assert_eq!((value + facet.offset()).cmp(&BigInt::ZERO), expected);
            }
            let face = Polytope::new(facet.vertices().iter().map(|&i| &polytope.vertices()[i]));
            prop_assert_eq!(face.unwrap().dimension() + 1, polytope.dimension());
        }
    }

    #[test]
    fn huge_coordinates_do_not_overflow(given in points(4, 9)) {
        let scales = [(1i64 << 58) - 1, (1 << 57) + 3, 1 << 56, (1 << 55) + 7];
        let stretch = |p: &Vec<i64>| p.iter().zip(scales).map(|(x, s)| x * s).collect::<Vec<_>>();
        let large = Polytope::new(given.iter().map(stretch)).unwrap().volume().unwrap();
        let factor: BigInt = scales.into_iter().map(BigInt::from).product();
        prop_assert_eq!(large, Polytope::new(given).unwrap().volume().unwrap() * factor);
    }

    #[test]
    fn down_closure_is_the_hull_of_the_boxes(tops in vec(vec(0i64..=3, 3), 1..5)) {
        let below = |p: &Vec<i64>| tops.iter().any(|top| p.iter().zip(top).all(|(x, t)| x <= t));
        prop_assert_eq!(Polytope::down_closure(&tops), Polytope::new(grid(3, 0, 3).filter(below)));
    }

    #[test]
    fn mixed_volume_polarises_the_volume(
        supports in (1usize..=4).prop_flat_map(|d| vec(points(d, 5), d)),
    ) {
        let m = supports.len();
        let polytopes: Vec<_> = supports.iter().map(|s| Polytope::new(s).unwrap()).collect();
        let signed_volume = |subset: u32| {
            let chosen = (0..m).filter(|i| subset >> i & 1 == 1).map(|i| polytopes[i].clone());
            let sum = chosen.reduce(|a, b| a.minkowski_sum(&b).unwrap()).unwrap();
            sum.volume().unwrap() * BigInt::from(-1).pow(m as u32 - subset.count_ones())
        };
        let expected: num_rational::BigRational = (1..1 << m).map(signed_volume).sum();
        prop_assert_eq!(expected, mixed_volume(&polytopes).unwrap().into());
    }
}

#[test]
fn mixed_cells_lie_below_their_lifting_and_fill_the_mixed_volume() {
    let mut state = 1u64;
    let mut coordinate = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 61) as i64 - 3
    };
    for case in 0..60 {
        let m = 1 + case % 4;
        let mut polytope = || {
            Polytope::new((0..5).map(|_| (0..m).map(|_| coordinate()).collect::<Vec<_>>())).unwrap()
        };
        let first = polytope();
        // Equal polytopes and polygons have their mixed volume from other methods.
        let polytopes: Vec<_> =
            (0..m).map(|_| if m == 2 { polytope() } else { first.clone() }).collect();
        let cells = cheb_polytope::mixed_cells(&polytopes).unwrap();
        assert_eq!(Ok(cells.volume()), mixed_volume(&polytopes));
        for cell in cells.cells() {
            for ((p, heights), [a, b]) in polytopes.iter().zip(cells.heights()).zip(cell.edges()) {
                let level = |k: usize| {
                    p.vertices()[k]
                        .iter()
                        .zip(cell.normal())
                        .fold(heights[k] as f64, |sum, (&x, slope)| sum + x as f64 * slope)
                };
                assert!(
                    (level(*a) - level(*b)).abs() < 1e-3
                        && (0..heights.len()).all(|k| level(k) > level(*a) - 1e-3)
                );
            }
        }
    }
}
