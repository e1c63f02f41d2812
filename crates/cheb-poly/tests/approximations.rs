//! Operations on approximations against closed forms. Each error estimate must hold, and be small.

use std::f64::consts::{E, PI};

use cheb_poly::{
    Error, Estimate, Interpolant, InterpolationOptions, Nodes, Random, Region, interpolate,
};
use ndarray::Array1;

type Outcome<T = ()> = Result<T, Error>;

fn options() -> InterpolationOptions {
    InterpolationOptions::default()
}

fn on(intervals: &[[f64; 2]], function: impl Fn(&[f64]) -> f64) -> Outcome<Interpolant> {
    interpolate(function, &Region::new(intervals.to_vec())?, &options())
}

/// The largest error at random points, of which some are on the boundary.
fn true_error(f: &Interpolant, exact: impl Fn(&[f64]) -> f64) -> f64 {
    let mut random = Random::new(7);
    let error = |_| {
        let draw =
            |&[lo, hi]: &[f64; 2]| (lo + (hi - lo) * (1.1 * random.uniform() - 0.05)).clamp(lo, hi);
        let point: Vec<_> = f.region().intervals().iter().map(draw).collect();
        (f.evaluate(&point).unwrap() - exact(&point)).abs()
    };
    (0..200).map(error).fold(0.0, f64::max)
}

#[track_caller]
fn check(f: Outcome<Interpolant>, most: f64, exact: impl Fn(&[f64]) -> f64) {
    let f = f.unwrap();
    let (seen, estimate) = (true_error(&f, exact), f.error());
    assert!(f.is_converged() && seen <= estimate && estimate <= most, "{seen:e}, {estimate:e}");
}

#[track_caller]
fn check_number(found: Outcome<Estimate>, exact: f64) {
    let found = found.unwrap();
    assert!((found.value() - exact).abs() <= found.error() && found.error() < 1e-11, "{found:?}");
    assert!(found.is_converged());
}

#[test]
fn arithmetic_in_one_to_three_variables() -> Outcome {
    for m in 1..=3 {
        let intervals = &[[0.0, 1.0], [-1.0, 0.5], [2.0, 2.5]][..m];
        let a = |x: &[f64]| (2.0 * x[0] + x[m - 1]).sin();
        let b = |x: &[f64]| 3.0 + (x[0] * x[m / 2]).cos();
        let (f, g) = (on(intervals, a)?, on(intervals, b)?);
        check(&f + &g, 1e-11, |x| a(x) + b(x));
        check(2.0 - -&f, 1e-11, |x| 2.0 + a(x));
        check(&f * &g, 1e-11, |x| a(x) * b(x));
        check(&f / &g, 1e-11, |x| a(x) / b(x));
        check((&f * 3.0)? / 7.0, 1e-11, |x| 3.0 * a(x) / 7.0);
        check(f.pow(5), 1e-11, |x| a(x).powi(5));
        check(g.map(f64::ln, &options()), 1e-11, |x| b(x).ln());
        let hypot = Interpolant::combine(&[&f, &g], |v| v[0].hypot(v[1]), &options());
        check(hypot, 1e-11, |x| a(x).hypot(b(x)));
        let outer = on(&[[-1.0, 1.0], [2.0, 4.0]], |v| (v[0] * v[1] / 4.0).exp())?;
        check(outer.compose(&[&f, &g], &options()), 1e-11, |x| (a(x) * b(x) / 4.0).exp());
    }
    Ok(())
}

#[test]
fn calculus_and_restriction() -> Outcome {
    let f = on(&[[0.0, 1.0], [0.0, PI], [1.0, 3.0]], |x| x[0].exp() * x[1].sin() * x[2])?;
    check(f.derivative(1), 1e-9, |x| x[0].exp() * x[1].cos() * x[2]);
    check(f.antiderivative(1), 1e-11, |x| x[0].exp() * (1.0 - x[1].cos()) * x[2]);
    check(f.integral_along(1), 1e-11, |x| 2.0 * x[0].exp() * x[1]);
    check(f.fixed(0, 0.5), 1e-11, |x| 0.5f64.exp() * x[0].sin() * x[1]);
    assert_eq!(f.fixed(1, 1.0)?.region(), &Region::new([[0.0, 1.0], [1.0, 3.0]])?);
    check_number(f.integral(), 8.0 * (E - 1.0));
    check_number(f.norm(), ((E * E - 1.0) / 2.0 * PI / 2.0 * 26.0 / 3.0).sqrt());
    let z = Interpolant::coordinate(2, f.region().clone())?;
    check_number(f.inner_product(&z), 52.0 / 3.0 * (E - 1.0));
    let part = Region::new([[0.5, 1.0], [0.0, PI / 2.0], [1.0, 2.0]])?;
    check(f.restricted(&part), 1e-11, |x| x[0].exp() * x[1].sin() * x[2]);
    check_number(f.integral_over(&part), 1.5 * (E - E.sqrt()));
    check(f.truncated(&[6, 9, 1]), 1e-5, |x| x[0].exp() * x[1].sin() * x[2]);
    let grid = f.evaluate_grid(&[vec![0.0, 1.0], vec![PI / 2.0], vec![2.0]])?;
    assert!((grid[[1, 0, 0]] - 2.0 * E).abs() < 1e-13);
    Ok(())
}

