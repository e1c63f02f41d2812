//! `cheb-subdivision` alone: the real zeros of two closures in a box.

use cheb_subdivision::{Error, Options, Region, solve_functions};

fn main() -> Result<(), Error> {
    let circle = |x: &[f64]| x[0].hypot(x[1]).powi(2) - 0.8;
    let wave = |x: &[f64]| (5.0 * x[0] + 1.0).sin() - x[1];
    let report =
        solve_functions(&[&circle, &wave], &Region::cube(2, -1.0, 1.0)?, &Options::default())?;
    println!("{} zeros, {}", report.solutions().len(), report.status());
    for point in report.solutions().iter().filter_map(|solution| solution.real_point()) {
        println!("{point:.10?}");
    }
    Ok(())
}
