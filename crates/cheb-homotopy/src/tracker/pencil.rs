//! The straight-line homotopy between two systems.

use std::sync::{Arc, OnceLock};

use cheb_arith::Scalar;
use cheb_arith::number::{WIDTH, each, keep_lanes_together};
use cheb_roots::evaluation::{Kernel, Kind, Polynomials};
use num_complex::Complex64;

use super::monomials::TermByTerm;
use super::{Deformation, Evaluate, Evaluators};

/// From so many variables on, a system in powers is evaluated term by term, unless its degree is so high that
/// most points would need scaling. Tuned.
const MANY_VARIABLES: usize = 3;
const HIGH_DEGREE: usize = 100;

/// The modular operations that take as long as one regular path to this system does in doubles. Measured.
pub(crate) fn path_work(system: &Polynomials) -> f64 {
    let (m, terms) =
        (system.variables() as f64, system.equations.iter().map(|f| f.exponents().len()));
    5000.0 + 10.0 * (m + 4.0) * terms.sum::<usize>() as f64 + 20.0 * m * m * m
}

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
        let systems = [self.target, self.start];
        let is_sparse = self.kind() == Kind::Power
            && self.variables() >= MANY_VARIABLES
            && self.degree() < HIGH_DEGREE;
        let terms = is_sparse.then(|| Arc::new(TermByTerm::new(&systems, zero)));
        let (kernel, zero) = (Arc::new(OnceLock::new()), zero.clone());
        Box::new(move || {
            let (kernel, terms, zero) = (Arc::clone(&kernel), terms.clone(), zero.clone());
            let m = self.variables();
            let mut values = terms.as_ref().map_or(Vec::new(), |terms| terms.values.clone());
            let (mut work, mut outputs) = (None, vec![zero.clone(); 2 * m * (m + 1)]);
            Box::new(move |x, tau, branches, rows| {
                // Only the kernel can scale its terms, so it serves the lanes that are far out.
                let far = terms
                    .as_ref()
                    .map_or([true; WIDTH], |terms| terms.evaluate(x, &mut values, &mut outputs));
                let mut outputs = &mut outputs;
                if far[..S::LANES].contains(&true) {
                    let kernel = kernel.get_or_init(|| Kernel::new(&systems, &zero));
                    let work = work.get_or_insert_with(|| kernel.workspace());
                    kernel.evaluate(x, work);
                    if terms.is_some() {
                        for (scaled, plain) in work.outputs.iter_mut().zip(&*outputs) {
                            *scaled = scaled.select(&far, plain);
                        }
                    }
                    outputs = &mut work.outputs;
                }
                S::dispatch(
                    #[inline(always)]
                    || {
                        let backward = each(|l| branches[l] % 2 == 1);
                        let gamma = zero.with_lanes(&each(|l| self.gammas[branches[l] / 2]));
                        let rest = zero.constant(1.0).minus(tau);
                        let of_target = tau.select(&backward, &rest);
                        let of_start = rest.select(&backward, tau).times(&gamma);
                        let direction = each(|l| if backward[l] { -1.0 } else { 1.0 });
                        let (target, start) = outputs.split_at(m * (m + 1));
                        for (i, row) in rows.chunks_exact_mut(m + 2).enumerate() {
                            let (f, g) =
                                (&target[i * (m + 1)..][..=m], &start[i * (m + 1)..][..=m]);
                            for k in 0..=m {
                                keep_lanes_together();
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
