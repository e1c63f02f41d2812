//! How many solutions a run must find, and what it may claim of those it has.

use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;

use crate::evaluation::{Kind, Polynomial};
use crate::exact::{Component, locate};
use crate::options::Run;
use crate::proof::Ledger;
use crate::{Method, Note, Report};

/// How many distinct solutions a system has of each multiplicity, as found modulo a prime.
pub enum Count {
    Finite(BTreeMap<usize, usize>),
    Infinite,
    /// The system is too large to count.
    Unknown,
}

impl Count {
    /// From the `(multiplicity, count)` pairs of a finite solution set.
    pub fn of(profile: Option<&[(usize, usize)]>) -> Self {
        profile.map_or(Self::Infinite, |profile| Self::Finite(profile.iter().copied().collect()))
    }
}

/// From the `(multiplicity, count)` pairs of a system, those of its components that can be afforded.
/// That of the simple solutions is computed only if the flag asks for it.
type Decomposer<'a> = &'a dyn Fn(&[(usize, usize)], bool) -> Vec<Component>;

/// What a run must reach. On the torus, both `v` and `1/v` are counted.
pub struct Goal<'a> {
    pub(super) bound: usize,
    counter: &'a dyn Fn() -> Count,
    count: OnceCell<Count>,
    decomposer: Decomposer<'a>,
    /// Whether a decomposition was tried, and then whether with the simple solutions.
    tried: Cell<Option<bool>>,
    /// The least multiplicity from which on all solutions have been located exactly.
    located: Cell<usize>,
}

impl<'a> Goal<'a> {
    /// `bound` is Bernstein's bound. `counter` is called at most once, and only if that is not reached.
    pub fn new(bound: usize, counter: &'a dyn Fn() -> Count) -> Self {
        let (count, tried, located) = (OnceCell::new(), Cell::new(None), Cell::new(usize::MAX));
        Self { bound, counter, count, decomposer: &|_, _| Vec::new(), tried, located }
    }

    /// Gives [`locate`](Self::locate) its algebra.
    #[must_use]
    pub fn decomposed_by(self, decomposer: Decomposer<'a>) -> Self {
        Self { decomposer, ..self }
    }

    pub(super) fn count(&self) -> &Count {
        self.count.get_or_init(self.counter)
    }

    /// Whether the count shows a multiple solution.
    pub fn has_multiple(&self) -> bool {
        matches!(self.count(), Count::Finite(profile) if profile.keys().any(|&k| k > 1))
    }

    /// Whether [`locate`](Self::locate) has dealt with all solutions of this multiplicity and above.
    pub(super) fn has_located(&self, multiplicity: usize) -> bool {
        self.located.get() <= multiplicity
    }

    /// Computes the multiple solutions exactly, and the simple ones too if some are missing and there
    /// are at most `simple`. Says whether there is nothing left to look for.
    pub fn locate(&self, ledger: &mut Ledger<'_>, simple: usize, run: &Run) -> bool {
        let Count::Finite(profile) = self.count() else { return false };
        let wanted = profile.get(&1).copied().unwrap_or(0);
        let with_simple = ledger.proved() < wanted && wanted <= simple;
        if (with_simple || self.has_multiple()) && self.tried.get() < Some(with_simple) {
            self.tried.set(Some(with_simple));
            let pairs: Vec<_> = profile.iter().map(|(&k, &count)| (k, count)).collect();
            let components = (self.decomposer)(&pairs, with_simple);
            let has = |k: usize| components.iter().any(|component| component.0 == k);
            if profile.keys().all(|&k| k == 1 || has(k)) && locate(ledger, &components, run) {
                self.located.set(if has(1) || wanted == 0 { 1 } else { 2 });
            }
        }
        self.has_located(1) || self.is_met(ledger)
    }

    /// By Bernstein's second theorem, simple solutions that reach a positive bound leave room for no
    /// others, not even a curve. Powers need them in the torus, or a support that shifts cannot grow.
    pub(crate) fn is_proved(&self, ledger: &Ledger<'_>) -> bool {
        let system = ledger.system();
        let is_constant =
            |f: &Polynomial| f.exponents().len() == 1 && f.exponents().flatten().all(|&k| k == 0);
        let in_torus = || {
            let mut discs = ledger.enclosures().iter();
            discs.all(|e| e.inner.iter().enumerate().all(|(j, r)| r.is_below(e.centre.modulus(j))))
        };
        let bezout = || {
            let degree = |f: &Polynomial| f.exponents().map(|a| a.iter().sum::<i32>()).max();
            let degrees = system.equations.iter().map(|f| degree(f).unwrap_or(0) as usize);
            degrees.fold(1, usize::saturating_mul)
        };
        let reached = self.bound > 0 && ledger.proved() == self.bound;
        reached && (system.kind != Kind::Power || in_torus() || bezout() == self.bound)
            || system.equations.iter().any(is_constant)
    }

    /// Whether no more can be gained by tracking paths.
    pub fn is_met(&self, ledger: &Ledger<'_>) -> bool {
        self.is_proved(ledger)
            || matches!(self.count(), Count::Finite(profile) if *profile == ledger.profile())
    }

    /// The report of a run that tracked no paths.
    pub fn report(&self, ledger: &Ledger<'_>, method: Method, run: &Run) -> Report {
        self.conclude(ledger, method, run, None)
    }

    /// `accounted` is why the paths alone vouch for the list, if they do.
    pub(super) fn conclude(
        &self,
        ledger: &Ledger<'_>,
        method: Method,
        run: &Run,
        accounted: Option<Note>,
    ) -> Report {
        let total = |profile: &BTreeMap<usize, usize>| {
            profile.iter().map(|(k, count)| k * count).sum::<usize>()
        };
        let (found, fold, proved) =
            (total(&ledger.profile()), ledger.fold(), self.is_proved(ledger));
        let (expected, note) = match self.count.get() {
            _ if proved => (self.bound, None),
            _ if run.is_cancelled() => (self.bound, Some(Note::Cancelled)),
            None if accounted.is_some() => (found, accounted),
            _ => {
                let short = |expected: usize| Note::Short {
                    found: found / fold,
                    expected: expected / fold,
                };
                match self.count() {
                    _ if run.is_cancelled() => (self.bound, Some(Note::Cancelled)),
                    Count::Infinite => (self.bound, Some(Note::NotFinite)),
                    Count::Finite(_) if self.is_met(ledger) => {
                        (found, Some(Note::CountedModuloPrime))
                    }
                    Count::Finite(profile) => (total(profile), Some(short(total(profile)))),
                    Count::Unknown => (self.bound, accounted.or(Some(short(self.bound)))),
                }
            }
        };
        let solutions = ledger.solutions(proved, run.digits());
        // Refining them to many digits may have been cancelled too.
        let is_cut_short = run.digits().is_some() && run.is_cancelled();
        let note = if is_cut_short { Some(Note::Cancelled) } else { note };
        Report {
            expected: Some(expected / fold),
            ..Report::new(run, method, solutions, note, Vec::new())
        }
    }
}
