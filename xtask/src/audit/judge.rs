//! Compares claims with the known roots.
//!
//! Radii, digits and boxes are checked exactly. Doubles only pick the candidates, and pair a point that
//! has no radius with its root.

use chebyshev_varieties::{Complex64, Note, Status};
use malachite_base::num::arithmetic::traits::Abs;
use malachite_base::rounding_modes::RoundingMode::{Ceiling, Floor};

use super::case::{Case, Multiplicity, Root};
use super::claims::{Claim, Claims};
use super::exact::{Q, Z, of_decimal, of_double, rounded, ten_to};

/// How far a point may be from a simple root, and from another, relative to the
/// larger of the coordinate and its unit. The documentation promises 13 digits for the first.
const SIMPLE_TOLERANCE: f64 = 1e-10;
const SINGULAR_TOLERANCE: f64 = 1e-6;

/// `certify` accepts a point that is right to about three digits.
const GIVEN_TOLERANCE: f64 = 1e-2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    Missing,
    Invented,
    Radius,
    Accuracy,
    Multiplicity,
    Realness,
    Digits,
    Finiteness,
    Given,
    Figure,
    Panic,
    Hang,
}

pub(super) type Faults = Vec<(Fault, String)>;

pub(super) fn judge(case: &Case, claims: &Claims) -> Faults {
    let roots: Vec<_> =
        case.roots.iter().filter(|root| case.region.is_none() || root.is_real()).collect();
    let places = roots.iter().enumerate().flat_map(|(root, known)| {
        known.points().map(move |point| Place {
            root,
            point,
            double: point.iter().map(Z::double).collect(),
        })
    });
    let places = places.collect();
    let judge = Judge { case, claims, roots, places, units: case.unit_doubles() };
    let mut faults = Faults::new();
    let is_finite = |claim: &Claim| claim.point.iter().all(|z| z.is_finite());
    if !claims.solutions.iter().chain(claims.given.iter().flatten()).all(is_finite) {
        return vec![(Fault::Invented, "a point is not finite".into())];
    }
    judge.list(&mut faults);
    judge.finiteness(&mut faults);
    judge.given(&mut faults);
    faults
}

/// One of the points that stand for a root.
struct Place<'a> {
    root: usize,
    point: &'a [Z],
    double: Vec<Complex64>,
}

struct Judge<'a> {
    case: &'a Case,
    claims: &'a Claims,
    roots: Vec<&'a Root>,
    places: Vec<Place<'a>>,
    units: Vec<f64>,
}

fn show(point: &[Complex64]) -> String {
    let part = |z: &Complex64| {
        if z.im == 0.0 { format!("{:?}", z.re) } else { format!("{:?}{:+e}i", z.re, z.im) }
    };
    format!("({})", point.iter().map(part).collect::<Vec<_>>().join(", "))
}

