//! `cheb-ideal` alone: how many solutions there can be, and how many there are.

use cheb_ideal::poly::{Basis, System};
use cheb_ideal::{Error, count_solutions, root_bound};

fn main() -> Result<(), Error> {
    // y = T_5(x) meets y = 1 at x = 1, and touches it at two maxima.
    let curve = [(vec![5, 0], 1.0), (vec![0, 1], -1.0)];
    let system =
        System::from_terms(Basis::Tensor, [curve, [(vec![0, 1], 1.0), (vec![0, 0], -1.0)]])?;
    println!("at most {} solutions", root_bound(&system)?.count());
    for (multiplicity, count) in count_solutions(&system, 0)?.profile().unwrap_or_default() {
        println!("{count} of multiplicity {multiplicity}");
    }
    Ok(())
}
