//! Follows a solved generic system to the target, spending more only on the paths that need it, until
//! the solutions are all accounted for.
//!
//! The thresholds here are tuned. No certificate rests on them.

use std::collections::BTreeSet;

use cheb_ideal::SolutionCount;
use cheb_poly::Random;
use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::{Chart, Goal, Point, Run, SolutionSet};
use cheb_roots::{Method, Note, PathEnd, Report, Status};
use num_complex::Complex64;

use crate::tracker::{
    Ending, LADDER, Limit, PathPoint, Pencil, Precision, Rung, Track, TrackerOptions, deflate,
    path_work,
};

/// The most terms times paths that one round of software floating point takes on: about a minute.
const SLOW_BUDGET: usize = 40_000;

/// The most routes from the start to the target. One that passes close to a system with a solution at
/// infinity can defeat any precision, and another route is far cheaper.
const ROUTES: u32 = 4;

/// The routes that are taken before software floating point is.
const LEAST_ROUTES: u32 = 2;

/// A path that stops above this `τ` was stopped by its route, and not by the target.
const ON_THE_WAY: f64 = 1e-3;

/// Where the solutions are counted, paths are tracked so many at a time, until all are found.
const BATCH: usize = 1024;

/// What a count may cost, in regular paths, to spare a parked path its finish in doubles, and a hard one its
/// finish in double-double. It is mostly needed in the end anyway.
const PARKED_COST: f64 = 20.0;
const HARD_COST: f64 = 200.0;

/// Where it leads to no proof, exact algebra first gets only this share of the work of the hard paths.
const LOCATING_SHARE: u64 = 2;

/// Once a brief try in double-double has failed, a Gröbner basis in floating point may cost so many such tries.
const APPROXIMATION_SHARE: u64 = 20;

/// The paths that are resumed in double-double before it is asked whether the count is met.
const HARD_BATCH: usize = 16;

/// Hard paths are few if there is at most one in this many, or no more than one vector of them.
const FEW_PATHS: usize = 100;
const FEW_HARD: usize = 8;

/// Up to this many simple solutions, exact algebra is faster than tracking hard paths again.
const FEW_SIMPLE: usize = 32;

/// The most bits of a coefficient that double-double tracks with room to spare. Past that, a path may
/// diverge only because the coefficients were rounded.
const TRACKED_BITS: f64 = 80.0;

/// A path is followed this far below the `τ` at which a far solution would show, before it is called divergent.
const DEPTH_MARGIN: f64 = 1e-20;

/// A path that grows steadily down to this `τ` is the last to get a slow round.
const LIKELY_DIVERGENT: f64 = 1e-6;

/// The paths that a slow round tracks before it looks whether the count is met.
const SLOW_BATCH: usize = 8;

/// The size of a cluster that the endgame cannot resolve is multiplied by this, up to the second figure.
const CLUSTER_MARGIN: f64 = 4.0;
const WIDEST_CLUSTER: f64 = 0.1;

/// A generic system of a family that holds the target, with its solutions, one of each pair on the
/// torus.
pub struct Start<'a> {
    /// The generic system.
    pub system: &'a Polynomials,
    /// Its solutions.
    pub solutions: &'a [Vec<Complex64>],
    /// Whether these are all its solutions.
    pub is_whole: bool,
    /// Where paths are known to end, from having been followed in better coordinates.
    pub ends: Vec<Vec<Complex64>>,
}

