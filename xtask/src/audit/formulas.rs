//! Random formulas: products of factors with one known zero each, and of factors with none.

use super::case::{Case, Input, Multiplicity, Root};
use super::draw::Draw;
use super::exact::{Q, Z, text};
use super::polynomials::{Shear, mixed, times};

/// Functions of `@` that are defined everywhere and vanish only at 0, with the order of that zero.
/// Order 0 marks a kink.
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

/// The first so many of [`ZEROS`] are simple.
const SIMPLE_ZEROS: usize = 11;

/// Functions with a positive derivative everywhere.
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

/// Poles, removable singularities, edges of domains, overflow and underflow.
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
fn vanishing(draw: &mut Draw, u: &str, root: &Q, is_hard: bool) -> (String, usize) {
    let depth = draw.pick(&[1, 1, 2]);
    if draw.chance(0.25) {
        let rising =
            (0..depth).fold("@".to_owned(), |inner, _| draw.pick(&RISING).replace('@', &inner));
        return (format!("({}-{})", rising.replace('@', u), rising.replace('@', &text(root))), 1);
    }
    (0..depth).fold((format!("({u}-{})", text(root)), 1), |(inner, order), level| {
        let (outer, k) =
            draw.pick(if is_hard && level == 0 { &ZEROS } else { &ZEROS[..SIMPLE_ZEROS] });
        (outer.replace('@', &inner), order * k)
    })
}

/// A formula in `u`, with its zeros and their orders.
fn product(
    draw: &mut Draw,
    u: &str,
    most: i64,
    is_hard: bool,
    obstacle: f64,
) -> (String, Vec<(Q, usize)>) {
    let (mut factors, mut zeros) = (Vec::new(), Vec::new());
    for (root, _) in draw.roots(most, is_hard) {
        let (factor, order) = vanishing(draw, u, &root, is_hard);
        factors.push(factor);
        zeros.push((root, order));
    }
    if draw.chance(obstacle) {
        let (shape, domain) = draw.pick(&OBSTACLES);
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
    let (unit, is_hard) = (draw.scale(0.25), draw.chance(0.4));
    let u = if unit == 1 { "x".into() } else { format!("(x/{})", text(&unit)) };
    let (f, zeros) = product(draw, &u, 3, is_hard, 0.6);
    let roots = zeros.into_iter().map(|(x, order)| root(vec![(x * &unit).into()], order)).collect();
    let input = Input::Text(vec![times(&draw.scale(0.15), &f)]);
    finish(draw, Case::new(input, roots, vec![unit]))
}

/// `f(u) = g(v) = 0` in sheared coordinates.
pub(super) fn two_variables(draw: &mut Draw) -> Case {
    let (shear, is_hard) = (Shear::new(draw, 2, false, 0.1), draw.chance(0.15));
    let (f, us) = product(draw, &shear.coordinates[0], 2, is_hard, 0.1);
    let (g, vs) = product(draw, &shear.coordinates[1], 1, false, 0.0);
    let pairs = us.iter().flat_map(|u| vs.iter().map(move |v| (u, v)));
    let roots = pairs
        .map(|((u, k), (v, l))| root(shear.point(&[u.clone().into(), v.clone().into()]), k * l))
        .collect();
    let input = if draw.chance(0.3) { mixed(draw, vec![f, g]) } else { Input::Text(vec![g, f]) };
    finish(draw, Case::new(input, roots, shear.units))
}
