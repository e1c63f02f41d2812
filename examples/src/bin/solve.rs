//! `cheb-solve` alone: all roots of a dense system, from a nullspace and its eigenvalues.

use cheb_solve::poly::Support;
use cheb_solve::{Error, MacaulayMatrix, Options, solve};

fn main() -> Result<(), Error> {
    let system = Support::Euclidean(8).random_system(2, 0)?;
    let matrix = MacaulayMatrix::new(&system)?;
    println!("M has size {:?} and rank {:?}", matrix.view().dim(), matrix.numerical_rank());

    let report = solve(&system, &Options::default())?;
    let real = report.solutions().iter().filter(|solution| solution.is_real()).count();
    println!("{} roots, {real} real, {}", report.solutions().len(), report.status());
    Ok(())
}
