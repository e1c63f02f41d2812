//! Section 4.

use chebyshev_varieties::Basis;
use chebyshev_varieties::ndarray::{Array2, array};
use chebyshev_varieties::poly::Random;
use chebyshev_varieties::variety::{Family, Variety};
use rayon::prelude::*;

use super::items::{Items, list};
use super::spelling::*;
use crate::Outcome;

/// The degree, `m! vol(P_A)`, `m! vol(P_C)` and `m! vol(P_B) / 2^m`.
fn chain(variety: &Variety) -> Outcome<[usize; 4]> {
    let bounds = variety.tensor_bounds()?;
    Ok([
        degree(variety)?,
        small(&variety.polytope()?.normalized_volume()?),
        small(bounds.newton_volume()),
        small(bounds.box_volume()),
    ])
}

fn surface_bound(variety: &Variety) -> Outcome<[usize; 3]> {
    let bounds = variety.tensor_bounds()?;
    let bound = bounds.surface_bound().ok_or("not a surface of rank 2")?;
    Ok([small(bound.value()), bound.alpha(), bound.beta()])
}

/// Random supports that satisfy condition (14), in two and three variables.
pub(super) fn dense_matrices() -> Vec<Array2<i64>> {
    let mut random = Random::new(4);
    let draw = |trial: usize| {
        let (m, most) = if trial % 3 == 2 { (3, 2) } else { (2, 5) };
        let corners: Vec<Vec<_>> = (0..3)
            .map(|k| (0..m).map(|j| random.below(most + 1).max(usize::from(j == k))).collect())
            .collect();
        let grid = (0..(most + 1).pow(m as u32)).map(|index| {
            (0..m).map(|j| index / (most + 1).pow(j as u32) % (most + 1)).collect::<Vec<_>>()
        });
        let points: Vec<_> = grid
            .filter(|a| corners.iter().any(|corner| a.iter().zip(corner).all(|(a, b)| a <= b)))
            .collect();
        Array2::from_shape_fn((m, points.len()), |(j, column)| points[column][j] as i64)
    };
    (0..35).map(draw).collect()
}

pub(super) fn recompute(items: &mut Items) -> Outcome {
    for (a, dimension) in [("1 2 3; 1 2 3", 2), ("2 2 2; 2 2 2", 1)] {
        items.compare(
            &format!("Remark 4.3, dimension of [{a}]"),
            dimension,
            variety("tensor", a)?.dimension()?.value(),
        );
    }
    let surface = variety("tensor", RUNNING)?;
    let septic = "-6*x^4*y + x^3*z + 48*x^2*y^5 - 22*x^2*y^3 + 3*x^2*y - 20*x*y^4*z + 3*x*y^2*z - 16*y^7 + 8*y^5 + 2*y^3*z^2 - y^3";
    items.compare("Example 4.5, equation", printed(septic)?, equation(&surface)?);
    let [own, _, newton, boxed] = chain(&surface)?;
    items.compare("Example 4.5, the chain (13)", list([7, 11, 12]), list([own, newton, boxed]));

    let threefold = variety("tensor", "1 0 0 2 2 0; 0 1 0 2 0 2; 0 0 1 0 2 2")?;
    items.compare("Example 4.7, degree", 28, degree(&threefold)?);
    let generators = [
        "2*x2^2*x5 - 2*x1^2*x6 - x5 + x6",
        "2*x3^2*x4 - 2*x1^2*x6 - x4 + x6",
        "4*x2^2*x3^2 - 2*x2^2 - 2*x3^2 - x6 + 1",
        "4*x1^2*x3^2 - 2*x1^2 - 2*x3^2 - x5 + 1",
        "4*x1^2*x2^2 - 2*x1^2 - 2*x2^2 - x4 + 1",
    ];
    let generators = generators
        .iter()
        .map(|text| Ok(text.parse::<chebyshev_varieties::variety::Polynomial>()?.to_string()));
    let computed: Vec<_> = threefold.equations()?.value().iter().map(ToString::to_string).collect();
    items.compare(
        "Example 4.7, generators",
        list(generators.collect::<Outcome<Vec<_>>>()?),
        list(computed),
    );
    items.erratum(
        "Example 4.7, degree and the volumes of P_A, P_C, P_B",
        list([28; 4]),
        list([28, 28, 40, 40]),
        list(chain(&threefold)?),
    );

    items.compare(
        "Example 4.9, the bound, α and β",
        list([7, 2, 2]),
        list(surface_bound(&surface)?),
    );
    let cause = |a| -> Outcome<_> {
        let variety = variety("tensor", a)?;
        let is_sharp_in_t =
            surface_bound(&variety)?[0] == degree(&variety)? * map_degree(&variety)?;
        Ok(if is_sharp_in_t && map_degree(&variety)? > 1 {
            "deg ψ > 4"
        } else {
            "multiplicities are underestimated"
        })
    };
    items.compare(
        "After Example 4.9, why the bound is strict for [2 0 2; 0 2 2]",
        "deg ψ > 4",
        cause("2 0 2; 0 2 2")?,
    );
    let name = "After Example 4.9, why the bound is strict for [1 2 4; 0 2 4]";
    items.erratum(name, "multiplicities are underestimated", "deg ψ > 4", cause("1 2 4; 0 2 4")?);
    general_statements(items)
}

fn general_statements(items: &mut Items) -> Outcome {
    let mut random = Random::new(6);
    let triples = (0..16i64).flat_map(|c| {
        (0..=c).flat_map(move |b| {
            (0..=b).map(move |a| array![[a / 4, b / 4, c / 4], [a % 4, b % 4, c % 4]])
        })
    });
    let larger = std::iter::repeat_with(|| {
        Array2::from_shape_simple_fn((2, 3 + random.below(3)), || random.below(7) as i64)
    });
    let has_rank_two = |a: &Array2<i64>| chebyshev_varieties::polytope::rank(a.view()) == Ok(2);
    let matrices: Vec<_> =
        triples.filter(has_rank_two).chain(larger.filter(has_rank_two).take(900)).collect();
    let check = |a: &Array2<i64>| {
        let variety = Variety::new(Family::Tensor, a.view())?;
        let [degree, _, newton, boxed] = chain(&variety)?;
        Ok((degree <= newton && newton <= boxed, degree <= surface_bound(&variety)?[0]))
    };
    let (chains, bounds): (Vec<_>, Vec<_>) =
        matrices.par_iter().map(check).collect::<Outcome<Vec<_>>>()?.into_iter().unzip();
    items.holds("Proposition 4.4, the chain of bounds", &chains);
    items.holds("Theorem 4.8, the bound for surfaces", &bounds);
    let dense = |a: &Array2<i64>| {
        Ok(chain(&Variety::new(Family::Tensor, a.view())?)? == [counted(Basis::Tensor, a)?; 4])
    };
    items.holds(
        "Theorem 4.6, equality for dense supports",
        &dense_matrices().iter().map(dense).collect::<Outcome<Vec<_>>>()?,
    );
    Ok(())
}
