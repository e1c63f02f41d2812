//! Aberth's simultaneous iteration in one variable, at `O(n²)` operations for each sweep.

use std::f64::consts::TAU;

use cheb_poly::Random;
use cheb_roots::internal::{Arithmetic, Kernel, Kind, Lanes, Polynomials, Run, WIDTH, each};
use num_complex::Complex64;
use rayon::prelude::*;

const MAX_SWEEPS: usize = 200;

/// A root is left alone once its step is this small a part of the distance to its neighbours.
/// Convergence is cubic, so refinement finishes it.
const SETTLED: f64 = 1e-3;

/// Approximations to all roots of one Chebyshev or power series. Multiple roots stay rough.
pub(crate) fn approximate(system: &Polynomials, run: &Run) -> Vec<Vec<Complex64>> {
    let mut roots = first_guesses(system, &mut Random::new(run.seed()));
    let kernel = Kernel::new(&[system], &Lanes::default());
    let threads = if roots.len() < 128 { 1 } else { rayon::current_num_threads() };
    let mut workspaces: Vec<_> = (0..threads).map(|_| kernel.workspace()).collect();
    let mut active: Vec<_> = (0..roots.len()).collect();
    for _ in 0..MAX_SWEEPS {
        let done = roots.len() - active.len();
        if active.is_empty()
            || !run.proceed("iterating on all roots", done, Some(roots.len()), done)
        {
            break;
        }
        let group = |(group, work): (&[usize], &mut _)| {
            let batch = |batch: &[usize]| {
                let x =
                    Lanes::default().with_lanes(&each(|l| roots[batch[l.min(batch.len() - 1)]]));
                kernel.evaluate(&[x], work);
                let newton = work.outputs[0].times(&work.outputs[1].reciprocal());
                let (repulsion, crowding) = repulsion(&x, &roots);
                let step = move |l| {
                    let step = newton.lane(l) / (1.0 - newton.lane(l) * repulsion.lane(l));
                    let size = step.l1_norm().max(newton.lane(l).l1_norm());
                    (
                        step,
                        size * crowding[l].sqrt() < SETTLED
                            && size < SETTLED * x.lane(l).l1_norm().max(1e-9),
                    )
                };
                (0..batch.len()).map(step)
            };
            group.chunks(WIDTH).flat_map(batch).collect::<Vec<_>>()
        };
        let share = active.len().div_ceil(workspaces.len()).next_multiple_of(WIDTH);
        let steps: Vec<_> =
            active.par_chunks(share).zip(&mut workspaces).flat_map_iter(group).collect();
        let mut steps = steps.into_iter();
        active.retain(|&index| match steps.next() {
            Some((step, settled)) if step.is_finite() => {
                roots[index] -= step;
                !settled
            }
            _ => false,
        });
    }
    roots.into_iter().map(|root| vec![root]).collect()
}

/// `Σ 1/(x - r)` and `Σ 1/|x - r|²` over the roots `r` other than `x`.
fn repulsion(x: &Lanes, roots: &[Complex64]) -> (Lanes, [f64; WIDTH]) {
    Lanes::dispatch(
        #[inline(always)]
        || {
            let (mut sum, mut crowding) = (Lanes::default(), [0.0; WIDTH]);
            for root in roots {
                let (re, im) = (each(|l| x.re[l] - root.re), each(|l| x.im[l] - root.im));
                // The small constant makes a root's own term 0 instead of NaN.
                let square = each(|l| re[l].mul_add(re[l], im[l].mul_add(im[l], 1e-300)));
                let inverse = each(|l| f64::from(square[l] > 1e-300) / square[l]);
                sum.re = each(|l| re[l].mul_add(inverse[l], sum.re[l]));
                sum.im = each(|l| (-im[l]).mul_add(inverse[l], sum.im[l]));
                crowding = each(|l| crowding[l] + inverse[l]);
            }
            (sum, crowding)
        },
    )
}

/// Circles, or Bernstein ellipses, whose radii are the slopes of the coefficients' Newton polygon.
fn first_guesses(system: &Polynomials, random: &mut Random) -> Vec<Complex64> {
    let (f, chebyshev) = (&system.equations[0], system.kind == Kind::Chebyshev);
    let mut corners: Vec<(f64, f64)> = Vec::new();
    for (k, &size) in f.exponents().zip(f.log2_sizes()) {
        let k = f64::from(k[0]);
        while let [.., (k0, s0), (k1, s1)] = corners[..]
            && (s1 - s0) * (k - k0) <= (size - s0) * (k1 - k0)
        {
            corners.pop();
        }
        corners.push((k, size));
    }
    // The roots that no falling edge accounts for lie near [-1, 1], or at 0 for powers.
    let degree = corners.last().map_or(0.0, |corner| corner.0);
    let least = if chebyshev { 2.0 / degree } else { -900.0 };
    let mut rings = vec![(corners.first().map_or(0.0, |corner| corner.0), least)];
    for edge in corners.windows(2) {
        let (count, log2_radius) =
            (edge[1].0 - edge[0].0, (edge[0].1 - edge[1].1) / (edge[1].0 - edge[0].0));
        if log2_radius <= least {
            rings[0].0 += count;
        } else {
            rings.push((count, log2_radius.min(1000.0)));
        }
    }
    let mut guesses = Vec::with_capacity(degree as usize);
    for (count, log2_radius) in rings {
        // No two guesses may be conjugate, or a real polynomial would keep them so.
        let offset = 0.15 + 0.2 * random.uniform();
        for k in 0..count as usize {
            let v = Complex64::from_polar(log2_radius.exp2(), TAU * (k as f64 + offset) / count);
            guesses.push(if chebyshev { 0.5 * (v + v.finv()) } else { v });
        }
    }
    guesses
}
