//! Systems with further equations or with poles, which keep only some roots of a square one.

use super::case::{Case, Input, Root};
use super::draw::Draw;
use super::exact::{Q, Z, ten_to, text};
use super::polynomials::{Shear, finish, mixed, power, product};

/// Products of factors in each coordinate of a shear, with one real root of the first.
struct Grid {
    shear: Shear,
    equations: Vec<String>,
    /// Each point in the shear's coordinates, with its multiplicity in the first and in the others.
    points: Vec<(Vec<Z>, usize, usize)>,
    /// That root, or a number very near it, and the factor that vanishes there.
    chosen: Q,
    factor: String,
}

impl Grid {
    fn new(draw: &mut Draw) -> Self {
        let (m, is_tensor, is_hard) =
            (draw.pick(&[1, 2, 2, 3]), draw.chance(0.3), draw.chance(0.4));
        let shear = Shear::new(draw, m, is_tensor, 0.0);
        let (first, roots) = product(draw, &shear.coordinates[0], &1.into(), 2, is_hard);
        let miss = if draw.chance(0.3) { ten_to(-draw.pick(&[3, 17, 45, 130])) } else { 0.into() };
        let chosen = &roots[0].0.re + miss;
        let mut equations = vec![first];
        let mut points: Vec<_> = roots.into_iter().map(|(z, k)| (vec![z], k, 1)).collect();
        for u in &shear.coordinates[1..] {
            let (f, roots) = product(draw, u, &1.into(), 4 - m as i64, false);
            equations.push(f);
            let extend = |(point, k, l): &(Vec<Z>, usize, usize), (z, own): &(Z, usize)| {
                ([&point[..], std::slice::from_ref(z)].concat(), *k, l * own)
            };
            points = points
                .iter()
                .flat_map(|point| roots.iter().map(|root| extend(point, root)))
                .collect();
        }
        let factor = format!("({}-{})", shear.coordinates[0], text(&chosen));
        Self { shear, equations, points, chosen, factor }
    }

    fn is_chosen(&self, point: &[Z]) -> bool {
        point[0] == Z::from(self.chosen.clone())
    }
}

/// One more equation, a power of one factor, keeps the roots of that factor or misses them narrowly.
pub(super) fn overdetermined(draw: &mut Draw) -> Case {
    let (grid, exponent) = (Grid::new(draw), draw.pick(&[1, 1, 2]));
    let kept = grid.points.iter().filter(|point| grid.is_chosen(&point.0));
    let roots =
        kept.map(|(u, k, l)| Root::new(grid.shear.point(u), exponent.min(*k) * l)).collect();
    let mut equations = [grid.equations, vec![power(grid.factor, exponent)]].concat();
    equations.extend(draw.chance(0.2).then(|| "0".into()));
    let case = Case::new(mixed(draw, equations), roots, grid.shear.units);
    finish(draw, case, 0.4)
}

/// One equation is divided by one factor, whose roots are then none, or by one that misses them narrowly.
pub(super) fn poles(draw: &mut Draw) -> Case {
    let grid = Grid::new(draw);
    let kept = grid.points.iter().filter(|point| !grid.is_chosen(&point.0));
    let roots = kept.map(|(u, k, l)| Root::new(grid.shear.point(u), k * l)).collect();
    let mut equations = grid.equations;
    let divided = draw.0.below(equations.len());
    equations[divided] += &format!("/{}", power(grid.factor, draw.pick(&[1, 2])));
    let input = if equations.len() > 1 { mixed(draw, equations) } else { Input::Text(equations) };
    finish(draw, Case::new(input, roots, grid.shear.units), 0.0)
}
