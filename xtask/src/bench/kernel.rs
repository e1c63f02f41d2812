//! How near the evaluation kernel comes to the peak rate of one core.

use std::hint::black_box;
use std::time::Instant;

use chebyshev_varieties::arith::number::{Lanes, WIDTH};
use chebyshev_varieties::roots::Scalar;
use chebyshev_varieties::roots::evaluation::{Kernel, Polynomials};
use chebyshev_varieties::{Complex64, Support};
use pulp::{Simd, WithSimd};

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
struct Peak;

impl WithSimd for Peak {
    /// How many it has done.
    type Output = usize;

    #[inline(always)]
    fn with_simd<V: Simd>(self, simd: V) -> usize {
        const ROUNDS: usize = 1_000_000;
        let (x, mut sums) = black_box((simd.splat_f64s(1e-3), [simd.splat_f64s(1.0); 12]));
        for _ in 0..ROUNDS {
            for k in 0..12 {
                sums[k] = simd.mul_add_f64s(x, x, sums[k]);
            }
        }
        black_box(sums);
        ROUNDS * 12 * V::F64_LANES
    }
}

fn peak() -> f64 {
    let run = || pulp::Arch::new().dispatch(Peak);
    rate(run() as f64, || _ = run())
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
