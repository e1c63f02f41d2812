//! Polynomial systems that are products of known factors.

use chebyshev_varieties::{Basis, Complex64, Method};

use super::case::{Case, Input, Multiplicity, NAMES, Root};
use super::draw::Draw;
use super::exact::{Q, Z, ratio, ten_to, text, two_to};

pub(super) const METHODS: [Method; 2] = [Method::Eigen, Method::Homotopy];
pub(super) const UNIVARIATE_METHODS: [Method; 3] =
    [Method::Eigen, Method::Homotopy, Method::Aberth];

pub(super) fn power(base: String, exponent: usize) -> String {
    if exponent == 1 { base } else { format!("{base}^{exponent}") }
}

pub(super) fn times(factor: &Q, rest: &str) -> String {
    if *factor == 1 { rest.into() } else { format!("{}*{rest}", text(factor)) }
}

/// A polynomial in `u` with roots of about this size, and those roots with their multiplicities.
pub(super) fn product(
    draw: &mut Draw,
    u: &str,
    size: &Q,
    most: i64,
    is_hard: bool,
) -> (String, Vec<(Z, usize)>) {
    let (mut factors, mut roots) = (Vec::new(), Vec::new());
    for (root, k) in draw.roots(most, is_hard) {
        factors.push(power(format!("({u}-{})", text(&(&root * size))), k));
        roots.push(((root * size).into(), k));
    }
    if draw.chance(0.1 * most as f64) {
        let (closest, k) = if is_hard { (12, draw.pick(&[1, 1, 2])) } else { (1, 1) };
        let (re, im) = (draw.number() * size, ten_to(-draw.integer(0, closest)) * size);
        factors.push(power(format!("(({u}-{})^2+{}^2)", text(&re), text(&im)), k));
        roots.extend([im.clone(), -im].map(|im| (Z { re: re.clone(), im }, k)));
    }
    (factors.join("*"), roots)
}

fn variable(j: usize, is_tensor: bool) -> String {
    if is_tensor { format!("T(1,{})", NAMES[j]) } else { NAMES[j].into() }
}

pub(super) fn finish(draw: &mut Draw, mut case: Case, in_box: f64) -> Case {
    if draw.chance(in_box) {
        draw.region(&mut case);
    }
    let methods: &[_] = if case.units.len() == 1 { &UNIVARIATE_METHODS } else { &METHODS };
    draw.options(&mut case, methods);
    case
}

fn one_variable(draw: &mut Draw) -> Case {
    let (unit, is_hard) = (draw.scale(0.4), draw.chance(0.7));
    let x = variable(0, draw.chance(0.4));
    let (mut f, roots) = product(draw, &x, &unit, 3, is_hard);
    let mut roots: Vec<_> = roots.into_iter().map(|(z, k)| Root::new(vec![z], k)).collect();
    // One more root on a scale of its own.
    let stray = draw.scale(0.15) * ratio(7, 11);
    if stray != ratio(7, 11) {
        f += &format!("*({x}-{})", text(&stray));
        roots.push(Root::real(stray, 1));
    }
    Case::new(Input::Text(vec![times(&draw.scale(0.2), &f)]), roots, vec![unit])
}

pub(super) fn univariate(draw: &mut Draw) -> Case {
    let case = one_variable(draw);
    finish(draw, case, 0.45)
}

/// Coordinates `u_i = x_i/unit_i + Σ_{k<i} a_ik u_k^{p_ik}`, with the variables in any order. The map is
/// a polynomial one with a polynomial inverse, so it keeps multiplicities.
pub(super) struct Shear {
    pub units: Vec<Q>,
    pub coordinates: Vec<String>,
    order: Vec<usize>,
    terms: Vec<Vec<(i64, usize)>>,
}