/// Tracks the start's solutions to the set's system, and reports.
pub fn complete(
    solution_set: SolutionSet<'_>,
    start: &Start<'_>,
    goal: &Goal<'_>,
    method: Method,
    run: &Run,
) -> Report {
    let origins: Vec<_> = start.solutions.iter().map(|x| PathPoint::start(x.clone(), 0)).collect();
    let pencil = Pencil { target: goal.target(), start: start.system, gammas: Vec::new() };
    let (entries, limits) = (vec![None; origins.len()], vec![None; origins.len()]);
    let mut paths = Paths {
        pencil,
        chart: goal.chart(),
        run,
        solution_set,
        tracks: Vec::new(),
        entries,
        limits,
        accuracy: 0.0,
        routes: 0,
    };
    if !paths.accept(&start.ends, &origins) {
        paths.set_out(&origins, goal);
    }
    // A few hard paths among many cost less to finish than the system does to count.
    let few = (origins.len() / FEW_PATHS).max(FEW_HARD);
    let has_resumed = (1..=few).contains(&paths.open().len())
        && !paths.has_all_simple(goal, HARD_COST * paths.open().len() as f64);
    if has_resumed {
        paths.resume(goal, TrackerOptions::DEFAULT);
    }
    // A family with fewer solutions than the bound has been counted, so this member need not be.
    let is_generic = start.is_whole
        && (1..goal.bound().count()).contains(&paths.solution_set.found())
        && paths.tracks.len() == origins.len()
        && paths.open().is_empty();
    let mut accounted = is_generic.then_some(Note::CountedModuloPrime);
    if !is_generic && !run.is_cancelled() && !goal.is_met(&paths.solution_set) {
        paths.escalate(goal, &origins, has_resumed);
        let is_plain = start.is_whole && !origins.is_empty();
        let is_uncounted = goal.count().is_none();
        accounted =
            (is_plain && is_uncounted && paths.rest_diverges()).then_some(Note::PathsDiverged);
    }
    let report = goal.report(&paths.solution_set, method, accounted);
    let ends = paths.ends(report.status() > Status::Incomplete);
    report.with_paths(ends)
}

struct Paths<'a> {
    pencil: Pencil<'a>,
    /// The way from the pencil's variables to those of the solutions.
    chart: Option<&'a Chart>,
    run: &'a Run,
    solution_set: SolutionSet<'a>,
    tracks: Vec<Track>,
    /// The simple solution that each path led to.
    entries: Vec<Option<usize>>,
    /// The multiple solution that each path led to.
    limits: Vec<Option<Limit>>,
    /// That of the last endgame.
    accuracy: f64,
    /// How many routes have been taken.
    routes: u32,
}

