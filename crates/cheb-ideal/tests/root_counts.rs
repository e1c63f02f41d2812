//! Root counts against closed forms, and the resultant against the Gröbner basis.

use cheb_ideal::{Error, count_solutions, generic_count, root_bound};
use cheb_poly::{Basis, Random, System};
use num_complex::Complex64;
use num_rational::BigRational;

type Terms = Vec<(Vec<i64>, f64)>;

/// Equations are separated by `;` and terms by `,`. A term is a coefficient and then an exponent.
fn parse(basis: Basis, text: &str) -> System {
    let term = |text: &str| {
        let numbers: Vec<i64> = text.split_whitespace().map(|x| x.parse().unwrap()).collect();
        (numbers[1..].to_vec(), numbers[0] as f64)
    };
    System::from_terms(basis, text.split(';').map(|equation| equation.split(',').map(term)))
        .unwrap()
}

#[track_caller]
fn check(basis: Basis, text: &str, expected: Option<&[(usize, usize)]>) {
    assert_eq!(count_solutions(&parse(basis, text), 0).unwrap().profile(), expected);
}

fn dense(m: u32, degree: i64, keep: impl Fn(&[i64]) -> bool) -> System {
    let mut random = Random::new(3);
    let side = degree + 1;
    let grid = (0..side.pow(m)).map(|k| (0..m).map(|i| k / side.pow(i) % side).collect::<Vec<_>>());
    let support: Vec<_> = grid.filter(|e| keep(e)).collect();
    let equation = |_| support.iter().map(|e| (e.clone(), random.normal())).collect();
    System::from_terms(Basis::Tensor, (0..m).map(equation).collect::<Vec<Terms>>()).unwrap()
}

fn random_terms(random: &mut Random, basis: Basis, m: usize, top: usize) -> Terms {
    let low = if basis == Basis::Cosine { top as i64 / 2 } else { 0 };
    let count = 1 + random.below(4);
    let term = |_| {
        let exponent = (0..m).map(|_| random.below(top + 1) as i64 - low).collect();
        (exponent, [-1.0, 1.0, 2.0][random.below(3)])
    };
    (0..count).map(term).collect()
}

#[test]
fn one_variable() {
    check(Basis::Tensor, "1 6, -1 0", Some(&[(1, 2), (2, 2)]));
    check(Basis::Monomial, "1 5, -1 3", Some(&[(1, 2), (3, 1)]));
    check(Basis::Cosine, "1 3, -1 0", Some(&[(2, 3)]));
    check(Basis::Tensor, "4 0", Some(&[]));
    check(Basis::Tensor, "0 1", None);
}

#[test]
fn degenerate_systems() {
    check(Basis::Monomial, "1 1 1; 1 1 0, 1 2 0", None);
    check(Basis::Monomial, "1 1 1, -1 0 0; 1 1 0", Some(&[]));
    check(Basis::Monomial, "0 0 0; 1 1 0", None);
    check(Basis::Monomial, "0 0 0 0; 1 1 0 0; 1 1 0 0, 1 0 0 0", Some(&[]));
    check(Basis::Monomial, "0 0 0 0; 1 1 0 0; 1 0 1 0", None);
    check(Basis::Monomial, "1 3000 0, -1 0 0; 1 0 1, -1 7 0", Some(&[(1, 3000)]));
}

#[test]
fn points_that_are_not_curvilinear() {
    check(Basis::Monomial, "1 2 0; 1 0 2", Some(&[(4, 1)]));
    check(Basis::Monomial, "1 2 0 0; 1 0 2 0; 1 0 0 3, -1 0 0 2", Some(&[(4, 1), (8, 1)]));
    // T_4 - 1 has two simple roots and one double root.
    let cube = "1 4 0 0, -1 0 0 0; 1 0 4 0, -1 0 0 0; 1 0 0 4, -1 0 0 0";
    check(Basis::Tensor, cube, Some(&[(1, 8), (2, 12), (4, 6), (8, 1)]));
}

#[test]
fn coefficients_are_exact() {
    let one = Complex64::ONE;
    let square = [(vec![2], one), (vec![1], Complex64::new(0.0, -2.0)), (vec![0], -one)];
    let system = System::from_terms(Basis::Monomial, [square]).unwrap();
    assert_eq!(count_solutions(&system, 0).unwrap().profile(), Some(&[(2, 1)][..]));

    let exact = ["1/100", "-1/5", "1"].map(|c| c.parse::<BigRational>().unwrap());
    let exact = System::from_terms(Basis::Monomial, [(0..).map(|k| vec![k]).zip(exact)]);
    assert_eq!(count_solutions(&exact.unwrap(), 0).unwrap().distinct(), Some(1));
    let rounded =
        System::from_terms(Basis::Monomial, [(0..).map(|k| vec![k]).zip([0.01, -0.2, 1.0])]);
    assert_eq!(count_solutions(&rounded.unwrap(), 0).unwrap().distinct(), Some(2));
}

