//! Follows a solved generic system to the target, spending more only on the paths that need it, until
//! the solutions are all accounted for.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use cheb_poly::Random;
use num_complex::Complex64;

use super::{Care, Ending, Limit, PathEnd, Pencil, Track, Waypoint, endgame, track};
use crate::evaluation::{Kind, Polynomials};
use crate::number::{BigComplex, Cx, DoubleDouble, Lanes, Scalar};
use crate::options::Run;
use crate::proof::{Ledger, Multiple, Point, log_max};
use crate::{Method, Note, Report};

/// The most terms times paths that one round of software floating point takes on: about a minute.
const SLOW_BUDGET: usize = 40_000;

/// The most routes from the start to the target. One that passes close to a system with a solution at
/// infinity can defeat any precision, and another route is far cheaper.
const ROUTES: u32 = 4;

/// A path that stops above this `τ` was stopped by its route, and not by the target.
const ON_THE_WAY: f64 = 1e-3;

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

/// What a run must reach. On the torus, both `v` and `1/v` are counted.
pub struct Goal<'a> {
    bound: usize,
    counter: &'a dyn Fn() -> Count,
    count: OnceCell<Count>,
}

/// A generic system of a family that holds the target, with its solutions, one of each pair on the
/// torus.
pub struct Start<'a> {
    pub system: &'a Polynomials,
    pub solutions: &'a [Vec<Complex64>],
    /// Whether these are all its solutions.
    pub is_whole: bool,
    /// Where paths are known to end, from having been followed in better coordinates.
    pub ends: Vec<Vec<Complex64>>,
}

impl<'a> Goal<'a> {
    /// `bound` is Bernstein's bound. `counter` is called at most once, and only if that is not reached.
    pub fn new(bound: usize, counter: &'a dyn Fn() -> Count) -> Self {
        Self { bound, counter, count: OnceCell::new() }
    }

    fn count(&self) -> &Count {
        self.count.get_or_init(self.counter)
    }

    /// By Bernstein's second theorem, simple solutions that reach a positive bound leave room for no
    /// others, not even a curve. Powers need them in the torus, or a support that shifts cannot grow.
    pub(crate) fn is_proved(&self, ledger: &Ledger<'_>) -> bool {
        let system = ledger.system();
        let is_constant = |f: &crate::evaluation::Polynomial| {
            f.exponents().len() == 1 && f.exponents().flatten().all(|&k| k == 0)
        };
        let in_torus = || {
            let mut discs =
                ledger.enclosures().iter().flat_map(|e| e.centre.rounded.iter().zip(&e.inner));
            discs.all(|(x, inner)| x.norm().log2() > inner + 1.0)
        };
        let bezout = || {
            let degree = |f: &crate::evaluation::Polynomial| {
                f.exponents().map(|a| a.iter().sum::<i32>()).max()
            };
            system
                .equations
                .iter()
                .map(|f| degree(f).unwrap_or(0) as usize)
                .fold(1, usize::saturating_mul)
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
    fn conclude(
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
        Report {
            expected: Some(expected / fold),
            ..Report::new(run, method, solutions, note, Vec::new())
        }
    }
}

/// Tracks the start's solutions to the ledger's system, and reports.
pub fn complete(
    ledger: Ledger<'_>,
    start: &Start<'_>,
    goal: &Goal<'_>,
    method: Method,
    run: &Run,
) -> Report {
    let origins: Vec<_> = start.solutions.iter().map(|x| Waypoint::start(x.clone(), 0)).collect();
    let pencil = Pencil { target: ledger.system(), start: start.system, gammas: Vec::new() };
    let (entries, limits) = (vec![None; origins.len()], vec![None; origins.len()]);
    let mut paths = Paths { pencil, run, ledger, tracks: Vec::new(), entries, limits };
    let first_phase = Random::new(!run.seed()).uniform();
    let is_done = paths.accept(&start.ends, &origins);
    for route in 0..if is_done { 0 } else { ROUTES } {
        // The phase keeps away from the real axis, where a real pencil has its singular members.
        let phase = 1.0 + 1.1 * (first_phase + 0.382 * f64::from(route)).fract();
        if paths.set_out(Complex64::cis(phase), &origins, goal) || run.is_cancelled() {
            break;
        }
    }
    // A family with fewer solutions than the bound has been counted, so this member need not be.
    let is_generic = start.is_whole
        && (1..goal.bound).contains(&paths.ledger.proved())
        && paths.open().is_empty();
    let mut accounted = is_generic.then_some(Note::CountedModuloPrime);
    if !is_generic && !run.is_cancelled() && !goal.is_met(&paths.ledger) {
        paths.persist(goal, &origins);
        let depth = paths.depth();
        let diverged = paths.open().iter().all(|&i| paths.tracks[i].diverges(depth));
        accounted =
            (start.is_whole && !origins.is_empty() && diverged).then_some(Note::PathsDiverged);
    }
    let mut report = goal.conclude(&paths.ledger, method, run, accounted);
    report.paths = paths.ends(report.status > crate::Status::Incomplete);
    report
}

struct Paths<'a> {
    pencil: Pencil<'a>,
    run: &'a Run,
    ledger: Ledger<'a>,
    tracks: Vec<Track>,
    /// The simple solution that each path led to.
    entries: Vec<Option<usize>>,
    /// The multiple solution that each path led to.
    limits: Vec<Option<Limit>>,
}

impl Paths<'_> {
    /// Enters known ends, and says whether they give each path a simple solution of its own.
    fn accept(&mut self, ends: &[Vec<Complex64>], origins: &[Waypoint]) -> bool {
        let entries = self.ledger.add(&ends.iter().cloned().map(Point::from).collect::<Vec<_>>());
        if entries.len() == origins.len() {
            self.entries = entries;
            self.tracks = origins.iter().map(Track::unstarted).collect();
        }
        self.open().is_empty()
    }