impl Shear {
    pub(super) fn new(draw: &mut Draw, m: usize, is_tensor: bool, bent: f64) -> Self {
        let is_scaled = draw.chance(0.3);
        let units: Vec<_> = (0..m).map(|_| draw.scale(if is_scaled { 0.7 } else { 0.0 })).collect();
        let mut order: Vec<_> = (0..m).collect();
        draw.shuffle(&mut order);
        let (mut coordinates, mut terms) = (Vec::<String>::new(), Vec::new());
        for &j in &order {
            let mut u = times(&(Q::from(1) / &units[j]), &variable(j, is_tensor));
            let mut row = Vec::new();
            for earlier in &coordinates {
                let (a, p) = (draw.integer(-2, 2), 1 + usize::from(draw.chance(bent)));
                if a != 0 {
                    u += &format!("+{}", times(&a.into(), &power(earlier.clone(), p)));
                }
                row.push((a, p));
            }
            coordinates.push(format!("({u})"));
            terms.push(row);
        }
        Self { units, coordinates, order, terms }
    }

    /// The point with these coordinates `u`.
    pub(super) fn point(&self, u: &[Z]) -> Vec<Z> {
        let mut point = vec![Z::default(); u.len()];
        for (i, &j) in self.order.iter().enumerate() {
            let x = self.terms[i].iter().zip(u).fold(u[i].clone(), |x, (&(a, p), u)| {
                x.plus(&if p == 1 { u.clone() } else { u.times(u) }.scaled(&(-a).into()))
            });
            point[j] = x.scaled(&self.units[j]);
        }
        point
    }
}

/// Adds multiples of equations to others, rescales and permutes them, which changes no solution.
pub(super) fn mixed(draw: &mut Draw, mut equations: Vec<String>) -> Input {
    for _ in 0..draw.integer(0, 2) {
        draw.shuffle(&mut equations);
        let multiple = times(&draw.pick(&[-2, -1, 1, 3]).into(), &format!("({})", equations[1]));
        equations[0] += &format!("+{multiple}");
    }
    let mut equations: Vec<_> =
        equations.iter().map(|f| times(&draw.scale(0.1), &format!("({f})"))).collect();
    draw.shuffle(&mut equations);
    Input::Text(equations)
}

fn several_variables(draw: &mut Draw) -> Case {
    let (m, is_tensor) = (draw.pick(&[2, 2, 2, 2, 3]), draw.chance(0.4));
    let shear = Shear::new(draw, m, is_tensor, if m == 2 { 0.15 } else { 0.0 });
    let (mut equations, mut grid) = (Vec::new(), vec![(Vec::new(), 1)]);
    let hard = draw.0.below(2 * m);
    for (i, u) in shear.coordinates.iter().enumerate() {
        let is_hard = i == hard || hard < m && draw.chance(0.1);
        let (f, roots) = product(draw, u, &1.into(), 2, is_hard);
        equations.push(f);
        let extend = |(point, k): &(Vec<Z>, usize), (z, l): &(Z, usize)| {
            ([&point[..], std::slice::from_ref(z)].concat(), k * l)
        };
        grid = grid.iter().flat_map(|known| roots.iter().map(|root| extend(known, root))).collect();
    }
    // Larger systems would take most of the audit's time.
    if grid.iter().map(|root| root.1).sum::<usize>() > 16 {
        return several_variables(draw);
    }
    let roots = grid.iter().map(|(u, k)| Root::new(shear.point(u), *k)).collect();
    Case::new(mixed(draw, equations), roots, shear.units)
}

pub(super) fn systems(draw: &mut Draw) -> Case {
    let case = several_variables(draw);
    finish(draw, case, 0.4)
}

pub(super) fn ends(draw: &mut Draw) -> Case {
    let case = if draw.chance(0.75) { one_variable(draw) } else { several_variables(draw) };
    let mut case = finish(draw, case, 1.0);
    draw.end_at_root(&mut case);
    case
}

