//! A superset of the singular locus of any cosine variety: Proposition 5.6, corrected.
//!
//! The angles `θ` form a torus `L`, and the variety is the image of `L` under a finite map. A point
//! is smooth if the Jacobian has full rank there and its only preimages are the ones that every
//! point has. So a singular point comes from one of two conditions on a set `S` of columns:
//!
//! - the Jacobian drops rank: `θ_S ∈ πZ`, where `S` is the support of a vector of the row space;
//! - two sheets meet: `θ` stays in `L` when the signs of `θ_S` change, and moves.
//!
//! Letting `S` be any set is what lets each column choose its own side. Working in the torus,
//! modulo `2π` in every angle, is what covers rational entries.

use std::collections::{BTreeSet, HashSet};

use cheb_arith::budget::{Refusal, product};
use cheb_ideal::modular::Budget;
use cheb_polytope::{matroid_components, rank};
use ndarray::{Array2, ArrayView2, Axis};

use super::{diagonalise, kernel, multiply, saturated_rows};
use crate::limits::{MAX_PIECES, singular_locus_budget};
use crate::{Angle, CosinePiece, Error, SingularLocus, SingularPoint};

pub(crate) fn singular_superset(a: ArrayView2<'_, i64>) -> Result<SingularLocus, Error> {
    let components = matroid_components(a)?;
    let mut budget = singular_locus_budget();
    for component in &components {
        let subsets = 2usize.saturating_pow(component.len() as u32);
        budget.spend(product([subsets, a.ncols(), a.nrows() + 4, 8_000]))?;
    }
    let mut search = Search {
        frequencies: saturated_rows(a)?.reversed_axes(),
        points: BTreeSet::new(),
        pieces: Vec::new(),
        seen: HashSet::new(),
        budget,
    };
    let relations = kernel(a)?;
    // The variety is the product of those of the components, so each is searched on its own.
    for component in components {
        let rank_of = |columns: &[usize]| rank(a.select(Axis(1), columns).view());
        let full = rank_of(&component)?;
        for subset in 1..1u64 << component.len() {
            let part = |side| (0..component.len()).filter(move |i| subset >> i & 1 == side);
            let [rest, chosen] =
                [0, 1].map(|side| part(side).map(|i| component[i]).collect::<Vec<_>>());
            let angles = search.frequencies.select(Axis(0), &chosen);
            // On a curve the Jacobian drops rank only at the ends, which are smooth.
            if full > 1 && rank_of(&rest)? == full - 1 && is_closed(&rest, &chosen, full, rank_of)?
            {
                search.add(angles.view(), None)?;
            }
            if subset & 1 == 0 {
                let conditions =
                    multiply(relations.select(Axis(1), &chosen).view(), angles.view())?;
                search.add(conditions.view(), Some([&chosen, &rest]))?;
            }
        }
    }
    let points = search.points.into_iter().map(|angles| SingularPoint::at_angles(angles, None));
    let locus = SingularLocus::exactly(points.collect(), search.pieces);
    let is_empty = locus.points.is_empty() && locus.pieces.is_empty();
    Ok(SingularLocus { is_superset: !is_empty, ..locus })
}

/// Whether any of the `others` would raise the rank of `flat` to `full`.
fn is_closed(
    flat: &[usize],
    others: &[usize],
    full: usize,
    rank_of: impl Fn(&[usize]) -> Result<usize, cheb_polytope::Error>,
) -> Result<bool, Error> {
    for &other in others {
        if rank_of(&[flat, &[other]].concat())? < full {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Search {
    /// `θ = frequencies · u`, one to one modulo `2π`.
    frequencies: Array2<i64>,
    points: BTreeSet<Vec<Angle>>,
    pieces: Vec<CosinePiece>,
    /// The directions of each piece, and the values on it of the functions that they annihilate.
    seen: HashSet<(Array2<i64>, Vec<Angle>)>,
    budget: Budget,
}

impl Search {
    /// Adds the images of the components of `conditions · u ∈ πZ`. With `sides`, leaves out those
    /// on which a change of the signs of one side moves nothing.
    fn add(
        &mut self,
        conditions: ArrayView2<'_, i64>,
        sides: Option<[&[usize]; 2]>,
    ) -> Result<(), Error> {
        let (factors, transform) = diagonalise(conditions)?;
        let angles = multiply(self.frequencies.view(), transform.view())?;
        let (n, bound) = (angles.nrows(), factors.len());
        let directions = saturated_rows(angles.view().split_at(Axis(1), bound).1.t())?;
        let annihilator = kernel(directions.view())?;
        let frequencies: Vec<Vec<i64>> = crate::matrix::columns(directions.view());
        let denominator = factors.last().copied().unwrap_or(1);
        let count = product(factors.iter().map(|&factor| 2 * factor as usize));
        self.budget.spend(product([count, n, n + 10, 200]))?;
        for mut index in 0..count {
            let mut numerators = vec![0i128; n];
            for (i, &factor) in factors.iter().enumerate() {
                let step =
                    (index % (2 * factor as usize)) as i128 * i128::from(denominator / factor);
                index /= 2 * factor as usize;
                numerators
                    .iter_mut()
                    .zip(angles.column(i))
                    .for_each(|(x, &k)| *x += step * i128::from(k));
            }
            let is_still = |&j: &usize| {
                numerators[j] % i128::from(denominator) == 0
                    && frequencies[j].iter().all(|&k| k == 0)
            };
            if sides.is_some_and(|sides| sides.iter().any(|side| side.iter().all(is_still))) {
                continue;
            }
            if directions.nrows() == 0 {
                self.points
                    .insert(numerators.iter().map(|&k| Angle::new(k, denominator)).collect());
            } else if self.is_new(&directions, &annihilator, &numerators, denominator) {
                self.pieces.push(CosinePiece::new(
                    &numerators,
                    denominator,
                    frequencies.clone(),
                    None,
                ));
            }
            Error::check(
                "the number of singular pieces",
                self.points.len() + self.pieces.len(),
                MAX_PIECES,
            )?;
        }
        Ok(())
    }

    /// Recognises a piece that was met before, up to the sign of all its angles and of each
    /// constant one. Other changes of sign can still list a piece twice.
    fn is_new(
        &mut self,
        directions: &Array2<i64>,
        annihilator: &Array2<i64>,
        numerators: &[i128],
        denominator: i64,
    ) -> bool {
        let turn = 2 * i128::from(denominator);
        let moves = |j: usize| directions.column(j).iter().any(|&k| k != 0);
        let value = |row: ndarray::ArrayView1<'_, i64>| -> i128 {
            let terms = row.iter().zip(numerators).enumerate().filter(|(j, _)| moves(*j));
            terms.map(|(_, (&k, x))| i128::from(k) * (x % turn)).sum()
        };
        let values: Vec<i128> = annihilator.rows().into_iter().map(value).collect();
        // The cosines of some angles and of their sums in pairs fix them up to one common sign.
        let sums =
            values.iter().enumerate().flat_map(|(i, x)| values[..i].iter().map(move |y| x + y));
        let constants = (0..numerators.len()).filter(|&j| !moves(j)).map(|j| numerators[j]);
        let key = constants.chain(values.iter().copied()).chain(sums);
        self.seen.insert((directions.clone(), key.map(|k| Angle::new(k, denominator)).collect()))
    }
}
