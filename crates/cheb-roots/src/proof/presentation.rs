//! Turns a set of solutions into the solutions that users see: doubles, angles, radii and digits.

use cheb_arith::Big;
use cheb_arith::digits::decimals;
use cheb_arith::number::{Lower, Upper};
use num_complex::Complex64;
use rayon::prelude::*;

use super::angles::Angles;
use super::enclosure::clashes;
use super::point::per_axis;
use super::sieve::Fit;
use super::{Enclosure, Multiple, PerAxis, Point, Prover, SolutionSet};
use crate::Solution;
use crate::evaluation::Kind;

/// A printed point with a radius has no other solution within this many radii. Proofs rest on it.
pub(crate) const ISOLATED_RADII: f64 = 1.5;

/// Where there is room, a radius is at least this share of the point, so that it also holds what other
/// programs make of the root in doubles. Any share is sound.
const PADDING: f64 = 4.0 * f64::EPSILON;

/// Krawczyk's test passes in so many bits at a well-conditioned solution, also with a coordinate near zero. Tuned.
const SENSITIVITY_BITS: u32 = 1024;

/// What is known of where a solution lies, for the reports that are derived from another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Location {
    /// A bound on the distance from the printed point, in each coordinate.
    pub errors: PerAxis<f64>,
    /// For a cosine system, a distance from the printed angles within which there is no other solution.
    pub isolation: f64,
    /// Whether the solution also stands for the negatives of its angles, which are another.
    pub has_partner: bool,
    /// Whether the system is one of cosines, whose solutions come in pairs `±u`.
    pub is_paired: bool,
    /// As in an [`Enclosure`], but for the printed coordinates.
    pub condition: Upper,
    pub sensitivity: PerAxis<Upper>,
}

