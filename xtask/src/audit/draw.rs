//! The random choices that all kinds of problems share.

use chebyshev_varieties::Method;
use chebyshev_varieties::poly::Random;
use malachite_base::num::arithmetic::traits::{Abs, Ceiling, Floor};

use super::case::{Case, Root};
use super::exact::{Q, ratio, ten_to, two_to};

pub(super) struct Draw(pub Random);

impl Draw {
    /// Uniform from `lo` to `hi`, both included.
    pub(super) fn integer(&mut self, lo: i64, hi: i64) -> i64 {
        lo + self.0.below((hi - lo + 1) as usize) as i64
    }

    pub(super) fn chance(&mut self, probability: f64) -> bool {
        self.0.uniform() < probability
    }

    pub(super) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.0.below(choices.len())].clone()
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|k| items.swap(k, self.0.below(k + 1)));
    }

    /// A number within (-4, 4): a decimal, a third, or one that a bisection lands on.
    pub(super) fn number(&mut self) -> Q {
        let denominator = self.pick(&[1, 3, 4, 8, 100, 100, 100]);
        ratio(self.integer(1 - 4 * denominator, 4 * denominator - 1), denominator)
    }

    /// 1, or with this probability a power of 10 or 2 from anywhere in the range of doubles.
    pub(super) fn scale(&mut self, probability: f64) -> Q {
        let most = if self.chance(probability) { self.pick(&[15, 70, 290]) } else { 0 };
        let exponent = self.integer(-most, most);
        if self.chance(0.7) { ten_to(exponent) } else { two_to(exponent * 33 / 10) }
    }

    /// Up to `most` distinct numbers, each perhaps with a very close neighbour, and a multiplicity for
    /// each. With `is_hard` false they are simple and apart.
    pub(super) fn roots(&mut self, most: i64, is_hard: bool) -> Vec<(Q, usize)> {
        let mut roots: Vec<(Q, usize)> = Vec::new();
        for _ in 0..self.integer(1, most) {
            let root = self.number();
            if roots.iter().any(|known| known.0 == root) {
                continue;
            }
            if is_hard && self.chance(0.3) {
                let most = self.pick(&[11, 11, 11, 40]);
                roots.push((&root + ten_to(-self.integer(3, most)), self.pick(&[1, 1, 1, 2])));
            }
            roots.push((root, if is_hard { self.pick(&[1, 1, 1, 1, 2, 2, 3, 5]) } else { 1 }));
        }
        roots
    }

    /// Draws the seed, the method and the digits. The box must be chosen first.
    pub(super) fn options(&mut self, case: &mut Case, algebraic: &[Method]) {
        case.seed = self.0.below(1000) as u64;
        case.method = match (algebraic, &case.region) {
            _ if self.chance(0.4) => None,
            ([], _) => Some(Method::Subdivision),
            (_, Some(_)) if self.chance(0.5) => Some(Method::Subdivision),
            _ => Some(self.pick(algebraic)),
        };
        case.digits = self.chance(0.15).then(|| self.integer(1, 60) as u32);
    }

    /// Gives the case a box around all its roots, around some, or far wider than they need.
    pub(super) fn region(&mut self, case: &mut Case) {
        let (style, limit) = (self.integer(0, 9), ten_to(299));
        let interval = |(j, unit): (usize, &Q)| {
            let farthest = case.roots.iter().map(|root| (&root.point[j].re / unit).abs()).max();
            let size = match Q::from(farthest.unwrap_or_default().ceiling()) + Q::from(1) {
                // A long end would make the command hard to read.
                size if size > 1000 => two_to(size.floor_log_base_2_abs() + 1),
                size => size,
            };
            let ends = match style {
                0 => [(); 2].map(|()| {
                    let most = self.pick(&[3, 12, 60]);
                    &size * ten_to(self.integer(0, most))
                }),
                1 | 2 => {
                    let cut = &size * ratio(self.integer(-9, 9), 10);
                    if self.chance(0.5) { [size, cut] } else { [cut, size] }
                }
                _ => [&size + Q::from(self.integer(0, 1)), size],
            };
            let [lo, hi] = ends.map(|end| (end * unit).min(limit.clone()));
            [-lo, hi]
        };
        case.region = Some(case.units.iter().enumerate().map(interval).collect());
    }

    /// Moves one end of the box onto a real root, or just to either side of it. It only ever shrinks.
    pub(super) fn end_at_root(&mut self, case: &mut Case) {
        let real: Vec<_> = case.roots.iter().filter(|root| Root::is_real(root)).collect();
        let (Some(region), false) = (&mut case.region, real.is_empty()) else { return };
        let j = self.0.below(region.len());
        let (mut end, unit) = (self.pick(&real).point[j].re.clone(), &case.units[j]);
        if case.error != 0 {
            let step = unit * ten_to(-self.integer(12, 22));
            end = Q::from((end / &step).floor()) * step;
        }
        end += unit * ten_to(-self.integer(8, 30)) * Q::from(self.integer(-1, 1));
        let ([lo, hi], room) = (&region[j], unit * ratio(1, 1000));
        if lo + &room < end && end < hi - &room {
            region[j][self.0.below(2)] = end;
        }
    }
}
