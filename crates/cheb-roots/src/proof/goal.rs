//! How many solutions a run must find, and what it may claim of those it has.

use std::cell::{Cell, OnceCell};

use cheb_ideal::limits::{MAX_PLANE_PROOF_WORK, MAX_PROOF_WORK};
use cheb_ideal::{Counter, RootBound, SolutionCount, root_bound};
use cheb_poly::System;

use super::SolutionSet;
use crate::evaluation::{Polynomial, Polynomials};
use crate::exact::locate;
use crate::options::Run;
use crate::{Error, Method, Note, Report};

/// The operations that a frugal run allows a proof: a tenth of a second. Tuned.
const FRUGAL_PROOF_WORK: u64 = 100_000_000;

/// What a run must reach: Bernstein's bound, the generic count or, failing those, the system's own count.
/// On the torus, both `v` and `1/v` are counted.
pub struct Goal<'a> {
    run: &'a Run,
    target: Polynomials,
    bound: RootBound,
    counter: Counter<'a>,
    /// These two are computed at most once, and only if the bound is not reached.
    generic: OnceCell<Option<usize>>,
    count: OnceCell<Option<SolutionCount>>,
    /// With this it is proved that the solutions are finite, and their multiplicities sum to no more.
    most: Cell<Option<usize>>,
    /// Whether a decomposition was tried, and then whether with the simple solutions.
    tried: Cell<Option<bool>>,
    /// The least multiplicity from which on all solutions have been located exactly.
    located: Cell<usize>,
}

impl<'a> Goal<'a> {
    /// The goal of solving this system.
    ///
    /// # Errors
    ///
    /// Its root bound, or its expansion in a root-system basis, is past a limit.
    pub fn new(system: &'a System, run: &'a Run) -> Result<Self, Error> {
        let bound = root_bound(system).map_err(|error| {
            Error::TooLarge(format!("the solutions of this system cannot be counted: {error}"))
        })?;
        Ok(Self {
            run,
            target: Polynomials::of(system)?,
            bound,
            counter: Counter::new(system, run.seed(), run.watcher("counting solutions exactly")),
            generic: OnceCell::new(),
            count: OnceCell::new(),
            most: Cell::new(None),
            tried: Cell::new(None),
            located: Cell::new(usize::MAX),
        })
    }

    /// The system, in the form that it is solved in.
    pub fn target(&self) -> &Polynomials {
        &self.target
    }

    /// Bernstein's bound.
    pub fn bound(&self) -> &RootBound {
        &self.bound
    }

