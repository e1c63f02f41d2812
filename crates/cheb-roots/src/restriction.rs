//! The real solutions in a box, from a report of all the complex ones.

use std::f64::consts::TAU;

use cheb_arith::Interval;
use cheb_poly::Region;
use num_complex::Complex64;

use crate::options::Run;
use crate::proof::ISOLATED_RADII;
use crate::{Error, Note, Report, Solution, Status};

/// The most images of a cosine system's solutions that are listed in a box. A limit.
const MAX_IMAGES: f64 = 500_000.0;

/// `2π - TAU`.
const TAU_LOW: f64 = 2.449_293_598_294_706_4e-16;

/// Past this angle doubles are a thousandth of a turn apart, and no image is listed. A limit.
const MAX_ANGLE: f64 = (1u64 << 45) as f64;

/// A solution that may be in the box is moved onto its boundary by at most this share of the end or of
/// the width. If that does not do, the box is unresolved. Tuned.
const MAX_MOVE: f64 = 1e-9;

/// A real point, and a box that holds the solution that it stands for.
type Image = (Solution, Vec<Interval>);

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl Report {
    /// The real solutions in a box, from all the complex ones. Those of a cosine system are repeated by
    /// sign and period. If any may be missing, the whole box is unresolved.
    ///
    /// # Errors
    ///
    /// A cosine system may have more than 500,000 solutions in the box.
    pub fn restricted_to(&self, region: &Region, run: &Run) -> Result<Self, Error> {
        let outer: Vec<_> =
            region.outer().iter().map(|&[lo, hi]| Interval::between(lo, hi)).collect();
        let mut real: Vec<_> = self.solutions.iter().filter(|solution| solution.real).collect();
        let mut is_unresolved = self.status == Status::Incomplete
            || self.is_complete() && real.iter().any(|s| !s.realness_proved);
        if real.iter().any(|solution| solution.torus.is_some()) {
            let copies: f64 = outer.iter().map(|side| side.width() / TAU + 1.0).product();
            if 2.0 * copies * real.len() as f64 > MAX_IMAGES {
                let message = format!("the box may hold more than {MAX_IMAGES} solutions");
                return Err(Error::TooLarge(message));
            }
            if outer.iter().any(|side| side.magnitude() > MAX_ANGLE) {
                (real, is_unresolved) = (Vec::new(), true);
            }
        }
        let (mut inside, mut notes) = (Vec::new(), Vec::new());
        for (mut solution, bounds) in real.into_iter().flat_map(|s| images(s, &outer)) {
            let sides = || bounds.iter().zip(&outer);
            if sides().any(|(bound, side)| bound.intersection(side).is_none()) {
                continue;
            }
            let is_far = |(x, side): (&Complex64, &Interval)| {
                let end = x.re.clamp(side.lo(), side.hi());
                let width = if side.is_bounded() { side.width() } else { 1.0 };
                (x.re - end).abs() > MAX_MOVE * end.abs().max(width)
            };
            if solution.point.iter().zip(&outer).any(is_far) {
                is_unresolved = true;
                continue;
            }
            if !sides().all(|(bound, side)| bound.is_within(side)) {
                notes.push(Note::OnBoundary);
            }
            for (x, &[lo, hi]) in solution.point.iter_mut().zip(region.intervals()) {
                if !(lo..=hi).contains(&x.re) {
                    let moved = (x.re - x.re.clamp(lo, hi)).abs().next_up();
                    solution.cluster_radius = grown(solution.cluster_radius, moved);
                    (x.re, solution.radius, solution.digits) = (x.re.clamp(lo, hi), None, None);
                }
            }
            inside.push(solution);
        }
        let whole = is_unresolved.then(|| region.outer().to_vec());
        let has_multiple = inside.iter().any(|solution| solution.multiplicity != Some(1));
        let kept =
            self.notes.iter().copied().filter(|note| has_multiple || *note != Note::Multiple);
        let is_inside = |miss: &Solution| {
            let mut sides = miss.point.iter().zip(&outer);
            miss.real && sides.all(|(x, side)| side.contains(x.re))
        };
        let revised = self.revised(run, inside, kept.chain(notes), whole);
        Ok(Self { dimension: None, ..revised }
            .with_miss(self.nearest_miss.clone().filter(is_inside)))
    }

    /// Of a box in one variable, the report of its part up to the `count`-th solution.
    #[must_use]
    pub fn least(mut self, count: usize, run: &Run) -> Self {
        let reach = |one: &Solution| one.radius.or(one.cluster_radius).unwrap_or(0.0);
        let Some(last) = self.solutions.get(count.wrapping_sub(1)) else { return self };
        let end = (last.point[0].re + reach(last)).next_up();
        let is_before = |one: &&Solution| one.point[0].re - reach(one) <= end;
        let is_simple = |one: &Solution| one.multiplicity == Some(1);
        let has_singular = !self.solutions.iter().filter(is_before).all(is_simple);
        self.unresolved.retain(|cell| cell[0][0] <= end);
        self.undefined.retain(|cell| cell[0][0] <= end);
        let notes = self.notes.iter().copied().filter(|note| match note {
            Note::Unresolved | Note::NotFinite => !self.unresolved.is_empty(),
            Note::Unbounded => {
                self.unresolved.iter().any(|cell| cell[0].iter().any(|end| end.is_infinite()))
            }
            Note::Undefined => !self.undefined.is_empty(),
            Note::Singular | Note::Multiple => has_singular,
            _ => true,
        });
        self.revised(run, self.solutions[..count].to_vec(), notes, None)
    }
}

