//! A solution of `y'' = p·y' + r·y` on an interval, from its value and slope at one point.

use crate::Interval;
use crate::interval::{Endpoint, Round};

/// Above `e`. Proofs rest on it.
const GROWTH: f64 = 2.72;

/// The rounds in which the bound on `y''` is improved. Tuned.
const ROUNDS: usize = 3;

/// The Taylor coefficients of `p` and `r` over an interval. Those that are left out are zero.
pub(super) struct Equation<E> {
    pub p: Vec<Interval<E>>,
    pub r: Vec<Interval<E>>,
}

impl<E: Endpoint> Equation<E> {
    /// `y` and `y'` over `x`, given how to compute them at a point, if `(ω + |p|)·|x - middle|` is at most
    /// `reach ≤ 1`, where `ω² = |r|`.
    ///
    /// By Grönwall's inequality `N = ω|y| + |y'|` then grows by at most `e`, and `|y''| ≤ (ω + |p|) N`. Taylor's
    /// theorem turns a bound on `y''` into ones on `y` and `y'`, and the equation turns those back.
    pub(super) fn near_middle(
        &self,
        x: &Interval<E>,
        reach: f64,
        at: impl FnOnce(&E) -> [Interval<E>; 2],
    ) -> Option<[Interval<E>; 2]> {
        if x.lo == x.hi {
            return Some(at(&x.lo));
        }
        let (p, r) = (&self.p[0], &self.r[0]);
        let middle = x.is_bounded().then(|| x.middle())?;
        let (offsets, frequency) = (x.minus(&Interval::point(middle.clone())), r.abs().root());
        let rate = frequency.plus(&p.abs());
        (rate.times(&offsets).magnitude().double(Round::Up) <= reach).then_some(())?;
        let [value, slope] = at(&middle);
        let size = frequency.times(&value.abs()).plus(&slope.abs());
        let mut bend = size.times(&rate).by(GROWTH).either_way();
        let (line, square) = (value.plus(&slope.times(&offsets)), offsets.powi(2).by(0.5));
        let over = |bend: &Interval<E>| {
            [line.plus(&bend.times(&square)), slope.plus(&bend.times(&offsets))]
        };
        for _ in 0..ROUNDS {
            let [values, slopes] = over(&bend);
            bend = p.times(&slopes).plus(&r.times(&values)).intersection(&bend)?;
        }
        Some(over(&bend)).filter(|pair| pair.iter().all(Interval::is_bounded))
    }

    /// All coefficients of `y`, from the first two.
    pub(super) fn continued(&self, first: [Interval<E>; 2], length: usize) -> Vec<Interval<E>> {
        let mut all = Vec::from(first);
        for k in 0..length.saturating_sub(2) {
            let of_slope =
                (0..=k).zip(&self.p).map(|(j, p)| p.times(&all[k - j + 1].by((k - j + 1) as f64)));
            let of_value = (0..=k).zip(&self.r).map(|(j, r)| r.times(&all[k - j]));
            let sum =
                of_slope.chain(of_value).fold(all[0].constant(0.0), |sum, term| sum.plus(&term));
            all.push(sum.over(&sum.constant(((k + 1) * (k + 2)) as f64)));
        }
        all.truncate(length);
        all
    }
}
