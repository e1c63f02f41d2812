//! From what was found to a report: roots are told apart, placed against the boundary and written out.

use cheb_arith::digits::decimals;
use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::number::Real;
use cheb_arith::{Big, Interval};
use cheb_poly::Region;
use cheb_roots::solver::{BoxCertifier, Run};
use cheb_roots::{MAX_PROOF_BITS, Note, Report, Solution};

use crate::cell::Cell;
use crate::faces::Faces;
use crate::problem::Problem;
use crate::root::{Root, SingularRoot, is_narrow, tidy};
use crate::sieve::Fit;
use crate::work::{SECOND, Work, map_with};
use crate::{cell, formulas};

/// The precisions in which a root is sharpened, to place it or to find a small coordinate. Tuned.
const PRECISIONS: [u32; 4] = [100, 256, 1024, MAX_PROOF_BITS];

/// The work that may go into any of those precisions but the first, for all roots together. A limit.
const SHARPENING_WORK: u64 = 2 * SECOND;

/// The work of placing or writing a root that needs no more digits. Measured.
const WORK_PER_ROOT: u64 = 100;

/// A root is tested for being exactly a double only if that ends in this many zero bits. Tuned.
const ROUND_ZEROS: u32 = 20;

/// The work of sharpening, for each operation and bit. Measured.
const WORK_PER_BIT: u64 = 10;

/// Equations with fewer operations than this get spare bits for their last try at digits. Tuned.
const SHORT: usize = 1000;

/// With fewer than this, a root is tested for lying exactly on a face. Tuned.
const SHORT_ON_FACE: usize = 10_000;

/// The most boxes of one kind in a report. A limit.
const MAX_LISTED: usize = 2000;

/// Everything that may hold a root.
#[derive(Default)]
pub(crate) struct Outcome {
    pub roots: Vec<Root>,
    pub singular: Vec<SingularRoot>,
    pub unresolved: Vec<Cell>,
    pub undefined: Vec<Cell>,
    pub notes: Vec<Note>,
}

impl Outcome {
    pub(crate) fn append(&mut self, other: Self) {
        self.roots.extend(other.roots);
        self.singular.extend(other.singular);
        self.unresolved.extend(other.unresolved);
        self.undefined.extend(other.undefined);
        self.notes.extend(other.notes);
    }

    pub(crate) fn report(
        mut self,
        problem: &dyn Problem,
        region: &Region,
        work: &Work<'_>,
    ) -> Report {
        let (whole, run, certifier) = (cell::searched(region), work.run, work.certifier);
        self.roots.retain(|root| cell::meets(&root.enclosure, &whole));
        self.drop_copies(problem);
        self.drop_singular_copies();
        let writer = Writer::new(problem, region, &whole, &self.roots, work);
        let roots = self.roots.iter_mut().collect();
        let (count, sieve) = (Vec::len(&roots), work.sieve);
        let judge = |(): &mut (), root: &mut Root| match (writer.settle(root), sieve) {
            (placing @ Placing::Outside, _) | (placing, None) => (placing, Fit::Proved),
            (placing, Some(sieve)) => (placing, sieve.fit(problem, root, count)),
        };
        let mut verdicts =
            map_with(roots, if sieve.is_some() { SECOND } else { writer.work }, || (), judge);
        let refuted =
            self.roots.iter().zip(&verdicts).filter(|(_, verdict)| verdict.1 == Fit::Refuted);
        let miss = sieve.and_then(|sieve| sieve.nearest(refuted.map(|(root, _)| root)));
        let is_listed =
            |&(placing, fit): &(Placing, Fit)| placing != Placing::Outside && fit != Fit::Refuted;
        let mut are_listed = verdicts.iter().map(is_listed);
        self.roots.retain(|_| are_listed.next() == Some(true));
        verdicts.retain(is_listed);
        self.notes.extend(
            verdicts.iter().any(|one| one.0 == Placing::OnBoundary).then_some(Note::OnBoundary),
        );
        self.notes
            .extend(verdicts.iter().any(|one| one.1 == Fit::Likely).then_some(Note::Vanishing));
        sieve.inspect(|sieve| sieve.sift(&mut self));
        let mut unknown: Vec<_> =
            self.roots.iter_mut().filter(|root| root.residual.is_none()).collect();
        if !unknown.is_empty() {
            let points: Vec<_> = unknown.iter().map(|root| &root.point[..]).collect();
            let residuals = problem.residuals(&points);
            unknown.iter_mut().zip(residuals).for_each(|(root, value)| root.residual = Some(value));
        }

        let is_alone = self.alone_in_their_balls(&whole);
        let is_plain = run.digits().is_none() && !is_alone.contains(&false);
        let work = if is_plain { WORK_PER_ROOT * self.roots.len() as u64 } else { SECOND };
        let write = |(): &mut (), ((root, is_alone), (_, fit))| writer.simple(root, is_alone, fit);
        let mut solutions =
            map_with(self.roots.iter().zip(is_alone).zip(verdicts).collect(), work, || (), write);
        self.roots = Vec::new();
        let count = solutions.len();
        solutions.extend(self.singular.iter().filter_map(|root| writer.singular(root)));
        self.notes.extend((solutions.len() > count).then_some(Note::Singular));
        let lacks_digits =
            run.digits().is_some() && solutions[..count].iter().any(|s| s.digits().is_none());
        if run.is_cancelled() && (lacks_digits || !self.unresolved.is_empty()) {
            self.notes.insert(0, Note::Cancelled);
        }
        let boxes = [self.unresolved, self.undefined].map(|cells| listed(cells, region));
        certifier.missed(certifier.report(run, solutions, self.notes, boxes), miss)
    }

