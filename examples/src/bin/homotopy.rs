//! `cheb-homotopy` alone: a cosine system, by monodromy.

use cheb_homotopy::poly::ndarray::array;
use cheb_homotopy::poly::{Basis, System};
use cheb_homotopy::{Error, Options, solve};

fn main() -> Result<(), Error> {
    // 1/2 + cos(u + 2w) + 2 cos(u + w) - cos(2u + 3w) = 0, and a second equation on the same cosines.
    let (a, c) = (array![[1, 1, 2], [2, 1, 3]], array![[1.0, 2.0, -1.0], [3.0, -1.0, 2.0]]);
    let system = System::new(Basis::Cosine, a.view(), c.view(), array![0.5, 1.0].view())?;
    let report = solve(&system, &Options::default())?;
    println!("{} pairs, {}", report.solutions().len(), report.status());
    for solution in report.solutions() {
        println!("u = ±({:.8}, {:.8})", solution.point()[0], solution.point()[1]);
    }
    Ok(())
}
