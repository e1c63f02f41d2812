//! The cone `{(x, t) : normal·x + offset·t ≥ 0, t ≥ 0}` over a polyhedron.
//!
//! Its vectors are held as [`Affine`], with `x` as the normal and `t` as the offset. A ray with
//! `t > 0` is the vertex `x/t`. A ray with `t = 0`, or a line, is a direction without a bound.

use cheb_arith::budget::Refusal;
use malachite_base::num::arithmetic::traits::Sign;
use malachite_nz::integer::Integer;

use crate::Error;
use crate::affine::Affine;
use crate::description::{Rays, cut, halve_line};
use crate::limits::{BIG_COST, Budget, MAX_RAYS};

pub(crate) struct Cone {
    pub(crate) lines: Vec<Affine>,
    pub(crate) rays: Rays,
    /// The inequalities that changed the cone. The first is `0 ≥ 0`, so any two rays share one.
    pub(crate) used: Vec<Affine>,
    /// The rank of the inequalities on the solutions of the equations.
    rank: usize,
}

impl Cone {
    pub(crate) fn new(
        ambient: usize,
        mut inequalities: Vec<Affine>,
        equations: &[Affine],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let unit = |i: usize| {
            Affine::new(
                (0..ambient).map(|j| Integer::from(i == j)).collect(),
                (i == ambient).into(),
            )
        };
        let lines = (0..=ambient).map(unit).collect();
        let mut cone = Self { lines, rays: Vec::new(), used: vec![unit(ambient + 1)], rank: 0 };
        for equation in equations {
            // An equation keeps neither half of its line.
            cone.halve(equation, budget)?;
            cone.rays.clear();
            cone.used.truncate(1);
            cone.rank = 0;
        }
        // The order only steers. Tuned: with small offsets first, redundant inequalities tend to
        // come late and cut nothing, and a lexicographic order keeps degenerate cones small.
        inequalities.sort_unstable_by(|a, b| (&a.offset, &a.normal).cmp(&(&b.offset, &b.normal)));
        let mut pending = Vec::new();
        for inequality in [unit(ambient)].into_iter().chain(inequalities) {
            if !cone.halve(&inequality, budget)? {
                pending.push(inequality);
            }
        }
        pending.iter().try_for_each(|inequality| cone.cut(inequality, budget))?;
        Ok(cone)
    }

    /// Adds the inequality if it is not zero on every line, and says whether it did.
    fn halve(&mut self, inequality: &Affine, budget: &mut Budget) -> Result<bool, Error> {
        budget.spend(self.lines.iter().map(|line| line.pairing_cost(inequality)).sum())?;
        let Some(found) = self.lines.iter().position(|line| line.pairing(inequality) != 0) else {
            return Ok(false);
        };
        let line = self.lines.remove(found);
        let base = if line.pairing(inequality) > 0 { line } else { line.negated() };
        let vectors = self.lines.iter().chain(self.rays.iter().map(|ray| &ray.0));
        let costs = vectors.map(|vector| crossing_cost(vector, &base, inequality));
        budget.spend(costs.fold(0, usize::saturating_add))?;
        halve_line(&mut self.rays, &mut self.lines, &base, self.used.len(), |vector| {
            *vector = crossing(vector, &base, inequality);
        });
        self.used.push(inequality.clone());
        self.rank += 1;
        Ok(true)
    }

    /// Adds an inequality that is zero on every line, unless it is redundant.
    fn cut(&mut self, inequality: &Affine, budget: &mut Budget) -> Result<(), Error> {
        budget.spend(self.rays.iter().map(|(ray, _)| ray.pairing_cost(inequality)).sum())?;
        let signs: Vec<_> =
            self.rays.iter().map(|(ray, _)| ray.pairing(inequality).sign()).collect();
        if signs.iter().all(|sign| sign.is_ge()) {
            return Ok(());
        }
        let incidences: usize = self.rays.iter().map(|(_, tight)| tight.len()).sum();
        budget.spend(8 * incidences + 2 * BIG_COST * self.used.len())?;
        let mut count = signs.iter().filter(|sign| sign.is_ge()).count();
        let join = |outside: &Affine, inside: &Affine, budget: &mut Budget| {
            count += 1;
            Error::check("the number of vertices and rays of the inequalities", count, MAX_RAYS)?;
            budget.spend(crossing_cost(outside, inside, inequality))?;
            Ok(crossing(outside, inside, inequality))
        };
        // Adjacent rays share `rank − 2` independent inequalities, and the first.
        cut(&mut self.rays, &signs, self.used.len(), self.rank - 1, budget, join)?;
        self.used.push(inequality.clone());
        Ok(())
    }
}

/// The combination on which the inequality vanishes. The inequality is positive on `inside`.
fn crossing(vector: &Affine, inside: &Affine, inequality: &Affine) -> Affine {
    vector.difference(&inside.pairing(inequality), inside, &vector.pairing(inequality))
}

fn crossing_cost(vector: &Affine, inside: &Affine, inequality: &Affine) -> usize {
    let words = vector.words() + inside.words() + inequality.words();
    (vector.normal.len() + 2).saturating_mul(words.saturating_mul(words + 4 * BIG_COST))
}