    /// A root on a cut is found twice. Where two may or may not be one, the first is kept and the cell
    /// around both is unresolved.
    fn drop_copies(&mut self, problem: &dyn Problem) {
        let mut is_copy = vec![false; self.roots.len()];
        for (first, second) in cell::meeting(self.roots.iter().map(|root| &root.enclosure[..])) {
            let (a, b) = (&self.roots[first], &self.roots[second]);
            if !is_copy[first] && !is_copy[second] {
                let same = are_same(problem, a, b);
                is_copy[second] = same != Some(false);
                self.unresolved
                    .extend(same.is_none().then(|| cell::hull(&a.enclosure, &b.enclosure)));
            }
        }
        let mut is_copy = is_copy.into_iter();
        self.roots.retain(|_| is_copy.next() == Some(false));
    }

    /// Descent from a cluster may reach a root that is known already, and then explains nothing.
    fn drop_singular_copies(&mut self) {
        let places: Vec<_> = self.singular.iter().map(|root| cell::doubles(&root.place)).collect();
        let mut is_copy = vec![false; places.len()];
        for (first, second) in cell::meeting(places.iter().map(Vec::as_slice)) {
            let [a, b] = [first, second].map(|index| &self.singular[index]);
            if !is_copy[first] && cell::meets(&a.place, &b.place) {
                let merged = match (a.multiplicity, b.multiplicity) {
                    (of_a, of_b) if of_a == of_b => {
                        SingularRoot { cluster: cell::hull(&a.cluster, &b.cluster), ..a.clone() }
                    }
                    // A multiplicity counts the roots of its own cluster only, so the other may hide more.
                    (of_a, of_b) => {
                        let (counted, other) = if of_a > of_b { (a, b) } else { (b, a) };
                        let is_covered = cell::is_within(&other.cluster, &counted.cluster);
                        self.unresolved
                            .extend((!is_covered).then(|| cell::doubles(&other.cluster)));
                        counted.clone()
                    }
                };
                self.singular[first] = merged;
                is_copy[second] = true;
            }
        }
        let simple =
            self.roots.iter().filter(|_| !places.is_empty()).map(|root| &root.enclosure[..]);
        for (first, second) in cell::meeting(places.iter().map(Vec::as_slice).chain(simple)) {
            let root = second.checked_sub(places.len()).map(|index| &self.roots[index]);
            let (Some(singular), Some(root)) = (self.singular.get(first), root) else { continue };
            let (bounds, cluster) = (root.bounds(MAX_PROOF_BITS), cell::doubles(&singular.cluster));
            if singular.multiplicity.is_none() && cell::meets(&singular.place, &bounds) {
                let is_covered = root.is_alone_in(&cluster)
                    || root.precise.is_some() && cell::is_within(&singular.cluster, &bounds);
                self.unresolved.extend((!is_covered).then_some(cluster));
                is_copy[first] = true;
            }
        }
        let mut is_copy = is_copy.into_iter();
        self.singular.retain(|_| is_copy.next() == Some(false));
    }

    /// For each root, whether the ball of its radius is known to hold no other. That is so too if it is
    /// within the box and meets nothing else that may hold a root.
    fn alone_in_their_balls(&self, whole: &Cell) -> Vec<bool> {
        let is_alone = |root: &Root| {
            let radius = radius(root);
            let mut sides = root.point.iter().zip(&root.sole_in);
            sides.len() > 0
                && sides.all(|(&x, side)| Interval::point(x).widened(&radius).is_within(side))
        };
        let known: Vec<_> = self.roots.iter().map(is_alone).collect();
        if !known.contains(&false) {
            return known;
        }
        let balls = self.roots.iter().map(|root| cell::ball(&root.point, radius(root)));
        let clusters = self.singular.iter().map(|root| cell::doubles(&root.cluster));
        let others = clusters.chain(self.unresolved.iter().chain(&self.undefined).cloned());
        let all: Vec<_> = balls.chain(others).collect();
        let mut is_clear: Vec<_> = all.iter().map(|ball| cell::is_within(ball, whole)).collect();
        cell::meeting(all.iter().map(Vec::as_slice))
            .into_iter()
            .flat_map(<[_; 2]>::from)
            .for_each(|i| is_clear[i] = false);
        known.into_iter().zip(is_clear).map(|(known, is_clear)| known || is_clear).collect()
    }
}

