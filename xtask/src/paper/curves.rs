//! Section 3.

use std::f64::consts::PI;

use chebyshev_varieties::poly::Random;
use chebyshev_varieties::poly::num_rational::BigRational;
use chebyshev_varieties::variety::Polynomial;
use num_integer::Integer;

use super::items::{Items, list};
use super::spelling::*;
use crate::Outcome;

pub(super) fn recompute(items: &mut Items) -> Outcome {
    plane_curves(items)?;
    real_points(items)?;
    second_kind(items)?;
    space_curves(items)
}

fn pairs(most: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..=most).flat_map(|b| (1..=b).map(move |a| (a, b)))
}

/// Nonzero entries for the normal of a hyperplane.
pub(super) fn random_normal(random: &mut Random, length: usize) -> Vec<BigRational> {
    (0..length)
        .map(|_| BigRational::from_integer((2 * random.below(50) as i64 - 49).into()))
        .collect()
}

/// The points that Theorem 3.3 lists.
fn padua_points(a: usize, b: usize) -> Vec<[f64; 2]> {
    let indices = (1..b).flat_map(|k| (1..a).map(move |l| (k, l))).filter(|(k, l)| k % 2 == l % 2);
    indices
        .map(|(k, l)| [(PI * k as f64 / b as f64).cos(), (PI * l as f64 / a as f64).cos()])
        .collect()
}

fn plane_curves(items: &mut Items) -> Outcome {
    let (mut equations, mut nodes) = (Vec::new(), Vec::new());
    for (a, b) in pairs(12) {
        let (curve, g) = (variety("tensor", &format!("{a} {b}"))?, a.gcd(&b));
        let sides = [
            Polynomial::chebyshev_t(b / g)?,
            Polynomial::chebyshev_t(a / g)?.compose(&[polynomial("y")?])?,
        ];
        let f = equation(&curve)?;
        let vanishes =
            f.compose(&[Polynomial::chebyshev_t(a)?, Polynomial::chebyshev_t(b)?])?.is_zero();
        equations.push(
            vanishes && f == with("x - y", &sides)?.primitive_part() && degree(&curve)? == b / g,
        );
        if g == 1 && a < b && b <= 10 {
            // The singular points are found afresh, as common zeros of the two partial derivatives.
            let slopes = [0, 1].map(|j| format!("{} + 0*x1*x2", f.derivative(j)));
            let critical =
                chebyshev_varieties::real_roots(&[&slopes[0], &slopes[1]], &[[-1.0, 1.0]; 2])?;
            let points = critical.solutions().iter().filter_map(|solution| solution.real_point());
            let singular: Vec<_> = points
                .filter(|x| f.evaluate_f64(x).is_ok_and(|value| value.abs() < 1e-9))
                .collect();
            let is_found = |node: &[f64; 2]| {
                singular.iter().any(|x| (x[0] - node[0]).hypot(x[1] - node[1]) < 1e-9)
            };
            let listed = padua_points(a, b);
            nodes.push(
                listed.iter().all(is_found)
                    && [singular.len(), curve.singular_locus()?.value().points().len()]
                        == [listed.len(); 2],
            );
        }
    }
    items.holds("Theorem 3.1 and Corollary 3.2, equation and degree", &equations);
    items.holds("Theorem 3.3, the nodes for coprime a and b", &nodes);
    let parabola = variety("tensor", "2 4")?.singular_locus()?.value().points().len();
    items.erratum("Theorem 3.3, singular points of [2 4]", padua_points(2, 4).len(), 0, parabola);
    Ok(())
}

fn real_points(items: &mut Items) -> Outcome {
    let mut random = Random::new(3);
    let mut counts = |family, a: usize, b: usize, lines| -> Outcome<Vec<usize>> {
        let curve = curve(family, &format!("{a} {b}"))?;
        (0..lines)
            .map(|_| {
                Ok(curve.real_intersections(&random_normal(&mut random, 2))?.with_multiplicity())
            })
            .collect()
    };
    let mut cases = Vec::new();
    for (a, b) in pairs(13).filter(|(a, b)| a < b && a.gcd(b) == 1) {
        cases.extend(counts("tensor", a, b, 20)?.into_iter().map(|count| count >= a));
    }
    items.holds("Theorem 3.4, at least a real points on a line", &cases);
    for (family, name) in [
        ("tensor", "Theorem 3.5, the T-curve [a a+1] is hyperbolic"),
        ("U", "Theorem 3.8, the U-curve [a a+1] is hyperbolic"),
    ] {
        cases.clear();
        for a in 1..=14 {
            cases.extend(counts(family, a, a + 1, 30)?.into_iter().map(|count| count == a + 1));
        }
        items.holds(name, &cases);
    }
    let on_axis =
        curve("tensor", "6 7")?.real_intersections(&rationals("1 0")?)?.with_multiplicity();
    items.erratum("Example 3.6, affine points of [6 7] on the line x = 0", 7, 6, on_axis);
    Ok(())
}

