//! Random formulas: products of factors with one known zero each, and of factors with none.

use chebyshev_varieties::Method;
use malachite_base::num::arithmetic::traits::Pow;

use super::case::{Case, Input, Multiplicity, NAMES, Root};
use super::draw::Draw;
use super::exact::{Q, Z, ratio, ten_to, text};
use super::polynomials;
use super::polynomials::{Shear, mixed, times};

/// What formulas are made of.
struct Palette {
    /// Functions of `@` that are defined everywhere and vanish only at 0, with the order of that zero. Order 0
    /// marks a kink or a jump. The simple ones come first.
    zeros: &'static [(&'static str, usize)],
    /// Functions with a positive derivative everywhere.
    rising: &'static [&'static str],
    /// Poles, removable singularities, edges of domains, overflow and underflow.
    obstacles: &'static [(&'static str, Domain)],
}

const ELEMENTARY: Palette = Palette { zeros: &ZEROS, rising: &RISING, obstacles: &OBSTACLES };

const SPECIAL: Palette = Palette {
    zeros: &[
        ("erf(@)", 1),
        ("(erfc(@)-1)", 1),
        ("asinh(@)", 1),
        ("atanh(@/(2+@^2))", 1),
        ("besseli(1,@)", 1),
        ("besselj(1,3*tanh(@))", 1),
        ("(2*@+besselj(-3,5*@))", 1),
        ("(gamma(3+tanh(@))-2)", 1),
        ("rgamma(tanh(@)/2)", 1),
        ("(cbrt(8+tanh(@))-2)", 1),
        ("(log10(100+atan(@))-2)", 1),
        ("(log2(2+tanh(@))-1)", 1),
        ("(sind(30+atan(@))-1/2)", 1),
        ("tand(atan(@))", 1),
        ("min(@,1+@^2)", 1),
        ("max(@,-1/3)", 1),
        ("(@+round(@))", 1),
        ("(1-besselj(0,@))", 2),
        ("(sec(tanh(@))-1)", 2),
        ("(besseli(0,@)-1)", 2),
        ("besseli(3,@)", 3),
        ("besseli(1/2,abs(@))", 0),
        ("cbrt(@)", 0),
        ("min(@,2*@)", 0),
        ("(@+floor(@))", 0),
        ("(@+sign(@))", 0),
    ],
    rising: &[
        "erf(@/4)",
        "asinh(@)",
        "acosh(2+exp(@))",
        "cbrt(2+atan(@))",
        "(-airyai(atan(@)/2))",
        "airybi(2+atan(@))",
        "gamma(4+atan(@))",
        "gamma(tanh(@)/5-1/4)^2",
        "besselj(41/3,9+atan(@))",
        "bessely(0,1+tanh(@)/2)",
        "bessely(7/2,2+atan(@))",
        "besseli(20,20+atan(@))",
        "(-besselk(1/3,9+atan(@)))",
        "(-besselk(2,2+atan(@)))",
        "(-cot(2+tanh(@)))",
        "csc(2+tanh(@)/4)",
        "(-cosd(90+atan(@)))",
    ],
    obstacles: &[
        ("(2+besselj(7/2,20*@))", Domain::Closed),
        ("(besselj(30,9*@)^2+bessely(30,9*@)^2)", Domain::Positive),
        ("besselk(5/2,100*@)", Domain::Positive),
        ("(airyai(8*@)^2+airybi(8*@)^2)", Domain::All),
        ("erfc(30*@)", Domain::All),
        ("gamma(@^2)", Domain::Nonzero),
        ("(floor(1/(1+@^2)+3/2)-1/2)", Domain::All),
        ("acosh(1+@)", Domain::ClosedWithZero),
        ("besseli(3/2,@)", Domain::ClosedWithZero),
    ],
};

const ZEROS: [(&str, usize); 17] = [
    ("@", 1),
    ("tanh(@)", 1),
    ("atan(@)", 1),
    ("sinh(@)", 1),
    ("(exp(@)-1)", 1),
    ("(1-exp(-@))", 1),
    ("(2*@+sin(@))", 1),
    ("(@*exp(@))", 1),
    ("(@/(1+@^2))", 1),
    ("(@*(2+cos(5*@)))", 1),
    ("asin(@/(2+@^2))", 1),
    ("(cosh(@)-1)", 2),
    ("log(1+@^2)", 2),
    ("(sqrt(1+@^2)-1)", 2),
    ("(sin(@)-@)", 3),
    ("(@-tanh(@))", 3),
    ("(2*@+abs(@))", 0),
];

