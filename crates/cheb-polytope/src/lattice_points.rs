//! Lattice points, one coordinate at a time.
//!
//! The projection to the first `k` coordinates gives the exact range of coordinate `k` over each
//! choice of the earlier ones, so thin and tilted polytopes do not pay for their bounding box.

use cheb_arith::budget::Refusal;
use malachite_base::num::arithmetic::traits::DivRound;
use malachite_base::rounding_modes::RoundingMode::{Ceiling, Floor};

use crate::affine::Affine;
use crate::limits::{BIG_COST, Budget, MAX_COORDINATE, MAX_POINTS, MAX_WORK};
use crate::{Error, Polytope};

pub(crate) fn lattice_points(polytope: &Polytope) -> Result<Vec<Vec<i64>>, Error> {
    let mut budget = Budget::new("the number of operations for the lattice points", MAX_WORK);
    let mut prefixes = vec![Vec::new()];
    for k in 0..polytope.ambient_dimension() {
        let heads = polytope.vertices().iter().map(|vertex| &vertex[..=k]);
        let shadow = Polytope::within(heads, &mut budget)?.hull;
        let opposites: Vec<_> = shadow.equations.iter().map(Affine::negated).collect();
        let bounds = shadow.facets.iter().map(|f| &f.0).chain(&shadow.equations).chain(&opposites);
        let bounds: Vec<_> = bounds.filter(|bound| bound.normal[k] != 0).collect();
        budget.spend(prefixes.len().saturating_mul(bounds.len() * (k + 2 * BIG_COST)))?;
        let ranges: Vec<_> = prefixes.iter().map(|prefix| range(&bounds, prefix)).collect();
        let lengths = ranges.iter().map(|range| range.size_hint().0);
        Error::check(
            "the number of lattice points",
            lengths.fold(0, usize::saturating_add),
            MAX_POINTS,
        )?;
        let extended = prefixes.iter().zip(ranges).flat_map(|(prefix, range)| {
            range.map(move |last| [prefix.as_slice(), &[last]].concat())
        });
        prefixes = extended.collect();
    }
    Ok(prefixes)
}

fn range(bounds: &[&Affine], prefix: &[i64]) -> std::ops::RangeInclusive<i64> {
    let (mut low, mut high) = (-MAX_COORDINATE, MAX_COORDINATE);
    for bound in bounds {
        let slope = &bound.normal[prefix.len()];
        let (crossing, _) =
            (-bound.value(prefix)).div_round(slope, if *slope > 0 { Ceiling } else { Floor });
        // The prefix lies in the previous projection, so a bound outside `i64` is slack.
        match i64::try_from(&crossing) {
            Ok(crossing) if *slope > 0 => low = low.max(crossing),
            Ok(crossing) => high = high.min(crossing),
            Err(_) => {}
        }
    }
    low..=high
}
