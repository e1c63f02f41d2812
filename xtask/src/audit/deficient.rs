//! Systems with fewer solutions than Bernstein's bound, whose completeness needs a count of its own.

use chebyshev_varieties::ideal::modular::Field;
use chebyshev_varieties::poly::Random;

use super::case::{Case, Multiplicity, NAMES, Root};
use super::draw::Draw;
use super::exact::{Q, Z, ratio, text};
use super::polynomials::{Shear, finish, mixed};

/// `X = α`, `XY = αβ`, and so on, for `X = T_a(x)`, `Y = T_b(y)`. With `α = T_a((z + 1/z)/2)`, the `x` come
/// from multiplying `z` by the `a`-th roots of unity. A `z` of 1 gives multiple roots.
pub(super) fn sparse(draw: &mut Draw) -> Case {
    let m = draw.pick(&[2, 2, 3]);
    let cosine = |z: &Z| z.plus(&z.inverse()).scaled(&ratio(1, 2));
    let (mut product, mut value) = (Vec::new(), Q::from(1));
    let (mut equations, mut roots) = (Vec::new(), vec![Root::new(Vec::new(), 1)]);
    for name in &NAMES[..m] {
        let degree = draw.pick(&[1, 2, 4][..5 - m]);
        let z = ratio(draw.pick(&[1, 2, 3, -5, 7]), draw.pick(&[1, 1, 4]));
        let power = (0..degree).fold(Q::from(1), |power, _| power * &z);
        product.push(format!("T({degree},{name})"));
        value *= cosine(&power.into()).re;
        equations.push(format!("{}-{}", product.join("*"), text(&value)));
        let mut xs: Vec<(Z, usize)> = Vec::new();
        for &(re, im) in [(1, 0), (0, 1), (-1, 0), (0, -1)].iter().step_by(4 / degree) {
            let x = cosine(&Z { re: re.into(), im: im.into() }.scaled(&z));
            match xs.iter_mut().find(|known| known.0 == x) {
                Some(known) => known.1 += 1,
                None => xs.push((x, 1)),
            }
        }
        let extend = |root: &Root, (x, k): &(Z, usize)| {
            let Multiplicity::Of(known) = root.multiplicity else { unreachable!("it was made so") };
            Root::new([&root.point[..], std::slice::from_ref(x)].concat(), known * k)
        };
        roots = roots.iter().flat_map(|root| xs.iter().map(|x| extend(root, x))).collect();
    }
    let case = Case::new(mixed(draw, equations), roots, vec![1.into(); m]);
    finish(draw, case, 0.2)
}

/// Modulo the first primes of its seed, the system loses a root to infinity, merges two, gains a curve or
/// loses one. Or it has no root at all.
pub(super) fn fooling(draw: &mut Draw) -> Case {
    let seed = draw.0.below(1000) as u64;
    let mut random = Random::new(seed);
    let primes = (0..draw.integer(1, 3)).map(|_| Q::from(Field::random(&mut random).prime()));
    let p: Q = primes.product();
    let (style, is_tensor, a) = (draw.integer(0, 4), draw.chance(0.4), draw.number());
    let b = &a + ratio(draw.integer(1, 9), 7);
    let shear = Shear::new(draw, if style == 3 { 3 } else { 2 }, is_tensor, 0.0);
    let (u, v, one) = (&shear.coordinates[0], &shear.coordinates[1], Q::from(1));
    let factor = |root: &Q| format!("({u}-{})", text(root));
    let (pair, near) = (format!("{}*{}", factor(&a), factor(&b)), factor(&(&a - &p)));
    let (equations, points) = match style {
        0 => (
            vec![pair, format!("{near}*{v}-1")],
            vec![vec![a.clone(), &one / &p], vec![b.clone(), &one / (&b - &a + &p)]],
        ),
        1 => (
            vec![format!("{}*{near}", factor(&a)), format!("{}*{v}-1", factor(&b))],
            vec![vec![a.clone(), &one / (&a - &b)], vec![&a - &p, &one / (&a - &p - &b)]],
        ),
        2 => (vec![pair, format!("{near}*({v}-1)")], vec![vec![a, one.clone()], vec![b, one]]),
        3 => {
            let (w, tilted) = (&shear.coordinates[2], text(&(&p + &one)));
            let planes = [format!("{u}+{v}+{w}-1"), format!("{u}+{tilted}*{v}+{w}-2")];
            let line = (-1..=1).map(|k| vec![k.into(), &one / &p, Q::from(1 - k) - &one / &p]);
            ([&planes[..], &[planes.join("+")]].concat(), line.collect())
        }
        _ => (vec![format!("{u}*{v}-1"), format!("{u}*{v}-{}", text(&(p + one)))], Vec::new()),
    };
    let root = |point: Vec<Q>| Root {
        multiplicity: if style == 3 { Multiplicity::OnCurve } else { Multiplicity::Of(1) },
        ..Root::new(shear.point(&point.into_iter().map(Z::from).collect::<Vec<_>>()), 1)
    };
    let roots = points.into_iter().map(root).collect();
    let case = Case::new(mixed(draw, equations), roots, shear.units);
    Case { seed, ..finish(draw, case, 0.0) }
}