impl SolutionSet<'_> {
    /// The simple solutions in the order of their entries, and then the multiple ones, with `None` for each
    /// that fails a condition. `complete` says that it is proved that there are no others.
    pub(crate) fn solutions(&self, complete: bool, digits: Option<u32>) -> Vec<Option<Solution>> {
        let real_system = match &self.sieve {
            Some(sieve) => sieve.target.has_conjugate_solutions,
            None => self.system().is_real(),
        };
        let simple = self.simple.par_iter().zip(&self.fits);
        let simple = simple
            .map(|(e, fit)| self.simple_solution(e, real_system, digits.filter(|_| fit.is_listed)));
        let (mut solutions, reaches): (Vec<_>, Vec<_>) = simple.unzip();
        self.withdraw_crowded_radii(&mut solutions, &reaches, complete && self.multiple.is_empty());
        let multiple = |one| self.multiple_solution(one, complete, real_system, digits);
        solutions.par_extend(self.multiple.par_iter().map(multiple));

        let enclosures = self.simple.iter().chain(self.multiple.iter().map(|m| &m.enclosure));
        let printed = |solution: &Solution, enclosure: &Enclosure| match &solution.torus {
            Some(v) if v.iter().any(|v| !v.norm().is_normal()) => enclosure.centre.clone(),
            torus => torus.as_ref().unwrap_or(&solution.point).iter().copied().collect(),
        };
        let (mut unknown, mut points) = (Vec::new(), Vec::new());
        for (solution, enclosure) in solutions.iter_mut().zip(enclosures) {
            let point: Point = printed(solution, enclosure);
            if let Some(residual) =
                enclosure.residual_at(&point.rounded).filter(|_| self.given.is_none())
            {
                solution.residual = residual;
            } else {
                unknown.push((solution, enclosure));
                points.push(point);
            }
        }
        let given = self.given.map(Prover::new);
        let residuals = given.as_ref().unwrap_or(&self.prover).residuals(&points);
        for (((solution, enclosure), residual), point) in
            unknown.into_iter().zip(residuals).zip(&points)
        {
            solution.residual = residual;
            if let Some((given, at)) = given.as_ref().zip(solution.location.as_mut()) {
                let factor = self.cancellation(given, point);
                at.condition = at.condition * factor;
                at.sensitivity.iter_mut().for_each(|size| *size = *size * factor);
                // It is the given equations that were rounded, and their difference may have far smaller terms.
                if self.prover.is_rounded()
                    && let Some(own) = given.sharpen(enclosure, SENSITIVITY_BITS)
                {
                    at.sensitivity = self.printed_sensitivity(&own);
                }
            }
        }
        let fits = self.fits.iter().chain(self.multiple.iter().map(|one| &one.fit));
        let listed = |(solution, fit): (Solution, &Fit)| match fit.is_proved {
            true => fit.is_listed.then_some(solution),
            false => fit.is_listed.then_some(Solution {
                radius: None,
                realness_proved: false,
                is_doubtful: true,
                ..solution
            }),
        };
        solutions.into_iter().zip(fits).map(listed).collect()
    }

    /// How much more a relative change of the given equations weighs in their difference.
    fn cancellation(&self, given: &Prover<'_>, point: &Point) -> Upper {
        let weights = |prover: &Prover<'_>| {
            prover.values(point, &[Upper::ZERO; 2], 0.0).into_iter().map(|values| values.weight)
        };
        weights(given).sum::<Upper>() / Upper::largest(weights(&self.prover).skip(1)).itself()
    }

    /// Of the solutions of the square system that only further equations keep out, the one that comes
    /// nearest to them, with their residual.
    pub(super) fn nearest_miss(&self) -> Option<Solution> {
        let misses = self.simple.iter().zip(&self.fits).filter_map(|(e, fit)| Some((e, fit.miss?)));
        let (enclosure, residual) = misses.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let solution = self.plain(enclosure, 1, false).0;
        Some(Solution { residual, multiplicity: None, location: None, ..solution })
    }

    fn printed_sensitivity(&self, enclosure: &Enclosure) -> PerAxis<Upper> {
        per_axis(enclosure.inner.len(), |j| match self.in_angles() {
            true => enclosure.sensitivity[j] / enclosure.centre.modulus(j),
            false => enclosure.sensitivity[j],
        })
    }

    fn in_angles(&self) -> bool {
        self.system().in_angles
    }

    /// The enclosure that holds the same solution of a real system exactly if that is real.
    pub(super) fn mirror_image(&self, enclosure: &Enclosure) -> Enclosure {
        if self.in_angles() { enclosure.inverse().conjugate() } else { enclosure.conjugate() }
    }

    /// The solution in doubles, with no claim of proof. A cosine system also gives its angles.
    fn plain(
        &self,
        enclosure: &Enclosure,
        multiplicity: usize,
        self_paired: bool,
    ) -> (Solution, Option<Angles>) {
        let real = !enclosure.is_apart_from(&self.mirror_image(enclosure));
        let (axes, is_paired) = (|| 0..enclosure.inner.len(), self.orbit_size() == 2);
        let angles = self.in_angles().then(|| Angles::of(enclosure, real, is_paired));
        let (point, errors): (_, PerAxis<f64>) = match &angles {
            Some(angles) => (angles.point.clone(), angles.errors[..].into()),
            None => {
                let printed: Point = axes().map(|j| tidy(enclosure, j, real)).collect();
                let errors =
                    per_axis(enclosure.inner.len(), |j| enclosure.distance_bound(&printed, j));
                (printed.rounded.into_vec(), errors)
            }
        };
        // As e^t - 1 < 2t for t < 1.
        let room = |j: usize| {
            let room =
                (enclosure.outer[j] / enclosure.centre.modulus::<true>(j)).min(Lower::of(1.0));
            room.shifted(-1).minus(Upper::of(errors[j])).to_f64()
        };
        let location = Location {
            isolation: if self.in_angles() { axes().map(room).fold(1.0, f64::min) } else { 0.0 },
            errors,
            has_partner: is_paired && !self_paired,
            is_paired,
            condition: enclosure.condition,
            sensitivity: self.printed_sensitivity(enclosure),
        };
        let torus =
            self.in_angles().then(|| point.iter().map(|u| (Complex64::I * u).exp()).collect());
        let unproved = Solution::unproved(&[], 0.0, Some(multiplicity));
        (Solution { point, real, torus, location: Some(Box::new(location)), ..unproved }, angles)
    }

    /// In a complete list the mirror image of a multiple solution of a real system is another one, and their
    /// enclosures are far apart. So one that meets its own image is real.
    fn multiple_solution(
        &self,
        multiple: &Multiple,
        complete: bool,
        real_system: bool,
        digits: Option<u32>,
    ) -> Solution {
        let Multiple { enclosure, multiplicity, self_paired, origin, .. } = multiple;
        let (mut solution, angles) = self.plain(enclosure, *multiplicity, *self_paired);
        solution.multiplicity = solution.multiplicity.filter(|_| multiple.has_own_multiplicity);
        let Some(origin) = origin.as_ref().filter(|_| complete) else { return solution };
        let real = solution.real && real_system;
        let sharpen = |bits: u32| origin.sharpen(bits + enclosure.centre.bits());
        Solution {
            realness_proved: real || !solution.real,
            cluster_radius: Some(largest_error(&solution)),
            digits: digits.and_then(|digits| expand(sharpen, angles.as_ref(), real, digits)),
            ..solution
        }
    }

    /// Also returns the radii of a polydisc around the centre that holds the ball of [`ISOLATED_RADII`]
    /// times the solution's radius.
    fn simple_solution(
        &self,
        enclosure: &Enclosure,
        real_system: bool,
        digits: Option<u32>,
    ) -> (Solution, PerAxis<Upper>) {
        let (solution, angles) = self.plain(enclosure, 1, false);
        let realness_proved =
            !solution.real || real_system && enclosure.is_same_as(&self.mirror_image(enclosure));
        let error = largest_error(&solution);
        let reach = |radius: f64| -> PerAxis<Upper> {
            // The printed point is itself within the radius of the centre. On the torus, e^t - 1 < 2t
            // for t < 1.
            let wide = Upper::of(radius) * (ISOLATED_RADII + 1.0);
            let reach = |j: usize| match self.in_angles() {
                true if wide.is_below(Lower::of(1.0)) => enclosure.centre.modulus(j) * wide * 2.0,
                true => Upper::UNKNOWN,
                false => wide,
            };
            per_axis(enclosure.inner.len(), reach)
        };
        // For other programs a zero of a cosine is as large as the rounding of 1.
        let is_power = self.system().kind == Kind::Power && !self.in_angles();
        let size =
            |x: &Complex64| if *x == Complex64::ZERO && !is_power { 1.0 } else { x.l1_norm() };
        let padded = error.max(PADDING * solution.point.iter().map(size).fold(0.0, f64::max));
        let has_room = |reach: PerAxis<Upper>| enclosure.isolates(&enclosure.centre, |j| reach[j]);
        let radius = if padded > error && has_room(reach(padded)) { padded } else { error };
        let reach = reach(radius);
        let real = solution.real && realness_proved;
        let sharpen = |bits: u32| self.prover.sharpen(enclosure, bits + enclosure.centre.bits());
        let digits = digits.and_then(|digits| expand(sharpen, angles.as_ref(), real, digits));
        (Solution { realness_proved, radius: Some(radius), digits, ..solution }, reach)
    }

    /// A radius is one number for all coordinates, so at a point like `(1, 1e18)` its ball is wider
    /// than the outer polydisc. It stands only if no other solution can be in that ball.
    fn withdraw_crowded_radii(
        &self,
        solutions: &mut [Solution],
        reaches: &[PerAxis<Upper>],
        complete: bool,
    ) {
        let isolated =
            |(e, reach): (&Enclosure, &PerAxis<Upper>)| e.isolates(&e.centre, |j| reach[j]);
        let isolated: Vec<_> = self.simple.iter().zip(reaches).map(isolated).collect();
        let mut crowded = vec![!complete; self.found()];
        if complete && isolated.contains(&false) {
            let partners = self.partners();
            let all = self.simple.iter().chain(&partners).enumerate();
            let discs = all.map(|(i, e)| (&e.centre, &reaches.get(i).unwrap_or(&e.inner)[..]));
            let pairs = clashes(&discs.collect::<Vec<_>>());
            pairs.into_iter().flat_map(<[_; 2]>::from).for_each(|i| crowded[i] = true);
        }
        for (index, solution) in solutions.iter_mut().enumerate() {
            if !isolated[index] && (crowded[index] || reaches[index].contains(&Upper::UNKNOWN)) {
                solution.radius = None;
            }
        }
    }
}