impl Paths<'_> {
    fn lift(&self, point: &Point) -> Point {
        self.chart.map_or_else(|| point.clone(), |chart| chart.lift(point))
    }

    /// Enters known ends, and says whether they give each path a simple solution of its own.
    fn accept(&mut self, ends: &[Vec<Complex64>], origins: &[PathPoint]) -> bool {
        let entries =
            self.solution_set.add(&ends.iter().cloned().map(Point::from).collect::<Vec<_>>());
        if entries.len() == origins.len() {
            self.entries = entries;
            self.tracks = origins.iter().map(Track::unstarted).collect();
        }
        self.open().is_empty()
    }

    /// Takes routes until one will do, or brings nothing new.
    fn set_out(&mut self, origins: &[PathPoint], goal: &Goal<'_>) {
        loop {
            let known = self.solution_set.found();
            if self.take_route(origins, goal)
                || self.routes == ROUTES
                || self.routes > 1 && self.solution_set.found() == known && known > 0
                || self.run.is_cancelled()
            {
                return;
            }
        }
    }

    /// Tracks the paths in doubles along the next route, and says whether that route will do.
    fn take_route(&mut self, origins: &[PathPoint], goal: &Goal<'_>) -> bool {
        // The phase keeps away from the real axis, where a real pencil has its singular members.
        let share = Random::new(!self.run.seed()).uniform() + 0.382 * f64::from(self.routes);
        (self.pencil.gammas, self.routes) =
            (vec![Complex64::cis(1.0 + 1.1 * share.fract())], self.routes + 1);
        self.tracks.clear();
        self.entries.clear();
        for batch in origins.chunks(if goal.is_counted() { BATCH } else { BATCH * BATCH }) {
            let indices: Vec<_> = (self.tracks.len()..).take(batch.len()).collect();
            self.entries.resize(self.tracks.len() + batch.len(), None);
            let tracks = self.follow(Precision::Double, &indices, batch, TrackerOptions::PARKING);
            self.tracks.extend(tracks);
            if goal.is_counted() && !goal.has_multiple() && self.has_all_simple(goal, 0.0) {
                return true;
            }
        }
        let mut parked = self.open();
        parked.retain(|&i| self.tracks[i].ending == Ending::Parked);
        if self.has_all_simple(goal, PARKED_COST * parked.len() as f64) {
            return true;
        }
        let here = |&i: &usize| PathPoint {
            x: self.tracks[i].end.rounded.clone(),
            tau: self.tracks[i].tau,
            branch: 0,
        };
        self.go_on(
            Precision::Double,
            &parked,
            &parked.iter().map(here).collect::<Vec<_>>(),
            TrackerOptions::DEFAULT,
        );
        let mut suspects = self.open();
        suspects.retain(|&i| {
            self.tracks[i].ending == Ending::Landed || self.tracks[i].tau > ON_THE_WAY
        });
        if self.has_all_simple(goal, PARKED_COST * suspects.len() as f64) {
            return true;
        }
        let starts: Vec<_> = suspects.iter().map(|&i| origins[i].clone()).collect();
        self.retrack(Precision::Double, &suspects, &starts, TrackerOptions::CONSERVATIVE);
        self.tracks.iter().all(|track| track.tau <= ON_THE_WAY)
            || self.has_all_simple(goal, origins.len() as f64)
    }

    /// The modular operations that take as long as so many regular paths.
    fn work(&self, paths: f64) -> u64 {
        (paths * path_work(self.pencil.target)) as u64
    }

    /// Whether no simple solution is missing, as far as the work of so many paths can tell.
    fn has_all_simple(&self, goal: &Goal<'_>, paths: f64) -> bool {
        goal.is_proved(&self.solution_set)
            || goal.try_count(self.work(paths))
                && goal.simple() == Some(self.solution_set.proved())
                && !goal.wants_miss()
    }

    /// The paths that have no simple solution to themselves.
    fn open(&self) -> Vec<usize> {
        let mut arrivals = vec![0; self.solution_set.enclosures().len()];
        self.entries.iter().flatten().for_each(|&entry| arrivals[entry] += 1);
        (0..self.entries.len())
            .filter(|&i| self.entries[i].is_none_or(|entry| arrivals[entry] > 1))
            .collect()
    }

    fn follow(
        &mut self,
        precision: Precision,
        indices: &[usize],
        starts: &[PathPoint],
        options: TrackerOptions,
    ) -> Vec<Track> {
        let stage =
            if self.tracks.is_empty() { "tracking paths" } else { "tracking hard paths again" };
        let (run, known) = (self.run, self.solution_set.enclosures().len());
        let proceed = |ended, landed| run.proceed(stage, ended, Some(starts.len()), known + landed);
        let tracks = precision.track(&self.pencil, starts, options, &proceed);
        let landed =
            indices.iter().zip(&tracks).filter(|(_, track)| track.ending == Ending::Landed);
        let (landed, ends): (Vec<usize>, Vec<_>) =
            landed.map(|(&i, track)| (i, self.lift(&track.end))).unzip();
        indices.iter().for_each(|&i| self.entries[i] = None);
        // Newton's method converges to a point of a curve too, and would try it in every precision.
        let entries = match precision {
            Precision::Double => self.solution_set.add_quickly(&ends),
            _ => self.solution_set.add(&ends),
        };
        landed.into_iter().zip(entries).for_each(|(i, entry)| self.entries[i] = entry);
        tracks
    }

    fn retrack(
        &mut self,
        precision: Precision,
        indices: &[usize],
        starts: &[PathPoint],
        options: TrackerOptions,
    ) {
        if !indices.is_empty() && !self.run.is_cancelled() {
            let tracks = self.follow(precision, indices, starts, options);
            indices.iter().zip(tracks).for_each(|(&i, track)| self.tracks[i] = track);
        }
    }

    fn checkpoints(&self, indices: &[usize]) -> Vec<PathPoint> {
        indices.iter().map(|&i| self.tracks[i].checkpoint.clone()).collect()
    }

    /// Continues the open paths in double-double, from shortly before doubles gave out. Those that seem to have
    /// a finite end come first, in case they are all that is missing.
    fn resume(&mut self, goal: &Goal<'_>, options: TrackerOptions) {
        let mut open = self.open();
        open.sort_by_key(|&i| {
            (
                self.tracks[i].ending != Ending::Landed,
                !self.tracks[i].slowing,
                self.tracks[i].winding as usize,
            )
        });
        for batch in open.chunks(if goal.is_counted() { HARD_BATCH } else { usize::MAX }) {
            let start = |&i: &usize| match &self.tracks[i] {
                Track { ending: Ending::Stuck, milestones: [Some(saved), _], .. } => saved.clone(),
                track => track.checkpoint.clone(),
            };
            self.go_on(
                Precision::DoubleDouble,
                batch,
                &batch.iter().map(start).collect::<Vec<_>>(),
                options,
            );
            if self.has_all_simple(goal, 0.0) {
                return;
            }
        }
    }

    /// Tracks from points on the way, and keeps the checkpoints before them.
    fn go_on(
        &mut self,
        precision: Precision,
        indices: &[usize],
        starts: &[PathPoint],
        options: TrackerOptions,
    ) {
        let checkpoints = self.checkpoints(indices);
        self.retrack(precision, indices, starts, options);
        indices.iter().zip(checkpoints).for_each(|(&i, saved)| self.tracks[i].checkpoint = saved);
    }

    /// The open paths that a slow round can afford, the likeliest to end at a finite point first.
    fn affordable(&self) -> Vec<usize> {
        let systems = [self.pencil.target, self.pencil.start];
        let terms: usize =
            systems.iter().flat_map(|s| &s.equations).map(|f| f.exponents().len()).sum();
        let mut open = self.open();
        open.sort_by_key(|&i| self.tracks[i].diverges(LIKELY_DIVERGENT));
        open.truncate(SLOW_BUDGET / terms + 2);
        open
    }

    /// Rounds of rising precision, for simple solutions that are missing and for multiple ones.
    fn escalate(&mut self, goal: &Goal<'_>, origins: &[PathPoint], has_resumed: bool) {
        // The endgame would take the points of a curve for multiple solutions.
        let is_finite = goal.count().is_none_or(SolutionCount::is_finite);
        let (wanted, has_multiple) =
            goal.simple().map_or((usize::MAX, true), |simple| (simple, goal.has_multiple()));
        let (is_counted, run) = (wanted < usize::MAX, self.run);
        if !is_finite && !is_counted {
            return;
        }
        let hard = self.work(HARD_COST * self.open().len() as f64);
        if goal.approximate(&mut self.solution_set, hard)
            || goal.try_to_locate(&mut self.solution_set, FEW_SIMPLE, hard / LOCATING_SHARE)
        {
            return;
        }
        if self.solution_set.proved() < wanted && !has_resumed {
            if is_counted {
                self.resume(goal, TrackerOptions::BRIEF);
            }
            if goal.approximate(&mut self.solution_set, APPROXIMATION_SHARE * hard) {
                return;
            }
            if self.solution_set.proved() < wanted {
                self.resume(goal, TrackerOptions::DEFAULT);
            }
        }
        if self.solution_set.proved() < wanted {
            let open = self.open();
            self.retrack(
                Precision::DoubleDouble,
                &open,
                &self.checkpoints(&open),
                TrackerOptions::CONSERVATIVE,
            );
        }
        if is_counted && self.solution_set.proved() < wanted {
            // A path may have been changed for another long before its checkpoint.
            let open = self.open();
            let starts: Vec<_> = open.iter().map(|&i| origins[i].clone()).collect();
            self.retrack(Precision::DoubleDouble, &open, &starts, TrackerOptions::CONSERVATIVE);
        }
        // Another route costs far less than more digits.
        while is_counted && self.solution_set.proved() < wanted && self.routes < LEAST_ROUTES {
            self.take_route(origins, goal);
            if self.solution_set.proved() < wanted {
                self.resume(goal, TrackerOptions::DEFAULT);
            }
        }
        let needs_endgame = || is_finite && has_multiple && !goal.has_located(2);
        if needs_endgame() {
            self.find_multiple(LADDER[0], &self.open());
        }
        if goal.is_met(&self.solution_set)
            || goal.approximate(&mut self.solution_set, u64::MAX)
            || goal.locate(&mut self.solution_set, usize::MAX)
        {
            return;
        }
        for &rung in &LADDER[1..] {
            if !is_counted || goal.is_met(&self.solution_set) || run.is_cancelled() {
                return;
            }
            for batch in self.affordable().chunks(SLOW_BATCH) {
                if self.solution_set.proved() < wanted {
                    self.retrack(
                        rung.precision,
                        batch,
                        &self.checkpoints(batch),
                        TrackerOptions::DEFAULT,
                    );
                }
            }
            if needs_endgame() {
                self.drop_clusters();
                if !goal.is_met(&self.solution_set) {
                    self.find_multiple(rung, &self.affordable());
                }
            }
        }
    }

    /// Replaces the multiple solutions by those that the endgame finds on this rung.
    fn find_multiple(&mut self, rung: Rung, indices: &[usize]) {
        let (run, known) = (self.run, self.solution_set.enclosures().len());
        let proceed = || run.proceed("following paths to singular ends", 0, None, known);
        let mut limits = self.deflated(indices, rung);
        let (open, places): (Vec<_>, Vec<_>) =
            indices.iter().zip(&mut limits).filter(|pair| pair.1.is_none()).unzip();
        let circled = rung.endgame(&self.pencil, &self.checkpoints(&open), &proceed);
        places.into_iter().zip(circled).for_each(|(place, limit)| *place = limit);
        let paired = self.solution_set.orbit_size() == 2;
        let floor = self.pencil.target.kind.floor();
        let mut groups: Vec<Vec<(usize, Limit)>> = Vec::new();
        for (&i, limit) in indices.iter().zip(limits) {
            let Some(limit) = limit else { continue };
            let limit = Limit { point: self.lift(&limit.point), ..limit };
            let near = |a: &Point, b: &Point| a.relative_gap(b, floor) <= limit.accuracy;
            let same =
                |a: &Point| near(a, &limit.point) || paired && near(&a.inverse(), &limit.point);
            match groups.iter_mut().find(|group| same(&group[0].1.point)) {
                Some(group) => group.push((i, limit)),
                None => groups.push(vec![(i, limit)]),
            }
        }
        self.solution_set.clear_multiple();
        self.limits.fill(None);
        for group in groups {
            let Limit { point, accuracy, .. } = group[0].1.clone();
            let self_paired = paired && point.relative_gap(&point.inverse(), floor) <= accuracy;
            let multiplicity = group.len() * if self_paired { 2 } else { 1 };
            if multiplicity == 1 {
                self.entries[group[0].0] = self.solution_set.add_near(&[point], accuracy)[0];
            } else {
                // The endgame errs by about the square of its accuracy.
                self.solution_set.add_multiple(
                    &point,
                    accuracy.powf(1.5),
                    multiplicity,
                    self_paired,
                );
                self.accuracy = accuracy;
                group.into_iter().for_each(|(i, limit)| self.limits[i] = Some(limit));
            }
        }
        self.drop_clusters();
    }

    /// The limits that deflation finds, if this is the rung of its precision.
    fn deflated(&self, indices: &[usize], rung: Rung) -> Vec<Option<Limit>> {
        let is_due = |i: &usize| {
            matches!(rung.precision, Precision::DoubleDouble) && self.tracks[*i].slowing
        };
        let last =
            |i: &usize| PathPoint { x: self.tracks[*i].end.rounded.clone(), tau: 0.0, branch: 0 };
        let points: Vec<_> = indices.iter().filter(|i| is_due(i)).map(last).collect();
        let mut ends = deflate(&self.pencil, &points).into_iter();
        let limit = |i: &usize| {
            let (point, track) = (is_due(i).then(|| ends.next())???, &self.tracks[*i]);
            let limit = Limit {
                point,
                winding: track.winding as usize,
                accuracy: rung.radius * rung.radius,
            };
            track.may_end_at(&limit.point).then_some(limit)
        };
        indices.iter().map(limit).collect()
    }

    /// The endgame takes `k` solutions within `accuracy^(2/k)` of each other for one. So a multiple
    /// solution stands only if no simple one is proved to lie that near.
    fn drop_clusters(&mut self) {
        let size = |multiplicity| CLUSTER_MARGIN * self.accuracy.powf(2.0 / multiplicity as f64);
        self.solution_set
            .drop_multiple_near_simple(|multiplicity| size(multiplicity).min(WIDEST_CLUSTER));
    }

    /// A path to a far solution looks divergent until `τ` is below whatever makes it far: the smallest
    /// coefficient, or what cancellation leaves of the longest.
    fn depth(&self) -> f64 {
        let target = self.pencil.target;
        DEPTH_MARGIN * (-target.spread() - target.height(|_| true)).exp2()
    }

    /// Whether each path that has no solution was followed deep enough to call it divergent.
    fn rest_diverges(&self) -> bool {
        let depth = self.depth();
        // A path that leaves the range of doubles is spared the margin.
        let diverges = |track: &Track| track.diverges(depth) && track.tau * DEPTH_MARGIN <= depth;
        self.pencil.target.height(|_| true) <= TRACKED_BITS
            && self.open().iter().all(|&i| diverges(&self.tracks[i]))
    }

    /// Gives each multiple solution that was found without the endgame the paths that came nearest.
    fn assign_paths(&mut self) {
        let (paired, mut open) = (self.solution_set.orbit_size() == 2, self.open());
        if self.limits.iter().any(Option::is_some) {
            return;
        }
        for (centre, multiplicity, self_paired) in self.solution_set.multiple() {
            let point = Point::from(centre.rounded.clone());
            let inverse = paired.then(|| point.inverse());
            let gap = |i: usize| {
                let end = self.lift(&self.tracks[i].end.rounded.clone().into());
                let gaps = [&point].into_iter().chain(&inverse).map(|p| p.relative_gap(&end, 1.0));
                gaps.fold(f64::INFINITY, f64::min).to_bits()
            };
            open.sort_by_cached_key(|&i| gap(i));
            let paths = (multiplicity / if self_paired { 2 } else { 1 }).min(open.len());
            for i in open.drain(..paths) {
                let winding = match point.rounded.len() {
                    1 => multiplicity,
                    _ => (self.tracks[i].winding as usize).clamp(1, multiplicity),
                };
                self.limits[i] = Some(Limit { point: point.clone(), winding, accuracy: 0.0 });
            }
        }
    }

    /// If all solutions are `accounted` for, a path that reached none of them went to infinity, unless
    /// it is one of those that exact algebra stood in for.
    fn ends(&mut self, accounted: bool) -> Vec<PathEnd> {
        self.assign_paths();
        let is_short = self.entries.iter().any(Option::is_none);
        let depth = if is_short { self.depth() } else { 0.0 };
        let reached: BTreeSet<_> = self.entries.iter().flatten().collect();
        let accounted = accounted && reached.len() == self.solution_set.enclosures().len();
        let mut taken = vec![false; self.solution_set.enclosures().len()];
        let end = |(i, track): (usize, &Track)| match (self.entries[i], &self.limits[i]) {
            (_, Some(limit)) => PathEnd::singular(limit.winding),
            (Some(entry), _) if !std::mem::replace(&mut taken[entry], true) => PathEnd::Regular,
            (None, _) if accounted && track.tau <= ON_THE_WAY || track.diverges(depth) => {
                PathEnd::Diverged
            }
            _ => PathEnd::lost(track.tau),
        };
        self.tracks.iter().enumerate().map(end).collect()
    }
}
