//! Roots that have been found, simple and singular.

use cheb_arith::interval::{Endpoint, Round};
use cheb_arith::{Big, Interval};
use cheb_formula::Formulas;
use cheb_formula::kernel::Krawczyk;
use smallvec::SmallVec;

use crate::cell;
use crate::cell::Cell;

/// The relative error above which a coordinate is computed with more digits. A promised accuracy,
/// on which no proof rests.
pub(crate) const WANTED_ERROR: f64 = 1.0 / (1u64 << 44) as f64;

/// An interval enclosure is usually this many times wider than the error of its middle. Tuned.
pub(crate) const OVERESTIMATION: f64 = 8.0;

/// In one variable a root takes no allocation, which would cost as much as its proof.
type ShortCell = SmallVec<[Interval; 1]>;

/// A simple root, proved to lie in `enclosure` and to be the only one in `sole_in`.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub point: SmallVec<[f64; 2]>,
    pub enclosure: ShortCell,
    /// It has no intervals if no cell of doubles is known to hold the root alone.
    pub sole_in: ShortCell,
    /// The enclosure with more digits, for a root that doubles may not tell from its neighbours.
    pub precise: Option<Cell<Big>>,
    /// Whether the point is estimated to be within [`WANTED_ERROR`].
    pub is_accurate: bool,
    /// The relative backward error, if it came with the proof.
    pub residual: Option<f64>,
}

/// Whether each coordinate is known to [`WANTED_ERROR`], or to be below the range of doubles, if the
/// enclosure is `overestimation` times wider than the error.
pub(crate) fn is_narrow(enclosure: &[Interval], overestimation: f64) -> bool {
    enclosure.iter().all(|x| {
        x.width() <= (overestimation * WANTED_ERROR).min(0.5) * x.magnitude()
            || x.magnitude() < cell::LEAST_WIDTH && x.contains(0.0)
    })
}

impl Root {
    pub(crate) fn of<E: Endpoint>(bounds: &[Interval<E>], sole_in: &[Interval]) -> Self {
        let enclosure = cell::doubles(bounds);
        Self {
            point: cell::nearest(bounds).into(),
            is_accurate: is_narrow(&enclosure, OVERESTIMATION),
            enclosure: enclosure.into(),
            sole_in: sole_in.into(),
            precise: None,
            residual: None,
        }
    }

    /// The root of formulas that is the only one in some box around `start`, if that can be proved in
    /// the precision of `start`.
    pub(crate) fn isolated(formulas: &Formulas, start: &[Interval<Big>]) -> Option<Self> {
        let mut krawczyk = Krawczyk::new(formulas, &start[0].ends()[0].exactly(0.0), None);
        let mut x = krawczyk.isolate(start)?;
        let sole_in = cell::inner_doubles(&x).unwrap_or_default();
        krawczyk.contract(&mut x)?;
        Some(Self { precise: Some(x.clone()), ..Self::of(&x, &sole_in) })
    }

    /// Whether the cell is known to hold no other root.
    pub(crate) fn is_alone_in(&self, cell: &[Interval]) -> bool {
        !self.sole_in.is_empty() && cell::is_within(cell, &self.sole_in)
    }

    /// The best enclosure at hand.
    pub(crate) fn bounds(&self, bits: u32) -> Cell<Big> {
        match &self.precise {
            Some(precise) => cell::with_precision(precise, bits),
            None => cell::lifted(&self.enclosure, &Big::zero(bits)),
        }
    }

    /// Takes in a better enclosure, which is `overestimation` times wider than the error of its middle.
    pub(crate) fn narrow_to(&mut self, sharp: Cell<Big>, overestimation: f64) {
        let precise = self.precise.is_some().then(|| sharp.clone());
        *self = Self { precise, ..Self::of(&sharp, &self.sole_in) };
        self.is_accurate = is_narrow(&self.enclosure, overestimation);
    }
}

/// A root that is multiple, or at which the equations are not smooth.
#[derive(Clone, Debug)]
pub(crate) struct SingularRoot {
    /// Where it is, as nearly as could be told.
    pub place: Cell<Big>,
    /// The cluster that is put down to it.
    pub cluster: Cell<Big>,
    pub multiplicity: Option<usize>,
}

/// The middle of a cell, with 0 for each coordinate that cannot be told from it.
pub(crate) fn tidy<E: Endpoint>(cell: &[Interval<E>]) -> Vec<f64> {
    let coordinate =
        |x: &Interval<E>| if x.contains(0.0) { 0.0 } else { x.middle().double(Round::Near) };
    cell.iter().map(coordinate).collect()
}