    /// Tracks every path in doubles along one route, and says whether that route will do.
    fn set_out(&mut self, gamma: Complex64, origins: &[Waypoint], goal: &Goal<'_>) -> bool {
        self.pencil.gammas = vec![gamma];
        let all: Vec<_> = (0..origins.len()).collect();
        self.tracks = self.follow(&Lanes::default(), &all, origins, Care::QUICK);
        if goal.is_proved(&self.ledger) {
            return true;
        }
        let mut suspects = self.open();
        suspects.retain(|&i| {
            self.tracks[i].ending == Ending::Landed || self.tracks[i].tau > ON_THE_WAY
        });
        let starts: Vec<_> = suspects.iter().map(|&i| origins[i].clone()).collect();
        self.retrack(&Lanes::default(), &suspects, &starts, Care::CAREFUL);
        goal.is_proved(&self.ledger) || self.tracks.iter().all(|track| track.tau <= ON_THE_WAY)
    }

    /// The paths that have no simple solution to themselves.
    fn open(&self) -> Vec<usize> {
        let mut arrivals = vec![0; self.ledger.enclosures().len()];
        self.entries.iter().flatten().for_each(|&entry| arrivals[entry] += 1);
        (0..self.entries.len())
            .filter(|&i| self.entries[i].is_none_or(|entry| arrivals[entry] > 1))
            .collect()
    }

    fn follow<S: Scalar>(
        &mut self,
        zero: &S,
        indices: &[usize],
        starts: &[Waypoint],
        care: Care,
    ) -> Vec<Track> {
        let stage =
            if self.tracks.is_empty() { "tracking paths" } else { "tracking hard paths again" };
        let (run, known) = (self.run, self.ledger.enclosures().len());
        let proceed = |ended, landed| run.proceed(stage, ended, Some(starts.len()), known + landed);
        let tracks = track(&self.pencil, zero, starts, care, &proceed);
        let landed =
            indices.iter().zip(&tracks).filter(|(_, track)| track.ending == Ending::Landed);
        let (landed, ends): (Vec<usize>, Vec<_>) =
            landed.map(|(&i, track)| (i, track.end.clone())).unzip();
        indices.iter().for_each(|&i| self.entries[i] = None);
        landed
            .into_iter()
            .zip(self.ledger.add(&ends))
            .for_each(|(i, entry)| self.entries[i] = entry);
        tracks
    }

    fn retrack<S: Scalar>(&mut self, zero: &S, indices: &[usize], starts: &[Waypoint], care: Care) {
        if !indices.is_empty() && !self.run.is_cancelled() {
            let tracks = self.follow(zero, indices, starts, care);
            indices.iter().zip(tracks).for_each(|(&i, track)| self.tracks[i] = track);
        }
    }

    fn checkpoints(&self, indices: &[usize]) -> Vec<Waypoint> {
        indices.iter().map(|&i| self.tracks[i].checkpoint.clone()).collect()
    }

    /// The open paths that a slow round can afford, the likeliest to end at a finite point first.
    fn affordable(&self) -> Vec<usize> {
        let systems = [self.pencil.target, self.pencil.start];
        let terms: usize =
            systems.iter().flat_map(|s| &s.equations).map(|f| f.exponents().len()).sum();
        let mut open = self.open();
        open.sort_by_key(|&i| self.tracks[i].diverges(1e-6));
        open.truncate(SLOW_BUDGET / terms + 2);
        open
    }

