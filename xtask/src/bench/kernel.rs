//! How near the evaluation kernel comes to the peak rate of one core.

use std::hint::black_box;
use std::time::Instant;

use chebyshev_varieties::arith::number::{Arithmetic, Lanes, WIDTH};
use chebyshev_varieties::roots::Scalar;
use chebyshev_varieties::roots::evaluation::{Kernel, Polynomials};
use chebyshev_varieties::{Complex64, Support};

use crate::Outcome;
use crate::systems::{PLANE, interpolated};

/// The best rate of several runs, in operations a second.
fn rate(operations: f64, mut work: impl FnMut()) -> f64 {
    let once = |_| {
        let started = Instant::now();
        work();
        operations / started.elapsed().as_secs_f64()
    };
    (0..30).map(once).fold(0.0, f64::max)
}

/// Fused multiply-adds on twelve independent vectors in registers.
fn peak() -> f64 {
    const ROUNDS: usize = 1_000_000;
    rate((ROUNDS * 12 * WIDTH) as f64, || {
        Lanes::dispatch(
            #[inline(always)]
            || {
                let (x, c) = black_box((
                    Lanes::default().constant(Complex64::new(1e-3, 2e-3)),
                    Complex64::ONE,
                ));
                let mut sums = black_box([x; 6]);
                for _ in 0..ROUNDS {
                    for k in 0..6 {
                        sums[k] = x.real_add(&c, &sums[k]);
                    }
                }
                black_box(sums);
            },
        );
    })
}

pub(super) fn report() -> Outcome {
    let peak = peak();
    println!("\nPeak of one core: {:.1} billion fused multiply-adds a second.\n", peak / 1e9);
    println!(
        "| kernel: values and Jacobian | for each point | share of the peak |\n| --- | --- | --- |"
    );
    for (name, system) in [
        ("Euclidean degree 30", Support::Euclidean(30).random_system(2, 0)?),
        ("Euclidean degree 100", Support::Euclidean(100).random_system(2, 0)?),
        ("total degree 10 in 3 variables", Support::Total(10).random_system(3, 0)?),
        ("interpolants of degree 32", interpolated(&[&PLANE[0], &PLANE[1]], 32)?),
    ] {
        let (m, system) = (system.variables(), Polynomials::of(&system)?);
        let kernel = Kernel::new(&[&system], &Lanes::default());
        let (mut work, x) =
            (kernel.workspace(), vec![Lanes::default().constant(Complex64::new(0.3, 0.01)); m]);
        let points = rate((200 * WIDTH) as f64, || {
            (0..200).for_each(|_| kernel.evaluate(black_box(&x), &mut work))
        });
        // Only the innermost sums are counted: a real times a complex factor, and times its derivative.
        let operations = 4 * system.equations.iter().map(|f| f.exponents().len()).sum::<usize>();
        println!(
            "| {name} | {:.0} ns | {:.0}% |",
            1e9 / points,
            100.0 * points * operations as f64 / peak
        );
    }
    Ok(())
}
