//! Section 2.

use chebyshev_varieties::Basis;

use super::items::{Items, list};
use super::spelling::*;
use crate::Outcome;

pub(super) fn recompute(items: &mut Items) -> Outcome {
    let cases = random_matrices(400)
        .iter()
        .map(|a| degree_formula_holds("toric", Basis::Monomial, a))
        .collect::<Outcome<Vec<_>>>()?;
    items.holds("Theorem 2.1, the degree formula", &cases);
    for (a, figures) in [("5 7", [7, 1]), ("10 14", [7, 2])] {
        let curve = variety("toric", a)?;
        items.compare(
            &format!("Example 2.2, degree and map degree of [{a}]"),
            list(figures),
            list([degree(&curve)?, map_degree(&curve)?]),
        );
    }
    items.compare(
        "Example 2.2, equation",
        printed("x^7 - y^5")?,
        equation(&variety("toric", "5 7")?)?,
    );
    let surface = variety("toric", RUNNING)?;
    items.compare("Example 2.3, equation", printed("x*y - z")?, equation(&surface)?);
    let figures = [
        degree(&surface)?,
        small(&surface.polytope()?.normalized_volume()?),
        map_degree(&surface)?,
    ];
    items.compare(
        "Example 2.4, degree, 2! vol(P_A) and map degree",
        list([2, 2, 1]),
        list(figures),
    );
    Ok(())
}
