//! Proved roots: telling them apart, placing them against the boundary, and writing them out.

use cheb_poly::Region;
use cheb_roots::internal::{
    Big, Domain, Endpoint, FormulaEvaluator, Real, Round, bits_for_digits, decimal, overlapping,
};
use cheb_roots::{Interval, Note, Solution};
use num_complex::Complex64;

use crate::cell::{self, Cell};
use crate::problem::Problem;

/// The precision at which a root is compared with the boundary.
const BOUNDARY_BITS: u32 = 128;

/// A simple root, proved to lie in `enclosure` and to be the only one in `sole_in`.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub point: Vec<f64>,
    pub enclosure: Cell,
    pub sole_in: Cell,
}

impl Root {
    pub(crate) fn of<E: Endpoint>(enclosure: &[Interval<E>], sole_in: Cell) -> Self {
        Self { point: cell::nearest(enclosure), enclosure: cell::doubles(enclosure), sole_in }
    }
}

/// The pairs of cells that meet.
pub(crate) fn meeting<'a>(cells: impl Iterator<Item = &'a Cell>) -> Vec<(usize, usize)> {
    let cells: Vec<_> = cells.collect();
    let centres: Vec<Vec<Complex64>> =
        cells.iter().map(|cell| cell.iter().map(|x| x.middle().into()).collect()).collect();
    let radius = |cell: &Cell| cell.iter().map(Interval::width).fold(0.0, f64::max);
    let mut pairs =
        overlapping(centres.iter().zip(&cells).map(|(centre, cell)| (&centre[..], radius(cell))));
    pairs.retain(|&(a, b)| cell::meets(cells[a], cells[b]));
    pairs
}

/// Drops the copies of roots that lie on cuts. Where two may or may not be one, the first is kept and
/// the cell around both is returned as unresolved.
pub(crate) fn deduplicate(problem: &impl Problem, roots: &mut Vec<Root>) -> Vec<Cell> {
    let (mut is_copy, mut unresolved) = (vec![false; roots.len()], Vec::new());
    for (first, second) in meeting(roots.iter().map(|root| &root.enclosure)) {
        if is_copy[first] || is_copy[second] {
            continue;
        }
        let (a, b) = (&roots[first], &roots[second]);
        let both = cell::hull(&a.enclosure, &b.enclosure);
        is_copy[second] = true;
        if !(cell::is_within(&a.enclosure, &b.sole_in)
            || cell::is_within(&b.enclosure, &a.sole_in)
            || problem.is_injective(&both))
        {
            unresolved.push(both);
        }
    }
    let mut is_copy = is_copy.into_iter();
    roots.retain(|_| is_copy.next() == Some(false));
    unresolved
}

pub(crate) fn clamped(point: &[f64], region: &Region) -> Vec<f64> {
    point.iter().zip(region.intervals()).map(|(x, &[lo, hi])| x.clamp(lo, hi)).collect()
}

/// The root with its point moved into the box, or `None` if it is proved to lie outside. The note says
/// that it could be placed on neither side.
pub(crate) fn place(
    problem: &impl Problem,
    mut root: Root,
    region: &Region,
    whole: &[Interval],
) -> Option<(Root, Option<Note>)> {
    let mut note = None;
    if !cell::is_within(&root.enclosure, whole) {
        cell::meets(&root.enclosure, whole).then_some(())?;
        let sharp = problem.sharpen(&root, BOUNDARY_BITS);
        if let Some(sharp) = &sharp {
            let whole = cell::lifted(whole, &Big::zero(53));
            sharp
                .iter()
                .zip(&whole)
                .all(|(x, whole)| x.intersection(whole).is_some())
                .then_some(())?;
            root = Root::of(sharp, root.sole_in);
        }
        root.point = clamped(&tidy(&root), region);
        if !cell::is_within(&root.enclosure, whole) && !is_exact_root(problem, &root) {
            note = Some(Note::OnBoundary);
        }
    }
    root.point = clamped(&tidy(&root), region);
    Some((root, note))
}

/// A coordinate that cannot be told from zero is written as zero.
fn tidy(root: &Root) -> Vec<f64> {
    let small = 4.0 * f64::EPSILON * root.point.iter().fold(1.0, |most, x| x.abs().max(most));
    root.point
        .iter()
        .zip(&root.enclosure)
        .map(|(&x, bound)| if bound.contains(0.0) && x.abs() < small { 0.0 } else { x })
        .collect()
}

fn is_exact_root(problem: &impl Problem, root: &Root) -> bool {
    let zero = Big::zero(2 * BOUNDARY_BITS);
    let point: Vec<_> = root.point.iter().map(|&x| Interval::point(zero.exactly(x))).collect();
    let mut evaluator = FormulaEvaluator::new(problem.formulas(), &zero);
    root.point.iter().zip(&root.sole_in).all(|(&x, bound)| bound.contains(x) && bound.width() > 0.0)
        && evaluator.evaluate(&point) == Domain::Whole
        && (0..point.len()).all(|i| evaluator.value(i).magnitude() == zero)
}

pub(crate) fn solution(
    problem: &impl Problem,
    root: &Root,
    residual: f64,
    digits: Option<u32>,
) -> Solution {
    let distances = root
        .point
        .iter()
        .zip(&root.enclosure)
        .map(|(&x, bound)| (*bound - Interval::point(x)).magnitude());
    let radius = distances.fold(0.0, f64::max);
    let ball = cell::ball(&root.point, radius);
    let is_alone = cell::is_within(&ball, &root.sole_in) || problem.is_injective(&ball);
    let digits = digits.and_then(|digits| expansion(problem, root, digits));
    Solution::unproved(&root.point, residual, Some(1))
        .with_proof(is_alone.then_some(radius), digits)
}

fn expansion(problem: &impl Problem, root: &Root, digits: u32) -> Option<Vec<[String; 2]>> {
    let precisions = bits_for_digits(digits);
    precisions.into_iter().find_map(|bits| {
        let write = |x: &Interval<Big>| {
            let [lo, hi] = x.ends();
            Some([
                decimal(
                    &x.middle(),
                    hi.difference(lo, Round::Up).log2(),
                    digits,
                    bits == precisions[2],
                )?,
                "0".into(),
            ])
        };
        problem.sharpen(root, bits)?.iter().map(write).collect()
    })
}
