//! The solutions of one system found so far, each held once.

use std::collections::BTreeMap;

use cheb_arith::number::{Lower, Upper, log_max};
use rayon::prelude::*;

use super::prover::DOUBLE_DOUBLE_BITS;
use super::sieve::{Fit, Sieve};
use super::{Enclosure, Point, Prover, Target, clashes};
use crate::evaluation::{Kind, Polynomials};
use crate::exact::Origin;
use crate::options::Run;

/// A solution that is multiple, or too ill-conditioned for a proof that it is simple.
#[derive(Clone, Debug)]
pub(crate) struct Multiple {
    /// Where it lies, by exact algebra or by the endgame.
    pub enclosure: Enclosure,
    pub multiplicity: usize,
    /// Whether the point of a cosine system is its own partner `1/v`.
    pub self_paired: bool,
    /// With this it is proved that the enclosure holds a solution of at least that multiplicity, and that it
    /// is far from those of the other multiple solutions.
    pub origin: Option<Origin>,
    pub fit: Fit,
    /// Whether the multiplicity is that of the whole system, and not only of its square part.
    pub has_own_multiplicity: bool,
}

/// Simple solutions, proved distinct, and multiple ones. Of the pair `v`, `1/v` of a cosine system
/// it holds one, and counts both.
pub struct SolutionSet<'a> {
    pub(super) prover: Prover<'a>,
    /// The equations as given, if the prover has others with the same ideal.
    pub(super) given: Option<&'a Polynomials>,
    pub(super) simple: Vec<Enclosure>,
    /// How each of them stands to the conditions, if the system has any.
    pub(super) fits: Vec<Fit>,
    pub(super) sieve: Option<Sieve<'a>>,
    pub(crate) multiple: Vec<Multiple>,
    /// Whether a solution must lie in the range of doubles.
    is_printed: bool,
}

impl<'a> SolutionSet<'a> {
    /// An empty set of solutions of this system.
    pub fn new(system: &'a Polynomials, run: &'a Run) -> Self {
        let prover = Prover::watched(system, run);
        let (simple, fits, multiple) = Default::default();
        Self { prover, given: None, simple, fits, sieve: None, multiple, is_printed: true }
    }

    /// An empty set of solutions of the target's square system, which tells those that meet its conditions.
    pub(crate) fn of_target(target: &'a Target<'a>, run: &'a Run) -> Self {
        let sieve = (!target.conditions.is_empty()).then(|| Sieve::new(target, run));
        Self { sieve, given: target.given.as_ref(), ..Self::new(&target.polynomials, run) }
    }

    /// A set for roots that only stand for solutions, and may be of any size.
    pub(crate) fn of_parameter(system: &'a Polynomials, run: &'a Run) -> Self {
        Self { is_printed: false, ..Self::new(system, run) }
    }

    pub(crate) fn can_print(&self, enclosure: &Enclosure) -> bool {
        !self.is_printed
            || self.system().in_angles
            || enclosure.centre.rounded.iter().all(|x| x.is_finite())
    }

    /// Whether a simple solution, or its partner `1/v`, may lie in this polydisc.
    pub(crate) fn holds(&self, entry: usize, disc: &Enclosure) -> bool {
        let own = &self.simple[entry];
        !own.is_apart_from(disc) || self.orbit_size() == 2 && !own.inverse().is_apart_from(disc)
    }

