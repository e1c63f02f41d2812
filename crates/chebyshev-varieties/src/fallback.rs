//! All complex roots, as the other way to those in a box.

use std::borrow::Cow;
use std::sync::OnceLock;

use cheb_expr::Equations;
use cheb_poly::{Basis, Region, System};
use cheb_roots::{Method, Options, Report};
use cheb_subdivision::Fallback;

use crate::choice::{CHEAP_EXPANSION, bound, by_all_roots, is_univariate};

/// The model of what all complex roots cost, in nanoseconds of one core, fitted to dense systems: to
/// set out, for each pair of roots in Aberth's iteration, and for each path. A path takes so many
/// evaluations, each of which costs a fixed part and one for each term, times the squared variables.
const SETTING_OUT: f64 = 2e6;
const PER_PAIR: f64 = 15.0;
const EVALUATIONS: f64 = 300.0;
const PER_EVALUATION: f64 = 30.0;
const PER_TERM: f64 = 0.07;

/// Bernstein's bound is computed only once this much work has gone into subdivision, for each term and
/// for each subset of the variables. Until then Bézout's stands in for it. Tuned.
const BOUND_WORK: f64 = 2e4;

/// A proof may take so many modular operations for each unit of work that subdivision has spent. Tuned.
const PROOF_SHARE: u64 = 8;

/// Denominators are cleared only once this much work has gone into subdivision. Tuned.
const BEFORE_CLEARING: u64 = 50_000_000;

/// The real solutions in a box, from all the complex ones.
pub(crate) struct AllRoots<'a> {
    /// It is made only when it is wanted, from the equations.
    system: OnceLock<Option<Cow<'a, System>>>,
    equations: Option<&'a Equations>,
    region: &'a Region,
    options: &'a Options,
    bound: OnceLock<usize>,
}

impl<'a> AllRoots<'a> {
    pub(crate) fn of_system(system: &'a System, region: &'a Region, options: &'a Options) -> Self {
        let system = Some(Cow::Borrowed(system)).into();
        Self { system, equations: None, region, options, bound: OnceLock::new() }
    }

    /// For equations that may be rational, in the variables or in sines and cosines.
    pub(crate) fn of_equations(
        equations: &'a Equations,
        region: &'a Region,
        options: &'a Options,
    ) -> Self {
        Self {
            system: OnceLock::new(),
            equations: Some(equations),
            region,
            options,
            bound: OnceLock::new(),
        }
    }

    fn system(&self) -> Option<&System> {
        let cleared = || {
            let equations =
                self.equations.filter(|equations| equations.clearing_cost() <= CHEAP_EXPANSION)?;
            equations.to_cleared_system(false).ok()?.map(Cow::Owned)
        };
        self.system.get_or_init(cleared).as_deref()
    }
}

impl Fallback for AllRoots<'_> {
    fn costs_less_than(&self, work: u64) -> bool {
        let is_early = self.equations.is_some() && work < BEFORE_CLEARING;
        let Some(system) = (!is_early).then(|| self.system()).flatten() else { return false };
        let (equations, work) = (system.equations(), work as f64);
        let (m, terms) = (
            system.variables() as f64,
            equations.iter().map(|f| f.terms().len() as f64).sum::<f64>(),
        );
        let cost = |roots: f64| match is_univariate(system) {
            true => SETTING_OUT + PER_PAIR * roots * roots,
            false => {
                SETTING_OUT + roots * EVALUATIONS * m * m * (PER_EVALUATION + PER_TERM * terms)
            }
        };
        // A system has about as many roots as an equation has terms, at least.
        if cost(terms / (m * m)) >= work {
            return false;
        }
        let sides = if system.basis() == Basis::Cosine { 2.0 } else { 1.0 };
        let highest = system.highest_and_others().0.into_iter();
        let bezout: f64 = highest.map(|f| sides * f.total_degree() as f64).product();
        cost(bezout) < work
            || BOUND_WORK * (terms + m.exp2()) < work
                && cost(*self.bound.get_or_init(|| bound(system)) as f64) < work
    }

    fn solve(&self, work: u64) -> Option<Report> {
        let system = self.system()?;
        let options = self.options.clone().frugal_within(if system.variables() > 2 {
            PROOF_SHARE * work
        } else {
            0
        });
        // In one variable, subdivision resolves clusters at less cost than a second method would.
        let method = is_univariate(system).then_some(Method::Aberth);
        by_all_roots(system, false, self.region, method, &options).ok()
    }
}
