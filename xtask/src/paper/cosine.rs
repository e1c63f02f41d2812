//! Section 5.

use chebyshev_varieties::Basis;
use chebyshev_varieties::ndarray::Array2;
use chebyshev_varieties::poly::num_rational::BigRational;
use rayon::prelude::*;

use super::items::{Items, list};
use super::spelling::*;
use crate::Outcome;

const SEXTIC: &str =
    "4*x^4 - 16*x^2*y^3*z + 12*x^2*y*z - 4*x^2 + 16*y^6 - 24*y^4 + 8*y^3*z + 9*y^2 - 6*y*z + z^2";

pub(super) fn recompute(items: &mut Items) -> Outcome {
    let cases = random_matrices(400)
        .into_par_iter()
        .map(|a| degree_formula_holds("cosine", Basis::Cosine, &a));
    items.holds("Theorem 5.3, the degree formula", &cases.collect::<Outcome<Vec<_>>>()?);
    let elliptope = "x^2 + y^2 + z^2 - 2*x*y*z - 1";
    for (name, a, text, figures) in [
        ("Example 5.4", "1 0 0 2; 0 1 0 3; 0 0 1 0", &*SEXTIC.replace('z', "w"), "[6, 4, 4, 1]"),
        ("Example 5.5", RUNNING, elliptope, "[3, 3, 2, 1]"),
    ] {
        let variety = variety("cosine", a)?;
        items.compare(&format!("{name}, equation"), printed(text)?, equation(&variety)?);
        let factors = variety.cosine_degree()?;
        let (volume, projection, index) =
            (variety.polytope()?.volume()?, factors.projection_degree(), factors.lattice_index());
        let computed = format!("[{}, {volume}, {projection}, {index}]", degree(&variety)?);
        items.compare(&format!("{name}, degree, volume, deg π₁ and index"), figures, computed);
    }
    items.holds("Example 5.5, the product over the eight signs", &product_over_signs(elliptope)?);
    let surface = variety("cosine", RUNNING)?;
    let as_printed = surface.polytope()?.volume()?
        / BigRational::from(surface.cosine_degree()?.lattice_index() * 2);
    items.erratum(
        "After Theorem 5.3, the upper bound for the elliptope",
        as_printed,
        3,
        degree(&surface)?,
    );
    items.compare(
        "Example 5.9, equation",
        printed(SEXTIC)?,
        equation(&variety("cosine", "1 0 2; 0 1 3")?)?,
    );
    singular_loci(items)
}

/// At `x = (y + 1/y)/2` the two signs of `x ± √(x² - 1)` give `y` and `1/y`.
fn product_over_signs(elliptope: &str) -> Outcome<Vec<bool>> {
    let (binomial, square) =
        (equation(&variety("toric", RUNNING)?)?, with("16*x^2", &[polynomial(elliptope)?])?);
    let holds_at = |k: i32| {
        let y = rationals(&format!("{}/3 {}/7 -{}", k + 1, 2 * k + 9, k * k + 2))?;
        let x: Vec<_> =
            y.iter().map(|y| (y + y.recip()) / BigRational::from_integer(2.into())).collect();
        let factor = |signs: usize| {
            binomial
                .evaluate(&[0, 1, 2].map(|j| y[j].pow(if signs >> j & 1 == 0 { 1 } else { -1 })))
        };
        Ok((0..8).map(factor).product::<Result<BigRational, _>>()? == square.evaluate(&x)?)
    };
    (0..40).map(holds_at).collect()
}

fn points(a: &str) -> Outcome<Vec<Vec<i32>>> {
    let locus = variety("cosine", a)?.singular_locus()?.into_value();
    let mut points: Vec<Vec<_>> = locus
        .points()
        .iter()
        .map(|x| x.coordinates().iter().map(|x| x.re.round() as i32).collect())
        .collect();
    points.sort();
    Ok(points)
}

/// Each singular curve, as the value of its constant coordinate and its other equation.
fn curves(a: &str) -> Outcome<Vec<String>> {
    let mut curves = Vec::new();
    for piece in variety("cosine", a)?.singular_locus()?.value().pieces() {
        let fixed = piece
            .frequencies()
            .iter()
            .position(|frequency| frequency == &[0])
            .ok_or("no constant coordinate")?;
        curves.push(format!(
            "x{} = {}, {} = 0",
            fixed + 1,
            piece.phases()[fixed].cos() + 0.0,
            piece.relation().ok_or("no relation")?
        ));
    }
    curves.sort();
    Ok(curves)
}

fn singular_loci(items: &mut Items) -> Outcome {
    items.compare(
        "Example 5.8, singular points",
        list([[-1, -1, 1], [-1, 1, -1], [1, -1, -1], [1, 1, 1]]),
        list(points(RUNNING)?),
    );
    let (as_printed, corrected) = (
        [[-1, -1, -1], [-1, 1, -1], [1, -1, 1], [1, 1, 1]],
        [[-1, -1, -1], [-1, 1, 1], [1, -1, -1], [1, 1, 1]],
    );
    items.erratum(
        "Example 5.9, isolated singular points",
        list(as_printed),
        list(corrected),
        list(points("1 0 2; 0 1 3")?),
    );
    let three = [
        ("x1 = 0", "4*y^3 - 3*y + z"),
        ("x2 = -0.5", "2*x^2 - 1 - z"),
        ("x2 = 0.5", "2*x^2 - 1 + z"),
    ];
    let three = three
        .iter()
        .map(|(fixed, text)| Ok(format!("{fixed}, {} = 0", printed(text)?)))
        .collect::<Outcome<Vec<_>>>()?;
    items.compare("Example 5.9, singular curves", list(three), list(curves("1 0 2; 0 1 3")?));
    items.erratum(
        "After Remark 5.7, singular curves for a = 3/2, b = 1",
        1,
        5,
        curves("1 0 3/2; 0 1 1")?.len(),
    );
    items.erratum(
        "After Remark 5.7, singular curves for a = b = 1/2",
        0,
        1,
        curves("1 0 1/2; 0 1 1/2")?.len(),
    );

    let tangent_dimension = |a, at| -> Outcome<_> {
        let (equations, at) = (variety("cosine", a)?.equations()?.into_value(), rationals(at)?);
        let mut jacobian = Array2::zeros((equations.len(), at.len()));
        for ((i, j), entry) in jacobian.indexed_iter_mut() {
            *entry = equations[i].derivative(j).evaluate(&at)?.to_integer().try_into()?;
        }
        Ok(at.len() - chebyshev_varieties::polytope::rank(jacobian.view())?)
    };
    let mut inner = points("1 0 2 1; 0 1 1 2")?;
    inner.retain(|x| {
        x.iter().all(|x| x.abs() != 1)
            && tangent_dimension("1 0 2 1; 0 1 1 2", "0 0 0 0").is_ok_and(|dimension| dimension > 2)
    });
    items.erratum(
        "Proposition 5.6, singular points of [1 0 2 1; 0 1 1 2] with no coordinate ±1",
        "[]",
        list([[0; 4]]),
        list(inner),
    );
    items.erratum(
        "Remark 5.7, tangent space of a surface in 5-space at (1, …, 1)",
        2,
        3,
        tangent_dimension("1 0 1 1 2; 0 1 1 2 1", "1 1 1 1 1")?,
    );
    Ok(())
}
