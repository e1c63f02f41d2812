//! What a run may claim of the solutions that it has.

use cheb_ideal::SolutionCount;
use cheb_ideal::limits::MAX_SOLUTIONS;
use cheb_poly::Equation;

use super::{Goal, total};
use crate::proof::SolutionSet;
use crate::{Method, Note, Report, Status};

impl Goal<'_> {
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

/// Whether each simple solution that is counted is proved to meet the conditions.
fn are_proved(solution_set: &SolutionSet<'_>) -> bool {
    solution_set.fits.iter().all(|fit| fit.is_proved || !fit.is_counted)
}