    /// The system that they solve.
    pub fn system(&self) -> &'a Polynomials {
        self.prover.system()
    }

    /// How many solutions each entry stands for.
    pub fn orbit_size(&self) -> usize {
        if self.system().kind == Kind::Laurent { 2 } else { 1 }
    }

    /// The number of solutions proved simple and distinct that meet the conditions.
    pub fn proved(&self) -> usize {
        self.orbit_size() * self.fits.iter().filter(|fit| fit.is_counted).count()
    }

    /// The number of them for the square system, whether they meet the conditions or not.
    pub fn found(&self) -> usize {
        self.orbit_size() * self.simple.len()
    }

    /// The number of those that are proved to have no zero coordinate.
    pub(super) fn found_on_torus(&self) -> usize {
        let is_off_axes = |e: &&Enclosure| {
            e.inner.iter().enumerate().all(|(j, radius)| radius.is_below(e.centre.modulus(j)))
        };
        self.orbit_size() * self.simple.iter().filter(is_off_axes).count()
    }

    /// Whether it is proved that an entry meets the conditions, or that it does not.
    pub(crate) fn is_decided(&self, entry: usize) -> bool {
        self.fits[entry].is_proved
    }

    pub(crate) fn has_further_equations(&self) -> bool {
        self.sieve.as_ref().is_some_and(|sieve| sieve.target.has_further_equations())
    }

    /// The fit of a multiple solution. One with an exact origin solves all the equations that were counted.
    pub(crate) fn fit_of(&self, at: &Enclosure, origin: Option<&Origin>) -> Fit {
        let sharpen = |bits| origin?.sharpen(bits + at.centre.bits());
        self.sieve.as_ref().map_or(Fit::PLAIN, |sieve| sieve.fit(at, &sharpen, 1, origin.is_some()))
    }

    /// The simple solutions of the square system, in the order of their entries.
    pub fn enclosures(&self) -> &[Enclosure] {
        &self.simple
    }

    /// Each multiplicity, in rising order, with its number of distinct solutions.
    pub(crate) fn profile(&self) -> Vec<(usize, usize)> {
        let mut profile = BTreeMap::from([(1, self.proved())]);
        for multiple in self.multiple.iter().filter(|one| one.fit.is_counted) {
            let count = if multiple.self_paired { 1 } else { self.orbit_size() };
            *profile.entry(multiple.multiplicity).or_default() += count;
        }
        profile.into_iter().filter(|pair| pair.1 > 0).collect()
    }

    /// About `log2` of the relative residual of a point, in its own precision. Coordinates count as at least 1.
    pub(crate) fn log2_residual(&self, point: &Point) -> f64 {
        let values = self.prover.values(point, &vec![Upper::ZERO; point.rounded.len()], 0.0);
        log_max(values.iter().map(|values| values.high.log2() - values.weight.log2()))
    }

    /// Refines the points and enters the new solutions among them. Returns the entry that each point
    /// led to, if any.
    pub fn add(&mut self, points: &[Point]) -> Vec<Option<usize>> {
        let enclosures = self.prover.enclose(points);
        self.enter(enclosures)
    }

    /// As [`add`](Self::add), but leaves out a solution that is far too ill-conditioned for doubles.
    pub fn add_quickly(&mut self, points: &[Point]) -> Vec<Option<usize>> {
        let enclosures = self.prover.enclose_quickly(points);
        self.enter(enclosures)
    }

    /// Enters the conjugates that are missing, if the system is real.
    pub fn add_conjugates(&mut self) {
        if self.system().is_real() {
            let (count, partners) = (self.simple.len(), self.partners());
            let mut images: Vec<_> = self.simple.iter().map(|e| Some(e.conjugate())).collect();
            let discs = images.iter().flatten().chain(&self.simple).chain(&partners);
            let pairs = clashes(&discs.map(|e| (&e.centre, &e.inner[..])).collect::<Vec<_>>());
            pairs
                .into_iter()
                .filter(|&(i, k)| i < count && k >= count)
                .for_each(|(i, _)| images[i] = None);
            self.enter(images);
        }
    }

    /// As [`add`](Self::add), but ignores a solution further than `limit` from its point, relative to
    /// the larger of 1 and each coordinate, and if it `persists`, tries harder to find one within that.
    pub fn add_near(&mut self, points: &[Point], limit: f64, persists: bool) -> Vec<Option<usize>> {
        let pairs = self.prover.enclose(points).into_par_iter().zip(points);
        let near = pairs.map(|(found, point)| {
            let is_near = |e: &Enclosure| e.centre.relative_gap(point, 1.0) <= limit;
            found.filter(is_near).or_else(|| {
                persists.then(|| self.prover.enclose_in_cluster(point, limit))?.filter(is_near)
            })
        });
        self.enter(near.collect())
    }

    /// The multiple solutions: each point, its multiplicity, and whether it is its own partner `1/v`.
    pub fn multiple(&self) -> impl Iterator<Item = (&Point, usize, bool)> {
        self.multiple.iter().map(|one| (&one.enclosure.centre, one.multiplicity, one.self_paired))
    }

    /// Forgets the multiple solutions.
    pub fn clear_multiple(&mut self) {
        self.multiple.clear();
    }

    /// Enters a multiple solution without proof, with an estimate of its relative error.
    pub fn add_multiple(
        &mut self,
        point: &Point,
        error: f64,
        multiplicity: usize,
        self_paired: bool,
    ) {
        let enclosure = self.neighbourhood(point, error);
        let (fit, has_own_multiplicity) =
            (self.fit_of(&enclosure, None), !self.has_further_equations());
        self.multiple.push(Multiple {
            enclosure,
            multiplicity,
            self_paired,
            origin: None,
            fit,
            has_own_multiplicity,
        });
    }

    /// Drops each multiple solution that may have a simple one within the relative distance that
    /// `distance` gives for its multiplicity.
    pub fn drop_multiple_near_simple(&mut self, distance: impl Fn(usize) -> f64) {
        let mut multiple = std::mem::take(&mut self.multiple);
        multiple.retain(|one| {
            let around = self.neighbourhood(&one.enclosure.centre, distance(one.multiplicity));
            !(0..self.simple.len()).any(|entry| self.holds(entry, &around))
        });
        self.multiple = multiple;
    }

    /// The polydisc of this size, relative to each coordinate or to its [floor](Kind::floor).
    fn neighbourhood(&self, point: &Point, size: f64) -> Enclosure {
        let (m, floor) = (point.rounded.len(), Upper::of(self.system().kind.floor()));
        let inner = (0..m).map(|j| point.modulus(j).max(floor) * size).collect();
        Enclosure::given(point.clone(), inner, vec![Lower::ZERO; m])
    }

    /// A solution of a complex system is seldom real, so one that seems so in doubles gets a closer look.
    fn part_from_real(&self, enclosure: &mut Enclosure) {
        let seems_real = |e: &Enclosure| !e.is_apart_from(&self.mirror_image(e));
        if enclosure.centre.bits() == 53
            && seems_real(enclosure)
            && let Some(sharper) = self.prover.sharpen(enclosure, DOUBLE_DOUBLE_BITS)
            && !seems_real(&sharper)
        {
            *enclosure = enclosure.replaced_by(sharper);
        }
    }

    fn enter(&mut self, mut found: Vec<Option<Enclosure>>) -> Vec<Option<usize>> {
        found.iter_mut().for_each(|found| *found = found.take().filter(|e| self.can_print(e)));
        if self.is_printed && !self.system().is_real() {
            found.par_iter_mut().flatten().for_each(|enclosure| self.part_from_real(enclosure));
        }
        let known = self.simple.len();
        let places: Vec<_> = found.iter().map(Option::is_some).collect();
        self.simple.reserve(found.len());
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
        let new = &self.simple[self.fits.len()..];
        let fit = |at: &Enclosure| {
            let sharpen = |bits| self.prover.sharpen(at, bits);
            self.sieve.as_ref().map_or(Fit::PLAIN, |sieve| sieve.fit(at, &sharpen, count, false))
        };
        let fits: Vec<_> = new.par_iter().map(fit).collect();
        self.fits.extend(fits);
        let mut new_entries = entries[known..].iter();
        places.into_iter().map(|found| *found.then(|| new_entries.next())??).collect()
    }

    /// The enclosures of the solutions `1/v`, for a cosine system.
    pub(super) fn partners(&self) -> Vec<Enclosure> {
        self.simple.iter().filter(|_| self.orbit_size() == 2).map(Enclosure::inverse).collect()
    }
}