const RISING: [&str; 7] =
    ["exp(@)", "atan(@)", "sinh(@)", "tanh(@)", "(@+@^3)", "(2*@+cos(@))", "log(1+exp(@))"];

/// Where a factor is defined, and where it vanishes.
#[derive(Clone, Copy, PartialEq)]
enum Domain {
    All,
    Nonzero,
    Positive,
    /// Where the argument is not negative.
    Closed,
    /// The same, and the factor vanishes at the edge.
    ClosedWithZero,
}

const OBSTACLES: [(&str, Domain); 20] = [
    ("exp(-200*@^2)", Domain::All),
    ("exp(300*@)", Domain::All),
    ("cosh(400*@)", Domain::All),
    ("(1/(1+exp(500*@)))", Domain::All),
    ("(1+abs(@))", Domain::All),
    ("(cosh(@)^2-sinh(@)^2)", Domain::All),
    ("(1/@)", Domain::Nonzero),
    ("@^(-6)", Domain::Nonzero),
    ("(1/tanh(@))", Domain::Nonzero),
    ("(2+sin(@)/@)", Domain::Nonzero),
    ("((exp(@)-1)/@)", Domain::Nonzero),
    ("(1/(1+1/@^2))", Domain::Nonzero),
    ("(1+@^2*log(@^2)^2)", Domain::Nonzero),
    ("(2+atan(1/@))", Domain::Nonzero),
    ("(1+@*log(@))", Domain::Positive),
    ("(1/sqrt(@))", Domain::Positive),
    ("(1+sqrt(@))", Domain::Closed),
    ("(1+@^1.5)", Domain::Closed),
    ("sqrt(@)", Domain::ClosedWithZero),
    ("@^0.75", Domain::ClosedWithZero),
];

/// A factor in `u` whose only zero is `root`, and its order.
fn vanishing(
    draw: &mut Draw,
    palette: &Palette,
    u: &str,
    root: &Q,
    is_hard: bool,
) -> (String, usize) {
    let (depth, simple) =
        (draw.pick(&[1, 1, 2]), palette.zeros.partition_point(|zero| zero.1 == 1));
    if draw.chance(0.25) {
        let rising = (0..depth)
            .fold("@".to_owned(), |inner, _| draw.pick(palette.rising).replace('@', &inner));
        return (format!("({}-{})", rising.replace('@', u), rising.replace('@', &text(root))), 1);
    }
    (0..depth).fold((format!("({u}-{})", text(root)), 1), |(inner, order), level| {
        let (outer, k) =
            draw.pick(if is_hard && level == 0 { palette.zeros } else { &palette.zeros[..simple] });
        (outer.replace('@', &inner), order * k)
    })
}

/// A formula in `u`, with its zeros and their orders.
fn product(
    draw: &mut Draw,
    palette: &Palette,
    u: &str,
    most: i64,
    is_hard: bool,
    obstacle: f64,
) -> (String, Vec<(Q, usize)>) {
    let (mut factors, mut zeros) = (Vec::new(), Vec::new());
    for (root, _) in draw.roots(most, is_hard) {
        let (factor, order) = vanishing(draw, palette, u, &root, is_hard);
        factors.push(factor);
        zeros.push((root, order));
    }
    if draw.chance(obstacle) {
        let (shape, domain) = draw.pick(palette.obstacles);
        let place = if draw.chance(0.15) { zeros[0].0.clone() } else { draw.number() };
        factors.push(shape.replace('@', &format!("({u}-{})", text(&place))));
        zeros.retain(|(root, _)| match domain {
            Domain::All => true,
            Domain::Nonzero => *root != place,
            Domain::Positive | Domain::ClosedWithZero => *root > place,
            Domain::Closed => *root >= place,
        });
        zeros.iter_mut().filter(|zero| zero.0 == place).for_each(|zero| zero.1 = 0);
        zeros.extend((domain == Domain::ClosedWithZero).then_some((place, 0)));
    }
    draw.shuffle(&mut factors);
    (factors.join("*"), zeros)
}

fn root(point: Vec<Z>, order: usize) -> Root {
    let multiplicity = if order == 0 { Multiplicity::Undefined } else { Multiplicity::Of(order) };
    Root { multiplicity, ..Root::new(point, order) }
}

