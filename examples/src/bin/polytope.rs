//! `cheb-polytope` alone: the octagon whose area counts the solutions of a cosine system.

use cheb_polytope::{Error, Polytope, mixed_volume};

fn main() -> Result<(), Error> {
    let exponents = [[4, 8], [4, 4], [6, 1], [7, 2], [9, 6], [2, 7]];
    let octagon = Polytope::new(exponents.into_iter().flat_map(|[a, b]| [[a, b], [-a, -b]]))?;
    println!("vertices: {:?}", octagon.vertices());
    println!("area {}, with {} lattice points", octagon.volume()?, octagon.lattice_points()?.len());

    let triangle = Polytope::new([[0, 0], [1, 0], [0, 1]])?;
    println!("a generic line meets its curve in {} points", mixed_volume(&[octagon, triangle])?);
    Ok(())
}