#[test]
fn degrees_follow_the_function() -> Outcome {
    let wave = on(&[[-1.0, 1.0]], |x| (500.0 * x[0]).sin())?;
    let piece = wave.restricted(&Region::new([[0.5, 0.52]])?)?;
    assert!(piece.series().degrees()[0] < 40, "{:?}", piece.series().degrees());
    check(Ok(piece), 1e-10, |x| (500.0 * x[0]).sin());
    let power = on(&[[-1.0, 1.0]], |x| x[0].cos())?.pow(1000)?;
    assert!(power.series().degrees()[0] < 400, "{:?}", power.series().degrees());
    check(Ok(power), 1e-10, |x| x[0].cos().powi(1000));
    Ok(())
}

#[test]
fn composition_keeps_a_spike_and_survives_cancellation() -> Outcome {
    let spike = |x: f64| (-1e5 * (x - 0.2).powi(2)).exp();
    let (region, nodes) = (Region::new([[-1.0, 1.0]])?, Nodes::FirstKind);
    let values = Array1::from(nodes.points(6000, [-1.0, 1.0])?).mapv(spike);
    let f = Interpolant::from_values(nodes, values.view(), region.clone())?;
    let x = Interpolant::coordinate(0, region)?;
    check_number(f.map(|v| v + 1.0, &options())?.integral(), 2.0 + (PI / 1e5).sqrt());
    assert!((f.compose(&[&-x], &options())?.evaluate(&[-0.2])? - 1.0).abs() < 1e-12);

    let flat = on(&[[0.0, 1.0]], |x| 1.0 + 1e-8 * x[0].exp())?;
    check(flat.map(f64::ln, &options()), 1e-13, |x| (1e-8 * x[0].exp()).ln_1p());
    Ok(())
}

#[test]
fn an_unconverged_function_marks_all_that_comes_from_it() -> Outcome {
    let (region, limited) = (Region::new([[-1.0, 1.0]])?, options().max_degree(300));
    let keeping = limited.clone().keep_unconverged(true);
    let x = Interpolant::coordinate(0, region.clone())?;
    for rough in [f64::abs, f64::signum] {
        assert!(matches!(x.map(rough, &limited), Err(Error::NotResolved { .. })));
        let f = interpolate(|x| rough(x[0]), &region, &keeping)?;
        assert!(!f.is_converged() && true_error(&f, |x| rough(x[0])) <= f.error());
    }
    let f = x.map(f64::abs, &keeping)?;
    assert!(f.error() < 0.05 && (f.integral()?.value() - 1.0).abs() < 1e-4);
    let derived = [
        &x + &f,
        &x * &f,
        x.divided_by(&(&f + 1.0)?, &limited),
        f.map(f64::exp, &limited),
        f.compose(&[&x], &limited),
        x.compose(&[&f], &limited),
        f.derivative(0),
        f.antiderivative(0),
        f.restricted(&Region::new([[0.5, 1.0]])?),
        f.truncated(&[3]),
        Interpolant::from_values(Nodes::FirstKind, ndarray::aview1(&[1.0, 0.0, 1.0]), region),
    ];
    assert!(derived.into_iter().all(|g| !g.unwrap().is_converged()));
    assert!([f.integral()?, f.norm()?, x.inner_product(&f)?].iter().all(|n| !n.is_converged()));
    Ok(())
}

#[test]
fn bad_input_is_refused() -> Outcome {
    let x = Interpolant::coordinate(0, Region::new([[-1.0, 2.0]])?)?;
    let other = Interpolant::coordinate(0, Region::new([[0.0, 1.0]])?)?;
    for result in [&x + &other, &x - &other, &x * &other, &x / &other] {
        assert!(matches!(result, Err(Error::DifferentBoxes { .. })));
    }
    assert!(matches!(x.inner_product(&other), Err(Error::DifferentBoxes { .. })));
    for result in [1.0 / &x, 1.0 / &other, &x / 0.0, &x / (&x - &x)?] {
        assert_eq!(result.unwrap_err(), Error::ZeroDivisor);
    }
    for result in [&x + f64::NAN, x.map(f64::sqrt, &options()), x.pow(usize::MAX)] {
        assert!(matches!(result, Err(Error::NotFinite(_))), "{result:?}");
    }
    let unbounded = Region::new([[0.0, f64::INFINITY]])?;
    for result in [
        other.compose(&[&x], &options()),
        other.restricted(x.region()),
        x.restricted(&unbounded),
        Interpolant::coordinate(0, unbounded),
    ] {
        assert!(matches!(result, Err(Error::Region(_))), "{result:?}");
    }
    let none = Interpolant::combine(&[], |_| 0.0, &options());
    for result in
        [x.derivative(1), x.fixed(0, 0.0), x.integral_along(0), x.compose(&[], &options()), none]
    {
        assert!(matches!(result, Err(Error::Shape(_))), "{result:?}");
    }
    Ok(())
}