/// The radius of a ball that holds the old one after its centre has moved.
fn grown(radius: Option<f64>, moved: f64) -> Option<f64> {
    radius.map(|radius| (radius + moved).next_up())
}

/// The points `±u + 2πk` that may be in the box, for a cosine system, and else the solution itself.
fn images(solution: &Solution, sides: &[Interval]) -> Vec<Image> {
    let location = solution.location.as_deref();
    let error = |j: usize| location.map_or(f64::INFINITY, |location| location.errors[j]);
    let around = |j: usize, x: f64| Interval::point(x).widened(&error(j));
    if solution.torus.is_none() {
        let bounds = solution.point.iter().enumerate().map(|(j, x)| around(j, x.re));
        return vec![(solution.clone(), bounds.collect())];
    }
    let has_partner = location.is_none_or(|location| location.has_partner);
    let mut points = Vec::new();
    for sign in if has_partner { &[1.0, -1.0][..] } else { &[1.0] } {
        let mut partial: Vec<Vec<(f64, f64)>> = vec![Vec::new()];
        for (j, (u, side)) in solution.point.iter().zip(sides).enumerate() {
            let mut turned = turns(sign * u.re, side);
            turned.retain(|(x, rounding)| {
                around(j, *x).widened(rounding).intersection(side).is_some()
            });
            let extend = |point: &Vec<_>| {
                turned.iter().map(|x| [point, &[*x][..]].concat()).collect::<Vec<_>>()
            };
            partial = partial.iter().flat_map(extend).collect();
        }
        points.append(&mut partial);
    }
    let image = |point: Vec<(f64, f64)>| {
        let rounding = point.iter().map(|x| x.1).fold(0.0, f64::max);
        // The ball of `radius + rounding` around the rounded image lies within `radius + 2·rounding` of the
        // exact one, and one more covers that sum. It must lie in a ball that holds no other solution.
        let isolation = location.map_or(0.0, |location| location.isolation);
        let radius = solution.radius.and_then(|radius| match rounding {
            0.0 => Some(radius),
            _ => (radius + 3.0 * rounding < isolation.max(ISOLATED_RADII * radius))
                .then_some((radius + rounding).next_up()),
        });
        let bounds =
            point.iter().enumerate().map(|(j, (x, rounding))| around(j, *x).widened(rounding));
        let (bounds, point) =
            (bounds.collect(), point.iter().map(|x| (x.0 + 0.0).into()).collect());
        (
            Solution {
                point,
                radius,
                cluster_radius: grown(solution.cluster_radius, rounding),
                torus: None,
                digits: None,
                location: None,
                ..solution.clone()
            },
            bounds,
        )
    };
    points.into_iter().map(image).collect()
}

/// `u + 2πk` for each `k` that puts it in or next to the interval, with a bound on its rounding. The
/// ends are within [`MAX_ANGLE`].
fn turns(u: f64, side: &Interval) -> Vec<(f64, f64)> {
    let (first, last) = (((side.lo() - u) / TAU).floor(), ((side.hi() - u) / TAU).ceil());
    let turn = |k: f64| {
        let x = k.mul_add(TAU, k.mul_add(TAU_LOW, u));
        (x, if k == 0.0 { 0.0 } else { f64::EPSILON * x.abs() })
    };
    (0..=(last - first) as u32).map(|step| turn(first + f64::from(step))).collect()
}