impl Judge<'_> {
    /// How far coordinate `j` of a known root may be from the truth.
    fn error(&self, z: &Z, j: usize) -> Q {
        if self.case.error == 0 {
            return Q::default();
        }
        ((&z.re).abs() + (&z.im).abs() + &self.case.units[j]) * &self.case.error
    }

    fn is_in_ball(&self, place: &Place<'_>, centre: &[Complex64], radius: f64) -> bool {
        let may_be = |j: usize| {
            let (x, y) = (centre[j], place.double[j]);
            (x - y).l1_norm() <= 2.0 * radius + 1e-14 * (y.l1_norm() + self.units[j])
        };
        let is = |j: usize| match (Z::of_double(centre[j]), of_double(radius)) {
            (Some(x), Some(radius)) => {
                x.is_within(&(radius + self.error(&place.point[j], j)), &place.point[j])
            }
            _ => radius == f64::INFINITY,
        };
        (0..centre.len()).all(may_be) && (0..centre.len()).all(is)
    }

    /// Whether the root is in the box. Its own error counts for it with `side` 1, and against with -1.
    fn is_in_box(&self, point: &[Z], cell: impl Iterator<Item = [Q; 2]>, side: i32) -> bool {
        point.iter().zip(cell).enumerate().all(|(j, (z, [lo, hi]))| {
            let error = self.error(z, j) * Q::from(side);
            lo - &error <= z.re && z.re <= hi + error
        })
    }

    fn is_in_cell(&self, point: &[Z], cell: &[[f64; 2]]) -> bool {
        let ends = |ends: &[f64; 2]| Some([of_double(ends[0])?, of_double(ends[1])?]);
        let cell: Option<Vec<_>> = cell.iter().map(ends).collect();
        cell.is_some_and(|cell| self.is_in_box(point, cell.into_iter(), 1))
    }

    /// The largest difference in a coordinate, relative to its size.
    fn gap(&self, point: &[Complex64], place: &Place<'_>) -> f64 {
        let gap = |((x, y), unit): ((&Complex64, &Complex64), &f64)| {
            (x - y).l1_norm() / y.l1_norm().max(*unit)
        };
        point.iter().zip(&place.double).zip(&self.units).map(gap).fold(0.0, f64::max)
    }

    fn tolerance(&self, place: &Place<'_>) -> f64 {
        let is_simple = self.roots[place.root].multiplicity == Multiplicity::Of(1);
        if is_simple { SIMPLE_TOLERANCE } else { SINGULAR_TOLERANCE }
    }

    /// The one root within a claim's radius.
    fn proved(&self, claim: &Claim, radius: f64, faults: &mut Faults) -> Option<&Place<'_>> {
        let mut inside: Vec<_> = self
            .places
            .iter()
            .filter(|place| self.is_in_ball(place, &claim.point, radius))
            .collect();
        inside.dedup_by_key(|place| place.root);
        let fault = match inside[..] {
            [only] => match self.roots[only.root].multiplicity {
                Multiplicity::Of(1) | Multiplicity::Undefined => return Some(only),
                other => format!("a root that is not simple ({other:?})"),
            },
            _ => format!("{} roots", inside.len()),
        };
        faults
            .push((Fault::Radius, format!("{} has {fault} within {radius:e}", show(&claim.point))));
        None
    }

    /// What is wrong with a claim, if it is about the root at this place.
    fn attributes(&self, claim: &Claim, place: &Place<'_>) -> Faults {
        let (root, mut faults) = (self.roots[place.root], Faults::new());
        let mut fault =
            |fault, what: String| faults.push((fault, format!("{} {what}", show(&claim.point))));
        if let (Some(claimed), Multiplicity::Of(known)) = (claim.multiplicity, root.multiplicity)
            && claimed != known
        {
            fault(Fault::Multiplicity, format!("has multiplicity {known}, not {claimed}"));
        }
        let is_enclosed =
            claim.cluster_radius.is_some_and(|size| self.is_in_ball(place, &claim.point, size));
        if self.claims.is_complete && claim.multiplicity != Some(1) && !is_enclosed {
            fault(Fault::Radius, "is not enclosed, in a complete list".into());
        }
        let is_refined = claim.radius.is_some() && !self.claims.notes.contains(&Note::Cancelled);
        if is_refined && !self.is_accurate(claim, place) {
            fault(Fault::Accuracy, format!("has few digits of {}", show(&place.double)));
        }
        // Without a proof, "real" says only that it cannot be told from real.
        if claim.is_real != root.is_real() && (claim.is_realness_proved || root.is_real())
            || claim.is_real && claim.point.iter().any(|z| z.im != 0.0)
        {
            fault(
                Fault::Realness,
                format!("is wrongly called {}real", if claim.is_real { "" } else { "not " }),
            );
        }
        for (j, (z, [re, im])) in place.point.iter().zip(claim.digits.iter().flatten()).enumerate()
        {
            for (part, text) in [(&z.re, re), (&z.im, im)] {
                if !self.are_digits(text, part, self.error(z, j), place) {
                    fault(Fault::Digits, format!("has the wrong digits {text}"));
                }
            }
        }
        faults
    }

    /// Whether a proved point has the digits that are promised. In one variable, a root that is known
    /// not to be zero has them however small it is.
    fn is_accurate(&self, claim: &Claim, place: &Place<'_>) -> bool {
        match place.double[..] {
            [x] if self.case.error == 0 && x.l1_norm().is_normal() => {
                (claim.point[0] - x).l1_norm() <= SIMPLE_TOLERANCE * x.l1_norm()
            }
            _ => self.gap(&claim.point, place) <= SIMPLE_TOLERANCE,
        }
    }

    fn are_digits(&self, text: &str, part: &Q, error: Q, place: &Place<'_>) -> bool {
        let digits = self.case.digits.unwrap_or(0);
        if text == "0" {
            // It was not told from zero with four times the digits, so it is at least that small.
            let sizes = place.point.iter().flat_map(|z| [&z.re, &z.im]).chain(&self.case.units);
            let size = sizes.map(Abs::abs).max().unwrap_or_default();
            return part.abs() <= size * ten_to(-4 * i64::from(digits)) + error;
        }
        let mantissa = text.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit);
        mantissa.skip_while(|&digit| digit == b'0').count() == digits as usize
            && of_decimal(text).is_some_and(|(value, unit)| (value - part).abs() < unit + error)
    }

    /// For each solution the place of its root. No root is used twice.
    fn pairs(&self, faults: &mut Faults) -> Vec<Option<&Place<'_>>> {
        let solutions = &self.claims.solutions;
        let mut candidates = Vec::new();
        for (index, claim) in solutions.iter().enumerate() {
            if let Some(radius) = claim.radius {
                candidates
                    .extend(self.proved(claim, radius, faults).map(|place| (0, 0.0, index, place)));
                continue;
            }
            for place in &self.places {
                let gap = self.gap(&claim.point, place);
                let is_hidden = |size| self.is_in_ball(place, &claim.point, size);
                if gap <= self.tolerance(place) || claim.cluster_radius.is_some_and(is_hidden) {
                    // In a cluster, the benefit of the doubt goes to a pairing that makes the claim true.
                    let is_simple = self.roots[place.root].multiplicity == Multiplicity::Of(1);
                    let is_known =
                        matches!(self.roots[place.root].multiplicity, Multiplicity::Of(_));
                    let doubts = 4 * self.attributes(claim, place).len()
                        + 4 * usize::from(!self.is_allowed(claim, place))
                        + 2 * usize::from(!self.is_wanted(self.roots[place.root]))
                        + usize::from(if claim.multiplicity.is_none() {
                            is_simple
                        } else {
                            !is_known
                        });
                    candidates.push((1 + doubts, gap, index, place));
                }
            }
        }
        // A claim that fits several roots chooses after one that fits only one.
        let mut fits = vec![0; solutions.len()];
        candidates.iter().for_each(|candidate| fits[candidate.2] += usize::from(candidate.0 == 1));
        candidates
            .sort_by(|a, b| (a.0, fits[a.2]).cmp(&(b.0, fits[b.2])).then(a.1.total_cmp(&b.1)));
        let (mut pairs, mut is_taken) =
            (vec![None; solutions.len()], vec![false; self.roots.len()]);
        for (rank, _, index, place) in candidates {
            if pairs[index].is_none() && !std::mem::replace(&mut is_taken[place.root], true) {
                pairs[index] = Some(place);
            } else if rank == 0 {
                faults.push((Fault::Invented, format!("{} is listed twice", show(&place.double))));
            }
        }
        pairs
    }

    /// Whether the root belongs in the answer.
    fn is_wanted(&self, root: &Root) -> bool {
        self.case
            .region
            .as_ref()
            .is_none_or(|region| self.is_in_box(&root.point, region.iter().cloned(), -1))
    }

    /// Whether the root may be in the answer: it is in the box as rounded outward, or it is said that
    /// this could not be told.
    fn is_allowed(&self, claim: &Claim, place: &Place<'_>) -> bool {
        let Some(region) = &self.case.region else { return true };
        let outer: Vec<_> =
            region.iter().map(|[lo, hi]| [rounded(lo, Floor), rounded(hi, Ceiling)]).collect();
        let clamp = |(z, [lo, hi]): (&Complex64, &[f64; 2])| z.re.clamp(*lo, *hi).into();
        let nearest: Vec<Complex64> = place.double.iter().zip(&outer).map(clamp).collect();
        self.is_in_cell(place.point, &outer)
            || claim.cluster_radius.is_some_and(|size| self.is_in_ball(place, &claim.point, size))
            || self.claims.notes.contains(&Note::OnBoundary)
                && self.gap(&nearest, place) <= self.tolerance(place)
    }

    fn list(&self, faults: &mut Faults) {
        let (claims, pairs) = (self.claims, self.pairs(faults));
        // With this note alone, the list is that of all isolated solutions.
        let has_all_isolated = claims.notes == [Note::NotFinite] && self.case.region.is_none();
        let is_whole = claims.status > Status::Incomplete || has_all_isolated;
        let on_curve =
            |root: &&Root| has_all_isolated && root.multiplicity == Multiplicity::OnCurve;
        let mut is_listed: Vec<_> = self.roots.iter().map(on_curve).collect();
        for (claim, place) in claims.solutions.iter().zip(pairs) {
            let point = || show(&claim.point);
            let Some(place) = place else {
                if is_whole && claim.radius.is_none() {
                    faults.push((
                        Fault::Invented,
                        format!("{} is no root, or is listed twice", point()),
                    ));
                }
                continue;
            };
            is_listed[place.root] = true;
            if is_whole || claim.radius.is_some() {
                faults.extend(self.attributes(claim, place));
            }
            if is_whole && !self.is_allowed(claim, place) {
                faults.push((Fault::Invented, format!("{} is a root outside the box", point())));
            }
            if claims.status == Status::Certified
                && matches!(self.roots[place.root].multiplicity, Multiplicity::Of(2..))
            {
                faults.push((
                    Fault::Multiplicity,
                    format!("{} is certified but not simple", point()),
                ));
            }
        }
        // Only the solve of a box says where the roots that it lacks are.
        if !is_whole && (self.case.region.is_none() || self.case.points.is_some()) {
            return;
        }
        for place in &self.places {
            let is_new = !std::mem::replace(&mut is_listed[place.root], true);
            if is_new && self.is_wanted(self.roots[place.root]) && !self.is_excused(place) {
                let message =
                    format!("{} is missing, with status {}", show(&place.double), claims.status);
                faults.push((Fault::Missing, message));
            }
        }
    }

    /// Whether the report admits that a root may be here.
    fn is_excused(&self, place: &Place<'_>) -> bool {
        let claims = self.claims;
        let unresolved = claims.unresolved.iter().filter(|_| claims.status == Status::Incomplete);
        let hides = |claim: &Claim| {
            claim.cluster_radius.is_some_and(|size| self.is_in_ball(place, &claim.point, size))
        };
        claims.status != Status::Certified
            && !claims.is_complete
            && (unresolved.chain(&claims.undefined).any(|cell| self.is_in_cell(place.point, cell))
                || claims.solutions.iter().any(hides))
    }

    fn finiteness(&self, faults: &mut Faults) {
        let mut samples =
            self.roots.iter().filter(|root| root.multiplicity == Multiplicity::OnCurve).peekable();
        if samples.peek().is_none() && self.claims.notes.contains(&Note::NotFinite) {
            faults.push((Fault::Finiteness, "a finite set is called not finite".into()));
        }
        if self.claims.status > Status::Incomplete && samples.any(|root| self.is_wanted(root)) {
            faults.push((
                Fault::Finiteness,
                format!("a curve has the status {}", self.claims.status),
            ));
        }
    }

    fn given(&self, faults: &mut Faults) {
        for (point, claim) in self.case.points.iter().flatten().zip(&self.claims.given) {
            let Some(claim) = claim else { continue };
            if let Some(place) = claim.radius.and_then(|radius| self.proved(claim, radius, faults))
            {
                faults.extend(self.attributes(claim, place));
            }
            let is_approximated = |place: &Place<'_>| {
                let mut pairs = point.iter().zip(&place.double);
                self.roots[place.root].multiplicity == Multiplicity::Of(1)
                    && pairs.all(|(x, y)| (x - y).norm() <= GIVEN_TOLERANCE * y.norm().max(1.0))
                    && match claim.radius {
                        Some(radius) => self.is_in_ball(place, &claim.point, radius),
                        None => self.gap(&claim.point, place) <= SIMPLE_TOLERANCE,
                    }
            };
            if !self.places.iter().any(is_approximated) {
                let message =
                    format!("{} is said to approximate {}", show(point), show(&claim.point));
                faults.push((Fault::Given, message));
            }
        }
    }
}
