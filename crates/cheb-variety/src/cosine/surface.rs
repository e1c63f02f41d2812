//! The singular locus of a cosine surface in 3-space.
//!
//! With `X_i = T_{p_i}(x_i)` for the primitive kernel vector `p`, the surface is the pull-back of
//! Cayley's cubic `X_1² + X_2² + X_3² - 2 X_1 X_2 X_3 = 1`. It is singular at four corners of the
//! cube, and on the curves `x_i = cos(kπ/p_i)`, `X_j = (-1)^k X_l` for `0 < k < p_i`.

use cheb_arith::budget::{Refusal, product};
use num_integer::Integer;

use crate::curve::nodes;
use crate::limits::{MAX_PIECES, MAX_TERMS};
use crate::{Angle, CosinePiece, Error, Polynomial, SingularLocus, SingularPoint};

pub(crate) fn singular_locus_of_surface(relation: [i64; 3]) -> Result<SingularLocus, Error> {
    let p = relation.map(i64::abs);
    if let Some(free) = p.iter().position(|&entry| entry == 0) {
        return Ok(SingularLocus::exactly(Vec::new(), lines_of_cylinder(p, free)?));
    }
    let corners = (0..8).map(|bits| [bits >> 2, bits >> 1 & 1, bits & 1]);
    let points = corners
        .filter(|corner: &[i64; 3]| (0..3).map(|i| corner[i] * p[i]).sum::<i64>() % 2 == 0)
        .map(|corner| corner.map(|k| Angle::new(k.into(), 1)).to_vec())
        .map(|angles| SingularPoint::at_angles(angles, Some(2)));
    let sizes = p.map(|entry| entry as usize);
    let highest = sizes.into_iter().fold(0, usize::max);
    Error::check("the size of the singular curves", product([highest, highest]), MAX_TERMS / 4)?;
    let mut curves = Vec::new();
    for [i, j, l] in [[0, 1, 2], [1, 0, 2], [2, 0, 1]] {
        let g = p[j].gcd(&p[l]);
        let (pj, pl) = (p[j] / g, p[l] / g);
        // `X_j = ±X_l` splits into the curves `pj·θ_j - pl·θ_l = cπ/g`, for `c` of the right
        // parity.
        for (k, c) in (1..p[i]).flat_map(|k| (k % 2..=g).step_by(2).map(move |c| (k, c))) {
            let shift = Angle::new(c.into(), g);
            let side = |p: i64, name: usize| -> Result<_, Error> {
                Ok(Polynomial::chebyshev_t(p as usize * shift.denominator() as usize)?
                    .renamed(&[name]))
            };
            let (left, right) = (side(pj, j)?, side(pl, l)?);
            let relation =
                if shift.numerator().is_even() { left.minus(&right) } else { left.plus(&right) };
            let (mut numerators, mut frequencies) = ([0; 3], vec![vec![0]; 3]);
            (numerators[i], numerators[l]) = ((k * p[l]).into(), (c * p[i]).into());
            (frequencies[j][0], frequencies[l][0]) = (pl, pj);
            let relation = Some(relation.primitive_part());
            curves.push(CosinePiece::new(&numerators, p[i] * p[l], frequencies, relation));
            Error::check(
                "the size of the singular curves",
                curves.len() * highest,
                10 * MAX_PIECES,
            )?;
        }
    }
    Ok(SingularLocus::exactly(points.collect(), curves))
}

/// With a zero in the kernel vector, the surface is a cylinder over a plane T-curve.
fn lines_of_cylinder(p: [i64; 3], free: usize) -> Result<Vec<CosinePiece>, Error> {
    let (j, l) = ((free + 1) % 3, (free + 2) % 3);
    let line = |node: SingularPoint| {
        let mut numerators = [0; 3];
        for (&i, angle) in [j, l].iter().zip(node.angles.iter().flatten()) {
            numerators[i] =
                (angle.numerator() * ((p[j] * p[l]) as u64 / angle.denominator())).into();
        }
        let frequencies = (0..3).map(|i| vec![i64::from(i == free)]).collect();
        CosinePiece::new(&numerators, p[j] * p[l], frequencies, None)
    };
    Ok(nodes(&[p[l] as usize, p[j] as usize])?.into_iter().map(line).collect())
}