fn second_kind(items: &mut Items) -> Outcome {
    let cone =
        |a, at| -> Outcome<_> { Ok(equation(&variety("U", a)?)?.tangent_cone(&rationals(at)?)?) };
    items.compare(
        "Section 3.1, three equal tangents of the U-curve [5 7]",
        with("x^3", &[polynomial("x - y")?])?,
        cone("5 7", "-1 1")?,
    );
    items.compare(
        "Section 3.1, multiplicity of the U-curve [9 14] at 0",
        4,
        cone("9 14", "0 0")?.degree(),
    );

    // The recurrence extends U to negative indices, with U_{-1} = 0.
    let u = |k: i64| -> Outcome<_> {
        match k {
            0.. => Ok(Polynomial::chebyshev_u(k as usize)?),
            -1 => polynomial("0"),
            _ => with("-x", &[Polynomial::chebyshev_u((-k - 2) as usize)?]),
        }
    };
    let (mut first, mut as_printed, mut corrected) = (Vec::new(), true, true);
    for (m, n) in (1..=13).flat_map(|m| (0..=13).map(move |n| (m, n))) {
        let t = Polynomial::chebyshev_t(m as usize)?;
        let is = |formula, k| -> Outcome<_> {
            Ok(with(formula, &[t.clone(), u(n)?, u(m + n)?, u(k)?])?.is_zero())
        };
        if n >= m - 1 {
            first.push(
                is("2*x*y - z - w", n - m)?
                    && with("2*x - y + z", &[t.clone(), u(m)?, u(m - 2)?])?.is_zero(),
            );
        } else {
            as_printed &= is("2*x*y - z + w", n - m - 2)?;
            corrected &= is("2*x*y - z + w", m - n - 2)?;
        }
    }
    items.holds("Example 3.7, 2 T_m and 2 T_m U_n for n ≥ m - 1", &first);
    let index = [(as_printed, "n - m - 2"), (corrected, "m - n - 2")]
        .into_iter()
        .find(|index| index.0)
        .map_or("neither", |index| index.1);
    items.erratum("Example 3.7, the index for n < m - 1", "n - m - 2", "m - n - 2", index);
    let relation =
        |k: i64| Ok(with("y^3 - 2*y - z - x - x*y*z", &[u(k - 2)?, u(k)?, u(k + 2)?])?.is_zero());
    items.holds("Example 3.7, equation (9)", &(2..=14).map(relation).collect::<Outcome<Vec<_>>>()?);

    let quintic = "y^5 - 4*y^3 - 3*y^2*z - 2*y*z^2 + 3*y - z^3 + 2*z";
    let octic = "y^8 - 3*y^7*z + 3*y^6*z^2 - 7*y^6 - y^5*z^3 + 12*y^5*z - 5*y^4*z^2 + 15*y^4 - 10*y^3*z - 10*y^2 + 1";
    let polynomials =
        |texts: &[&str]| texts.iter().map(|text| polynomial(text)).collect::<Outcome<Vec<_>>>();
    // 2 T_5(x / 2y) - 2 T_3(z / 2), times y^5.
    let numerator = with(
        "x^5 - 5*x^3*y^2 + 5*x*y^4 - z^3*y^5 + 3*z*y^5",
        &polynomials(&["3*y + y^2*z - y^3 + z", "1 + y*z", "z - y"])?,
    )?;
    let product = with("x*y*z*w", &polynomials(&[octic, quintic, "y - z + 2", "y - z - 2"])?)?;
    items.compare(
        "Example 3.7, the product of the four factors",
        product.primitive_part(),
        numerator.primitive_part(),
    );
    let computed = equation(&variety("U", "3 5")?)?.compose(&polynomials(&["y", "z"])?)?;
    items.compare("Example 3.7, the U-curve [3 5]", printed(quintic)?, computed.primitive_part());
    Ok(())
}

fn space_curves(items: &mut Items) -> Outcome {
    let (mut lemma, mut theorem) = (Vec::new(), Vec::new());
    for (a, b, c) in
        (2..=12usize).flat_map(|c| pairs(c).filter(|pair| pair.0 > 1).map(move |(a, b)| (a, b, c)))
    {
        let (row, coprime) = (format!("{a} {b} {c}"), a.gcd(&(b * c)) == 1 && b.gcd(&c) == 1);
        lemma.push(curve("tensor", &row)?.is_embedding()? == coprime);
        if coprime {
            let longer = curve("tensor", &format!("{row} {}", a * b))?;
            let inverse = longer.inverse()?.ok_or("no inverse")?;
            theorem.push(
                inverse.numerator().compose(&longer.parametrization()?)?.primitive_part()
                    == polynomial("x")?,
            );
        }
    }
    items.holds("Lemma 3.10, an embedding exactly for coprime entries", &lemma);
    items.holds("Theorem 3.9, three coprime entries give an inverse P", &theorem);

    let space = curve("tensor", "3 2 7")?;
    let (coordinates, [p, tilde]) = (
        space.parametrization()?,
        [space.inverse_from([0, 1, 2], 0)?, space.inverse_from([0, 1, 2], 1)?],
    );
    items.compare(
        "Example 3.13, P",
        polynomial("-16*x^5 + 16*y^4*z + 20*x^3 - 16*y^2*z - 5*x + 2*z")?,
        p.numerator(),
    );
    let coefficient = |exponent: &[u32]| {
        tilde.numerator().terms().find(|term| term.0 == exponent).map(|term| term.1.to_string())
    };
    let found = (
        [&[33][..], &[0, 25, 7], &[1]].map(|exponent| coefficient(exponent).unwrap_or_default()),
        tilde.numerator().compose(&coordinates)?.to_string(),
    );
    items.compare(
        "Example 3.13, terms of the second P, and P(x(t))",
        "([-4294967296, 2147483648, -33], x1)",
        list(found),
    );
    let vanishing = p
        .generators()?
        .iter()
        .filter(|f| f.compose(&coordinates).is_ok_and(|f| f.is_zero()))
        .count();
    let figures = [vanishing, degree(&variety("tensor", "3 2 7")?)?];
    items.compare(
        "Theorem 3.9 and Corollary 3.12, generators and degree of [3 2 7]",
        list([3, 7]),
        list(figures),
    );
    let is_smooth = variety("tensor", "2 3 6")?.singular_locus()?.value().points().is_empty();
    items.compare(
        "Example 3.13, the curve [2 3 6]",
        "singular",
        if is_smooth { "smooth" } else { "singular" },
    );
    Ok(())
}