fn largest_error(solution: &Solution) -> f64 {
    solution.location.iter().flat_map(|at| &at.errors).copied().fold(0.0, f64::max)
}

/// The decimals of a solution that `sharpen` encloses to any number of bits.
fn expand(
    sharpen: impl Fn(u32) -> Option<Enclosure>,
    angles: Option<&Angles>,
    real: bool,
    digits: u32,
) -> Option<Vec<[String; 2]>> {
    let parts = decimals(digits, |bits, _| {
        let sharp = sharpen(bits)?;
        let parts = (0..sharp.inner.len()).flat_map(|j| {
            let (value, error) = match angles {
                Some(angles) => angles.precise(&sharp, j),
                None => (sharp.centre.coordinate(j), sharp.inner[j]),
            };
            let error = error.log2_above();
            let zero = (Big::zero(53), f64::NEG_INFINITY);
            [(value.re, error), if real { zero } else { (value.im, error) }]
        });
        Some(parts.collect())
    })?;
    Some(parts.as_chunks().0.to_vec())
}

/// Coordinate `j` in doubles. It is zero if it cannot be told from zero, and so is such a part of it
/// that is also lost in the rounding of the other.
fn tidy(enclosure: &Enclosure, j: usize, real: bool) -> Complex64 {
    let (x, error) = (enclosure.centre.rounded[j], enclosure.inner[j]);
    if !error.is_below(enclosure.centre.modulus(j)) {
        return Complex64::ZERO;
    }
    let small = error.to_f64().min(f64::EPSILON * x.re.abs().max(x.im.abs()));
    let tidy = |part: f64| if part.abs() <= small { 0.0 } else { part };
    Complex64::new(tidy(x.re), if real { 0.0 } else { tidy(x.im) })
}
