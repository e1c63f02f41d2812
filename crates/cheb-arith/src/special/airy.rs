//! Airy's functions, through Bessel's away from 0.

use super::Cylinder::{I, J, K, Y};
use super::cylinder::hypergeometric;
use super::ode::Equation;
use super::{Pair, gamma, joined};
use crate::Interval;
use crate::interval::Endpoint;

/// For `x ≤ 0`, `Ai² + Bi²` is below the square of the first figure, and below `1/(π √|x|)` (9.8(iii)). So
/// `y'² + |x| y²`, which starts below the second figure, gains at most `2 √|x| / π`. Proofs rest on both.
const LARGEST_WAVE: f64 = 0.72;
const FIRST_ENERGY: f64 = 0.21;

/// Past this, the functions are only bounded by their values here. A limit.
const FAR: f64 = 5e4;

/// On the positive side the ends are computed unless the interval is this much shorter than the scale on which the
/// function changes. Tuned.
const THIN: f64 = 1e-4;

/// The value and the slope.
struct Airy {
    is_second: bool,
}

impl Pair for Airy {
    fn at<E: Endpoint>(&self, x: &Interval<E>) -> [Interval<E>; 2] {
        let (third, root_of_three) = (x.constant(3.0).inverse(), x.constant(3.0).root());
        if x.is_within(&x.span(-1.0, 1.0)) {
            // 9.2.3 to 9.2.6, 9.4.1 and 9.4.3.
            let w = x.powi(3).times(&third.powi(2));
            let sum = |thirds: f64| hypergeometric(&third.by(thirds), &w, false)[0].clone();
            let start = |thirds: f64| {
                let power = third.logarithm().times(&third.by(thirds)).exp();
                power.times(&gamma::reciprocal(&third.by(thirds), 1)[0])
            };
            let [value, slope] = match self.is_second {
                true => [start(2.0), start(1.0)].map(|c| c.times(&root_of_three)),
                false => [start(2.0), start(1.0).negated()],
            };
            return [
                value.times(&sum(2.0)).plus(&slope.times(x).times(&sum(4.0))),
                value.times(&x.powi(2).by(0.5)).times(&sum(5.0)).plus(&slope.times(&sum(1.0))),
            ];
        }
        // 9.6.1 to 9.6.9.
        let (size, root) = (x.abs(), x.abs().root());
        let zeta = size.times(&root).times(&third.by(2.0));
        [(1.0, root), (2.0, size)].map(|(thirds, factor)| {
            let of = |kind: super::Cylinder| kind.pair(&third.by(thirds), 0, &zeta)[0].clone();
            let sign = if thirds == 1.0 { -1.0 } else { 1.0 };
            factor.times(&match (x.is_positive(), self.is_second) {
                (true, false) => of(K).over(&x.pi().times(&root_of_three)).by(-sign),
                (true, true) => of(I).by(2.0).over(&root_of_three).plus(&of(K).over(&x.pi())),
                (false, false) => of(J).plus(&of(Y).by(sign).over(&root_of_three)).by(0.5),
                (false, true) => of(J).by(sign).over(&root_of_three).minus(&of(Y)).by(0.5),
            })
        })
    }

    fn loss(&self, x: f64, bits: u32) -> f64 {
        let zeta = x * x.sqrt() / 1.5;
        if K.is_small(zeta, bits) { 3.0 * zeta } else { 1.5 * x.log2() }
    }
}

pub(super) fn coefficients<E: Endpoint>(
    x: &Interval<E>,
    is_second: bool,
    length: usize,
) -> Vec<Interval<E>> {
    let (airy, far) = (Airy { is_second }, x.lo.exactly(FAR));
    let equation = Equation { p: vec![x.constant(0.0)], r: vec![x.clone(), x.constant(1.0)] };
    let reach = if x.is_positive() { THIN } else { 1.0 };
    let near =
        (x.hi <= far).then(|| equation.near_middle(x, reach, |x| airy.accurately(x))).flatten();
    let wide = || {
        // For x ≥ 0 both functions and their slopes are monotone.
        let limit = if is_second { x.span(f64::MAX, f64::INFINITY) } else { x.constant(0.0) };
        let at = |end: &E| match *end > far {
            true => airy.accurately(&far).map(|value| value.hull(&limit)).to_vec(),
            false => airy.accurately(end).to_vec(),
        };
        let right =
            x.part(0.0, f64::INFINITY).and_then(|x| joined(Some(at(&x.lo)), Some(at(&x.hi))));
        let left = x.part(f64::NEG_INFINITY, 0.0).map(|x| {
            let root = x.abs().root();
            let value = root.times(&x.pi()).inverse().root().either_way();
            let slope = root.by(2.0).over(&x.pi()).shifted(FIRST_ENERGY).root().either_way();
            vec![value.clipped(-LARGEST_WAVE, LARGEST_WAVE), slope]
        });
        joined(left, right)?.try_into().ok()
    };
    equation
        .continued(near.or_else(wide).unwrap_or_else(|| [x.everything(), x.everything()]), length)
}