fn finish(draw: &mut Draw, mut case: Case) -> Case {
    draw.region(&mut case);
    if draw.chance(0.15) {
        draw.end_at_root(&mut case);
    }
    draw.options(&mut case, &[]);
    case
}

pub(super) fn one_variable(draw: &mut Draw) -> Case {
    on_line(draw, &ELEMENTARY)
}

pub(super) fn special(draw: &mut Draw) -> Case {
    on_line(draw, &SPECIAL)
}

/// Formulas and polynomials whose real roots are all known, on the whole line or plane.
pub(super) fn unbounded(draw: &mut Draw) -> Case {
    let kinds = [one_variable, one_variable, special, two_variables, polynomials::univariate];
    let mut case = draw.pick(&kinds)(draw);
    case.region = Some(vec![[-ten_to(308), ten_to(308)]; case.units.len()]);
    Case { is_unbounded: true, method: draw.chance(0.5).then_some(Method::Subdivision), ..case }
}

/// Four to seven equations `f_i(u_i) = 0`, where `u_i` is a variable less a function of an earlier one. Each also
/// holds a multiple of the one before, so that propagation alone does not solve them.
pub(super) fn many_variables(draw: &mut Draw) -> Case {
    let m = draw.integer(4, NAMES.len() as i64) as usize;
    let (mut equations, mut points) = (Vec::<String>::new(), vec![Vec::<Q>::new()]);
    for (i, name) in NAMES[..m].iter().enumerate() {
        let (earlier, power) = (draw.0.below(i.max(1)), draw.integer(1, 2));
        let factor = ratio(if i == 0 { 0 } else { draw.integer(-2, 2) }, 4);
        let u = format!("({name}-{}*{}^{power})", text(&factor), NAMES[earlier]);
        let palette = if draw.chance(0.15) { &SPECIAL } else { &ELEMENTARY };
        let (f, zeros) =
            product(draw, palette, &u, if points.len() < 4 { 2 } else { 1 }, false, 0.0);
        let extended = |point: &Vec<Q>, zero: &Q| {
            let shift = point.get(earlier).map(|x| &factor * x.pow(power)).unwrap_or_default();
            [&point[..], &[zero + shift]].concat()
        };
        points = points
            .iter()
            .flat_map(|point| zeros.iter().map(|zero| extended(point, &zero.0)))
            .collect();
        let other = equations
            .last()
            .filter(|_| draw.chance(0.3))
            .map(|last| format!("+sin({name})*({last})"));
        equations.push(f + &other.unwrap_or_default());
    }
    draw.shuffle(&mut equations);
    let roots =
        points.into_iter().map(|point| root(point.into_iter().map(Z::from).collect(), 1)).collect();
    finish(draw, Case::new(Input::Text(equations), roots, vec![Q::from(1); m]))
}

fn on_line(draw: &mut Draw, palette: &Palette) -> Case {
    let (unit, is_hard) = (draw.scale(0.25), draw.chance(0.4));
    let u = if unit == 1 { "x".into() } else { format!("(x/{})", text(&unit)) };
    let (f, zeros) = product(draw, palette, &u, 3, is_hard, 0.6);
    let roots = zeros.into_iter().map(|(x, order)| root(vec![(x * &unit).into()], order)).collect();
    let input = Input::Text(vec![times(&draw.scale(0.15), &f)]);
    finish(draw, Case::new(input, roots, vec![unit]))
}

/// `f(u) = g(v) = 0` in sheared coordinates.
pub(super) fn two_variables(draw: &mut Draw) -> Case {
    let (shear, is_hard) = (Shear::new(draw, 2, false, 0.1), draw.chance(0.15));
    let (f, us) = product(draw, &ELEMENTARY, &shear.coordinates[0], 2, is_hard, 0.1);
    let (g, vs) = product(draw, &ELEMENTARY, &shear.coordinates[1], 1, false, 0.0);
    let pairs = us.iter().flat_map(|u| vs.iter().map(move |v| (u, v)));
    let roots = pairs
        .map(|((u, k), (v, l))| root(shear.point(&[u.clone().into(), v.clone().into()]), k * l))
        .collect();
    let input = if draw.chance(0.3) { mixed(draw, vec![f, g]) } else { Input::Text(vec![g, f]) };
    finish(draw, Case::new(input, roots, shear.units))
}
