//! The solutions of one system found so far, each held once.

use std::collections::BTreeMap;

use super::{Enclosure, Point, Prover, log_max, overlapping};
use crate::evaluation::{Kind, Polynomials};

/// A multiple solution, found as the common end of several paths.
#[derive(Clone, Debug)]
pub(crate) struct Multiple {
    pub point: Point,
    pub multiplicity: usize,
    /// A bound on the point's relative error, from the endgame.
    pub accuracy: f64,
    /// Whether the point of a cosine system is its own partner `1/v`.
    pub self_paired: bool,
}

/// Simple solutions, proved distinct, and multiple ones. Of the pair `v`, `1/v` of a cosine system
/// it holds one, and counts both.
pub struct Ledger<'a> {
    pub(super) prover: Prover<'a>,
    pub(super) simple: Vec<Enclosure>,
    pub(crate) multiple: Vec<Multiple>,
}

impl<'a> Ledger<'a> {
    pub fn new(system: &'a Polynomials) -> Self {
        Self { prover: Prover::new(system), simple: Vec::new(), multiple: Vec::new() }
    }

    pub fn system(&self) -> &'a Polynomials {
        self.prover.system()
    }

    /// How many solutions each entry stands for.
    pub fn fold(&self) -> usize {
        if self.system().kind == Kind::Laurent { 2 } else { 1 }
    }

    /// The number of solutions proved simple and distinct.
    pub fn proved(&self) -> usize {
        self.fold() * self.simple.len()
    }

    pub fn enclosures(&self) -> &[Enclosure] {
        &self.simple
    }

    /// How many distinct solutions there are of each multiplicity.
    pub fn profile(&self) -> BTreeMap<usize, usize> {
        let mut profile = BTreeMap::from([(1, self.proved())]);
        for multiple in &self.multiple {
            let count = if multiple.self_paired { 1 } else { self.fold() };
            *profile.entry(multiple.multiplicity).or_default() += count;
        }
        profile.retain(|_, count| *count > 0);
        profile
    }

    /// Refines the points and enters the new solutions among them. Returns the entry that each point
    /// led to, if any.
    pub fn add(&mut self, points: &[Point]) -> Vec<Option<usize>> {
        let enclosures = self.prover.enclose(points);
        self.enter(enclosures)
    }

    /// As [`add`](Self::add), but ignores a solution further than `limit` from its point, relative to
    /// the larger of 1 and each coordinate.
    pub fn add_near(&mut self, points: &[Point], limit: f64) -> Vec<Option<usize>> {
        let pairs = self.prover.enclose(points).into_iter().zip(points);
        let near = pairs
            .map(|(found, point)| found.filter(|e| e.centre.relative_gap(point, 1.0) <= limit));
        self.enter(near.collect())
    }

    fn enter(&mut self, found: Vec<Option<Enclosure>>) -> Vec<Option<usize>> {
        let known = self.simple.len();
        let places: Vec<_> = found.iter().map(Option::is_some).collect();
        self.simple.extend(found.into_iter().flatten());
        let count = self.simple.len();
        let partners = self.partners();
        let all: Vec<_> = self.simple.iter().chain(&partners).collect();
        let discs =
            all.iter().map(|e| (&e.centre.rounded[..], log_max(e.inner.iter().copied()).exp2()));
        let mut clashes: Vec<_> = (overlapping(discs).into_iter())
            .filter(|&(i, j)| !all[i].is_apart_from(all[j]))
            .map(|(i, j)| ((i % count).max(j % count), (i % count).min(j % count)))
            .collect();
        clashes.sort_unstable();

        // What is not proved apart from an earlier entry is dropped, so the count is never too high.
        let mut earlier = vec![None; count];
        for (later, first) in clashes {
            earlier[later] = earlier[later].or(Some(first));
        }
        let (mut entries, mut kept) = (Vec::with_capacity(count), 0);
        for (index, earlier) in earlier.iter().enumerate() {
            entries.push(match *earlier {
                Some(first) if first == index => None,
                Some(first) => entries[first],
                None => {
                    kept += 1;
                    Some(kept - 1)
                }
            });
        }
        let mut earlier = earlier.iter();
        self.simple.retain(|_| earlier.next().is_some_and(Option::is_none));
        let mut new_entries = entries[known..].iter();
        places.into_iter().map(|found| *found.then(|| new_entries.next())??).collect()
    }

    /// The enclosures of the solutions `1/v`, for a cosine system.
    pub(super) fn partners(&self) -> Vec<Enclosure> {
        self.simple.iter().filter(|_| self.fold() == 2).map(Enclosure::inverse).collect()
    }
}
