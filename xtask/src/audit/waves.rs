//! Cosine systems and other periodic equations, whose roots are known in closed form.

use malachite_base::num::arithmetic::traits::{Abs, Ceiling};

use super::case::{Case, Input, NAMES, Root};
use super::draw::Draw;
use super::exact::{Precision, Q, Z, ratio, ten_to, text};
use super::polynomials::{METHODS, mixed, power, times};

const HIGH: Precision = Precision::HIGH;

/// A polynomial in `cos(angle)`, with one of each pair `±angle` at which it vanishes. None is its own
/// partner, since `±1` is no root.
fn product(draw: &mut Draw, angle: &str, most: i64, is_hard: bool) -> (String, Vec<(Z, usize)>) {
    let mut values: Vec<_> =
        draw.roots(most, is_hard).into_iter().map(|(c, k)| (c * ratio(2, 7), k)).collect();
    values.retain(|(c, _)| c.abs() != 1);
    if values.is_empty() || is_hard && draw.chance(0.2) {
        let (near, far) =
            (ten_to(-draw.integer(2, 25)) * ratio(5, 11), ten_to(draw.integer(1, 330)));
        let c = draw.pick(&[Q::from(1) - &near, Q::from(1) + near, far]);
        values.push((c * Q::from(draw.pick(&[-1, 1])), 1));
    }
    let factors = values.iter().map(|(c, k)| power(format!("(cos({angle})-{})", text(c)), *k));
    let arccosine = |c: &Q| match c.abs() {
        size if size < 1 => HIGH.acos(c).into(),
        size => Z { re: if *c < 0 { HIGH.pi() } else { 0.into() }, im: HIGH.acosh(&size) },
    };
    (
        factors.collect::<Vec<_>>().join("*"),
        values.iter().map(|(c, k)| (arccosine(c), *k)).collect(),
    )
}

/// The numbers `x + n·period` from a little below `lo` to a little above `hi`.
fn translates(x: &Q, period: &Q, [lo, hi]: &[Q; 2]) -> Vec<Q> {
    let (from, to) = (lo - ratio(1, 100), hi + ratio(1, 100));
    let first = x + Q::from(((from - x) / period).ceiling()) * period;
    std::iter::successors(Some(first), |x| Some(x + period)).take_while(|x| *x <= to).collect()
}

/// The points `u + 2πk` in or next to a box.
fn images(u: &[Z], turn: &Q, region: &[[Q; 2]]) -> Vec<Vec<Z>> {
    u.iter().zip(region).fold(vec![Vec::new()], |points, (u, ends)| {
        let coordinates =
            translates(&u.re, turn, ends).into_iter().map(|re| Z { re, im: u.im.clone() });
        coordinates
            .flat_map(|z| {
                points.iter().map(move |point| [&point[..], std::slice::from_ref(&z)].concat())
            })
            .collect()
    })
}

/// An interval of about this width, which may be far from the origin.
fn window(draw: &mut Draw, width: i64) -> [Q; 2] {
    let far = if draw.chance(0.15) { ten_to(draw.integer(1, 12)) } else { 0.into() };
    let lo = far + draw.number() - Q::from(width / 2);
    [lo.clone(), lo + Q::from(draw.integer(1, width))]
}

/// `f(sin x) = 0`, or `f(sin(x + a y)) = g(sin y) = 0`, without a box.
pub(super) fn sines(draw: &mut Draw) -> Case {
    let (m, a, quarter) =
        (draw.pick(&[1, 1, 2]), draw.integer(-2, 2), Z::from(HIGH.pi() * ratio(1, 2)));
    let mut in_sines = |angle: &str, most: i64| {
        let is_hard = m == 1 && draw.chance(0.5);
        let (f, half) = product(draw, angle, most, is_hard);
        let both =
            |(z, k): &(Z, usize)| [1, -1].map(|sign| (quarter.plus(&z.scaled(&sign.into())), *k));
        (f.replace("cos", "sin"), half.iter().flat_map(both).collect::<Vec<_>>())
    };
    let (f, firsts) =
        in_sines(&if m == 1 { "x".into() } else { format!("x+{}", times(&a.into(), "y")) }, 3 - m);
    let (input, seconds) = match (m == 2).then(|| in_sines("y", 1)) {
        Some((g, seconds)) => (mixed(draw, vec![f, g]), seconds),
        None => (Input::Text(vec![f]), vec![(Z::default(), 1)]),
    };
    let (m, turn) = (m as usize, HIGH.pi() * Q::from(2));
    let root = |(first, k): &(Z, usize), (y, l): &(Z, usize)| {
        let u = [first.plus(&y.scaled(&(-a).into())), y.clone()];
        let mut images = images(&u[..m], &turn, &vec![[Q::from(-4), Q::from(4)]; m]);
        let point = images.swap_remove(0);
        Root { images, ..Root::new(point, k * l) }
    };
    let roots = firsts.iter().flat_map(|first| seconds.iter().map(|y| root(first, y))).collect();
    let mut case = Case { error: HIGH.error(), ..Case::new(input, roots, vec![1.into(); m]) };
    draw.options(&mut case, &METHODS);
    case
}