    /// An empty set of solutions of the system. No other set can meet this goal.
    pub fn solution_set(&self) -> SolutionSet<'_> {
        SolutionSet::new(&self.target, self.run)
    }

    /// The number of solutions for generic coefficients on the system's supports, where it is proved.
    pub fn generic_count(&self) -> Option<usize> {
        *self.generic.get_or_init(|| self.counter.proved_generic_count(&self.bound))
    }

    /// Whether so many simple solutions are those of a generic system.
    fn is_generic(&self, simple: usize) -> bool {
        simple > 0 && (simple == self.bound.count() || Some(simple) == self.generic_count())
    }

    /// The count modulo a prime, unless the system is too large for that. If the solutions would not prove
    /// themselves complete, it is checked and proved at other primes.
    pub fn count(&self) -> Option<&SolutionCount> {
        let count = self.count.get_or_init(|| {
            let first = self.counter.count()?;
            let is_generic = |profile: &[_]| matches!(profile, &[(1, n)] if self.is_generic(n));
            if !self.run.proves_counts() || first.profile().is_some_and(is_generic) {
                return Some(first);
            }
            let work =
                if self.target.variables() == 2 { MAX_PLANE_PROOF_WORK } else { MAX_PROOF_WORK };
            let (count, most) = self.counter.prove(first, self.allowance(work));
            self.most.set(most);
            Some(count)
        });
        count.as_ref()
    }

    fn allowance(&self, work: u64) -> u64 {
        if self.run.is_frugal() { FRUGAL_PROOF_WORK } else { work }
    }

    fn profile(&self) -> Option<&[(usize, usize)]> {
        self.count()?.profile()
    }

    /// The number of simple solutions, if the count is known and finite.
    pub fn simple(&self) -> Option<usize> {
        Some(self.profile()?.iter().find(|pair| pair.0 == 1).map_or(0, |pair| pair.1))
    }

    /// Whether the count shows a multiple solution.
    pub fn has_multiple(&self) -> bool {
        self.count().is_some_and(SolutionCount::has_multiple)
    }

    /// Whether [`locate`](Self::locate) has dealt with all solutions of this multiplicity and above.
    pub fn has_located(&self, multiplicity: usize) -> bool {
        self.located.get() <= multiplicity
    }

    /// Computes the multiple solutions exactly, and the simple ones too if some are missing and there
    /// are at most `simple`. Says whether there is nothing left to look for.
    pub fn locate(&self, solution_set: &mut SolutionSet<'_>, simple: usize) -> bool {
        let Some((profile, wanted)) = self.profile().zip(self.simple()) else { return false };
        let with_simple = solution_set.proved() < wanted && wanted <= simple;
        if (with_simple || self.has_multiple()) && self.tried.get() < Some(with_simple) {
            self.tried.set(Some(with_simple));
            let components = self.counter.components(profile, with_simple);
            let has = |k: usize| components.iter().any(|component| component.multiplicity == k);
            let are_proved = || {
                let multiple: Vec<_> =
                    components.iter().filter(|one| one.multiplicity > 1).collect();
                self.most.get().is_some()
                    && self.counter.prove_multiplicities(&multiple, self.allowance(MAX_PROOF_WORK))
            };
            if profile.iter().all(|&(k, _)| k == 1 || has(k))
                && locate(solution_set, &components, are_proved(), self.run)
            {
                self.located.set(if has(1) || wanted == 0 { 1 } else { 2 });
            }
        }
        self.has_located(1) || self.is_met(solution_set)
    }

    /// Whether it is proved that the simple solutions in the set are all that the system has.
    ///
    /// 1. An equation that is a nonzero constant has none.
    /// 2. The system lies in a linear family with constant terms, whose generic members have at most
    ///    Bernstein's bound of solutions, or the generic count. Simple solutions survive in all nearby
    ///    members. So would any further solution in some generic one, isolated or not, because the pairs of a
    ///    member and a solution form an irreducible variety. So a positive count that is reached is the end.
    /// 3. So is a bound that is proved for this very system.
    pub fn is_proved(&self, solution_set: &SolutionSet<'_>) -> bool {
        let is_constant =
            |f: &Polynomial| f.exponents().len() == 1 && f.exponents().flatten().all(|&k| k == 0);
        std::ptr::eq(solution_set.system(), &self.target)
            && (self.target.equations.iter().any(is_constant)
                || self.most.get() == Some(solution_set.proved())
                || self.is_generic(solution_set.proved()))
    }

    /// Whether it is proved that the set holds all solutions, with their multiplicities: proved lower bounds
    /// on those sum to a proved upper bound.
    fn is_complete(&self, solution_set: &SolutionSet<'_>) -> bool {
        std::ptr::eq(solution_set.system(), &self.target)
            && solution_set.multiple.iter().all(|one| one.origin.is_some())
            && self.most.get() == Some(total(&solution_set.profile()))
    }

    /// Whether no more can be gained by tracking paths.
    pub fn is_met(&self, solution_set: &SolutionSet<'_>) -> bool {
        self.is_proved(solution_set)
            || self.profile().is_some_and(|profile| profile == solution_set.profile())
    }

    /// The report of these solutions. `accounted` is why paths alone vouch for the list, if they do.
    pub fn report(
        &self,
        solution_set: &SolutionSet<'_>,
        method: Method,
        accounted: Option<Note>,
    ) -> Report {
        let (run, bound, orbit) = (self.run, self.bound.count(), solution_set.orbit_size());
        // The count is computed here at the latest, since its proof may be all that is missing.
        if !run.is_cancelled() && (accounted.is_none() || run.proves_counts()) {
            self.is_met(solution_set);
        }
        let (found, is_proved) = (total(&solution_set.profile()), self.is_proved(solution_set));
        let is_complete = !is_proved && self.is_complete(solution_set);
        let short =
            |expected: usize| Note::Short { found: found / orbit, expected: expected / orbit };
        let (expected, note) = match self.count.get() {
            _ if is_proved => (solution_set.proved(), None),
            _ if is_complete => (found, Some(Note::Multiple)),
            _ if run.is_cancelled() => (bound, Some(Note::Cancelled)),
            None if accounted.is_some() => (found, accounted),
            _ => match self.count().map(SolutionCount::profile) {
                _ if run.is_cancelled() => (bound, Some(Note::Cancelled)),
                None if accounted == Some(Note::CountedModuloPrime) => (found, accounted),
                None => (bound, accounted.or(Some(short(bound)))),
                Some(None) => (bound, Some(Note::NotFinite)),
                Some(Some(_)) if self.is_met(solution_set) => {
                    (found, Some(Note::CountedModuloPrime))
                }
                Some(Some(profile)) => (total(profile), Some(short(total(profile)))),
            },
        };
        let solutions = solution_set.solutions(is_proved || is_complete, run.digits());
        // Refining them to many digits may have been cancelled too.
        let is_cut_short = run.digits().is_some() && run.is_cancelled();
        let note = if is_cut_short { Some(Note::Cancelled) } else { note };
        Report {
            expected: Some(expected / orbit),
            ..Report::new(run, method, solutions, note, Vec::new())
        }
    }
}

/// The sum of the multiplicities.
fn total(profile: &[(usize, usize)]) -> usize {
    profile.iter().map(|(multiplicity, count)| multiplicity * count).sum()
}
