//! Systems in monomials: start systems, changes of coordinates, and what users see of paths.

use cheb_homotopy::{
    Derivatives, GenericSystem, Options, ParametricSystem, PathEnd, Scalar, Status, StepOptions,
    monodromy, solve,
};
use cheb_poly::{Basis, Random, System};
use num_complex::Complex64;

type Terms = Vec<(Vec<i64>, f64)>;

fn system(equations: Vec<Terms>) -> System {
    System::from_terms(Basis::Monomial, equations).unwrap()
}

fn cyclic(n: usize) -> System {
    let run = |first: usize, length: usize| {
        ((0..n).map(|j| i64::from((j + n - first) % n < length)).collect(), 1.0)
    };
    let sums = (1..n).map(|length| (0..n).map(|first| run(first, length)).collect());
    system(sums.chain([vec![run(0, n), (vec![0; n], -1.0)]]).collect())
}

/// The largest value of an equation over the size of its terms.
fn residual(system: &System, x: &[Complex64]) -> f64 {
    let of = |f: &cheb_poly::Equation| {
        let terms =
            f.terms().map(|(a, c)| x.iter().zip(a).fold(c.rounded(), |p, (x, &k)| p * x.powi(k)));
        terms.clone().sum::<Complex64>().norm() / terms.map(Complex64::norm).sum::<f64>()
    };
    system.equations().iter().map(of).fold(0.0, f64::max)
}

#[test]
fn mixed_cells_give_every_start_solution() {
    let mut random = Random::new(3);
    for case in 0..40 {
        let m = 2 + case % 3;
        let mut term = |_| ((0..m).map(|_| random.below(7 - m) as i64).collect(), random.normal());
        let model = system(
            (0..m).map(|_| (0..3).map(&mut term).chain([(vec![0; m], 1.0)]).collect()).collect(),
        );
        let generic = GenericSystem::new(&model, &Options::default().seed(case as u64)).unwrap();
        let report = generic.solve(&model, &Options::default()).unwrap();
        assert_eq!(
            (report.status(), report.solutions().len()),
            (Status::Certified, generic.paths()),
            "{model:?}"
        );
        assert!(
            generic.start_solutions().iter().all(|x| residual(generic.start_system(), x) < 1e-12)
        );
    }
}

#[test]
fn cyclic_roots_have_their_known_numbers() {
    for (n, count) in [(3, 6), (5, 70), (6, 156)] {
        let report = solve(&cyclic(n), &Options::default()).unwrap();
        assert_eq!((report.status(), report.solutions().len()), (Status::Certified, count));
    }
    let report = solve(&cyclic(4), &Options::default()).unwrap();
    assert_eq!((report.dimension(), report.solutions().len()), (Some(1), 0));
}

#[test]
fn linear_equations_and_scales_are_taken_out() {
    // x_j = 2^40 x_(j-1) along a chain, and x_0 x_9 = 2^-40.
    let unit = |j: usize| (0..10).map(|k| i64::from(k == j)).collect::<Vec<_>>();
    let mut equations: Vec<_> =
        (1..10).map(|j| vec![(unit(j), 1.0), (unit(j - 1), -(2f64.powi(40)))]).collect();
    equations
        .push(vec![(vec![1, 0, 0, 0, 0, 0, 0, 0, 0, 1], 1.0), (vec![0; 10], -(2f64.powi(-40)))]);
    let report = solve(&system(equations), &Options::default()).unwrap();
    assert_eq!((report.status(), report.paths().len()), (Status::Certified, 2));
    let point = report.solutions()[1].real_point().unwrap();
    assert!((0..).zip(point).all(|(j, x)| (x / 2f64.powi(40 * j - 200) - 1.0).abs() < 1e-14));
}

