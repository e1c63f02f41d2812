//! The two steps of the double description method.
//!
//! A cone is held as its extreme rays, each with the constraints that are tight on it. For a hull
//! the rays are facets and the constraints are points. For inequalities the rays are vertices.

use std::cmp::Ordering;

use crate::Error;
use crate::affine::Affine;
use crate::faces::{Face, Incidence};
use crate::limits::Budget;

pub(crate) type Rays = Vec<(Affine, Face)>;

/// Adds constraint number `index`, which is positive on `base`, a line of the cone until now.
/// `flatten` moves a vector along `base` until the constraint vanishes on it.
pub(crate) fn halve_line(
    rays: &mut Rays,
    other_lines: &mut [Affine],
    base: &Affine,
    index: usize,
    flatten: impl FnMut(&mut Affine),
) {
    rays.iter_mut().for_each(|(_, tight)| tight.push(index));
    other_lines.iter_mut().chain(rays.iter_mut().map(|ray| &mut ray.0)).for_each(flatten);
    rays.push((base.clone(), (0..index).collect()));
}

/// Adds constraint number `index`, which has these `signs` on the rays and vanishes on all lines.
///
/// Adjacent rays share at least `shared` constraints, and at least one. `crossing` joins a
/// negative ray and a positive one into the ray on which the constraint vanishes.
pub(crate) fn cut(
    rays: &mut Rays,
    signs: &[Ordering],
    index: usize,
    shared: usize,
    budget: &mut Budget,
    mut crossing: impl FnMut(&Affine, &Affine, &mut Budget) -> Result<Affine, Error>,
) -> Result<(), Error> {
    let mut incidence = Incidence::new(index, rays.iter().map(|ray| ray.1.as_slice()));
    let negative = || rays.iter().zip(signs).filter(|(_, sign)| sign.is_lt()).map(|(ray, _)| ray);
    let searches = negative().map(|(_, tight)| incidence.search_cost(tight));
    budget.foresee(searches.fold(0, usize::saturating_add))?;
    let mut crossings = Vec::new();
    for (ray, tight) in negative() {
        for (other, mut common) in incidence.boundary(tight, shared, budget)? {
            if signs[other].is_gt() {
                common.push(index);
                crossings.push((crossing(ray, &rays[other].0, budget)?, common));
            }
        }
    }
    let mut signs = signs.iter().copied();
    rays.retain_mut(|(_, tight)| {
        let sign = signs.next();
        if sign == Some(Ordering::Equal) {
            tight.push(index);
        }
        sign != Some(Ordering::Less)
    });
    rays.extend(crossings);
    Ok(())
}