/// Whether two roots whose enclosures meet are the same, if that can be decided.
fn are_same(problem: &dyn Problem, a: &Root, b: &Root) -> Option<bool> {
    if a.is_alone_in(&b.enclosure) || b.is_alone_in(&a.enclosure) {
        return Some(true);
    }
    let is_precise = a.precise.is_some() || b.precise.is_some();
    if !is_precise && problem.is_injective(&cell::hull(&a.enclosure, &b.enclosure)) {
        return Some(true);
    }
    PRECISIONS[1..].iter().find_map(|&bits| {
        let [a, b] =
            [a, b].map(|root| sharpen(problem, root, bits).unwrap_or_else(|| root.bounds(bits)));
        match cell::meets(&a, &b) {
            true => Root::isolated(problem.formulas()?, &cell::hull(&a, &b)).map(|_| true),
            false => Some(false),
        }
    })
}

pub(crate) fn sharpen(problem: &dyn Problem, root: &Root, bits: u32) -> Option<Cell<Big>> {
    match root.precise {
        Some(_) => formulas::sharpen(problem.formulas()?, root, bits),
        None => problem.sharpen(root, bits),
    }
}

/// The distance from the point to the furthest corner of the enclosure.
fn radius(root: &Root) -> f64 {
    let offsets =
        root.point.iter().zip(&root.enclosure).map(|(&x, &side)| side - Interval::point(x));
    offsets.map(|offset| offset.magnitude()).fold(0.0, f64::max)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Placing {
    Inside,
    Outside,
    /// It could be placed on neither side.
    OnBoundary,
}

struct Writer<'a> {
    problem: &'a dyn Problem,
    region: &'a Region,
    whole: &'a Cell,
    faces: Faces<'a>,
    run: &'a Run,
    certifier: BoxCertifier,
    /// Those of [`PRECISIONS`] that are affordable.
    precisions: &'static [u32],
    /// The work of settling all roots in the first of them.
    work: u64,
}

impl<'a> Writer<'a> {
    fn new(
        problem: &'a dyn Problem,
        region: &'a Region,
        whole: &'a Cell,
        roots: &[Root],
        &Work { run, certifier, .. }: &Work<'a>,
    ) -> Self {
        let is_rough = |root: &&Root| !root.is_accurate || !cell::is_within(&root.enclosure, whole);
        let operations = (roots.iter().filter(is_rough).count() * problem.size()) as u64;
        let is_affordable =
            |&&bits: &&u32| operations * WORK_PER_BIT * u64::from(bits) <= SHARPENING_WORK;
        let count = PRECISIONS.iter().take_while(is_affordable).count().max(1);
        let work = WORK_PER_ROOT * (roots.len() as u64 + operations);
        let faces = Faces::of(region);
        Self {
            problem,
            region,
            whole,
            faces,
            run,
            certifier,
            precisions: &PRECISIONS[..count],
            work,
        }
    }

    /// Without more digits, proves coordinates to be the zero or the end of the box that they cannot be told from.
    fn pin(&self, root: &mut Root) -> Option<()> {
        (self.problem.size() < SHORT).then_some(())?;
        let guess = self.faces.guess(&root.enclosure);
        let corner = guess.iter().all(|x| x.is_finite()).then(|| cell::ball(&guess, 0.0));
        let face = corner
            .filter(|corner| root.is_alone_in(corner) && self.problem.vanishes_at(&guess))
            .or_else(|| self.faces.pinned(self.problem, root, &root.enclosure, &guess))?;
        *root = Root::of(&face, &root.sole_in);
        Some(())
    }