    /// Rounds of rising precision, for simple solutions that are missing and for multiple ones.
    fn persist(&mut self, goal: &Goal<'_>, origins: &[Waypoint]) {
        let simple = |profile: &BTreeMap<usize, usize>| profile.get(&1).copied().unwrap_or(0);
        let (wanted, has_multiple) = match goal.count() {
            Count::Finite(profile) => (simple(profile), profile.keys().any(|&k| k > 1)),
            Count::Infinite => return,
            Count::Unknown => (usize::MAX, true),
        };
        let is_counted = wanted < usize::MAX;
        let double_double = Cx::<DoubleDouble>::ZERO;
        if self.ledger.proved() < wanted {
            let open = self.open();
            self.retrack(&double_double, &open, &self.checkpoints(&open), Care::CAREFUL);
        }
        if has_multiple {
            self.find_multiple(&double_double, &self.open(), 1e-5);
        }
        if is_counted && self.ledger.proved() < wanted {
            // A path may have been changed for another long before its checkpoint.
            let mut open = self.open();
            open.retain(|&i| self.limits[i].is_none());
            let starts: Vec<_> = open.iter().map(|&i| origins[i].clone()).collect();
            self.retrack(&double_double, &open, &starts, Care::CAREFUL);
        }
        for (bits, radius) in [(256, 1e-10), (512, 1e-25), (1280, 1e-70)] {
            if !is_counted || goal.is_met(&self.ledger) || self.run.is_cancelled() {
                return;
            }
            let zero = BigComplex::zero(bits);
            for batch in self.affordable().chunks(8) {
                if self.ledger.proved() < wanted {
                    self.retrack(&zero, batch, &self.checkpoints(batch), Care::QUICK);
                }
            }
            if has_multiple && !goal.is_met(&self.ledger) {
                self.find_multiple(&zero, &self.affordable(), radius);
            }
        }
    }

    /// Replaces the multiple solutions by those that the endgame finds at this radius.
    fn find_multiple<S: Scalar>(&mut self, zero: &S, indices: &[usize], radius: f64) {
        let (run, known) = (self.run, self.ledger.enclosures().len());
        let proceed = || run.proceed("following paths to singular ends", 0, None, known);
        let limits = endgame(&self.pencil, zero, &self.checkpoints(indices), radius, &proceed);
        let paired = self.ledger.fold() == 2;
        let floor = f64::from(!paired);
        let mut groups: Vec<Vec<(usize, Limit)>> = Vec::new();
        for (&i, limit) in indices.iter().zip(limits) {
            let Some(limit) = limit else { continue };
            let near = |a: &Point, b: &Point| a.relative_gap(b, floor) <= limit.accuracy;
            let same =
                |a: &Point| near(a, &limit.point) || paired && near(&a.inverse(), &limit.point);
            match groups.iter_mut().find(|group| same(&group[0].1.point)) {
                Some(group) => group.push((i, limit)),
                None => groups.push(vec![(i, limit)]),
            }
        }
        self.ledger.multiple.clear();
        self.limits.fill(None);
        for group in groups {
            let Limit { point, accuracy, .. } = group[0].1.clone();
            let self_paired = paired && point.relative_gap(&point.inverse(), floor) <= accuracy;
            let multiplicity = group.len() * if self_paired { 2 } else { 1 };
            if multiplicity == 1 {
                self.entries[group[0].0] = self.ledger.add_near(&[point], accuracy)[0];
            } else {
                self.ledger.multiple.push(Multiple { point, multiplicity, accuracy, self_paired });
                group.into_iter().for_each(|(i, limit)| self.limits[i] = Some(limit));
            }
        }
    }

    /// A path to a far solution looks divergent until `τ` is below the smallest coefficient.
    fn depth(&self) -> f64 {
        let sizes = self.pencil.target.equations.iter().flat_map(|f| f.log2_sizes());
        1e-20 * (-log_max(sizes.map(|size| -size))).exp2()
    }

    /// If all solutions are `accounted` for, a path that reached none of them went to infinity.
    fn ends(&self, accounted: bool) -> Vec<PathEnd> {
        let depth = self.depth();
        let mut taken = vec![false; self.ledger.enclosures().len()];
        let end = |(i, track): (usize, &Track)| match (self.entries[i], &self.limits[i]) {
            (_, Some(limit)) => PathEnd::Singular { winding: limit.winding },
            (Some(entry), _) if !std::mem::replace(&mut taken[entry], true) => PathEnd::Regular,
            (None, _) if accounted && track.tau <= ON_THE_WAY || track.diverges(depth) => {
                PathEnd::Diverged
            }
            _ => PathEnd::Lost { tau: track.tau },
        };
        self.tracks.iter().enumerate().map(end).collect()
    }
}