/// `f(cos(n x)) = 0`, or `f(cos(n x + a y)) = g(cos y) = 0`.
pub(super) fn cosine(draw: &mut Draw) -> Case {
    let (m, turn, is_hard) = (draw.pick(&[1, 1, 1, 2]), HIGH.pi() * Q::from(2), draw.chance(0.5));
    let (n, a) = (draw.pick(&[1, 1, 1, 2, 3]), if m == 2 { draw.integer(-2, 2) } else { 0 });
    let mut angle = times(&n.into(), NAMES[0]);
    if a != 0 {
        angle += &format!("+{}", times(&a.into(), NAMES[1]));
    }
    let (f, firsts) = product(draw, &angle, 3 - m as i64, is_hard);
    let (input, seconds) = if m == 1 {
        (Input::Text(vec![times(&draw.scale(0.1), &f)]), vec![(Z::default(), 1)])
    } else {
        let (g, half) = product(draw, NAMES[1], 1, false);
        let opposite = half.iter().map(|(y, k)| (y.scaled(&(-1).into()), *k));
        (mixed(draw, vec![f, g]), opposite.chain(half.clone()).collect())
    };
    let region: Option<Vec<_>> =
        draw.chance(0.5).then(|| (0..m).map(|_| window(draw, 12 / m as i64)).collect());
    let (mut roots, period) = (Vec::new(), vec![[Q::from(-4), Q::from(4)]; m]);
    for ((first, k), (y, l)) in
        firsts.iter().flat_map(|first| seconds.iter().map(move |y| (first, y)))
    {
        for turns in 0..n {
            let x = first.plus(&y.scaled(&(-a).into())).plus(&(&turn * Q::from(turns)).into());
            let u = [x.scaled(&ratio(1, n)), y.clone()];
            let pair = [1, -1].map(|sign| u.each_ref().map(|u| u.scaled(&sign.into())));
            let mut images = pair
                .iter()
                .flat_map(|u| images(&u[..m], &turn, region.as_ref().unwrap_or(&period)));
            if region.is_some() {
                roots.extend(images.map(|point| Root::new(point, k * l)));
            } else if let Some(point) = images.next() {
                roots.push(Root { images: images.collect(), ..Root::new(point, k * l) });
            }
        }
    }
    let mut case =
        Case { region, error: HIGH.error(), ..Case::new(input, roots, vec![1.into(); m]) };
    if draw.chance(0.2) {
        draw.end_at_root(&mut case);
    }
    draw.options(&mut case, &METHODS);
    case
}

/// A sine that meets or touches a level, or a tangent between its poles.
pub(super) fn periodic(draw: &mut Draw) -> Case {
    let (pi, frequency, phase) = (HIGH.pi(), ratio(draw.integer(1, 40), 4), draw.number());
    let (c, angle) = (draw.number(), format!("{}+{}", times(&frequency, "x"), text(&phase)));
    let (quarter, turn) = (&pi / Q::from(2), &pi * Q::from(2));
    let crossings = |c: Q| {
        let angles = [-1, 1].map(|sign| (&quarter + HIGH.acos(&c) * Q::from(sign), 1));
        (format!("sin({angle})-{}", text(&c)), angles.to_vec(), turn.clone())
    };
    let (equation, angles, period) = match draw.integer(0, 5) {
        0 => (format!("sin({angle})-1"), vec![(quarter.clone(), 2)], turn.clone()),
        1 => crossings(Q::from(1) - ten_to(-draw.integer(3, 24))),
        2 => (format!("tan({angle})-{}", text(&c)), vec![(HIGH.atan(&c), 1)], pi),
        3 => (format!("sin({angle})/cos({angle})-{}", text(&c)), vec![(HIGH.atan(&c), 1)], pi),
        _ => crossings(c / Q::from(4)),
    };
    let (ends, mut roots) = (window(draw, 6), Vec::new());
    for (angle, k) in angles {
        let all = translates(&((angle - &phase) / &frequency), &(&period / &frequency), &ends);
        roots.extend(all.into_iter().map(|x| Root::real(x, k)));
    }
    let case = Case::new(Input::Text(vec![equation]), roots, vec![1.into()]);
    let mut case = Case { region: Some(vec![ends]), error: HIGH.error(), ..case };
    if draw.chance(0.3) {
        draw.end_at_root(&mut case);
    }
    draw.options(&mut case, &[]);
    case
}
