//! Long and dense Chebyshev series with known roots: `T_n - c` times a series that has none.

use std::collections::BTreeMap;

use chebyshev_varieties::Basis;
use malachite_base::rounding_modes::RoundingMode::Nearest;

use super::case::{Case, Input, Root, Terms};
use super::draw::Draw;
use super::exact::{Precision, Q, ratio, rounded, two_to};
use super::polynomials::{METHODS, UNIVARIATE_METHODS};

const LOW: Precision = Precision::LOW;

/// A series in two variables, of which the second may be absent.
type Series = BTreeMap<[i64; 2], Q>;

/// By `2 T_j T_k = T_{j+k} + T_{|j-k|}` along `axis`: the product with `T_n - c`.
fn times_level(p: &Series, axis: usize, n: i64, c: &Q) -> Series {
    let mut product = Series::new();
    for (exponent, coefficient) in p {
        let k = exponent[axis];
        for (degree, factor) in [(k + n, ratio(1, 2)), ((k - n).abs(), ratio(1, 2)), (k, -c)] {
            let mut exponent = *exponent;
            exponent[axis] = degree;
            *product.entry(exponent).or_default() += factor * coefficient;
        }
    }
    product
}

/// A dense series that is positive on the cube, since 1 outweighs its other coefficients. They have
/// ten bits, and fall by `decay` bits in all to a plateau like an interpolant's rounding noise.
fn positive(draw: &mut Draw, degrees: [i64; 2], decay: i64) -> Series {
    let count = (degrees[0] + 1) * (degrees[1] + 1);
    let (mut series, plateau) = (Series::new(), (2 * degrees[0].max(degrees[1]) / 3).max(1));
    for exponent in (0..=degrees[0]).flat_map(|j| (0..=degrees[1]).map(move |k| [j, k])) {
        let fall = decay * (exponent[0] + exponent[1]).min(plateau) / plateau;
        let size = two_to(-fall - 10 - i64::from(count.ilog2()));
        series.insert(exponent, size * Q::from(draw.integer(-511, 511)));
    }
    series.insert([0, 0], 1.into());
    series
}

/// The terms, if doubles hold them all.
fn terms(series: &Series, variables: usize, scale: &Q) -> Option<Terms> {
    let term = |(a, c): (&[i64; 2], &Q)| {
        Some((a[..variables].to_vec(), f64::try_from(&(c * scale)).ok()?))
    };
    series.iter().map(term).collect()
}

/// A level with an odd numerator over 64. Then `T_n = c` and `T_m = d` share no root for `n ≠ m`:
/// `T_m(c)` and `T_n(d)` would be equal, but their denominators differ.
fn level(draw: &mut Draw) -> Q {
    ratio(2 * draw.integer(-32, 31) + 1, 64)
}

/// The `n` roots of `T_n + δ T_N = c`, for a tail with `δ N / n < 2^-38`. Each step of the fixed-point
/// iteration on `nθ = ±acos(c - δ cos Nθ) + 2πk` then gains 35 bits.
fn crossings(n: i64, c: &Q, tail: Option<&(i64, Q)>) -> Vec<Q> {
    let (pi, first) = (LOW.pi(), LOW.acos(c));
    let root = |k: i64| {
        let angle =
            |arc: &Q| (&pi * Q::from(k + k % 2) + arc * Q::from(1 - 2 * (k % 2))) / Q::from(n);
        let step = |theta: Q, (degree, size): &(i64, Q)| {
            angle(&LOW.acos(&(c - size * LOW.cos(&(theta * Q::from(*degree))))))
        };
        LOW.cos(&tail.into_iter().cycle().take(2).fold(angle(&first), step))
    };
    (0..n).map(root).collect()
}

/// The box `[-1, 1]^m`, or a part of it.
fn finish(draw: &mut Draw, equations: Vec<Terms>, roots: Vec<Root>) -> Case {
    let m = equations.len();
    let interval = |_| match draw.integer(-100, 300) {
        lo @ ..100 => [ratio(lo, 100), ratio(draw.integer(lo + 1, 100), 100)],
        _ => [(-1).into(), 1.into()],
    };
    let region = Some((0..m).map(interval).collect());
    let case = Case::new(Input::Series(Basis::Tensor, equations), roots, vec![1.into(); m]);
    let mut case = Case { region, error: LOW.error(), ..case };
    if draw.chance(0.2) {
        draw.end_at_root(&mut case);
    }
    draw.options(&mut case, &[]);
    Case { digits: case.digits.filter(|&digits| digits <= 20 && case.roots.len() < 200), ..case }
}