    /// Adds digits until the root is accurate and on one side of the boundary, and moves its point into
    /// the box.
    fn settle(&self, root: &mut Root) -> Placing {
        let is_inside = |root: &Root| cell::is_within(&root.enclosure, self.whole);
        let is_outside =
            |bounds: &Cell<Big>| !cell::meets(bounds, &cell::lifted(self.whole, &Big::zero(53)));
        if root.precise.as_ref().is_some_and(is_outside) {
            return Placing::Outside;
        }
        if root.precise.is_none() && !(root.is_accurate && is_inside(root)) {
            self.pin(root);
        }
        for &bits in self.precisions {
            if root.is_accurate && is_inside(root)
                || !self.run.proceed("refining the roots", 0, None, 0)
            {
                break;
            }
            let Some(sharp) = sharpen(self.problem, root, bits) else { continue };
            if is_outside(&sharp) {
                return Placing::Outside;
            }
            let guess = clamped(&tidy(&sharp), self.region);
            let is_open = !is_narrow(&cell::doubles(&sharp), 1.0)
                || !cell::is_within(&cell::doubles(&sharp), self.whole);
            let is_tried = is_open && self.problem.size() < SHORT_ON_FACE;
            let pinned = is_tried.then(|| self.faces.pinned(self.problem, root, &sharp, &guess));
            let sharp = pinned.flatten().unwrap_or(sharp);
            let (ball, zero) = (cell::ball(&guess, 0.0), Big::zero(53));
            let is_round = |x: &f64| x.to_bits().trailing_zeros() >= ROUND_ZEROS;
            let may_be_exact =
                guess.iter().all(is_round) && cell::meets(&sharp, &cell::lifted(&ball, &zero));
            root.narrow_to(sharp, self.problem.overestimation());
            if !(root.is_accurate && is_inside(root))
                && may_be_exact
                && root.is_alone_in(&ball)
                && self.problem.vanishes_at(&guess)
            {
                root.narrow_to(cell::lifted(&ball, &zero), 1.0);
            }
            root.point = guess.into();
        }
        for ((x, side), &[lo, hi]) in
            root.point.iter_mut().zip(&root.enclosure).zip(self.region.intervals())
        {
            let is_zero = side.magnitude() < cell::LEAST_WIDTH && side.contains(0.0);
            let inside = if is_zero { 0.0 } else { *x }.clamp(lo, hi);
            root.residual.take_if(|_| inside != *x);
            *x = inside;
        }
        if is_inside(root) { Placing::Inside } else { Placing::OnBoundary }
    }

    fn simple(&self, root: &Root, is_alone: bool, fit: Fit) -> Solution {
        let (radius, residual) = (radius(root), root.residual.unwrap_or(1.0));
        let is_alone = is_alone || self.problem.is_injective(&cell::ball(&root.point, radius));
        let digits = self.run.digits().and_then(|digits| self.expansion(root, digits));
        // A radius says that there is a solution within it.
        self.certifier.simple(
            &root.point,
            residual,
            (is_alone && fit == Fit::Proved).then_some(radius),
            digits,
        )
    }

    fn expansion(&self, root: &Root, digits: u32) -> Option<Vec<[String; 2]>> {
        // Cancellation that the root has needed more digits for needs them again.
        let is_cheap = self.precisions.len() == PRECISIONS.len() && self.problem.size() < SHORT;
        let coordinates = decimals(digits, |bits, decides_zero| {
            self.run.proceed("refining the roots", 0, None, 0).then_some(())?;
            let spare = if decides_zero && is_cheap { MAX_PROOF_BITS } else { 0 };
            let sharp = sharpen(self.problem, root, bits + spare)?;
            Some(sharp.iter().map(|x| (x.middle(), x.diameter().log2())).collect())
        })?;
        Some(coordinates.into_iter().map(|x| [x, "0".into()]).collect())
    }

    fn singular(&self, root: &SingularRoot) -> Option<Solution> {
        cell::meets(&root.place, &cell::lifted(self.whole, &Big::zero(53))).then_some(())?;
        let point = clamped(&tidy(&root.place), self.region);
        let reach = |(&x, side): (&f64, &Interval<Big>)| {
            side.minus(&side.constant(x)).magnitude().double(Round::Up)
        };
        let radius = point.iter().zip(&root.cluster).map(reach).fold(0.0, f64::max);
        let residual = formulas::residual(self.problem.formulas()?, &point).unwrap_or(0.0);
        Some(self.certifier.unproved(&point, residual, root.multiplicity, Some(radius)))
    }
}

pub(crate) fn clamped(point: &[f64], region: &Region) -> Vec<f64> {
    point.iter().zip(region.intervals()).map(|(x, &[lo, hi])| x.clamp(lo, hi)).collect()
}

/// The cells within the box, sorted. If there are very many, neighbours in that order are joined.
pub(crate) fn listed(mut cells: Vec<Cell>, region: &Region) -> Vec<Vec<[f64; 2]>> {
    cells.sort_by(|a, b| {
        a.iter()
            .map(Interval::lo)
            .partial_cmp(b.iter().map(Interval::lo))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let groups = cells.chunks(cells.len().div_ceil(MAX_LISTED).max(1));
    let joined =
        groups.map(|group| group.iter().fold(group[0].clone(), |all, cell| cell::hull(&all, cell)));
    let clip =
        |(x, &[lo, hi]): (&Interval, &[f64; 2])| [x.lo().clamp(lo, hi), x.hi().clamp(lo, hi)];
    joined.map(|cell| cell.iter().zip(region.outer()).map(clip).collect()).collect()
}
