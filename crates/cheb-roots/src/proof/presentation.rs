//! Turns a ledger into the solutions that users see: doubles, angles, radii and digits.

use std::f64::consts::{PI, TAU};

use malachite_base::rounding_modes::RoundingMode::Nearest;
use malachite_float::Float;
use num_complex::Complex64;
use rayon::prelude::*;

use super::ledger::Multiple;
use super::{Enclosure, Ledger, Point, bits_for_digits, decimal, log_max, log_sum, overlapping};
use crate::Solution;
use crate::number::{Arithmetic, Big, BigComplex, Cx, Real};

impl Ledger<'_> {
    /// The simple solutions in the order of their entries, and then the multiple ones. `complete`
    /// says that it is proved that there are no others.
    pub fn solutions(&self, complete: bool, digits: Option<u32>) -> Vec<Solution> {
        let real_system = self.system().is_real();
        let simple = self.simple.par_iter().map(|e| self.simple_solution(e, real_system, digits));
        let (mut solutions, reaches): (Vec<_>, Vec<_>) = simple.unzip();
        self.withdraw_crowded_radii(&mut solutions, &reaches, complete);
        solutions.extend(self.multiple.iter().map(|multiple| self.multiple_solution(multiple)));

        let points = solutions.iter().map(|s| s.torus.as_ref().unwrap_or(&s.point).clone().into());
        let residuals = self.prover.residuals(&points.collect::<Vec<_>>());
        solutions
            .iter_mut()
            .zip(residuals)
            .for_each(|(solution, residual)| solution.residual = residual);
        solutions
    }

    fn is_cosine(&self) -> bool {
        self.fold() == 2
    }

    /// Also returns `log2` of the radii of a polydisc around the centre that holds the whole ball of
    /// the solution's radius.
    fn simple_solution(
        &self,
        enclosure: &Enclosure,
        real_system: bool,
        digits: Option<u32>,
    ) -> (Solution, Vec<f64>) {
        let image =
            if self.is_cosine() { enclosure.inverse().conjugate() } else { enclosure.conjugate() };
        let real = !enclosure.is_apart_from(&image);
        let realness_proved = !real || real_system && enclosure.is_same_as(&image);
        let centre = &enclosure.centre.rounded;
        let axes = || 0..centre.len();
        let (point, radius, reach);
        if self.is_cosine() {
            let relative = |j: usize| (enclosure.inner[j] - centre[j].norm().log2()).exp2();
            point = angles(centre, real, |j| relative(j).min(1e-15));
            // A relative change ρ of v moves u by less than 1.1ρ, and zeroing a part by less than 3ρ.
            // The logarithm and the arctangent are taken to err by at most 4 units in the last place.
            let error =
                |j: usize| 4.0 * relative(j) + 8.0 * f64::EPSILON * (1.0 + point[j].l1_norm());
            radius = axes().map(error).fold(0.0, f64::max);
            reach = axes().map(|j| (centre[j].norm() * (2.0 * radius).exp_m1()).log2()).collect();
        } else {
            let scale = log_max(centre.iter().map(|x| x.norm().log2())).max(0.0);
            let tidy = |j: usize| {
                zero_small_parts(centre[j], real, enclosure.inner[j].min(scale - 54.0).exp2())
            };
            point = axes().map(tidy).collect::<Vec<_>>();
            let printed = Point::from(point.clone());
            radius = axes().map(|j| enclosure.distance_bound(&printed, j)).fold(0.0, f64::max);
            reach = vec![(2.0 * radius).log2(); centre.len()];
        }
        let digits = digits
            .and_then(|digits| self.expand(enclosure, &point, real && realness_proved, digits));
        let solution = Solution {
            realness_proved,
            radius: Some(radius),
            digits,
            ..self.plain(point, real, 1)
        };
        (solution, reach)
    }

    /// A radius is one number for all coordinates, so at a point like `(1, 1e18)` its ball is wider
    /// than the outer polydisc. It stands only if no other solution can be in that ball.
    fn withdraw_crowded_radii(
        &self,
        solutions: &mut [Solution],
        reaches: &[Vec<f64>],
        complete: bool,
    ) {
        let isolated = |(e, reach): (&Enclosure, &Vec<f64>)| e.isolates(&e.centre, |j| reach[j]);
        let isolated: Vec<_> = self.simple.iter().zip(reaches).map(isolated).collect();
        let mut crowded = vec![!complete; isolated.len()];
        if complete && isolated.contains(&false) {
            let partners = self.partners();
            let all: Vec<_> = self.simple.iter().chain(&partners).collect();
            let radii = |i: usize| reaches.get(i).unwrap_or(&all[i].inner);
            let discs = (0..all.len())
                .map(|i| (&all[i].centre.rounded[..], log_max(radii(i).clone()).exp2()));
            for (i, k) in overlapping(discs) {
                let apart = |j| {
                    all[i].centre.log2_gap(&all[k].centre, j)
                        > log_sum([radii(i)[j], radii(k)[j]]) + 0.01
                };
                if !(0..all[i].inner.len()).any(apart) {
                    [i, k]
                        .into_iter()
                        .filter(|&i| i < isolated.len())
                        .for_each(|i| crowded[i] = true);
                }
            }
        }
        for (index, solution) in solutions.iter_mut().enumerate() {
            if !isolated[index]
                && (crowded[index] || self.is_cosine() && solution.radius > Some(1.0))
            {
                solution.radius = None;
            }
        }
    }

    fn multiple_solution(&self, multiple: &Multiple) -> Solution {
        let (centre, accuracy) = (&multiple.point, multiple.accuracy);
        let image =
            if self.is_cosine() { centre.inverse().conjugate() } else { centre.conjugate() };
        let real = centre.relative_gap(&image, f64::from(!self.is_cosine())) <= accuracy;
        let point = if self.is_cosine() {
            angles(&centre.rounded, real, |_| accuracy.min(1e-15))
        } else {
            let tidy =
                |x: &Complex64| zero_small_parts(*x, real, accuracy * accuracy * x.norm().max(1.0));
            centre.rounded.iter().map(tidy).collect()
        };
        self.plain(point, real, multiple.multiplicity)
    }

    fn plain(&self, point: Vec<Complex64>, real: bool, multiplicity: usize) -> Solution {
        let torus =
            self.is_cosine().then(|| point.iter().map(|u| (Complex64::I * u).exp()).collect());
        Solution { point, real, torus, ..Solution::unproved(&[], 0.0, Some(multiplicity)) }
    }

    fn expand(
        &self,
        enclosure: &Enclosure,
        point: &[Complex64],
        real: bool,
        digits: u32,
    ) -> Option<Vec<[String; 2]>> {
        let precisions = bits_for_digits(digits);
        precisions.into_iter().find_map(|bits| {
            let sharp = self.prover.sharpen(enclosure, bits + enclosure.centre.bits())?;
            let coordinates = (0..point.len()).map(|j| {
                let (mut value, mut error) = (sharp.centre.coordinate(j), sharp.inner[j]);
                if self.is_cosine() {
                    error =
                        log_sum([error - value.log2_modulus(0), 16.0 - f64::from(value.bits())])
                            + 1.0;
                    value = precise_angle(&value, &sharp.centre.rounded, point, j);
                }
                let part = |part: &Big| decimal(part, error, digits, bits == precisions[2]);
                Some([part(&value.re)?, if real { "0".into() } else { part(&value.im)? }])
            });
            coordinates.collect()
        })
    }
}

