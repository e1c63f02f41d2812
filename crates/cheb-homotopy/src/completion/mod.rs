//! Follows a solved generic system to the target, spending more only on the paths that need it, until
//! the solutions are all accounted for.
//!
//! The thresholds here are tuned. No certificate rests on them.

mod ends;
mod escalation;
mod routes;
mod singular;

use cheb_roots::evaluation::Polynomials;
use cheb_roots::solver::{Chart, Goal, Point, Run, SolutionSet};
use cheb_roots::{Method, Note, Report, Status};
use num_complex::Complex64;

use crate::tracker::{
    Ending, Limit, PathPoint, Pencil, Precision, Track, TrackerOptions, path_work,
};

/// A path that stops above this `τ` was stopped by its route, and not by the target.
const ON_THE_WAY: f64 = 1e-3;

/// What a count may cost, in regular paths, to spare a parked path its finish in doubles, and a hard one its
/// finish in double-double. It is mostly needed in the end anyway.
const PARKED_COST: f64 = 20.0;
const HARD_COST: f64 = 200.0;

/// Hard paths are few if there is at most one in this many, or no more than one vector of them.
const FEW_PATHS: usize = 100;
const FEW_HARD: usize = 8;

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
}
