//! How many solutions a run must find, and what it may claim of those it has.

use std::cell::{Cell, OnceCell};

use cheb_ideal::limits::{MAX_PLANE_PROOF_WORK, MAX_PROOF_WORK, MAX_SOLUTIONS, MAX_WORK};
use cheb_ideal::{Counter, RootBound, Shape, SolutionCount, root_bound};
use cheb_poly::{Basis, Equation, System};

use super::{SolutionSet, Target};
use crate::approximate::approximate;
use crate::chart::Chart;
use crate::evaluation::Polynomials;
use crate::exact::locate;
use crate::options::Run;
use crate::{Error, Method, Note, Report, Status};

/// Exact algebra is tried in place of paths if there are this many times more paths than solutions. Tuned.
const PATHS_PER_SOLUTION: usize = 8;

/// A count that is tried before any path may take this share of the work of the paths. Tuned.
const COUNT_SHARE: u64 = 12;

/// The most operations that go into a Gröbner basis in floating point, or into locating solutions in
/// three or more variables: about a minute. A limit.
const MAX_LAST_RESORT_WORK: u64 = 30_000_000_000;

/// What a run must reach: Bernstein's bound, the generic count or, failing those, the system's own count.
/// For cosines, both `v` and `1/v` are counted.
///
/// The first two are those of a square [model](Self::model), whose solutions include the system's.
pub struct Goal<'a> {
    run: &'a Run,
    system: &'a System,
    target: Target<'a>,
    chart: Option<Chart>,
    /// The square system, if its poles are to be ignored.
    without_poles: Option<System>,
    bound: RootBound,
    /// These are computed at most once, and only if the bound is not reached: the generic count, the count
    /// modulo one prime, and the count after others have checked it.
    generic: OnceCell<Option<usize>>,
    first_count: OnceCell<Option<SolutionCount>>,
    count: OnceCell<Option<SolutionCount>>,
    /// With this it is proved that the solutions are finite, and their multiplicities sum to no more.
    most: Cell<Option<usize>>,
    /// Whether a decomposition was tried, and then whether with the simple solutions.
    tried: Cell<Option<bool>>,
    /// The operations of the last count that ran out of them.
    spent_in_vain: Cell<u64>,
    /// The way to the solutions in floating point, and the precision that was last tried on it.
    shape: OnceCell<Option<Shape>>,
    shape_bits: Cell<u32>,
    /// The least multiplicity from which on all solutions have been located exactly.
    located: Cell<usize>,
}

impl<'a> Goal<'a> {
    /// The goal of solving this system in its own variables, in all of affine space.
    ///
    /// # Errors
    ///
    /// Its root bound, or its expansion in a root-system basis, is past a limit.
    pub fn new(system: &'a System, run: &'a Run) -> Result<Self, Error> {
        let target = Target::new(system, run.seed())?;
        let without_poles = (!system.poles().is_empty()).then(|| target.square.without_poles());
        Self::of_model(system, run, target, None, without_poles)
    }