fn zero_small_parts(x: Complex64, real: bool, small: f64) -> Complex64 {
    let tidy = |part: f64| if part.abs() <= small { 0.0 } else { part };
    Complex64::new(tidy(x.re), if real { 0.0 } else { tidy(x.im) })
}

/// Of `u = -i log v` and `-u`, the one whose first part that is neither 0 nor π is positive.
fn angles(v: &[Complex64], real: bool, small: impl Fn(usize) -> f64) -> Vec<Complex64> {
    let angle =
        |(j, v): (usize, &Complex64)| zero_small_parts(-Complex64::I * v.ln(), real, small(j));
    let u: Vec<_> = v.iter().enumerate().map(angle).collect();
    let mut parts = u
        .iter()
        .map(|u| if PI - u.re.abs() < 1e-9 { 0.0 } else { u.re })
        .chain(u.iter().map(|u| u.im));
    let sign = parts.find(|part| part.abs() > 1e-9).map_or(1.0, f64::signum);
    let wrap = |re: f64| if re <= -PI + f64::EPSILON { PI } else { re + 0.0 };
    u.iter().map(|u| Complex64::new(wrap(sign * u.re), sign * u.im + 0.0)).collect()
}

/// Coordinate `j` of `±(-i log v)` modulo 2π, on the branch of the printed angles.
fn precise_angle(
    value: &BigComplex,
    v: &[Complex64],
    printed: &[Complex64],
    j: usize,
) -> BigComplex {
    let mismatch = |sign: f64| -> f64 {
        v.iter()
            .zip(printed)
            .map(|(v, u)| ((Complex64::I * u * sign).exp().fdiv(*v) - 1.0).norm())
            .sum()
    };
    let sign = if mismatch(1.0) <= mismatch(-1.0) { 1.0 } else { -1.0 };
    let bits = value.bits();
    let big = |float| Big::new(float, bits);
    let square = value.times(&value.conjugate()).re;
    let re = big(value.im.value.atan2_prec_round_ref_ref(&value.re.value, bits.into(), Nearest).0);
    let im = big(square.value.ln_prec_round_ref(bits.into(), Nearest).0).times(&re.with(-0.5));
    let mut angle = Cx { re, im }.scale(&[sign; crate::number::WIDTH]);
    let turns = ((printed[j].re - angle.re.to_f64()) / TAU).round();
    angle.re =
        angle.re.plus(&big(Float::pi_prec(bits.into()).0).times(&angle.re.with(2.0 * turns)));
    angle
}
