//! The straight-line homotopy between two systems.

use std::sync::Arc;

use cheb_arith::Scalar;
use cheb_arith::number::each;
use cheb_roots::evaluation::{Kernel, Kind, Polynomials};
use num_complex::Complex64;

use super::{Deformation, Evaluate, Evaluators};

/// `H = (1 - τ) F + τ γ G`, from `G` to `F`, for each of several numbers `γ`.
///
/// Branch `2k` uses `gammas[k]`, and branch `2k + 1` is the same path from `F` to `G`. For all but
/// finitely many phases of `γ`, no path is singular before its end.
pub(crate) struct Pencil<'a> {
    pub target: &'a Polynomials,
    pub start: &'a Polynomials,
    pub gammas: Vec<Complex64>,
}

impl Deformation for Pencil<'_> {
    fn variables(&self) -> usize {
        self.target.variables()
    }

    fn kind(&self) -> Kind {
        self.target.kind
    }

    fn degree(&self) -> usize {
        self.target.degrees().into_iter().chain(self.start.degrees()).max().unwrap_or(0)
    }
}

impl<S: Scalar> Evaluate<S> for Pencil<'_> {
    fn evaluators<'a>(&'a self, zero: &S) -> Evaluators<'a, S> {
        let kernel = Arc::new(Kernel::new(&[self.target, self.start], zero));
        Box::new(move || {
            let kernel = Arc::clone(&kernel);
            let mut work = kernel.workspace();
            Box::new(move |x, tau, branches, rows| {
                kernel.evaluate(x, &mut work);
                S::dispatch(
                    #[inline(always)]
                    || {
                        let (m, zero) = (x.len(), kernel.zero());
                        let backward = each(|l| branches[l] % 2 == 1);
                        let gamma = zero.with_lanes(&each(|l| self.gammas[branches[l] / 2]));
                        let rest = zero.constant(1.0).minus(tau);
                        let of_target = tau.select(&backward, &rest);
                        let of_start = rest.select(&backward, tau).times(&gamma);
                        let direction = each(|l| if backward[l] { -1.0 } else { 1.0 });
                        let (target, start) = work.outputs.split_at(m * (m + 1));
                        for (i, row) in rows.chunks_exact_mut(m + 2).enumerate() {
                            let (f, g) =
                                (&target[i * (m + 1)..][..=m], &start[i * (m + 1)..][..=m]);
                            for k in 0..=m {
                                let place = if k == 0 { m } else { k - 1 };
                                row[place] = of_target.times_add(&f[k], &of_start.times(&g[k]));
                            }
                            row[m + 1] = gamma.times(&g[0]).minus(&f[0]).scale(&direction);
                        }
                    },
                );
            })
        })
    }
}