/// A degree from 50 to 3200, most often a low one.
pub(super) fn long(draw: &mut Draw) -> Case {
    let n = (50.0 * 64f64.powf(draw.0.uniform().powi(3))) as i64;
    let (c, one) = (level(draw), Series::from([([0, 0], 1.into())]));
    let simple = |roots: Vec<Q>| roots.into_iter().map(|x| Root::real(x, 1));
    let (mut series, mut roots, mut tail) = (one, Vec::new(), None);
    match draw.integer(0, 9) {
        0 => {}
        1 | 2 => tail = Some((n + draw.integer(1, n), two_to(-draw.integer(40, 70)))),
        // Below half the degree, no two terms of the product meet.
        3..=6 => {
            let decay = draw.integer(30, 60);
            series = positive(draw, [(n - 1) / 2, 0], decay);
        }
        style => {
            let (degree, m, d) = (draw.integer(1, n), draw.integer(1, 40), level(draw));
            series = times_level(&positive(draw, [degree, 0], 8), 0, m, &d);
            let is_double = style == 9 && m < 6;
            if is_double {
                series = times_level(&series, 0, m, &d);
            }
            roots.extend(
                crossings(m, &d, None)
                    .into_iter()
                    .map(|x| Root::real(x, 1 + usize::from(is_double))),
            );
        }
    }
    series = times_level(&series, 0, n, &c);
    series.extend(tail.clone().map(|(degree, size)| ([degree, 0], size)));
    roots.extend(simple(crossings(n, &c, tail.as_ref())));
    match terms(&series, 1, &two_to(draw.pick(&[0, 0, 0, 0, -900, -40, 40, 900]))) {
        Some(terms) => finish(draw, vec![terms], roots),
        None => long(draw),
    }
}

/// Two combinations of `(T_n(x) - c) p` and `(T_m(y) - d) q`, whose roots in the square form a grid.
fn grid(draw: &mut Draw, most: i64, is_dense: bool) -> (Vec<Terms>, Vec<Root>) {
    let decay = draw.pick(&[0, 10, 30]);
    let [(f, xs), (g, ys)] = [0, 1].map(|axis| {
        let degrees = [(); 2].map(|()| if is_dense { draw.integer(1, most) } else { 0 });
        let (n, c) = (draw.integer(1, most), level(draw));
        (times_level(&positive(draw, degrees, decay), axis, n, &c), crossings(n, &c, None))
    });
    let s = draw.integer(-2, 2);
    let equations = [s, s + 1].map(|weight| {
        let mut sum = f.clone();
        g.iter().for_each(|(a, c)| *sum.entry(*a).or_default() += c * Q::from(weight));
        terms(&sum, 2, &1.into())
    });
    let points =
        xs.iter().flat_map(|x| ys.iter().map(move |y| vec![x.clone().into(), y.clone().into()]));
    match equations {
        [Some(f), Some(g)] => (vec![f, g], points.map(|point| Root::new(point, 1)).collect()),
        _ => grid(draw, most, is_dense),
    }
}

pub(super) fn dense(draw: &mut Draw) -> Case {
    let most = draw.pick(&[4, 4, 8, 8, 16, 32]);
    let (equations, roots) = grid(draw, most, true);
    finish(draw, equations, roots)
}

/// Short series whose roots are all known, for the methods that find all complex ones.
pub(super) fn short(draw: &mut Draw) -> Case {
    let (equations, roots) = if draw.chance(0.4) {
        grid(draw, 4, false)
    } else {
        let (mut series, mut roots) = (Series::from([([0, 0], 1.into())]), Vec::new());
        let first = draw.integer(1, 12);
        for n in [first, first + draw.integer(1, 12)] {
            let c = level(draw);
            series = times_level(&series, 0, n, &c);
            roots.extend(crossings(n, &c, None).into_iter().map(|x| Root::real(x, 1)));
        }
        let term = |(a, c): (&[i64; 2], &Q)| (vec![a[0]], rounded(c, Nearest));
        // The coefficients have at most 14 bits.
        (vec![series.iter().map(term).collect()], roots)
    };
    let mut case = finish(draw, equations, roots);
    case.region = case.region.filter(|_| draw.chance(0.3));
    let methods: &[_] = if case.units.len() == 1 { &UNIVARIATE_METHODS } else { &METHODS };
    draw.options(&mut case, methods);
    Case { digits: case.digits.filter(|&digits| digits <= 20), ..case }
}