    /// The same goal, for a solver that can work in a [`Chart`] and keep to the torus.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn simplified(system: &'a System, run: &'a Run) -> Result<Self, Error> {
        let target = Target::new(system, run.seed())?;
        let chart = Chart::of(&target.square, &target.polynomials)?;
        Self::of_model(system, run, target, chart, None)
    }

    fn of_model(
        system: &'a System,
        run: &'a Run,
        target: Target<'a>,
        chart: Option<Chart>,
        without_poles: Option<System>,
    ) -> Result<Self, Error> {
        let model = chart.as_ref().map(|chart| &chart.system).or(without_poles.as_ref());
        let bound = bound_of(model.unwrap_or(&target.square)).map_err(|error| {
            Error::TooLarge(format!("the solutions of this system cannot be counted: {error}"))
        })?;
        let (generic, first_count, count, most, tried, spent_in_vain, shape, shape_bits) =
            Default::default();
        let located = Cell::new(usize::MAX);
        Ok(Self {
            run,
            system,
            target,
            chart,
            without_poles,
            bound,
            generic,
            first_count,
            count,
            most,
            tried,
            spent_in_vain,
            shape,
            shape_bits,
            located,
        })
    }

    /// The square system that is to be solved.
    pub fn model(&self) -> &System {
        let changed =
            self.chart.as_ref().map(|chart| &chart.system).or(self.without_poles.as_ref());
        changed.unwrap_or(&self.target.square)
    }

    /// The model, in the form that it is solved in.
    pub fn target(&self) -> &Polynomials {
        self.chart.as_ref().map_or(&self.target.polynomials, |chart| &chart.polynomials)
    }

    /// The way from the model's variables to the system's, if they differ.
    pub fn chart(&self) -> Option<&Chart> {
        self.chart.as_ref()
    }

    fn counter<'s>(&self, system: &'s System) -> Counter<'s> {
        Counter::new(system, self.run.seed(), self.run.watcher("counting solutions exactly"))
    }

    /// Further equations with rounded constants have no exact solution, so they are left out of the count.
    fn own_counter(&self) -> Counter<'_> {
        self.counter(if self.run.is_rounded() { &self.target.square } else { self.system })
    }

    /// Bernstein's bound.
    pub fn bound(&self) -> &RootBound {
        &self.bound
    }

    /// An empty set of solutions of the system. No other set can meet this goal.
    pub fn solution_set(&self) -> SolutionSet<'_> {
        SolutionSet::of_target(&self.target, self.run)
    }

    /// The number of solutions for generic coefficients on the model's supports, where it is proved.
    pub fn generic_count(&self) -> Option<usize> {
        *self.generic.get_or_init(|| self.counter(self.model()).proved_generic_count(&self.bound))
    }

    /// Whether so many simple solutions are those of a generic system.
    fn is_generic(&self, simple: usize) -> bool {
        simple > 0 && (simple == self.bound.count() || Some(simple) == self.generic_count())
    }

    /// The count modulo a prime, unless the system is too large for that. If the solutions would not prove
    /// themselves complete, it is checked and proved at other primes.
    pub fn count(&self) -> Option<&SolutionCount> {
        let count = self.count.get_or_init(|| {
            let count = || self.own_counter().count(self.bound.count(), MAX_WORK);
            let first = self.first_count.get_or_init(count).clone()?;
            let is_generic = |profile: &[_]| matches!(profile, &[(1, n)] if self.is_generic(n));
            if !self.run.proves_counts() || first.profile().is_some_and(is_generic) {
                return Some(first);
            }
            let work =
                if self.system.variables() == 2 { MAX_PLANE_PROOF_WORK } else { MAX_PROOF_WORK };
            let (count, most) =
                self.own_counter().prove(first, self.bound.count(), self.run.allowance(work));
            self.most.set(most);
            Some(count)
        });
        count.as_ref()
    }

    /// The multiplicities of the isolated solutions, if they are counted.
    fn profile(&self) -> Option<&[(usize, usize)]> {
        self.count()?.isolated()
    }

    /// The number of simple solutions, if it is known.
    pub fn simple(&self) -> Option<usize> {
        Some(self.profile()?.iter().find(|pair| pair.0 == 1).map_or(0, |pair| pair.1))
    }

    /// Whether the count is at hand.
    pub fn is_counted(&self) -> bool {
        self.first_count.get().is_some_and(Option::is_some)
    }

    /// Whether the count is at hand after about so many operations more.
    pub fn try_count(&self, allowance: u64) -> bool {
        if self.first_count.get().is_none() && allowance > 2 * self.spent_in_vain.get() {
            let first = self.own_counter().count(self.bound.count(), allowance.min(MAX_WORK));
            if first.is_some() || allowance >= MAX_WORK {
                self.first_count.get_or_init(|| first);
            }
            self.spent_in_vain.set(allowance);
        }
        self.is_counted()
    }

    /// Whether further equations are known to leave no solution, so that all paths are wanted for the
    /// nearest miss.
    pub fn wants_miss(&self) -> bool {
        self.target.has_further_equations() && self.profile().is_some_and(<[_]>::is_empty)
    }

    /// Tries for a share of so many operations to count the solutions and, if they are far fewer than the
    /// bound, for all of them to compute those. Says whether there is nothing left to look for.
    pub fn try_algebra(&self, solution_set: &mut SolutionSet<'_>, work: u64) -> bool {
        let are_few =
            |profile: &[(usize, usize)]| total(profile) * PATHS_PER_SOLUTION <= self.bound.count();
        self.try_count(work / COUNT_SHARE)
            && self.profile().is_some_and(are_few)
            && !(self.wants_miss() && work < MAX_WORK)
            && (self.is_met(solution_set)
                || self.approximate(solution_set, work)
                || self.has_multiple()
                    && self.locate_within(solution_set, usize::MAX, work.min(MAX_WORK)))
    }

    /// If all solutions are simple and some are missing, looks for them for about so many operations, by a
    /// Gröbner basis in floating point. Says whether that has found them all.
    pub fn approximate(&self, solution_set: &mut SolutionSet<'_>, allowance: u64) -> bool {
        let (Some(&[(1, wanted)]), Some(true)) =
            (self.profile(), self.count().map(SolutionCount::is_finite))
        else {
            return false;
        };
        if solution_set.proved() < wanted && self.system.variables() > 1 {
            let allowance = allowance.min(self.run.allowance(MAX_LAST_RESORT_WORK));
            let shape = self.shape.get_or_init(|| self.own_counter().shape(wanted));
            if let Some(shape) = shape {
                self.shape_bits.set(approximate(
                    solution_set,
                    shape,
                    self.shape_bits.get(),
                    allowance,
                    self.run,
                ));
            }
        }
        solution_set.proved() == wanted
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
        self.locate_within(solution_set, simple, self.most_locating_work())
    }

    /// As [`locate`](Self::locate). If the solutions cannot be proved complete anyway, it gives up after about
    /// so many operations, and can be tried again.
    pub fn try_to_locate(
        &self,
        solution_set: &mut SolutionSet<'_>,
        simple: usize,
        allowance: u64,
    ) -> bool {
        let most = self.most_locating_work();
        let is_worth_all =
            self.count().is_some_and(|count| !count.is_finite()) || self.most.get().is_some();
        self.locate_within(
            solution_set,
            simple,
            if is_worth_all { most } else { allowance.min(most) },
        )
    }

    /// Where a count is slow, so is each prime of a lift, and paths in big floats are slower still.
    fn most_locating_work(&self) -> u64 {
        if self.run.is_frugal() || self.system.variables() <= 2 {
            MAX_WORK
        } else {
            MAX_LAST_RESORT_WORK
        }
    }

    fn locate_within(
        &self,
        solution_set: &mut SolutionSet<'_>,
        simple: usize,
        allowance: u64,
    ) -> bool {
        let Some((profile, wanted)) = self.profile().zip(self.simple()) else { return false };
        let with_simple = solution_set.proved() < wanted && wanted <= simple;
        if (with_simple || self.has_multiple()) && self.tried.get() < Some(with_simple) {
            let components = self.own_counter().components(profile, with_simple, allowance);
            let wanted_parts = profile.iter().filter(|pair| pair.0 > 1 || with_simple).count();
            if allowance >= self.most_locating_work() || components.len() == wanted_parts {
                self.tried.set(Some(with_simple));
            }
            let has = |k: usize| components.iter().any(|component| component.multiplicity == k);
            let are_proved = || {
                let multiple: Vec<_> =
                    components.iter().filter(|one| one.multiplicity > 1).collect();
                self.most.get().is_some()
                    && self.own_counter().prove_multiplicities(&multiple, self.run.proof_work())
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
    ///    Each of those solutions must then be proved to meet the conditions, or not to.
    /// 3. So is a bound that is proved for this very system, if those that reach it are proved to meet them.
    pub fn is_proved(&self, solution_set: &SolutionSet<'_>) -> bool {
        let is_constant = |f: &Equation| f.terms().len() == 1 && f.total_degree() == 0;
        let mut equations = self.model().equations().iter().chain(self.system.equations());
        self.is_own(solution_set)
            && (equations.any(is_constant)
                || self.most.get() == Some(solution_set.proved()) && are_proved(solution_set)
                || self.has_solved_model(solution_set)
                    && solution_set.fits.iter().all(|fit| fit.is_proved))
    }

    fn is_own(&self, solution_set: &SolutionSet<'_>) -> bool {
        std::ptr::eq(solution_set.system(), &self.target.polynomials)
    }

    fn has_solved_model(&self, solution_set: &SolutionSet<'_>) -> bool {
        self.is_generic(match self.model().is_on_torus() {
            true => solution_set.found_on_torus(),
            false => solution_set.found(),
        })
    }

    /// Whether it is proved that the set holds all solutions, with their multiplicities: proved lower bounds
    /// on those sum to a proved upper bound.
    fn is_complete(&self, solution_set: &SolutionSet<'_>) -> bool {
        self.is_own(solution_set)
            && are_proved(solution_set)
            && solution_set.multiple.iter().all(|one| one.origin.is_some() && one.fit.is_listed)
            && self.most.get() == Some(total(&solution_set.profile()))
    }

    /// Whether no more can be gained by tracking paths.
    pub fn is_met(&self, solution_set: &SolutionSet<'_>) -> bool {
        self.is_proved(solution_set)
            || self.has_solved_model(solution_set)
            || self.has_count(solution_set)
    }

    fn has_count(&self, solution_set: &SolutionSet<'_>) -> bool {
        // A Gröbner basis would only find out that it is past its limit.
        if solution_set.proved() > MAX_SOLUTIONS && self.system.variables() > 2 {
            self.first_count.get_or_init(|| None);
        }
        self.profile().is_some_and(|profile| profile == solution_set.profile())
    }

    /// The report of these solutions. `accounted` is why paths alone vouch for the list, if they do.
    pub fn report(
        &self,
        solution_set: &SolutionSet<'_>,
        method: Method,
        accounted: Option<Note>,
    ) -> Report {
        let (run, orbit) = (self.run, solution_set.orbit_size());
        // The count is computed here at the latest, since its proof may be all that is missing.
        let needs_count = accounted.is_none() || run.proves_counts();
        if !run.is_cancelled() && needs_count && !self.is_proved(solution_set) {
            self.has_count(solution_set);
        }
        let is_proved = self.is_proved(solution_set);
        let is_complete = is_proved || self.is_complete(solution_set);
        let (expected, mut notes) = match is_proved {
            true => (solution_set.proved(), Vec::new()),
            false if is_complete => (total(&solution_set.profile()), vec![Note::Multiple]),
            false => self.shortfall(solution_set, accounted),
        };
        let solutions: Vec<_> =
            solution_set.solutions(is_complete, run.digits()).into_iter().flatten().collect();
        // Refining them to many digits may have been cancelled too.
        if run.digits().is_some() && run.is_cancelled() {
            notes = vec![Note::Cancelled];
        }
        let report = Report::new(run, method, solutions, notes, Vec::new());
        let dimension = match report.status {
            Status::Incomplete => {
                self.count.get().and_then(Option::as_ref).and_then(SolutionCount::dimension)
            }
            _ => Some(-isize::from(report.solutions.is_empty())),
        };
        Report { expected: Some(expected / orbit), dimension, ..report }
            .with_miss(solution_set.nearest_miss())
    }

    /// The count that the run worked from, and why the set is not proved to be complete.
    fn shortfall(
        &self,
        solution_set: &SolutionSet<'_>,
        accounted: Option<Note>,
    ) -> (usize, Vec<Note>) {
        let (found, bound) = (total(&solution_set.profile()), self.bound.count());
        let orbit = solution_set.orbit_size();
        let short =
            |expected: usize| Note::Short { found: found / orbit, expected: expected / orbit };
        if self.run.is_cancelled() {
            return (bound, vec![Note::Cancelled]);
        }
        let vanishing = (!are_proved(solution_set)).then_some(Note::Vanishing);
        let Some(count) = self.count.get().and_then(Option::as_ref) else {
            return match accounted {
                _ if self.has_solved_model(solution_set) => (found, vec![Note::Vanishing]),
                Some(note @ Note::CountedModuloPrime) => {
                    (found, [note].into_iter().chain(vanishing).collect())
                }
                Some(note) => (bound, [note].into_iter().chain(vanishing).collect()),
                None => (bound, vec![short(bound)]),
            };
        };
        match (count.is_finite(), count.isolated().map(total)) {
            (true, _) if self.has_count(solution_set) => (found, vec![Note::CountedModuloPrime]),
            (true, Some(expected)) => (expected, vec![short(expected)]),
            (_, Some(_)) if self.has_count(solution_set) => (bound, vec![Note::NotFinite]),
            (_, Some(expected)) => (bound, vec![Note::NotFinite, short(expected)]),
            (_, None) => (bound, vec![Note::NotFinite, Note::IsolatedUncounted]),
        }
    }
}

/// Bernstein's bound or, for a system in monomials whose polytopes are past a limit or of no use, Bézout's.
fn bound_of(model: &System) -> Result<RootBound, cheb_ideal::Error> {
    if model.basis() != Basis::Monomial {
        return root_bound(model);
    }
    match model.equations().iter().any(|f| f.terms().len() == 0) {
        true => RootBound::of_degrees(model),
        false => root_bound(model).or_else(|error| RootBound::of_degrees(model).or(Err(error))),
    }
}

/// Whether each simple solution that is counted is proved to meet the conditions.
fn are_proved(solution_set: &SolutionSet<'_>) -> bool {
    solution_set.fits.iter().all(|fit| fit.is_proved || !fit.is_counted)
}

/// The sum of the multiplicities.
fn total(profile: &[(usize, usize)]) -> usize {
    profile.iter().map(|(multiplicity, count)| multiplicity * count).sum()
}
