//! What evaluating formulas costs, in units of [work](crate::work).

use cheb_formula::{Formulas, Step};

use crate::work::SECOND;

/// No single evaluation is begun that would take more work than this, since it cannot be stopped. A limit.
pub(crate) const LONGEST_EVALUATION: u64 = 8 * SECOND;

/// The work of evaluating a jet of this length in this precision. The figures are nanoseconds, measured.
pub(crate) fn evaluation_cost(formulas: &Formulas, bits: u32, length: usize) -> u64 {
    let (bits, products) = (u64::from(bits), (length * (length + 1) / 2) as u64);
    let (product, function) = match bits {
        ..=53 => (10, 60),
        _ => (600 + bits * bits / 2000, 20_000 + 100 * bits + bits * bits / 4),
    };
    let cost = |step: &Step| match *step {
        Step::Apply(..) | Step::RealPower(..) => function + 3 * products * product,
        Step::Special(ref special, _) => {
            // A series has about a term for each bit, and a recurrence a step for each order.
            let terms = 2 * bits + u64::from(special.degree());
            4 * function + (3 * terms + length as u64 * products) * product
        }
        Step::Chebyshev(..) if bits > 53 => 0,
        Step::Chebyshev(_, k) | Step::SecondKind(_, k) => {
            function + 4 * u64::from((k + 1).ilog2()) * products * product
        }
        Step::Power(_, n) => 2 * u64::from((n + 1).ilog2()) * products * product,
        Step::Multiply(..) | Step::Reciprocal(_) => products * product / 2,
        _ => length as u64 * product / 3,
    };
    // In big floats each T_k comes from a chain of lower ones, which the terms of a series share.
    let degrees = formulas.steps().iter().filter_map(|step| match *step {
        Step::Chebyshev(_, k) if bits > 53 => Some(u64::from(k)),
        _ => None,
    });
    let apart: u64 = degrees.clone().map(|k| 2 * u64::from((k + 1).ilog2())).sum();
    let shared = degrees.clone().max().unwrap_or(0) * formulas.variables() as u64;
    let links = apart.min(shared.max(degrees.count() as u64));
    formulas.steps().iter().map(cost).sum::<u64>() + links * 3 * (products + 2) * product
}