/// The roots as another program might give them: perturbed, and some lost, repeated or made up.
pub(super) fn certify(draw: &mut Draw) -> Case {
    let case = if draw.chance(0.7) { one_variable(draw) } else { several_variables(draw) };
    let case = finish(draw, case, 0.2);
    let (mut points, noise) = (Vec::new(), draw.pick(&[0.0, 0.0, 1e-15, 1e-9, 1e-5]));
    for root in case.roots.iter().filter(|root| case.region.is_none() || root.is_real()) {
        for _ in 0..draw.pick(&[0, 1, 1, 1, 1, 1, 1, 1, 1, 2]) {
            points.push(
                root.point.iter().map(|z| z.double() * (1.0 + noise * draw.0.normal())).collect(),
            );
        }
    }
    if points.is_empty() || draw.chance(0.2) {
        points.push(
            case.unit_doubles()
                .iter()
                .map(|unit| Complex64::from(unit * draw.0.normal()))
                .collect(),
        );
    }
    draw.shuffle(&mut points);
    Case { points: Some(points), method: None, ..case }
}

/// `(v - c) f(u) = (v - c) g(v) = 0`: a line or a parabola, and the isolated roots off it.
pub(super) fn curves(draw: &mut Draw) -> Case {
    let is_tensor = draw.chance(0.4);
    let (shear, c) = (Shear::new(draw, 2, is_tensor, 0.2), draw.number());
    let hard = draw.0.below(4);
    let [(f, us), (g, vs)] =
        [0, 1].map(|i| product(draw, &shear.coordinates[i], &1.into(), 1, i == hard));
    let (mut roots, level) = (Vec::new(), Z::from(c.clone()));
    for (u, k) in &us {
        let off = vs.iter().filter(|(v, _)| *v != level);
        roots.extend(off.map(|(v, l)| Root::new(shear.point(&[u.clone(), v.clone()]), k * l)));
    }
    for k in -3..=3 {
        let point = shear.point(&[ratio(2 * k + 1, 7).into(), level.clone()]);
        roots.push(Root { multiplicity: Multiplicity::OnCurve, ..Root::new(point, 0) });
    }
    let equations = [f, g].map(|f| format!("({}-{})*{f}", shear.coordinates[1], text(&c)));
    let case = Case::new(mixed(draw, equations.to_vec()), roots, shear.units);
    finish(draw, case, 0.1)
}

/// `T_{kω_i}(t) = c_i` for the root system A2. The orbit sums `t_i = Θ_{ω_i}(v)` are twice the sums of
/// three numbers whose product is 1 and of their inverses, and `T_{kω_i}` raises those to the power `k`.
/// So the `k²` solutions come from multiplying the numbers by `k`-th roots of unity.
pub(super) fn root_system(draw: &mut Draw) -> Case {
    let (k, [a, b]) = (draw.pick(&[2, 4]), [(); 2].map(|()| draw.integer(-2, 2)));
    if a == b || 2 * a == -b || 2 * b == -a {
        return root_system(draw);
    }
    let sums = |v: Z, w: Z| {
        let three = [v.times(&w).inverse(), v, w];
        let sum = |terms: [Z; 3]| terms[0].plus(&terms[1]).plus(&terms[2]).scaled(&2.into());
        vec![sum(three.clone()), sum(three.each_ref().map(Z::inverse))]
    };
    let turned = |exponent: i64, turns: i64| {
        let (re, im) = [(1, 0), (0, 1), (-1, 0), (0, -1)][(turns * 4 / k) as usize];
        Z { re: re.into(), im: im.into() }.scaled(&two_to(exponent))
    };
    let roots =
        (0..k * k).map(|n| Root::new(sums(turned(a, n / k), turned(b, n % k)), 1)).collect();
    // These have at most 33 bits, so the sums below are exact.
    let c: Vec<_> =
        sums(two_to(k * a).into(), two_to(k * b).into()).iter().map(|c| c.double().re).collect();
    let (s, scale) = (draw.integer(-2, 2) as f64, 2f64.powi(draw.pick(&[0, 0, -700, 60, 900])));
    let equation =
        |p: f64, q: f64| vec![(vec![k, 0], p), (vec![0, k], q), (vec![0, 0], -p * c[0] - q * c[1])];
    let basis = Basis::RootSystem("A2".parse().expect("A2 is a root system"));
    let input = Input::Series(basis, vec![equation(1.0, s), equation(scale, scale * (s + 1.0))]);
    finish(draw, Case::new(input, roots, vec![1.into(); 2]), 0.3)
}