#[test]
fn dense_systems_attain_their_bound() {
    let euclidean = dense(2, 30, |e| e[0] * e[0] + e[1] * e[1] <= 900);
    let total = |m, degree| dense(m, degree, |e| e.iter().sum::<i64>() <= degree);
    for (system, count) in [(euclidean, 1396), (total(3, 7), 343), (total(7, 2), 128)] {
        assert_eq!(root_bound(&system).unwrap().count(), count);
        assert_eq!(generic_count(&system, 0), Ok(count));
        assert_eq!(count_solutions(&system, 0).unwrap().profile(), Some(&[(1, count)][..]));
    }
}

#[test]
fn the_running_example_in_each_basis() {
    let text = "1 1 2, 2 1 1, 3 2 3, 1 0 0; 4 1 2, 5 1 1, 7 2 3, -1 0 0";
    let a2 = "A2".parse().unwrap();
    for (basis, count) in [(Basis::Monomial, 2), (Basis::Tensor, 7), (Basis::Cosine, 6), (a2, 11)] {
        let system = parse(basis, text);
        assert_eq!(generic_count(&system, 0), Ok(count));
        assert_eq!(count_solutions(&system, 0).unwrap().distinct(), Some(count));
    }
    assert_eq!(root_bound(&parse(Basis::Tensor, text)).unwrap().count(), 12);
}

#[test]
fn a_third_variable_that_is_determined_changes_nothing() {
    let mut random = Random::new(5);
    for seed in 0..600 {
        let basis = [Basis::Tensor, Basis::Monomial, Basis::Cosine][seed as usize % 3];
        let plane = [(); 2].map(|()| random_terms(&mut random, basis, 2, 4));
        let lift = |terms: &Terms| terms.iter().map(|(e, c)| (vec![e[0], e[1], 0], *c)).collect();
        let third = vec![(vec![0, 0, 1], 1.0), (vec![0, 0, 0], 3.0)];
        let space = System::from_terms(basis, [lift(&plane[0]), lift(&plane[1]), third]).unwrap();
        let plane = count_solutions(&System::from_terms(basis, plane).unwrap(), seed).unwrap();
        let copies = if basis == Basis::Cosine { 2 } else { 1 };
        let expected: Option<Vec<_>> =
            plane.profile().map(|profile| profile.iter().map(|&(k, n)| (k, copies * n)).collect());
        assert_eq!(count_solutions(&space, seed).unwrap().profile(), expected.as_deref());
    }
}

#[test]
fn random_coefficients_give_the_generic_count() {
    let mut random = Random::new(7);
    for seed in 0..300 {
        let basis = [Basis::Tensor, Basis::Monomial, Basis::Cosine][seed as usize % 3];
        let m = 2 + random.below(2);
        let equation = |_| -> Terms {
            let support = random_terms(&mut random, basis, m, 2).into_iter().map(|term| term.0);
            support.chain([vec![0; m]]).map(|exponent| (exponent, random.normal())).collect()
        };
        let system = System::from_terms(basis, (0..m).map(equation).collect::<Vec<_>>()).unwrap();
        let generic = generic_count(&system, seed).unwrap();
        assert_eq!(count_solutions(&system, seed).unwrap().distinct(), Some(generic));
        assert!(generic <= root_bound(&system).unwrap().count());
    }
}

#[test]
fn hopeless_jobs_are_refused() {
    for text in
        ["1 100000", "1 9000 9000, 1 1 0; 1 9000 1, 1 0 9000", "1 99 0 0; 1 0 99 0; 1 0 0 99"]
    {
        let refusal = count_solutions(&parse(Basis::Tensor, text), 0);
        assert!(matches!(refusal, Err(Error::TooLarge { .. })), "{text}");
    }
}

/// The proof of a multiplicity must fail for another system, however like the first it is.
#[test]
fn multiplicities_are_proved_only_where_they_hold() {
    use cheb_ideal::Counter;
    use cheb_poly::{Basis, System};

    let system = |m: usize, offset: f64, k: i64| {
        // (x² - 2)^k + offset, and y = x.
        let power =
            |j: usize, k: i64| (0..m).map(|i| if i == j { k } else { 0 }).collect::<Vec<_>>();
        let coefficients =
            [&[-2.0, 1.0][..], &[4.0, -4.0, 1.0], &[-8.0, 12.0, -6.0, 1.0]][k as usize - 1];
        let mut first: Vec<_> =
            (0..).zip(coefficients).map(|(j, &c)| (power(0, 2 * j), c)).collect();
        first.push((power(0, 1), offset));
        let second = vec![(power(0, 1), 1.0), (power(m - 1, 1), -1.0)];
        System::from_terms(Basis::Monomial, [first, second].into_iter().take(m)).unwrap()
    };
    for m in [1, 2] {
        let cube = system(m, 0.0, 3);
        let components = Counter::new(&cube, 0, || true).components(&[(3, 2)], false, 1 << 30);
        let holds = |system: &System| {
            Counter::new(system, 0, || true).prove_multiplicities(&[&components[0]], 1 << 30)
        };
        assert!(holds(&cube));
        assert!(!holds(&system(m, 1e-300, 3)) && !holds(&system(m, 0.0, 2)));
    }
}