#[test]
fn far_solutions_of_nearly_equal_quadrics_are_found() {
    // Three spheres meet in two points. Stretched by 2^-52, they meet in six more, near 2^52.
    let sphere = |stretched: usize, centre: [f64; 3]| -> Terms {
        let power = |j: usize, k: i64| (0..3).map(|i| if i == j { k } else { 0 }).collect();
        let stretch = |j: usize| 1.0 + if j == stretched { f64::EPSILON } else { 0.0 };
        let terms = (0..3).flat_map(|j| [(power(j, 2), stretch(j)), (power(j, 1), centre[j])]);
        terms.chain([(vec![0; 3], -(stretched as f64) - 2.0)]).collect()
    };
    let spheres = system(vec![
        sphere(0, [1.0, 2.0, 0.0]),
        sphere(1, [3.0, 0.0, 1.0]),
        sphere(2, [0.0, 5.0, 7.0]),
    ]);
    let report = solve(&spheres, &Options::default()).unwrap();
    assert_eq!((report.status(), report.solutions().len()), (Status::Certified, 8));
}

#[test]
fn paths_tell_their_steps_and_conditions() {
    // (x - 1)² (x + 2).
    let cubic = system(vec![vec![(vec![3], 1.0), (vec![1], -3.0), (vec![0], 2.0)]]);
    let (options, steps) = (Options::default(), StepOptions::default());
    let generic = GenericSystem::new(&cubic, &options).unwrap();
    let paths = generic.track(&cubic, &steps, &options).unwrap();
    let (regular, singular): (Vec<_>, Vec<_>) =
        paths.iter().partition(|path| path.end() == PathEnd::Regular);
    assert!(regular.len() == 1 && (regular[0].point()[0] + 2.0).norm() < 1e-14);
    assert!(
        (1.0..10.0).contains(&regular[0].condition())
            && singular.iter().all(|path| path.condition() > 1e10)
    );
    for shorter in [steps.longest_step(0.01), steps.contraction(1e-7)] {
        let more = generic.track(&cubic, &shorter, &options).unwrap();
        assert!(
            more.iter()
                .zip(&paths)
                .all(|(more, path)| more.end() == path.end() && more.steps() > path.steps())
        );
    }
    assert!(generic.track(&cubic, &steps.contraction(f64::NAN), &options).is_err());
}

/// `x² + y² = p_0²`, `x y³ = p_1`, which is not linear in its parameters.
struct CircleAndQuartic;

impl ParametricSystem for CircleAndQuartic {
    fn variables(&self) -> usize {
        2
    }

    fn parameters(&self) -> usize {
        2
    }

    fn evaluate<S: Scalar>(&self, v: &[S], p: &[S], dp: &[S], out: &mut Derivatives<'_, S>) {
        let (x, y, r, number) =
            (|| v[0].clone(), || v[1].clone(), || p[0].clone(), |k: f64| v[0].constant(k));
        out.set_value(0, x() * x() + y() * y() - r() * r());
        out.set_jacobian(0, 0, number(2.0) * x());
        out.set_jacobian(0, 1, number(2.0) * y());
        out.set_rate(0, number(-2.0) * r() * dp[0].clone());
        out.set_value(1, x() * y() * y() * y() - p[1].clone());
        out.set_jacobian(1, 0, y() * y() * y());
        out.set_jacobian(1, 1, number(3.0) * x() * y() * y());
        out.set_rate(1, -dp[1].clone());
    }
}

#[test]
fn monodromy_fills_a_fibre_with_or_without_a_count() {
    let (p, known) = ([5.0.into(), 192.0.into()], [vec![3.0.into(), 4.0.into()]]);
    for (seed, count) in (0..10).zip([None, Some(8)].into_iter().cycle()) {
        let all = monodromy(&CircleAndQuartic, &p, &known, count, &Options::default().seed(seed))
            .unwrap();
        assert_eq!((all.len(), &all[0]), (8, &known[0]), "seed {seed}");
        assert!(all.iter().all(|v| (v[0] * v[1].powi(3) - 192.0).norm() < 1e-10));
    }
    assert!(
        monodromy(&CircleAndQuartic, &p, &[vec![0.0.into(); 2]], None, &Options::default())
            .is_err()
    );
    assert!(monodromy(&CircleAndQuartic, &p[..1], &known, None, &Options::default()).is_err());
}
