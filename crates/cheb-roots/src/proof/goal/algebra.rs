//! Solutions from exact algebra, in place of paths or where those have failed.

use cheb_ideal::SolutionCount;
use cheb_ideal::limits::MAX_WORK;

use super::{Goal, total};
use crate::approximate::approximate;
use crate::exact::locate;
use crate::proof::SolutionSet;

/// Exact algebra is tried in place of paths if there are this many times more paths than solutions. Tuned.
const PATHS_PER_SOLUTION: usize = 8;

/// A count that is tried before any path may take this share of the work of the paths. Tuned.
const COUNT_SHARE: u64 = 12;

/// The most operations that go into a Gröbner basis in floating point, or into locating solutions in
/// three or more variables: about a minute. A limit.
const MAX_LAST_RESORT_WORK: u64 = 30_000_000_000;

impl Goal<'_> {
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

    /// Whether [`locate`](Self::locate) has dealt with all solutions of this multiplicity and above.
    pub fn has_located(&self, multiplicity: usize) -> bool {
        self.located.get() <= multiplicity
    }

    /// Computes the multiple solutions exactly, and the simple ones too if some are missing and there
    /// are at most `simple`. Says whether there is nothing left to look for.
    pub fn locate(&self, solution_set: &mut SolutionSet<'_>, simple: usize) -> bool {
        self.locate_within(solution_set, simple, self.most_locating_work())
    }

    /// As [`locate`](Self::locate). Unless it is the only way to multiple solutions or to their proof, it
    /// gives up after about so many operations, and can be tried again.
    pub fn try_to_locate(
        &self,
        solution_set: &mut SolutionSet<'_>,
        simple: usize,
        allowance: u64,
    ) -> bool {
        let most = self.most_locating_work();
        let is_worth_all = self.has_multiple()
            && (self.count().is_some_and(|count| !count.is_finite()) || self.most.get().is_some());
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
        let is_new = allowance >= self.most_locating_work()
            || (with_simple, allowance / 2) > self.lifted_in_vain.get();
        if (with_simple || self.has_multiple()) && self.tried.get() < Some(with_simple) && is_new {
            self.lifted_in_vain.set((with_simple, allowance));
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
}
