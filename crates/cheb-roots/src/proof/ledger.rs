//! The solutions of one system found so far, each held once.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Enclosure, Point, Prover, clashes};
use crate::evaluation::{Kind, Polynomials};
use crate::options::Run;

/// A solution that is multiple, or too ill-conditioned for a proof that it is simple.
#[derive(Clone, Debug)]
pub(crate) struct Multiple {
    /// Where it lies, by exact algebra or by the endgame.
    pub enclosure: Enclosure,
    pub multiplicity: usize,
    /// Whether the point of a cosine system is its own partner `1/v`.
    pub self_paired: bool,
}

/// Simple solutions, proved distinct, and multiple ones. Of the pair `v`, `1/v` of a cosine system
/// it holds one, and counts both.
pub struct Ledger<'a> {
    pub(super) prover: Prover<'a>,
    pub(super) simple: Vec<Enclosure>,
    pub(crate) multiple: Vec<Multiple>,
    /// Whether a solution must lie in the range of doubles.
    is_printed: bool,
}

impl<'a> Ledger<'a> {
    pub fn new(system: &'a Polynomials, run: &'a Run) -> Self {
        let prover = Prover::watched(system, run);
        Self { prover, simple: Vec::new(), multiple: Vec::new(), is_printed: true }
    }

    /// A ledger for roots that only stand for solutions, and may be of any size.
    pub(crate) fn of_parameter(system: &'a Polynomials, run: &'a Run) -> Self {
        Self { is_printed: false, ..Self::new(system, run) }
    }

    pub(crate) fn can_print(&self, enclosure: &Enclosure) -> bool {
        !self.is_printed
            || self.fold() == 2
            || enclosure.centre.rounded.iter().all(|x| x.is_finite())
    }

    /// Whether a simple solution, or its partner `1/v`, may lie in this polydisc.
    pub(crate) fn holds(&self, entry: usize, disc: &Enclosure) -> bool {
        let own = &self.simple[entry];
        !own.is_apart_from(disc) || self.fold() == 2 && !own.inverse().is_apart_from(disc)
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
    /// the larger of 1 and each coordinate, and tries harder to find one within that.
    pub fn add_near(&mut self, points: &[Point], limit: f64) -> Vec<Option<usize>> {
        let pairs = self.prover.enclose(points).into_par_iter().zip(points);
        let near = pairs.map(|(found, point)| {
            let is_near = |e: &Enclosure| e.centre.relative_gap(point, 1.0) <= limit;
            found.filter(is_near).or_else(|| self.prover.insist(point, limit).filter(is_near))
        });
        self.enter(near.collect())
    }

    fn enter(&mut self, mut found: Vec<Option<Enclosure>>) -> Vec<Option<usize>> {
        found.iter_mut().for_each(|found| *found = found.take().filter(|e| self.can_print(e)));
        let known = self.simple.len();
        let places: Vec<_> = found.iter().map(Option::is_some).collect();
        self.simple.extend(found.into_iter().flatten());
        let count = self.simple.len();
        let partners = self.partners();
        let discs = self.simple.iter().chain(&partners).map(|e| (&e.centre, &e.inner[..]));
        let mut clashes: Vec<_> = (clashes(&discs.collect::<Vec<_>>()).into_iter())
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
