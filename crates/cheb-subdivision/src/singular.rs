//! What a cluster holds that subdivision could not resolve, judged in high precision but without proof.

use cheb_poly::Random;
use cheb_roots::internal::{Big, Domain, Endpoint, FormulaEvaluator, Round};
use cheb_roots::{Formulas, Interval};

use crate::cell;
use crate::descent::{descend, sampler};

/// Enough to place a root of multiplicity 10 to `TOLERANCE`.
const BITS: u32 = 1024;

/// Descent stops at this share of the cluster's size.
const TOLERANCE: f64 = 1e-24;

pub(crate) enum Contents {
    /// Zeros pass through each neighbourhood of some zero.
    NotFinite,
    /// The distinct zeros that were reached.
    Zeros(Vec<Vec<Big>>),
}

/// Descends from several points of the cluster, and from points at several distances from the first
/// zero. On a curve, those land next to the zero rather than on it.
pub(crate) fn examine(
    formulas: &Formulas,
    hull: &[Interval],
    starts: &[Vec<f64>],
    random: &mut Random,
) -> Contents {
    let zero = Big::zero(BITS);
    let scales: Vec<_> = hull.iter().map(Interval::width).collect();
    let (mut sample_at, bounds) = (sampler(formulas, &zero), cell::inflated(hull, 4.0));
    let mut reach = |start: Vec<Big>| {
        descend(&mut sample_at, start, &scales, &bounds, TOLERANCE).map(|zero| zero.point)
    };
    let gap = |a: &[Big], b: &[Big]| {
        let gaps =
            a.iter().zip(b).zip(&scales).map(|((a, b), scale)| {
                a.difference(b, Round::Near).double(Round::Near).abs() / scale
            });
        gaps.fold(0.0, f64::max)
    };
    let mut nudged = |point: &[Big], distance: f64| -> Vec<Big> {
        let offsets = scales.iter().map(|scale| zero.exactly(distance * scale * random.normal()));
        point.iter().zip(offsets).map(|(x, offset)| x.sum(&offset, Round::Near)).collect()
    };
    let mut zeros: Vec<Vec<Big>> = Vec::new();
    for start in starts {
        let start: Vec<_> = start.iter().map(|&x| zero.exactly(x)).collect();
        // At the edge of a domain, the start may lie on the wrong side.
        let mut tries = [1e-3, 0.1, 0.2, 0.2, 0.3, 0.3, 0.4, 0.4].into_iter();
        let Some(found) = tries.find_map(|distance| reach(nudged(&start, distance))) else {
            continue;
        };
        if zeros.iter().any(|known| gap(known, &found) < 1e-12) {
            continue;
        }
        let mut neighbours = 0;
        for distance in [1e-2, 1e-5, 1e-8] {
            let Some(other) =
                reach(nudged(&found, distance)).filter(|other| gap(other, &found) >= 1e-12)
            else {
                continue;
            };
            neighbours += usize::from(gap(&other, &found) < 10.0 * distance);
            if zeros.iter().all(|known| gap(known, &other) >= 1e-12) {
                zeros.push(other);
            }
        }
        if neighbours >= 2 {
            return Contents::NotFinite;
        }
        zeros.push(found);
    }
    zeros.retain(|point| is_bounded_near(formulas, point, &scales));
    Contents::Zeros(zeros)
}

/// Descent also converges to a point such as 0 for `x·log x`, where an equation is not defined.
fn is_bounded_near(formulas: &Formulas, point: &[Big], scales: &[f64]) -> bool {
    let around =
        |(x, scale): (&Big, &f64)| Interval::point(x.clone()).widened(&x.exactly(1e-18 * scale));
    let mut evaluator = FormulaEvaluator::new(formulas, &point[0].exactly(0.0));
    evaluator.evaluate(&point.iter().zip(scales).map(around).collect::<Vec<_>>()) != Domain::Empty
        && (0..point.len()).all(|i| evaluator.value(i).width().is_finite())
}
