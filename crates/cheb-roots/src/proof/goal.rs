//! How many solutions a run must find, and what it may claim of those it has.

use std::cell::{Cell, OnceCell};

use cheb_ideal::{Counter, RootBound, SolutionCount, root_bound};
use cheb_poly::System;

use super::SolutionSet;
use crate::evaluation::{Kind, Polynomial, Polynomials};
use crate::exact::locate;
use crate::options::Run;
use crate::{Error, Method, Note, Report};

/// What a run must reach: Bernstein's bound or, failing that, the count modulo a prime. On the torus, both
/// `v` and `1/v` are counted.
pub struct Goal<'a> {
    run: &'a Run,
    target: Polynomials,
    bound: RootBound,
    counter: Counter<'a>,
    /// It is computed at most once, and only if the bound is not reached.
    count: OnceCell<Option<SolutionCount>>,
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
            count: OnceCell::new(),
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

    /// The count modulo a prime, unless the system is too large for that.
    pub fn count(&self) -> Option<&SolutionCount> {
        self.count.get_or_init(|| self.counter.count()).as_ref()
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
        self.profile().is_some_and(|profile| profile.iter().any(|pair| pair.0 > 1))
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
            if profile.iter().all(|&(k, _)| k == 1 || has(k))
                && locate(solution_set, &components, self.run)
            {
                self.located.set(if has(1) || wanted == 0 { 1 } else { 2 });
            }
        }
        self.has_located(1) || self.is_met(solution_set)
    }

    /// Whether it is proved that the system has no other solutions.
    ///
    /// 1. An equation that is a nonzero constant has none.
    /// 2. By Bernstein's second theorem, simple solutions in the torus that reach a positive bound leave
    ///    room for no others, not even a curve. Chebyshev and cosine systems are systems in the torus.
    /// 3. For powers, the solutions must be shown to lie in it, unless the bound is Bézout's number, which
    ///    no shift of the origin changes.
    pub fn is_proved(&self, solution_set: &SolutionSet<'_>) -> bool {
        let (system, bound) = (&self.target, self.bound.count());
        // (1)
        let is_constant =
            |f: &Polynomial| f.exponents().len() == 1 && f.exponents().flatten().all(|&k| k == 0);
        // (2)
        let is_reached = bound > 0 && solution_set.proved() == bound;
        // (3)
        let in_torus = || {
            let mut discs = solution_set.enclosures().iter();
            discs.all(|e| e.inner.iter().enumerate().all(|(j, r)| r.is_below(e.centre.modulus(j))))
        };
        let bezout = || {
            let degree = |f: &Polynomial| f.exponents().map(|a| a.iter().sum::<i32>()).max();
            let degrees = system.equations.iter().map(|f| degree(f).unwrap_or(0) as usize);
            degrees.fold(1, usize::saturating_mul)
        };
        std::ptr::eq(solution_set.system(), system)
            && (system.equations.iter().any(is_constant)
                || is_reached && (system.kind != Kind::Power || in_torus() || bezout() == bound))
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
        let total = |profile: &[(usize, usize)]| profile.iter().map(|(k, count)| k * count).sum();
        let (run, bound, orbit) = (self.run, self.bound.count(), solution_set.orbit_size());
        let (found, is_proved) = (total(&solution_set.profile()), self.is_proved(solution_set));
        let short =
            |expected: usize| Note::Short { found: found / orbit, expected: expected / orbit };
        let (expected, note) = match self.count.get() {
            _ if is_proved => (bound, None),
            _ if run.is_cancelled() => (bound, Some(Note::Cancelled)),
            None if accounted.is_some() => (found, accounted),
            _ => match self.count().map(SolutionCount::profile) {
                _ if run.is_cancelled() => (bound, Some(Note::Cancelled)),
                None => (bound, accounted.or(Some(short(bound)))),
                Some(None) => (bound, Some(Note::NotFinite)),
                Some(Some(_)) if self.is_met(solution_set) => {
                    (found, Some(Note::CountedModuloPrime))
                }
                Some(Some(profile)) => (total(profile), Some(short(total(profile)))),
            },
        };
        let solutions = solution_set.solutions(is_proved, run.digits());
        // Refining them to many digits may have been cancelled too.
        let is_cut_short = run.digits().is_some() && run.is_cancelled();
        let note = if is_cut_short { Some(Note::Cancelled) } else { note };
        Report {
            expected: Some(expected / orbit),
            ..Report::new(run, method, solutions, note, Vec::new())
        }
    }
}
