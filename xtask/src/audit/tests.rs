//! The judge accepts a true answer, and catches each sort of false one.

use chebyshev_varieties::{Complex64, Note, Status};

use super::case::{Case, Input, Multiplicity, Root};
use super::claims::{Claim, Claims};
use super::exact::{Z, ratio};
use super::judge::{Fault, judge};
use super::{Args, Job, varieties};

/// The roots 1/3, 1/2, 2 (twice), 9 and ±i, with the true answer in the box [0, 3].
fn truth() -> (Case, Claims) {
    let mut roots: Vec<_> = [(1, 3, 1), (1, 2, 1), (2, 1, 2), (9, 1, 1)]
        .map(|(p, q, k)| Root::real(ratio(p, q), k))
        .into();
    roots.extend([1, -1].map(|im| Root::new(vec![Z { re: 0.into(), im: im.into() }], 1)));
    let case = Case::new(Input::Text(Vec::new()), roots, vec![1.into()]);
    let case = Case { region: Some(vec![[0.into(), 3.into()]]), digits: Some(5), ..case };
    let mut solutions = vec![simple(1.0 / 3.0), simple(0.5), simple(2.0)];
    solutions[0].digits = Some(vec![["0.33334".into(), "0".into()]]);
    (solutions[2].multiplicity, solutions[2].radius) = (Some(2), None);
    let (notes, unresolved, undefined, given) = (vec![Note::Singular], vec![], vec![], vec![]);
    (
        case,
        Claims {
            is_complete: false,
            status: Status::Numerical,
            notes,
            solutions,
            unresolved,
            undefined,
            given,
        },
    )
}

fn simple(x: f64) -> Claim {
    Claim {
        point: vec![x.into()],
        is_real: true,
        is_realness_proved: true,
        multiplicity: Some(1),
        // The double nearest to 1/3 is 1.8504e-17 from it.
        radius: Some(1.851e-17),
        cluster_radius: None,
        digits: None,
    }
}

#[track_caller]
fn check(expected: &[Fault], change: impl FnOnce(&mut Case, &mut Claims)) {
    let (mut case, mut claims) = truth();
    change(&mut case, &mut claims);
    let faults = judge(&case, &claims);
    assert_eq!(faults.iter().map(|fault| fault.0).collect::<Vec<_>>(), expected, "{faults:?}");
}

#[test]
fn wrong_solutions_are_caught() {
    use Fault::*;
    check(&[], |_, _| {});
    check(&[Radius, Missing], |_, claims| claims.solutions[0].radius = Some(1.85e-17));
    check(&[Radius, Missing], |_, claims| claims.solutions[0].radius = Some(0.2));
    check(&[Radius, Missing], |_, claims| claims.solutions[0].radius = Some(f64::NAN));
    check(&[Radius, Missing], |_, claims| claims.solutions[2] = simple(2.0));
    check(&[Accuracy], |_, claims| {
        claims.solutions[1] = Claim { radius: Some(1e-3), ..simple(0.5001) }
    });
    check(&[Multiplicity], |_, claims| claims.solutions[2].multiplicity = Some(3));
    check(&[Multiplicity], |_, claims| claims.status = Status::Certified);
    check(&[Radius], |_, claims| claims.is_complete = true);
    check(&[Realness], |_, claims| claims.solutions[1].is_real = false);
    for digits in ["0.33332", "0.3333", "0", "-0.33333"] {
        check(&[Digits], |_, claims| {
            claims.solutions[0].digits = Some(vec![[digits.into(), "0".into()]])
        });
    }
    check(&[Invented], |_, claims| claims.solutions.push(simple(0.5)));
    check(&[Invented], |_, claims| claims.solutions.push(simple(9.0)));
    check(&[Invented], |_, claims| claims.solutions.push(Claim { radius: None, ..simple(1.0) }));
    check(&[Invented], |_, claims| claims.solutions.push(simple(f64::NAN)));
    check(&[Invented, Missing], |_, claims| claims.solutions[2].point[0].re += 1e-4);
    check(&[Missing; 3], |case, _| case.region = None);
    check(&[Given], |case, claims| {
        case.points = Some(vec![vec![Complex64::from(0.5001)], vec![Complex64::from(0.6)]]);
        claims.given = vec![Some(simple(0.5)); 2];
    });
}

#[test]
fn a_missing_root_must_be_admitted_where_it_is() {
    let without_half = |expected: &[Fault], change: fn(&mut Claims)| {
        check(expected, |_, claims| {
            claims.solutions.remove(1);
            change(claims);
        });
    };
    without_half(&[Fault::Missing], |_| {});
    without_half(&[Fault::Missing], |claims| claims.status = Status::Incomplete);
    without_half(&[Fault::Missing], |claims| claims.unresolved = vec![vec![[0.4, 0.5]]]);
    without_half(&[Fault::Missing], |claims| {
        claims.undefined = vec![vec![[0.4, 0.5f64.next_down()]]]
    });
    without_half(&[Fault::Missing], |claims| claims.solutions[1].cluster_radius = Some(1.49));
    without_half(&[], |claims| claims.solutions[1].cluster_radius = Some(1.5));
    without_half(&[Fault::Missing], |claims| {
        (claims.solutions[1].cluster_radius, claims.is_complete) = (Some(1.5), true)
    });
    without_half(&[], |claims| claims.undefined = vec![vec![[0.4, 0.5]]]);
    without_half(&[], |claims| {
        (claims.status, claims.unresolved) = (Status::Incomplete, vec![vec![[0.4, 0.5]]])
    });
}

#[test]
fn finite_and_infinite_sets_are_told_apart() {
    check(&[Fault::Finiteness], |_, claims| claims.notes.push(Note::NotFinite));
    check(&[Fault::Finiteness], |case, _| case.roots[2].multiplicity = Multiplicity::OnCurve);
}

#[test]
fn a_wrong_figure_of_a_variety_is_caught() {
    let a = chebyshev_varieties::ndarray::array![[4, 6]];
    let faults = |degree, map_degree| {
        let shape =
            varieties::Shape { family: "tensor", a: a.clone(), degree, map_degree, seed: 0 };
        shape.check().unwrap().1.len()
    };
    assert_eq!([faults(3, 2), faults(3, 1), faults(6, 2)], [0, 1, 2]);
}

#[test]
fn problems_are_well_formed_and_repeat_from_their_kind_and_index() {
    let args = Args { seed: 9, count: 0, only: None, index: None, limit: 0, verbose: false };
    for index in 0..300 {
        let (kind, job) = args.generate(index);
        let alone = Args { only: Some(super::KINDS[kind].0.into()), ..args.clone() };
        assert_eq!(alone.generate(index).1.command(), job.command());
        if let Job::Solve(case) = &job {
            assert!(case.problem().is_ok(), "{}", job.command());
        }
    }
}
